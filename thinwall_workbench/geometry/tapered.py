"""A solid whose section runs evenly from one end face to the other."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import FreeCAD as App
import numpy as np
import Part
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from thinwall_solvers.arrays import Flags, Floats, Points, dot, totals
from thinwall_solvers.section.curves import Curves

from .axes import Line, X, unit
from .cutting import cut_faces, section_rotation
from .planar import flatten
from .prism import Prism
from .slices import Projection
from .sources import Source
from .straight import seen_along_longest_edge, steps_between
from .surface import Surface

# How closely the section at mid-length has to be the mean of the ends, as a share of its size.
FIT = 2e-3
MAX_FACES, MAX_CUTS = 400, 60
# The sine of the steepest slope of a face.
STEEPEST = 0.3
_HOLES = "The solid has holes or attachments, which the member leaves out."


def find_taper(source: Source, surface: Surface) -> Prism | None:
    solid, faces = surface.solid, surface.faces
    if len(faces) > MAX_FACES:
        return None
    outlines = [{edge.hashCode(): edge for edge in face.Edges} for face in faces]
    owners, alike = defaultdict(set), defaultdict(list)
    for k, outline in enumerate(outlines):
        for edge in outline:
            owners[edge].add(k)
    # The two ends have the same faces around them.
    for k, outline in enumerate(outlines):
        alike[len(outline), frozenset(n for edge in outline for n in owners[edge] - {k})].append(k)
    least = 0.5 * solid.BoundBox.DiagonalLength
    pairs = sorted(
        (a, b)
        for own in alike.values()
        for a, b in combinations([k for k in own if own[1:] and faces[k].findPlane()], 2)
        if faces[a].CenterOfMass.distanceToPoint(faces[b].CenterOfMass) > least
    )
    for a, b in pairs:
        length = faces[a].CenterOfMass.distanceToPoint(faces[b].CenterOfMass)
        # A bar within a frame is far less than the solid.
        if max(faces[a].Area, faces[b].Area) * length < surface.mesh.volume / 2:
            continue
        edges = _partners(outlines, a, b)
        if edges and (
            prism := _between(source, (faces[a], faces[b]), edges, partial(cut_faces, solid))
        ):
            return prism if len(faces) == len(edges) + 2 else replace(prism, warnings=(_HOLES,))
    return _interrupted_taper(source, surface)


def _interrupted_taper(source: Source, surface: Surface) -> Prism | None:
    """One with stiffeners, end plates or copes: its longest plain stretch is carried on."""
    if not (seen := _seen_square(source, surface)):
        return None
    low, high, normal = float(seen.x.min()), float(seen.x.max()), seen.rotation.multVec(X)
    is_step = ~_is_nearly_along(surface, normal) & np.isfinite(seen.face_spans[:, 0])
    spans = seen.face_spans[is_step]
    plain = [
        (a, b)
        for a, b in steps_between(np.append(spans, (low, high)))
        if not ((spans[:, 0] < (a + b) / 2) & ((a + b) / 2 < spans[:, 1])).any()
    ]
    cuts = [(a, b, seen.outline_at((a + b) / 2)) for a, b in plain[:: len(plain) // MAX_CUTS + 1]]
    cuts = [own for own in cuts if np.count_nonzero(own[2].loop_areas > 0) == 1]
    if not cuts:
        return None
    start, end, outline = max(cuts, key=lambda own: own[1] - own[0])
    x, step = (start + end) / 2, min((end - start) / 3, 0.05 * outline.size)
    if abs(seen.outline_at(x + step).size / outline.size - 1) < 1e-4 * step / (high - low):
        return None
    near, far = (cut_faces(surface.solid, normal * at, normal) for at in (x, x + step))
    if not (len(near) == len(far) == 1 and len(near[0].Edges) == len(far[0].Edges)):
        return None
    points, rates = _edge_points(near[0], far[0])

    def edges_at(level: float) -> list[Any]:
        return list(map(_edge_through, points + rates * (level - x) / step))

    def face_at(level: float) -> Any:
        wires = list(map(Part.Wire, Part.sortEdges(edges_at(level))))
        return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces[0]

    # No more than its copes may differ in size, as the other half of a pitched beam would.
    levels = np.linspace(low, high, 41)[1::2] + 0.0137 * step
    for_size = [seen.local((points + rates * (at - x) / step).reshape(-1, 3))[1] for at in levels]
    misses = [
        abs(_extent(seen.outline_at(at).start) - _extent(own))
        for at, own in zip(levels, for_size, strict=True)
    ]
    if np.mean(np.array(misses) < 0.02 * outline.size) < 0.75:
        return None
    ends, edges = (face_at(low), face_at(high)), zip(edges_at(low), edges_at(high), strict=True)
    prism = _between(source, ends, list(edges), lambda *_: [face_at((low + high) / 2)])
    is_whole = prism and prism.holds(surface.mesh.points, prism.size, np.inf).all()
    return replace(prism, warnings=(_HOLES,)) if prism and is_whole else None


def _is_nearly_along(surface: Surface, direction: Any) -> Flags:
    """For each face."""
    return totals(surface.face, (np.abs(surface.normals @ tuple(direction)) > STEEPEST) * 1.0) == 0


def _seen_square(source: Source, surface: Surface) -> Projection | None:
    """Along the normal of its largest end or stiffener."""
    if not (seen := seen_along_longest_edge(source, surface)):
        return None
    mesh = surface.mesh
    shown = np.abs(mesh.vector_areas @ seen.axes[0])
    is_across = (shown > np.sqrt(1 - STEEPEST**2) * mesh.areas) & surface.is_plane[mesh.face]
    if not is_across.any():
        return None
    normal = surface.normals[surface.face == mesh.face[(shown * is_across).argmax()]][0]
    return surface.seen_along(section_rotation(source, App.Vector(*normal)))


def _edge_points(near: Any, far: Any) -> tuple[Floats, Floats]:
    """[edge, start or middle or end, 3] of one of two close cuts; and the way to the other."""
    first, last = (
        np.array([[tuple(point) for point in edge.discretize(3)] for edge in _open_edges(face)])
        for face in (near, far)
    )
    last = last[linear_sum_assignment(cdist(first[:, 1], last[:, 1], "sqeuclidean"))[1]]
    is_reversed = ((first[:, 2] - first[:, 0]) * (last[:, 2] - last[:, 0])).sum(axis=1) < 0
    return first, np.where(is_reversed[:, None, None], last[:, ::-1], last) - first


def _open_edges(face: Any) -> Iterator[Any]:
    for edge in face.Edges:
        yield from edge.split(sum(edge.ParameterRange) / 2).Edges if edge.isClosed() else [edge]


def _edge_through(points: Floats) -> Any:
    start, middle, end = (App.Vector(*point) for point in points)
    is_straight = middle.distanceToLine(start, end - start) < FIT * (end - start).Length
    return Part.makeLine(start, end) if is_straight else Part.Arc(start, middle, end).toShape()


def _extent(points: Points) -> complex:
    return complex(np.ptp(points.real), np.ptp(points.imag)) if len(points) else 0j


def _partners(outlines: list[dict[int, Any]], a: int, b: int) -> list[tuple[Any, Any]]:
    """Each edge of one end, with the edge of the other end that a face joins it to."""
    found = []
    for side in outlines:
        first, last = (side.keys() & outlines[end] for end in (a, b))
        if len(first) == len(last) == 1:
            found.append((outlines[a][first.pop()], outlines[b][last.pop()]))
    return found if len(found) == len(outlines[a]) else []


def _between(
    source: Source,
    ends: tuple[Any, Any],
    edges: list[tuple[Any, Any]],
    cut_at: Callable[[Any, Any], list[Any]],
) -> Prism | None:
    """`cut_at` gives the faces of a cut through a point, with a normal."""
    span = ends[1].CenterOfMass - ends[0].CenterOfMass
    rotation = section_rotation(source, unit(span))
    order = 1 if rotation.multVec(X).dot(span) > 0 else -1
    ends, sides = ends[::order], list(zip(*edges, strict=True))[::order]
    line = Line(App.Placement(ends[0].CenterOfMass, rotation), span.Length)
    first, last = (
        _seen_along(face, list(own), rotation) for face, own in zip(ends, sides, strict=True)
    )
    middle = cut_at(line.at(line.length / 2).Base, rotation.multVec(X))
    if len(middle) != 1 or not np.array_equal(first.source, last.source):
        return None
    last = _directed_like(first, last)
    mean = Curves(
        (first.start + last.start) / 2,
        (first.end + last.end) / 2,
        (first.sweep + last.sweep) / 2,
        first.source,
    )
    cut = flatten(middle[0].Edges, line.start)
    misfit = cut.distance(mean.at(0.5)[:, None]).min(axis=1).max()
    is_twisted = np.median(np.abs(np.angle(last.chord / first.chord))) > 0.02
    is_prismatic = np.abs(last.start - first.start).max() < 1e-4 * mean.size
    if misfit > FIT * mean.size or is_twisted or is_prismatic:
        return None
    return Prism(line, middle[0], taper=(first, last))


def _seen_along(face: Any, edges: list[Any], rotation: Any) -> Curves:
    """An end may be cut at a slant. Arcs stay arcs, so that both ends have the same curves."""
    axis, normal = rotation.multVec(X), face.findPlane().Axis
    normal = normal * float(np.sign(normal.dot(axis)) or 1)
    # FreeCAD gives NaN for the rotation between two directions that all but agree.
    tilt = App.Rotation() if axis.cross(normal).Length < 1e-6 else App.Rotation(axis, normal)
    plane = App.Placement(face.CenterOfMass, tilt.multiply(rotation))
    curves = flatten(edges, plane)
    slant = rotation.inverted().multVec(normal)
    aside = complex(slant.y, slant.z)
    start, end = (p - aside * dot(aside, p) / (1 + slant.x) for p in (curves.start, curves.end))
    return Curves(start, end, curves.sweep, curves.source)


def _directed_like(first: Curves, last: Curves) -> Curves:
    """Each edge of `last`, run the way of its partner."""
    pieces = []
    for edge in np.unique(first.source):
        own, other = first[first.source == edge], last[last.source == edge]
        is_reversed = dot(own.tangent(0.5), other.tangent(0.5)).sum() < 0
        if own.sweep.any():
            is_reversed = own.sweep.sum() * other.sweep.sum() < 0
        pieces.append(other[::-1].flipped() if is_reversed else other)
    return Curves.joined(*pieces)
