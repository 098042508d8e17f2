"""Blocks: quadrilaterals with straight or circular sides, in the plane of a wall or stiffener."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, Points
from ...section.curves import Curves


@dataclass(frozen=True, eq=False)
class Blocks:
    corners: Points
    """[block, 4], counter-clockwise."""
    sweeps: Floats
    """[block, 4]: of the side from each corner to the next."""

    @classmethod
    def joined(cls, parts: "list[Blocks]") -> "Blocks":
        corners = np.concatenate([np.zeros((0, 4), complex), *(own.corners for own in parts)])
        return cls(corners, np.concatenate([np.zeros((0, 4)), *(own.sweeps for own in parts)]))

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, index: Any) -> "Blocks":
        return Blocks(self.corners[index], self.sweeps[index])

    def moved(self, offset: complex) -> "Blocks":
        return Blocks(self.corners + offset, self.sweeps)

    def at(self, local: Points) -> Points:
        """The transfinite map of Gordon and Hall, of points u + iv [block, point] of the unit
        square. It is exact on the sides, and even along them."""
        points = bilinear(self.corners, local)
        u, v = (np.broadcast_to(own, points.shape) for own in (local.real, local.imag))
        for k, (along, weight) in enumerate([(u, 1 - v), (v, u), (1 - u, v), (1 - v, 1 - u)]):
            if len(own := np.flatnonzero(self.sweeps[:, k])):
                start, end = self.corners[own, k, None], self.corners[own, (k + 1) % 4, None]
                side = Curves(start, end, self.sweeps[own, k, None], own)
                points[own] += weight[own] * (side.at(along[own]) - start - side.chord * along[own])
        return points


@dataclass(frozen=True, eq=False)
class Patch:
    """The blocks of a part of one wall or stiffener."""

    blocks: Blocks
    halved: Points
    """The middles of the sides that are two sides here, and still one in the block beyond."""

    @classmethod
    def joined(cls, parts: "list[Patch]") -> "Patch":
        halved = np.concatenate([np.zeros(0, complex), *(own.halved for own in parts)])
        return cls(Blocks.joined([own.blocks for own in parts]), halved)

    def moved(self, offset: complex) -> "Patch":
        return Patch(self.blocks.moved(offset), self.halved + offset)


def bilinear(corners: Points, local: Points) -> Points:
    a, b, c, d = corners.T[..., None]
    u, v = local.real, local.imag
    return (a + (b - a) * u) * (1 - v) + (d + (c - d) * u) * v


def square_points(along: Floats) -> Points:
    """Of a grid in the unit square, with v running fastest."""
    return (along[:, None] + 1j * along).ravel()
