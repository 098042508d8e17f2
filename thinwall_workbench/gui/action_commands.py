"""What the commands for supports, hinges, stiffeners, loads and masses make of a selection."""

import re
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.names import FREEDOMS, named_freedoms

from ..api.actions import (
    make_area_load,
    make_hinge,
    make_load,
    make_mass,
    make_self_weight,
    make_settlement,
    make_stiffener,
    make_support,
)
from ..api.cases import make_load_case
from ..api.feet import usual_down
from ..api.steps import relabel
from ..geometry.axes import inverse
from ..objects.area_load import AreaLoad
from ..objects.attached import ALONG, ENDS, Attached
from ..objects.base import Feature
from ..objects.cases import LoadCase, case_names, loads_in
from ..objects.hinge import Hinge
from ..objects.load import Load
from ..objects.member import BARS, Member
from ..objects.settlement import Settlement
from ..objects.stiffener import Stiffener
from ..objects.support import Support
from . import places, selection
from .framing import slopes
from .places import Place

# A load acts along a member as often as at its end, so the click has to be nearer.
NEAR_FOR_LOADS = 0.05
# A column rises by more than this share of its length.
STEEP = 0.9
# The usual names of load cases, by action. The table shows the guess, to be checked.
USUAL_NAMES = {
    "permanent": "g gk d dl sdl sw dead self permanent set settlement",
    "imposed": "q qk l ll live imposed",
    "roof": "lr roof",
    "snow": "s sl snow",
    "wind": "w wl wx wy wind",
    "rain": "r rain",
    "temperature": "t temperature thermal",
}


def support() -> Any:
    found = places.required_places()
    members = places.members_at(found)
    taken = _taken_ends(Support)
    fix = "fork" if all(member in dict(taken) for member in members) else "pinned"
    if spot := _spot(found):
        return make_support(spot.member, spot.picked, fix)
    ends = places.ends_at(found) or _ends_to_support(members, taken)
    if not ends:
        return make_support(members, min(m.Length.Value for m in members) / 2, fix)
    return make_support(ends, fix=fix)


def restraint() -> Any:
    members = places.members_at(places.required_places())
    return relabel(make_support(members, ALONG, "uy", on="top"), "Restraint")


def hinge() -> Any:
    found = places.required_places()
    members = places.members_at(found)
    if (spot := _spot(found)) and not spot.end():
        return make_hinge(spot.member, spot.x)
    if ends := places.ends_at(found):
        return make_hinge(ends)
    if len(members) > 1:
        return make_hinge(members, "both ends")
    return make_hinge(members, "start" if (members[0], "end") in _taken_ends(Hinge) else "end")


def stiffener() -> Any:
    """As thick as the last one, or as the thickest wall."""
    found = places.required_places()
    members = places.members_at(found)
    last, flows = (
        _newest(Stiffener.all_in(App.ActiveDocument)),
        Member.profile_at(members[0], 0).flows,
    )
    wall = float(f"{flows.section.walls.thickness.max():.2g}") if flows else 1.0
    thickness = last.Thickness if last else wall
    if (spot := _spot(found)) and not spot.end():
        return make_stiffener(spot.member, spot.x, thickness)
    if ends := places.ends_at(found):
        return make_stiffener(ends, thickness=thickness)
    if len(members) == 1 and (members[0], "end") in _taken_ends(Stiffener):
        return make_stiffener(members, members[0].Length.Value / 2, thickness)
    return make_stiffener(members, "both ends", thickness)


def mass() -> Any:
    found = places.required_places()
    members = places.members_at(found)
    if (spot := _spot(found)) and not spot.end():
        return make_mass(spot.member, spot.x, "100 kg")
    if ends := places.ends_at(found):
        return make_mass(ends, mass="100 kg")
    if len(members) > 1:
        return make_mass(members, ALONG, "10 kg/m")
    return make_mass(members, "end", "100 kg")


