"""Creep of thin-walled members in three dimensions, with their twist and warping."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.creep import FrameCreep, solve_frame_creep
from thinwall_solvers.frame.model import RIGID
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.plane.study import GROWING, STABLE, UNFINISHED, first_crossing

from ..display.deformed import largest_displacement
from ..objects.analysis import Inputs
from ..objects.creep_law import chain_of, law_doubts, shear_chain_of
from ..units import LENGTH, STRESS, TIME, in_unit, show, shown_unit
from .frames import FrameModel, frame_of
from .kind import Job, Outcome, Plot, Series
from .recording import State, frame_warnings, record_of, stress_peaks
from .second_order import imperfection_of

# States times elements that are kept.
STORED = 20_000


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    for keyword in ("bow", "life", "curve"):
        if options[keyword]:
            raise InputError(
                f"{keyword} is for the plane and axisymmetric models. In space give "
                f"{'bow_y or bow_z' if keyword == 'bow' else 'a duration'}."
            )
    model = frame_of(objects, options)
    for load, _ in model.factored_loads:
        if getattr(load, "History", ""):
            raise InputError(
                f"{load.Label} has a history, which only the plane and axisymmetric models "
                "take. Clear it."
            )
    laws = tuple(
        (KelvinChain(own.material.E), KelvinChain(own.material.G))
        if own.kind == RIGID
        else (chain_of(s.member.Material), shear_chain_of(s.member.Material))
        for s, own in zip(model.segments, model.frame.members, strict=True)
    )
    solve = partial(
        solve_frame_creep,
        model.frame,
        laws,
        imperfection_of(model, options),
        options["duration"] or inf,
        options["load_ratio"],
    )
    return Job(solve, partial(present, model, objects, options))


def present(
    model: FrameModel, objects: Inputs, options: dict[str, Any], creep: FrameCreep
) -> Outcome:
    count = max(STORED // len(creep.states[0].motion.values), 10)
    kept = np.unique(
        np.linspace(0, len(creep.times) - 1, min(count, len(creep.times))).round().astype(int)
    )
    times = np.array(creep.times)[kept]
    states = [creep.states[k] for k in kept]
    record = record_of(
        model,
        states,
        [State(s.motion, row, "") for s, row in zip(states, np.eye(len(kept)), strict=True)],
        to_scale=True,
    )
    peaks = [stress_peaks(model.segments, record, k) for k in range(len(kept))]
    curves = {
        "Displacement (mm)": np.array([largest_displacement(record, k) for k in range(len(kept))]),
        "Twist (°)": np.degrees(
            [np.abs(state.motion.sampled(21)[..., 3]).max() for state in states]
        ),
        "Stress (MPa)": np.array([max(peak.stress for peak in own) for own in peaks]),
    }
    travel, _, stress = curves.values()
    size = float(
        np.linalg.norm(
            np.ptp(
                np.array([point for m in model.frame.members for point in (m.start, m.end)]), axis=0
            )
        )
    )
    reached = min(
        first_crossing(times, travel, options["deflection_limit"] or size / 50),
        first_crossing(times, stress, options["stress_limit"] or inf),
    )
    verdict = (
        GROWING
        if creep.scale >= creep.long_term_factor * (1 - 1e-6)
        else UNFINISHED
        if creep.trouble
        else STABLE
    )
    headline = {GROWING: "Not stable in the long term", STABLE: "Stable", UNFINISHED: "No verdict"}[
        verdict
    ]
    headline += f"; it reaches its limit after {show(reached, TIME)}" if reached < inf else ""
    factors = (
        f"Critical: {show(creep.instantaneous_factor)} at once, "
        f"{show(creep.long_term_factor)} in the long term"
        if creep.long_term_factor < inf
        else "It cannot buckle"
    )
    captions = [
        f"Creep in space\n{headline}\nLoad factor {show(creep.scale)}\n{factors}\nAfter "
        f"{show(t, TIME)}: {show(u, LENGTH)}, {show(s, STRESS)}"
        for t, u, s in zip(times, travel, stress, strict=True)
    ]
    warnings = []
    if creep.trouble:
        warnings.append(
            f"It stopped early, because {creep.trouble}. The steps up to there are kept."
        )
    if verdict == GROWING and not any(
        options[key] for key in ("bow_y", "bow_z", "sway_x", "sway_y", "imperfection")
    ):
        warnings.append(
            "The model is perfect, so it does not bend as a real one would under this load. "
            "Give a bow or an imperfection."
        )
    warnings += [
        *law_doubts(objects.members, options["duration"] or inf),
        *frame_warnings(model, states[-1], peaks[-1], "the end"),
    ]
    unit = shown_unit(times[-1] or 1, TIME)
    x = [in_unit(time, TIME, unit) for time in times.tolist()]
    plots = [
        Plot("Creep", f"Time ({unit})", name, [Series(name, x, y.tolist())])
        for name, y in curves.items()
    ]
    plots += [
        Plot(
            "Creep, in log time",
            f"Time ({unit})",
            "Displacement (mm)",
            [Series("", x[1:], travel[1:].tolist())],
            log_x=True,
        )
    ] * (len(x) > 1)
    values = {
        "Verdict": verdict,
        "CriticalTime": inf,
        "TimeToLimit": reached,
        "LoadFactor": creep.scale,
        "InstantaneousLoadFactor": creep.instantaneous_factor,
        "LongTermLoadFactor": creep.long_term_factor,
    }
    record = replace(
        record,
        captions=np.array(captions),
        first_shown=np.array(len(kept) - 1),
        step_name=np.array("time"),
        step_values=times,
    )
    return Outcome(record, values, warnings, plots=plots)
