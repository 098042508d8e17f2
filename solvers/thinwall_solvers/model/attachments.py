"""What sits on a member: supports, hinges and masses."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError, require_positive
from . import arguments
from .arguments import Point, Vector, instance, normalized
from .member import Member
from .names import FREEDOMS, named_freedoms
from .section import point_of


@dataclass(frozen=True, eq=False)
class Attachment:
    member: Member
    _: KW_ONLY
    on: Point = None
    """By default what is axial acts at the centroid, and the rest at the shear center."""
    axes: Any = "member"
    """Those of its components: "member", "global", or x, y and z in global axes as rows."""
    name: str = ""

    def __post_init__(self) -> None:
        vars(self)["name"] = self.name or type(self).__name__
        with normalized(self) as own:
            instance(self.member, Member, "member")
            own["on"] = arguments.point(self.on, "on")
            own["axes"] = arguments.axes(self.axes)
            point_of(self.member.section.profile, self.on)
            if "at" in own:
                own["at"] = self.member.place(own["at"])
            self._normalize(own)

    def _normalize(self, own: dict[str, Any]) -> None:
        pass

    @property
    def places(self) -> tuple[float, ...]:
        """Where it acts, or where it starts and ends."""
        return (vars(self)["at"],) if "at" in vars(self) else (0.0, self.member.length)

    def directions(self, x: float) -> Floats:
        """Its own axes in global coordinates, as rows."""
        if self.axes == "member":
            return self.member.axis.axes(x)
        return np.eye(3) if self.axes == "global" else np.array(self.axes)

    def points(self, x: float) -> tuple[complex, complex]:
        """Where its axial part acts, and where the rest does; measured from the centroid."""
        profile = self.member.section_at(x).profile
        across = "shear center" if self.on is None else self.on
        return point_of(profile, self.on), point_of(profile, across)


@dataclass(frozen=True, eq=False)
class Support(Attachment):
    """`fix` is "pinned", "fork", "fixed" or any of FREEDOMS, and `springs` such as {"uy": 150}.

    At a hinge it holds the joint, not the member's end.
    """

    at: Any
    fix: str = ""
    springs: Any = ()
    _: KW_ONLY
    one_way: str = ""
    """Such as "+uz": this fixed freedom only pushes the member that way, and lifts off."""

    def _normalize(self, own: dict[str, Any]) -> None:
        own["springs"] = arguments.stiffnesses(self.springs)
        require_restraint(named_freedoms(instance(self.fix, str, "fix")), self.springs)
        one_way_signs(instance(self.one_way, str, "one_way"), self.fixed)

    @property
    def fixed(self) -> tuple[bool, ...]:
        return named_freedoms(self.fix)

    @property
    def signs(self) -> tuple[int, ...]:
        """For each freedom, the sign of the only reaction that it gives; 0 if it gives both."""
        return one_way_signs(self.one_way, self.fixed)


@dataclass(frozen=True, eq=False)
class Foundation(Attachment):
    """A support all along a member: springs per unit length, or freedoms that it fixes."""

    springs: Any = ()
    fix: str = ""

    def _normalize(self, own: dict[str, Any]) -> None:
        own["springs"] = arguments.stiffnesses(self.springs)
        require_restraint(named_freedoms(instance(self.fix, str, "fix")), self.springs)

    @property
    def fixed(self) -> tuple[bool, ...]:
        return named_freedoms(self.fix)


@dataclass(frozen=True, eq=False)
class Hinge(Attachment):
    """Frees the member's end, or the part before `at`, from the joint there. In member axes."""

    at: Any
    release: str = "ry rz"
    springs: Any = ()
    """Across released freedoms."""
    _: KW_ONLY
    continuous_warping: bool = False
    """Also around a corner."""
    whole: bool = False
    """The member stays in one piece, and is released from the joint as a whole."""
    to: Member | None = None
    """It acts at the joints with this member instead, if there are any."""

    def _normalize(self, own: dict[str, Any]) -> None:
        own["springs"] = arguments.stiffnesses(self.springs)
        if self.on is not None or self.axes != "member":
            raise InputError("a hinge acts on the axis, in member axes. Give no on and no axes.")
        released = named_freedoms(instance(self.release, str, "release"))
        require_release(released, self.springs, self.continuous_warping)

    @property
    def released(self) -> tuple[bool, ...]:
        return named_freedoms(self.release)

    @property
    def frees_warping(self) -> bool:
        """A bimoment is a pair of moments in the flanges, and a pin passes none."""
        is_pin = all(self.released[4:6]) and not any(self.springs[4:6])
        return self.released[6] or (is_pin and not self.continuous_warping)


