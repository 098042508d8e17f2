"""Where runs come near each other: at an end of one, or where they cross."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, expand, pairs_within
from .runs import Runs, inner, norm

# Axes that differ by less than this sine are side by side or in line, unless they pass through
# each other.
PARALLEL = 0.1
# Those that were drawn parallel differ by less than this one.
ALIGNED = 0.01
# Axes nearer than this share of a section's size cannot both be there without touching.
TOUCHING = 0.25
# Arcs are searched in steps of this angle, each too flat to pass another run twice.
ARC_STEP = 0.05
# Halving such a step this often finds a place to round-off.
BISECTIONS = 48
# Arcs whose gap has a curvature under this share of their own are concentric: no place is nearest.
CONCENTRIC = 2e-5


@dataclass(frozen=True, eq=False)
class Pairs:
    """Places s on the runs a, each with a place t on a run b."""

    runs: Runs
    a: Ints
    s: Floats
    b: Ints
    t: Floats

    def __getitem__(self, which: Flags | Ints) -> "Pairs":
        return Pairs(self.runs, self.a[which], self.s[which], self.b[which], self.t[which])

    def __add__(self, other: "Pairs") -> "Pairs":
        a, b = np.hstack([(self.a, self.b), (other.a, other.b)])
        s, t = np.hstack([(self.s, self.t), (other.s, other.t)])
        return Pairs(self.runs, a, s, b, t)

    def __len__(self) -> int:
        return len(self.a)

    def to(self, t: Floats) -> "Pairs":
        return Pairs(self.runs, self.a, self.s, self.b, t)

    @cached_property
    def offset(self) -> Floats:
        return self.runs.point(self.b, self.t) - self.runs.point(self.a, self.s)

    @cached_property
    def gap(self) -> Floats:
        return norm(self.offset)

    @cached_property
    def sine(self) -> Floats:
        """Of the angle between the axes."""
        return norm(np.cross(self.runs.tangent(self.a, self.s), self.runs.tangent(self.b, self.t)))

    @property
    def noise(self) -> Floats:
        return np.maximum(self.runs.noise[self.a], self.runs.noise[self.b]) + self.runs.resolution

    @property
    def reach(self) -> Floats:
        return self.runs.reach[self.a] + self.runs.reach[self.b]

    @property
    def depth(self) -> Floats:
        return np.maximum(self.runs.depth[self.a], self.runs.depth[self.b])

    def facing_end(self) -> "Pairs":
        """From the end of a to that end of b which points the other way, as in a row."""
        runs = self.runs
        same_way = inner(runs.inwards(self.a, self.s), runs.tangent(self.b, self.t)) > 0
        return self.to(runs.length[self.b] * same_way)

    @property
    def overlap(self) -> Floats:
        """How far the end of a runs on beside b, if they are parallel; negative for a gap."""
        return inner(self.facing_end().offset, self.runs.inwards(self.a, self.s))

    @property
    def aside(self) -> Floats:
        """The part of the gap that is across a."""
        return norm(np.cross(self.offset, self.runs.tangent(self.a, self.s)))

    def is_row(self, most_overlap: Floats) -> Flags:
        """Short runs that lie beside each other for most of their length are no row."""
        shorter = np.minimum(self.runs.length[self.a], self.runs.length[self.b])
        return self.overlap < np.minimum(most_overlap, shorter / 2)

    def places(self) -> list[tuple[tuple[int, float], tuple[int, float]]]:
        first = zip(self.a.tolist(), self.s.tolist(), strict=True)
        return list(zip(first, zip(self.b.tolist(), self.t.tolist(), strict=True), strict=True))


@dataclass(frozen=True, eq=False)
class _Steps:
    """The runs cut into short stretches, each inside a ball."""

    run: Ints
    start: Floats
    end: Floats
    center: Floats
    radius: Floats

    @classmethod
    def of(cls, runs: Runs, margin: Floats) -> "_Steps":
        # As long as the mean member, so that long runs do not meet everything.
        step = np.maximum(runs.pieces.length.mean(), 2 * margin)
        counts = np.maximum(np.round(runs.length / step), runs.length * runs.curvature / ARC_STEP)
        counts = np.ceil(counts).clip(1).astype(int)
        run, rank = expand(counts)
        start, end = (runs.length[run] * ((rank + side) / counts[run]) for side in (0, 1))
        center = runs.point(run, (start + end) / 2)
        return cls(run, start, end, center, (end - start) / 2 + margin[run])


def near_ends(runs: Runs) -> Pairs:
    """Each end with the nearest place of every run within reach, or within a section's depth."""
    count, margin = len(runs.length), np.maximum(runs.reach, runs.depth) + runs.noise
    steps = _Steps.of(runs, margin)
    k, side = np.divmod(np.arange(2 * count), 2)
    s = side * runs.length[k]
    points = runs.point(k, s)
    # A ball that is reached by a larger one is found from that one.
    usual = np.minimum(steps.radius, margin.max())
    step, end = np.hstack(
        [
            pairs_within(steps.center, steps.radius + usual, points),
            pairs_within(points, 2 * margin[k], steps.center)[::-1],
        ]
    )
    end, b = np.divmod(np.unique(end * count + steps.run[step]), count)
    a = k[end]
    # An arc of over half a circle may meet its own other end.
    t = np.where(a == b, runs.length[b] - s[end], runs.nearest(b, points[end]))
    pairs = Pairs(runs, a, s[end], b, t)
    is_near = norm(runs.point(b, t) - points[end]) <= margin[a] + margin[b]
    return pairs[is_near & ((a != b) | (runs.curvature * runs.length > np.pi)[a])]


