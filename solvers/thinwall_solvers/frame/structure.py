"""What is known of a frame before it is meshed."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints
from .attachments import FORCES, transfers
from .joints import Joints, find_joints
from .members import Members
from .model import Frame


@dataclass(frozen=True, eq=False)
class Structure:
    """The point arrays list the supports first, then the point loads."""

    frame: Frame
    members: Members
    joints: Joints
    point_member: Ints
    point_x: Floats
    point_transfer: Floats
    point_forces: Floats
    fixed: Flags
    """[point, 7]"""
    springs: Floats
    """[point, 7]"""
    line_actions: Floats
    """[member, 2, 10]: the line loads at the start and the end."""
    bedding: Floats
    """[member, 7, 10]: the action per length that a unit motion of the section meets."""

    @classmethod
    def of(cls, frame: Frame) -> "Structure":
        members = Members.of(frame.members)
        points, supports = frame.points, len(frame.supports)
        forces, fixed, springs = np.zeros((3, len(points), 7))
        if frame.supports:
            fixed[:supports] = [support.fixed for support in frame.supports]
            springs[:supports] = [support.springs for support in frame.supports]
        if frame.point_loads:
            forces[supports:] = [load.forces for load in frame.point_loads]
        member = np.array([point.member for point in points], dtype=int)
        x = np.array([point.at for point in points], dtype=float)
        joints = find_joints(members, [member.name for member in frame.members])
        return cls(
            frame, members, joints, member, x, transfers(points, members), forces, fixed > 0,
            springs, _line_actions(frame, members), _bedding(frame, members),
        )  # fmt: skip


def _line_actions(frame: Frame, members: Members) -> Floats:
    total = np.zeros((len(frame.members), 2, 10))
    if loads := frame.line_loads:
        forces = np.array([(load.at_start, load.at_end) for load in loads])
        np.add.at(total, [load.member for load in loads], forces @ transfers(loads, members))
    return total


def _bedding(frame: Frame, members: Members) -> Floats:
    total = np.zeros((len(frame.members), 7, 10))
    if beddings := frame.beddings:
        transfer = transfers(beddings, members)
        resisting = transfer * np.array([bedding.springs for bedding in beddings])[..., None]
        stiffness = transfer[..., FORCES].swapaxes(1, 2) @ resisting
        np.add.at(total, [bedding.member for bedding in beddings], stiffness)
    return total
