"""A hinge: how a member's end, or the part before a place, is joined."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from thinwall_solvers.model.attachments import require_release
from thinwall_solvers.model.joints.touches import REFINEMENTS, SAMPLES
from thinwall_solvers.model.names import named_freedoms

from .attached import DISTANCE, ENDS, MEMBER, ONE_PLACE, SET, Attached, Target
from .correction import require_two
from .member import Member
from .properties import Property
from .support import require_springs


class Hinge(Attached):
    PROPERTIES = (
        MEMBER,
        *SET,
        ONE_PLACE,
        DISTANCE,
        Property("Release", "String", "Any of ux uy uz rx ry rz warp, in member axes"),
        Property("Springs", "FloatList", "Across the released freedoms, in N, mm and radians"),
        Property(
            "ContinuousWarping", "Bool", "Warp as one with the other members, even at a corner"
        ),
        Property("PinnedTo", "LinkGlobal", "It acts at the joint with this member", detail=True),
        Property("WasPinned", "Bool", "To notice that that is gone", output=True, hidden=True),
    )

    @classmethod
    def repeats(cls, obj: Any, targets: list[Target]) -> dict[Target, Target]:
        return {}  # each member has its own

    @classmethod
    def place_towards(cls, member: Any, other: Any) -> dict[str, Any]:
        """Where it is drawn. The analysis finds the joint itself."""
        line, towards = Member.line(member), Member.line(other)
        x = min(
            np.linspace(0, line.length, SAMPLES), key=lambda x: towards.distance(line.at(x).Base)
        )
        for _ in range(REFINEMENTS):
            x = line.nearest(towards.at(towards.nearest(line.at(x).Base)).Base)
        depth = max(abs(Member.profile_at(own, 0).size) for own in (member, other))
        if min(x, line.length - x) <= min(depth, line.length / 4):
            return {"At": ENDS[x > line.length / 2]}
        return {"At": "distance", "Distance": round(x, 6)}

    def update(self, obj: Any) -> Iterable[str]:
        if obj.PinnedTo:
            require_two(obj.Member, obj.PinnedTo)
            self.write(obj, Others=[], **self.place_towards(obj.Member, obj.PinnedTo))
        self.write(obj, WasPinned=bool(obj.PinnedTo))
        self.check_place(obj)
        released = named_freedoms(obj.Release)
        require_springs(obj.Springs)
        require_release(released, tuple(obj.Springs), obj.ContinuousWarping)
        return [] if any(released) or obj.ContinuousWarping else ["It releases nothing."]
