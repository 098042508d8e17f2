"""The constants of a section, in the axes it was drawn in."""

import cmath
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Points
from ..errors import InputError, require_positive


@dataclass(frozen=True)
class Constants:
    """With y and z measured from the centroid: Iy = ∫z² dA, Iz = ∫y² dA, Iyz = ∫yz dA.

    In principal axes beta_y = ∫y r² dA / Iz - 2 ys and beta_z = ∫z r² dA / Iy - 2 zs; the pair
    turns with the axes like a vector. beta_w = ∫ω r² dA / Cw.
    """

    A: float
    Iy: float
    Iz: float
    J: float
    Cw: float = 0.0
    Iyz: float = 0.0
    centroid: complex = 0j
    shear_center: complex = 0j
    """Measured from the centroid."""
    beta_y: float = 0.0
    beta_z: float = 0.0
    beta_w: float = 0.0
    Js: float = 0.0
    """∫|∇ω|² dA, the stiffness of warping in shear: Benscoter's Ic - J. Zero makes it rigid."""

    def __post_init__(self) -> None:
        require_positive(A=self.A, Iy=self.Iy, Iz=self.Iz, J=self.J)
        for name, value in vars(self).items():
            if not cmath.isfinite(value):
                raise InputError(f"{name} is {value}. Give a finite value.")
        if self.Cw < 0:
            raise InputError(f"Cw is {self.Cw:g}. Give zero or a positive value.")
        if self.Iyz**2 >= self.Iy * self.Iz:
            raise InputError("Iyz is too large: its square must be less than Iy times Iz.")

    @property
    def I1(self) -> float:
        return (self.Iy + self.Iz) / 2 + abs(complex((self.Iy - self.Iz) / 2, self.Iyz))

    @property
    def I2(self) -> float:
        return (self.Iy * self.Iz - self.Iyz**2) / self.I1

    @property
    def principal_angle(self) -> float:
        """The turn from y to the major axis, in (-π/2, π/2]. Round-off cannot flip it."""
        noise = 1e-7 * (self.Iy + self.Iz)
        cosine, sine = (x if abs(x) > noise else 0.0 for x in (self.Iy - self.Iz, -2 * self.Iyz))
        return cmath.phase(complex(cosine, sine)) / 2

    def scaled(self, s: float) -> "Constants":
        """Of the same shape, `s` times as large."""
        powers = {"A": 2, "Iy": 4, "Iz": 4, "Iyz": 4, "J": 4, "Js": 4, "Cw": 6, "beta_w": 0}
        return Constants(**{name: x * s ** powers.get(name, 1) for name, x in vars(self).items()})

    def inertia_about(self, axis: complex, through: complex = 0j) -> float:
        """About a unit direction, through a point that is measured from the centroid."""
        own = self.Iy * axis.real**2 + self.Iz * axis.imag**2 - 2 * self.Iyz * axis.real * axis.imag
        return own + self.A * (through * axis.conjugate()).imag ** 2

    def stress_gradient(self, moment: complex) -> complex:
        """Of the linear stress with ∫stress (y + iz) dA = moment, which is -Mz + i My."""
        return _gradient(self.Iy + self.Iz, complex(self.Iz - self.Iy, 2 * self.Iyz), moment)

    @property
    def polar_radius(self) -> float:
        """The radius of gyration about the shear center."""
        return float(np.sqrt((self.Iy + self.Iz) / self.A + abs(self.shear_center) ** 2))


@dataclass(frozen=True)
class Mass:
    """Of a unit length of member. The inertias are about its center, which is from the centroid."""

    per_length: float
    Iy: float
    Iz: float
    Iyz: float
    Cw: float
    center: complex = 0j
    twisting: float = 0.0
    """Any polar inertia beyond Iy + Iz, which takes no part in bending."""

    @classmethod
    def of(cls, section: Constants, density: float) -> "Mass":
        return cls(
            *(density * x for x in (section.A, section.Iy, section.Iz, section.Iyz, section.Cw))
        )

    def about(self, origin: complex) -> "Mass":
        return replace(self, center=self.center - origin) if origin else self


@dataclass(frozen=True, eq=False)
class Fibers:
    """Quadrature points that stand for the section's area, measured from its centroid."""

    points: Points
    areas: Floats
    centroid: complex
    area: float
    polar_moment: float
    """Iy + Iz"""
    spread: complex
    """∫(y + iz)² dA = Iz - Iy + 2i Iyz"""

    @classmethod
    def of(cls, points: Points, areas: Floats) -> "Fibers":
        points, areas = points.ravel(), areas.ravel()
        area = float(areas.sum())
        centroid = complex(points @ areas) / area
        points = points - centroid
        moments = points * areas
        polar = complex(points.conj() @ moments).real
        return cls(points, areas, centroid, area, polar, complex(points @ moments))

    def integral(self, values: Floats) -> float:
        return float(values.ravel() @ self.areas)

    def plane_of(self, values: Floats) -> tuple[float, complex]:
        """The mean and the gradient of the plane that best fits the values."""
        weighted = values.ravel() * self.areas
        return float(weighted.sum()) / self.area, _gradient(
            self.polar_moment, self.spread, complex(weighted @ self.points)
        )

    def constants(
        self, J: float, warping: Floats, tilt: complex, origin: complex, Js: float
    ) -> Constants:
        """`warping` is ω about the shear center: what is left of ω about `origin`, which the
        points were measured from, once a plane of gradient `tilt` is taken off."""
        shear_center = -1j * tilt - self.centroid
        warping = warping.ravel()
        radius_squared = np.abs(self.points) ** 2
        Cw = self.integral(warping**2)
        beta = self.plane_of(radius_squared)[1] - 2 * shear_center
        return Constants(
            A=self.area,
            Iy=(self.polar_moment - self.spread.real) / 2,
            Iz=(self.polar_moment + self.spread.real) / 2,
            Iyz=self.spread.imag / 2,
            J=J,
            Cw=Cw,
            centroid=complex(origin + self.centroid),
            shear_center=shear_center,
            beta_y=beta.real,
            beta_z=beta.imag,
            beta_w=self.integral(warping * radius_squared) / Cw if Cw else 0.0,
            Js=Js if Cw else 0.0,
        )


def _gradient(polar: float, spread: complex, moment: complex) -> complex:
    return 2 * (polar * moment - spread * moment.conjugate()) / (polar**2 - abs(spread) ** 2)
