"""Shear flows, static moments and the further constants of centerline theory.

Arrays along the walls are [point, wall] at ALONG.points. A flow is positive from the start of its
wall to the end.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Points, cross, dot
from ..collocation import Collocation
from .thin import ThinSection

ALONG = Collocation(13)
_FRACTIONS = ALONG.points[:, None]


@dataclass(frozen=True, eq=False)
class Flows:
    section: ThinSection

    @cached_property
    def points(self) -> Points:
        """From the centroid."""
        return self.section.walls.curves.at(_FRACTIONS) - self.section.constants.centroid

    @cached_property
    def warping(self) -> Floats:
        return self.section.warping(_FRACTIONS)

    def integral(self, per_length: Floats) -> float:
        return float(ALONG.weights @ per_length @ self.section.walls.curves.length)

    def moment_of(self, field: Floats) -> Floats:
        """∫field dA from the free edges up to each point, with the cells' redundant parts.

        Its mean along a wall is the conductance times a difference of node potentials, which is
        what keeps every cell from shearing open.
        """
        walls = self.section.walls
        running = (
            ALONG.integral_from_start @ field * (walls.E * walls.thickness * walls.curves.length)
        )
        running -= ALONG.weights @ running
        gathered = np.zeros(walls.node_count)
        if walls.lumped_areas is not None:
            gathered[walls.ends] = field[[0, -1]].T
            gathered *= walls.lumped_areas
        np.add.at(gathered, walls.ends, running[[0, -1]].T * (-1, 1))
        potential = walls.potentials(-gathered)
        return running + walls.conductance * (potential[walls.ends] @ (-1, 1))

    @cached_property
    def static_moments(self) -> tuple[Floats, Floats]:
        """Sy = ∫z dA and Sz = ∫y dA."""
        return self.moment_of(self.points.imag), self.moment_of(self.points.real)

    @cached_property
    def sectorial_moment(self) -> Floats:
        return self.moment_of(self.warping)

    def of_shear(self, force: complex) -> Floats:
        """The flow of the force Vy + i Vz through the shear center."""
        gradient = self.section.constants.stress_gradient(force)
        return -gradient.imag * self.static_moments[0] - gradient.real * self.static_moments[1]

    @property
    def of_uniform_torque(self) -> Floats:
        """For a unit torque, part of which circulates within the thickness of the open walls."""
        return self.section.torsion_flow / self.section.constants.J + 0 * _FRACTIONS

    @property
    def of_warping_torque(self) -> Floats:
        return -self.sectorial_moment / (self.section.constants.Cw or np.inf)

    def shear_area(self, direction: complex) -> float:
        walls = self.section.walls
        if self.section.is_flat:
            return 5 / 6 * self.section.constants.A
        return 1 / self.integral(self.of_shear(direction) ** 2 / (walls.G * walls.thickness))

    @cached_property
    def _lever(self) -> Points:
        """From the shear center: along the wall, and i times the distance to its tangent."""
        curves = self.section.around_shear_center
        points = curves.at(_FRACTIONS)
        tangents = curves.tangent(_FRACTIONS)
        return dot(points, tangents) + 1j * cross(points, tangents)

    @property
    def J_cells(self) -> float:
        """Bredt's part of J."""
        return float(np.sum(self.section.torsion_flow**2 / self.section.walls.conductance))

    @property
    def J_all_walls(self) -> float:
        """With L t³/3 for the walls of the cells too."""
        walls = self.section.walls
        return self.J_cells + float((walls.G * walls.thickness**3) @ walls.curves.length) / 3

    @property
    def Cw_secondary(self) -> float:
        """Of the warping through the thickness. Only a flat section has it in its Cw."""
        walls = self.section.walls
        return self.integral(walls.E * walls.thickness**3 / 12 * self._lever.real**2)

    @property
    def Ic(self) -> float:
        """Benscoter's central moment."""
        walls = self.section.walls
        return self.integral(walls.G * walls.thickness * self._lever.imag**2)

    @property
    def mu(self) -> float:
        """Benscoter's warping coefficient: 1 for an open section, and 0 for a round tube."""
        return 1 - self.J_cells / self.Ic if self.J_cells else 1.0
