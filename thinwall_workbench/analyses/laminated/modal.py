"""Natural frequencies and buckling loads of laminates, in their bending plane."""

from dataclasses import replace
from functools import partial
from math import pi
from typing import Any

import numpy as np

from thinwall_solvers.laminate.response import BeamResponse, solve_response
from thinwall_solvers.laminate.spans import Beams
from thinwall_solvers.laminate.spectrum import BeamMode, buckling_modes, natural_modes

from ...display.record import Record
from ...objects.analysis import Inputs
from ...units import show
from ..kind import Job, Outcome
from .beams import BeamModel, beams_of, record_of, sample

IN_PLANE = "Only modes in the bending plane"


def prepare_vibration(objects: Inputs, options: dict[str, Any]) -> Job:
    preload = options["preload"]
    model = (
        beams_of(objects, options)
        if preload
        else beams_of(objects.unloaded(), options | {"combination": ""})
    )
    return Job(
        partial(natural_modes, model.beams, options["modes"], preload),
        partial(present_vibration, model),
    )


def present_vibration(model: BeamModel, solution: tuple[list[BeamMode], int]) -> Outcome:
    modes, rigid = solution
    hertz = [mode.value / 2 / pi for mode in modes]
    record = _record(
        model,
        [mode.shape for mode in modes],
        [f"Mode {k}: {show(f)} Hz\n{IN_PLANE}" for k, f in enumerate(hertz, 1)],
    )
    warnings = list(model.warnings)
    if rigid:
        ways = "1 way" if rigid == 1 else f"{rigid} ways"
        warnings.append(
            f"It is free to move in {ways}, at zero frequency, which the list leaves out."
        )
    table = [["Mode", "Frequency"]] + [[str(k), f"{show(f)} Hz"] for k, f in enumerate(hertz, 1)]
    return Outcome(record, {"Frequencies": hertz}, warnings, {"Modes": table})


def prepare_buckling(objects: Inputs, options: dict[str, Any]) -> Job:
    model = beams_of(objects, options)
    return Job(partial(_buckle, model.beams, options["modes"]), partial(present_buckling, model))


def _buckle(beams: Beams, count: int) -> tuple[list[BeamMode], list[BeamMode], BeamResponse]:
    return buckling_modes(beams, count), buckling_modes(beams, count, -1), solve_response(beams)


def present_buckling(
    model: BeamModel, solution: tuple[list[BeamMode], list[BeamMode], BeamResponse]
) -> Outcome:
    modes, reversed_modes, statics = solution
    factors = [mode.value for mode in modes]
    captions = [
        f"Mode {k}: flexural buckling\nLoad factor {show(f)}\n{IN_PLANE}"
        for k, f in enumerate(factors, 1)
    ]
    record = _record(
        model,
        [mode.shape for mode in modes] or [statics],
        captions or ["No buckling\nNo member is in compression."],
    )
    warnings = list(model.warnings)
    if not modes:
        warnings.append("No member is in compression.")
    elif min(factors) < 1:
        warnings.append("The applied loads are above the critical load.")
    for member, section, laminate in zip(
        model.members, model.beams.sections, model.laminates, strict=True
    ):
        if not laminate or member.Section.LaminateWidth.Value < 2 * laminate.thickness:
            warnings.append(
                f"{member.Label} may buckle out of the bending plane first, which is not checked."
            )
        if section.B:
            warnings.append(
                f"The stack of {member.Label} is unsymmetric, so it may bend from the start, "
                "well below this load."
            )
    values = {
        "LoadFactors": factors,
        "ReversedLoadFactors": [mode.value for mode in reversed_modes],
        "ModeKinds": ["flexural"] * len(modes),
    }
    table = [["Mode", "Factor"]] + [[str(k), show(f)] for k, f in enumerate(factors, 1)]
    return Outcome(record, values, warnings, {"Modes": table})


def _record(model: BeamModel, shapes: list[BeamResponse], captions: list[str]) -> Record:
    sampled = sample(model, shapes)
    depth = model.beams.layout.members[0].depths[0]
    sizes = (
        np.abs(sampled.values[..., :6] * np.repeat([1, depth], 3)).max(axis=(1, 2, 3)).clip(1e-300)
    )
    values = sampled.values / sizes[:, None, None, None] * (np.arange(16) < 7)
    return record_of(
        model,
        replace(sampled, values=values),
        np.zeros((len(shapes), len(model.beams.layout.supports), 3)),
        captions,
        to_scale=False,
    )
