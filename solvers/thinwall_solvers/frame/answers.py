"""A frame's answers as the Solution of the Model that it stands for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats, expand
from ..results.solution import Solution
from .element import POINT_COUNT, POINTS
from .fields import Field
from .statics import Statics

if TYPE_CHECKING:
    from .discretize import FrameModel


def solution_of(
    built: "FrameModel",
    loads: Sequence[Statics],
    motions: Sequence[Field] = (),
    load_factors: Any = None,
    imperfection: Field | None = None,
) -> Solution:
    """By default each set of loads is a state of its own."""
    motions = motions or [own.motion for own in loads]
    mesh, supports = motions[0].mesh, built.frame.supports
    reactions = np.array([own.reactions for own in loads]).reshape(len(loads), len(supports), 7)
    for k, support in enumerate(supports):
        if support.skew or not support.global_axes:
            for part in (slice(0, 3), slice(3, 6)):
                axes = support.skew or built.pieces[support.member].axes
                reactions[:, k, part] = reactions[:, k, part] @ axes
    resultants = np.array([own.resultants.values for own in loads])
    resultants = _on_arcs(built, mesh, resultants.reshape(-1, len(mesh.left), POINT_COUNT, 9))
    resultants[..., 8] = resultants[..., 3] - resultants[..., 7]
    resultants = _untilted(built, mesh, resultants)
    reactions, at_knots = np.split(reactions, [len(built.model.supports)], axis=1)
    along = _foundation_reactions(built, loads, at_knots)
    ground = along.sum(axis=1) + np.reshape([own.unheld for own in loads], (-1, 6))
    middles = [f.member.position(f.member.length / 2) for f in built.model.foundations]
    along[..., 3:] -= np.cross(np.reshape(middles, (-1, 3)), along[..., :3])
    return Solution(
        built.model,
        built.pieces,
        mesh,
        _untilted(built, mesh, _on_arcs(built, mesh, np.array([own.values for own in motions]))),
        resultants,
        reactions,
        np.eye(len(loads)) if load_factors is None else np.array(load_factors, dtype=float),
        ground,
        np.reshape([own.unheld[3:] for own in loads], (-1, 3)),
        imperfection.values if imperfection else None,
        foundation_reactions=np.pad(along, [(0, 0), (0, 0), (0, 1)]),
        findings=loads[0].findings if loads else (),
    ).about_middle_planes()


def _foundation_reactions(
    built: "FrameModel", loads: Sequence[Statics], at_knots: Floats
) -> Floats:
    """[load, foundation, 6] about the origin."""
    foundations = built.model.foundations
    owner, _ = expand(np.array([len(built.pieces.of[f.member]) for f in foundations], dtype=int))
    sums = np.zeros((len(loads), len(foundations), 6), at_knots.dtype)
    for total, own in zip(sums, loads, strict=True):
        np.add.at(total, owner, own.bedding_reactions)
    for (number, support), forces in zip(built.at_knots, at_knots.swapaxes(0, 1), strict=True):
        member, x = support.member, support.at
        along = member.axis.axes(x)[0]
        axial, across = (member.position(x, point) for point in support.points(x))
        sums[:, number] += forces[:, :6]
        sums[:, number, 3:] += np.cross(across, forces[:, :3])
        sums[:, number, 3:] += np.outer(forces[:, :3] @ along, np.cross(axial - across, along))
    return sums


def _untilted(built: "FrameModel", mesh: Any, values: Any) -> Any:
    """From the axes of the pieces of a haunch to those of their member."""
    for index, axes in built.tilts.items():
        own = slice(*np.searchsorted(mesh.element_member, (index, index + 1)))
        for part in (slice(0, 3), slice(3, 6)):
            values[:, own, :, part] = values[:, own, :, part] @ axes
    return values


def _on_arcs(built: "FrameModel", mesh: Any, values: Any) -> Any:
    """From the axes of each straight piece to those of the arc that it stands for."""
    if not any(member.axis.sweep for member in built.model.members):
        return values
    own = mesh.element_member
    curvature = np.array([piece.member.axis.curvature / piece.stretch for piece in built.pieces])
    knots = np.array([piece.reach[0] for piece in built.pieces])
    beyond = (mesh.x[mesh.left] - knots[own])[:, None] + mesh.element_length[:, None] * POINTS
    rotation, turned = beyond[..., None] * curvature[own, None], values.copy()
    for part in (slice(0, 3), slice(3, 6)):
        change = np.cross(rotation, values[..., part])
        turned[..., part] += np.cross(rotation, change) / 2 - change
    return turned
