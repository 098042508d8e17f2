"""Boxes that are turned to fit their bodies, so that an oblique frame costs no more."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Floats, Ints, expand, pairs_within

# A box is cut into no more cells than this along one side.
MOST_CELLS = 64
# Below this sine two edges are parallel, and no plane along both can part their boxes.
PARALLEL = 1e-6


@dataclass(frozen=True, eq=False)
class Boxes:
    """One, or several along a first index."""

    center: Floats
    axes: Floats
    """As rows, the longest first."""
    half: Floats

    @classmethod
    def around(cls, points: Floats, triangle: Floats) -> "Boxes":
        """The least of those along the principal axes and along the sides of a large triangle."""
        sides = triangle - np.roll(triangle, 1, axis=0)
        sides /= np.linalg.norm(sides, axis=1, keepdims=True)
        normal = np.cross(sides[0], sides[1])
        normal /= np.linalg.norm(normal)
        frames = np.stack([sides, np.cross(normal, sides), np.tile(normal, (3, 1))], axis=1)
        frames = np.vstack([frames, np.linalg.eigh(np.cov(points.T))[1].T[None]])
        along = frames @ points.T
        low, high = along.min(axis=2), along.max(axis=2)
        half = (high - low) / 2
        best = np.argmin((half * np.roll(half, 1, axis=1)).sum(axis=1))
        order = np.argsort(-half[best])
        return cls((low + half)[best] @ frames[best], frames[best, order], half[best, order])

    @classmethod
    def joined(cls, boxes: Sequence["Boxes"]) -> "Boxes":
        return cls(*(np.array([vars(box)[name] for box in boxes]) for name in vars(boxes[0])))

    def local(self, points: Floats) -> Floats:
        """In the axes of a single box."""
        return (points - self.center) @ self.axes.T

    def distance(self, k: Ints, points: Floats) -> Floats:
        local = np.einsum("kij,kj->ki", self.axes[k], points - self.center[k])
        return np.linalg.norm((np.abs(local) - self.half[k]).clip(0), axis=1)

    def near(self, margins: Floats) -> tuple[Ints, Ints, Floats]:
        """The pairs i < j within the larger of their margins, and how far apart they are."""
        owner, centers, radii = self._cells()
        radii += margins[owner]
        # A ball that is reached by a larger one is found from that one.
        a, b = pairs_within(centers, 2 * radii, centers)
        is_near = np.linalg.norm(centers[a] - centers[b], axis=1) <= radii[a] + radii[b]
        a, b = np.sort(owner[np.array([a, b])[:, is_near]], axis=0)
        i, j = np.divmod(np.unique((a * len(margins) + b)[a != b]), len(margins))
        apart = self._separation(i, j)
        is_near = apart <= np.maximum(margins[i], margins[j])
        return i[is_near], j[is_near], apart[is_near]

    def _cells(self) -> tuple[Ints, Floats, Floats]:
        """Long boxes cut into balls, lest they meet everything."""
        step = np.maximum(np.median(self.half[:, 0]) / 2, self.half[:, 1])
        counts = np.ceil(self.half[:, 0] / step).clip(1, MOST_CELLS).astype(int)
        owner, rank = expand(counts)
        half = self.half[owner] / np.column_stack([counts, np.ones((len(counts), 2))])[owner]
        shift = (2 * rank + 1 - counts[owner]) * half[:, 0]
        centers = self.center[owner] + shift[:, None] * self.axes[owner, 0]
        return owner, centers, np.linalg.norm(half, axis=1)

    def _separation(self, i: Ints, j: Ints) -> Floats:
        """The widest gap along the 15 directions that can part two boxes."""
        a, b = self.axes[i], self.axes[j]
        normals = np.hstack([a, b, np.cross(a[:, :, None], b[:, None]).reshape(-1, 9, 3)])
        size = np.linalg.norm(normals, axis=2)
        gap = np.abs(normals @ (self.center[j] - self.center[i])[..., None])
        for axes, half in ((a, self.half[i]), (b, self.half[j])):
            gap -= np.abs(normals @ axes.transpose(0, 2, 1)) @ half[..., None]
        return np.where(size > PARALLEL, gap[..., 0] / size.clip(PARALLEL), -np.inf).max(axis=1)
