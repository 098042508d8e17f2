"""Solids of beams along X, with holes and stiffeners."""

import FreeCAD as App
import Part

from thinwall_solvers.section.standard import example_dimensions, standard_loops
from thinwall_workbench.geometry import building

V = App.Vector


def box(x, y, z):
    """From the least and the greatest of each coordinate."""
    return Part.makeBox(x[1] - x[0], y[1] - y[0], z[1] - z[0], V(x[0], y[0], z[0]))


def drill(x, radius, z=0, reach=99):
    """Along Y."""
    return Part.makeCylinder(radius, 2 * reach, V(x, -reach, z), V(0, 1, 0))


def extruded(corners, way):
    return Part.Face(Part.makePolygon([V(*at) for at in [*corners, corners[0]]])).extrude(V(*way))


def profile(family, **given):
    """About the middle of its box."""
    dimensions = {key: given.get(key, 0) for key in example_dimensions(family)}
    face = building.face(standard_loops(family, dimensions))
    return face.translated(-face.BoundBox.Center)


def bar(family, length, **dimensions):
    return profile(family, **dimensions).extrude(V(length, 0, 0))


def girder(length=6000):
    """Its midlines are 600 by 180."""
    return bar("I", length, h=614, b=180, tw=8, tf=14)


def ribs(x, thickness=10):
    """A pair for the girder."""
    return box((x - thickness / 2, x + thickness / 2), (-90, 90), (-293, 293))


def fused(shape, others):
    return shape.fuse(others).removeSplitter()


def turned(shape, axis=(1, 2, 3), angle=37, shift=(100, 200, -300)):
    copy = shape.copy()
    copy.rotate(V(), V(*axis), angle)
    return copy.translated(V(*shift))
