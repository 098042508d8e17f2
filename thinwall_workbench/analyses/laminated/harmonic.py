"""The steady response to loads that vary as a sine in time."""

import re
from dataclasses import replace
from functools import partial
from math import pi
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.laminate.response import BeamResponse, solve_response
from thinwall_solvers.laminate.spans import Beams
from thinwall_solvers.laminate.spectrum import natural_modes
from thinwall_solvers.progress import checkpoint

from ...objects.analysis import Inputs
from ...units import FREQUENCY, LENGTH, NUMBER, read, show
from ..kind import Job, Kind, Outcome, Plot, Series, output
from ..layouts import support_fields
from ..options import COMBINATION, PLANE, flag_option, number_option, text_option
from .beams import THEORY, BeamModel, beams_of, record_of, sample

SWEEP, MAX_FREQUENCIES = 121, 2000


def frequencies_of(text: str) -> list[float]:
    """Such as "10; 20; 50" or "0 to 2 kHz"."""
    ends = re.split(r"\bto\b", text)
    words = ends if len(ends) == 2 else re.split(r";|, ", text) * bool(text)
    values = [read(word, FREQUENCY, "frequencies") for word in words]
    if min(values, default=0) < 0 or len(values) > MAX_FREQUENCIES or max(values, default=0) > 1e9:
        raise InputError(f"give at most {MAX_FREQUENCIES} frequencies, each from 0 to 1e9 Hz.")
    return np.linspace(values[0], values[1], SWEEP).tolist() if len(ends) == 2 else values


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    steady = objects.weights + [load for load in objects.loads if load.Constant]
    model = beams_of(
        replace(objects, weights=[], loads=[load for load in objects.loads if not load.Constant]),
        options,
    )
    model.warnings.extend(f"{obj.Label} does not oscillate, so it is left out." for obj in steady)
    if not model.beams.layout.loads or not all(section.I0 for section in model.beams.sections):
        raise InputError(
            "it needs a load that is not held constant, and a density for every material. "
            "Give both."
        )
    if options["damping"] >= 1:
        raise InputError("damping is a share of the critical one. Give such as 0.02.")
    return Job(
        partial(solve, model.beams, frequencies_of(options["frequencies"]), 2 * options["damping"]),
        partial(present, model),
    )


def solve(beams: Beams, hertz: list[float], loss: float) -> tuple[list[float], list[BeamResponse]]:
    if not hertz:
        hertz = np.linspace(0, 1.171 * natural_modes(beams, 3)[0][-1].value / 2 / pi, SWEEP + 1)[
            1:
        ].tolist()
    responses: list[BeamResponse] = []
    for frequency in hertz:
        checkpoint(len(responses) / len(hertz))
        responses.append(solve_response(beams, 2 * pi * frequency, loss))
    return hertz, responses


def present(model: BeamModel, solution: tuple[list[float], list[BeamResponse]]) -> Outcome:
    hertz, responses = solution
    sampled = sample(model, responses)
    reactions = np.array([response.reactions() for response in responses])
    # Each state is drawn at the instant of its largest motion.
    shifts = sampled.values[..., :3].reshape(len(hertz), -1)
    phase = np.exp(-0.5j * np.angle(shifts[range(len(hertz)), np.abs(shifts).argmax(axis=1)] ** 2))
    values = sampled.values * phase[:, None, None, None]
    reactions = reactions * phase[:, None, None]
    record = record_of(
        model, replace(sampled, values=values), reactions.real, [""] * len(hertz), to_scale=True
    )
    peaks = [
        float(
            np.linalg.norm(
                replace(record.motion(0), values=own[..., :3]).sampled(41), axis=-1
            ).max()
        )
        for own in values
    ]
    record = replace(
        record,
        captions=np.array(
            [
                f"Harmonic response, in the plane\nAt {show(f)} Hz: amplitude {show(peak, LENGTH)}"
                for f, peak in zip(hertz, peaks, strict=True)
            ]
        ),
        first_shown=np.array(np.argmax(peaks)),
        step_name=np.array("frequency"),
        step_values=np.array(hertz),
        lagging=values.imag,
        lagging_reactions=support_fields(model.plane, reactions.imag)["reactions"],
    )
    order = np.argsort(hertz)
    curve = Series(
        "amplitude",
        np.array(hertz)[order].tolist(),
        np.array(peaks)[order].tolist(),
        marks=len(hertz) < 10,
    )
    plot = Plot(
        "Frequency response",
        "Frequency (Hz)",
        "Largest amplitude (mm)",
        [curve],
        log_y=min(peaks) > 0,
    )
    return Outcome(
        record, {"Frequencies": hertz, "Amplitudes": peaks}, model.warnings, plots=[plot]
    )


KIND = Kind(
    "harmonic",
    (
        text_option("frequencies", "Frequencies, as 10; 20 or 0 to 500", frequencies_of),
        number_option("damping", "Damping ratio", NUMBER),
        THEORY,
        flag_option("rotary_inertia", "Rotary inertia", True),
        COMBINATION,
        PLANE,
    ),
    (
        output("Frequencies", "FloatList", "In Hz"),
        output("Amplitudes", "FloatList", "The largest at each, in mm"),
    ),
    prepare,
)
