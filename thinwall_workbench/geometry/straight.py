"""A solid that keeps one section along a line, apart from its holes, notches and mitres."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Floats, totals

from .axes import PARALLEL, Line, X, rows, unit
from .cutting import change_of_section, cut_faces, exact_faces, section_rotation
from .mesh import MESH_ERROR
from .prism import Prism
from .slices import Outline, Projection
from .sources import Source
from .surface import Surface

# A solid with holes or notches must keep one section over this share of its length, or else come
# back to it all along.
USUAL_SHARE = 0.2
MAX_CUTS, MAX_DIRECTIONS = 60, 12
# The share of its surface that a beam may show along its axis. It spares cutting up machine parts.
MOST_SEEN = 0.25
# A solid that is this many times as wide as its section is a frame.
WIDEST = 4
# A cut that is this many times as large as most of the solid goes through a branch.
BRANCH = 1.8
# A cut through a stiffener is this many times as thick as the walls are.
PLATE_CUT = 1.5
# No plate across a beam takes more than this share of its length.
THICKEST_PLATE = 0.1
# No slot in a tube is longer than so many times its size, and no opening in a web than so many
# times its depth.
LONGEST_SLOT, LONGEST_OPENING = 5, 2.5
# A beam with holes keeps this share of its volume; a ladder or a pallet has less.
LEAST_FILL = 0.7


class _Cutter:
    """Cuts the mesh, and the solid itself only where that matters."""

    def __init__(self, surface: Surface, seen: Projection) -> None:
        self.surface, self.seen = surface, seen
        self._known: dict[bytes, list[Any]] = {}

    def faces(self, outline: Outline, x: float, constant: bool) -> list[Any]:
        """Constant cuts through the same faces are the same."""
        name = np.unique(outline.face).tobytes() if constant else np.float64(x).tobytes()
        if name not in self._known:
            found = exact_faces(self.surface.faces, self.seen, outline, x)
            if abs(sum(face.Area for face in found) / outline.area - 1) > 0.1:
                axis = self.seen.rotation.multVec(X)
                found = cut_faces(self.surface.solid, axis * x, axis)
            self._known[name] = found
        return self._known[name]


@dataclass(frozen=True, eq=False)
class _Cut:
    cutter: _Cutter
    start: float
    end: float
    constant: bool
    outline: Outline

    @cached_property
    def faces(self) -> list[Any]:
        return self.cutter.faces(self.outline, (self.start + self.end) / 2, self.constant)

    @cached_property
    def area(self) -> float:
        return float(sum(face.Area for face in self.faces))

    @property
    def is_one_piece(self) -> bool:
        return np.count_nonzero(self.outline.loop_areas > 0) == 1

    @property
    def cells(self) -> int:
        return int(np.count_nonzero(self.outline.loop_areas < 0))

    @property
    def thickness(self) -> float:
        """The mean one of its walls."""
        return 2 * self.outline.area / float(self.outline.lengths.sum())

    def looks_like(self, other: "_Cut") -> bool:
        a, b = self.outline, other.outline
        error = MESH_ERROR * (self._curved + other._curved) + 1e-4
        is_near = abs(a.centroid - b.centroid) < error * b.size
        return self.is_one_piece and is_near and abs(a.area / b.area - 1) < error

    @cached_property
    def _curved(self) -> float:
        """The share of its outline that the mesh has only roughly."""
        own = self.outline
        return float(own.lengths @ ~self.cutter.surface.is_plane[own.face] / own.lengths.sum())

    def is_like(self, other: "_Cut") -> bool:
        if not (self.looks_like(other) and len(self.faces) == len(other.faces) == 1):
            return False
        shift = self.faces[0].CenterOfMass - other.faces[0].CenterOfMass
        aside = shift.cross(self.cutter.seen.rotation.multVec(X)).Length
        return abs(self.area - other.area) <= 1e-5 * other.area and aside < 1e-4 * other.area**0.5


def _directions(surface: Surface) -> list[Any]:
    """Those of the straight edges, of which even a cylinder has one: its seam."""
    edges = surface.straight_edges
    chords = edges[:, 1] - edges[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    units, leader = chords / lengths[:, None], np.full(len(chords), -1)
    for k in np.argsort(-lengths.round(6), kind="stable")[: 200 * MAX_DIRECTIONS]:
        if leader[k] < 0:
            leader[
                (leader < 0) & (np.linalg.norm(np.cross(units, units[k]), axis=1) <= PARALLEL)
            ] = k
    sums = totals(leader[leader >= 0], lengths[leader >= 0])
    best = np.argsort(-sums.round(6), kind="stable")[:MAX_DIRECTIONS]
    return [App.Vector(*units[k]) for k in best if sums[k]]


def _prism(face: Any, low: float, high: float, rotation: Any, *warnings: str) -> Prism:
    axis, centroid = rotation.multVec(X), face.CenterOfMass
    start = centroid + axis * (low - centroid.dot(axis))
    return Prism(Line(App.Placement(start, rotation), high - low), face, warnings)


def find_exact(source: Source, surface: Surface) -> Prism | None:
    """The solid is a prism if all faces that are not along the axis lie flat on its two ends."""
    solid, found = surface.solid, []
    tolerance = 1e-6 * solid.BoundBox.DiagonalLength
    for direction in _directions(surface):
        ends = np.flatnonzero(~surface.is_along(np.array(direction)))
        is_end = np.isin(surface.face, ends)
        levels = surface.points[is_end] @ tuple(direction)
        if len(ends) < 2 or np.abs(surface.normals[is_end] @ tuple(direction)).min() < 1 - 1e-7:
            continue
        if np.minimum(levels - levels.min(), levels.max() - levels).max() < tolerance:
            found.append((float(np.ptp(levels)), direction, ends))
    # A box is one in three ways.
    for _, direction, ends in sorted(found, key=lambda own: -round(own[0], 6)):
        rotation = section_rotation(source, direction)
        axis = rotation.multVec(X)
        levels = np.array([vertex.Point.dot(axis) for vertex in solid.Vertexes])
        low, high = float(levels.min()), float(levels.max())
        faces = (
            [surface.faces[ends[0]].copy()]
            if len(ends) == 2
            else cut_faces(solid, axis * ((low + high) / 2), axis)
        )
        if len(faces) == 1:
            return _prism(faces[0], low, high, rotation)
    return None


def find_interrupted(source: Source, surface: Surface, slender: bool) -> Prism | None:
    """Among the directions in which the solid is `slender`, or else among the rest."""
    # Seen along its axis, a beam shows less of its surface than from any other side.
    for direction in sorted(_directions(surface), key=surface.share_seen)[:3]:
        if surface.share_seen(direction) >= MOST_SEEN:
            break
        rotation = section_rotation(source, direction)
        length, *sides = np.ptp(surface.mesh.points @ rows(rotation).T, axis=0)
        if (length > max(sides)) == slender:
            seen = surface.seen_along(rotation)
            if prism := _interrupted_prism(_Cutter(surface, seen)):
                return prism
    return _stiffened_prism(source, surface) if slender else None


def _stiffened_prism(source: Source, surface: Surface) -> Prism | None:
    """Many stiffeners show as much along the axis as a machine part does."""
    if not (seen := seen_along_longest_edge(source, surface)):
        return None
    if surface.share_seen(seen.rotation.multVec(X)) < MOST_SEEN:
        return None
    prism = _interrupted_prism(_Cutter(surface, seen))
    is_thin = prism and prism.face.Area < prism.width * prism.depth / 2
    return prism if prism and is_thin and prism.plates and is_plain(prism, surface) else None


def seen_along_longest_edge(source: Source, surface: Surface) -> Projection | None:
    """If the solid is longer that way than it is wide."""
    chords = np.diff(surface.straight_edges, axis=1)[:, 0]
    if not len(chords):
        return None
    longest = App.Vector(*chords[np.linalg.norm(chords, axis=1).argmax()])
    rotation = section_rotation(source, unit(longest))
    length, *sides = np.ptp(surface.mesh.points @ rows(rotation).T, axis=0)
    return surface.seen_along(rotation) if length > 1.5 * max(sides) else None


def is_plain(prism: Prism, surface: Surface) -> bool:
    """Only plates stand out of it, and not as bent ends would; and most of it is there."""
    points = surface.mesh.points
    is_inside = prism.holds(points, 0.05 * prism.size, np.inf)
    x = prism.line.coordinates(points[~is_inside])[0]
    is_plate = np.zeros(len(x), dtype=bool)
    for start, end in prism.plates:
        is_plate |= np.abs(x - (start + end) / 2) < 0.501 * (end - start)
    return bool(
        is_plate.all()
        and prism.holds(points[~is_inside], 0.5 * prism.size, np.inf).all()
        and surface.mesh.volume > LEAST_FILL * prism.face.Area * prism.line.length
    )


def steps_between(spans: Floats) -> list[tuple[float, float]]:
    """The stretches in which none of these begins or ends."""
    levels = np.unique(spans).tolist()
    return [(a, b) for a, b in pairwise(levels) if b - a > 1e-5 * (levels[-1] - levels[0])]


def _interrupted_prism(cutter: _Cutter) -> Prism | None:
    """Take the section of most of its length, or the largest that holds over a fair share."""
    seen = cutter.seen
    spans = seen.face_spans[~seen.is_along & np.isfinite(seen.face_spans[:, 0])]
    low, high, steps = float(spans.min()), float(spans.max()), steps_between(spans)
    if len(steps) > MAX_CUTS:
        # Rows of holes: a sample will do, with the ends and the longest steps.
        longest = sorted(steps, key=lambda step: step[0] - step[1])[:10]
        sample = np.random.default_rng(0).permutation(len(steps))[: MAX_CUTS - 10]
        steps = sorted({steps[0], steps[-1], *longest, *(steps[k] for k in sample)})
    cuts = []
    for start, end in steps:
        middle = (start + end) / 2
        constant = not ((spans[:, 0] < middle) & (middle < spans[:, 1])).any()
        if (outline := seen.outline_at(middle)).area > 0:
            cuts.append(_Cut(cutter, start, end, constant, outline))
    width = abs(complex(np.ptp(seen.across.real), np.ptp(seen.across.imag)))
    whole = [cut for cut in cuts if cut.is_one_piece and WIDEST * cut.outline.size >= width]
    plates = _plates(cuts)
    whole = [cut for cut in whole if cut not in plates] or whole
    sizes = np.array([cut.outline.size for cut in cuts])
    lengths = np.array([cut.end - cut.start for cut in cuts])
    whole = [c for c in whole if lengths @ (BRANCH * sizes < c.outline.size) < lengths.sum() / 2]
    whole.sort(key=lambda cut: -cut.outline.area)
    least = USUAL_SHARE * (_length(cuts) - _length(plates))
    # Cover plates on the lesser part of a beam must not stiffen all of it.
    long = [cut for cut in whole if cut.constant and cut.end - cut.start > 3 * cut.outline.size]
    main = [c for c in long if _length([o for o in long if o.looks_like(c)]) > _length(cuts) / 2]
    for usual in (cut for cut in [*main, *whole] if cut.constant):
        same = [cut for cut in cuts if cut.constant and cut.looks_like(usual)]
        if _length(same) >= least:
            same = [cut for cut in same if cut.is_like(usual)]
            if _length(same) >= least:
                return _whole_beam(cuts, _between_slots(whole, usual) or same, (low, high))
    return _perforated_beam(cuts, whole, (low, high))


def _length(cuts: list[_Cut]) -> float:
    return sum(cut.end - cut.start for cut in cuts)


def _plates(cuts: list[_Cut]) -> list[_Cut]:
    """Those through a stiffener or an end plate, which are shorter than they are thick."""
    most = THICKEST_PLATE * (cuts[-1].end - cuts[0].start) if cuts else 0
    short = [cut for cut in cuts if cut.constant and cut.end - cut.start < min(cut.thickness, most)]
    walls = max((cut.thickness for cut in cuts if cut not in short), default=np.inf)
    return [cut for cut in short if cut.thickness > PLATE_CUT * walls]


def _between_slots(whole: list[_Cut], usual: _Cut) -> list[_Cut]:
    """The cuts in which a tube is closed, if the usual one goes through a row of slots."""
    size = usual.outline.size
    closed = [
        cut
        for cut in whole
        if cut.constant and cut.cells > usual.cells and abs(cut.outline.size / size - 1) < 1e-3
    ]
    if len(closed) < 3:  # which spares the exact cuts
        return []
    same = sorted((cut for cut in closed if cut.is_like(closed[-1])), key=lambda cut: cut.start)
    slotted = [cut for cut in whole if cut.looks_like(usual)]
    is_row = len(same) > 2 and all(cut.end - cut.start < LONGEST_SLOT * size for cut in slotted)
    return same if is_row else []


def _perforated_beam(
    cuts: list[_Cut], whole: list[_Cut], span: tuple[float, float]
) -> Prism | None:
    """Between close or staggered holes, the largest section that it comes back to all along."""
    length, plates = span[1] - span[0], _plates(cuts)

    def is_all_along(same: list[_Cut]) -> bool:
        return bool(same) and same[-1].start - same[0].end > 0.5 * length

    for usual in whole:
        stiffeners = sum((o.outline.area - usual.outline.area) * (o.end - o.start) for o in plates)
        filled = (usual.cutter.surface.mesh.volume - stiffeners) / (usual.outline.area * length)
        same = [cut for cut in cuts if cut.looks_like(usual)]
        if 0.5 < filled < 1.1 and length > 3 * usual.outline.width and is_all_along(same):
            same = [cut for cut in same if cut.is_like(usual)]
            if is_all_along(same):
                return _whole_beam(cuts, same, span)
    return None


def _whole_beam(cuts: list[_Cut], same: list[_Cut], span: tuple[float, float]) -> Prism:
    """A mitred or coped end is no change of section: the member ends where its centroid does."""
    usual, seen = same[0], same[0].cutter.seen
    largest = max(cuts, key=lambda cut: cut.outline.area)
    only_cut_away = usual.area > 0.999 * largest.area
    ends = list(span)
    for side, (limit, inner) in enumerate(zip(span, (usual.start, same[-1].end), strict=True)):
        low, high = sorted((limit, inner))
        zone = [cut for cut in cuts if low <= (cut.start + cut.end) / 2 <= high]
        sloping = _length([cut for cut in zone if not cut.constant])
        if only_cut_away and 0.999 * (high - low) < sloping < 4 * usual.outline.size:
            ends[side] = seen.mean_end(inner, 2 * side - 1)
            cuts = [cut for cut in cuts if cut not in zone]
    prism = _prism(usual.faces[0], ends[0], ends[1], seen.rotation, *_changes(cuts, same, ends[0]))
    bays = [
        cut
        for cut in cuts
        if cut.constant and not cut.is_one_piece and cut.end - cut.start > usual.outline.width
    ]
    is_built_up = _length(bays) > _length(cuts) / 2
    if is_built_up and not usual.cells and usual.thickness < usual.outline.width / 10:
        longest = max(cut.end - cut.start for cut in bays)
        filled = seen.mesh.volume / (usual.area * prism.line.length)
        is_built_up = longest > LONGEST_OPENING * usual.outline.width or filled < LEAST_FILL
    plates = tuple((cut.start - ends[0], cut.end - ends[0]) for cut in _plates(cuts))
    return replace(prism, only_cut_away=only_cut_away, is_built_up=is_built_up, plates=plates)


def _changes(cuts: list[_Cut], same: list[_Cut], low: float) -> list[str]:
    usual, others = same[0], [cut for cut in cuts if cut not in same]
    if not others:
        return []
    least = min(others, key=lambda cut: round(cut.outline.area / usual.outline.area, 3))

    def where(cut: _Cut) -> str:
        return "between {:.5g} and {:.5g}".format(
            *(round(x - low, 3) + 0 for x in (cut.start, cut.end))
        )

    warnings = [change_of_section(usual.area, where(least), least.area)]
    for cut in others:
        if cut.end - cut.start > usual.outline.size and cut.cells < usual.cells:
            return [
                *warnings,
                f"A cell is cut open {where(cut)} mm from the start. The member is far stiffer in "
                "torsion than the solid is there.",
            ]
    return warnings
