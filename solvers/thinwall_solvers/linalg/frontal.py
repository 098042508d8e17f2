"""Multifrontal factorization of large symmetric matrices (Liu, SIAM Review 34, 1992).

This is static condensation of substructures, nested. The structure is cut into a tree of parts
(see `ordering`). Each part has a dense matrix, its front, over its own unknowns (1, the pivots)
and the later ones that they are coupled to (2, the border):

    F = [F11  F21ᵀ]  =  the matrix's entries in the pivots' columns + the children's updates
        [F21  F22 ]

Condensing the pivots gives their columns of the factor, and the update for the parent:

    L11 = chol(F11),    L21 = F21 L11⁻ᵀ,    U = F22 - L21 L21ᵀ

scipy has no sparse Cholesky. On a 3D frame its SuperLU and its band solver are several times
slower than this, which spends its time in LAPACK.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import iadd

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from ..arrays import Floats, Ints, Matrix, expand
from ..progress import checkpoint
from .errors import NotPositiveDefinite
from .ordering import merged_alike, nested_dissection

__all__ = ["Cholesky", "Dissection", "NotPositiveDefinite"]

# Adding a block by slices costs about as much, in overhead, as indexing so many entries.
SLICE_COST = 600
ELIMINATED, OUTSIDE = -1, -2
# A matrix is put in order about so many entries at a time, since a whole copy costs much memory.
ENTRIES_AT_ONCE = 300_000


@dataclass(frozen=True, eq=False)
class _Front:
    """Unknowns are numbered in the order of elimination."""

    pivots: slice
    border: Ints
    children: int


class _OutsidePattern(Exception):
    pass


class Dissection:
    """An order of elimination, and its fronts, for all matrices within one pattern.

    A matrix with entries outside the pattern costs a dissection of its own.
    """

    def __init__(self, pattern: Matrix, group: Ints, places: Floats, *more: Matrix) -> None:
        """The unknowns of one `group`, such as a node, stay together; `places` is [group, 3].
        The entries of `more` matrices belong to the pattern too."""
        self._group, self._places = group, places
        linked: Matrix = sum(_between(own, group, len(places)) for own in (pattern, *more))
        alike, places = merged_alike(linked, places)
        links, group = sparse.triu(_between(linked, alike, len(places)), 1).tocoo(), alike[group]
        sizes = np.bincount(group, minlength=len(places))
        parts = nested_dissection(links.row, links.col, places, sizes)

        sequence = np.concatenate([groups for groups, _ in parts])
        rank = np.zeros(len(places), dtype=int)
        rank[sequence] = np.arange(len(sequence))
        self.order = np.argsort(rank[group], kind="stable")
        earlier, later = np.sort([rank[links.row], rank[links.col]], axis=0)
        ahead = sparse.csr_matrix((links.data, (earlier, later)), (len(sequence),) * 2)
        self._fronts = list(_symbolic_fronts(parts, ahead, sizes[sequence]))

    def cholesky(self, *terms: Matrix) -> "Cholesky":
        """Of the sum of these matrices, which is never formed whole. Raises NotPositiveDefinite if
        it is not."""
        columns = []
        updates: list[tuple[Ints, Floats]] = []
        try:
            for front, F11, F21, F22 in self._assembled(terms, updates):
                if F11.size:
                    L11, L21, F22 = _partial_cholesky(F11, F21, F22)
                    columns.append((front.pivots, front.border, L11, L21))
                updates.append((front.border, F22))
        except _OutsidePattern:
            return self._fitted_to(terms).cholesky(*terms)
        return Cholesky(self, columns)

    def count_negative_eigenvalues(self, *terms: Matrix) -> int:
        """By Sylvester's law of inertia, the sum of those of all the blocks F11."""
        negative = 0
        updates: list[tuple[Ints, Floats]] = []
        try:
            for front, F11, F21, F22 in self._assembled(terms, updates):
                try:
                    F22 = _partial_cholesky(F11, F21, F22)[2] if F11.size else F22
                except NotPositiveDefinite:
                    count, F22 = _partial_ldl(F11, F21, F22)
                    negative += count
                updates.append((front.border, F22))
        except _OutsidePattern:
            return self._fitted_to(terms).count_negative_eigenvalues(*terms)
        return negative

    def _fitted_to(self, terms: tuple[Matrix, ...]) -> "Dissection":
        # A comparison sorts the indices in place, and a term may share them with another matrix.
        entries: Matrix = sum(sparse.csr_matrix(term.copy() != 0, dtype=float) for term in terms)
        return Dissection(entries + entries.T, self._group, self._places)

    def _pivot_rows(self, matrix: Matrix) -> Iterator[tuple[Floats, Ints, Ints]]:
        """For each front, the values, indices and pointers of its pivots' rows, which by symmetry
        are their columns."""
        matrix = sparse.csr_matrix(matrix)
        step = int(ENTRIES_AT_ONCE * len(self.order) / (matrix.nnz + 1))
        start = stop = -1
        for front in self._fronts:
            if front.pivots.stop > stop:
                start, stop = front.pivots.start, front.pivots.stop + step
                band = matrix[self.order[start:stop]]
            pointers = band.indptr[front.pivots.start - start : front.pivots.stop - start + 1]
            own = slice(pointers[0], pointers[-1])
            yield band.data[own], band.indices[own], pointers - own.start

    def _assembled(
        self, terms: tuple[Matrix, ...], updates: list[tuple[Ints, Floats]]
    ) -> Iterator[tuple[_Front, Floats, Floats, Floats]]:
        """Each front with F11, F21 and F22, of which only the lower triangles count.

        `updates` is a stack: this takes those of a front's children, and the caller pushes the
        front's own, with its border.
        """
        # In the present front, by the matrix's numbers.
        row_of = np.full(len(self.order), OUTSIDE, dtype=np.int32)
        for front, *entries in zip(self._fronts, *map(self._pivot_rows, terms), strict=True):
            checkpoint()
            count = front.pivots.stop - front.pivots.start
            size = count + len(front.border)
            pivots, later = self.order[front.pivots], self.order[front.border]
            row_of[pivots], row_of[later] = np.arange(count), np.arange(count, size)
            panel = reduce(iadd, (_panel(own, row_of, size) for own in entries))
            F22 = np.zeros((size - count,) * 2, order="F")
            for _ in range(front.children):
                border, update = updates.pop()
                rows = row_of[self.order[border]]
                split = np.searchsorted(rows, count)
                _extend_add(panel, rows, update[:, :split])
                _extend_add(F22, rows[split:] - count, update[split:, split:])
            row_of[pivots], row_of[later] = ELIMINATED, OUTSIDE
            yield front, np.asfortranarray(panel[:count]), np.asfortranarray(panel[count:]), F22


