"""From a layout to a continuum of finite elements (Guimarães Júnior, 2006).

`joints` says how the members hang together, `members` cuts each into elements, `nodes` ties their
end sections to the joints, and `supports` and `loads` put those on the nodes.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, as_columns
from ..model.names import TRUSS
from .continuum import Continuum
from .joints import SAME_POINT, Joints, bars_that_bend, with_pinned_beams
from .layout import Layout, Place
from .loads import loaded_node, nodal_load
from .mechanisms import require_stable
from .members import MemberMesh, element_counts, mesh_member, with_rigid_sections
from .nodes import Nodes
from .supports import Supports

# What is within this share of a member's length from a station hangs on it, by a rigid arm.
SAME_STATION = 5e-4


@dataclass(frozen=True, eq=False)
class PlaneMesh:
    continuum: Continuum
    """With a block for each member."""
    members: list[MemberMesh]
    supports: Supports


def mesh_layout(layout: Layout, imperfection: Floats | None = None) -> PlaneMesh:
    """`imperfection` [node, 2] moves the nodes of the same mesh, free of stress."""
    joints = _joints_of(layout)
    require_stable(joints)
    nodes = Nodes(joints)
    meshes = [mesh_member(nodes, k, counts) for k, counts in enumerate(element_counts(joints))]
    supports = Supports(nodes)
    loaded = [[loaded_node(nodes, place) for place, _, _ in load.points] for load in layout.loads]

    # All nodes are there now, so the coordinates have their numbers.
    points = np.array(nodes.points) + (0 if imperfection is None else imperfection @ (1, 1j))
    columns = as_columns(points)
    continuum = Continuum(
        columns,
        tuple(mesh.block(columns, layout.axisymmetric) for mesh in meshes),
        supports.free(_rotations_in_use(joints)),
        tuple(
            nodal_load(load, own, nodes, meshes)
            for load, own in zip(layout.loads, loaded, strict=True)
        ),
        nodes.rigid_arms(points),
        supports.springs(),
    )
    return PlaneMesh(continuum, meshes, supports)


def _joints_of(layout: Layout) -> Joints:
    tolerances = [max(SAME_STATION * m.length, SAME_POINT * layout.size) for m in layout.members]
    layout = with_pinned_beams(layout, bars_that_bend(layout, tolerances))
    # The axis may kink where a bow ends.
    kinks = [
        Place(k, x)
        for k, member in enumerate(layout.members)
        if member.kind != TRUSS
        for bow in member.bows
        for x in (bow.start, bow.end)
    ]
    return Joints(with_rigid_sections(layout), layout.load_places + kinks, tolerances)


def _rotations_in_use(joints: Joints) -> list[int]:
    """All but those of pins and of the ends of bars, which move nothing."""
    is_beam = np.array([member.kind != TRUSS for member in joints.layout.members])
    return [*np.flatnonzero(~joints.is_pin), *joints.rotations[is_beam[joints.member]].ravel()]
