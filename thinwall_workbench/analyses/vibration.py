"""Natural frequencies and modes."""

from typing import Any

from thinwall_solvers.analyses.vibration import VibrationResults, vibration
from thinwall_solvers.frame.refinement import MAX_MODES

from ..objects.analysis import Inputs
from ..units import show, warnings_of
from .kind import Job, Kind, Outcome, job_of, output
from .options import COMBINATION, PLANE, THEORY, count_option, flag_option
from .recording import record_of


def prepare(inputs: Inputs, options: dict[str, Any]) -> Job:
    given = {key: options[key] for key in ("modes", "rotary_inertia", "preload", "theory")}
    return job_of(vibration, present, inputs, options, **given)


def present(inputs: Inputs, results: VibrationResults) -> Outcome:
    modes = list(enumerate(results.frequencies, 1))
    captions = [f"Mode {k}: {show(f)} Hz\nPeriod {show(1 / f)} s" for k, f in modes]
    return Outcome(
        record_of(inputs, results.solution, captions, to_scale=False),
        {"Frequencies": results.frequencies},
        warnings_of(results.findings),
        {"Modes": [["Mode", "Frequency"], *([str(k), f"{show(f)} Hz"] for k, f in modes)]},
    )


KIND = Kind(
    "vibration",
    (
        count_option("modes", "How many modes", 6, MAX_MODES),
        flag_option("rotary_inertia", "Rotary and warping inertia", True),
        flag_option("preload", "Under the loads"),
        COMBINATION,
        PLANE,
        THEORY,
    ),
    (output("Frequencies", "FloatList", "Ascending, in Hz"),),
    prepare,
)
