"""What supports, loads, hinges and masses share: one member or a set of them, a place on each,
and a point of the section."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import FreeCAD as App
import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats, group_labels
from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.model.arguments import require_on_member
from thinwall_solvers.model.names import BEAM
from thinwall_solvers.model.section import point_of
from thinwall_solvers.section.profile import Profile

from ..geometry.axes import rows
from ..units import LENGTH
from .base import Feature
from .following import forget_on_change
from .member import Member
from .picks import followed_pick
from .points import chosen_point, point_properties
from .properties import Property

ALONG, BOTH_ENDS, PICKED_ENDS = "along", "both ends", "picked ends"
ENDS = "start", "end"
# Places of two members are one node within this share of the shorter one, which is drawing noise.
SAME_NODE = 1e-4
# Members that are joined nearby are so within their reach, up to this share.
JOINED_NODE = 0.1
# Ends within so many reaches may be meant as one node, as where both stop at the faces of a third.
NEARLY_JOINED = 4

ON_DOC = "By default the centroid for what is axial, and else the shear center"
MEMBER = Property("Member", "LinkGlobal", "The member that it acts on")
SET = (
    Property("Others", "LinkListGlobal", "Further members that it acts on", detail=True),
    *(
        Property(name, "LinkListGlobal", f'When At is "{PICKED_ENDS}"', hidden=True, detail=True)
        for name in ("Starts", "Ends")
    ),
)
DISTANCE = Property("Distance", LENGTH, 'From the start, when At is "distance"')
ONE_PLACE = Property("At", (*ENDS, "distance", BOTH_ENDS, PICKED_ENDS), "Where on the member")
ANY_PLACE = Property(
    "At", (*ENDS, "distance", ALONG, BOTH_ENDS, PICKED_ENDS), "Where on the member, or along it"
)


def attachment(*further_axes: str) -> tuple[Property, ...]:
    return (
        MEMBER,
        *SET,
        Property(
            "Picked", "LinkSubGlobal", "A vertex, edge or face of the model, which sets the place"
        ),
        Property("Landmarks", "String", "Where that was", output=True, hidden=True),
        Property("PickMark", "String", "And where on its member", output=True, hidden=True),
        Property("WasPicked", "Bool", "To notice that it is gone", output=True, hidden=True),
        ANY_PLACE,
        DISTANCE,
        Property("Axes", ("member", "global", *further_axes), "Those that its components are in"),
        *point_properties("On", ON_DOC, "default"),
    )


class Target(NamedTuple):
    """From where to where something acts; the same place twice if it is concentrated."""

    member: Any
    start: float
    end: float


class Attached(Feature):
    @classmethod
    def members(cls, obj: Any) -> list[Any]:
        return list(filter(None, dict.fromkeys([obj.Member, *getattr(obj, "Others", ())])))

    @classmethod
    def places(cls, obj: Any) -> list[tuple[Any, str | None]]:
        """Each member with its picked "start", "end" or "both ends"; else with None."""
        if obj.At != PICKED_ENDS:
            return [(member, None) for member in cls.members(obj)]
        starts, ends = set(obj.Starts), set(obj.Ends)
        names = (None, "start", "end", BOTH_ENDS)
        return [(own, names[(own in starts) + 2 * (own in ends)]) for own in cls.members(obj)]

    @classmethod
    def targets(cls, obj: Any) -> list[Target]:
        return [
            Target(member, *span)
            for member, at in cls.places(obj)
            for span in _spans(obj, Member.require(member), at or obj.At)
        ]

    @classmethod
    def span(cls, obj: Any, member: Any = None) -> tuple[float, float]:
        """That of its first target on this member; by default on the first."""
        member = Member.require(member or obj.Member)
        at = dict(cls.places(obj))[member] if obj.At == PICKED_ENDS else None
        return _spans(obj, member, at or obj.At)[0]

    @classmethod
    def acting(cls, obj: Any) -> list[Target]:
        """The targets, with a node that several members share only once."""
        targets = cls.targets(obj)
        repeats = cls.repeats(obj, targets)
        return [own for own in targets if own not in repeats]

    @classmethod
    def repeats(cls, obj: Any, targets: list[Target]) -> dict[Target, Target]:
        """Those that would do at a node what another does there, each with that other."""
        found: dict[Target, Target] = {}
        for first, second in _shared_nodes(targets):
            if first not in found and cls.acts_alike(obj, first, second):
                found.setdefault(second, first)
        return found

    @classmethod
    def acts_alike(cls, obj: Any, first: Target, second: Target) -> bool:
        one, other = (cls.directions(obj, own.member, own.start) for own in (first, second))
        return np.array_equal(one, other) or np.allclose(
            cls.effect(obj, one), cls.effect(obj, other), rtol=0, atol=1e-4
        )

    @classmethod
    def effect(cls, obj: Any, directions: Floats) -> Floats:
        """What it does in global terms if these are its axes, in numbers of about one."""
        return np.zeros(0)

    @classmethod
    def directions(cls, obj: Any, member: Any, x: float) -> Floats:
        """Its own axes in global coordinates, as rows."""
        axes = getattr(obj, "Axes", "global")
        if axes == "member":
            return rows(Member.line(member).at(x).Rotation)
        return np.eye(3) if axes == "global" else rows(skew_rotation(obj))

    @classmethod
    def point(cls, obj: Any, profile: Profile) -> complex | None:
        """Measured from the centroid; None for the default."""
        chosen = chosen_point(obj, "On")
        return None if chosen is None else point_of(profile, chosen)

    @classmethod
    def to_member_axes(cls, obj: Any, x: float, member: Any = None) -> Floats:
        if getattr(obj, "Axes", "member") == "member":
            return np.eye(3)
        member = member or obj.Member
        return rows(Member.line(member).at(x).Rotation) @ cls.directions(obj, member, x).T

    def onChanged(self, obj: Any, name: str) -> None:
        forget_on_change(obj, name, "Picked")
        if obj.Document.Restoring or obj.Document.Transacting:
            return
        if name in ("Picked", "Member") and getattr(obj, "PickMark", None):
            obj.PickMark = ""
        if name == "At" and getattr(obj, "Picked", None) and obj.At not in ("distance", ALONG):
            obj.Picked, obj.WasPicked = None, False  # or the pick would take it back from its end

    def follow_pick(self, obj: Any) -> Iterator[str]:
        """Take the place, the extent and the point of the section from what was picked."""
        if not obj.Picked:
            if obj.WasPicked:
                raise GeometryError(
                    "what it was placed on is gone. Open it, and give its place again."
                )
            return
        member = Member.require(obj.Member)
        if len(self.members(obj)) > 1:
            raise InputError("a part of the model places it on one member only. Give a place.")
        if not (picked := followed_pick(obj, member)):
            raise _not_on(member)
        line, center, extent = Member.line(member), picked.center, picked.extent(member)
        x = line.nearest(center)
        offset = Member.frame_at(member, x).inverse().multVec(center)
        size = abs(Member.profile_at(member, x).size)
        if offset.Length > 3 * size + 1e-3 * line.length:
            raise _not_on(member)
        # An end face stands for the whole section, and a point on the axis for the axis.
        whole = (
            picked.area > 0.9 * Member.profile_at(member, x).constants.A
            and np.ptp(extent) < 1.5 * size
            and min(x, line.length - x) < size
        )
        on_axis = whole or line.distance(center) < 1e-6 * size
        values: dict[str, Any] = {"WasPicked": True, "Distance": x}
        values |= {} if on_axis else {"On": "point", "OnY": offset.y, "OnZ": offset.z}
        if obj.At != ALONG:
            values["At"] = "distance"
        elif hasattr(obj, "Partial") and np.ptp(extent) > 0:
            values |= {"Partial": True, "From": min(extent), "To": max(extent)}
        self.write(obj, **{name: _rounded(obj, name, own) for name, own in values.items()})
        if obj.At != ALONG and np.ptp(extent) > 1.5 * size:
            yield (
                "It acts only at the middle of what it is placed on, which runs along the member. "
                "To spread it, give springs or a line load along the member."
            )
        elif obj.At == ALONG and np.ptp(self.span(obj)) > np.ptp(extent) + 1.5 * size:
            yield "It acts along the whole member, though what it is placed on is shorter."

    def check_place(self, obj: Any) -> None:
        Member.require(next(iter(self.members(obj)), None))
        for member, *span in self.targets(obj):
            prefix = f"on {member.Label}, " if obj.Others else ""
            for x in span:
                require_on_member(x, member.Length.Value, prefix)

    def check_point(self, obj: Any, directions: Floats) -> Iterator[str]:
        """`directions` are those of its forces or restraints, as rows in its own axes."""
        yield from self.follow_pick(obj)
        self.check_place(obj)
        yield from self.check_section_point(obj, directions)

    def check_section_point(self, obj: Any, directions: Floats) -> Iterator[str]:
        doubts = (self._doubts(obj, own, directions) for own in self.targets(obj))
        yield from dict.fromkeys(text for own in doubts for text in own)

    def unlike_at_nodes(self, obj: Any) -> list[tuple[Target, Target]]:
        return [pair for pair in _shared_nodes(self.acting(obj)) if not self.acts_alike(obj, *pair)]

    def check_shared_nodes(self, obj: Any) -> Iterator[str]:
        for first, second in self.unlike_at_nodes(obj)[:1]:
            yield (
                f"Where {first.member.Label} meets {second.member.Label} it acts twice, in the "
                "axes of each. Give it global axes, for it to count once."
            )
            return
        acting = self.acting(obj)
        for a, b in _close_pairs(acting, NEARLY_JOINED)[:1]:
            yield (
                f"It acts twice where {acting[a].member.Label} and {acting[b].member.Label} end "
                "close together, but not at one node. If that is one joint, pick only one of them."
            )

    def _doubts(self, obj: Any, target: Target, directions: Floats) -> Iterator[str]:
        if obj.On in ("default", "centroid", "shear center"):
            return
        member, x = target.member, (target.start + target.end) / 2
        profile = Member.profile_at(member, x)
        point = self.point(obj, profile)
        directions = directions @ self.to_member_axes(obj, x, member).T
        axial = (np.abs(directions[:, 0]) > 1e-3 * np.linalg.norm(directions, axis=1)).any()
        if axial and point and profile.warping_at(point) is None:
            yield (
                "Its axial force acts at a point that is on no drawn wall, so it is taken to bring "
                "no bimoment."
            )
        yield from check_upright(obj, member, x)


def check_upright(obj: Any, member: Any, x: float) -> Iterator[str]:
    along, _, up = rows(Member.line(member).at(x).Rotation)[:, 2]
    is_sided = obj.On not in ("default", "centroid", "shear center", "point")
    if is_sided and abs(along) < 0.9 and up < 0.1:
        yield (
            f'"{obj.On}" is measured along the z axis of {member.Label}, which does not '
            "point upwards. Check its place in the 3D view."
        )


def _not_on(member: Any) -> GeometryError:
    return GeometryError(
        f"what it is placed on is not on {member.Label}. Pick again, or choose the member."
    )


def _rounded(obj: Any, name: str, value: Any) -> Any:
    """A length without the noise of the geometry. One that was saved with its noise stays."""
    if not isinstance(value, float):
        return value
    stored = getattr(obj, name).Value
    return stored if abs(stored - value) < 1e-9 else round(value, 6) + 0.0


def skew_rotation(obj: Any) -> Any:
    if obj.SkewAngle.Value and not obj.SkewAxis.Length:
        raise InputError("its skew axes are turned about no direction. Give one.")
    return (
        App.Rotation(obj.SkewAxis, obj.SkewAngle.Value) if obj.SkewAxis.Length else App.Rotation()
    )


def _spans(obj: Any, member: Any, at: str) -> list[tuple[float, float]]:
    length = member.Length.Value
    if at == ALONG:
        return [(obj.From.Value, obj.To.Value) if getattr(obj, "Partial", False) else (0.0, length)]
    if at == PICKED_ENDS:
        raise InputError(f"no end of {member.Label} is picked. Pick one, or give another place.")
    places = {"start": [0.0], "end": [length], BOTH_ENDS: [0.0, length]}
    return [(x, x) for x in places.get(at, [obj.Distance.Value])]


def _shared_nodes(targets: list[Target]) -> list[tuple[Target, Target]]:
    """The pairs that are at one node, in order. Beams come first, since they can take more."""
    targets = sorted(targets, key=lambda own: own.member.Kind != BEAM)
    if not (pairs := _close_pairs(targets, 1)):
        return []
    nodes = group_labels(len(targets), *np.array(pairs).T)
    return [
        (targets[a], targets[b])
        for node in np.flatnonzero(np.bincount(nodes) > 1)
        for a, b in combinations(np.flatnonzero(nodes == node).tolist(), 2)
    ]


def _close_pairs(targets: list[Target], reaches: float) -> list[tuple[int, int]]:
    """Those that coincide, or are ends within so many times the reach of their members."""
    if len(targets) < 2 or targets[0].start != targets[0].end:
        return []
    lines = [Member.line(own.member) for own in targets]
    x, lengths = np.array([[own.start for own in targets], [line.length for line in lines]])
    places = [line.at(at) for line, at in zip(lines, x, strict=True)]
    points = np.array([tuple(own.Base) for own in places])
    inwards = np.sign(lengths / 2 - x)[:, None] * [rows(own.Rotation)[0] for own in places]
    noise, reach = (
        SAME_NODE * lengths,
        reaches * np.array([Member.reach(t.member) for t in targets]),
    )
    # Two members that merely cross there need not be joined.
    is_end = np.minimum(x, lengths - x) <= noise

    def is_close(a: int, b: int) -> bool:
        gap, is_beside = np.linalg.norm(points[a] - points[b]), inwards[a] @ inwards[b] > 0.99
        joined = min(reach[a] + reach[b], JOINED_NODE * min(lengths[a], lengths[b]))
        is_joined = gap <= joined and is_end[a] and is_end[b] and not is_beside
        return is_joined or ((is_end[a] or is_end[b]) and gap <= min(noise[a], noise[b]))

    pairs = sorted(cKDTree(points).query_pairs(max(noise.max(), 2 * reach.max())))
    return [pair for pair in pairs if is_close(*pair)]
