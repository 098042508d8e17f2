"""The report's chapter on one result, or on one study."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ..analyses import KINDS, readout
from ..figures.model import draw_model, shows_shells_alone
from ..figures.plots import draw_plot, draw_strip_mode
from ..figures.sheet import WIDTH
from ..objects.analysis import Analysis
from ..objects.layup import is_laminate
from ..objects.result import Result
from ..units import Dimension, show
from . import page
from .columns import with_numbers
from .diagrams import diagrams_of
from .methods import method_of
from .result_tables import in_words, tables_of
from .scope import Scope

# The analyses whose member forces are those of the loads as given.
_WITH_FORCES = "static", "second order"


def chapter(scope: Scope, result: Any) -> Iterator[str]:
    analysis, record, state = result.Analysis, Result.record(result), Result.state(result)
    yield _options(scope, analysis)
    yield page.paragraph(" ".join(method_of(analysis, scope.applied[analysis], record)))
    yield page.heading("Results")
    wording, shown = Result.wording(result), Result.shown(result)
    lines = wording.worded(wording.pages[shown].captions[state]).splitlines()
    title = wording.combinations[shown].title
    if len(wording.combinations) > 1:
        lines = [f"Under {title} alone", *lines, "The summary has the worst of all combinations"]
    else:
        lines.append(title)
    lines += ["Only the shells are drawn"] * shows_shells_alone(record)
    caption = ". ".join(filter(None, lines)) + "."
    yield page.figure(partial(draw_model, record=record, state=state), caption, WIDTH, 330)
    yield from map(page.table, tables_of(result))
    governing = wording.combinations[wording.governing].title
    yield _plots(readout.plots(result, readout.ENVELOPE), governing)
    if record.strip_modes.size:
        yield page.figure(partial(draw_strip_mode, record=record, state=state), caption)
    if analysis.Kind in _WITH_FORCES:
        yield from diagrams_of(result, scope.applied[analysis].members)


def study_chapter(scope: Scope, study: Any) -> Iterator[str]:
    yield page.paragraph(
        f"{study.Analysis.Label} was run for each value of {study.Parameter} of "
        f"{study.Target.Label}. All other inputs are as listed."
    )
    yield _options(scope, study.Analysis)
    for table in map(with_numbers, readout.tables(study)):
        yield page.table(replace(table, header=list(map(in_words, table.header))))
    yield _plots(readout.plots(study))


def _options(scope: Scope, analysis: Any) -> str:
    inputs = scope.applied[analysis]
    rows = [("Analysis", analysis.Kind)]
    if inputs.members:
        rows.append(("Members", scope.labels(inputs.members)))
    is_used = {
        "Theory": any(is_laminate(member.Section) for member in inputs.members),
        "ImperfectionMode": bool(float(getattr(analysis, "Imperfection", 0))),
        # Plane solids have shear strain in any case.
        "ShearStrain": analysis.Kind not in ("path", "creep")
        or getattr(analysis, "ShearStrain", False),
        "ShellMembers": Analysis.has_shells(analysis),
        "Combination": not inputs.combinations and bool(inputs.all_loads),
    }
    for option in KINDS[analysis.Kind].options:
        known = option.property
        is_listed = known.name in analysis.PropertiesList and is_used.get(known.name, True)
        if is_listed and (text := _option_text(analysis, known)):
            rows.append((known.doc.partition(", as ")[0].partition(", or 0")[0], text))
    if inputs.combinations:
        rows.append(("Combinations", ", ".join(own.Label for own in inputs.combinations)))
    return page.facts(rows)


def _option_text(analysis: Any, known: Any) -> str:
    value = known.read(analysis)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not value or value == "none":
        return ""
    if isinstance(known.kind, Dimension):
        return show(value, known.kind, 6)
    if isinstance(value, list):
        return ", ".join(member.Label for member in value)
    return str(getattr(value, "Label", value))


def _plots(plots: list[dict[str, Any]], combination: str = "") -> str:
    width = 330 if len(plots) > 1 else 480
    figures = (page.figure(partial(draw_plot, plot=own), combination, width) for own in plots)
    return f"<div>{''.join(figures)}</div>"
