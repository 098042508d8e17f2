"""Linear forms as a sparse matrix, with what each row stands for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix, scatter
from .grips import ROUNDOFF, Forms


@dataclass(frozen=True, eq=False)
class Entry:
    """Forms as they are gathered."""

    forms: Forms
    owner: Any = None
    """The support, foundation, load or mass that they belong to."""
    sizes: Floats | float = 1.0
    freedoms: Ints | int = -1


@dataclass(frozen=True, eq=False)
class Rows:
    matrix: Matrix
    """[row, dof]"""
    sizes: Floats
    """A stiffness or a mass: the energy is size × (row · d)² / 2."""
    owners: dict[Any, Ints]
    """The rows of each."""
    freedoms: Ints
    """Which of its owner's seven a row is; else -1."""
    actions: Floats
    """As in `Forms`."""
    levers: Floats
    link: Ints
    """Of each row."""
    rotations: Matrix
    """[3 × link, dof]"""

    @classmethod
    def of(cls, entries: Sequence[Entry], count: int) -> "Rows":
        counts = [len(own.forms.rows) for own in entries]
        link, owners = np.repeat(np.arange(len(entries)), counts), dict[Any, list[int]]()
        for k, own in enumerate(entries):
            owners.setdefault(own.owner, []).append(k)

        def joined(parts: list[Any], *shape: int) -> Any:
            spread = [np.broadcast_to(a, (n, *shape)) for a, n in zip(parts, counts, strict=True)]
            return np.concatenate([np.zeros((0, *shape), dtype=int), *spread])

        forms = [own.forms for own in entries]
        turning = [own.rotation * own.levers.any() for own in forms]
        return cls(
            stacked([own.rows for own in forms], [own.dofs for own in forms], count),
            joined([own.sizes for own in entries]),
            {owner: np.flatnonzero(np.isin(link, own)) for owner, own in owners.items()},
            joined([own.freedoms for own in entries]),
            joined([own.actions for own in forms], 10),
            joined([own.levers for own in forms], 3, 3),
            link,
            stacked(turning, [own.dofs for own in forms], count),
        )

    def __len__(self) -> int:
        return len(self.sizes)

    def of_owner(self, owner: Any) -> Ints:
        return self.owners.get(owner, np.empty(0, dtype=int))

    @cached_property
    def quadratic(self) -> Matrix:
        """[dof, dof]: their stiffness, or their mass."""
        return self.matrix.T @ sparse.diags(1.0 * self.sizes) @ self.matrix

    def turning(self, forces: Floats) -> Floats:
        """[link, 3, 3]: the geometric stiffness of each, with these forces along the rows."""
        sums = np.zeros((self.rotations.shape[0] // 3, 3, 3))
        np.add.at(sums, self.link, forces[:, None, None] * self.levers)
        blocks = (sums + sums.swapaxes(1, 2)) / 2
        return blocks - np.trace(sums, axis1=1, axis2=2)[:, None, None] * np.eye(3)

    def geometric(self, forces: Floats) -> Matrix:
        """[dof, dof]: that of all links."""
        count = len(blocks := self.turning(forces))
        slots = np.arange(3 * count).reshape(-1, 3)
        return self.rotations.T @ scatter(blocks, slots, slots, (3 * count,) * 2) @ self.rotations


def stacked(blocks: Sequence[Floats], dofs: Sequence[Ints], count: int) -> Matrix:
    """The rows of all blocks, each on its own dofs, without their round-off."""
    values, columns, lengths = [np.empty(0)], [np.empty(0, dtype=int)], [np.zeros(1, dtype=int)]
    for block, own in zip(blocks, dofs, strict=True):
        sizes = np.abs(block)
        kept = sizes > ROUNDOFF * sizes.max(axis=1, keepdims=True)
        values.append(block[kept])
        columns.append(own[np.nonzero(kept)[1]])
        lengths.append(kept.sum(axis=1))
    starts = np.cumsum(np.concatenate(lengths))
    entries = np.concatenate(values), np.concatenate(columns), starts
    return sparse.csr_matrix(entries, (len(starts) - 1, count))
