"""The panels of supports, hinges, loads and masses."""

from functools import partial

import FreeCAD as App

from thinwall_solvers.model.names import FREEDOMS, NAMED_FIXES, SHELL, named_freedoms

from ...objects.attached import ALONG
from ...objects.layup import is_laminate
from ...objects.member import Member
from ...objects.support import spring_dimension
from ...units import NUMBER, read, show
from ..qt import QtGui, tr
from .panel import Panel


class AttachedPanel(Panel):
    def build(self) -> None:
        self.row(tr("Member"), self.link("Member", Member))
        free = QtGui.QPushButton(tr("Let go of what was picked"), objectName="Unpick")
        free.clicked.connect(lambda: self.set(Picked=None, WasPicked=False))
        self.row("", free, when=lambda: getattr(self.obj, "WasPicked", False))
        self.row(tr("At"), self.choice("At"))
        self.row(
            tr("From the start"), self.quantity("Distance"), when=lambda: self.obj.At == "distance"
        )
        if hasattr(self.obj, "On"):
            self.section_point(tr("Acts on"), "On")
        if hasattr(self.obj, "Axes"):
            self.row(tr("Axes"), self.choice("Axes"))

    def along(self) -> bool:
        return self.obj.At == ALONG


class FreedomsPanel(AttachedPanel):
    """A tick and a spring for each freedom."""

    TICKED = "Fix"

    def freedom_rows(self, hint: str, spring_needs_tick: bool) -> None:
        self.text(lambda: hint)
        for freedom, name in enumerate(FREEDOMS):
            self._freedom_row(freedom, name, spring_needs_tick)

    def _freedom_row(self, freedom: int, name: str, spring_needs_tick: bool) -> None:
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

        box = self.check(name, "", lambda: name in self.ticked(), tick)
        spring = self.number(
            f"Spring {name}",
            lambda: spring_dimension(freedom, self.along()),
            lambda: [*self.obj.Springs, *[0] * 7][freedom],
            partial(self._set_spring, freedom),
        )
        self.watchers.append(lambda: spring.setEnabled(box.isChecked() == spring_needs_tick))
        self.row(name, box, spring)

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
        kinds = [*NAMED_FIXES, "other"]
        kind = self.menu(
            "Fix",
            kinds,
            lambda: kinds.index(self.obj.Fix if self.obj.Fix in kinds else "other"),
            lambda k: setattr(self.obj, "Fix", kinds[k] if k < 3 else " ".join(self.ticked())),
        )
        self.row(tr("Kind"), kind)
        self.freedom_rows(
            tr("Tick what is fixed, or give a spring's stiffness:"), spring_needs_tick=False
        )


class HingePanel(FreedomsPanel):
    TICKED = "Release"

    def build(self) -> None:
        super().build()
        self.freedom_rows(
            tr("Tick what is released, and give it a spring if it has one:"), spring_needs_tick=True
        )
        self.wide_row(self.flag("ContinuousWarping", tr("Warping runs around the corner")))


class MassPanel(AttachedPanel):
    def build(self) -> None:
        super().build()
        self.row(tr("Mass"), self.quantity("Mass"))


def _grouping_rows(panel: Panel) -> None:
    panel.row(
        tr("Load case"),
        panel.words(
            "Case", lambda: panel.obj.Case, lambda text: setattr(panel.obj, "Case", text.strip())
        ),
    )
    panel.wide_row(panel.flag("Constant", tr("Held constant in buckling")))


class LoadPanel(AttachedPanel):
    def build(self) -> None:
        super().build()

        def concentrated() -> bool:
            return not self.along()

        for label, name, when in (
            ("Force", "Force", concentrated),
            ("Moment", "Moment", concentrated),
            ("Line load", "Line", self.along),
            ("Line moment", "LineMoment", self.along),
        ):
            for axis in "XYZ":
                self.row(f"{label} {axis.lower()}", self.quantity(name + axis), when=when)
        self.row(tr("Bimoment"), self.quantity("Bimoment"), when=concentrated)
        self.row(tr("Torque"), self.quantity("Torque"), when=self.along)
        self.row(
            tr("Pressure"),
            self.quantity("Pressure"),
            when=lambda: self.along() and getattr(self.obj.Member, "Kind", "") == SHELL,
        )
        factor = self.words(
            "Polynomial", lambda: "; ".join(map(show, self.obj.Polynomial)), self._set_polynomial
        )
        factor.setPlaceholderText("c0; c1; c2")
        self.row(
            tr("Times a polynomial"),
            factor,
            when=lambda: self.along() and is_laminate(getattr(self.obj.Member, "Section", None)),
        )
        self.row(tr("Heated by (K)"), self.quantity("Temperature"), when=self.along)
        self.row("", self.flag("Varying", tr("Varies linearly")), when=self.along)
        for axis in "XYZ":
            field = self.quantity(f"LineEnd{axis}")
            self.row(
                f"At the end, {axis.lower()}", field, when=lambda: self.along() and self.obj.Varying
            )
        self.row(
            "",
            self.check(
                "Partial", tr("On a part only"), lambda: self.obj.Partial, self._set_partial
            ),
            when=self.along,
        )
        for name in ("From", "To"):
            self.row(name, self.quantity(name), when=lambda: self.along() and self.obj.Partial)
        _grouping_rows(self)
        history = self.words(
            "History",
            lambda: self.obj.History,
            lambda text: setattr(self.obj, "History", text.strip()),
        )
        history.setPlaceholderText("0: 1; 30 days: 2")
        self.row(tr("History, for creep"), history)

    def _set_polynomial(self, text: str) -> None:
        self.obj.Polynomial = [
            read(word, NUMBER, "polynomial") for word in text.split(";") if word.strip()
        ]

    def _set_partial(self, on: bool) -> None:
        self.obj.Partial = on
        if self.obj.To <= self.obj.From:
            self.obj.To = self.obj.Member.Length


class SelfWeightPanel(Panel):
    def build(self) -> None:
        for index, axis in enumerate("XYZ"):
            field = self.number(
                f"Gravity{axis}",
                lambda: NUMBER,
                partial(self._component, index),
                partial(self._set_component, index),
            )
            self.row(f"Gravity along {axis}, in g", field)
        _grouping_rows(self)

    def _component(self, index: int) -> float:
        return self.obj.Gravity[index]

    def _set_component(self, index: int, value: float) -> None:
        self.obj.Gravity = App.Vector(
            *(value if k == index else x for k, x in enumerate(self.obj.Gravity))
        )
