"""A parameter study: one analysis, run for several values of a property or a sketch constraint."""

from collections.abc import Iterable
from typing import Any

from .base import Feature
from .properties import Property


class Study(Feature):
    PROPERTIES = (
        Property("Analysis", "LinkGlobal", "The analysis to run"),
        Property("Target", "LinkGlobal", "The object to vary"),
        Property("Parameter", "String", "Its property, or the name of a sketch constraint"),
        Property("Values", "String", 'Such as "1 m; 2 m; 4 m" or "1 m to 4 m in 7"'),
        Property("Output", "String", "The property of the result to plot; by default the first"),
        Property(
            "Results", "FloatList", "That output for each value; NaN where it failed", output=True
        ),
        Property("OutOfDate", "Bool", "The model has changed since it was run", output=True),
        Property("Fingerprint", "String", "Of the model as solved", output=True, hidden=True),
        Property("Tables", "String", "As JSON", output=True, hidden=True),
        Property("Plots", "String", "As JSON", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterable[str]:
        return obj.Warnings
