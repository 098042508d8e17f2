"""A solid that keeps one section along a line, apart from its holes, notches and mitres."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from .axes import PARALLEL, Line, X, is_straight, parallel, unit
from .cutting import change_of_section, cut_faces, moved, section_rotation, turned
from .prism import Prism
from .sources import Source
from .surface import Surface

# A solid with holes or notches must keep one section over this share of its length, or else come
# back to it all along.
USUAL_SHARE = 0.2
MAX_CUTS = 60
# The share of its surface that a beam may show along its axis. It spares cutting up machine parts.
MOST_SEEN = 0.25


@dataclass(frozen=True)
class _Cut:
    start: float
    end: float
    area: float
    constant: bool
    face: Any
    """None unless the section is one piece."""


def find_straight(source: Source, solid: Any, surface: Surface) -> tuple[Prism | None, bool]:
    """Also tells whether the solid is exactly that prism."""
    best = None
    # Seen along its axis, a beam shows less of its surface than from any other side.
    for rank, direction in enumerate(sorted(_directions(solid), key=surface.area_seen)):
        crossing = np.abs(surface.normals @ tuple(direction)) > 10 * PARALLEL
        rotation = section_rotation(source, direction)
        local = moved(solid, turned(rotation.inverted()))
        faces = local.Faces
        obstacles = [faces[index] for index in np.unique(surface.face[crossing])]
        if exact := _exact_prism(local, obstacles, rotation):
            return exact, True
        if best is None and rank < 3 and surface.area_seen(direction) < MOST_SEEN * solid.Area:
            best = _interrupted_prism(local, obstacles, rotation)
            # A drilled flat bar would next be found to be an exact prism, across its thickness.
            if best and best.only_cut_away and best.is_slender:
                break
    return best, False


def _directions(solid: Any) -> list[Any]:
    """Those of the straight edges, of which even a cylinder has one: its seam."""
    found: list[list[Any]] = []
    for edge in solid.Edges:
        if edge.Degenerated or edge.Length == 0 or not is_straight(edge):
            continue
        chord = edge.valueAt(edge.LastParameter) - edge.valueAt(edge.FirstParameter)
        same = next((entry for entry in found if parallel(entry[0], chord)), None)
        if same is None:
            found.append([chord, chord.Length])
        else:
            same[:] = max(same[0], chord, key=lambda v: v.Length), same[1] + chord.Length
    return [unit(chord) for chord, _ in sorted(found, key=lambda entry: -entry[1])[:12]]


def _extent(shape: Any) -> tuple[float, float]:
    box = shape.optimalBoundingBox()
    return box.XMin, box.XMax


def _prism(face: Any, low: float, high: float, rotation: Any, *warnings: str) -> Prism:
    """From a face that is given in the member's axes."""
    centroid, back = face.CenterOfMass, turned(rotation)
    start = back.multVec(App.Vector(low, centroid.y, centroid.z))
    return Prism(Line(App.Placement(start, rotation), high - low), moved(face, back), warnings)


def _exact_prism(solid: Any, obstacles: list[Any], rotation: Any) -> Prism | None:
    """The solid is one if all faces that are not along the axis lie flat on its two ends."""
    spans = np.array([_extent(face) for face in obstacles])
    low, high = spans.min(), spans.max()
    tolerance = 1e-6 * solid.BoundBox.DiagonalLength
    if not ((spans[:, 1] < low + tolerance) | (spans[:, 0] > high - tolerance)).all():
        return None
    levels = [vertex.X for vertex in solid.Vertexes]
    low, high = min(levels), max(levels)
    faces = obstacles[:1] if len(obstacles) == 2 else cut_faces(solid, X * ((low + high) / 2))
    return _prism(faces[0], low, high, rotation) if len(faces) == 1 else None


