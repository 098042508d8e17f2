"""The forces and the energy of a shape, be it a deflection or a mode."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..collocation import collocation
from ..model.names import RIGID
from ..results.solution import Solution


@dataclass(frozen=True, eq=False)
class Strained:
    resultants: Floats
    """[state, element, point, 9]"""
    energy: Floats
    """[state, element]: twice the strain energy, without that of shear. A motion that is rigid but
    for round-off gets a trace of it, to compare others with."""


def strained(solution: Solution, states: list[int]) -> Strained:
    rows = []
    for piece in solution.pieces:
        member, (c, _) = piece.member, piece.member.stiffness_at(piece.knot)
        E, G = (0, 0) if member.kind == RIGID else (member.material.E, member.material.G)
        rows.append([E * c.A, G * c.J, E * c.Iy, E * c.Iz, E * c.Iyz, E * c.Cw])
    length = solution.mesh.element_length[:, None]
    EA, GJ, EIy, EIz, EIyz, ECw = np.array(rows)[solution.mesh.element_member].T[..., None]
    along, motions = collocation(solution.motions.shape[2]), _in_axes_of_pieces(solution, states)

    def rate(values: Floats) -> Floats:
        return values @ along.derivative.T / length

    strain, _, _, twist, ky, kz, kw = rate(np.moveaxis(motions, -1, 0))
    N, My, Mz, B = EA * strain, EIy * ky - EIyz * kz, EIz * kz - EIyz * ky, -ECw * kw
    Tsv, Tw = GJ * twist, rate(B)
    energy = (N * strain + Tsv * twist + My * ky + Mz * kz - B * kw) * length @ along.weights
    moved = np.abs(motions[..., :3]).max(axis=(1, 2, 3))
    least = 1e-16 * EA.max() * moved**2 / solution.size + 1e-300
    resultants = np.stack([N, -rate(Mz), rate(My), Tsv + Tw, My, Mz, B, Tsv, Tw], axis=-1)
    return Strained(resultants, energy + least[:, None] / len(length))


def _in_axes_of_pieces(solution: Solution, states: list[int]) -> Floats:
    """The motions of an arc are in its own axes, which turn along each straight piece."""
    motions, mesh, pieces = solution.motions[states].real, solution.mesh, solution.pieces
    if not any(member.axis.sweep for member in solution.model.members):
        return motions
    curvature = np.array([piece.member.axis.curvature / piece.stretch for piece in pieces])
    knots = np.array([piece.reach[0] for piece in pieces])[mesh.element_member, None]
    points = collocation(motions.shape[2]).points
    beyond = mesh.x[mesh.left, None] + mesh.element_length[:, None] * points - knots
    rotation = beyond[..., None] * curvature[mesh.element_member, None]
    for part in (slice(0, 3), slice(3, 6)):
        change = np.cross(rotation, motions[..., part])
        motions[..., part] += change + np.cross(rotation, change) / 2
    return motions
