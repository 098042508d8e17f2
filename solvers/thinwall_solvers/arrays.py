"""Array types and the array helpers that the solvers share."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Points: TypeAlias = NDArray[np.complexfloating[Any, Any]]
"""Points of the section plane, as y + iz."""
Matrix: TypeAlias = Any
"""Sparse, or dense for a model so small that sparse bookkeeping would be most of the work."""


def as_columns(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def cross(a: Points | complex, b: Points) -> Floats:
    return (a.conjugate() * b).imag


def dot(a: Points | complex, b: Points) -> Floats:
    return (a.conjugate() * b).real


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Gauss points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def group_labels(count: int, first: Ints, second: Ints) -> Ints:
    """Label `count` items 0, 1, ... so that first[k] and second[k] share a label."""
    if len(first) == 0:
        return np.arange(count)
    links = sparse.csr_matrix((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def totals(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of the values that have each label."""
    return np.bincount(labels.ravel(), values.ravel(), count).astype(float, copy=False)


def first_of_each(labels: Ints) -> Ints:
    """The index at which each label first occurs, in the order of the labels."""
    return np.unique(labels, return_index=True)[1]


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For items that own counts[i] parts each: the owner of every part, and its rank there."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def pairs_within(centers: Floats, radii: Floats, points: Floats) -> tuple[Ints, Ints]:
    """Index pairs (center, point) for every point within the radius of a center."""
    tree = cKDTree(points, balanced_tree=False)
    classes = np.ceil(np.log2(radii / radii.max()) * (2 if len(radii) > 100 else 0))
    found = []
    for size in np.unique(classes):
        own = np.flatnonzero(classes == size)
        near = cKDTree(centers[own], balanced_tree=False).sparse_distance_matrix(
            tree, radii[own].max(), output_type="ndarray"
        )
        inside = near["v"] <= radii[own[near["i"]]]
        found.append([own[near["i"][inside]], near["j"][inside]])
    center, point = np.concatenate(found, axis=1)
    return center, point


def scatter(
    blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int], dense: bool = False
) -> Matrix:
    """Sum blocks[k] into the rows rows[k] and the columns columns[k] of a matrix."""
    if dense:
        cells = rows[:, :, None] * shape[1] + columns[:, None, :]
        return np.bincount(cells.ravel(), blocks.ravel(), shape[0] * shape[1]).reshape(shape)
    used = np.flatnonzero(blocks != 0)
    height, width = blocks.shape[1:]
    row = used // width
    i, j = rows.ravel()[row], columns.ravel()[used - (row - row // height) * width]
    return sparse.csr_matrix((blocks.ravel()[used], (i, j)), shape=shape)


def to_dense(matrix: Matrix) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