@dataclass(frozen=True, eq=False)
class Cholesky:
    """A = Pᵀ L Lᵀ P, where P puts the unknowns in the order of the dissection. It works on a
    vector or columns."""

    dissection: Dissection
    columns: list[tuple[slice, Ints, Floats, Floats]]
    """Of L, by front: the pivots, the border, L11 and L21."""

    def forward(self, loads: Floats) -> Floats:
        """y = L⁻¹ P loads"""
        y = np.asarray(loads[self.dissection.order], dtype=float)
        for pivots, border, L11, L21 in self.columns:
            y[pivots] = _solve_lower(L11, y[pivots], transposed=False)
            y[border] -= L21 @ y[pivots]
        return y

    def backward(self, y: Floats) -> Floats:
        """x = Pᵀ L⁻ᵀ y"""
        work, x = y.copy(), np.empty_like(y)
        for pivots, border, L11, L21 in self.columns[::-1]:
            work[pivots] = _solve_lower(L11, work[pivots] - L21.T @ work[border], transposed=True)
        x[self.dissection.order] = work
        return x

    def solve(self, loads: Floats) -> Floats:
        return self.backward(self.forward(loads))


def _panel(entries: tuple[Floats, Ints, Ints], row_of: Ints, size: int) -> Floats:
    """F11 over F21. Entries in rows that are eliminated already go to a spare first row, which is
    faster than taking the lower triangle."""
    values, indices, pointers = entries
    rows = row_of.take(indices)
    if rows.min(initial=0) == OUTSIDE:
        if values[rows == OUTSIDE].any():
            raise _OutsidePattern
        rows = np.maximum(rows, ELIMINATED)
    rows += 1
    columns = sparse.csr_matrix((values, rows, pointers), (len(pointers) - 1, size + 1))
    return columns.toarray().T[1:]


