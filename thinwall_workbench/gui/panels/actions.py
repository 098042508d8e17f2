"""The panels of supports, hinges, stiffeners and masses, and what they share with that of loads."""

from functools import partial
from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.names import FREEDOMS, NAMED_FIXES, named_freedoms

from ... import units
from ...api.actions import place_on
from ...objects.attached import ALONG, BOTH_ENDS, ENDS, PICKED_ENDS, Attached
from ...objects.support import BOTH_WAYS, SKEW, spring_dimension
from .. import places
from ..qt import QtGui, tr
from .panel import Panel
from .rows import member_rows
from .widgets import side_by_side

# What a pick on the model sets, and would set again.
_PLACE = "At", "Distance", "On", "OnY", "OnZ", "From", "To", "Partial"

TO_THE_GROUND = tr(
    "It holds to the ground, so a held translation takes load off the frame. For sheeting that "
    "only stops twist, give rx a spring instead."
)
ONLY_IN_SHELLS = tr(
    "A shell model has these plates. The beam model counts on them only in its checks of the walls."
)


class AttachedPanel(Panel):
    def build(self) -> None:
        obj = self.obj
        member_rows(self, lambda: Attached.members(obj), self._put_members, self._take_selection)
        self.wide_row(
            self.button("Unpick", tr("Let go of what was picked"), self._let_go),
            when=lambda: getattr(obj, "WasPicked", False),
        )
        self.row(tr("At"), self.choice("At"))
        self.row(tr("Distance"), self.quantity("Distance"), when=lambda: obj.At == "distance")
        if hasattr(obj, "On"):
            self.section_point(tr("Acts on"), "On")
        if hasattr(obj, "Axes"):
            self.row(tr("Axes"), self.choice("Axes"))

    def along(self) -> bool:
        return self.obj.At == ALONG

    def write(self, **values: Any) -> None:
        """A place that the user gives wins over the one that was picked."""
        if getattr(self.obj, "WasPicked", False) and values.keys() & _PLACE:
            spreads = values.get("At") == ALONG
            if not spreads:
                self._let_go()
            if not spreads and values.get("At", "distance") != "distance":
                values = {"On": "default"} | values
        if values.get("At") == PICKED_ENDS and not (self.obj.Starts or self.obj.Ends):
            if not (ends := places.ends_at(places.places())):
                raise InputError("no ends are picked. Click them in the 3D view, with Ctrl, first.")
            self._move(ends)
        else:
            super().write(**values)

    def _let_go(self) -> None:
        super().write(Picked=None, WasPicked=False)

    def _put_members(self, members: list[Any]) -> None:
        at = self.obj.At
        known = {own: end or at for own, end in Attached.places(self.obj) if end or at in ENDS}
        if not known:
            self._move([(own, BOTH_ENDS) for own in members] if at == PICKED_ENDS else members)
            return
        ends = [(own, known.get(own) or places.end_like(own, known)) for own in members]
        self._move(members if all(end == at for _, end in ends) else ends)

    def _take_selection(self, found: list[places.Place]) -> None:
        if ends := not self.along() and places.ends_at(found):
            self._move(ends)
        else:
            self._put_members(places.members_at(found))

    def _move(self, targets: list[Any]) -> None:
        place_on(self.obj, targets)
        if getattr(self.obj, "WasPicked", False):
            self._let_go()


