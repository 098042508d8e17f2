"""Members that continue each other on one line or circle, taken as one.

Joints are sought between these runs, so they cannot depend on the pieces that a member is drawn in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Flags, Floats, Ints, Points, totals
from ..member import Member
from ..names import TRUSS
from ..section import Section
from .solids import AXES_ONLY, Touching

# Places this share of the smallest section apart are one; far from the origin, where fewer digits
# are left, this share of the coordinates.
SAME_PLACE, SAME_COORDINATE = 1e-6, 1e-13
# Directions, curvatures and sizes that differ by this share are equal.
ROUND_OFF = 1e-8
# Drawing noise is this share of the length, 0.1 mm in a metre, but within these shares of the
# section's depth: finer than anyone means a gap to be, and never one that could be seen.
NOISE, NOISE_IN_DEPTHS = 1e-4, (0.002, 0.02)
# Whatever the section, an end this share of a member's length away from it is on it.
LEAST_NOISE = 1e-5


def inner(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def norm(a: Floats) -> Floats:
    return np.sqrt(inner(a, a))


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight lines and circular arcs. Methods take the index k of each, and a distance s."""

    start: Floats
    direction: Floats
    bend: Floats
    """The curvature vector at the start, which points to the center."""
    length: Floats

    @cached_property
    def curvature(self) -> Floats:
        return norm(self.bend)

    @cached_property
    def are_straight(self) -> bool:
        return not self.curvature.any()

    @cached_property
    def is_ring(self) -> Flags:
        return np.isclose(self.curvature * self.length, 2 * np.pi)

    def point(self, k: Ints, s: Floats) -> Floats:
        if self.are_straight:
            return self.start[k] + s[:, None] * self.direction[k]
        turn = s * self.curvature[k] / np.pi
        along, inwards = s * np.sinc(turn), (s * np.sinc(turn / 2)) ** 2 / 2
        return self.start[k] + along[:, None] * self.direction[k] + inwards[:, None] * self.bend[k]

    def tangent(self, k: Ints, s: Floats) -> Floats:
        if self.are_straight:
            return self.direction[k]
        turn = s * self.curvature[k]
        inwards = s * np.sinc(turn / np.pi)
        return np.cos(turn)[:, None] * self.direction[k] + inwards[:, None] * self.bend[k]

    def bend_at(self, k: Ints, s: Floats) -> Floats:
        turn = s * self.curvature[k]
        back = self.curvature[k] * np.sin(turn)
        return np.cos(turn)[:, None] * self.bend[k] - back[:, None] * self.direction[k]

    def inwards(self, k: Ints, s: Floats) -> Floats:
        """The direction from the nearer end into the line."""
        return self.tangent(k, s) * np.where(s > self.length[k] / 2, -1, 1)[:, None]

    def foot(self, k: Ints, points: Floats) -> Floats:
        """The s nearest to each point, on the endless line or the full circle."""
        arm = points - self.start[k]
        s = inner(arm, self.direction[k])
        arcs = np.flatnonzero(self.curvature[k])
        curvature, half = self.curvature[k[arcs]], self.length[k[arcs]] / 2
        angle = np.arctan2(curvature * s[arcs], 1 - inner(arm[arcs], self.bend[k[arcs]]))
        s[arcs] = half + ((angle - curvature * half + np.pi) % (2 * np.pi) - np.pi) / curvature
        return s

    def nearest(self, k: Ints, points: Floats) -> Floats:
        return self.foot(k, points).clip(0, self.length[k])

    def is_end(self, k: Ints, s: Floats) -> Flags:
        return (s == 0) | (s == self.length[k])

    def snapped(self, k: Ints, s: Floats, within: Floats | float) -> Floats:
        """Exactly 0 or the length, where s is that near to an end or beyond it."""
        length = self.length[k]
        within = np.minimum(within, length / 4)
        return np.where(s <= within, 0, np.where(s >= length - within, length, s))


