"""Conforming Delaunay triangulation of an outline."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

from ..arrays import Flags, Ints, Points, as_columns, cross, group_labels
from ..errors import GeometryError
from .curves import Curves
from .drawing import place
from .outline import following

NEXT, PREVIOUS = [1, 2, 0], [2, 0, 1]


@dataclass(frozen=True, eq=False)
class Triangulation:
    boundary: Curves
    points: Points
    """The start of each boundary curve, then the inner points."""
    corners: Ints
    """[triangle, 3], counter-clockwise. Side k runs from corner k to the next."""
    on_boundary: Ints
    """[triangle, 3]: the boundary curve that each side is, or -1."""

    def refined(self, marked: Ints) -> "Triangulation":
        """Halve the long sides of the marked triangles."""
        start, end = self.corners[marked], self.corners[marked][:, NEXT]
        length = np.abs(self.points[end] - self.points[start])
        long = length > 0.45 * length.max(axis=1, keepdims=True)
        curve = self.on_boundary[marked]
        halved = np.unique(curve[long & (curve >= 0)])
        middles = np.unique((self.points[start] + self.points[end])[long & (curve < 0)] / 2)
        inner = np.concatenate([self.points[len(self.boundary) :], middles])
        return triangulate(self.boundary.split(halved, np.full(len(halved), 0.5)), inner)


def triangulate(boundary: Curves, inner: Points) -> Triangulation:
    """Split boundary curves until each is the side of a triangle that can bend to follow it."""
    size, limit = boundary.size, 20 * len(boundary) + 20_000
    # A far frame keeps straight runs of points off the hull, where they make flat triangles.
    frame = boundary.start.mean() + 2 * size * np.array([1, 1j, -1, -1j])
    for _ in range(60):
        points = np.concatenate([boundary.start, inner, frame])
        corners, neighbors = _delaunay(points - frame.mean())
        start, end = corners, corners[:, NEXT]
        after = np.full(len(points), -1)
        after[: len(boundary)] = following(boundary)
        on_boundary = np.where(after[start] == end, start, -1)
        unfit = ~np.isin(np.arange(len(boundary)), on_boundary)
        unfit[_too_curved(boundary, points, corners, on_boundary)] = True
        if not unfit.any():
            inside = _flood(neighbors, on_boundary >= 0, after[end] == start)
            if inside is not None:
                used, renumbered = np.unique(corners[inside].ravel(), return_inverse=True)
                corners = renumbered.reshape(-1, 3)
                return Triangulation(boundary, points[used], corners, on_boundary[inside])
            unfit = boundary.sweep != 0
        trouble = boundary.start[np.argmax(unfit)]
        if len(boundary) > limit:
            break
        boundary = _split_unfit(boundary, np.flatnonzero(unfit), size)
    raise GeometryError(
        f"the outline is too narrow to be meshed, about {place(trouble)} from its centroid. "
        "Remove the sliver or the hairline gap there."
    )


def _delaunay(points: Points) -> tuple[Ints, Ints]:
    """Corners, which scipy orders counter-clockwise, and the neighbor across each side."""
    mesh = Delaunay(as_columns(points))
    return mesh.simplices.astype(np.int64), mesh.neighbors[:, PREVIOUS]


def _too_curved(boundary: Curves, points: Points, corners: Ints, on_boundary: Ints) -> Ints:
    """Arcs that bulge too far for the height of their triangle."""
    triangle, side = np.nonzero(on_boundary >= 0)
    index = on_boundary[triangle, side]
    arcs = boundary[index]
    apex = points[corners[triangle, (side + 2) % 3]]
    reach = np.maximum(np.abs(apex - arcs.start), np.abs(apex - arcs.end))
    smaller_base_sine = cross(arcs.chord, apex - arcs.start) / np.abs(arcs.chord) / reach
    return index[smaller_base_sine < np.abs(arcs.sweep) * np.where(arcs.sweep < 0, 1.0, 0.5)]


def _flood(neighbors: Ints, left_of_curve: Flags, right_of_curve: Flags) -> Flags | None:
    """The triangles in the material; None if a chord has cut off a whole loop."""
    triangle, side = np.nonzero(~left_of_curve & ~right_of_curve & (neighbors >= 0))
    region = group_labels(len(neighbors), triangle, neighbors[triangle, side])
    inside = np.isin(region, region[left_of_curve.any(axis=1)])
    return None if (inside & right_of_curve.any(axis=1)).any() else inside


def _split_unfit(boundary: Curves, unfit: Ints, size: float) -> Curves:
    pieces = boundary[unfit]
    # At a cusp no arc ever fits: once it is straight to the eye, make it straight.
    flat = (pieces.sweep != 0) & (np.abs(pieces.sweep) * pieces.length < 1e-6 * size)
    sweep = boundary.sweep.copy()
    sweep[unfit[flat]] = 0
    # Cut a power of two away from the sharper end, so that both sides of a spike come to match.
    after = following(boundary)
    turn_at_end = np.abs(np.angle(boundary.chord[after] / boundary.chord))
    turn_at_start = turn_at_end[np.argsort(after)]
    shell = 2 ** np.round(np.log2(pieces.length / 2)) / pieces.length
    fraction = np.where(turn_at_start[unfit] > turn_at_end[unfit], shell, 1 - shell)
    fraction[np.maximum(turn_at_start, turn_at_end)[unfit] < 0.7 * np.pi] = 0.5
    straightened = Curves(boundary.start, boundary.end, sweep, boundary.source)
    return straightened.split(unfit[~flat], fraction[~flat])
