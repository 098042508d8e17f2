"""Chains: members in a row, which are one beam or column however many pieces it was drawn in."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..findings import Finding, listed
from .joints.runs import section_sizes
from .member import Member
from .model import Model
from .names import RIGID, TRUSS
from .section import Section

# A joint within this share of a member's length from its end is at that end.
AT_END = 1e-3
# Members in a row may overlap by their depth, up to this share of their length.
LAP = 0.1
# Joints that are closer than this share of a section's smaller side pass their forces directly.
IN_JOINT = 0.1
# Pieces that turn by less than this, in radians, are in line.
IN_LINE = 0.02
End = tuple[int, int]
"""A member, and 0 for its start or 1 for its end."""


@dataclass(frozen=True, eq=False)
class Link:
    """A member's place in its chain."""

    member: Member
    offset: float
    """Along the chain, to the member's nearer end."""
    forward: bool

    def along_chain(self, x: float | Floats) -> float | Floats:
        return self.offset + (x if self.forward else self.member.length - x)


@dataclass(frozen=True, eq=False)
class Chain:
    links: list[Link]

    @property
    def length(self) -> float:
        return self.links[-1].offset + self.links[-1].member.length


def find_chains(model: Model, kink: float) -> list[Chain]:
    """A chain turns by less than `kink` radians at each joint, and has the direction of the member
    that comes first in the model. It runs on through a rigid splice, a lap, and past a jog that
    is shorter than the section is deep. A truss bar, or another rigid member, is a chain alone."""
    joints, following = joined_places(model), dict[End, End]()

    def pair(groups: list[list[End]]) -> None:
        for _, first, second in sorted(_ends_in_line(model, groups, kink)):
            if first not in following and second not in following:
                following.update({first: second, second: first})

    def near_ends(places: list[tuple[int, float]], with_laps: bool) -> list[End]:
        return [
            (index, round(x / own.length))
            for index, x in places
            if (own := model.members[index]).kind != TRUSS
            and min(x, own.length - x)
            <= max(AT_END * own.length, min(_depth(own), LAP * own.length) if with_laps else 0)
        ]

    pair([near_ends(places, False) for places in joints])
    _trim_rigid_ends(model, following)
    loose = [[e for e in near_ends(places, True) if e not in following] for places in joints]
    pair(_across_jogs(model, loose))
    chains, done = [], set[int]()
    for seed in range(len(model.members)):
        if seed in done:
            continue
        done.add(seed)
        row = [(seed, True)]
        for side in (1, 0):
            end = (seed, side)
            while end in following and following[end][0] not in done:
                index, entered = following[end]
                done.add(index)
                row.insert(len(row) * side, (index, entered != side))
                end = (index, 1 - entered)
        offsets = np.cumsum([0, *(model.members[index].length for index, _ in row)]).tolist()
        chains.append(
            Chain([Link(model.members[k], x, on) for (k, on), x in zip(row, offsets, strict=False)])
        )
    return chains


def mirrored_splices(model: Model) -> Iterator[Finding]:
    """Of pieces in a row that were drawn opposite ways, which mirrors an unsymmetric section."""
    if not any(map(_is_lopsided, {member.section for member in model.members})):
        return
    pairs = [
        (before.member.name, after.member.name)
        for chain in find_chains(model, IN_LINE)
        for before, after in pairwise(chain.links)
        if before.forward != after.forward
        and before.member.section is after.member.section
        and _differ(before, after)
    ]
    if pairs:
        yield Finding(
            "{first} and {second} are drawn opposite ways, so their section is mirrored where they "
            "meet. If they are one beam, draw them the same way.{more}",
            first=pairs[0][0],
            second=pairs[0][1],
            more=f" The same holds for {listed(b for _, b in pairs[1:])}." if pairs[1:] else "",
        )


def _is_lopsided(section: Section) -> bool:
    c = section.constants
    return abs(c.shear_center) > IN_LINE * c.polar_radius or abs(c.Iyz) > IN_LINE * c.I2


