"""An object that shows where members are joined, before anything is solved."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import FreeCAD as App

import thinwall_solvers as ts
from thinwall_solvers.model.joints import connect

from ..units import warnings_of
from .attached import Attached
from .base import Feature, refresh
from .contacts import assembly_warnings, touching_of
from .member import Member
from .properties import Property
from .support import Support


class Joints(Feature):
    PROPERTIES = (
        Property(
            "Points", "VectorList", "Two for each joint: a rigid offset runs between", output=True
        ),
        Property("FreeEnds", "VectorList", "Ends with neither a joint nor a support", output=True),
        Property(
            "PartCount", "Integer", "How many separate structures the members form", output=True
        ),
        Property(
            "Parts", "StringList", "The names of the members of each", output=True, hidden=True
        ),
    )

    def update(self, obj: Any) -> Iterable[str]:
        members = _whole_members(obj.Document)
        if not members:
            self.write(obj, Points=[], FreeEnds=[], PartCount=0, Parts=[])
            return []
        listed, supports = list(members.values()), _whole_supports(obj.Document, members)
        found = connect(listed, supports, (), touching_of(members), is_draft=True)
        joined = [
            (listed[index], x)
            for joint in found.joints
            for index, x in ((joint.first, joint.first_x), (joint.second, joint.second_x))
        ]
        held = defaultdict(list)
        for member, x in (*joined, *((own.member, own.at) for own in supports)):
            held[member].append(x)
        free = [
            App.Vector(*member.axis.point(end))
            for member in listed
            for end in (0, member.length)
            if all(abs(x - end) > 2 * member.reach + 1e-4 * member.length for x in held[member])
        ]
        points = [App.Vector(*member.axis.point(x)) for member, x in joined]
        groups = defaultdict(list)
        for member, part in zip(members, found.parts.tolist(), strict=True):
            groups[part].append(member)
        ranked = sorted(groups.values(), key=lambda own: -sum(members[m].length for m in own))
        names, parts = [" ".join(member.Name for member in own) for own in ranked], len(ranked)
        self.write(obj, Points=points, FreeEnds=free, PartCount=parts, Parts=names)
        apart = [f"The members form {parts} structures that are not joined."] * (parts > 1)
        return [*warnings_of(found.findings), *apart, *assembly_warnings(list(members))]

    @classmethod
    def parts(cls, obj: Any) -> list[list[Any]]:
        """The members of each separate structure, that with the greatest length of them first."""
        if len(obj.Parts) != obj.PartCount:  # it was saved without them
            refresh(obj)
        found = (list(filter(None, map(obj.Document.getObject, own.split()))) for own in obj.Parts)
        return list(filter(None, found))


def _whole_members(document: Any) -> dict[Any, ts.Member]:
    """A broken one is left out, since it must not stand in the way of mending the model."""
    members, sections = {}, dict[Any, ts.Section]()
    for obj in Member.all_in(document):
        if "Invalid" not in obj.State:
            with suppress(ts.ThinWallError):
                members[obj] = Member.drafted(obj, sections)
    return members


def _whole_supports(document: Any, members: dict[Any, ts.Member]) -> list[ts.Support]:
    supports = []
    for obj in Support.all_in(document):
        with suppress(ts.ThinWallError):
            supports += [
                ts.Support(members[member], x, obj.Fix, obj.Springs, name=obj.Label)
                for member, *span in Attached.targets(obj)
                for x in span
                if member in members
            ]
    return supports
