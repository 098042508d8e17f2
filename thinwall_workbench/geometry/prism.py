"""The axis and the section of a solid, found from its geometry alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.errors import GeometryError
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing

from .axes import PARALLEL, Line, X, Z, drawing_rotation, is_straight, parallel, rotation_from, unit
from .bent import find_bend
from .matching import Silhouette
from .planar import PlacedDrawing, flatten
from .sources import Source

# A solid with holes or notches must keep one section over this share of its length.
USUAL_SHARE = 0.2
MAX_CUTS = 60
_found: dict[tuple[Any, ...], "Prism"] = {}


@dataclass(frozen=True)
class Prism:
    line: Line
    """Through the centroids."""
    face: Any
    """The section, anywhere along a straight axis, or at the start of a curved one."""
    warnings: tuple[str, ...] = ()
    only_cut_away: bool = True
    """No part of the solid has a larger section."""

    @cached_property
    def section(self) -> PlacedDrawing:
        drawing = Drawing(flatten(self.face.Edges, self.line.start))
        return PlacedDrawing(drawing, self.line.at(self.line.length / 2), self.warnings)

    @cached_property
    def silhouette(self) -> Silhouette:
        return Silhouette.of(self.section.drawing.curves)

    @cached_property
    def _sides(self) -> list[float]:
        """Along the face's principal axes."""
        curves = self.section.drawing.curves
        fractions, weights = curves.quadrature()
        turn = np.exp(-0.5j * np.angle(np.sum(curves.at(fractions) ** 2 * weights)))
        boxes = (
            Curves(curves.start * t, curves.end * t, curves.sweep, curves.source).extremes()
            for t in (1, turn)
        )
        size = min((high - low for low, high in boxes), key=lambda size: size.real * size.imag)
        return sorted([size.real, size.imag])

    @property
    def width(self) -> float:
        return self._sides[1]

    @property
    def depth(self) -> float:
        return self._sides[0]


@dataclass(frozen=True)
class _Cut:
    start: float
    end: float
    area: float
    constant: bool
    face: Any
    """None unless the section is one piece, and constant from start to end."""


def find_prism(source: Source) -> Prism:
    solids = source.shape.Solids
    if len(solids) != 1:
        raise GeometryError(
            f"{source.label} holds {len(solids)} separate solids. Choose one of them, as "
            '(object, "Solid1"), or fuse them.'
        )
    solid = solids[0]
    # A member, its section and a survey all ask for the same solid.
    key = (
        source.obj.Document.Name,
        source.label,
        source.placement.toMatrix().A,
        solid.Area,
        tuple(solid.CenterOfMass),
    )
    if key not in _found:
        if len(_found) > 5000:
            _found.clear()
        _found[key] = _find(source, solid)
    return _found[key]


def _find(source: Source, solid: Any) -> Prism:
    normals, points, face_of, areas = _surface_normals(solid)
    if bend := find_bend(solid, normals, points, face_of):
        line, face, plain = bend
        return Prism(
            line,
            face,
            () if plain else ("The solid has holes or notches, which the member leaves out.",),
        )
    best = None
    # Seen along its axis, a beam shows less of its surface than from any other side.
    candidates = sorted(_directions(solid), key=lambda d: np.abs(normals @ tuple(d)) @ areas)
    for rank, direction in enumerate(candidates):
        crossing = np.unique(face_of[np.abs(normals @ tuple(direction)) > 10 * PARALLEL])
        rotation = _section_rotation(source, direction)
        local = _in_axes(solid, rotation)
        faces = local.Faces
        obstacles = [faces[index] for index in crossing]
        if exact := _exact_prism(local, obstacles, rotation):
            return exact
        if best is None and rank < 3:
            best = _interrupted_prism(local, obstacles, rotation)
            # A drilled flat bar would next be found to be an exact prism, across its thickness.
            if best and best.only_cut_away and _is_slender(best):
                break
    if best is None:
        raise GeometryError(
            f"{source.label} is not one beam: it keeps no section along a line or an arc. Draw "
            "its axis as a line, and give that a section."
        )
    return best


def _is_slender(prism: Prism) -> bool:
    return prism.line.length > 3 * prism.width


def _surface_normals(solid: Any) -> tuple[Any, Any, Any, Any]:
    """Normals and points sampled on every face, with the face and the area that each stands for."""
    samples = []
    for index, face in enumerate(solid.Faces):
        u0, u1, v0, v1 = face.ParameterRange
        shares = [0.5] if face.Surface.TypeId == "Part::GeomPlane" else [0.07, 0.31, 0.58, 0.89]
        places = [(u0 + (u1 - u0) * a, v0 + (v1 - v0) * b) for a in shares for b in shares]
        area = face.Area / len(places)
        samples += [(*face.normalAt(*at), *face.valueAt(*at), index, area) for at in places]
    table = np.array(samples)
    return table[:, :3], table[:, 3:6], table[:, 6].astype(int), table[:, 7]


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


