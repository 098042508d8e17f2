"""Members as straight prisms: one each, or a row of them for a curved or tapered member.

Each piece is true to its member at one knot: tangent to its axis, and with its section there. The
ends, and the places of supports, loads and joints, are knots.
"""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, log, radians, sqrt

import numpy as np

from ..arrays import Floats
from ..section.constants import Constants
from .material import Material
from .member import Member
from .model import Model
from .section import Section

TAPER_STEPS, ARC_STEP, LEAST_STEPS = 32, radians(1.9), 4
# A short piece needs no steps below this share of its section's size, which only bring round-off,
# unless its constants change by over this share from one step to the next.
SHORT_STEP, TAPER_CHANGE = 0.5, 0.015
# A step of a taper over which a constant changes by more than this share is halved, so many times.
STEEP, HALVINGS = 0.2, 6
# A polygon's corners add R α² / 7r of the axial stress in bending, for steps of α and a radius of
# gyration r. A slender arc gets finer steps, down to the finest, to keep that to this share.
CORNER_STRESS, FINEST_ARC_STEP = 0.02, radians(0.2)
# A place within this share of a step from a knot gets no knot of its own.
NEAR_KNOT = 0.1


@dataclass(frozen=True, eq=False)
class Piece:
    member: Member
    stations: tuple[float, float, float]
    """Along the member: its start, its knot and its end."""
    reach: tuple[float, float]
    """The straight lengths of its centroid's line before and after the knot."""
    taper: float = 0.0
    """h' / h, where h is the distance between the flanges."""

    @property
    def knot(self) -> float:
        return self.stations[1]

    @property
    def length(self) -> float:
        return sum(self.reach)

    @cached_property
    def section(self) -> Section:
        return self.member.section_at(self.knot)

    @cached_property
    def anchor(self) -> complex:
        return self.member.anchor_at(self.knot)

    @cached_property
    def stretch(self) -> float:
        """What is given for a unit length of the member's line spreads over this much of it."""
        return self.member.stretch_at(self.knot)

    @cached_property
    def axes(self) -> Floats:
        return self.member.axis.axes(self.knot)

    @cached_property
    def start(self) -> Floats:
        """On the member's line, or on its tangent."""
        return self.member.axis.point(self.knot) - self.reach[0] * self.axes[0]

    def position(self, distance: float, point: complex = 0j) -> Floats:
        offset = point - self.anchor
        return self.start + (distance, offset.real, offset.imag) @ self.axes

    def x(self, distance: float) -> float:
        """The place of the member at a distance from its own start."""
        return float(np.interp(distance, (0, self.length), self.stations[::2]))

    def distance(self, x: float) -> float:
        """From its own start to a place of the member."""
        start, knot, end = self.stations
        if x < knot:
            return self.reach[0] * max(x - start, 0) / (knot - start or 1)
        return self.reach[0] + self.reach[1] * (min(x, end) - knot) / (end - knot or 1)


class Pieces:
    """Those of a model, in the order of its members."""

    def __init__(self, model: Model) -> None:
        places: dict[Member, list[float]] = {member: [] for member in model.members}
        for item in (*model.attachments, *model.connections.hinges):
            places[item.member] += item.places
        for joint in model.connections.joints:
            places[model.members[joint.first]].append(joint.first_x)
            places[model.members[joint.second]].append(joint.second_x)
        self.all: list[Piece] = []
        self.of: dict[Member, range] = {}
        for member in model.members:
            first = len(self.all)
            self.all += _cut(member, places[member])
            self.of[member] = range(first, len(self.all))

    def __iter__(self) -> Iterator[Piece]:
        return iter(self.all)

    def __len__(self) -> int:
        return len(self.all)

    def __getitem__(self, index: int) -> Piece:
        return self.all[index]

    @cached_property
    def alike(self) -> dict[tuple[Section, Material], list[int]]:
        """The pieces of each section and material."""
        groups: dict[tuple[Section, Material], list[int]] = {}
        for index, piece in enumerate(self.all):
            groups.setdefault((piece.section, piece.member.material), []).append(index)
        return groups

    def locate(self, member: Member, x: float) -> tuple[int, float]:
        """The piece that holds a place of a member, and the distance along it."""
        own = self.of[member]
        index = own[bisect(own[1:], x, key=lambda k: self.all[k].stations[0])]
        return index, self.all[index].distance(x)

    def covering(self, member: Member, start: float, end: float) -> list[tuple[int, float, float]]:
        """The pieces between two places of a member, each with its part of that span."""
        spans = [(k, *self.all[k].stations[::2]) for k in self.of[member]]
        return [(k, max(a, start), min(b, end)) for k, a, b in spans if max(a, start) < min(b, end)]


def _cut(member: Member, places: list[float]) -> list[Piece]:
    axis, length = member.axis, member.length
    if not (axis.sweep or member.end_section):
        return [Piece(member, (0, 0, length), (0, length))]
    step, fixed, knots = length / _step_count(member), [0.0], [0.0]
    for x in sorted(places):
        if min(x - fixed[-1], length - x) > NEAR_KNOT * step:
            fixed.append(x)
    for a, b in pairwise([*fixed, length]):
        knots += np.linspace(a, b, ceil((b - a) / step - 1e-9) + 1)[1:].tolist()
    for _ in range(HALVINGS if member.end_section else 0):
        steep = [(a + b) / 2 for a, b in pairwise(knots) if _change(member, a, b) > STEEP]
        knots = sorted(knots + steep)
    middles = [0.0, *((a + b) / 2 for a, b in pairwise(knots)), length]
    constants = [member.section_at(x).constants for x in knots]
    tapers = np.gradient(list(map(_log_depth, constants)), knots, edge_order=2)
    tapers *= all(own.Cw for own in constants) and bool(member.end_section)
    pieces = []
    for (start, end), knot, taper in zip(pairwise(middles), knots, tapers.tolist(), strict=True):
        before, after = (
            member.stretch_at(knot) * axis.tangent_length(x) for x in (knot - start, end - knot)
        )
        pieces.append(Piece(member, (start, knot, end), (before, after), taper))
    return pieces


def _step_count(member: Member) -> float:
    count = member.length / (SHORT_STEP * abs(member.section.profile.size))
    if member.end_section:
        count = max(count, _change(member, 0, member.length) / TAPER_CHANGE)
    most = TAPER_STEPS if member.end_section else LEAST_STEPS
    return max(2, min(count, most), abs(member.axis.sweep) / _arc_step(member))


def _change(member: Member, start: float, end: float) -> float:
    """The largest of any constant, as a logarithm."""
    ends = [(c.A, c.Iy, c.Iz, c.J) for x in (start, end) for c in [member.section_at(x).constants]]
    return float(np.abs(np.log(np.divide(ends[0], ends[1]))).max())


def _arc_step(member: Member) -> float:
    if not (bend := complex(*member.axis.curvature[1:])):
        return ARC_STEP
    ends = (member.stiffness_at(x)[0] for x in (0, member.length))
    gyration = min(sqrt(c.inertia_about(bend / abs(bend)) / c.A) for c in ends)
    return min(max(sqrt(7 * CORNER_STRESS * gyration * abs(bend)), FINEST_ARC_STEP), ARC_STEP)


def _log_depth(c: Constants) -> float:
    """Up to a constant. For two flanges h apart, Cw is I2 h² / 4; a closed section has none."""
    return log(c.Cw / c.I2) / 2 if c.Cw and not c.Js else 0.0
