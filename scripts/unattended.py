"""Run one job inside FreeCAD's GUI, and leave with its exit code."""

import os
import sys
import traceback
from collections.abc import Callable

import FreeCADGui as Gui
from PySide import QtCore, QtGui


def run_and_exit(job: Callable[[], int]) -> None:
    def start() -> None:
        sys.stdout, sys.stderr, code = sys.__stdout__, sys.__stderr__, 1
        try:
            window = Gui.getMainWindow()
            window.findChild(QtGui.QDockWidget, "Python console").hide()
            window.showNormal()
            window.setGeometry(0, 0, 1600, 1000)
            code = int(job())
        except BaseException:
            traceback.print_exc()
        print(flush=True)
        os._exit(code)  # closing FreeCAD would ask about unsaved documents

    QtCore.QTimer.singleShot(500, start)
