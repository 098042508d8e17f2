"""Supports, hinges, stiffeners, loads and masses, each on one member or on many."""

from collections.abc import Iterable, Mapping
from math import degrees
from numbers import Real
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.model.names import FREEDOMS

from .. import units
from ..geometry.tables import table_text
from ..objects.area_load import NORMAL, AreaLoad
from ..objects.attached import ALONG, BOTH_ENDS, ENDS, PICKED_ENDS
from ..objects.base import Feature
from ..objects.cases import LoadCase
from ..objects.hinge import Hinge
from ..objects.load import Load, SelfWeight
from ..objects.mass import Mass
from ..objects.member import Member
from ..objects.points import point_values
from ..objects.settlement import MOTIONS, Settlement
from ..objects.stiffener import Stiffener
from ..objects.support import BOTH_WAYS, ONE_WAYS, SKEW, Support, spring_dimension
from ..units import Value
from .steps import chosen_members, make, read_keywords, reference


def make_support(
    member: Any,
    at: Value = None,
    fix: str | None = None,
    springs: Mapping[str, Value] | None = None,
    on: Any = None,
    *,
    axes: Any = "member",
    one_way: str | None = None,
) -> Any:
    """A support `at` "start", "end", "both ends" or a distance, or with at="along" all along.

    `member` may be a list, also of ends: [(first, "start"), (second, "end")].
    `fix` is "pinned", "fork", "fixed", or any of "ux uy uz rx ry rz warp". `springs` is such as
    {"uy": 150}; those against turning are per radian. `axes` may be a Rotation of the global ones.
    With `one_way`, such as "+uz", that fixed freedom pushes only in that direction.
    """
    with blamed_on("Support"):
        is_skew = isinstance(axes, App.Rotation)
        values = _attachment(member, at, on, "global" if is_skew else axes)
        if is_skew:
            values |= {"Axes": SKEW, "SkewAxis": axes.Axis, "SkewAngle": degrees(axes.Angle)}
        values["OneWay"] = one_of(BOTH_WAYS if one_way is None else one_way, ONE_WAYS, "one_way")
        fixed = fix if isinstance(fix, np.ndarray) else fix or ""
        stiffness = _springs(fixed, springs, values["At"] == ALONG)
        return _make(Support, Fix=fixed, Springs=stiffness, **values)


def make_settlement(
    support: Any,
    motions: Mapping[str, Value],
    *,
    members: Any = None,
    case: Any = "",
    constant: bool = False,
) -> Any:
    """An imposed motion of fixed freedoms, such as {"uz": -10}, in the support's axes.

    A support of many members moves under all of them, or only under `members`.
    """
    with blamed_on("Settlement"):
        document = Support.require(support).Document
        if not isinstance(motions, Mapping):
            raise InputError('give its motions as {"uz": -10}.')
        values = {MOTIONS[key].name: x for key, x in read_keywords(motions, MOTIONS).items()}
        chosen = [Member.require(own, document) for own in chosen_members(members)[1]]
        return make(
            Settlement,
            document,
            Support=support,
            Members=chosen,
            **values | _grouping(case, constant),
        )


