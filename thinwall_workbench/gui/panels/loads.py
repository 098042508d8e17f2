"""The panels of loads, self-weight, area loads and settlements."""

from functools import partial
from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.names import FREEDOMS, SHELL, named_freedoms

from ... import units
from ...objects.area_load import NORMAL
from ...objects.attached import Attached
from ...objects.choosing import Choosing
from ...objects.layup import is_laminate
from ...objects.load import Load
from ...objects.settlement import MOTIONS
from ...objects.support import Support
from .. import selection
from ..qt import tr
from .actions import AttachedPanel
from .panel import Condition, Panel
from .rows import case_row, chosen_member_rows, constant_row, member_rows

_HEIGHT_HINT = tr("That is the shear center. A load on top lowers the critical moment.")


class LoadPanel(AttachedPanel):
    def build(self) -> None:
        super().build()
        case_row(self)
        obj, applied = self.obj, Load.applied(self.obj)

        def has(*stems: str) -> bool:
            return any(name.startswith(stems) for name in applied)

        is_thermal = Load.is_heated(obj) and not has("LineX", "LineY", "LineZ", "LineEnd")
        with self.fold(tr("Force"), not is_thermal):
            values = self._force_rows()
        with self.fold(tr("Moment"), has("Moment", "Bimoment", "Torque", "LineMoment")):
            self._vector(tr("About x, y, z"), "Moment", self._concentrated)
            self._vector(tr("About x, y, z, per length"), "LineMoment", self.along)
            self.row(tr("Bimoment"), self.quantity("Bimoment"), when=self._concentrated)
            self.row(tr("Torque"), self.quantity("Torque"), when=self.along)
        with self.fold(tr("Temperature"), Load.is_heated(obj), when=self.along):
            rise = self.number(
                "Temperature",
                lambda: units.TEMPERATURE,
                lambda: obj.Temperature,
                lambda x: self.write(Temperature=x),
            )
            self.row(tr("Rise"), rise)
            self.row(tr("Gradient y, z"), self.quantity("GradientY"), self.quantity("GradientZ"))
        with self.fold(tr("Buckling and creep"), obj.Constant or obj.History):
            constant_row(self)
            history = self.words(
                "History", lambda: obj.History, lambda text: self.write(History=text.strip())
            )
            history.setPlaceholderText("0: 1; 30 days: 2")
            self.row(tr("History"), history)
        self.start_in(*values, rise)

    def _force_rows(self) -> list[Any]:
        """Returns the fields of the largest components."""
        obj = self.obj
        largest = [
            self._vector(tr("Along x, y, z"), "Force", self._concentrated),
            self._vector(tr("Along x, y, z, per length"), "Line", self.along),
        ]
        self._vector(tr("At the end"), "LineEnd", lambda: self.along() and obj.Varying)
        projected = self.flag("Projected", tr("Projected"))
        projected.setToolTip(obj.getDocumentationOfProperty("Projected"))
        self.wide_row(
            projected,
            self.flag("Varying", tr("Varying")),
            self.flag("Partial", tr("Partial")),
            when=self.along,
        )
        span = self.quantity("From"), self.quantity("To")
        self.row(tr("From, to"), *span, when=lambda: self.along() and obj.Partial)
        self.row(
            tr("Pressure"),
            self.quantity("Pressure"),
            when=lambda: self.along() and getattr(obj.Member, "Kind", "") == SHELL,
        )
        factor = self.words(
            "Polynomial", lambda: "; ".join(map(units.show, obj.Polynomial)), self._set_polynomial
        )
        factor.setPlaceholderText("c0; c1; c2")
        self.row(
            tr("Polynomial"),
            factor,
            when=lambda: (
                self.along()
                and (obj.Polynomial or is_laminate(getattr(obj.Member, "Section", None)))
            ),
        )
        return largest

    def _vector(self, label: str, name: str, when: Condition) -> Any:
        fields = [self.quantity(name + axis) for axis in "XYZ"]
        self.vector_rows(label, fields, when)
        return fields[max((2, 1, 0), key=lambda k: abs(Load.vector(self.obj, name)[k]))]

    def _concentrated(self) -> bool:
        return not self.along()

    def _set_polynomial(self, text: str) -> None:
        self.obj.Polynomial = [
            units.read(word, units.NUMBER, "polynomial") for word in text.split(";") if word.strip()
        ]

    def write(self, **values: Any) -> None:
        if values.get("Partial") and self.obj.To <= self.obj.From:
            values["To"] = min(member.Length.Value for member in Attached.members(self.obj))
        super().write(**values)

    def finish(self) -> None:
        Load.drop_unused(self.obj)


