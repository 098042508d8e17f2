"""The members of a frame as arrays, and how their sections move with a rigid body.

The seven freedoms of a section, in member axes, are ux of the centroid, uy and uz of the shear
center, the three rotations, and the rate of twist.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..errors import InputError
from ..model.names import RIGID, TRUSS
from .element import PLAIN_FIELDS, SHEAR_FIELDS
from .model import Member

# Warping that dies out within this share of the length changes no result, and is left out.
NEGLIGIBLE_WARPING = 5e-5
# The longest rigid member is this many times as stiff as the stiffest member.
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
    """The polar radius of gyration, about the shear center."""
    strain_unit: Floats
    """EA, also for a rigid member."""
    EA: Floats
    EIy: Floats
    EIz: Floats
    EIyz: Floats
    GJ: Floats
    ECw: Floats
    GJs: Floats
    """The stiffness of a closed section against the slip of its warping; zero for an open one."""
    GAy: Floats
    GAz: Floats
    GAyz: Floats
    """Against shear strain; all zero for a member that has none."""
    fields: int
    """How many its elements have."""
    taper: Floats
    is_rigid: Flags
    is_truss: Flags
    tension_only: Flags
    is_stub: Flags

    @classmethod
    def of(cls, members: tuple[Member, ...]) -> "Members":
        numbers = chain.from_iterable((*m.start, *m.end, *m.z_axis) for m in members)
        start, end, up = np.fromiter(numbers, float).reshape(-1, 3, 3).swapaxes(0, 1).copy()
        length = np.sqrt(((end - start) ** 2).sum(axis=1))
        x = (end - start) / length[:, None]
        y = -(skew(x) @ up[..., None])
        size = np.sqrt((y * y).sum(axis=1, keepdims=True))
        if (parallel := np.flatnonzero(~(size > 1e-9))).size:
            raise InputError(
                f"{members[parallel[0]].name}: its z axis lies along its line. Give one across it."
            )
        axes = np.stack([x, (y / size)[..., 0], (skew(x) @ y / size)[..., 0]], axis=1)

        # Most members share their section and their material with many others.
        kinds: dict[tuple[int, int], int] = {}
        first = [
            kinds.setdefault((id(m.section), id(m.material)), k) for k, m in enumerate(members)
        ]
        rows = [_section_properties(members[k]) for k in kinds.values()]
        row = np.searchsorted(list(kinds.values()), first)
        own = {name: np.array([r[name] for r in rows], dtype=float)[row] for name in rows[0]}

        warps = own["ECw"] > own["GJ"] * (NEGLIGIBLE_WARPING * length) ** 2
        rigid = np.array([member.kind == RIGID for member in members])
        if rigid.any():
            scale = RIGID_RATIO * length[rigid].max() / length
            own["EA"][rigid] = (scale * own["EA"]).max()
            bending = (scale * np.maximum(own["EIy"], own["EIz"])).max()
            own["EIy"][rigid] = own["EIz"][rigid] = own["GJ"][rigid] = bending
            own["EIyz"][rigid] = 0
        for name in ("ECw", "GJs"):
            own[name] *= warps & ~rigid
        cy, cz, cyz = np.array([m.shear_flexibility for m in members], dtype=float).T
        shear = own.pop("G") / np.where(cy > 0, cy * cz - cyz**2, np.inf)
        anchor = np.array([member.anchor for member in members], dtype=complex)
        return cls(
            start=start,
            axes=axes,
            length=length,
            anchor=np.column_stack([0 * length, anchor.real, anchor.imag]),
            taper=np.array([member.taper for member in members], dtype=float),
            GAy=shear * cz,
            GAz=shear * cy,
            GAyz=-shear * cyz,
            fields=SHEAR_FIELDS if cy.any() else PLAIN_FIELDS,
            tension_only=np.array([member.tension_only for member in members]),
            is_stub=np.array([member.is_stub for member in members]),
            is_rigid=rigid,
            is_truss=np.array([member.kind == TRUSS for member in members]),
            **own,
        )

    @cached_property
    def extent(self) -> float:
        """About the size of the whole frame."""
        return float(np.abs(self.start - self.start[0]).max() + self.length.max())

    @cached_property
    def warping_length(self) -> Floats:
        """In which restrained warping falls to 1 / e: √(E Cw (1 / GJ + 1 / GJs))."""
        return np.sqrt(self.ECw * (1 / self.GJ + 1 / np.where(self.GJs > 0, self.GJs, np.inf)))

    def shear_center_at(self, member: Ints, x: Floats) -> Floats:
        """In global coordinates."""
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


def _section_properties(member: Member) -> dict[str, float | tuple[float, ...]]:
    """G, and the fields of Members that depend on the section and the material alone."""
    c, E, G = member.section, member.material.E, member.material.G
    return {
        "shear_center": (0, c.shear_center.real, c.shear_center.imag),
        "wagner": (c.polar_radius**2, 0, 0, 0, c.beta_z, -c.beta_y, c.beta_w),
        "radius": c.polar_radius,
        "strain_unit": E * c.A,
        "EA": E * c.A,
        "EIy": E * c.Iy,
        "EIz": E * c.Iz,
        "EIyz": E * c.Iyz,
        "G": G,
        "GJ": G * c.J,
        "ECw": E * c.Cw,
        "GJs": G * c.Js,
    }
