"""What an analysis returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from ..checks.review import Checks
from ..errors import InputError
from ..findings import Finding
from ..model.attachments import Support
from ..model.member import Member
from ..model.names import FREEDOMS, REACTIONS, RESULTANTS
from ..results.solution import Solution


@dataclass(frozen=True)
class ModePlace:
    """Where a mode of the shell model is largest."""

    member: Member
    x: float
    where: str
    """Such as "in the web, at a hole"; empty for a global mode."""


@dataclass(frozen=True, eq=False)
class Results:
    solution: Solution
    checks: Checks | None
    """None if there are no forces, and no estimates of the beam model's limits."""
    findings: Iterable[Finding]

    def __post_init__(self) -> None:
        findings = *self.solution.findings, *self.findings
        vars(self)["findings"] = tuple({repr(own): own for own in findings}.values())

    @property
    def warnings(self) -> list[str]:
        return [finding.text() for finding in self.findings]

    def at(self, member: Member, at: Any, mode: int = 1) -> dict[str, float]:
        """Displacements and resultants in member axes, just after "start", "end" or a distance.

        A mode has an arbitrary size; its resultants are those of the loads at its critical factor.
        """
        if not isinstance(member, Member) or member not in self.solution.model.index:
            raise InputError(f"{getattr(member, 'name', member)} is no member of this model.")
        motion, resultants = self.solution.at(member, member.place(at), self._state(mode))
        values = np.append(motion[:6], resultants).tolist()
        return dict(zip(FREEDOMS[:6] + RESULTANTS, values, strict=True))

    def reaction(self, support: Support, mode: int = 1) -> dict[str, float]:
        """What a support does to the structure, in global axes."""
        supports = self.solution.model.supports
        if support not in supports:
            raise InputError(f"{getattr(support, 'name', support)} is no support of this model.")
        forces = self.solution.support_forces(self._state(mode))[supports.index(support)]
        return dict(zip(REACTIONS, forces.tolist(), strict=True))

    def _state(self, mode: Any) -> int:
        count = len(self.solution.motions)
        if not (isinstance(mode, Integral) and 1 <= int(mode) <= count):
            raise InputError(f"there is no mode {mode!r}. Give one from 1 to {count}.")
        return int(mode) - 1
