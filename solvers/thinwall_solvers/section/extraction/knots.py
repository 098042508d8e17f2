"""Tips, corners and junctions: how the walls that end in a knot are finished."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from ...arrays import Points
from .fitting import Wall


@dataclass
class Knot:
    """Its walls have been flipped to end in it. They are lengthened in place."""

    walls: list[Wall]
    area: float
    points: Points
    added: list[Wall] = field(default_factory=list)
    lump: tuple[complex, float] = (0j, 0.0)
    """What is left of the area: a root fillet's, or less than none where walls overlap."""

    def tie(self) -> None:
        if len(self.walls) == 1:
            node = self._tip(self.walls[0])
        elif (meeting := self._meeting()) is None:
            node = self._bridge()
        elif len(self.walls) == 2 and self._is_rounded(meeting):
            node = self._bend(meeting)
        else:
            node = meeting
            self._join(meeting)
        self.lump = node, self.area

    def _join(self, node: complex) -> None:
        """Walls that aim at the node go first. The others stop at those, or else make a jog."""
        placed: list[Wall] = []
        for wall in sorted(self.walls, key=lambda wall: _miss(wall, node)):
            to_foot = _ahead(wall, node)
            to_others = _crossings(wall, placed + self.added)
            stops = [
                x for x in to_others if -0.3 * wall.thickness < x < to_foot + 1e-6 * wall.thickness
            ]
            if stops and not wall.sweep and _miss(wall, node) > 0.1:
                self.area -= min(stops) * wall.thickness
                wall.end += min(stops) * wall.heading
            else:
                self._link(self._extend(wall, to_foot), node, wall.thickness)
            placed.append(wall)

    def _extend(self, wall: Wall, distance: float) -> complex:
        if distance < 0.02 * wall.thickness:
            return wall.end
        end = wall.end + wall.heading * distance
        self.area -= distance * wall.thickness
        if wall.sweep:
            self.added.append(Wall(wall.end, end, 0.0, wall.thickness))
        else:
            wall.end = end
        return end

    def _link(self, start: complex, end: complex, thickness: float) -> None:
        """A jog; or, if it would be tiny, the wall's end moves instead."""
        if abs(end - start) > 0.1 * thickness:
            self.added.append(Wall(start, end, 0.0, thickness))
            self.area -= abs(end - start) * thickness
            return
        for wall in self.walls + self.added:
            if wall.end == start:
                wall.end = end

    def _tip(self, wall: Wall) -> complex:
        furthest = max(_ahead(wall, point) for point in self.points.tolist())
        return self._extend(wall, min(self.area / wall.thickness, furthest))

    def _meeting(self) -> complex | None:
        """The crossing of two of the walls that is nearest to all of them."""
        center = self.points.mean()
        reach = 1.5 * np.abs(self.points - center).max()
        crossings = []
        for a, b in combinations(self.walls, 2):
            sine = (b.heading / a.heading).imag
            if abs(sine) > 0.15:
                point = a.end - a.heading * ((b.end - a.end) / b.heading).imag / sine
                if (
                    abs(point - center) < reach
                    and min(_ahead(a, point), _ahead(b, point)) > -0.1 * reach
                ):
                    crossings.append(point)

        return min(crossings, key=lambda at: sum(_miss(w, at) for w in self.walls), default=None)

    def _is_rounded(self, corner: complex) -> bool:
        sharp = sum(_ahead(wall, corner) * wall.thickness for wall in self.walls)
        room = min(_ahead(wall, corner) / wall.thickness for wall in self.walls)
        return self.area < 0.97 * sharp and room > 0.5

    def _bend(self, corner: complex) -> complex:
        a, b = self.walls
        setback = min(_ahead(a, corner), _ahead(b, corner))
        sweep = float(np.angle(-b.heading / a.heading))
        start, end = (self._extend(wall, _ahead(wall, corner) - setback) for wall in (a, b))
        return self._fill([Wall(start, end, sweep, 0.0)])

    def _bridge(self) -> complex:
        """The walls are parallel, or point past each other."""
        ends = [wall.end for wall in self.walls]
        hub = ends[0] if len(ends) == 2 else sum(ends) / len(ends)
        return self._fill([Wall(end, hub, 0.0, 0.0) for end in ends if end != hub])

    def _fill(self, links: list[Wall]) -> complex:
        """Spread the area over the links, within reason."""
        own = [wall.thickness for wall in self.walls]
        length = sum(link.length for link in links)
        for link in links:
            link.thickness = min(max(self.area / length, min(own)), 2 * max(own))
        self.area -= sum(link.length * link.thickness for link in links)
        self.added += links
        return links[0].end if links else self.walls[0].end


def _ahead(wall: Wall, point: complex) -> float:
    return ((point - wall.end) / wall.heading).real


def _miss(wall: Wall, point: complex) -> float:
    """In thicknesses."""
    return abs(((point - wall.end) / wall.heading).imag) / wall.thickness


def _crossings(wall: Wall, others: list[Wall]) -> Iterator[float]:
    """How far ahead the wall would cross each straight one of the others."""
    for other in others:
        a, b = ((point - wall.end) / wall.heading for point in (other.start, other.end))
        if not other.sweep and a.imag * b.imag < 0:
            yield a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
