"""Motions or resultants along the members of a meshed frame."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..collocation import collocation
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Field:
    mesh: Mesh
    values: Floats
    """[element, point, quantity] in member axes, at Lobatto's points."""

    def at(self, member: Ints | int, x: Floats) -> Floats:
        """[x, quantity]. Where the value jumps, this is the one just after x."""
        index = self.mesh.element_at(member, x)
        fraction = (x - self.mesh.x[self.mesh.left[index]]) / self.mesh.element_length[index]
        return np.einsum("xq,xqc->xc", self._weights(fraction), self.values[index])

    def sampled(self, count: int = 101) -> Floats:
        """[element, count, quantity], evenly spaced: for finding the largest values."""
        return self._weights(np.linspace(0, 1, count)) @ self.values

    def _weights(self, fractions: Floats) -> Floats:
        return collocation(self.values.shape[1]).interpolation(fractions)
