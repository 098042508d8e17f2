"""Creep under lasting loads, and the time at which the structure fails."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.frame.model import Frame
from thinwall_solvers.plane.layout import Layout
from thinwall_solvers.plane.study import (
    COLLAPSE,
    GROWING,
    STABLE,
    UNFINISHED,
    CreepOptions,
    CreepStudy,
    ModeImperfection,
    solve_creep,
)

from ..objects.analysis import Inputs
from ..objects.creep_law import law_doubts
from ..objects.member import SHELL
from ..units import LENGTH, NUMBER, STRESS, TIME, in_unit, show, shown_unit
from . import second_order, spatial_creep, stepping
from .kind import Job, Kind, Outcome, Plot, Series, output
from .layouts import PlaneModel, layout_of
from .options import flag_option, number_option

SPATIAL, SPATIAL_ONLY = "spatial", ("bow_y", "bow_z", "sway_x", "sway_y", "stress_limit")


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    spatial_options = [keyword for keyword in SPATIAL_ONLY if options[keyword]]
    is_spatial = spatial_options or any(m.Material.ShearCreepTable for m in objects.members)
    if options["model"] == SPATIAL or (options["model"] == stepping.AUTOMATIC and is_spatial):
        return spatial_creep.prepare(objects, options)
    if spatial_options:
        raise InputError(
            f"{spatial_options[0]} is for the spatial model. Choose that, or leave it out."
        )
    try:
        model = layout_of(objects, options)
    except GeometryError:
        if options["model"] != stepping.AUTOMATIC or any(m.Kind == SHELL for m in objects.members):
            raise
        return spatial_creep.prepare(objects, options)
    questions = CreepOptions(
        options["duration"] or inf,
        options["load_ratio"],
        options["deflection_limit"] or inf,
        life=options["life"],
        curve=options["curve"],
    )
    frame = stepping.spatial_frame(model, options)
    flaw = stepping.flaw_of(options)
    return Job(
        partial(solve, frame, model.plane.normal, model.layout, flaw, questions),
        partial(present, model, questions),
    )


def solve(
    frame: Frame | None,
    normal: Floats,
    layout: Layout,
    flaw: ModeImperfection,
    questions: CreepOptions,
) -> tuple[float | None, CreepStudy]:
    return stepping.lateral_factor(frame, normal), solve_creep(layout, flaw, questions)


def present(
    model: PlaneModel, questions: CreepOptions, solution: tuple[float | None, CreepStudy]
) -> Outcome:
    lateral, answers = solution
    instants, meshed = answers.creep.instants, answers.mesh
    times = [instant.time for instant in instants]
    factors = (
        f"Load factor {show(answers.scale)}\nCritical: {_number(answers.instantaneous_factor)} at "
        f"once, {_number(answers.long_term_factor)} in the long term"
    )
    lines = ["Creep", _verdict(answers, times[-1]), factors]
    if answers.life_factor:
        lines.append(
            f"Largest load factor for {show(questions.life, TIME)}: "
            f"{show(answers.life_factor, digits=3)}"
        )
    captions = [
        "\n".join([*lines, f"Step {k + 1}: after {show(time, TIME)}"])
        for k, time in enumerate(times)
    ]
    record, yielding = stepping.record_steps(
        model, meshed, instants, captions, "time", times, len(times) - 1
    )
    values = {
        "Verdict": answers.verdict,
        "CriticalTime": answers.creep.critical_time,
        "TimeToLimit": answers.time_to_limit,
        "LoadFactor": answers.scale,
        "InstantaneousLoadFactor": answers.instantaneous_factor,
        "LongTermLoadFactor": answers.long_term_factor,
        "LoadFactorForLife": answers.life_factor,
    }
    warnings = [
        *stepping.doubts(model, lateral, answers.instantaneous_factor, answers.creep.stop_reason),
        *_doubts(model, answers, max(questions.duration, questions.life)),
        *yielding,
    ]
    return Outcome(record, values, warnings, plots=list(_plots(answers, times)))


def _number(factor: float) -> str:
    return show(factor) if factor < inf else "none"


def _verdict(answers: CreepStudy, last: float) -> str:
    limit = (
        f"; it passes the deflection limit after {show(answers.time_to_limit, TIME)}"
        if answers.time_to_limit < inf
        else ""
    )
    return {
        COLLAPSE: f"Collapse after {show(last, TIME)}",
        GROWING: (
            f"Not stable in the long term{limit or f'; no collapse within {show(last, TIME)}'}"
        ),
        STABLE: f"Stable{limit}",
        UNFINISHED: f"No verdict: it stopped after {show(last, TIME)}",
    }[answers.verdict]


def _doubts(model: PlaneModel, answers: CreepStudy, horizon: float) -> Iterator[str]:
    if answers.too_perfect:
        yield (
            "The model is perfect, so it does not bend as a real one would under this load. Give "
            "a bow or an imperfection: the time to failure depends on it."
        )
    members = model.objects.members
    for label in dict.fromkeys(m.Material.Label for m in members if m.Material.ShearCreepTable):
        yield f"Only the spatial model takes the shear creep of {label}. Here G creeps as E does."
    yield from law_doubts(members, horizon)


def _plots(answers: CreepStudy, times: list[float]) -> Iterator[Plot]:
    unit = shown_unit(times[-1] or 1, TIME)
    label = f"Time ({unit})"
    x = [in_unit(time, TIME, unit) for time in times]
    travel = stepping.travel_of(answers.mesh, answers.creep.instants).tolist()
    marks = []
    if answers.verdict == COLLAPSE:
        marks.append(Series("collapse", x[-1:], travel[-1:], marks=True))
    yield Plot("Creep", label, "Displacement (mm)", [Series("creep", x, travel), *marks])
    if times[-1]:
        first = x.count(0)
        yield Plot(
            "Creep, in log time",
            label,
            "Displacement (mm)",
            [Series("creep", x[first:], travel[first:]), *marks],
            log_x=True,
        )
    if curve := [
        (in_unit(time, TIME, unit), factor) for factor, time in answers.curve if 0 < time < inf
    ]:
        lives, factors = map(list, zip(*curve, strict=True))
        yield Plot(
            "Time to failure", label, "Load factor", [Series("failure", lives, factors)], log_x=True
        )


KIND = Kind(
    "creep",
    (
        number_option("duration", "Duration, or 0 for all time", TIME),
        number_option("load_ratio", "Share of the critical load, or 0", NUMBER),
        number_option("deflection_limit", "Deflection limit", LENGTH),
        number_option("life", "Find the load for a life of", TIME),
        flag_option("curve", "Plot life against load"),
        *stepping.model_options(SPATIAL),
        *stepping.IMPERFECTIONS,
        *second_order.IMPERFECTIONS[:4],
        number_option("stress_limit", "Stress limit, in space", STRESS),
    ),
    (
        output("Verdict", "String", '"stable", "growing", "collapse" or "unfinished"'),
        output(
            "CriticalTime", "Float", "In seconds; infinite if there is none within the duration"
        ),
        output(
            "TimeToLimit",
            "Float",
            "Seconds to the deflection limit, by default a fiftieth of the model's size",
        ),
        output("LoadFactor", "Float", "On the loads, as analyzed"),
        output("InstantaneousLoadFactor", "Float", "At which it fails at once"),
        output("LongTermLoadFactor", "Float", "Below which it is stable for ever"),
        output("LoadFactorForLife", "Float", "The largest that lasts for the given life"),
    ),
    prepare,
)
