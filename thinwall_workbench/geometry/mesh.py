"""The surface of a solid as triangles, which numpy searches faster than OpenCASCADE its faces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import FreeCAD as App
import MeshPart
import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, group_labels

from .cutting import moved

# How far the triangles may leave a curved face, in mm, and how far it may turn within one, in rad.
DEFLECTION, TURN = 0.1, 0.5
# Above this size, in mm, a solid is allowed a deflection in proportion.
LARGE = 5000


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats
    triangles: Ints
    """[triangle, 3] indices of points, counterclockwise from outside."""
    face: Ints
    """For each triangle, the index of the face that it lies on."""

    @classmethod
    def of(cls, shape: Any) -> "Mesh":
        # The mesher has single precision, so it works about the shape's own center.
        box = shape.BoundBox
        made = MeshPart.meshFromShape(
            Shape=moved(shape, App.Placement(-box.Center, App.Rotation())),
            LinearDeflection=DEFLECTION * max(1, box.DiagonalLength / LARGE),
            AngularDeflection=TURN,
            Segments=True,
        )
        points, triangles = made.Topology
        face = np.zeros(len(triangles), dtype=int)
        for index in range(made.countSegments()):
            face[list(made.getSegment(index))] = index
        places = np.array([(p.x, p.y, p.z) for p in points]).reshape(-1, 3) + tuple(box.Center)
        return cls(places, np.array(triangles, dtype=int).reshape(-1, 3), face)

    def __len__(self) -> int:
        return len(self.triangles)

    def __getitem__(self, which: Flags | Ints) -> "Mesh":
        """Some of the triangles, with only the points that they use."""
        used, triangles = np.unique(self.triangles[which].ravel(), return_inverse=True)
        return Mesh(self.points[used], triangles.reshape(-1, 3), self.face[which])

    @cached_property
    def corners(self) -> Floats:
        """[triangle, corner, 3]"""
        return self.points[self.triangles]

    @cached_property
    def vector_areas(self) -> Floats:
        """The outward normal of each triangle, times its area."""
        a, b, c = self.corners.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.vector_areas, axis=1)

    def patches(self) -> Ints:
        """For each triangle, a label that all those share which hang together."""
        first, others = np.repeat(self.triangles[:, 0], 2), self.triangles[:, 1:].ravel()
        return group_labels(len(self.points), first, others)[self.triangles[:, 0]]
