"""The panel of a member."""

from ...objects.material import Material
from ...objects.section import Section
from ...units import AREA, LENGTH, MODULUS, show
from .panel import Panel, table


class MemberPanel(Panel):
    def build(self) -> None:
        self.row("Section", self.link("Section", Section))
        self.row("Tapers to", self.link("EndSection", Section, optional=True))
        self.row("Kind", self.choice("Kind"))
        self.row("Material", self.link("Material", Material))
        self.row("Roll", self.quantity("Roll"))
        self.section_point("Line passes through", "Anchor")
        self.text(self._facts)

    def _facts(self) -> str:
        section, material = self.obj.Section, self.obj.Material
        rows = [("Length", show(self.obj.Length.Value, LENGTH, 6))]
        if Section.holds(section):
            if section.Width.Value:
                rows.append(
                    ("Size", f"{show(section.Width.Value)} × {show(section.Height.Value, LENGTH)}")
                )
            rows.append(("Area", show(section.Area.Value, AREA)))
        if Material.holds(material):
            rows.append(("E", show(Material.read(material, "YoungsModulus"), MODULUS)))
        return table(rows)

    def warnings(self) -> list[str]:
        return super().warnings() + getattr(self.obj.Section, "Warnings", [])
