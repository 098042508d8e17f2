"""Run analyses from the GUI."""

from typing import Any

import FreeCADGui as Gui

from ..api.results import run
from .progress import progress_dialog
from .qt import QtCore, QtGui, tr


def run_and_show(analyses: list[Any]) -> None:
    QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
    try:
        with progress_dialog(tr("Solving")):
            results = [run(analysis) for analysis in analyses]
    finally:
        QtGui.QApplication.restoreOverrideCursor()
    results[-1].ViewObject.Visibility = True
    Gui.Selection.clearSelection()
