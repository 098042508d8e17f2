"""The outlines of openings, made fit for a mesh: few curves, and none that just misses a line."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ...arrays import Flags, Floats, Ints, Points, dot
from ...model.details import Opening
from ...section.curves import Curves
from .midlines import Midlines

# An outline that turns by more than this at a vertex, in radians, has a corner there.
CORNER = 0.45
# Short curves are replaced by an arc that keeps within this share of the hole's size.
FITTED, SHORT = 0.005, 0.15
# A vertex moves onto a line within these shares of the wall's thickness and the hole's own width.
SNAP_THICKNESS, SNAP_WIDTH = 0.1, 0.05
# No element fits a wedge that ends in a cusp. An arc that leaves a line by less than the first
# angle is replaced by its chord, over a turn of the second.
CUSP, BLUNTED = 0.1, 0.35
# Holes are left out that are smaller than the first share of their wall's width, if together they
# take less than the second share of any square of that wall.
SMALL, SPARSE = 0.05, 0.005


@dataclass(frozen=True, eq=False)
class Hole:
    name: str
    wall: int
    loop: Curves
    """Counter-clockwise, in the plane x + is."""
    tolerance: float

    @classmethod
    def of(cls, opening: Opening, midlines: Midlines) -> "Hole":
        loop = simplified(opening.outline)
        width = 2 * loop.moved(-loop.start[0]).swept_area().sum() / loop.length.sum()
        tolerance = min(SNAP_THICKNESS * midlines.thinnest, SNAP_WIDTH * width)
        return cls(opening.name, opening.wall, loop, tolerance)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        points = np.append(self.loop.start, self.loop.at(_fractions_heading(self.loop, 0.0)[0]))
        return complex(points.real.min(), points.imag.min()), complex(
            points.real.max(), points.imag.max()
        )

    @property
    def size(self) -> complex:
        return self.box[1] - self.box[0]

    @property
    def area(self) -> float:
        return float(self.loop.moved(-self.loop.start[0]).swept_area().sum())

    @property
    def turns(self) -> Floats:
        """At the start of each curve; positive where the wall has a re-entrant corner."""
        return _turns(self.loop)

    def snapped(self, starts: Points, way: Points) -> "Hole":
        """Onto straight lines, given by a point and a direction each."""
        loop, lines = self.loop, np.arange(len(starts))
        near = np.abs(((loop.start[0] - starts) / way).imag) < abs(self.size) + self.tolerance
        for start, own in zip(starts[lines[near]], way[lines[near]], strict=True):
            local = Curves.polygon((loop.start - start) / own, loop.sweep)
            fraction, inner = _fractions_heading(local, 0.0)
            fraction, inner = fraction[::2], inner[::2]
            grazing = inner & (np.abs(local.at(fraction).imag) < self.tolerance)
            for end, turn in ((local.start, fraction), (local.end, 1 - fraction)):
                grazing &= (abs(end.imag) > self.tolerance) | (abs(turn * local.sweep) > CUSP)
            local = local.split(np.nonzero(grazing)[1], fraction[grazing])
            if (on := np.abs(local.start.imag) < self.tolerance).any():
                points = np.where(on, local.start.real, local.start)
                # Vertices that have come together on the line are one.
                kept = ~on | ~np.roll(on, -1) | (abs(np.roll(points, -1) - points) > self.tolerance)
                kept |= kept.sum() < 3
                loop = Curves.polygon(points[kept] * own + start, local.sweep[kept])
        return self if loop is self.loop else replace(self, loop=loop)

    def tangent_to(self, stations: Floats) -> "Hole":
        """An arc that leaves a station almost along it would else cross it again by a hair."""
        loop, sweep = self.loop, self.loop.sweep.copy()
        for end, sign in ((0.0, 1), (1.0, -1)):
            x = loop.at(end).real
            after = np.searchsorted(stations, x - 1e-6 * self.tolerance).clip(max=len(stations) - 1)
            miss = np.angle(-(loop.tangent(end) ** 2)) / 2
            is_near = (np.abs(stations[after] - x) < 1e-6 * self.tolerance) & (abs(miss) < CUSP / 4)
            sweep += 2 * sign * miss * (is_near & (np.abs(loop.sweep) > CUSP))
        return replace(self, loop=replace(loop, sweep=sweep))

    def blunted(self, starts: Points, way: Points) -> "Hole":
        """Where it leaves one of the lines in a cusp."""
        loop = self.loop
        for _ in range(2):
            on = np.abs(((loop.start[:, None] - starts) / way).imag) < 1e-6 * self.tolerance
            grazing = on & (np.abs((loop.tangent(0.0)[:, None] / way).imag) < CUSP)
            is_cusp = grazing.any(axis=1) & (loop.sweep != 0)
            index = np.flatnonzero(is_cusp & (np.abs(loop.sweep) > 1.5 * BLUNTED))
            numbered = replace(loop, source=np.arange(len(loop)))
            pieces = numbered.split(index, BLUNTED / np.abs(loop.sweep[index]))
            is_first = np.append(True, np.diff(pieces.source) > 0)
            sweep = np.where(is_first & is_cusp[pieces.source], 0.0, pieces.sweep)
            loop = replace(pieces, sweep=sweep)[::-1].flipped()
        return replace(self, loop=loop)


def negligible(holes: list[Hole], panels: Floats) -> Flags:
    """`panels` is the width of the flat that each wall is a part of."""
    found = np.zeros(len(holes), bool)
    for wall, width in enumerate(panels):
        own = [
            k
            for k, hole in enumerate(holes)
            if hole.wall == wall and max(hole.size.real, hole.size.imag) < SMALL * width
        ]
        own.sort(key=lambda k: holes[k].box[0].real)
        x = np.array([holes[k].box[0].real for k in own])
        taken = np.cumsum([0, *(holes[k].area for k in own)])
        first, last = np.searchsorted(x, [x - width / 2, x + width / 2])
        found[own] = np.all(taken[last] - taken[first] < SPARSE * width**2)
    return found


def _turns(loop: Curves) -> Floats:
    return np.angle(loop.tangent(0.0) / np.roll(loop.tangent(1.0), 1))


def _fractions_heading(loop: Curves, angle: float) -> tuple[Floats, Flags]:
    """[4, curve]: where it heads at the angle plus each quarter turn, and whether it does so
    between its ends."""
    ways = np.exp(1j * angle) * 1j ** np.arange(4)[:, None]
    turn = np.angle(ways / loop.tangent(0.5))
    fraction = 0.5 + turn / np.where(np.abs(loop.sweep) > 1e-9, loop.sweep, np.nan)
    inner = np.abs(fraction - 0.5) < 0.5 - 1e-7
    return np.where(inner, fraction, 0.0), inner


def simplified(loop: Curves) -> Curves:
    """Counter-clockwise, with arcs for runs of short curves. A round loop gets its vertices on the
    diagonals, where they face the corners of a cell."""
    rows = np.column_stack([loop.start - loop.start[0], loop.sweep]).round(10)
    return _simplified(tuple(map(tuple, rows.tolist()))).moved(loop.start[0])


@lru_cache(maxsize=256)
def _simplified(rows: tuple[tuple[complex, complex], ...]) -> Curves:
    points, sweep = np.array(rows).T
    kept = np.abs(np.roll(points, -1) - points) > 1e-7 * np.abs(points).max()
    loop = Curves.polygon(points[kept], sweep.real[kept])
    if loop.swept_area().sum() < 0:
        loop = loop[::-1].flipped()
    fraction, inner = _fractions_heading(loop, np.pi / 4)
    loop = loop.split(np.nonzero(inner)[1], fraction[inner])
    before, after = np.roll(loop.tangent(1.0), 1) ** 2, loop.tangent(0.0) ** 2
    is_diagonal = (before.real * after.real < -1e-12) | (np.abs(after.real) < 1e-6)
    size = loop.size
    is_short = (loop.length < SHORT * size) & (np.abs(loop.sweep) < CORNER)
    loop = _joined_arcs(loop, is_diagonal, np.where(is_short, FITTED, 1e-7) * size)
    return _joined_arcs(loop, np.zeros(len(loop), bool), np.full(len(loop), 1e-7 * size))


def _joined_arcs(loop: Curves, stops: Flags, tolerances: Floats) -> Curves:
    """Runs of curves become one arc, up to a quarter turn, but not through a corner or a stop."""
    stops = stops | (np.abs(_turns(loop)) > CORNER)
    order: Ints = np.roll(
        np.arange(len(loop)), -int(np.argmax(stops + loop.length / loop.size / 9))
    )
    starts, sweeps, first = [], [], 0
    for last, k in enumerate(order):
        run = order[first : last + 1]
        sweep = None if stops[k] or not last else _one_arc(loop[run], tolerances[run].min())
        if sweep is None:
            starts.append(loop.start[k])
            sweeps.append(loop.sweep[k])
            first = last
        else:
            sweeps[-1] = sweep
    return Curves.polygon(starts, np.array(sweeps)).with_sweep_below(0.51 * np.pi)


def _one_arc(run: Curves, tolerance: float) -> float | None:
    """The sweep of the arc between its ends that fits it best, if that is close enough."""
    start, end = run.start[0], run.end[-1]
    if abs(end - start) < 0.5 * run.length.sum():
        return None
    points = run.at(np.array([[0.25], [0.5], [0.75], [1.0]])).ravel()
    # The circles through 0 and 1 are Im p = tan(sweep / 2) (|p|² - Re p).
    local = (points - start) / (end - start)
    power = dot(local, local) - local.real
    sweep = 2 * float(np.arctan2(power @ local.imag, power @ power))
    sweep *= abs(sweep) > 1e-9
    misses = Curves.between([start], [end], sweep).distance(points[:, None])
    return sweep if abs(sweep) < 0.51 * np.pi and misses.max() < tolerance else None
