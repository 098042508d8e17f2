"""The frame around the shells. They stay in it as stubs, which have joints but no stiffness."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints, Matrix, scatter
from ..frame.discretization import Discretization
from ..frame.discretize import FrameModel
from ..frame.geometric import on_rigid_section
from ..frame.loading import Loading
from ..frame.mesh import first_mesh
from ..frame.model import Frame
from ..frame.refinement import SMALL
from ..frame.structure import Structure
from ..model.chains import AT_END
from ..model.member import Member
from .discretize import Joint


def with_stubs(built: FrameModel, frame: Frame, shells: Collection[Member]) -> Discretization:
    """Of `frame`, which is that of `built` or differs from it only in its state."""
    stubs = {k for member in shells for k in built.pieces.of[member]}
    frame = replace(
        frame,
        members=tuple(
            replace(own, is_stub=True, mass=None) if k in stubs else own
            for k, own in enumerate(frame.members)
        ),
        line_loads=tuple(own for own in frame.line_loads if own.member not in stubs),
        strains=tuple(own for own in frame.strains if own.member not in stubs),
        line_masses=tuple(own for own in frame.line_masses if own.member not in stubs),
        allows_free_motions=False,
    )
    structure = Structure.of(frame)
    mesh = first_mesh(structure)
    return Discretization(structure, mesh, enriched=len(mesh.left) <= SMALL, check=False)


class Beams:
    """A node is `live` if a beam ends there, or a hinge, or if shells meet that are not one. The
    other nodes of the stubs have no unknowns, and what acts there is left to the shell."""

    def __init__(
        self,
        built: FrameModel,
        discrete: Discretization,
        splices: Collection[tuple[tuple[int, int], tuple[int, int]]],
    ) -> None:
        self.built, self.discrete, self._splices = built, discrete, splices
        self.freedoms, self.members = discrete.freedoms, discrete.structure.members
        self._ends = np.arange(self.freedoms.point_count, len(self.freedoms.node))
        self._is_stub = self.members.is_stub[self.freedoms.member[self._ends]]

    def place_of(self, section: int) -> tuple[int, float]:
        """The member and the place on it."""
        piece = self.built.pieces[self.freedoms.member[section]]
        return self.built.model.index[piece.member], piece.x(self.freedoms.x[section])

    @cached_property
    def live(self) -> Flags:
        freedoms, model, mesh = self.freedoms, self.built.model, self.discrete.mesh
        live = np.zeros(len(freedoms.node_places), dtype=bool)
        live[freedoms.node[self._ends[~self._is_stub]]] = True
        if hinges := self.discrete.structure.hinges:
            live[self._node_of_station[mesh.stations_of(hinges)]] = True
        spliced = {own for a, b in self._splices for own in ((a, b), (b, a))}
        for joint in model.connections.joints:
            places = (joint.first, joint.first_x), (joint.second, joint.second_x)
            ends = [(k, round(x / model.members[k].length)) for k, x in places]
            is_at_ends = all(
                abs(x / model.members[k].length - end) < AT_END
                for (k, x), (_, end) in zip(places, ends, strict=True)
            )
            if not (is_at_ends and (ends[0], ends[1]) in spliced):
                live[self._node_at(model.members[joint.first], joint.first_x)] = True
        return live

    @cached_property
    def _node_of_station(self) -> Ints:
        nodes = np.empty(len(self.discrete.mesh.x), dtype=int)
        nodes[self.freedoms.station] = self.freedoms.node
        return nodes

    def _node_at(self, member: Member, x: float) -> int:
        piece, distance = map(np.array, self.built.pieces.locate(member, x))
        return int(self._node_of_station[self.discrete.mesh.nearest_station(piece, distance)])

    def is_at_joint(self, member: Member, x: float) -> bool:
        return bool(self.live[self._node_at(member, x)])

    @cached_property
    def sections(self) -> Ints:
        """Of the stubs, at live nodes."""
        return self._ends[self._is_stub & self.live[self.freedoms.node[self._ends]]]

    @cached_property
    def joints(self) -> list[Joint]:
        """One for each of the `sections`."""
        own = self.sections
        centers = self.members.shear_center_at(self.freedoms.member[own], self.freedoms.x[own])
        sides = 1 - 2 * ((own - self.freedoms.point_count) % 2)
        return [
            Joint(*self.place_of(section), side, center)
            for section, side, center in zip(own.tolist(), sides.tolist(), centers, strict=True)
        ]

    def from_body(self, sections: Ints, origins: Floats) -> Floats:
        """[section, 7, 7]: from global motions at these points, as in `Forms`, to the sections'."""
        member, x = self.freedoms.member[sections], self.freedoms.x[sections]
        links = self.members.links(member, x, origins, np.eye(3))[0]
        links[:, 6, 6] = -1
        return links

    def motions(self, sections: Ints) -> Matrix:
        """[7 × section, dof]"""
        link, rows = self.freedoms.link[sections], np.arange(7 * len(sections)).reshape(-1, 7)
        return scatter(link, rows, self.freedoms.dofs[sections], (rows.size, self.freedoms.count))

    @cached_property
    def kept(self) -> Ints:
        """The entries of a vector that are unknowns."""
        group = self.discrete.layout[0]
        return np.flatnonzero(np.append(self.live, True)[group.clip(max=len(self.live))])

    @cached_property
    def to_nodal(self) -> Matrix:
        """[dof, unknown]"""
        return sparse.csr_matrix(self.discrete.from_vector)[: self.freedoms.count][:, self.kept]

    def restricted(self, matrix: Matrix) -> Matrix:
        """From vectors to the unknowns."""
        return sparse.csr_matrix(matrix)[self.kept][:, self.kept]

    def at_joints(self, loading: Loading) -> Loading:
        """Without what is left to the shell."""
        is_live, given = self.live[self.freedoms.node, None], loading.settlements
        settlements = None if given is None else given * is_live[: len(given)]
        return replace(loading, sections=loading.sections * is_live, settlements=settlements)

    def with_forces(self, loading: Loading, sections: Ints, forces: Floats) -> Loading:
        """With those of the shells on these sections, [section, 7]."""
        loads = loading.sections.copy()
        centers = self.members.shear_center[self.freedoms.member[sections]]
        loads[sections] += on_rigid_section(forces, centers)
        return replace(loading, sections=loads)
