"""Casings and corner boards: bars that are laid on walls, apart from any frame."""

from collections.abc import Sequence

import numpy as np

from thinwall_solvers.arrays import Floats, group_labels, totals

from .axes import Line
from .contact import Bodies
from .mesh import Mesh

# In mm: trim may stand off its wall by the thickness of a membrane.
GAP = 2.0
# Bars that hang together are laid on walls if they touch them along this share of their length.
LAID = 0.6
# A frame has at least so many members.
FRAME = 3


def find_trim(
    bars: Sequence[tuple[Line, Mesh]], walls: Sequence[Mesh], with_walls: Sequence[bool]
) -> list[int]:
    """Which of the bars it is. Studs are in their wall, and the longest frame is never trim.

    Bars that the user has grouped `with_walls` are no part of a frame in another group.
    """
    count, bodies = len(bars), Bodies([*(mesh for _, mesh in bars), *walls])
    first, second, _ = bodies.near(np.full(len(bodies.skins), GAP))
    pairs, along = [], [np.zeros((0, 2)) for _ in bars]
    for i, j in zip(first.tolist(), second.tolist(), strict=True):
        if i >= count or not len(segments := bodies.contact(i, j, GAP)):
            continue
        line = bars[i][0]
        if j < count:
            pairs += [(i, j)] * (with_walls[i] == with_walls[j])
        elif not walls[j - count].encloses(np.array(tuple(line.at(line.length / 2).Base))):
            x = line.coordinates(segments.reshape(-1, 3))[0]
            along[i] = np.vstack([along[i], np.sort(x.reshape(-1, 2))])
    lengths = np.array([line.length for line, _ in bars])
    laid = np.array(list(map(_covered, along)))
    group = group_labels(count, *np.array(pairs, dtype=int).reshape(-1, 2).T)
    is_trim = totals(group, laid) > LAID * totals(group, lengths)
    main = totals(group, lengths).argmax()
    # Beams that only rest on walls, each for itself, are the structure.
    is_trim &= np.count_nonzero(group == main) >= FRAME
    is_trim[main] = False
    return np.flatnonzero(is_trim[group]).tolist()


def _covered(spans: Floats) -> float:
    """The length of their union."""
    start, end = spans[np.argsort(spans[:, 0])].T
    reached = np.maximum.accumulate(np.append(-np.inf, end))[:-1]
    return float((end - np.maximum(start, reached)).clip(0).sum())
