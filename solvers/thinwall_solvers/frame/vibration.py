"""Natural frequencies, with or without the stiffening or softening by the loads."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .buckling import prestress
from .discretization import Discretization
from .fields import Field
from .inertia import negative_mass, section_masses
from .loading import Loading
from .model import Frame
from .modes import unit_shapes
from .refinement import Problem, converge
from .statics import Statics, equilibrium
from .structure import Structure


@dataclass(frozen=True, eq=False)
class Vibration:
    frequencies: Floats
    """Ascending, in cycles per unit of time."""
    shapes: tuple[Field, ...]
    preload: Statics | None


def solve_vibration(
    frame: Frame, count: int, rotary_inertia: bool = True, preload: bool = False
) -> Vibration:
    if not frame.masses and not any(member.mass for member in frame.members):
        raise InputError("nothing has mass. Give the material a density, or add a mass.")

    structure = Structure.of(frame)
    masses = section_masses(structure, rotary_inertia)

    def pose(discrete: Discretization) -> Problem[Statics | None]:
        state = equilibrium(discrete, Loading.of(discrete)) if preload else None
        scaled = negative_mass(discrete, masses)
        return Problem(
            scaled,
            prestress(discrete, state) if state else None,
            np.inf,
            state.statics if state else None,
        )

    solution = converge(structure, pose, count, reverse=False)
    if len(solution.factors) == 0:
        raise InputError("all of the mass sits on supports. Give the material a density.")
    shapes = unit_shapes(solution.discrete, solution.coefficients)
    return Vibration(np.sqrt(solution.factors) / (2 * np.pi), shapes, solution.problem.context)
