"""Where hinges and the ball joints of truss bars act.

A member drawn a little past its joint, or cut from a solid that runs to the far face, has its end
in the air, where a hinge would free nothing. So a release in such an overrun acts at the joint.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...findings import Finding, Length, listed
from ..attachments import Hinge, Support
from ..member import Member
from ..names import TRUSS
from .contacts import JOINT_SIZE
from .network import Network, Place
from .proximity import PARALLEL
from .runs import Runs, norm

# Joints within this share of the sections' depth from a released end are one.
ONE_JOINT = 0.1


def places_of(runs: Runs, items: Sequence[Hinge | Support]) -> list[Place]:
    index = {member: k for k, member in enumerate(runs.members)} if items else {}
    members = np.array([index[item.member] for item in items], dtype=int)
    k, s = runs.from_member(members, np.array([item.at for item in items], dtype=float))
    return list(zip(k.tolist(), s.tolist(), strict=True))


class Releases:
    """Finds the places, and changes the network so that each released end has a single joint."""

    def __init__(
        self, network: Network, supports: Sequence[Support], hinges: Sequence[Hinge]
    ) -> None:
        self.network, self.runs = network, network.runs
        self._supported: dict[int, list[float]] = defaultdict(list)
        for k, s in places_of(self.runs, supports):
            self._supported[k].append(s)
        self._seats: dict[Place, Place] = {}
        """For each released end, the joint or support at which it acts."""
        self._released: set[Place] = set()
        self._idle: dict[str, list[str]] = {"hinges": [], "bars": []}
        hinges = [own for hinge in hinges for own in self._at_joints_with(hinge)]
        places = places_of(self.runs, hinges)
        self._hinged: dict[int, list[float]] = defaultdict(list)
        """For each run, the places of the members' ends that are released."""
        for hinge, (k, s) in zip(hinges, places, strict=True):
            if any(hinge.released[:6]) and hinge.at in (0, hinge.member.length):
                self._hinged[k].append(s)
        for k, own in list(self._hinged.items()):
            for s in own:
                self._gather((k, s))
        for member, k in zip(self.runs.members, self.runs.run.tolist(), strict=True):
            for s in (0.0, network.length[k]) * (member.kind == TRUSS):
                self._gather((k, s))
        self.hinges = tuple(map(self._moved, hinges, places))
        self.pins = {
            index: self._pins(index)
            for index, member in enumerate(self.runs.members)
            if member.kind == TRUSS
        }
        self._clamps = self._leave_one_joint()

    def _at_joints_with(self, hinge: Hinge) -> list[Hinge]:
        """One that names another member acts wherever its own is joined to that."""
        if hinge.to is None:
            return [hinge]
        network, member, found = self.network, hinge.member, {}
        k, x, node, owners = self._nodes
        is_own, is_other = ((owners == self._index[m]).any(axis=0) for m in (member, hinge.to))
        for i in np.flatnonzero(is_own & np.isin(node, node[is_other])):
            station = int(k[i]), float(x[i])
            side = 1 if owners[1, i] == self._index[member] else -1
            at, zone = self.runs.member_at(*station, side)[1], network.end_zone(station)
            is_end = min(at, member.length - at) <= min(zone, member.length / 4)
            found[member.length * (at > member.length / 2) if is_end else at] = not is_end
        return [replace(hinge, at=at, whole=whole) for at, whole in found.items()] or [hinge]

    @cached_property
    def _nodes(self) -> tuple[Ints, Floats, Ints, Ints]:
        """As `Network.nodes`, and [before or after, station] the members there."""
        k, s, node = self.network.nodes()
        return k, s, node, np.array([self.runs.to_member(k, s, side)[0] for side in (-1, 1)])

    @cached_property
    def _index(self) -> dict[Member, int]:
        return {member: k for k, member in enumerate(self.runs.members)}

    def _gather(self, release: Place) -> None:
        """Ends that were aimed at one point land on each other, with slivers in between. Those
        would clamp a hinge, or put a member behind it, so a released end keeps one joint."""
        network, (k, s) = self.network, release
        is_end = s in (0, network.length[k])
        near = network.from_end(release) if is_end else [(k, x) for x in network.stations[k]]
        into = near[0] if is_end and near else network.station_near(release)
        for station in near:
            within = ONE_JOINT * min(network.end_zone(station), network.length[k])
            is_near = abs(station[1] - s) <= within + self.runs.resolution
            if is_near and station != into and station in network.links:
                network.merge(station, into, 2 * within)

    def _hinges_at(self, place: Place) -> int:
        return sum(abs(s - place[1]) <= self.runs.resolution for s in self._hinged[place[0]])

    def _seat(self, end: Place) -> Place | None:
        """The last joint or support before an end, if the end overruns it by no more than the
        depth of the sections. A support at the joint, but for noise, is the joint's."""
        network, (k, s) = self.network, end
        joints = network.from_end(end)[:2]
        joints = joints[-1:] if joints[1:] and self._only_carries(end, *joints) else joints[:1]
        held = [(k, x) for x in self._supported.get(k, ()) if abs(x - s) < network.length[k] / 2]
        seats = [(abs(x - s) - network.noise[k], (k, x)) for _, x in joints]
        seats += [(abs(x - s), (k, x)) for _, x in held]
        seat = min(seats)[1] if seats else None
        return seat if seat and abs(seat[1] - s) <= network.end_zone(seat) else None

    def _only_carries(self, end: Place, tip: Place, joint: Place) -> bool:
        """Whether all that meets the overrun beyond a joint is hinged itself, as the next beam is
        where two meet just beside their column. A hinge there too would free nothing."""
        is_overrun = abs(joint[1] - end[1]) <= self.network.end_zone(joint)
        at_tip, at_joint = (all(map(self._hinges_at, self.network.links[o])) for o in (tip, joint))
        return is_overrun and at_tip and not at_joint

    def _pins(self, index: int) -> tuple[float, float]:
        bar, k = self.runs.members[index], int(self.runs.run[index])
        pins = []
        for end in ((k, 0.0), (k, self.network.length[k])):
            if seat := self._seat(end):
                self._seats[end] = seat
                self._released.add(seat)
            else:
                self._idle["bars"].append(bar.name)
            pins.append((seat or end)[1])
        return pins[0], pins[1]

    def _moved(self, hinge: Hinge, place: Place) -> Hinge:
        network, (k, s) = self.network, place
        end = (k, network.length[k] if s > network.length[k] / 2 else 0.0)
        seat, noise = self._seat(end), network.noise[k]
        if seat is None or abs(s - end[1]) > abs(seat[1] - end[1]) + noise:
            if place == end and not hinge.continuous_warping:
                self._idle["hinges"].append(hinge.name)
            return self._in_span(hinge, place)
        if any(hinge.released[:6]):
            self._seats[end] = seat
            self._released.add(seat)
        if place == seat == end:
            return hinge
        if end[1] and abs(s - seat[1]) <= noise < end[1] - s:
            # It frees the span before it already, and leaves the overhang on the joint.
            return self._in_span(hinge, place)
        member, x = self.runs.member_at(*seat, side=-1 if end[1] else 1)
        return replace(hinge, member=member, at=x, whole=hinge.whole or 0 < x < member.length)

    def _in_span(self, hinge: Hinge, place: Place) -> Hinge:
        """It stays, however near a joint: on which side of that it lies says which part is freed.
        Only one that misses the joint by noise is put on it."""
        station = self.network.station_near(place)
        if station not in self.network.links:
            return self._past_joint(hinge, place) if self._hinges_at(place) > 1 else hinge
        self._released.add(station)
        member, x = self.runs.member_at(*station)
        is_inside = member is hinge.member and 0 < hinge.at < member.length
        return replace(hinge, at=x) if is_inside and 0 < x < member.length else hinge

    def _past_joint(self, hinge: Hinge, seam: Place) -> Hinge:
        """Where two in a row are both hinged, one that overruns a joint is hinged at that."""
        k, s = seam
        for station in sorted(
            ((k, x) for x in self.network.stations[k]), key=lambda p: abs(p[1] - s)
        ):
            member, x = self.runs.member_at(*station)
            zone = min(self.network.end_zone(station), member.length / 2)
            if member is hinge.member and abs(station[1] - s) < zone:
                self._released.add(station)
                return replace(hinge, at=x, whole=True)
        return hinge

    def _leave_one_joint(self) -> list[tuple[str, str, float]]:
        """A second joint just inside a release would clamp the end, by the lever between the two.

        It is dropped if what it joins is connected to the first joint anyway, as at a corner. What
        is only crossed is joined at the release instead, by a truss bar or if it doubles what is
        joined there. The rest are branches that were drawn to be there, and are returned.
        """
        network, clamps = self.network, []
        seconds = list(self._second_joints())
        zones = [network.end_zone(station) for _, station, _ in seconds]
        is_held = [k in self._supported or len(network.stations[k]) > 1 for _, _, (k, _) in seconds]
        # All are taken out first, lest two be dropped that each count on the other.
        for _, station, other in seconds:
            network.unlink(station, other)
        kept = []
        for (seat, station, other), zone, held in zip(seconds, zones, is_held, strict=True):
            firsts = network.links.get(seat, ())
            if any(network.connects(other, first, JOINT_SIZE * zone, seat[0]) for first in firsts):
                continue
            is_merged = 0 < other[1] < network.length[other[0]] and (
                self.runs.member_at(*seat)[0].kind == TRUSS
                or any(self._sine(first, other) < PARALLEL for first in firsts)
            )
            kept.append((seat if is_merged else station, other))
            if held and not is_merged:
                name, branch = (self.runs.member_at(*place)[0].name for place in (seat, other))
                clamps.append((name, branch, abs(station[1] - seat[1])))
        for first, second in kept:
            network.link(first, second, 0.0)
        return clamps

    def _second_joints(self) -> Iterator[tuple[Place, Place, Place]]:
        """The release, a station within the depth of the sections from it, and what is joined
        rigidly there."""
        network = self.network
        for end, seat in self._seats.items():
            for station in network.from_end(end):
                lever = abs(station[1] - end[1]) - abs(seat[1] - end[1])
                if 0 < lever <= network.end_zone(station) and not self._is_splice(seat):
                    others = network.links[station]
                    yield from ((seat, station, o) for o in others if o not in self._released)

    def _is_splice(self, seat: Place) -> bool:
        """A hinge between beams in a row may well lie just past a column, as in a Gerber beam."""
        others = self.network.links.get(seat, ())
        is_beam = self.runs.member_at(*seat)[0].kind != TRUSS
        return is_beam and any(self._sine(seat, other) < PARALLEL for other in others)

    def _sine(self, first: Place, second: Place) -> float:
        k, s = zip(first, second, strict=True)
        u, v = self.runs.tangent(np.array(k), np.array(s))
        return float(norm(np.cross(u, v)))

    def findings(self) -> Iterator[Finding]:
        if hinges := sorted(self._idle["hinges"]):
            yield Finding(
                "{hinges}: a hinge on a free end, or on one far beyond the member's last joint, "
                "has no effect. Put it at the joint, or end the member there.",
                hinges=listed(hinges),
            )
        if bars := sorted(self._idle["bars"]):
            yield Finding(
                "{bars}: an end of the truss bar is free or far beyond its last joint, so its ball "
                "joint has no effect and any joint before it is rigid. End the bar at the joint.",
                bars=listed(bars),
            )
        if clamps := sorted(self._clamps):
            member, other, lever = clamps[0]
            others = [name for name, *_ in clamps if name != member]
            yield Finding(
                "{member} is joined rigidly to {other} only {lever} from its hinged end, which "
                "restrains the hinge. If they share one joint, draw them to one point; otherwise "
                "put a hinge on {other} too.{more}",
                member=member,
                other=other,
                lever=Length(lever),
                more=f" The same holds for {listed(others)}." if others else "",
            )
