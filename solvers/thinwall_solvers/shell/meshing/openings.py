"""A wall with holes: the stations that frame them, and the blocks of the cells that they cut."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...arrays import Flags, Floats, Ints, Points, group_labels
from ...errors import GeometryError
from ...section.curves import Curves
from ...section.network import connect, split_by
from .blocks import Patch
from .grid import Spacing, WallGrid, spaced
from .holes import CORNER, Hole
from .polygons import fill
from .quads import groups

# A bay with holes is at most this many times as long as its wall is wide.
LONGEST_BAY = 1.5
# Around a small hole, each ring of blocks is this many times as large as the one within.
RING_RATIO = 4.0
# A station that would meet an outline at less than this angle, in radians, stops short of it.
GRAZING = 0.26
# So many holes make a row.
ROW = 3
# Points within this share of a hole's tolerance coincide.
_SAME = 1e-3


def on_lines(hole: Hole, grid: WallGrid) -> Hole:
    """With a vertex wherever it meets a line of the wall."""
    hole = hole.snapped(*grid.line_rays)
    low, high = (own.real for own in hole.box)
    x = np.array([[2 * low - high], [2 * high - low]])
    lines = Curves.between(*(x + 1j * grid.width(x) * grid.fractions))
    loop = split_by(hole.loop, lines, _SAME * hole.tolerance)
    return replace(hole, loop=Curves.polygon(loop.start, loop.sweep))


def crossings(hole: Hole, x: float) -> Floats:
    """The s at which it meets a cut."""
    low, high = hole.box
    if not low.real - hole.tolerance < x < high.real + hole.tolerance:
        return np.zeros(0)
    cut = Curves.between([x + 1j * (low - hole.size).imag], [x + 1j * (high + hole.size).imag])
    loop = hole.snapped(cut.start, np.array([1j])).loop
    points = split_by(loop, cut, _SAME * hole.tolerance).start
    return points.imag[np.abs(points.real - x) < 2 * _SAME * hole.tolerance]


def helpful_lines(holes: list[Hole]) -> Iterator[tuple[float, float]]:
    """For the holes of one wall: each an s, and how near another line may be to serve instead.
    With lines between rows of holes, and through the tips of hexagons, few blocks will do."""
    tips = np.array([_tip(hole) for hole in holes])
    if np.ptp(tips) < holes[0].tolerance:
        yield tips[0], 0.1 * holes[0].size.imag
    low, high = np.array(sorted([own.imag for own in hole.box] for hole in holes)).T
    high, longest = np.maximum.accumulate(high), max(hole.size.real for hole in holes)
    gaps = np.flatnonzero(low[1:] - high[:-1] > 0.3 * longest)
    if len(holes) >= ROW * (len(gaps) + 1):
        yield from (((low[k + 1] + high[k]) / 2, 0.4 * (low[k + 1] - high[k])) for k in gaps)


def _tip(hole: Hole) -> float:
    """The s of the two corners at its ends, if it ends in such."""
    corners = hole.loop.start[hole.turns > CORNER]
    first, last = (corners[abs(corners.real - own.real) < hole.tolerance] for own in hole.box)
    is_pointed = len(first) == len(last) == 1 and abs((last - first)[0].imag) < hole.tolerance
    return float(first[0].imag) if is_pointed else np.nan


def framing_stations(holes: list[Hole], grids: list[WallGrid], spacing: Spacing) -> Floats:
    """The cuts of the grids, and stations where a hole meets the edge of its wall, since the next
    wall needs that vertex too. More stand off each group of holes, and part the longer groups."""
    cuts, spans, needed, close = grids[0].stations, [], [], []
    buckles = spacing.buckle(np.array([hole.box[0].real for hole in holes]).clip(*cuts[[0, -1]]))
    for hole, buckle in zip(holes, buckles, strict=True):
        points, (low, high) = hole.loop.start, hole.box
        widths = grids[hole.wall].width(points.real)
        width = float(widths.mean())
        depth = min(high.imag, width) - max(low.imag, 0.0)
        margin = max(min((width - depth) / 2, 0.6 * buckle), 0.3 * depth)
        clear = np.minimum(points.imag, widths - points.imag)
        needed += [(x, hole.tolerance) for x in points.real[np.abs(clear) < 0.5 * hole.tolerance]]
        is_close = (clear > 0) & (clear < 0.2 * margin) & (hole.turns > CORNER)
        close += [(x, 0.2 * margin) for x in points.real[is_close]]
        spans.append(_Span(low.real, high.real, margin, max(width, buckle)))
    groups = _grouped(spans)
    stations = spaced(cuts, [*needed, *close, *_beside(groups)])
    avoided = np.sort(
        [x for hole in holes for x in (*hole.loop.start.real, *(own.real for own in hole.box))]
    )
    through = [x for group in groups for x in _through(group, stations, avoided)]
    busy = np.concatenate([np.linspace(own.start, own.end, 9)[1:-1] for own in spans])
    return spacing.filled(np.sort([*stations, *through]), busy)


@dataclass(frozen=True)
class _Span:
    start: float
    end: float
    margin: float
    width: float


def _grouped(spans: list[_Span]) -> list[_Span]:
    """Those that leave no room for a station between them are one."""
    found: list[_Span] = []
    for span in sorted(spans, key=lambda own: own.start):
        if found and span.start - found[-1].end < 0.05 * min(span.margin, span.end - span.start):
            last = found.pop()
            margin, width = max(last.margin, span.margin), max(last.width, span.width)
            span = _Span(last.start, max(last.end, span.end), margin, width)
        found.append(span)
    return found


def _beside(groups: list[_Span]) -> Iterator[tuple[float, float]]:
    """Each a station, and how near another may be to serve instead."""
    yield groups[0].start - groups[0].margin, 0.8 * groups[0].margin
    yield groups[-1].end + groups[-1].margin, 0.8 * groups[-1].margin
    for before, after in pairwise(groups):
        gap, margins = after.start - before.end, before.margin + after.margin
        if gap < 1.8 * margins:
            yield before.end + gap * before.margin / margins, 0.4 * gap
        else:
            yield before.end + before.margin, 0.8 * before.margin
            yield after.start - after.margin, 0.8 * after.margin


def _through(group: _Span, stations: Floats, avoided: Floats) -> Iterator[float]:
    """Stations that cross the holes, each as far from their vertices as it can be."""
    first, last = np.searchsorted(stations, [group.start, group.end])
    places = [max(group.start, stations[0]), *stations[first:last], min(group.end, stations[-1])]
    for start, end in pairwise(places):
        count = int(np.ceil((end - start) / (LONGEST_BAY * group.width)))
        for k in range(1, count):
            options = start + (k + np.linspace(-0.25, 0.25, 11)) * (end - start) / count
            after = np.searchsorted(avoided, options).clip(1, len(avoided) - 1)
            clear = np.minimum(options - avoided[after - 1], avoided[after] - options)
            yield options[
                np.argmax(clear.clip(max=0.2 * group.width) - 1e-3 * abs(options - options[5]))
            ]


def on_stations(hole: Hole, grid: WallGrid, cuts: Floats) -> Hole:
    """Nothing may stop short of the `cuts`."""
    hole = hole.snapped(grid.stations + 0j, np.full(len(grid.stations), 1j))
    # The lines of a taper slope, so a vertex that has moved along x has left its line.
    x, s = hole.loop.start.real, hole.loop.start.imag
    lines = grid.width(x)[:, None] * grid.fractions
    nearest = lines[np.arange(len(x)), np.abs(lines - s[:, None]).argmin(axis=1)]
    points = x + 1j * np.where(np.abs(nearest - s) < hole.tolerance, nearest, s)
    kept = np.abs(np.roll(points, -1) - points) > _SAME * hole.tolerance
    hole = replace(hole, loop=Curves.polygon(points[kept], hole.loop.sweep[kept]))
    starts, ways = grid.line_rays
    return hole.tangent_to(grid.stations).blunted(
        np.append(starts, cuts), np.append(ways, np.full(len(cuts), 1j))
    )


def cut_wall(grid: WallGrid, holes: list[Hole], cuts: Floats, bonded: Floats) -> tuple[Patch, Ints]:
    """And the stations that do not run through. The `bonded` cuts have more than this wall on
    them, so no side there may be split."""
    tolerance = _SAME * min(hole.tolerance for hole in holes)
    with suppress(GeometryError):
        return _cut_wall(grid, holes, cuts, bonded, tolerance)
    # Outlines that nearly touch each other can leave a hairline, which this closes.
    return _cut_wall(grid, holes, cuts, bonded, 30 * tolerance)


def _cut_wall(
    grid: WallGrid, holes: list[Hole], cuts: Floats, bonded: Floats, tolerance: float
) -> tuple[Patch, Ints]:
    is_cut = np.zeros(len(grid.stations) - 1, bool)
    for hole in holes:
        ends = hole.box[0].real - 2 * tolerance, hole.box[1].real + 2 * tolerance
        first, last = np.searchsorted(grid.stations, ends)
        is_cut[max(first - 1, 0) : last] = True
    cells = grid.cells(is_cut).corners
    frame = Curves.between(
        cells.ravel(), np.roll(cells, -1, axis=1).ravel(), source=0 * cells.real.ravel()
    )
    loops = [replace(hole.loop, source=np.ones(len(hole.loop), int)) for hole in holes]
    curves = connect(Curves.joined(frame, *loops), tolerance)[0].curves
    sides = Curves.joined(curves, curves.flipped())
    probes = sides.at(0.5) + 1j * sides.tangent(0.5) * tolerance / 2
    cell, is_void = grid.cell_of(probes), _in_holes(probes, holes)
    is_free = np.roll(is_void & (cell >= 0), len(curves)) & (cell >= 0)
    fraction = sides.at(0.5).imag / grid.width(sides.at(0.5).real)
    is_free &= np.minimum(fraction, 1 - fraction) * grid.widths.max() > tolerance
    for x in bonded:
        is_free &= np.abs(sides.start.real - x) + np.abs(sides.end.real - x) > 4 * tolerance
    is_solid = (cell >= 0) & ~is_void & is_cut[cell // (len(grid.fractions) - 1)]
    label, broken = _joined_cells(grid, sides[is_solid & is_free], cuts, tolerance)
    region = np.where(is_solid, label[cell], -1)
    region[region == np.roll(region, len(curves))] = -1
    seeds = np.concatenate([_rings(hole, grid.widths.max()) for hole in holes])
    seeded = grid.cell_of(seeds[:, 0])
    seeds_in = dict(groups(np.where(seeded >= 0, label[seeded], -1)))
    patches = [Patch(grid.cells(~is_cut), np.zeros(0, complex))]
    for k, own in groups(region):
        if k >= 0:
            patch = fill(sides[own], is_free[own], seeds[seeds_in.get(k, slice(0))])
            patches.append(patch or _refuse(sides[own], holes))
    return Patch.joined(patches), broken


def _in_holes(points: Points, holes: list[Hole]) -> Flags:
    order, found = np.argsort(points.real), np.zeros(len(points), bool)
    spans = np.searchsorted(points.real[order], [[own.real for own in hole.box] for hole in holes])
    for hole, (first, last) in zip(holes, spans, strict=True):
        found[order[first:last]] |= hole.loop.enclosed(points[order[first:last]])
    return found


def _joined_cells(grid: WallGrid, rim: Curves, cuts: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """A label for each cell, shared across a station that would leave a thin wedge of wall, as at
    the rounded corner of a cope. And those stations."""
    rim = Curves.joined(rim, rim.flipped())
    x, way = rim.start.real, rim.tangent(0.0)
    station = np.searchsorted(grid.stations, x - 2 * tolerance).clip(max=len(grid.stations) - 1)
    is_wedge = (np.abs(grid.stations[station] - x) < 2 * tolerance) & (np.abs(way.real) < GRAZING)
    is_wedge &= ~np.isin(grid.stations[station], cuts) & (np.abs(rim.chord.real) > 4 * tolerance)
    ahead = (rim.start + 1j * way.imag * 10 * tolerance)[is_wedge]
    before, after = (grid.cell_of(ahead + 10 * tolerance * side) for side in (-1, 1))
    inside = np.minimum(before, after) >= 0
    count = (len(grid.stations) - 1) * (len(grid.fractions) - 1)
    return group_labels(count, before[inside], after[inside]), station[is_wedge][inside]


def _rings(hole: Hole, width: float) -> Points:
    """[seed, 2]: the corners of ever larger boxes around it, and the room that each needs."""
    (low, high), radius = hole.box, (hole.size.real + hole.size.imag) / 4
    offsets = radius * (RING_RATIO ** np.arange(1, 5) * 0.8 - 1)
    offsets = offsets[offsets < width, None]
    corners = np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])
    points = corners + offsets * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
    return np.column_stack([points.ravel(), np.repeat(0.6 * offsets, 4)])


def _refuse(sides: Curves, holes: list[Hole]) -> Patch:
    middle = sides.start.mean()
    hole = min(holes, key=lambda own: abs(sum(own.box) / 2 - middle))
    raise GeometryError(
        f"the wall beside {hole.name}, near x = {middle.real:.5g}, is too narrow to be meshed. "
        "Remove the sliver there, or move the opening a little."
    )
