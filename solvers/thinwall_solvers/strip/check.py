"""The walls of a member, under the worst of its stresses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InstabilityError
from .mesh import Strips
from .signature import DISTORTIONAL, LOCAL, Wave, solve_signature, usual_lengths

MAX_CASES, SHOULDER = 4, 0.2


@dataclass(frozen=True)
class WallMode:
    factor: float
    half_wavelength: float
    row: int
    lateral: bool = False
    """Whether the section also moves sideways as a whole: lateral-distortional buckling."""


class WallCheck:
    """Of one section and material."""

    def __init__(self, strips: Strips) -> None:
        self.strips = strips

    def lowest(
        self, growing: Floats, constant: Floats, lengths: Floats, ceiling: float = inf
    ) -> dict[str, WallMode]:
        """The LOCAL and DISTORTIONAL modes below `ceiling`, for rows of N, My, Mz and B."""
        strips = self.strips
        found: dict[str, WallMode] = {}
        for row in _worst_rows(strips, growing, constant):
            held, length = constant[row] if constant[row].any() else None, lengths[row]
            try:
                curve = solve_signature(
                    strips, growing[row], usual_lengths(strips, 12, length), held
                )
            except (InstabilityError, np.linalg.LinAlgError):
                return found | {LOCAL: WallMode(0.0, length, row)}
            for wave in _governing(curve.waves, length < 20 * np.abs(strips.nodes).max()):
                if wave.factor < (found[wave.kind].factor if wave.kind in found else ceiling):
                    found[wave.kind] = WallMode(wave.factor, wave.length, row)
        return found

    def distortion_ratio(self, resultants: Floats, length: float) -> float:
        """The strips' factor at this half-wavelength over that of a section kept in shape."""
        strips = self.strips
        if (strips.unit_stresses @ resultants).min() >= 0:
            return 1.0
        stiffness = strips.stiffness.copy()
        stiffness[:, 4, 4] *= 1e4  # the walls cannot bend across their width
        own, rigid = (
            solve_signature(s, resultants, np.array([length])).waves[0]
            for s in (strips, replace(strips, stiffness=stiffness))
        )
        return 1.0 if own.kind == LOCAL else min(1.0, own.factor / rigid.factor)


def _governing(waves: list[Wave], is_short: bool) -> Iterator[Wave]:
    """Longer distortional waves blend into the beam's own modes, so only some of them count."""
    yield from (w for w in waves if w.kind == LOCAL or (w.kind == DISTORTIONAL and w.is_minimum))
    curve = [wave for wave in waves if not wave.is_minimum and wave.factor < inf]
    slopes = np.diff(np.log([w.factor for w in curve])) / np.diff(np.log([w.length for w in curve]))
    # A shoulder, where a minimum has all but vanished.
    for k in np.flatnonzero((slopes[:-1] < slopes[1:]) & (np.abs(slopes[:-1]) < SHOULDER)):
        if curve[k + 1].kind == DISTORTIONAL:
            yield curve[k + 1]
    # A short member may end before the curve has come down to its minimum.
    is_falling = len(slopes) and slopes[-1] < 0 and curve[-1].kind == DISTORTIONAL
    if is_short and is_falling and not any(w.is_minimum and w.kind == DISTORTIONAL for w in waves):
        yield curve[-1]


def _worst_rows(strips: Strips, growing: Floats, held: Floats) -> list[int]:
    """Those that compress some point most, leaving out what a chosen one covers within 2%."""
    unit = strips.unit_stresses.reshape(-1, 4).T
    candidates = np.unique(
        [[np.argmin(loads @ column) for column in unit.T] for loads in (growing, growing + held)]
    )
    pressed = -growing[candidates] @ unit
    noise = 1e-9 * np.abs(pressed).max()
    totals = (pressed - held[candidates] @ unit).clip(0)
    chosen: list[int] = []
    for k in np.argsort(-totals.sum(axis=1) / totals.shape[1] - totals.max(axis=1)).tolist():
        if pressed[k].max() > noise and not any(
            (totals[k] <= totals[other] + 0.02 * totals.max()).all() for other in chosen
        ):
            chosen.append(k)
    return candidates[chosen[:MAX_CASES]].tolist()
