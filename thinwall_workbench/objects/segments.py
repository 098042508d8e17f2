"""A member as the solver sees it: one straight prism, or a row of them if it is curved or tapered.

Each piece is true to the member at one knot: tangent to its axis, and with its section there. The
ends, and the places of supports and loads, are knots.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, log, radians
from typing import Any

import numpy as np

from thinwall_solvers.section.profile import Profile

from ..geometry.axes import X
from .member import Member

TAPER_STEPS, ARC_STEP = 32, radians(1.9)


@dataclass(frozen=True)
class Segment:
    member: Any
    stations: tuple[float, float, float]
    """Along the member: its start, its knot and its end."""
    reach: tuple[float, float]
    """Its straight lengths before and after the knot."""
    line: Any
    """The placement of its start, on the member's line."""
    profile: Profile
    anchor: complex
    taper: float

    @property
    def length(self) -> float:
        return sum(self.reach)

    def distance(self, x: float) -> float:
        """From its own start to a place of the member."""
        start, knot, end = self.stations
        if x < knot:
            return self.reach[0] * max(x - start, 0) / (knot - start or 1)
        return self.reach[0] + self.reach[1] * (min(x, end) - knot) / (end - knot or 1)


def segments_of(member: Any, places: Iterable[float]) -> list[Segment]:
    line = Member.line(member)
    length = line.length
    if not (line.sweep or member.EndSection):
        profile = Member.profile_at(member, 0)
        return [
            Segment(
                member,
                (0, 0, length),
                (0, length),
                line.start,
                profile,
                Member.anchor(member, 0),
                0,
            )
        ]
    step = length / max(TAPER_STEPS if member.EndSection else 4, abs(line.sweep) / ARC_STEP)
    fixed = [0.0]
    for x in sorted(places):
        if min(x - fixed[-1], length - x) > step / 10:
            fixed.append(x)
    knots = [0.0]
    for a, b in pairwise([*fixed, length]):
        knots += np.linspace(a, b, ceil((b - a) / step - 1e-9) + 1)[1:].tolist()
    middles = [0.0, *((a + b) / 2 for a, b in pairwise(knots)), length]
    profiles = [Member.profile_at(member, x) for x in knots]
    tapers = np.gradient([_log_depth(profile) for profile in profiles], knots, edge_order=2)
    if not all(profile.constants.Cw for profile in profiles):
        tapers[:] = 0
    segments = []
    for (start, end), knot, profile, taper in zip(
        pairwise(middles), knots, profiles, tapers, strict=True
    ):
        reach = line.tangent_length(knot - start), line.tangent_length(end - knot)
        placement = line.at(knot)
        placement.Base = placement.multVec(X * -reach[0])
        segments.append(
            Segment(
                member,
                (start, knot, end),
                reach,
                placement,
                profile,
                Member.anchor(member, knot),
                float(taper),
            )
        )
    return segments


def _log_depth(profile: Profile) -> float:
    """Up to a constant. For two flanges h apart, Cw is I2 h² / 4; a closed section has none."""
    c = profile.constants
    return log(c.Cw / c.I2) / 2 if c.Cw and not c.Js else 0.0
