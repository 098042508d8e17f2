"""Natural frequencies, with or without the stiffening or scaled of the loads."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .attachments import FORCES
from .buckling import prestress
from .discretization import Discretization, QuadraticForm
from .element import DPHI, DV, DW, PHI, SLIP, Energy, U, V, W
from .fields import Field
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

    def pose(discrete: Discretization) -> Problem[Statics | None]:
        state = equilibrium(discrete, Loading.of(discrete)) if preload else None
        scaled = _negative_mass(discrete, rotary_inertia)
        return Problem(
            scaled,
            prestress(discrete, state) if state else None,
            np.inf,
            state.statics if state else None,
        )

    solution = converge(Structure.of(frame), pose, count, reverse=False)
    if len(solution.factors) == 0:
        raise InputError("all of the mass sits on supports. Give the material a density.")
    shapes = unit_shapes(solution.discrete, solution.coefficients)
    return Vibration(np.sqrt(solution.factors) / (2 * np.pi), shapes, solution.problem.context)


def _negative_mass(discrete: Discretization, rotary: bool) -> QuadraticForm:
    structure, link = discrete.structure, discrete.freedoms.link
    frame = structure.frame
    table = np.array(
        [
            (m.per_length, m.center.real, m.center.imag, m.Iy, m.Iz, m.Iyz, m.Cw)
            if (m := member.mass)
            else (0.0,) * 7
            for member in frame.members
        ]
    )
    m, yc, zc, Iy, Iz, Iyz, Cw = (table * (-1, 1, 1, -1, -1, -1, -1))[discrete.member].T[..., None]
    _, ys, zs = structure.members.shear_center[discrete.member].T[..., None]
    polar = Iy + Iz + m * ((yc - ys) ** 2 + (zc - zs) ** 2)
    terms = [(U, U, m / 2), (V, V, m / 2), (W, W, m / 2), (PHI, PHI, polar / 2)]
    terms += [(V, PHI, m * (zs - zc)), (W, PHI, m * (yc - ys))]
    if rotary:
        terms += [
            (DV, DV, (Iz + m * yc**2) / 2),
            (DW, DW, (Iy + m * zc**2) / 2),
            (DV, DW, Iyz + m * yc * zc),
        ]
        terms += [(U, DV, -m * yc), (U, DW, -m * zc)]
        Cw = Cw * (structure.members.ECw[discrete.member, None] > 0)
        terms += [(DPHI, DPHI, Cw / 2), (DPHI, SLIP, Cw), (SLIP, SLIP, Cw / 2)]

    sections = np.zeros((len(link), link.shape[2], link.shape[2]))
    own = slice(len(frame.points) - len(frame.masses), len(frame.points))
    translation = structure.point_transfer[own, :3, FORCES] @ link[own]
    sections[own] = -np.array([point.mass for point in frame.masses])[:, None, None] * (
        translation.swapaxes(1, 2) @ translation
    )
    return QuadraticForm(Energy.of(len(discrete.member), terms), sections)
