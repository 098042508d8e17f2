"""What was probably not meant: members drawn over each other, and ends that just miss a joint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Ints
from ...findings import Finding, Length, listed
from ..attachments import Support
from .contacts import DETOUR, JOINT_SIZE, NARROWING, passed_by_bar
from .network import Ends, Network, Place
from .proximity import ALIGNED, TOUCHING, Pairs, crossings
from .releases import places_of
from .runs import inner
from .touches import Patches, Touches

# Axes that overlap differ by less than this sine, at both ends of the overlap.
IN_LINE = 1e-3
# The faces of a section are within this share of its size from its axis.
AT_FACE = 0.55
# Of the room that a tube needs within another, this share will do: it leaves some for other shapes.
NESTED = 0.75

INSIDE = (
    "{inner} lies inside {outer}, so the same beam would count twice. Delete one of them, or leave "
    "it out of the analysis."
)


@dataclass(frozen=True, order=True)
class Overlap:
    inner: str
    outer: str
    length: float
    is_whole: bool


def overlaps(ends: Pairs, touches: Touches) -> list[Overlap]:
    """From each end that lies on another run and goes on along it."""
    ends = ends[(ends.gap <= ends.noise) & (ends.a != ends.b)]
    ends = ends[ends.sine < IN_LINE]
    if touches.given.solids or touches.given.direct:
        ends = ends[~_is_nested(ends)]
    if not len(ends):
        return []
    runs, a, b = ends.runs, ends.a, ends.b
    room = np.where(runs.is_ring[b], np.inf, np.abs(ends.facing_end().t - ends.t))
    length = np.minimum(runs.length[a], room)
    last = np.abs(ends.s - length)
    is_along = (length > ends.noise) | (length >= runs.length[a] - runs.resolution)
    for s in (ends.s, last, (ends.s + last) / 2):
        there = Pairs(runs, a, s, b, runs.nearest(b, runs.point(a, s)))
        is_along &= (there.gap <= there.noise) & (there.sine < IN_LINE)
        # A sliver may be within the noise of a run and yet beyond its end.
        is_along &= np.abs(inner(there.offset, runs.tangent(a, s))) <= length / 4
    found = {}
    for i in np.flatnonzero(is_along):
        low, high = sorted((ends.s[i], last[i]))
        own = np.flatnonzero(runs.run == a[i])
        start, size = runs.offset[own], runs.pieces.length[own]
        slack = np.minimum(ends.noise[i], size / 4)
        inside = own[(start >= low - slack) & (start + size <= high + slack)]
        s = runs.offset[inside] + runs.pieces.length[inside] / 2 if inside.size else ends.s[[i]]
        t = runs.nearest(b[[i]], runs.point(a[[i]], s[:1]))
        names = runs.member_at(a[i], s[0])[0].name, runs.member_at(b[i], t[0])[0].name
        found[frozenset(names), bool(inside.size)] = Overlap(*names, length[i], bool(inside.size))
    return sorted(found.values())


def _is_nested(ends: Pairs) -> Flags:
    """Whether one fits into the hollow of the other. The squares of the polar radii of two tubes
    then differ by their areas over 2π, and those of a member that is drawn twice by nothing."""
    constants = [member.section.constants for member in ends.runs.members]
    sizes = np.empty((len(ends.runs.length), 2))
    sizes[ends.runs.run] = [((c.I1 + c.I2) / c.A, c.A) for c in constants]
    (first, area), (second, other) = sizes[ends.a].T, sizes[ends.b].T
    return np.abs(first - second) > NESTED * (area + other) / (2 * np.pi)


def overlap_findings(found: list[Overlap]) -> Iterator[Finding]:
    for is_whole in (True, False):
        if own := [overlap for overlap in found if overlap.is_whole == is_whole]:
            first = max(own, key=lambda overlap: overlap.length)
            partly = (
                "{inner} and {outer} overlap by {length}, so that part counts twice. Shorten one, "
                "so that they meet end to end."
            )
            yield Finding(
                (INSIDE if is_whole else partly) + "{more}",
                inner=first.inner,
                outer=first.outer,
                length=Length(first.length),
                more=_likewise([overlap.inner for overlap in own if overlap is not first]),
            )


def near_misses(network: Network, ends: Pairs, holds: "Holds") -> Iterator[Finding]:
    """Of ends within a section's depth of a run that no short way connects them to."""
    runs = network.runs
    ends = ends[(ends.gap > ends.noise) & (ends.gap <= ends.depth + runs.resolution)]
    if not len(ends):
        return
    nodes = Ends(network)
    ends = ends[~passed_by_bar(nodes, ends)]
    # An end that has a joint is where it was meant to be, unless it is right inside the other run,
    # or is a corner that points at its face, as two braces do that stop at a soffit.
    is_corner = nodes.narrowing(ends.a, ends.s, ends.offset / ends.gap[:, None]) < -NARROWING
    is_near = ends.gap <= np.where(is_corner, AT_FACE, TOUCHING) * ends.depth
    ends = ends[nodes.is_loose(ends.a, ends.s) | is_near]
    narrows = nodes.narrowing(ends.b, ends.t, -ends.offset / ends.gap[:, None]) > NARROWING
    has_nearer = narrows & runs.is_end(ends.b, ends.t) & ~nodes.is_loose(ends.a, ends.s)
    ends = ends[~has_nearer]
    ends = ends[~_is_beside(ends)]
    missed: dict[frozenset[int], tuple[float, Place, Place]] = {}
    for (end, other), gap, depth, sine in zip(
        ends.places(), ends.gap.tolist(), ends.depth.tolist(), ends.sine.tolist(), strict=True
    ):
        if runs.passes[other[0]] and end not in network.links and network.is_joined(end):
            continue  # it overruns its own joint, and a bar goes by
        within = JOINT_SIZE * depth if network.is_joined(end) else DETOUR * gap
        # An overhang that has crossed the other run at a shallow angle is still near it.
        within = max(within, 2.1 * gap / sine if sine > ALIGNED else 0)
        if network.connects(end, other, within) or holds.stands_apart(end, other, gap, depth):
            continue
        key = frozenset((end[0], other[0]))
        missed[key] = min((gap, end, other), missed.get(key, (np.inf, end, other)))
    if missed:
        (gap, end, other), *rest = sorted(missed.values())
        yield Finding(
            "An end of {member} misses {other} by {gap}, so they are not joined there. If they "
            "should be, draw the end onto the other's axis, or let the members join nearby ones "
            "within that gap.{more}",
            member=runs.member_at(*end)[0].name,
            other=runs.member_at(*other)[0].name,
            gap=Length(gap),
            more=_likewise([runs.member_at(*place)[0].name for _, place, _ in rest]),
        )


