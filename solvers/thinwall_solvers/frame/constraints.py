"""Supports as exact constraints, in any direction and at any point of the section."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats, Ints, Matrix, scatter
from .attachments import FORCES
from .freedoms import Freedoms
from .structure import Structure

# Restraints that differ by less than this, in radii of gyration, are the same restraint.
RANK_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Constraints:
    free: Matrix
    """All unknowns, in terms of those that the supports leave free."""
    nodes: list[tuple[Ints, Ints, Floats]]
    """For each supported node: its restraints, the unknowns they remove, and the matrix from the
    forces on those unknowns to the reactions."""

    @classmethod
    def of(cls, structure: Structure, freedoms: Freedoms) -> "Constraints":
        point, freedom = np.nonzero(structure.fixed)
        rows = (structure.point_transfer[point, freedom, None, FORCES] @ freedoms.link[point])[:, 0]
        # In lengths, so that shifts, turns and warping can be compared.
        radius = structure.members.radius[structure.point_member[point], None]
        units = radius ** np.array([0, 0, 0, 1, 1, 1, 2])
        row_unit = units[np.arange(len(point)), freedom, None]
        unit = np.ones(freedoms.count)
        unit[freedoms.unknowns[point]] = units
        rows = rows * row_unit / unit[freedoms.unknowns[point]]

        is_free = np.ones(freedoms.count, dtype=bool)
        nodes, entries, node = [], [], freedoms.node[point]
        for number in set(node.tolist()):
            own = np.flatnonzero(node == number)
            columns = freedoms.unknowns[point[own]]
            unknowns = np.array(sorted(set(columns.ravel().tolist())))
            local = (rows[own, None] @ (columns[..., None] == unknowns))[:, 0]
            held, kept, coupling, inverse = _eliminate(local)
            held, kept = unknowns[held], unknowns[kept]
            is_free[held] = False
            nodes.append(
                (7 * point[own] + freedom[own], held, row_unit[own] * inverse / unit[held])
            )
            i, j = np.nonzero(coupling)
            entries.append((coupling[i, j] * unit[kept[j]] / unit[held[i]], held[i], kept[j]))
        free = np.flatnonzero(is_free)
        values, row, column = map(
            np.concatenate, zip((np.ones(len(free)), free, free), *entries, strict=True)
        )
        column = np.cumsum(is_free)[column] - 1
        shape = freedoms.count, len(free)
        return cls(
            scatter(values[:, None, None], row[:, None], column[:, None], shape, freedoms.dense),
            nodes,
        )

    def reactions(self, unbalanced: Floats, point_count: int) -> Floats:
        """[point, 7], from the forces K d - f on all unknowns."""
        reactions = np.zeros(7 * point_count)
        for restraints, held, inverse in self.nodes:
            reactions[restraints] = inverse @ unbalanced[held]
        return reactions.reshape(-1, 7)


def _eliminate(rows: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Solve rows x = 0 as x[held] = coupling x[kept]. Also: the transposed pseudo-inverse."""
    triangle, pivots, *_ = lapack.dgeqp3(rows)
    rank = np.count_nonzero(np.abs(triangle.diagonal()) > RANK_TOLERANCE)
    held, kept = pivots[:rank] - 1, pivots[rank:] - 1
    independent = rows[:, held]
    inverse = np.linalg.solve(independent.T @ independent, independent.T)
    return held, kept, -inverse @ rows[:, kept], inverse.T
