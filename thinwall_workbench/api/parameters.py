"""What a study varies: a property of any object, or a named constraint of a sketch."""

import re
from dataclasses import dataclass, field
from math import isclose
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import GeometryError, InputError

from .. import units
from ..units import NUMBER, Dimension

MAX_CASES = 1000


def parameter_names(obj: Any) -> list[str]:
    constraints = [c.Name for c in getattr(obj, "Constraints", ()) if c.Name and c.Driving]
    editable = [
        name
        for name in obj.PropertiesList
        if not obj.getEditorMode(name) and "Output" not in obj.getTypeOfProperty(name)
    ]
    values = {name: getattr(obj, name, None) for name in editable}
    numbers = [
        name
        for name, value in values.items()
        if isinstance(value, App.Units.Quantity | float | int)
    ]
    return (
        constraints
        + numbers
        + [
            name
            for name, value in values.items()
            if isinstance(value, str) and not name.startswith("Label")
        ]
    )


@dataclass(frozen=True)
class Parameter:
    obj: Any
    name: str
    _drawn: list[tuple[Any, list[Any]]] = field(default_factory=list, init=False)
    """The sketches that it can move, with their geometry as it was found."""

    def __post_init__(self) -> None:
        if not isinstance(self.obj, App.DocumentObject):
            raise InputError("it has no object to vary. Choose one.")
        if self.name not in (known := parameter_names(self.obj)):
            raise InputError(
                f"{self.obj.Label} has no {self.name!r} to vary. Name a constraint, or give "
                f"one of: {', '.join(known)}."
            )
        if any(path.rpartition(".")[2] == self.name for path, _ in self.obj.ExpressionEngine):
            raise InputError(f"{self.name} follows an expression. Vary what that depends on.")
        self._drawn.extend(
            (obj, obj.Geometry)
            for obj in [self.obj, *self.obj.InListRecursive]
            if obj.isDerivedFrom("Sketcher::SketchObject")
        )

    @property
    def loose_sketches(self) -> list[Any]:
        """FreeCAD places what these leave free arbitrarily, and not the same way twice."""
        return [sketch for sketch, _ in self._drawn if not sketch.FullyConstrained]

    @property
    def _is_constraint(self) -> bool:
        return any(c.Name == self.name for c in getattr(self.obj, "Constraints", ()))

    @property
    def value(self) -> Any:
        return self.obj.getDatum(self.name) if self._is_constraint else getattr(self.obj, self.name)

    @property
    def dimension(self) -> Dimension | None:
        """None for text."""
        if isinstance(value := self.value, App.Units.Quantity):
            return units.dimension_of(value)
        return None if isinstance(value, str) else NUMBER

    def parse(self, text: str) -> list[Any]:
        dimension = self.dimension
        words = [word.strip() for word in text.split(";") if word.strip()]
        values: list[Any] = words
        if dimension and (span := re.fullmatch(r"(.*)\bto\b(.*?)(?:\bin +([0-9]{1,6}))? *", text)):
            first, last = (units.read(end, dimension, self.name) for end in span.group(1, 2))
            values = np.linspace(first, last, int(span[3] or 10)).tolist()
        elif dimension:
            values = [units.read(word, dimension, self.name) for word in words]
        if not 0 < len(values) <= MAX_CASES:
            raise InputError(
                f'give from 1 to {MAX_CASES} values, as "1 m; 2 m" or "1 m to 4 m in 7".'
            )
        return values

    def take(self, value: Any) -> None:
        """One of the parsed values, with the model brought up to date."""
        old, dimension, document = self.value, self.dimension, self.obj.Document
        broken = {obj.Name for obj in document.Objects if "Invalid" in obj.State}
        self.set(
            units.quantity(value, dimension)
            if dimension and isinstance(old, App.Units.Quantity)
            else type(old)(value)
        )
        if dimension and not isclose(
            float(self.value)
            if dimension is NUMBER
            else units.read(self.value, dimension, self.name),
            value,
        ):
            raise InputError(f"{self.name} cannot take this value. Give another.")
        for obj in [self.obj, *self.obj.InListRecursive]:
            if "Invalid" in obj.State and not hasattr(obj, "ThinWallType"):
                fails = "still fails" if obj.Name in broken else "fails"
                raise GeometryError(f"{obj.Label} {fails} to recompute. Give another value.")

    def set(self, value: Any) -> None:
        # What a sketch leaves free would drift with every value, and not come back.
        for sketch, geometry in self._drawn:
            sketch.Geometry = geometry
        try:
            if self._is_constraint:
                self.obj.setDatum(self.name, value)
            else:
                setattr(self.obj, self.name, value)
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"{self.name} cannot take this value: {error}. Give another."
            ) from None
        self.obj.Document.recompute()
