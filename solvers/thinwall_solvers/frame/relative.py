"""Relative degrees of freedom, for elements that are far stiffer than the rest.

The stiffness of a rigid link or a sliver, added to that of its neighbors, would round them off, and
its forces would be a huge stiffness times the difference of two nearly equal motions. So its
deformation becomes an unknown in place of the motion of one of its ends. That is only a change of
variables: the element keeps its stiffness, its mass and its geometric stiffness.
"""

from heapq import heapify, heappop, heappush

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix, group_labels
from .members import Members

# An element is stiff if its EI / l³ is this many times that of most of the structure,
CONTRAST = 1e3
# and that of a typical member as long as the whole structure by this factor, which costs as many
# digits as it has.
GLOBAL_CONTRAST = 1e8
# "Most of the structure" is this share of its length.
MOST = 0.8
# The variables of adjoining stiff elements are all coupled, and each element takes its time. Where
# more than so many adjoin, or there are more than so many in all, the contrast must be extreme.
MAX_ADJOINING, MAX_STIFF, EXTREME_CONTRAST = 64, 2000, 1e11
# What is left of a row, as a share of its largest entry, when it depends on the rows before it.
ROUNDOFF = 1e-11


def stiff_elements(members: Members, member: Ints, length: Floats, nodes: Ints) -> Ints:
    """Of the elements of these members and lengths, whose ends are at `nodes` [element, 2]."""
    rigid = members.is_rigid[member]
    EI = np.maximum(members.EIy, members.EIz)[member]
    stiffness = EI / length**3
    if rigid.all() or stiffness.max() < CONTRAST * stiffness.min():
        return np.flatnonzero(rigid if len(rigid) <= MAX_ADJOINING or not rigid.all() else [])
    order = np.flatnonzero(~rigid)[np.argsort(stiffness[~rigid])]
    passed = np.cumsum(length[order])
    typical = order[np.searchsorted(passed, MOST * passed[-1])]
    contrast = stiffness / stiffness[typical]
    global_contrast = stiffness * members.extent**3 / EI[typical]
    stiff = np.flatnonzero(rigid | (contrast > CONTRAST) & (global_contrast > GLOBAL_CONTRAST))
    if len(stiff) <= MAX_ADJOINING:
        return stiff
    group = group_labels(int(nodes.max()) + 1, *nodes[stiff].T)[nodes[stiff, 0]]
    few = (np.bincount(group)[group] <= MAX_ADJOINING) & (len(stiff) <= MAX_STIFF)
    return stiff[few | rigid[stiff] | (contrast[stiff] > EXTREME_CONTRAST)]


def change_of_variables(deformations: Matrix, tolerance: float = 0.0) -> tuple[Matrix, Matrix]:
    """Factor the deformations e = B x as B = L U, and return L and U⁻¹.

    The new unknowns are y = U x. Each row of B that is independent of those before it replaces one
    x, its largest, so U is well conditioned. Then e = L y holds no motion of a rigid body, not even
    by round-off. Rows that close a loop, or that supports hold, replace nothing. Nor does
    one of which less than the `tolerance` is left.

    The rows must be in units that can be compared, and the stiffest must come first. scipy has no
    sparse LU that skips dependent rows.
    """
    rows = sparse.csr_matrix(deformations)
    columns, values, starts = rows.indices.tolist(), rows.data.tolist(), rows.indptr.tolist()
    upper: dict[int, tuple[int, dict[int, float]]] = {}  # by pivot: its turn, the rest of its row
    lower: list[tuple[float, int, int]] = []
    for number in range(rows.shape[0]):
        own = slice(starts[number], starts[number + 1])
        row = dict(zip(columns[own], values[own], strict=True))
        noise = ROUNDOFF * max([1.0, *map(abs, row.values())])
        waiting = [(upper[column][0], column) for column in row if column in upper]
        heapify(waiting)
        while waiting:
            pivot = heappop(waiting)[1]
            if abs(factor := row.pop(pivot)) <= noise:
                continue
            lower.append((factor, number, pivot))
            for column, value in upper[pivot][1].items():
                if column in upper and column not in row:
                    heappush(waiting, (upper[column][0], column))
                row[column] = row.get(column, 0.0) - factor * value
        row = {column: value for column, value in row.items() if abs(value) > noise}
        if max(map(abs, row.values()), default=0) > tolerance:
            pivot = max(row, key=lambda column: abs(row[column]))
            lower.append((factor := row.pop(pivot), number, pivot))
            upper[pivot] = number, {column: value / factor for column, value in row.items()}

    # U = I - N with N nilpotent, so U⁻¹ = (I + N) (I + N²) (I + N⁴) ...
    size = rows.shape[1]
    power = _matrix(
        [(-value, i, j) for i, (_, row) in upper.items() for j, value in row.items()], (size, size)
    )
    inverse = sparse.identity(size, format="csr")
    while power.nnz:
        inverse, power = inverse + inverse @ power, power @ power
    return _matrix(lower, rows.shape), inverse


def _matrix(entries: list[tuple[float, int, int]], shape: tuple[int, int]) -> Matrix:
    values, rows, columns = np.reshape(entries, (-1, 3)).T
    return sparse.csr_matrix((values, (rows.astype(int), columns.astype(int))), shape)
