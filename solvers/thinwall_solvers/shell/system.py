"""Shells and beams as one system of equations."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints, Matrix, scatter
from ..errors import ConvergenceError, InputError, MechanismError
from ..findings import listed
from ..frame.buckling import prestress
from ..frame.discretization import MAX_ROUNDOFF, QuadraticForm
from ..frame.freedoms import POWERS_OF_LENGTH
from ..frame.loading import Loading
from ..frame.one_way import OneWay
from ..frame.shapes import strain_energy
from ..frame.statics import Equilibrium, equilibrium, settled, shape_loads
from ..frame.tangent import lost_stiffness
from ..linalg.errors import NotPositiveDefinite
from ..linalg.frontal import Cholesky, Dissection
from ..model.attachments import Foundation
from .beams import Beams
from .discretize import Loads, ShellModel
from .element import Elements
from .elimination import Elimination
from .grips import Grip
from .mesh import ShellMesh
from .rows import Rows, stacked
from .shapes import rule


@dataclass(frozen=True, eq=False)
class State:
    """In equilibrium under some of the loads."""

    loads: Loads
    motion: Floats
    """[node, 6]"""
    held: Floats
    sprung: Floats
    tied: Floats
    """The forces on the shell model along its constraints, its springs and its ties."""
    frame: Equilibrium
    """With the reactions of all supports."""
    energy: float
    """Twice the strain energy."""
    forces: Floats
    imposed: Floats
    """The loads on the system's dofs, and the values of its `rows`."""


