"""Rods along the edges of the walls: stringers, fillets and overlaps."""

from typing import Any

import numpy as np

from ...arrays import Ints, Points, first_of_each, totals
from ..mesh import Rods
from .surface import Surface

# A rod of negative area may take this share of what the elements beside it can bear.
SAFE_SHARE = 0.7


def rods_of(parts: list[tuple[Surface, Ints, Points, Ints]], order: int) -> Rods:
    """Each part is a surface with the face of each of its elements, and their points in its plane
    and their nodes [element, node]."""
    columns = zip(*(_rods_on(*part, order) for part in parts), strict=True)
    return Rods(*map(np.concatenate, columns))


def _rods_on(
    surface: Surface, face: Ints, points: Points, nodes: Ints, order: int
) -> tuple[Any, ...]:
    """A polynomial that is 1 at one edge of a strip of width b has ∫u² ds ≥ b / (order + 1)². A
    negative area beyond t times that would leave the mesh with a negative mass and stiffness."""
    midlines = surface.piece.midlines
    grid = np.arange((order + 1) ** 2).reshape(order + 1, -1)
    sides = np.array([grid[:, 0], grid[-1], grid[:, -1], grid[0]])
    points, nodes, wall = points[face >= 0], nodes[face >= 0], face[face >= 0]
    x = points.real[:, sides]
    fraction = points.imag[:, sides] / midlines.width(wall[:, None, None], x)
    has_rod = ((midlines.first.areas != 0) | (midlines.last.areas != 0))[midlines.walls.ends]
    at_edge = np.abs(fraction[..., None] - (0, 1)).max(axis=2) < 1e-7
    element, side, end = np.nonzero(at_edge & has_rod[wall, None])
    wall, x = wall[element], x[element, side]
    lines = nodes[element[:, None], sides[side]]
    lines = np.where(x[:, :1] < x[:, -1:], lines, lines[:, ::-1])
    x, node = x.mean(axis=1), midlines.walls.ends[wall, end]
    opposite = fraction[element, (side + 2) % 4]
    depth = np.abs(opposite - end[:, None]).min(axis=1) * midlines.width(wall, x)
    rod = np.unique(lines[:, :2] @ (nodes.max(initial=0) + 1, 1), return_inverse=True)[1]
    borne = totals(rod, depth * midlines.thickness(wall, x)) / (order + 1) ** 2
    own = first_of_each(rod)
    areas = midlines.blend(midlines.first.areas[node], midlines.last.areas[node], x)[own]
    areas, material = np.maximum(areas, -SAFE_SHARE * borne), midlines.member.material
    member = np.full(len(own), surface.piece.index)
    return lines[own], material.E * areas, material.density * areas, member
