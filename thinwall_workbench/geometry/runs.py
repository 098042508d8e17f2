"""The members of one solid that holds several: a sweep along a path, or a frame that was fused.

A long edge runs along a member. A cut across it gives the section, and the edges through the
corners of that section give the length.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.arrays import Floats

from .axes import PARALLEL, Line, X, circle_of, is_straight, line_along, parallel
from .cutting import change_of_section, cut_faces, moved, section_rotation
from .prism import Prism
from .sources import Source
from .surface import Surface

# So many long edges in a row that lead to no member show that there are no more.
PATIENCE = 25
# The volume of a frame is at most this share of the cube of its size.
DENSEST = 0.02
# The volume of the members, over that of the solid.
LEAST_FILL, MOST_FILL = 0.5, 1.25
_CUT_PLACES = (0.5, 0.37, 0.71, 0.18, 0.87)
MAX_HOLE_CUTS = 12


def find_runs(source: Source, solid: Any, surface: Surface) -> list[Prism]:
    """None at all, unless they make up most of the solid."""
    if solid.Volume > DENSEST * solid.BoundBox.DiagonalLength**3:
        return []
    edges = sorted((e for e in solid.Edges if not e.Degenerated), key=lambda e: -round(e.Length, 6))
    chords = np.array([[tuple(p) for p in _ends(edge)] for edge in edges if is_straight(edge)])
    runs: list[Prism] = []
    failures = 0
    for edge in edges:
        if any(_is_part_of(edge, run) for run in runs):
            continue
        run = _run_along(source, solid, edge, chords.reshape(-1, 2, 3))
        failures = 0 if run else failures + 1
        if failures > (PATIENCE if runs else 5):
            break
        if run:
            runs = _with_merged(runs, run)
    if _all_run_one_way(runs):
        return []
    runs = [_with_holes(_to_its_joints(run, runs), solid, surface) for run in runs]
    if (
        not LEAST_FILL
        < sum(run.face.Area * run.line.length for run in runs) / solid.Volume
        < MOST_FILL
    ):
        return []
    runs[0] = replace(runs[0], warnings=(*runs[0].warnings, *_left_out(solid, runs)))
    # In an order that an edit of the lengths does not change.
    order = [vertex.Point for vertex in solid.Vertexes]
    return sorted(runs, key=lambda run: _rank(run, order))


def _ends(edge: Any) -> list[Any]:
    return [edge.valueAt(u) for u in edge.ParameterRange]


def _all_run_one_way(runs: list[Prism]) -> bool:
    """Then they are parts of one straight beam, such as the strips between rows of holes."""
    axes = [run.line.start.Rotation.multVec(X) for run in runs]
    return all(
        not run.line.sweep and parallel(axis, axes[0]) for run, axis in zip(runs, axes, strict=True)
    )


def _size(run: Prism) -> float:
    return float(np.hypot(run.width, run.depth))


def _is_part_of(edge: Any, run: Prism) -> bool:
    """It runs along the member, or lies around it."""
    first, last = edge.ParameterRange
    gap = max(run.line.distance(edge.valueAt(first + (last - first) * k / 3)) for k in (1, 2))
    return gap < 0.75 * _size(run) and max(run.line.distance(p) for p in _ends(edge)) < 2 * _size(
        run
    )


def _run_along(source: Source, solid: Any, edge: Any, chords: Floats) -> Prism | None:
    if edge.Length < 1e-6 or not (is_straight(edge) or circle_of(edge)):
        return None
    path = line_along(edge)
    found = _steady_section(solid, path)
    if found is None:
        return None
    if path.sweep:
        center, axis = path.center, path.bend_axis
        arm = found.CenterOfMass - center
        arm -= axis * arm.dot(axis)
        length = arm.Length * path.sweep
        line = Line.arc(found.CenterOfMass, axis.cross(arm), axis, length, path.sweep)
        run = Prism(line, found)
        return run if arm.Length > 0.6 * run.width else None
    rotation = section_rotation(source, path.start.Rotation.multVec(X))
    axis, centroid = rotation.multVec(X), found.CenterOfMass
    low, high = _extent(found, axis, chords, edge)
    start = centroid + axis * (low - centroid.dot(axis))
    run = Prism(Line(App.Placement(start, rotation), high - low), found)
    return run if high - low > run.width else None


def _steady_section(solid: Any, path: Line) -> Any:
    """The section beside an edge, moved to the edge's start, if two cuts agree on it."""
    seen: list[Any] = []
    for share in _CUT_PLACES:
        frame = path.at(share * path.length)
        faces = cut_faces(solid, frame.Base, frame.Rotation.multVec(X))
        point = Part.Vertex(frame.Base)
        face = next((f for f in faces if f.distToShape(point)[0] < 1e-5 * path.length), None)
        if face is None:
            continue
        face = moved(face, path.start * frame.inverse())
        for other in seen:
            shift = face.CenterOfMass.distanceToPoint(other.CenterOfMass)
            if abs(face.Area / other.Area - 1) < 1e-4 and shift < 1e-3 * face.Area**0.5:
                return other
        seen.append(face)
    return None


