"""A parameter study: one analysis, run for several values of a property or a sketch constraint."""

from .properties import Property
from .solved import SOLVED_PROPERTIES, Solved


class Study(Solved):
    PROPERTIES = (
        Property("Analysis", "LinkGlobal", "The analysis to run", detail=True),
        Property("Target", "LinkGlobal", "The object to vary", detail=True),
        Property(
            "Parameter", "String", "Its property, or the name of a sketch constraint", detail=True
        ),
        Property("Values", "String", 'Such as "1 m; 2 m; 4 m" or "1 m to 4 m in 7"', detail=True),
        Property(
            "Output",
            "String",
            "The property of the result to plot; by default the first",
            detail=True,
        ),
        Property(
            "Results", "FloatList", "That output for each value; NaN where it failed", output=True
        ),
        *SOLVED_PROPERTIES,
    )
