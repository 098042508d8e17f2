"""make_analysis, run and probe."""

from numbers import Integral
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import FREEDOMS, RESULTANTS, require_on_member

from ..analyses import KINDS
from ..objects.analysis import Analysis, Model
from ..objects.base import blamed_on, refresh
from ..objects.edits import awaits_recompute
from ..objects.member import Member
from ..objects.result import Result
from ..units import Value
from .actions import place_values
from .steps import active_document, choice, undo_step


def make_analysis(kind: str, members: Any = None, **options: Any) -> Any:
    """An analysis, "buckling" or "static", of some members or of all in the active document."""
    with blamed_on("Analysis"):
        known = KINDS[choice(kind, KINDS, "the kind")]
        chosen = (
            [] if members is None else members if isinstance(members, list | tuple) else [members]
        )
        if members is not None and not chosen:
            raise InputError("the list of members is empty. Leave it out to take them all.")
        document = Member.require(chosen[0]).Document if chosen else active_document()
        chosen = [Member.require(member, document) for member in chosen]
        keywords = [option.keyword for option in known.options]
        for keyword in options.keys() - keywords:
            raise InputError(
                f"{known.name} has no option {keyword}. It has: {', '.join(keywords) or 'none'}."
            )
        with undo_step(document, "Make analysis"):
            analysis = Analysis.create(document, Kind=known.name, Members=chosen)
            analysis.Label = f"{known.name.capitalize()} analysis"
            for option in known.options:
                option.property.add_to(analysis)
                option.property.write(
                    analysis, option.checked(options.get(option.keyword, option.default))
                )
            refresh(analysis)
        return analysis


def run(analysis: Any) -> Any:
    """Solve, and return the result object, which takes the place of the previous one."""
    with blamed_on(getattr(analysis, "Label", "Analysis")):
        document = Analysis.require(analysis).Document
        kind = KINDS[choice(analysis.Kind, KINDS, "the kind")]
        with undo_step(document, "Run analysis"):
            model = Analysis.model(analysis)
            for obj in [*model.objects, analysis]:
                refresh(obj)
            options = {o.keyword: o.checked(o.property.read(analysis)) for o in kind.options}
            outcome = kind.solve(model, options)

            result = Result.of_analysis(analysis)
            if result is None:
                result = Result.create(document, Analysis=analysis, Scale=1.0)
                result.Label = f"{kind.name.capitalize()} result"
            for output in kind.outputs:
                output.add_to(result)
                output.write(result, outcome.values[output.name])
            Result.write(
                result,
                Mode=1,
                Record=outcome.record.encode(),
                Fingerprint=Analysis.fingerprint(analysis),
                Warnings=outcome.warnings + _model_warnings(model),
            )
            refresh(result)
        return result


def probe(result: Any, member: Any, at: Value, *, mode: int = 1) -> dict[str, float]:
    """Motions and resultants in member axes, just after the place `at`. Modes count from 1.

    ux is that of the centroid, and uy and uz are those of the shear center. A mode has an
    arbitrary size; its resultants are those of the loads at its critical factor.
    """
    with blamed_on(getattr(result, "Label", "Result")):
        record = Result.record(Result.require(result))
        found = np.flatnonzero(record.names == Member.require(member, result.Document).Name)
        if len(found) == 0:
            raise InputError(f"{member.Label} was not in this analysis. Add it, and run again.")
        if not (isinstance(mode, Integral) and 1 <= mode <= len(record.motions)):
            raise InputError(
                f"there is no mode {mode!r}. Give one from 1 to {len(record.motions)}."
            )
        index, place = int(found[0]), place_values(at)
        length = record.lengths[index]
        x = {"start": 0.0, "end": length}.get(place["At"], place.get("Distance", np.nan))
        require_on_member(x, length)
    motion = record.field(record.motions[mode - 1]).at(index, np.array([x]))[0]
    forces = record.field(record.resultants).at(index, np.array([x]))[0]
    forces *= record.load_factors[mode - 1]
    return dict(
        zip(FREEDOMS[:6] + RESULTANTS, [*motion[:6].tolist(), *forces.tolist()], strict=True)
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
