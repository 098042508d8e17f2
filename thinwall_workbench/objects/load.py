"""A load: concentrated at one place, or distributed all along a member."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats

from ..units import BIMOMENT, FORCE, LINE_FORCE, LINE_MOMENT, MOMENT
from .attached import ALONG, ATTACHMENT, Attached
from .properties import Property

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
        Property(f"LineEnd{axis}", LINE_FORCE, "At the member's end", "Distributed")
        for axis in "XYZ"
    ),
)


class Load(Attached):
    PROPERTIES = (*ATTACHMENT, *CONCENTRATED, *DISTRIBUTED)

    def update(self, obj: Any) -> Iterator[str]:
        along = obj.At == ALONG
        for known in CONCENTRATED + DISTRIBUTED:
            obj.setEditorMode(known.name, [] if (known in DISTRIBUTED) == along else ["Hidden"])
        forces = np.array([self.vector(obj, name) for name in self._force_names(obj)])
        yield from self.check_place(obj, forces)
        if not self.components(obj).any():
            yield "All of its components are zero."

    @classmethod
    def vector(cls, obj: Any, name: str) -> list[float]:
        return [cls.read(obj, name + axis) for axis in "XYZ"]

    @classmethod
    def components(cls, obj: Any) -> Floats:
        """In member axes: [1, 7] if concentrated, or [2, 7] at the start and the end."""
        turn = cls.to_member_axes(obj)
        if obj.At == ALONG:
            moments = [cls.read(obj, "Torque"), 0, 0, 0]
        else:
            moments = [*turn @ cls.vector(obj, "Moment"), cls.read(obj, "Bimoment")]
        return np.array(
            [[*turn @ cls.vector(obj, name), *moments] for name in cls._force_names(obj)]
        )

    @staticmethod
    def _force_names(obj: Any) -> list[str]:
        return ["Line", "LineEnd" if obj.Varying else "Line"] if obj.At == ALONG else ["Force"]
