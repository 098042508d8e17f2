"""The panel of a material."""

from math import isclose

from ...api.materials import PRESETS
from ...objects.material import Material
from .panel import Panel


class MaterialPanel(Panel):
    def build(self) -> None:
        self.row(
            "Preset", self.menu("Preset", ["custom", *PRESETS], self._preset, self._take_preset)
        )
        self.row("Young's modulus E", self.quantity("YoungsModulus"))
        self.row("Poisson's ratio", self.quantity("PoissonRatio"))
        self.row("", self.flag("Isotropic", "G from Poisson's ratio"))
        shear = self.quantity("ShearModulus")
        self.watchers.append(lambda: shear.setEnabled(not self.obj.Isotropic))
        self.row("Shear modulus G", shear)
        self.row("Density", self.quantity("Density"))
        self.row("Yield strength", self.quantity("YieldStrength"))
        self.row("Proportional limit", self.quantity("ProportionalLimit"))

    def _preset(self) -> int:
        for index, values in enumerate(PRESETS.values(), 1):
            numbers = {name: x for name, x in values.items() if not isinstance(x, str)}
            if all(isclose(Material.read(self.obj, name), x) for name, x in numbers.items()):
                return index
        return 0

    def _take_preset(self, index: int) -> None:
        if index:
            self.obj.Label = name = list(PRESETS)[index - 1]
            Material.write(self.obj, **PRESETS[name])

    def finish(self) -> None:
        # It must not go by the name of a grade that it no longer is.
        if not self._preset() and self.obj.Label.startswith(tuple(PRESETS)):
            self.obj.Label, self.obj.Reference = "Material", ""
