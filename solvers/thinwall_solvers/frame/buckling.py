"""Linear buckling: the factors λ at which K + λ G is singular, with G from `geometric`."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .discretization import Discretization, QuadraticForm
from .freedoms import POWERS_OF_LENGTH
from .geometric import geometric_stiffness
from .loading import Loading
from .model import Frame
from .modes import Mode, buckling_modes
from .refinement import Converged, Problem, converge
from .statics import Equilibrium, Statics, equilibrium
from .structure import Structure

# Roots at which the first-order strain would pass this are round-off, or mean nothing.
MAX_STRAIN = 10.0

States = tuple[Equilibrium, Equilibrium | None]
"""Under the loads that grow, and under those that are constant."""


@dataclass(frozen=True, eq=False)
class Buckling:
    modes: tuple[Mode, ...]
    """In ascending order; empty if the loads cannot buckle the frame."""
    reversed_factors: tuple[float, ...]
    statics: Statics
    """Under the loads that grow."""
    constant_statics: Statics | None


def solve_buckling(frame: Frame, count: int = 1, reverse: bool = True) -> Buckling:
    """The `count` lowest modes and, with `reverse`, the factors of the reversed loads."""
    solution = converge_buckling(Structure.of(frame), count, reverse)
    growing, constant = solution.problem.context
    modes = buckling_modes(
        solution.discrete,
        growing.statics.resultants.values,
        solution.factors,
        solution.coefficients,
    )
    return Buckling(
        modes,
        tuple(solution.reversed_factors.tolist()),
        growing.statics,
        constant.statics if constant else None,
    )


def critical_factor(frame: Frame) -> float:
    """The lowest one; infinite if the loads cannot buckle the frame."""
    factors = converge_buckling(Structure.of(frame), 1, reverse=False).factors
    return float(factors.min(initial=np.inf))


def converge_buckling(structure: Structure, count: int, reverse: bool) -> Converged[States]:
    any_constant = any(
        load.constant for load in structure.frame.point_loads + structure.frame.line_loads
    )

    def pose(discrete: Discretization) -> Problem[States]:
        growing = equilibrium(discrete, Loading.of(discrete, False if any_constant else None))
        constant = equilibrium(discrete, Loading.of(discrete, True)) if any_constant else None
        ceiling = MAX_STRAIN / _largest_strain(discrete, growing)
        return Problem(
            prestress(discrete, growing),
            prestress(discrete, constant) if constant else None,
            ceiling,
            (growing, constant),
        )

    return converge(structure, pose, count, reverse)


def prestress(discrete: Discretization, state: Equilibrium) -> QuadraticForm:
    """The geometric stiffness of a solved state."""
    return geometric_stiffness(discrete, state.statics.resultants.values, state.loading)


def _largest_strain(discrete: Discretization, state: Equilibrium) -> float:
    """Its order of magnitude. Loads count too, even those that go straight into a support."""
    members = discrete.structure.members
    unit = members.strain_unit[:, None] * members.radius[:, None] ** POWERS_OF_LENGTH[:7]
    internal = state.statics.resultants.values[..., :7] / unit[discrete.member, None]
    applied = state.loading.sections[:, :7] / unit[discrete.freedoms.member]
    strain = float(max(np.abs(internal).max(), np.abs(applied).max()))
    if strain == 0:
        raise InputError(
            "there is no load to find a factor for. Add one that is not held constant."
        )
    return strain
