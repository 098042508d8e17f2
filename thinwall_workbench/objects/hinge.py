"""A hinge: how a member's end, or the part before a place, is joined."""

from collections.abc import Iterable
from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import FREEDOMS

from .attached import DISTANCE, MEMBER, ONE_PLACE, Attached
from .properties import Property
from .support import fixed_freedoms, require_springs


class Hinge(Attached):
    PROPERTIES = (
        MEMBER,
        ONE_PLACE,
        DISTANCE,
        Property("Release", "String", "Any of ux uy uz rx ry rz warp, in member axes"),
        Property("Springs", "FloatList", "Across the released freedoms, in N, mm and radians"),
        Property(
            "ContinuousWarping", "Bool", "Warp as one with the other members, even at a corner"
        ),
    )

    def update(self, obj: Any) -> Iterable[str]:
        self.check_place(obj)
        released = fixed_freedoms(obj.Release)
        require_springs(obj.Springs)
        for name, free, spring in zip(FREEDOMS, released, obj.Springs, strict=True):
            if spring and (name == "warp" or not free):
                raise InputError(
                    f"{name} can take no spring here. Give springs for released shifts and turns."
                )
        if released[6] and obj.ContinuousWarping:
            raise InputError("warping cannot be both released and continuous. Choose one.")
        return [] if any(released) or obj.ContinuousWarping else ["It releases nothing."]
