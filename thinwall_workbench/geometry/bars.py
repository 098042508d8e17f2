"""The straight bars in a fused solid.

Each family of parallel edges gives an axis. The mesh is cut across it, and every piece of a cut
whose faces all run along the axis is traced. One cut serves all the edges that it passes.
"""

from collections.abc import Iterator
from dataclasses import replace

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Floats, dot, group_labels, totals
from thinwall_solvers.progress import checkpoint

from .axes import PARALLEL
from .cutting import section_rotation
from .mesh import DEFLECTION
from .slices import Outline, Projection
from .sources import Source
from .surface import Surface
from .traces import End, Trace, trace

CUT_PLACES = (0.493, 0.371, 0.713, 0.183, 0.871, 0.607, 0.077)
# Until a bar is found, edges under this share of the longest one are not tried.
SHORTEST_EDGE = 1 / 40
# So many cuts that find no bar show that there is none.
PATIENCE = 300
# A face that is shorter than this share of the width of a cut is a step of a machine part.
SHORTEST_FACE = 0.15
# A bar is at least this many times as long as wide.
SLENDER = 2
# A plate is this many times as wide as it is thick, and as the bars that lie on it.
PLATE_THINNESS, PLATE_WIDTH = 8, 4
# In mm. A narrower one is the web of a profile.
NARROWEST_PLATE = 250
# A flange stands out by this many times its thickness, and is that share of its web wide.
FLANGE_THINNESS, NARROWEST_FLANGE = 2.5, 0.1


