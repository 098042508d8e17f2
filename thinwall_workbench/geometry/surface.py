"""What the readers of a solid share: normals sampled all over it, its edges and its mesh."""

from functools import cached_property
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, totals
from thinwall_solvers.progress import checkpoint

from .axes import PARALLEL, STRAIGHT, X
from .mesh import Mesh
from .slices import Projection

# Where a face is sampled, as shares of its two parameters.
_SHARES = (0.07, 0.31, 0.58, 0.89)
_PLACES = {
    "Part::GeomPlane": [(0.31, 0.07), (0.58, 0.89)],
    "Part::GeomCylinder": list(zip(_SHARES, _SHARES, strict=True)),
}
_GRID = [(a, b) for a in _SHARES for b in _SHARES]


class Surface:
    def __init__(self, solid: Any) -> None:
        self.solid, self.faces = solid, solid.Faces
        samples = []
        for index, face in enumerate(self.faces):
            checkpoint()
            u0, u1, v0, v1 = face.ParameterRange
            for a, b in _PLACES.get(face.Surface.TypeId, _GRID):
                at = u0 + (u1 - u0) * a, v0 + (v1 - v0) * b
                normal, point = face.normalAt(*at), face.valueAt(*at)
                samples.append((normal.x, normal.y, normal.z, point.x, point.y, point.z, index))
        table = np.array(samples)
        self.normals: Floats = table[:, :3]
        self.points: Floats = table[:, 3:6]
        self.face: Ints = table[:, 6].astype(int)
        self.is_plane: Flags = np.bincount(self.face) == len(_PLACES["Part::GeomPlane"])

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self.solid)

    @cached_property
    def edges(self) -> list[Any]:
        return [edge for edge in self.solid.Edges if not edge.Degenerated]

    @cached_property
    def edge_lengths(self) -> Floats:
        return np.array([edge.Length for edge in self.edges])

    @cached_property
    def _chords(self) -> Floats:
        points = [edge.valueAt(u) for edge in self.edges for u in edge.ParameterRange]
        return np.array([(p.x, p.y, p.z) for p in points]).reshape(-1, 2, 3)

    @cached_property
    def landmarks(self) -> Floats:
        """Points that tell one shape from another: the ends of its edges, and the samples."""
        return np.vstack([self._chords.reshape(-1, 3), self.points])

    @cached_property
    def is_straight(self) -> Flags:
        """For each edge."""
        lengths = np.linalg.norm(self._chords[:, 1] - self._chords[:, 0], axis=1)
        return lengths >= self.edge_lengths * (1 - STRAIGHT)

    @cached_property
    def straight_edges(self) -> Floats:
        """[edge, end, 3]"""
        return self._chords[self.is_straight & (self.edge_lengths > 1e-6)]

    def share_seen(self, direction: Any) -> float:
        """Of its area, projected on a plane across the direction."""
        mesh = self.mesh
        return float(np.abs(mesh.vector_areas @ tuple(direction)).sum() / mesh.areas.sum())

    def is_along(self, directions: Floats) -> Flags:
        """For each face, whether it is swept in a direction, or in one for each sample."""
        crosses = np.abs((self.normals * directions).sum(axis=1)) > 10 * PARALLEL
        return totals(self.face, crosses * 1.0) == 0

    def seen_along(self, rotation: Any) -> Projection:
        return Projection(self.mesh, rotation, self.is_along(np.array(rotation.multVec(X))))
