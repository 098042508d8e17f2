"""A mesh seen along an axis: the outlines that a plane cuts from it, and where rays cross it.

A point across the axis is the complex number y + iz.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, Points, cross, dot, group_labels, totals
from thinwall_solvers.progress import checkpoint

from .axes import rows
from .mesh import Mesh


def is_within(points: Points, low: complex, high: complex, margin: float) -> Flags:
    """Of the box between two corners."""
    under, over = low - points, points - high
    return np.maximum.reduce([under.real, under.imag, over.real, over.imag]) <= margin


@dataclass(frozen=True, eq=False)
class Outline:
    """Segments in any order, with the material on their left."""

    start: Points
    end: Points
    face: Ints
    loop: Ints
    origin: complex = 0j
    """If the outline is open, a point of the straight line that closes it."""

    def __getitem__(self, which: Flags | Ints) -> "Outline":
        return Outline(
            self.start[which], self.end[which], self.face[which], self.loop[which], self.origin
        )

    @cached_property
    def lengths(self) -> Floats:
        return np.abs(self.end - self.start)

    @cached_property
    def areas(self) -> Floats:
        """Of the triangle that each segment makes with the origin."""
        return cross(self.start - self.origin, self.end - self.origin) / 2

    @cached_property
    def area(self) -> float:
        return float(self.areas.sum())

    @cached_property
    def centroid(self) -> complex:
        return complex(self.areas @ (self.start + self.end + self.origin)) / (3 * self.area)

    @cached_property
    def loop_areas(self) -> Floats:
        """Negative for a hole."""
        return totals(self.loop, self.areas)

    @cached_property
    def direction(self) -> complex:
        """Of its longest segment, along which its box lies."""
        k = self.lengths.argmax()
        return complex((self.end[k] - self.start[k]) / self.lengths[k])

    @cached_property
    def box(self) -> tuple[complex, complex]:
        own = np.append(self.start, self.end) / self.direction
        return complex(own.real.min(), own.imag.min()), complex(own.real.max(), own.imag.max())

    @property
    def width(self) -> float:
        sides = self.box[1] - self.box[0]
        return max(sides.real, sides.imag)

    @property
    def size(self) -> float:
        return abs(self.box[1] - self.box[0])

    def is_in_box(self, points: Points, margin: float) -> Flags:
        return is_within(points / self.direction, *self.box, margin)

    def gaps(self, points: Points) -> Floats:
        """[point, segment]"""
        span, arms = self.end - self.start, points[:, None] - self.start
        shares = dot(span, arms) / (self.lengths**2).clip(1e-18)
        return np.abs(arms - shares.clip(0, 1) * span)

    def contains(self, points: Points) -> Flags:
        """By the winding number."""
        angles = np.angle((self.end - points[:, None]) * (self.start - points[:, None]).conj())
        return angles.sum(axis=1) > np.pi

    def piece(self, loop: int) -> "Outline":
        """An outer loop with its holes."""
        outer = self[self.loop == loop]
        holes, points = self._holes
        is_hole = outer.is_in_box(points, 0)
        is_hole[is_hole] = outer.contains(points[is_hole])
        return self[np.isin(self.loop, [loop, *holes[is_hole]])] if is_hole.any() else outer

    @cached_property
    def _holes(self) -> tuple[Ints, Points]:
        """The loops, and a point of each."""
        loops, first = np.unique(self.loop, return_index=True)
        is_hole = self.loop_areas[loops] < 0
        return loops[is_hole], self.start[first[is_hole]]


def _extremes(values: Floats, triangles: Ints) -> tuple[Floats, Floats]:
    """Of each triangle's three. This is several times as fast as a reduction."""
    a, b, c = (values[corner] for corner in triangles.T)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


class Projection:
    def __init__(self, mesh: Mesh, rotation: Any, is_along: Flags) -> None:
        """`is_along` tells for each face whether it is swept along the x axis of the rotation."""
        self.mesh, self.rotation, self.is_along = mesh, rotation, is_along
        self.axes = rows(rotation)
        self.x, self.across = self.local(mesh.points)
        self.low, self.high = _extremes(self.x, mesh.triangles)

    def local(self, points: Floats) -> tuple[Floats, Points]:
        own = points @ self.axes.T
        return own[..., 0], own[..., 1] + 1j * own[..., 2]

    def point(self, x: float, across: complex) -> Floats:
        return np.array([x, across.real, across.imag]) @ self.axes

    @cached_property
    def face_spans(self) -> Floats:
        """[face, 2] along the axis"""
        return self.mesh.face_ranges(self.low, self.high, len(self.is_along))

    def outline_at(self, x: float) -> Outline:
        checkpoint()
        cut = np.flatnonzero((self.low <= x) & (x < self.high))
        triangles, row = self.mesh.triangles[cut], np.arange(len(cut))
        is_beyond = self.x[triangles] > x
        step = np.roll(is_beyond, -1, axis=1).astype(int) - is_beyond
        side = np.array([step.argmin(axis=1), step.argmax(axis=1)])
        a, b = triangles[row, side], triangles[row, (side + 1) % 3]
        share = (x - self.x[a]) / (self.x[b] - self.x[a])
        start, end = self.across[a] + share * (self.across[b] - self.across[a])
        # Neighbors cut the same side of their triangles.
        names = np.minimum(a, b) * len(self.x) + np.maximum(a, b)
        sides, number = np.unique(names.ravel(), return_inverse=True)
        first, last = number.reshape(2, -1)
        loop = group_labels(len(sides), first, last)[first]
        return Outline(start, end, self.mesh.face[cut], loop, start[0] if len(cut) else 0j)

    def mean_end(self, x: float, way: int) -> float:
        """The level of the faces beyond x, each weighted by the area that it shows that way. A
        square end there would leave the solid its volume."""
        levels = self.x[self.mesh.triangles].mean(axis=1)
        is_end = (way * (levels - x) >= 0) & ~self.is_along[self.mesh.face]
        areas = self.mesh.vector_areas[is_end] @ self.axes[0]
        return float(areas @ levels[is_end] / areas.sum())

    @cached_property
    def _obstacles(self) -> tuple[Ints, Floats, Floats]:
        """The triangles that lie across the axis, and the corners of their boxes."""
        triangles = self.mesh.triangles[~self.is_along[self.mesh.face]]
        y, z = (_extremes(values, triangles) for values in (self.across.real, self.across.imag))
        return triangles.T, np.array([y[0], z[0]]), np.array([y[1], z[1]])

    def crossings(self, rays: Points) -> tuple[Ints, Floats, Floats]:
        """For each place where a ray along the axis crosses the surface: the ray, x, and 1 if it
        enters the material or else -1."""
        triangles, low, high = self._obstacles
        both = np.array([rays.real, rays.imag])
        is_near = (low <= both.max(axis=1)[:, None]) & (high >= both.min(axis=1)[:, None])
        near = np.flatnonzero(is_near[0] & is_near[1])
        in_box = (low[:, None, near] <= both[..., None]) & (both[..., None] <= high[:, None, near])
        ray, hit = np.nonzero(in_box[0] & in_box[1])
        corners = triangles[:, near[hit]]
        arms = self.across[corners] - rays[ray]
        weights = cross(arms[[1, 2, 0]], arms[[2, 0, 1]])
        is_hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
        ray, weights, levels = ray[is_hit], weights[:, is_hit], self.x[corners[:, is_hit]]
        total = weights.sum(axis=0)
        x = levels[0] + (weights * (levels - levels[0])).sum(axis=0) / total
        return ray, x, -np.sign(total)
