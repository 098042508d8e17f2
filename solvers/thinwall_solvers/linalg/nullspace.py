"""The motions that a set of linear constraints leaves free."""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Matrix
from .factorization import factorize

# A unit motion that violates constraints of unit size by less than this is free.
RANK_TOLERANCE = 2e-7


def free_motions(rows: Matrix) -> Floats:
    """Columns that span the null space or, for a sparse matrix, one vector in it, if any."""
    if isinstance(rows, np.ndarray):
        strengths, motions = np.linalg.eigh(rows.T @ rows)
        doubtful = motions[:, strengths < 1e-8]
        return doubtful[:, np.linalg.norm(rows @ doubtful, axis=0) < RANK_TOLERANCE]
    # Inverse iteration, which converges to the least constrained motion.
    factors = factorize(rows.T @ rows + 1e-14 * sparse.identity(rows.shape[1]))
    motion = np.random.default_rng(0).standard_normal(rows.shape[1])
    for _ in range(4):
        motion = factors.solve(motion)
        motion /= np.linalg.norm(motion)
    return motion[:, None][:, : int(np.linalg.norm(rows @ motion) < RANK_TOLERANCE)]
