"""make_study and run_study."""

from collections.abc import Iterable
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import asdict, replace
from math import isfinite, nan
from time import sleep
from typing import Any

from thinwall_solvers.errors import InputError, ThinWallError, blamed_on
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.progress import Cancelled, checkpoint, compute, part_of_work

from ..analyses import KINDS
from ..analyses.combining import Answer
from ..analyses.kind import Plot, Series
from ..display.tables import mark
from ..display.wording import Page, Wording
from ..objects.analysis import Analysis
from ..objects.base import refresh
from ..objects.properties import Property
from ..objects.study import Study
from ..units import NUMBER, Dimension, hint_in_units, in_unit, shown_unit
from .parameters import Parameter
from .results import model_warnings, prepare
from .steps import make, undo_step


def make_study(analysis: Any, target: Any, parameter: str, values: Any, output: str = "") -> Any:
    """A study of an analysis over `values` of a property of `target`, or of a sketch's constraint.

    `output` is the property of the result to plot; of a list, the first entry counts.
    """
    with blamed_on("Study"):
        words = (
            [str(values)]
            if isinstance(values, str) or not isinstance(values, Iterable)
            else [repr(float(v)) if isinstance(v, float) else str(v) for v in values]
        )
        Parameter(target, parameter).parse(text := "; ".join(words))
        _plotted(Analysis.require(analysis, target.Document), output)
        return make(
            Study,
            analysis.Document,
            Analysis=analysis,
            Target=target,
            Parameter=parameter,
            Values=text,
            Output=output or "",
        )


def plottable(analysis: Any) -> dict[str, Property]:
    return {
        known.name: known
        for known in KINDS[analysis.Kind].outputs
        if isinstance(known.kind, Dimension) or known.kind in ("Float", "FloatList")
    }


def _plotted(analysis: Any, name: str) -> Property:
    known = plottable(analysis)
    return known[one_of(name or next(iter(known)), known, "the output")]


def run_study(study: Any, executor: Executor | None = None) -> Any:
    """Run every case, on the `executor` if there is one, and put the model back.

    A case that fails is listed in the warnings. Cancelling keeps the cases that are done.
    """
    with (
        blamed_on(getattr(study, "Label", "Study")),
        undo_step(Study.require(study).Document, "Run study"),
    ):
        analysis = Analysis.require(study.Analysis)
        parameter = Parameter(study.Target, study.Parameter)
        if parameter.obj == study:
            raise InputError("it cannot vary itself. Choose another object.")
        values = parameter.parse(study.Values)
        output = _plotted(analysis, study.Output)
        before = parameter.value
        outcomes: list[Answer | str] = []
        futures: dict[int, Future[Any]] = {}
        try:
            for k, value in enumerate(values if executor else ()):
                checkpoint()
                with suppress(ThinWallError):  # it fails again below, where it is recorded
                    parameter.take(value)
                    futures[k] = executor.submit(prepare(analysis).solve)  # type: ignore[union-attr]
            for k, value in enumerate(values):
                with part_of_work(k / len(values)):
                    outcomes.append(_case(analysis, parameter, value, futures.get(k)))
        except Cancelled:
            if not outcomes or study.Results:
                raise
        finally:
            for future in futures.values():
                future.cancel()
            parameter.set(before)
        _store(study, parameter, output, values, outcomes)
    return study


def _case(
    analysis: Any, parameter: Parameter, value: Any, future: Future[Any] | None
) -> Answer | str:
    try:
        parameter.take(value)
        job = prepare(analysis)
        with hint_in_units():
            solution = _awaited(future) if future else compute(job.solve)
        checkpoint()
        outcome = job.present(solution)
        wording = outcome.wording
        warnings = [*map(wording.named, wording.warnings), *model_warnings(analysis)]
        # Only the values and the words are kept of each case.
        return Answer([], outcome.values, replace(wording, warnings=warnings))
    except Cancelled:
        raise
    except Exception as error:  # a lost worker too must not cost the other cases
        return str(error) or type(error).__name__


def _awaited(future: Future[Any]) -> Any:
    while not future.done():
        checkpoint()
        sleep(0.02)
    return future.result()


def _store(
    study: Any,
    parameter: Parameter,
    output: Property,
    values: list[Any],
    outcomes: list[Answer | str],
) -> None:
    across = parameter.dimension
    up = output.kind if isinstance(output.kind, Dimension) else NUMBER
    names = [mark(value, across, 7) if across else value for value in values]
    results = [
        nan if isinstance(outcome, str) else _first(outcome.values.get(output.name))
        for outcome in outcomes
    ]
    standing = model_warnings(study.Analysis)
    notes = [
        [f"It failed: {outcome}"]
        if isinstance(outcome, str)
        else [text for text in outcome.wording.warnings if text not in standing]
        for outcome in outcomes
    ]
    table = [[parameter.name, output.name, "Notes"]]
    table += [
        [name, mark(result, up, 6), " ".join(own)]
        for name, result, own in zip(names, results, notes, strict=False)
    ]
    if any(under := [_governing(outcome, output) for outcome in outcomes]):
        table = [[*row, name] for row, name in zip(table, ["Combination", *under], strict=True)]
    points = [
        (value if across else k, y)
        for k, (value, y) in enumerate(zip(values, results, strict=False), 1)
        if isfinite(y)
    ]
    (x_label, x), (y_label, y) = (
        _axis(name, dimension, [point[k] for point in points])
        for k, (name, dimension) in enumerate(
            ((parameter.name if across else "Case", across or NUMBER), (output.name, up))
        )
    )
    plot = Plot(
        study.Analysis.Label,
        x_label,
        y_label,
        [Series("", x, y), Series("cases", x, y, marks=True)],
    )
    warnings = [
        f"{sketch.Label} is not fully constrained, so what it leaves free may move from case to "
        "case. Constrain it fully."
        for sketch in parameter.loose_sketches
    ]
    warnings += standing + [
        f"At {name}: {text}" for name, own in zip(names, notes, strict=False) for text in own
    ]
    if len(outcomes) < len(values):
        warnings.insert(0, f"It was cancelled after {len(outcomes)} of {len(values)} cases.")
    Study.write(study, Results=results)
    Study.publish(study, Wording([Page([], {"Cases": table}, [asdict(plot)])], warnings))
    Study.seal(study)
    refresh(study)


def _governing(outcome: Answer | str, output: Property) -> str:
    if isinstance(outcome, str):
        return ""
    wording = outcome.wording
    lists = wording.governing_members or [wording.governing]
    return wording.names[wording.governing_outputs.get(output.name, lists[0])]


def _first(value: Any) -> float:
    return next(iter(value), nan) if isinstance(value, list) else nan if value is None else value


def _axis(name: str, dimension: Dimension, values: list[float]) -> tuple[str, list[float]]:
    unit = shown_unit(max(map(abs, values), default=0), dimension)
    label = f"{name} ({unit})" if unit else name
    return label, [in_unit(value, dimension, unit) for value in values]
