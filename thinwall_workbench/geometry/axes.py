"""Member axes. A placement here has x along the member, and y and z in its section."""

from dataclasses import dataclass, field
from math import degrees, tan
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError

from .sources import Source

X, Y, Z = App.Vector(1, 0, 0), App.Vector(0, 1, 0), App.Vector(0, 0, 1)
# Directions within this angle, in radians, are parallel.
PARALLEL = 1e-4


def parallel(a: Any, b: Any) -> bool:
    return a.cross(b).Length <= PARALLEL * a.Length * b.Length


def unit(vector: Any) -> Any:
    return vector * (1 / vector.Length)


def rotation_from(x: Any, z: Any) -> Any:
    """Axes along x, with their z as near the given one as it can be."""
    return App.Rotation(x, z.cross(x), z, "XZY")


def rows(rotation: Any) -> Floats:
    """The x, y and z axes."""
    return np.array([tuple(rotation.multVec(axis)) for axis in (X, Y, Z)])


def line_rotation(direction: Any) -> Any:
    return rotation_from(direction, direction.cross(Y) if parallel(direction, Z) else Z)


def drawing_rotation(normal: Any, own: Any) -> Any:
    """Section axes for a plane, from the rotation of the object that it belongs to.

    In the object's XY plane they are its X and Y. Otherwise z is as near its Z as it can be.
    """
    local = own.inverted().multVec(normal)
    if max(local, key=lambda component: round(abs(component), 6)) < 0:
        local = -local
    return own.multiply(rotation_from(local, Y if parallel(local, Z) else Z))


def is_straight(edge: Any) -> bool:
    ends = edge.valueAt(edge.FirstParameter), edge.valueAt(edge.LastParameter)
    return (ends[1] - ends[0]).Length >= edge.Length * (1 - 1e-8)


@dataclass(frozen=True)
class Line:
    """A member's axis: straight, or an arc that carries the member's axes along."""

    start: Any
    length: float
    sweep: float = 0.0
    bend_axis: Any = field(default_factory=App.Vector)

    @property
    def center(self) -> Any:
        inwards = self.bend_axis.cross(self.start.Rotation.multVec(X))
        return self.start.Base + inwards * (self.length / self.sweep)

    def at(self, x: float) -> Any:
        if not self.sweep:
            return self.start * App.Placement(X * x, App.Rotation())
        turn = App.Rotation(self.bend_axis, degrees(self.sweep * x / self.length))
        return App.Placement(App.Vector(), turn, self.center) * self.start

    def tangent_length(self, x: float) -> float:
        """How far the tangent runs while the arc runs x."""
        return tan(self.sweep * x / self.length) * self.length / self.sweep if self.sweep else x


def line_of(source: Source) -> Line:
    """An arc has the axes of a line at its middle."""
    edges = source.shape.Edges
    if len(edges) > 1:
        raise GeometryError(
            f'{source.label} has {len(edges)} edges. Select one of them, as (object, "Edge2").'
        )
    edge = edges[0]
    if edge.Length < 1e-6:
        raise GeometryError(f"{source.label} has no length. Give it two distinct ends.")
    first, last = edge.ParameterRange
    start = edge.valueAt(first)
    if is_straight(edge):
        span = edge.valueAt(last) - start
        return Line(App.Placement(start, line_rotation(span)), span.Length)
    if edge.Curve.TypeId != "Part::GeomCircle":
        raise GeometryError(
            f"{source.label} is neither a line nor an arc. Redraw it as lines and arcs."
        )
    axis, sweep = edge.Curve.Axis, last - first
    rotation = App.Rotation(axis, -degrees(sweep / 2)).multiply(
        line_rotation(edge.tangentAt((first + last) / 2))
    )
    return Line(App.Placement(start, rotation), edge.Length, sweep, axis)
