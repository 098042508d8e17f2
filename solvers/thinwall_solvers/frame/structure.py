"""What is known of a frame before it is meshed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..errors import InputError
from ..model.names import TRUSS
from .attachments import FORCES, LOAD_SIZE, transfers
from .joints import Joints, find_joints
from .members import Members
from .model import Frame, Hinge

BALL_JOINT = (False,) * 3 + (True,) * 4
# Springs along a member that hold it within this share of its polar radius are as good as rigid.
RIGID_DECAY = 0.1
# A spring acts on a freedom if its share of it is more than round-off.
SKEW = 1e-9
# A member or a load lies in a plane if it leaves it by less than this angle.
IN_PLANE = 1e-4


@dataclass(frozen=True, eq=False)
class Structure:
    """The point arrays list the supports, then the point loads, then the masses."""

    frame: Frame
    members: Members
    joints: Joints
    hinges: tuple[Hinge, ...]
    """Those of truss bars included."""
    point_member: Ints
    point_x: Floats
    point_transfer: Floats
    fixed: Flags
    """[support, 7]"""
    springs: Floats
    """[support, 7]"""
    bedding_springs: Floats
    """[bedding, 7]"""
    bedding: Floats
    """[member, 7, 10]: the generalized load per length that a unit motion of the section meets."""
    in_plane: Floats | None
    """[member, 3]: for a plane frame, the direction across each member, in its own axes."""

    @classmethod
    def of(cls, frame: Frame) -> "Structure":
        members, points = Members.of(frame.members), frame.points
        for load in frame.point_loads:
            if load.forces[6] and not members.ECw[load.member]:
                raise InputError(
                    f"{load.name}: {frame.members[load.member].name} has no warping stiffness, so "
                    "it cannot carry a bimoment. Remove the bimoment, or give the section a Cw."
                )
        if held := _held_against_twist(frame, members):
            # The stiffest spring would still let the shortest waves of twist buckle.
            members = replace(
                members,
                wagner=members.wagner * ~np.isin(np.arange(len(members.length)), held)[:, None],
            )
        balls = tuple(
            Hinge(member.name, index, x, BALL_JOINT, whole=True)
            for index, member in enumerate(frame.members)
            if member.kind == TRUSS
            for x in member.ball_joints
        )
        return cls(
            frame,
            members,
            find_joints(members, frame),
            frame.hinges + balls,
            np.array([point.member for point in points], dtype=int),
            np.array([point.at for point in points], dtype=float),
            transfers(points, members),
            np.array([support.fixed for support in frame.supports], dtype=bool).reshape(-1, 7),
            np.array([support.springs for support in frame.supports], dtype=float).reshape(-1, 7),
            *_bedding(frame, members),
            _in_plane(frame, members),
        )

    @cached_property
    def member_kind(self) -> Ints:
        """Members of one kind have the same stiffness in their own axes."""
        m = self.members
        columns = [m.EA, m.EIy, m.EIz, m.EIyz, m.GJ, m.ECw, m.GJs, m.GAy, m.GAz, m.GAyz, m.taper]
        columns.append(np.arange(1.0, len(m.EA) + 1) * self.bedding.any(axis=(1, 2)) - m.is_stub)
        table = np.column_stack(columns if self.in_plane is None else [*columns, self.in_plane])
        return np.unique(table.view(f"V{table[0].nbytes}").ravel(), return_inverse=True)[1]


def _held_against_twist(frame: Frame, members: Members) -> list[int]:
    """The members whose twist is fixed all along, as such or by fixing two points."""
    rows: dict[int, list[Floats]] = {}
    for bedding in frame.beddings:
        if any(bedding.fixed):
            rows.setdefault(bedding.member, []).extend(
                transfers([bedding], members)[0, np.flatnonzero(bedding.fixed), FORCES]
            )
    return [k for k, own in rows.items() if (np.linalg.pinv(own) @ own)[3, 3] > 1 - 1e-9]


def _bedding(frame: Frame, members: Members) -> tuple[Floats, Floats]:
    """The springs of each bedding, and their sum Tᵀ k T on each member, with T from `transfers`.

    A spring on several freedoms at once, as one on a flange is, would resist by round-off what it
    leaves free. So it is no stiffer than the member is against a wave of RIGID_DECAY. That is also
    the stiffness of what is fixed.
    """
    total = np.zeros((len(frame.members), 7, LOAD_SIZE))
    if not frame.beddings:
        return np.zeros((0, 7)), total
    m, member = members, [bedding.member for bedding in frame.beddings]
    transfer = transfers(frame.beddings, members)
    k2 = (RIGID_DECAY * m.radius) ** -2
    twist = m.GJ + m.ECw * k2
    along_y, along_z = (
        np.where(GA > 0, np.minimum(GA, EI * k2), EI * k2)
        for GA, EI in ((m.GAy, m.EIz), (m.GAz, m.EIy))
    )
    own = k2 * [m.EA, along_y, along_z, twist, m.EIy, m.EIz, twist / k2]
    flexibility = transfer[..., FORCES] ** 2 / own.T[member, None]
    coupled = np.count_nonzero(np.abs(transfer[..., FORCES]) > SKEW, axis=2) > 1
    springs = np.array([bedding.springs for bedding in frame.beddings], dtype=float)
    rigid = 1 / flexibility.sum(axis=2)
    springs = np.where(coupled, np.minimum(springs, rigid), springs)
    fixed = [np.logical_and(own.fixed, not own.by_supports) for own in frame.beddings]
    springs = np.where(fixed, rigid, springs)
    np.add.at(total, member, transfer[..., FORCES].swapaxes(1, 2) @ (transfer * springs[..., None]))
    total[members.is_stub] = 0
    return springs, total


def _in_plane(frame: Frame, members: Members) -> Floats | None:
    """The direction across each member in the plane. Refuses what does not lie in the plane."""
    if frame.plane_normal is None:
        return None
    normal = members.axes @ frame.plane_normal
    if (astray := np.flatnonzero(np.abs(normal[:, 0]) > IN_PLANE)).size:
        raise InputError(
            f"{frame.members[astray[0]].name} does not lie in the plane of the analysis. Leave it "
            "out, or analyze in space."
        )
    values = [(load, load.forces) for load in frame.point_loads]
    for load, forces in values + [(q, f) for q in frame.line_loads for f in (q.at_start, q.at_end)]:
        own = np.array(frame.plane_normal) if load.global_axes else normal[load.member]
        force, moment = np.reshape(forces[:6], (2, 3))
        across = abs(force @ own) > IN_PLANE * np.linalg.norm(force)
        if (
            across
            or np.linalg.norm(np.cross(moment, own)) > IN_PLANE * np.linalg.norm(moment)
            or forces[6]
        ):
            raise InputError(
                f"{load.name} acts out of the plane of the analysis. Remove it, or analyze in "
                "space."
            )
    return np.cross((1, 0, 0), normal)