def _extent(face: Any, axis: Any, chords: Floats, seed: Any) -> tuple[float, float]:
    """Along the axis: the median over the edges beside the seed that pass through the corners."""
    direction = np.array(tuple(axis))
    levels = np.sort(chords @ direction, axis=1)
    across = chords - (chords @ direction)[..., None] * direction
    corners = np.array([tuple(vertex.Point) for vertex in face.Vertexes])
    corners -= np.outer(corners @ direction, direction)
    misses = np.linalg.norm(across[:, :, None] - corners, axis=-1).max(axis=1).min(axis=1)
    low, high = sorted(point.dot(axis) for point in _ends(seed))
    overlap = np.minimum(levels[:, 1], high) - np.maximum(levels[:, 0], low)
    own = levels[(misses < 10 * PARALLEL * face.Area**0.5) & (overlap > (high - low) / 2)]
    return tuple(np.median(own, axis=0).tolist()) if len(own) else (low, high)


def _with_merged(runs: list[Prism], new: Prism) -> list[Prism]:
    """A joint or a hole may have cut the edges of one member in two."""
    for k, run in enumerate(runs):
        if run.line.sweep or new.line.sweep or abs(run.face.Area / new.face.Area - 1) > 1e-4:
            continue
        local = run.line.start.inverse()
        a, b = (local.multVec(new.line.at(x).Base) for x in (0, new.line.length))
        low, high = sorted([a.x, b.x])
        in_line = max(np.hypot(p.y, p.z) for p in (a, b)) < 1e-3 * run.width
        if in_line and max(low - run.line.length, -high) < 2 * _size(run):
            merged = _between(run, min(low, 0), max(high, run.line.length))
            return _with_merged(runs[:k] + runs[k + 1 :], merged)
    return [*runs, new]


def _between(run: Prism, low: float, high: float) -> Prism:
    return replace(run, line=Line(run.line.at(low), high - low))


def _to_its_joints(run: Prism, runs: list[Prism]) -> Prism:
    """An end that lies in a joint moves to the axis of the member that it meets there."""
    if run.line.sweep:
        return run
    start = run.line.start.Base
    axis = run.line.start.Rotation.multVec(X)
    ends = [0.0, run.line.length]
    for side, outwards in enumerate((-1, 1)):
        steps = []
        for other in runs:
            tip = run.line.at(ends[side]).Base
            frame = other.line.at(other.line.nearest(tip))
            along = frame.Rotation.multVec(X)
            if other is run or axis.cross(along).Length < 0.2:
                continue
            normal = along.cross(axis.cross(along))
            x = (frame.Base - start).dot(normal) / axis.dot(normal)
            reach = (_size(run) + _size(other)) / 2
            is_near = other.line.distance(run.line.at(x).Base) < reach
            if is_near and -_size(other) / 2 < outwards * (x - ends[side]) < reach / normal.Length:
                steps.append(x - ends[side])
        ends[side] += min(steps, key=abs, default=0)
    return _between(run, *ends) if ends[1] - ends[0] > run.width / 2 else run


def _with_holes(run: Prism, solid: Any, surface: Surface) -> Prism:
    """Cut where a face lies across the member, and warn of the smallest section."""
    line, reach = run.line, 0.6 * _size(run)
    places = set()
    for index in np.unique(surface.face):
        own = surface.face == index
        x = line.nearest(center := surface.points[own].mean(axis=0))
        is_inside = reach < x < line.length - reach and line.distance(center) < reach
        if is_inside and not line.sweep:
            across = np.abs(surface.normals[own] @ tuple(line.start.Rotation.multVec(X))).max()
            if across > 0.01:
                places |= {x} if across < 0.999 else {x - 0.01 * reach, x + 0.01 * reach}
    areas = {}
    for x in sorted(places)[:: len(places) // MAX_HOLE_CUTS + 1]:
        frame = line.at(x)
        faces = cut_faces(solid, frame.Base, frame.Rotation.multVec(X))
        gaps = [face.distToShape(Part.Vertex(frame.Base))[0] for face in faces]
        areas[x] = sum(face.Area for face, gap in zip(faces, gaps, strict=True) if gap < reach)
    x, area = min(areas.items(), key=lambda item: item[1], default=(0, run.face.Area))
    if area > 0.999 * run.face.Area:
        return run
    return replace(run, warnings=(change_of_section(run.face.Area, f"at {x:.5g}", area),))


def _left_out(solid: Any, runs: list[Prism]) -> Iterator[str]:
    for face in solid.Faces:
        point = face.valueAt(*np.mean(np.reshape(face.ParameterRange, (2, 2)), axis=1))
        is_on_face = face.isInside(point, 1e-5, True)
        if is_on_face and all(run.line.distance(point) > 1.5 * _size(run) for run in runs):
            place = ", ".join(f"{x:.0f}" for x in point)
            yield f"The part of its solid near ({place}) is no beam, and is left out of the model."
            return


def _rank(run: Prism, points: list[Any]) -> list[int]:
    """The first of the solid's vertices that lie around its two ends."""
    tips = (run.line.at(x).Base for x in (0, run.line.length))
    return sorted(
        next((k for k, p in enumerate(points) if p.distanceToPoint(tip) < 1.5 * _size(run)), 0)
        for tip in tips
    )
