"""Linear buckling, on a mesh that refines itself until the critical factors have converged."""

from dataclasses import dataclass

import numpy as np

from ..eigen import critical_factors
from ..errors import ConvergenceError, InputError
from . import element
from .geometric import Prestress, tie_stiffness
from .mesh import SHORTEST, first_mesh
from .model import Frame
from .modes import Mode, describe_modes
from .refinement import hides_short_waves, leans_on_highest_terms
from .statics import Equilibrium, Statics, checked_structure, equilibrium, require_precision

MAX_MODES = 100
MAX_ROUNDS = 40
# Roots at which the first-order strain would pass this are round-off, or mean nothing.
MAX_STRAIN = 10.0
# Modes of ever shorter waves can crowd at one factor; those this close below it need no mesh.
CROWDED = 2e-4


@dataclass(frozen=True, eq=False)
class Buckling:
    modes: tuple[Mode, ...]
    """In ascending order; empty if the loads cannot buckle the frame."""
    reversed_factors: tuple[float, ...]
    statics: Statics


def solve_buckling(frame: Frame, count: int = 1) -> Buckling:
    if not 1 <= count <= MAX_MODES:
        raise InputError(f"{count} modes were asked for. Ask for 1 to {MAX_MODES}.")
    structure = checked_structure(frame)
    mesh = first_mesh(frame, structure.members, structure.joints)
    for _ in range(MAX_ROUNDS):
        state = equilibrium(structure, mesh)
        stress, ceiling = Prestress.of(state), MAX_STRAIN / _largest_strain(state)
        freedoms, free = state.freedoms, state.constraints.free
        element_geometric = element.hessian(stress.energy, mesh.element_length, freedoms.dense)
        geometric = free.T @ freedoms.assemble(element_geometric, tie_stiffness(state)) @ free
        forward, backward = critical_factors(state.stiffness, geometric, count, ceiling)

        factors = np.concatenate([forward.factors, -backward.factors])
        vectors = np.hstack([forward.vectors, backward.vectors])
        coefficients = freedoms.to_coefficients @ (free @ vectors)
        too_long = leans_on_highest_terms(state, element_geometric, factors, coefficients)
        for sign, roots in ((1, forward), (-1, backward)):
            highest = roots.factors[-1] if len(roots.factors) == count else ceiling
            too_long |= hides_short_waves(state, stress, sign * highest * (1 - CROWDED))
        too_long &= (
            mesh.element_length >= 2 * SHORTEST * structure.members.length[mesh.element_member]
        )
        if not too_long.any():
            require_precision(structure, state.stiffness, vectors)
            shapes = coefficients.T[: len(forward.factors)].reshape(
                -1, len(mesh.left), element.SIZE
            )
            modes = describe_modes(state, forward.factors, shapes)
            return Buckling(modes, tuple(backward.factors.tolist()), state.statics)
        mesh = mesh.halved(too_long)
    raise ConvergenceError("the critical factors did not converge. Ask for fewer modes.")


def _largest_strain(state: Equilibrium) -> float:
    """Its order of magnitude. Loads count too, even those that go straight into a support."""
    members = state.structure.members
    unit = members.EA[:, None] * members.radius[:, None] ** np.array([0, 0, 0, 1, 1, 1, 2])
    inner = state.statics.resultants.values / unit[state.mesh.element_member, None]
    outer = state.tie_actions[:, :7] / unit[state.freedoms.member]
    strain = float(max(np.abs(inner).max(), np.abs(outer).max()))
    if strain == 0:
        raise InputError("there is no load to find a factor for. Add a load.")
    return strain
