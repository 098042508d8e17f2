"""Whether two outlines are one profile, and how the one must be turned to lie on the other."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thinwall_solvers.arrays import Points
from thinwall_solvers.section.curves import Curves

SAME = 2e-4


@dataclass(frozen=True, eq=False)
class Silhouette:
    """The curves of an outline in any order and direction, measured from their own center."""

    curves: Curves
    perimeter: float
    radius: float

    @classmethod
    def of(cls, curves: Curves) -> "Silhouette":
        fractions, weights = curves.quadrature()
        points, perimeter = curves.at(fractions), float(weights.sum())
        center = complex(np.sum(points * weights)) / perimeter
        radius = float(np.sum(np.abs(points - center) ** 2 * weights) / perimeter) ** 0.5
        return cls(curves.moved(-center), perimeter, radius)

    @cached_property
    def samples(self) -> Points:
        return self.curves.at(np.array([[0], [0.5]])).ravel()

    @cached_property
    def furthest(self) -> Points:
        curves = self.curves
        far = curves.at(curves.fraction_nearest(_opposite_of_origin(curves)))
        points = np.concatenate([far, curves.start, curves.end])
        return points[np.abs(points) > np.abs(points).max() - SAME * self.radius]

    def turn_onto(self, other: "Silhouette") -> tuple[float, bool] | None:
        """The least angle, and whether `other` must first be seen from its far side."""
        if (
            abs(self.perimeter / other.perimeter - 1) > SAME
            or abs(self.radius / other.radius - 1) > SAME
        ):
            return None
        for mirrored in (False, True):
            samples, tips = (-p.conj() if mirrored else p for p in (other.samples, other.furthest))
            angles = np.unique(np.angle(tips / self.furthest[0]).round(9))
            for angle in [0.0, *sorted(angles, key=abs)]:
                turned = samples[:, None] * np.exp(-1j * angle)
                if (
                    self.curves.distance(turned[:: len(turned) // 200 + 1]).min(axis=1).max()
                    < 5 * SAME * self.radius
                ):
                    return float(angle), mirrored
        return None


def _opposite_of_origin(curves: Curves) -> Points:
    """For an arc, a point in line with the origin and its center, beyond the center."""
    curvature = np.where(curves.sweep, curves.curvature, 1e-9)
    return 2 * (curves.start + 1j * curves.tangent(0.0) / curvature)
