"""An editable sketch of centerlines."""

from typing import Any

import FreeCAD as App
import Part
import Sketcher

from thinwall_solvers.section.walls import Walls

from .axes import Z, drawing_rotation

_START, _END = 1, 2


def wall_sketch(document: Any, walls: Walls, plane: Any) -> Any:
    sketch = document.addObject("Sketcher::SketchObject", "Centerlines")
    sketch.Placement = plane * App.Placement(
        App.Vector(), drawing_rotation(Z, App.Rotation()).inverted()
    )
    backwards = walls.curves.sweep < 0  # a sketch's arcs all run counter-clockwise
    curves = walls.curves.flipped(backwards)
    geometry = []
    for *points, sweep in zip(curves.start, curves.at(0.5), curves.end, curves.sweep, strict=True):
        start, middle, end = (App.Vector(point.real, point.imag) for point in points)
        geometry.append(
            Part.ArcOfCircle(start, middle, end) if sweep else Part.LineSegment(start, end)
        )
    sketch.addGeometry(geometry)

    first_at: dict[int, tuple[int, int]] = {}
    constraints = []
    for wall, ends in enumerate(walls.ends.tolist()):
        for node, end in zip(ends[::-1] if backwards[wall] else ends, (_START, _END), strict=True):
            if (other := first_at.setdefault(node, (wall, end))) != (wall, end):
                constraints.append(Sketcher.Constraint("Coincident", *other, wall, end))
    sketch.addConstraint(constraints)
    sketch.recompute()
    sketch.purgeTouched()
    return sketch
