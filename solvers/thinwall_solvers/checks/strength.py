"""Stresses, held against the strength of the material of each wall."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf

import numpy as np

from ..arrays import Floats, Ints
from ..laminate import stresses as ply_stresses
from ..laminate.plies import Laminate
from ..model.material import Material
from ..model.member import Member
from ..model.names import RIGID
from ..model.section import Section, WallMaterial, modular_ratios
from ..results.solution import Forces, Solution
from ..section.stresses import FROM_FRAME, UnitStresses, von_mises
from .plies import PlyLoads

# A stress that could pass the peak by less than this share is not looked for.
PEAK_TOLERANCE = 1e-6
# Sets of resultants whose stresses are found at once.
BATCH = 256


@dataclass(frozen=True, eq=False)
class Peak:
    """The worst point of some walls of one material."""

    stress: float
    """Von Mises. In a laminated strip it is that of a ply along the member, and in a section from
    constants that of the axial force alone."""
    member: Member
    x: float
    place: Floats
    """In global coordinates."""
    material: WallMaterial
    usage: float
    """The stress over the yield strength, or the load over that of first-ply failure. Zero if the
    strength is not known."""


def find_peaks(solution: Solution, forces: Forces) -> list[Peak]:
    """One for each material in each group of members that are alike, but for shells."""
    peaks = []
    # The section of a rigid member is a token, unless there is nothing else.
    counts = np.array([piece.member.kind != RIGID for piece in solution.pieces])
    forces = forces[counts[forces.piece]] if counts.any() else forces
    forces = forces[~solution.is_shell[forces.piece]]
    for (section, material), pieces in solution.pieces.alike.items():
        own = forces[np.isin(forces.piece, pieces)]
        if not len(own.piece):
            continue
        for stress, row, point, made_of, usage in _worst_points(section, material, own.values):
            piece, distance = solution.pieces[own.piece[row]], float(own.distance[row])
            place = piece.position(distance, point)
            peaks.append(Peak(stress, piece.member, piece.x(distance), place, made_of, usage))
    return peaks


def shell_peaks(solution: Solution, state: int) -> list[Peak]:
    assert solution.shell_stresses is not None
    peaks = []
    for member, pieces in solution.pieces.of.items():
        own = np.isin(solution.mesh.element_member, pieces)
        stress, material = float(solution.shell_stresses[state, own].max()), member.material
        usage = stress / (material.yield_strength or inf)
        peaks.append(Peak(stress, member, 0.0, member.axis.start, material, usage))
    return peaks


def _worst_points(
    section: Section, material: Material, resultants: Floats
) -> Iterator[tuple[float, int, complex, WallMaterial, float]]:
    strength = material.yield_strength or inf
    if laminate := section.laminate:
        loads = PlyLoads.of(laminate, section.width, resultants)
        stress, row, point = loads.largest_axial_stress()
        if laminate.has_strengths:
            yield stress, row, point, laminate, float(loads.failure_ratios().max())
        else:
            yield stress, row, point, material, stress / strength
        return
    if section.profile.solution is None:
        row = int(np.abs(resultants[:, 0]).argmax())
        stress = abs(resultants[row, 0]) / section.constants.A
        yield stress, row, 0j, material, stress / strength
        return
    walls, unit = section.wall_materials(material), section.profile.stresses
    ordered = resultants[:, FROM_FRAME]
    for made_of in dict.fromkeys(walls):
        # The stresses are those of one face of every wall, and then of the other.
        own = unit if len(walls) == 1 else unit[np.tile([wall == made_of for wall in walls], 2)]
        row = int(_largest_stresses(own, ordered, np.zeros(len(ordered), int))[1][0])
        stress, point = own.peaks(ordered[row])[2]
        if plies := _as_plies(made_of):
            usage = _membrane_failure(plies, own, ordered)
        else:
            limit = made_of.yield_strength if isinstance(made_of, Material) else 0.0
            usage = stress / (limit or inf)
        yield stress, row, point, made_of, usage


def worst_by_owner(
    section: Section, material: Material, resultants: Floats, owner: Ints
) -> Iterator[tuple[Floats, Ints, Floats]]:
    """For each material the stress, its row and the usage, of each owner of a run of the rows.

    Owners count up from zero. The usage is -1 where the strength is not known.
    """
    walls = [] if section.laminate else section.wall_materials(material)
    if section.profile.solution and walls and not any(map(_as_plies, walls)):
        unit = section.profile.stresses
        for made_of in dict.fromkeys(walls):
            own = unit if len(walls) == 1 else unit[np.tile([wall == made_of for wall in walls], 2)]
            stress, row = _largest_stresses(own, resultants[:, FROM_FRAME], owner)
            strength = getattr(made_of, "yield_strength", 0.0)
            yield stress, row, stress / strength if strength else np.full(len(row), -1.0)
        return
    found = [
        [
            (stress, start + row, usage if _is_rated(made_of) else -1)
            for stress, row, _, made_of, usage in _worst_points(
                section, material, resultants[start:end]
            )
        ]
        for start, end in pairwise(np.flatnonzero(np.diff(owner, prepend=-1, append=-1)).tolist())
    ]
    for stress, row, usage in np.transpose(found, (1, 2, 0)):
        yield stress, row.astype(int), usage


def _is_rated(material: WallMaterial) -> bool:
    return bool(getattr(material, "yield_strength", 0) or _as_plies(material))


def _largest_stresses(unit: UnitStresses, resultants: Floats, owner: Ints) -> tuple[Floats, Ints]:
    """By branch and bound. The largest von Mises stress f is a norm of the resultants, so between
    two rows a and b, f(r) ≤ (1 - t) f(a) + t f(b) + f(r - (1 - t) a - t b)."""
    normal, shear = unit.normal.reshape(-1, 4).T, unit.shear.reshape(-1, 4).T
    most_normal, most_shear = np.abs(normal).max(axis=1), np.abs(shear).max(axis=1)
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    stress, waiting = np.full(len(owner), -1.0), np.arange(len(owner))
    rows = np.union1d(first, np.append(first[1:], len(owner)) - 1)
    while len(rows):
        for own in np.array_split(rows, len(rows) // BATCH + 1):
            sigma, tau = resultants[own, :4] @ normal, resultants[own, 4:] @ shear
            stress[own] = np.sqrt((sigma**2 + 3 * tau**2).max(axis=1))
        best, done = np.maximum.reduceat(stress, first), np.flatnonzero(stress >= 0)
        waiting = waiting[stress[waiting] < 0]
        gap = np.searchsorted(done, waiting)
        a, b = done[gap - 1], done[gap]
        t = (waiting - a) / (b - a)
        rest = np.abs(resultants[waiting] - (resultants[a].T * (1 - t) + resultants[b].T * t).T)
        bound = stress[a] * (1 - t) + stress[b] * t
        bound += von_mises(rest[:, :4] @ most_normal, rest[:, 4:] @ most_shear)
        may_pass = bound > best[owner[waiting]] * (1 + PEAK_TOLERANCE)
        waiting, gap, bound = waiting[may_pass], gap[may_pass], bound[may_pass]
        order = np.lexsort((-bound, gap))
        rows = waiting[order[np.flatnonzero(np.diff(gap[order], prepend=-1))]]
    is_top = stress >= best[owner]
    return best, np.minimum.reduceat(np.where(is_top, np.arange(len(owner)), len(owner)), first)


def _as_plies(material: WallMaterial) -> Laminate | None:
    """If it fails as plies do, and their strengths are known."""
    if isinstance(material, Material):
        material = Laminate((material.ply,), (0.0,), (1.0,))
    return replace(material, narrow=True) if material.has_strengths else None


def _membrane_failure(wall: Laminate, unit: UnitStresses, resultants: Floats) -> float:
    """Of a wall under its mean stresses, tried where each stress of each point is extreme."""
    normal, shear = unit.normal[:, ::4].reshape(-1, 4), unit.shear[:, ::4].reshape(-1, 4)
    sigma, tau = resultants[:, :4] @ normal.T, resultants[:, 4:] @ shear.T
    rows = np.array([sigma.argmin(0), sigma.argmax(0), tau.argmin(0), tau.argmax(0)])
    loads = np.zeros((rows.size, 4))
    for column, stress in ((0, sigma), (2, tau)):
        loads[:, column] = np.take_along_axis(stress, rows, 0).ravel() * wall.thickness
    return float(ply_stresses.failure_ratios(wall, loads).max())


def axial_strengths(section: Section, material: Material, sign: int) -> tuple[float, float]:
    """The axial force of this sign at which the first wall yields or the first ply fails, and that
    at which the first leaves its proportional range. Zero if a strength is not known.

    Without a proportional limit, half of the strength is taken.
    """
    if (laminate := section.laminate) and laminate.has_strengths:
        force = sign * np.eye(1, 9)
        strength = 1 / float(PlyLoads.of(laminate, section.width, force).failure_ratios().max())
        return strength, strength / 2
    if laminate:
        area = section.constants.A
        return area * material.yield_strength, area * _proportional_limit(material)
    limits = []
    for made_of in dict.fromkeys(section.wall_materials(material)):
        # The area that would carry the force at this wall's stress.
        area = section.constants.A / modular_ratios(made_of, material)[0]
        if plies := _as_plies(made_of):
            loads = np.array([[sign * plies.thickness, 0.0]])
            strength = area / float(ply_stresses.failure_ratios(plies, loads).max())
            limits.append((strength, strength / 2))
        else:
            own = made_of if isinstance(made_of, Material) else material
            limits.append((area * own.yield_strength, area * _proportional_limit(own)))
    strength, proportional = np.min(limits, axis=0).tolist()
    return strength, proportional


def _proportional_limit(material: Material) -> float:
    return material.proportional_limit or material.yield_strength / 2
