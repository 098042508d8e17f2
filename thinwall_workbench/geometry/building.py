"""From section curves back to FreeCAD shapes."""

from functools import lru_cache
from math import degrees
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.arrays import Floats, Points
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.profile import Profile

from .axes import Line


def vector(point: complex) -> Any:
    """A point of the section, in member axes."""
    return App.Vector(0, point.real, point.imag)


def edges(curves: Curves) -> list[Any]:
    return [
        Part.Arc(vector(start), vector(middle), vector(end)).toShape()
        if abs(sweep) > 1e-5
        else Part.LineSegment(vector(start), vector(end)).toShape()
        for start, middle, end, sweep in zip(
            curves.start, curves.at(0.5), curves.end, curves.sweep, strict=True
        )
    ]


def face(loops: list[Curves]) -> Any:
    return Part.makeFace([Part.Wire(edges(loop)) for loop in loops], "Part::FaceMakerBullseye")


@lru_cache(maxsize=128)
def section_shape(profile: Profile) -> Any:
    """In member axes, from the centroid."""
    return Part.makeCompound([face(loops) for loops in profile.patches])


def section_triangles(profile: Profile) -> Points:
    """[triangle, 3] that cover the section."""
    points, corners = section_shape(profile).copy().tessellate(abs(profile.size) / 500)
    return np.array([complex(point.y, point.z) for point in points])[np.array(corners)]


def axis_edge(line: Line) -> Any:
    if not line.sweep:
        return Part.makeLine(line.start.Base, line.at(line.length).Base)
    return Part.Vertex(line.start.Base).revolve(line.center, line.bend_axis, degrees(line.sweep))


def sweep(profile: Profile, frame: Any, line: Line) -> Any:
    section = placed([section_shape(profile)], frame)
    if line.sweep:
        return section.revolve(line.center, line.bend_axis, degrees(line.sweep))
    return section.extrude(line.at(line.length).Base - line.start.Base)


def loft(*ends: tuple[Profile, Any]) -> list[Any]:
    """The end faces and the ruled faces between two sections, each with its placement."""
    faces = [placed([section_shape(profile)], frame) for profile, frame in ends]
    skins = [placed(edges(profile.skin), frame).Edges for profile, frame in ends]
    if len(skins[0]) != len(skins[1]):
        return faces
    return faces + [Part.makeRuledSurface(*pair) for pair in zip(*skins, strict=True)]


def placed(shapes: list[Any], placement: Any) -> Any:
    """A compound that keeps its place when it becomes the Shape of an object."""
    if not shapes:
        return Part.Shape()  # FreeCAD 0.20 cannot draw an empty compound
    inner = Part.makeCompound(shapes)
    inner.Placement = placement
    return Part.makeCompound([inner])


def surface(grid: Floats) -> Any:
    """A face on a grid [row, column, 3] of points."""
    rows, columns = ([2, *[1] * (count - 2), 2] for count in grid.shape[:2])
    spline = Part.BSplineSurface()
    poles = [[App.Vector(*point) for point in row] for row in grid.tolist()]
    knots = list(range(len(rows))), list(range(len(columns)))
    spline.buildFromPolesMultsKnots(poles, rows, columns, *knots, False, False, 1, 1)
    return spline.toShape()
