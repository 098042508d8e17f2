"""Member axes. A placement here has x along the member, and y and z in its section."""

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


def line_ends(source: Source) -> tuple[Any, Any]:
    edges = source.shape.Edges
    if len(edges) > 1:
        raise GeometryError(
            f'{source.label} has {len(edges)} edges. Select one of them, as (object, "Edge2").'
        )
    edge = edges[0]
    if edge.Length < 1e-6:
        raise GeometryError(f"{source.label} has no length. Give it two distinct ends.")
    if not is_straight(edge):
        raise GeometryError(f"{source.label} is curved. Choose a straight edge.")
    return edge.valueAt(edge.FirstParameter), edge.valueAt(edge.LastParameter)
