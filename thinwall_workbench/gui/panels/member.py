"""The panel of a member."""

from ...objects.material import Material
from ...objects.section import Section
from ...units import AREA, LENGTH, MODULUS, show
from .. import selection
from ..qt import QtGui
from .panel import Panel, table


class MemberPanel(Panel):
    def build(self) -> None:
        self.row(
            "Section",
            self.link("Section", Section, then=lambda: setattr(self.obj, "SectionOfSolid", False)),
        )
        self.row("Tapers to", self.link("EndSection", Section, optional=True))
        self.row("Kind", self.choice("Kind"))
        self.row("Material", self.link("Material", Material))
        self.row("Roll", self.quantity("Roll"))
        self.section_point("Line passes through", "Anchor")
        self.wide_row(self.flag("JoinNearby", "Join axes that it nearly meets"))
        again = QtGui.QPushButton("Take the selection as its axis", objectName="Axis")
        again.clicked.connect(lambda: self.apply(self._take_axis))
        self.wide_row(again)
        self.text(self._facts)

    def _take_axis(self) -> None:
        for obj, element in selection.geometry()[:1]:
            self.obj.Axis = obj, [element] if element.startswith(("Edge", "Solid")) else []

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
