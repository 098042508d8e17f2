"""A progress dialog for whatever calls `checkpoint`. It shows only if the work takes a while."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

import FreeCADGui as Gui
import numpy as np

from thinwall_solvers.progress import Cancelled, Watcher, checkpoint, watched_by

from .qt import QtCore, QtGui

STEPS = 1000
# In seconds, between repaints. A large scene is slow to paint, which must not starve the work.
INTERVAL, LONGEST_INTERVAL, WORK_PER_REPAINT = 0.05, 1.0, 4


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
        if (start := time.monotonic()) > due and not dialog.wasCanceled():
            due = start + INTERVAL
            dialog.show()
            if done is not None:
                dialog.setMaximum(STEPS)
                dialog.setValue(int(done * STEPS))
            elif dialog.value() < 0:
                dialog.setMaximum(0)
            QtGui.QApplication.processEvents()
            now = time.monotonic()
            due = now + np.clip(WORK_PER_REPAINT * (now - start), INTERVAL, LONGEST_INTERVAL)
        return not dialog.wasCanceled()

    try:
        with watched_by(watcher, _in_thread):
            yield watcher
    finally:
        dialog.close()
        dialog.deleteLater()


def _in_thread(solve: Callable[[], Any]) -> Any:
    """This thread keeps the window alive, and passes progress and cancelling between the two."""
    share, is_wanted = None, True

    def relay(done: float | None) -> bool:
        nonlocal share
        share = share if done is None else done
        return is_wanted

    def work() -> Any:
        with watched_by(relay):
            return solve()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        while not wait([future], 0.03).done:
            try:
                checkpoint(share)
            except Cancelled:
                is_wanted = False
                QtGui.QApplication.processEvents(QtCore.QEventLoop.ExcludeUserInputEvents)
        return future.result()
