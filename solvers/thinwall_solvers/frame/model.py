"""What the frame solver is given: straight pieces, to which `discretize` brings a Model.

Lists of seven follow FREEDOMS: three forces, three moments and a bimoment, or their stiffnesses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from ..errors import InputError
from ..materials import Elastic
from ..model.arguments import require_on_member
from ..model.names import BEAM
from ..section.constants import Constants, Mass

Vector: TypeAlias = tuple[float, float, float]
Seven: TypeAlias = tuple[float, ...]
NOTHING: Seven = (0.0,) * 7
NONE_OF_SEVEN = (False,) * 7

MAX_MEMBERS = 50_000


@dataclass(frozen=True, slots=True)
class Member:
    """Straight and prismatic. A curved or tapered member is a row of these."""

    name: str
    start: Vector
    end: Vector
    z_axis: Vector
    """Any vector in the member's x-z plane, on the side of +z."""
    section: Constants
    material: Elastic
    anchor: complex = 0j
    """The point of the section that lies on the line, measured from the centroid."""
    mass: Mass | None = None
    kind: str = BEAM
    """A truss bar has two ball joints. `trusses` says what holds it against spinning."""
    taper: float = 0.0
    """h' / h, where h is the distance between the flanges."""
    pins: tuple[float, float] | None = None
    """Where a truss bar's two ball joints are: by default at its ends."""
    tension_only: bool = False
    shear_flexibility: Vector = (0.0, 0.0, 0.0)
    """As `Profile.shear_flexibility`. Zero leaves shear strain out."""
    continues: bool = False
    """It is a further piece of the one before it, and not a member of its own to the user."""
    is_stub: bool = False
    """It has no stiffness: it only marks the joints of a member that is solved as a shell."""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def ball_joints(self) -> tuple[float, float]:
        return self.pins or (0.0, self.length)


@dataclass(frozen=True)
class SectionPoint:
    position: complex
    """Measured from the centroid."""
    warping: float = 0.0
    """The sectorial coordinate there."""
    ahead: float = 0.0
    """Along the piece, where that is tilted against the member's section."""


@dataclass(frozen=True, kw_only=True)
class Attachment:
    name: str
    member: int
    on: SectionPoint | None = None
    """None is the centroid for what is axial, and the shear center for the rest."""
    global_axes: bool = False
    skew: tuple[Vector, ...] | None = None
    """With `global_axes`, the directions that take their place, as rows."""


@dataclass(frozen=True, kw_only=True)
class Support(Attachment):
    """At a hinge it holds the joint, not the member's end."""

    at: float
    fixed: tuple[bool, ...] = NONE_OF_SEVEN
    springs: Seven = NOTHING
    signs: tuple[int, ...] = (0,) * 7
    """Of the only reaction that a fixed freedom gives; 0 if it gives both."""
    has_lifted: bool = False
    """It no longer fixes all that it may be given a settlement in."""


@dataclass(frozen=True, kw_only=True)
class Bedding(Attachment):
    """Springs along the whole member, per unit length."""

    springs: Seven
    fixed: tuple[bool, ...] = NONE_OF_SEVEN
    by_supports: bool = False
    """Those freedoms are held by supports close together, and need no springs."""


@dataclass(frozen=True, kw_only=True)
class Load:
    constant: bool = False
    """In buckling it stays as it is, while the other loads grow."""
    case: str = ""
    factor: float = 1.0


@dataclass(frozen=True, kw_only=True)
class PointLoad(Load, Attachment):
    at: float
    forces: Seven
    """The bimoment has the sign of Fx ω."""


@dataclass(frozen=True, kw_only=True)
class LineLoad(Load, Attachment):
    """Per unit length, varying linearly along its span: by default the whole member."""

    at_start: Seven
    at_end: Seven
    span: tuple[float, float] | None = None
    polynomial: tuple[float, ...] = ()
    """Multiplies the load by c0 + c1 s + c2 s² + ..., with s from 0 to 1 over its span."""


@dataclass(frozen=True, kw_only=True)
class Strain(Load):
    """What a member takes on when it is free to move, as from a temperature."""

    member: int
    axial: float
    gradient: complex = 0j
    """Along y + iz."""


@dataclass(frozen=True, kw_only=True)
class Settlement(Load):
    support: int
    motions: Seven


