"""The places at which members that touch, or that the user has joined, would be linked."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ...arrays import Flags, Floats, Ints
from .proximity import PARALLEL, Pairs, common_normal
from .runs import Runs, inner, norm
from .solids import Span, Touching

# Axes meet at the work point of a contact if that is within this many sizes of the joint from it.
WORK_POINT = 2
# Parallel members that touch over more than this many depths lie side by side, and not in a row.
LAP = 2
# The user's join runs along two parallel members that are no more than this many depths apart.
BESIDE = 2
# So many places of a member are tried for the one nearest to another, and refined so many times.
SAMPLES, REFINEMENTS = 33, 4


@dataclass(frozen=True, eq=False)
class Patches:
    """Stretches s of the runs a, each with a stretch t of a run b; both are [patch, from or to]."""

    runs: Runs
    a: Ints
    s: Floats
    b: Ints
    t: Floats

    @classmethod
    def of(cls, runs: Runs, pairs: Iterable[tuple[Span, Span]]) -> "Patches":
        first, second = np.array(list(pairs), dtype=float).reshape(-1, 2, 3).transpose(1, 0, 2)
        found = cls(runs, *on_runs(runs, first), *on_runs(runs, second))
        return found[found.a != found.b]

    def __getitem__(self, which: Flags | Ints) -> "Patches":
        return Patches(self.runs, self.a[which], self.s[which], self.b[which], self.t[which])

    def __len__(self) -> int:
        return len(self.a)

    @cached_property
    def facing(self) -> Pairs:
        """From the middle, the places of the two stretches that are opposite each other."""
        runs, a, b = self.runs, self.a, self.b
        t = runs.nearest(b, runs.point(a, self.s.mean(axis=1))).clip(*self.t.T)
        s = runs.nearest(a, runs.point(b, t)).clip(*self.s.T)
        return Pairs(runs, a, s, b, t)

    @cached_property
    def places(self) -> Pairs:
        """Where the axes meet, or the ends that point there; failing that, `_unaimed`."""
        runs, near = self.runs, self.facing
        tangents = runs.tangent(near.a, near.s), runs.tangent(near.b, near.t)
        ahead = common_normal(near.offset, *tangents)
        s, t = near.s + ahead[0], near.t + ahead[1]
        s, t = s.clip(0, runs.length[near.a]), t.clip(0, runs.length[near.b])
        astray = np.maximum(np.abs(s - s.clip(*self.s.T)), np.abs(t - t.clip(*self.t.T)))
        is_aimed = (near.sine >= PARALLEL) & (astray <= WORK_POINT * (near.gap + near.depth))
        s, t = np.where(is_aimed, (s, t), self._unaimed)
        a, b = self.a, self.b
        return Pairs(runs, a, runs.snapped(a, s, near.noise), b, runs.snapped(b, t, near.noise))

    @property
    def _unaimed(self) -> tuple[Floats, Floats]:
        """The end that a contact is at, so that a hinge there acts. A lap keeps its middle."""
        runs, near = self.runs, self.facing
        is_opposed = inner(runs.inwards(self.a, near.s), runs.inwards(self.b, near.t)) < 0
        is_lap = (near.sine < PARALLEL) & is_opposed & (np.ptp(self.shared, axis=1) > near.noise)
        at_end = ~np.isnan(self.ends) & ~is_lap
        s, t = np.where(at_end, self.ends, (near.s, near.t))
        t = np.where(at_end[1], t, runs.nearest(self.b, runs.point(self.a, s)).clip(*self.t.T))
        s = np.where(at_end[0], s, runs.nearest(self.a, runs.point(self.b, t)).clip(*self.s.T))
        return s, t

    @cached_property
    def ends(self) -> Floats:
        """[a or b, patch]: the place of the end that the contact is at, or else NaN."""
        found = []
        for k, s in ((self.a, self.s), (self.b, self.t)):
            before, after = s[:, 0], self.runs.length[k] - s[:, 1]
            is_at_end = np.minimum(before, after) <= self.facing.depth
            found.append(np.where(is_at_end, self.runs.length[k] * (after < before), np.nan))
        return np.array(found)

    @cached_property
    def shared(self) -> Floats:
        """The part of s that has the stretch t beside it."""
        runs = self.runs
        feet = [runs.nearest(self.a, runs.point(self.b, t)) for t in self.t.T]
        shared = np.sort(feet, axis=0).clip(*self.s.T).T
        return np.where(runs.is_ring[self.a, None], self.s, shared)

    @cached_property
    def is_side_by_side(self) -> Flags:
        runs, near = self.runs, self.facing
        shorter = np.minimum(runs.length[self.a], runs.length[self.b])
        is_long = np.ptp(self.shared, axis=1) > np.minimum(LAP * near.depth, shorter / 2)
        ties = runs.run[[member.tension_only for member in runs.members]]
        is_slack = np.isin([self.a, self.b], ties).any(axis=0)
        return (near.sine < PARALLEL) & is_long & ~is_slack


class Touches:
    """A `Touching` in terms of the runs."""

    def __init__(self, runs: Runs, given: Touching) -> None:
        self.runs, self.given = runs, given
        self.is_solid = np.isin(np.arange(len(runs.length)), runs.run[list(given.solids)])
        self._solid = np.full(len(runs.length), -1)
        for number, fused in enumerate(given.fused):
            self._solid[runs.run[[span.member for span in fused.spans]]] = number
        self._parted = self._keys(*runs.run[np.array(given.separated, int).reshape(-1, 2)].T)

    @cached_property
    def direct(self) -> Patches:
        return self._patches(self.given.direct)

    @cached_property
    def through(self) -> Patches:
        """Every two that touch one connector."""
        pairs = (pair for own in self.given.connectors for pair in combinations(own.spans, 2))
        return self._patches(pairs)

    @cached_property
    def joined(self) -> Patches:
        return Patches.of(self.runs, (_nearest(self.runs, *pair) for pair in self.given.joined))

    def _patches(self, pairs: Iterable[tuple[Span, Span]]) -> Patches:
        """A member is separated from all of a run that it meets, but from only the one piece that
        it lies beside."""
        parted = set(map(frozenset, self.given.separated))
        found = Patches.of(self.runs, (p for p in pairs if {p[0][0], p[1][0]} not in parted))
        if not parted:
            return found
        return found[~self.is_parted(found.a, found.b) | found.is_side_by_side]

    def is_parted(self, a: Ints, b: Ints) -> Flags:
        return np.isin(self._keys(a, b), self._parted)

    def by_axes(self, pairs: Pairs) -> Flags:
        """Whether their axes decide."""
        a, b = pairs.a, pairs.b
        return (~(self.is_solid[a] & self.is_solid[b]) | (a == b)) & ~self.is_parted(a, b)

    def allowed(self, pairs: Pairs) -> Pairs:
        """Those that may be joined where their axes are near."""
        if not (self.given.solids or self.given.separated):
            return pairs
        a, b = pairs.a, pairs.b
        keys = [self._keys(own.a, own.b) for own in (self.direct, self.through, self.joined)]
        is_fused = (self._solid[a] == self._solid[b]) & (self._solid[a] >= 0)
        meet = np.isin(self._keys(a, b), np.concatenate(keys))
        meet |= is_fused & (pairs.gap <= pairs.noise)
        return pairs[self.by_axes(pairs) | (meet & ~self.is_parted(a, b))]

    def _keys(self, a: Ints, b: Ints) -> Ints:
        return np.minimum(a, b) * len(self.runs.length) + np.maximum(a, b)


def on_runs(runs: Runs, spans: Floats) -> tuple[Ints, Floats]:
    """From rows that are spans to the run of each, and its stretch there."""
    member = spans[:, 0].astype(int)
    s = [runs.from_member(member, x)[1] for x in spans[:, 1:].T]
    return runs.run[member], np.sort(s, axis=0).T


def _nearest(runs: Runs, first: int, second: int) -> tuple[Span, Span]:
    """Where two members would touch if they were thicker."""
    lines, a, b = runs.pieces, np.full(SAMPLES, first), np.full(SAMPLES, second)
    x = np.linspace(0, lines.length[first], SAMPLES)
    for _ in range(REFINEMENTS):
        y = lines.nearest(b, lines.point(a, x))
        x = lines.nearest(a, lines.point(b, y))
    gap, depth = norm(lines.point(a, x) - lines.point(b, y)), runs.depth[runs.run[[first, second]]]
    is_parallel = inner(lines.tangent(a, x), lines.tangent(b, y)) ** 2 > 1 - PARALLEL**2
    along = np.flatnonzero(is_parallel & (gap <= BESIDE * depth.max()))
    if not len(along):
        nearest = np.flatnonzero(gap <= gap.min() + runs.resolution)
        along = nearest[[len(nearest) // 2]]
    return Span(first, x[along].min(), x[along].max()), Span(second, y[along].min(), y[along].max())
