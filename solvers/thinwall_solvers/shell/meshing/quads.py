"""Blocks divided into elements, so that every side is divided alike from both of its faces.

The sides that lie opposite each other in a row of quadrilaterals form a chord of the mesh, and all
of them get one number of parts. That carries a division round corners and into stiffeners.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Flags, Floats, Ints, Points, expand, group_labels
from .blocks import Blocks, bilinear

CORNERS = np.array([0, 1, 1 + 1j, 1j])
MIDDLES = (CORNERS + np.roll(CORNERS, -1)) / 2
# The element at a singular point takes this share of the sides that meet there.
CORNER_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Quads:
    blocks: Blocks
    keys_of: Callable[[Ints, Points], Floats]
    """[quad, point, 3] for points of these blocks: alike where the shell is one, within 1."""
    block: Ints
    local: Points
    """[quad, 4]: its corners in the unit square of its block."""

    def __len__(self) -> int:
        return len(self.block)

    def __getitem__(self, index: Any) -> "Quads":
        return replace(self, block=self.block[index], local=self.local[index])

    def at(self, local: Points) -> Points:
        """[quad, point] in the planes of their blocks."""
        return self.blocks[self.block].at(bilinear(self.local, local))

    def keys(self, local: Points) -> Floats:
        return self.keys_of(self.block, self.at(local))

    def chords(self, marks: Floats | None = None) -> tuple[Ints, Ints]:
        """[quad, 2]: the chords of its sides along u and along v. And those at some keys."""
        keys = self.keys(MIDDLES).reshape(-1, 3)
        labels = weld(keys if marks is None else np.concatenate([keys, marks]))
        sides = labels[: len(keys)].reshape(-1, 4)
        chord = group_labels(labels.max() + 1, sides[:, :2].ravel(), sides[:, 2:].ravel())
        return chord[sides[:, :2]], chord[labels[len(keys) :]]

    def halved(self, middles: Floats) -> "Quads":
        """Along the chords that pass through these keys."""
        if not len(middles):
            return self
        chords, marked = self.chords(middles)
        return self.divided(1 + np.isin(chords, marked))

    def counts(self, wanted: Floats) -> Ints:
        """[quad, 2]: the most parts that are wanted for any side [quad, 4] of the same chord."""
        chords = self.chords()[0]
        most = np.ones(chords.max() + 1)
        np.maximum.at(most, np.tile(chords, 2), np.ceil(wanted - 1e-3))
        return most.astype(int)[chords]

    def divided(self, counts: Ints) -> "Quads":
        quad, rank = expand(counts.prod(axis=1))
        along, across = counts[quad].T[..., None]
        i, j = np.divmod(rank[:, None], across)
        local = (i + CORNERS.real) / along + 1j * (j + CORNERS.imag) / across
        return replace(self, block=self.block[quad], local=bilinear(self.local[quad], local))

    def graded(self, points: Floats) -> "Quads":
        """Each element at one of these keys becomes a small one there, and two around that. Only
        the sides that end at the point are parted, so nothing else has to follow."""
        quads, r = self, CORNER_SHARE
        parts = np.array(
            [r * CORNERS, [r, 1, 1 + 1j, r + r * 1j], [r * 1j, r + r * 1j, 1 + 1j, 1j]]
        )
        while len(points):
            distance, nearest = cKDTree(points).query(quads.keys(CORNERS), distance_upper_bound=1)
            # Of the points of one element, the first is served now and the others after it.
            waiting = nearest[np.isfinite(distance) & (nearest > nearest.min(axis=1)[:, None])]
            quad, corner = np.nonzero(np.isfinite(distance) & ~np.isin(nearest, waiting))
            turned = quads.local[quad[:, None], (corner[:, None] + np.arange(4)) % 4]
            local = bilinear(turned, parts.ravel()).reshape(-1, 4)
            quads = replace(
                quads,
                block=np.append(np.delete(quads.block, quad), np.repeat(quads.block[quad], 3)),
                local=np.concatenate([np.delete(quads.local, quad, axis=0), local]),
            )
            points = points[np.unique(waiting)]
        return quads

    def parts(self) -> Ints:
        """A label for each, shared by all that hang together by their sides."""
        sides = weld(self.keys(MIDDLES).reshape(-1, 3)).reshape(-1, 4)
        return group_labels(sides.max() + 1, sides[:, :3].ravel(), sides[:, 1:].ravel())[
            sides[:, 0]
        ]


def weld(keys: Floats, where: Flags | None = None) -> Ints:
    """A label for each key, shared by those within 1 of each other. Only some need be compared."""
    own = np.arange(len(keys)) if where is None else np.flatnonzero(where)
    tree = cKDTree(keys[own], balanced_tree=False, compact_nodes=False)
    return group_labels(len(keys), *own[tree.query_pairs(1.0, output_type="ndarray").T])


def groups(labels: Ints) -> Iterator[tuple[int, Ints]]:
    """Each label, with the indices that have it."""
    order = np.argsort(labels, kind="stable")
    values, starts = np.unique(labels[order], return_index=True)
    return zip(values.tolist(), np.split(order, starts[1:]), strict=False)
