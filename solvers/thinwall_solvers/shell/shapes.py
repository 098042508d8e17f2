"""Lagrange polynomials on the Lobatto nodes of an element, and the points where they are taken."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Floats
from .mesh import lobatto_points


def lagrange(nodes: Floats, points: Floats, derivative: int = 0) -> Floats:
    """[point, node]: the polynomials that are one at a node and zero at the others."""
    series = legendre.legder(np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1)), derivative)
    return legendre.legvander(points, len(series) - 1) @ series


@dataclass(frozen=True, eq=False)
class Grid:
    """The points (ξ_i, η_j) of an element, row by row like its nodes."""

    xi: Floats
    eta: Floats
    values: Floats
    """[point, node]: the shape functions."""
    slopes: Floats
    """[point, 2, node]: by ξ and by η."""
    second: Floats
    """[point, 2, 2, node]"""

    @classmethod
    def of(cls, order: int, xi: Floats, eta: Floats) -> "Grid":
        nodes = lobatto_points(order)
        along, across = ([lagrange(nodes, own, k) for k in range(3)] for own in (xi, eta))

        def rates(a: int, b: int) -> Floats:
            return np.stack([np.kron(along[a + 1], across[b]), np.kron(along[a], across[b + 1])], 1)

        second = np.stack([rates(1, 0), rates(0, 1)], axis=1)
        return cls(xi, eta, np.kron(along[0], across[0]), rates(0, 0), second)

    def to(self, other: "Grid", by_xi: int = 0, by_eta: int = 0) -> Floats:
        """[its point, own point]: interpolates, and differentiates so many times."""
        return np.kron(lagrange(self.xi, other.xi, by_xi), lagrange(self.eta, other.eta, by_eta))


@dataclass(frozen=True, eq=False)
class Rule:
    """All the points of the elements of one order."""

    nodes: Grid
    gauss: Grid
    weights: Floats
    to_nodes: Floats
    """[node, Gauss point]"""
    tying: tuple[Grid, Grid, Grid]
    """Where the strains along ξ, those along η, and the shear between them are taken."""
    from_tying: tuple[Floats, ...]
    """[Gauss point, tying point] for each."""
    curl: tuple[Floats, Floats]
    """The same for the two terms of ∂γ_η/∂ξ - ∂γ_ξ/∂η."""

    def products(self, weights: Floats) -> Floats:
        """[element, node, node, k]: Σ N_i N_j weights, for weights [element, Gauss point, k]."""
        values = self.gauss.values.T
        pairs = (values[:, None] * values).reshape(-1, values.shape[1])
        return (pairs @ weights).reshape(len(weights), *values.shape[:1] * 2, weights.shape[2])


@cache
def rule(order: int) -> Rule:
    lobatto, fewer = lobatto_points(order), legendre.leggauss(order)[0]
    points, weights = legendre.leggauss(order + 1)
    nodes, gauss = Grid.of(order, lobatto, lobatto), Grid.of(order, points, points)
    # Tied on the edges, the strains along an edge are the same in the elements on both sides.
    xi, eta = Grid.of(order, fewer, lobatto), Grid.of(order, lobatto, fewer)
    tying = xi, eta, Grid.of(order, fewer, fewer)
    return Rule(
        nodes,
        gauss,
        np.kron(weights, weights),
        gauss.to(nodes),
        tying,
        tuple(grid.to(gauss) for grid in tying),
        (-xi.to(gauss, by_eta=1), eta.to(gauss, by_xi=1)),
    )
