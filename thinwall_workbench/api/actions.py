"""make_support and make_load."""

from collections.abc import Mapping
from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import FREEDOMS

from .. import units
from ..objects.attached import ALONG
from ..objects.base import blamed_on
from ..objects.load import Load
from ..objects.member import Member
from ..objects.points import point_values
from ..objects.support import Support, spring_dimension
from ..units import Value
from .steps import choice, make


def make_support(
    member: Any,
    at: Value = None,
    fix: str | None = None,
    springs: Mapping[str, Value] | None = None,
    on: Any = None,
    *,
    axes: str = "member",
) -> Any:
    """A support `at` "start", "end" or a distance; or springs per length, with at="along".

    `fix` is "pinned", "fork", "fixed", or any of "ux uy uz rx ry rz warp". `springs` is such as
    {"uy": 150}; those against turning are per radian.
    """
    with blamed_on("Support"):
        values = _attachment(member, at, on, axes)
        if not isinstance(fix, str | None) or not isinstance(springs, Mapping | None):
            raise InputError('give fix as text, such as "uy uz", and springs as {"uy": 150}.')
        stiffness = [0.0] * 7
        for name, value in (springs or {}).items():
            freedom = FREEDOMS.index(choice(name, FREEDOMS, "the freedom"))
            dimension = spring_dimension(freedom, values["At"] == ALONG)
            stiffness[freedom] = units.read(value, dimension, f"the spring on {name}")
        return make(Support, member.Document, Fix=fix or "", Springs=stiffness, **values)


def make_load(
    member: Any,
    at: Value = None,
    force: Any = None,
    moment: Any = None,
    bimoment: Value = None,
    on: Any = None,
    *,
    line: Any = None,
    line_end: Any = None,
    torque: Value = None,
    axes: str = "global",
) -> Any:
    """A concentrated load `at` a place, or a distributed one along the whole member.

    `force`, `moment`, `line` and `line_end` have three components. `torque` is per length, about
    the member's axis.
    """
    with blamed_on("Load"):
        concentrated = any(part is not None for part in (force, moment, bimoment))
        distributed = any(part is not None for part in (line, line_end, torque))
        values = _attachment(member, ALONG if at is None and distributed else at, on, axes)
        if concentrated == distributed or distributed != (values["At"] == ALONG):
            raise InputError(
                "give either a place with a force, moment or bimoment, or else a line or torque "
                "without a place."
            )
        if line_end is not None and line is None:
            raise InputError("line_end needs line, the value at the start. Give both.")
        for name, keyword, dimension, given in (
            ("Force", "force", units.FORCE, force),
            ("Moment", "moment", units.MOMENT, moment),
            ("Line", "line", units.LINE_FORCE, line),
            ("LineEnd", "line_end", units.LINE_FORCE, line_end),
        ):
            if given is not None:
                components = units.read_several(given, 3, dimension, keyword)
                values |= {name + axis: x for axis, x in zip("XYZ", components, strict=True)}
        if bimoment is not None:
            values["Bimoment"] = units.read(bimoment, units.BIMOMENT, "bimoment")
        if torque is not None:
            values["Torque"] = units.read(torque, units.LINE_MOMENT, "torque")
        return make(Load, member.Document, Varying=line_end is not None, **values)


def place_values(at: Value) -> dict[str, Any]:
    if isinstance(at, str) and at.strip().lower() in ("start", "end", ALONG):
        return {"At": at.strip().lower()}
    if at is None or (isinstance(at, str) and at.isalpha()):
        raise InputError('say where it acts: at="start", "end" or a distance from the start.')
    return {"At": "distance", "Distance": units.read(at, units.LENGTH, "at")}


def _attachment(member: Any, at: Value, on: Any, axes: str) -> dict[str, Any]:
    values = {"Member": Member.require(member), "Axes": choice(axes, ("member", "global"), "axes")}
    return values | place_values(at) | point_values("On", on)