def load() -> Any:
    """It repeats the last load, as far as that suits the selection."""
    found, case = places.required_places(), _last_case()
    members, loads = places.members_at(found), Load.all_in(App.ActiveDocument)
    last_point, last_line = (
        _newest([own for own in loads if Load.applied(own).keys() & {name + a for a in "XYZ"}])
        for name in ("Force", "Line")
    )
    point: dict[str, Any] = {"force": (0, 0, "-1 kN")}
    line: dict[str, Any] = {"line": (0, 0, "-1 kN/m")}
    if last_point:
        point = {"force": Load.vector(last_point, "Force"), "axes": last_point.Axes}
    if last_line:
        line = {"line": Load.vector(last_line, "Line"), "axes": last_line.Axes}
    if spot := _spot(found):
        return make_load(spot.member, spot.picked, case=case, **point)
    if ends := places.ends_at(found, NEAR_FOR_LOADS):
        return make_load(ends, case=case, **point)
    if len(found) == 1 and found[0].picked:
        return make_load(members[0], found[0].picked, case=case, **line)
    if len(members) > 1 or (last_line and last_line == _newest(loads)):
        on = last_line.On if last_line and last_line.On in ("top", "bottom") else None
        return make_load(members, on=on, case=case, **line)
    if not last_point:
        point = {"force": ("-1 kN", 0, 0), "axes": "member"}
    return make_load(members, "end", case=case, **point)


def temperature() -> Any:
    members = places.members_at(places.required_places())
    case = "T" if case_names(App.ActiveDocument) else ""
    return relabel(make_load(members, temperature=30, case=case), "Temperature")


def self_weight() -> Any:
    return make_self_weight(gravity=usual_down(App.ActiveDocument), case=_permanent_case())


def area_load() -> list[Any]:
    """One for each slope of a roof. A selected face that is no member is the boundary."""
    axes = [member.Axis[0] for member in Member.all_in(App.ActiveDocument) if member.Axis]
    faces = [
        (obj, "".join(selection.of_kind(obj, element, "Face")))
        for obj, element in selection.geometry()
        if obj not in axes
    ]
    boundary = next(iter(faces), None)
    members = places.members_at(places.required_places(boundary and boundary[0]))
    last = _newest(AreaLoad.all_in(App.ActiveDocument))
    pressure: Any = (0, 0, "-1 kPa")
    if last:
        is_normal = last.Direction == "normal"
        pressure = AreaLoad.read(last, "Pressure") if is_normal else tuple(AreaLoad.pressure(last))
    projected = bool(last and last.Projected and last.Direction != "normal")
    on = last.On if last and last.On in ("top", "bottom") else None
    return [
        make_area_load(own, pressure, _last_case(), boundary, on=on, projected=projected)
        for own in ([members] if boundary else slopes(members))
    ]


def load_cases() -> Any:
    """Declares those that are only named on loads, so that the table has them all."""
    document = App.ActiveDocument
    declared = [obj.Label for obj in LoadCase.all_in(document)]
    for name in case_names(document) or ["G"]:
        if name not in declared:
            make_load_case(name, _usual_action(name))
    return LoadCase.all_in(document)[0]


def settlement() -> Any:
    """Of the selected support, or of that of the selected members."""
    supports, members = selection.selected(Support), []
    if not supports:
        members = places.members_at(places.places())
        supports = [
            own
            for own in Support.all_in(App.ActiveDocument)
            if own.At != ALONG and set(members) & set(Attached.members(own))
        ]
    if len(supports) != 1:
        raise InputError("a settlement moves one support. Select that support.")
    [held] = supports
    fixed = [
        name for name, is_fixed in zip(FREEDOMS, named_freedoms(held.Fix), strict=True) if is_fixed
    ]
    movable = [name for name in fixed if name.startswith("u")] or fixed[:1] or ["uz"]
    # That of its axes which is nearest to the vertical moves down.
    up = dict(zip(FREEDOMS, _up_in_axes_of(held), strict=False))
    name = max(movable, key=lambda name: abs(up.get(name, 0)))
    size = (-10 if up[name] >= 0 else 10) if name in up else 0
    some = [member for member in members if member in Attached.members(held)]
    document = App.ActiveDocument
    own_case = "Settlement" if case_names(document) else ""
    case = getattr(_newest(Settlement.all_in(document)), "Case", "") or own_case
    return make_settlement(held, {name: size}, members=some or None, case=case)


