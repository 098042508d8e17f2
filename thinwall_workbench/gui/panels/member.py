"""The panel of a member, or of several that are edited together."""

from typing import Any

from thinwall_solvers.model.names import SHELL

from ...objects.base import refresh
from ...objects.material import Material
from ...objects.member import BARS, Member
from ...objects.section import Section
from ...units import AREA, LENGTH, MODULUS, show, show_size
from .. import selection
from ..framing import rolls_to_slope
from ..qt import QtGui, tr
from .panel import Panel, table


class MemberPanel(Panel):
    def title(self) -> str:
        return f"{len(self.objects)} members" if self.objects[1:] else self.obj.Label

    def build(self) -> None:
        if self.obj.Kind == SHELL:
            self._shell_rows()
            return
        self.row(tr("Section"), self.link("Section", Section))
        self.row(tr("Tapers to"), self.link("EndSection", Section, optional=True))
        self.row(tr("Kind"), self.choice("Kind"))
        self.row(tr("Material"), self.link("Material", Material))
        slope = self.button("RollToSlope", tr("To the slope"), self._roll_to_slope)
        slope.setToolTip(tr("Stand each one square on the beams that carry it, as a purlin."))
        self.row(tr("Roll"), self.quantity("Roll"), slope)
        self.section_point(tr("Line through"), "Anchor")
        self.wide_row(self.flag("JoinNearby", tr("Join axes that it nearly meets")))
        self.wide_row(
            self.flag("JoinCrossings", tr("Join it to what it crosses")),
            when=lambda: any(obj.Kind in BARS for obj in self.objects),
        )
        if len(self.objects) == 1:
            self.wide_row(
                self.button("Axis", tr("Take the selection as its axis"), self._take_axis)
            )
        self.text(self._facts)

    def write(self, **values: Any) -> None:
        if "Section" in values:
            values["SectionOfSolid"] = False
            if own := values["Section"].Material:
                values["Material"] = own
        super().write(**values)

    def _roll_to_slope(self) -> None:
        for obj, roll in zip(self.objects, rolls_to_slope(self.objects), strict=True):
            Member.write(obj, Roll=roll)

    def _shell_rows(self) -> None:
        """The parts of a meridian that are alike are edited together."""
        obj = self.obj
        alike = [
            other
            for other in Member.all_in(self.document)
            if other.Kind == SHELL
            and other.Axis
            and obj.Axis
            and (other.Axis[0], other.Thickness, other.Material)
            == (obj.Axis[0], obj.Thickness, obj.Material)
        ]
        together = QtGui.QCheckBox(f"For all {len(alike)} parts of the meridian", checked=True)

        def share(thickness: float) -> None:
            for other in alike if together.isChecked() and alike else [obj]:
                Member.write(other, Thickness=thickness, Material=obj.Material)
                refresh(other)

        self.row("", together, when=lambda: len(alike) > 1)
        self.row(
            tr("Thickness"),
            self.number("Thickness", lambda: LENGTH, lambda: obj.Thickness.Value, share),
        )
        self.row(
            tr("Material"), self.link("Material", Material, then=lambda: share(obj.Thickness.Value))
        )

    def _take_axis(self) -> None:
        for obj, element in selection.geometry()[:1]:
            self.obj.Axis = obj, selection.of_kind(obj, element, "Edge", "Solid")
            self.obj.Run = 0

    def _facts(self) -> str:
        section, material = self.read("Section"), self.read("Material")
        length = sum(obj.Length.Value for obj in self.objects)
        rows = [("Total length" if self.objects[1:] else "Length", show(length, LENGTH, 6))]
        if Section.holds(section):
            if section.Width.Value:
                rows.append(("Size", show_size(complex(section.Width.Value, section.Height.Value))))
            rows.append(("Area", show(section.Area.Value, AREA)))
        if Material.holds(material):
            rows.append(("E", show(Material.read(material, "YoungsModulus"), MODULUS)))
        return table(rows)

    def warnings(self) -> list[str]:
        return super().warnings() + getattr(self.read("Section"), "Warnings", [])
