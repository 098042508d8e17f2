"""A plane frame as boundary elements: one from each support, joint, hinge or mass to the next.

A node shifts along the plane's x and y, and turns counterclockwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial
from scipy.linalg import block_diag, null_space

from ..arrays import Floats, Ints, cross, dot, group_labels
from ..errors import InputError
from ..plane.layout import Layout, Place, PlaneLoad
from .element import SpanLoad
from .plies import BeamSection

SAME_PLACE, MAX_DEGREE, MAX_SPANS = 1e-6, 8, 500


@dataclass(frozen=True)
class Beams:
    layout: Layout
    sections: tuple[BeamSection, ...]
    sides: tuple[int, ...]
    """For each strip: 1 if its +z is to its left, and else -1."""


@dataclass(frozen=True, eq=False)
class Span:
    member: int
    start: float
    end: float
    unknowns: Ints
    link: Floats
    """[6, 6]: from those to u, w and r at its ends."""


class Spans:
    def __init__(self, beams: Beams, cuts: Sequence[Place] = ()) -> None:
        self.beams, layout = beams, beams.layout
        self.places = [hold.place for hold in layout.supports] + [
            p for pair in layout.joints for p in pair
        ]
        self.places += [*(h.place for h in layout.hinges), *(p for p, _ in layout.masses), *cuts]
        self.stations = [
            stations(strip.length, [p.x for p in self.places if p.member == k])
            for k, strip in enumerate(layout.members)
        ]
        self.first = np.cumsum([0, *map(len, self.stations)])
        if self.first[-1] - len(layout.members) > 2 * MAX_SPANS:
            raise InputError(f"it has over {MAX_SPANS} spans. Analyze a part of it.")
        pairs = np.array(
            [[self._station(p) for p in pair] for pair in layout.joints], dtype=int
        ).reshape(-1, 2)
        self.node = group_labels(self.first[-1], *pairs.T)
        self.points = {
            self.node[self._station(Place(k, x))]: self._point(Place(k, x))
            for k, own in enumerate(self.stations)
            for x in own
        }
        hinged = {self._station(h.place): h.spring for h in layout.hinges}
        self.hinges = {station: 3 * len(self.points) + k for k, station in enumerate(hinged)}
        self.count = 3 * len(self.points) + len(hinged)
        self.spans = [
            self._span(k, a, b) for k, own in enumerate(self.stations) for a, b in pairwise(own)
        ]
        self.springs, self.masses = np.zeros((2, self.count, self.count))
        for station, spring in hinged.items():
            pair = [self.hinges[station], 3 * self.node[station] + 2]
            self.springs[np.ix_(pair, pair)] += spring * np.array([[1, -1], [-1, 1]])
        for place, mass in layout.masses:
            self.masses += mass * sum(
                np.outer(row, row) for row in (self.row(place, 1), self.row(place, 1j))
            )
        self.fixed: list[tuple[int, Floats]] = []
        for number, hold in enumerate(layout.supports):
            rows = [self.row(hold.place, along) for along in hold.fixed]
            if hold.rotation_fixed:
                rows.append(self.row(hold.place, 0, 1))
            self.fixed += [(number, row) for row in rows]
            self.springs += self.springs_of(number)
        self.free = self._free()

    def springs_of(self, number: int) -> Floats:
        hold = self.beams.layout.supports[number]
        rows = [(self.row(hold.place, along), k) for along, k in hold.springs] + [
            (self.row(hold.place, 0, 1), hold.rotation_spring)
        ]
        return np.sum([k * np.outer(row, row) for row, k in rows], axis=0)

    def _free(self) -> Floats:
        """Node by node, so that no unknown mixes the motions of several."""
        rows = np.array([row for _, row in self.fixed]).reshape(-1, self.count)
        turned = {k for span in self.spans for k in span.unknowns}
        blocks = []
        for first in range(0, 3 * len(self.points), 3):
            own = rows[:, first : first + 3]
            idle = first + 2 not in turned and not self.springs[first + 2].any()
            own = np.vstack([own[own.any(axis=1)], np.eye(3)[2:] * idle])
            loose = np.abs(own).max(axis=0) < 1e-9
            tied = null_space(own[:, ~loose], 1e-9) if not loose.all() else np.zeros((0, 0))
            blocks.append(np.hstack([np.eye(3)[:, loose], np.eye(3)[:, ~loose] @ tied]))
        return block_diag(*blocks, np.eye(len(self.hinges)))

    def _station(self, place: Place) -> int:
        return int(
            self.first[place.member] + np.abs(self.stations[place.member] - place.x).argmin()
        )

    def direction(self, strip: int) -> complex:
        own = self.beams.layout.members[strip]
        return (own.end - own.start) / own.length

    def _point(self, place: Place) -> complex:
        return self.beams.layout.members[place.member].start + self.direction(
            place.member
        ) * complex(place.x, place.offset)

    def _motion(self, place: Place, along: complex, turn: float) -> Floats:
        lever = self._point(place) - self.points[self.node[self._station(place)]]
        return np.array([along.real, along.imag, cross(lever, np.array(along + 0j)) + turn])

    def row(self, place: Place, along: complex, turn: float = 0.0) -> Floats:
        """Gives the shift of a point along a direction, or its turn."""
        row = np.zeros(self.count)
        first = 3 * self.node[self._station(place)]
        row[first : first + 3] = self._motion(place, along, turn)
        return row

    def _span(self, strip: int, start: float, end: float) -> Span:
        along = self.direction(strip)
        side = self.beams.sides[strip]
        unknowns = []
        links = []
        for x in (start, end):
            place = Place(strip, x)
            station = self._station(Place(strip, x))
            first = 3 * self.node[station]
            is_freed = station in self.hinges and x in (0, end)
            unknowns += [first, first + 1, self.hinges[station] if is_freed else first + 2]
            links.append(
                [
                    self._motion(place, *motion)
                    for motion in ((along, 0), (1j * side * along, 0), (0j, -side))
                ]
            )
        return Span(strip, start, end, np.array(unknowns), block_diag(*links))

    def loads(self, actions: Sequence[PlaneLoad]) -> list[list[SpanLoad]]:
        """By span. One at a node goes to the span that it stays on if there is a hinge."""
        found: list[list[SpanLoad]] = [[] for _ in self.spans]
        for action in actions:
            for place, force, moment in action.points:
                tolerance = SAME_PLACE * self.beams.layout.members[place.member].length
                k, span = next(
                    (k, s)
                    for k, s in enumerate(self.spans)
                    if s.member == place.member and place.x <= s.end + tolerance
                )
                x = float(np.clip(place.x, span.start, span.end)) - span.start
                found[k].append(SpanLoad(x, x, self._local(place, [force], [moment])))
            lines = [
                (a, b, self._local(a, values, [0] * len(values))) for a, b, values in action.lines
            ]
            lines += [
                (a, b, self._local(a, [0] * len(values), values))
                for a, b, values in action.line_moments
            ]
            for first, last, values in lines:
                for k, span in enumerate(self.spans):
                    a = max(first.x, span.start)
                    b = min(last.x, span.end)
                    if span.member == first.member and a < b:
                        shares = (
                            np.linspace(first.x, last.x, len(values)),
                            np.linspace(a, b, len(values)),
                        )
                        found[k].append(
                            SpanLoad(a - span.start, b - span.start, _polynomial(values, *shares))
                        )
        return found

    def _local(self, place: Place, forces: Sequence[complex], moments: Sequence[float]) -> Floats:
        along = self.direction(place.member)
        side = self.beams.sides[place.member]
        given = np.array(forces, complex)
        axial = dot(along, given)
        return np.column_stack(
            [axial, side * cross(along, given), side * (place.offset * axial - np.array(moments))]
        )


def stations(length: float, places: Sequence[float]) -> Floats:
    kept = [0.0]
    for x in sorted(places):
        if min(x - kept[-1], length - x) > SAME_PLACE * length:
            kept.append(x)
    return np.array([*kept, length])


def _polynomial(values: Floats, x: Floats, part: Floats) -> Floats:
    """The lowest one through the values at x, in the share of the way along `part`."""
    for degree in range(MAX_DEGREE + 1):
        shares = np.linspace(0, 1, len(x))
        series = polynomial.polyfit(shares, values, degree)
        if (
            np.abs(polynomial.polyval(shares, series).T - values).max()
            <= 1e-11 * np.abs(values).max()
        ):
            on_part = polynomial.polyval((part - x[0]) / (x[-1] - x[0]), series).T
            return polynomial.polyfit(shares, on_part, degree)
    raise InputError(f"a load is no polynomial of degree {MAX_DEGREE} or less. Give it in parts.")
