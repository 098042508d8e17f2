"""Rows: members that run on into each other on the same midlines, and so are one shell."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...model.arguments import SAME_PLACE
from ...model.chains import End, joined_places
from ...model.model import Model
from .midlines import Midlines, matching_walls

# Midlines that are closer than this share of the thinnest wall are the same.
SAME_MIDLINE = 0.1

Match = tuple[Ints, Flags]


@dataclass(frozen=True, eq=False)
class Piece:
    """A member, or its part between two hinges, in its row."""

    index: int
    midlines: Midlines
    start: float
    end: float
    offset: float
    """Along the row, to its nearer end."""
    forward: bool
    row_wall: Ints
    """For each of its walls, the same wall of the row's first piece."""
    backwards: Flags
    """Whether that one runs the other way."""
    spliced: tuple[bool, bool] = (False, False)
    """Whether the row goes on at its start, and at its end."""

    def along_row(self, x: Any) -> Any:
        return self.offset + (x - self.start if self.forward else self.end - x)

    def row_fraction(self, wall: Any, fraction: Any) -> Floats:
        """Also the other way round."""
        return np.where(self.backwards[wall], 1 - fraction, fraction)


Row = list[Piece]


def find_rows(model: Model, shells: dict[int, Midlines]) -> tuple[list[Row], list[tuple[End, End]]]:
    """And the pairs of ends that they join. A closed ring is left open at one joint."""
    hinges: dict[int, set[float]] = {index: set() for index in shells}
    for hinge in model.connections.hinges:
        if (index := model.index[hinge.member]) in shells and not hinge.whole:
            share = hinge.at / hinge.member.length
            is_end = abs(share - round(share)) < SAME_PLACE
            hinges[index].add(round(share) * hinge.member.length if is_end else hinge.at)
    following: dict[End, tuple[End, Match]] = {}
    for a, b in _ends_that_meet(model, shells, hinges):
        if a not in following and b not in following and (match := _match(shells, a, b)):
            other = np.argsort(match[0])
            following[a], following[b] = (b, match), (a, (other, match[1][other]))
    spans = {
        index: list(pairwise(sorted({0.0, own.member.length, *hinges[index]})))
        for index, own in shells.items()
    }
    left = {(index, k) for index, own in spans.items() for k in range(len(own))}
    rows, splices = [], []

    def beyond(index: int, k: int, side: int) -> tuple[int, int, int] | None:
        """The next part, and the side at which it is entered."""
        if k != side * (len(spans[index]) - 1) or (index, side) not in following:
            return None
        other, entered = following[index, side][0]
        return other, entered * (len(spans[other]) - 1), entered

    for seed in sorted(left):
        if seed not in left:
            continue
        index, k, entered = *seed, 0
        while (before := beyond(index, k, entered)) and before[:2] != seed:
            index, k, entered = *before[:2], 1 - before[2]
        row: Row = []
        wall, backwards = np.arange(shells[index].count), np.zeros(shells[index].count, bool)
        offset = 0.0
        while True:
            left.remove((index, k))
            after = beyond(index, k, 1 - entered)
            goes_on = after is not None and after[:2] in left
            spliced = (goes_on, bool(row)) if entered else (bool(row), goes_on)
            start, end = spans[index][k]
            own = shells[index]
            row.append(Piece(index, own, start, end, offset, not entered, wall, backwards, spliced))
            if not (after and goes_on):
                break
            splices.append(((index, 1 - entered), (after[0], after[2])))
            index, k, entered = after
            same, turned = following[index, entered][1]
            wall, backwards, offset = wall[same], backwards[same] ^ turned, offset + end - start
        rows.append(row)
    return rows, splices


def _ends_that_meet(
    model: Model, shells: dict[int, Midlines], hinges: dict[int, set[float]]
) -> Iterator[tuple[End, End]]:
    for places in joined_places(model):
        ends = set()
        for index, x in places:
            if index in shells:
                own = shells[index]
                side = round(x / (length := own.member.length))
                is_end = abs(x - side * length) < SAME_MIDLINE * own.thinnest + SAME_PLACE * length
                if is_end and side * length not in hinges[index]:
                    ends |= {(index, side)} if index not in model.connections.pins else set()
        yield from combinations(sorted(ends), 2)


def _match(shells: dict[int, Midlines], a: End, b: End) -> Match | None:
    """Of the walls of one end among those of another, if they lie on each other."""
    marks, outwards = [], []
    for index, side in (a, b):
        own = shells[index]
        x = side * own.member.length
        marks.append(own.position(x, own.curves(x).at(np.array([[0], [0.5], [1]])).T))
        outwards.append(own.member.axis.axes(x)[0] * (2 * side - 1))
    ways = np.stack([marks[1], marks[1][:, ::-1]], axis=1)
    distances = np.linalg.norm(marks[0][:, None, None] - ways, axis=-1).max(axis=-1)
    first, second = shells[a[0]], shells[b[0]]
    tolerance = SAME_MIDLINE * min(first.thinnest, second.thinnest)
    if outwards[0] @ outwards[1] > -0.99 or distances.min(axis=(1, 2)).max() > tolerance:
        return None
    return matching_walls(first.walls, second.walls, distances)
