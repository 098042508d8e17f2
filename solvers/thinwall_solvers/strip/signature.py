"""The signature curve: the lowest buckling factor against the half-wavelength.

A mode that makes no minimum of its own is read from the curve at the half-wavelength where the
pure mode has one, as Li and Schafer proposed for the Direct Strength Method.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, inf, log, pi
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ..arrays import Floats
from ..errors import ConvergenceError, InputError
from ..progress import checkpoint
from .constrained import RIGID, ConstrainedStrips
from .matrices import Matrices
from .mesh import Strips

LOCAL, DISTORTIONAL, GLOBAL = "local", "distortional", "global"
# Walls that buckle between still folds do not stretch. Once folds move they have to, and at a
# distortional minimum that takes about a third of the energy, however round the folds are.
STRETCHING = 0.12
# A minimum within this ratio of a pure mode's half-wavelength is that mode's.
SAME_MODE = 1.6
# A wave so many times lower than the pure mode is some other mode, which hides it.
HIDDEN = 3.0


@dataclass(frozen=True, eq=False)
class Wave:
    length: float
    """Half of it."""
    factor: float
    kind: str
    mode: Any
    is_minimum: bool = False
    """Whether it gives the critical load of a local or distortional mode."""
    is_distinct: bool = True
    """False for such a load where the curve has no true minimum."""


@dataclass(frozen=True, eq=False)
class Signature:
    strips: Strips
    waves: list[Wave]
    """By length, with the minima among them."""

    def minimum(self, kind: str) -> Wave | None:
        """The critical wave of LOCAL or DISTORTIONAL buckling, if the section has that mode."""
        return lowest_wave([w for w in self.waves if w.is_minimum and w.kind == kind])


def lowest_wave(waves: list[Wave]) -> Wave | None:
    return min(waves, key=lambda wave: wave.factor, default=None)


def usual_lengths(strips: Strips, per_decade: int) -> Floats:
    """Half-wavelengths from below the shortest local buckle to far into global buckling."""
    first, last = min(3 * strips.thickness.min(), strips.diameter / 10), 100 * strips.diameter
    return np.geomspace(first, last, int(per_decade * np.log10(last / first)))


class StripModel:
    """What the curves of one section share."""

    def __init__(self, strips: Strips) -> None:
        self.strips, self.matrices = strips, Matrices(strips)

    @cached_property
    def constrained(self) -> ConstrainedStrips:
        try:
            return ConstrainedStrips(self.strips, usual_lengths(self.strips, 10))
        except np.linalg.LinAlgError:
            raise _round_off() from None

    def is_compressed(self, resultants: Floats) -> bool:
        stresses = self.strips.unit_stresses @ resultants
        return bool(stresses.min() < -1e-9 * np.abs(stresses).max())


class Curve:
    """The waves of a section under one set of N, My, Mz and B, solved as they are asked for."""

    def __init__(self, model: StripModel, resultants: Floats) -> None:
        self.model, self.resultants = model, resultants
        self._geometric = model.matrices.geometric(resultants)

    def at(self, length: float) -> Wave:
        """Where round-off leaves no answer, at very long waves, it is global and infinite."""
        checkpoint()
        strips = self.model.strips
        try:
            factor, mode, stretching = self.model.matrices.lowest(pi / length, self._geometric)
        except np.linalg.LinAlgError:
            if length < 10 * strips.diameter:
                raise _round_off() from None
            return Wave(length, inf, GLOBAL, np.zeros(4 * len(strips.nodes)))
        if factor < inf and strips.distortion(mode) < RIGID:
            return Wave(length, factor, GLOBAL, mode)
        moves_folds = factor < inf and strips.has_folds and stretching > STRETCHING
        return Wave(length, factor, DISTORTIONAL if moves_folds else LOCAL, mode)

    def minima(self, waves: list[Wave]) -> list[Wave]:
        """The true minima between waves of rising length."""
        found = []
        for a, b, c in zip(waves, waves[1:], waves[2:], strict=False):
            if a.factor > b.factor < c.factor * (1 - 1e-5) < inf and b.kind != GLOBAL:
                position = minimize_scalar(
                    lambda x: min(self.at(exp(x)).factor, 1e100),
                    bounds=(log(a.length), log(c.length)),
                    method="bounded",
                    options={"xatol": 3e-3},
                ).x
                found.append(replace(self.at(exp(position)), is_minimum=True))
        return found

    def at_pure_minimum(self, kind: str, minima: list[Wave]) -> Wave | None:
        """The wave, of whatever kind, where the pure mode is lowest. None if the section has no
        such mode, or one of the true `minima` stands for it.

        A wide deck has a long mode that is all but global. Then its next minimum is taken.
        """
        own = [wave.length for wave in minima if wave.kind == kind]
        if kind == LOCAL and own:
            return None
        constrained = self.model.constrained
        pure = constrained.local if kind == LOCAL else constrained.distortional
        waves = []
        for length in pure.critical_lengths(self.resultants) if pure else []:
            if any(1 / SAME_MODE < length / other < SAME_MODE for other in own):
                return None
            waves.append(self.at(length))
            if waves[-1].kind != GLOBAL:
                return waves[-1]
        return waves[0] if waves else None

    def pure_distortional(self, length: float) -> float:
        pure = self.model.constrained.distortional
        return pure.factor(self.resultants, length) if pure else inf


def solve_signature(strips: Strips, resultants: Floats, lengths: Floats) -> Signature:
    """The curve for N, My, Mz and B at rising half-wavelengths, with the minima between them."""
    model = StripModel(strips)
    if not model.is_compressed(resultants):
        raise InputError("no wall is in compression. Give a moment, or a negative N.")
    curve = Curve(model, resultants)
    waves = [curve.at(float(length)) for length in lengths]
    minima = curve.minima(waves)
    for kind in (LOCAL, DISTORTIONAL):
        wave = curve.at_pure_minimum(kind, minima)
        if not wave or wave.kind == GLOBAL or not lengths[0] < wave.length < lengths[-1]:
            continue
        if kind == LOCAL or HIDDEN * wave.factor > curve.pure_distortional(wave.length):
            minima.append(replace(wave, kind=kind, is_minimum=True, is_distinct=False))
    return Signature(strips, sorted(waves + minima, key=lambda wave: wave.length))


def _round_off() -> ConvergenceError:
    return ConvergenceError(
        "the stiffness of the walls is lost in round-off. Leave out walls that are far thinner "
        "or narrower than the rest."
    )