@dataclass(frozen=True, kw_only=True)
class PointMass(Attachment):
    at: float
    mass: float


@dataclass(frozen=True, kw_only=True)
class LineMass(Attachment):
    span: tuple[float, float]
    polynomial: tuple[float, ...]
    """Per unit length it is c0 + c1 s + c2 s² + ..., with s from 0 to 1 over its span."""


@dataclass(frozen=True)
class BarStates:
    """Makes the tension-only bars linear. There is an entry for each span of `OneWay`."""

    slack: tuple[bool, ...]
    """It carries no force; all the others carry any."""
    shares: tuple[float, ...]
    """How much of its stiffness counts in a mode."""


@dataclass(frozen=True)
class Hinge:
    """Frees the member's end, or the part before `at`, from the joint there. In member axes."""

    name: str
    member: int
    at: float
    released: tuple[bool, ...] = NONE_OF_SEVEN
    springs: Seven = NOTHING
    """Across the released freedoms."""
    continuous_warping: bool = False
    """Also around a corner."""
    whole: bool = False
    """The member stays in one piece through `at`, and is freed as a whole from the joint there."""


@dataclass(frozen=True)
class Frame:
    members: tuple[Member, ...]
    supports: tuple[Support, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()
    line_loads: tuple[LineLoad, ...] = ()
    beddings: tuple[Bedding, ...] = ()
    hinges: tuple[Hinge, ...] = ()
    masses: tuple[PointMass, ...] = ()
    joints: tuple[tuple[int, float, int, float], ...] = ()
    """Places on two members that are joined rigidly, though they do not touch."""
    plane_normal: Vector | None = None
    """Given, the frame is held everywhere against leaving its plane, and against twist."""
    joins_touching: bool = True
    """Whether an end that lies on another member is joined to it, though not in `joints`."""
    strains: tuple[Strain, ...] = ()
    settlements: tuple[Settlement, ...] = ()
    line_masses: tuple[LineMass, ...] = ()
    bar_states: BarStates | None = None
    allows_free_motions: bool = False
    """A mechanism is then refused only if a load works on it."""

    def __post_init__(self) -> None:
        if not self.members:
            raise InputError("there are no members. Make a member first.")
        if len(self.members) > MAX_MEMBERS:
            raise InputError(f"it has over {MAX_MEMBERS} straight pieces. Analyze a part of it.")
        lengths = [member.length for member in self.members]
        for member, length in zip(self.members, lengths, strict=True):
            if not 0 < length < math.inf:
                raise InputError(f"{member.name} has no length. Give it two distinct ends.")
        places = [(item.name, item.member, item.at) for item in self.points + self.hinges]
        places += [(load.name, load.member, x) for load in self.line_loads for x in load.span or ()]
        places += [(m.name, k, x) for k, m in enumerate(self.members) for x in m.pins or ()]
        for name, index, x in places:
            require_on_member(x, lengths[index], f"{name}: ")
        for holder in self.supports + self.beddings + self.hinges:
            if not all(0 <= spring < math.inf for spring in holder.springs):
                raise InputError(f"{holder.name}: give springs a finite, positive stiffness.")
        values = [(load.name, load.forces) for load in self.point_loads]
        values += [
            (load.name, (*load.at_start, *load.at_end, *load.polynomial))
            for load in self.line_loads
        ]
        for name, forces in values:
            if not math.isfinite(sum(forces)):
                raise InputError(f"{name}: a component is not a number. Give finite values.")

    @property
    def points(self) -> tuple[Support | PointLoad | PointMass, ...]:
        return self.supports + self.point_loads + self.masses

    @property
    def loads(self) -> tuple[Load, ...]:
        return self.point_loads + self.line_loads + self.strains + self.settlements

    def scaled(self, factor: float) -> "Frame":
        """With the loads that grow multiplied."""
        return self._with_each_load(
            lambda own: {} if own.constant else {"factor": factor * own.factor}
        )

    def all_growing(self) -> "Frame":
        """With no load held constant."""
        return self._with_each_load(lambda _: {"constant": False})

    def _with_each_load(self, changes: Callable[[Load], dict[str, Any]]) -> "Frame":
        loads: dict[str, Any] = {
            kind: tuple(replace(load, **changes(load)) for load in getattr(self, kind))
            for kind in ("point_loads", "line_loads", "strains", "settlements")
        }
        return replace(self, **loads)
