"""Back from the strips' elements to what an engineer reads: motions, resultants and reactions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np

from ..arrays import Floats, Points, cross
from ..frame.model import TRUSS
from ..nonlinear.history import Instant
from ..nonlinear.path import PathStep
from .layout import Layout
from .mesh import PlaneMesh

# From the two Gauss points of an element to its start, middle and end.
_TO_NODES = 0.5 + sqrt(3) / 2 * np.array([[1, 0, -1], [-1, 0, 1]])


@dataclass(frozen=True, eq=False)
class MemberResults:
    """One strip. All but `x` are [state, element, 3]. A shell's resultants are per unit width."""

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
    layout: Layout, meshed: PlaneMesh, states: Sequence[PathStep | Instant]
) -> list[MemberResults]:
    model, found = meshed.continuum, []
    points = model.points @ (1, 1j)
    shifts = np.array([model.displacements(state.unknowns) @ (1, 1j) for state in states])
    for k, (strip, mesh) in enumerate(zip(layout.members, meshed.members, strict=True)):
        stress = np.array([state.stresses[k] for state in states]) @ model.blocks[k].law
        if strip.kind == TRUSS:
            x, (first, last) = np.linspace(0, strip.length, 3)[None], mesh.nodes[:, 0]
            shift = shifts[:, None, [first, last]] @ np.array([[1, 0.5, 0], [0, 0.5, 1]])
            turn = np.angle(1 + (shift[..., 2:] - shift[..., :1]) / (points[last] - points[first]))
            axial = stress.reshape(-1, 1, 1) * np.ones(3)
            ones = np.ones(3)
            area: Any = strip.depths[0] * strip.widths[0]
            found.append(
                MemberResults(
                    x,
                    shift,
                    np.unwrap(turn, axis=0) * ones,
                    axial * area,
                    0 * axial,
                    0 * axial,
                    np.abs(axial),
                )
            )
            continue
        right, left = np.moveaxis(mesh.nodes, -1, 0)
        across = points[left] - points[right]
        turn = np.unwrap(np.angle(1 + (shifts[:, left] - shifts[:, right]) / across), axis=0)
        normal, shear, hoop = _in_section_axes(stress, across)
        depth = strip.sampled(strip.depths, mesh.x)
        area = depth * (1 if layout.axisymmetric else strip.sampled(strip.widths, mesh.x))
        faces = [np.einsum("seia,if->sefa", part, _TO_NODES[:, ::2]) for part in (normal, hoop)]
        found.append(
            MemberResults(
                mesh.x,
                (shifts[:, left] + shifts[:, right]) / 2,
                turn,
                normal.mean(axis=2) * area,
                shear.mean(axis=2) * area,
                (normal[:, :, 1] - normal[:, :, 0]) * area * depth * sqrt(3) / 12,
                np.sqrt(faces[0] ** 2 - faces[0] * faces[1] + faces[1] ** 2).max(axis=2),
            )
        )
    return found


def _in_section_axes(stress: Floats, across: Points) -> list[Floats]:
    """The normal, shear and hoop stresses, as [state, element, right and left Gauss point, 3]."""
    stress = stress.reshape(*stress.shape[:2], 2, 2, -1)
    left = across @ np.array([[1 + sqrt(3), 1 - sqrt(3)], [4, 4], [1 - sqrt(3), 1 + sqrt(3)]])
    mean = (stress[..., 0] + stress[..., 1]) / 2
    deviator = (stress[..., 0] - stress[..., 1]) / 2 + 1j * stress[..., 2]
    deviator = -deviator * (left.conj() / left)[:, None]
    hoop = stress[..., 3] if stress.shape[-1] == 4 else 0 * mean
    return [part @ _TO_NODES for part in (mean + deviator.real, deviator.imag, hoop)]


def reactions(meshed: PlaneMesh, state: PathStep | Instant) -> Floats:
    """[hold, 3]: the force and the moment. Holds at one joint give their sum, on the first."""
    model = meshed.continuum
    values = model.coordinates(state.unknowns)
    unbalanced = -model.applied(state.load_factors)
    for block, stress in zip(model.blocks, state.stresses, strict=True):
        np.add.at(
            unbalanced, block.unknowns, block.forces(block.gradients(values), stress @ block.law)
        )
    pulls = unbalanced[: model.points.size].reshape(-1, 2) @ (1, 1j)
    places = (model.points + model.displacements(state.unknowns)) @ (1, 1j)
    found = np.zeros((len(meshed.hubs), 3))
    for hub, angle in set(meshed.hubs):
        nodes, angles = [hub], {angle}
        if riders := model.riders:
            nodes += riders.node[riders.hub == hub].tolist()
            angles |= set(riders.angle[riders.hub == hub].tolist())
        moment = (
            cross(places[nodes] - places[hub], pulls[nodes]).sum() + unbalanced[list(angles)].sum()
        )
        force = pulls[nodes].sum()
        found[meshed.hubs.index((hub, angle))] = force.real, force.imag, moment
    return found
