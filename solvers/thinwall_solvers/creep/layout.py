"""A plane frame or a shell of revolution, before it is meshed. Points of the plane are x + iy."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..frame.model import BEAM
from ..materials import KelvinChain
from ..section.curves import Curves
from .model import History


@dataclass(frozen=True)
class Strip:
    name: str
    start: complex
    end: complex
    sweep: float
    depths: tuple[float, ...]
    """At even steps along it, as are the widths. A shell has no width."""
    widths: tuple[float, ...]
    material: KelvinChain
    nu: float = 0.0
    expansion: float = 0.0
    kind: str = BEAM
    bow: float = 0.0
    """A half sine to its left."""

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
    strip: int
    x: float
    offset: float = 0.0
    """To the left of the axis."""


@dataclass(frozen=True)
class Hold:
    name: str
    place: Place
    fixed: tuple[complex, ...] = ()
    turn_fixed: bool = False
    springs: tuple[tuple[complex, float], ...] = ()
    """Directions and stiffnesses."""
    turn_spring: float = 0.0


@dataclass(frozen=True)
class Action:
    """One load. Forces on a shell are totals around its axis."""

    points: tuple[tuple[Place, complex, float], ...] = ()
    """Forces and moments."""
    lines: tuple[tuple[Place, Place, tuple[complex, ...]], ...] = ()
    """From, to, and the force per length at even steps between."""
    heating: tuple[tuple[int, float], ...] = ()
    history: History = field(default_factory=History)
    constant: bool = False


@dataclass(frozen=True)
class Layout:
    strips: tuple[Strip, ...]
    holds: tuple[Hold, ...]
    actions: tuple[Action, ...]
    joints: tuple[tuple[Place, Place], ...] = ()
    hinges: tuple[tuple[Place, float], ...] = ()
    """With their springs. Each frees the part before its place, or the strip's start."""
    axisymmetric: bool = False
    fineness: float = 1.0