class SelfWeightPanel(Panel):
    def build(self) -> None:
        chosen_member_rows(self)
        case_row(self)
        self.vector_rows(tr("Gravity along X, Y, Z, in g"), self.components("Gravity"))
        constant_row(self)


class AreaLoadPanel(Panel):
    """It may edit those of several slopes of a roof together."""

    def title(self) -> str:
        return f"Area loads on {len(self.objects)} slopes" if self.objects[1:] else self.obj.Label

    def build(self) -> None:
        obj = self.obj
        if len(self.objects) == 1:
            member_rows(self, lambda: obj.Members, partial(Choosing.choose, obj))
            with self.fold(tr("Boundary"), obj.Boundary or obj.WasPicked):
                self.text(lambda: obj.Boundary[0].Label if obj.Boundary else "The members' outline")
                self.wide_row(
                    self.button("TakeBoundary", tr("Take the selection"), self._take_boundary),
                    self.button("NoBoundary", tr("None"), self._drop_boundary),
                )
        self.section_point(tr("Acts on"), "On")
        self.text(lambda: _HEIGHT_HINT * (obj.On == "default"))
        case_row(self)
        self.row(tr("Direction"), self.choice("Direction"))
        parts, normal = [self.quantity(f"Pressure{a}") for a in "XYZ"], self.quantity("Pressure")
        self.vector_rows(tr("Along X, Y, Z"), parts, when=lambda: obj.Direction != NORMAL)
        self.row(tr("Pressure"), normal, when=lambda: obj.Direction == NORMAL)
        self.text(self._sign)
        self.wide_row(
            self.flag("Projected", tr("Per projected area, as snow")),
            when=lambda: obj.Direction != NORMAL,
        )
        constant_row(self)
        self.start_in(parts[2], normal)

    def write(self, **values: Any) -> None:
        if values.get("Direction") == NORMAL:
            values |= {"Pressure": self.read("Pressure") or self.read("PressureZ") or 0.0}
        super().write(**values)

    def finish(self) -> None:
        self.write(FormerArea=0.0)
        for obj in self.objects:
            obj.Projected &= obj.Direction != NORMAL  # where it has no effect

    def _sign(self) -> str:
        if self.obj.Direction != NORMAL:
            return ""
        x, y, z = self.obj.Normal
        if z > 1e-3:
            return tr("Positive lifts, and negative presses down.")
        return f"Positive acts towards +{'XY'[abs(y) > abs(x)]}."

    def _take_boundary(self) -> None:
        if not selection.geometry():
            raise InputError("no face is selected. Select a face or a closed sketch.")
        obj, element = selection.geometry()[0]
        self.obj.Boundary = obj, selection.of_kind(obj, element, "Face")

    def _drop_boundary(self) -> None:
        self.write(Boundary=None, WasPicked=False)


class SettlementPanel(Panel):
    def build(self) -> None:
        obj = self.obj
        self.row(
            tr("Support"), self.link("Support", Support, then=lambda: Choosing.choose(obj, None))
        )
        chosen_member_rows(self, lambda: Attached.members(obj.Support) if obj.Support else [])
        case_row(self)
        self.text(lambda: f"In its {obj.Support.Axes} axes:" if obj.Support else "")
        fields = {name: self.quantity(known.name) for name, known in MOTIONS.items()}
        for name, field in fields.items():
            self.row(name, field, when=partial(self._moves, name))
        constant_row(self)
        self.start_in(*(field for name, field in fields.items() if MOTIONS[name].read(obj)))

    def _moves(self, name: str) -> bool:
        fixed = named_freedoms(getattr(self.obj.Support, "Fix", ""))
        return fixed[FREEDOMS.index(name)] or bool(MOTIONS[name].read(self.obj))
