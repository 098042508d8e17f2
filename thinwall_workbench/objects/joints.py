"""An object that shows where members are joined, before anything is solved."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

import FreeCAD as App

import thinwall_solvers as ts
from thinwall_solvers.model.joints import connect
from thinwall_solvers.model.names import SHELL

from ..units import warnings_of
from .attached import Attached
from .base import Feature
from .member import Member
from .properties import Property
from .section import Section
from .support import Support

# Joints do not depend on what the members are made of.
_ANY_MATERIAL = ts.Material(1.0)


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
        members = _whole_members(obj.Document)
        if not members:
            self.write(obj, Points=[], FreeEnds=[], PartCount=0)
            return []
        listed, supports = list(members.values()), _whole_supports(obj.Document, members)
        found = connect(listed, supports, (), is_draft=True)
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
        parts = len(set(found.parts))
        self.write(obj, Points=points, FreeEnds=free, PartCount=parts)
        apart = [f"The members form {parts} structures that are not joined."] * (parts > 1)
        return warnings_of(found.findings) + apart


def _whole_members(document: Any) -> dict[Any, ts.Member]:
    """A broken one is left out, since it must not stand in the way of mending the model."""
    section_of = cache(lambda own: ts.Section(Section.shape(Section.require(own))))
    members = {}
    for obj in Member.all_in(document):
        if "Invalid" not in obj.State and Member.is_whole(obj):
            used = filter(None, (obj.Section, obj.EndSection) * (obj.Kind != SHELL))
            with suppress(ts.ThinWallError):
                sections = {own: section_of(own) for own in used}
                members[obj] = Member.in_model(obj, sections, _ANY_MATERIAL)
    return members


def _whole_supports(document: Any, members: dict[Any, ts.Member]) -> list[ts.Support]:
    supports = []
    for obj in Support.all_in(document):
        for x in Attached.span(obj) if obj.Member in members else ():
            with suppress(ts.ThinWallError):
                supports.append(ts.Support(members[obj.Member], x, obj.Fix, obj.Springs))
    return supports
