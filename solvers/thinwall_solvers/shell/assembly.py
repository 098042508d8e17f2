"""The pairs of nodes that elements couple: one pattern for all the matrices of a mesh."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix
from ..progress import checkpoint

# Blocks are mostly zeros, so only about so many of them are whole at any time.
PAIRS_AT_ONCE = 8000


@dataclass(frozen=True, eq=False)
class Term:
    """A part of a matrix, whose blocks are (sums @ values) @ basis."""

    sums: Matrix
    """[pair, source]"""
    values: Floats
    """[source, k]"""
    basis: Floats | None
    """[k, 6, 6], or None for whole blocks."""

    def blocks(self, pairs: slice) -> Floats:
        sums = self.sums[pairs] @ self.values
        return sums if self.basis is None else sums @ self.basis.reshape(-1, 36)


class Pattern:
    def __init__(self, elements: Ints, count: int) -> None:
        """`elements` is [element, node], of `count` nodes in all."""
        self._count, self._size = count, elements.shape[1]
        keys = (elements[:, :, None].astype(np.int64) * count + elements[:, None, :]).ravel()
        self._sorted = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[self._sorted], prepend=-1))
        self._keys, self._starts = keys[self._sorted[starts]], np.append(starts, len(keys))

    def of_elements(
        self, blocks: Floats, basis: Floats | None, kind: Ints | None = None, swapped: bool = False
    ) -> Term:
        """From [element, node, node, k], or from such blocks for each `kind`. If `swapped`, the
        block of the nodes (i, j) is that given for (j, i)."""
        within = np.arange(self._size**2).reshape(self._size, -1)
        first = self._size**2 * (np.arange(len(blocks)) if kind is None else kind)
        source = (first[:, None] + (within.T if swapped else within).ravel()).ravel()[self._sorted]
        shape = len(self._keys), len(blocks) * self._size**2
        sums = sparse.csr_matrix((np.ones(len(source)), source, self._starts), shape)
        return Term(sums, blocks.reshape(shape[1], -1), basis)

    def of_nodes(self, nodes: Ints, blocks: Floats, basis: Floats) -> Term:
        """From [part, node, node, k], for parts of elements with the `nodes` [part, node]."""
        keys = nodes[:, :, None].astype(np.int64) * self._count + nodes[:, None, :]
        pairs, count = np.searchsorted(self._keys, keys.ravel()), keys.size
        sums = sparse.csr_matrix(
            (np.ones(count), (pairs, np.arange(count))), (len(self._keys), count)
        )
        return Term(sums, blocks.reshape(count, len(basis)), basis)

    def matrix(self, *terms: Term) -> Matrix:
        rows, columns = np.divmod(self._keys, self._count)
        pointers = np.searchsorted(rows, np.arange(self._count + 1))
        bounds = np.unique([0, *rows[::PAIRS_AT_ONCE], self._count]).tolist()
        bands = []
        for first, last in pairwise(bounds):
            checkpoint()
            pairs = slice(pointers[first], pointers[last])
            blocks = terms[0].blocks(pairs)
            for term in terms[1:]:
                if term.sums.indptr[pairs.start] < term.sums.indptr[pairs.stop]:
                    blocks += term.blocks(pairs)
            own = blocks.reshape(-1, 6, 6), columns[pairs], pointers[first : last + 1] - pairs.start
            band = sparse.bsr_matrix(own, (6 * (last - first), 6 * self._count)).tocsr()
            band.eliminate_zeros()
            bands.append(band)
        return sparse.vstack(bands, format="csr")
