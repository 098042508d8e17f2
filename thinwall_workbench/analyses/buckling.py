"""Linear buckling."""

from dataclasses import replace
from functools import partial
from math import inf, pi, sqrt
from typing import Any

import numpy as np

from thinwall_solvers.frame.buckling import Buckling, solve_buckling
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.refinement import MAX_MODES

from .. import units
from ..display.record import Record
from ..objects.analysis import Inputs
from ..objects.attached import ALONG
from ..objects.load import Load
from ..units import show
from . import wall_check
from .frames import FrameModel, frame_of
from .kind import Job, Kind, Outcome, output
from .options import COMBINATION, PLANE, count_option
from .recording import State, frame_warnings, record_of, stress_peaks


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = frame_of(objects, options)
    return Job(
        partial(solve_buckling, model.frame, options["modes"]),
        partial(present, model, options["modes"]),
    )


def present(model: FrameModel, wanted: int, solution: Buckling) -> Outcome:
    modes, record = solution.modes, buckling_record(model, solution)
    peaks = stress_peaks(model.segments, record, 0)
    warnings = list(
        frame_warnings(
            model, solution.statics, peaks, "the critical load" if modes else "this load"
        )
    )
    if not modes:
        warnings.insert(0, " ".join(str(record.captions[0]).splitlines()[1:]))
    elif modes[0].factor < 1:
        warnings.insert(0, "The applied loads are above the critical load.")
    if 0 < len(modes) < wanted:
        warnings.append(f"These loads have only {len(modes)} of the modes asked for.")
    members = _critical_members(model, record) if modes else []
    values = {name: [row[k] for row in members] for k, name in enumerate(_PER_MEMBER)} | {
        "LoadFactors": [mode.factor for mode in modes],
        "ReversedLoadFactors": list(solution.reversed_factors),
        "ModeKinds": [mode.kind for mode in modes],
    }
    factors = [[str(number), show(mode.factor), mode.kind] for number, mode in enumerate(modes, 1)]
    factors += [["", show(factor), "loads reversed"] for factor in solution.reversed_factors[:1]]
    critical = [
        [
            label,
            show(N, units.FORCE),
            show(M, units.MOMENT),
            *(show(x, units.LENGTH) if N else "" for x in lengths),
        ]
        for label, N, M, *lengths in members
    ]
    tables = {
        "Modes": [["Mode", "Factor", "Kind"], *factors],
        "In the first mode": [["Member", "Ncr", "Mcr", "Lcr,y", "Lcr,z"], *critical],
    }
    return wall_check.with_wall_check(model, solution, Outcome(record, values, warnings, tables))


def buckling_record(model: FrameModel, solution: Buckling) -> Record:
    loads = [solution.statics, *filter(None, [solution.constant_statics])]
    states = [State(mode.shape, [mode.factor, 1][: len(loads)], "") for mode in solution.modes]
    if not states:
        verdict = "No buckling\nIt cannot buckle under these loads, however large they grow."
        for factor in solution.reversed_factors[:1]:
            verdict += f"\nReversed, they buckle it at a factor of {show(factor)}."
        motion = solution.statics.motion
        at_rest = State(Field(motion.mesh, np.zeros_like(motion.values)), [1] * len(loads), verdict)
        return record_of(model, loads, [at_rest], to_scale=False)
    record = record_of(model, loads, states, to_scale=False)
    return replace(
        record,
        captions=np.array([_caption(model, solution, record, k) for k in range(len(states))]),
    )


def _extremes(record: Record, state: int) -> tuple[np.ndarray, np.ndarray]:
    """The largest compression and moment of each element, without what is round-off."""
    resultants = record.forces(state).sampled(101 if len(record.mesh.left) < 500 else 11)
    compression = -resultants[..., 0].min(axis=1)
    moment = np.hypot(resultants[..., 4], resultants[..., 5]).max(axis=1)
    lever = record.spans.max()
    noise = 1e-6 * max(np.abs(compression).max(), moment.max() / lever)
    return compression * (compression > noise), moment * (moment > noise * lever)


def _caption(model: FrameModel, solution: Buckling, record: Record, number: int) -> str:
    mode = solution.modes[number]
    lines = [f"Mode {number + 1}: {mode.kind} buckling"]
    if load := _single_load(model):
        lines.append(f"Critical load {show(mode.factor * load[0], load[1])}")
    lines.append(f"Load factor {show(mode.factor)}")
    for name, values, dimension in zip(
        ("compression", "moment"),
        _extremes(record, number),
        (units.FORCE, units.MOMENT),
        strict=True,
    ):
        text = show(values.max(), dimension)
        if values.any() and not lines[1].endswith(f" {text}"):
            lines.append(f"Largest {name} {text}")
    return "\n".join(lines)


def _single_load(model: FrameModel) -> tuple[float, units.Dimension] | None:
    """The size of the growing loads, if they are all forces or all moments of one size."""
    found = set()
    for load, factor in model.factored_loads:
        if load.Constant:
            continue
        if not Load.holds(load):
            return None
        components = factor * np.array([Load.components(load, x) for x in Load.span(load)])
        along = load.At == ALONG
        dimensions = (units.LINE_FORCE, units.LINE_MOMENT) if along else (units.FORCE, units.MOMENT)
        for part, dimension in zip(
            np.split(components, [3, 6], axis=1), (*dimensions, units.BIMOMENT), strict=True
        ):
            if size := np.linalg.norm(part, axis=1).max():
                found.add((float(f"{size:.9g}"), dimension))
    return found.pop() if len(found) == 1 else None


def _critical_members(model: FrameModel, record: Record) -> list[tuple[Any, ...]]:
    """Rows in the order of _PER_MEMBER. Effective lengths refer to the section at the start."""
    by_piece = np.zeros((2, len(model.segments)))
    for extreme, values in zip(by_piece, _extremes(record, 0), strict=True):
        np.maximum.at(extreme, record.mesh.element_member, values)
    rows = []
    for pieces in model.pieces().values():
        N, M = by_piece[:, pieces].max(axis=1).tolist()
        member = model.frame.members[pieces[0]]
        lengths = (
            pi * sqrt(member.material.E * inertia / N) if N else inf
            for inertia in (member.section.Iy, member.section.Iz)
        )
        rows.append((member.name, N, M, *lengths))
    return rows


_PER_MEMBER = {
    "MemberLabels": output("MemberLabels", "StringList", "The order of the lists by member"),
    "CriticalAxialForces": output(
        "CriticalAxialForces", "FloatList", "Compression in the first mode, in N"
    ),
    "CriticalMoments": output(
        "CriticalMoments", "FloatList", "Largest moment in the first mode, in N mm"
    ),
    "EffectiveLengthsY": output("EffectiveLengthsY", "FloatList", "For bending about y, in mm"),
    "EffectiveLengthsZ": output("EffectiveLengthsZ", "FloatList", "For bending about z, in mm"),
}

KIND = Kind(
    "buckling",
    (count_option("modes", "How many modes", 3, MAX_MODES), COMBINATION, PLANE),
    (
        output("LoadFactors", "FloatList", "Critical factors, ascending"),
        output("ReversedLoadFactors", "FloatList", "With the growing loads reversed"),
        output("ModeKinds", "StringList", "The kind of each mode"),
        *_PER_MEMBER.values(),
        *wall_check.OUTPUTS,
    ),
    prepare,
)
