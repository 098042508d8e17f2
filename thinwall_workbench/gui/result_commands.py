"""The commands that go on from a result, and those of the Examples menu."""

from functools import partial
from pathlib import Path
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from ..api.examples import EXAMPLES, make_example
from ..api.exports import export, make_spreadsheet, report, require_reportable
from ..api.parameters import parameter_names
from ..api.steps import make
from ..api.studies import plottable
from ..objects.analysis import Analysis
from ..objects.result import Result
from ..objects.study import Study
from ..objects.upkeep import check_results
from . import selection
from .command import Command
from .qt import QtCore, QtGui, tr


def _result() -> Any:
    """The selected one, or else the one that shows."""
    results = selection.selected(Result) or sorted(
        Result.all_in(App.ActiveDocument), key=lambda obj: not obj.Visibility
    )
    return next(iter(results), None)


def _table_source() -> Any:
    return next(iter(selection.selected(Study)), None) or _result()


def _ask_path(obj: Any, filters: dict[str, str]) -> Path | None:
    name, chosen = QtGui.QFileDialog.getSaveFileName(
        Gui.getMainWindow(), "ThinWall", obj.Name, ";;".join(filters)
    )
    return (Path(name) if Path(name).suffix else Path(name + filters[chosen])) if name else None


def _reported() -> list[Any]:
    """Those selected, also by way of their analyses; or else the one that shows, and all others
    that are up to date."""
    chosen = [obj for kind in (Result, Analysis, Study) for obj in selection.selected(kind)]
    check_results(App.ActiveDocument)
    everyone = Result.all_in(App.ActiveDocument)
    return chosen or [obj for obj in everyone if obj == _result() or not obj.OutOfDate]


def _report() -> None:
    results = require_reportable(_reported())
    if path := _ask_path(results[0], {"Web page (*.html)": ".html"}):
        written = report(results, path).resolve()
        QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(written)))


def _export() -> None:
    source, filters = _table_source(), {"Table (*.csv)": ".csv", "ParaView (*.vtk)": ".vtk"}
    if Result.holds(source) and Analysis.has_shells(source.Analysis):
        filters["CalculiX (*.inp)"] = ".inp"
    if path := _ask_path(source, filters):
        export(source, path)


def _spreadsheet() -> None:
    make_spreadsheet(_table_source())


def _study() -> Any:
    analysis = selection.analyses()[-1]
    picked = [obj for obj, _ in selection.picks() if obj != analysis and not Result.holds(obj)]
    target = next((obj for obj in picked if parameter_names(obj)), None)
    parameter = parameter_names(target)[0] if target else ""
    return make(
        Study,
        analysis.Document,
        Analysis=analysis,
        Target=target,
        Parameter=parameter,
        Output=next(iter(plottable(analysis))),
    )


def _example(kind: str) -> None:
    for obj in make_example(kind).Document.Objects:
        if obj.isDerivedFrom("Part::Feature") and not Result.holds(obj):
            obj.Visibility = False
    view = Gui.ActiveDocument.ActiveView
    view.setCameraOrientation((0.4247, 0.1759, 0.3399, 0.8205))
    view.fitAll()


RESULT_COMMANDS = (
    Command(
        "Study",
        tr("Parameter study"),
        tr("Select the sketch or object to vary, and an analysis."),
        _study,
        lambda: Analysis.all_in(App.ActiveDocument),
    ),
    Command(
        "Report",
        tr("Report"),
        tr("Write the calculation report of the selected results, or of all."),
        _report,
        _result,
    ),
    Command(
        "Export",
        tr("Export"),
        tr("Select a result or a study, to write it as CSV or VTK, or a shell model for CalculiX."),
        _export,
        _table_source,
    ),
    Command(
        "Spreadsheet",
        tr("Copy to a spreadsheet"),
        tr("Select a result or a study."),
        _spreadsheet,
        _table_source,
    ),
)
EXAMPLE_COMMANDS = tuple(
    Command(
        kind.title().replace(" ", ""),
        f"{kind.capitalize()} example",
        tr("Build and solve it in a new document."),
        partial(_example, kind),
        is_example=True,
    )
    for kind in EXAMPLES
)
