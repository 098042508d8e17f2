"""Cubic triangles whose boundary sides bend to follow the outline's arcs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import roots_sh_jacobi

from ..arrays import Floats, Ints, Points, cross, dot, gauss_rule
from .triangulation import NEXT, Triangulation

_CORNERS = np.array([0, 1, 1j])
_SIDES = _CORNERS[NEXT] - _CORNERS


class _Lagrange:
    """Shape functions on the unit triangle, whose points are complex numbers too."""

    def __init__(self, degree: int, nodes: Points) -> None:
        powers = [(m, n) for m in range(degree + 1) for n in range(degree + 1 - m)]
        self._m, self._n = np.array(powers).T
        self._coefficients = np.linalg.inv(self._monomials(nodes, self._m, self._n))

    @staticmethod
    def _monomials(at: Points, m: Ints, n: Ints) -> Floats:
        return at.real[..., None] ** m.clip(0) * at.imag[..., None] ** n.clip(0)

    def values(self, at: Points) -> Floats:
        return self._monomials(at, self._m, self._n) @ self._coefficients

    def slopes(self, at: Points) -> tuple[Floats, Floats]:
        m, n = self._m, self._n
        return (
            m * self._monomials(at, m - 1, n) @ self._coefficients,
            n * self._monomials(at, m, n - 1) @ self._coefficients,
        )


def _collapsed_gauss_rule(count: int) -> tuple[Points, Floats]:
    across, across_weights = roots_sh_jacobi(count, 2, 1)
    along, along_weights = gauss_rule(count)
    points = np.outer(1 - across, along) + 1j * across[:, None]
    return points.ravel(), np.outer(across_weights, along_weights).ravel()


_GEOMETRY = _Lagrange(2, np.concatenate([_CORNERS, _CORNERS + _SIDES / 2]))
_NODES = np.concatenate([_CORNERS, _CORNERS + _SIDES / 3, _CORNERS + _SIDES / 1.5, [(1 + 1j) / 3]])
_FIELD = _Lagrange(3, _NODES)
_POINTS, _WEIGHTS = _collapsed_gauss_rule(4)
_POSITIONS = _GEOMETRY.values(_POINTS).T
_TANGENTS = [s.T for s in _GEOMETRY.slopes(_POINTS)]
_VALUES = _FIELD.values(_POINTS).T
_ALONG, _ACROSS = _FIELD.slopes(_POINTS)
_MIXED = np.einsum("qi,qj->qij", _ALONG, _ACROSS)
_SLOPE_PRODUCTS = np.concatenate(
    [
        np.einsum("qi,qj->qij", _ALONG, _ALONG),
        _MIXED + _MIXED.transpose(0, 2, 1),
        np.einsum("qi,qj->qij", _ACROSS, _ACROSS),
    ]
).reshape(-1, 100)


@dataclass(frozen=True, eq=False)
class Triangles:
    """Arrays over quadrature points are [element, point]. Gradients are d/dy + i d/dz."""

    geometry: Points
    """[element, 6]: the corners, then the middles of the sides."""
    elements: Ints
    """[element, 10]: the nodes of a field."""
    loop: Ints
    """The boundary loop that each node lies on, or -1."""
    points: Points
    areas: Floats
    along: Points
    """The gradient of the unit triangle's first coordinate."""
    across: Points
    """The gradient of its second."""
    outer_sides: tuple[Ints, ...]
    """The elements and the sides of them that are on the boundary."""

    @classmethod
    def of(cls, mesh: Triangulation) -> "Triangles":
        start = mesh.corners
        end = mesh.corners[:, NEXT]
        count = len(mesh.points)
        keys = np.minimum(start, end) * count + np.maximum(start, end)
        side = count + 2 * np.unique(keys.ravel(), return_inverse=True)[1].reshape(-1, 3)
        center = side.max() + 2 + np.arange(len(start))
        elements = np.column_stack([start, side + (start > end), side + (start < end), center])

        outer = mesh.on_boundary >= 0
        curves = mesh.boundary[mesh.on_boundary[outer]]
        loop = np.full(center[-1] + 1, -1)
        loop[start[outer]] = loop[side[outer]] = loop[side[outer] + 1] = curves.source
        middles = (mesh.points[start] + mesh.points[end]) / 2
        middles[outer] = curves.at(0.5)

        geometry: Points = np.hstack([mesh.points[start], middles])
        first, second = ((geometry - geometry[:, :1]) @ tangents for tangents in _TANGENTS)
        jacobian = cross(first, second)
        along, across = -1j * second / jacobian, 1j * first / jacobian
        points = geometry.dot(_POSITIONS)
        return cls(
            geometry, elements, loop, points, jacobian * _WEIGHTS, along, across, np.nonzero(outer)
        )

    @property
    def nodes(self) -> Points:
        return self.geometry @ _GEOMETRY.values(_NODES).T

    def laplacians(self) -> Floats:
        """[element, 10, 10]: the integrals of the products of the shape functions' gradients."""
        pairs = (self.along, self.along), (self.along, self.across), (self.across, self.across)
        metric = np.hstack([dot(a, b) * self.areas for a, b in pairs])
        return (metric @ _SLOPE_PRODUCTS).reshape(-1, 10, 10)

    def project(self, vectors: Points) -> Floats:
        """[element, 10]: the integral of each shape function's gradient times a vector field."""
        weighted = vectors * self.areas
        return dot(self.along, weighted) @ _ALONG + dot(self.across, weighted) @ _ACROSS

    def weigh(self, values: Floats) -> Floats:
        """[element, 10]: the integral of each shape function times a scalar field."""
        return (values * self.areas) @ _VALUES.T

    def boundary_points(self, fractions: Floats) -> tuple[Points, Points]:
        """[side, fraction]: points and unit tangents."""
        points, velocity = self._along_sides(_GEOMETRY, self.geometry, fractions)
        return points, velocity / np.abs(velocity)

    def boundary_values(self, field: Floats, fractions: Floats) -> tuple[Floats, Floats]:
        """[side, fraction]: a field and its slope along the boundary."""
        values, rate = self._along_sides(_FIELD, field, fractions)
        return values, rate / np.abs(self._along_sides(_GEOMETRY, self.geometry, fractions)[1])

    def _along_sides(self, basis: _Lagrange, nodal: Any, fractions: Floats) -> tuple[Any, Any]:
        element, side = self.outer_sides
        at = _CORNERS[:, None] + _SIDES[:, None] * fractions
        along, across = basis.slopes(at)
        rates = along * _SIDES.real[:, None, None] + across * _SIDES.imag[:, None, None]
        own = nodal[element, :, None]
        return (basis.values(at)[side] @ own)[..., 0], (rates[side] @ own)[..., 0]

    def values(self, field: Floats) -> Floats:
        """A field is [element, 10]."""
        return field @ _VALUES

    def gradient(self, field: Floats) -> Points:
        return self.along * (field @ _ALONG.T) + self.across * (field @ _ACROSS.T)

    def value_at(self, field: Floats, point: complex) -> float:
        """The field at a point in the material or on its boundary."""
        corners = self.geometry[:, :3] - point
        shares = cross(corners, corners[:, NEXT])
        shares /= shares.sum(axis=1, keepdims=True)
        best = np.argmax(shares.min(axis=1))
        at = np.array([shares[best, 2] + 1j * shares[best, 0]])
        nodes = self.geometry[best]
        for _ in range(3):  # Newton's method, for curved sides
            miss = point - _GEOMETRY.values(at) @ nodes
            first, second = (slopes @ nodes for slopes in _GEOMETRY.slopes(at))
            at = at + (cross(miss, second) + 1j * cross(first, miss)) / cross(first, second)
        return float(_FIELD.values(at)[0] @ field[best])
