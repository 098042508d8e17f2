"""The signature curve: the lowest buckling factor against the half-wavelength."""

from dataclasses import dataclass
from functools import cache
from math import exp, inf, log, pi
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ..arrays import Floats, totals
from ..errors import InputError, InstabilityError
from ..progress import checkpoint
from .matrices import Matrices
from .mesh import Strips

LOCAL, DISTORTIONAL, GLOBAL = "local", "distortional", "global"
# A mode is global if less of its motion than this is left after taking out a rigid one.
RIGID = 0.1
# Walls that buckle between still folds do not stretch. Once folds move they have to, and at a
# distortional minimum that takes about a third of the energy, however round the folds are.
STRETCHING = 0.12


@dataclass(frozen=True, eq=False)
class Wave:
    length: float
    """Half of it."""
    factor: float
    kind: str
    mode: Any
    is_minimum: bool = False


@dataclass(frozen=True, eq=False)
class Signature:
    strips: Strips
    waves: list[Wave]
    """By length, with the minima among them."""

    def minimum(self, kind: str) -> Wave | None:
        return min(
            (w for w in self.waves if w.is_minimum and w.kind == kind),
            key=lambda w: w.factor,
            default=None,
        )


def usual_lengths(strips: Strips, per_decade: int, longest: float = inf) -> Floats:
    size = float(np.abs(strips.nodes - strips.nodes[:, None]).max())
    first, last = min(3 * strips.thickness.min(), size / 10), min(longest, 100 * size)
    return np.geomspace(
        min(first, last / 2), last, max(int(per_decade * np.log10(last / first)), 3)
    )


def solve_signature(
    strips: Strips, resultants: Floats, lengths: Floats, held: Floats | None = None
) -> Signature:
    """For N, My, Mz and B, which grow beside any that are `held`."""
    stresses = strips.unit_stresses @ resultants
    if stresses.min() >= -1e-9 * np.abs(stresses).max():
        raise InputError("no wall is in compression. Give a moment, or a negative N.")
    matrices = Matrices(strips)
    softening = matrices.softening(resultants)
    constant = None if held is None else matrices.softening(held)
    areas = totals(strips.ends, np.abs(strips.chords)[:, None] * np.ones(2))
    rigid = np.linalg.qr(
        np.stack(
            [
                np.column_stack([z.real, z.imag]).ravel()
                for z in np.sqrt(areas)
                * np.array([1 + 0 * strips.nodes, 1j + 0 * strips.nodes, 1j * strips.nodes])
            ],
            axis=1,
        )
    )[0]

    radii = np.abs(strips.nodes)
    has_folds = np.ptp(radii) > 0.1 * radii.max()  # unlike a round tube

    @cache
    def wave(position: float) -> Wave:
        checkpoint()
        factor, mode, stretching = matrices.lowest(pi / exp(position), softening, constant)
        shifts = (mode.reshape(-1, 4)[:, :2] * np.sqrt(areas)[:, None]).ravel()
        is_rigid = np.linalg.norm(shifts - rigid @ (rigid.T @ shifts)) < RIGID * np.linalg.norm(
            shifts
        )
        return Wave(
            exp(position),
            factor,
            GLOBAL
            if is_rigid
            else DISTORTIONAL
            if has_folds and stretching > STRETCHING
            else LOCAL,
            mode,
        )

    waves: list[Wave] = []
    for length in lengths:
        try:
            waves.append(wave(log(length)))
        except np.linalg.LinAlgError:
            # Round-off or the held loads end the curve at long waves, which are the beam's matter.
            if waves and (held is None or waves[-1].kind == GLOBAL):
                break
            raise InstabilityError(
                "the walls buckle under the loads that are held constant. Lower them."
            ) from None
    minima = [
        wave(
            minimize_scalar(
                lambda x: wave(x).factor,
                bounds=(log(a.length), log(c.length)),
                method="bounded",
                options={"xatol": 3e-3},
            ).x
        )
        for a, b, c in zip(waves, waves[1:], waves[2:], strict=False)
        if a.factor > b.factor < c.factor * (1 - 1e-5) and b.kind != GLOBAL
    ]
    waves += [Wave(w.length, w.factor, w.kind, w.mode, True) for w in minima]
    return Signature(strips, sorted(waves, key=lambda w: w.length))
