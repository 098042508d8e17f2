"""The lowest positive roots of det(K + factor G) = 0, with none skipped.

K is positive definite; G is symmetric and of any sign.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, SuperLU, eigsh

from .arrays import Floats, Matrix, to_dense
from .errors import ConvergenceError
from .factorization import count_negative_eigenvalues, factorize

DENSE_LIMIT = 400
# Roots closer together than this ratio are one cluster, whose order is immaterial.
CLUSTER = 1e-4


@dataclass(frozen=True)
class Roots:
    factors: Floats
    vectors: Floats
    """One column a root, scaled to x^T K x = 1."""


def critical_factors(
    stiffness: Matrix, geometric: Matrix, count: int, ceiling: float
) -> tuple[Roots, Roots]:
    """Up to `count` roots below `ceiling`: for G, and for -G."""
    if stiffness.shape[0] > max(DENSE_LIMIT, 4 * count):
        return (
            _sparse_roots(stiffness, geometric, count, ceiling),
            _sparse_roots(stiffness, -geometric, count, ceiling),
        )
    inverses, vectors = linalg.eigh(-to_dense(geometric), to_dense(stiffness), check_finite=False)

    def lowest(inverses: Floats) -> Roots:
        order = np.argsort(-inverses)[:count]
        order = order[inverses[order] * ceiling > 1]
        return Roots(1 / inverses[order], vectors[:, order])

    return lowest(inverses), lowest(-inverses)


def _sparse_roots(stiffness: Matrix, geometric: Matrix, count: int, ceiling: float) -> Roots:
    """Lanczos about a shift just below the first root, repeated until a Sturm count agrees."""

    def roots_below(factor: float) -> int:
        return count_negative_eigenvalues(factorize(stiffness + factor * geometric))

    roots = Roots(np.empty(0), np.empty((stiffness.shape[0], 0)))
    count = min(count, roots_below(ceiling))
    if count == 0:
        return roots
    stable, unstable = ceiling / 1e6, ceiling
    while roots_below(stable):
        stable, unstable = stable / 1e3, stable
    while unstable > 1.5 * stable:
        middle = float(np.sqrt(stable * unstable))
        stable, unstable = (stable, middle) if roots_below(middle) else (middle, unstable)
    shift = 0.95 * stable
    shifted = factorize(stiffness + shift * geometric)

    for _ in range(count + 5):
        roots = _with_further_roots(roots, stiffness, shifted, shift, count)
        if len(roots.factors) >= count:
            check = roots.factors[count - 1] * (1 - CLUSTER)
            if roots_below(check) <= np.count_nonzero(roots.factors < check * (1 + CLUSTER / 2)):
                return Roots(roots.factors[:count], roots.vectors[:, :count])
    raise ConvergenceError(
        "the lowest buckling modes could not all be found. Ask for fewer modes, and check the "
        "model for members that are far shorter or stiffer than their neighbors."
    )


def _with_further_roots(
    known: Roots, stiffness: Matrix, shifted: SuperLU, shift: float, count: int
) -> Roots:
    def solve_deflated(load: Floats) -> Floats:
        motion = shifted.solve(load)
        return motion - known.vectors @ (known.vectors.T @ (stiffness @ motion))

    size = stiffness.shape[0]
    start = solve_deflated(np.random.default_rng(len(known.factors)).standard_normal(size))
    inverse = LinearOperator((size, size), matvec=solve_deflated, dtype=float)
    try:
        factors, vectors = eigsh(
            stiffness, count, sigma=shift, OPinv=inverse, mode="buckling", which="LA",
            v0=start, ncv=min(size - 1, 2 * count + 30), tol=1e-7, maxiter=300,
        )  # fmt: skip
    except ArpackNoConvergence as partial:
        factors, vectors = partial.eigenvalues, partial.eigenvectors
    positive = factors > shift
    factors = np.concatenate([known.factors, factors[positive]])
    order = np.argsort(factors)
    return Roots(factors[order], np.hstack([known.vectors, vectors[:, positive]])[:, order])
