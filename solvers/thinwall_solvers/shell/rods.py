"""Rods along the edges of elements, with their strain taken at as many points as their order."""

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Floats
from .mesh import ShellMesh, lobatto_points
from .shapes import lagrange


class RodElements:
    """Blocks are [rod, node, node, ...], for the translations."""

    def __init__(self, mesh: ShellMesh) -> None:
        self._rods, self._order = mesh.rods, mesh.order
        self.nodes = mesh.rods.nodes.reshape(-1, mesh.order + 1).astype(int)
        self._places = mesh.nodes[self.nodes]
        self._values, self._slopes, along, self._lengths = self._at_gauss_points(mesh.order)
        self._strains = self._slopes[..., None] * along[:, :, None]

    def _at_gauss_points(self, count: int) -> tuple[Floats, Floats, Floats, Floats]:
        points, weights = legendre.leggauss(count)
        values, slopes = (lagrange(lobatto_points(self._order), points, k) for k in range(2))
        tangents = slopes @ self._places
        rates = np.linalg.norm(tangents, axis=2, keepdims=True)
        return values, slopes / rates, tangents / rates, rates[..., 0] * weights

    def stiffness(self) -> Floats:
        weights = self._rods.stiffness[:, None] * self._lengths
        return np.einsum("rq,rqia,rqjb->rijab", weights, self._strains, self._strains)

    def mass(self) -> Floats:
        values, _, _, lengths = self._at_gauss_points(self._order + 1)
        return np.einsum("rq,qi,qj->rij", self._rods.mass[:, None] * lengths, values, values)

    def geometric(self, normal_forces: Floats) -> Floats:
        weights = normal_forces * self._lengths
        return np.einsum("rq,rqi,rqj->rij", weights, self._slopes, self._slopes)

    def normal_forces(self, motion: Floats, free_strain: Floats | None) -> Floats:
        """[rod, point], for the free strain at its nodes."""
        strain = np.einsum("rqia,ria->rq", self._strains, motion[self.nodes, :3])
        if free_strain is not None:
            strain -= free_strain @ self._values.T
        return self._rods.stiffness[:, None] * strain

    def nodal_forces(self, normal_forces: Floats) -> Floats:
        """[rod, node, 3]"""
        return np.einsum("rq,rqia->ria", normal_forces * self._lengths, self._strains)
