"""Loads: concentrated or distributed on one member, and the weight of many."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError
from thinwall_solvers.model.loads import History
from thinwall_solvers.model.names import SHELL

from ..geometry.tables import read_table
from ..units import BIMOMENT, FORCE, LENGTH, LINE_FORCE, LINE_MOMENT, MOMENT, NUMBER, STRESS, TIME
from .attached import ALONG, ATTACHMENT, Attached
from .choosing import CHOSEN, Choosing
from .properties import Property

GROUPING = (
    Property("Case", "String", "Its load case, for combinations"),
    Property("Constant", "Bool", "Hold it as it is while a load factor makes the others grow"),
)
CONCENTRATED = (
    *(Property(f"Force{axis}", FORCE, "Force", "Concentrated") for axis in "XYZ"),
    *(Property(f"Moment{axis}", MOMENT, "Right-handed moment", "Concentrated") for axis in "XYZ"),
    Property("Bimoment", BIMOMENT, "With the sign of Fx times omega", "Concentrated"),
)
DISTRIBUTED = (
    *(Property(f"Line{axis}", LINE_FORCE, "Per length of member", "Distributed") for axis in "XYZ"),
    Property("Torque", LINE_MOMENT, "About the member's axis, per length", "Distributed"),
    *(
        Property(f"LineMoment{axis}", LINE_MOMENT, "Per length of member", "Distributed")
        for axis in "XYZ"
    ),
    Property(
        "Polynomial",
        "FloatList",
        "A factor c0 + c1 s + c2 s² ..., for s from 0 to 1",
        "Distributed",
    ),
    Property("Varying", "Bool", "Vary linearly to the LineEnd values", "Distributed"),
    *(
        Property(f"LineEnd{axis}", LINE_FORCE, "Where the load ends", "Distributed")
        for axis in "XYZ"
    ),
    Property("Pressure", STRESS, "On a shell, from outside or above", "Distributed"),
    Property("Temperature", NUMBER, "The rise of the whole member, in kelvin", "Distributed"),
    Property("Partial", "Bool", "Act only between From and To", "Distributed"),
    Property("From", LENGTH, "From the member's start", "Distributed"),
    Property("To", LENGTH, "From the member's start", "Distributed"),
)


class Load(Attached):
    PROPERTIES = (
        *ATTACHMENT,
        *GROUPING,
        *CONCENTRATED,
        *DISTRIBUTED,
        Property(
            "History", "String", "For creep: its factor in time, as 0: 1; 30 days: 1; 30 days: 2"
        ),
    )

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
        self.history(obj)
        pressed, heated = along and obj.Pressure.Value, along and obj.Temperature
        if pressed and obj.Member.Kind != SHELL:
            raise InputError("a pressure acts only on a shell. Give a line load.")
        if heated and (obj.Partial or not obj.Member.Material.ThermalExpansion):
            raise InputError(
                "a temperature acts on a whole member, whose material has a thermal "
                "expansion. Check both."
            )
        if heated and obj.Polynomial:
            yield "Its polynomial has no effect on the temperature, which is uniform."
        if not (
            pressed
            or heated
            or any(self.components(obj, x).any() for x in np.linspace(start, end, 4))
        ):
            yield "All of its components are zero."

    @classmethod
    def history(cls, obj: Any) -> History:
        text = obj.History.replace(";", "\n").replace(":", ";")
        points = read_table(text, TIME, NUMBER)
        if len(points) != len(text.strip().splitlines()):
            raise InputError("its history is unclear. Give times and factors, as 0: 1; 30 days: 2.")
        return History(tuple(points)) if points else History()

    @classmethod
    def vector(cls, obj: Any, name: str) -> tuple[float, ...]:
        return tuple(cls.read(obj, name + axis) for axis in "XYZ")

    @classmethod
    def components(cls, obj: Any, x: float) -> Floats:
        """Its seven components at a place, in the member's axes there, for drawing."""
        turn = cls.to_member_axes(obj, x)
        if obj.At != ALONG:
            force, moment = (turn @ cls.vector(obj, name) for name in ("Force", "Moment"))
            return np.array([*force, *moment, cls.read(obj, "Bimoment")])
        start, end = cls.span(obj)
        first, last = (turn @ cls.vector(obj, n) for n in _force_names(obj))
        share, moment = (x - start) / (end - start), turn @ cls.vector(obj, "LineMoment")
        moment[0] += cls.read(obj, "Torque")
        return np.array([*first + (last - first) * share, *moment, 0]) * np.polyval(
            obj.Polynomial[::-1] or [1], share
        )


def _force_names(obj: Any) -> list[str]:
    return ["Line", "LineEnd" if obj.Varying else "Line"] if obj.At == ALONG else ["Force"]


class SelfWeight(Choosing):
    PROPERTIES = (
        Property("Members", "LinkListGlobal", "Whose weight; that of all if there are none here"),
        Property("Gravity", "Vector", "In global axes, in units of standard gravity"),
        *GROUPING,
        CHOSEN,
    )

    def update(self, obj: Any) -> Iterable[str]:
        self.check_members(obj)
        if (pull := obj.Gravity.Length) > 9:  # as 9.81 m/s² or 32.2 ft/s² would be
            return [f"Gravity is {pull:g} times that of the earth. It is given in units of g."]
        return [] if obj.Gravity.Length else ["Gravity is zero."]
