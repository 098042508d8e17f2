"""From section curves back to FreeCAD shapes."""

from typing import Any

import FreeCAD as App
import Part

from thinwall_solvers.arrays import Floats
from thinwall_solvers.section.curves import Curves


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
