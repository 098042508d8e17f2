"""The eigenproblem (K + C + λ S) d = 0 of a frame, which may have free motions.

A free motion Z that neither S nor C acts on keeps its spring. The others make K singular, so the
roots are sought from a shift σ at which K + C + σ S is positive definite. In vibration σ is
negative, and the roots at zero are left out. In buckling it is positive, and if there is no such
σ the critical load is zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix, to_dense
from ..errors import InputError, MechanismError
from ..linalg.eigen import Pencil, Roots
from ..linalg.errors import NotPositiveDefinite
from .discretization import Discretization, QuadraticForm
from .free_motions import FreeMotions
from .tangent import lost_stiffness

# A matrix does not act on a motion if its forces are below this share of what they could be.
INERT = 1e-8
# Shifts to try in buckling, as shares of the first root of the frame with all of its springs.
SHIFTS = (0.1, 0.01)
# Under a preload, a root below this share of the shift is zero.
ZERO_ROOT = 1e-5
BUCKLED_BY_CONSTANT_LOADS = (
    "the loads that are held constant buckle the structure by themselves (in a preload, all are). "
    "Lower them, or find their critical factor first."
)


@dataclass(frozen=True, eq=False)
class Freed:
    """The free motions of an eigenproblem, as `split_motions` gives them."""

    motions: FreeMotions
    springs: Matrix
    """[motion, unknown]"""
    inert: Floats
    moving: Floats


class FreePencil:
    """Roots above `ceiling` are not wanted. It is infinite if S is minus a mass matrix.

    Raises NotPositiveDefinite if K + C is not. `factors` are those of K + C with all springs.
    """

    def __init__(
        self,
        stiffness: Matrix,
        scaled: Matrix,
        layout: Callable[[], tuple[Ints, Floats]],
        ceiling: float,
        is_preloaded: bool,
        freed: Freed | None,
        factors: object = None,
    ) -> None:
        self.stiffness, self.scaled, self.ceiling = stiffness, scaled, ceiling
        self.is_preloaded, self._layout, self.freed = is_preloaded, layout, freed
        self.shift = 0.0
        self.moving: Floats = freed.moving if freed else np.zeros((0, 0))
        if freed:
            self.stiffness = stiffness + holding(freed.springs, freed.inert)
        self._pencil = (
            self._shifted(factors) if self.moving.size else self._of(self.stiffness, factors)
        )

    def _of(self, stiffness: Matrix, factors: object = None) -> Pencil:
        return Pencil(stiffness, self.scaled, self._layout, factors)

    def _shifted(self, factors: object) -> Pencil:
        assert self.freed
        held = self._of(self.stiffness + holding(self.freed.springs, self.moving), factors)
        first = held.lowest(1, self.ceiling).factors.min(
            initial=1e-4 * self.ceiling if self.ceiling < np.inf else np.inf
        )
        shares = SHIFTS if self.ceiling < np.inf else (-1.0,)
        for share in shares:
            self.shift = share * (first if first < np.inf else 1.0)
            try:
                return self._of(self.stiffness + self.shift * self.scaled)
            except NotPositiveDefinite:
                continue
        raise self._unstable()

    def _unstable(self) -> MechanismError:
        assert self.freed
        found = self.freed.motions.stretching(self.moving)
        return MechanismError(f"{found.refusal} As it is, its buckling load is zero.")

    def lowest(self, count: int, sign: int = 1, **hints: Any) -> Roots:
        """With S times `sign`. The vectors have d (K + C) d = 1. `hints` are for `Pencil`."""
        if not self.shift:
            return self._pencil.lowest(count, self.ceiling, sign, **hints)
        if sign < 0:  # the first of those is a free motion, at zero
            return Roots(np.empty(0), np.empty((self.stiffness.shape[0], 0)))
        rigid = self.moving.shape[1] * (self.shift < 0)
        found = self._pencil.lowest(count + rigid, self.ceiling)
        factors, least = found.factors + self.shift, ZERO_ROOT * abs(self.shift)
        if self.is_preloaded and (factors < -least).any():
            raise self._unstable()
        kept = (
            np.flatnonzero(factors > least) if self.is_preloaded else np.arange(rigid, len(factors))
        )
        kept = kept[:count]
        return Roots(
            factors[kept], found.vectors[:, kept] * np.sqrt(found.factors[kept] / factors[kept])
        )


class FramePencil(FreePencil):
    def __init__(
        self,
        discrete: Discretization,
        scaled: QuadraticForm,
        constant: QuadraticForm | None,
        ceiling: float,
    ) -> None:
        matrices = [discrete.matrix(form) for form in (scaled, constant) if form]
        stiffness, freed = sum(matrices[1:], discrete.stiffness), None
        if (lost := lost_stiffness(discrete)) is not None:
            stiffness = stiffness - lost
        if free := discrete.free:
            springs = discrete.on_vectors(free.springs)
            freed = Freed(free, springs, *split_motions(discrete, matrices))
        try:
            super().__init__(
                stiffness, matrices[0], lambda: discrete.layout, ceiling, bool(constant), freed
            )
        except NotPositiveDefinite:
            if constant is None:
                discrete.require_precision(stiffness, np.full((stiffness.shape[0], 1), np.nan))
            raise InputError(BUCKLED_BY_CONSTANT_LOADS) from None


def split_motions(discrete: Discretization, matrices: list[Matrix]) -> tuple[Floats, Floats]:
    """The free motions that none of these matrices acts on, and the rest. Each is an orthonormal
    column of the stretches of their springs."""
    assert discrete.free
    springs = to_dense(discrete.free.springs @ discrete.constraints.free)
    unit = np.sqrt(discrete.stiffness.diagonal() + 1e-300)
    motions = np.zeros((len(unit), len(springs)))
    motions[: springs.shape[1]] = discrete.solve(springs.T)
    sizes, scale = np.linalg.norm(unit[:, None] * motions, axis=0), sparse.diags(1 / unit)
    forces = [
        scale @ (own @ motions) / sizes / (abs(scale @ own @ scale).max() or 1) for own in matrices
    ]
    _, strengths, amounts = np.linalg.svd(np.vstack(forces), full_matrices=False)
    count = np.count_nonzero(strengths <= INERT)
    basis = np.linalg.qr((amounts[::-1] / sizes).T)[0]
    return basis[:, :count], basis[:, count:]


def second_order_stiffness(discrete: Discretization, geometric: Matrix) -> Matrix:
    """K + G on vectors, with the springs of the free motions that G does not act on."""
    matrix = discrete.stiffness + geometric
    if not discrete.free:
        return matrix
    inert = split_motions(discrete, [geometric])[0]
    return matrix + holding(discrete.on_vectors(discrete.free.springs), inert)


def holding(springs: Matrix, motions: Floats) -> Matrix:
    """The stiffness of the springs [motion, unknown] against these columns of `split_motions`."""
    among = motions @ motions.T
    if sparse.issparse(springs):
        among = sparse.csr_matrix(among * (np.abs(among) > 1e-14))
    return springs.T @ among @ springs
