"""Multifrontal factorization of large symmetric matrices whose unknowns have places in space.

scipy has no sparse Cholesky. On a 3D frame its SuperLU and its band solver are several times
slower than nested dissection with LAPACK on the dense fronts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from ..arrays import Floats, Ints, Matrix, expand
from ..progress import checkpoint

LEAF_SIZE = 150
# The normals of the planes to try. In a grid, diagonal ones cut fewer links for their area.
_CUTS = np.array(
    sorted((n for n in product((0, 1, -1), repeat=3) if n > (0, 0, 0)), key=np.count_nonzero)
)


class NotPositiveDefinite(ArithmeticError):
    pass


@dataclass(frozen=True, eq=False)
class _Front:
    pivots: slice
    border: Ints
    """The later unknowns that the pivots are coupled to."""
    children: int


class Dissection:
    """An order of elimination, for all matrices within one pattern."""

    def __init__(self, pattern: Matrix, group: Ints, places: Floats) -> None:
        """Unknowns of one `group` stay together; `places` has a point for each group."""
        members = sparse.csr_matrix(
            (np.ones(len(group)), (group, np.arange(len(group)))), (len(places), len(group))
        )
        links = sparse.triu(members @ abs(sparse.csr_matrix(pattern)) @ members.T, 1).tocoo()
        sizes = np.bincount(group, minlength=len(places))
        # In units of the usual link, so that a diagonal cut follows the diagonals of a grid.
        steps = np.abs(places[links.row] - places[links.col]).T
        places = places / np.array([_usual(step) for step in steps], dtype=float)
        parts = list(_dissect(np.flatnonzero(sizes), links.row, links.col, places, sizes))
        rank = np.zeros(len(places), dtype=int)
        sequence = np.concatenate([own for own, _ in parts])
        rank[sequence] = np.arange(len(sequence))
        self.order = np.argsort(rank[group], kind="stable")
        first = np.append(0, np.cumsum(sizes[sequence]))
        earlier, later = np.sort([rank[links.row], rank[links.col]], axis=0)
        ahead = sparse.csr_matrix((links.data, (earlier, later)), (len(sequence),) * 2)

        self._fronts: list[_Front] = []
        borders: list[Ints] = []
        start = 0
        for own, children in parts:
            stop = start + len(own)
            reached = [ahead.indices[ahead.indptr[start] : ahead.indptr[stop]]]
            border = np.unique(np.concatenate(reached + [borders.pop() for _ in range(children)]))
            borders.append(border := border[border >= stop])
            owner, within = expand(sizes[sequence[border]])
            self._fronts.append(
                _Front(slice(first[start], first[stop]), first[border][owner] + within, children)
            )
            start = stop

    def cholesky(self, matrix: Matrix) -> "Cholesky":
        factors = []
        updates: list[tuple[Ints, Floats]] = []
        for front, pivot, side, corner in self._assembled(matrix, updates):
            if pivot.size:
                lower, side, corner = _eliminate(pivot, side, corner)
                factors.append((front.pivots, front.border, lower, side))
            updates.append((front.border, corner))
        return Cholesky(self.order, factors)

    def count_negative_eigenvalues(self, matrix: Matrix) -> int:
        """By Sylvester's law of inertia there are as many as there are negative pivots."""
        negative: Any = 0
        updates: list[tuple[Ints, Floats]] = []
        for front, pivot, side, corner in self._assembled(matrix, updates):
            try:
                corner = _eliminate(pivot, side, corner)[2] if pivot.size else corner
            except NotPositiveDefinite:
                right = side.T if side.size else np.zeros((len(pivot), 1))
                blocks, swaps, solved, _ = lapack.dsysv(pivot, right, 64 * len(pivot), lower=True)
                # Each 2 x 2 pivot has one eigenvalue of either sign.
                negative += (
                    np.count_nonzero(blocks.diagonal()[swaps > 0] < 0)
                    + np.count_nonzero(swaps < 0) // 2
                )
                if side.size:
                    corner -= side @ solved
            updates.append((front.border, corner))
        return int(negative)

    def _assembled(
        self, matrix: Matrix, updates: list[tuple[Ints, Floats]]
    ) -> Iterator[tuple[_Front, Floats, Floats, Floats]]:
        """The lower triangle of each front, in three blocks. The caller pushes what is left of
        it."""
        lower = sparse.tril(sparse.csr_matrix(matrix)[self.order][:, self.order]).tocsc()
        lower.eliminate_zeros()
        slot = np.empty(len(self.order), dtype=int)
        for front in self._fronts:
            checkpoint()
            start, stop = front.pivots.start, front.pivots.stop
            count, size = stop - start, stop - start + len(front.border)
            slot[front.pivots], slot[front.border] = np.arange(count), np.arange(count, size)
            # The first columns and the corner, which is all of the lower triangle.
            panel = np.zeros((size, count), order="F")
            corner = np.zeros((size - count,) * 2, order="F")
            entries = slice(lower.indptr[start], lower.indptr[stop])
            columns = np.repeat(np.arange(count), np.diff(lower.indptr[start : stop + 1]))
            panel[slot[lower.indices[entries]], columns] = lower.data[entries]
            for _ in range(front.children):
                border, update = updates.pop()
                slots = slot[border]
                split = np.searchsorted(slots, count)
                _add_lower(panel, slots, update[:, :split])
                _add_lower(corner, slots[split:] - count, update[split:, split:])
            yield front, np.asfortranarray(panel[:count]), np.asfortranarray(panel[count:]), corner


