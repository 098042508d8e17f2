"""The result of an analysis."""

from collections.abc import Iterable
from math import isfinite
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import RESULTANTS

from ..display.deformed import deform
from ..display.record import Record, decode
from ..geometry import building
from ..units import NUMBER
from .base import Feature, require_known_format
from .properties import Property

# The Shape is what shows without the addon. Beyond this many faces it is slow, and left empty.
MAX_FACES = 3000
DISPLACEMENT, SHOWN_STRESS = "displacement", "stress"


class Result(Feature):
    """The kind of analysis adds its own outputs."""

    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property("Analysis", "LinkGlobal", "The analysis that gave it", output=True),
        Property("OutOfDate", "Bool", "The model has changed since it was solved", output=True),
        Property("Summary", "StringList", "The label in the 3D view", output=True),
        Property("Mode", "Integer", "The mode to show, from 1", "Picture"),
        Property(
            "Show", (DISPLACEMENT, SHOWN_STRESS, *RESULTANTS), "Colors, or a diagram", "Picture"
        ),
        Property("ShowReactions", "Bool", "Draw the reactions", "Picture"),
        Property("Scale", NUMBER, "Enlarges or shrinks the deformation shown", "Picture"),
        Property("Fingerprint", "String", "Of the model as solved", output=True, hidden=True),
        Property("Tables", "String", "As JSON", output=True, hidden=True),
        Property("Plots", "String", "As JSON", output=True, hidden=True),
        Property("Record", "String", "The solution", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterable[str]:
        record = self.record(obj)
        self.write(obj, Mode=min(max(obj.Mode, 1), len(record.captions)))
        if not isfinite(obj.Scale):
            raise InputError("Scale is not a number. Give a finite one.")
        deformed = deform(record, obj.Mode - 1, obj.Scale)
        summary = str(record.captions[obj.Mode - 1]).splitlines()
        if record.to_scale and obj.Show in (DISPLACEMENT, SHOWN_STRESS):
            summary.append(deformed.scale_text)
        self.write(obj, Summary=summary)
        walls = deformed.walls if len(deformed.walls) <= MAX_FACES else []
        obj.Shape = building.placed(
            [building.surface(wall.points) for wall in walls], App.Placement()
        )
        return obj.Warnings

    @classmethod
    def record(cls, obj: Any) -> Record:
        require_known_format(obj)
        return decode(obj.Record)

    @classmethod
    def of_analysis(cls, analysis: Any) -> Any:
        return next((obj for obj in analysis.InList if cls.holds(obj)), None)
