"""First-order statics."""

from functools import partial
from typing import Any

import numpy as np

from thinwall_solvers.analyses.static import StaticResults, static

from ..objects.analysis import Inputs
from ..units import LENGTH, STRESS, show, warnings_of
from . import plies
from .kind import Job, Kind, Outcome, job_of, output
from .options import COMBINATION, PLANE, THEORY
from .recording import record_of
from .tables import balance_table, reaction_table

OUTPUTS = (
    output("MaxDisplacement", LENGTH, "Of any point of the walls"),
    output("MaxStress", STRESS, "Von Mises"),
    output("MaxStressAt", "Vector", "In global coordinates"),
    output("MaxStressMember", "String", "The label of the member that it is in"),
)


def prepare(inputs: Inputs, options: dict[str, Any]) -> Job:
    show_results = partial(present, "First-order statics")
    return job_of(static, show_results, inputs, options, theory=options["theory"])


def present(title: str, inputs: Inputs, results: StaticResults) -> Outcome:
    solution, peak = results.solution, results.checks.peak
    displacement = results.max_displacement
    twist = np.abs(solution.motion(0).sampled(21)[..., 3]).max()
    caption = (
        f"{title}\nLargest displacement {show(displacement, LENGTH)}\nLargest twist "
        f"{show(round(np.degrees(twist), 6))}°\n"
        f"Largest stress {show(peak.stress, STRESS)}, in {peak.member.name} at "
        f"{show(peak.x, LENGTH)}"
    )
    values = {
        "MaxDisplacement": displacement,
        "MaxStress": peak.stress,
        "MaxStressAt": tuple(peak.place.tolist()),
        "MaxStressMember": peak.member.name,
    }
    tables = {
        "Reactions": reaction_table(solution),
        "Balance of loads and reactions, about the origin": balance_table(
            results.balance, solution.size
        ),
    }
    record = record_of(inputs, solution, [caption])
    outcome = Outcome(record, values, warnings_of(results.findings), tables)
    return plies.with_plies(outcome, solution, results.plies) if results.plies else outcome


KIND = Kind("static", (COMBINATION, PLANE, THEORY), (*OUTPUTS, *plies.OUTPUTS), prepare)
