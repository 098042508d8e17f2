"""The walls of a member, under the worst of its stresses."""

from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InstabilityError
from .mesh import Strips
from .signature import DISTORTIONAL, LOCAL, solve_signature, usual_lengths

MAX_CASES = 4


def wall_factors(strips: Strips, growing: Floats, held: Floats, length: float) -> dict[str, float]:
    """The local and distortional factors, for rows of N, My, Mz and B along a member.

    Each row that is tried is taken to act all along it, which is on the safe side.
    """
    factors = dict.fromkeys((LOCAL, DISTORTIONAL), inf)
    for row in _worst_rows(strips, growing, held):
        try:
            lengths = usual_lengths(
                strips,
                7,
                min(length, 30 * float(np.abs(strips.nodes).max())) if held.any() else length,
            )
            waves = solve_signature(
                strips, growing[row], lengths, held[row] if held[row].any() else None
            ).waves
        except InstabilityError:
            return factors | {LOCAL: 0.0}
        # A short member may end before the curve has come down to its minimum.
        is_cut_short = (
            not any(wave.is_minimum and wave.kind == DISTORTIONAL for wave in waves)
            and length < 20 * np.abs(strips.nodes).max()
        )
        for wave in waves:
            if wave.kind == LOCAL or (
                wave.kind == DISTORTIONAL
                and (
                    wave.is_minimum
                    or (is_cut_short and wave is waves[-1] and wave.factor < waves[-2].factor)
                )
            ):
                factors[wave.kind] = min(factors[wave.kind], wave.factor)
    return factors


def _worst_rows(strips: Strips, growing: Floats, held: Floats) -> list[int]:
    """Those that compress some point most, leaving out what a chosen one covers within 2%."""
    unit = strips.unit_stresses.reshape(-1, 4).T
    candidates = np.unique(
        [[np.argmin(loads @ column) for column in unit.T] for loads in (growing, growing + held)]
    )
    pressed = -growing[candidates] @ unit
    noise, totals = 1e-9 * np.abs(pressed).max(), (pressed - held[candidates] @ unit).clip(0)
    chosen: list[int] = []
    for k in np.argsort(-totals.sum(axis=1) / totals.shape[1] - totals.max(axis=1)).tolist():
        if pressed[k].max() > noise and not any(
            (totals[k] <= totals[other] + 0.02 * totals.max()).all() for other in chosen
        ):
            chosen.append(k)
    return candidates[chosen[:MAX_CASES]].tolist()
