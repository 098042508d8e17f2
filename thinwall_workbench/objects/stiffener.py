"""Plates across a member, which a shell model has and the beam model's estimates count on."""

from collections.abc import Iterator
from typing import Any

from thinwall_solvers.errors import InputError, require_positive
from thinwall_solvers.model.names import BEAM

from ..geometry.axes import X, parallel
from ..units import LENGTH, show
from .attached import DISTANCE, MEMBER, ONE_PLACE, SET, Attached, Target
from .member import Member
from .properties import Property

# Over this share of the size of its section, a plate is no thin one.
THICKEST = 0.25


class Stiffener(Attached):
    PROPERTIES = (
        MEMBER,
        *SET,
        ONE_PLACE,
        DISTANCE,
        Property("FurtherDistances", "FloatList", "More places, in mm from the start"),
        Property("Thickness", LENGTH, "Of each plate"),
    )

    @classmethod
    def targets(cls, obj: Any) -> list[Target]:
        further = (Target(own, x, x) for own in cls.members(obj) for x in obj.FurtherDistances)
        return list(dict.fromkeys([*super().targets(obj), *further]))

    @classmethod
    def acts_alike(cls, obj: Any, first: Target, second: Target) -> bool:
        """Members in a row share a plate; at a corner each has its own."""
        frames = (Member.line(own.member).at(own.start) for own in (first, second))
        return parallel(*(frame.Rotation.multVec(X) for frame in frames))

    def update(self, obj: Any) -> Iterator[str]:
        self.check_place(obj)
        thickness = self.read(obj, "Thickness")
        require_positive(the_thickness=thickness)
        for member in self.members(obj):
            if member.Kind != BEAM:
                raise InputError(
                    f"{member.Label} is a {member.Kind} member, and only a beam has walls to "
                    "stiffen. Choose another."
                )
            profile = Member.profile_at(member, 0)
            if profile.flows is None or profile.flows.section.is_flat:
                raise InputError(
                    f"{member.Section.Label}, of {member.Label}, has no walls for a plate to lie "
                    "between. Give it a drawn, thin-walled section."
                )
            if thickness > THICKEST * abs(profile.size):
                yield (
                    f"At {show(thickness, LENGTH)} it is too thick for a plate in {member.Label}. "
                    "Check its unit."
                )
