"""Linear buckling of a plane or axisymmetric model."""

import numpy as np

from ..arrays import Floats
from ..linalg.eigen import Pencil, Roots
from ..nonlinear.newton import Newton


def linear_response(newton: Newton, factors: Floats) -> tuple[Floats, list[Floats]]:
    """The unknowns and the stresses."""
    model, rest = newton.model, newton.at_rest
    unknowns = rest.factors.solve(newton.load_direction(rest, 0 * factors, factors))
    values = model.jacobian(model.coordinates(rest.unknowns)) @ unknowns
    strains = (
        b.gradients(values) @ b.linear.T - free
        for b, free in zip(model.blocks, model.free_strains(factors), strict=True)
    )
    return unknowns, [
        block.material.E * strain for block, strain in zip(model.blocks, strains, strict=True)
    ]


def largest_strain(newton: Newton, stresses: list[Floats]) -> float:
    return max(
        float(np.abs(s).max()) / block.material.E
        for block, s in zip(newton.model.blocks, stresses, strict=True)
    )


def linear_buckling(newton: Newton, factors: Floats, count: int = 1) -> Roots:
    model = newton.model
    _, stresses = linear_response(newton, factors)
    values = model.coordinates(newton.at_rest.unknowns)
    gradients = [block.gradients(values) for block in model.blocks]
    none = [0.0] * len(stresses)
    stressed, unstressed = (
        model.assemble(
            values, gradients, [share * s for s in stresses], none, share * model.applied(factors)
        ).tangent
        for share in (1, 0)
    )
    # MemberResults the band, the unknowns lie in a row.
    rank = newton.band.rank
    places = np.outer(np.arange(len(rank)), (1.0, 0, 0))
    stiffness = newton.at_rest.response.tangent.tocsr()
    pencil = Pencil(stiffness, (stressed - unstressed).tocsr(), lambda: (rank, places))
    return pencil.lowest(count, 1 / max(largest_strain(newton, stresses), 1e-300))
