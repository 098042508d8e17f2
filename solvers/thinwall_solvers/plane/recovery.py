"""Back from the elements to what an engineer reads: displacements, resultants and reactions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from ..arrays import Floats, Points
from ..model.names import TRUSS
from ..nonlinear.history import Instant
from ..nonlinear.path import PathStep
from .layout import Layout
from .members import MemberMesh
from .mesh import PlaneMesh

# From the two Gauss points of a line to its start, middle and end.
_TO_NODES = 0.5 + sqrt(3) / 2 * np.array([[1, 0, -1], [-1, 0, 1]])


@dataclass(frozen=True, eq=False)
class MemberResults:
    """All but `x` are [state, element, 3], at the start, middle and end of each element. A shell's
    resultants are per unit width."""

    x: Floats
    displacement: Points
    rotation: Floats
    axial: Floats
    shear: Floats
    moment: Floats
    """Puts the left in tension."""
    stress: Floats
    """Von Mises, on the worse face."""


def member_results(
    layout: Layout, mesh: PlaneMesh, states: Sequence[PathStep | Instant]
) -> list[MemberResults]:
    continuum, found = mesh.continuum, []
    points = continuum.points @ (1, 1j)
    moved = np.array([continuum.displacements(state.unknowns) @ (1, 1j) for state in states])
    for k, (own, block) in enumerate(zip(mesh.members, continuum.blocks, strict=True)):
        stress = np.array([state.stresses[k] for state in states]) @ block.law
        right, left = np.moveaxis(own.nodes, -1, 0)
        displacement = (moved[:, left] + moved[:, right]) / 2
        forces: tuple[Floats, Floats, Floats, Floats]
        if own.member.kind == TRUSS:
            right, left = right[:, [1, 1, 1]], left[:, [1, 1, 1]]  # its two ends
            normal = stress[..., 0] * np.ones(3)
            area = block.volume[0, 0] / abs(points[left[0, 0]] - points[right[0, 0]])
            forces = normal * area, 0 * normal, 0 * normal, np.abs(normal)
        else:
            forces = _resultants(own, stress, layout.axisymmetric)
        turned = 1 + (moved[:, left] - moved[:, right]) / (points[left] - points[right])
        found.append(
            MemberResults(own.x, displacement, np.unwrap(np.angle(turned), axis=0), *forces)
        )
    return found


def _resultants(
    mesh: MemberMesh, stress: Floats, is_shell: bool
) -> tuple[Floats, Floats, Floats, Floats]:
    """N = ∫ σ dA, V = ∫ τ dA and M = ∫ σ y dA, by the two Gauss points across the depth, which lie
    at y = ∓ depth / √12; and the stress on the faces."""
    member = mesh.member
    # From [state, element, across, along, component] to [component, state, element, across, 3].
    parts = np.moveaxis(stress.reshape(*stress.shape[:2], 2, 2, -1), -1, 0) @ _TO_NODES
    normal, shear, hoop = parts[0], parts[2], parts[3] if is_shell else 0 * parts[0]
    depth = member.sampled(member.depths, mesh.x)
    area = depth * (1 if is_shell else member.sampled(member.widths, mesh.x))
    s1, s2 = (np.einsum("seia,if->sefa", part, _TO_NODES[:, ::2]) for part in (normal, hoop))
    return (
        normal.mean(axis=2) * area,
        shear.mean(axis=2) * area,
        (normal[:, :, 1] - normal[:, :, 0]) / 2 * area * depth / sqrt(12),
        np.sqrt(s1**2 - s1 * s2 + s2**2).max(axis=2),
    )


def reactions(mesh: PlaneMesh, state: PathStep | Instant) -> Floats:
    """[support, 3]: the force, and the moment about the support's own point, where that is now."""
    c = mesh.continuum.coordinates(state.unknowns)
    return mesh.supports.reactions(
        c, mesh.continuum.unbalanced(c, state.stresses, state.load_factors)
    )