@dataclass(frozen=True, eq=False)
class PointMass(Attachment):
    """It vibrates with the member, and counts in its self-weight. By default at the centroid."""

    at: Any
    mass: float
    _: KW_ONLY
    weighs: bool = True
    """Not if it stands for a load, which is its weight already."""

    def _normalize(self, own: dict[str, Any]) -> None:
        require_positive(the_mass=arguments.number(self.mass, "mass"))
        own["on"] = "centroid" if self.on is None else self.on


@dataclass(frozen=True, eq=False)
class LineMass(Attachment):
    """The same per unit length, along the member or over a `span` (from, to)."""

    mass: float
    _: KW_ONLY
    span: Any = None
    polynomial: Vector = (1.0,)
    """Multiplies it by c0 + c1 s + c2 s² ..., with s from 0 to 1 over the span."""
    weighs: bool = True

    def _normalize(self, own: dict[str, Any]) -> None:
        require_positive(the_mass=arguments.number(self.mass, "mass"))
        own["on"] = "centroid" if self.on is None else self.on
        own["span"] = span_on(self.member, self.span)
        own["polynomial"] = arguments.numbers(self.polynomial, None, "polynomial")

    @property
    def places(self) -> tuple[float, ...]:
        return self.span


def span_on(member: Member, given: Any) -> tuple[float, float]:
    """None stands for all of the member."""
    ends = (0, member.length) if given is None else arguments.numbers(given, 2, "span")
    start, end = map(member.place, ends)
    if end <= start:
        raise InputError(f"it runs from {start:g} to {end:g}. Give an end beyond its start.")
    return start, end


def one_way_signs(text: str, fixed: tuple[bool, ...]) -> tuple[int, ...]:
    signs = [0] * 7
    for word in text.lower().replace(",", " ").split():
        if word[0] not in "+-" or word[1:] not in FREEDOMS[:6] or signs[FREEDOMS.index(word[1:])]:
            raise InputError(
                f'one_way is {text!r}. Give the direction in which it pushes, such as "+uz".'
            )
        if not fixed[freedom := FREEDOMS.index(word[1:])]:
            raise InputError(f"{word[1:]} is to act one way, but is not fixed. Fix it too.")
        signs[freedom] = int(f"{word[0]}1")
    return tuple(signs)


def require_restraint(fixed: tuple[bool, ...], springs: tuple[float, ...]) -> None:
    if not any(fixed) and not any(springs):
        raise InputError("it holds nothing. Fix a freedom, or give a spring.")
    for name, is_fixed, spring in zip(FREEDOMS, fixed, springs, strict=True):
        if is_fixed and spring:
            raise InputError(f"{name} is both fixed and on a spring. Choose one.")


def require_release(
    released: tuple[bool, ...], springs: tuple[float, ...], continuous_warping: bool
) -> None:
    for name, is_free, spring in zip(FREEDOMS, released, springs, strict=True):
        if spring and (name == "warp" or not is_free):
            raise InputError(
                f"{name} can take no spring here. Give springs for released translations and "
                "rotations."
            )
    if released[6] and continuous_warping:
        raise InputError("warping cannot be both released and continuous. Choose one.")
