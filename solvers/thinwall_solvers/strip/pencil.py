"""The lowest root of a banded pencil, from the mode of a nearby one.

A Cholesky factorization of K - σ G exists just if σ is below that root, and a Rayleigh quotient is
never below it. Inverse iteration brings the two together, so no lower mode can be missed.
"""

from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

PRECISION = 1e-6


def lowest_root(stiffness: Any, softening: Any, guess: Any) -> tuple[float, Any, float]:
    """With its vector, and that vector's energy. Both are in LAPACK's lower band storage."""
    factorize, solve = get_lapack_funcs(("pbtrf", "pbtrs"), (stiffness,))
    (product,) = get_blas_funcs(("hbmv" if np.iscomplexobj(stiffness) else "sbmv",), (stiffness,))
    width = len(stiffness) - 1
    factors, failed = factorize(stiffness, lower=1)
    if failed:
        raise np.linalg.LinAlgError
    largest = (softening[0].real / stiffness[0].real).max()
    if largest <= 0:
        return np.inf, guess, 1.0
    low, high, margin, vector = 0.0, 1 / largest, 0.03, guess
    forces = product(width, 1, softening, vector, lower=1)
    while True:
        for _ in range(2):
            vector = solve(factors, forces, lower=1)[0]
            size = np.abs(vector).max()
            before, vector = forces / size, vector / size
            forces = product(width, 1, softening, vector, lower=1)
        if (work := np.vdot(vector, forces).real) > 0:
            high = min(high, low + np.vdot(vector, before).real / work)
        while high - low > PRECISION * high:
            trial = max(high * (1 - margin), (low + high) / 2)
            shifted, failed = factorize(stiffness - trial * softening, lower=1)
            if not failed:
                low = trial
                factors = shifted
                margin = max(margin / 300, PRECISION / 2)
                break
            high, margin = trial, min(8 * margin, 1)
        else:
            return float(high), vector, float(high * work)