@dataclass(frozen=True, eq=False)
class Cholesky:
    """The matrix is L L^T, with its unknowns in another order in between."""

    order: Ints
    factors: list[tuple[slice, Ints, Floats, Floats]]

    def forward(self, vector: Floats) -> Floats:
        work = vector[self.order]
        for pivots, border, lower, side in self.factors:
            work[pivots] = blas.dtrsv(lower, work[pivots], lower=True)
            if len(border):
                work[border] = blas.dgemv(-1.0, side, work[pivots], 1.0, work[border])
        return work

    def backward(self, vector: Floats) -> Floats:
        work, solution = vector.copy(), np.empty_like(vector)
        for pivots, border, lower, side in self.factors[::-1]:
            work[pivots] = blas.dtrsv(
                lower, work[pivots] - work[border] @ side, lower=True, trans=1
            )
        solution[self.order] = work
        return solution

    def solve(self, load: Floats) -> Floats:
        return self.backward(self.forward(load))


def _eliminate(pivot: Floats, side: Floats, corner: Floats) -> tuple[Floats, Floats, Floats]:
    lower, failed = lapack.dpotrf(pivot, lower=True)
    if failed:
        raise NotPositiveDefinite
    if side.size:
        side = blas.dtrsm(1.0, lower, side, side=1, lower=True, trans_a=1, overwrite_b=True)
        corner = blas.dsyrk(-1.0, side, 1.0, corner, lower=True, overwrite_c=True)
    return lower, side, corner


def _dissect(
    groups: Ints, a: Ints, b: Ints, places: Floats, sizes: Ints
) -> Iterator[tuple[Ints, int]]:
    """The groups of each front and the number of its children, which come before it."""
    if sizes[groups].sum() <= LEAF_SIZE or len(groups) < 3:
        yield groups, 0
        return
    low, best = np.zeros(len(places), dtype=bool), None
    for along in _CUTS[: len(_CUTS) if len(groups) > 60 else 3] @ places[groups].T:
        low[groups] = along < np.median(along) - 1e-6
        if 0.2 < low[groups].mean() < 0.8:
            cut = low[a] != low[b]
            for high_side in (True, False):
                separator = np.unique(np.where(low[a[cut]] == high_side, b[cut], a[cut]))
                if best is None or sizes[separator].sum() < sizes[best[0]].sum():
                    best = separator, low[groups]
    if best is None:
        low[groups] = np.arange(len(groups)) < len(groups) // 2
        best = np.unique(a[low[a] != low[b]]), low[groups]
    side = np.zeros(len(places), dtype=np.int8)
    side[groups], side[best[0]] = 1 + best[1], 0
    children = 0
    for label in (1, 2):
        if len(part := groups[side[groups] == label]):
            inside = (side[a] == label) & (side[b] == label)
            yield from _dissect(part, a[inside], b[inside], places, sizes)
            children += 1
    yield best[0], children


def _add_lower(whole: Floats, slots: Ints, update: Floats) -> None:
    """By runs of consecutive slots, which is much faster than indexing."""
    breaks = [0, *(np.flatnonzero(np.diff(slots) != 1) + 1).tolist(), len(slots)]
    runs = [(a, b, int(slots[a])) for a, b in pairwise(breaks) if a < b]
    for number, (start, stop, to) in enumerate(runs):
        if start >= update.shape[1]:
            break
        source = update[:, start:stop]
        target = whole[:, to : to + source.shape[1]]
        if source.shape[1] * (len(slots) - start) < 600 * (len(runs) - number):
            target[slots[start:]] += source[start:]
            continue
        for a, b, row in runs[number:]:
            target[row : row + b - a] += source[a:b]


def _usual(steps: Floats) -> float:
    steps = steps[steps > 1e-3 * steps.max(initial=0)]
    return float(np.median(steps)) if len(steps) else 1.0
