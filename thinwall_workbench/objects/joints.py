"""Where members are joined, and an object that shows it before anything is solved."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from thinwall_solvers.arrays import group_labels
from thinwall_solvers.frame.contacts import Axis, Contact, find_contacts

from .attached import Attached
from .base import Feature
from .member import Member
from .properties import Property
from .support import Support

ARC_STEP = 0.03


def reach_of(member: Any) -> float:
    """Its share of the gap that is still joined."""
    if not member.JoinNearby:
        return 0.0
    size = Member.profile_at(member, 0).size
    return (member.JoinDistance.Value or max(size.real, size.imag)) / 2


def contacts_of(members: list[Any]) -> list[Contact]:
    axes = []
    for member in members:
        line = Member.line(member)
        places = np.linspace(0, line.length, 2 + int(line.sweep / ARC_STEP) + bool(line.sweep))
        axes.append(
            Axis(np.array([tuple(line.at(x).Base) for x in places]), line.length, reach_of(member))
        )
    return find_contacts(axes) if axes else []


class Joints(Feature):
    PROPERTIES = (
        Property(
            "Points", "VectorList", "Two for each joint: a rigid offset runs between", output=True
        ),
        Property("FreeEnds", "VectorList", "Ends with neither a joint nor a support", output=True),
        Property(
            "PartCount", "Integer", "How many separate structures the members form", output=True
        ),
    )

    def update(self, obj: Any) -> Iterable[str]:
        members = [
            member
            for member in Member.all_in(obj.Document)
            if "Invalid" not in member.State and Member.is_whole(member)
        ]
        contacts = contacts_of(members)
        lines = list(map(Member.line, members))
        places = [
            (c.first, c.first_x) if k == 0 else (c.second, c.second_x)
            for c in contacts
            for k in (0, 1)
        ]
        number = {member.Name: k for k, member in enumerate(members)}
        held: dict[int, list[float]] = {k: [] for k in range(len(members))}
        for index, x in places:
            held[index].append(x)
        for support in Support.all_in(obj.Document):
            if Member.holds(support.Member) and support.Member.Name in number:
                held[number[support.Member.Name]] += Attached.span(support)
        free = [
            line.at(end).Base
            for k, line in enumerate(lines)
            for end in (0, line.length)
            if all(abs(x - end) > 2 * reach_of(members[k]) + 1e-4 * line.length for x in held[k])
        ]
        pairs = np.array([index for index, _ in places], dtype=int).reshape(-1, 2)
        parts = len(set(group_labels(len(members), *pairs.T)))
        self.write(
            obj,
            Points=[lines[index].at(x).Base for index, x in places],
            FreeEnds=free,
            PartCount=parts,
        )
        return [f"The members form {parts} structures that are not joined."] if parts > 1 else []
