"""How forces at a point of a section reach the section's seven freedoms."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from .members import Members, rotation_of_seven
from .model import Attachment

# A generalized load is what a force does to a section: seven generalized forces, then three sums
# of force times distance from the shear center, which work once the section has rotated.
FORCES = slice(0, 7)
HEIGHT, AXIAL_Y, AXIAL_Z = 7, 8, 9
LOAD_SIZE = 10

_UNIT = np.eye(7, LOAD_SIZE)
_UNIT[6, 6] = -1  # a section warps by -ω times its rate of twist


def transfers(attachments: Sequence[Attachment], members: Members) -> Floats:
    """[attachment, 7, 10]: the generalized load of a unit force along each of its freedoms.

    By virtual work, the first seven columns also turn the section's motion into the point's. For a
    point at (y, z) from the centroid, with the shear center at (ys, zs), that motion is

        ux + z ry - y rz - ω warp,   uy - (z - zs) rx,   uz + (y - ys) rx
    """
    rows = [
        (a.member, a.global_axes, 1, on.ahead, on.position.real, on.position.imag, on.warping)
        if (on := a.on)
        else (a.member, a.global_axes, 0, 0, 0, 0, 0)
        for a in attachments
    ]
    index, in_global_axes, moved, x, y, z, warping = np.array(rows, dtype=float).reshape(-1, 7).T
    member = index.astype(int)
    _, ys, zs = members.shear_center[member].T
    transfer = np.repeat(_UNIT[None], len(member), axis=0)
    transfer[:, 0, 4], transfer[:, 0, 5], transfer[:, 0, 6] = z, -y, -warping
    transfer[:, 0, AXIAL_Y], transfer[:, 0, AXIAL_Z] = y - ys, z - zs
    transfer[:, 2, 3] = transfer[:, 1, HEIGHT] = moved * (y - ys)
    transfer[:, 2, HEIGHT] = moved * (z - zs)
    transfer[:, 1, 3] = -transfer[:, 2, HEIGHT]
    transfer[:, 1, 5], transfer[:, 2, 4] = x, -x
    rotated = in_global_axes > 0
    if rotated.any():
        to_global = rotation_of_seven(members.axes[member[rotated]].swapaxes(1, 2))
        transfer[rotated] = to_global @ transfer[rotated]
    if skew := {k: a.skew for k, a in enumerate(attachments) if a.skew}:
        transfer[[*skew]] = rotation_of_seven(np.array([*skew.values()])) @ transfer[[*skew]]
    return transfer
