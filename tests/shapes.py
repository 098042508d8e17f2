"""Short ways to write section drawings."""

import numpy as np

from thinwall_solvers.section.centerlines import trace_walls
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing
from thinwall_solvers.section.outline import trace_outline
from thinwall_solvers.section.thin import solve_walls
from thinwall_solvers.section.torsion import solve_outline
from thinwall_solvers.section.walls import Walls

polygon = Curves.polygon


def polyline(*points):
    return Curves.between(points[:-1], points[1:])


def rectangle(low, high):
    low, high = complex(low), complex(high)
    return polygon([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])


def circle(radius, center=0):
    return polygon([center + radius, center - radius], np.pi)


def drawing(*parts):
    whole = Curves.joined(*parts)
    return Drawing(Curves.between(whole.start, whole.end, whole.sweep))


def solid(*parts):
    return solve_outline(trace_outline(drawing(*parts)))


def thin(*parts, thickness=2.0, slits=()):
    """The solved section, and the warnings."""
    drawn = drawing(*parts)
    walls, warnings = trace_walls(drawn, np.zeros(len(drawn.curves)) + thickness, slits)
    return solve_walls(walls), warnings


def reference_walls(inputs):
    nodes = np.array(inputs["nodes"]) @ (1, 1j)
    rows = np.array([[*wall, 0] for wall in inputs.get("walls", [])] + inputs.get("arcs", []))
    ends = rows[:, :2].astype(int)
    moduli, lumped = np.ones((len(rows), 2)), np.zeros(len(nodes))
    for wall, ratios in inputs.get("wall_moduli", {}).items():
        moduli[int(wall)] = ratios
    for node, area in inputs.get("lumped_areas", []):
        lumped[node] = area
    curves = Curves.between(*nodes[ends.T], np.radians(rows[:, 3]))
    return Walls(curves, ends, rows[:, 2], *moduli.T, lumped_areas=lumped if lumped.any() else None)
