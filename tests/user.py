"""What a user does in the GUI, through its real buttons and fields."""

import os
import time
from pathlib import Path

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui


def window():
    return Gui.getMainWindow()


def settle(seconds=0.05):
    end, turns = time.monotonic() + seconds, 0
    while (turns := turns + 1) <= 3 or time.monotonic() < end:  # a busy machine needs its turns too
        Gui.updateGui()
        QtCore.QCoreApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)
        time.sleep(0.005)


def wait_for(condition, seconds=20):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "timed out"
        settle()


def report_view():
    return window().findChild(QtGui.QTextEdit, "Report view")


def select(*picks):
    Gui.Selection.clearSelection()
    for pick in picks:
        Gui.Selection.addSelection(*(pick if isinstance(pick, tuple) else [pick]))


def toolbars():
    return [bar for bar in window().findChildren(QtGui.QToolBar) if "ThinWall" in bar.objectName()]


def button(text):
    """The action of a button, or of an entry in its drop-down menu."""
    return next(
        action
        for bar in toolbars()
        for own in bar.findChildren(QtGui.QToolButton)
        for action in (own.menu() or own).actions()
        if action.text() == text
    )


def click(text):
    # FreeCAD updates its buttons on a timer.
    wait_for(lambda: button(text).isEnabled())
    button(text).trigger()
    settle()


def double_click(obj):
    obj.ViewObject.doubleClicked()
    settle()


def field(name, kind=QtGui.QWidget):
    return next(w for w in window().findChildren(kind, name) if w.isVisible())


def type_in(name, text):
    edit = field(name)
    edit.selectAll()
    edit.insert(text)
    edit.editingFinished.emit()
    settle()


def choose(name, text):
    box = field(name, QtGui.QComboBox)
    assert box.findText(text) >= 0
    box.setCurrentIndex(box.findText(text))
    settle()


def click_figure(point, name="Figure"):
    """At a point of the plot; in a section, measured from its centroid."""
    view = field(name)
    x, y = view.axes.transData.transform(point) / view.devicePixelRatioF()
    at, left = QtCore.QPointF(x, view.height() - y), QtCore.Qt.LeftButton
    event = QtGui.QMouseEvent(QtCore.QEvent.MouseButtonPress, at, left, left, QtCore.Qt.NoModifier)
    QtGui.QApplication.sendEvent(view, event)
    settle()


def named(kind):
    return [o for o in App.ActiveDocument.Objects if getattr(o, "ThinWallType", "") == kind]


def dialog_button(name):
    box = next(b for b in window().findChildren(QtGui.QDialogButtonBox) if b.isVisible())
    return box.button(getattr(QtGui.QDialogButtonBox, name))


def press(name):
    dialog_button(name).click()
    settle()


def panel_fits():
    """Whether all of the open task panel shows without scrolling."""
    view = next(
        w for w in window().findChildren(QtGui.QScrollArea) if w.isAncestorOf(dialog_button("Ok"))
    )
    needed, room = view.widget().size(), view.viewport().size()
    return needed.width() <= room.width() and needed.height() <= room.height()


def start_top_loaded_beam(axis):
    """Makes a member on two supports, and leaves its line load's panel open."""
    select(axis)
    for command in ("Member", "Support", "Support"):
        click(command)
        press("Ok")
    click("Load")
    choose("At", "along")
    choose("On", "top")


def dismiss_message():
    box = next(b for b in window().findChildren(QtGui.QMessageBox) if b.isVisible())
    text = box.text()
    box.accept()
    settle()
    return text


def screenshot(name, direction=None):
    """Saves the whole window for a person to look at, and returns it."""
    Gui.activateView("Gui::View3DInventor", True)
    view = Gui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    if direction:
        view.setViewDirection(direction)
    view.fitAll()
    settle(0.3)
    folder = Path(os.environ["THINWALL_SCREENSHOTS"])
    folder.mkdir(parents=True, exist_ok=True)
    size = window().size().toTuple()
    picture = QtGui.QApplication.primaryScreen().grabWindow(0, 0, 0, *size)
    picture.save(str(folder / f"{name}.png"))
    return picture.toImage()
