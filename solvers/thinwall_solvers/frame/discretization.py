"""A meshed frame with its stiffness, ready for any load and for any further energy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..arrays import Flags, Floats, Ints, Matrix, scatter
from ..errors import ConvergenceError
from ..linalg.errors import NotPositiveDefinite
from ..linalg.factorization import Factors, cholesky
from .attachments import FORCES
from .constraints import Constraints
from .element import Energy
from .free_motions import FreeMotions
from .freedoms import Freedoms
from .mechanisms import require_stable, spinning_members
from .mesh import Mesh
from .restraints import Restraints
from .shapes import CHUNK, NODAL, Shapes
from .structure import Structure

# The largest share of an energy that round-off may be, by a pessimistic estimate.
MAX_ROUNDOFF = 2e-3
# Above this share, a static solution is improved, in so many steps at most.
FULL_PRECISION, MAX_IMPROVEMENTS = 1e-10, 3
# A stiffness that stays positive when this share of its diagonal is taken off is no mechanism.
STABLE_MARGIN = 1e-7
# So many elements at a time stay in the processor's cache.
CACHED = 128


@dataclass(frozen=True, eq=False)
class QuadraticForm:
    """A quadratic energy of the frame."""

    elements: Energy
    sections: Floats
    """[section, 7 or 13, 7 or 13]: its matrix on the dofs of each section."""


class Discretization:
    """A "vector" holds the free nodal dofs, then the bubble amplitudes of the `enriched` elements.

    With `check`, a mechanism is refused, unless the frame allows free motions.
    """

    def __init__(
        self, structure: Structure, mesh: Mesh, enriched: Flags | bool = True, check: bool = True
    ) -> None:
        self.structure, self.mesh = structure, mesh
        self.member, self.length = mesh.element_member, mesh.element_length
        self.freedoms = freedoms = Freedoms.of(structure, mesh)
        self.restraints = restraints = Restraints.of(structure, mesh, freedoms)
        if restraints.pins is not None and not restraints.pins.held.any(axis=1).all():
            grounded = spinning_members(structure, freedoms, restraints)
            self.restraints = Restraints.of(structure, mesh, freedoms, grounded)
        self.shapes = shapes = Shapes.of(structure, self.member, self.length)
        self.constraints = Constraints.of(
            self.restraints,
            freedoms,
            structure.members.radius,
            shapes.stiffness.diagonal(axis1=1, axis2=2)[shapes.kind[freedoms.stiff], 7:],
        )
        self.enriched = np.zeros(len(self.member), dtype=bool) | enriched
        self._bubble = self.shapes.active[self.shapes.kind] & self.enriched[:, None]
        self._dofs = freedoms.element_dofs
        whole, self._springs = self._element_stiffness(), self._spring_stiffness()
        if self._springs is not None:
            whole = whole + self._springs
        self.whole_stiffness = whole
        self.nodal_stiffness = self.constraints.free.T @ whole @ self.constraints.free
        self.free: FreeMotions | None = None
        if structure.frame.allows_free_motions:
            self.free = FreeMotions.of(structure, freedoms, self.restraints)
        elif check and not self._is_plainly_stable():
            require_stable(structure, freedoms, self.restraints)

    def _element_stiffness(self) -> Matrix:
        freedoms, shapes = self.freedoms, self.shapes
        blocks = np.empty((*self._dofs.shape, self._dofs.shape[1]))
        for start in range(0, len(blocks), CACHED):
            own = np.arange(start, min(start + CACHED, len(blocks)))
            links = freedoms.element_links(own)
            blocks[own] = links.swapaxes(1, 2) @ shapes.stiffness[shapes.kind[own]] @ links
        return freedoms.assemble(blocks, self._dofs)

    def _is_plainly_stable(self) -> bool:
        """Of a small model, whose stiffness stays positive with a wide margin for round-off."""
        if not self.freedoms.dense or self.nodal_stiffness.size == 0:
            return False
        margin = STABLE_MARGIN * self.whole_stiffness.diagonal() @ self.constraints.free**2
        return not lapack.dpotrf(self.nodal_stiffness - np.diag(margin))[1]

    def _spring_stiffness(self) -> Matrix | None:
        """Of the springs of supports, across hinges, and between the warping of members."""
        structure, freedoms, link = self.structure, self.freedoms, self.freedoms.link
        warping = freedoms.warping_springs
        if not (structure.springs.any() or freedoms.hinge_springs.any() or len(warping)):
            return None
        count, width = len(structure.springs), link.shape[2]
        blocks = np.zeros((len(link), width, width))
        to_point = structure.point_transfer[:count, :, FORCES] @ link[:count]
        blocks[:count] = to_point.swapaxes(1, 2) @ (structure.springs[..., None] * to_point)
        blocks[:, range(7, width), range(7, width)] += freedoms.hinge_springs[:, : width - 7]
        at_sections = freedoms.assemble(blocks, freedoms.dofs)
        return at_sections + freedoms.assemble(
            warping[:, None, None] * [[1, -1], [-1, 1]], freedoms.warping_pairs
        )

    @cached_property
    def layout(self) -> tuple[Ints, Floats]:
        """The group of each dof of a vector, and the place of each group."""
        freedoms = self.freedoms
        node = np.empty(freedoms.count, dtype=int)
        node[freedoms.dofs] = freedoms.node[:, None]
        places = freedoms.node_places
        middles = places[freedoms.node[freedoms.point_count :]].reshape(-1, 2, 3).mean(axis=1)
        group = np.append(
            node[self.constraints.free_dofs], len(places) + np.nonzero(self._bubble)[0]
        )
        return group, np.vstack([places, middles])

    @cached_property
    def _held_stiffness(self) -> Matrix:
        if not self.free:
            return self.nodal_stiffness
        springs = self.free.springs @ self.constraints.free
        return self.nodal_stiffness + springs.T @ springs

    @cached_property
    def _factors(self) -> Factors:
        return cholesky(self._held_stiffness, lambda: self.layout)

    def settled(self, settlements: Floats) -> Floats:
        """Values of all nodal dofs that give the supports these motions [support, 7, ...]."""
        given = settlements[self.structure.fixed]
        others = np.zeros((self.constraints.count - len(given), *given.shape[1:]))
        nodal, free = (
            self.constraints.imposed(np.concatenate([given, others])),
            self.constraints.free,
        )
        # A stiff element goes along with its support, or its strain would swamp all else.
        is_whole = not self.structure.members.is_stub.any()
        for _ in range(
            MAX_IMPROVEMENTS * bool(len(self.freedoms.stiff) and given.any()) * is_whole
        ):
            nodal -= free @ self.solve(free.T @ (self.whole_stiffness @ nodal))
        return nodal

    def solve_nodal(self, loads: Floats, settled: Floats | None = None) -> Floats:
        """From the loads on all nodal dofs to their values, which add to those of `settled`.

        Round-off in K resists rigid motions a little, and would take some of the load. Where that
        shows, iterative refinement with the forces of `internal_forces` gives it back.
        """
        free, nodal = self.constraints.free, np.zeros_like(loads) if settled is None else settled

        def unbalanced(nodal: Floats) -> Floats:
            forces = loads - self.internal_forces(nodal) if nodal.any() else loads
            if self.free:
                forces = forces - self.free.springs.T @ (self.free.springs @ nodal)
            return free.T @ forces

        if free.shape[1] == 0:
            return nodal
        solution = self.solve(unbalanced(nodal))
        error = roundoff = self.require_precision(self._held_stiffness, solution[:, None])
        nodal = nodal + free @ solution
        for _ in range(MAX_IMPROVEMENTS):
            if error > FULL_PRECISION:
                nodal += free @ self.solve(unbalanced(nodal))
                error *= roundoff
        return nodal

    def solve(self, loads: Floats) -> Floats:
        """On the free nodal dofs, for a vector or columns; NaN if round-off made K singular."""
        try:
            return self._factors.solve(loads) if loads.size else loads
        except NotPositiveDefinite:
            return np.full(loads.shape, np.nan)

    def internal_forces(self, nodal: Floats, end_forces: Floats | None = None) -> Floats:
        """K d on all nodal dofs, from the end forces of each element, which balance exactly."""
        if end_forces is None:
            end_forces = self.shapes.end_forces(self.end_motions(nodal))
        on_points = np.zeros((self.freedoms.point_count, 7))
        forces = self.freedoms.loads(np.vstack([on_points, end_forces.reshape(-1, 7)]))
        return forces if self._springs is None else forces + self._springs @ nodal

    def require_precision(self, stiffness: Matrix, vectors: Floats) -> float:
        """Refuse motions whose energy is the small difference of much larger terms.

        Returns the largest share of an energy that may be round-off.
        """
        noise = np.finfo(float).eps * stiffness.diagonal() @ vectors**2
        energy = (vectors * (stiffness @ vectors)).sum(axis=0)
        if not (noise <= MAX_ROUNDOFF * energy).all():
            members = self.structure.members
            stiffest = self.structure.frame.members[np.argmax(members.EIy / members.length**3)]
            raise ConvergenceError(
                "round-off would spoil the result, because the stiffnesses lie too far apart. Look "
                "for a spring or a J that is almost zero, or for a very short member (the stiffest "
                f"is {stiffest.name})."
            )
        return float((noise[noise > 0] / energy[noise > 0]).max(initial=0))

    @property
    def stiffness(self) -> Matrix:
        """K, on vectors."""
        return self.beside_identity(self.nodal_stiffness)

    @cached_property
    def from_vector(self) -> Matrix:
        """To all nodal dofs, and then the bubble amplitudes."""
        return self.beside_identity(self.constraints.free)

    def beside_identity(self, nodal: Matrix) -> Matrix:
        count = int(self._bubble.sum())
        if not self.freedoms.dense:
            return (
                sparse.block_diag([nodal, sparse.identity(count)], format="csr") if count else nodal
            )
        whole = np.zeros(np.add(nodal.shape, count))
        whole[: nodal.shape[0], : nodal.shape[1]] = nodal
        whole[nodal.shape[0] :, nodal.shape[1] :] = np.eye(count)
        return whole

    def matrix(self, form: QuadraticForm) -> Matrix:
        """The Hessian of an energy, on vectors."""
        return self.from_vector.T @ self.whole_matrix(form) @ self.from_vector

    def whole_matrix(self, form: QuadraticForm) -> Matrix:
        """The same on all nodal dofs and the bubble amplitudes."""
        freedoms = self.freedoms
        shape, dense = (self.from_vector.shape[0],) * 2, freedoms.dense
        bubble = freedoms.count - 1 + np.cumsum(self._bubble).reshape(self._bubble.shape)
        loaded = form.elements.factors.any(axis=(0, 2))
        total = scatter(form.sections, freedoms.dofs, freedoms.dofs, shape, dense)
        for enriched in (True, False):
            elements = np.flatnonzero(loaded & (self.enriched == enriched))
            for start in range(0, len(elements), CHUNK):
                own = elements[start : start + CHUNK]
                basis, dofs = self.shapes.basis[self.shapes.kind[own]], self._dofs[own]
                shapes = basis[..., :NODAL] @ freedoms.element_links(own)
                if enriched:
                    shapes = np.concatenate([shapes, basis[..., NODAL:]], axis=2)
                    dofs = np.hstack([dofs, bubble[own]])
                blocks = (
                    shapes.swapaxes(1, 2) @ form.elements[own].hessian(self.length[own]) @ shapes
                )
                total = total + scatter(blocks, dofs, dofs, shape, dense)
        return total

    def on_vectors(self, rows: Matrix) -> Matrix:
        """From rows on all nodal dofs."""
        return rows @ self.from_vector[: self.freedoms.count]

    def reduce(self, nodal: Floats, bubble: Floats) -> Floats:
        """From loads on all nodal dofs and on [element, bubble] to a vector."""
        return self.from_vector.T @ np.append(nodal, bubble[self._bubble])

    def expand(self, vectors: Floats) -> tuple[Floats, Floats]:
        """From columns to nodal dofs [column, dof] and bubbles [column, element, bubble]."""
        whole = (self.from_vector @ vectors).T
        bubble = np.zeros((len(whole), *self._bubble.shape))
        bubble[:, self._bubble] = whole[:, self.freedoms.count :]
        return whole[:, : self.freedoms.count], bubble

    def end_motions(self, nodal: Floats) -> Floats:
        """[..., element, NODAL]: the motion of each element's start, and its deformation."""
        freedoms = self.freedoms
        ends = freedoms.motions(nodal)[..., freedoms.point_count :, :]
        ends = ends.reshape(*nodal.shape[:-1], len(self.member), NODAL)
        ends[..., 7:] = self.shapes.deformations(ends[..., :7], ends[..., 7:])
        if len(freedoms.stiff):
            ends[..., freedoms.stiff, 7:] = nodal[..., freedoms.deformation_dofs]
        return ends

    def coefficients(self, nodal: Floats, bubble: Floats) -> Floats:
        """[..., element, coefficient], as in `element`."""
        return self.shapes.coefficients(np.concatenate([self.end_motions(nodal), bubble], axis=-1))
