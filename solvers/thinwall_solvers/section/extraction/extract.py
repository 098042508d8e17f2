"""The walls of an outline, and how well they stand for it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import totals
from ..curves import Curves
from ..network import connect
from ..outline import Outline
from ..walls import Walls
from .chords import find_chords
from .fitting import Wall, fit_walls
from .knots import Knot
from .ribbons import find_ribbons

# A wall is thin if it runs this many thicknesses from one knot to the next.
SLENDER = 3


@dataclass(frozen=True, eq=False)
class Extraction:
    walls: Walls | None
    """None for a section with no wall at all, such as a round bar."""
    thin_share: float
    """The share of the area that is in thin walls."""


def extract_walls(outline: Outline) -> Extraction:
    origin = outline.boundary.start.mean()
    chords = find_chords(outline.boundary.moved(-origin))
    ribbons, knot_of = find_ribbons(chords)
    if not ribbons:
        return Extraction(None, 0.0)
    walls: list[Wall] = []
    arrivals: dict[int, list[tuple[list[Wall], int]]] = {}
    thin_area = 0.0
    for ribbon in ribbons:
        row = ribbon.chords
        own = fit_walls(chords.middle[row], chords.thickness[row], chords.at_vertex[row])
        if (
            len(own) == 1
            and ribbon.outer_triangles
            and len({*knot_of[[*ribbon.outer_triangles]]}) == 1
        ):
            own = _halves(own[0])
        walls += own
        if sum(wall.length / wall.thickness for wall in own) > SLENDER:
            thin_area += chords.triangle_area[ribbon.inner_triangles].sum()
        for end, triangle in zip((0, -1), ribbon.outer_triangles or (), strict=False):
            arrivals.setdefault(int(knot_of[triangle]), []).append((own, end))

    lumps = []
    for number, ends in arrivals.items():
        backwards = [own[0] for own, end in ends if end == 0]
        for wall in backwards:
            wall.flip()
        inside = knot_of == number
        area = float(chords.triangle_area[inside].sum())
        points = chords.triangle_corners[inside]
        knot = Knot([own[end] for own, end in ends], area, points.ravel())
        knot.tie()
        for wall in backwards:
            wall.flip()
        walls += knot.added
        lumps.append(knot.lump)
    return Extraction(_graph(walls, lumps, origin), float(thin_area / chords.triangle_area.sum()))


def _halves(wall: Wall) -> list[Wall]:
    """So that both ends of a wall can end in one knot."""
    middle = complex(Curves.between([wall.start], [wall.end], wall.sweep).at(0.5)[0])
    return [
        Wall(start, end, wall.sweep / 2, wall.thickness)
        for start, end in ((wall.start, middle), (middle, wall.end))
    ]


def _graph(walls: list[Wall], lumps: list[tuple[complex, float]], origin: complex) -> Walls:
    drawn = Curves.between(*zip(*((w.start, w.end, w.sweep) for w in walls), strict=True))
    thickness = np.array([wall.thickness for wall in walls])
    # A jog that runs back along another wall, as to an offset fin, leaves only its area.
    network, _ = connect(drawn)
    curves, nodes = network.curves, network.nodes
    lost = (drawn.length - totals(curves.source, curves.length, len(drawn))) * thickness
    lumps += zip(drawn.end[lost > 0].tolist(), lost[lost > 0].tolist(), strict=True)
    at = np.array([np.argmin(np.abs(nodes - point)) for point, _ in lumps], dtype=int)
    areas = totals(at, np.array([area for _, area in lumps]), len(nodes))
    areas[np.abs(areas) < 0.02 * thickness.min() ** 2] = 0
    lumped = areas if areas.any() else None
    return Walls(curves.moved(origin), network.ends, thickness[curves.source], lumped_areas=lumped)
