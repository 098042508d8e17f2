"""Factorization of symmetric matrices."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Floats, Matrix

MAX_BAND_WORK = 1e9


def solve(matrix: Matrix, load: Floats) -> Floats:
    """Solve a positive definite system. The answer is NaN if round-off has made it singular."""
    if isinstance(matrix, np.ndarray):
        _, solution, failed = lapack.dposv(matrix, load)
        return np.full_like(load, np.nan) if failed else solution
    try:
        return factorize(matrix).solve(load)
    except RuntimeError:
        return np.full_like(load, np.nan)


def solve_if_narrow(matrix: sparse.csr_matrix, load: Floats) -> Floats | None:
    """Like `solve`, as a band; None if the band would be too wide to pay."""
    rank = np.argsort(order := reverse_cuthill_mckee(matrix, symmetric_mode=True))
    entries = matrix.tocoo()
    column = rank[entries.col]
    below = rank[entries.row] - column
    if len(load) * float(below.max()) ** 2 > MAX_BAND_WORK:
        return None
    band = np.zeros((below.max() + 1, len(load)), order="F")
    lower = below >= 0
    band[below[lower], column[lower]] = entries.data[lower]
    _, solution, failed = lapack.dpbsv(band, load[order], lower=True, overwrite_ab=True)
    return np.full_like(load, np.nan) if failed else solution[rank]


def factorize(matrix: sparse.spmatrix) -> SuperLU:
    """Factor with diagonal pivots only, which amounts to L D L^T."""
    return splu(
        matrix.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
