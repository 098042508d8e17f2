"""Supports, hinges, loads and masses."""

from collections.abc import Mapping
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.model.names import FREEDOMS

from .. import units
from ..geometry.tables import table_text
from ..objects.attached import ALONG
from ..objects.hinge import Hinge
from ..objects.load import Load, SelfWeight
from ..objects.mass import Mass
from ..objects.member import Member
from ..objects.points import point_values
from ..objects.support import Support, spring_dimension
from ..units import Value
from .steps import chosen_members, make, reference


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
        stiffness = _springs(fix or "", springs, values["At"] == ALONG)
        return make(Support, member.Document, Fix=fix or "", Springs=stiffness, **values)


def make_hinge(
    member: Any,
    at: Value,
    release: str = "ry rz",
    springs: Mapping[str, Value] | None = None,
    *,
    continuous_warping: bool = False,
) -> Any:
    """Free a member's end from its joint, or the part before a place from the rest.

    `release` is any of "ux uy uz rx ry rz warp" in member axes. A freedom with a spring is
    released too.
    """
    with blamed_on("Hinge"):
        stiffness = _springs(release, springs, along=False)
        sprung = [
            name for name, k in zip(FREEDOMS, stiffness, strict=True) if k and name not in release
        ]
        values = {
            "Release": " ".join([release, *sprung]).strip(),
            "ContinuousWarping": bool(continuous_warping),
        }
        return make(
            Hinge,
            Member.require(member).Document,
            Member=member,
            Springs=stiffness,
            **values,
            **_one_place(at),
        )


def make_mass(member: Any, at: Value, mass: Value, on: Any = None) -> Any:
    """A point mass. It vibrates with the member, and counts in its self-weight."""
    with blamed_on("Mass"):
        values = (
            _one_place(at) | point_values("On", on) | {"Mass": units.read(mass, units.MASS, "mass")}
        )
        return make(Mass, Member.require(member).Document, Member=member, **values)


def make_self_weight(
    members: Any = None, gravity: Any = (0, 0, -1), *, case: str = "", constant: bool = False
) -> Any:
    """The weight of some members, or of all. `gravity` is in global axes, in units of g."""
    with blamed_on("Self-weight"):
        document, chosen = chosen_members(members)
        pull = tuple(units.read_several(gravity, 3, units.NUMBER, "gravity"))
        return make(
            SelfWeight,
            document,
            Members=chosen,
            Gravity=pull,
            Case=str(case).strip(),
            Constant=bool(constant),
        )


def _springs(freedoms: Any, springs: Any, along: bool) -> list[float]:
    if not isinstance(freedoms, str) or not isinstance(springs, Mapping | None):
        raise InputError('give freedoms as text, such as "uy uz", and springs as {"uy": 150}.')
    stiffness = [0.0] * 7
    for name, value in (springs or {}).items():
        freedom = FREEDOMS.index(one_of(name, FREEDOMS, "the freedom"))
        stiffness[freedom] = units.read(
            value, spring_dimension(freedom, along), f"the spring on {name}"
        )
    return stiffness


def _one_place(at: Value) -> dict[str, Any]:
    values = place_values(at)
    if values["At"] == ALONG:
        raise InputError('it is at one place: "start", "end" or a distance from the start.')
    return values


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
    span: Any = None,
    line_moment: Any = None,
    polynomial: Any = None,
    pressure: Value = None,
    temperature: Value = None,
    history: Any = None,
    axes: str = "global",
    case: str = "",
    constant: bool = False,
) -> Any:
    """A concentrated load `at` a place, or a distributed one along the member or over a `span`
    (from, to).

    `force`, `moment`, `line` and `line_end` have three components. `torque` is per length, about
    the member's axis. A `constant` load does not grow in a buckling analysis.

    `line_moment` has three components. `polynomial` (c0, c1, c2, ...) multiplies a line load or a
    pressure by c0 + c1 s + c2 s² ..., with s from 0 to 1 along it.

    For path and creep: `pressure` acts on a shell, `temperature` is a rise in kelvin, and `history`
    lists (time, factor).
    """
    with blamed_on("Load"):
        concentrated = any(part is not None for part in (force, moment, bimoment))
        distributed = any(
            part is not None
            for part in (
                line,
                line_end,
                torque,
                span,
                line_moment,
                polynomial,
                pressure,
                temperature,
            )
        )
        values = _attachment(member, ALONG if at is None and distributed else at, on, axes)
        if distributed and "Picked" in values:
            values["At"] = ALONG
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
            ("LineMoment", "line_moment", units.LINE_MOMENT, line_moment),
        ):
            if given is not None:
                components = units.read_several(given, 3, dimension, keyword)
                values |= {name + axis: x for axis, x in zip("XYZ", components, strict=True)}
        if bimoment is not None:
            values["Bimoment"] = units.read(bimoment, units.BIMOMENT, "bimoment")
        if torque is not None:
            values["Torque"] = units.read(torque, units.LINE_MOMENT, "torque")
        if polynomial is not None:
            values["Polynomial"] = units.read_several(
                polynomial, np.size(polynomial), units.NUMBER, "polynomial"
            )
        if pressure is not None:
            values["Pressure"] = units.read(pressure, units.STRESS, "pressure")
        if temperature is not None:
            values["Temperature"] = units.read(temperature, units.NUMBER, "temperature")
        if history is not None:
            values["History"] = (
                history
                if isinstance(history, str)
                else table_text(history).replace(";", ":").replace("\n", "; ")
            )
        if span is not None:
            values["From"], values["To"] = units.read_several(span, 2, units.LENGTH, "span")
        values |= {
            "Partial": span is not None,
            "Case": str(case).strip(),
            "Constant": bool(constant),
        }
        return make(Load, member.Document, Varying=line_end is not None, **values)


def place_values(at: Value) -> dict[str, Any]:
    if isinstance(at, str) and at.strip().lower() in ("start", "end", ALONG):
        return {"At": at.strip().lower()}
    if at is None or (isinstance(at, str) and at.isalpha()):
        raise InputError('say where it acts: at="start", "end" or a distance from the start.')
    return {"At": "distance", "Distance": units.read(at, units.LENGTH, "at")}


def _attachment(member: Any, at: Value, on: Any, axes: str) -> dict[str, Any]:
    values = {"Member": Member.require(member), "Axes": one_of(axes, ("member", "global"), "axes")}
    if isinstance(at, tuple | list | App.DocumentObject):
        obj, element = reference(at)
        if on is not None or not element:
            raise InputError(
                'give what is picked as (object, "Face3"). It sets the point too, so give no on.'
            )
        return values | {"Picked": (obj, [element]), "At": "distance"}
    return values | place_values(at) | point_values("On", on)
