"""A progress dialog for whatever calls `checkpoint`. It shows only if the work takes a while."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import FreeCADGui as Gui

from thinwall_solvers.progress import Watcher, watched_by

from .qt import QtCore, QtGui

STEPS = 1000


@contextmanager
def progress_dialog(text: str) -> Iterator[Watcher]:
    dialog = QtGui.QProgressDialog(text, "Cancel", 0, STEPS, Gui.getMainWindow())
    dialog.setWindowTitle("ThinWall")
    dialog.setWindowModality(QtCore.Qt.ApplicationModal)
    dialog.setAutoReset(False)
    dialog.reset()
    due = time.monotonic() + 0.4

    def watcher(done: float | None) -> bool:
        nonlocal due
        if time.monotonic() > due and not dialog.wasCanceled():
            due = time.monotonic() + 0.05
            dialog.show()
            if done is not None:
                dialog.setMaximum(STEPS)
                dialog.setValue(int(done * STEPS))
            elif dialog.value() < 0:
                dialog.setMaximum(0)
            QtGui.QApplication.processEvents()
        return not dialog.wasCanceled()

    try:
        with watched_by(watcher):
            yield watcher
    finally:
        dialog.close()
        dialog.deleteLater()
