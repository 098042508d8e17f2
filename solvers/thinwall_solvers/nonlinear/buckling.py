"""The linearized problem, which gives a path its scale and an imperfection its shape."""

import numpy as np

from ..arrays import Floats, Matrix
from ..errors import InstabilityError
from ..linalg.eigen import Pencil, Roots
from ..linalg.errors import NotPositiveDefinite
from .newton import Newton
from .problem import largest_strain

BUCKLED_ALREADY = "the loads that are held constant buckle the structure by themselves. Lower them."


def linear_response(newton: Newton, load_factors: Floats) -> tuple[Floats, list[Floats]]:
    """The unknowns and the stresses, by first-order theory."""
    unknowns = newton.rate(newton.at_rest, load_factors)
    return unknowns, newton.problem.linear_stresses(unknowns, load_factors)


def linear_buckling(newton: Newton, count: int = 1, with_constant_loads: bool = True) -> Roots:
    """The lowest factors λ with det(K + K_G(constant loads) + λ K_G(growing loads)) = 0, short of
    the one that would make the strain 1."""
    problem, rank = newton.problem, newton.band.rank
    if not len(rank):
        return Roots(np.empty(0), np.empty((0, 0)))

    def geometric(load_factors: Floats) -> tuple[Matrix, float]:
        stresses = linear_response(newton, load_factors)[1]
        strain = largest_strain(problem, stresses)
        return problem.geometric_stiffness(stresses, load_factors).tocsr(), strain

    stiffness = newton.at_rest.linearization.tangent.tocsr()
    if with_constant_loads and problem.is_constant.any():
        stiffness = stiffness + geometric(1.0 * problem.is_constant)[0]
    growing, strain = geometric(1.0 - problem.is_constant)
    in_a_row = np.outer(np.arange(len(rank)), (1.0, 0, 0))  # as the unknowns lie along the band
    try:
        pencil = Pencil(stiffness, growing, lambda: (rank, in_a_row))
        return pencil.lowest(count, 1 / max(strain, 1e-300))
    except NotPositiveDefinite:
        raise InstabilityError(BUCKLED_ALREADY) from None
