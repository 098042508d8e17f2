"""Second-order statics, with imperfections."""

from dataclasses import replace
from functools import partial
from math import pi
from typing import Any

from thinwall_solvers.frame.model import RIGID
from thinwall_solvers.frame.refinement import MAX_MODES
from thinwall_solvers.frame.second_order import Bow, Imperfection, SecondOrder, solve_second_order

from ..objects.analysis import Inputs
from ..units import LENGTH, show
from . import static
from .frames import FrameModel, frame_of
from .kind import Job, Kind, Outcome, output
from .options import (
    COMBINATION,
    PLANE,
    count_option,
    flag_option,
    length_or_share,
    number_option,
    ratio,
    text_option,
)

IMPERFECTIONS = (
    text_option("bow_y", "Bow along y, as L/300", length_or_share),
    text_option("bow_z", "Bow along z", length_or_share),
    text_option("sway_x", "Sway along X, as 1/200", ratio),
    text_option("sway_y", "Sway along Y", ratio),
    number_option("imperfection", "Size of a buckling mode", LENGTH, signed=True),
    count_option("imperfection_mode", "Which mode", 1, MAX_MODES),
)


def imperfection_of(model: FrameModel, options: dict[str, Any]) -> Imperfection:
    bows = []
    for index, segment in enumerate(model.segments):
        length = segment.member.Length.Value
        amplitude = complex(*(length_or_share(options[key], length) for key in ("bow_y", "bow_z")))
        if amplitude and segment.member.Kind != RIGID:
            start, _, end = segment.stations
            bows.append(Bow(index, amplitude, (pi * start / length, pi * end / length)))
    sway = ratio(options["sway_x"]), ratio(options["sway_y"]), 0.0
    return Imperfection(
        tuple(bows), sway, options["imperfection_mode"] - 1, options["imperfection"]
    )


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = frame_of(objects, options)
    solve = partial(
        solve_second_order, model.frame, imperfection_of(model, options), options["iterate"]
    )
    return Job(solve, partial(present, model))


def present(model: FrameModel, solution: SecondOrder) -> Outcome:
    outcome = static.present(model, "Second-order statics", solution.statics)
    factor = solution.critical_factor
    if factor < 1.1:
        outcome.warnings.insert(
            0, f"The critical factor is only {show(factor)}, so the result is very sensitive."
        )
    return replace(outcome, values=outcome.values | {"CriticalLoadFactor": factor})


KIND = Kind(
    "second order",
    (COMBINATION, PLANE, flag_option("iterate", "Iterate on the forces"), *IMPERFECTIONS),
    (
        *static.OUTPUTS,
        output("CriticalLoadFactor", "Float", "Infinite if the loads cannot buckle it"),
    ),
    prepare,
)
