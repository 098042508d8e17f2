"""The axis of a shell of revolution."""

from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import GeometryError

from .axes import Line, Y, Z
from .sources import Source


def revolution_of(obj: Any, line: Line) -> tuple[Any, Any]:
    """A point and the direction."""
    whole, tolerance = Source.of(obj), 1e-5 * line.length
    box = whole.shape.BoundBox
    if obj.isDerivedFrom("Sketcher::SketchObject"):
        base = whole.placement.Base
        axis = whole.placement.Rotation.multVec(Y)
    else:
        lies_flat = max(abs(box.ZMin), abs(box.ZMax)) < tolerance < box.YLength
        base, axis = App.Vector(), Y if lies_flat else Z
    arms = [axis.cross(line.at(line.length * k / 16).Base - base) for k in range(17)]
    widest = max(arms, key=lambda arm: arm.Length)
    if min(arm.dot(widest) for arm in arms[1:-1]) <= tolerance**2 or any(
        (arm - widest * (abs(arm.dot(widest)) / widest.Length**2)).Length > tolerance
        for arm in arms
    ):
        raise GeometryError(
            "its meridian has to lie on one side of the axis, and in one plane with it. That is "
            "a sketch's vertical axis, or else global Z."
        )
    return base, axis
