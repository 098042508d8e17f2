"""Linear buckling: the factors λ at which K + λ G is singular, with G from `geometric`."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ConvergenceError, InputError, InstabilityError, MechanismError
from .discretization import Discretization, QuadraticForm
from .freedoms import POWERS_OF_LENGTH
from .geometric import geometric_stiffness
from .loading import Loading
from .model import Frame
from .modes import Mode, buckling_modes
from .one_way import OneWay
from .refinement import Converged, Problem, converge
from .statics import Equilibrium, Statics, equilibrium, imposed_strain, with_gaps
from .structure import Structure
from .tangent import FAR, acts_one_way, overturning, require_braced, tangent

# Roots at which the first-order strain would pass this are round-off, or mean nothing.
MAX_STRAIN = 10.0
# How often bars and supports may change their state on the way to the critical load.
MAX_CHANGES = 8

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
    solution = converge_buckling(frame, count, reverse)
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
    factors = converge_buckling(frame, 1, reverse=False).factors
    return float(factors.min(initial=np.inf))


def converge_buckling(frame: Frame, count: int, reverse: bool) -> Converged[States]:
    """Slack bars and supports that lift off are as they are at the first critical load."""
    if not acts_one_way(frame):
        return _converge_linear(frame, count, reverse)
    found = _at_critical_state(frame, count)
    if reverse:
        with suppress(MechanismError, InstabilityError):  # reversed, the loads may overturn it
            return replace(
                found, reversed_factors=_at_critical_state(frame.scaled(-1), count).factors
            )
    return found


def _at_critical_state(frame: Frame, count: int) -> Converged[States]:
    def first(found: Converged[States]) -> float:
        return float(found.factors.min(initial=FAR))

    linear, tried = tangent(frame), list[tuple[Frame, Converged[States]]]()
    # Loads that grow together leave the same bars slack at any size.
    is_proportional = not any(load.constant for load in frame.loads)
    limit = None if is_proportional else overturning(frame)
    while len(tried) < MAX_CHANGES:
        tried.append((linear, found := _converge_linear(linear, count, reverse=False)))
        if len(found.factors):
            require_braced(found.discrete, found.nodal[0])
        if is_proportional:
            return found
        linear = tangent(frame, min(first(found), 0.999 * limit.factor if limit else FAR))
        if circle := [k for k, (earlier, _) in enumerate(tried) if earlier == linear]:
            found = min((own for _, own in tried[circle[0] :]), key=first)
            if limit and limit.factor < first(found):
                raise limit
            return found
    raise ConvergenceError(
        "bars go slack or supports lift off, and take hold again, all the way to the critical "
        "load. Let all loads grow together, or use a second order analysis."
    )


def _converge_linear(frame: Frame, count: int, reverse: bool) -> Converged[States]:
    structure, any_constant = Structure.of(frame), any(load.constant for load in frame.loads)

    def pose(discrete: Discretization) -> Problem[States]:
        one_way = OneWay(discrete)
        growing = equilibrium(discrete, with_gaps(one_way, Loading.of(discrete, False)))
        constant = None
        if any_constant:
            constant = equilibrium(discrete, with_gaps(one_way, Loading.of(discrete, True)))
        ceiling = MAX_STRAIN / largest_strain(discrete, growing)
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


def largest_strain(discrete: Discretization, state: Equilibrium) -> float:
    """Its order of magnitude. Loads count too, even those that go straight into a support."""
    members = discrete.structure.members
    unit = members.strain_unit[:, None] * members.radius[:, None] ** POWERS_OF_LENGTH[:7]
    internal = state.statics.resultants.values[..., :7] / unit[discrete.member, None]
    applied = state.loading.sections[:, :7] / unit[discrete.freedoms.member]
    imposed = imposed_strain(discrete, state.loading, state.statics.motion.values)
    strain = float(max(np.abs(internal).max(), np.abs(applied).max(), imposed))
    if strain == 0 and sum(not load.constant for load in discrete.structure.frame.loads) > 1:
        return 1.0  # they cancel
    if strain == 0:
        raise InputError(
            "there is no load to find a factor for. Add one that is not held constant."
        )
    return strain
