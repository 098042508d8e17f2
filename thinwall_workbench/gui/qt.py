"""Qt, the same on PySide2 and PySide6. FreeCAD's PySide keeps the widgets in QtGui on both."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui

from ..paths import ICONS

__all__ = ["QtCore", "QtGui", "as_int", "icon_path", "sentence", "show_error", "tr"]


def tr(text: str) -> str:
    return QtCore.QCoreApplication.translate("ThinWall", text)


def as_int(flags: Any) -> int:
    return int(getattr(flags, "value", flags))


def icon_path(name: str) -> str:
    return str(ICONS / f"{name}.svg")


def show_error(error: Exception) -> None:
    text = sentence(str(error))
    App.Console.PrintWarning(f"ThinWall: {text}\n")
    box = QtGui.QMessageBox(QtGui.QMessageBox.Warning, "ThinWall", text, parent=Gui.getMainWindow())
    box.setTextFormat(QtCore.Qt.PlainText)
    box.setAttribute(QtCore.Qt.WA_DeleteOnClose)
    box.open()


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
