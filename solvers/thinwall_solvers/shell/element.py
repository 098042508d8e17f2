"""The matrices, forces and stresses of a mesh of shells.

Matrices are sparse, with six dofs a node in global axes, node by node. A `motion` is [node, 6],
and a `free_strain` is [element, i, j], along the fibers. Results in the plane of a wall are in its
own axes: 1 along the fibers, 3 along the normal.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Matrix, first_of_each
from ..progress import checkpoint
from . import geometric
from .assembly import Pattern, Term
from .mesh import ShellMesh
from .plates import largest_von_mises, plate_inertia, plate_stiffness
from .rods import RodElements
from .shapes import rule
from .strains import DRILLING, STRAINS, THETA, U, strain_matrices
from .surface import Surface, normals, tangents

# The drilling stiffness is that of twisting over the element's area, so that it cannot lock however
# thin the wall. On small elements it is at most this share of the shear stiffness in the plane,
# since at a fold it resists that shear.
MAX_DRILLING = 1e-3
# The numbers in the arrays of one batch of elements, which then stay in the processor's cache.
BATCH = 400_000
# Strain matrices are kept if they have no more numbers than this, and else computed again.
MAX_KEPT = 15_000_000
# Lengths below this share of the thinnest wall, and such shares of a stress, are round-off.
ROUND_OFF = 1e-8

# The forms of the blocks between two nodes, as [k, 6, 6].
_U_WITH_U = np.pad(np.eye(9).reshape(9, 3, 3), [(0, 0), (0, 3), (0, 3)])
_THETA_WITH_THETA = np.roll(_U_WITH_U, 3, axis=(1, 2))
_EACH_U = _U_WITH_U[::4].sum(axis=0, keepdims=True)
_U_WITH_THETA = np.pad(np.cross(np.eye(3)[:, None], np.eye(3)), [(0, 0), (0, 3), (3, 0)])


class Elements:
    """Elements that differ only by a translation are of one kind, which is computed once."""

    def __init__(self, mesh: ShellMesh) -> None:
        self.mesh, self.rule = mesh, rule(mesh.order)
        self.nodes = mesh.elements.reshape(len(mesh.elements), -1)
        self._rods = RodElements(mesh)
        places = mesh.nodes[self.nodes] - mesh.nodes[self.nodes[:, :1]]
        fibers = mesh.fibers.reshape(places.shape)
        tiny = ROUND_OFF * min(plate.thickness for plate in mesh.plates)
        self._kind = _kinds(places / tiny, fibers / ROUND_OFF, mesh.plate)
        first = first_of_each(self._kind)
        # Without their round-off, walls along the global axes have exact zeros in their matrices.
        self._places = _cleaned(places[first], tiny)
        self._surface = Surface.of(self.rule, self._places, _cleaned(fibers[first], ROUND_OFF))
        self._plate = mesh.plate[first]
        self._moduli = C = np.zeros((len(first), STRAINS, STRAINS))
        C[:, :DRILLING, :DRILLING] = np.array([*map(plate_stiffness, mesh.plates)])[self._plate]
        twisting = C[:, 5, 5] / self._surface.area.sum(axis=1)
        C[:, DRILLING, DRILLING] = np.minimum(twisting, MAX_DRILLING * C[:, 2, 2])
        self._kept: dict[int, Floats] = {}

    @property
    def areas(self) -> Floats:
        """[element, Gauss point]"""
        return self._surface.area[self._kind]

    @cached_property
    def surface(self) -> Surface:
        """Of every element."""
        return self._surface[self._kind]

    @property
    def moduli(self) -> Floats:
        """[element, STRAINS, STRAINS]"""
        return self._moduli[self._kind]

    def stiffness(self) -> Matrix:
        size = self.nodes.shape[1]
        blocks = np.empty((len(self._plate), size, size, 6, 6))
        unused = (self._moduli == 0) * np.eye(STRAINS)
        roots = np.linalg.cholesky(self._moduli + unused).swapaxes(1, 2) - unused
        for kinds, B in self._strain_matrices():
            weights = roots[kinds, None] * np.sqrt(self._surface.area[kinds, :, None, None])
            for block, own in zip(blocks[kinds], weights @ B, strict=True):
                rows = own.reshape(-1, 6 * size)
                block[:] = (rows.T @ rows).reshape(6, size, 6, size).transpose(1, 3, 0, 2)
        return self._pattern.matrix(
            self._pattern.of_elements(blocks, None, self._kind),
            self._pattern.of_nodes(self._rods.nodes, self._rods.stiffness(), _U_WITH_U),
        )

    def mass(self) -> Matrix:
        """Consistent. A wall has no inertia against drilling."""
        inertia = np.array([*map(plate_inertia, self.mesh.plates)])[self._plate]
        I0, I1, I2 = inertia.T[..., None, None] * self._surface.area[..., None]
        normal, pattern, kind = self._surface.axes[:, :, 2], self._pattern, self._kind
        moving, arms, turning = (
            self.rule.products(own) for own in (I0, I1 * normal, I2 * geometric.tangential(normal))
        )
        return pattern.matrix(
            pattern.of_elements(moving, _EACH_U, kind),
            *(self._coupled(arms, kind) if I1.any() else ()),
            pattern.of_elements(turning, _THETA_WITH_THETA, kind),
            pattern.of_nodes(self._rods.nodes, self._rods.mass(), _EACH_U),
        )

    def geometric(self, motion: Floats, free_strain: Floats | None = None) -> Matrix:
        """Of the stresses in that state: K + factor G is singular where they buckle the shell."""
        resultants = self.stresses_of(self.strains(motion, free_strain))
        (count, size), pattern = self.nodes.shape, self._pattern
        moving = np.empty((count, size, size))
        for own in _batches(count, 9 * size**2):
            moving[own] = geometric.of_membrane_forces(
                self.rule, self.surface[own], resultants[own]
            )
        in_rods = self._rods.geometric(self._rod_forces(motion, free_strain))
        return pattern.matrix(
            pattern.of_elements(moving, _EACH_U),
            *self._of_moments(resultants),
            pattern.of_nodes(self._rods.nodes, in_rods, _EACH_U),
        )

    def _of_moments(self, resultants: Floats) -> Iterator[Term]:
        """Of the walls that are bent."""
        count, size = self.nodes.shape
        thickness = np.array([plate.thickness for plate in self.mesh.plates])[self.mesh.plate]
        bending = np.abs(resultants[..., 3:6]).max(axis=(1, 2)) / thickness
        is_bent = bending > ROUND_OFF * np.abs(resultants[..., :3]).max()
        if not is_bent.any():
            return
        resultants = np.where(is_bent[:, None, None], resultants, 0)
        arms = np.empty((count, size, size, 3))
        for own in _batches(count, 9 * size**2):
            arms[own] = geometric.of_moments(self.rule, self.surface[own], resultants[own])
        yield from self._coupled(arms)
        curvature = np.abs(self.surface.curvature).max(axis=(1, 2, 3))
        curved = np.flatnonzero(curvature * thickness > ROUND_OFF)
        turning = geometric.of_curved_walls(self.rule, self.surface[curved], resultants[curved])
        yield self._pattern.of_nodes(self.nodes[curved], turning, _THETA_WITH_THETA)
        normal = normals(tangents(self.rule.nodes, self._places))[self._kind].reshape(-1, 3)
        moments = self._nodal_forces(resultants)[..., THETA].reshape(-1, 3)
        used, nodes = np.unique(self.nodes.ravel(), return_inverse=True)
        folds = geometric.at_folds(nodes, normal, moments, len(used))
        yield self._pattern.of_nodes(used[:, None], folds, _THETA_WITH_THETA)

    def _coupled(self, arms: Floats, kind: Ints | None = None) -> Iterator[Term]:
        """Of the form 2 u_i · (θ_j × arm_ij)."""
        yield self._pattern.of_elements(arms, _U_WITH_THETA, kind)
        yield self._pattern.of_elements(arms, _U_WITH_THETA.swapaxes(1, 2), kind, swapped=True)

    def element_forces(self, motion: Floats, free_strain: Floats | None = None) -> Floats:
        """[element, i, j, 6]: what the nodes exert on each element, so that they add up to
        K motion - strain_loads. A rod counts with one of the elements that it lies along."""
        forces = self._nodal_forces(self.stresses_of(self.strains(motion, free_strain)))
        in_rods = self._rods.nodal_forces(self._rod_forces(motion, free_strain))
        np.add.at(forces[..., U], self._rod_hosts, in_rods)
        return forces.reshape(*self.mesh.elements.shape, 6)

    def strain_loads(self, free_strain: Floats) -> Floats:
        """[node, 6]: the loads that move the nodes as the free strain does."""
        loads = np.zeros((len(self.mesh.nodes), 6))
        np.subtract.at(loads, self.mesh.elements, self.element_forces(loads, free_strain))
        return loads

    def resultants(self, motion: Floats, free_strain: Floats | None = None) -> Floats:
        """[element, i, j, 8]: N11, N22, N12, M11, M22, M12, Q1 and Q2, per unit width."""
        return self.at_nodes(self.stresses_of(self.strains(motion, free_strain))[..., :8])

    def von_mises(self, motion: Floats, free_strain: Floats | None = None) -> Floats:
        """[element, i, j]: the greatest on the faces of the wall, or of its plies."""
        strains = self.nodal_strains(motion, free_strain)
        found = np.empty(self.mesh.elements.shape)
        for index, plate in enumerate(self.mesh.plates):
            own = self.mesh.plate == index
            found[own] = largest_von_mises(plate, strains[own])
        return found

    def nodal_strains(self, motion: Floats, free_strain: Floats | None = None) -> Floats:
        """[element, i, j, 8]: those of the `resultants`."""
        return self.at_nodes(self.strains(motion, free_strain)[..., :8])

    def strains(self, motion: Floats, free_strain: Floats | None = None) -> Floats:
        """[element, Gauss point, STRAINS]: the elastic ones."""
        count, size = self.nodes.shape
        moved = motion[self.nodes].swapaxes(1, 2).reshape(count, -1)
        strains: Floats = np.empty((count, size * STRAINS))
        for own, B in self._by_kind():
            strains[own] = moved[own] @ B.T
        strains = strains.reshape(count, size, STRAINS)
        if free_strain is not None:
            strains[..., 0] -= free_strain.reshape(count, size) @ self.rule.gauss.values.T
        return strains

    def stresses_of(self, strains: Floats) -> Floats:
        """The resultants that work on each of the strains."""
        return strains @ self.moduli

    def at_nodes(self, values: Floats) -> Floats:
        """[element, i, j, k] from [element, Gauss point, k]."""
        return (self.rule.to_nodes @ values).reshape(*self.mesh.elements.shape, -1)

    def _nodal_forces(self, resultants: Floats) -> Floats:
        count, size = self.nodes.shape
        weighted = (resultants * self.areas[..., None]).reshape(count, -1)
        forces = np.empty((count, 6 * size))
        for own, B in self._by_kind():
            forces[own] = weighted[own] @ B
        return forces.reshape(count, 6, size).swapaxes(1, 2)

    def _strain_matrices(self) -> Iterator[tuple[slice, Floats]]:
        each = 6 * STRAINS * self.nodes.shape[1] ** 2
        for kinds in _batches(len(self._plate), each):
            B = self._kept.get(kinds.start)
            if B is None:
                B = strain_matrices(self.rule, self._places[kinds], self._surface[kinds])
            if kinds.stop * each <= MAX_KEPT:
                self._kept[kinds.start] = B
            yield kinds, B

    def _by_kind(self) -> Iterator[tuple[Ints, Floats]]:
        """The elements of each kind, and their strain matrix [point and strain, dof]."""
        for kinds, matrices in self._strain_matrices():
            for own, B in zip(self._of_kind[kinds], matrices, strict=True):
                yield own, B.reshape(-1, B.shape[-1])

    def _rod_forces(self, motion: Floats, free_strain: Floats | None) -> Floats:
        if free_strain is not None:
            free_strain = free_strain.reshape(self.nodes.shape)[self._rod_hosts]
        return self._rods.normal_forces(motion, free_strain)

    @cached_property
    def _of_kind(self) -> list[Ints]:
        return np.split(np.argsort(self._kind), np.cumsum(np.bincount(self._kind))[:-1])

    @cached_property
    def _pattern(self) -> Pattern:
        return Pattern(self.nodes, len(self.mesh.nodes))

    @cached_property
    def _rod_hosts(self) -> tuple[Ints, Ints]:
        """Indices [element, node] of the rods' nodes, in an element that has them all."""
        owner = np.zeros(len(self.mesh.nodes), dtype=int)
        owner[self.nodes] = np.arange(len(self.nodes))[:, None]
        host = owner[self._rods.nodes[:, 1]]
        matches = self._rods.nodes[:, :, None] == self.nodes[host, None]
        assert matches.any(axis=2).all(), "a rod must lie along one element"
        return host[:, None], matches.argmax(axis=2)


def _kinds(*features: Floats | Ints) -> Ints:
    """Labels the rows that are alike when rounded to whole numbers."""
    rows = np.hstack([np.rint(own).reshape(len(own), -1) for own in features]).astype(np.int64)
    labels: dict[bytes, int] = {}
    return np.array([labels.setdefault(row.tobytes(), len(labels)) for row in rows])


def _cleaned(vectors: Floats, tiny: float) -> Floats:
    """[element, node, 3], without the components that are tiny at all nodes of an element."""
    return vectors * (np.abs(vectors).max(axis=1, keepdims=True) > tiny)


def _batches(count: int, each: int) -> Iterator[slice]:
    step = max(BATCH // each, 1)
    for start in range(0, count, step):
        checkpoint()
        yield slice(start, min(start + step, count))
