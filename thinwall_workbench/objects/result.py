"""The result of an analysis."""

from collections.abc import Iterable
from dataclasses import replace
from math import isfinite
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.names import RESULTANTS

from ..display.deformed import deform
from ..display.record import Record, decode
from ..geometry import building
from ..units import NUMBER
from .base import require_known_format
from .properties import Property
from .solved import SOLVED_PROPERTIES, Solved

# The Shape is what shows without the addon. Beyond this many faces it is slow, and left empty.
MAX_FACES = 3000
DISPLACEMENT, SHOWN_STRESS = "displacement", "stress"


class Result(Solved):
    """The kind of analysis adds its own outputs."""

    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property("Analysis", "LinkGlobal", "The analysis that gave it", output=True),
        Property("Summary", "StringList", "The label in the 3D view", output=True),
        Property("Mode", "Integer", "The mode to show, from 1", "Picture"),
        Property(
            "Show", (DISPLACEMENT, SHOWN_STRESS, *RESULTANTS), "Colors, or a diagram", "Picture"
        ),
        Property("ShowReactions", "Bool", "Draw the reactions", "Picture"),
        Property("Scale", NUMBER, "Enlarges or shrinks the deformation shown", "Picture"),
        *SOLVED_PROPERTIES,
        Property("Record", "String", "The solution", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterable[str]:
        record = self.record(obj)
        self.write(obj, Mode=self.state(obj) + 1)
        if not isfinite(obj.Scale):
            raise InputError("Scale is not a number. Give a finite one.")
        deformed = deform(record, obj.Mode - 1, obj.Scale)
        summary = self.caption(obj)
        if record.to_scale and obj.Show in (DISPLACEMENT, SHOWN_STRESS):
            summary.append(deformed.scale_text)
        self.write(obj, Summary=summary)
        walls = deformed.walls if len(deformed.walls) <= MAX_FACES else []
        obj.Shape = building.placed(
            [building.surface(wall.points) for wall in walls], App.Placement()
        )
        return obj.Warnings

    def texts(self, obj: Any) -> dict[str, Any]:
        outputs = {
            name: getattr(obj, name)
            for name in obj.PropertiesList
            if obj.getTypeIdOfProperty(name).startswith("App::PropertyString")
            and (name == "Summary" or obj.getGroupOfProperty(name) == "Results")
        }
        captions = self.record(obj).captions.tolist()
        return super().texts(obj) | {"outputs": outputs, "captions": captions}

    def put_texts(self, obj: Any, texts: dict[str, Any]) -> None:
        super().put_texts(obj, texts)
        if texts["captions"] != (record := self.record(obj)).captions.tolist():
            obj.Record = replace(record, captions=np.array(texts["captions"])).encode()
        for name, value in texts["outputs"].items():
            setattr(obj, name, value)

    @classmethod
    def state(cls, obj: Any) -> int:
        """The index of the mode or step that is chosen, or of the nearest that there is."""
        return min(max(obj.Mode, 1), len(cls.record(obj).captions)) - 1

    @classmethod
    def caption(cls, obj: Any) -> list[str]:
        return str(cls.record(obj).captions[cls.state(obj)]).splitlines()

    @classmethod
    def record(cls, obj: Any) -> Record:
        require_known_format(obj)
        return decode(obj.Record)

    @classmethod
    def of_analysis(cls, analysis: Any) -> Any:
        return next((obj for obj in analysis.InList if cls.holds(obj)), None)
