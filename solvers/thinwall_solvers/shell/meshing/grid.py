"""The cuts across a piece and the lines along its walls, where the model needs nodes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...arrays import Flags, Floats, Ints, Points
from ...model.attachments import Attachment, Foundation, LineMass, PointMass, Support
from ...model.details import Opening, Stiffener
from ...model.loads import LineLoad, PointLoad
from ...model.model import Model
from .blocks import Blocks
from .rows import Piece, Row
from .sizes import ALONG, GROWTH, Size, buckles, longest_element

# Cuts or lines that are closer than this share of a wall's thickness are one.
SAME_LINE = 0.25
# Beside a load or support on one point, elements are shorter by this factor.
AT_POINT = 0.5
# The spacing is integrated over so many steps between two cuts.
_STEPS = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2

Line = tuple[int, float, float]
"""A wall, a fraction of its width, and how near another line may be to serve instead."""


@dataclass(frozen=True, eq=False)
class Demands:
    """What the model has on one piece."""

    piece: Piece
    attachments: list[Attachment]
    joints: list[float]
    stiffeners: dict[int, Stiffener]
    """By their index in the model."""
    openings: list[Opening]

    @cached_property
    def cuts(self) -> Floats:
        """A stiffener takes a cut that lies within its thickness."""
        piece, gap = self.piece, SAME_LINE * self.piece.midlines.thinnest
        items = sorted(self.attachments, key=lambda own: not isinstance(own, Support))
        places = [(x, gap) for x in (*(x for own in items for x in own.places), *self.joints)]
        places += [(own.at, max(gap, 0.51 * own.thickness)) for own in self.stiffeners.values()]
        return spaced([piece.start, piece.end], places)

    def cut_at(self, x: float) -> float:
        return float(self.cuts[np.abs(self.cuts - x).argmin()])

    @cached_property
    def lines(self) -> list[tuple[Attachment, int, float]]:
        """For what acts on a line or a point of a wall: that wall, and the fraction of it."""
        found = []
        for item in self.attachments:
            is_spread = isinstance(item, LineLoad | Foundation | LineMass)
            if item.on is None and not is_spread:
                continue
            x = float(np.mean(item.places))
            wall, fraction, distance = self.piece.midlines.nearest(x, item.points(x)[1])
            is_on_wall = distance <= self.piece.midlines.thickness(wall, x) / 2
            if is_on_wall or item.on not in (None, "centroid", "shear center"):
                found.append((item, int(wall), float(fraction)))
        return found

    @cached_property
    def buckles(self) -> Floats:
        return buckles(self.piece.midlines)

    @cached_property
    def disturbances(self) -> tuple[Floats, Floats]:
        """The x of cuts and openings, and of the forces on one point of a wall or on a line that is
        shorter than a buckle. Each in rising order, between infinities. A splice alone is none."""
        piece, cuts = self.piece, self.cuts
        used = {self.cut_at(x) for own in self.attachments for x in own.places if _is_point(own)}
        used |= {self.cut_at(own.at) for own in self.stiffeners.values()}
        ends = np.array([piece.start, piece.end])[list(piece.spliced)]
        places = [x for x in cuts if x in used or x not in ends]
        places += [x for own in self.openings for x in own.places]
        points = [
            x
            for item, *_ in self.lines
            if item.on not in (None, "centroid", "shear center")
            and np.ptp(item.places) < self.buckles[:, 0].min()
            for x in item.places
        ]
        return np.sort([-np.inf, np.inf, *places]), np.sort([-np.inf, np.inf, *points])


def _is_point(item: Attachment) -> bool:
    return len(item.places) == 1


def demands_on(model: Model, pieces: list[Piece]) -> dict[Piece, Demands]:
    found = {piece: Demands(piece, [], [], {}, []) for piece in pieces}
    by_member: dict[int, list[Demands]] = {}
    for piece in pieces:
        by_member.setdefault(piece.index, []).append(found[piece])

    def under(item: Attachment) -> list[Demands]:
        return [
            own
            for own in by_member.get(model.index[item.member], ())
            if item.places[0] <= own.piece.end and item.places[-1] >= own.piece.start
        ]

    acting = Support | Foundation | PointLoad | LineLoad | PointMass | LineMass
    for item in model.attachments:
        for own in under(item) if isinstance(item, acting) else ():
            own.attachments.append(item)
    for opening in model.openings:
        for own in under(opening):
            own.openings.append(opening)
    for k, stiffener in enumerate(model.stiffeners):
        for own in under(stiffener)[:1]:
            own.stiffeners[k] = stiffener
    joined = model.connections
    places = [(model.index[hinge.member], hinge.at) for hinge in joined.hinges]
    places += [(index, x) for index, own in joined.pins.items() for x in own]
    for joint in joined.joints:
        places += [(joint.first, joint.first_x), (joint.second, joint.second_x)]
    for index, x in places:
        for own in by_member.get(index, ()):
            own.joints.append(x)
    return found


def spaced(given: Iterable[float], more: Iterable[tuple[float, float]]) -> Floats:
    """In rising order, with each further place that lies between them and keeps its distance."""
    places = np.array(sorted(given))
    for x, gap in more:
        k = int(np.searchsorted(places, x))
        if 0 < k < len(places) and min(x - places[k - 1], places[k] - x) > gap:
            places = np.insert(places, k, x)
    return places


def lines_of(row: Row, wanted: list[tuple[Piece, list[Line]]]) -> list[list[Floats]]:
    """[piece][wall]: fractions from 0 to 1. They run through the whole row. Of two lines that are
    too close, the one that is wanted first is taken."""
    pooled: list[list[tuple[float, float]]] = [[] for _ in row[0].row_wall]
    for piece, own in wanted:
        for wall, fraction, gap in own:
            width = piece.midlines.width(wall, np.array([piece.start, piece.end])).max()
            place = float(piece.row_fraction(wall, fraction))
            pooled[piece.row_wall[wall]].append((place, gap / width))
    lines = [spaced([0.0, 1.0], own) for own in pooled]
    return [
        [np.sort(piece.row_fraction(k, lines[wall])) for k, wall in enumerate(piece.row_wall)]
        for piece in row
    ]


@dataclass(frozen=True, eq=False)
class Spacing:
    """The length of the elements along a piece."""

    demands: Demands
    fineness: float
    size: Size

    def _blended(self, column: int, x: Floats) -> Floats:
        first, last = self.demands.buckles[:, column]
        return self.demands.piece.midlines.blend(first, last, x)

    def buckle(self, x: Floats) -> Floats:
        return self._blended(0, x)

    def across(self, x: Floats) -> Floats:
        """The width of the elements."""
        return self._blended(2, x) / self.fineness

    def at(self, x: Floats) -> Floats:
        """It is a buckle at most at the cuts and openings, which disturb the section."""
        demands, midlines = self.demands, self.demands.piece.midlines
        if self.size is None:
            size: Floats | float = self._blended(1, x)
        else:
            size = self.size(midlines.member, x) if callable(self.size) else self.size
        for share, places in zip((1, AT_POINT), demands.disturbances, strict=True):
            after = np.searchsorted(places, x)
            distance = np.minimum(x - places[after - 1], places[after] - x)
            size = np.minimum(size, share * ALONG * self.buckle(x) + GROWTH * distance)
        return np.minimum(size, longest_element(midlines)) / self.fineness

    def _counted(self, start: float, end: float) -> tuple[Floats, Floats]:
        x = start + (end - start) * _STEPS
        return x, np.append(0, np.cumsum(np.diff(x) / self.at((x[1:] + x[:-1]) / 2)))

    def count(self, start: float, end: float) -> int:
        return _whole(self._counted(start, end)[1][-1])

    def between(self, start: float, end: float) -> Floats:
        x, count = self._counted(start, end)
        return np.interp(np.linspace(0, count[-1], _whole(count[-1]) + 1)[1:-1], count, x)

    def filled(self, stations: Floats, busy: Floats) -> Floats:
        """With more stations, but for the bays that hold one of the `busy` places."""
        is_busy = np.diff(np.searchsorted(np.sort(busy), stations)) > 0
        bays = [bay for bay, skip in zip(pairwise(stations), is_busy, strict=True) if not skip]
        return np.sort(np.concatenate([stations, *(self.between(*bay) for bay in bays)]))


def _whole(count: float) -> int:
    """An element may be a little too long, rather than a whole one more."""
    return max(int(np.ceil(count - 0.15)), 1)


@dataclass(frozen=True, eq=False)
class WallGrid:
    """Of one wall, in its plane x + is."""

    stations: Floats
    fractions: Floats
    widths: Floats
    """At the stations."""

    @cached_property
    def points(self) -> Points:
        """[station, line]"""
        return np.add(self.stations[:, None], 1j * np.outer(self.widths, self.fractions))

    def width(self, x: Floats) -> Floats:
        slope = (self.widths[-1] - self.widths[0]) / (self.stations[-1] - self.stations[0])
        return self.widths[0] + slope * (x - self.stations[0])

    @property
    def line_rays(self) -> tuple[Points, Points]:
        """A point of each line, and its direction."""
        way = self.points[-1] - self.points[0]
        return self.points[0], way / np.abs(way)

    def cell_of(self, points: Points) -> Ints:
        """As they are counted in `cells`; -1 off the wall."""
        bay = np.searchsorted(self.stations, points.real) - 1
        inside = (bay >= 0) & (bay < len(self.stations) - 1)
        width = self.width(np.where(inside, points.real, self.stations[0]))
        strip, count = (
            np.searchsorted(self.fractions, points.imag / width) - 1,
            len(self.fractions) - 1,
        )
        return np.where(inside & (strip >= 0) & (strip < count), bay * count + strip, -1)

    def cells(self, bays: Flags | slice = slice(None)) -> Blocks:
        p = self.points
        corners = np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=-1)[bays]
        return Blocks(corners.reshape(-1, 4), np.zeros((corners.size // 4, 4)))
