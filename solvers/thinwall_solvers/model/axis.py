"""A member's line: straight, or a circular arc that carries the member's axes along."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from ..arrays import Floats
from ..errors import InputError, blamed_on
from .arguments import number, numbers

# A line within this angle of global Z, in radians, is vertical.
VERTICAL = 1e-4


@dataclass(frozen=True, eq=False)
class Axis:
    """Make one with `line` or `arc`."""

    start: Floats
    start_axes: Floats
    """The member's x, y and z axes at its start, as rows."""
    length: float
    sweep: float = 0.0
    """The turn of an arc about `bend_axis`, in radians."""
    bend_axis: Floats = field(default_factory=lambda: np.zeros(3))

    @classmethod
    def line(cls, start: Any, end: Any, roll: float = 0.0) -> "Axis":
        """z is as near global Z as it can be, and y is Y on a vertical line. `roll` then turns the
        section about x, in degrees."""
        with blamed_on("Axis"):
            first, last = (np.array(numbers(point, 3, "an end")) for point in (start, end))
            if not (length := float(np.linalg.norm(last - first))):
                raise InputError("it has no length. Give it two distinct ends.")
            return cls(first, _usual_axes((last - first) / length, roll), length)

    @classmethod
    def arc(cls, start: Any, through: Any, end: Any, roll: float = 0.0) -> "Axis":
        """At its middle it has the axes of a line."""
        with blamed_on("Axis"):
            a, b, c = (np.array(numbers(point, 3, "a point")) for point in (start, through, end))
            first, second, chord = b - a, c - b, c - a
            normal = np.cross(first, second)
            if not (sine := np.linalg.norm(normal)) > 1e-9 * (chord @ chord):
                raise InputError("its three points lie in line. Use Axis.line, or move one.")
            half = float(np.arctan2(sine, first @ second))
            span = float(np.linalg.norm(chord))
            back = Rotation.from_rotvec(-half * normal / sine)
            axes = back.apply(_usual_axes(chord / span, roll))
            return cls(a, axes, span * half / np.sin(half), 2 * half, normal / sine)

    @property
    def curvature(self) -> Floats:
        """The rate at which the member's axes turn along it, in those axes."""
        return self.start_axes @ self.bend_axis * (self.sweep / self.length)

    def point(self, x: Any) -> Floats:
        """[..., 3] at the distances x along it."""
        x, along = np.asarray(x, float)[..., None], self.start_axes[0]
        if not self.sweep:
            return self.start + x * along
        radius = self.length / self.sweep
        inwards = np.cross(self.bend_axis, along) * 2 * np.sin(x / radius / 2) ** 2
        return self.start + radius * (along * np.sin(x / radius) + inwards)

    def axes(self, x: Any) -> Floats:
        """[..., 3, 3]: the member's axes at the distances x, as rows."""
        x = np.asarray(x, float)
        if not self.sweep:
            return np.broadcast_to(self.start_axes, (*x.shape, 3, 3))
        turn = Rotation.from_rotvec(np.outer(x * self.sweep / self.length, self.bend_axis))
        return (self.start_axes @ turn.inv().as_matrix()).reshape(*x.shape, 3, 3)

    def tangent_length(self, x: float) -> float:
        """How far the tangent runs while the arc runs x."""
        if not self.sweep:
            return x
        return float(np.tan(self.sweep * x / self.length)) * self.length / self.sweep


def _usual_axes(x: Floats, roll: float) -> Floats:
    y = np.cross((0, 0, 1), x) if np.hypot(*x[:2]) > VERTICAL else (0, 1, 0) - x[1] * x
    y /= np.linalg.norm(y)
    angle = np.radians(number(roll, "roll"))
    y = y * np.cos(angle) + np.cross(x, y) * np.sin(angle)
    return np.array([x, y, np.cross(x, y)])
