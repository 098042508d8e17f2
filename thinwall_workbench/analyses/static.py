"""First-order statics."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from thinwall_solvers.frame.statics import Statics, solve_statics

from ..display.deformed import largest_displacement
from ..objects.analysis import Inputs
from ..units import LENGTH, STRESS, show
from .frames import FrameModel, frame_of
from .kind import Job, Kind, Outcome, output
from .options import COMBINATION, PLANE
from .recording import State, frame_warnings, reaction_table, record_of, stress_peaks

OUTPUTS = (
    output("MaxDisplacement", LENGTH, "Of any point of the walls"),
    output("MaxStress", STRESS, "Von Mises"),
    output("MaxStressAt", "Vector", "In global coordinates"),
    output("MaxStressMember", "String", "The label of the member that it is in"),
)


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = frame_of(objects, options)
    return Job(partial(solve_statics, model.frame), partial(present, model, "First-order statics"))


def present(model: FrameModel, title: str, statics: Statics) -> Outcome:
    record = record_of(model, [statics], [State(statics.motion, [1], "")], to_scale=True)
    travel = largest_displacement(record, 0)
    twist = np.abs(statics.motion.sampled(21)[..., 3]).max()
    peaks = stress_peaks(model.segments, record, 0)
    peak = max(peaks, key=lambda peak: peak.stress)
    caption = (
        f"{title}\nLargest displacement {show(travel, LENGTH)}\nLargest twist "
        f"{show(round(np.degrees(twist), 6))}°\n"
        f"Largest stress {show(peak.stress, STRESS)}, in {peak.member.Label} at "
        f"{show(peak.x, LENGTH)}"
    )
    warnings = list(frame_warnings(model, statics, peaks, "this load"))
    if not model.factored_loads:
        warnings.append("There is no load.")
    if np.abs(statics.motion.values[..., 3:6]).max() > 0.2:
        warnings.append("Rotations pass 0.2 radians, which is beyond this theory.")
    if undrawn := {s.member.Section.Label for s in model.segments if not s.profile.solution}:
        warnings.append(
            f"With no drawing, the stress in {', '.join(sorted(undrawn))} is only that of the "
            "axial force."
        )
    values = {
        "MaxDisplacement": travel,
        "MaxStress": peak.stress,
        "MaxStressAt": tuple(peak.place.tolist()),
        "MaxStressMember": peak.member.Label,
    }
    tables = {"Reactions": reaction_table(model.supports, record)}
    return Outcome(replace(record, captions=np.array([caption])), values, warnings, tables)


KIND = Kind("static", (COMBINATION, PLANE), OUTPUTS, prepare)
