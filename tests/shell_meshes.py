"""Meshes of plates and shells that are given by formulas, and a plain solver for them."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import first_of_each, group_labels
from thinwall_solvers.linalg.eigen import Pencil
from thinwall_solvers.linalg.factorization import cholesky
from thinwall_solvers.model.material import Material
from thinwall_solvers.shell.element import Elements
from thinwall_solvers.shell.mesh import Plate, Rods, ShellMesh, lobatto_points

STEEL = Material(210e3, nu=0.3, density=7.85e-9)
NO_RODS = Rods(np.empty((0, 0), int), np.empty(0), np.empty(0), np.empty(0, int))


def patch(surface, along, across, order):
    """[element, i, j, 3] on surface(a, b), for a and b from 0 to 1. `along` and `across` are the
    numbers of elements, or their edges."""

    def places(edges):
        edges = np.linspace(0, 1, edges + 1) if np.isscalar(edges) else np.array(edges)
        return edges[:-1, None] + np.diff(edges)[:, None] * (lobatto_points(order) + 1) / 2

    a, b = np.broadcast_arrays(places(along)[:, None, :, None], places(across)[None, :, None, :])
    return np.stack(np.broadcast_arrays(*surface(a, b)), -1).reshape(-1, order + 1, order + 1, 3)


def mesh_of(patches, plate, fibers=(1.0, 0, 0)):
    """Each patch is a wall. Nodes at one place are merged."""
    places = np.concatenate(patches).astype(float)
    points = places.reshape(-1, 3)
    pairs = cKDTree(points).query_pairs(1e-9 * np.ptp(points), output_type="ndarray")
    labels = group_labels(len(points), *pairs.T)
    wall = np.repeat(np.arange(len(patches)), [len(own) for own in patches])
    return ShellMesh(
        order=places.shape[1] - 1,
        nodes=points[first_of_each(labels)],
        elements=labels.reshape(places.shape[:3]),
        fibers=np.broadcast_to(fibers, places.shape),
        plates=(plate,),
        plate=0 * wall,
        member=0 * wall,
        wall=wall,
        x=places[..., 0],
        point=places[..., 1] + 1j * places[..., 2],
        rods=NO_RODS,
    )


def rectangle(length, width, plate, along, across, order):
    return mesh_of([patch(lambda a, b: (length * a, width * b, 0), along, across, order)], plate)


def prism(walls, length, thickness, along, across, order):
    """Walls are pairs of points y + iz."""

    def wall(start, end):
        def surface(a, b):
            point = start + (end - start) * b
            return length * a, point.real, point.imag

        return patch(surface, along, across, order)

    return mesh_of([wall(*ends) for ends in walls], Plate(STEEL, thickness))


def with_rods(mesh, nodes, stiffness, mass=0.0):
    ones = np.ones(len(nodes))
    return replace(mesh, rods=Rods(nodes, stiffness * ones, mass * ones, 0 * ones.astype(int)))


def rigid_motions(mesh):
    """[6, node, 6]"""
    motions = np.zeros((6, len(mesh.nodes), 6))
    for k, axis in enumerate(np.eye(3)):
        motions[k, :, :3] = motions[3 + k, :, 3:] = axis
        motions[3 + k, :, :3] = np.cross(axis, mesh.nodes)
    return motions


class Problem:
    def __init__(self, mesh):
        self.mesh, self.elements = mesh, Elements(mesh)
        self.K = self.elements.stiffness()
        self.x, self.y, self.z = mesh.nodes.T
        self.held = np.zeros((len(mesh.nodes), 6), bool)

    def hold(self, where, dofs):
        self.held[np.ix_(where, dofs)] = True

    def node(self, *place):
        return np.linalg.norm(self.mesh.nodes - place, axis=1).argmin()

    def areas(self):
        """That each node stands for."""
        shares = self.elements.areas @ self.elements.rule.gauss.values
        return np.bincount(self.mesh.elements.ravel(), shares.ravel())

    def solve(self, loads=0.0, imposed=0.0):
        free, motion = ~self.held.ravel(), (imposed * self.held).ravel().astype(float)
        right = (loads + 0.0 * self.held).ravel() - self.K @ motion
        motion[free] = cholesky(self.K[free][:, free]).solve(right[free])
        return motion.reshape(-1, 6)

    def roots(self, matrix, count=1):
        free = np.flatnonzero(~self.held.ravel())
        pencil = Pencil(
            self.K[free][:, free], matrix[free][:, free], lambda: (free // 6, self.mesh.nodes)
        )
        roots = pencil.lowest(count, 1e12)
        self.modes = np.zeros((len(roots.factors), self.held.size))
        self.modes[:, free] = roots.vectors.T
        self.modes = self.modes.reshape(len(roots.factors), -1, 6)
        return roots.factors

    def buckle(self, motion, count=1):
        return self.roots(self.elements.geometric(motion), count)

    def frequencies(self, count=1):
        """Circular."""
        return np.sqrt(self.roots(-self.elements.mass(), count))


def at(values, *places):
    return np.isclose(values[:, None], places, atol=1e-9 * np.abs(values).max()).any(axis=1)


def scordelis_lo(count, order):
    """The deflection of the middle of the free edge, from a quarter of the roof."""

    def roof(a, b):
        return 25 * a, 25 * np.sin(np.radians(40) * b), 25 * np.cos(np.radians(40) * b)

    shell = Problem(
        mesh_of([patch(roof, count, count, order)], Plate(Material(4.32e8, nu=0), 0.25))
    )
    shell.hold(at(shell.x, 0), [1, 2])
    shell.hold(at(shell.x, 25), [0, 4, 5])
    shell.hold(at(shell.y, 0), [1, 3, 5])
    motion = shell.solve(np.outer(shell.areas(), [0, 0, -90, 0, 0, 0]))
    return -motion[shell.node(*roof(1, 1)), 2]


def pinched_cylinder(count, order):
    """The deflection under the load, from an eighth of the cylinder between diaphragms."""

    def cylinder(a, b):
        return 300 * a, 300 * np.sin(np.pi / 2 * b), 300 * np.cos(np.pi / 2 * b)

    shell = Problem(mesh_of([patch(cylinder, count, count, order)], Plate(Material(3e6), 3.0)))
    shell.hold(at(shell.x, 300), [1, 2])
    shell.hold(at(shell.x, 0), [0, 4, 5])
    shell.hold(at(shell.y, 0), [1, 3, 5])
    shell.hold(at(shell.z, 0), [2, 3, 4])
    loads = 0.0 * shell.held
    loads[shell.node(0, 0, 300), 2] = -0.25
    return float(4 * (shell.solve(loads) * loads).sum())


def supported_plate(mesh):
    """Simply supported on all four edges, with the rotation along each edge held too."""
    plate = Problem(mesh)
    plate.hold(at(plate.x, 0, plate.x.max()), [0, 1, 2, 3])
    plate.hold(at(plate.y, 0, plate.y.max()), [0, 1, 2, 4])
    return plate


def plate_buckling(mesh, u, v):
    """The factor on the stresses of the displacements u(x, y) and v(x, y)."""
    plate = supported_plate(mesh)
    motion = 0.0 * plate.held
    motion[:, 0], motion[:, 1] = u(plate.x, plate.y), v(plate.x, plate.y)
    return plate.buckle(motion)[0]
