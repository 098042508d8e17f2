"""Polynomials on [0, 1], held as their values at Lobatto's points, which include both ends."""

from functools import cache

import numpy as np
from numpy.polynomial import Legendre, legendre

from .arrays import Floats


class Collocation:
    def __init__(self, count: int) -> None:
        last = Legendre.basis(count - 1, domain=[0, 1])
        self.points: Floats = np.concatenate([[0], last.deriv().roots().real, [1]])
        self.weights: Floats = 1 / (count * (count - 1) * last(self.points) ** 2)
        self._to_series = np.linalg.inv(legendre.legvander(2 * self.points - 1, count - 1))
        primitive = legendre.legint(self._to_series, lbnd=-1, scl=0.5)
        self.integral_from_start: Floats = legendre.legval(2 * self.points - 1, primitive).T
        slope = legendre.legder(self._to_series, scl=2)
        self.derivative: Floats = legendre.legval(2 * self.points - 1, slope).T

    def interpolation(self, fractions: Floats) -> Floats:
        """The weights that turn the values at the points into those at the fractions."""
        return legendre.legvander(2 * fractions - 1, len(self.points) - 1) @ self._to_series


@cache
def collocation(count: int) -> Collocation:
    return Collocation(count)
