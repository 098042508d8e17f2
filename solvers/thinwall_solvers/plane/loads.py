"""From the loads of a layout to those on its mesh that do the same work."""

from collections.abc import Sequence
from math import sqrt
from typing import Any

import numpy as np

from ..arrays import Floats, as_columns, gauss_rule
from ..model.names import TRUSS
from .continuum import Couples, NodalLoad
from .layout import Place, PlaneLoad
from .members import MemberMesh
from .nodes import Nodes

# How far to the left of the axis an element's four Gauss points are, in depths.
GAUSS_OFFSETS = np.array([-1, -1, 1, 1]) / sqrt(12)


def loaded_node(nodes: Nodes, place: Place) -> int:
    joints = nodes.joints
    if joints.layout.members[place.member].kind == TRUSS:
        return nodes.pivot(joints.station(place))
    return nodes.on_member(joints.station(place), joints.side(place), joints.layout.point(place))


def nodal_load(
    load: PlaneLoad, loaded: Sequence[int], nodes: Nodes, meshes: Sequence[MemberMesh]
) -> NodalLoad:
    """`loaded` has the node of each of its concentrated forces."""
    joints = nodes.joints
    forces, on_coordinates = np.zeros(len(nodes.points), complex), np.zeros(nodes.coordinate_count)
    for (place, force, moment), node in zip(load.points, loaded, strict=True):
        forces[node] += force
        rotation = joints.rotations[joints.station(place), joints.side(place)]
        on_coordinates[nodes.rotation(rotation)] += moment
    for start, end, values in load.lines:
        mesh = meshes[start.member]
        lumps = _lumped(mesh, start.x, end.x, values)
        # The lever rule shares a force off the axis between the faces.
        offset = np.interp(mesh.x, (start.x, end.x), (start.offset, end.offset))
        offset *= mesh.member.kind != TRUSS
        left = 0.5 + offset / mesh.member.sampled(mesh.member.depths, mesh.x)
        np.add.at(forces, mesh.nodes, lumps[..., None] * np.stack([1 - left, left], axis=-1))
    on_coordinates[: nodes.rotation(0)] = as_columns(forces).ravel()
    couples = tuple(
        Couples(
            meshes[start.member].nodes[..., 0].ravel(),
            meshes[start.member].nodes[..., 1].ravel(),
            _lumped(meshes[start.member], start.x, end.x, moments).ravel(),
        )
        for start, end, moments in load.line_moments
        if any(moments)
    )
    strains = _free_strains(load, meshes) if load.heating else ()
    return NodalLoad(on_coordinates, strains, load.history, load.constant, couples)


def _lumped(mesh: MemberMesh, start: float, end: float, values: Sequence[complex]) -> Any:
    """[element, 3]: ∫ N q dx for its start, middle and end, with the parabolas N.

    q is linear between its values, so two Gauss points on each of its parts within an element are
    exact, wherever the load starts and ends.
    """
    knots = np.linspace(start, end, max(len(values), 2))
    edges = np.union1d(knots, mesh.x[:, 0].clip(start, end))
    shares, weights = gauss_rule(2)
    x = (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
    q = (
        np.interp(x, knots, np.resize(values, len(knots)))
        * np.outer(np.diff(edges), weights).ravel()
    )
    element = (np.searchsorted(mesh.x[:, 0], x) - 1).clip(0)
    s = (x - mesh.x[element, 0]) / (mesh.x[element, 2] - mesh.x[element, 0])
    N = np.column_stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
    lumps = np.zeros(mesh.x.shape, q.dtype)
    np.add.at(lumps, element, N * q[:, None])
    return lumps


def _free_strains(load: PlaneLoad, meshes: Sequence[MemberMesh]) -> tuple[Floats, ...]:
    """By member, at each [element, Gauss point]: the strain + the curvature × its offset."""
    strains: list[Floats] = [np.zeros((1, 1)) for _ in meshes]
    for k, strain, curvature in load.heating:
        member = meshes[k].member
        offsets = member.sampled(member.depths, meshes[k].x[:, 1:2]) * GAUSS_OFFSETS
        strains[k] = strains[k] + strain + (0 if member.kind == TRUSS else curvature * offsets)
    return tuple(strains)
