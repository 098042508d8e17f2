"""The safety factor of every strut and tie of a frame, and the size that reaches a given one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf

import numpy as np
from scipy.optimize import brentq

from ..errors import ConvergenceError
from ..frame.buckling import Buckling, solve_buckling
from ..frame.model import RIGID, Frame
from ..frame.refinement import MAX_MODES
from .curve import ColumnCurve

# A strut takes part in a mode when it does this share of the work that the busiest one does.
TAKES_PART = 0.01


@dataclass(frozen=True)
class Bar:
    force: float
    """The one that governs; tension is positive."""
    capacity: float
    slenderness: float = 0.0
    """That of an Euler column with the same elastic buckling stress; zero for a tie."""

    @property
    def safety_factor(self) -> float:
        return self.capacity / self.force if self.force else inf


@dataclass(frozen=True, eq=False)
class ColumnCheck:
    bars: tuple[Bar, ...]
    buckling: Buckling

    @property
    def safety_factor(self) -> float:
        """Also no more than the lowest elastic factor, which may be that of a beam."""
        return min(
            [bar.safety_factor for bar in self.bars]
            + [mode.factor for mode in self.buckling.modes[:1]]
        )


def check_columns(
    frame: Frame, curves: Sequence[ColumnCurve | None], whole: Sequence[int] = ()
) -> ColumnCheck:
    """Each strut buckles with the lowest mode that it takes part in.

    `whole` numbers the members that are pieces of one. A rigid member has no curve.
    """
    frame, group = frame.all_growing(), np.array(whole or range(len(frame.members)))
    count = 2
    while True:
        buckling = solve_buckling(frame, count, reverse=False)
        least, most = _axial_range(buckling)
        factor = np.full(len(group), inf)
        for mode in buckling.modes[::-1]:
            share = np.bincount(group, mode.member_shares)[group]
            factor[share >= TAKES_PART * max(share.max(), 1e-6)] = mode.factor
        waiting = (
            (least < 0) & np.isinf(factor) & [member.kind != RIGID for member in frame.members]
        )
        if not waiting.any() or len(buckling.modes) < count:
            break
        if count == MAX_MODES:
            factor[waiting] = buckling.modes[-1].factor  # on the safe side
            break
        count = min(4 * count, MAX_MODES)

    bars = []
    for index, (member, curve) in enumerate(zip(frame.members, curves, strict=True)):
        area, cases = member.section.A, [Bar(0.0, inf)]
        if curve and most[index] > 0:
            cases.append(Bar(most[index], area * curve.yield_strength))
        if curve and least[index] < 0:
            slenderness = curve.slenderness_of(-least[index] * factor[index] / area)
            cases.append(Bar(least[index], -area * curve.stress(slenderness), slenderness))
        bars.append(min(cases, key=lambda bar: bar.safety_factor))
    return ColumnCheck(tuple(bars), buckling)


def _axial_range(buckling: Buckling) -> tuple[np.ndarray, np.ndarray]:
    field = buckling.statics.resultants
    N, member = field.sampled(21)[..., 0], field.mesh.element_member
    N = np.where(np.abs(N) > 1e-7 * np.abs(field.values[..., :3]).max(), N, 0)
    least, most = np.zeros((2, member[-1] + 1))
    np.minimum.at(least, member, N.min(axis=1))
    np.maximum.at(most, member, N.max(axis=1))
    return least, most


def size_members(
    frame: Frame,
    curves: Sequence[ColumnCurve | None],
    whole: Sequence[int],
    which: Sequence[int],
    required: float,
) -> float:
    """The least scale of these members' shape at which they all reach the safety factor.

    The loads stay as they are, self-weight too. Zero means that they carry no axial force.
    """

    def safety_at(scale: float) -> float:
        members = list(frame.members)
        for index in which:
            member = members[index]
            members[index] = replace(
                member, section=member.section.scaled(scale), anchor=member.anchor * scale
            )
        bars = check_columns(replace(frame, members=tuple(members)), curves, whole).bars
        return min(bars[index].safety_factor for index in which)

    if safety_at(1) == inf:
        return 0.0

    @cache
    def margin(scale: float) -> float:
        return min(safety_at(scale), 1e9 * required) / required - 1

    low = high = 1.0
    for _ in range(12):
        if margin(high) < 0:
            low, high = high, 1.5 * high
        elif low == high or margin(low) > 0:
            low, high = low / 1.5, low
        else:
            return float(brentq(margin, low, high, xtol=1e-8))
    raise ConvergenceError(
        "no size within a hundredfold of this one gives that safety factor, so other members "
        "govern. Size those first."
    )
