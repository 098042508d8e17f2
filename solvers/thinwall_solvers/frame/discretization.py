"""A meshed frame with its stiffness, ready for any load and for any further energy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..arrays import Flags, Floats, Ints, Matrix, scatter
from ..errors import ConvergenceError
from ..linalg.factorization import solve, solve_if_narrow
from ..linalg.frontal import Cholesky, Dissection, NotPositiveDefinite
from .attachments import FORCES
from .constraints import Constraints
from .element import Energy
from .freedoms import Freedoms
from .mechanisms import require_stable
from .mesh import Mesh
from .restraints import Restraints
from .shapes import BUBBLE, CHUNK, NODAL, Shapes
from .structure import Structure

# The largest share of an energy that round-off may be, by a pessimistic estimate.
MAX_ROUNDOFF = 2e-3
# So many elements at a time stay in the processor's cache.
CACHED = 128


@dataclass(frozen=True, eq=False)
class QuadraticForm:
    """A quadratic energy of the frame."""

    elements: Energy
    sections: Floats
    """On the dofs of each section."""


class Discretization:
    """Its vectors hold the free nodal dofs, then the bubble ones of the `enriched` elements."""

    def __init__(
        self, structure: Structure, mesh: Mesh, enriched: Flags | bool = True, check: bool = True
    ) -> None:
        self.structure, self.mesh = structure, mesh
        self.member, self.length = mesh.element_member, mesh.element_length
        self.freedoms = freedoms = Freedoms.of(structure, mesh)
        self.restraints = Restraints.of(structure, freedoms)
        self.constraints = Constraints.of(self.restraints, freedoms, structure.members.radius)
        self.shapes = Shapes.of(structure, self.member, self.length)
        self.enriched = np.zeros(len(self.member), dtype=bool) | enriched
        self._bubble = self.shapes.active[self.shapes.kind] & self.enriched[:, None]
        self._dofs = freedoms.dofs[freedoms.point_count :].reshape(len(self.member), -1)
        whole = self._element_stiffness()
        if structure.springs.any() or freedoms.hinge_springs.any():
            whole = whole + freedoms.assemble(self._springs(), slice(None))
        self.whole_stiffness = whole
        self.nodal_stiffness = self.constraints.free.T @ whole @ self.constraints.free
        if check and not self._is_plainly_stable():
            require_stable(structure, freedoms, self.restraints)

    def _element_stiffness(self) -> Matrix:
        freedoms, shapes = self.freedoms, self.shapes
        blocks = np.empty((*self._dofs.shape, self._dofs.shape[1]))
        for start in range(0, len(blocks), CACHED):
            own = slice(start, start + CACHED)
            links = freedoms.element_links(own)
            blocks[own] = links.swapaxes(1, 2) @ shapes.stiffness[shapes.kind[own]] @ links
        return scatter(blocks, self._dofs, self._dofs, (freedoms.count,) * 2, freedoms.dense)

    def _is_plainly_stable(self) -> bool:
        """Of a small model, whose stiffness stays positive with a wide margin for round-off."""
        if not self.freedoms.dense or self.nodal_stiffness.size == 0:
            return False
        margin = 1e-7 * self.whole_stiffness.diagonal() @ self.constraints.free**2
        return not lapack.dpotrf(self.nodal_stiffness - np.diag(margin))[1]

    def _springs(self) -> Floats:
        structure, link = self.structure, self.freedoms.link
        count, width = len(structure.springs), link.shape[2]
        blocks = np.zeros((len(link), width, width))
        to_point = structure.point_transfer[:count, :, FORCES] @ link[:count]
        blocks[:count] = to_point.swapaxes(1, 2) @ (structure.springs[..., None] * to_point)
        blocks[:, range(7, width), range(7, width)] += self.freedoms.hinge_springs[:, : width - 7]
        return blocks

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
    def _factors(self) -> Cholesky:
        group, places = self.layout
        matrix = self.nodal_stiffness
        return Dissection(matrix, group[: matrix.shape[0]], places).cholesky(matrix)

    def solve_nodal(self, loads: Floats) -> Floats:
        """From the loads on all nodal dofs to their values."""
        free, stiffness = self.constraints.free, self.nodal_stiffness
        if free.shape[1] == 0:
            return np.zeros_like(loads)
        loads = free.T @ loads
        solution = (
            solve(stiffness, loads)
            if self.freedoms.dense
            else solve_if_narrow(stiffness.tocsr(), loads)
        )
        try:
            solution = self._factors.solve(loads) if solution is None else solution
        except NotPositiveDefinite:
            solution = np.full(free.shape[1], np.nan)
        self.require_precision(stiffness, solution[:, None])
        return free @ solution

    def require_precision(self, stiffness: Matrix, vectors: Floats) -> None:
        """Refuse motions whose energy is the small difference of much larger terms."""
        noise = np.finfo(float).eps * stiffness.diagonal() @ vectors**2
        if not (noise <= MAX_ROUNDOFF * (vectors * (stiffness @ vectors)).sum(axis=0)).all():
            members = self.structure.members
            stiffest = self.structure.frame.members[np.argmax(members.EIy / members.length**3)]
            raise ConvergenceError(
                "round-off would spoil the result, because the stiffnesses lie too far apart. Look "
                "for a spring or a J that is almost zero, or for a very short member (the stiffest "
                f"is {stiffest.name})."
            )

    @property
    def stiffness(self) -> Matrix:
        return self._beside_identity(self.nodal_stiffness)

    @cached_property
    def _free(self) -> Matrix:
        return self._beside_identity(self.constraints.free)

    def _beside_identity(self, nodal: Matrix) -> Matrix:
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
        freedoms = self.freedoms
        shape, dense = (self._free.shape[0],) * 2, freedoms.dense
        bubble = freedoms.count - 1 + np.cumsum(self._bubble).reshape(-1, BUBBLE)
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
        return self._free.T @ total @ self._free

    def reduce(self, nodal: Floats, bubble: Floats) -> Floats:
        """From loads on all nodal dofs and on [element, BUBBLE] to a vector."""
        return self._free.T @ np.append(nodal, bubble[self._bubble])

    def expand(self, vectors: Floats) -> tuple[Floats, Floats]:
        """From columns to the nodal dofs [column, dof] and the bubble [column, element,
        BUBBLE]."""
        whole = (self._free @ vectors).T
        bubble = np.zeros((len(whole), *self._bubble.shape))
        bubble[:, self._bubble] = whole[:, self.freedoms.count :]
        return whole[:, : self.freedoms.count], bubble

    def end_motions(self, nodal: Floats) -> Floats:
        """[..., element, NODAL]"""
        ends = self.freedoms.motions(nodal)[..., self.freedoms.point_count :, :]
        return ends.reshape(*nodal.shape[:-1], len(self.member), NODAL)

    def coefficients(self, nodal: Floats, bubble: Floats) -> Floats:
        return self.shapes.coefficients(np.concatenate([self.end_motions(nodal), bubble], axis=-1))
