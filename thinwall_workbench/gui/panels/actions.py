"""The panels of a support and of a load."""

from functools import partial

from thinwall_solvers.frame.model import FREEDOMS

from ...objects.attached import ALONG
from ...objects.member import Member
from ...objects.support import NAMED_FIXES, fixed_freedoms, spring_dimension
from .panel import Panel


class AttachedPanel(Panel):
    def build(self) -> None:
        self.row("Member", self.link("Member", Member))
        self.row("At", self.choice("At"))
        self.row(
            "From the start", self.quantity("Distance"), when=lambda: self.obj.At == "distance"
        )
        self.section_point("Acts on", "On")
        self.row("Axes", self.choice("Axes"))

    def along(self) -> bool:
        return self.obj.At == ALONG


class SupportPanel(AttachedPanel):
    def build(self) -> None:
        super().build()
        kinds = [*NAMED_FIXES, "other"]
        self.row(
            "Kind",
            self.menu(
                "Fix",
                kinds,
                lambda: kinds.index(self.obj.Fix if self.obj.Fix in kinds else "other"),
                lambda k: setattr(self.obj, "Fix", kinds[k] if k < 3 else " ".join(self._fixed())),
            ),
        )
        self.text(lambda: "Tick what is fixed, or give a spring's stiffness:")
        for freedom, name in enumerate(FREEDOMS):
            self._freedom_row(freedom, name)

    def _freedom_row(self, freedom: int, name: str) -> None:
        fixed = self.check(name, "", lambda: name in self._fixed(), partial(self._fix, name))
        spring = self.number(
            f"Spring {name}",
            lambda: spring_dimension(freedom, self.along()),
            lambda: [*self.obj.Springs, *[0] * 7][freedom],
            partial(self._set_spring, freedom),
        )
        self.watchers.append(lambda: spring.setEnabled(not fixed.isChecked()))
        self.row(name, fixed, spring)

    def _fixed(self) -> list[str]:
        words = NAMED_FIXES.keys() | FREEDOMS
        known = " ".join(
            word for word in self.obj.Fix.lower().replace(",", " ").split() if word in words
        )
        return [name for name, held in zip(FREEDOMS, fixed_freedoms(known), strict=True) if held]

    def _fix(self, changed: str, on: bool) -> None:
        text = " ".join(
            name for name in FREEDOMS if (on if name == changed else name in self._fixed())
        )
        self.obj.Fix = {spelled: name for name, spelled in NAMED_FIXES.items()}.get(text, text)

    def _set_spring(self, freedom: int, stiffness: float) -> None:
        springs = [*self.obj.Springs, *[0.0] * 7][:7]
        springs[freedom] = stiffness
        self.obj.Springs = springs


class LoadPanel(AttachedPanel):
    def build(self) -> None:
        super().build()

        def concentrated() -> bool:
            return not self.along()

        for label, name, when in (
            ("Force", "Force", concentrated),
            ("Moment", "Moment", concentrated),
            ("Line load", "Line", self.along),
        ):
            for axis in "XYZ":
                self.row(f"{label} {axis.lower()}", self.quantity(name + axis), when=when)
        self.row("Bimoment", self.quantity("Bimoment"), when=concentrated)
        self.row("Torque", self.quantity("Torque"), when=self.along)
        self.row("", self.flag("Varying", "Varies linearly"), when=self.along)
        for axis in "XYZ":
            field = self.quantity(f"LineEnd{axis}")
            self.row(
                f"At the end, {axis.lower()}", field, when=lambda: self.along() and self.obj.Varying
            )
