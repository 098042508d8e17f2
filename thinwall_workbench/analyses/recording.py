"""From a solution to the record that a result keeps for drawing and probing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats, Ints, Points, as_columns
from thinwall_solvers.checks.plies import unit_axial_stresses
from thinwall_solvers.model.pieces import Piece
from thinwall_solvers.model.section import Section
from thinwall_solvers.results.shells import ShellStates
from thinwall_solvers.results.solution import Solution

from ..display.record import Record
from ..geometry import building
from ..objects.analysis import Inputs
from ..translate import foundations, point_supports


def record_of(
    inputs: Inputs, solution: Solution, captions: Sequence[str], to_scale: bool = True
) -> Record:
    model, pieces = solution.model, solution.pieces.all
    record = Record(
        **piece_geometry(pieces, [inputs.members[model.index[p.member]].Name for p in pieces]),
        station_members=solution.mesh.member,
        station_distances=solution.mesh.x,
        motions=solution.motions.real,
        resultants=solution.resultants.real,
        **_supports(inputs, solution),
        slack=np.array([model.index[member] for member in solution.slack], dtype=int),
        load_factors=solution.load_factors,
        captions=np.array(captions),
        to_scale=np.array(to_scale),
    )
    if solution.finite_rotations:
        ends = np.array([np.subtract(piece.stations[::2], piece.knot) for piece in pieces])
        curvatures = np.array([piece.member.axis.curvature for piece in pieces])
        record = replace(record, bends=ends[..., None] * curvatures[:, None])
    if solution.shell_stresses is not None:
        axis = np.array(model.members[0].revolution)
        record = replace(record, revolution=axis, shell_stresses=solution.shell_stresses)
    return with_shells(record, solution.shells) if solution.shells else record


def with_shells(record: Record, shells: ShellStates) -> Record:
    return replace(
        record,
        mesh_nodes=shells.mesh.nodes,
        mesh_elements=shells.mesh.elements.astype(np.int32),
        mesh_members=shells.mesh.member,
        mesh_translations=shells.motions[..., :3],
        mesh_stresses=np.zeros(0) if shells.stresses is None else shells.stresses,
    )


def reactions_of(solution: Solution) -> Any:
    """[load, support, 7]: those at points, and then those along members if the solver has them."""
    if (along := solution.foundation_reactions) is None or not along.size:
        shape = len(solution.reactions), len(solution.model.supports), 7
        return solution.reactions.reshape(shape)
    return np.concatenate([solution.reactions.reshape(len(along), -1, 7), along], axis=1)


def _supports(inputs: Inputs, solution: Solution) -> dict[str, Any]:
    model, reactions = solution.model, reactions_of(solution)
    places = [(own.member, own.at) for own in model.supports]
    places = (places + [(own.member, -1.0) for own in model.foundations])[: reactions.shape[1]]
    objects = (point_supports(inputs) + foundations(inputs))[: len(places)]
    points = [member.position(x if x >= 0 else member.length / 2) for member, x in places]
    return {
        "support_names": np.array([obj.Name for obj, _ in objects], dtype=str),
        "support_members": np.array([model.index[member] for member, _ in places], dtype=int),
        "support_distances": np.array([x for _, x in places], dtype=float),
        "support_places": np.reshape(points, (-1, 3)),
        "reactions": reactions.real,
        "lifted": np.array([model.supports.index(own) for own in solution.lifted], dtype=int),
    }


def in_steps(record: Record, name: str, values: Sequence[float], shown: int) -> Record:
    """`name` is what the states are steps in, such as "time"."""
    return replace(
        record, step_name=np.array(name), step_values=np.array(values), first_shown=np.array(shown)
    )


def piece_geometry(pieces: Sequence[Piece], names: Sequence[str]) -> dict[str, Any]:
    """The fields of a record that describe its pieces and their sections."""
    number = {own: k for k, own in enumerate(dict.fromkeys(piece.section for piece in pieces))}
    skins = list(map(_skin, number))
    caps = list(map(_cap, number))
    return {
        "names": np.array(names),
        "spans": np.array([piece.stations[::2] for piece in pieces], dtype=float),
        "origins": np.array([piece.position(0) for piece in pieces]),
        "axes": np.array([piece.axes for piece in pieces]),
        "lengths": np.array([piece.length for piece in pieces]),
        "sections": np.array([number[piece.section] for piece in pieces]),
        "shear_centers": np.array([section.constants.shear_center for section in number]),
        "skin_points": np.concatenate([skin[0] for skin in skins]),
        "skin_runs": np.concatenate([skin[1] for skin in skins]),
        "skin_stresses": np.concatenate([skin[2] for skin in skins]),
        "skin_sections": np.repeat(range(len(skins)), [len(skin[0]) for skin in skins]),
        "caps": np.concatenate(caps),
        "cap_sections": np.repeat(range(len(caps)), [len(cap) for cap in caps]),
    }


@lru_cache(maxsize=128)
def _cap(section: Section) -> Points:
    return building.section_triangles(section.profile)


@lru_cache(maxsize=128)
def _skin(section: Section) -> tuple[Points, Ints, Floats]:
    """Points in runs that end at corners, their run numbers, and their unit stresses."""
    profile = section.profile
    skin = profile.skin.with_sweep_below(np.pi / 12)
    skin = skin.divided(np.ceil(8 * skin.length / abs(profile.size)).astype(int))
    smooth = (
        (skin.start[1:] == skin.end[:-1])
        & (np.abs(skin.tangent(0.0)[1:] - skin.tangent(1.0)[:-1]) < 0.3)
        & ((skin.sweep[1:] == 0) == (skin.sweep[:-1] == 0))
    )
    runs = [
        np.append(skin.start[run], skin.end[run[-1]])
        for run in np.split(np.arange(len(skin)), np.flatnonzero(~smooth) + 1)
    ]
    points = np.concatenate(runs)
    stresses = np.zeros((len(points), 8))
    if section.laminate:
        stresses[:, :3] = unit_axial_stresses(section.laminate, section.width, points)
    elif profile.solution:
        known = profile.stresses
        nearest = cKDTree(as_columns(known.points.ravel())).query(as_columns(points))[1]
        stresses = np.concatenate([known.normal, known.shear], axis=-1).reshape(-1, 8)[nearest]
    return points, np.repeat(range(len(runs)), list(map(len, runs))), stresses
