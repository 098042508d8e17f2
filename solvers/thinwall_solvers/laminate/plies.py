"""Classical lamination theory. Vectors in a ply's plane are xx, yy and the engineering xy."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InputError, require_positive
from ..section.constants import Mass

SHEAR_CORRECTION = 5 / 6


@dataclass(frozen=True)
class Ply:
    E1: float
    E2: float
    G12: float
    nu12: float
    G13: float
    G23: float
    density: float = 0.0
    strengths: tuple[float, ...] = ()
    """In tension and compression along the fibers, the same across them, and in shear."""

    def __post_init__(self) -> None:
        require_positive(E1=self.E1, E2=self.E2, G12=self.G12, G13=self.G13, G23=self.G23)
        if self.nu12**2 * self.E2 >= self.E1:
            raise InputError("nu12 is too large for E1 and E2. Keep it below √(E1 / E2).")

    @property
    def stiffness(self) -> Floats:
        cross = -self.nu12 / self.E1
        return np.linalg.inv(
            [[1 / self.E1, cross, 0], [cross, 1 / self.E2, 0], [0, 0, 1 / self.G12]]
        )


@dataclass(frozen=True)
class BeamSection:
    """N = A u' + B r', M = B u' + D r' and Q = S (r + w'). The inertias are ∫ρ (1, z, z²)."""

    A: float
    B: float
    D: float
    S: float = inf
    I0: float = 0.0
    I1: float = 0.0
    I2: float = 0.0

    @property
    def compliance(self) -> Floats:
        return np.array([[self.D, -self.B], [-self.B, self.A]]) / (self.A * self.D - self.B**2)

    @property
    def free_bending(self) -> float:
        """With no axial force."""
        return self.D - self.B**2 / self.A

    def about(self, z: float) -> "BeamSection":
        """The same beam, with u taken at another height."""
        B, I1 = self.B - z * self.A, self.I1 - z * self.I0
        return replace(
            self, B=B, D=self.D - z * (self.B + B), I1=I1, I2=self.I2 - z * (self.I1 + I1)
        )


@dataclass(frozen=True)
class Laminate:
    plies: tuple[Ply, ...]
    """From -z to +z."""
    angles: tuple[float, ...]
    thicknesses: tuple[float, ...]
    narrow: bool = False
    """Free to contract and twist across its width, instead of held as in a wide plate."""

    def __post_init__(self) -> None:
        require_positive(a_ply_thickness=min(self.thicknesses))

    @property
    def thickness(self) -> float:
        return sum(self.thicknesses)

    @property
    def has_strengths(self) -> bool:
        return all(ply.strengths for ply in self.plies)

    @cached_property
    def z(self) -> Floats:
        return np.cumsum([0, *self.thicknesses]) - self.thickness / 2

    @cached_property
    def to_fiber_axes(self) -> Floats:
        """[ply, 3, 3], for strains."""
        c = np.cos(np.radians(self.angles))
        s = np.sin(np.radians(self.angles))
        rows = [
            [c * c, s * s, c * s],
            [s * s, c * c, -c * s],
            [-2 * c * s, 2 * c * s, c * c - s * s],
        ]
        return np.moveaxis(np.array(rows), -1, 0)

    @cached_property
    def fiber_stiffness(self) -> Floats:
        """[ply, 3, 3]: from strains in the laminate's axes to stresses in the fibers'."""
        return np.array([ply.stiffness for ply in self.plies]) @ self.to_fiber_axes

    @cached_property
    def stiffness(self) -> Floats:
        return self.to_fiber_axes.swapaxes(1, 2) @ self.fiber_stiffness

    def moments(self, by_ply: Floats) -> Floats:
        """The integrals through the thickness of 1, z and z² times a value."""
        powers = np.arange(1, 4)[:, None]
        return np.tensordot(np.diff(self.z**powers) / powers, by_ply, 1)

    @cached_property
    def ABD(self) -> Floats:
        A, B, D = self.moments(self.stiffness)
        B[np.abs(B) < 1e-13 * A.max() * self.thickness] = 0
        return np.block([[A, B], [B, D]])

    @cached_property
    def strains(self) -> Floats:
        """[6, 2]: all strains and curvatures, from the beam's own two."""
        if not self.narrow:
            return np.eye(6)[:, ::3]
        compliance = np.linalg.inv(self.ABD)[:, ::3]
        return compliance @ np.linalg.inv(compliance[::3])

    def beam(
        self, width: float, first_order: bool = False, rotary_inertia: bool = True
    ) -> BeamSection:
        (A, B), (_, D) = (width * self.ABD[::3] @ self.strains).tolist()
        I0, I1, I2 = (width * self.moments(np.array([ply.density for ply in self.plies]))).tolist()
        if not first_order:
            return BeamSection(A, B, D, inf, I0)
        along = np.cos(np.radians(self.angles)) ** 2
        shear = np.array([(ply.G13, ply.G23) for ply in self.plies]).T * (along, 1 - along)
        S = SHEAR_CORRECTION * width * float(shear.sum(axis=0) @ self.thicknesses)
        return BeamSection(A, B, D, S, I0, I1 * rotary_inertia, I2 * rotary_inertia)

    def mass(self, width: float) -> Mass:
        """Of a unit length of strip, measured from its middle plane. The classical theory
        gives it no rotary inertia in its x-z plane."""
        I0, I1, I2 = (width * self.moments(np.array([ply.density for ply in self.plies]))).tolist()
        return Mass(I0, 0.0, I0 * width**2 / 12, 0.0, 0.0, 1j * I1 / I0, I2 - I1**2 / I0)
