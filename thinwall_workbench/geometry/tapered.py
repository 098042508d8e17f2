"""A solid whose section runs evenly from one end face to the other."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import dot
from thinwall_solvers.section.curves import Curves

from .axes import Line, X, unit
from .cutting import cut_faces, section_rotation
from .planar import flatten
from .prism import Prism
from .sources import Source
from .surface import Surface

# How closely the section at mid-length has to be the mean of the ends, as a share of its size.
FIT = 2e-3
MAX_FACES = 400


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
        if edges and (prism := _between(source, solid, (faces[a], faces[b]), edges)):
            return prism
    return None


def _partners(outlines: list[dict[int, Any]], a: int, b: int) -> list[tuple[Any, Any]]:
    """Each edge of one end, with the edge of the other end that a face joins it to."""
    found = []
    for side in outlines:
        first, last = (side.keys() & outlines[end] for end in (a, b))
        if len(first) == len(last) == 1:
            found.append((outlines[a][first.pop()], outlines[b][last.pop()]))
    return found if len(found) == len(outlines[a]) else []


def _between(
    source: Source, solid: Any, ends: tuple[Any, Any], edges: list[tuple[Any, Any]]
) -> Prism | None:
    span = ends[1].CenterOfMass - ends[0].CenterOfMass
    rotation = section_rotation(source, unit(span))
    order = 1 if rotation.multVec(X).dot(span) > 0 else -1
    ends, sides = ends[::order], list(zip(*edges, strict=True))[::order]
    line = Line(App.Placement(ends[0].CenterOfMass, rotation), span.Length)
    first, last = (
        _seen_along(face, list(own), rotation) for face, own in zip(ends, sides, strict=True)
    )
    middle = cut_faces(solid, line.at(line.length / 2).Base, rotation.multVec(X))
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
    is_plain = len(solid.Faces) == len(edges) + 2
    doubts = (
        () if is_plain else ("The solid has holes or attachments, which the member leaves out.",)
    )
    return Prism(line, middle[0], doubts, taper=(first, last))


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
