"""make_analysis and run."""

import json
from dataclasses import asdict
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.progress import checkpoint, compute

from ..analyses import KINDS
from ..analyses.kind import Job, Outcome
from ..objects.analysis import Analysis
from ..objects.base import refresh
from ..objects.layup import is_laminate
from ..objects.result import Result
from ..objects.solid_sections import give_sections
from ..objects.upstream import refresh_all, source_warnings
from .steps import chosen_members, undo_step


def make_analysis(kind: str, members: Any = None, **options: Any) -> Any:
    """An analysis of some members, or of all in the active document or that of its section."""
    with blamed_on("Analysis"):
        known = KINDS[one_of(kind, KINDS, "the kind")]
        document, chosen = chosen_members(members)
        keywords = [option.keyword for option in known.options]
        if unknown := sorted(options.keys() - keywords):
            raise InputError(
                f"{known.name} has no option {unknown[0]}. It has: {', '.join(keywords)}."
            )
        linked = [
            (option.target, options[option.keyword])
            for option in known.options
            if option.target and options.get(option.keyword) is not None
        ]
        if linked and not chosen:
            document = linked[0][0].require(linked[0][1]).Document
        for target, obj in linked:
            target.require(obj, document)
        if known.defaults:
            given = {keyword: value for keyword, value in options.items() if value is not None}
            options = known.defaults(document, chosen, given) | given
        with undo_step(document, "Make analysis"):
            analysis = Analysis.create(document, Kind=known.name, Members=chosen)
            suffix = "" if known.name.endswith(("check", "curve")) else " analysis"
            analysis.Label = known.name.capitalize() + suffix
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
        solution = compute(job.solve)
        if Result.of_analysis(analysis):
            checkpoint()  # the steps of a cancelled run do not replace a result
        return store(analysis, job.present(solution))


def prepare(analysis: Any) -> Job:
    kind = KINDS[one_of(analysis.Kind, KINDS, "the kind")]
    model = Analysis.inputs(analysis)
    refresh_all([*model.objects, analysis])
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
        if output.name in outcome.values:
            output.add_to(result)
            output.write(result, outcome.values[output.name])
        elif output.name in result.PropertiesList:
            result.removeProperty(output.name)
    Result.write(
        result,
        Mode=int(outcome.record.first_shown) + 1,
        Record=outcome.record.encode(),
        Tables=json.dumps({title: rows for title, rows in outcome.tables.items() if len(rows) > 1}),
        Plots=json.dumps(list(map(asdict, outcome.plots))),
        Warnings=outcome.warnings + model_warnings(analysis),
    )
    Result.seal(result)
    refresh(result)
    for user in result.InList:
        if user != result.getParentGroup():
            user.touch()  # so that expressions follow at the next recompute
    return result


def model_warnings(analysis: Any) -> list[str]:
    model = Analysis.inputs(analysis)
    inputs = [*model.objects, analysis]
    # How a laminate bends as a strip says nothing about it as a wall.
    own = {member.Section.Name for member in model.members if member.Section}
    objects = [obj for obj in inputs if obj.Name in own or not is_laminate(obj)]
    warnings = [f"{obj.Label}: {text}" for obj in objects for text in obj.Warnings]
    return [*warnings, *source_warnings(inputs)]
