"""Loads. Each belongs to a load case, and either grows with the load factor or is constant."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .arguments import Vector, instance, normalized, number, numbers
from .attachments import Attachment
from .member import Member
from .names import SHELL

ZERO = (0.0, 0.0, 0.0)
AnyLoad = TypeVar("AnyLoad", bound="Load")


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Load:
    case: str = ""
    constant: bool = False
    """It stays as it is while a load factor makes the others grow."""
    history: History = field(default_factory=History)
    factor: float = 1.0
    """On all of its components: that of its case in a combination."""
    name: str = ""

    def times(self: AnyLoad, factor: float) -> AnyLoad:
        return replace(self, factor=self.factor * factor)


@dataclass(frozen=True, eq=False)
class PointLoad(Load, Attachment):
    at: Any
    force: Vector = ZERO
    moment: Vector = ZERO
    bimoment: float = 0.0
    """With the sign of Fx ω."""
    _: KW_ONLY
    axes: str = "global"

    def _normalize(self, own: dict[str, Any]) -> None:
        own |= {key: numbers(own[key], 3, key) for key in ("force", "moment")}
        number(self.bimoment, "bimoment")

    def vectors(self, x: float) -> Floats:
        """The force and the moment in global axes, as rows."""
        return self.factor * np.array([self.force, self.moment]) @ self.directions(x)


@dataclass(frozen=True, eq=False)
class LineLoad(Load, Attachment):
    """Per unit length, along the member or over a `span` (from, to)."""

    force: Vector = ZERO
    _: KW_ONLY
    end_force: Vector | None = None
    """Given, the force varies linearly to this."""
    moment: Vector = ZERO
    torque: float = 0.0
    """About the member's axis, whatever the axes of the rest."""
    span: Any = None
    polynomial: Vector = ()
    """Multiplies it all by c0 + c1 s + c2 s² ..., with s from 0 to 1 over the span."""
    axes: str = "global"

    def _normalize(self, own: dict[str, Any]) -> None:
        own["end_force"] = self.force if self.end_force is None else self.end_force
        own |= {key: numbers(own[key], 3, key) for key in ("force", "end_force", "moment")}
        own["polynomial"] = numbers(self.polynomial, None, "polynomial")
        number(self.torque, "torque")
        given = (0, self.member.length) if self.span is None else numbers(self.span, 2, "span")
        own["span"] = start, end = tuple(map(self.member.place, given))
        if end <= start:
            raise InputError(f"it runs from {start:g} to {end:g}. Give an end beyond its start.")

    @property
    def places(self) -> tuple[float, ...]:
        return self.span

    def share(self, x: Any) -> Any:
        return (x - self.span[0]) / (self.span[1] - self.span[0])

    def linear_part(self, x: float) -> Floats:
        """As `vectors`, without the polynomial."""
        force = self.force + self.share(x) * np.subtract(self.end_force or ZERO, self.force)
        vectors = np.array([force, self.moment]) @ self.directions(x)
        vectors[1] += self.torque * self.member.axis.axes(x)[0]
        return self.factor * vectors

    def vectors(self, x: float) -> Floats:
        """The force and the moment per length in global axes, as rows."""
        return self.linear_part(x) * _variation(self.polynomial, self.share(x))


@dataclass(frozen=True, eq=False)
class Pressure(Load, Attachment):
    """On a shell, from outside or above; over all of it, or a `span` of its meridian."""

    pressure: float
    span: tuple[float, float] | None = None
    polynomial: Vector = ()
    """As for a line load."""

    def _normalize(self, own: dict[str, Any]) -> None:
        if self.member.kind != SHELL:
            raise InputError("a pressure acts only on a shell. Give a line load.")

    @property
    def places(self) -> tuple[float, ...]:
        return self.span or super().places

    def vectors(self, x: float) -> Floats:
        """As those of a line load, summed around the axis."""
        member = self.member
        assert member.revolution
        base, up = member.revolution
        middle = member.axis.point(member.length / 2) - base
        outwards = (middle - up * (up @ middle)) / member.radius_at(member.length / 2)
        tangents = member.axis.axes([member.length / 2, x])[:, 0]
        at_middle, normal = np.cross(np.cross(outwards, up), tangents)
        inwards = -np.sign(at_middle @ (outwards + 1e-6 * up))
        ring, (start, end) = 2 * np.pi * member.radius_at(x), self.places
        pressure = self.pressure * _variation(self.polynomial, (x - start) / (end - start))
        return np.array([self.factor * pressure * ring * inwards * normal, ZERO])


@dataclass(frozen=True, eq=False)
class Temperature(Load, Attachment):
    """A rise in the temperature of a whole member."""

    rise: float


@dataclass(frozen=True, eq=False)
class SelfWeight(Load):
    """Of some members, or of all, with the masses on them."""

    gravity: Vector
    """The acceleration, in global axes."""
    members: tuple[Member, ...] | None = None

    def __post_init__(self) -> None:
        vars(self)["name"] = self.name or "Self-weight"
        with normalized(self) as own:
            own["gravity"] = numbers(self.gravity, 3, "gravity")
            if self.members is not None:
                if not (isinstance(self.members, Iterable) and (given := tuple(self.members))):
                    raise InputError("give members as a list of one or more, or None for all.")
                own["members"] = tuple(instance(m, Member, "a member") for m in given)

    @property
    def acceleration(self) -> Floats:
        return self.factor * np.array(self.gravity)


def _variation(polynomial: Vector, share: float) -> float:
    return float(np.polyval(polynomial[::-1] or [1], share))
