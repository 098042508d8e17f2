"""The surface of a solid as triangles, which numpy searches faster than OpenCASCADE its faces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import FreeCAD as App
import MeshPart
import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Flags, Floats, Ints, first_of_each, group_labels, totals
from thinwall_solvers.errors import GeometryError

from .axes import moved

# How far the triangles may leave a curved face, in mm, and how far it may turn within one, in rad.
DEFLECTION, TURN = 0.1, 0.5
# Above this size, in mm, a solid is allowed a deflection in proportion.
LARGE = 5000
# The share of a small circle that its triangles miss.
MESH_ERROR = 0.05


def _deflection(size: float) -> float:
    return DEFLECTION * max(1, size / LARGE)


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats
    triangles: Ints
    """[triangle, 3] indices of points, counterclockwise from outside."""
    face: Ints
    """For each triangle, the index of the face that it lies on."""

    @classmethod
    def of(cls, shape: Any) -> "Mesh":
        # The mesher has single precision, so it works about the shape's own center, and the
        # vertices get their digits back afterwards.
        box = shape.BoundBox
        made = MeshPart.meshFromShape(
            Shape=moved(shape, App.Placement(-box.Center, App.Rotation())),
            LinearDeflection=_deflection(box.DiagonalLength),
            AngularDeflection=TURN,
            Segments=True,
        )
        points, triangles = made.Topology
        face = np.zeros(len(triangles), dtype=int)
        for index in range(made.countSegments()):
            face[list(made.getSegment(index))] = index
        places = np.array([(p.x, p.y, p.z) for p in points]).reshape(-1, 3) + tuple(box.Center)
        if not len(triangles) or made.countSegments() != len(shape.Faces):
            raise GeometryError("its faces cannot be meshed.")
        exact = np.array([(v.X, v.Y, v.Z) for v in shape.Vertexes])
        noise = 1e-6 * box.DiagonalLength
        gap, nearest = cKDTree(exact).query(places, distance_upper_bound=noise)
        places[np.isfinite(gap)] = exact[nearest[np.isfinite(gap)]]
        return cls(places, np.array(triangles, dtype=int), face)._welded(noise)._facing_out()

    def _welded(self, within: float) -> "Mesh":
        """Two faces may each have their own copy of the points along an edge."""
        pairs = cKDTree(self.points).query_pairs(within, output_type="ndarray")
        label = group_labels(len(self.points), *pairs.T)
        triangles = label[self.triangles]
        has_area = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
        return Mesh(self.points[first_of_each(label)], triangles[has_area], self.face[has_area])

    def _facing_out(self) -> "Mesh":
        """A union of tubes often leaves the cavity of one of them inside out."""
        patch = self.patches()
        volumes = totals(patch, self._cones)
        outer = np.abs(volumes).argmax()
        is_flipped = np.full(len(volumes), volumes[outer] < 0)
        for k in np.flatnonzero(volumes * volumes[outer] > 0):
            if k != outer and self[patch == outer].encloses(
                self.corners[patch == k][0].mean(axis=0)
            ):
                is_flipped[k] = not is_flipped[k]
        triangles = np.where(is_flipped[patch, None], self.triangles[:, ::-1], self.triangles)
        return Mesh(self.points, triangles, self.face)

    def encloses(self, point: Floats) -> bool:
        """By the solid angle that it spans (Van Oosterom and Strackee, 1983)."""
        arms = (self.corners - point).transpose(1, 0, 2)
        a, b, c = arms / np.linalg.norm(arms, axis=2, keepdims=True).clip(1e-12)
        halves = np.arctan2(
            (a * np.cross(b, c)).sum(axis=1), 1 + (a * b + b * c + c * a).sum(axis=1)
        )
        return bool(abs(halves.sum()) > np.pi)

    def __len__(self) -> int:
        return len(self.triangles)

    def __getitem__(self, which: Flags | Ints) -> "Mesh":
        """Some of the triangles, with only the points that they use."""
        used, triangles = np.unique(self.triangles[which].ravel(), return_inverse=True)
        return Mesh(self.points[used], triangles.reshape(-1, 3), self.face[which])

    @cached_property
    def deflection(self) -> float:
        return _deflection(float(np.linalg.norm(np.ptp(self.points, axis=0))))

    @cached_property
    def corners(self) -> Floats:
        """[triangle, corner, 3]"""
        return self.points[self.triangles]

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The low and the high corner of each triangle's."""
        return self.corners.min(axis=1), self.corners.max(axis=1)

    @cached_property
    def vector_areas(self) -> Floats:
        """The outward normal of each triangle, times its area."""
        a, b, c = self.corners.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def main_normal(self) -> Floats:
        """The one that most of its surface is near, as that of a plate."""
        weighted = self.vector_areas / np.sqrt(self.areas.clip(1e-12))[:, None]
        return np.linalg.eigh(weighted.T @ weighted)[1][:, -1]

    @cached_property
    def _cones(self) -> Floats:
        """The volume between each triangle and the first point."""
        return np.einsum("ij,ij->i", self.corners[:, 0] - self.points[0], self.vector_areas) / 3

    @property
    def volume(self) -> float:
        return float(self._cones.sum())

    @property
    def center(self) -> Floats:
        return self._cones @ (self.corners.sum(axis=1) + self.points[0]) / (4 * self.volume)

    def quartered(self) -> "Mesh":
        """With each triangle split at the middles of its sides."""
        count, ends = len(self.points), np.array([self.triangles, np.roll(self.triangles, -1, 1)])
        names = ends.min(axis=0) * count + ends.max(axis=0)
        sides, number = np.unique(names.ravel(), return_inverse=True)
        (a, b, c), (ab, bc, ca) = self.triangles.T, count + number.reshape(-1, 3).T
        quarters = np.array([(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)])
        middles = self.points[np.array(np.divmod(sides, count))].mean(axis=0)
        triangles = quarters.transpose(0, 2, 1).reshape(-1, 3)
        return Mesh(np.vstack([self.points, middles]), triangles, np.tile(self.face, 4))

    def closed(self) -> "Mesh":
        """With a fan of triangles over each of its openings."""
        count = len(self.points)
        start, end = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        is_rim = ~np.isin(start * count + end, end * count + start)
        start, end = start[is_rim], end[is_rim]
        rim = np.unique(group_labels(count, start, end)[start], return_inverse=True)[1]
        middles = [
            self.points[start[rim == k]].mean(axis=0) for k in range(rim.max(initial=-1) + 1)
        ]
        return Mesh(
            np.vstack([self.points, *middles]),
            np.vstack([self.triangles, np.column_stack([end, start, count + rim])]),
            np.append(self.face, np.repeat(self.face, 3)[is_rim]),
        )

    @cached_property
    def _by_face(self) -> tuple[Ints, Ints, Ints]:
        order = np.argsort(self.face, kind="stable")
        return order, *np.unique(self.face[order], return_index=True)

    def face_ranges(self, low: Floats, high: Floats, count: int) -> Floats:
        """[face, 2]: the least and the greatest of values that are given for each triangle; NaN
        for a face that is too thin to have any."""
        (order, faces, starts), ranges = self._by_face, np.full((count, 2), np.nan)
        ranges[faces, 0] = np.minimum.reduceat(low[order], starts)
        ranges[faces, 1] = np.maximum.reduceat(high[order], starts)
        return ranges

    @cached_property
    def _sides(self) -> tuple[Ints, Ints]:
        """Their names in order, and the corner that is opposite each."""
        names = (self.triangles * len(self.points) + np.roll(self.triangles, -1, axis=1)).ravel()
        order = np.argsort(names)
        return names[order], np.roll(self.triangles, 1, axis=1).ravel()[order]

    def across_from(self, start: Ints, end: Ints) -> Ints:
        """The third corner of the neighbor at each side of a triangle; `start` if there is none."""
        (names, corners), wanted = self._sides, end * len(self.points) + start
        found = np.searchsorted(names, wanted).clip(max=len(names) - 1)
        return np.where(names[found] == wanted, corners[found], start)

    def patches(self) -> Ints:
        """For each triangle, a label that all those share which hang together."""
        first, others = np.repeat(self.triangles[:, 0], 2), self.triangles[:, 1:].ravel()
        return group_labels(len(self.points), first, others)[self.triangles[:, 0]]
