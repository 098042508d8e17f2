"""Local and distortional buckling of a section's walls, under the worst of many stress states.

Each state is taken to act all along its length, and any half-wavelength up to that length to fit.
Both are on the safe side: the walls' own continuity lets a buckle reach past a restraint.

Few states have to be solved. At each half-wavelength, the utilization

    μ(σ) = 1 / λ = max dᴴ k² G(σ) d / dᴴ K d

is convex and homogeneous in the stresses, and grows with compression at any point. So if a state
compresses no point more than t times a solved one plus a uniform strain e,

    μ(σ) ≤ t μ(solved) + e μ(uniform).

The state with the highest such bound is solved next, until none can be worse than the worst so far.
The bound is applied to the critical load of each kind of mode. For a kind that does not govern, or
a wave that is all but global, it is not strict: such a load is read at a half-wavelength that
depends on the state.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf, sqrt

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, first_of_each
from ..errors import InputError, require_positive
from .mesh import Strips
from .signature import (
    DISTORTIONAL,
    GLOBAL,
    HIDDEN,
    LOCAL,
    Curve,
    StripModel,
    Wave,
    lowest_wave,
    usual_lengths,
)

# A state that cannot be worse than the worst by more than this share is not solved.
TOLERANCE = 1e-3
# Another state's wave of a kind is at most so many times as long as that of uniform compression.
REACH = 1.5
# A wave is lateral-distortional if less of its motion than this is left beside a rigid one.
LATERAL = 0.5
# Distortion that costs less than this share of the load is within the accuracy of beam theory.
NEGLIGIBLE = 0.05
# A member that needs this many times its forces to buckle in the mode's wave is bent by others.
ONLY_FOLLOWS = 2.0
# No wall stays elastic to this strain, so distortion beyond it is of no concern.
ELASTIC_STRAIN = 0.01
# States within this share of the peak strain of one that lacks a mode are taken to lack it too.
ALIKE = 0.05
# The curves used last are kept, at about 100 kB each.
KEPT_CURVES = 64


@dataclass(frozen=True)
class WallMode:
    factor: float
    half_wavelength: float
    row: int
    lateral: bool = False
    """Whether the section also moves sideways as a whole: lateral-distortional buckling."""


class WallCheck:
    """Of one section and material. It keeps its matrices, and the curves that it has solved.

    Two methods share the waves. `lowest` has those that find their own half-wavelength: the local
    ones, and the distortional minimum, or the wave as long as the member if that is shorter. Past
    that minimum the curve rises, and then falls for good, so only the longest wave is left. It
    depends on the moment diagram and the supports, which the beam model knows and the strips do
    not. `distortion_ratio` gives what distortion takes off the beam model's factor for it.
    """

    def __init__(self, strips: Strips) -> None:
        self.strips = strips
        self._model = StripModel(strips)
        self.matrices = self._model.matrices
        unit = strips.unit_stresses.reshape(-1, 4)[first_of_each(strips.ends.ravel())]
        # [4, node]: the shortening, measured by the uniform compression that would give it.
        self._strains = -(unit / unit[:, :1]).T
        self._scales = np.abs(self._strains).max(axis=1).clip(1e-100)
        self._solved: dict[tuple[float, ...], _CriticalWaves] = {}
        self._kinds = (LOCAL, DISTORTIONAL) if self._model.constrained.distortional else (LOCAL,)

    def lowest(
        self, growing: Floats, constant: Floats, lengths: Floats, ceiling: float = inf
    ) -> dict[str, WallMode]:
        """The LOCAL and DISTORTIONAL modes with the lowest factors, if those are below `ceiling`.

        `growing` and `constant` are [row, 4] of N, My, Mz and B, and only `growing` takes the
        factor. It is zero where `constant` alone buckles the walls. `lengths` are those between
        the restraints around each row's place, and may be infinite.
        """
        if not (np.isfinite(growing).all() and np.isfinite(constant).all() and (lengths > 0).all()):
            raise InputError("the walls cannot be checked. Give finite forces, and lengths over 0.")
        if not len(lengths) or ceiling <= 0:
            return {}
        found = {}
        for kind in self._kinds:
            if constant.any() and (worst := self._search(kind, constant, 0 * constant, lengths, 1)):
                worst = 0.0, *worst[1:]
            else:
                worst = self._search(kind, growing, constant, lengths, ceiling)
            if worst:
                factor, row, wave = worst
                moves = kind == DISTORTIONAL and self.strips.distortion(wave.mode) < LATERAL
                found[kind] = WallMode(
                    factor, min(wave.length, float(lengths[row])), row, bool(moves)
                )
        return found

    def rigid_factor(self, resultants: Floats, length: float) -> float:
        """Of one half-wave of this length, in a section that keeps its shape."""
        if not self._model.is_compressed(resultants):
            return inf
        return self._model.constrained.rigid_factor(resultants, length)

    def distortion_ratio(self, resultants: Floats, length: float) -> float:
        """The factor of one half-wave of this length, over that of a section that keeps its shape.

        Multiply the beam model's critical factor by it, for each member that takes part in the
        mode. Give the member's most compressive N, My, Mz and B at that factor, constant loads
        included, and the half-wavelength of the mode. A ratio below 1 is lateral-distortional
        buckling.

        It is exactly 1 if the wave is local, the loss NEGLIGIBLE or the member ONLY_FOLLOWS, and if
        both the wave and the reduced resultants are beyond a mode of `lowest` or ELASTIC_STRAIN.
        """
        require_positive(length=length)
        if not np.isfinite(resultants).all():
            raise InputError("the walls cannot be checked. Give finite forces.")
        if length > 100 * self.strips.diameter or not self._model.is_compressed(resultants):
            return 1.0
        wave = Curve(self._model, resultants).at(length)
        if wave.kind == LOCAL or wave.factor == inf:
            return 1.0
        rigid = self.rigid_factor(resultants, length)
        ratio = wave.factor / rigid
        if rigid > ONLY_FOLLOWS or not 0 < ratio < 1 - NEGLIGIBLE:
            return 1.0
        strips, state = self.strips, min(wave.factor, ratio) * resultants
        compliance = np.linalg.inv(strips.stiffness)[:, 0, 0] * strips.thickness
        if np.abs(strips.unit_stresses @ state * compliance[:, None]).max() > ELASTIC_STRAIN:
            return 1.0
        is_preceded = self.lowest(state[None], np.zeros((1, 4)), np.array([length]), 1 - TOLERANCE)
        return 1.0 if is_preceded else ratio

    def _waves(self, direction: Floats) -> "_CriticalWaves":
        """`direction` is of the resultants times their scales."""
        key = tuple(np.round(direction, 7).tolist())
        waves = self._solved.pop(key, None) or _CriticalWaves(
            self._model, np.array(key) / self._scales
        )
        self._solved[key] = waves
        if len(self._solved) > KEPT_CURVES:
            del self._solved[next(iter(self._solved))]
        return waves

    def _utilization(self, kind: str, state: Floats, length: float) -> tuple[float, Wave | None]:
        """μ and its wave. Multiples of a state share one curve."""
        if not self._model.is_compressed(state):
            return 0.0, None
        size = np.abs(state * self._scales).max()
        wave = self._waves(state * self._scales / size).within(kind, length)
        return (float(size / wave.factor), wave) if wave and wave.factor < inf else (0.0, None)

    @cached_property
    def _uniform(self) -> dict[str, float]:
        """μ of a unit uniform compression, at any half-wavelength where each kind may lie."""
        solved, bounds = self._waves(np.array([-1.0, 0, 0, 0])), {}
        for kind in self._kinds:
            length = (solved.within(kind, inf) or solved.waves[-1]).length
            bounds[kind] = max(1 / solved.curve.at(x).factor for x in (length, REACH * length))
        return bounds

    def _search(
        self, kind: str, growing: Floats, constant: Floats, lengths: Floats, ceiling: float
    ) -> tuple[float, int, Wave] | None:
        """The lowest factor below the ceiling, with its row and wave. `constant` alone is safe."""
        uniform, rows = self._uniform[kind], np.arange(len(lengths))
        if ceiling < inf:  # most results end here
            rows = rows[uniform * np.abs(constant + ceiling * growing) @ self._scales > 1]
        rising = growing[rows] @ self._strains
        rows = rows[rising.max(axis=1) > 1e-9 * np.abs(rising).max(axis=1)]
        best, found = ceiling, None
        solved: list[_Bound] = []
        while len(rows):
            # A row is safe if μ ≤ 1 at the best factor. Until there is one, any mode will do.
            states = constant[rows] + best * growing[rows] if best < inf else growing[rows]
            strains, limit = states @ self._strains, 1 + TOLERANCE if best < inf else 0
            bounds, fresh = uniform * strains.max(axis=1), solved
            while True:
                for known in fresh:
                    bounds = np.minimum(bounds, known.of(strains, lengths[rows], uniform))
                rows, states, strains, bounds = (
                    values[bounds > limit] for values in (rows, states, strains, bounds)
                )
                if not len(rows):
                    return found
                # Among equal bounds the longest comes first, since it covers the others.
                tied = np.flatnonzero(bounds >= (1 - 1e-9) * bounds.max())
                n = tied[lengths[rows[tied]].argmax()]
                row, length = int(rows[n]), float(lengths[rows[n]])
                own, longest = (self._utilization(kind, states[n], x)[0] for x in (length, inf))
                fresh = [_Bound(strains[n], length, own, max(own, longest))]
                solved, bounds[n] = solved + fresh, 0
                if own > limit:
                    break
            factor, wave = self._critical(kind, growing[row], constant[row], length, best)
            if wave:
                best, found = factor, (factor, row, wave)
            rows = rows[rows != row] if best else rows[:0]
        return found

    def _critical(
        self, kind: str, growing: Floats, constant: Floats, length: float, above: float
    ) -> tuple[float, Wave | None]:
        """The λ with μ(constant + λ growing) = 1, which is known to be below `above`."""

        def at(factor: float) -> tuple[float, Wave | None]:
            return self._utilization(kind, constant + factor * growing, length)

        if above == inf or not constant.any():
            utilization, wave = self._utilization(kind, growing, length)
            above = 1 / utilization if wave else inf
            if not (wave and constant.any()):
                return above, wave
            while at(above)[0] < 1:
                above *= 2
        if at(0)[0] >= 1:  # by less than the tolerance
            return 0.0, at(0)[1]
        factor = brentq(lambda x: at(x)[0] - 1, 0, above, xtol=1e-12 * above, rtol=1e-5, disp=False)
        return factor, at(factor)[1] or at(above)[1]


@dataclass(frozen=True, eq=False)
class _Bound:
    """A solved state, with its μ up to its own length and at any length."""

    strains: Floats
    length: float
    utilization: float
    at_any_length: float

    def of(self, strains: Floats, lengths: Floats, uniform: float) -> Floats:
        """t μ(solved) + e μ(uniform) for other states, at the best of a few t."""
        fit = (strains @ self.strains / (self.strains @ self.strains)).clip(0)
        own = np.where(lengths <= self.length, self.utilization, self.at_any_length)
        bounds = []
        for t in fit * np.array([[0.8], [1], [1.2]]):
            e = (strains - t[:, None] * self.strains).max(axis=1)
            if not self.at_any_length:
                e[e < ALIKE * t * np.abs(self.strains).max()] = 0
            bounds.append(t * own + e.clip(0) * uniform)
        return np.min(bounds, axis=0)


class _CriticalWaves:
    """Of one stress state, for members of any length."""

    def __init__(self, model: StripModel, resultants: Floats) -> None:
        self.curve = Curve(model, resultants)
        self.waves: list[Wave] = []
        for length in usual_lengths(model.strips, 12).tolist():
            self.waves.append(self.curve.at(length))
            # An angle twists rigidly in short waves, and may still have a minimum after them.
            if self.waves[-1].kind == GLOBAL and length > 5 * model.strips.diameter:
                break
        self.minima = self.curve.minima(self.waves)

    def within(self, kind: str, length: float) -> Wave | None:
        """The lowest wave of that kind that fits."""
        waves = self._local if kind == LOCAL else self._distortional
        lowest = lowest_wave(waves)
        if lowest is None or lowest.length <= length:
            return lowest
        # The member ends before the curve has come down to it.
        last = self.curve.at(max(length, self.waves[0].length))
        last = last if kind == LOCAL else self._as_distortional(last)
        last = replace(last, factor=max(last.factor, lowest.factor))
        return lowest_wave([last, *(wave for wave in waves if wave.length <= length)])

    @cached_property
    def _local(self) -> list[Wave]:
        """The minima, and the last local wave if the curve falls on into another kind.

        In a section with no distortional mode, such as a plain channel, every minimum is local.
        """
        is_only_kind = self.curve.model.constrained.distortional is None
        found = [wave for wave in self.minima if wave.kind == LOCAL or is_only_kind]
        if wave := self.curve.at_pure_minimum(LOCAL, self.minima):
            found.append(wave)
        for n, (short, long) in enumerate(pairwise(self.waves), 1):
            lowest = min(wave.factor for wave in self.waves[:n])
            if short.kind == LOCAL != long.kind and long.factor < lowest:
                for _ in range(8):
                    middle = self.curve.at(sqrt(short.length * long.length))
                    short, long = (middle, long) if middle.kind == LOCAL else (short, middle)
                found.append(short)
        return found

    @cached_property
    def _distortional(self) -> list[Wave]:
        found = [wave for wave in self.minima if wave.kind == DISTORTIONAL]
        wave = self.curve.at_pure_minimum(DISTORTIONAL, self.minima)
        return [*found, self._as_distortional(wave)] if wave else found

    def _as_distortional(self, wave: Wave) -> Wave:
        """Where the curve is global or far lower than the pure mode, that mode has to tell."""
        pure = self.curve.pure_distortional(wave.length)
        return replace(
            wave, factor=max(wave.factor, pure if wave.kind == GLOBAL else pure / HIDDEN)
        )
