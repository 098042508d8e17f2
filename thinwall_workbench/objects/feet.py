"""Where a frame rests on the ground: on pads, on the ends of its legs, or on its bottom rails."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from scipy.optimize import nnls

import thinwall_solvers as ts
from thinwall_solvers.arrays import Floats
from thinwall_solvers.findings import listed
from thinwall_solvers.model.joints import connect

from .assembly import Assembly
from .attached import Target
from .carried import touched_by
from .contacts import touching_of
from .member import BARS
from .volumes import drafts_of, locate, size_of, volume_of

# Sines of the slope: a leg comes down more steeply than the first; a rail is within the second.
LEG, LEVEL = 0.3, 0.02
# A leg that ends above the ground comes down at least so steeply.
RAISED_LEG = 0.7
# What is within this share of its section's size from the ground is on it.
ON_GROUND = 0.2
# A free end below this share of the frame's height is a short leg; one above it is a hanger.
LOW = 1 / 3
# No point of a wheel is further from its center than this share of its height.
WHEEL = 0.65
# A short leg has at least this share of the size of those on the ground. A rope has not.
THINNEST_LEG = 0.5
# In sizes of a rail's section. Two supports that are closer would clamp it between them.
SPACING = 5
# The sine of the slope from which a member on a rail is a post.
POST = 0.95
# A curved rail has a support after each such angle.
ARC_STEP = np.pi / 4


def find_feet(members: list[Any], down: Floats) -> list[list[Target]]:
    """For each separate structure that has any. `down` is a unit vector.

    A loose part that hangs in the air gets none, which would hide that it is loose.
    """
    drafts = drafts_of(members)
    if not drafts:
        return []
    connections = connect(list(drafts.values()), (), (), touching_of(drafts), is_draft=True)
    objects, joints = list(drafts), list[tuple[Target, Target]]()
    for joint in connections.joints:
        one = Target(objects[joint.first], joint.first_x, joint.first_x)
        other = Target(objects[joint.second], joint.second_x, joint.second_x)
        joints += [(one, other), (other, one)]
    parts = defaultdict[int, dict[Any, ts.Member]](dict)
    for label, obj in zip(connections.parts.tolist(), drafts, strict=True):
        parts[label][obj] = drafts[obj]
    whole, found = _Frame(drafts, down), []
    for frame in (_Frame(own, down) for own in parts.values()):
        if frame.ground < whole.ground + max(map(frame.band, frame.ends)):
            found.append(_feet_of(frame, joints))
        elif len(frame.members) > 1 and frame.ground < whole.ground + LOW * whole.height:
            # It may stand on a step, if it has legs and nothing is under them.
            legs = _feet_of(frame, joints)
            found.append(
                [own for own in legs if frame.descent(own) > LEG and not whole.is_over(own)]
            )
    return list(filter(None, found))


def _feet_of(frame: "_Frame", joints: list[tuple[Target, Target]]) -> list[Target]:
    pads = frame.pads()
    if any(frame.is_level(own.member) for own in pads) and frame.stands_on(pads):
        return frame.once(pads)
    feet = [end for end in frame.ends if frame.is_on_ground(end)]
    rails = frame.rails()
    if frame.stands_on(feet):  # then a stretcher bears only if it is as low as they are
        level = min(frame.bottom(*end[:2]) for end in feet)
        rails = [own for own in rails if frame.lowest[own.member] < level + frame.band(own) / 100]
    feet = [end for end in feet if not any(frame.meets(end, rail.member) for rail in rails)]
    if feet and not frame.stands_on(feet + rails):
        feet += frame.wheels()
    feet += frame.short_legs(feet + rails)
    lowest = [end for end in frame.ends if frame.bottom(*end[:2]) < frame.ground + frame.band(end)]
    return frame.once(feet or ([] if rails else lowest)) + frame.bearings(rails, joints)


def doubts_about(members: list[Any], feet: list[Target], down: Floats) -> Iterator[str]:
    """Whether an end above the ground stands on something, the model does not tell."""
    frame = _Frame(drafts_of(members), down)
    raised = [
        end
        for end in frame.ends
        if frame.descent(end) > RAISED_LEG
        if frame.bottom(*end[:2]) > frame.ground + size_of(frame.members[end.member])
    ]
    if not raised:
        return
    if names := [end.member.Label for end in raised if end in feet]:
        yield f"{listed(names)} ends above the ground, and is taken to stand on something."
    points = np.array([frame.point(end) for end in raised])
    is_free = np.array([end not in feet for end in raised], dtype=bool)
    for obj, member in frame.members.items():
        x, across = locate(member.axis, points)
        reach = 2 * size_of(member)
        is_near = (np.abs(across) < reach) & (
            np.abs(x - member.length / 2) < member.length / 2 + reach
        )
        is_free &= ~is_near | np.array([end.member == obj for end in raised], dtype=bool)
    if names := [end.member.Label for end in compress(raised, is_free)]:
        yield f"{listed(names)} is taken to hang. Support its lower end if it stands on something."


def lie_in_line(feet: list[Target]) -> bool:
    """Then pins alone would let the frame tip over."""
    drafts = drafts_of(own.member for own in feet)
    points = np.array([drafts[own.member].position(x) for own in feet for x in own[1:]])
    widths = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) / np.sqrt(len(points))
    return bool(widths[1] < max(map(size_of, drafts.values())))


@dataclass
class _Frame:
    members: dict[Any, ts.Member]
    down: Floats

    def __post_init__(self) -> None:
        self.ends = [Target(obj, x, x) for obj, m in self.members.items() for x in (0.0, m.length)]
        self.lowest = {
            obj: min(
                self.bottom(obj, x) for x in np.linspace(0, m.length, 9 if m.axis.sweep else 2)
            )
            for obj, m in self.members.items()
        }
        self.ground = min(self.lowest.values())
        self.height = max(self.bottom(*end[:2]) for end in self.ends) - self.ground
        middles = [m.position(m.length / 2) for m in self.members.values()]
        self.center = np.average(middles, 0, [volume_of(obj) or 1 for obj in self.members])

    def point(self, place: Target) -> Floats:
        return self.members[place.member].position(place.start)

    def bottom(self, obj: Any, x: float) -> float:
        """The level of its underside where it lies flat, and else of its axis: the corner of a
        brace's section may well dip below the ground."""
        member = self.members[obj]
        slope, y, z = member.axis.axes(x) @ self.down
        hull = member.section_at(x).profile.hull * (abs(slope) < LEVEL)
        return float(-member.position(x) @ self.down - (y * hull.real + z * hull.imag).max())

    def band(self, place: Target) -> float:
        return ON_GROUND * size_of(self.members[place.member])

    def descent(self, end: Target) -> float:
        along = self.members[end.member].axis.axes(end.start)[0] @ self.down
        return float(along if end.start else -along)

    def is_level(self, obj: Any) -> bool:
        axis = self.members[obj].axis
        slopes = axis.axes(np.linspace(0, axis.length, 3))[:, 0] @ self.down
        return bool(np.abs(slopes).max() < LEVEL)

    def is_on_ground(self, end: Target) -> bool:
        member, descent = self.members[end.member], self.descent(end)
        level = self.bottom(*end[:2]) - self.ground - self.band(end)
        if not LEVEL < descent < RAISED_LEG:
            return descent > LEG and level < 0
        # A stringer or a ramp stands on the lower corner of its end, which may be cut plumb.
        _, y, z = member.axis.axes(end.start) @ self.down
        hull = member.section_at(end.start).profile.hull
        is_free = not any(
            self.meets(end, obj)
            for obj, low in self.lowest.items()
            if low < self.ground + self.band(end)
        )
        corner = (y * hull.real + z * hull.imag).max() / (1 - descent**2)
        return bool((descent > LEG and level < 0) or (is_free and level < corner))

    def nearest(self, end: Target, other: Any) -> tuple[float, float]:
        return self.nearest_to(self.point(end), other)

    def nearest_to(self, point: Floats, other: Any) -> tuple[float, float]:
        """Where on that member, and how far away."""
        member = self.members[other]
        x = float(np.clip(locate(member.axis, point[None])[0][0], 0, member.length))
        return x, float(np.linalg.norm(member.position(x) - point))

    def meets(self, end: Target, other: Any) -> bool:
        reach = size_of(self.members[end.member]) + size_of(self.members[other])
        return other != end.member and self.nearest(end, other)[1] < 0.75 * reach

    def stands_on(self, places: list[Target], in_plane: bool = False) -> bool:
        """Whether its center lies over them. In a plane, two may do."""
        if not places or (not in_plane and lie_in_line(places)):
            return False
        arms = np.array([self.members[m].position(x) for m, *span in places for x in span])
        arms -= self.center
        arms -= np.outer(arms @ self.down, self.down)
        size = max(size_of(self.members[own.member]) for own in places)
        scale = 100 * (np.abs(arms).max() + size)  # so that the weights add up to one
        _, miss = nnls(np.vstack([arms.T, np.full(len(arms), scale)]), np.array([0, 0, 0, scale]))
        return bool(miss < size)

    def is_over(self, end: Target) -> bool:
        """Whether that end is on or just above another member."""
        level = self.bottom(*end[:2])
        return any(
            self.meets(end, obj) for obj, low in self.lowest.items() if low < level - self.band(end)
        )

    def rails(self) -> list[Target]:
        wholes = [Target(obj, 0.0, member.length) for obj, member in self.members.items()]
        return [
            own
            for own in wholes
            if self.lowest[own.member] < self.ground + self.band(own)
            and own.member.Kind not in BARS
            and self.is_level(own.member)
        ]

    def bearings(self, rails: list[Target], joints: list[tuple[Target, Target]]) -> list[Target]:
        """Where the rails rest: under what they carry, and at their ends. Held all along, a rail
        would take the moment of a post as a couple of no length."""
        lying = dict.fromkeys(own.member for own in rails)
        carried = [pair for pair in joints if pair[0].member in lying and pair[1][0] not in lying]
        carried.sort(key=lambda pair: (pair[1].member.Kind in BARS, -abs(self.descent(pair[1]))))
        ends = [
            Target(obj, x, x)
            for obj, _, length in rails
            for x in np.linspace(
                0, length, 2 + int(abs(self.members[obj].axis.sweep) / ARC_STEP)
            ).tolist()
        ]
        points, kept = np.array(list(map(self.point, ends))), list[Target]()
        # Each post has its own, unless it is one of a pair.
        spaced = [(own, 1 if abs(self.descent(post)) > POST else SPACING) for own, post in carried]
        for place, spacing in spaced + [(own, SPACING) for own in ends]:
            point, size = self.point(place), size_of(self.members[place.member])
            if not any(
                np.linalg.norm(self.point(own) - point) < spacing * size
                and (own.member == place.member or self.meets(own, place.member))
                for own in kept
            ):
                # Ends can share one support object.
                same = np.flatnonzero(np.linalg.norm(points - point, axis=1) < 1e-3 * size)
                kept.append(ends[same[0]] if len(same) else place)
        return kept

    def short_legs(self, feet: list[Target]) -> list[Target]:
        """The free ends that are low; and, if the frame would tip over, the low corners."""
        free, corners = list[Target](), list[Target]()
        least = THINNEST_LEG * min((size_of(self.members[own.member]) for own in feet), default=0)
        for end in self.ends:
            if self.descent(end) < RAISED_LEG or self.is_on_ground(end):
                continue
            level, size = self.bottom(*end[:2]), size_of(self.members[end.member])
            if size < least or self.members[end.member].tension_only:
                continue
            below = [obj for obj, low in self.lowest.items() if low < level + size]
            met = [obj for obj in below if self.meets(end, obj)]
            if any(self.bears(obj, end, level - size) for obj in met):
                continue
            # A stretcher may end at a foot, but so may the bottom of an overhang.
            is_corner = any(self.lowest[obj] < level + self.band(end) for obj in met)
            if level < self.ground + LOW * self.height:
                (corners if is_corner else free).append(end)
        return free if self.stands_on(feet + free, in_plane=True) else free + corners

    def bears(self, obj: Any, end: Target, level: float) -> bool:
        """Whether it leads down from that end, or passes under it."""
        member, (x, _) = self.members[obj], self.nearest(end, obj)
        passes = 2 * size_of(member) < x < member.length - 2 * size_of(member)
        is_rail = self.lowest[obj] < self.ground + self.band(end) and self.is_level(obj)
        return passes or is_rail or self.lowest[obj] < level - size_of(member)

    def pads(self) -> list[Target]:
        """Where the lowest plates, casters or blocks are that lie under the members."""
        assembly = Assembly.of(next(iter(self.members)).Document)
        below = [
            own
            for own in (Assembly.leftovers(assembly) if assembly else ())
            if -own.body.center @ self.down < self.ground
        ]
        touched = touched_by(assembly) if below else {}
        found = [
            (-(own.body.mesh.points @ self.down).max(), self._spot(place))
            for own in below
            for place in touched[own]
            if place.member in self.members
        ]
        lowest = min((level for level, _ in found), default=0)
        return [own for level, own in found if own and level < lowest + self.band(own)]

    def wheels(self) -> list[Target]:
        """The places that are nearest to upright solids which reach down to the ground."""
        assembly, found = Assembly.of(next(iter(self.members)).Document), []
        band = max(map(self.band, self.ends))
        for body in (own.body for own in (Assembly.leftovers(assembly) if assembly else ())):
            levels = -body.mesh.points @ self.down
            if not len(levels) or not levels.min() < self.ground + band < levels.max():
                continue
            radius = np.linalg.norm(body.mesh.points - body.center, axis=1).max()
            places = {obj: self.nearest_to(body.center, obj) for obj in self.members}
            obj = min(places, key=lambda own: places[own][1])
            x, gap = places[obj]
            if radius < WHEEL * np.ptp(levels) and gap < 2 * radius:
                found.append(Target(obj, x, x))
        return found

    def _spot(self, touched: Target) -> Any:
        """None if a slab or a sleeper lies along the member."""
        member = self.members[touched.member]
        x, size = (touched.start + touched.end) / 2, size_of(member)
        if abs(touched.end - touched.start) > member.length / 2:
            return None
        x = 0.0 if x < size else member.length if x > member.length - size else x
        return Target(touched.member, x, x)

    def once(self, feet: list[Target]) -> list[Target]:
        """Of a leg and the braces that end at its foot, the leg; but both of a pair of legs."""
        ranked = sorted(
            dict.fromkeys(feet), key=lambda e: (e.member.Kind in BARS, -abs(self.descent(e)))
        )
        points, kept = np.array(list(map(self.point, ranked))), np.zeros(len(ranked), bool)
        for k, end in enumerate(ranked):
            gaps = np.linalg.norm(points - points[k], axis=1)
            near = np.flatnonzero(kept & (gaps < 2 * size_of(self.members[end.member])))
            kept[k] = not any(
                own.member == end.member
                or (self.meets(end, own.member) and not self._are_paired(own, end))
                for own in (ranked[j] for j in near)
            )
        chosen = set(compress(ranked, kept))
        return [end for end in dict.fromkeys(feet) if end in chosen]

    def _are_paired(self, one: Target, other: Target) -> bool:
        first, second = (self.members[m].axis.axes(x)[0] for m, x, _ in (one, other))
        return bool(abs(first @ second) > 0.99 and self.descent(one) > LEG)
