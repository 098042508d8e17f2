"""The panel of solids that are carried as mass."""

from html import escape

from thinwall_solvers.findings import listed

from ...objects.carried import GIVEN, OF_MATERIAL, CarriedMass
from ...objects.material import Material
from ...units import MASS, show
from ..qt import tr
from .panel import Panel


class CarriedMassPanel(Panel):
    def build(self) -> None:
        obj = self.obj
        self.row(tr("Density of"), self.choice("DensityOf"))
        material = self.link("Material", Material)
        self.row(tr("Material"), material, when=lambda: obj.DensityOf == OF_MATERIAL)
        self.row(tr("Density"), self.quantity("Density"), when=lambda: obj.DensityOf == GIVEN)
        self.text(self._summary, "Summary")

    def _summary(self) -> str:
        mass, solids = show(self.read("Mass"), MASS), self.obj.Solids
        if not (solids and self.obj.Assembly):
            return ""
        density = CarriedMass.density_text(self.obj)
        return escape(f"It carries {listed(solids)}: {mass}. The density of each is {density}.")
