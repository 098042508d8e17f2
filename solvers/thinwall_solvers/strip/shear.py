"""Buckling of the walls under shear and normal stress together (Plank and Wittrick, 1974).

A shear flow q adds the work -i k ∫ q (w̄_s w - w̄ w_s) ds, which skews the waves.
"""

from math import inf, pi
from typing import Any

import numpy as np
from scipy.linalg.lapack import zpbtrf

from ..arrays import Floats
from .matrices import Matrices

PRECISION = 0.005


def sheared_factor(
    matrices: Matrices,
    resultants: Floats,
    flows: Floats,
    lengths: Floats,
    ceiling: float,
) -> float:
    """The lowest at these half-wavelengths, or infinity if it is above the ceiling.

    `resultants` are N, My, Mz and B, and `flows` those of each strip. Both have a row that grows
    and one that is constant.
    """
    normal = [matrices.geometric(own) for own in resultants]
    shear = [matrices.sheared(own) for own in flows]
    best = inf
    for k in pi / lengths:
        growing, constant = (k**2 * G + k * S for G, S in zip(normal, shear, strict=True))
        stiffness = (matrices.powers @ k ** np.arange(5)).T - constant
        low, high = 0.0, min(best, ceiling)
        if _is_stable(stiffness - high * growing):
            continue
        if not _is_stable(stiffness):
            return 0.0
        while high - low > PRECISION * high:
            middle = (low + high) / 2
            low, high = (
                (middle, high) if _is_stable(stiffness - middle * growing) else (low, middle)
            )
        best = high
    return best


def _is_stable(band: Any) -> bool:
    return not zpbtrf(band, lower=1)[1]
