"""The nodes of a plane mesh, and the rigid links that tie some of them to the joints."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Points
from .continuum import RigidArms
from .joints import Joints


class _Arm(NamedTuple):
    """From the node `base` to the node `tip`. For a unit of its stretch, the tip moves by `share`
    along the section, from its node `right` to its node `left`."""

    base: int
    tip: int
    rotation: int
    stretch: int = 0
    share: float = 0.0
    right: int = 0
    left: int = 0


class Nodes:
    """The first ones are the joints' master nodes.

    The coordinates of the mesh are two translations for each node, then the joints' and the hinges'
    rotations, then the stretches of the arms. Stretch 0 is that of all arms that have none.
    """

    def __init__(self, joints: Joints) -> None:
        self.joints = joints
        self.points: list[complex] = joints.masters.tolist()
        self.stretch_count = 1
        self.master_of: dict[int, int] = {}
        self._arms: dict[int, list[_Arm]] = {}
        """Of each slave node, those that lead to it from its master."""

    @property
    def coordinate_count(self) -> int:
        return self.rotation(self.joints.rotation_count) + self.stretch_count

    def rotation(self, number: int) -> int:
        """Its coordinate, once all nodes are there."""
        return 2 * len(self.points) + number

    def add(self, point: complex) -> int:
        self.points.append(complex(point))
        return len(self.points) - 1

    def on_joint(self, joint: int, point: complex) -> int:
        return self._slave(point, joint, joint)

    def pivot(self, station: int) -> int:
        return self.on_joint(int(self.joints.joint[station]), self.joints.pivots[station])

    def on_member(self, station: int, side: int, point: complex) -> int:
        """A node that moves with the member on one side of a station."""
        return self._slave(point, *self._base_and_rotation(station, side))

    def section(self, station: int, side: int, points: Sequence[complex]) -> list[int]:
        """The nodes on the right, the axis and the left of a section that stays straight.

        Each face may stretch along the section, since one whose depth were held would be too stiff.
        The axis then moves by -1/4 of that, which by Simpson's rule keeps the section's mean on the
        joint. So a shear force comes in evenly over the depth, however short the element is.
        """
        base, rotation = self._base_and_rotation(station, side)
        right, axis, left = (self._add_slave(point, base) for point in points)
        for face, axis_base in ((right, base), (left, axis)):  # the second arm has no length
            stretch = self.stretch_count
            self.stretch_count += 1
            self._arms[face].append(_Arm(base, face, rotation, stretch, 1, right, left))
            self._arms[axis].append(_Arm(axis_base, axis, rotation, stretch, -1 / 4, right, left))
        return [right, axis, left]

    def _base_and_rotation(self, station: int, side: int) -> tuple[int, int]:
        joint, rotation = int(self.joints.joint[station]), int(self.joints.rotations[station, side])
        return joint if rotation == joint else self.pivot(station), rotation

    def _slave(self, point: complex, base: int, rotation: int) -> int:
        if abs(point - self.points[base]) <= 1e-12 * self.joints.layout.size:
            return base
        node = self._add_slave(point, base)
        self._arms[node].append(_Arm(base, node, rotation))
        return node

    def _add_slave(self, point: complex, base: int) -> int:
        node = self.add(point)
        self.master_of[node] = self.master_of.get(base, base)
        self._arms[node] = list(self._arms.get(base, ()))
        return node

    def rigid_arms(self, points: Points) -> RigidArms | None:
        """With the nodes at these points, which an imperfection may have moved."""
        if not self._arms:
            return None
        table = [(node, *arm) for node, arms in self._arms.items() for arm in arms]
        slave, base, tip, rotation, stretch, share, right, left = map(
            np.array, zip(*table, strict=True)
        )
        return RigidArms(
            slave,
            self.rotation(0) + rotation,
            self.rotation(self.joints.rotation_count) + stretch,
            points[tip] - points[base],
            share * np.exp(1j * np.angle(points[left] - points[right])),
        )
