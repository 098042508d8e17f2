"""Equilibrium under given loads, by Newton's method."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import MechanismError
from ..linalg.tangent import Band, Factors
from ..plane.continuum import Continuum, Linearization
from ..progress import checkpoint

MAX_ITERATIONS = 12
# Newton's method squares the error, so after a correction this small the next would be round-off.
SETTLED = 1e-6


@dataclass(frozen=True, eq=False)
class Balanced:
    unknowns: Floats
    response: Linearization
    factors: Factors


class Newton:
    def __init__(self, model: Continuum) -> None:
        self.model = model
        at_rest = model.respond(np.zeros(model.free.shape[1]), np.zeros(len(model.loads)))
        self.band = Band(at_rest.tangent)
        try:
            self.at_rest = Balanced(
                np.zeros(model.free.shape[1]), at_rest, Factors(at_rest.tangent, self.band)
            )
            stable = not self.at_rest.factors.negative_count
        except RuntimeError:
            stable = False
        if not stable:
            raise MechanismError("the structure is a mechanism. Add supports, or release less.")
        nodal = np.arange(model.free.shape[0]) < model.points.size
        self.weights = (abs(model.free).T @ nodal > 0) / len(model.points)

    def norm(self, unknowns: Floats) -> float:
        """The root mean square of the nodes' displacements."""
        return float(np.sqrt(self.weights @ unknowns**2))

    def iterates(
        self, guess: Floats, factors: Floats, crept: list[Floats] | None, moduli: list[float] | None
    ) -> Iterator[tuple[Balanced, Floats]]:
        """Each state with the correction that follows it."""
        response = None
        for _ in range(MAX_ITERATIONS):
            checkpoint()
            response = self.model.respond(guess, factors, crept, moduli, last=response)
            state = Balanced(guess, response, Factors(response.tangent, self.band))
            correction = -state.factors.solve(response.residual)
            yield state, correction
            guess = guess + correction

    def balance(
        self,
        guess: Floats,
        factors: Floats,
        crept: list[Floats] | None = None,
        moduli: list[float] | None = None,
        scale: float = 0.0,
    ) -> Balanced | None:
        """None if it does not converge. `scale` is a displacement to compare corrections with."""
        try:
            for state, correction in self.iterates(guess, factors, crept, moduli):
                size = self.norm(correction)
                if not size < self.model.size:
                    return None
                if (
                    size
                    <= 1e-2 * SETTLED * max(self.norm(state.unknowns), scale)
                    + 1e-15 * self.model.size
                ):
                    return state
        except RuntimeError:
            pass
        return None

    def load_direction(self, state: Balanced, factors: Floats, change: Floats) -> Floats:
        """By how much the residual falls when the load factors rise by `change`."""
        model = self.model
        if any(load.free_strains for load in model.loads):
            before, after = (
                model.respond(state.unknowns, f).residual for f in (factors, factors + change)
            )
            return before - after
        return model.jacobian(model.coordinates(state.unknowns)).T @ model.applied(change)
