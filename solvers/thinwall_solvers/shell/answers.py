"""The answers of a frame with shells as the Solution of its Model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..frame import element
from ..frame.fields import Field
from ..frame.mesh import SHORTEST, Mesh
from ..frame.modes import PEAK
from ..results.shells import ShellStates
from ..results.solution import Solution
from .fitting import Fit
from .hot_spots import StrainField
from .refinement import Converged
from .solving import Solved
from .system import State, System


def solution_of(converged: Converged[Solved], load_factors: Floats, is_static: bool) -> Solution:
    """Its states are the static one, or else the modes; with no modes, one at rest."""
    found, system = converged.found, converged.found.system
    built, states, elements = system.beams.built, found.states, system.elements
    if is_static:
        shapes, of_beams = found.shapes, states[0].frame.statics.motion.values[None]
    else:
        shapes, of_beams = _unit_shapes(found)
    mesh, source = _with_slabs(system)
    loads = [
        replace(own, resultants=Field(mesh, own.resultants.values[source]))
        for own in (state.frame.statics for state in states)
    ]
    for statics in loads:
        statics.bedding_reactions[_on_stubs(system)] = 0
    solution = built.solution(loads, [Field(mesh, own[source]) for own in of_beams], load_factors)

    forces = [elements.element_forces(own.motion, own.loads.free_strain) for own in states]
    distance = mesh.x[mesh.left, None] + mesh.element_length[:, None] * element.POINTS
    x = solution.along_member(mesh.element_member.repeat(element.POINT_COUNT), distance.ravel())
    moved = np.concatenate([shapes, *(own.motion[None] for own in states)])
    for index in system.shell.cuts.of:
        own = np.isin(mesh.element_member, built.pieces.of[built.model.members[index]])
        fit = Fit(system.shell.cuts, built.pieces, index, x.reshape(distance.shape)[own])
        solution.motions[:, own], at_rest = np.split(fit.motions(moved), [len(shapes)])
        for k, motion in enumerate(at_rest):
            solution.resultants[k, own] = fit.resultants(forces[k], motion)
            for stretch in system.shell.bridged(states[k].loads, fit.member):
                solution.resultants[k, own] += fit.of_simple_span(*stretch)
    for k, state in enumerate(states):
        _add_foundations(solution, k, system, state)

    free, nodes = system.free, system.mesh.nodes
    masses = {
        member: (float(own.sum()), own @ nodes / (own.sum() or 1))
        for member, own in system.shell.nodal_masses.items()
    }
    return replace(
        solution,
        findings=(*(free.findings if free and len(states) else ()), *converged.findings),
        shell_masses=masses,
        shells=_states(system, states, shapes, load_factors, converged.error),
    )


def _states(
    system: System, states: Sequence[State], shapes: Floats, load_factors: Floats, error: float
) -> ShellStates:
    mesh, stresses, strains = system.mesh, None, None
    if states:
        strains = np.array(
            [system.elements.nodal_strains(own.motion, own.loads.free_strain) for own in states]
        )
        # States whose loads differ only in size share one search for the peaks.
        sizes = np.abs(load_factors).max(axis=1, keepdims=True)
        distinct, which = np.unique(load_factors / sizes, axis=0, return_inverse=True)
        fields = [StrainField(mesh, own).von_mises() for own in np.tensordot(distinct, strains, 1)]
        stresses = sizes[..., None, None] * np.array(fields)[which.ravel()]
    return ShellStates(mesh, shapes, stresses, system.from_vector.shape[1], error, strains)


def _unit_shapes(found: Solved) -> tuple[Floats, Floats]:
    """Scaled so that the largest translation, or a beam's twist times its polar radius, is 1."""
    discrete, mesh = found.system.beams.discrete, found.system.mesh
    if not len(found.roots):
        at_rest = np.zeros((1, len(discrete.member), element.POINT_COUNT, 7))
        return np.zeros((1, len(mesh.nodes), 6)), at_rest
    of_beams, scales = element.motion(found.coefficients, discrete.length), []
    radius = discrete.structure.members.radius[discrete.member, None]
    for shape, beams in zip(found.shapes, of_beams, strict=True):
        moved = np.vstack([shape[:, :3], beams[..., :3].reshape(-1, 3)])
        size = max(np.linalg.norm(moved, axis=1).max(), np.abs(beams[..., 3] * radius).max())
        # The first peak, not the largest, sets the sign: round-off decides between equal peaks.
        first = moved.flat[np.argmax(np.abs(moved) >= PEAK * np.abs(moved).max())]
        scales.append((np.sign(first) or 1) / size)
    return np.einsum("m,m...->m...", scales, found.shapes), np.einsum(
        "m,m...->m...", scales, of_beams
    )


def _with_slabs(system: System) -> tuple[Mesh, Ints]:
    """The frame's mesh, with the stubs cut as the shells are; and each element's old number."""
    built, mesh = system.beams.built, system.beams.discrete.mesh
    places = [
        built.pieces.locate(built.model.members[index], x)
        for index, cuts in system.shell.cuts.bounds.items()
        for x in sorted({cut.x for cut in cuts})
    ]
    piece, x = map(np.array, zip(*places, strict=True))
    own = mesh.element_at(piece, x)
    left, length = mesh.left[own], mesh.element_length[own]
    is_new = np.abs((x - mesh.x[left]) / length - 0.5) < 0.5 - SHORTEST / 100
    finer = mesh.cut(left[is_new], x[is_new])
    counts = 1 + np.bincount(own[is_new], minlength=len(mesh.left))
    return finer, np.repeat(np.arange(len(mesh.left)), counts)


def _on_stubs(system: System) -> list[bool]:
    structure = system.beams.discrete.structure
    return [bool(structure.members.is_stub[own.member]) for own in structure.frame.beddings]


def _add_foundations(solution: Solution, load: int, system: System, state: State) -> None:
    shell = system.shell
    assert solution.foundation_reactions is not None
    for k, item in enumerate(solution.model.foundations):
        total: Any = sum(
            forces[rows.of_owner(item)] @ rows.actions[rows.of_owner(item)]
            for rows, forces in ((shell.constraints, state.held), (shell.springs, state.sprung))
        )
        force, moment = total[:3], total[3:6] + total[7:]
        middle = item.member.position(item.member.length / 2)
        solution.ground_forces[load] += np.append(force, moment)
        solution.foundation_reactions[load, k, :6] += np.append(
            force, moment - np.cross(middle, force)
        )