def make_hinge(
    member: Any,
    at: Value = None,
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
        places = _places(member, at)
        if places["At"] == ALONG:
            raise InputError('it is at one place: "start", "end" or a distance from the start.')
        return _make(Hinge, Springs=stiffness, **values, **places)


def make_mass(member: Any, at: Value = None, mass: Value = None, on: Any = None) -> Any:
    """A point mass, or with at="along" a mass per length. It vibrates, and has weight."""
    with blamed_on("Mass"):
        values = _places(member, at) | point_values("On", on)
        known = Mass.declared("LineMass" if values["At"] == ALONG else "Mass")
        return _make(Mass, **values, **{known.name: known.number(mass, "mass")})


def make_stiffener(member: Any, at: Any = None, thickness: Value = None) -> Any:
    """A plate across the member, of its material, which fills the convex outline of its walls.

    `at` is "start", "end", "both ends", a distance, or a list of those. `member` may be a list,
    also of ends. A shell model has the plates; beams count on them only in their checks.
    """
    with blamed_on("Stiffener"):
        first, further = _several_places(at)
        values = _places(member, first)
        if values["At"] == ALONG:
            raise InputError('it is at places: "start", "end" or distances from the start.')
        if thickness is None:
            raise InputError('it has no thickness. Give one, such as thickness="10 mm".')
        size = units.read(thickness, units.LENGTH, "thickness")
        return _make(Stiffener, Thickness=size, FurtherDistances=further, **values)


def _several_places(at: Any) -> tuple[Any, list[float]]:
    """The ends among them, or else the first; and the other distances."""
    if isinstance(at, str) or not isinstance(at, Iterable):
        return at, []
    places = list(at)
    if not places:
        raise InputError("the list of places is empty. Give one or more.")
    ends = [end for end in ENDS if any(_is_end(own, end, BOTH_ENDS) for own in places)]
    found = [place_values(own) for own in places if not _is_end(own)]
    if any(own["At"] == ALONG for own in found):
        return ALONG, []
    distances = [own["Distance"] for own in found]
    if ends:
        return BOTH_ENDS if ends[1:] else ends[0], distances
    return distances[0], distances[1:]


def make_area_load(
    members: Any,
    pressure: Any,
    case: Any = "",
    boundary: Any = None,
    *,
    on: Any = None,
    projected: bool = False,
    constant: bool = False,
) -> Any:
    """A load per area, of which each point goes to the nearest of the members.

    `pressure` is a global vector, or a number along the normal. It covers the face `boundary`, or
    else the convex outline of the members. A `projected` one is per area across its direction.
    `on` is the point of their sections that it acts on, by default the shear center.
    """
    with blamed_on("Area load"):
        document, chosen = chosen_members(members)
        if not chosen:
            raise InputError("it has no members. Give those that carry it.")
        values = _grouping(case, constant) | {"Members": chosen, "Projected": bool(projected)}
        values |= point_values("On", on)
        if isinstance(pressure, str | Real | App.Units.Quantity):
            size = units.read(pressure, units.AREA_LOAD, "pressure")
            values |= {"Direction": NORMAL, "Pressure": size}
        else:
            parts = units.read_several(pressure, 3, units.AREA_LOAD, "pressure")
            values |= {f"Pressure{axis}": x for axis, x in zip("XYZ", parts, strict=True)}
        if boundary is not None:
            obj, element = reference(boundary)
            if obj.Document != document:
                raise InputError(f"{obj.Label} is in another document. Choose a face in this one.")
            values["Boundary"] = (obj, [element] if element else [])
        return make(AreaLoad, document, **values)


def make_self_weight(
    members: Any = None, gravity: Any = (0, 0, -1), *, case: Any = "", constant: bool = False
) -> Any:
    """The weight of some members, or of all. `gravity` is in global axes, in units of g."""
    with blamed_on("Self-weight"):
        document, chosen = chosen_members(members)
        pull = tuple(units.read_several(gravity, 3, units.NUMBER, "gravity"))
        return make(SelfWeight, document, Members=chosen, Gravity=pull, **_grouping(case, constant))


def _grouping(case: Any, constant: bool) -> dict[str, Any]:
    name = case.Label if LoadCase.holds(case) else "" if case is None else str(case)
    return {"Case": name.strip(), "Constant": bool(constant)}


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
    temperature_gradient: Any = None,
    projected: bool = False,
    history: Any = None,
    axes: str = "global",
    case: Any = "",
    constant: bool = False,
) -> Any:
    """A concentrated load `at` a place, or a distributed one along the member or over a `span`
    (from, to).

    `force`, `moment`, `line` and `line_end` have three components. `torque` is per length, about
    the member's axis. A `constant` load does not grow in a buckling analysis.

    `line_moment` has three components. `polynomial` (c0, c1, c2, ...) multiplies a line load or a
    pressure by c0 + c1 s + c2 s² ..., with s from 0 to 1 along it.

    A `projected` line load is per length of the member's projection across it. `temperature` is a
    rise in kelvin, and `temperature_gradient` its change per length along y and z.

    For path and creep: `pressure` acts on a shell, and `history` lists (time, factor).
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
                temperature_gradient,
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
        if projected and line is None:
            raise InputError("only a line load can be projected. Give line.")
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
            values["Temperature"] = units.read(temperature, units.TEMPERATURE, "temperature")
        if temperature_gradient is not None:
            values["GradientY"], values["GradientZ"] = units.read_several(
                temperature_gradient, 2, units.GRADIENT, "temperature_gradient"
            )
        if history is not None:
            values["History"] = (
                history
                if isinstance(history, str)
                else table_text(history).replace(";", ":").replace("\n", "; ")
            )
        if span is not None:
            values["From"], values["To"] = units.read_several(span, 2, units.LENGTH, "span")
        values |= {"Partial": span is not None, "Projected": bool(projected)}
        return _make(Load, Varying=line_end is not None, **values, **_grouping(case, constant))


def place_on(obj: Any, members: Any, at: Value = None) -> None:
    """Move it to other members or ends. Without `at`, members that name no end keep its place."""
    kind = Feature.TYPES[obj.ThinWallType]
    if at is None and obj.At != PICKED_ENDS:
        at = obj.Distance if obj.At == "distance" else obj.At
    values = _places(members, at, is_default=True)
    if getattr(obj, "Picked", None) and values["Others"]:
        values |= {"Picked": None, "WasPicked": False}
    kind.write(obj, **values)


def _make(kind: type[Feature], **values: Any) -> Any:
    return make(kind, values["Member"].Document, **values)


def _places(given: Any, at: Value, is_default: bool = False) -> dict[str, Any]:
    """From a member, or a list of members or of (member, end). `at` is for those without an end."""
    is_one = not isinstance(given, list | tuple) or (len(given) == 2 and _is_end(given[1]))
    pairs = [
        tuple(own) if isinstance(own, list | tuple) and len(own) == 2 else (own, None)
        for own in ([given] if is_one else given)
    ]
    if not pairs:
        raise InputError("the list of members is empty. Give one or more.")
    first, *others = dict.fromkeys(chosen_members([member for member, _ in pairs])[1])
    values = {"Member": first, "Others": others, "Starts": [], "Ends": []}
    if all(end is None for _, end in pairs):
        return values | ({"At": BOTH_ENDS} if _is_end(at, BOTH_ENDS) else place_values(at))
    ends = [(member, at if end is None else end) for member, end in pairs]
    has_both = at is not None and not is_default and all(end is not None for _, end in pairs)
    if has_both or not all(_is_end(end) for _, end in ends):
        raise InputError(
            'give ends as [(member, "start"), (other, "end")] without at, or members with one at.'
        )
    starts, stops = (
        list(dict.fromkeys(member for member, end in ends if _is_end(end, own, BOTH_ENDS)))
        for own in ENDS
    )
    if not (starts and stops) or len(starts) == len(stops) == 1 + len(others):
        return values | {"At": BOTH_ENDS if starts and stops else ENDS[bool(stops)]}
    return values | {"At": PICKED_ENDS, "Starts": starts, "Ends": stops}


def _is_end(given: Any, *names: str) -> bool:
    return isinstance(given, str) and given.strip().lower() in (names or (*ENDS, BOTH_ENDS))


def place_values(at: Value) -> dict[str, Any]:
    if isinstance(at, str) and at.strip().lower() in ("start", "end", ALONG):
        return {"At": at.strip().lower()}
    if isinstance(at, tuple | list | App.DocumentObject):
        raise InputError(
            "only a support or a load follows a part of the model. Give a distance from the start."
        )
    if at is None or (isinstance(at, str) and at.isalpha()):
        raise InputError('say where it acts: at="start", "end" or a distance from the start.')
    return {"At": "distance", "Distance": units.read(at, units.LENGTH, "at")}


def _attachment(member: Any, at: Value, on: Any, axes: str) -> dict[str, Any]:
    values = {"Axes": one_of(axes, ("member", "global"), "axes")}
    if isinstance(at, tuple | list | App.DocumentObject):
        obj, element = reference(at)
        if on is not None or not element:
            raise InputError(
                'give what is picked as (object, "Face3"). It sets the point too, so give no on.'
            )
        return values | _places(member, 0) | {"Picked": (obj, [element])}
    return values | _places(member, at) | point_values("On", on)