class System:
    """Its dofs are those of the shell model, and then the unknowns of the beams. A "vector" has
    those that the constraints leave free. `beam_model` has the same frame with no shells."""

    def __init__(self, beams: Beams, mesh: ShellMesh, beam_model: OneWay) -> None:
        built, self._beam_model, self.free = beams.built, beam_model, beam_model.discrete.free
        self.beams, self.mesh, self.elements = beams, mesh, Elements(mesh)
        states = zip(built.model.supports, beams.discrete.structure.frame.supports, strict=False)
        fixed = {support: own.fixed for support, own in states}
        self.shell = shell = ShellModel(
            built.model, mesh, built.pieces, beams.joints, fixed, beams.is_at_joint
        )
        self._sections = beams.sections[shell.tied]
        centers = np.reshape([beams.joints[k].center for k in shell.tied], (-1, 3))
        self._from_body = beams.from_body(self._sections, centers)
        slots = np.arange(len(shell.ties)).reshape(-1, 7)
        to_body = scatter(np.linalg.inv(self._from_body), slots, slots, (slots.size,) * 2)
        self._joints = to_body @ beams.motions(self._sections)
        # Warping is free at a section that has no stiffness against it in the frame.
        is_tied = np.ones(slots.shape)
        is_tied[:, 6] = beams.members.ECw[beams.freedoms.member[self._sections]] > 0
        self.rows = sparse.vstack(
            [
                _beside(shell.constraints.matrix, None, len(beams.kept)),
                sparse.diags(is_tied.ravel())
                @ _beside(shell.ties.matrix, -self._joints @ beams.to_nodal),
            ],
            format="csr",
        )
        self.lengths, self.yields = self._scales()
        is_master = np.arange(len(self.lengths)) >= 6 * len(mesh.nodes)
        self._elimination = Elimination(self.rows, self.lengths, is_master, self.yields)
        self._whole = self._combined(
            self.elements.stiffness(), shell.springs.quadratic, beams.discrete.stiffness
        )
        # Nothing resists such dofs as the warping of a round tube, and nothing moves with them.
        T = self._elimination.matrix
        used = T.multiply(T).T @ np.abs(self._whole.diagonal()) > 0
        self._dofs, self.from_vector = self._elimination.free[used], T[:, used]
        self._to_vector = self.from_vector.T.tocsr()
        self.stiffness = self.reduced(self._whole)

    def _scales(self) -> tuple[Floats, Flags]:
        """Of the dofs and of the constraints, as an Elimination takes them."""
        shell, beams, nodes = self.shell, self.beams, 6 * len(self.mesh.nodes)
        size = min(own[0].section.size for own in shell.cuts.bounds.values())
        powers = np.zeros(beams.discrete.from_vector.shape[0])
        for slot in reversed(range(beams.freedoms.dofs.shape[1])):
            powers[beams.freedoms.dofs[:, slot]] = POWERS_OF_LENGTH[slot]
        free = beams.discrete.constraints.free_dofs
        powers = np.append(powers[free], powers[beams.freedoms.count :])[beams.kept]
        powers = np.concatenate([np.arange(nodes) % 6 > 2, np.zeros(len(shell.masters)), powers])
        yields = np.zeros(self.rows.shape[0], dtype=bool)
        for owner, rows in shell.constraints.owners.items():
            yields[rows] = isinstance(owner, Foundation | str)
        return size**powers, yields

    def _combined(self, of_nodes: Matrix, of_shell: Matrix, of_beams: Matrix) -> Matrix:
        count = self.shell.count + len(self.beams.kept)
        rest = sparse.block_diag([of_shell, self.beams.restricted(of_beams)], format="csr")
        of_nodes = sparse.csr_matrix(of_nodes)
        of_nodes.resize(count, count)
        return of_nodes + rest if rest.nnz else of_nodes

    def reduced(self, matrix: Matrix) -> Matrix:
        """On vectors."""
        return self._to_vector @ (matrix @ self.from_vector)

    @cached_property
    def layout(self) -> tuple[Ints, Floats]:
        """For a Dissection."""
        nodes, masters = self.mesh.nodes, self.shell.masters
        group, places = self.beams.discrete.layout
        groups = [np.arange(6 * len(nodes)) // 6, len(nodes) + np.arange(len(masters))]
        groups.append(len(nodes) + len(masters) + group[self.beams.kept])
        origins = np.reshape([cut.origin for cut in masters], (-1, 3))
        return np.concatenate(groups)[self._dofs], np.vstack([nodes, origins, places])

    @cached_property
    def springs(self) -> Matrix:
        """[motion, vector]: those that hold the free motions, where the beam model has them."""
        assert self.free
        beams, own, mesh = self.beams, self.free.freedoms, self.beams.discrete.mesh
        rows = []
        for section, row in zip(self.free.section.tolist(), self.free.rows, strict=True):
            piece, x = own.member[section : section + 1], own.x[section : section + 1]
            side = 1 - 2 * ((section - own.point_count) % 2)
            if beams.members.is_stub[piece[0]]:
                built = beams.built.pieces[piece[0]]
                member = beams.built.model.index[built.member]
                cut = self.shell.cuts.nearest(member, built.x(x[0]), side)
                link = beams.members.links(piece, x, cut.origin, cut.axes)[0]
                on_shell = stacked(
                    row @ link[None] @ Grip.mean(cut).rows, [cut.dofs], self.shell.count
                )
                rows.append(_beside(on_shell, None, len(beams.kept)))
            else:
                element = mesh.element_at(piece, x + side * 1e-9 * beams.members.length[piece])
                on_beams = beams.motions(beams.freedoms.point_count + 2 * element + (side < 0))
                on_beams = sparse.csr_matrix(row) @ on_beams @ beams.to_nodal
                rows.append(_beside(sparse.csr_matrix((1, self.shell.count)), on_beams))
        return sparse.vstack(rows, format="csr") @ self.from_vector

    @cached_property
    def _held_stiffness(self) -> Matrix:
        return self.stiffness + self.springs.T @ self.springs if self.free else self.stiffness

    @cached_property
    def factors(self) -> Cholesky:
        try:
            return Dissection(self._held_stiffness, *self.layout).cholesky(self._held_stiffness)
        except NotPositiveDefinite:
            raise MechanismError(
                f"as a shell, {self._names} is a mechanism. Look for an opening that cuts a part "
                "of it off, or off its support."
            ) from None

    @property
    def _names(self) -> str:
        return listed(self.beams.built.model.members[k].name for k in self.shell.cuts.of)

    def require_precision(self, stiffness: Matrix, vectors: Floats) -> None:
        """As that of the frame."""
        noise = np.finfo(float).eps * stiffness.diagonal() @ vectors**2
        if not (noise <= MAX_ROUNDOFF * (vectors * (stiffness @ vectors)).sum(axis=0)).all():
            raise ConvergenceError(
                f"round-off would spoil the shell model of {self._names}. Look for a spring that "
                "is almost zero, or an opening that cuts a part off; or leave it a beam."
            )

    def solve(self, constant: bool | None = None) -> State:
        """Under all loads, or only those that are, or are not, constant."""
        shell, beams = self.shell, self.beams
        loads = shell.under([q for q in shell.model.loads if constant in (None, q.constant)])
        loading, one_way = Loading.of(beams.discrete, constant), self._one_way
        state = self._under(loads, loading)
        if not one_way.count:
            return state
        closed = state.frame.statics
        forces, noise = one_way.forces(closed.resultants.values, closed.reactions)
        gaps = self._beam_model.gaps_under(forces, noise, self._gap_stiffness)
        return self._opened(loads, loading, gaps)

    @cached_property
    def _one_way(self) -> OneWay:
        return OneWay(self.beams.discrete)

    @cached_property
    def _gap_stiffness(self) -> Floats:
        """As `OneWay.stiffness`."""
        nothing, columns = (self.shell.under([]), Loading.of(self.beams.discrete, cases={})), []
        for gaps in np.eye(self._one_way.count):
            own = self._opened(*nothing, gaps).frame.statics
            columns.append(self._one_way.forces(own.resultants.values, own.reactions)[0])
        return (np.array(columns) + np.transpose(columns)) / 2

    def _opened(self, loads: Loads, loading: Loading, gaps: Floats) -> State:
        one_way, held, settlements = self._one_way, self.shell.constraints, loads.settlements.copy()
        lifts = one_way.sign * gaps[len(one_way.first) :]
        for support, freedom, lift in zip(one_way.support, one_way.freedom, lifts, strict=True):
            rows = held.of_owner(self.shell.model.supports[support])
            settlements[rows[held.freedoms[rows] == freedom]] += lift
        return self._under(replace(loads, settlements=settlements), one_way.opened(loading, gaps))

    def _under(self, loads: Loads, loading: Loading) -> State:
        shell, beams, discrete = self.shell, self.beams, self.beams.discrete
        loading, nodes = beams.at_joints(loading), 6 * len(self.mesh.nodes)
        nodal = settled(discrete, loading)
        nodal = np.zeros(beams.freedoms.count) if nodal is None else nodal
        on_beams = shape_loads(discrete, loading)[1] - discrete.whole_stiffness @ nodal
        forces = np.append(loads.forces, beams.to_nodal.T @ on_beams)
        if loads.free_strain is not None:
            forces[:nodes] += self.elements.strain_loads(loads.free_strain).ravel()
        dofs = self._imposed(imposed := np.append(loads.settlements, self._joints @ nodal))
        vector = self.factors.solve(self._to_vector @ (forces - self._whole @ dofs))
        self.require_precision(self._held_stiffness, vector[:, None])
        dofs += self.from_vector @ vector
        internal, own = self._whole @ dofs, dofs[: shell.count]
        held, tied = np.split(
            self._elimination.reactions(internal - forces), [len(shell.constraints)]
        )
        on_sections = -np.linalg.solve(self._from_body.swapaxes(1, 2), tied.reshape(-1, 7, 1))
        loading = beams.with_forces(loading, self._sections, on_sections[..., 0])
        frame = equilibrium(discrete, loading, False, nodal + beams.to_nodal @ dofs[shell.count :])
        sprung = -shell.springs.sizes * (shell.springs.matrix @ own)
        for k, support in enumerate(shell.model.supports):
            for rows, values in ((shell.constraints, held), (shell.springs, sprung)):
                used = rows.of_owner(support)
                frame.statics.reactions[k, rows.freedoms[used]] = values[used]
        motion, energy = own[:nodes].reshape(-1, 6), float(dofs @ internal)
        return State(loads, motion, held, sprung, tied, frame, energy, forces, imposed)

    def _imposed(self, values: Floats) -> Floats:
        dofs = self._elimination.imposed(values)
        missed, held = np.abs(self.rows @ dofs - values), self.shell.constraints
        for owner, rows in held.owners.items() if values.any() else ():
            if (missed[rows] > 0.01 * np.abs(values[rows]))[values[rows] != 0].any():
                raise InputError(
                    f"{owner.name} settles in a direction in which another support holds the same "
                    "cut of the shell. Let one support alone hold that."
                )
        return dofs

    def geometric(self, state: State) -> tuple[Matrix, QuadraticForm]:
        """On vectors, and the part of it that is in the beams."""
        discrete = self.beams.discrete
        links = sum(rows.geometric(forces) for rows, forces in self.links(state))
        walls = self.elements.geometric(state.motion, state.loads.free_strain)
        form = prestress(discrete, state.frame)
        return self.reduced(self._combined(walls, links, discrete.matrix(form))), form

    def links(self, state: State) -> list[tuple[Rows, Floats]]:
        """All forms that may act through a rigid link, with their forces."""
        shell = self.shell
        return [
            (shell.constraints, state.held),
            (shell.ties, state.tied),
            (shell.loads, state.loads.factors),
            (shell.springs, state.sprung),
        ]

    def lost_stiffness(self) -> Matrix | None:
        """On vectors: what slack bars lack in a mode."""
        if (lost := lost_stiffness(self.beams.discrete)) is None:
            return None
        nothing = sparse.csr_matrix((self.shell.count,) * 2)
        return self.reduced(self._combined(nothing.copy(), nothing, lost))

    def negative_mass(self, of_beams: QuadraticForm) -> Matrix:
        """On vectors."""
        beams = self.beams.discrete.matrix(of_beams)
        return self.reduced(
            self._combined(-self.elements.mass(), -self.shell.masses.quadratic, beams)
        )

    def release(self) -> None:
        """Frees the memory of its matrices. It then solves no more."""
        for name in ("_whole", "stiffness", "_held_stiffness", "factors"):
            vars(self).pop(name, None)

    def beam_energy(self, coefficients: Floats) -> Floats:
        """[mode]: twice that in the beams."""
        discrete = self.beams.discrete
        energy = strain_energy(discrete.structure, discrete.member, discrete.length)
        return (coefficients * energy.gradient(coefficients, discrete.length)).sum(axis=(1, 2))

    def vectors_like(self, mesh: ShellMesh, shapes: Floats) -> Floats | None:
        """Columns near to the shapes [column, node, 6] of a mesh that differs only in its order."""
        theirs, ours = (own.nodes[own.elements[:, 0, 0]] for own in (mesh, self.mesh))
        if theirs.shape != ours.shape or not np.allclose(theirs, ours):
            return None
        between = rule(mesh.order).nodes.to(self.elements.rule.nodes)
        finer = np.zeros((len(shapes), len(self.mesh.nodes), 6))
        own = shapes[:, mesh.elements.reshape(len(mesh.elements), -1)]
        finer[:, self.elements.nodes] = between @ own
        dofs = np.zeros((self.from_vector.shape[0], len(shapes)))
        dofs[: 6 * len(self.mesh.nodes)] = finer.reshape(len(shapes), -1).T
        return dofs[self._dofs]

    def expand(self, vectors: Floats) -> tuple[Floats, Floats]:
        """From columns to [column, node, 6], and to the coefficients of the beams' elements."""
        dofs, discrete = (self.from_vector @ vectors).T, self.beams.discrete
        of_beams = np.zeros((discrete.from_vector.shape[1], len(dofs)))
        of_beams[self.beams.kept] = dofs[:, self.shell.count :].T
        coefficients = discrete.coefficients(*discrete.expand(of_beams))
        coefficients[:, self.beams.members.is_stub[discrete.member]] = 0
        count = len(self.mesh.nodes)
        return dofs[:, : 6 * count].reshape(len(dofs), count, 6), coefficients


def _beside(left: Matrix, right: Matrix | None, width: int = 0) -> Matrix:
    right = sparse.csr_matrix((left.shape[0], width)) if right is None else right
    return sparse.hstack([left, right], format="csr")