def _between(matrix: Matrix, group: Ints, count: int) -> Matrix:
    """The sums of the sizes of the entries between each two groups."""
    matrix = sparse.csr_matrix(matrix)
    matrix = sparse.csr_matrix((np.abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)
    owns = sparse.csr_matrix(
        (np.ones(len(group)), (group, np.arange(len(group)))), (count, len(group))
    )
    return owns @ matrix @ owns.T


def _symbolic_fronts(parts: list[tuple[Ints, int]], ahead: Matrix, sizes: Ints) -> Iterator[_Front]:
    """A part's border is all that its own groups link to, or its children's borders hold, and that
    comes later. Groups are numbered in the order of elimination; `ahead` links each to later ones.
    """
    first_unknown = np.append(0, np.cumsum(sizes))
    borders: list[Ints] = []
    start = 0
    for groups, children in parts:
        stop = start + len(groups)
        linked = ahead.indices[ahead.indptr[start] : ahead.indptr[stop]]
        border = np.unique(np.concatenate([linked, *(borders.pop() for _ in range(children))]))
        borders.append(border := border[border >= stop])
        owner, within = expand(sizes[border])
        pivots = slice(first_unknown[start], first_unknown[stop])
        yield _Front(pivots, first_unknown[border][owner] + within, children)
        start = stop


def _partial_cholesky(F11: Floats, F21: Floats, F22: Floats) -> tuple[Floats, Floats, Floats]:
    """L11, L21 and U, as in this module's header. Unless it fails, it overwrites F21 and F22."""
    L11, failed = lapack.dpotrf(F11, lower=True)
    if failed:
        raise NotPositiveDefinite
    if not F21.size:
        return L11, F21, F22
    L21 = blas.dtrsm(1.0, L11, F21, side=1, lower=True, trans_a=1, overwrite_b=True)
    return L11, L21, blas.dsyrk(-1.0, L21, 1.0, F22, lower=True, overwrite_c=True)


def _partial_ldl(F11: Floats, F21: Floats, F22: Floats) -> tuple[int, Floats]:
    """The number of negative eigenvalues of an indefinite F11, and U = F22 - F21 F11⁻¹ F21ᵀ."""
    right = F21.T if F21.size else np.zeros((len(F11), 1))
    D, swaps, solved, _ = lapack.dsysv(F11, right, 64 * len(F11), lower=True)
    # LAPACK marks both rows of a 2 x 2 pivot by negative swaps. It has one eigenvalue of each sign.
    negative = np.count_nonzero(D.diagonal()[swaps > 0] < 0) + np.count_nonzero(swaps < 0) // 2
    if F21.size:
        F22 -= F21 @ solved
    return int(negative), F22


def _solve_lower(L: Floats, right: Floats, transposed: bool) -> Floats:
    if right.ndim == 1:
        return blas.dtrsv(L, right, lower=True, trans=transposed)
    return blas.dtrsm(1.0, L, right.T, side=1, lower=True, trans_a=not transposed).T


def _extend_add(front: Floats, rows: Ints, update: Floats) -> None:
    """front[rows[i], rows[j]] += update[i, j], on the lower triangle at least.

    It goes by runs of consecutive rows, since slices are much faster than indexing.
    """
    breaks = [0, *(np.flatnonzero(np.diff(rows) != 1) + 1).tolist(), len(rows)]
    runs = [(a, b, int(rows[a])) for a, b in pairwise(breaks) if a < b]
    for number, (start, stop, column) in enumerate(runs):
        if start >= update.shape[1]:
            break
        source = update[:, start:stop]
        target = front[:, column : column + source.shape[1]]
        if source[start:].size < SLICE_COST * (len(runs) - number):
            target[rows[start:]] += source[start:]
            continue
        for a, b, row in runs[number:]:
            target[row : row + b - a] += source[a:b]
