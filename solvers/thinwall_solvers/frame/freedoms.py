"""Number the unknowns of a meshed frame, and tie the elements, supports and loads to them.

A node has six unknowns, in the axes and at the shear center of its first member. That keeps stiff
and soft directions apart however the member lies in space. Warping unknowns follow, then the
elements' inner coefficients.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Matrix, first_of_each, group_labels, scatter
from . import element
from .mesh import Mesh
from .structure import Structure

DENSE_ELEMENTS = 5


@dataclass(frozen=True, eq=False)
class Freedoms:
    """Ties are the sections held by a node: the structure's points, then two for each element."""

    count: int
    dense: bool
    member: Ints
    node: Ints
    unknowns: Ints
    """[tie, 7]"""
    link: Floats
    """[tie, 7, 7]: from those unknowns to the section's motion."""
    lever: Floats
    """[tie, 3]: from the node to the shear center, in member axes."""
    to_coefficients: Matrix

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh) -> "Freedoms":
        members, joints = structure.members, structure.joints
        node = warp = first = np.arange(len(mesh.x))
        if len(joints.member):
            joined = mesh.nearest_station(joints.member, joints.x)
            node = group_labels(len(mesh.x), *joined.T)
            warp = group_labels(len(mesh.x), *joined[joints.share_warping].T)
            first = first_of_each(node)
        warps = members.ECw[mesh.member] > 0
        in_use = np.bincount(warp, warps) > 0
        warp_unknown = 6 * len(first) - 1 + np.cumsum(in_use)[warp]
        nodal_count = 6 * len(first) + np.count_nonzero(in_use)

        ends = (mesh.left[:, None] + (0, 1)).ravel()
        points = mesh.nearest_station(structure.point_member, structure.point_x)
        station, x = (
            np.concatenate([points, ends]),
            np.concatenate([structure.point_x, mesh.x[ends]]),
        )
        member, lead = mesh.member[station], first[node[station]]
        origin = members.shear_center_at(mesh.member[lead], mesh.x[lead])
        link, lever = members.links(member, x, origin, members.axes[mesh.member[lead]])
        link[:, 6, 6] = warps[station]
        unknowns = 6 * node[station, None] + np.arange(7)
        unknowns[:, 6] = warp_unknown[station]

        # Without warping stiffness the rate of twist may jump, so each element keeps its own.
        inner = np.ones((len(mesh.left), element.SIZE), dtype=bool)
        inner[:, element.END_ROWS] = False
        inner[:, element.END_ROWS[:, 6]] = ~warps[mesh.left, None]
        inner_rows = np.flatnonzero(inner)[:, None]
        count, dense = int(nodal_count + len(inner_rows)), len(mesh.left) <= DENSE_ELEMENTS
        shape, tied = (inner.size, count), slice(len(points), None)
        scale = np.repeat(element.motion_scale(mesh.element_length), 2, axis=0)
        rows = element.SIZE * np.arange(len(mesh.left))[:, None, None] + element.END_ROWS
        outer = scatter(
            scale[..., None] * link[tied], rows.reshape(-1, 7), unknowns[tied], shape, dense
        )
        own = np.arange(nodal_count, count)[:, None]
        to_coefficients = outer + scatter(np.ones((len(own), 1, 1)), inner_rows, own, shape, dense)
        return cls(count, dense, member, node[station], unknowns, link, lever, to_coefficients)

    def assemble(self, elements: Matrix, ties: Floats) -> Matrix:
        """Sum a matrix on the elements' coefficients and [7, 7] matrices on the first ties."""
        link, unknowns = self.link[: len(ties)], self.unknowns[: len(ties)]
        blocks, shape = link.swapaxes(1, 2) @ ties @ link, (self.count, self.count)
        nodal = scatter(blocks, unknowns, unknowns, shape, self.dense)
        return self.to_coefficients.T @ elements @ self.to_coefficients + nodal
