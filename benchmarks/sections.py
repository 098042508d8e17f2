"""J and Cw of a lipped channel 200 x 75 x 20 and a three-cell box 300 x 100, with 2 mm walls.

As outlines, beside sectionproperties on the cheapest of its meshes that is within 0.5% of its own
fine one. ThinWall runs with its defaults, from loose edges. As centerlines, beside sectalix, both
from nodes and walls. Last, how the cost grows with the number of walls.
"""

from functools import partial

import numpy as np
import sectalix
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry
from shapely import LineString, Polygon, box

from thinwall_solvers.section.centerlines import trace_walls
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing
from thinwall_solvers.section.outline import trace_outline
from thinwall_solvers.section.thin import solve_walls
from thinwall_solvers.section.torsion import solve_outline
from thinwall_solvers.section.walls import Walls
from timing import compare

WEBS = (0, 60, 160, 300)
CHANNEL = [(75, 20), (75, 0), (0, 0), (0, 200), (75, 200), (75, 180)]
OUTLINES = {
    "channel": LineString(CHANNEL).buffer(1, cap_style="flat", join_style="mitre"),
    "box": Polygon(
        box(-1, -1, 301, 101).exterior,
        [box(WEBS[k] + 1, 1, WEBS[k + 1] - 1, 99).exterior for k in range(3)],
    ),
}
# The largest area and the smallest angle of the peer's triangles, from coarse to fine.
MESHES = [(0, 10), (0, 20), (0, 30), (6, 30), (4, 30), (3, 30), (2, 30)]


def thinwall_outline(outline: Polygon) -> tuple[float, float]:
    rings = [
        np.array(ring.coords)[:-1] @ (1, 1j) for ring in (outline.exterior, *outline.interiors)
    ]
    drawing = Drawing(Curves.joined(*map(Curves.polygon, rings)))
    constants = solve_outline(trace_outline(drawing)).constants
    return constants.J, constants.Cw


def sectionproperties(outline: Polygon, area: float, angle: float) -> tuple[float, float]:
    section = Section(Geometry(outline).create_mesh(area, min_angle=angle))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return section.get_j(), section.get_gamma()


def compare_outlines(name: str, outline: Polygon) -> None:
    fine = np.array(sectionproperties(outline, 0.4, 30))
    our_error = np.abs(thinwall_outline(outline) / fine - 1).max()
    for mesh in MESHES:
        peer = partial(sectionproperties, outline, *mesh)
        if (peer_error := np.abs(peer() / fine - 1).max()) <= 0.005:
            errors = f"errors {our_error:.2%} and {peer_error:.2%}"
            task = f"Outline {name}, beside sectionproperties ({errors})"
            compare(task, partial(thinwall_outline, outline), peer)
            return
    raise RuntimeError("no mesh of the peer is fine enough")


CENTERLINES = {
    "channel": (CHANNEL, [(i, i + 1) for i in range(5)]),
    "box": (
        [(y, z) for z in (0, 100) for y in WEBS],
        [(i, i + 1) for i in (0, 1, 2, 4, 5, 6)] + [(i, i + 4) for i in range(4)],
    ),
}


def thinwall_walls(name: str) -> tuple[float, float]:
    points, walls = CENTERLINES[name]
    nodes, ends = np.array([complex(*point) for point in points]), np.array(walls)
    curves = Curves.between(nodes[ends[:, 0]], nodes[ends[:, 1]])
    constants = solve_walls(Walls(curves, ends, np.full(len(walls), 2.0))).constants
    return constants.J, constants.Cw


def sectalix_walls(name: str) -> tuple[float, float]:
    points, walls = CENTERLINES[name]
    nodes = [sectalix.Node(x=float(y), y=float(z)) for y, z in points]
    kind = sectalix.Section if name == "channel" else sectalix.ClosedSection
    section = kind([sectalix.Segment(p1=nodes[i], p2=nodes[j], t=2.0) for i, j in walls])
    return section.J, section.Cw


def ladder(count: int) -> None:
    """Trace and solve a row of cells from `count` loose edges."""
    y = 10.0 * np.arange(count // 3 + 1)
    start = np.concatenate([y[1:], y[1:] + 10j, y])
    end = np.concatenate([y[:-1], y[:-1] + 10j, y + 10j])
    solve_walls(trace_walls(Drawing(Curves.between(start, end)), np.ones(len(start)))[0])


if __name__ == "__main__":
    for item in OUTLINES.items():
        compare_outlines(*item)
    for name in CENTERLINES:
        ours, peer = partial(thinwall_walls, name), partial(sectalix_walls, name)
        np.testing.assert_allclose(ours(), peer(), rtol=1e-6)
        compare(f"Centerline {name}, beside sectalix", ours, peer)
    compare(
        "1,000 walls, beside 10,000 as the peer", partial(ladder, 1000), partial(ladder, 10_000)
    )
