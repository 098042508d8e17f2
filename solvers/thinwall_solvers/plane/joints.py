"""How the members of a layout hang together, for the finite and the boundary elements alike.

A station is a section of a member at which something ends or is attached, and a span runs from one
station to the next. Stations that are joined make a joint: a rigid body, which moves with the
translation of its master point and one rotation. A hinge gives the member beside a station another
rotation, about a pivot that moves with the joint.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Points, as_columns, cross, dot, group_labels
from ..model.names import BEAM, TRUSS
from .layout import Layout, Place, PlaneHinge

BEFORE, AFTER = 0, 1
# Points that are closer than this share of the layout's size are one.
SAME_POINT = 1e-5


def stations(length: float, places: Sequence[float], tolerance: float = 0.0) -> Floats:
    """The ends, and those places that are further than `tolerance` from a station before."""
    kept = [0.0]
    for x in sorted(places):
        if min(x - kept[-1], length - x) > (tolerance or 1e-6 * length):
            kept.append(x)
    return np.array([*kept, length])


def with_pinned_beams(layout: Layout, bars: Sequence[int]) -> Layout:
    """These truss bars become beams, with a hinge at each of their pins."""
    members, hinges = list(layout.members), list(layout.hinges)
    for k in bars:
        pins = members[k].pins or (0.0, members[k].length)
        hinges += [PlaneHinge(Place(k, x), whole=True) for x in pins]
        members[k] = replace(members[k], kind=BEAM)
    return replace(layout, members=tuple(members), hinges=tuple(hinges))


def bars_that_bend(layout: Layout, tolerances: Sequence[float]) -> list[int]:
    """The truss bars that are more than a link between two pins at their ends."""
    places = layout.attachments + layout.load_places
    places += [Place(k, x) for k, member in enumerate(layout.members) for x in member.pins or ()]
    found = {
        place.member
        for place in places
        if min(place.x, layout.members[place.member].length - place.x) > tolerances[place.member]
    }

    def bends(place: Place, force: complex, moment: float) -> bool:
        member = layout.members[place.member]
        axial = dot(member.end - member.start, np.array(force)) / member.length
        return bool(abs(moment - place.offset * axial) > 1e-9 * abs(force) * member.length)

    for load in layout.loads:
        found |= {point[0].member for point in load.points if bends(*point)}
        found |= {a.member for a, _, values in load.line_moments if any(values)}
        for a, _, values in load.lines:
            along = layout.members[a.member].end - layout.members[a.member].start
            if any(bends(a, q, (q / along).imag * abs(along) ** 2) for q in values):
                found.add(a.member)
    return sorted(k for k in found if layout.members[k].kind == TRUSS)


class Joints:
    """Stations are numbered member by member. Rotations are the joints', then the hinges'."""

    def __init__(
        self, layout: Layout, places: Sequence[Place], tolerances: Sequence[float]
    ) -> None:
        """Supports, joints, hinges and `places` get stations, unless one is within the member's
        tolerance."""
        self.layout = layout
        along: list[list[float]] = [[] for _ in layout.members]
        for place in (*layout.attachments, *places):
            along[place.member].append(place.x)
        self.stations = [
            stations(member.length, x, tolerance)
            for member, x, tolerance in zip(layout.members, along, tolerances, strict=True)
        ]
        self.first = np.cumsum([0, *map(len, self.stations)])
        self.member = np.repeat(range(len(layout.members)), np.diff(self.first))
        self.span_starts: Ints = np.flatnonzero(np.diff(self.member) == 0)
        """The station at which each span starts. It ends at the next one."""
        pairs = np.array([[self.station(p) for p in pair] for pair in layout.joints], dtype=int)
        self.joint = group_labels(self.first[-1], *pairs.reshape(-1, 2).T)
        """Of each station."""
        self.count = self.rotation_count = int(self.joint.max()) + 1
        self.rotations = np.column_stack([self.joint, self.joint])
        """[station, BEFORE or AFTER]: the rotation of the member on that side."""
        self.pivots: Points = np.concatenate(
            [member.sections(x)[0] for member, x in zip(layout.members, self.stations, strict=True)]
        )
        """Of each station: the point about which its hinge turns, if it has one."""
        self.hinge_springs: list[tuple[int, int, float]] = []
        """Two rotations, and the stiffness between them."""
        self._release()
        self._place_masters()

    def station(self, place: Place) -> int:
        nearest = np.abs(self.stations[place.member] - place.x).argmin()
        return int(self.first[place.member] + nearest)

    def side(self, place: Place) -> int:
        """Of its station. What is right at a hinge stays on the part that the hinge frees."""
        x = self.stations[place.member]
        return int(place.x > x[self.station(place) - self.first[place.member]] + 1e-6 * x[-1])

    def _release(self) -> None:
        hinges = {}
        for hinge in (*self.layout.hinges, *self._ends_of_bars()):
            station, member = self.station(hinge.place), hinge.place.member
            is_end = station in (self.first[member], self.first[member + 1] - 1)
            hinges[not (hinge.whole or is_end), station] = hinge
        for (one_side, station), hinge in sorted(hinges.items()):
            other = int(self.rotations[station, AFTER])
            self.rotations[station, : 1 if one_side else 2] = self.rotation_count
            self.pivots[station] = self.layout.point(replace(hinge.place, offset=0.0))
            if hinge.spring:
                self.hinge_springs.append((self.rotation_count, other, hinge.spring))
            self.rotation_count += 1

    def _ends_of_bars(self) -> Iterator[PlaneHinge]:
        for k, member in enumerate(self.layout.members):
            if member.kind == TRUSS:
                yield from (PlaneHinge(Place(k, x)) for x in (0.0, member.length))

    def _place_masters(self) -> None:
        """A joint's master point is that of its first rigid support, or else amid its stations."""
        supports, near = self.layout.supports, SAME_POINT * self.layout.size
        self.support_joints = self.joint[[self.station(s.place) for s in supports]]
        own_points = np.array([self.layout.point(s.place) for s in supports], dtype=complex)
        self.is_clamped = np.zeros(self.count, dtype=bool)
        """Whether its supports fix its rotation, directly or by holding two points."""
        for joint in set(self.support_joints.tolist()):
            here = np.flatnonzero(self.support_joints == joint)
            fixed = [(d, own_points[k]) for k in here for d in supports[k].fixed]
            self.is_clamped[joint] = any(supports[k].rotation_fixed for k in here) or (
                len(here) > 1 and _misses_a_common_point(np.array(fixed).reshape(-1, 2)) > near
            )

        resisted = [*self.rotations.ravel(), *np.flatnonzero(self.is_clamped)]
        resisted += [other for _, other, _ in self.hinge_springs]
        resisted += [
            j for j, s in zip(self.support_joints, supports, strict=True) if s.rotation_spring
        ]
        self.is_pin = ~np.isin(np.arange(self.count), resisted)
        """Whether nothing resists its rotation. Then it is one point, its hinges' pivot."""
        self.masters: Points = np.zeros(self.count, dtype=complex)
        np.add.at(self.masters, self.joint, self.pivots / np.bincount(self.joint)[self.joint])
        for k, joint in reversed(list(enumerate(self.support_joints))):
            if supports[k].fixed and not self.is_pin[joint]:
                self.masters[joint] = own_points[k]
        self.pivots = np.where(self.is_pin[self.joint], self.masters[self.joint], self.pivots)
        masters = self.masters[self.support_joints]
        at_master = self.is_pin[self.support_joints] | (np.abs(own_points - masters) <= near)
        self.support_points: Points = np.where(at_master, masters, own_points)
        """Where each support acts."""
        self.support_shifts: Points = self.support_points - own_points
        """From where it was given to there, which its reaction's moment makes up for."""


def _misses_a_common_point(lines: Points) -> float:
    """By how far these lines [line, direction or point] do; parallel ones, unless they are one."""
    directions, moments = as_columns(lines[:, 0]), cross(lines[:, 1] - lines[:1, 1], lines[:, 0])
    misses = moments - directions @ np.linalg.pinv(directions, 1e-6) @ moments
    return float(np.abs(misses).max(initial=0))
