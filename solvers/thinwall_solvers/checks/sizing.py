"""The least scale of each section at which its members reach a safety factor, their walls too."""

from collections.abc import Callable
from functools import cache
from math import inf

import numpy as np
from scipy.optimize import brentq

from ..arrays import Flags, Floats
from ..errors import ConvergenceError, InputError
from ..findings import Finding
from ..model.names import RIGID
from .columns import Columns
from .walls import check_walls

# Sizes that are off by less than this share of the safety factor are good.
GOOD_ENOUGH = 0.01
# Safety factors over this many times the required one need not be known.
HEADROOM = 1.5


def size_sections(columns: Columns, required: float) -> tuple[dict[str, float], list[Finding]]:
    """By the name of the section, each with the others as they are; zero if it has no force."""
    pieces = columns.built.pieces
    names = np.array([piece.member.section.name for piece in pieces])
    is_bar = np.array([piece.member.kind != RIGID for piece in pieces])
    groups = {name: is_bar & (names == name) for name in dict.fromkeys(names[is_bar].tolist())}
    findings = []
    try:
        scales = {name: _least_scale(columns, own, required) for name, own in groups.items()}
    except ConvergenceError:
        scales = dict.fromkeys(groups, _least_scale(columns, is_bar, required))
        findings.append(
            Finding("No one section can reach that safety factor, so all are scaled alike.")
        )
    together = np.where(is_bar, [scales.get(name) or 1.0 for name in names], 1.0)
    if len(scales) > 1:
        reached = _safety_factor(columns, is_bar, together, required)
        if reached < (1 - GOOD_ENOUGH) * required:
            text = (
                "Each size holds with the other sections as they are. Together they give a safety "
                "factor of only {factor}, so change one section at a time."
            )
            findings.append(Finding(text, factor=reached))
    if columns.built.model.weights and together.max() > 1:
        findings.append(
            Finding("The sizes keep today's self-weight. Check again with the new ones.")
        )
    return scales, findings


def _safety_factor(columns: Columns, chosen: Flags, scales: Floats, ceiling: float) -> float:
    """Of the chosen pieces, up to the ceiling; infinite if they have no axial force."""
    try:
        found = columns.check(scales, np.where(chosen, ceiling, 0.0))
    except InputError:  # the constant loads are enough to buckle it
        return 0.0
    bars = [found.bars[k] for k in np.flatnonzero(chosen)]
    if not any(bar.force for bar in bars):
        return inf
    growing, constant = found.solution.growing_and_constant()
    own = chosen[growing.piece]
    held = None if constant is None else constant[own]
    walls = check_walls(found.solution, growing[own], held, ceiling, scales)
    factors = [mode.factor for modes in walls.values() for mode in modes or ()]
    return min(ceiling, *factors, *(bar.safety_factor for bar in bars))


def _least_scale(columns: Columns, chosen: Flags, required: float) -> float:
    @cache
    def margin(scale: float) -> float:
        scales = np.where(chosen, scale, 1.0)
        return _safety_factor(columns, chosen, scales, HEADROOM * required) / required - 1

    return 0.0 if margin(1.0) == inf else _root_near_one(margin)


def _root_near_one(margin: Callable[[float], float]) -> float:
    low = high = 1.0
    for _ in range(12):
        if margin(high) < 0:
            low, high = high, 1.5 * high
        elif low == high or margin(low) > 0:
            low, high = low / 1.5, low
        else:
            return float(brentq(margin, low, high, xtol=1e-7))
    raise ConvergenceError(
        "no size within a hundredfold of this one gives that safety factor, so something "
        "else governs. Ask for less, or add supports."
    )