@dataclass(frozen=True, eq=False)
class Runs(Lines):
    reach: Floats
    depth: Floats
    """√(12 I1 / A): the size of the section, however it was turned in its drawing."""
    width: Floats
    """√(12 I2 / A)"""
    resolution: float
    """Places closer than this are one."""
    members: Sequence[Member]
    pieces: Lines
    """The members' axes."""
    run: Ints
    """For each member, its run."""
    offset: Floats
    """For each member, the s at which the run enters it."""
    is_reversed: Flags

    @classmethod
    def of(cls, members: Sequence[Member], touching: Touching = AXES_ONLY) -> "Runs":
        pieces = axes_of(members)
        sizes = np.array([section_sizes(m.section, m.end_section) for m in members])
        is_solid = [k in touching.solids for k in range(len(members))]
        traits = np.column_stack([[member.reach for member in members], sizes, is_solid])
        extent = np.abs(pieces.start).max() + pieces.length.max()
        resolution = max(SAME_PLACE * sizes[:, 0].min(), SAME_COORDINATE * extent)
        resolution = min(resolution, pieces.length.min() / 10)
        is_bar = np.array([member.kind == TRUSS for member in members])
        following = _continuations(pieces, traits, is_bar, resolution)
        for one, other in touching.separated:
            for end in (2 * one, 2 * one + 1):
                if following[end] // 2 == other:
                    following[[end, following[end]]] = -1
        entry, run = _chains(following)
        piece, is_reversed = entry // 2, entry % 2 == 1
        first = np.flatnonzero(np.diff(run, prepend=-1))
        passed = np.cumsum(pieces.length[piece]) - pieces.length[piece]
        lead, by_member = piece[first], np.argsort(piece)
        s = pieces.length[lead] * is_reversed[first]
        return cls(
            pieces.point(lead, s),
            pieces.inwards(lead, s),
            pieces.bend_at(lead, s),
            totals(run, pieces.length[piece]),
            traits[lead, 0],
            traits[lead, 1],
            traits[lead, 2],
            resolution,
            members,
            pieces,
            run[by_member],
            (passed - passed[first][run])[by_member],
            is_reversed[by_member],
        )

    @cached_property
    def noise(self) -> Floats:
        """The gap that is taken for a slip of the drawing."""
        least, most = np.outer(NOISE_IN_DEPTHS, self.depth)
        return np.maximum((NOISE * self.length).clip(least, most), LEAST_NOISE * self.length)

    @cached_property
    def joins_crossings(self) -> Flags:
        """Whether the user has asked for that. It holds against a bar that would pass."""
        return totals(self.run, np.array([float(m.join_crossings) for m in self.members])) > 0

    @cached_property
    def passes(self) -> Flags:
        """Whether it is a bar that is not joined to what it crosses."""
        is_bar = totals(self.run, np.array([float(m.kind == TRUSS) for m in self.members])) > 0
        return is_bar & ~self.joins_crossings

    @cached_property
    def may_cross(self) -> Flags:
        """Whether it can be joined to a run that it crosses: anywhere, or where its pieces end."""
        return (self.reach > 0) | self.joins_crossings | (np.bincount(self.run) > 1)

    @cached_property
    def in_order(self) -> Ints:
        """The members, run by run and along each."""
        return np.lexsort([self.offset, self.run])

    @cached_property
    def _entries(self) -> Points:
        # Complex numbers sort by their real part first.
        return (self.run + 1j * self.offset)[self.in_order]

    def from_member(self, member: Ints, x: Floats) -> tuple[Ints, Floats]:
        k = self.run[member]
        s = np.where(self.is_reversed[member], self.pieces.length[member] - x, x)
        return k, self.snapped(k, self.offset[member] + s, self.resolution)

    def to_member(self, k: Ints, s: Floats, side: int = 1) -> tuple[Ints, Floats]:
        """Where two pieces meet, the later one, or with side -1 the earlier."""
        probe = np.maximum(s + side * self.resolution, 0)
        member = self.in_order[np.searchsorted(self._entries, k + 1j * probe, side="right") - 1]
        x = s - self.offset[member]
        x = np.where(self.is_reversed[member], self.pieces.length[member] - x, x)
        return member, self.pieces.snapped(member, x, self.resolution)

    def member_at(self, k: int, s: float, side: int = 1) -> tuple[Member, float]:
        member, x = self.to_member(np.array([k]), np.array([s]), side)
        return self.members[member[0]], float(x[0])


def axes_of(members: Sequence[Member]) -> Lines:
    axes = [member.axis for member in members]
    direction = np.array([axis.start_axes[0] for axis in axes])
    length, sweep = np.array([(axis.length, axis.sweep) for axis in axes]).T
    bend = np.cross([axis.bend_axis for axis in axes], direction) * (sweep / length)[:, None]
    return Lines(np.array([axis.start for axis in axes], dtype=float), direction, bend, length)


@lru_cache(maxsize=256)
def section_sizes(section: Section, end_section: Section | None) -> tuple[float, float]:
    """The depth and the width, as in `Runs`."""
    ends = [own.constants for own in (section, end_section or section)]
    return max((12 * c.I1 / c.A) ** 0.5 for c in ends), min((12 * c.I2 / c.A) ** 0.5 for c in ends)


def _continuations(pieces: Lines, traits: Floats, is_bar: Flags, resolution: float) -> Ints:
    """For the start 2k and the end 2k + 1 of each member, the one end that continues it, or -1.

    Truss bars stay apart, since each has its own ball joints.
    """
    k, side = np.divmod(np.arange(2 * len(is_bar)), 2)
    s = side * pieces.length[k]
    a, b = cKDTree(pieces.point(k, s)).query_pairs(resolution, output_type="ndarray").T
    inwards, bend = pieces.inwards(k, s), pieces.bend_at(k, s)
    in_line = norm(inwards[a] + inwards[b]) <= ROUND_OFF
    a, b = a[in_line], b[in_line]
    alike = norm(bend[a] - bend[b]) <= ROUND_OFF * norm(bend[a])
    alike &= np.isclose(traits[k[a]], traits[k[b]], ROUND_OFF, 0).all(axis=1)
    alike &= ~is_bar[k[a]] & ~is_bar[k[b]]
    uses = np.bincount(np.concatenate([a, b]), minlength=len(k))
    a, b = (end[alike & (uses[a] == 1) & (uses[b] == 1)] for end in (a, b))
    following = np.full(len(k), -1)
    following[a], following[b] = b, a
    return following


def _chains(following: Ints) -> tuple[Ints, Ints]:
    """Run by run, the end at which each member is entered, and the run's number."""
    onwards, is_taken = following.tolist(), [False] * (len(following) // 2)
    entries, count = [], 0
    # What is left after the open runs are rings, which start anywhere.
    for end in [*np.flatnonzero(following < 0).tolist(), *range(0, len(following), 2)]:
        is_new = not is_taken[end // 2]
        while end >= 0 and not is_taken[end // 2]:
            is_taken[end // 2] = True
            entries.append((end, count))
            end = onwards[end ^ 1]
        count += is_new
    entry, run = np.array(entries).T
    return entry, run
