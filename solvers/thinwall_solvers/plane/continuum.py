"""A plane or axisymmetric model, and its out-of-balance forces."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix, Points, dot, totals
from ..materials import KelvinChain
from .elements import Block
from .layout import History


@dataclass(frozen=True, eq=False)
class NodalLoad:
    forces: Floats
    """On the coordinates: two for each node, then the extra ones. Forces keep their direction."""
    free_strains: tuple[Floats, ...] = ()
    """By block, if there are any: the thermal strain at each [element, point]."""
    history: History = field(default_factory=History)
    constant: bool = False


@dataclass(frozen=True, eq=False)
class RigidLinks:
    """Nodes that ride on a hub node: at arm + stretch × direction from it, turned by an angle.

    `angle` and `stretch` are indices of coordinates, and points of the plane are x + iy.
    """

    node: Ints
    hub: Ints
    angle: Ints
    stretch: Ints
    arm: Points
    direction: Points


@dataclass(frozen=True, eq=False)
class Linearization:
    residual: Floats
    tangent: Matrix
    stresses: list[Floats]
    """By block, divided through by its law: E times the elastic strain."""
    gradients: list[Floats]
    forces: Floats
    """On the coordinates, without the loads."""


@dataclass(frozen=True, eq=False)
class Continuum:
    points: Floats
    blocks: tuple[Block, ...]
    free: Matrix
    """The coordinates in terms of the unknowns. Those of riders are left at zero."""
    loads: tuple[NodalLoad, ...]
    riders: RigidLinks | None = None
    springs: Matrix | None = None
    """On the coordinates."""

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    def long_term(self) -> "Continuum":
        return replace(
            self,
            blocks=tuple(
                replace(b, material=KelvinChain(b.material.long_term)) for b in self.blocks
            ),
        )

    def coordinates(self, unknowns: Floats) -> Floats:
        values = self.free @ unknowns
        if riders := self.riders:
            moved = (riders.arm + values[riders.stretch] * riders.direction) * np.exp(
                1j * values[riders.angle]
            ) - riders.arm
            values[2 * riders.node] = values[2 * riders.hub] + moved.real
            values[2 * riders.node + 1] = values[2 * riders.hub + 1] + moved.imag
        return values

    def displacements(self, unknowns: Floats) -> Floats:
        return self.coordinates(unknowns)[: self.points.size].reshape(-1, 2)

    def jacobian(self, values: Floats) -> Matrix:
        """Of the coordinates, by the unknowns."""
        if not (riders := self.riders):
            return self.free
        turn = np.exp(1j * values[riders.angle])
        swing = 1j * turn * (riders.arm + values[riders.stretch] * riders.direction)
        along = turn * riders.direction
        x = 2 * riders.node
        ones = np.ones(len(turn))
        everything = np.arange(len(values))
        rows = np.concatenate([everything, x, x + 1, x, x + 1, x, x + 1])
        columns = np.concatenate(
            [
                everything,
                2 * riders.hub,
                2 * riders.hub + 1,
                *[riders.angle] * 2,
                *[riders.stretch] * 2,
            ]
        )
        entries = np.concatenate(
            [np.ones(len(values)), ones, ones, swing.real, swing.imag, along.real, along.imag]
        )
        return sparse.csr_matrix((entries, (rows, columns))) @ self.free

    def applied(self, factors: Floats) -> Floats:
        return sum(
            (f * load.forces for f, load in zip(factors, self.loads, strict=True)),
            np.zeros(self.free.shape[0]),
        )

    def free_strains(self, factors: Floats) -> list[Floats]:
        heated = [
            (f, load) for f, load in zip(factors, self.loads, strict=True) if load.free_strains
        ]
        return [
            np.multiply.outer(sum(f * load.free_strains[k] for f, load in heated), block.dilation)
            for k, block in enumerate(self.blocks)
        ]

    def respond(
        self,
        unknowns: Floats,
        factors: Floats,
        crept: list[Floats] | None = None,
        moduli: list[float] | None = None,
        last: Linearization | None = None,
    ) -> Linearization:
        """Each block's stress is its modulus times its strain, less the thermal and `crept`
        strains.

        A linear correction turns a slender part by stretching it, and that false stress would ruin
        the next tangent. Given the `last` iterate, the tangent leaves it out (Magisano, Leonetti
        and Garcea's mixed integration point Newton method). It vanishes as the iterates converge.
        """
        values = self.coordinates(unknowns)
        free = self.free_strains(factors)
        moduli = moduli or [block.material.E for block in self.blocks]
        gradients = [block.gradients(values) for block in self.blocks]
        stresses: list[Floats] = [
            modulus * (block.strain(g) - free[k] - (crept[k] if crept else 0))
            for k, (block, g, modulus) in enumerate(
                zip(self.blocks, gradients, moduli, strict=True)
            )
        ]
        false = [
            modulus * block.quadratic_strain(g - before)
            for block, modulus, g, before in zip(
                self.blocks, moduli, gradients, last.gradients if last else (), strict=False
            )
        ]
        return self.assemble(values, gradients, stresses, moduli, self.applied(factors), false)

    def assemble(
        self,
        values: Floats,
        gradients: list[Floats],
        stresses: list[Floats],
        moduli: list[float],
        applied: Floats,
        false_stresses: Sequence[Floats] = (),
    ) -> Linearization:
        forces, blocks = np.zeros(len(values)), []
        for k, (block, g, stress, modulus) in enumerate(
            zip(self.blocks, gradients, stresses, moduli, strict=True)
        ):
            true_stress = stress @ block.law
            forces += totals(block.unknowns, block.forces(g, true_stress), len(values))
            steadied = (
                true_stress - false_stresses[k] @ block.law if false_stresses else true_stress
            )
            blocks.append(block.tangent(g, steadied, modulus).ravel())
        slots, indices, pointers = self._pattern
        tangent = sparse.csr_matrix(
            (totals(slots, np.concatenate(blocks))[: len(indices)], indices, pointers),
            (len(pointers) - 1,) * 2,
        )
        unbalanced = forces - applied
        if self._direct:
            return Linearization(self.free.T @ unbalanced, tangent, stresses, gradients, forces)
        if self.springs is not None:
            tangent, unbalanced = tangent + self.springs, unbalanced + self.springs @ values
        jacobian = self.jacobian(values)
        tangent = jacobian.T @ tangent @ jacobian
        if riders := self.riders:
            pull = unbalanced[2 * riders.node] + 1j * unbalanced[2 * riders.node + 1]
            turn = np.exp(1j * values[riders.angle])
            turning = -dot(pull, turn * (riders.arm + values[riders.stretch] * riders.direction))
            mixed = dot(pull, 1j * turn * riders.direction)
            rows = np.concatenate([riders.angle, riders.angle, riders.stretch])
            columns = np.concatenate([riders.angle, riders.stretch, riders.angle])
            curvature = sparse.csr_matrix(
                (np.concatenate([turning, mixed, mixed]), (rows, columns)), (len(values),) * 2
            )
            tangent = tangent + self.free.T @ curvature @ self.free
        return Linearization(jacobian.T @ unbalanced, tangent, stresses, gradients, forces)

    @cached_property
    def _direct(self) -> bool:
        """Whether each unknown is simply one coordinate, so that the tangent assembles in place."""
        return (
            not self.riders
            and self.springs is None
            and self.free.nnz == self.free.shape[1]
            and bool((self.free.data == 1).all())
        )

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints, Ints]:
        """Where each entry of the elements' tangents goes, in a compressed matrix."""
        count = self.free.shape[1 if self._direct else 0]
        index = (
            (self.free @ np.arange(1, count + 1) - 1).astype(int)
            if self._direct
            else np.arange(count)
        )
        cells = []
        for block in self.blocks:
            row, column = index[block.unknowns][:, :, None], index[block.unknowns][:, None]
            cells.append(np.where((row < 0) | (column < 0), count**2, row * count + column).ravel())
        used, slots = np.unique(np.concatenate(cells), return_inverse=True)
        rows, columns = np.divmod(used[used < count**2], count)
        return (
            slots,
            columns.astype(np.int32),
            np.searchsorted(rows, np.arange(count + 1)).astype(np.int32),
        )