def find_bars(source: Source, surface: Surface, with_stubs: bool) -> list[Trace]:
    """Stubs, which are shorter than wide, matter between the bends of a tube."""
    edges = surface.straight_edges
    chords = edges[:, 1] - edges[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    tries = np.zeros(len(edges), dtype=int)
    shortest = SHORTEST_EDGE * lengths.max(initial=0)
    patience = float(PATIENCE)
    is_seen = np.zeros(len(edges), dtype=bool)
    searches: list[tuple[_Search, Floats]] = []
    for first in np.argsort(-lengths.round(6), kind="stable"):
        if is_seen[first] or tries[first] >= len(CUT_PLACES) or lengths[first] < shortest:
            continue
        checkpoint(float(np.mean(is_seen | (tries > 0))))
        axis = chords[first] / lengths[first]
        family = np.flatnonzero(np.linalg.norm(np.cross(chords, axis), axis=1) < PARALLEL * lengths)
        is_seen[family] = True
        seen = surface.seen_along(section_rotation(source, App.Vector(*axis)))
        low, high = np.sort(seen.local(edges[family])[0], axis=1).T
        search = _Search(seen, with_stubs)
        for k in np.argsort(low - high, kind="stable"):
            for share in CUT_PLACES:
                if tries[family[k]] >= len(CUT_PLACES) or high[k] - low[k] < shortest:
                    break
                if (patience := patience - 1) < 0:
                    return []
                x = low[k] + share * (high[k] - low[k])
                tries[family[(low < x) & (x < high)]] += 1
                for found in search.at(x):
                    if found.plain_length > max(found.length / 2, SLENDER * found.outline.width):
                        tries[found.holds(edges, 2 * DEFLECTION).all(axis=1)] = len(CUT_PLACES)
                        shortest, patience = min(shortest, found.outline.width / 4), np.inf
        searches.append((search, edges[family]))
    traces = [own for search, _ in searches for own in search.traces]
    if bars := [own for own in traces if own.plain_length > SLENDER * own.outline.width]:
        for search, family_edges in searches:
            search.between_crossings(family_edges, bars)
    return [own for search, _ in searches for own in _without_overlaps(search.traces)]


class _Search:
    """Along one axis."""

    def __init__(self, seen: Projection, with_stubs: bool) -> None:
        self.seen, self.least_length = seen, 0.0 if with_stubs else 1.0
        self.traces: list[Trace] = []
        self.known: set[bytes] = set()

    def at(self, x: float) -> Iterator[Trace]:
        seen, cut = self.seen, self.seen.outline_at(x)
        is_swept = totals(cut.loop, ~seen.is_along[cut.face] * 1.0) == 0
        for loop in np.flatnonzero(is_swept & (cut.loop_areas > 0)):
            piece = cut.piece(int(loop))
            faces = np.unique(piece.face)
            name = faces.tobytes() + np.round(piece.centroid / piece.size, 1).tobytes()
            if name in self.known or not seen.is_along[faces].all() or self._is_traced(piece, x):
                continue
            self.known.add(name)
            spans = np.ptp(seen.face_spans[piece.face], axis=1)
            # Most of its faces must go on for a while, and not only one that all steps share.
            if piece.lengths @ (spans < SHORTEST_FACE * piece.width) > piece.lengths.sum() / 2:
                continue
            longest = spans.max()
            is_plate = piece.width > NARROWEST_PLATE and PLATE_WIDTH * longest > piece.width
            ribs = list(_ribs(piece)) if is_plate else []
            if not ribs and longest < self.least_length * piece.width:
                continue
            whole = trace(seen, piece, x)
            found = [whole] if whole else []
            if whole and ribs and _is_deck(whole) and not _are_flanges(ribs, piece):
                traces = (trace(seen, rib, x) for rib in ribs if not self._is_traced(rib, x))
                found = [replace(own, plate=piece) for own in traces if own]
            self.traces += found
            yield from found

    def between_crossings(self, edges: Floats, bars: list[Trace]) -> None:
        """A bar under slats stands free only in their gaps. So each long edge that belongs to no
        bar gets one more cut, where that passes the fewest faces."""
        least = SLENDER * min(own.outline.width for own in bars)
        edges = edges[np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) > least]
        for bar in bars if len(edges) else ():
            edges = edges[~bar.holds(edges, 2 * DEFLECTION).all(axis=1)]
        if not len(edges):
            return
        starts, ends = np.sort(self.seen.face_spans, axis=0).T
        levels = np.unique(np.append(starts, ends))
        places = (levels[1:] + levels[:-1])[np.diff(levels) > DEFLECTION] / 2
        counts = np.searchsorted(starts, places) - np.searchsorted(ends, places)
        chosen = set()
        for low, high in np.sort(self.seen.local(edges)[0], axis=1):
            if (on := np.flatnonzero(np.abs(places - (low + high) / 2) < (high - low) / 3)).size:
                chosen.add(float(places[on[counts[on].argmin()]]))
        for x in sorted(chosen):
            list(self.at(x))

    def _is_traced(self, outline: Outline, x: float) -> bool:
        return any(
            abs(own.outline.centroid - outline.centroid) < 0.01 * outline.size
            and abs(own.outline.area / outline.area - 1) < 0.03
            and own.ends[0].x <= x <= own.ends[1].x
            for own in self.traces
        )


def _is_deck(plate: Trace) -> bool:
    """Not a cross bar that is cut lengthwise, nor so long that it is one ribbed member."""
    is_broad = 1 / PLATE_WIDTH < plate.plain_length / plate.outline.width < PLATE_WIDTH
    return is_broad and plate.plain_length > plate.length / 2


def _are_flanges(ribs: list[Outline], piece: Outline) -> bool:
    """Then the plate is the web of a deep I or channel."""
    low, high = piece.box
    places = np.array([rib.centroid / piece.direction - low for rib in ribs]).real / piece.width
    are_flat = all(rib.width**2 > FLANGE_THINNESS * rib.area for rib in ribs)
    is_open = bool((piece.loop_areas >= 0).all())
    is_wide = (high - low).imag > NARROWEST_FLANGE * piece.width
    return is_open and are_flat and is_wide and bool((np.abs(places - 0.5) > 0.45).all())


