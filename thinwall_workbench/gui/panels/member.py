"""The panel of a member."""

from thinwall_solvers.model.names import SHELL

from ...objects.base import refresh
from ...objects.material import Material
from ...objects.member import Member
from ...objects.section import Section
from ...units import AREA, LENGTH, MODULUS, show, show_size
from .. import selection
from ..qt import QtGui, tr
from .panel import Panel, table


class MemberPanel(Panel):
    def build(self) -> None:
        if self.obj.Kind == SHELL:
            self._shell_rows()
            return
        self.row(
            tr("Section"),
            self.link("Section", Section, then=lambda: setattr(self.obj, "SectionOfSolid", False)),
        )
        self.row(tr("Tapers to"), self.link("EndSection", Section, optional=True))
        self.row(tr("Kind"), self.choice("Kind"))
        self.row(tr("Material"), self.link("Material", Material))
        self.row(tr("Roll"), self.quantity("Roll"))
        self.section_point(tr("Line passes through"), "Anchor")
        self.wide_row(self.flag("JoinNearby", tr("Join axes that it nearly meets")))
        again = QtGui.QPushButton(tr("Take the selection as its axis"), objectName="Axis")
        again.clicked.connect(lambda: self.apply(self._take_axis))
        self.wide_row(again)
        self.text(self._facts)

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
            self.obj.Axis = obj, [element] if element.startswith(("Edge", "Solid")) else []
            self.obj.Run = 0

    def _facts(self) -> str:
        section, material = self.obj.Section, self.obj.Material
        rows = [("Length", show(self.obj.Length.Value, LENGTH, 6))]
        if Section.holds(section):
            if section.Width.Value:
                rows.append(("Size", show_size(complex(section.Width.Value, section.Height.Value))))
            rows.append(("Area", show(section.Area.Value, AREA)))
        if Material.holds(material):
            rows.append(("E", show(Material.read(material, "YoungsModulus"), MODULUS)))
        return table(rows)

    def warnings(self) -> list[str]:
        return super().warnings() + getattr(self.obj.Section, "Warnings", [])
