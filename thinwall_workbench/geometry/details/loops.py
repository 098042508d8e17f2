"""From segments in a plane to loops of lines and arcs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Flags, Ints, Points, cross
from thinwall_solvers.section.curves import Curves

MADE_UP = -1
"""The face of a segment that lies on none."""
# A corner that turns by less than this, in radians, is none.
STRAIGHT_ON = 2e-3
# An arc misses its points by no more than this share of its chord, if the mesh is that fine.
FIT = 2e-3
WIDEST_ARC = 3.3


@dataclass(frozen=True, eq=False)
class Segments:
    """One follows another if it starts exactly where that ends."""

    start: Points
    end: Points
    face: Ints

    @classmethod
    def through(cls, points: Any) -> "Segments":
        points = np.asarray(points, dtype=complex)
        return cls(points[:-1], points[1:], np.full(len(points) - 1, MADE_UP))

    @classmethod
    def joined(cls, *parts: "Segments") -> "Segments":
        columns = zip(*((own.start, own.end, own.face) for own in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.face)

    def __getitem__(self, which: Flags | Ints | list[int]) -> "Segments":
        return Segments(self.start[which], self.end[which], self.face[which])

    @property
    def area(self) -> float:
        return float(cross(self.start - self.start[0], self.end - self.start[0]).sum() / 2)

    @property
    def is_closed(self) -> bool:
        return bool(self.start[0] == self.end[-1])

    def chains(self) -> list["Segments"]:
        own = self[self.start != self.end]
        starts, ends = own.start.tolist(), own.end.tolist()
        leaving: dict[complex, list[int]] = {}
        for k, point in enumerate(starts):
            leaving.setdefault(point, []).append(k)
        reached, chains = set(ends), []
        for point in sorted(starts, key=reached.__contains__):  # open chains from their heads
            chain = []
            while leaving.get(point):
                chain.append(leaving[point].pop())
                point = ends[chain[-1]]
            if chain:
                chains.append(own[chain])
        return chains


def clipped(segments: Segments, window: Points) -> Segments:
    """To a convex, counterclockwise polygon."""
    for corner, side in zip(window, np.roll(window, -1) - window, strict=True):
        a, b = (cross(side, ends - corner) for ends in (segments.start, segments.end))
        is_kept = (a > 0) | (b > 0)
        own, a, b = segments[is_kept], a[is_kept], b[is_kept]
        crossing = own.start + (own.end - own.start) * a / np.where(a == b, 1, a - b)
        segments = Segments(
            np.where(a < 0, crossing, own.start), np.where(b < 0, crossing, own.end), own.face
        )
    return segments


def closed(chains: list[Segments], window: Points) -> list[Segments]:
    """The loops around what lies to the left of chains that have been clipped to the window."""
    sides = np.roll(window, -1) - window

    def around(point: complex) -> float:
        """The number of the side that it is on, and its share of that."""
        own = (point - window) / sides
        misses = np.abs(own.imag * sides)
        if misses.min() > 1e-6 * np.abs(sides).max():
            raise ValueError("its faces do not close")
        return float(misses.argmin() + own.real[misses.argmin()])

    loops = [own for own in chains if own.is_closed]
    chains = [own for own in chains if not own.is_closed]
    entries = np.array([around(own.start[0]) for own in chains])
    left = set(range(len(chains)))
    while left:
        k, parts = min(left), []
        while k in left:
            left.remove(k)
            last, leaves = chains[k], around(chains[k].end[-1])
            ahead = (entries - leaves) % len(window)
            k = int(ahead.argmin())
            passed = np.arange(int(leaves) + 1, int(np.ceil(leaves + ahead[k]))) % len(window)
            parts += [last, Segments.through([last.end[-1], *window[passed], chains[k].start[0]])]
        loops.append(Segments.joined(*parts))
    return [own[own.start != own.end] for own in loops if own.area > 0]


def fitted(loop: Segments, tolerance: float) -> Curves:
    """Few lines and arcs. None rounds off a corner between two faces."""
    chords = loop.end - loop.start
    before = np.arange(len(loop)) - 1
    is_bent = np.abs(np.angle(chords / chords[before])) > STRAIGHT_ON
    is_seam = (loop.face != loop.face[before]) | (loop.face == MADE_UP)
    # The mesh has its corners on the true curve, and only its diagonals cross between those.
    is_kept = is_bent | is_seam
    first = int(is_seam[is_kept].argmax())
    points, is_seam = (np.roll(own[is_kept], -first) for own in (loop.start, is_seam))
    points, breaks = np.append(points, points[0]), [0, *np.flatnonzero(is_seam[1:]) + 1]
    arcs: list[tuple[complex, complex, float]] = []
    for a, b in pairwise([*breaks, len(is_seam)]):
        arcs += _arcs(points[a : b + 1], tolerance)
    curves = Curves.between(*zip(*arcs, strict=True))
    before = np.arange(len(curves)) - 1
    is_corner = np.abs(np.angle(curves.chord / curves.chord[before])) > STRAIGHT_ON
    is_corner |= (curves.sweep != 0) | (curves.sweep[before] != 0)
    return Curves.polygon(curves.start[is_corner], curves.sweep[is_corner])


def _arcs(points: Points, tolerance: float) -> Iterator[tuple[complex, complex, float]]:
    start, end, inner = complex(points[0]), complex(points[-1]), points[1:-1]
    chord = end - start
    if not len(inner) or (chord and np.abs(((inner - start) / chord).imag).max() < STRAIGHT_ON / 4):
        yield start, end, 0.0
        return
    if chord:
        # Every point of an arc sees its chord under the same angle.
        halves = np.angle((end - inner) * (inner - start).conj())
        half = float(np.median(halves))
        misses = np.abs((halves - half) * (end - inner) * (inner - start) / chord)
        if misses.max() < max(tolerance, FIT * abs(chord)) and abs(2 * half) < WIDEST_ARC:
            yield start, end, 2 * half
            return
    middle = 1 + int(np.abs(cross(chord, inner - start) if chord else inner - start).argmax())
    yield from _arcs(points[: middle + 1], tolerance)
    yield from _arcs(points[middle:], tolerance)
