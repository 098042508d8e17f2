"""The members of a frame as arrays, and how their sections move with a rigid body.

The seven freedoms of a section, in member axes, are ux of the centroid, uy and uz of the shear
center, the three rotations, and the rate of twist.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from .model import Member

# Warping that dies out within this share of the length changes no result, and is left out.
NEGLIGIBLE_WARPING = 5e-5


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
    EA: Floats
    EIy: Floats
    EIz: Floats
    EIyz: Floats
    GJ: Floats
    ECw: Floats

    @classmethod
    def of(cls, members: tuple[Member, ...]) -> "Members":
        table = np.array([_row(member) for member in members])
        start, axes, anchor, center = table[:, :3], table[:, 3:12], table[:, 12:15], table[:, 15:18]
        length, wagner = table[:, 18], table[:, 19:26]
        return cls(start, axes.reshape(-1, 3, 3), length, anchor, center, wagner, *table[:, 26:].T)

    def shear_center_at(self, member: Ints, x: Floats) -> Floats:
        local = self.shear_center[member] - self.anchor[member]
        local[:, 0] = x
        return self.start[member] + (local[:, None] @ self.axes[member])[:, 0]

    def links(self, member: Ints, x: Floats, origin: Floats, axes: Floats) -> tuple[Floats, Floats]:
        """Tie sections to rigid bodies, each of which has an origin and axes of its own.

        Returns the [7, 7] matrices from a body's motion to its section's, and the levers from the
        origins to the shear centers, in member axes.
        """
        own_axes = self.axes[member]
        lever = (own_axes @ (self.shear_center_at(member, x) - origin)[..., None])[..., 0]
        swing = -skew(lever)
        swing[:, 0] += skew(self.shear_center[member])[:, 0]
        turn = own_axes @ axes.swapaxes(-1, -2)
        links = rotation_of_seven(turn)
        links[:, :3, 3:6] = swing @ turn
        return links, lever


_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


def skew(vectors: Floats) -> Floats:
    """The matrices that take the cross product with each vector, from the left."""
    return (vectors @ _CROSS).reshape(-1, 3, 3)


def rotation_of_seven(turn: Floats) -> Floats:
    rotation = np.zeros((len(turn), 7, 7))
    rotation[:, :3, :3] = rotation[:, 3:6, 3:6] = turn
    rotation[:, 6, 6] = 1
    return rotation


def _axes(member: Member) -> tuple[float, ...]:
    length = member.length
    a, b, c = ((end - start) / length for start, end in zip(member.start, member.end, strict=True))
    p, q, r = member.z_axis
    p, q, r = q * c - r * b, r * a - p * c, p * b - q * a
    size = (p * p + q * q + r * r) ** 0.5
    if not size > 1e-9:
        raise InputError(f"{member.name}: its z axis lies along its line. Give one across it.")
    p, q, r = p / size, q / size, r / size
    return a, b, c, p, q, r, b * r - c * q, c * p - a * r, a * q - b * p


def _row(member: Member) -> tuple[float, ...]:
    section, E, length = member.section, member.material.E, member.length
    GJ, radius, center = member.material.G * section.J, section.polar_radius, section.shear_center
    ECw = E * section.Cw if E * section.Cw > GJ * (NEGLIGIBLE_WARPING * length) ** 2 else 0.0
    return (
        *member.start, *_axes(member),
        0, member.anchor.real, member.anchor.imag,
        0, center.real, center.imag,
        length,
        radius**2, 0, 0, 0, section.beta_z, -section.beta_y, section.beta_w,
        radius, E * section.A, E * section.Iy, E * section.Iz, E * section.Iyz, GJ, ECw,
    )  # fmt: skip
