"""Where the members are cut into elements."""

from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Flags, Floats, Ints, expand
from .structure import Structure

# Round-off grows with the cube of length over element size, so no element is shorter than this
# share of its member. What would need one is linked rigidly to the nearest station.
SHORTEST = 2.5e-4


@dataclass(frozen=True, eq=False)
class Mesh:
    """Stations, sorted by member and then by distance. An element joins two in a row."""

    member: Ints
    x: Floats
    left: Ints
    """The station at which each element starts."""

    @classmethod
    def of(cls, member: Ints, x: Floats) -> "Mesh":
        return cls(member, x, np.flatnonzero(member[1:] == member[:-1]))

    @property
    def element_member(self) -> Ints:
        return self.member[self.left]

    @property
    def element_length(self) -> Floats:
        return self.x[self.left + 1] - self.x[self.left]

    def nearest_station(self, member: Ints, x: Floats) -> Ints:
        spacing = 4 * self.x.max()
        along_all = self.member * spacing + self.x
        return np.searchsorted((along_all[1:] + along_all[:-1]) / 2, member * spacing + x)

    def element_at(self, member: Ints | int, x: Floats) -> Ints:
        """At a station, the element that follows it; at the member's end, the last one."""
        owner, start = self.element_member, self.x[self.left]
        # Complex numbers sort by their real part first.
        after = np.searchsorted(owner + 1j * start, member + 1j * np.maximum(x, 0), side="right")
        return after - 1

    def halved(self, elements: Flags) -> "Mesh":
        left = self.left[elements]
        middle = (self.x[left] + self.x[left + 1]) / 2
        member = np.insert(self.member, left + 1, self.member[left])
        return Mesh.of(member, np.insert(self.x, left + 1, middle))


def first_mesh(structure: Structure) -> Mesh:
    """Stations at joints, supports and loads, with more nearby where warping dies out quickly."""
    frame, members, joints = structure.frame, structure.members, structure.joints
    lengths = members.length.tolist()
    divided: dict[int, list[float]] = {}

    def stations(member: int) -> list[float]:
        return divided.setdefault(member, [0.0, lengths[member]])

    def add(member: int, x: float) -> None:
        taken = stations(member)
        slot = bisect(taken, x, 1, len(taken) - 1)
        if min(x - taken[slot - 1], taken[slot] - x) >= SHORTEST * lengths[member] * 0.999:
            taken.insert(slot, x)

    given = [(item.member, item.at) for item in frame.hinges + frame.points]
    given += [(load.member, x) for load in frame.line_loads for x in load.span or ()]
    inside = np.abs(joints.x / members.length[joints.member] - 0.5) < 0.5 - SHORTEST / 2
    for member, place in [
        *zip(joints.member[inside].tolist(), joints.x[inside].tolist(), strict=True),
        *given,
    ]:
        if 0 < place < lengths[member]:
            add(member, place)
    flexibility = 1 / members.GJ + 1 / np.where(members.GJs > 0, members.GJs, np.inf)
    decays = np.sqrt(members.ECw * flexibility)
    for member in np.flatnonzero(decays).tolist():
        for start, end in pairwise(list(stations(member))):
            for offset in _boundary_layer(
                end - start, max(decays[member], SHORTEST * lengths[member] / 3.5)
            ):
                add(member, start + offset)
    counts = np.full(len(lengths), 2)
    counts[list(divided)] = list(map(len, divided.values()))
    owner, rank = expand(counts)
    x = members.length[owner] * rank
    x[counts[owner] > 2] = [
        x for _, taken in sorted(divided.items()) if len(taken) > 2 for x in taken
    ]
    return Mesh.of(owner, x)


def _boundary_layer(span: float, decay: float) -> list[float]:
    """Cuts that let the elements follow exp(-x / decay) from both ends of a span."""
    offsets = [multiple * decay for multiple in (3.5, 10) if multiple * decay < 0.4 * span]
    middle = [span / 2] if 5 < span / decay < 25 else []
    return offsets + [span - offset for offset in offsets] + middle
