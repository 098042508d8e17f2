"""Restraints as exact constraints, in any direction and at any point of the section."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats, Ints, Matrix, scatter
from .freedoms import Freedoms
from .restraints import Restraints

# Restraints that differ by less than this, in radii of gyration, are the same restraint.
RANK_TOLERANCE = 1e-3
_POWERS_OF_LENGTH = np.array([0, 0, 0, 1, 1, 1, 2, 0, 0, 0, 1, 1, 1])


@dataclass(frozen=True, eq=False)
class Constraints:
    free: Matrix
    """All nodal dofs, in terms of those that are left free."""
    free_dofs: Ints
    nodes: list[tuple[Ints, Ints, Floats]]
    """For each restrained node: its restraints, the dofs they remove, and the matrix from the
    forces on those dofs to the reactions."""
    count: int

    @classmethod
    def of(cls, restraints: Restraints, freedoms: Freedoms, radius: Floats) -> "Constraints":
        section, width = restraints.section, freedoms.link.shape[2]
        rows = (restraints.rows[:, None] @ freedoms.link[section])[:, 0]
        rows[restraints.on_node, 7:] = 0
        # In lengths, so that translations, rotations and warping can be compared.
        units = radius[freedoms.member[section], None] ** _POWERS_OF_LENGTH[:width]
        row_unit = 1 / np.abs(restraints.rows / units[:, :7]).max(axis=1, keepdims=True)
        unit, columns = np.ones(freedoms.count), freedoms.dofs[section]
        unit[columns[rows != 0]] = units[rows != 0]
        rows *= row_unit / unit[columns]

        is_free = np.ones(freedoms.count, dtype=bool)
        nodes, entries = [], []
        solved: dict[tuple[int, bytes], tuple[Ints, Ints, Floats, Floats]] = {}
        by_node: dict[int, list[int]] = {}
        for restraint, node in enumerate(freedoms.node[section].tolist()):
            by_node.setdefault(node, []).append(restraint)
        for own in map(np.array, by_node.values()):
            dofs = np.array(sorted(set(columns[own].ravel().tolist())))
            local = (rows[own, None] @ (columns[own, :, None] == dofs))[:, 0]
            if (key := (len(own), local.tobytes())) not in solved:
                solved[key] = _eliminate(local)
            held, kept, coupling, inverse = solved[key]
            held, kept = dofs[held], dofs[kept]
            is_free[held] = False
            nodes.append((own, held, row_unit[own] * inverse / unit[held]))
            i, j = coupling.nonzero()
            if len(i):
                entries.append((coupling[i, j] * unit[kept[j]] / unit[held[i]], held[i], kept[j]))
        free = np.flatnonzero(is_free)
        values, row, column = map(
            np.concatenate, zip((np.ones(len(free)), free, free), *entries, strict=True)
        )
        column = is_free.cumsum()[column] - 1
        shape = (freedoms.count, len(free))
        matrix = scatter(
            values[:, None, None], row[:, None], column[:, None], shape, freedoms.dense
        )
        return cls(matrix, free, nodes, len(section))

    def reactions(self, unbalanced: Floats) -> Floats:
        """For each restraint, from the forces K d - f on all nodal dofs."""
        reactions = np.zeros(self.count)
        for restraints, held, inverse in self.nodes:
            reactions[restraints] = inverse @ unbalanced[held]
        return reactions


def _eliminate(rows: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Solve rows x = 0 as x[held] = coupling x[kept]. Also gives the transposed pseudo-inverse."""
    triangle, pivots, *_ = lapack.dgeqp3(rows)
    rank = np.count_nonzero(np.abs(triangle.diagonal()) > RANK_TOLERANCE)
    held, kept = pivots[:rank] - 1, pivots[rank:] - 1
    independent = rows[:, held]
    # With rows P = Q R, the normal equations of these columns are already factored.
    inverse = lapack.dpotrs(triangle[:rank, :rank], independent.T)[0] if rank else independent.T
    return held, kept, -inverse @ rows[:, kept], inverse.T
