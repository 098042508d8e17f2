"""How large the elements are. One of order 4 or 5 follows a half-wave of a buckle within 1%."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from ...arrays import Floats, totals
from ...laminate.plies import Laminate
from ...model.material import Material
from ...model.member import Member
from ...section.walls import Walls
from .fillets import flats, free_edges
from .midlines import Midlines

Size: TypeAlias = float | Callable[[Member, Floats], Floats] | None
"""The length of the elements along a member: one for all, or for an array of places x."""

# An outstand buckles at the stress of a plate between two walls that is this much wider.
OUTSTAND = 2.0
# A plate that is less slender than this share of the most slender one does not buckle first.
MAY_GOVERN = 0.7
# In buckle lengths: an element along the member, and across a wall.
ALONG, ACROSS = 1.0, 0.85
# Walls that are stockier than these ratios b / t seldom buckle first. Their elements are larger in
# proportion, along and across, up to the last factor. An order of 5 or 6 still finds such buckles.
STOCKY_ALONG, STOCKY_ACROSS, COARSEST = 90, 45, 2.0
# The greatest turn of one element, in radians: across a wall or around a hole, and along an arc.
TURN_ACROSS, TURN_ALONG = np.pi / 2, np.pi / 12
# An element is longer than one at a disturbance by this share of its distance from there.
GROWTH = 0.7
# Each element has one thickness. Along a taper, that changes by this share at most.
THICKNESS_STEP = 0.04


def stretched(factor: float) -> Size:
    """Elements that are so many times as long as usual."""
    usual = cache(lambda member: buckles(Midlines.of(member))[:, 1].min())
    return lambda member, x: np.full(x.shape, factor * usual(member))


def buckles(midlines: Midlines) -> Floats:
    """[end, 3]: the length of a buckle, and that of an element along the member and across."""
    materials = midlines.member.section.wall_materials(midlines.member.material)
    stretch = np.array([_orthotropy(own) for own in materials])
    ends = [_buckle(fit.walls, stretch) for fit in (midlines.first, midlines.last)]
    length, slenderness = np.array(ends).T[..., None]
    coarser = np.clip((0, STOCKY_ALONG, STOCKY_ACROSS) / slenderness, 1, COARSEST)
    return length * coarser * (1, ALONG, ACROSS)


def _buckle(walls: Walls, stretch: Floats) -> tuple[float, float]:
    """Its length, and b / t. A cylinder buckles at 0.6 E t / R, and a plate at 3.6 E (t / b)², so
    an arc counts as a plate of the width √(6 R t), which is also about its half-wave."""
    label, length = flats(walls), walls.curves.length
    width = totals(label, length)
    thickness = totals(label, length * walls.thickness) / width
    curvature = np.abs(totals(label, np.abs(walls.curves.sweep) + _kinks(walls))) / width
    is_outstand = totals(label, 1.0 * free_edges(walls)) > 0
    width = np.minimum(
        width * np.where(is_outstand, OUTSTAND, 1), np.sqrt(6 * thickness / curvature.clip(1e-300))
    )
    slenderness = width / thickness
    waves = width * totals(label, length * stretch) / totals(label, length)
    return waves[slenderness >= MAY_GOVERN * slenderness.max()].min(), slenderness.max()


def _kinks(walls: Walls) -> Floats:
    """The turn at the ends of each wall within its flat, as in a tube that is a polygon."""
    ends, curves, label = walls.ends, walls.curves, flats(walls)
    leaving = np.column_stack([curves.tangent(0.0), -curves.tangent(1.0)])
    key = np.unique(ends * len(label) + label[:, None], return_inverse=True)[1].reshape(-1, 2)
    kink = np.hypot(totals(key, leaving.real), totals(key, leaving.imag))
    kinks = np.where(np.bincount(key.ravel()) == 2, kink, 0)[key].mean(axis=1)
    # A few slight kinks make no arc.
    return kinks * (totals(label, kinks) > np.pi / 2)[label]


def _orthotropy(material: Material | Laminate) -> float:
    """A half-wave is (D11 / D22)^¼ times as long as the plate is wide."""
    D = material.ABD[3:, 3:] if isinstance(material, Laminate) else material.ply.stiffness
    return min(float(D[0, 0] / D[1, 1]) ** 0.25, 1.0)


def longest_element(midlines: Midlines) -> float:
    """That follows an arc, and a taper's thickness."""
    axis, ends = midlines.member.axis, (midlines.first, midlines.last)
    first, last = (fit.walls.thickness for fit in ends)
    change = float((np.abs(last - first) / np.minimum(first, last)).max())
    return axis.length / max(axis.sweep / TURN_ALONG, change / THICKNESS_STEP, 1e-9)
