"""Natural frequencies and modes."""

from functools import partial
from typing import Any

from thinwall_solvers.frame.refinement import MAX_MODES
from thinwall_solvers.frame.vibration import Vibration, solve_vibration

from ..objects.analysis import Inputs
from ..units import show
from .frames import FrameModel, frame_of
from .kind import Job, Kind, Outcome, output
from .options import COMBINATION, PLANE, count_option, flag_option
from .recording import State, record_of


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = frame_of(
        objects if options["preload"] else objects.unloaded(),
        options if options["preload"] else options | {"combination": ""},
    )
    solve = partial(
        solve_vibration,
        model.frame,
        options["modes"],
        options["rotary_inertia"],
        options["preload"],
    )
    return Job(solve, partial(present, model, options["modes"]))


def present(model: FrameModel, wanted: int, solution: Vibration) -> Outcome:
    loads = list(filter(None, [solution.preload]))
    frequencies = solution.frequencies.tolist()
    states = [
        State(
            shape,
            [1] * len(loads),
            f"Mode {number}: {show(frequency)} Hz\nPeriod {show(1 / frequency)} s",
        )
        for number, (shape, frequency) in enumerate(
            zip(solution.shapes, frequencies, strict=True), 1
        )
    ]
    warnings = list(model.warnings)
    if massless := {member.name for member in model.frame.members if not member.mass}:
        warnings.append(
            f"With no density, {', '.join(sorted(massless)[:5])} carries no mass of its own."
        )
    if len(frequencies) < wanted:
        warnings.append(f"The masses have only {len(frequencies)} modes.")
    table = [["Mode", "Frequency"]] + [
        [str(k), f"{show(f)} Hz"] for k, f in enumerate(frequencies, 1)
    ]
    return Outcome(
        record_of(model, loads, states, to_scale=False),
        {"Frequencies": frequencies},
        warnings,
        {"Modes": table},
    )


KIND = Kind(
    "vibration",
    (
        count_option("modes", "How many modes", 6, MAX_MODES),
        flag_option("rotary_inertia", "Rotary and warping inertia", True),
        flag_option("preload", "Under the loads"),
        COMBINATION,
        PLANE,
    ),
    (output("Frequencies", "FloatList", "Ascending, in Hz"),),
    prepare,
)
