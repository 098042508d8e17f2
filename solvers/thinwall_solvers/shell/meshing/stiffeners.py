"""Plates across a member, which share their edges with its walls.

The outline of a real stiffener follows the faces of the walls, and may be cut back at their
corners. Only its free edges are kept. With the midlines they bound faces, some of which it fills.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import ConvexHull

from ...arrays import Flags, Floats, Ints, Points, as_columns, group_labels, totals
from ...errors import GeometryError
from ...model.details import Stiffener
from ...section.curves import Curves
from ...section.network import connect, split_by
from .blocks import Patch
from .grid import Line
from .holes import simplified
from .midlines import Midlines
from .polygons import fill

# A corner within so many thicknesses of a midline is on that wall. The greater ones serve where a
# plate juts out by so little that no element fits.
REACHES = 0.65, 1.3, 2.6
# A part of the outline follows the walls if it keeps within this share of the plate's width from
# them, and if their way between its ends is at most so many times as long.
SNIPE, DETOUR = 0.25, 1.6
# A free edge that leaves a curved wall by less than this angle, in radians, starts further on.
GRAZING = 0.4


@dataclass(frozen=True, eq=False)
class CrossPlate:
    stiffener: Stiffener
    midlines: Midlines
    x: float
    reach: float = REACHES[0]

    @cached_property
    def _walls(self) -> Curves:
        return self.midlines.curves(self.x)

    @cached_property
    def _thickness(self) -> Floats:
        return self.midlines.thickness(slice(None), self.x)

    @cached_property
    def _outlines(self) -> list[Curves]:
        outlines = [np.asarray(own, complex) for own in self.stiffener.outlines]
        if not outlines:
            arcs = self._walls.with_sweep_below(np.pi / 8)
            points = np.append(arcs.start, arcs.end)
            breadth = np.linalg.svd(as_columns(points - points.mean()), compute_uv=False)[1]
            if breadth < self._thickness.min():
                raise self._error("the section is flat, so it has no room", "Give it an outline.")
            outlines = [points[ConvexHull(as_columns(points)).vertices]]
        return self._loops(outlines)

    @cached_property
    def _holes(self) -> list[Curves]:
        return self._loops([np.asarray(own, complex) for own in self.stiffener.holes])

    def _loops(self, outlines: list[Points]) -> list[Curves]:
        loops = map(Curves.polygon, outlines)
        return [own[np.abs(own.chord) > 1e-6 * self._thickness.min()] for own in loops]

    def _error(self, cause: str, remedy: str) -> GeometryError:
        member = self.midlines.member.name
        return GeometryError(f"{self.stiffener.name} on {member}: {cause}. {remedy}")

    def _on_walls(self, points: Points, more: float = 0.0) -> Flags:
        reach = self.reach * self._thickness + more
        return np.min(self._walls.distance(points[:, None]) - reach, axis=1) < 0

    @cached_property
    def _free_edges(self) -> list[tuple[Points, bool]]:
        """Each a row of corners, and whether that runs from wall to wall or else closes."""
        found = []
        for outline in self._outlines + self._holes:
            corners = self._with_contacts(outline)
            touching = np.flatnonzero(self._on_walls(corners))
            if not len(touching):
                found.append((corners, False))
            for first, last in pairwise([*touching, *(touching[:1] + len(corners))]):
                row = corners[np.arange(first, last + 1) % len(corners)]
                if not self._follows_walls(row, SNIPE * _width(outline)):
                    row[0], row[-1] = self._foot(row[0], row[1]), self._foot(row[-1], row[-2])
                    found.append((row, True))
        return found

    def _with_contacts(self, outline: Curves) -> Points:
        """Its corners, with more where it crosses a wall or passes the end of one."""
        thickness, walls = self._thickness.max(), self._walls
        outline = split_by(outline, walls, 1e-6 * thickness)
        ends = np.append(walls.start, walls.end)[:, None]
        fraction = outline.fraction_nearest(ends)
        is_near = outline.distance(ends) < self.reach * np.tile(self._thickness, 2)[:, None]
        is_near &= np.minimum(fraction, 1 - fraction) * outline.length > self.reach * thickness
        return outline.split(np.nonzero(is_near)[1], fraction[is_near]).start

    def _follows_walls(self, row: Points, reach: float) -> bool:
        samples = row[:-1] + np.diff(row) * np.linspace(0, 1, 9)[:, None]
        if not self._on_walls(samples.ravel(), reach).all():
            return False
        walls, length = self.midlines.walls, self._walls.length
        wall, fraction, _ = self.midlines.nearest(self.x, row[[0, -1]])
        to_ends = np.abs(fraction[:, None] - (0, 1)) * length[wall, None]
        graph = sparse.csr_matrix((length, tuple(walls.ends.T)), shape=(walls.node_count,) * 2)
        between = dijkstra(graph, False, walls.ends[wall[0]])[:, walls.ends[wall[1]]]
        way = (to_ends[0, :, None] + between + to_ends[1]).min()
        if wall[0] == wall[1]:
            way = min(way, np.ptp(to_ends[:, 0]))
        return bool(way < DETOUR * np.abs(np.diff(row)).sum() + 3 * self._thickness.max())

    def _foot(self, corner: complex, towards: complex) -> complex:
        """Where a free edge leaves the midlines."""
        walls = self._walls
        fraction = walls.fraction_nearest(corner)
        turn = np.angle((towards - corner) / walls.tangent(fraction))
        ahead = np.where(np.abs(turn) < np.pi / 2, 1.0, -1.0)
        left = np.where(ahead > 0, 1 - fraction, fraction) * np.abs(walls.sweep)
        is_grazing = (np.abs(np.sin(turn)) < GRAZING) & (left > 0.01)
        is_grazing &= walls.distance(corner) < self.reach * self._thickness
        if is_grazing.any():
            wall = int(np.argmax(is_grazing))
            step = left[wall] if left[wall] < 4 * GRAZING else 2 * GRAZING
            fraction += ahead * step / abs(walls.sweep[wall])
            return complex(walls.at(fraction)[wall])
        return complex(walls.at(fraction)[walls.distance(corner).argmin()])

    @property
    def wanted_lines(self) -> list[Line]:
        """Where its free edges end. A plate around an arc needs that in eighths of a turn."""
        feet = [row[k] for row, is_open in self._free_edges if is_open for k in (0, -1)]
        wall, fraction, _ = self.midlines.nearest(self.x, np.array(feet, complex))
        found = list(zip(wall, fraction, self.reach * self._thickness[wall], strict=True))
        if self.stiffener.outlines and self._free_edges:
            size, length = self._walls.size, self._walls.length
            is_wide = (np.abs(self._walls.sweep) > 1) & (length > size / 4)
            found += [(k, 0.5, length[k] / 8) for k in np.flatnonzero(is_wide)]
        return found

    def patch(self, lines: list[Floats]) -> Patch:
        for reach in REACHES:
            if patch := (self if reach == self.reach else replace(self, reach=reach))._patch(lines):
                return patch
        raise self._error(
            "its outline leaves a sliver beside a wall",
            "Let it follow the walls, or keep clear of them.",
        )

    def _patch(self, lines: list[Floats]) -> Patch | None:
        wall = np.concatenate([np.full(len(own) - 2, k) for k, own in enumerate(lines)])
        walls = self._walls.split(wall, np.concatenate([own[1:-1] for own in lines]))
        vertices, parts = np.append(walls.start, walls.end), [walls]
        for row, is_open in self._free_edges:
            if is_open:
                first, last = vertices[np.abs(vertices - row[[0, -1], None]).argmin(axis=1)]
                edges = Curves.between([first, *row[1:-1]], [*row[1:-1], last])
            else:
                edges = simplified(Curves.polygon(row))
            parts.append(replace(edges, source=np.full(len(edges), -1)))
        network = connect(Curves.joined(*parts), 1e-7 * self._thickness.min())[0]
        sides = Curves.joined(network.curves, network.curves.flipped())
        sides = sides[self._is_filled(sides, np.concatenate(network.ends.T))]
        if not (sides.source >= 0).any():
            raise self._error("it is joined to no wall", "Make it reach the walls.")
        if np.sum(network.curves.source >= 0) != len(walls):
            return None
        return fill(sides, sides.source < 0, np.zeros((0, 2), complex))

    def _is_filled(self, sides: Curves, starts: Ints) -> Flags:
        """The sides around one face vote on whether the plate lies on their left."""
        count = len(sides)
        order = np.lexsort((np.angle(sides.tangent(1e-3)), starts))
        first, end = (
            np.searchsorted(starts[order], starts[order], own) for own in ("left", "right")
        )
        clockwise = np.empty(count, int)
        clockwise[order] = order[np.where(np.arange(count) > first, np.arange(count), end) - 1]
        face = group_labels(count, np.arange(count), np.roll(clockwise, count // 2))
        fractions = np.array([[0.2], [0.5], [0.8]])
        thickness = np.where(sides.source < 0, self._thickness.max(), self._thickness[sides.source])

        def is_in(more: float, loops: list[Curves], holes: list[Curves]) -> Flags:
            offset = 1j * sides.tangent(fractions) * (0.95 * self.reach * thickness + more)
            points = sides.at(fractions) + offset
            votes = np.zeros(points.shape)
            for sign, loop in [*((1, own) for own in loops), *((-1, own) for own in holes)]:
                votes += sign * loop.enclosed(points)
            return totals(face, ((votes > 0).mean(axis=0) - 0.5) * sides.length) > 0

        # An outline that follows the walls may keep some way from them, and so may a bore.
        far, plate = SNIPE * min(map(_width, self._outlines)), (self._outlines, self._holes)
        bores = [own for own in self._holes if self._on_walls(own.start).all()]
        is_bounded = totals(face, sides.swept_area()) > self._thickness.min() ** 2 / 100
        filled = is_in(0.0, *plate) | (is_bounded & is_in(far, *plate))
        filled &= ~(is_bounded & is_in(far, bores, []))
        if all(is_open for _, is_open in self._free_edges):
            filled &= is_bounded
        return filled[face]


def _width(outline: Curves) -> float:
    """Of a long plate; half of that of a square one."""
    return float(2 * abs(outline.swept_area().sum()) / outline.length.sum())
