"""Factor tangent matrices: as a band while they are positive definite, and else sparse."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..arrays import Floats, Ints, Matrix
from .factorization import factorize


class Band:
    """An order of the unknowns that keeps the band narrow."""

    def __init__(self, matrix: Matrix) -> None:
        self.order: Ints = reverse_cuthill_mckee(matrix.tocsr(), symmetric_mode=True)
        self.rank = np.argsort(self.order)
        self._indices = self._pointers = np.empty(0, dtype=int)

    def of(self, matrix: Matrix) -> Floats:
        """The lower band, in LAPACK's layout."""
        if not (
            np.array_equal(matrix.indices, self._indices)
            and np.array_equal(matrix.indptr, self._pointers)
        ):
            self._indices, self._pointers = matrix.indices, matrix.indptr
            major = np.repeat(self.rank, np.diff(matrix.indptr))
            minor = self.rank.take(matrix.indices)
            self._lower = np.flatnonzero(major >= minor)
            self._width = int((major - minor).max()) + 1
            self._slots = (minor * (self._width - 1) + major)[self._lower]
        band = np.zeros((len(self.order), self._width))
        band.put(self._slots, matrix.data.take(self._lower))
        return band.T


class Factors:
    """Raises RuntimeError if the matrix is singular."""

    def __init__(self, matrix: Matrix, band: Band) -> None:
        self._order, self._rank = band.order, band.rank
        self._band, failed = lapack.dpbtrf(band.of(matrix), lower=True, overwrite_ab=True)
        self._sparse = factorize(matrix) if failed else None
        # By Sylvester's law of inertia, as many as there are negative pivots.
        self.negative_count = int(np.sum(self._sparse.U.diagonal() < 0)) if self._sparse else 0

    def solve(self, load: Floats) -> Floats:
        if self._sparse:
            return self._sparse.solve(load)
        return lapack.dpbtrs(self._band, load[self._order], lower=True)[0][self._rank]
