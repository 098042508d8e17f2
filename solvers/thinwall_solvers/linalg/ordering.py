"""Nested dissection of a graph whose nodes have places in space (George, SIAM J. Numer. Anal. 10,
1973).

A plane cuts the nodes into two halves. The nodes on one side of the links that it cuts are a
separator: without them the halves are not coupled. So each half is eliminated first, by the same
rule, and the separator last, and no fill-in arises between the halves.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints, Matrix, totals

# A part with no more unknowns than this is cheaper as one dense block than cut further.
LEAF_SIZE = 150
# The least share of the nodes that a cut leaves on either side.
BALANCE = 0.2
# The normals of the planes to try: the three axes, then the diagonals, which in a grid cut fewer
# links for their area. The diagonals are worth trying only on parts of over so many nodes.
NORMALS = np.array(
    sorted((n for n in product((0, 1, -1), repeat=3) if n > (0, 0, 0)), key=np.count_nonzero)
)
DIAGONALS_ABOVE = 60


def merged_alike(linked: Matrix, places: Floats) -> tuple[Ints, Floats]:
    """A label for each node, and the places of the labels. Nodes share one if they are linked to
    each other and to the same others, as those inside an element of high order or along its edge.
    """
    marks = np.random.default_rng(0).integers(1, 2**40, len(places))
    ones = np.ones(linked.nnz, dtype=np.int64)
    sums = sparse.csr_matrix((ones, linked.indices, linked.indptr), linked.shape) @ marks
    _, labels, counts = np.unique(sums, return_inverse=True, return_counts=True)
    return labels, np.column_stack([totals(labels, own) / counts for own in places.T])


def nested_dissection(a: Ints, b: Ints, places: Floats, sizes: Ints) -> list[tuple[Ints, int]]:
    """The elimination tree, children first: the nodes of each part, and its number of children.

    Links join the nodes a[k] and b[k]. `places` is [node, 3], and `sizes` counts the unknowns of
    each node.
    """
    # In units of the usual link, so that a diagonal cut follows the diagonals of a grid.
    units = [_usual(steps) for steps in np.abs(places[a] - places[b]).T]
    return list(_dissect(np.flatnonzero(sizes), a, b, places / units, sizes))


def _dissect(
    nodes: Ints, a: Ints, b: Ints, places: Floats, sizes: Ints
) -> Iterator[tuple[Ints, int]]:
    if sizes[nodes].sum() <= LEAF_SIZE or len(nodes) < 3:
        yield nodes, 0
        return
    separator, is_low = _best_cut(nodes, a, b, places, sizes)
    half = np.zeros(len(places), dtype=np.int8)
    half[nodes], half[separator] = 1 + is_low, 0
    children = 0
    for label in (1, 2):
        if len(part := nodes[half[nodes] == label]):
            inside = (half[a] == label) & (half[b] == label)
            yield from _dissect(part, a[inside], b[inside], places, sizes)
            children += 1
    yield separator, children


def _best_cut(nodes: Ints, a: Ints, b: Ints, places: Floats, sizes: Ints) -> tuple[Ints, Flags]:
    """The separator with the fewest unknowns, and which of the nodes lie below its plane."""
    is_low, cuts = np.zeros(len(places), dtype=bool), []
    heights = NORMALS[: None if len(nodes) > DIAGONALS_ABOVE else 3] @ places[nodes].T
    below = heights < np.median(heights, axis=1, keepdims=True) - 1e-6
    for own in below[np.abs(below.mean(axis=1) - 0.5) < 0.5 - BALANCE]:
        is_low[nodes] = own
        cut = is_low[a] != is_low[b]
        first, second = a[cut], b[cut]
        for high_side in (True, False):
            cuts.append((np.unique(np.where(is_low[first] == high_side, second, first)), own))
    if not cuts:  # the nodes lie on top of each other, so they are halved by their numbers
        is_low[nodes] = np.arange(len(nodes)) < len(nodes) // 2
        return np.unique(a[is_low[a] != is_low[b]]), is_low[nodes]
    return min(cuts, key=lambda found: sizes[found[0]].sum())


def _usual(steps: Floats) -> float:
    steps = steps[steps > 1e-3 * steps.max(initial=0)]
    return float(np.median(steps)) if len(steps) else 1.0