class FreedomsPanel(AttachedPanel):
    """A tick and a spring for each freedom."""

    TICKED = "Fix"

    def freedom_rows(self, hint: str, spring_needs_tick: bool) -> None:
        self.text(lambda: hint)
        cells = [self._freedom(k, name, spring_needs_tick) for k, name in enumerate(FREEDOMS)]
        for translation, rotation in zip(cells[:3], cells[3:6], strict=True):
            self.wide_row(translation, rotation)
        self.wide_row(cells[6])

    def _freedom(self, freedom: int, name: str, spring_needs_tick: bool) -> Any:
        def tick(on: bool) -> None:
            text = " ".join(
                other for other in FREEDOMS if (on if other == name else other in self.ticked())
            )
            names = {
                spelled: short for short, spelled in NAMED_FIXES.items() if not spring_needs_tick
            }
            setattr(self.obj, self.TICKED, names.get(text, text))
            if on != spring_needs_tick:
                self._set_spring(freedom, 0.0)

        box = self.check(name, name, lambda: name in self.ticked(), tick)
        box.setMinimumWidth(max(box.sizeHint().width(), 42))
        spring = self.number(
            f"Spring {name}",
            lambda: spring_dimension(freedom, self.along()),
            lambda: [*self.obj.Springs, *[0] * 7][freedom],
            partial(self._set_spring, freedom),
        )
        self.watchers.append(lambda: spring.setEnabled(box.isChecked() == spring_needs_tick))
        cell = side_by_side(box, spring)
        cell.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Fixed)
        return cell

    def ticked(self) -> list[str]:
        words = getattr(self.obj, self.TICKED).lower().replace(",", " ").split()
        known = " ".join(word for word in words if word in NAMED_FIXES.keys() | FREEDOMS)
        return [name for name, held in zip(FREEDOMS, named_freedoms(known), strict=True) if held]

    def _set_spring(self, freedom: int, stiffness: float) -> None:
        springs = [*self.obj.Springs, *[0.0] * 7][:7]
        springs[freedom] = stiffness
        self.obj.Springs = springs


class SupportPanel(FreedomsPanel):
    def build(self) -> None:
        super().build()
        obj, kinds = self.obj, [*NAMED_FIXES, "other"]
        self.row(tr("Turned by"), self.quantity("SkewAngle"), when=lambda: obj.Axes == SKEW)
        self.row(tr("About X, Y, Z"), *self.components("SkewAxis"), when=lambda: obj.Axes == SKEW)
        kind = self.menu(
            "Fix",
            kinds,
            lambda: kinds.index(obj.Fix if obj.Fix in kinds else "other"),
            lambda k: self._take_kind(kinds[k] if k < 3 else " ".join(self.ticked())),
        )
        self.row(tr("Kind"), kind)
        self.freedom_rows(tr("Tick what is fixed, or give a spring:"), spring_needs_tick=False)
        self.text(lambda: TO_THE_GROUND * self.along())
        self.row(
            tr("Lifts off"),
            self.choice("OneWay"),
            when=lambda: not self.along() or obj.OneWay != BOTH_WAYS,
        )
        self.text(lambda: f"It can only push, towards {obj.OneWay}." * (obj.OneWay != BOTH_WAYS))

    def _take_kind(self, fix: str) -> None:
        self.obj.Fix = fix
        for name in self.ticked():
            self._set_spring(FREEDOMS.index(name), 0.0)

    def write(self, **values: Any) -> None:
        if values.get("Axes") == SKEW and not self.obj.SkewAxis.Length:
            values["SkewAxis"] = (0, 1, 0)
        super().write(**values)


class HingePanel(FreedomsPanel):
    TICKED = "Release"

    def build(self) -> None:
        super().build()
        self.freedom_rows(tr("Tick what is released, with its spring:"), spring_needs_tick=True)
        self.wide_row(self.flag("ContinuousWarping", tr("Warping runs around the corner")))


class StiffenerPanel(AttachedPanel):
    def build(self) -> None:
        super().build()
        further = self.words("FurtherDistances", self._further, self._put_further)
        further.setPlaceholderText(tr("such as 1.2 m; 2.4 m"))
        self.row(tr("Also at"), further)
        thickness = self.quantity("Thickness")
        self.row(tr("Thickness"), thickness)
        self.text(lambda: ONLY_IN_SHELLS)
        self.start_in(thickness)

    def _further(self) -> str:
        unit = units.shown_unit(0, units.LENGTH)
        sizes = (units.in_unit(x, units.LENGTH, unit) for x in self.obj.FurtherDistances)
        return "; ".join(f"{units.show(size, digits=7)} {unit}" for size in sizes)

    def _put_further(self, text: str) -> None:
        unit, words = units.shown_unit(0, units.LENGTH), filter(str.strip, text.split(";"))
        distances = [units.read(word, units.LENGTH, "a place", unit) for word in words]
        self.write(FurtherDistances=distances)


class MassPanel(AttachedPanel):
    def build(self) -> None:
        super().build()
        mass, line_mass = self.quantity("Mass"), self.quantity("LineMass")
        self.row(tr("Mass"), mass, when=lambda: not self.along())
        self.row(tr("Per length"), line_mass, when=self.along)
        self.start_in(mass, line_mass)
