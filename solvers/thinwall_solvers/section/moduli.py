"""Elastic and plastic section moduli, from the skin: closed loops with the material on the left."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize_scalar

from .constants import Constants
from .curves import Curves


def elastic_modulus(skin: Curves, constants: Constants, axis: complex) -> float:
    """The inertia about an axis through the centroid, over the distance to the furthest fiber."""
    low, high = _seen_along(skin, axis).extremes()
    return constants.inertia_about(axis) / max(high.imag, -low.imag)


def plastic_modulus(
    skin: Curves, axis: complex, lumps: Sequence[tuple[complex, float]] = ()
) -> float:
    """The least ∫|distance| dA to a line along the axis, which is the line that halves the area."""
    curves = _seen_along(skin, axis).with_sweep_below(0.01)
    first, last, run = curves.start.imag, curves.end.imag, curves.chord.real
    level = np.abs(last - first) < 1e-7 * curves.size
    rise = np.where(level, 1, last - first)

    def first_moment(height: float) -> float:
        a, b = first - height, last - height
        mean = np.where(level, a * np.abs(a) / 2, (np.abs(b) ** 3 - np.abs(a) ** 3) / (6 * rise))
        return sum(area * abs((at / axis).imag - height) for at, area in lumps) - float(mean @ run)

    bounds = (first.min(), first.max())
    accuracy = {"xatol": 1e-7 * curves.size}
    return float(
        minimize_scalar(first_moment, bounds=bounds, method="bounded", options=accuracy).fun
    )


def _seen_along(skin: Curves, axis: complex) -> Curves:
    return Curves(skin.start / axis, skin.end / axis, skin.sweep, skin.source)
