"""The lowest positive λ of K d = λ G d, for band matrices, from the mode of a nearby problem.

A Cholesky factorization of K - σ G exists just if σ is below λ (Sylvester's law of
inertia), and a Rayleigh quotient is never below λ. Shifted inverse iteration brings the two
together, so no lower mode can be missed.
"""

from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

PRECISION = 1e-6


def lowest_root(stiffness: Any, geometric: Any, guess: Any) -> tuple[float, Any, float]:
    """λ, d and dᴴ K d, for K and G in LAPACK's lower band storage.

    λ is infinite if G has no positive diagonal term. Raises LinAlgError unless K is definite.
    """
    factorize, solve = get_lapack_funcs(("pbtrf", "pbtrs"), (stiffness,))
    (product,) = get_blas_funcs(("hbmv" if np.iscomplexobj(stiffness) else "sbmv",), (stiffness,))
    width = len(stiffness) - 1
    cholesky, failed = factorize(stiffness, lower=1)
    if failed:
        raise np.linalg.LinAlgError
    largest = (geometric[0].real / stiffness[0].real).max()
    if largest <= 0:
        return np.inf, guess, 1.0
    low, high, margin, vector = 0.0, 1 / largest, 0.03, guess
    forces = product(width, 1, geometric, vector, lower=1)
    while True:
        for _ in range(2):
            vector = solve(cholesky, forces, lower=1)[0]
            size = np.abs(vector).max()
            before, vector = forces / size, vector / size
            forces = product(width, 1, geometric, vector, lower=1)
        if (work := np.vdot(vector, forces).real) > 0:
            high = min(high, low + np.vdot(vector, before).real / work)
        while high - low > PRECISION * high:
            trial = max(high * (1 - margin), (low + high) / 2)
            shifted, failed = factorize(stiffness - trial * geometric, lower=1)
            if not failed:
                low = trial
                cholesky = shifted
                margin = max(margin / 300, PRECISION / 2)
                break
            high, margin = trial, min(8 * margin, 1)
        else:
            return float(high), vector, float(high * work)
