"""The equilibrium path of a plane frame or a shell of revolution, with large displacements."""

from functools import partial
from math import inf
from typing import Any

from thinwall_solvers.arrays import Floats
from thinwall_solvers.frame.model import Frame
from thinwall_solvers.nonlinear.path import BIFURCATION, LIMIT, Path, StopCriteria
from thinwall_solvers.plane.layout import Layout
from thinwall_solvers.plane.mesh import PlaneMesh
from thinwall_solvers.plane.study import ModeImperfection, solve_path

from ..objects.analysis import Inputs
from ..units import LENGTH, NUMBER, show
from . import stepping
from .kind import Job, Kind, Outcome, Plot, Series, output
from .layouts import PlaneModel, layout_of
from .options import count_option, flag_option, number_option

Solution = tuple[float | None, PlaneMesh, Path]


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = layout_of(objects, options)
    stops = StopCriteria(
        options["max_factor"], options["max_displacement"], options["critical_points"]
    )
    frame = stepping.spatial_frame(model, options)
    flaw = stepping.flaw_of(options)
    return Job(
        partial(solve, frame, model.plane.normal, model.layout, flaw, stops, options["branch"]),
        partial(present, model),
    )


def solve(
    frame: Frame | None,
    normal: Floats,
    layout: Layout,
    flaw: ModeImperfection,
    stops: StopCriteria,
    branch: bool,
) -> Solution:
    return stepping.lateral_factor(frame, normal), *solve_path(layout, flaw, stops, branch)


def present(model: PlaneModel, solution: Solution) -> Outcome:
    lateral, meshed, path = solution
    steps = path.steps
    travel = stepping.travel_of(meshed, path.steps).tolist()
    factors = [step.factor for step in steps]
    critical = [k for k, step in enumerate(steps) if step.critical]
    shown = critical[0] if critical else len(steps) - 1
    headline = (
        f"First critical point: {steps[shown].critical} at a load factor of {show(factors[shown])}"
        if critical
        else f"No critical point up to a load factor of {show(max(factors))}"
    )
    captions = [
        f"Equilibrium path\n{headline}\nStep {k + 1}: load factor {show(step.factor)}, "
        f"{step.critical or ('stable' if step.stable else 'unstable')}"
        for k, step in enumerate(steps)
    ]
    record, yielding = stepping.record_steps(
        model, meshed, steps, captions, "factor", factors, shown
    )
    marks = [
        Series(kind, [travel[k] for k in own], [factors[k] for k in own], marks=True)
        for kind in (LIMIT, BIFURCATION)
        if (own := [k for k in critical if steps[k].critical == kind])
    ]
    table = [["Step", "Kind", "Load factor", "Displacement"]]
    table += [
        [str(k + 1), steps[k].critical, show(factors[k]), show(travel[k], LENGTH)] for k in critical
    ]
    return Outcome(
        record,
        {
            "CriticalLoadFactors": [factors[k] for k in critical],
            "CriticalPointKinds": [steps[k].critical for k in critical],
        },
        [*stepping.doubts(model, lateral, max(factors, default=inf), path.stop_reason), *yielding],
        {"Critical points": table},
        [
            Plot(
                "Equilibrium path",
                "Displacement (mm)",
                "Load factor",
                [Series("path", travel, factors), *marks],
            )
        ],
    )


KIND = Kind(
    "path",
    (
        *stepping.model_options(),
        flag_option("branch", "Follow the first branch"),
        number_option("max_factor", "Stop at the load factor", NUMBER),
        number_option("max_displacement", "Stop at the displacement", LENGTH),
        count_option("critical_points", "Stop after critical points", 4, 50),
        *stepping.IMPERFECTIONS,
    ),
    (
        output("CriticalLoadFactors", "FloatList", "In the order met"),
        output("CriticalPointKinds", "StringList", '"limit" or "bifurcation"'),
    ),
    prepare,
)
