"""A plane or axisymmetric body of finite elements, as a problem for `nonlinear`.

Its coordinates c are two translations for each node, and then rotations and stretches. They follow
from the unknowns q as c = F q + the motions of the rigid arms, with the Jacobian J = ∂c/∂q. With
the out-of-balance forces g on the coordinates, the residual and the tangent are

    r = Jᵀ g,    K = Jᵀ (∂g/∂c) J + g · ∂²c/∂q²
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints, Matrix, Points, as_columns, dot, scatter, totals
from ..materials import KelvinChain
from ..model.loads import History
from ..nonlinear.problem import ELASTIC, Linearization, MaterialState
from .elements import Block


@dataclass(frozen=True, eq=False)
class Couples:
    """Moments on sections, which work on the angle θ = Im log a of a = left - right."""

    right: Ints
    left: Ints
    moment: Floats

    @property
    def coordinates(self) -> Ints:
        right, left = 2 * self.right, 2 * self.left
        return np.column_stack([right, right + 1, left, left + 1])

    def forces(self, places: Points) -> Floats:
        """[section, 4]: M ∂θ/∂c"""
        on_left = as_columns(self.moment * 1j / (places[self.left] - places[self.right]).conj())
        return np.hstack([-on_left, on_left])

    def stiffness(self, places: Points) -> Floats:
        """[section, 4, 4]: -M ∂²θ/∂c²"""
        h = self.moment / (places[self.left] - places[self.right]) ** 2
        block = np.moveaxis(np.array([[h.imag, h.real], [h.real, -h.imag]]), 2, 0)
        return np.block([[block, -block], [-block, block]])


@dataclass(frozen=True, eq=False)
class NodalLoad:
    forces: Floats
    """On the coordinates. They keep their direction."""
    free_strains: tuple[Floats, ...] = ()
    """By block, if there are any: the thermal strain at each [element, point]."""
    history: History = field(default_factory=History)
    constant: bool = False
    couples: tuple[Couples, ...] = ()


@dataclass(frozen=True, eq=False)
class RigidArms:
    """Each moves its slave node by R(θ) (arm + stretch × direction) - arm, beyond the translation
    of its master. Beyond a hinge a node has two: to the pivot, and from there.

    `rotation` and `stretch` are numbers of coordinates. Points are x + iy, so R(θ) is exp(iθ).
    """

    slave: Ints
    rotation: Ints
    stretch: Ints
    arm: Points
    direction: Points

    def _turned(self, c: Floats) -> tuple[Points, Points]:
        """The arms as they are now, and their directions of stretch."""
        R = np.exp(1j * c[self.rotation])
        return R * (self.arm + c[self.stretch] * self.direction), R * self.direction

    def motions(self, c: Floats) -> Floats:
        # R - 1 is written so that a tiny rotation keeps its digits.
        change = 2j * np.sin(c[self.rotation] / 2) * np.exp(0.5j * c[self.rotation])
        moved = change * self.arm + (1 + change) * c[self.stretch] * self.direction
        return totals(2 * self.slave[:, None] + (0, 1), as_columns(moved), len(c))

    def jacobian(self, c: Floats) -> Matrix:
        """Of c + motions(c)."""
        arm, direction = self._turned(c)
        x, every = 2 * self.slave, np.arange(len(c))
        rows = np.concatenate([every, x, x + 1, x, x + 1])
        columns = np.concatenate([every, self.rotation, self.rotation, self.stretch, self.stretch])
        entries = [np.ones(len(c)), -arm.imag, arm.real, direction.real, direction.imag]
        return sparse.csr_matrix((np.concatenate(entries), (rows, columns)))

    def curvature(self, c: Floats, forces: Floats) -> Matrix:
        """forces · ∂² motions / ∂c²"""
        arm, direction = self._turned(c)
        force = forces[2 * self.slave] + 1j * forces[2 * self.slave + 1]
        mixed = dot(force, 1j * direction)
        rows = np.concatenate([self.rotation, self.rotation, self.stretch])
        columns = np.concatenate([self.rotation, self.stretch, self.rotation])
        entries = np.concatenate([-dot(force, arm), mixed, mixed])
        return sparse.csr_matrix((entries, (rows, columns)), (len(c),) * 2)


@dataclass(frozen=True, eq=False)
class Continuum:
    """A block's stresses are kept as E times the elastic strain; its law makes them true ones."""

    points: Floats
    blocks: tuple[Block, ...]
    free: Matrix
    """F, which gives a slave node the translation of its master."""
    loads: tuple[NodalLoad, ...]
    arms: RigidArms | None = None
    springs: Matrix | None = None
    """On the coordinates."""

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    @cached_property
    def weights(self) -> Floats:
        is_translation = np.arange(self.free.shape[0]) < self.points.size
        return (abs(self.free).T @ is_translation > 0) / len(self.points)

    @property
    def materials(self) -> list[KelvinChain]:
        return [block.material for block in self.blocks]

    @property
    def is_constant(self) -> Flags:
        return np.array([load.constant for load in self.loads], dtype=bool)

    @property
    def load_times(self) -> list[float]:
        return sorted({0.0, *(time for load in self.loads for time, _ in load.history.points)})

    def load_factors_at(self, time: float, after_jump: bool) -> Floats:
        return np.array([load.history.at(time, after_jump) for load in self.loads])

    def long_term(self) -> "Continuum":
        blocks = (replace(b, material=KelvinChain(b.material.long_term)) for b in self.blocks)
        return replace(self, blocks=tuple(blocks))

    def coordinates(self, unknowns: Floats) -> Floats:
        c = self.free @ unknowns
        return c + self.arms.motions(c) if self.arms else c

    def displacements(self, unknowns: Floats) -> Floats:
        return self.coordinates(unknowns)[: self.points.size].reshape(-1, 2)

    def linear_coordinates(self, unknowns: Floats) -> Floats:
        return self._jacobian(np.zeros(self.free.shape[0])) @ unknowns

    def stresses(
        self, unknowns: Floats, load_factors: Floats, material: MaterialState = ELASTIC
    ) -> list[Floats]:
        gradients = self._gradients(self.coordinates(unknowns))
        strains = [block.strain(g) for block, g in zip(self.blocks, gradients, strict=True)]
        return self._stresses(strains, load_factors, material)

    def linear_stresses(self, unknowns: Floats, load_factors: Floats) -> list[Floats]:
        gradients = self._gradients(self.linear_coordinates(unknowns))
        strains = [g @ block.linear.T for block, g in zip(self.blocks, gradients, strict=True)]
        return self._stresses(strains, load_factors, ELASTIC)

    def linearize(
        self,
        unknowns: Floats,
        load_factors: Floats,
        material: MaterialState = ELASTIC,
        last: Linearization | None = None,
    ) -> Linearization:
        """A linear correction turns a slender part by stretching it, and that false stress would
        ruin the next tangent. Given the `last` iterate, the tangent leaves it out (Magisano,
        Leonetti and Garcea's mixed integration point Newton method). It vanishes as the iterates
        converge.
        """
        c, moduli = self.coordinates(unknowns), self._moduli(material)
        gradients = self._gradients(c)
        strains = [block.strain(g) for block, g in zip(self.blocks, gradients, strict=True)]
        stresses = steadied = self._stresses(strains, load_factors, material)
        if last:
            steadied = [
                stresses[k] - moduli[k] * block.quadratic_strain(gradients[k] - last.kinematics[k])
                for k, block in enumerate(self.blocks)
            ]
        forces = arm_forces = self._unbalanced(c, gradients, stresses, load_factors)
        if last and self.arms:
            arm_forces = self._unbalanced(c, gradients, steadied, load_factors)
        jacobian = self._jacobian(c)
        stiffness = self._stiffness(c, gradients, steadied, moduli, load_factors)
        if self.springs is not None:
            stiffness = stiffness + self.springs
        tangent = self._on_unknowns(stiffness, c, jacobian, arm_forces)
        return Linearization(jacobian.T @ forces, tangent, stresses, gradients)

    def geometric_stiffness(self, stresses: list[Floats], load_factors: Floats) -> Matrix:
        c = np.zeros(self.free.shape[0])
        gradients = self._gradients(c)
        stiffness = self._stiffness(c, gradients, stresses, [0.0] * len(stresses), load_factors)
        forces = self._unbalanced(c, gradients, stresses, load_factors)
        return self._on_unknowns(stiffness, c, self._jacobian(c), forces)

    def load_vector(self, unknowns: Floats, change: Floats) -> Floats:
        c = self.coordinates(unknowns)
        forces = self._applied(c, change)
        if any(load.free_strains for load in self.loads):
            gradients = self._gradients(c)
            unstrained = [0 * b.strain(g) for b, g in zip(self.blocks, gradients, strict=True)]
            forces -= self._internal(gradients, self._stresses(unstrained, change, ELASTIC))
        return self._jacobian(c).T @ forces

    def unbalanced(self, c: Floats, stresses: list[Floats], load_factors: Floats) -> Floats:
        """g, with the moments of the forces on slave nodes added to the rotations."""
        forces = self._unbalanced(c, self._gradients(c), stresses, load_factors)
        return self.arms.jacobian(c).T @ forces if self.arms else forces

    def _jacobian(self, c: Floats) -> Matrix:
        return self.arms.jacobian(c) @ self.free if self.arms else self.free

    def _gradients(self, c: Floats) -> list[Floats]:
        return [block.gradients(c) for block in self.blocks]

    def _moduli(self, material: MaterialState) -> list[float]:
        return material.moduli or [block.material.E for block in self.blocks]

    def _stresses(
        self, strains: Sequence[Floats], load_factors: Floats, material: MaterialState
    ) -> list[Floats]:
        heated = [
            (factor, load.free_strains)
            for factor, load in zip(load_factors, self.loads, strict=True)
            if load.free_strains
        ]
        found = []
        for k, (block, modulus) in enumerate(zip(self.blocks, self._moduli(material), strict=True)):
            thermal = np.multiply.outer(sum(f * free[k] for f, free in heated), block.dilation)
            creep = material.creep_strains[k] if material.creep_strains else 0
            found.append(modulus * (strains[k] - thermal - creep))
        return found

    def _places(self, c: Floats) -> Points:
        return (self.points + c[: self.points.size].reshape(-1, 2)) @ (1, 1j)

    def _applied(self, c: Floats, load_factors: Floats) -> Floats:
        forces = np.zeros(len(c))
        for factor, load in zip(load_factors, self.loads, strict=True):
            forces += factor * load.forces
            for couples in load.couples:
                forces += factor * totals(
                    couples.coordinates, couples.forces(self._places(c)), len(c)
                )
        return forces

    def _internal(self, gradients: list[Floats], stresses: list[Floats]) -> Floats:
        forces = np.zeros(self.free.shape[0])
        for block, g, stress in zip(self.blocks, gradients, stresses, strict=True):
            forces += totals(block.coordinates, block.forces(g, stress @ block.law), len(forces))
        return forces

    def _unbalanced(
        self, c: Floats, gradients: list[Floats], stresses: list[Floats], load_factors: Floats
    ) -> Floats:
        forces = self._internal(gradients, stresses) - self._applied(c, load_factors)
        return forces if self.springs is None else forces + self.springs @ c

    def _stiffness(
        self,
        c: Floats,
        gradients: list[Floats],
        stresses: list[Floats],
        moduli: Sequence[float],
        load_factors: Floats,
    ) -> Matrix:
        """∂g/∂c without the springs; on the unknowns already, if the body is `_direct`."""
        entries = [
            block.tangent(g, stress @ block.law, modulus).ravel()
            for block, g, stress, modulus in zip(
                self.blocks, gradients, stresses, moduli, strict=True
            )
        ]
        slots, indices, pointers = self._pattern
        shape = (len(pointers) - 1,) * 2
        summed = totals(slots, np.concatenate(entries))[: len(indices)]
        matrix = sparse.csr_matrix((summed, indices, pointers), shape)
        for factor, load in zip(load_factors, self.loads, strict=True):
            for couples in load.couples:
                blocks, own = factor * couples.stiffness(self._places(c)), couples.coordinates
                matrix = matrix + scatter(blocks, own, own, shape)
        return matrix

    def _on_unknowns(
        self, stiffness: Matrix, c: Floats, jacobian: Matrix, forces: Floats
    ) -> Matrix:
        if self._direct:
            return stiffness
        if self.arms:  # J is F on the rotations and stretches, so one product does for both terms
            stiffness = stiffness + self.arms.curvature(c, forces)
        return jacobian.T.tocsr() @ stiffness @ jacobian

    @cached_property
    def _direct(self) -> bool:
        """Whether each unknown is simply one coordinate, so that the tangent assembles in place."""
        return (
            not self.arms
            and self.springs is None
            and not any(load.couples for load in self.loads)
            and self.free.nnz == self.free.shape[1]
            and bool((self.free.data == 1).all())
        )

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints, Ints]:
        """Where each entry of the elements' tangents goes in a compressed matrix, and that matrix's
        indices and pointers. The entries of fixed coordinates go to one slot past its end."""
        count = self.free.shape[1 if self._direct else 0]
        index = np.arange(count)
        if self._direct:
            index = (self.free @ (index + 1) - 1).astype(int)
        cells = []
        for block in self.blocks:
            row, column = index[block.coordinates][:, :, None], index[block.coordinates][:, None]
            cells.append(np.where((row < 0) | (column < 0), count**2, row * count + column).ravel())
        used, slots = np.unique(np.concatenate(cells), return_inverse=True)
        rows, columns = np.divmod(used[used < count**2], count)
        pointers = np.searchsorted(rows, np.arange(count + 1))
        return slots, columns.astype(np.int32), pointers.astype(np.int32)
