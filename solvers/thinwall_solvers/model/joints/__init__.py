"""Where members are joined, and where their hinges act.

`runs` merges the pieces of each line, `proximity` finds what is near, `contacts` links some of that
in a `network`, `releases` puts hinges at the joints, and `misses` finds slips of the drawing.
`solids` says what touches, `touches` puts that on the runs, and `bridges` joins what is left apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Ints, expand, group_labels
from ...errors import InputError
from ...findings import Finding
from ..attachments import Foundation, Hinge, Support
from ..member import Member
from ..names import TRUSS
from .bridges import bridge
from .contacts import join
from .misses import (
    INSIDE,
    Holds,
    clear_gaps,
    near_misses,
    overlap_findings,
    overlaps,
    unjoined_crossings,
)
from .network import Network, Place
from .notes import notes
from .proximity import near_ends
from .releases import Releases
from .runs import Runs
from .solids import AXES_ONLY, Touching
from .supports import Fixed, without_couples
from .touches import Touches


@dataclass(frozen=True)
class Joint:
    """Places on two members that move as one. Any gap between them is a rigid offset."""

    first: int
    first_x: float
    second: int
    second_x: float
    is_stitch: bool = False
    """It only makes members side by side bend as one, so it ends no span of theirs."""


@dataclass(frozen=True, eq=False)
class Connections:
    joints: tuple[Joint, ...]
    hinges: tuple[Hinge, ...]
    """Each where it acts, which for an end that overruns a joint is at that joint."""
    pins: dict[int, tuple[float, float]]
    """For each truss bar, likewise the places of its ball joints."""
    parts: Ints
    """For each member, the separate structure that it belongs to."""
    findings: tuple[Finding, ...]
    fixed: Fixed = field(default_factory=dict)
    """Of the supports that leave a direction to another at their joint."""
    hint: Finding | None = None
    """The finding that most likely explains a mechanism."""


def connect(
    members: Sequence[Member],
    supports: Sequence[Support | Foundation],
    hinges: Sequence[Hinge],
    touching: Touching = AXES_ONLY,
    *,
    is_draft: bool = False,
) -> Connections:
    """Join the members as `contacts` says, and put their releases at the joints.

    A member inside another is an error, or in a draft, which is only shown, a finding.
    """
    if (
        len(members) < 2
        and not hinges
        and not any(m.axis.sweep or m.kind == TRUSS for m in members)
    ):
        return Connections((), (), {}, np.arange(len(members)), ())
    runs = Runs.of(members, touching)
    ends, touches = near_ends(runs), Touches(runs, touching)
    doubled = overlaps(ends, touches)
    for overlap in doubled:
        if overlap.is_whole and not is_draft:
            raise InputError(INSIDE.format(inner=overlap.inner, outer=overlap.outer))
    network = join(runs, ends, touches)
    at_points = [support for support in supports if isinstance(support, Support)]
    holds = Holds(network, at_points)
    assumed = [*bridge(network, touches, holds.is_held), *notes(network, touches)]
    misses = [
        *clear_gaps(network, touches, holds),
        *near_misses(network, ends[touches.by_axes(ends)], holds),
        *unjoined_crossings(network, touches),
    ]
    releases = Releases(network, at_points, hinges)
    joints, parts = _between_members(network, holds)
    pairs = [((members[j.first], j.first_x), (members[j.second], j.second_x)) for j in joints]
    fixed, couples = without_couples(at_points, pairs)
    doubts = list(releases.findings())
    findings = (*overlap_findings(doubled), *misses, *doubts, *couples, *assumed)
    hint = next(iter(misses + doubts), None)
    return Connections(joints, releases.hinges, releases.pins, parts, findings, fixed, hint)


def _between_members(network: Network, holds: Holds) -> tuple[tuple[Joint, ...], Ints]:
    """Every pair of places that move as one, once, and the parts that they make.

    All pairs of a node are given, since whether warping runs on depends on each pair's angle.
    """
    runs = network.runs
    k, s, node = network.nodes()
    is_stitch = np.array([_is_stitch(network, holds, place) for place in network.links], dtype=bool)
    seams = np.flatnonzero(runs.offset > 0)
    k, s = np.append(k, runs.run[seams]), np.append(s, runs.offset[seams])
    node = np.append(node, len(node) + np.arange(len(seams)))
    # A station where two pieces meet is a place on each.
    sides = [member + 1j * x for member, x in (runs.to_member(k, s, side) for side in (-1, 1))]
    places, place = np.unique(np.concatenate(sides), return_inverse=True)
    count = len(places)
    label = group_labels(count + node.max(initial=-1) + 1, place, count + np.tile(node, 2))[:count]
    order = np.argsort(label, kind="stable")
    later = np.searchsorted(label[order], label[order], side="right") - np.arange(count) - 1
    slot, rank = expand(later)
    first, second = places[order[slot]], places[order[slot + rank + 1]]
    a, b = first.real.astype(int), second.real.astype(int)
    is_more = np.tile(np.append(~is_stitch, np.ones(len(seams), dtype=bool)), 2)
    stitches = ~np.isin(label[order[slot]], label[place[is_more]])
    joints = map(Joint, *(own.tolist() for own in (a, first.imag, b, second.imag, stitches)))
    return tuple(joints), group_labels(len(runs.members), a, b)


def _is_stitch(network: Network, holds: Holds, place: Place) -> bool:
    """Not beside a support, which holds the other member through it."""
    links = (frozenset((place, other)) for other in network.links[place])
    return (
        bool(network.stitches) and network.stitches.issuperset(links) and not holds.is_held(place)
    )
