"""The members of a frame as arrays, and how their sections move with a rigid body.

The seven freedoms of a section, in member axes, are ux of the centroid, uy and uz of the shear
center, the three rotations, and the rate of twist.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from .model import RIGID, Member

# Warping that dies out within this share of the length changes no result, and is left out.
NEGLIGIBLE_WARPING = 5e-5
# A rigid member is this many times as stiff as the stiffest one.
RIGID_RATIO = 1e5


@dataclass(frozen=True, eq=False)
class Members:
    start: Floats
    axes: Floats
    """[member, 3, 3], with the x, y and z axes as rows."""
    length: Floats
    anchor: Floats
    """[member, 3] in member axes, from the centroid."""
    shear_center: Floats
    """[member, 3] in member axes, from the centroid."""
    wagner: Floats
    """[member, 7]: turns the resultants into the integral of stress times radius squared."""
    radius: Floats
    strain_unit: Floats
    """EA, also for a rigid member."""
    EA: Floats
    EIy: Floats
    EIz: Floats
    EIyz: Floats
    GJ: Floats
    ECw: Floats
    GJs: Floats
    taper: Floats

    @classmethod
    def of(cls, members: tuple[Member, ...]) -> "Members":
        numbers = chain.from_iterable(
            (*m.start, *m.end, *m.z_axis, 0, m.anchor.real, m.anchor.imag, m.taper) for m in members
        )
        lines = np.fromiter(numbers, float, 13 * len(members)).reshape(-1, 13)
        start, span = lines[:, :3], lines[:, 3:6] - lines[:, :3]
        length = np.sqrt((span * span).sum(axis=1))
        along = skew(span / length[:, None])
        y = -(along @ lines[:, 6:9, None])
        size = np.sqrt((y * y).sum(axis=1, keepdims=True))
        if (parallel := np.flatnonzero(~(size > 1e-9))).size:
            raise InputError(
                f"{members[parallel[0]].name}: its z axis lies along its line. Give one across it."
            )
        axes = np.stack(
            [span / length[:, None], (y / size)[..., 0], (along @ y / size)[..., 0]], axis=1
        )

        kinds: dict[tuple[int, int], int] = {}
        first = [
            kinds.setdefault((id(m.section), id(m.material)), k) for k, m in enumerate(members)
        ]
        rows = np.array([_row(members[k]) for k in kinds.values()])
        table = rows[np.searchsorted(list(kinds.values()), first)]
        radius, stiffness = table[:, 10], table[:, 11:].copy()
        stiffness[stiffness[:, 5] <= stiffness[:, 4] * (NEGLIGIBLE_WARPING * length) ** 2, 5:] = 0
        if rigid := [index for index, member in enumerate(members) if member.kind == RIGID]:
            stiffest = RIGID_RATIO * (stiffness[:, :5] / length[:, None]).max(axis=0)
            stiffest[[1, 2, 4]], stiffest[3] = stiffest[1:3].max(), 0
            stiffness[rigid, :5], stiffness[rigid, 5:] = stiffest * length[rigid, None], 0
        EA, EIy, EIz, EIyz, GJ, ECw, GJs = stiffness.T
        return cls(
            start, axes, length, lines[:, 9:12], table[:, :3], table[:, 3:10], radius, table[:, 11],
            EA, EIy, EIz, EIyz, GJ, ECw, GJs, lines[:, 12],
        )  # fmt: skip

    def shear_center_at(self, member: Ints, x: Floats) -> Floats:
        local = self.shear_center[member] - self.anchor[member]
        local[:, 0] = x
        return self.start[member] + (local[:, None] @ self.axes[member])[:, 0]

    def links(self, member: Ints, x: Floats, origin: Floats, axes: Floats) -> tuple[Floats, Floats]:
        """Link sections to rigid bodies, each of which has an origin and axes of its own.

        Returns the [7, 7] matrices from a body's motion to its section's, and the levers from the
        origins to the shear centers, in member axes.
        """
        own_axes = self.axes[member]
        lever = (own_axes @ (self.shear_center_at(member, x) - origin)[..., None])[..., 0]
        swing = -skew(lever)
        swing[:, 0] += skew(self.shear_center[member])[:, 0]
        rotation = own_axes @ axes.swapaxes(-1, -2)
        links = rotation_of_seven(rotation)
        links[:, :3, 3:6] = swing @ rotation
        return links, lever


_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


def skew(vectors: Floats) -> Floats:
    """The matrices that take the cross product with each vector, from the left."""
    return (vectors @ _CROSS).reshape(-1, 3, 3)


def rotation_of_seven(rotation: Floats) -> Floats:
    """[..., 7, 7] from [..., 3, 3]: translations and rotations turn, and warping is a scalar."""
    seven = np.zeros((len(rotation), 7, 7))
    seven[:, :3, :3] = seven[:, 3:6, 3:6] = rotation
    seven[:, 6, 6] = 1
    return seven


def _row(member: Member) -> tuple[float, ...]:
    c, E, G = member.section, member.material.E, member.material.G
    return (
        0, c.shear_center.real, c.shear_center.imag,
        c.polar_radius**2, 0, 0, 0, c.beta_z, -c.beta_y, c.beta_w,
        c.polar_radius, E * c.A, E * c.Iy, E * c.Iz, E * c.Iyz, G * c.J, E * c.Cw, G * c.Js,
    )  # fmt: skip