def _differ(before: Link, after: Link) -> bool:
    """Whether the shear centers or the tensors of inertia do, in global axes at their joint."""
    found, section = [], before.member.section
    for link, at_end in ((before, before.forward), (after, not after.forward)):
        c, axes = section.constants, link.member.axis.axes(link.member.length * at_end)[1:]
        center = (c.shear_center.real, c.shear_center.imag) @ axes / c.polar_radius
        found.append([*center, *(axes.T @ [[c.Iz, c.Iyz], [c.Iyz, c.Iy]] @ axes).ravel() / c.I1])
    return _is_lopsided(section) and bool(np.abs(np.diff(found, axis=0)).max() > 3 * IN_LINE)


def _trim_rigid_ends(model: Model, following: dict[End, End]) -> None:
    for index, member in enumerate(model.members):
        for end in ((index, 0), (index, 1)) * (member.kind == RIGID):
            while model.members[end[0]].kind == RIGID and end not in following:
                if (inner := following.pop((end[0], 1 - end[1]), None)) is None:
                    break
                del following[end := inner]


def _across_jogs(model: Model, joints: list[list[End]]) -> list[list[End]]:
    """The loose ends of beams at each joint, with those that a short member leads to."""
    at = {end: k for k, ends in enumerate(joints) for end in ends}
    beams = [[end for end in ends if model.members[end[0]].kind != RIGID] for ends in joints]
    groups = list(beams)
    for index, member in enumerate(model.members):
        if (index, 0) in at and (index, 1) in at:
            ends = [end for side in (0, 1) for end in beams[at[index, side]] if end[0] != index]
            groups.append([end for end in ends if member.length < _depth(model.members[end[0]])])
    return groups


def _depth(member: Member) -> float:
    return section_sizes(member.section, None)[0]


def _ends_in_line(
    model: Model, groups: list[list[End]], kink: float
) -> Iterator[tuple[float, End, End]]:
    """With the cosine between their outward directions, which is -1 for a straight row."""
    for first, second in ((a, b) for ends in groups for a in ends for b in ends if a[0] < b[0]):
        a, b = (
            member.axis.axes(side * member.length)[0] * (2 * side - 1)
            for member, side in ((model.members[k], side) for k, side in (first, second))
        )
        if a @ b < -np.cos(kink):
            yield float(a @ b), first, second


def joined_places(model: Model) -> list[list[tuple[int, float]]]:
    """For each joint of the structure, all the places (member, x) that meet there. The stitches
    between members side by side are none."""
    root: dict[tuple[int, float], tuple[int, float]] = {}

    def find(index: int, x: float) -> tuple[int, float]:
        length = model.members[index].length
        place = index, round(x / length, 6) * length
        while root.setdefault(place, place) != place:
            place = root[place]
        return place

    for joint in (own for own in model.connections.joints if not own.is_stitch):
        first, second = find(joint.first, joint.first_x), find(joint.second, joint.second_x)
        root[second] = first
    groups = defaultdict(list)
    for place in list(root):
        groups[find(*place)].append(place)
    return list(groups.values())


def joint_zones(model: Model) -> list[tuple[Member, float, float]]:
    """The stretches between two joints, or a joint and an end, that are too short to be a beam;
    and those within the ball joint at the end of a truss bar."""
    places = defaultdict(set)
    for joint in model.connections.joints:
        places[joint.first].add(joint.first_x)
        places[joint.second].add(joint.second_x)
    zones = []
    for index, joints in places.items():
        member = model.members[index]
        if len(stations := sorted({0, member.length, *joints})) > 2:
            size, pin = member.section.profile.size, _depth(member) * (member.kind == TRUSS)
            zones += [
                (member, a, b)
                for a, b in pairwise(stations)
                if b - a < IN_JOINT * min(size.real, size.imag) or min(b, member.length - a) < pin
            ]
    return zones


def leading_to_supports(model: Model, chains: list[Chain]) -> set[int]:
    """The numbers of the chains that can hold another. A bracket, which leads nowhere, cannot."""
    number = {link.member: k for k, chain in enumerate(chains) for link in chain.links}
    joints = [{number[model.members[k]] for k, _ in places} for places in joined_places(model)]
    supported = {number[item.member] for item in model.supports + model.foundations}
    alive = set(range(len(chains)))
    while True:
        count = Counter(k for joint in joints if len(own := joint & alive) > 1 for k in own)
        if not (dead := {k for k in alive - supported if count[k] < 2}):
            return alive
        alive -= dead
