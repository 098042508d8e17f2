"""What a frame analysis is given.

Lists of seven follow FREEDOMS: three forces, three moments and a bimoment, or their stiffnesses.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

from ..errors import InputError
from ..materials import Elastic
from ..section.constants import Constants

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz", "warp")
RESULTANTS = ("N", "Vy", "Vz", "T", "My", "Mz", "B")

Vector: TypeAlias = tuple[float, float, float]
Seven: TypeAlias = tuple[float, ...]
NOTHING: Seven = (0.0,) * 7

# Places on a member closer than this share of its length are one place.
SAME_PLACE = 1e-6


@dataclass(frozen=True)
class Member:
    name: str
    start: Vector
    end: Vector
    z_axis: Vector
    """Any vector in the member's x-z plane, on the side of +z."""
    section: Constants
    material: Elastic
    anchor: complex = 0j
    """The point of the section that lies on the line, measured from the centroid."""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True)
class SectionPoint:
    position: complex
    """Measured from the centroid."""
    warping: float = 0.0
    """The sectorial coordinate there."""


@dataclass(frozen=True, kw_only=True)
class Attachment:
    name: str
    member: int
    on: SectionPoint | None = None
    """None is the centroid for what is axial, and the shear center for the rest."""
    global_axes: bool = False


@dataclass(frozen=True, kw_only=True)
class Support(Attachment):
    at: float
    fixed: tuple[bool, ...] = (False,) * 7
    springs: Seven = NOTHING


@dataclass(frozen=True, kw_only=True)
class Bedding(Attachment):
    """Springs along the whole member, per unit length."""

    springs: Seven


@dataclass(frozen=True, kw_only=True)
class PointLoad(Attachment):
    at: float
    forces: Seven
    """The bimoment has the sign of Fx ω."""


@dataclass(frozen=True, kw_only=True)
class LineLoad(Attachment):
    """Per unit length, varying linearly along the whole member."""

    at_start: Seven
    at_end: Seven


@dataclass(frozen=True)
class Frame:
    members: tuple[Member, ...]
    supports: tuple[Support, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()
    line_loads: tuple[LineLoad, ...] = ()
    beddings: tuple[Bedding, ...] = ()

    def __post_init__(self) -> None:
        if not self.members:
            raise InputError("there are no members. Make a member first.")
        for member in self.members:
            if not 0 < member.length < math.inf:
                raise InputError(f"{member.name} has no length. Give it two distinct ends.")
        for item in self.points:
            require_on_member(item.at, self.members[item.member].length, f"{item.name}: ")
        for holder in self.supports + self.beddings:
            if not all(0 <= spring < math.inf for spring in holder.springs):
                raise InputError(f"{holder.name}: give springs a finite, positive stiffness.")
        values = [(load.name, load.forces) for load in self.point_loads]
        values += [(load.name, load.at_start + load.at_end) for load in self.line_loads]
        for name, forces in values:
            if not math.isfinite(sum(forces)):
                raise InputError(f"{name}: a component is not a number. Give finite values.")

    @property
    def points(self) -> tuple[Support | PointLoad, ...]:
        return self.supports + self.point_loads


def require_on_member(at: float, length: float, prefix: str = "") -> None:
    if not -SAME_PLACE <= at / length <= 1 + SAME_PLACE:
        raise InputError(
            f"{prefix}the position {at:g} is off the member. Give one from 0 to {length:.7g}."
        )
