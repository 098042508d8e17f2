"""Number the degrees of freedom (dofs) of a meshed frame, and link its sections to them.

A node has six dofs, in the axes and at the shear center of its first member. That keeps stiff and
soft directions apart however the member lies in space. The warping dofs follow, then one for each
freedom that a hinge releases, and last the seven deformations of each stiff element.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, Matrix, first_of_each, group_labels, scatter, totals
from .mesh import Mesh
from .relative import stiff_elements
from .shapes import rigid_transfer
from .structure import Structure
from .warping import Warping

# Up to this many elements, dense matrices are faster than sparse ones.
DENSE_ELEMENTS = 8
# Times a length to these powers, the dofs of a section are all lengths.
POWERS_OF_LENGTH = np.array([0, 0, 0, 1, 1, 1, 2, 0, 0, 0, 1, 1, 1])


@dataclass(frozen=True, eq=False)
class Freedoms:
    """The sections that hang on the nodes are the structure's points, then two for each element.

    A section has the seven dofs of its node and, in a frame with hinges, six more of its own: its
    motion relative to the node.
    """

    count: int
    dense: bool
    point_count: int
    member: Ints
    x: Floats
    station: Ints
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
    warping_pairs: Ints
    """[spring, 2]: the warping dofs that a spring joins."""
    warping_springs: Floats
    length: Floats
    """[element]"""
    warps: Flags
    """[element]"""
    stiff: Ints
    """The elements whose deformations are dofs."""

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh) -> "Freedoms":
        members, joints = structure.members, structure.joints
        node = first = np.arange(len(mesh.x))
        if len(joints.member):
            node = group_labels(len(mesh.x), *mesh.nearest_station(joints.member, joints.x).T)
            first = first_of_each(node)
        warping = Warping.of(structure, mesh, node)
        ends = (mesh.left[:, None] + (0, 1)).ravel()
        points = mesh.nearest_station(structure.point_member, structure.point_x)
        station = np.concatenate([points, ends])
        x = np.concatenate([structure.point_x, mesh.x[ends]])
        member, lead = mesh.member[station], mesh.member[first]
        places = members.shear_center_at(lead, mesh.x[first])
        node = node[station]
        link, lever = members.links(member, x, places[node], members.axes[lead[node]])
        hinge, springs = _hinges(structure, mesh, station, len(points))
        released = hinge >= 0

        # Warping dofs are numbered by group, and after those by hinge.
        warps = members.ECw[member] > 0
        warp = np.where(released[:, 6], len(mesh.x) + hinge[:, 6], warping.group[station])
        in_use = np.zeros(3 * len(mesh.x), dtype=bool)
        in_use[warp[len(points) :][warps[len(points) :]]] = True
        pairs, stiffness = warping.group[warping.spring_stations], warping.springs
        if springs[:, 6].any():
            sprung = released[:, 6] & warps & (springs[:, 6] > 0)
            across = np.column_stack([warp[sprung], warping.group[station[sprung]]])
            in_use[across] = True
            pairs, stiffness = np.vstack([pairs, across]), np.append(stiffness, springs[sprung, 6])
        acting = in_use[pairs].all(axis=1)
        warp_dof = 6 * len(first) - 1 + np.cumsum(in_use)
        link[:, 6, 6] = in_use[warp]
        # A slot that a section has no use for names its first dof, and has zeros in the link.
        dofs = 6 * node[:, None] + np.arange(7)
        dofs[:, 6] = np.where(in_use[warp], warp_dof[warp], dofs[:, 0])
        count = warp_dof[-1] + 1

        released = released[:, :6]
        if released.any():
            own = np.unique((6 * hinge[:, :6] + np.arange(6))[released], return_inverse=True)[1]
            dofs = np.hstack([dofs, np.repeat(dofs[:, :1], 6, axis=1)])
            dofs[:, 7:][released] = count + own
            link = np.concatenate([link, np.eye(7, 6) * released[:, None]], axis=2)
            count += own.max() + 1
        length = mesh.element_length
        stiff = stiff_elements(
            members, mesh.element_member, length, node[len(points) :].reshape(-1, 2)
        )
        stiff = stiff[~members.is_stub[mesh.element_member[stiff]]]
        return cls(
            count=int(count) + 7 * len(stiff),
            dense=len(mesh.left) <= DENSE_ELEMENTS,
            point_count=len(points),
            member=member,
            x=x,
            station=station,
            node=node,
            node_places=places,
            dofs=dofs,
            link=link,
            lever=lever,
            released=released,
            hinge_springs=springs[:, :6],
            warping_pairs=warp_dof[pairs[acting]],
            warping_springs=stiffness[acting],
            length=length,
            warps=warps[len(points) :: 2],
            stiff=stiff,
        )

    def motions(self, nodal: Floats) -> Floats:
        """From [..., dof] to [..., section, 7]."""
        return np.einsum("tiu,...tu->...ti", self.link, nodal[..., self.dofs])

    def loads(self, forces: Floats) -> Floats:
        """From forces on the sections [section, 7] to those on the dofs."""
        return totals(self.dofs, np.einsum("ti,tiu->tu", forces, self.link), self.count)

    def assemble(self, blocks: Floats, dofs: Ints) -> Matrix:
        """The sum of square matrices, each on its own row of `dofs`."""
        return scatter(blocks, dofs, dofs, (self.count, self.count), self.dense)

    @cached_property
    def deformation_dofs(self) -> Ints:
        """[stiff element, 7]"""
        return np.arange(self.count - 7 * len(self.stiff), self.count).reshape(-1, 7)

    @property
    def end_dofs(self) -> Ints:
        """[element, 14 or 26]: those of both its ends."""
        return self.dofs[self.point_count :].reshape(len(self.length), -1)

    @property
    def element_dofs(self) -> Ints:
        """As `end_dofs`, but a stiff element has its deformations in place of its second end."""
        dofs, width = self.end_dofs.copy(), self.link.shape[2]
        dofs[self.stiff, width : width + 7] = self.deformation_dofs
        return dofs

    def end_links(self, elements: Ints) -> Floats:
        """From the `end_dofs` of these elements to their nodal amplitudes, as in `shapes`."""
        width = self.link.shape[2]
        start, end = (self.link[self.point_count + 2 * elements + side] for side in (0, 1))
        links = np.zeros((len(elements), 14, 2 * width))
        links[:, :7, :width], links[:, 7:, width:] = start, end
        links[:, 7:, :width] = -rigid_transfer(self.length[elements], self.warps[elements]) @ start
        return links

    def element_links(self, elements: Ints) -> Floats:
        """The same from their `element_dofs`."""
        links, width = self.end_links(elements), self.link.shape[2]
        if len(self.stiff):
            links[np.isin(elements, self.stiff), 7:] = np.eye(7, 2 * width, width)
        return links


def _hinges(structure: Structure, mesh: Mesh, station: Ints, points: int) -> tuple[Ints, Floats]:
    """[section, 7] each: the hinge that releases each freedom or else -1, and the spring across it.

    A hinge frees the element that ends at its station, or else the one that starts there, and the
    loads and masses at that station with it. A whole hinge frees both elements, as one.
    """
    hinge, springs = np.full((len(station), 7), -1), np.zeros((len(station), 7))
    if hinges := structure.hinges:
        at, whole = mesh.stations_of(hinges), np.array([int(h.whole) for h in hinges])
        released = np.zeros((2, len(mesh.x), 7), dtype=bool)
        which, freedom = np.nonzero([h.released for h in hinges])
        released[whole[which], at[which], freedom] = True
        leading = points + first_of_each(station[points:])
        np.add.at(springs, leading[at], [h.springs for h in hinges])
        carried = np.arange(len(structure.fixed), points)
        parting = np.append(carried, leading)
        for kind, own in ((1, np.append(carried, np.arange(points, len(station)))), (0, parting)):
            number = 2 * station[own, None] + kind
            hinge[own] = np.where(released[kind, station[own]], number, hinge[own])
    return hinge, springs
