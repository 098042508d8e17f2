"""The panel of a section."""

from ...objects.section import CENTERLINES, CONSTANT_PROPERTIES, CONSTANTS, Section
from ...units import Dimension, show
from .panel import Panel, table

_LABELS = {
    "ShearCenterY": "Shear center y",
    "ShearCenterZ": "Shear center z",
    "BetaY": "Wagner βy",
    "BetaZ": "Wagner βz",
    "BetaW": "Wagner βω",
    "PrincipalAngle": "Major axis from y",
}


class SectionPanel(Panel):
    def build(self) -> None:
        names = [known.name for known in CONSTANT_PROPERTIES]
        if self.obj.Kind == CONSTANTS:
            for name in names:
                self.row(_LABELS.get(name, name), self.quantity(name))
            return
        if self.obj.Kind == CENTERLINES:
            self.row("Thickness", self.quantity("Thickness"))
        shown = ["Width", "Height", *names[:4], "I1", "I2", "PrincipalAngle", *names[4:]]
        self.text(lambda: table([(_LABELS.get(name, name), self._value(name)) for name in shown]))

    def _value(self, name: str) -> str:
        known = Section.declared(name)
        assert isinstance(known.kind, Dimension)
        # What symmetry makes zero comes out as a trace of the mesh's error.
        size = max(self.obj.Width.Value, self.obj.Height.Value)
        noise = {"Iyz": 1e-6 * self.obj.I1.Value, "BetaW": 1e-3}.get(
            name, 1e-4 * size * (name in _LABELS)
        )
        value = known.read(self.obj)
        return show(value if abs(value) > noise else 0, known.kind)
