"""Normals sampled all over a solid, which tell the ways in which it could have been swept."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Surface:
    normals: Floats
    points: Floats
    face: Ints
    areas: Floats
    """What each sample stands for."""

    @classmethod
    def of(cls, solid: Any) -> "Surface":
        samples = []
        for index, face in enumerate(solid.Faces):
            u0, u1, v0, v1 = face.ParameterRange
            is_plane = face.Surface.TypeId == "Part::GeomPlane"
            shares = [0.5] if is_plane else [0.07, 0.31, 0.58, 0.89]
            places = [(u0 + (u1 - u0) * a, v0 + (v1 - v0) * b) for a in shares for b in shares]
            area = face.Area / len(places)
            samples += [(*face.normalAt(*at), *face.valueAt(*at), index, area) for at in places]
        table = np.array(samples)
        return cls(table[:, :3], table[:, 3:6], table[:, 6].astype(int), table[:, 7])

    def area_seen(self, direction: Any) -> float:
        return np.abs(self.normals @ tuple(direction)) @ self.areas
