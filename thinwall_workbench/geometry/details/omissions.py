"""What a solid has that is neither its section, nor an opening, nor a plate across it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, Points, dot
from thinwall_solvers.section.curves import Curves

from .gross import Gross, Piece
from .plates import WELD, Plate

THINNER, THICKER = "a thinner wall", "a cover plate, a doubler or a thicker wall"
RIB, RING = "a haunch, a fin or a longitudinal stiffener", "a reinforcement around an opening"
OTHER = "a bracket or another attachment"
# A face within about 25° of a wall is one of its sides.
PARALLEL = 0.9
# A wall is thinner where it has lost this share of its thickness, over so many thicknesses square.
THINNED, SMALLEST_RECESS = 0.02, 4
# Two patches are one thing within this share of the size of the section.
SAME = 0.1


@dataclass(frozen=True)
class Omission:
    kind: str
    start: float
    end: float
    point: complex
    """Its middle, in the section."""


def find_omissions(
    piece: Piece,
    gross: Gross,
    openings: list[tuple[int, Curves]],
    through: Ints,
    plates: list[Plate],
) -> list[Omission]:
    """`through` are the faces that bound the openings."""
    mesh = piece.mesh
    x, across = (own[mesh.triangles].mean(axis=1) for own in (piece.x, piece.across))
    is_open = (x > 0) & (x < gross.length) & (mesh.areas > 1e-6) & ~np.isin(mesh.face, through)
    for plate in plates:
        welds = WELD * plate.thickness
        is_open &= (x < plate.span[0] - welds) | (x > plate.span[1] + welds)
    clearance = np.zeros(len(x))
    clearance[is_open] = gross.clearance(x[is_open], across[is_open])
    # The triangles of a flat face are exact.
    is_curved = _varies(mesh.face, piece.aside, mesh.areas) | bool(gross.line.sweep or gross.tapers)
    tolerance = np.where(is_curved, piece.tolerance, THINNED * gross.walls.thickness.min())
    is_added, is_sunk = clearance > tolerance, clearance < -tolerance
    is_added[is_added] = ~piece.is_in_joint(mesh.corners[is_added].mean(axis=1))
    is_sunk[is_sunk] = ~piece.is_in_joint(mesh.corners[is_sunk].mean(axis=1))
    wall, place, normal = _on_nearest_wall(gross, x[is_sunk], across[is_sunk])
    is_sunk[is_sunk] = (np.abs(dot(normal, piece.aside[is_sunk])) > PARALLEL) & (
        np.abs(place.imag) < (0.5 - THINNED) * gross.walls.thickness[wall]
    )
    least = (SMALLEST_RECESS * gross.walls.thickness.min()) ** 2
    found = [
        _omission(THINNER, piece, gross, rows)
        for rows in _patches(piece, is_sunk)
        if mesh.areas[rows].sum() > least
    ]
    for rows in _patches(piece, is_added):
        if kind := _kind(piece, gross, np.unique(mesh.triangles[rows]), openings):
            found.append(_omission(kind, piece, gross, rows))
    return _joined(sorted(found, key=lambda own: (round(own.start), round(own.point.imag))), gross)


def _joined(omissions: list[Omission], gross: Gross) -> list[Omission]:
    """A longitudinal stiffener is still one where it passes a transverse one."""
    joined: list[Omission] = []
    for own in omissions:
        for k, other in enumerate(joined):
            gap = max(own.start - other.end, abs(own.point - other.point))
            if own.kind == other.kind and gap < SAME * gross.size:
                joined[k] = replace(other, end=max(own.end, other.end))
                break
        else:
            joined.append(own)
    return joined


def _varies(face: Ints, normals: Points, areas: Floats) -> Flags:
    """For each triangle, whether the normals of its face differ."""
    usual, order = np.zeros(face.max() + 1, dtype=complex), np.argsort(areas)
    usual[face[order]] = normals[order]
    return np.isin(face, face[(np.abs(normals - usual[face]) > 1e-3) & (areas > 1e-6)])


def _patches(piece: Piece, is_chosen: Flags) -> Iterator[Ints]:
    if is_chosen.any():
        labels = piece.mesh[is_chosen].patches()
        yield from (np.flatnonzero(is_chosen)[labels == k] for k in np.unique(labels))


def _on_nearest_wall(gross: Gross, x: Floats, across: Points) -> tuple[Ints, Points, Points]:
    """The wall, s + id on it, and its normal."""
    curves, points = gross.midlines(x), across[:, None]
    fraction = curves.fraction_nearest(points)
    arms, normals = points - curves.at(fraction), 1j * curves.tangent(fraction)
    wall = (np.abs(arms) - gross.walls.thickness / 2).argmin(axis=1)
    own = np.arange(len(x)), wall
    return wall, (fraction * curves.length + 1j * np.abs(arms))[own], normals[own]


def _kind(piece: Piece, gross: Gross, corners: Ints, openings: list[tuple[int, Curves]]) -> str:
    """Of what stands out; nothing if it is not on this member, or is a gusset to another."""
    x, across = piece.x[corners].clip(0, gross.length), piece.across[corners]
    clearance = gross.clearance(x, across)
    is_foot = clearance < piece.tolerance
    if piece.others and (not is_foot.any() or piece.is_in_joint(piece.mesh.points[corners]).any()):
        return ""
    walls = _on_nearest_wall(gross, x, across)[0]
    height, length = clearance.max(), np.ptp(x)
    for wall, outline in openings:
        low, high = outline.extremes()
        is_around = x.min() < low.real and high.real < x.max() < x.min() + 2 * (high - low).real
        if is_around and wall in walls:
            s = gross.on_wall(wall, x, across).real
            if s.min() < low.imag and high.imag < s.max():
                return RING
    feet = across[is_foot] if is_foot.any() else across
    width = abs(complex(np.ptp(feet.real), np.ptp(feet.imag)))
    if min(width, length) > 2 * height:
        return THICKER
    return RIB if length > 3 * height else OTHER


def _omission(kind: str, piece: Piece, gross: Gross, rows: Ints) -> Omission:
    corners, areas = piece.mesh.triangles[rows], piece.mesh.areas[rows]
    x = piece.x[corners].clip(0, gross.length)
    middle = areas @ piece.across[corners].mean(axis=1) / areas.sum()
    return Omission(kind, float(x.min()), float(x.max()), complex(middle))
