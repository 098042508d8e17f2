"""The result of an analysis."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from math import isfinite
from typing import Any
from zlib import crc32

import FreeCAD as App

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.names import RESULTANTS

from ..display.deformed import deform, magnification_of, scale_text
from ..display.record import Record, decode
from ..display.wording import ENVELOPE, Loading, Wording
from ..geometry import building
from ..units import NUMBER
from .base import require_known_format
from .factors import parse_factors
from .properties import Property
from .solved import SOLVED_PROPERTIES, Solved

# The Shape is what shows without the addon. Beyond this many faces it is slow, and left empty.
MAX_FACES = 3000
DISPLACEMENT, SHOWN_STRESS, STRESS_RATIO = "displacement", "stress", "stress ratio"
ALL_LOADS = "All loads"
_SHOWN = (DISPLACEMENT, SHOWN_STRESS, *RESULTANTS, STRESS_RATIO)
_SOLVED = "Combinations"


class Result(Solved):
    """The kind of analysis adds its own outputs."""

    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property("Analysis", "LinkGlobal", "The analysis that gave it", output=True),
        Property("Summary", "StringList", "The label in the 3D view", output=True),
        Property("Combination", (ALL_LOADS,), "The combination to show", "Picture"),
        Property("Mode", "Integer", "The mode to show, from 1", "Picture"),
        Property("Show", _SHOWN, "Colors, or a diagram", "Picture"),
        Property("ShowReactions", "Bool", "Draw the reactions", "Picture"),
        Property("Scale", NUMBER, "Enlarges or shrinks the deformation shown", "Picture"),
        Property("Combinations", "StringList", "Those that were solved", _SOLVED, output=True),
        Property("GoverningCombination", "String", "The worst of them", _SOLVED, output=True),
        Property("GoverningCombinations", "StringList", "By member", _SOLVED, output=True),
        *SOLVED_PROPERTIES,
        Property("Record", "String", "The solution", output=True, hidden=True),
        Property("Drawn", "String", "What the Shape was built from", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterable[str]:
        record = self.record(obj)
        self.write(obj, Mode=self.state(obj) + 1)
        if not isfinite(obj.Scale):
            raise InputError("Scale is not a number. Give a finite one.")
        summary = self.caption(obj)
        if record.to_scale and obj.Show in (DISPLACEMENT, SHOWN_STRESS):
            summary.append(scale_text(magnification_of(record, obj.Mode - 1, obj.Scale)))
        self.write(obj, Summary=summary)
        self._build_shape(obj)
        return obj.Warnings

    def _build_shape(self, obj: Any) -> None:
        """Of the governing combination, so that looking through the others is quick. Setting the
        same Shape again would leave the object touched."""
        record = self.records(obj)[self.wording(obj).governing]
        state = min(obj.Mode, len(record.captions)) - 1
        if (drawn := f"{crc32(obj.Record.encode())} {state} {obj.Scale}") != obj.Drawn:
            walls = deform(record, state, obj.Scale).walls
            grids = [grid for wall in walls for grid in wall.coarse_grids]
            faces = list(map(building.surface, grids * (len(grids) <= MAX_FACES)))
            obj.Shape, obj.Drawn = building.placed(faces, App.Placement()), drawn

    def onDocumentRestored(self, obj: Any) -> None:
        was_touched = "Touched" in obj.State
        if STRESS_RATIO not in obj.getEnumerationsOfProperty("Show"):
            _offer(obj, "Show", list(_SHOWN), obj.Show)
        if not was_touched:
            obj.purgeTouched()
        super().onDocumentRestored(obj)

    @classmethod
    def wording(cls, obj: Any) -> Wording:
        found = super().wording(obj)
        if obj.Wording or not obj.Record:
            return found
        page = replace(found.pages[0], captions=cls.records(obj)[0].captions.tolist())
        text, loading = "" if obj.OutOfDate else getattr(obj.Analysis, "Combination", ""), Loading()
        with suppress(InputError):
            loading = Loading(text, parse_factors(text), text)
        return replace(found, pages=[page], combinations=[loading])

    @classmethod
    def publish(cls, obj: Any, wording: Wording) -> None:
        super().publish(obj, wording)
        names, before = wording.names, obj.getEnumerationsOfProperty("Combination")
        cls.write(
            obj,
            Combinations=list(filter(None, names)),
            GoverningCombination=names[wording.governing],
            GoverningCombinations=[names[k] for k in wording.governing_members if names[k]],
        )
        choices = [ENVELOPE] * bool(wording.overall.captions) + [n or ALL_LOADS for n in names]
        if choices != before:
            was_touched, place = "Touched" in obj.State, before.index(obj.Combination)
            _offer(obj, "Combination", choices, choices[min(place, len(choices) - 1)])
            if not was_touched:
                obj.purgeTouched()

    @classmethod
    def show_worst(cls, obj: Any) -> None:
        """The envelope, or else the governing combination, in the state that it starts with."""
        wording = cls.wording(obj)
        name = ENVELOPE if wording.overall.captions else wording.names[wording.governing]
        cls.write(obj, Combination=name or ALL_LOADS)
        cls.write(obj, Mode=int(cls.record(obj).first_shown) + 1)

    def texts(self, obj: Any) -> dict[str, Any]:
        outputs = {
            name: getattr(obj, name)
            for name in obj.PropertiesList
            if obj.getTypeIdOfProperty(name).startswith("App::PropertyString")
            and obj.getGroupOfProperty(name) == "Results"
        }
        return super().texts(obj) | {"outputs": outputs}

    def put_texts(self, obj: Any, texts: dict[str, Any]) -> None:
        scale = [line for line in obj.Summary[-1:] if line.endswith(" true size")]
        super().put_texts(obj, texts)
        for name, value in texts["outputs"].items():
            setattr(obj, name, value)
        self.write(obj, Summary=self.caption(obj) + scale)

    @classmethod
    def is_envelope(cls, obj: Any) -> bool:
        return bool(obj.Combination == ENVELOPE)

    @classmethod
    def shown(cls, obj: Any) -> int:
        """The index of the combination whose shape is drawn."""
        wording = cls.wording(obj)
        if obj.Combination in wording.names:
            return wording.names.index(obj.Combination)
        output = {DISPLACEMENT: "MaxDisplacement", SHOWN_STRESS: "MaxStress"}.get(obj.Show, "")
        return wording.governing_outputs.get(output, wording.governing)

    @classmethod
    def state(cls, obj: Any) -> int:
        """The index of the mode or step that is chosen, or of the nearest that there is."""
        return min(max(obj.Mode, 1), len(cls.record(obj).captions)) - 1

    @classmethod
    def caption(cls, obj: Any) -> list[str]:
        return cls.captions(obj, slice(state := cls.state(obj), state + 1))[0].splitlines()

    @classmethod
    def captions(cls, obj: Any, states: slice = slice(None)) -> list[str]:
        """In the user's units, and with the combination."""
        wording, shown = cls.wording(obj), cls.shown(obj)
        page, loading, count = wording.pages[shown], wording.combinations[shown], len(wording.pages)
        lines = [loading.title]
        if cls.is_envelope(obj):
            page, lines = wording.overall, [f"Envelope of {count} combinations"]
            lines += [f"Shape of {loading.name}"] * (obj.Show in (DISPLACEMENT, SHOWN_STRESS))
        elif count > 1:
            worst = "it" if shown == wording.governing else wording.names[wording.governing]
            lines.append(f"Of {count} combinations, {worst} governs")
        return [
            "\n".join(filter(None, [wording.worded(text), *lines]))
            for text in page.captions[states]
        ]

    @classmethod
    def records(cls, obj: Any) -> list[Record]:
        """One for each combination."""
        require_known_format(obj)
        return decode(obj.Record)

    @classmethod
    def record(cls, obj: Any) -> Record:
        return cls.records(obj)[cls.shown(obj)]

    @classmethod
    def of_analysis(cls, analysis: Any) -> Any:
        return next((obj for obj in analysis.InList if cls.holds(obj)), None)


def _offer(obj: Any, name: str, choices: list[str], chosen: str) -> None:
    setattr(obj, name, choices)
    setattr(obj, name, chosen)
