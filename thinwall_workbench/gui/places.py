"""Which members a selection means, and where on them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError

from ..geometry.links import shape_path, split
from ..geometry.sources import Source, shape_of
from ..objects.attached import ENDS, Attached
from ..objects.joints import Joints
from ..objects.member import Member
from ..objects.picks import is_clicked, part_on
from . import selection

# A click this far from an end, as a share of the length, still means that end.
NEAR = 0.25
# Members whose directions have a larger cosine than this have ends that correspond.
ALIKE = 0.5
DOT_RADIUS = 10  # pixels


@dataclass(frozen=True)
class Place:
    member: Any
    x: float | None = None
    """Where it was clicked."""
    picked: tuple[Any, str] | None = None
    """The vertex, edge or face of the user's model; never the member's own line."""
    is_spot: bool = False
    """What was picked does not run along the member."""

    def end(self, share: float = NEAR) -> str:
        """The end that is meant, or nothing."""
        if self.x is None:
            return ""
        length, size = self.member.Length.Value, size_of(self.member)
        reach = size / 2 if self.is_spot else max(share * length, 2 * size)
        is_near = min(self.x, length - self.x) <= min(reach, NEAR * length)
        return ENDS[self.x > length / 2] if is_near else ""


def size_of(member: Any) -> float:
    return abs(Member.profile_at(member, 0).size)


def end_point(member: Any, end: str) -> Any:
    return getattr(member, end.title())


def places(ignored: Any = None) -> list[Place]:
    """With nothing selected, the only member that there is. The `ignored` object means none."""
    everyone = whole_members()
    known, made_of = set(everyone), defaultdict(list)
    for member in everyone:
        for obj, element in Member.solids_of(member):
            made_of[obj].append((element, member))
    found, by_section = [], []
    for (holder, element), point in selection.clicks().items():
        for obj in selection.contents(holder):
            if obj in known:
                found.append(_place(obj, obj, element, point))
            elif isinstance(getattr(obj, "Proxy", None), Attached):
                found += [Place(member) for member in Attached.members(obj) if member in known]
            elif hasattr(obj, "ThinWallType"):
                found += [Place(m) for m in getattr(obj, "Members", ()) if m in known]
                by_section += [Place(m) for m in everyone if m.Section == obj]
            elif everyone and obj != ignored and shape_of(obj, element).Edges:
                meant = _members_of(made_of[obj], everyone, obj, element, point)
                found += [_place(member, obj, element, point) for member in meant]
    return found or by_section or [Place(member) for member in everyone if len(everyone) == 1]


def whole_members() -> list[Any]:
    return list(filter(Member.is_whole, Member.all_in(App.ActiveDocument)))


def members_at(found: list[Place]) -> list[Any]:
    return list(dict.fromkeys(place.member for place in found))


def required_places(ignored: Any = None) -> list[Place]:
    if found := places(ignored):
        return found
    if strangers := selection.geometry():
        raise InputError(
            f"{strangers[0][0].Label} is not a member, and lies on none. Select a member, or make "
            "one of it."
        )
    raise InputError("no member is selected. Select members, or click their ends.")


def ends_at(found: list[Place], share: float = NEAR) -> list[tuple[Any, str]]:
    """Empty, unless every one of the members was picked at an end."""
    ends = list(dict.fromkeys((own.member, own.end(share)) for own in found if own.end(share)))
    return ends if len(dict(ends)) == len(members_at(found)) else []


def end_like(member: Any, known: dict[Any, str]) -> str:
    """That of the known member which is most nearly parallel, whichever way each was drawn."""

    def cosine(other: Any) -> float:
        one, two = (own.Frame.Rotation.multVec(App.Vector(1, 0, 0)) for own in (member, other))
        return float(one.dot(two))

    nearest = max(known, key=lambda other: abs(cosine(other)))
    end = known[nearest]
    return ENDS[end == "start"] if end in ENDS and cosine(nearest) < -ALIKE else end


def distances(members: list[Any], points: list[Any]) -> Floats:
    """[point, member], to the axes."""
    starts, ends = (np.array([tuple(end_point(m, end)) for m in members]) for end in ENDS)
    chords, arms = ends - starts, np.array(list(map(tuple, points)))[:, None] - starts
    shares = (arms * chords).sum(-1) / np.maximum((chords**2).sum(-1), 1e-12)
    found = np.linalg.norm(arms - shares.clip(0, 1)[..., None] * chords, axis=-1)
    for k, member in enumerate(members):
        if member.Sweep.Value:
            found[:, k] = list(map(Member.line(member).distance, points))
    return found


def _members_of(
    made: list[tuple[str, Any]], everyone: list[Any], obj: Any, element: str, point: Any
) -> list[Any]:
    """A shape that is no member, such as a duplicate that was left out, means the one in it."""
    path, name = shape_path(obj, element), split(element)[1]
    # A member that is named without a path may be any shape of a link.
    made = [(its, member) for its, member in made if its.startswith(path) or "." not in its]
    exact = [member for its, member in made if its == element]
    if name and not exact and len(made) > 1:
        solids = _solids_with(obj, element)
        made = [(its, member) for its, member in made if its in solids] or made
    own = list(dict.fromkeys(member for _, member in made))
    if own and (exact or not name or len(own) == 1):
        return exact or own
    if point is None:
        source = Source.of(obj, element)
        point = source.center if name else source.shape.BoundBox.Center
    gaps = distances(own or everyone, [point])[0]
    if own:  # the nearest axis may be that of a thinner bar beside the one that was clicked
        ranked, picked = [own[k] for k in gaps.argsort(kind="stable")], Source.of(obj, element)
        return [next((member for member in ranked if is_clicked(member, picked, point)), ranked[0])]
    nearest = everyone[gaps.argmin()]
    return [nearest] if gaps.min() < size_of(nearest) or len(everyone) == 1 else []


def _solids_with(obj: Any, element: str) -> set[str]:
    """Those of a compound that a face, an edge or a vertex belongs to."""
    picked = Source.of(obj, element).shape
    return {
        solid.element
        for solid in Source.parts(obj, element, "Solid")
        if any(own.isSame(picked) for own in solid.elements(picked.ShapeType))
    }


def _place(member: Any, obj: Any, element: str, point: Any) -> Place:
    line = Member.line(member)
    if end := _dot_under(member, point):
        return Place(member, line.length * (end == "end"))
    if not split(element)[1]:
        return Place(member)
    part = part_on(member, Source.of(obj, element))
    longest = min(1.5 * size_of(member), line.length / 2)
    is_spot = bool(part and np.ptp(part.extent(member)) <= longest)
    point = part.center if part and is_spot else point
    is_axis = member.Axis and obj == member.Axis[0] and not shape_of(obj, element).Solids
    is_own = obj == member or (is_axis and not is_spot)
    x = None if point is None else line.nearest(point)
    return Place(member, x, None if is_own else (obj, element), is_spot and not is_own)


def _dot_under(member: Any, point: Any) -> str:
    """A click on the dot of a joint or a free end lands on whatever lies behind it."""
    view = Gui.ActiveDocument.ActiveView
    to_screen = getattr(view, "getPointOnViewport", None) or getattr(view, "getPointOnScreen", None)
    if (
        point is None
        or not to_screen
        or not any(j.Visibility for j in Joints.all_in(member.Document))
    ):
        return ""
    end = min(ENDS, key=lambda end: (end_point(member, end) - point).Length)
    gap = np.subtract(to_screen(end_point(member, end)), to_screen(point))
    return end if np.hypot(*gap) <= DOT_RADIUS else ""