def clear_gaps(network: Network, touches: Touches, holds: "Holds") -> Iterator[Finding]:
    """Of solids that nearly touch, and that no short way connects. The first is the least gap
    beside a structure that has no support, or else between any two structures."""
    if not touches.given.clearances:
        return
    runs, missed, part = network.runs, [], network.parts()
    is_held = np.isin(part, part[list(holds.by_run)])
    for own in touches.given.clearances:
        near = Patches.of(runs, [(own.first, own.second)]).facing
        for places in near[~touches.is_parted(near.a, near.b)].places():
            gap, depth = float(near.gap[0]), float(near.depth[0])
            is_joined = network.connects(*places, max(DETOUR * gap, JOINT_SIZE * depth))
            if not (is_joined or holds.stands_apart(*places, own.gap, depth)):
                first, second = (runs.members[span.member].name for span in own[:2])
                a, b = near.a[0], near.b[0]
                rank = int(part[a] == part[b]), int(is_held[a] and is_held[b])
                missed.append((rank, own.gap, first, own.connector or second))
    if missed:
        (_, gap, member, other), *rest = sorted(missed)
        yield Finding(
            "{member} misses {other} by {gap} between the solids, so they are not joined there. "
            "If they should be, raise the assembly's Gap to that, or join the two members.{more}",
            member=member,
            other=other,
            gap=Length(gap),
            more=_likewise([name for *_, name, _ in rest if name != member]),
        )


def unjoined_crossings(network: Network, touches: Touches) -> Iterator[Finding]:
    """Of beams that pass through each other, though neither joins nearby members."""
    runs = network.runs
    if np.count_nonzero((runs.reach == 0) & ~runs.passes) < 2:
        return
    found = crossings(runs, unasked=True, depths=TOUCHING)
    found = found[~(runs.passes[found.a] | runs.passes[found.b]) & touches.by_axes(found)]
    inside = np.minimum(
        *(np.minimum(s, runs.length[k] - s) for k, s in ((found.a, found.s), (found.b, found.t)))
    )
    found = found[inside > found.depth]  # nearer to an end, it is a joint or a near miss
    names = sorted(
        sorted(runs.member_at(*place)[0].name for place in places)
        for places, depth in zip(found.places(), found.depth.tolist(), strict=True)
        if not network.connects(*places, depth)
    )
    if names:
        yield Finding(
            "{first} and {second} pass through each other, and are not joined there. If they "
            "should be, let one of them join what it crosses, or nearby members if their axes "
            "miss.{more}",
            first=names[0][0],
            second=names[0][1],
            more=_likewise([pair[0] for pair in names[1:]]),
        )


def _is_beside(ends: Pairs) -> Flags:
    """Parallel, and neither in a row nor so near that one is inside the other."""
    runs, in_row = ends.runs, ends.is_row(ends.depth) & (ends.aside <= ends.depth / 2)
    is_within = ends.gap < TOUCHING * np.minimum(runs.width[ends.a], runs.width[ends.b])
    return (ends.sine < ALIGNED) & ~in_row & ~is_within


class Holds:
    def __init__(self, network: Network, supports: Sequence[Support]) -> None:
        self.depth = network.depth
        self.by_run: dict[int, list[tuple[float, Ints]]] = {}
        for (k, s), support in zip(places_of(network.runs, supports), supports, strict=True):
            held = np.flatnonzero(np.logical_or(support.fixed[:3], support.springs[:3]))
            self.by_run.setdefault(k, []).append((s, held))

    def translations(self, place: Place, within: float) -> int:
        """How many the supports near a place hold."""
        own = self.by_run.get(place[0], ())
        return len({axis for s, held in own if abs(s - place[1]) <= within for axis in held})

    def is_held(self, place: Place) -> bool:
        return self.translations(place, self.depth[place[0]]) > 0

    def stands_apart(self, end: Place, other: Place, gap: float, depth: float) -> bool:
        """Whether supports show that the gap is meant: each side has its own, as at an expansion
        joint, or the end is a foot that is clear of the other run."""
        fewer, more = sorted(self.translations(place, depth) for place in (end, other))
        is_foot = self.translations(end, depth) == 3 and gap > TOUCHING * depth
        return is_foot or (fewer > 0 and more > 1)


def _likewise(names: list[str]) -> str:
    return f" The same holds for {listed(names)}." if names else ""