def _interrupted_prism(solid: Any, obstacles: list[Any], rotation: Any) -> Prism | None:
    """Take the largest of the sections that hold over a fair share of the length."""
    spans = np.array([_extent(face) for face in obstacles])
    low, high = float(spans.min()), float(spans.max())
    levels = np.unique(spans)
    steps = [(a, b) for a, b in pairwise(levels.tolist()) if b - a > 1e-5 * (high - low)]
    if (
        len(steps) > MAX_CUTS
    ):  # rows of holes: a sample will do, with the ends and the longest steps
        longest = sorted(steps, key=lambda step: step[0] - step[1])[:10]
        sample = np.random.default_rng(0).permutation(len(steps))[: MAX_CUTS - 10]
        steps = sorted({steps[0], steps[-1], *longest, *(steps[k] for k in sample)})
    cuts = []
    for start, end in steps:
        middle = (start + end) / 2
        faces = cut_faces(solid, X * middle)
        constant = not ((spans[:, 0] < middle) & (middle < spans[:, 1])).any()
        whole = faces[0] if len(faces) == 1 else None
        cuts.append(_Cut(start, end, sum(face.Area for face in faces), constant, whole))
    examined = sum(cut.end - cut.start for cut in cuts)
    whole = sorted((cut for cut in cuts if cut.face), key=lambda cut: -cut.area)
    for usual in (cut for cut in whole if cut.constant):
        same = [cut for cut in cuts if cut.constant and _same_section(cut, usual)]
        if sum(cut.end - cut.start for cut in same) >= USUAL_SHARE * examined:
            return _whole_beam(solid, cuts, same, (low, high), rotation)
    return _perforated_beam(solid, cuts, whole, (low, high), rotation)


def _perforated_beam(
    solid: Any, cuts: list[_Cut], whole: list[_Cut], span: tuple[float, float], rotation: Any
) -> Prism | None:
    """Between close or staggered holes, the largest section that it comes back to all along."""
    for usual in whole:
        same = [cut for cut in cuts if _same_section(cut, usual)]
        filled = solid.Volume / (usual.area * (span[1] - span[0]))
        if same[-1].start - same[0].end > 0.5 * (span[1] - span[0]) and 0.5 < filled < 1.1:
            prism = _whole_beam(solid, cuts, same, span, rotation)
            return prism if prism and prism.is_slender else None
    return None


def _whole_beam(
    solid: Any, cuts: list[_Cut], same: list[_Cut], span: tuple[float, float], rotation: Any
) -> Prism | None:
    """A mitred or coped end is no change of section: the member ends where its centroid does."""
    face, (low, high) = same[0].face, span
    own, whole = (complex(box.YLength, box.ZLength) for box in (face.BoundBox, solid.BoundBox))
    if abs(whole) > 4 * abs(own):
        return None  # a frame that was fused into one solid
    only_cut_away = same[0].area > 0.999 * max(cut.area for cut in cuts)
    ends = [low, high]
    for end, (limit, inner) in enumerate(((low, same[0].start), (high, same[-1].end))):
        zone = [
            cut
            for cut in cuts
            if min(limit, inner) <= (cut.start + cut.end) / 2 <= max(limit, inner)
        ]
        sloping = sum(cut.end - cut.start for cut in zone if not cut.constant)
        if (
            only_cut_away
            and sloping > 0.999 * abs(inner - limit)
            and abs(inner - limit) < 4 * abs(own)
        ):
            corner = App.Vector(min(limit, inner), solid.BoundBox.YMin - 1, solid.BoundBox.ZMin - 1)
            tip = solid.common(
                Part.makeBox(abs(inner - limit), whole.real + 2, whole.imag + 2, corner)
            )
            ends[end] = inner + np.sign(limit - inner) * tip.Volume / face.Area
            cuts = [cut for cut in cuts if not any(cut is mitre for mitre in zone)]
    prism = _prism(face, ends[0], ends[1], rotation, *_changes(cuts, same, ends[0]))
    return replace(prism, only_cut_away=only_cut_away)


def _same_section(a: _Cut, b: _Cut) -> bool:
    if not a.face or abs(a.area - b.area) > 1e-5 * b.area:
        return False
    shift = a.face.CenterOfMass - b.face.CenterOfMass
    return abs(complex(shift.y, shift.z)) < 1e-4 * b.area**0.5


def _changes(cuts: list[_Cut], same: list[_Cut], low: float) -> list[str]:
    others = [cut for cut in cuts if not any(cut is usual for usual in same)]
    if not others:
        return []
    least = min(others, key=lambda cut: round(cut.area / same[0].area, 6))
    where = f"between {least.start - low:.5g} and {least.end - low:.5g}"
    warnings = [change_of_section(same[0].area, where, least.area)]
    whole = same[0].face
    for cut in others:
        is_long = cut.end - cut.start > whole.BoundBox.DiagonalLength
        if is_long and len(cut.face.Wires if cut.face else [None]) < len(whole.Wires):
            return [
                *warnings,
                f"A cell is cut open between {cut.start - low:.5g} and {cut.end - low:.5g} mm from "
                "the start. The member is far stiffer in torsion than the solid is there.",
            ]
    return warnings
