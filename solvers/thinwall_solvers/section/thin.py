"""Centerline theory: the constants and the warping of any connected graph of walls.

Along a wall dω = (y dz - z dy) - q ds / (G t), with q the shear flow of uniform torsion. Asking
that the flows balance at every node gives ω from one sparse system, with no cuts or cell numbers.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Points, cross, dot
from .constants import Constants, Fibers
from .curves import Curves
from .walls import Walls

# A section is flat when its walls' own inertia, t³/12 a length, is over this share of its I2.
FLAT = 0.25


@dataclass(frozen=True, eq=False)
class ThinSection:
    walls: Walls
    constants: Constants
    node_warping: Floats
    torsion_flow: Floats
    """Per unit G φ', from the start to the end of each wall."""
    own_share: float
    """The walls' own inertia about the minor axis, over that of the centerlines."""

    @property
    def cell_count(self) -> int:
        return self.walls.cell_count

    @property
    def is_flat(self) -> bool:
        return self.own_share > FLAT

    @cached_property
    def around_shear_center(self) -> Curves:
        return self.walls.curves.moved(-self.constants.centroid - self.constants.shear_center)

    def warping(self, fraction: Floats) -> Floats:
        """The sectorial coordinate at fractions [..., wall] along the walls."""
        slip = self.torsion_flow / self.walls.conductance
        swept = 2 * self.around_shear_center.swept_area(fraction)
        return self.node_warping[self.walls.ends[:, 0]] + swept - slip * fraction

    def warping_at(self, point: complex) -> float | None:
        """The sectorial coordinate at a point measured from the centroid; None off the walls."""
        curves, point = self.around_shear_center, point - self.constants.shear_center
        beyond_face = curves.distance(point) - 0.501 * self.walls.thickness
        wall = np.argmin(beyond_face)
        if beyond_face[wall] > 0:
            return None
        return float(self.warping(curves.fraction_nearest(point))[wall])


def solve_walls(walls: Walls) -> ThinSection:
    in_cell, origin = walls.in_cell, walls.curves.start[0]
    curves = walls.curves.moved(-origin)
    thickness = walls.thickness
    ends = walls.ends
    fraction, lengths = curves.quadrature()
    points = curves.at(fraction)
    areas = lengths * (walls.E * thickness)

    sector = 2 * curves.swept_area()
    node_warping = walls.potentials(walls.net_inflow(walls.conductance * sector))
    slip = (sector - node_warping[ends[:, 1]] + node_warping[ends[:, 0]]) * in_cell
    flow = walls.conductance * slip
    J = float(flow @ slip + (walls.G * thickness**3 * ~in_cell) @ curves.length / 3)
    warping = node_warping[ends[:, 0]] + 2 * curves.swept_area(fraction) - slip * fraction

    nodes = walls.nodes - origin
    # Two points at this offset have the second moment of the wall's thickness.
    normal = curves.tangent(fraction) * (1j * thickness / 12**0.5)
    samples: list[Any] = [points, areas, warping, normal]
    if walls.lumped_areas is not None:
        lumps = nodes, walls.lumped_areas, node_warping, 0 * nodes
        samples = [np.append(*pair) for pair in zip(samples, lumps, strict=True)]
    points, areas, warping, normal = (values.ravel() for values in samples)

    fibers = Fibers.of(points, areas)
    own_share = _own_share(fibers, normal)
    if own_share > FLAT:
        across = cross(points, normal)
        warping = np.append(warping + across, warping - across)
        fibers = Fibers.of(np.append(points + normal, points - normal), np.tile(areas / 2, 2))
    mean, tilt = fibers.plane_of(warping)
    warping = warping - mean - dot(tilt, fibers.points)
    node_warping = node_warping - mean - dot(tilt, nodes - fibers.centroid)
    if np.abs(warping).max() < 1e-9 * fibers.polar_moment / fibers.area:
        warping[:] = node_warping[:] = 0  # an angle, a tee or a round tube
    Js = 0.0
    if walls.cell_count:
        lever = cross(curves.at(fraction) + 1j * tilt, curves.tangent(fraction))
        Js = float(np.sum(lengths * walls.G * thickness * (lever - slip / curves.length) ** 2))
    constants = fibers.constants(J, warping, tilt, origin, Js)
    return ThinSection(walls, constants, node_warping, flow, own_share)


def _own_share(fibers: Fibers, normal: Points) -> float:
    spread = fibers.spread
    # The mean of z² carries twice the angle of a direction: the section's, and the normals'.
    own = fibers.integral(np.abs(normal) ** 2)
    if abs(spread) > 0:
        own -= (complex(normal**2 @ fibers.areas) / spread).real * abs(spread)
    return own / max(fibers.polar_moment - abs(spread), 1e-300)
