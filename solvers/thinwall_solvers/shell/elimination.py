"""Linear constraints C d = g, solved for slave dofs: d = T q + d0, with no penalty."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..arrays import Flags, Floats, Matrix
from ..frame.relative import change_of_variables

# A constraint of which less than this is left after those before it says nothing new.
DEPENDENT = 1e-5
# Masters count for this much less, so that a constraint takes a node's dof if it has one.
MASTER = 0.05
# Of two constraints that say the same, a yielding one takes the square of this share.
YIELDING = 1e-3


class Elimination:
    def __init__(self, rows: Matrix, lengths: Floats, is_master: Flags, yields: Flags) -> None:
        """Times `lengths`, all dofs are displacements. Rows that are alike share a force."""
        self._columns = np.where(is_master, MASTER, 1.0) / lengths
        scaled = sparse.csr_matrix(rows @ sparse.diags(self._columns))
        largest = np.zeros(rows.shape[0])
        np.maximum.at(largest, scaled.tocoo().row, np.abs(scaled.data))
        self._rows = 1 / np.where(largest > 0, largest, 1)
        lower, inverse = change_of_variables(sparse.diags(self._rows) @ scaled, DEPENDENT)
        is_slave = np.bincount(lower.indices, minlength=rows.shape[1]) > 0
        inverse = sparse.csc_matrix(sparse.diags(self._columns) @ inverse)
        self.free = np.flatnonzero(~is_slave)
        self.matrix = sparse.csr_matrix(
            inverse[:, self.free] @ sparse.diags(1 / self._columns[self.free])
        )
        """T"""
        self._slaves, weights = inverse[:, is_slave], np.where(yields, YIELDING, 1.0)
        self._rows *= weights
        self._lower = sparse.csc_matrix(sparse.diags(weights) @ lower)[:, is_slave]
        self._normal = splu((self._lower.T @ self._lower).tocsc()) if is_slave.any() else None

    def _solve(self, values: Floats) -> Floats:
        return self._normal.solve(values) if self._normal else values

    def imposed(self, values: Floats) -> Floats:
        """d0, for the values g."""
        return self._slaves @ self._solve(self._lower.T @ (self._rows * values))

    def reactions(self, unbalanced: Floats) -> Floats:
        """The λ with Cᵀ λ = K d - f."""
        return self._rows * (self._lower @ self._solve(self._slaves.T @ unbalanced))
