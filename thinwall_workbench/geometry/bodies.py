"""The material of a solid, divided into that of each member and what is left over."""

from typing import Any

import numpy as np

from thinwall_solvers.errors import GeometryError

from .axes import X
from .leftovers import Body
from .mesh import MESH_ERROR, Mesh
from .prism import Prism
from .solids import FAULTS, find_prism, find_prisms, reading_of
from .sources import Source

_WHOLE = -1


def whole_body(source: Source) -> Body:
    """Raises a GeometryError for a sliver or a faulty solid."""
    reading = reading_of(source)
    if _WHOLE not in reading.bodies:
        try:
            reading.bodies[_WHOLE] = _body(reading.surface.solid, reading.surface.mesh)
        except FAULTS:
            raise GeometryError(f"{source.label} is a faulty solid. Mend it.") from None
    return reading.bodies[_WHOLE]


def member_body(source: Source, run: int) -> Body:
    """That of the one member that the solid is; or of one of several, counted from 1."""
    prism, known = find_prism(source, run), reading_of(source).bodies
    if prism.material is None:
        return whole_body(source)
    if run not in known:
        shape = swept(prism, *prism.material)
        known[run] = _body(shape, Mesh.of(shape))
    return known[run]


def leftover_bodies(source: Source) -> list[Body]:
    """Of a solid that is more than its members: its plates, tabs and blocks."""
    find_prisms(source)
    return reading_of(source).leftovers


def _body(solid: Any, mesh: Mesh) -> Body:
    if abs(solid.Volume / mesh.volume - 1) > MESH_ERROR:  # a shell of it is inside out
        return Body(mesh, mesh.volume, mesh.center)
    return Body(mesh, solid.Volume, np.array(tuple(solid.CenterOfMass)))


def swept(prism: Prism, low: float, high: float) -> Any:
    line = prism.line
    if line.sweep:
        return prism.face.revolve(line.center, line.bend_axis, np.degrees(line.sweep))
    axis = line.start.Rotation.multVec(X)
    back = axis * (line.at(low).Base - prism.face.CenterOfMass).dot(axis)
    return prism.face.translated(back).extrude(axis * (high - low))