def _ribs(piece: Outline) -> Iterator[Outline]:
    """If the piece is a plate with bars on it, the outlines of those, open towards the plate."""
    start, end = piece.start / piece.direction, piece.end / piece.direction
    run, width = (end - start).real, (piece.box[1] - piece.box[0]).real
    is_flat = np.abs((end - start).imag) < 1e-3 * np.abs(run)
    levels = []
    for way in (1, -1):
        own = is_flat & (way * run > 0)
        heights, label = np.unique(np.round(start.imag[own] / width, 5), return_inverse=True)
        shares = totals(label, np.abs(run[own])) / width
        if shares.max(initial=0) < 0.5:
            return
        levels.append(start.imag[own][label == shares.argmax()].mean())
    if not 0 < PLATE_THINNESS * (levels[1] - levels[0]) < width:
        return
    for way, level in zip((-1, 1), levels, strict=True):
        heights = way * (np.array([start.imag, end.imag]) - level)
        own = np.flatnonzero(heights.max(axis=0) > 1e-4 * width)
        for rib in _beyond(piece[own], heights[:, own], 1j * level * piece.direction, width):
            if rib.area > 0 and PLATE_WIDTH * rib.width < width:
                yield _through_plate(
                    rib, piece, -1j * way * (levels[1] - levels[0]) * piece.direction
                )


def _through_plate(rib: Outline, piece: Outline, across: complex) -> Outline:
    """A tube whose cavity reaches the plate is set flush with it, and goes on `across` it."""
    is_hole = piece.loop_areas[piece.loop] < 0
    skin = rib[~np.isin(rib.face, piece.face[is_hole])]
    cavity = piece[np.isin(piece.loop, piece.loop[is_hole & rib.is_in_box(piece.start, 0)])]
    if dot(across, cavity.start - rib.origin).max(initial=-np.inf) < -1e-3 * abs(across) ** 2:
        return rib
    ends = np.array([skin.start, skin.end])
    ends += across * (np.abs(dot(across, ends - rib.origin)) < 1e-3 * abs(across) ** 2)
    start, end = np.hstack([ends, [cavity.start, cavity.end]])
    loop = np.repeat([0, 1], [len(skin.loop), len(cavity.loop)])
    return Outline(start, end, np.append(skin.face, cavity.face), loop, rib.origin + across)


def _beyond(segments: Outline, heights: Floats, origin: complex, size: float) -> Iterator[Outline]:
    """The pieces that these segments make, once they are cut off at height zero."""
    share = heights.clip(max=0) / np.where(heights < 0, heights - heights[::-1], 1)
    points = np.array([segments.start, segments.end])
    points += share * (points[::-1] - points)
    names, number = np.unique(np.round(points.ravel() / size, 7), return_inverse=True)
    first, last = number.reshape(2, -1)
    loop = group_labels(len(names), first, last)[first]
    whole = Outline(points[0], points[1], segments.face, loop, origin)
    for outer in np.flatnonzero(whole.loop_areas > 0):
        yield whole.piece(int(outer))


def _without_overlaps(traces: list[Trace]) -> list[Trace]:
    """Where two sections claim the same material, the one that stands free for longer has it."""
    kept: list[Trace] = []

    def rank(own: Trace) -> tuple[bool, bool, float]:
        return own.length < SLENDER * own.outline.width, own.plate is not None, -own.plain_length

    for found in sorted(traces, key=rank):
        pieces = [found.ends]
        for other in (own for own in kept if _shares_material(own, found)):
            low, high = (End(end.x, end.x, False) for end in other.ends)
            parts = [
                (first, last)
                for start, end in pieces
                for first, last in (
                    (start, min(end, low, key=lambda own: own.x)),
                    (max(start, high, key=lambda own: own.x), end),
                )
            ]
            pieces = [
                ends
                for ends in parts
                if ends == found.ends or ends[1].x - ends[0].x > found.outline.width
            ]
        kept += [replace(found, ends=ends) for ends in pieces]
    return kept


def _shares_material(first: Trace, second: Trace) -> bool:
    if abs(first.outline.centroid - second.outline.centroid) > max(
        first.outline.size, second.outline.size
    ):
        return False
    pairs = (first, second), (second, first)
    return any(a.outline.contains(b.inner).mean() > 0.5 for a, b in pairs)
