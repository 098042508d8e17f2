"""An estimate, and the warning of those that may govern."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum

from ...findings import Finding, Length, Stress
from ...model.member import Member


class Cause(Enum):
    SHEAR = "shear buckling of a wall"
    PATCH = "buckling of the web under a load"
    BEARING = "buckling of the web over a support"
    HOLE = "buckling beside a hole"
    COPE = "local buckling at a cope or a notch"
    FLATTENING = "flattening of the tube in bending"
    SEAT = "bending of the unstiffened web where one flange is held against twist"
    RESTRAINED = "bending of the web where one flange is held against twist all along"
    COPED_END = "twisting at a cope"
    LATERAL = "lateral distortion of the web"
    WEB = "bending of the web as the member buckles sideways"
    OPENINGS = "the flexibility of holes and copes"
    BEND = "distortion of the section in a bend"
    CORNER = "distortion of the section at an unstiffened corner"
    CORNER_TWIST = "the bimoment that a moment causes in a corner of channels"
    ECCENTRIC = "distortion of the section under a load or a support on one wall"
    NET_SECTION = "the net section at a hole or a cope"
    WALLS = "distortion of the section, or the walls' own vibration"


class Quantity(Enum):
    FACTOR = "load factor"
    DISPLACEMENT = "displacements, as a ratio"
    FREQUENCY = "frequency"
    STRESS = "stress"
    TWIST = "twist, in radians"


@dataclass(frozen=True, eq=False)
class Limit:
    cause: Cause
    member: Member
    x: float
    estimate: float
    quantity: Quantity = Quantity.FACTOR
    mode: int = 0
    """The number of a frequency, from one."""
    governs: bool = False

    @property
    def severity(self) -> tuple[bool, int, float]:
        """The worst sorts first."""
        rises = self.quantity not in (Quantity.FACTOR, Quantity.FREQUENCY)
        return not self.governs, self.mode, -self.estimate if rises else self.estimate


_WORDS = {
    Quantity.FACTOR: "It may start at a factor of about {estimate}.",
    Quantity.DISPLACEMENT: "It may make the displacements about {estimate} times as large.",
    Quantity.FREQUENCY: "It may lower frequency {mode} to about {estimate} Hz.",
    Quantity.STRESS: "The stress there is about {estimate}.",
    Quantity.TWIST: "It may twist the member by up to {estimate} radians.",
}
_LOWERS = "It may lower the critical factor to about {estimate}."
_OWN_MODES = Cause.SHEAR, Cause.PATCH, Cause.BEARING, Cause.HOLE, Cause.COPE, Cause.FLATTENING
# The shell model is linear, and its members meet in cuts that keep their shape.
_BEYOND_SHELLS = {
    Cause.FLATTENING: " No linear analysis finds that, not even with the shell model.",
    Cause.CORNER: " Stiffen the corner, or allow for that.",
    Cause.CORNER_TWIST: " How much depends on how the corner is made: brace it sideways.",
}


def by_cause(limits: Iterable[Limit]) -> list[list[Limit]]:
    """The worst first, also within each cause."""
    groups: dict[tuple[Cause, Quantity], list[Limit]] = {}
    for limit in sorted(limits, key=lambda own: own.severity):
        groups.setdefault((limit.cause, limit.quantity), []).append(limit)
    return list(groups.values())


def limit_findings(limits: Iterable[Limit]) -> Iterator[Finding]:
    """One for each cause that may govern. Lateral distortion has the warning of the walls."""
    for alike in by_cause(own for own in limits if own.governs and own.cause != Cause.LATERAL):
        worst = alike[0]
        lowers = worst.quantity == Quantity.FACTOR and worst.cause not in _OWN_MODES
        estimate = float(f"{worst.estimate:.3g}")
        finding = Finding(
            f"The beam model leaves out {worst.cause.value}, in {{member}} at {{x}}. "
            + (_LOWERS if lowers else _WORDS[worst.quantity])
            + _BEYOND_SHELLS.get(worst.cause, ""),
            member=worst.member.name,
            x=Length(worst.x),
            mode=str(worst.mode),
            estimate=Stress(estimate) if worst.quantity == Quantity.STRESS else estimate,
        )
        names = (own.member.name for own in alike)
        yield finding if worst.cause in _BEYOND_SHELLS else finding.offering_shells(names)
