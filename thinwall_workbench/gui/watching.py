"""Keeps the active 3D view, its bar and the dock of results up with the document and the camera.

FreeCAD signals neither a move of the camera nor a switch of units, so a timer looks for them.
"""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from ..objects.account import Account
from ..objects.member import Member
from ..objects.section import Section
from . import selection
from .focus import ask, focus_in
from .panels.result_dock import result_dock
from .pictures.labels import Screen
from .pictures.picture import picture_of
from .pictures.scene import put_in_front
from .pictures.stage import Stage, case_of
from .qt import QtCore
from .view_bar import view_bar

INTERVAL = 50  # ms
NAVIGATION_CUBE = 135  # pixels


class Watcher:
    def __init__(self) -> None:
        self.stage: Stage | None = None
        self._screen: Screen | None = None
        self._setting: tuple[str, str, Any] | None = None
        self._schema = App.Units.getSchema()
        self._timer = QtCore.QTimer(interval=INTERVAL)
        self._timer.timeout.connect(self.look)

    def start(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def look(self) -> None:
        document, view = _active()
        if view is None:
            if not App.listDocuments():
                self._timer.stop()
            if self._setting:
                self.stage = self._setting = None
                view_bar().follow(None, None)
                result_dock().follow(None)
            return
        if self._schema != App.Units.getSchema():
            self._schema = App.Units.getSchema()
            for other in App.listDocuments().values():
                _redraw(other.Objects)
        focus, setting = focus_in(document), (document.Name, Gui.activeWorkbench().name(), view)
        if self.stage is None or focus.has_changed or setting != self._setting:
            _follow_selection(document)
            focus.has_changed, self._setting, self._screen = False, setting, None
            self.stage = Stage.of(document)
            is_ours = setting[1] == "ThinWallWorkbench" or focus.edited
            # The panel of an input needs the height.
            has_room = is_ours and focus.edited in ("", getattr(self.stage.result, "Name", ""))
            result_dock().follow(self.stage.result if has_room else None)
            view_bar().follow(document if is_ours else None, self.stage.result)
        screen = Screen.of(view)
        if self._screen is None or not screen.is_like(self._screen):
            self._screen, width = screen, screen.size[0]
            cube = width - NAVIGATION_CUBE, 0, width, NAVIGATION_CUBE
            taken = [cube, view_bar().place(screen.size)]
            put_in_front(view, list(self.stage.lay_out(screen, taken)))
            view_bar().cover(self.stage.card_boxes)

    def addSelection(self, *_: Any) -> None:
        if App.ActiveDocument:
            ask(App.ActiveDocument)

    removeSelection = setSelection = clearSelection = addSelection

    def slotDeletedObject(self, obj: Any) -> None:
        ask(obj.Document)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name == "Label":
            ask(obj.Document)


def _active() -> tuple[Any, Any]:
    """The document and its 3D view, unless another kind of view is in front."""
    shown = Gui.ActiveDocument
    if not shown or shown.Document.Restoring or not hasattr(shown.ActiveView, "getCameraNode"):
        return None, None
    return shown.Document, shown.ActiveView


def _follow_selection(document: Any) -> None:
    focus = focus_in(document)
    picked = {obj.Name for obj in Gui.Selection.getSelection(document.Name)}
    edited = document.getObject(focus.edited)
    objects = {edited.Name} | picked if edited else picked
    if getattr(edited, "Axes", "") == "member" and edited.Member:  # so that those axes show
        objects.add(edited.Member.Name)
    changed = list(filter(None, map(document.getObject, objects ^ focus.objects)))
    focus.objects = objects
    focus.members = _selected_members(document) if picked else set()
    cases = {case_of(obj) for obj in changed if obj.Name in objects} - {None}
    if len(cases) == 1:
        [focus.case] = cases
    # These have more to their pictures while they, or the drawing of a section, are in focus.
    sections = [user for obj in changed for user in (obj, *obj.InList) if Section.holds(user)]
    _redraw([*filter(Member.holds, changed), *sections])
    _redraw(Account.all_in(document) if changed else [])


def _selected_members(document: Any) -> set[str]:
    """Also by way of their lines or solids. A lone member needs no pointing out."""
    members, picks = Member.all_in(document), set(selection.picks())
    wholes = {obj for obj, _ in picks}

    def is_picked(source: Any, elements: list[str]) -> bool:
        own = list(filter(None, elements))
        return any((source, name) in picks for name in ("", *own)) if own else source in wholes

    found = {own.Name for own in members if own in wholes or (own.Axis and is_picked(*own.Axis))}
    return found if len(members) > 1 else set()


def _redraw(objects: list[Any]) -> None:
    for obj in filter(picture_of, objects):
        obj.ViewObject.Proxy.redraw()


WATCHER = Watcher()
Gui.Selection.addObserver(WATCHER)
App.addDocumentObserver(WATCHER)
