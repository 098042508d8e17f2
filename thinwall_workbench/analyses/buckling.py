"""Linear buckling."""

from typing import Any

import numpy as np

from thinwall_solvers.frame.buckling import MAX_MODES, Buckling, solve_buckling
from thinwall_solvers.frame.fields import Field

from .. import units
from ..objects.analysis import Model
from ..objects.attached import ALONG
from ..objects.load import Load
from ..objects.properties import Property
from ..units import show
from .frames import frame_of, frame_warnings, record_of
from .kind import Kind, Outcome, count_option


def solve(model: Model, options: dict[str, Any]) -> Outcome:
    solution = solve_buckling(frame_of(model), options["modes"])
    modes, statics = solution.modes, solution.statics
    states = [
        (mode.shape, mode.factor, _caption(model, solution, number))
        for number, mode in enumerate(modes)
    ]
    warnings = list(
        frame_warnings(
            model,
            statics,
            modes[0].factor if modes else 1,
            "the critical load" if modes else "this load",
        )
    )
    if not modes:
        verdict = "It cannot buckle under these loads, however large they grow."
        if solution.reversed_factors:
            verdict += (
                f"\nReversed, they buckle it at a factor of {show(solution.reversed_factors[0])}."
            )
        at_rest = Field(statics.motion.mesh, np.zeros_like(statics.motion.values))
        states = [(at_rest, 1.0, f"No buckling\n{verdict}")]
        warnings.insert(0, verdict.replace("\n", " "))
    elif modes[0].factor < 1:
        warnings.insert(0, "The applied loads are above the critical load.")
    if 0 < len(modes) < options["modes"]:
        warnings.append(f"These loads have only {len(modes)} of the modes asked for.")
    values = {
        "LoadFactors": [mode.factor for mode in modes],
        "ReversedLoadFactors": list(solution.reversed_factors),
        "ModeKinds": [mode.kind for mode in modes],
    }
    return Outcome(record_of(model, statics, states, to_scale=False), values, warnings)


def _caption(model: Model, solution: Buckling, number: int) -> str:
    mode = solution.modes[number]
    lines = [f"Mode {number + 1}: {mode.kind} buckling"]
    if load := _single_load(model):
        lines.append(f"Critical load {show(mode.factor * load[0], load[1])}")
    lines.append(f"Load factor {show(mode.factor)}")
    resultants = mode.factor * solution.statics.resultants.sampled()
    compression = -resultants[..., 0].min()
    moment = np.hypot(resultants[..., 4], resultants[..., 5]).max()
    # A force this small beside the moment, or the other way round, is round-off.
    lever = max(member.Length.Value for member in model.members)
    for name, value, dimension, other in (
        ("compression", compression, units.FORCE, moment / lever),
        ("moment", moment, units.MOMENT, abs(compression) * lever),
    ):
        if value > 1e-6 * other and not lines[1].endswith(f" {show(value, dimension)}"):
            lines.append(f"Largest {name} {show(value, dimension)}")
    return "\n".join(lines)


def _single_load(model: Model) -> tuple[float, units.Dimension] | None:
    """The size of the loads, if they are all forces or all moments of one size."""
    found = set()
    for load in model.loads:
        components = Load.components(load)
        dimensions = (
            (units.LINE_FORCE, units.LINE_MOMENT, units.MOMENT)
            if load.At == ALONG
            else (units.FORCE, units.MOMENT, units.BIMOMENT)
        )
        for part, dimension in zip(np.split(components, [3, 6], axis=1), dimensions, strict=True):
            if size := np.linalg.norm(part, axis=1).max():
                found.add((float(f"{size:.9g}"), dimension))
    return found.pop() if len(found) == 1 else None


KIND = Kind(
    "buckling",
    (count_option("modes", "How many modes to find", 3, MAX_MODES),),
    (
        Property("LoadFactors", "FloatList", "Critical factors, ascending", "Results", True),
        Property("ReversedLoadFactors", "FloatList", "With all loads reversed", "Results", True),
        Property("ModeKinds", "StringList", "The kind of each mode", "Results", True),
    ),
    solve,
)
