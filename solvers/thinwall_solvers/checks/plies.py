"""The plies of laminated strips: their stresses, and the load at which the first one fails."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, Points
from ..laminate import stresses
from ..laminate.plies import Laminate
from ..model.member import Member
from ..results.solution import Solution

# Across the width, in half widths: the edges, where edgewise bending peaks, and the middle.
ACROSS = np.array([0.0, -1, 1])
# A ply's stresses are looked for at this many places of an element, or at fewer in a thick stack.
PLACES, PLACES_IF_MANY_PLIES = 401, 41


@dataclass(frozen=True, eq=False)
class PlyLoads:
    laminate: Laminate
    width: float
    per_width: Floats
    """[row, ACROSS, 4]: N, M, Nxy and Mxy."""

    @classmethod
    def of(cls, laminate: Laminate, width: float, resultants: Floats) -> "PlyLoads":
        """From rows of RESULTANTS. Mz stretches the neutral plane, and Vy shears it as a parabola.
        Mxy gives the faces the largest stress of a twisted rectangle a × c, with a ≥ c:
        τ = T (3 + 1.8 c / a) / (a c²)."""
        N, Vy, _, T, My, Mz = resultants[:, :6, None].swapaxes(0, 1)
        beam, t = laminate.beam(width), laminate.thickness
        edgewise = -6 * Mz * ACROSS / width
        twisting = -T * width * t**2 / 6 * (3 + 1.8 * min(width, t) / max(width, t))
        twisting /= width * t * min(width, t)
        inside = 1 - ACROSS**2
        loads = N + edgewise, My + edgewise * beam.B / beam.A, 1.5 * Vy * inside, twisting * inside
        return cls(laminate, width, np.stack(loads, axis=-1) / width)

    def largest_axial_stress(self) -> tuple[float, int, complex]:
        """With its row, and its point of the section."""
        z = stresses.heights(self.laminate)
        unit = stresses.axial_stresses(self.laminate, z).reshape(-1, 4)
        sizes = np.abs(self.per_width @ unit.T)
        row, across, height = np.unravel_index(sizes.argmax(), sizes.shape)
        return (
            float(sizes.max()),
            int(row),
            complex(ACROSS[across] * self.width / 2, z.flat[height]),
        )

    def failure_ratios(self) -> Floats:
        """By maximum stress, and by Tsai-Wu."""
        return stresses.failure_ratios(self.laminate, self.per_width.reshape(-1, 4)).max(
            axis=(1, 2)
        )


def unit_axial_stresses(laminate: Laminate, width: float, points: Points) -> Floats:
    """[point, 3]: along the member, for unit N, My and Mz."""
    ply = np.searchsorted(laminate.z[1:-1], points.imag)
    heights = np.tile(points.imag, (len(laminate.plies), 1))
    N, M = stresses.axial_stresses(laminate, heights)[ply, range(len(points)), :2].T / width
    beam = laminate.beam(width)
    return np.column_stack([N, M, -12 * points.real / width**2 * (N + M * beam.B / beam.A)])


@dataclass(frozen=True, eq=False)
class PlyCheck:
    """Of all laminated strips, with the details of the one whose plies are stressed most."""

    failure_factors: tuple[float, ...]
    """On the loads that grow: by maximum stress and by Tsai-Wu. Empty if a strength is missing."""
    largest_interlaminar_shear: float
    member: Member
    x: float
    laminate: Laminate
    fiber_stresses: Floats
    """[ply, face, 3] at x: along the fibers, across them, and in shear."""
    interlaminar_shear: Floats
    """[ply, place] through the thickness, where the shear force is largest."""


def check_plies(solution: Solution, constant: Solution | None = None) -> PlyCheck | None:
    """Of the first state, which `constant` holds the constant part of."""
    laminates = [section.laminate for section, _ in solution.pieces.alike if section.laminate]
    if not laminates:
        return None
    most = max(len(laminate.plies) for laminate in laminates)
    count = PLACES if most * len(solution.mesh.left) < 2000 else PLACES_IF_MANY_PLIES
    everywhere, found, factors = solution.sampled(solution.load_factors[0], count), [], []
    for (section, _), pieces in solution.pieces.alike.items():
        pieces = [k for k in pieces if not solution.is_shell[k]]
        if not (pieces and (laminate := section.laminate)):
            continue
        forces = everywhere[np.isin(everywhere.piece, pieces)]
        loads = PlyLoads.of(laminate, section.width, forces.values)
        stress, row, point = loads.largest_axial_stress()
        Q = forces.values[np.abs(forces.values[:, 2]).argmax(), 2] / section.width
        shear = Q * stresses.interlaminar_shear(laminate, stresses.heights(laminate, 21))
        at_peak = loads.per_width[row, np.abs(ACROSS * section.width / 2 - point.real).argmin()]
        fibers = stresses.fiber_stresses(laminate, stresses.heights(laminate)) @ at_peak
        piece = solution.pieces[forces.piece[row]]
        found.append((stress, piece.member, piece.x(forces.distance[row]), laminate, fibers, shear))
        held = constant.values_at(forces) if constant else 0 * forces.values
        factors.append(_failure_factors(laminate, section.width, forces.values - held, held))
    if not found:
        return None
    known = tuple(np.min(factors, axis=0).tolist()) if all(factors) else ()
    largest_shear = max(float(np.abs(own[-1]).max()) for own in found)
    return PlyCheck(known, largest_shear, *max(found, key=lambda own: own[0])[1:])


def worse_of(one: PlyCheck | None, other: PlyCheck | None) -> PlyCheck | None:
    if not (one and other):
        return one or other
    worse = max(one, other, key=lambda own: float(np.abs(own.fiber_stresses).max()))
    return replace(
        worse,
        failure_factors=tuple(map(min, one.failure_factors, other.failure_factors)),
        largest_interlaminar_shear=max(own.largest_interlaminar_shear for own in (one, other)),
    )


def _failure_factors(
    laminate: Laminate, width: float, growing: Floats, constant: Floats
) -> list[float]:
    if not laminate.has_strengths:
        return []
    return failure_factors(
        lambda loads: PlyLoads.of(laminate, width, loads).failure_ratios(), growing, constant
    )


def failure_factors(
    ratios_under: Callable[[Floats], Floats], growing: Floats, constant: Floats
) -> list[float]:
    """For each criterion, the factor on `growing` at which its failure ratio reaches 1."""

    def ratios(factor: float) -> Floats:
        return ratios_under(constant + factor * growing)

    alone = [1 / ratio if ratio else inf for ratio in ratios_under(growing).tolist()]
    if not constant.any():
        return alone
    factors = []
    for k, factor in enumerate(alone):
        if ratios(0)[k] >= 1 or factor == inf:
            factors.append(inf if ratios(0)[k] < 1 else 0.0)
            continue
        while ratios(factor)[k] < 1:
            factor *= 2
        factors.append(brentq(lambda x, k=k: ratios(x)[k] - 1, 0, factor, rtol=1e-9))
    return factors
