"""Words for a place on a member: the part of its section, and what is there."""

from collections.abc import Iterator

import numpy as np

from ..arrays import totals
from ..model.details import Opening
from ..model.loads import LineLoad, PointLoad
from ..model.member import Member
from ..model.model import Model
from ..section.walls import Walls
from .meshing.fillets import FOLD, flats, free_edges
from .meshing.midlines import Midlines

# A lip is narrower than this share of the widest wall.
LIP = 0.34
# A flange is the top or the bottom one if it is off the centroid by this share of the depth.
OFF_CENTER = 0.15
# An opening weakens its wall as far along as this share of its own depth.
REACH_OF_OPENING = 0.5


def part_of(member: Member, wall: int, point: complex) -> str:
    """Such as "the top flange". Top and bottom are along the member's z."""
    if wall < 0:
        return "a stiffener"
    walls = Midlines.of(member).walls
    label, curves = flats(walls), walls.curves
    width, own = totals(label, curves.length), label[wall]
    is_flat = totals(label, np.abs(curves.sweep)) < FOLD
    is_outstand = totals(label, 1.0 * free_edges(walls)) > 0
    inner = np.count_nonzero(is_flat & ~is_outstand)
    if len(width) == 1:
        return "the wall"
    if not is_flat[own]:
        return "a corner" if width[own] < LIP * width.max() else "the wall"
    if not inner:
        return "a leg"
    if is_outstand[own] and inner >= 3 and width[own] < LIP * width.max():
        return "a lip"
    tangent = curves.tangent(0.5)[wall]
    if not is_outstand[own] and (inner == 1 or abs(tangent.imag) > abs(tangent.real)):
        return "a web" if walls.cell_count else "the web"
    if abs(tangent.imag) > abs(tangent.real) or abs(point.imag) < OFF_CENTER * _depth(walls):
        return "a flange"
    return "the top flange" if point.imag > 0 else "the bottom flange"


def opening_near(model: Model, member: Member, wall: int, x: float) -> str:
    """ "a hole", "a notch", "a cope", or nothing."""
    if wall < 0:
        return ""
    found = []
    for opening in model.openings:
        low, high = opening.outline.extremes()
        gap = max(low.real - x, x - high.real)
        if opening.member is member and gap < REACH_OF_OPENING * (high.imag - low.imag):
            found.append((opening.wall != wall, gap, _kind_of(opening)))
    return min(found)[2] if found else ""


def _kind_of(opening: Opening) -> str:
    member, (low, high) = opening.member, opening.outline.extremes()
    walls = Midlines.of(member).walls
    near = walls.thickness[opening.wall] / 2
    if low.real < near or high.real > member.length - near:
        return "a cope"
    is_free = np.bincount(walls.ends.ravel())[walls.ends[opening.wall]] == 1
    reaches = np.array([low.imag < near, high.imag > walls.curves.length[opening.wall] - near])
    return "a notch" if (is_free & reaches).any() else "a hole"


def action_near(model: Model, member: Member, x: float, reach: float, spread: bool) -> str:
    """The nearest of "a load" and "a support" within `reach` depths of the section, or nothing.
    Loads that are `spread` over more than that count only if asked for, and after the others."""
    reach *= Midlines.of(member).walls.curves.size
    return min(_actions(model, member, x, reach, spread), default=(0, 0.0, ""))[2]


def _actions(
    model: Model, member: Member, x: float, reach: float, spread: bool
) -> Iterator[tuple[int, float, str]]:
    loads = [load for load in model.loads if isinstance(load, PointLoad | LineLoad)]
    for own in (*loads, *model.supports):
        start, end = own.places[0], own.places[-1]
        gap, is_spread = max(start - x, x - end, 0.0), end - start > 2 * reach
        if own.member is member and gap < reach and (spread or not is_spread):
            # A load at a supported end mostly goes straight into the support, and one at a brace
            # into the web.
            is_load = isinstance(own, PointLoad | LineLoad)
            is_second = is_load == (min(start, member.length - end) <= 0)
            yield is_spread, gap + is_second * 1e-3 * reach, "a load" if is_load else "a support"


def _depth(walls: Walls) -> float:
    return float(np.ptp(walls.nodes.imag))
