"""Find the motions that strain nothing, from the geometry alone.

What no hinge parts can only move as a rigid body: two translations and a rotation. Each pivot, bar,
support and spring is a linear constraint on those, and a mechanism is a motion that meets them all.
No stiffness enters, so a very stiff or a very soft part cannot mislead the test.
"""

import numpy as np

from ..arrays import Floats, Ints, Points, cross, group_labels, scatter
from ..errors import MechanismError
from ..linalg.nullspace import free_motions
from ..model.names import TRUSS
from .joints import AFTER, BEFORE, Joints

DENSE_BODIES = 100


def rigid_motion_count(joints: Joints) -> int:
    return _Bodies(joints).free_motions(dense=True).shape[-1]


def require_stable(joints: Joints) -> None:
    bodies, members = _Bodies(joints), joints.layout.members
    motions = bodies.free_motions(dense=bodies.count <= DENSE_BODIES)
    if not motions.size:
        return
    ends = np.column_stack([joints.span_starts, joints.span_starts + 1])
    u, v, rotation = np.moveaxis(motions[bodies.of_span_ends], 2, 0)  # [span, end, motion]
    moves = u + 1j * v + 1j * rotation * bodies.arms(joints.pivots[ends])[..., None]
    span = int(np.argmax((np.abs(moves) ** 2).sum(axis=(1, 2)).round(9)))
    start, end = moves[span]
    # The span can slide if some blend of the motions moves both of its ends alike.
    sliding = free_motions(np.array([(end - start).real, (end - start).imag]))
    if joints.layout.axisymmetric:
        how = "slide along the axis. Add a support that holds it that way"
    elif np.abs(start @ sliding).max(initial=0) > 1e-6:
        how = "slide in the plane. Add a support that holds it that way, or join it to one"
    else:
        how = "swing in the plane. Add a support away from the pivot, or fix a rotation"
    if joints.layout.hinges:
        how += ", or release less"
    name = members[joints.member[ends[span, 0]]].name
    raise MechanismError(f"{name} is a mechanism: it can {how}.")


class _Bodies:
    def __init__(self, joints: Joints) -> None:
        self.joints, starts = joints, joints.span_starts
        kinds = np.array([member.kind for member in joints.layout.members])
        self.is_bar = kinds[joints.member[starts]] == TRUSS
        ends = np.column_stack(
            [joints.rotations[starts, AFTER], joints.rotations[starts + 1, BEFORE]]
        )
        sprung = np.array([spring[:2] for spring in joints.hinge_springs], dtype=int)
        linked = np.vstack([ends[~self.is_bar], sprung.reshape(-1, 2)])
        # A bar is no body of its own, but a constraint between those of its joints.
        ends[self.is_bar] = joints.joint[starts[self.is_bar, None] + (0, 1)]
        labels = group_labels(joints.rotation_count, *linked.T)
        used = np.unique(labels[np.append(ends, joints.joint)])
        self.of_rotation, self.count = np.searchsorted(used, labels), len(used)
        self.of_span_ends = self.of_rotation[ends]

    def arms(self, points: Points) -> Points:
        """In units of the layout's size, so that rotations compare with translations."""
        return (points - self.joints.pivots[0]) / self.joints.layout.size

    def _along(self, points: Points, directions: Points) -> Floats:
        """[point, 3]: the displacement of each along its direction, from its body's motion."""
        moments = cross(self.arms(points), directions)
        return np.column_stack([directions.real, directions.imag, moments])

    def free_motions(self, dense: bool) -> Floats:
        """[body, 3, motion]"""
        joints, layout, body = self.joints, self.joints.layout, self.of_rotation
        blocks: list[Floats] = []
        pairs: list[Ints] = []

        def between(a: Ints, on_a: Floats, b: Ints, on_b: Floats) -> None:
            blocks.append(np.hstack([on_a, -on_b]))
            pairs.append(np.column_stack([a, b]))

        def to_ground(a: Ints, rows: Floats) -> None:
            between(a, rows, a, 0 * rows)

        ends = joints.span_starts[:, None] + (0, 1)
        hinged = self.of_span_ends != body[joints.joint[ends]]
        for direction in (1 + 0j, 1j):
            rows = self._along(joints.pivots[ends[hinged]], np.full(hinged.sum(), direction))
            between(self.of_span_ends[hinged], rows, body[joints.joint[ends[hinged]]], rows)
        (a, b), (start, end) = self.of_span_ends[self.is_bar].T, joints.pivots[ends[self.is_bar]].T
        axis = np.exp(1j * np.angle(end - start))
        between(a, self._along(start, axis), b, self._along(end, axis))

        unturned = np.flatnonzero(joints.is_pin | joints.is_clamped).tolist()
        for support, joint, point in zip(
            layout.supports, joints.support_joints, joints.support_points, strict=True
        ):
            held = np.array([*support.fixed, *(d for d, k in support.springs if k)], dtype=complex)
            held = held[np.abs(held) > 1e-6]  # what is left of a spring across the plane is noise
            to_ground(
                np.full(len(held), body[joint]), self._along(np.array(point), held / abs(held))
            )
            unturned += [joint] * bool(support.rotation_spring)
        to_ground(body[unturned], np.tile((0.0, 0, 1), (len(unturned), 1)))
        if layout.axisymmetric:  # the hoops resist all but a slide along the axis
            shells = np.unique(self.of_span_ends)
            to_ground(np.repeat(shells, 2), np.tile(np.eye(3)[::2], (len(shells), 1)))

        entries = np.vstack(blocks)[:, None]
        columns = (3 * np.vstack(pairs)[..., None] + np.arange(3)).reshape(-1, 6)
        shape = (len(entries), 3 * self.count)
        found = free_motions(scatter(entries, np.arange(shape[0])[:, None], columns, shape, dense))
        return found.reshape(self.count, 3, found.shape[1])
