"""Member axes. A placement here has x along the member, and y and z in its section."""

from dataclasses import dataclass, field
from math import atan2, degrees, tan
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.arrays import Floats, Points
from thinwall_solvers.errors import GeometryError

from .sources import Source

X, Y, Z = App.Vector(1, 0, 0), App.Vector(0, 1, 0), App.Vector(0, 0, 1)
# Directions within this angle, in radians, are parallel.
PARALLEL = 1e-4
# An edge is straight if it is longer than its chord by no more than this share.
STRAIGHT = 1e-8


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


def inverse(rotation: Any) -> Any:
    """Of a copy: FreeCAD 0.20 takes `inverted` for an edit, and touches the rotation's owner."""
    return App.Rotation(rotation).inverted()


def moved(shape: Any, placement: Any) -> Any:
    # The copy leaves out the display mesh, which would make bounding boxes approximate.
    copy = shape.copy()
    copy.Placement = placement * copy.Placement
    return copy


def drawing_rotation(normal: Any, own: Any) -> Any:
    """Section axes for a plane, from the rotation of the object that it belongs to.

    In the object's XY plane they are its X and Y. Otherwise z is as near its Z as it can be.
    """
    local = inverse(own).multVec(normal)
    if max(local, key=lambda component: round(abs(component), 6)) < 0:
        local = -local
    return own.multiply(rotation_from(local, Y if parallel(local, Z) else Z))


def is_straight(edge: Any) -> bool:
    ends = edge.valueAt(edge.FirstParameter), edge.valueAt(edge.LastParameter)
    return (ends[1] - ends[0]).Length >= edge.Length * (1 - STRAIGHT)


@dataclass(frozen=True)
class Line:
    """A member's axis: straight, or an arc that carries the member's axes along."""

    start: Any
    length: float
    sweep: float = 0.0
    bend_axis: Any = field(default_factory=App.Vector)

    @classmethod
    def arc(cls, start: Any, tangent: Any, axis: Any, length: float, sweep: float) -> "Line":
        """It has the axes of a line at its middle."""
        half = App.Rotation(axis, degrees(sweep / 2))
        rotation = half.inverted().multiply(line_rotation(half.multVec(tangent)))
        return cls(App.Placement(start, rotation), length, sweep, axis)

    def reversed(self) -> "Line":
        """From its other end, with the same z."""
        return Line(
            self.at(self.length) * App.Placement(App.Vector(), App.Rotation(Z, 180)),
            self.length,
            self.sweep,
            -self.bend_axis,
        )

    def nearest(self, point: Any) -> float:
        """The distance along it of the place that is nearest to a point."""
        point = App.Vector(*point)
        if not self.sweep:
            return min(max(self.start.inverse().multVec(point).x, 0), self.length)
        middle, arm = self.at(self.length / 2).Base - self.center, point - self.center
        angle = atan2(middle.cross(arm).dot(self.bend_axis), middle.dot(arm))
        return min(max(0.5 + angle / self.sweep, 0), 1) * self.length

    def coordinates(self, points: Floats) -> tuple[Floats, Points]:
        """The distance along it, and y + iz in its section there."""
        middle = self.at(self.length / 2)
        axes = rows(middle.Rotation)
        x, y, z = ((points - tuple(middle.Base)) @ axes.T).T
        if not self.sweep:
            return x + self.length / 2, y + 1j * z
        radius = self.length / self.sweep
        _, *towards = axes @ tuple(self.center - middle.Base) / radius
        inwards = (y + 1j * z) / complex(*towards)
        arm = radius - inwards.real + 1j * x
        across = (radius - np.abs(arm) + 1j * inwards.imag) * complex(*towards)
        return radius * np.angle(arm) + self.length / 2, across

    def distance(self, point: Any) -> float:
        return (self.at(self.nearest(point)).Base - App.Vector(*point)).Length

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


def circle_of(edge: Any) -> tuple[Any, Any] | None:
    """The center and the axis of an edge that is circular, whatever its type."""
    if edge.Degenerated or is_straight(edge):
        return None
    points = [edge.valueAt(u) for u in np.linspace(edge.FirstParameter, edge.LastParameter, 9)]
    try:
        circle = Part.Circle(*points[0:7:3])
    except Part.OCCError:
        return None
    center, axis = circle.Center, circle.Axis
    miss = max(
        abs((p - center).Length - circle.Radius) + abs((p - center).dot(axis)) for p in points
    )
    return (center, axis) if miss < 1e-5 * edge.Length else None


def line_of(source: Source) -> Line:
    edges = source.shape.Edges
    if len(edges) > 1:
        raise GeometryError(
            f'{source.label} has {len(edges)} edges. Select one of them, as (object, "Edge2").'
        )
    edge = edges[0]
    if edge.Length < 1e-6:
        raise GeometryError(f"{source.label} has no length. Give it two distinct ends.")
    if not (is_straight(edge) or circle_of(edge)):
        raise GeometryError(
            f"{source.label} is neither a line nor an arc. Redraw it as lines and arcs."
        )
    return line_along(edge)


def line_along(edge: Any) -> Line:
    """Of an edge that is straight or circular."""
    start, end = map(edge.valueAt, edge.ParameterRange)
    if circle := circle_of(edge):
        arm, axis = start - circle[0], circle[1]
        return Line.arc(start, axis.cross(arm), axis, edge.Length, edge.Length / arm.Length)
    return Line(App.Placement(start, line_rotation(end - start)), (end - start).Length)
