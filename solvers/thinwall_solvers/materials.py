"""Material laws."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, nnls

from .arrays import Floats
from .errors import InputError, require_positive


@dataclass(frozen=True)
class Elastic:
    """The moduli that a beam feels: along its axis and in shear."""

    E: float
    G: float

    def __post_init__(self) -> None:
        require_positive(E=self.E, G=self.G)


@dataclass(frozen=True)
class KelvinChain:
    """A spring E in series with Kelvin units (modulus, viscosity): η ε' = σ - E_k ε in each."""

    E: float
    units: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        require_positive(E=self.E)
        for modulus, viscosity in self.units:
            require_positive(a_Kelvin_modulus=modulus, a_viscosity=viscosity)

    @property
    def compliances(self) -> Floats:
        return np.array([1 / modulus for modulus, _ in self.units])

    @property
    def retardation_times(self) -> Floats:
        return np.array([viscosity / modulus for modulus, viscosity in self.units])

    @property
    def long_term(self) -> float:
        return 1 / (1 / self.E + float(self.compliances.sum()))

    def compliance(self, time: Floats) -> Floats:
        return 1 / self.E - np.expm1(-time[..., None] / self.retardation_times) @ self.compliances

    def step(self, duration: float) -> tuple[Floats, Floats, Floats, float]:
        """Each unit's strain after a step is a times that before, plus b0 σ_before + b1 σ_after.

        That is exact for a stress that varies linearly, so it is of second order and stable for any
        step. Returns a, b0, b1 and the modulus that the step feels.
        """
        x = np.maximum(duration / self.retardation_times, 1e-300)
        kept, mean = np.exp(-x), -np.expm1(-x) / x
        after = (1 - mean) * self.compliances
        return kept, (mean - kept) * self.compliances, after, 1 / (1 / self.E + float(after.sum()))

    @classmethod
    def from_prony(cls, E: float, terms: list[tuple[float, float]]) -> "KelvinChain":
        """From the relaxation modulus E - Σ E_i (1 - exp(-t / τ_i)), with terms (E_i, τ_i)."""
        merged: dict[float, float] = {}
        for modulus, time in terms:
            require_positive(a_Prony_modulus=modulus, a_relaxation_time=time)
            merged[1 / time] = merged.get(1 / time, 0) + modulus
        rates, moduli = np.array(sorted(merged.items())).reshape(-1, 2).T
        if moduli.sum() >= E:
            raise InputError(
                "the Prony moduli add up to E or more, as in a fluid. Give E as the modulus "
                "at the first instant."
            )

        def transformed(rate: float) -> float:
            return float(E - np.sum(moduli * rates / (rates - rate)))

        # The retardation rates are its zeros, one below each relaxation rate.
        zeros = [
            brentq(transformed, a * (1 + 1e-14), b * (1 - 1e-14), xtol=1e-300, rtol=1e-14)
            for a, b in pairwise([0, *rates])
        ]
        stiffness = [float(zero * np.sum(moduli * rates / (rates - zero) ** 2)) for zero in zeros]
        return cls(E, tuple((k, k / zero) for k, zero in zip(stiffness, zeros, strict=True)))

    @classmethod
    def fitted(cls, times: Floats, compliances: Floats, E: float | None = None) -> "KelvinChain":
        """By least squares on the relative error, with retardation times three to a decade."""
        if len(times) < 3 or times.min() < 0 or compliances.min() <= 0 or len(set(times)) < 3:
            raise InputError(
                "a creep test needs three or more times, none negative, with positive strains."
            )
        first, last = times[times > 0].min(), times.max()
        retardation = np.geomspace(first, last, int(3 * np.log10(last / first)) + 2)
        columns = -np.expm1(-times[:, None] / retardation)
        if E is None:
            columns = np.column_stack([np.ones(len(times)), columns])
        target = 1 - (1 / E / compliances if E else 0 * compliances)
        found = (
            nnls(
                columns * (compliances.max() / compliances)[:, None],
                target,
                maxiter=100 * columns.shape[1],
            )[0]
            * compliances.max()
        )
        spring = E or 1 / max(found[0], 1e-6 * compliances.min())
        units = zip(found[-len(retardation) :].tolist(), retardation.tolist(), strict=True)
        return cls(
            float(spring), tuple((1 / c, time / c) for c, time in units if c * spring > 1e-7)
        )
