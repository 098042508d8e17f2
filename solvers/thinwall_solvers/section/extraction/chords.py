"""The chords across the material."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, Points, cross, dot
from ..curves import Curves
from ..outline import following
from ..triangulation import NEXT, PREVIOUS, Triangulation, triangulate

# The faces of a wall are parallel within this angle, and a chord crosses it within that one.
TAPER, SKEW = np.radians(13), np.radians(40)
MAX_POINTS = 20_000


@dataclass(frozen=True, eq=False)
class Chords:
    triangles: Ints
    """[chord, 2]: those on either side."""
    ends: Ints
    """[chord, 2]: boundary points."""
    middle: Points
    thickness: Floats
    """Square to the faces."""
    across_wall: Flags
    at_vertex: Flags
    """Whether it is the shortest chord from an end of a drawn curve."""
    triangle_area: Floats
    triangle_corners: Points

    @cached_property
    def usual_thickness(self) -> float:
        return float(np.median(self.thickness[self.across_wall]))


def find_chords(boundary: Curves) -> Chords:
    mesh = _fine_triangulation(boundary)
    curves, points = mesh.boundary, mesh.points
    triangle, side = np.nonzero(mesh.on_boundary < 0)
    start, end = mesh.corners[triangle, side], mesh.corners[:, NEXT][triangle, side]
    twins = np.lexsort((np.maximum(start, end), np.minimum(start, end))).reshape(-1, 2)
    a, b = start[twins[:, 0]], end[twins[:, 0]]
    span = points[b] - points[a]

    # A corner has two inward normals; take the pair that faces each other best.
    normals = 1j * np.array(
        [curves.tangent(0.0), curves.tangent(1.0)[np.argsort(following(curves))]]
    )
    from_a, from_b = normals[[0, 0, 1, 1]][:, a], normals[[0, 1, 0, 1]][:, b]
    widths = dot(from_a - from_b, span) / np.abs(from_a - from_b).clip(1e-9)
    fits = (dot(from_a, from_b) < -np.cos(TAPER)) & (widths > np.cos(SKEW) * np.abs(span))
    thickness = np.where(fits, widths, 0).max(axis=0)

    at_vertex = np.zeros(len(a), dtype=bool)
    chord, which = np.nonzero(np.isin(points[np.column_stack([a, b])], boundary.start))
    vertex = np.where(which, b[chord], a[chord])
    order = np.lexsort((np.abs(span)[chord], vertex))
    at_vertex[chord[order][np.unique(vertex[order], return_index=True)[1]]] = True

    corners = points[mesh.corners]
    area = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    bulge = np.append(curves.swept_area() - cross(curves.start, curves.end) / 2, 0)
    area += bulge[mesh.on_boundary].sum(axis=1)
    middle = (points[a] + points[b]) / 2
    return Chords(
        triangle[twins],
        np.column_stack([a, b]),
        middle,
        thickness,
        fits.any(axis=0),
        at_vertex,
        area,
        corners,
    )


def _fine_triangulation(boundary: Curves) -> Triangulation:
    """With boundary points about half the local wall thickness apart."""
    perimeter = boundary.length.sum()
    spacing = max(boundary.swept_area().sum() / perimeter, perimeter / MAX_POINTS)
    pieces = np.maximum(boundary.length / spacing, np.abs(boundary.sweep) / 0.1)
    boundary = boundary.divided(np.ceil(pieces - 1e-6).clip(1).astype(int))
    for _ in range(4):
        mesh = triangulate(boundary, np.empty(0, dtype=complex))
        boundary = mesh.boundary
        triangle, side = np.nonzero(mesh.on_boundary >= 0)
        own, apex = mesh.on_boundary[triangle, side], mesh.corners[:, PREVIOUS][triangle, side]
        direction = boundary.tangent(0.5)
        height = cross(direction[own], mesh.points[apex] - boundary.start[own])
        facing = dot(direction[own], direction[apex]) < -0.8
        coarse = own[facing & (boundary.length[own] > 0.75 * height)]
        if len(coarse) == 0 or len(boundary) > MAX_POINTS:
            break
        boundary = boundary.split(coarse, np.full(len(coarse), 0.5))
    return mesh
