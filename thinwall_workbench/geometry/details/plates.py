"""Plates across a member: pairs of faces that look along it, and lie outside its section."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from thinwall_solvers.arrays import Flags, Points, cross, group_labels, totals

from ..slices import Outline
from .gross import Gross, Piece
from .loops import Segments

# A face is across the member within about 15°.
ACROSS = 0.965
# A plate is thinner than this share of the root of its area.
THICKEST = 0.35
# One that stands out by so many sizes of the section is a floor or a table top.
FURTHEST = 2
# A hole under this share of its plate is one for a bolt or a drain.
SMALL_HOLE = 0.03
# A weld reaches so many thicknesses of the plate from it.
WELD = 1.5
_SAMPLES = np.array([(2, 2, 2), (4, 1, 1), (1, 4, 1), (1, 1, 4)]) / 6
_MOST_SAMPLES = 24


@dataclass(frozen=True, eq=False)
class Plate:
    """One part of a stiffener, a diaphragm or an end plate."""

    x: float
    """Of its middle surface."""
    thickness: float
    outline: Points
    """Counterclockwise. Where it is welded to a wall, it reaches to the middle of that."""
    holes: tuple[Points, ...]
    span: tuple[float, float]
    """Of its material along the member."""
    inside: float
    """The share of it that lies between the walls."""


@dataclass(frozen=True, eq=False)
class _Face:
    way: int
    level: float
    """Where its plane meets the axis."""
    span: tuple[float, float]
    area: float
    rim: Segments
    """In place of a face, each has 1 if something stands on it, and else 0."""
    samples: Points
    """Some of its points outside the section."""

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.rim.start, self.rim.end, self.rim.face, self.rim.face)

    def covers(self, other: "_Face") -> bool:
        return bool(self._outline.contains(other.samples).mean() > 0.5)


def find_plates(piece: Piece, gross: Gross, gap: float = 0.0) -> list[Plate]:
    """Those that come within the gap of the member."""
    faces = sorted(_faces(piece, gross), key=lambda face: face.level)
    if not faces:
        return []
    levels, pairs = np.array([face.level for face in faces]), []
    for k, face in enumerate(faces):
        depths = face.way * (face.level - levels)
        behind = np.flatnonzero((depths > 0) & (depths < THICKEST * face.area**0.5))
        for n in behind[np.argsort(depths[behind])]:
            if faces[n].way != face.way and (face.covers(faces[n]) or faces[n].covers(face)):
                pairs.append((k, n))
                break
    labels = group_labels(len(faces), *np.array(pairs, dtype=int).reshape(-1, 2).T)
    return [
        plate
        for label in np.flatnonzero(np.bincount(labels) > 1)
        for plate in _plates(
            [faces[k] for k in np.flatnonzero(labels == label)], gross, gap + piece.tolerance
        )
    ]


def _faces(piece: Piece, gross: Gross) -> Iterator[_Face]:
    mesh = piece.mesh
    is_across = totals(mesh.face, mesh.areas * (np.abs(piece.along) < ACROSS))[mesh.face] < 1e-6
    rows = np.flatnonzero(is_across & (mesh.areas > 1e-9))
    x, samples = (own[mesh.triangles[rows]] @ _SAMPLES.T for own in (piece.x, piece.across))
    clearance = gross.clearance(x.ravel().clip(0, gross.length), samples.ravel())
    is_free = clearance.reshape(x.shape) > piece.tolerance
    for face in np.unique(mesh.face[rows[is_free.any(axis=1)]]):
        is_own = mesh.face[rows] == face
        own = rows[is_own]
        corners, widest = mesh.triangles[own], own[mesh.areas[own].argmax()]
        along, point = piece.along[widest], mesh.triangles[widest, 0]
        level = (
            piece.x[point] + (piece.aside[widest].conjugate() * piece.across[point]).real / along
        )
        beyond = gross.beyond_hull(level, piece.across[corners.ravel()])
        standing_out = mesh.points[corners.ravel()[beyond > piece.tolerance]]
        if beyond.max() > FURTHEST * gross.size or piece.is_in_joint(standing_out).any():
            continue
        unit = mesh.vector_areas[widest] / mesh.areas[widest]
        start, end, count = corners.ravel(), np.roll(corners, -1, axis=1).ravel(), len(piece.x)
        is_rim = ~np.isin(start * count + end, end * count + start)
        start, end = start[is_rim], end[is_rim]
        rise = (mesh.points[mesh.across_from(start, end)] - mesh.points[start]) @ unit
        rim = Segments(piece.across[start], piece.across[end], (rise > piece.tolerance / 10) * 1)
        free = samples[is_own][is_free[is_own]]
        yield _Face(
            int(np.sign(along)),
            float(level),
            (float(piece.x[corners].min()), float(piece.x[corners].max())),
            float(mesh.areas[own].sum()),
            rim if along > 0 else Segments(rim.end, rim.start, rim.face),
            free[:: len(free) // _MOST_SAMPLES + 1],
        )


def _plates(faces: list[_Face], gross: Gross, gap: float) -> Iterator[Plate]:
    """The larger side has the outline: the other may be split by walls, or covered by welds."""
    sides = [[face for face in faces if face.way == way] for way in (-1, 1)]
    low, high = (max(side, key=lambda face: face.area).level for side in sides)
    x, thickness = (low + high) / 2, high - low
    if not (thickness > 0 and high > -gap and low < gross.length + gap):
        return
    span = min(face.span[0] for face in faces), max(face.span[1] for face in faces)
    at = min(max(x, 0.0), gross.length)
    middles = gross.midlines(at).at(np.linspace(0.1, 0.9, 5)[:, None]).ravel()
    for face in max(sides, key=lambda side: sum(face.area for face in side)):
        outer, *inner = sorted(face.rim.chains(), key=lambda loop: -loop.area)
        outline, is_welded = _to_midlines(outer, gross, at, gap, WELD * thickness)
        holes = [_to_midlines(loop, gross, at, gap, WELD * thickness)[0][::-1] for loop in inner]
        is_welded |= bool(
            Outline(outer.start, outer.end, outer.face, outer.face).contains(middles).any()
        )
        if is_welded and _area(outline) > thickness**2:
            large = tuple(own for own in holes if _area(own) > SMALL_HOLE * _area(outline))
            inside = float(np.mean(gross.beyond_hull(at, face.samples) < gap))
            yield Plate(x, thickness, outline, large, span, inside)


def _area(corners: Points) -> float:
    return float(cross(corners, np.roll(corners, -1)).sum() / 2)


def _to_midlines(
    rim: Segments, gross: Gross, x: float, gap: float, weld: float
) -> tuple[Points, bool]:
    """With the edges that lie on walls moved to the middle of those; and whether there are any."""
    corners, curves, walls = rim.start, gross.midlines(x), gross.walls
    steps = np.array([0, 0.23, 0.5, 0.77])[:, None]
    points = corners + steps * (np.roll(corners, -1) - corners)
    clearance = gross.clearance(np.full(points.size, x), points.ravel()).reshape(4, -1)
    is_on: Flags = clearance < gap
    # The plate goes on under a weld, and through a longitudinal stiffener.
    is_covered, before = rim.face == 1, np.roll(rim.face, 1) == 1
    is_on[0] |= (is_covered & before) | ((is_covered | before) & (clearance[0] < weld))
    is_welded = (is_on[1:].all(axis=0) | is_covered) & is_on[0] & np.roll(is_on[0], -1)
    feet = curves.at(curves.fraction_nearest(corners[:, None]))
    wall = (np.abs(feet - corners[:, None]) - walls.thickness / 2).argmin(axis=1)
    feet = feet[np.arange(len(corners)), wall]
    found = []
    for k, corner in enumerate(corners):
        found.append(feet[k] if is_on[0, k] else corner)
        if is_welded[k] and wall[k] != wall[after := (k + 1) % len(corners)]:
            found += _path(gross, x, (wall[k], feet[k]), (wall[after], feet[after]))
    return _without_spikes(np.array(found), 1e-4 * gross.size), bool(is_welded.any())


def _path(
    gross: Gross, x: float, start: tuple[int, complex], end: tuple[int, complex]
) -> list[complex]:
    """The nodes on the shortest way along the walls, between points on two of them."""
    curves, ends = gross.midlines(x), gross.walls.ends
    nodes = replace(gross.walls, curves=curves).nodes
    graph = sparse.csr_matrix((curves.length, tuple(ends.T)), shape=(len(nodes),) * 2)
    first, last = ends[start[0]], ends[end[0]]
    lengths, before = shortest_path(graph, directed=False, indices=last, return_predecessors=True)
    ways = lengths[:, first] + np.abs(nodes[first] - start[1]) + np.abs(nodes[last, None] - end[1])
    goal, node = np.unravel_index(ways.argmin(), ways.shape)
    passed = [first[node]]
    while before[goal, passed[-1]] >= 0:
        passed.append(before[goal, passed[-1]])
    return nodes[passed].tolist()


def _without_spikes(corners: Points, tolerance: float) -> Points:
    """Nor corners that are doubled, or lie in line."""
    while len(corners) > 2:
        back, ahead = np.roll(corners, 1) - corners, np.roll(corners, -1) - corners
        heights = np.abs(cross(back, ahead)) / np.maximum(np.abs(back), np.abs(ahead)).clip(1e-12)
        if heights.min() > tolerance:
            break
        corners = np.delete(corners, heights.argmin())
    return corners
