"""Number the nodal dofs of a meshed frame, and link the elements, supports and loads to them.

A node has six dofs, in the axes and at the shear center of its first member. That keeps stiff
and soft directions apart however the member lies in space. Warping dofs follow, and then one
for each freedom that a hinge releases.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, Matrix, first_of_each, group_labels, scatter, totals
from .mesh import Mesh
from .structure import Structure

DENSE_ELEMENTS = 8


@dataclass(frozen=True, eq=False)
class Freedoms:
    """The cross-sections that hang on the nodes: the structure's points, then two for each element.

    A section has the seven dofs of its node and, in a frame with hinges, six more of its own.
    """

    count: int
    dense: bool
    point_count: int
    member: Ints
    x: Floats
    node: Ints
    node_places: Floats
    dofs: Ints
    """[section, 7 or 13]"""
    link: Floats
    """[section, 7, 7 or 13]: from those dofs to the section's motion."""
    lever: Floats
    """[section, 3]: from the node to the shear center, in member axes."""
    released: Flags
    """[section, 6]"""
    hinge_springs: Floats
    """[section, 6]"""

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh) -> "Freedoms":
        members, joints = structure.members, structure.joints
        node = warp = first = np.arange(len(mesh.x))
        if len(joints.member):
            joined = mesh.nearest_station(joints.member, joints.x)
            node = group_labels(len(mesh.x), *joined.T)
            warp = group_labels(len(mesh.x), *joined[joints.share_warping].T)
            first = first_of_each(node)
        ends = (mesh.left[:, None] + (0, 1)).ravel()
        points = mesh.nearest_station(structure.point_member, structure.point_x)
        station = np.concatenate([points, ends])
        x = np.concatenate([structure.point_x, mesh.x[ends]])
        member, lead = mesh.member[station], mesh.member[first]
        places = members.shear_center_at(lead, mesh.x[first])
        node, warp = node[station], warp[station]
        link, lever = members.links(member, x, places[node], members.axes[lead[node]])

        hinge, released, springs = _hinges(structure, mesh, station, len(points))
        warp = np.where(released[:, 6], len(mesh.x) + hinge, warp)
        in_use = np.zeros(2 * len(mesh.x), dtype=bool)
        in_use[warp[len(points) :][members.ECw[member[len(points) :]] > 0]] = True
        link[:, 6, 6] = warps = in_use[warp]
        dofs = 6 * node[:, None] + np.arange(7)
        dofs[:, 6] = np.where(warps, 6 * len(first) - 1 + np.cumsum(in_use)[warp], dofs[:, 0])
        count = 6 * len(first) + np.count_nonzero(in_use)
        released = released[:, :6]
        if released.any():
            own = np.unique((6 * hinge[:, None] + np.arange(6))[released], return_inverse=True)[1]
            dofs = np.hstack([dofs, np.repeat(dofs[:, :1], 6, axis=1)])
            dofs[:, 7:][released] = count + own
            link = np.concatenate([link, np.eye(7, 6) * released[:, None]], axis=2)
            count += own.max() + 1
        dense = len(mesh.left) <= DENSE_ELEMENTS
        return cls(
            int(count),
            dense,
            len(points),
            member,
            x,
            node,
            places,
            dofs,
            link,
            lever,
            released,
            springs[:, :6],
        )

    def motions(self, nodal: Floats) -> Floats:
        """From [..., dof] to [..., section, 7]."""
        return np.einsum("tiu,...tu->...ti", self.link, nodal[..., self.dofs])

    def loads(self, forces: Floats) -> Floats:
        """From forces on the sections [section, 7] to those on the dofs."""
        return totals(self.dofs, np.einsum("ti,tiu->tu", forces, self.link), self.count)

    def assemble(self, blocks: Floats, sections: Ints | slice) -> Matrix:
        """From matrices on the dofs of these sections."""
        dofs = self.dofs[sections]
        return scatter(blocks, dofs, dofs, (self.count, self.count), self.dense)

    def element_links(self, elements: Ints | slice) -> Floats:
        """From the dofs of each element to the motions of both its ends."""
        width = self.link.shape[2]
        link = self.link[self.point_count :].reshape(-1, 2, 7, width)[elements]
        both = np.zeros((len(link), 14, 2 * width))
        both[:, :7, :width], both[:, 7:, width:] = link[:, 0], link[:, 1]
        return both


def _hinges(
    structure: Structure, mesh: Mesh, station: Ints, points: int
) -> tuple[Ints, Flags, Floats]:
    """For each section the station of its hinge, what that releases, and the springs across it.

    A hinge frees the element that ends at its station, or else the one that starts there, and
    the loads and masses at that station with it.
    """
    released, springs = np.zeros((2, len(station), 7))
    if hinges := structure.hinges:
        at = mesh.nearest_station(
            np.array([h.member for h in hinges]), np.array([h.at for h in hinges])
        )
        by_station = np.zeros((2, len(mesh.x), 7))
        np.add.at(by_station[0], at, [hinge.released for hinge in hinges])
        np.add.at(by_station[1], at, [hinge.springs for hinge in hinges])
        sections = points + first_of_each(station[points:])
        released[sections], springs[sections] = by_station
        carried = slice(len(structure.fixed), points)
        released[carried] = by_station[0, station[carried]]
    return station, released > 0, springs
