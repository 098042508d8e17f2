"""A plane frame or a shell of revolution, before it is meshed. Points of the plane are x + iy."""

from dataclasses import dataclass, field
from math import pi

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..frame.model import BEAM
from ..materials import KelvinChain
from ..section.curves import Curves


@dataclass(frozen=True)
class History:
    """A factor in time, linear between its points and level after the last. Two points at one time
    make a jump."""

    points: tuple[tuple[float, float], ...] = ((0.0, 1.0),)

    def __post_init__(self) -> None:
        times = [time for time, _ in self.points]
        if not times or times[0] < 0 or times != sorted(times):
            raise InputError("the times of a history must be zero or more, and in rising order.")

    def at(self, time: float, after_jump: bool) -> float:
        times, values = np.array([(self.points[0][0], 0.0), *self.points]).T
        k = int(np.searchsorted(times, time, "right" if after_jump else "left"))
        if k in (0, len(times)):
            return float(values[max(k - 1, 0)])
        return float(np.interp(time, times[k - 1 : k + 1], values[k - 1 : k + 1]))


@dataclass(frozen=True)
class PlaneBow:
    """An initial deflection to the left, amplitude × sin(angle), from x = start to x = end."""

    start: float
    end: float
    amplitude: float
    angles: tuple[float, float] = (0.0, pi)
    """At the start and the end, and linear between. The default is one half sine."""


@dataclass(frozen=True)
class PlaneMember:
    """A line or an arc, whose section is the rectangle with its area and its inertia."""

    name: str
    start: complex
    end: complex
    sweep: float
    depths: tuple[float, ...]
    """At even steps along it, as are the widths. A shell has no width."""
    widths: tuple[float, ...]
    material: KelvinChain
    nu: float = 0.0
    """Poisson's ratio of a shell."""
    kind: str = BEAM
    bows: tuple[PlaneBow, ...] = ()
    shear_ratio: float = 0.5
    """G / E of a beam."""
    shear_share: float = 5 / 6
    """A beam's shear area over its area."""
    pins: tuple[float, float] | None = None
    """The x of a truss bar's two ball joints; by default its ends."""

    @property
    def curve(self) -> Curves:
        return Curves.between([self.start], [self.end], self.sweep)

    @property
    def length(self) -> float:
        return float(self.curve.length[0])

    def sampled(self, values: tuple[float, ...], x: Floats) -> Floats:
        return np.interp(x / self.length, np.linspace(0, 1, len(values)), values)


@dataclass(frozen=True)
class Place:
    member: int
    x: float
    offset: float = 0.0
    """To the left of the axis."""


@dataclass(frozen=True)
class PlaneSupport:
    name: str
    place: Place
    fixed: tuple[complex, ...] = ()
    rotation_fixed: bool = False
    springs: tuple[tuple[complex, float], ...] = ()
    """Directions and stiffnesses."""
    rotation_spring: float = 0.0


@dataclass(frozen=True)
class PlaneHinge:
    """Frees the part of the member before its place; at the member's start, the part after."""

    place: Place
    spring: float = 0.0
    whole: bool = False
    """The member stays in one piece through the place, and turns freely on the joint there."""


@dataclass(frozen=True)
class PlaneLoad:
    """One load. Forces on a shell are totals around its axis."""

    points: tuple[tuple[Place, complex, float], ...] = ()
    """Forces and moments."""
    lines: tuple[tuple[Place, Place, tuple[complex, ...]], ...] = ()
    """From, to, and the force per length at even steps between."""
    heating: tuple[tuple[int, float, float], ...] = ()
    """A member, the free strain at its axis, and the free curvature, which is positive when the
    left side stretches more. A shell expands in all directions."""
    history: History = field(default_factory=History)
    constant: bool = False
    line_moments: tuple[tuple[Place, Place, tuple[float, ...]], ...] = ()


@dataclass(frozen=True)
class Layout:
    members: tuple[PlaneMember, ...]
    supports: tuple[PlaneSupport, ...]
    loads: tuple[PlaneLoad, ...]
    joints: tuple[tuple[Place, Place], ...] = ()
    hinges: tuple[PlaneHinge, ...] = ()
    axisymmetric: bool = False
    fineness: float = 1.0
    masses: tuple[tuple[Place, float], ...] = ()
