"""Sections that are turned about an axis: a whole solid, or the bends in a fused one."""

from dataclasses import replace
from math import degrees, pi
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Flags, Floats
from thinwall_solvers.progress import checkpoint

from .axes import PARALLEL, Line, X, circle_of, line_along, moved, unit
from .cutting import exact_section
from .mesh import DEFLECTION
from .prism import Prism
from .slices import Outline, Projection
from .surface import Surface

FIT = 2e-3
# The radius of a bend is at least this share of its section's width.
TIGHTEST = 0.6
CUT_PLACES = (0.493, 0.213, 0.779)
MOST_CUTS = 40
_HOLES = "The solid has holes or notches, which the member leaves out."


def _tangents(surface: Surface, center: Any, axis: Any) -> Floats:
    """At each sample, the way in which it would be turned."""
    tangents = np.cross(tuple(axis), surface.points - tuple(center))
    return tangents / np.linalg.norm(tangents, axis=1, keepdims=True).clip(1e-9)


def find_bend(surface: Surface) -> Prism | None:
    """The whole solid as one."""
    circle = circle_of(surface.edges[surface.edge_lengths.argmax()])
    if circle is None:
        return None
    center, axis = circle
    along = np.einsum("ij,ij->i", surface.normals, _tangents(surface, center, axis))
    faces, face_of = surface.faces, surface.face
    starts, ends = (
        sorted(
            (
                faces[k]
                for k in np.unique(face_of[sign * along > 1 - FIT**2])
                if faces[k].findPlane()
            ),
            key=lambda f: -f.Area,
        )
        for sign in (-1, 1)
    )
    if not (starts and ends) or abs(starts[0].Area / ends[0].Area - 1) > FIT:
        return None
    first, last = (face.CenterOfMass - center for face in (starts[0], ends[0]))
    first, last = (arm - axis * arm.dot(axis) for arm in (first, last))
    sweep = float(np.arctan2(first.cross(last).dot(axis), first.dot(last)) % (2 * pi))
    length = sweep * first.Length
    # Pappus: the volume is the section's area times the path of its centroid.
    if (
        length < 3 * starts[0].BoundBox.DiagonalLength
        or not 0.7 < surface.solid.Volume / (starts[0].Area * length) < 1 + FIT
    ):
        return None
    line = Line.arc(starts[0].CenterOfMass, unit(axis.cross(first)), axis, length, sweep)
    is_plain = len(np.unique(face_of[np.abs(along) > FIT])) == 2
    return Prism(line, starts[0], () if is_plain else (_HOLES,))


