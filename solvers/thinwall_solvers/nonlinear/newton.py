"""Equilibrium under given loads, by Newton's method: K δ = -r, then q ← q + δ."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import MechanismError
from ..linalg.band import Band
from ..linalg.errors import Singular
from ..linalg.factorization import IndefiniteFactors
from ..progress import checkpoint
from .problem import ELASTIC, Linearization, MaterialState, Problem

MAX_ITERATIONS = 12
# Newton's method squares the error, so after a correction this small the next would be round-off.
TOLERANCE = 1e-8
# An equilibrium further from its prediction than this share of the step may lie beyond a snap.
MAX_DRIFT = 0.3
SMALLEST_INCREMENT = 1e-5


@dataclass(frozen=True, eq=False)
class Iterate:
    unknowns: Floats
    linearization: Linearization
    tangent: IndefiniteFactors

    @property
    def stresses(self) -> list[Floats]:
        return self.linearization.stresses

    @property
    def is_stable(self) -> bool:
        return not self.tangent.negative_count

    @property
    def correction(self) -> Floats:
        return -self.tangent.solve(self.linearization.residual)


class Newton:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        unknowns, unloaded = np.zeros(len(problem.weights)), np.zeros(len(problem.is_constant))
        self.band = Band(problem.linearize(unknowns, unloaded).tangent)
        at_rest = self.iterate_at(unknowns, unloaded)
        if at_rest is None or not at_rest.is_stable:
            raise MechanismError(
                "the structure is so nearly a mechanism that round-off hides its stiffness. Look "
                "for a spring that is almost zero, or add supports."
            )
        self.at_rest = at_rest

    def norm(self, unknowns: Floats) -> float:
        """The root mean square of the nodes' displacements."""
        return float(np.sqrt(self.problem.weights @ unknowns**2))

    def iterate_at(
        self,
        unknowns: Floats,
        load_factors: Floats,
        material: MaterialState = ELASTIC,
        last: Iterate | None = None,
    ) -> Iterate | None:
        """None if the tangent is singular."""
        checkpoint()
        found = self.problem.linearize(
            unknowns, load_factors, material, last.linearization if last else None
        )
        try:
            return Iterate(unknowns, found, IndefiniteFactors(found.tangent, self.band))
        except Singular:
            return None

    def iterates(
        self, guess: Floats, load_factors: Floats, material: MaterialState = ELASTIC
    ) -> Iterator[tuple[Iterate, Floats]]:
        """Each with the correction that follows it."""
        state = None
        for _ in range(MAX_ITERATIONS):
            if not (state := self.iterate_at(guess, load_factors, material, state)):
                return
            yield state, (correction := state.correction)
            guess = guess + correction

    def converged(
        self,
        state: Iterate,
        unknowns: Floats,
        load_factors: Floats,
        material: MaterialState = ELASTIC,
    ) -> Iterate:
        """The last iterate with its correction made, which is too small to change the tangent.

        In a very stiff part it still changes the stresses, and they would not balance without it.
        """
        stresses = self.problem.stresses(unknowns, load_factors, material)
        return Iterate(unknowns, replace(state.linearization, stresses=stresses), state.tangent)

    def equilibrium(
        self, guess: Floats, load_factors: Floats, material: MaterialState = ELASTIC
    ) -> Iterate | None:
        """None if it does not converge."""
        for state, correction in self.iterates(guess, load_factors, material):
            size = self.norm(correction)
            if not size < self.problem.size:
                break
            if size <= TOLERANCE * max(self.norm(state.unknowns), self.norm(guess)) + (
                1e-15 * self.problem.size
            ):
                return self.converged(state, state.unknowns + correction, load_factors, material)
        return None

    def rate(self, state: Iterate, change: Floats) -> Floats:
        """dq = K⁻¹ (-∂r/∂λ) dλ, for a `change` dλ of the load factors."""
        return state.tangent.solve(self.problem.load_vector(state.unknowns, change))

    def apply_at_once(
        self, state: Iterate, before: Floats, after: Floats, material: MaterialState = ELASTIC
    ) -> Iterate | None:
        """Change the load factors in no time, and so elastically, in as few increments as will
        do. None if the structure loses its stability on the way."""
        done, share, change = 0.0, 1.0, after - before
        while done < 1 and change.any():
            share = min(share, 1 - done)
            step = share * self.rate(state, change)
            predicted = state.unknowns + step
            new = self.equilibrium(predicted, before + (done + share) * change, material)
            reach = MAX_DRIFT * self.norm(step) + 1e-12 * self.problem.size
            if new and new.is_stable and self.norm(new.unknowns - predicted) <= reach:
                state, done, share = new, done + share, 1.5 * share
            elif (share := share / 2) < SMALLEST_INCREMENT:
                return None
        return state
