"""First-order statics."""

from dataclasses import replace
from typing import Any

import numpy as np

from thinwall_solvers.frame.statics import solve_statics

from ..objects.analysis import Model
from ..objects.deformed import largest_travel
from ..objects.properties import Property
from ..units import LENGTH, show
from .frames import frame_of, frame_warnings, record_of
from .kind import Kind, Outcome


def solve(model: Model, options: dict[str, Any]) -> Outcome:
    statics = solve_statics(frame_of(model))
    record = record_of(model, statics, [(statics.motion, 1.0, "")], to_scale=True)
    travel, twist = largest_travel(record, 0), np.abs(statics.motion.sampled()[..., 3]).max()
    caption = (
        f"First-order statics\nLargest displacement {show(travel, LENGTH)}\n"
        f"Largest twist {show(round(np.degrees(twist), 6))}°"
    )
    warnings = list(frame_warnings(model, statics, 1.0, "this load"))
    if not model.loads:
        warnings.append("There is no load.")
    if np.abs(statics.motion.values[..., 3:6]).max() > 0.2:
        warnings.append("Rotations pass 0.2 radians, which is beyond first-order theory.")
    return Outcome(
        replace(record, captions=np.array([caption])), {"MaxDisplacement": travel}, warnings
    )


KIND = Kind(
    "static",
    (),
    (Property("MaxDisplacement", LENGTH, "Of any point of the walls", "Results", True),),
    solve,
)
