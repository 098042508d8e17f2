"""A solved section of any kind, with the outer skin that pictures and load heights need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import Part

from thinwall_solvers.arrays import Points
from thinwall_solvers.section.constants import Constants
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.thin import ThinSection
from thinwall_solvers.section.torsion import OutlineSection

from . import building


@dataclass(frozen=True, eq=False)
class Profile:
    constants: Constants
    solution: OutlineSection | ThinSection | None = None
    """None for a section that was given by its constants."""
    warnings: tuple[str, ...] = ()

    @cached_property
    def patches(self) -> list[list[Curves]]:
        """The loops of each face that shows the section, measured from the centroid."""
        c, solution = self.constants, self.solution
        if isinstance(solution, OutlineSection):
            return [[loop.moved(-c.centroid) for loop in solution.outline.loops]]
        if isinstance(solution, ThinSection):
            return [[strip.moved(-c.centroid)] for strip in _wall_strips(solution)]
        # The rectangle with the same radii of gyration.
        y, z = np.sqrt(3 * np.array([c.Iz, c.Iy]) / c.A)
        return [[Curves.polygon([y + z * 1j, -y + z * 1j, -y - z * 1j, y - z * 1j])]]

    @cached_property
    def skin(self) -> Curves:
        return Curves.joined(*(loop for loops in self.patches for loop in loops))

    @cached_property
    def size(self) -> complex:
        """The overall width and height."""
        low, high = self.skin.extremes()
        return high - low

    @cached_property
    def shape(self) -> Any:
        """In member axes."""
        return Part.makeCompound([building.face(loops) for loops in self.patches])

    def triangles(self) -> Points:
        """[triangle, 3] that cover the section."""
        points, corners = self.shape.copy().tessellate(abs(self.size) / 500)
        return np.array([complex(point.y, point.z) for point in points])[np.array(corners)]

    def face_middle(self, outwards: complex) -> complex:
        """The middle of the face, or the point, that lies furthest in a direction."""
        skin, size = self.skin, abs(self.size)
        furthest = skin.at(skin.fraction_nearest(1e9 * size * outwards))
        points = np.concatenate([skin.start, skin.end, furthest]) / outwards
        level = points.real.max()
        across = points.imag[points.real > level - 1e-6 * size]
        return complex(level, (across.min() + across.max()) / 2) * outwards

    def warping_at(self, point: complex) -> float | None:
        """None where there is no material, or no drawing to tell."""
        if self.constants.Cw == 0:
            return 0.0
        return self.solution.warping_at(point) if self.solution else None


def _wall_strips(section: ThinSection) -> list[Curves]:
    curves = section.walls.curves
    half = section.walls.thickness / 2
    # On the inside of a tight bend, stop short of the center.
    inside = np.minimum(half, 0.95 / np.maximum(np.abs(curves.curvature), 1e-300))
    left, right = np.where(curves.sweep > 0, (inside, half), (half, inside))
    first, last = 1j * curves.tangent(0.0), 1j * curves.tangent(1.0)
    corners = np.column_stack(
        [
            curves.start - right * first,
            curves.end - right * last,
            curves.end + left * last,
            curves.start + left * first,
        ]
    )
    return [
        Curves.polygon(strip, np.array([sweep, 0, -sweep, 0]))
        for strip, sweep in zip(corners, curves.sweep, strict=True)
    ]
