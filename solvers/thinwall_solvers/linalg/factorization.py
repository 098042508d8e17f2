"""Factor a symmetric matrix once, and solve for many loads."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Floats, Ints, Matrix
from .band import Band, BandCholesky
from .errors import NotPositiveDefinite, Singular
from .frontal import Dissection

# Size × width², the operations of a band factorization, above which a sparse one is faster.
MAX_BAND_WORK = 1e9


class Factors(Protocol):
    def solve(self, loads: Floats, /) -> Floats:
        """A⁻¹ loads, for a vector or for columns."""


def cholesky(matrix: Matrix, layout: Callable[[], tuple[Ints, Floats]] | None = None) -> Factors:
    """Factor a positive definite matrix in the fastest way: dense, as a band, or by fronts.

    Fronts need the groups and places of a Dissection, which `layout` gives; without it, a wide
    matrix goes to SuperLU. Raises NotPositiveDefinite if the matrix is not.
    """
    if isinstance(matrix, np.ndarray):
        return _DenseCholesky(matrix)
    band = Band(matrix := matrix.tocsr())
    if band.storage.size * band.storage.width**2 <= MAX_BAND_WORK:
        return BandCholesky(matrix, band)
    if layout:
        group, places = layout()
        return Dissection(matrix, group[: matrix.shape[0]], places).cholesky(matrix)
    try:
        factors = factorize(matrix)
    except RuntimeError:
        raise NotPositiveDefinite from None
    if not (factors.U.diagonal() > 0).all():
        raise NotPositiveDefinite
    return factors


def solve(matrix: Matrix, loads: Floats) -> Floats:
    """Solve a positive definite system once. The answer is NaN if round-off made it singular."""
    try:
        return cholesky(matrix).solve(loads)
    except NotPositiveDefinite:
        return np.full_like(loads, np.nan)


def factorize(matrix: sparse.spmatrix) -> SuperLU:
    """Factor with diagonal pivots only, which amounts to L D Lᵀ."""
    return splu(
        matrix.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )


class _DenseCholesky:
    def __init__(self, matrix: Floats) -> None:
        self._lower, failed = lapack.dpotrf(matrix, lower=True)
        if failed:
            raise NotPositiveDefinite

    def solve(self, loads: Floats) -> Floats:
        return lapack.dpotrs(self._lower, loads, lower=True)[0] if loads.size else loads


class IndefiniteFactors:
    """Of a matrix that may have negative eigenvalues, such as a tangent stiffness: a band while
    it has none, and else L D Lᵀ. Raises Singular if it is."""

    def __init__(self, matrix: Matrix, band: Band) -> None:
        self._factors: Factors
        self.negative_count = 0
        """Of its eigenvalues. By Sylvester's law of inertia, that of the negative pivots."""
        try:
            self._factors = BandCholesky(matrix, band)
        except NotPositiveDefinite:
            try:
                self._factors = sparse_factors = factorize(matrix)
            except RuntimeError:
                raise Singular from None
            self.negative_count = int(np.sum(sparse_factors.U.diagonal() < 0))

    def solve(self, loads: Floats) -> Floats:
        return self._factors.solve(loads)