def _section_rotation(source: Source, direction: Any) -> Any:
    """The axes of the sketch that the solid was made from, or else the solid's own."""
    made = source.obj.getLinkedObject(True)
    own = source.placement.Rotation
    # A PartDesign feature shares its sketch's coordinates; other objects are placed on top of them.
    if made.isDerivedFrom("PartDesign::Feature"):
        around = own.multiply(made.Placement.Rotation.inverted())
    else:
        around = own
    for base in sorted(made.OutListRecursive, key=lambda obj: obj.ID):
        if base.isDerivedFrom("Part::Part2DObject"):
            sketch = around.multiply(base.Placement.Rotation)
            if parallel(sketch.multVec(Z), direction):
                own = sketch
                break
    axes = drawing_rotation(direction, own)
    return rotation_from(direction * np.sign(axes.multVec(X).dot(direction)), axes.multVec(Z))


def _in_axes(shape: Any, rotation: Any) -> Any:
    # The copy leaves out the display mesh, which would make bounding boxes approximate.
    local = shape.copy()
    local.Placement = App.Placement(App.Vector(), rotation.inverted()) * local.Placement
    return local


def _extent(shape: Any) -> tuple[float, float]:
    box = shape.optimalBoundingBox()
    return box.XMin, box.XMax


def _prism(face: Any, low: float, high: float, rotation: Any, *warnings: str) -> Prism:
    """From a face that is given in the member's axes."""
    centroid, back = face.CenterOfMass, App.Placement(App.Vector(), rotation)
    start = back.multVec(App.Vector(low, centroid.y, centroid.z))
    face = face.copy()
    face.Placement = back * face.Placement
    return Prism(Line(App.Placement(start, rotation), high - low), face, warnings)


def _exact_prism(solid: Any, obstacles: list[Any], rotation: Any) -> Prism | None:
    """The solid is one if all faces that are not along the axis lie flat on its two ends."""
    spans = np.array([_extent(face) for face in obstacles])
    low, high = spans.min(), spans.max()
    tolerance = 1e-6 * solid.BoundBox.DiagonalLength
    if not ((spans[:, 1] < low + tolerance) | (spans[:, 0] > high - tolerance)).all():
        return None
    levels = [vertex.X for vertex in solid.Vertexes]
    low, high = min(levels), max(levels)
    faces = obstacles[:1] if len(obstacles) == 2 else _slice(solid, (low + high) / 2)
    return _prism(faces[0], low, high, rotation) if len(faces) == 1 else None


def _interrupted_prism(solid: Any, obstacles: list[Any], rotation: Any) -> Prism | None:
    """Take the largest of the sections that hold over a fair share of the length."""
    spans = np.array([_extent(face) for face in obstacles])
    low, high = float(spans.min()), float(spans.max())
    levels = np.unique(spans)
    steps = [(a, b) for a, b in pairwise(levels.tolist()) if b - a > 1e-5 * (high - low)]
    if len(steps) > MAX_CUTS:  # rows of holes: a sample will do, with the longest steps in it
        longest = sorted(steps, key=lambda step: step[0] - step[1])[:10]
        sample = np.random.default_rng(0).permutation(len(steps))[: MAX_CUTS - 10]
        steps = sorted({*longest, *(steps[k] for k in sample)})
    cuts = []
    for start, end in steps:
        middle = (start + end) / 2
        faces = _slice(solid, middle)
        constant = not ((spans[:, 0] < middle) & (middle < spans[:, 1])).any()
        whole = faces[0] if constant and len(faces) == 1 else None
        cuts.append(_Cut(start, end, sum(face.Area for face in faces), constant, whole))
    examined = sum(cut.end - cut.start for cut in cuts)
    for usual in sorted((cut for cut in cuts if cut.face), key=lambda cut: -cut.area):
        same = [cut for cut in cuts if _same_section(cut, usual)]
        if sum(cut.end - cut.start for cut in same) >= USUAL_SHARE * examined:
            return _whole_beam(solid, cuts, same, (low, high), rotation)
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
    return [
        f"The section changes along the solid. The whole member is given the section of "
        f"{same[0].area:.4g} mm², but between {least.start - low:.5g} and {least.end - low:.5g} mm "
        f"from the start the area is {least.area:.4g} mm²."
    ]


def _slice(solid: Any, x: float) -> list[Any]:
    wires = solid.slice(X, x)
    try:
        return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces if wires else []
    except (Part.OCCError, RuntimeError, ValueError):
        return []