def _up_in_axes_of(held: Any) -> Any:
    if held.Axes == "member":
        return inverse(held.Member.Frame.Rotation).multVec(App.Vector(0, 0, 1))
    return App.Vector(0, 0, 1)


def _spot(found: list[Place]) -> Place | None:
    """The one vertex, short edge or small face that was picked, which the new object follows."""
    if len(found) > 1 and any(place.is_spot and not place.end() for place in found):
        raise InputError(
            "several places can be taken at once only at the ends of members. Pick the others one "
            "at a time."
        )
    return found[0] if len(found) == 1 and found[0].is_spot else None


def _taken_ends(kind: type[Feature]) -> set[tuple[Any, str]]:
    """Members with such an object: at an end, or else with no end."""
    return {
        (member, Place(member, start, is_spot=True).end())
        for obj in kind.all_in(App.ActiveDocument)
        if obj.At != ALONG
        for member, start, _ in Attached.targets(obj)
        if Member.is_whole(member)
    }


def _ends_to_support(members: list[Any], taken: set[tuple[Any, str]]) -> list[tuple[Any, str]]:
    """One for each member: that which meets no beam, or is a foot. Others have none."""
    ends = [(member, end) for member in members for end in ENDS if (member, end) not in taken]
    ends = [(member, end) for member, end in ends if member.Kind not in BARS] or ends
    if not ends:
        return []
    everyone = places.whole_members()
    beams = [member for member in everyone if member.Kind not in BARS] or everyone
    points = [places.end_point(*end) for end in ends]
    meeting = places.distances(beams, points) < list(map(places.size_of, beams))
    is_free = meeting.sum(1) < 2
    ground = min(point.z for point in points) + places.size_of(members[0])
    # On uneven ground, a column stands where nothing leads down, nor level if beams are selected.
    heights = np.array([(beam.Start.z, beam.End.z) for beam in beams])
    z, slack = np.array([[point.z] for point in points]), places.size_of(members[0])
    bears = heights.min(axis=1) < z - slack
    if not all(map(_is_column, members)):
        bears |= heights.max(axis=1) < z + slack
    is_foot = np.array([_is_column(member) for member, _ in ends]) & ~(meeting & bears).any(axis=1)
    is_foot |= z[:, 0] <= ground
    ranks = 2 * is_free + (is_foot & (len(members) > 1 or not is_free.any()))
    best: dict[Any, str] = {}
    for k in np.argsort(-ranks, kind="stable")[: np.count_nonzero(ranks)]:
        best.setdefault(*ends[k])
    return [(member, best[member]) for member in members if member in best]


def _is_column(member: Any) -> bool:
    return bool(abs(member.End.z - member.Start.z) > STEEP * member.Length.Value)


def _newest(objects: list[Any]) -> Any:
    return max(objects, key=lambda obj: obj.ID, default=None)


def _last_case() -> str:
    """Not that of a temperature or a settlement, which forces seldom share."""
    loads = loads_in(App.ActiveDocument)
    forces = [
        obj
        for obj in loads
        if not (Settlement.holds(obj) or (Load.holds(obj) and Load.is_heated(obj)))
    ]
    return getattr(_newest(forces or loads), "Case", "")


def _permanent_case() -> str:
    """Not the last one, which may be the wind. It has none while no load has."""
    document = App.ActiveDocument
    declared = [obj.Label for obj in LoadCase.all_in(document) if obj.Action == "permanent"]
    names = case_names(document)
    usual = [name for name in names if _usual_action(name) == "permanent"]
    settled = {obj.Case for obj in Settlement.all_in(document)}
    settled -= {obj.Case for obj in loads_in(document) if not Settlement.holds(obj)}
    return next((name for name in declared + usual if name not in settled), "G" if names else "")


def _usual_action(name: str) -> str:
    word = re.split("[^a-z]", name.lower())[0]
    return next((own for own, names in USUAL_NAMES.items() if word in names.split()), "other")
