"""Symmetric matrices as bands: the order of the unknowns, LAPACK's storage, and the factor."""

from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..arrays import Floats, Ints, Matrix
from .errors import NotPositiveDefinite


def band_ranks(pattern: Matrix) -> Ints:
    """The new number of each unknown that keeps the band narrow (reverse Cuthill-McKee)."""
    if not pattern.shape[0]:
        return np.zeros(0, dtype=int)
    return np.argsort(reverse_cuthill_mckee(pattern.tocsr(), symmetric_mode=True))


class BandStorage:
    """Where the entries A[rows, columns] go in LAPACK's lower band: band[i - j, j] = A[i, j]."""

    def __init__(self, rows: Ints, columns: Ints, size: int) -> None:
        below = rows - columns
        self.size, self.width = size, int(below.max(initial=0)) + 1
        self._lower = np.flatnonzero(below >= 0)
        self._slots = (columns * self.width + below).take(self._lower)

    def pack(self, entries: Any) -> Any:
        """[width, size]. Entries at one place add up."""
        if np.iscomplexobj(entries):
            return self.pack(entries.real) + 1j * self.pack(entries.imag)
        band = np.bincount(self._slots, entries.take(self._lower), self.size * self.width)
        return band.astype(float, copy=False).reshape(self.size, self.width).T


class Band:
    """One narrow order of the unknowns, for a series of sparse matrices that are much alike."""

    def __init__(self, matrix: Matrix) -> None:
        self.rank = band_ranks(matrix)
        self.order = np.argsort(self.rank)
        self._adopt(matrix.tocsr())

    def _adopt(self, matrix: Matrix) -> None:
        self._indices, self._pointers = matrix.indices, matrix.indptr
        rows = np.repeat(self.rank, np.diff(matrix.indptr))
        self.storage = BandStorage(rows, self.rank.take(matrix.indices), len(self.rank))

    def pack(self, matrix: Matrix) -> Floats:
        matrix = matrix.tocsr()
        if not (
            np.array_equal(matrix.indices, self._indices)
            and np.array_equal(matrix.indptr, self._pointers)
        ):
            self._adopt(matrix)
        return self.storage.pack(matrix.data)


class BandCholesky:
    """A = L Lᵀ, in the order of `band`. Raises NotPositiveDefinite if A is not."""

    def __init__(self, matrix: Matrix, band: Band) -> None:
        self._order, self._rank = band.order, band.rank
        self._lower, failed = lapack.dpbtrf(band.pack(matrix), lower=True, overwrite_ab=True)
        if failed:
            raise NotPositiveDefinite

    def solve(self, loads: Floats) -> Floats:
        """A⁻¹ loads, for a vector or for columns."""
        if not loads.size:
            return loads
        return lapack.dpbtrs(self._lower, loads[self._order], lower=True)[0][self._rank]
