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
    values: dict[str, Any] = {"Frequencies": results.frequencies}
    table = [["Mode", "Frequency"], *([str(k), mark(f, FREQUENCY)] for k, f in modes)]
    if results.mode_kinds:
        values["ModeKinds"] = list(results.mode_kinds)
        names = list(zip(results.mode_kinds, shells.place_texts(results.mode_places), strict=True))
        table = [
            [*row, *own] for row, own in zip(table, [("Kind", "Mainly in"), *names], strict=True)
        ]
        captions = [
            f"{caption}\n{kind.capitalize()}, mainly in {place}"
            for caption, (kind, place) in zip(captions, names, strict=True)
        ]
    outcome = Outcome(
        record_of(inputs, results.solution, captions, to_scale=False),
        values,
        results.findings,
        {"Modes": table} | limit_tables(results.checks),
    )
    return shells.with_mesh(shells.with_places(outcome, results.mode_places), results.solution)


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
        output("ModeKinds", "StringList", "The kind of each mode of a shell model"),
        shells.PLACES,
        *shells.OUTPUTS,
    ),
    prepare,
    least("Frequencies"),
)
