"""The pairs of nodes that elements couple: one pattern for all the matrices of a mesh."""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix


class Pattern:
    def __init__(self, elements: Ints, count: int) -> None:
        """`elements` is [element, node], of `count` nodes in all."""
        self._count = count
        keys = (elements[:, :, None].astype(np.int64) * count + elements[:, None, :]).ravel()
        self._sorted = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[self._sorted], prepend=-1))
        self._keys, self._starts = keys[self._sorted[starts]], np.append(starts, len(keys))

    def __len__(self) -> int:
        return len(self._keys)

    def index(self, rows: Ints, columns: Ints) -> Ints:
        """Of pairs of nodes that share an element."""
        return np.searchsorted(self._keys, rows.astype(np.int64) * self._count + columns)

    def summed(self, blocks: Floats, kind: Ints | None = None) -> Floats:
        """[pair, ...] from [element, node, node, ...], or from such blocks for each `kind`."""
        size, source = blocks.shape[1] ** 2, self._sorted
        if kind is not None:
            source = (kind[:, None] * size + np.arange(size)).ravel()[source]
        shape = len(self), len(blocks) * size
        sums = sparse.csr_matrix((np.ones(len(source)), source, self._starts), shape)
        return (sums @ blocks.reshape(shape[1], -1)).reshape(len(self), *blocks.shape[3:])

    def transposed(self, blocks: Floats) -> Floats:
        """The blocks [pair, 3, 3] of the transposed matrix."""
        return blocks[np.argsort(self._keys % self._count, kind="stable")].swapaxes(1, 2)

    def matrix(self, blocks: Floats) -> Matrix:
        """From [pair, 6, 6]. Walls along the global axes leave most of a block zero."""
        rows, columns = np.divmod(self._keys, self._count)
        pointers = np.searchsorted(rows, np.arange(self._count + 1))
        matrix = sparse.bsr_matrix((blocks, columns, pointers), (6 * self._count,) * 2).tocsr()
        matrix.eliminate_zeros()
        return matrix
