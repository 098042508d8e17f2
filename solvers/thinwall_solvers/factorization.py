"""Factorization of symmetric matrices."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import SuperLU, splu

from .arrays import Floats, Matrix


def solve(matrix: Matrix, load: Floats) -> Floats:
    """Solve a positive definite system. The answer is NaN if round-off has made it singular."""
    if isinstance(matrix, np.ndarray):
        _, solution, failed = lapack.dposv(matrix, load)
        return np.full_like(load, np.nan) if failed else solution
    try:
        return factorize(matrix).solve(load)
    except RuntimeError:
        return np.full_like(load, np.nan)


def factorize(matrix: sparse.spmatrix) -> SuperLU:
    """Factor with diagonal pivots only, which amounts to L D L^T."""
    return splu(
        matrix.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
