"""The material of a solid, divided into that of each member and what is left over."""

from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Floats

from .mesh import Mesh
from .solids import find_prism
from .sources import Source


@dataclass(frozen=True, eq=False)
class Body:
    mesh: Mesh
    """In global coordinates. It is open where it was cut from a larger solid."""
    volume: float
    center: Floats


def whole_body(source: Source) -> Body:
    solid = source.shape.Solids[0]
    return Body(Mesh.of(solid), abs(solid.Volume), np.array(tuple(solid.CenterOfMass)))


def member_body(source: Source, run: int) -> Body:
    """That of the one member that the solid is; or of one of several, counted from 1."""
    if not run:
        return whole_body(source)
    prism = find_prism(source, run)
    line = prism.line
    if line.sweep:
        shape = prism.face.revolve(line.center, line.bend_axis, np.degrees(line.sweep))
    else:
        axis = (line.at(line.length).Base - line.start.Base).normalize()
        back = axis * (line.start.Base - prism.face.CenterOfMass).dot(axis)
        shape = prism.face.translated(back).extrude(axis * line.length)
    return Body(Mesh.of(shape), shape.Volume, np.array(tuple(shape.CenterOfMass)))


def leftover_bodies(source: Source) -> list[Body]:
    """Of a solid that holds several members: its plates, tabs and blocks."""
    return []
