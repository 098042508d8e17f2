"""report, export and make_spreadsheet."""

from os import PathLike
from pathlib import Path
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on

from ..export.tables import csv_bytes, fill_sheet, rows_of
from ..export.vtk import vtk_bytes
from ..objects.result import Result
from ..objects.solved import numbers_hold
from ..objects.study import Study
from ..objects.upkeep import check_results
from .reading import warn_if_out_of_date
from .steps import undo_step

MAX_SHEET_ROWS = 16_000


def report(result: Any, path: str | Path) -> Path:
    """A calculation report, as one HTML file."""
    # Here, since matplotlib takes long to load.
    from ..export.report import report_html

    with blamed_on(getattr(result, "Label", "Report")):
        check_results(Result.require(result).Document)
        if not numbers_hold(result):
            raise InputError(
                "the model has changed since it was solved, so the inputs would not match. "
                "Run the analysis again."
            )
        return _write(_file(path), report_html(result).encode())


def export(result: Any, path: str | Path) -> Path:
    """A result or a study as .csv, or the state that a result shows as .vtk."""
    with blamed_on(getattr(result, "Label", "Export")):
        path = _file(path)
        writers = {".csv": csv_bytes} | ({} if Study.holds(result) else {".vtk": vtk_bytes})
        if (suffix := path.suffix.lower()) not in writers:
            raise InputError(
                f"it cannot be written to {path.name}. Give a name that ends in "
                f"{' or '.join(writers)}."
            )
        warn_if_out_of_date(_solved(result))
        return _write(path, writers[suffix](result))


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
