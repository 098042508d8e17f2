"""A plane frame or a shell of revolution, before it is meshed. Points of the plane are x + iy."""

from dataclasses import dataclass, field
from functools import cached_property
from math import pi

import numpy as np

from ..arrays import Floats, Points
from ..errors import InputError
from ..materials import KelvinChain
from ..model.loads import History
from ..model.names import BEAM
from ..section.curves import Curves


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

    @cached_property
    def curve(self) -> Curves:
        return Curves.between([self.start], [self.end], self.sweep)

    @cached_property
    def length(self) -> float:
        return float(self.curve.length[0]) if self.sweep else abs(self.end - self.start)

    def sampled(self, values: tuple[float, ...], x: Floats) -> Floats:
        return np.interp(x / self.length, np.linspace(0, 1, len(values)), values)

    def sections(self, x: Floats, within: float | None = None) -> tuple[Points, Points]:
        """The points of the bowed axis, and its unit normals to the left. Where two bows meet, the
        normal is that of the one which `within` lies on; by default the later one's."""
        if self.sweep:
            share = x[:, None] / self.length
            axis, tangent = self.curve.at(share)[:, 0], self.curve.tangent(share)[:, 0]
        else:
            tangent = np.full(len(x), complex(self.end - self.start) / self.length)
            axis = self.start + tangent * x
        offset, slope = np.zeros((2, len(x)))
        for bow in self.bows:
            inside = np.clip(
                x if within is None else within, 1e-9 * self.length, (1 - 1e-9) * self.length
            )
            if (on_it := (bow.start <= inside) & (inside < bow.end)).any():
                rate = (bow.angles[1] - bow.angles[0]) / (bow.end - bow.start)
                angle = bow.angles[0] + rate * (x - bow.start)
                offset += on_it * bow.amplitude * np.sin(angle)
                slope += on_it * bow.amplitude * rate * np.cos(angle)
        return axis + 1j * tangent * offset, 1j * tangent * np.exp(1j * slope)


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

    def __post_init__(self) -> None:
        if not self.members:
            raise InputError("there is no member. Add one.")
        for member in self.members:
            if not member.length > 0:
                raise InputError(f"{member.name} has no length in the plane. Leave it out.")

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the members' ends, or the longest member if longer."""
        ends = np.array([(member.start, member.end) for member in self.members], dtype=complex)
        diagonal = float(np.hypot(np.ptp(ends.real), np.ptp(ends.imag)))
        return max(diagonal, *(member.length for member in self.members))

    @property
    def attachments(self) -> list[Place]:
        """The places of the supports, the joints and the hinges."""
        places = [own.place for own in self.supports] + [own.place for own in self.hinges]
        return places + [place for pair in self.joints for place in pair]

    @property
    def load_places(self) -> list[Place]:
        """Where loads act, start or end."""
        places = [place for load in self.loads for place, _, _ in load.points]
        return places + [
            place
            for load in self.loads
            for line in load.lines + load.line_moments
            for place in line[:2]
        ]

    def point(self, place: Place) -> complex:
        axis, normal = self.members[place.member].sections(np.array([place.x], dtype=float))
        return complex(axis[0] + normal[0] * place.offset)
