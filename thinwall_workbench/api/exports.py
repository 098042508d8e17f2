"""report, export, export_calculix and make_spreadsheet."""

import datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import thinwall_solvers as ts
from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.progress import compute

from ..export.tables import csv_bytes, fill_sheet, rows_of
from ..export.vtk import vtk_bytes
from ..objects.analysis import Analysis
from ..objects.result import Result
from ..objects.solved import numbers_hold
from ..objects.study import Study
from ..objects.upkeep import check_results
from ..units import hint_in_units
from .reading import warn_if_out_of_date
from .results import prepare
from .steps import undo_step

MAX_SHEET_ROWS = 16_000


def report(
    result: Any,
    path: str | Path,
    *,
    project: str | None = None,
    author: str | None = None,
    date: Any = None,
    revision: str = "",
) -> Path:
    """A calculation report, as one HTML file, of a result or a study, or of a list of them.

    The studies of their analyses are included. By default the project is the document's label, the
    author its creator, and the date today.
    """
    # Here, since matplotlib takes long to load.
    from ..export.report import TitleBlock, report_html

    solved = require_reportable(result)
    document, analyses = solved[0].Document, {obj.Analysis for obj in solved}
    studies = [
        study
        for study in Study.all_in(document)
        if study.Analysis in analyses and study.Fingerprint and study not in solved
    ]
    block = TitleBlock(
        str(project or document.Label),
        str(author or document.CreatedBy or document.LastModifiedBy),
        str(date or datetime.date.today()),
        str(revision or ""),
    )
    with blamed_on(solved[0].Label):
        path, stale = _file(path), [study for study in studies if not numbers_hold(study)]
        solved += filter(numbers_hold, studies)
        return _write(path, report_html(solved, block, stale).encode())


def require_reportable(results: Any) -> list[Any]:
    """The results and studies for a report, each once; an analysis stands for its result. It
    raises what `report` would, so call it before asking for a file name."""
    solved: list[Any] = []
    for obj in results if isinstance(results, list | tuple) else [results]:
        with blamed_on(getattr(obj, "Label", "Report")):
            own = Result.of_analysis(obj) if Analysis.holds(obj) else _solved(obj)
            if not (own and own.Fingerprint):
                raise InputError("it has not been run. Run it first.")
            if solved and own.Document != solved[0].Document:
                raise InputError("it is in another document. Give each document its own report.")
            check_results(own.Document)
            if not numbers_hold(own):
                raise InputError(
                    "the model has changed since it was solved, so the inputs would not match. "
                    f"Run the {'study' if Study.holds(own) else 'analysis'} again."
                )
        solved.append(own)
    if not solved:
        raise InputError("Report: the list of results is empty. Give one or more.")
    return list(dict.fromkeys(solved))


def export(result: Any, path: str | Path) -> Path:
    """A result or a study as .csv, the state that a result shows as .vtk, or its shell model as
    .inp."""
    with blamed_on(getattr(result, "Label", "Export")):
        path = _file(path)
        writers = {".csv": csv_bytes} | (
            {} if Study.holds(result) else {".vtk": vtk_bytes, ".inp": _calculix_bytes}
        )
        if (suffix := path.suffix.lower()) not in writers:
            raise InputError(
                f"it cannot be written to {path.name}. Give a name that ends in "
                f"{' or '.join(writers)}."
            )
        warn_if_out_of_date(_solved(result))
        return _write(path, writers[suffix](result))


def export_calculix(source: Any, path: str | Path) -> Path:
    """The shell model of an analysis, or of its result, as an input file of CalculiX.

    It is solved for that as it is now. Of several combinations it takes the one that the result
    shows, or else the one that governs.
    """
    with blamed_on(getattr(source, "Label", "Export")):
        return _write(_file(path), _calculix_bytes(source))


def _calculix_bytes(source: Any) -> bytes:
    analysis = Analysis.require(source.Analysis if Result.holds(source) else source)
    if not Analysis.has_shells(analysis):
        raise InputError(
            'only a shell model is written for CalculiX. Choose model="shell", or Check as shell.'
        )
    job = prepare(analysis)
    with hint_in_units():
        found = compute(job.solve)
    wording = job.present(found).wording
    loading = wording.combinations[wording.governing]
    if Result.holds(source) and source.Combination in wording.names:
        loading = wording.combinations[wording.names.index(source.Combination)]
    results = found[loading.name] if isinstance(found, dict) else found
    rotary_inertia = getattr(analysis, "RotaryInertia", True)
    text = compute(partial(ts.calculix_input, results, rotary_inertia=rotary_inertia))
    title = ". ".join(filter(None, ["In N, mm, t and s", loading.title, analysis.Label]))
    return f"** {' '.join(title.split())[:120]}\n{text}".encode("ascii", "replace")


def make_spreadsheet(result: Any) -> Any:
    """A Spreadsheet with a copy of the values of a result or a study."""
    with blamed_on(getattr(result, "Label", "Spreadsheet")):
        warn_if_out_of_date(_solved(result))
        rows = rows_of(result)
        if len(rows) > MAX_SHEET_ROWS:
            raise InputError(
                f"its {len(rows)} rows are more than a Spreadsheet holds. Export a CSV file."
            )
        with undo_step(result.Document, "Make spreadsheet"):
            sheet = result.Document.addObject("Spreadsheet::Sheet", "Spreadsheet")
            sheet.Label = f"{result.Label} table"
            fill_sheet(sheet, rows)
            sheet.recompute()
    return sheet


def _solved(obj: Any) -> Any:
    return obj if Study.holds(obj) else Result.require(obj)


def _file(path: Any) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"{path!r} is no file name. Give one.")
    return Path(path)


def _write(path: Path, content: bytes) -> Path:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Choose another place."
        ) from None
    return path