def crossings(runs: Runs, unasked: bool = False, depths: float = 0.0) -> Pairs:
    """The places within reach where the gap between two runs is least, ends aside. Without a
    reach, only those that the user has asked for, or where a piece of a run ends; or with
    `unasked` all the others, up to so many `depths` of a section apart."""
    steps = _Steps.of(runs, runs.reach + runs.noise + depths * runs.depth)
    i, j = pairs_within(steps.center, 2 * steps.radius, steps.center)
    is_near = norm(steps.center[i] - steps.center[j]) <= steps.radius[i] + steps.radius[j]
    a, b = steps.run[i], steps.run[j]
    wanted = is_near & (a != b) & (runs.may_cross[a] | runs.may_cross[b] | unasked)
    # The first of each pair is an arc, if either is.
    count = len(runs.length)
    rank = np.arange(count) - count * (runs.curvature > 0)
    i, j = np.where(rank[a] < rank[b], (i, j), (j, i))[:, wanted]
    a, b = steps.run[i], steps.run[j]
    is_arc = runs.curvature[a] > 0
    lines = _between_lines(runs, *np.divmod(np.unique((a * count + b)[~is_arc]), count))
    step, b = np.divmod(np.unique((i * count + b)[is_arc]), count)
    found = lines + _from_arcs(runs, steps.run[step], steps.start[step], steps.end[step], b)
    a, s, b, t, slack = found.a, found.s, found.b, found.t, runs.resolution
    is_on = (np.minimum(s, t) >= -slack) & (s <= runs.length[a] + slack)
    is_on &= t <= runs.length[b] + slack
    found = Pairs(runs, a, runs.snapped(a, s, slack), b, runs.snapped(b, t, slack))[is_on]
    found = found[found.gap <= np.maximum(found.reach, depths * found.depth) + found.noise]
    is_wanted = found.reach > 0
    for k, s in ((found.a, found.s), (found.b, found.t)):
        member, x = runs.to_member(k, s)
        at_seam = np.minimum(x, runs.pieces.length[member] - x) <= found.noise
        is_wanted |= runs.joins_crossings[k] | at_seam
    is_wanted &= found.gap <= found.reach + found.noise
    return found[is_wanted != unasked]


def common_normal(offset: Floats, u: Floats, v: Floats) -> tuple[Floats, Floats]:
    """How far along u and along v two lines are nearest, from points that are `offset` apart."""
    cosine, along_u, along_v = inner(u, v), inner(offset, u), inner(offset, v)
    sine_squared = np.maximum(1 - cosine**2, np.finfo(float).eps)
    return (along_u - cosine * along_v) / sine_squared, (cosine * along_u - along_v) / sine_squared


def _between_lines(runs: Runs, a: Ints, b: Ints) -> Pairs:
    u, v = runs.direction[a], runs.direction[b]
    s, t = common_normal(runs.start[b] - runs.start[a], u, v)
    found = Pairs(runs, a, s, b, t)[1 - inner(u, v) ** 2 >= ALIGNED**2]
    # At a shallow angle they must pass through each other, and part again before they end.
    inside = np.minimum.reduce(
        [found.s, found.t, runs.length[found.a] - found.s, runs.length[found.b] - found.t]
    )
    passes = (found.gap <= TOUCHING * found.depth) & (inside * found.sine > 2 * found.noise)
    return found[(found.sine >= PARALLEL) | passes]


def _from_arcs(runs: Runs, a: Ints, low: Floats, high: Floats, b: Ints) -> Pairs:
    """By bisection on the slope of the gap, which also finds where an arc is tangent."""

    def slope(s: Floats) -> Floats:
        points = runs.point(a, s)
        t = runs.foot(b, points)
        away, along = points - runs.point(b, t), runs.tangent(b, t)
        # Round-off along the other run would swamp the slope near a tangent.
        return inner(away - inner(away, along)[:, None] * along, runs.tangent(a, s))

    if not len(a):
        return Pairs(runs, a, low, b, low)
    # Round-off must not hide a least gap at the seam of a ring.
    at_seam = np.isclose(high * runs.curvature[a], 2 * np.pi)
    before, after = slope(low), slope(np.where(at_seam, 0, high))
    has_least = (before <= 0) & (after > 0) & (after - before > CONCENTRIC * (high - low))
    a, low, high, b = a[has_least], low[has_least], high[has_least], b[has_least]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = np.where(slope(middle) <= 0, (middle, high), (low, middle))
    return Pairs(runs, a, low, b, runs.foot(b, runs.point(a, low)))
