"""Natural frequencies and modes."""

from functools import partial
from typing import Any

from thinwall_solvers.analyses.vibration import VibrationResults, vibration
from thinwall_solvers.frame.refinement import MAX_MODES

from ..display.tables import mark
from ..objects.analysis import Inputs
from ..objects.factors import parse_factors
from ..translate import STANDARD_GRAVITY
from ..units import FREQUENCY
from . import shells
from .kind import Kind, Outcome, Prepared, job_of, least, output
from .options import (
    FRAME,
    THEORY,
    count_option,
    factors_option,
    flag_option,
    further,
)
from .recording import record_of
from .tables import limit_tables

# A self-weight, if there is one, sets the direction.
GRAVITY = (0, 0, -STANDARD_GRAVITY)


def prepare(inputs: Inputs, options: dict[str, Any]) -> Prepared:
    given = {key: options[key] for key in ("modes", "rotary_inertia", "preload", "theory")}
    text = options["mass_combination"]
    masses = {"mass_combination": parse_factors(text, inputs.cases), "gravity": GRAVITY}
    return job_of(vibration, partial(present, text), inputs, options, **given, **masses)


def present(mass: str, inputs: Inputs, results: VibrationResults) -> Outcome:
    modes = list(enumerate(results.frequencies, 1))
    more = f"\nWith the mass of {mass}" if mass else ""
    captions = [f"Mode {k}: {mark(f)} Hz\nPeriod {mark(1 / f)} s{more}" for k, f in modes]
    outcome = Outcome(
        record_of(inputs, results.solution, captions, to_scale=False),
        {"Frequencies": results.frequencies},
        results.findings,
        {"Modes": [["Mode", "Frequency"], *([str(k), mark(f, FREQUENCY)] for k, f in modes)]}
        | limit_tables(results.checks),
    )
    return shells.with_mesh(outcome, results.solution)


KIND = Kind(
    "vibration",
    (
        count_option("modes", "How many modes", 6, MAX_MODES),
        flag_option("rotary_inertia", "Rotary and warping inertia", True),
        flag_option("preload", "Under the loads"),
        *shells.OPTIONS,
        *FRAME,
        further(factors_option("mass_combination", "Loads as mass, as G + 0.3 Q")),
        THEORY,
    ),
    (
        output("Frequencies", "FloatList", "Ascending, in Hz", column="Frequency", of=FREQUENCY),
        *shells.OUTPUTS,
    ),
    prepare,
    least("Frequencies"),
)
