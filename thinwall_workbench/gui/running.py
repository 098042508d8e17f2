"""Run analyses from the GUI."""

from collections.abc import Callable
from typing import Any

import FreeCADGui as Gui

from ..api.results import run
from .progress import progress_dialog
from .qt import QtCore, QtGui, tr


def run_and_show(analyses: list[Any]) -> None:
    solve_and_show(lambda: [run(analysis) for analysis in analyses][-1])


def solve_and_show(solve: Callable[[], Any]) -> None:
    """`solve` returns the result."""
    QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
    try:
        with progress_dialog(tr("Solving")):
            result = solve()
    finally:
        QtGui.QApplication.restoreOverrideCursor()
    result.ViewObject.Visibility = True
    Gui.Selection.clearSelection()