def find_interrupted_bend(surface: Surface) -> Prism | None:
    """The whole solid as one, with copes or stiffeners: it has its most usual whole section."""
    edge = surface.edges[surface.edge_lengths.argmax()]
    if (circle := circle_of(edge)) is None or edge.isClosed():
        return None
    path, is_along = line_along(edge), surface.is_along(_tangents(surface, *circle))
    x, across = path.coordinates(surface.mesh.points)
    size = abs(complex(np.ptp(across.real), np.ptp(across.imag)))
    if path.length < 3 * size or path.length < TIGHTEST * size * path.sweep:
        return None
    cuts = []
    # Multiples of the golden ratio keep in step with no row of holes.
    for at in np.arange(1, MOST_CUTS) * 0.618034 % 1 * path.length:
        frame = path.at(at)
        seen = Projection(surface.mesh, frame.Rotation, is_along)
        plane, point = seen.local(np.array(tuple(frame.Base)))
        piece = _piece_at(seen.outline_at(float(plane)), complex(point))
        if piece is not None and is_along[piece.face].all() and piece.size > size / 2:
            cuts.append((piece.area, at, seen, piece, float(plane)))
    if not cuts:
        return None
    _, at, seen, piece, level = sorted(cuts, key=lambda own: own[0])[(len(cuts) - 1) // 2]
    if (face := exact_section(surface.faces, seen, piece, level)) is None:
        return None
    low, high = (np.array([x.min(), x.max()]) - at) * path.sweep / path.length
    prism = _turned(face, *circle, low, high)
    fill = surface.mesh.volume / (face.Area * prism.line.length)
    is_plate = np.abs(x - (x.min() + x.max()) / 2) > np.ptp(x) / 2 - prism.size / 5
    is_inside = prism.holds(surface.mesh.points, 0.05 * prism.size, np.inf) | is_plate
    return replace(prism, warnings=(_HOLES,)) if fill > 0.7 and is_inside.all() else None


def _turned(face: Any, center: Any, axis: Any, low: float, high: float) -> Prism:
    """Between two angles from the face."""
    face = moved(face, App.Placement(App.Vector(), App.Rotation(axis, degrees(low)), center))
    tangent = axis.cross(face.CenterOfMass - center)
    length = tangent.Length * (high - low)
    return Prism(Line.arc(face.CenterOfMass, tangent, axis, length, high - low), face)


def find_arcs(surface: Surface) -> list[Prism]:
    """Each circular edge may run along one. Most go round a hole or a tube."""
    arcs: list[Prism] = []
    curved = np.flatnonzero(~surface.is_straight)
    for k in curved[np.argsort(-surface.edge_lengths[curved].round(6), kind="stable")]:
        checkpoint()
        edge = surface.edges[k]
        if not (circle := circle_of(edge)):
            continue
        points = np.array([tuple(point) for point in edge.discretize(4)])
        if any(arc.holds(points, 3 * DEFLECTION, 3 * DEFLECTION).all() for arc in arcs):
            continue
        is_along = surface.is_along(_tangents(surface, *circle))
        if _may_bend(surface, is_along, points[1], *circle):
            arcs += filter(None, [_arc_along(surface, line_along(edge), is_along)])
    return arcs


def _may_bend(surface: Surface, is_along: Flags, point: Floats, center: Any, axis: Any) -> bool:
    """Beside the edge, a curved face must be turned about its axis, and look away from that."""
    arms = surface.points - tuple(center)
    heights = arms @ tuple(axis)
    arms -= np.outer(heights, tuple(axis))
    radii, radius = np.linalg.norm(arms, axis=1), np.linalg.norm(point - tuple(center))
    is_near = is_along[surface.face] & (np.hypot(radii - radius, heights) < radius / TIGHTEST)
    outwards = np.einsum("ij,ij->i", surface.normals[is_near], arms[is_near]) / radii[is_near].clip(
        1e-9
    )
    return bool((outwards > 0.3).any() and (outwards < -0.3).any())


def _arc_along(surface: Surface, path: Line, is_along: Flags) -> Prism | None:
    center, axis = path.center, path.bend_axis
    for share in CUT_PLACES:
        frame = path.at(share * path.length)
        seen = Projection(surface.mesh, frame.Rotation, is_along)
        x, across = seen.local(np.array(tuple(frame.Base)))
        piece = _piece_at(seen.outline_at(float(x)), complex(across))
        if piece is None:
            return None
        arm = App.Vector(*seen.point(float(x), piece.centroid)) - center
        is_too_wide = (
            min(arm.cross(axis).Length, 2 * path.length / path.sweep) < TIGHTEST * piece.width
        )
        # A branch may widen the cut of a long bend. A short one has no room for a second try.
        if is_too_wide and path.length < surface.edge_lengths.max() / 10:
            return None
        if is_too_wide or not is_along[piece.face].all():
            continue
        if (face := exact_section(surface.faces, seen, piece, float(x))) is None:
            continue
        tangent = frame.Rotation.multVec(X)
        low, high = _angles(surface, piece, center, tangent.cross(axis), tangent)
        # The edge has the digits that the mesh has lost, and may pass joints that cut a face.
        first, last = -share * path.sweep, (1 - share) * path.sweep
        if high - low > 2 * pi - 1e-6:
            low, high = first, first + 2 * pi
        low = low if low < first - PARALLEL else first
        high = high if high > last + PARALLEL else last
        prism = _turned(face, center, axis, low, high)
        return replace(prism, material=(0, prism.line.length))
    return None


def _piece_at(cut: Outline, point: complex) -> Outline | None:
    """The one with the point on its outer loop."""
    if not len(cut.loop):
        return None
    loop = cut.loop[cut.gaps(np.array([point])).argmin()]
    return cut.piece(int(loop)) if cut.loop_areas[loop] > 0 else None


def _angles(
    surface: Surface, piece: Outline, center: Any, outwards: Any, tangent: Any
) -> tuple[float, float]:
    """From the cut, to where its curved faces end. A flat one may go on along a straight bar."""
    mesh, ranges = surface.mesh, []
    for face in np.unique(piece.face):
        normals = surface.normals[surface.face == face]
        if np.ptp(normals, axis=0).max() < 1e-6:
            continue
        corners = mesh.corners[mesh.face == face] - tuple(center)
        points = corners @ tuple(outwards) + 1j * (corners @ tuple(tangent))
        own = np.angle(points[:, :1]) + np.angle(points / points[:, :1])
        # Each triangle spans some angles; two turns more let a range pass the seam at ±π.
        low, high = (
            np.add.outer((-2 * pi, 0, 2 * pi), ends).ravel() for ends in np.sort(own).T[::2]
        )
        order = np.argsort(low)
        low, high = low[order], np.maximum.accumulate(high[order])
        gaps = np.flatnonzero(low[1:] > high[:-1] + 1e-9)
        starts, ends = low[np.append(0, gaps + 1)], high[np.append(gaps, -1)]
        k = np.searchsorted(ends, 0)
        ranges.append((starts[k], ends[k]))
    return float(max(low for low, _ in ranges)), float(min(high for _, high in ranges))
