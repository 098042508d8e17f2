"""Loads: concentrated or distributed on one member, and the weight of many."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError

from ..units import BIMOMENT, FORCE, LENGTH, LINE_FORCE, LINE_MOMENT, MOMENT
from .attached import ALONG, ATTACHMENT, Attached
from .base import Feature
from .member import Member
from .properties import Property

GROUPING = (
    Property("Case", "String", "Its load case, for combinations"),
    Property("Constant", "Bool", "In buckling, hold it as it is while the other loads grow"),
)
CONCENTRATED = (
    *(Property(f"Force{axis}", FORCE, "Force", "Concentrated") for axis in "XYZ"),
    *(Property(f"Moment{axis}", MOMENT, "Right-handed moment", "Concentrated") for axis in "XYZ"),
    Property("Bimoment", BIMOMENT, "With the sign of Fx times omega", "Concentrated"),
)
DISTRIBUTED = (
    *(Property(f"Line{axis}", LINE_FORCE, "Per length of member", "Distributed") for axis in "XYZ"),
    Property("Torque", LINE_MOMENT, "About the member's axis, per length", "Distributed"),
    Property("Varying", "Bool", "Vary linearly to the LineEnd values", "Distributed"),
    *(
        Property(f"LineEnd{axis}", LINE_FORCE, "Where the load ends", "Distributed")
        for axis in "XYZ"
    ),
    Property("Partial", "Bool", "Act only between From and To", "Distributed"),
    Property("From", LENGTH, "From the member's start", "Distributed"),
    Property("To", LENGTH, "From the member's start", "Distributed"),
)


class Load(Attached):
    PROPERTIES = (*ATTACHMENT, *GROUPING, *CONCENTRATED, *DISTRIBUTED)

    def update(self, obj: Any) -> Iterator[str]:
        along = obj.At == ALONG
        for known in CONCENTRATED + DISTRIBUTED:
            obj.setEditorMode(known.name, [] if (known in DISTRIBUTED) == along else ["Hidden"])
        yield from self.check_point(
            obj, np.array([self.vector(obj, name) for name in _force_names(obj)])
        )
        start, end = self.span(obj)
        if along and end <= start:
            raise InputError(f"it runs from {start:g} to {end:g}. Give an end beyond its start.")
        if not (self.components(obj, start).any() or self.components(obj, end).any()):
            yield "All of its components are zero."

    @classmethod
    def vector(cls, obj: Any, name: str) -> list[float]:
        return [cls.read(obj, name + axis) for axis in "XYZ"]

    @classmethod
    def components(cls, obj: Any, x: float, to_member_axes: Floats | None = None) -> Floats:
        """Its seven components at a place, in the member's axes there."""
        turn = cls.to_member_axes(obj, x) if to_member_axes is None else to_member_axes
        if obj.At != ALONG:
            force, moment = (turn @ cls.vector(obj, name) for name in ("Force", "Moment"))
            return np.array([*force, *moment, cls.read(obj, "Bimoment")])
        (start, end), (first, last) = (
            cls.span(obj),
            (turn @ cls.vector(obj, n) for n in _force_names(obj)),
        )
        return np.array(
            [
                *first + (last - first) * (x - start) / (end - start),
                cls.read(obj, "Torque"),
                0,
                0,
                0,
            ]
        )


def _force_names(obj: Any) -> list[str]:
    return ["Line", "LineEnd" if obj.Varying else "Line"] if obj.At == ALONG else ["Force"]


class SelfWeight(Feature):
    PROPERTIES = (
        Property("Members", "LinkListGlobal", "Whose weight; that of all if there are none here"),
        Property("Gravity", "Vector", "In global axes, in units of standard gravity"),
        *GROUPING,
    )

    def update(self, obj: Any) -> Iterable[str]:
        for member in obj.Members:
            Member.require(member)
        return [] if obj.Gravity.Length else ["Gravity is zero."]
