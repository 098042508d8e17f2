"""The supports and the springs of a plane mesh: what they leave free, and their reactions."""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Matrix, as_columns, cross
from .members import rigid_stiffness
from .nodes import Nodes

# Directions that differ by less than this angle are one.
PARALLEL = 1e-6
NO_OWNER = -1


class Supports:
    """A fixed direction is taken out of the translation of the joint's master node.

    That holds another point of the joint too, as long as the joint cannot turn. Where it can, such
    a point is held by a spring of the rigid stiffness.
    """

    def __init__(self, nodes: Nodes) -> None:
        self.nodes, joints = nodes, nodes.joints
        layout = joints.layout
        self._held_nodes = [
            nodes.on_joint(int(joint), point)
            for joint, point in zip(joints.support_joints, joints.support_points, strict=True)
        ]
        self._springs = [list(support.springs) for support in layout.supports]
        self._fixed: dict[int, list[tuple[int, complex, float]]] = {}
        """By joint: the support, and its direction and moment about the master as a unit force.
        A fixed rotation has no direction."""
        on_axis = (joints.masters.real < 1e-6 * layout.size) & layout.axisymmetric
        for joint in np.flatnonzero(on_axis).tolist():  # a shell is closed and smooth there
            self._fixed[joint] = [(NO_OWNER, 1 + 0j, 0.0), (NO_OWNER, 0j, layout.size)]
        elsewhere = []
        for k, (support, joint) in enumerate(
            zip(layout.supports, joints.support_joints, strict=True)
        ):
            arm, fixed = (
                joints.support_points[k] - joints.masters[joint],
                self._fixed.setdefault(joint, []),
            )
            if arm and not joints.is_clamped[joint]:
                elsewhere += [(k, joint, direction) for direction in support.fixed]
                continue
            fixed += [(k, d, float(cross(arm, np.array(d)))) for d in support.fixed]
            fixed += [(k, 0j, layout.size)] * support.rotation_fixed
        held = {joint: self._directions(joint) for _, joint, _ in elsewhere}
        for k, joint, direction in elsewhere:
            if len(more := _independent([*held[joint], direction])) > len(held[joint]):
                self._springs[k].append((direction, rigid_stiffness(layout)[0]))
                held[joint] = more

    def _directions(self, joint: int) -> list[complex]:
        return _independent([direction for _, direction, _ in self._fixed[joint] if direction])

    def springs(self) -> Matrix | None:
        """Their stiffness on the coordinates, with those of the hinges."""
        nodes, joints = self.nodes, self.nodes.joints
        matrix = sparse.lil_matrix((nodes.coordinate_count,) * 2)
        for k in range(len(self._springs)):
            coordinates, stiffness = self._spring_of(k)
            matrix[np.ix_(coordinates, coordinates)] += stiffness
        for first, second, spring in joints.hinge_springs:
            pair = [nodes.rotation(first), nodes.rotation(second)]
            matrix[np.ix_(pair, pair)] += spring * np.array([[1, -1], [-1, 1]])
        return matrix.tocsr() if matrix.nnz else None

    def _spring_of(self, k: int) -> tuple[list[int], Floats]:
        """The coordinates of a support's point and its rotation, and its [3, 3] stiffness."""
        node, joints = self._held_nodes[k], self.nodes.joints
        stiffness = np.diag([0.0, 0.0, joints.layout.supports[k].rotation_spring])
        for d, spring in self._springs[k]:
            stiffness[:2, :2] += spring * np.outer((d.real, d.imag), (d.real, d.imag))
        return [2 * node, 2 * node + 1, self.nodes.rotation(joints.support_joints[k])], stiffness

    def free(self, turned: list[int]) -> Matrix:
        """The coordinates in terms of the unknowns, with each slave node given its master's
        translation. `turned` are the rotations that move something."""
        nodes, joints = self.nodes, self.nodes.joints
        count, first_stretch = nodes.coordinate_count, nodes.rotation(joints.rotation_count)
        is_free, basis = np.ones(count, dtype=bool), sparse.identity(count, format="lil")
        is_free[nodes.rotation(0) : first_stretch + 1] = False
        is_free[nodes.rotation(0) + np.array(turned, dtype=int)] = True
        for joint, fixed in self._fixed.items():
            if joints.is_clamped[joint] or any(not direction for _, direction, _ in fixed):
                is_free[nodes.rotation(joint)] = False
            if directions := self._directions(joint):
                across = 1j * directions[0]
                basis[2 * joint : 2 * joint + 2, 2 * joint + 1] = [[across.real], [across.imag]]
                is_free[2 * joint : 2 * joint + 2] = False, len(directions) == 1
        source = np.arange(count)
        for slave, master in nodes.master_of.items():
            source[2 * slave : 2 * slave + 2] = 2 * master, 2 * master + 1
            is_free[2 * slave : 2 * slave + 2] = False
        return basis.tocsc()[:, is_free].tocsr()[source]

    def reactions(self, coordinates: Floats, unbalanced: Floats) -> Floats:
        """[support, 3]: the force, and the moment about the support's own point.

        `unbalanced` are the forces on the coordinates that the fixed directions must supply, with
        the moments of those on slave nodes already on the rotations. Supports that fix the same
        motion share it equally.
        """
        nodes, joints = self.nodes, self.nodes.joints
        forces = unbalanced[: nodes.rotation(0)].reshape(-1, 2).copy()
        np.add.at(forces, list(nodes.master_of.values()), forces[list(nodes.master_of)])
        found = np.zeros((len(self._springs) + 1, 3))  # the last row is NO_OWNER's
        for k in range(len(self._springs)):
            own, stiffness = self._spring_of(k)
            found[k] = -stiffness @ coordinates[own]
        for joint, fixed in self._fixed.items():
            if fixed:
                owners, directions, moments = map(np.array, zip(*fixed, strict=True))
                size = joints.layout.size
                units = np.column_stack([as_columns(directions + 0j), moments / size])
                needed = np.append(forces[joint], unbalanced[nodes.rotation(joint)] / size)
                shares = np.linalg.lstsq(units.T, needed, rcond=1e-9)[0]
                units[:, 2] = moments * (directions == 0)
                np.add.at(found, owners, shares[:, None] * units)
        found[:-1, 2] += cross(joints.support_shifts, found[:-1, :2] @ (1, 1j))
        return found[:-1]


def _independent(directions: list[complex]) -> list[complex]:
    """None, one or two of them."""
    across = [d for d in directions[1:] if abs((d / directions[0]).imag) > PARALLEL]
    return directions[:1] + across[:1]
