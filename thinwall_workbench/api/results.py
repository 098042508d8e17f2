"""make_analysis, run, probe and reaction."""

import json
from dataclasses import asdict
from numbers import Integral
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import FREEDOMS, RESULTANTS, require_on_member

from ..analyses import KINDS
from ..analyses.kind import Job, Outcome
from ..analyses.options import choice
from ..objects.analysis import Analysis, Model
from ..objects.base import blamed_on, refresh
from ..objects.edits import awaits_recompute
from ..objects.member import Member
from ..objects.record import Record
from ..objects.result import Result
from ..objects.support import Support
from ..objects.upkeep import give_sections
from ..units import NUMBER, TIME, Value, read
from .actions import place_values
from .steps import chosen_members, undo_step


def make_analysis(kind: str, members: Any = None, **options: Any) -> Any:
    """An analysis of some members, or of all in the active document."""
    with blamed_on("Analysis"):
        known = KINDS[choice(kind, KINDS, "the kind")]
        document, chosen = chosen_members(members)
        keywords = [option.keyword for option in known.options]
        for keyword in options.keys() - keywords:
            raise InputError(
                f"{known.name} has no option {keyword}. It has: {', '.join(keywords)}."
            )
        with undo_step(document, "Make analysis"):
            analysis = Analysis.create(document, Kind=known.name, Members=chosen)
            analysis.Label = known.name.capitalize() + " analysis" * ("check" not in known.name)
            for option in known.options:
                option.property.add_to(analysis)
                option.property.write(
                    analysis, option.checked(options.get(option.keyword, option.default))
                )
            refresh(analysis)
        return analysis


def run(analysis: Any) -> Any:
    """Solve, and return the result object, which takes the place of the previous one."""
    with (
        blamed_on(getattr(analysis, "Label", "Analysis")),
        undo_step(Analysis.require(analysis).Document, "Run analysis"),
    ):
        job = prepare(analysis)
        return store(analysis, job.present(job.solve()))


def prepare(analysis: Any) -> Job:
    kind, model = KINDS[choice(analysis.Kind, KINDS, "the kind")], Analysis.model(analysis)
    for obj in [*model.objects, analysis]:
        refresh(obj)
    give_sections(model.members)
    return kind.prepare(
        model,
        {
            option.keyword: option.checked(option.ensured_on(analysis).read(analysis))
            for option in kind.options
        },
    )


def store(analysis: Any, outcome: Outcome) -> Any:
    kind, result = KINDS[analysis.Kind], Result.of_analysis(analysis)
    if result is None:
        result = Result.create(analysis.Document, Analysis=analysis, Scale=1.0)
        result.Label = f"{kind.name.capitalize()} result"
    for output in kind.outputs:
        output.add_to(result)
        output.write(result, outcome.values[output.name])
    Result.write(
        result,
        Mode=int(outcome.record.first_shown) + 1,
        Record=outcome.record.encode(),
        Tables=json.dumps({title: rows for title, rows in outcome.tables.items() if len(rows) > 1}),
        Plots=json.dumps(list(map(asdict, outcome.plots))),
        Fingerprint=Analysis.fingerprint(analysis),
        Warnings=outcome.warnings + _model_warnings(Analysis.model(analysis)),
    )
    refresh(result)
    return result


def probe(
    result: Any,
    member: Any,
    at: Value,
    *,
    mode: int | None = None,
    time: Value = None,
    factor: Value = None,
) -> dict[str, float]:
    """Motions and resultants in member axes, just after the place `at`. Modes count from 1.

    ux is that of the centroid, and uy and uz are those of the shear center. A mode has an
    arbitrary size; its resultants are those of the loads at its critical factor.

    In a creep or path result give a `time`, a load `factor` (where it is first reached), or a step
    as `mode`. The default is the end of a creep run, and the first critical point of a path.
    """
    with blamed_on(getattr(result, "Label", "Result")):
        record = Result.record(Result.require(result))
        states, place = _states(record, mode, time, factor), place_values(at)
        spans = record.spans[record.names == Member.require(member, result.Document).Name]
        if len(spans) == 0:
            raise InputError(f"{member.Label} was not in this analysis. Add it, and run again.")
        x = {"start": 0.0, "end": spans.max()}.get(place["At"], place.get("Distance", np.nan))
        require_on_member(x, spans.max())
    where = record.locate(member.Name, x)
    values = np.sum(
        [
            share * np.append(record.motion(k).at(*where)[0, :6], record.forces(k).at(*where))
            for k, share in states
        ],
        axis=0,
    ).tolist()
    return dict(zip(FREEDOMS[:6] + RESULTANTS, values, strict=True))


def reaction(
    result: Any, support: Any, *, mode: int | None = None, time: Value = None, factor: Value = None
) -> dict[str, float]:
    """What a support does to the structure: Fx Fy Fz Mx My Mz in global axes, and B."""
    with blamed_on(getattr(result, "Label", "Result")):
        record = Result.record(Result.require(result))
        found = np.flatnonzero(
            record.support_names == Support.require(support, result.Document).Name
        )
        if len(found) == 0:
            raise InputError(f"{support.Label} was not a point support in this analysis.")
        states = _states(record, mode, time, factor)
        forces = np.sum([share * record.support_forces(k)[found[0]] for k, share in states], axis=0)
    return dict(zip(("Fx", "Fy", "Fz", "Mx", "My", "Mz", "B"), forces.tolist(), strict=True))


def _states(record: Record, mode: Any, time: Value, factor: Value) -> list[tuple[int, float]]:
    """The states to blend, and their shares."""
    asked = {
        name: value for name, value in (("time", time), ("factor", factor)) if value is not None
    }
    if not asked:
        mode = int(record.first_shown) + 1 if mode is None else mode
        if not (isinstance(mode, Integral) and 1 <= int(mode) <= len(record.motions)):
            raise InputError(
                f"there is no mode {mode!r}. Give one from 1 to {len(record.motions)}."
            )
        return [(int(mode) - 1, 1.0)]
    name, steps = record.step_name.tolist(), record.step_values
    if mode is not None or list(asked) != [name]:
        raise InputError(f"give only {f'one of {name} and ' if name else ''}mode for this result.")
    value = read(asked[name], TIME if name == "time" else NUMBER, name)
    if len(same := np.flatnonzero(np.isclose(steps, value, rtol=1e-8, atol=0))) and (
        name == "time" or same[0] == steps.argmax()
    ):
        return [(int(same[-1]), 1.0)]
    for k in np.flatnonzero((steps[:-1] - value) * (steps[1:] - value) <= 0).tolist():
        share = (value - steps[k]) / (steps[k + 1] - steps[k])
        return [(k, 1 - share), (k + 1, share)]
    raise InputError(
        f"the {name} {value:g} was not reached. Give one from {steps.min():g} to {steps.max():.7g}."
    )


def _model_warnings(model: Model) -> list[str]:
    warnings = [f"{obj.Label}: {text}" for obj in model.objects for text in obj.Warnings]
    drawn = {source.Name: source for obj in model.objects for source in obj.OutList}
    return warnings + [
        f"{source.Label} has been edited but not recomputed, so its last shape was used. "
        "Recompute the document, and run again."
        for source in drawn.values()
        if not hasattr(source, "ThinWallType") and awaits_recompute(source)
    ]
