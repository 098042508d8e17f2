"""Members are joined where the end of one lies on the line of another, or where told to be."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, expand, group_labels, pairs_within
from ..errors import InputError
from .members import Members
from .model import Frame

# An end this share of the longer member's length away from a line is on it.
REACH = 1e-5
# But no further than this share of the shortest member there, which would else be bypassed.
SLIVER_REACH = 0.1


@dataclass(frozen=True, eq=False)
class Joints:
    """Pairs of places that move as one: arrays are [pair, 2]."""

    member: Ints
    x: Floats
    part: Ints
    """For each member, the connected part of the structure that it belongs to."""


def _ends_near(centers: Floats, radii: Floats, ends: Floats) -> tuple[Ints, Ints]:
    """As pairs_within, but the ends that are at one point are searched for once."""
    order = np.lexsort(ends.T)
    first = np.flatnonzero(np.append(True, np.diff(ends[order], axis=0).any(axis=1)))
    center, point = pairs_within(centers, radii, ends[order[first]])
    pair, rank = expand(np.diff(first, append=len(ends))[point])
    return center[pair], order[first[point[pair]] + rank]


def _touching(members: Members, frame: Frame) -> tuple[Ints, Floats]:
    """The pairs of members where an end of one lies on the other, and the place on each."""
    count, length, along = len(members.length), members.length, members.axes[:, 0]
    span = along * length[:, None]
    ends = np.vstack([members.start, members.start + span])
    search_radius = length / 2 + REACH * length.max()
    host, end = _ends_near(members.start + span / 2, search_radius, ends)
    guest = end % count
    offset = ends.take(end, 0) - members.start.take(host, 0)
    direction = along.take(host, 0)
    x = np.einsum("ij,ij->i", offset, direction).clip(0, length[host])
    offset -= x[:, None] * direction
    miss = np.sqrt(np.einsum("ij,ij->i", offset, offset))
    touch = (miss <= REACH * np.maximum(length[host], length[guest])) & (host != guest)
    shortest = np.tile(length, 2)
    np.minimum.at(shortest, end[touch], length[host[touch]])
    touch &= miss <= SLIVER_REACH * shortest[end]
    member = np.column_stack([host, guest])[touch]
    places = np.column_stack([x, (end >= count) * length[guest]])[touch]

    pairs, touches = np.unique(member @ (count, 1), return_counts=True)
    if (nested := pairs[touches > 1]).size:
        longer, shorter = (frame.members[k].name for k in divmod(nested[0], count))
        raise InputError(
            f"{shorter} lies inside {longer}, so the same beam would count twice. Delete one of "
            "them, or leave it out of the analysis."
        )
    # Two ends that meet have each found the other.
    inside = (places[:, 0] > 0) & (places[:, 0] < length[member[:, 0]])
    once = np.flatnonzero(inside | (miss[touch] > 0) | (member[:, 0] < member[:, 1]))
    return member.take(once, 0), places.take(once, 0)


def find_joints(members: Members, frame: Frame) -> Joints:
    count = len(members.length)
    member: Ints = np.empty((0, 2), dtype=int)
    places: Floats = np.empty((0, 2))
    if count == 1 and not frame.joints:
        return Joints(member, places, np.zeros(1, dtype=int))
    if frame.joins_touching:
        member, places = _touching(members, frame)
    if frame.joints:
        given = np.array(frame.joints)
        member = np.vstack([member, given[:, ::2].astype(int)])
        places = np.vstack([places, given[:, 1::2]])
    return Joints(member, places, group_labels(count, *member.T))
