"""The view provider of every ThinWall object. Its module and class name are in the file format."""

from functools import partial
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from pivy import coin

from thinwall_solvers.errors import ThinWallError

from ..objects.account import Account
from ..objects.base import Stateless
from ..objects.result import Result
from ..objects.upkeep import check_results
from .focus import ask
from .panels import edit
from .pictures import PICTURES, scene
from .pictures.ghosts import hiding_veil, update_ghosts
from .pictures.picture import Picture
from .qt import QtCore, icon_path
from .watching import WATCHER

_STYLES: dict[str, dict[str, Any]] = {
    "Section": {"ShapeColor": (0.44, 0.66, 0.86), "LineWidth": 1.0, "PointSize": 1.0},
    "StandardShape": {"ShapeColor": (0.44, 0.66, 0.86), "LineWidth": 1.0, "PointSize": 1.0},
    "Diagram": {"LineWidth": 1.0, "PointSize": 1.0},
    # Black edges would be all that is seen of the members of a large frame.
    "Member": {
        "ShapeColor": (0.72, 0.78, 0.85),
        "LineColor": (0.25, 0.31, 0.4),
        "LineWidth": 1.0,
        "PointSize": 1.0,
    },
    "Result": {"ShapeColor": (0.95, 0.62, 0.22), "LineWidth": 1.0, "PointSize": 1.0},
}
CHECK_DELAY, TREE_DELAY = 300, 300  # ms
_EXPAND = 2
_stale: set[tuple[str, str]] = set()


class View(Stateless):
    def attach(self, view: Any) -> None:
        self.obj, self.picture = view.Object, Picture()
        self.picture.show(view.Visibility)
        # Beside the display modes: a mode of our own would hide the Shape if the addon is absent.
        view.RootNode.insertChild(self.picture.root, 0)
        if not self.obj.isDerivedFrom("Part::Feature"):
            view.addDisplayMode(coin.SoGroup(), "Symbol")
        elif Result.holds(self.obj):
            view.RootNode.insertChild(hiding_veil(), 1)
            view.RootNode.insertChild(scene.unpickable(), 0)
        _redraw_soon(self.obj)

    def getDisplayModes(self, view: Any) -> list[str]:
        return [] if view.Object.isDerivedFrom("Part::Feature") else ["Symbol"]

    def getIcon(self) -> str:
        outdated = getattr(self.obj, "OutOfDate", False)
        return icon_path(self.obj.ThinWallType + ("OutOfDate" if outdated else ""))

    def claimChildren(self) -> list[Any]:
        return []

    def doubleClicked(self, view: Any) -> bool:
        edit(view.Object)
        return True

    def getElementPicked(self, picked: Any) -> str:
        if not picked.getPath().containsNode(self.picture.root):
            raise NotImplementedError  # so FreeCAD names the face or edge of the Shape
        return ""

    def updateData(self, obj: Any, name: str) -> None:
        # Undo and redo restore properties without a recompute.
        for changed in (
            [obj, *obj.InList] if name in ("Frame", "Length", "Drawing", "Section") else [obj]
        ):
            _redraw_soon(changed)
        if name == "Section" and obj.Section:
            _redraw_soon(obj.Section)
        if name == "Case" and not obj.Document.Restoring:
            ask(obj.Document, case=obj.Case)
        if name == "OutOfDate":
            obj.ViewObject.signalChangeIcon()

    def onChanged(self, view: Any, name: str) -> None:
        if name == "Visibility" and hasattr(self, "picture"):
            self.picture.show(view.Visibility)
            ask(view.Object.Document)
            if Result.holds(view.Object):
                _show_one_result(view.Object)

    def redraw(self, phase: float | None = None) -> None:
        """With a phase, as one frame of a result's animation."""
        obj = self.obj
        _stale.discard((obj.Document.Name, obj.Name))
        draw = PICTURES.get(obj.ThinWallType, lambda obj: ())
        try:
            self.picture.fill(list(draw(obj) if phase is None else draw(obj, phase)))
        except ThinWallError:
            self.picture.fill([])  # the object reports its own fault
        if phase is not None:
            return
        ask(obj.Document)
        WATCHER.start()
        if Result.holds(obj):
            # FreeCAD tints all of what is selected, and here the colors are the answer.
            if obj.ViewObject.Selectable:
                obj.ViewObject.Selectable = False
            _show_one_result(obj)


def show(obj: Any) -> None:
    """Attach the view provider if it is missing, and draw the picture anew."""
    view = obj.ViewObject
    if view is None:
        return
    if not isinstance(view.Proxy, View):
        view.Proxy = View()
        for name, value in _STYLES.get(obj.ThinWallType, {}).items():
            setattr(view, name, value)
        view.Visibility = True
        if obj.Document.Restoring:
            for group in _groups_above(obj):
                group.ViewObject.Visibility = True
        elif hasattr(obj, "Case"):
            ask(obj.Document, case=obj.Case)
        elif Result.holds(obj):
            # The tree gets its items only a while after the command has ended.
            reveal = partial(_reveal, obj.Document.Name, obj.Name)
            QtCore.QTimer.singleShot(0, lambda: QtCore.QTimer.singleShot(TREE_DELAY, reveal))
    if hasattr(view.Proxy, "picture") and not obj.Document.Restoring:
        view.Proxy.redraw()


def _groups_above(obj: Any) -> list[Any]:
    group = obj.getParentGroup()
    return [*_groups_above(group), group] if group else []


def _reveal(document_name: str, name: str) -> None:
    """Unfold the tree down to it."""
    document = App.listDocuments().get(document_name)
    if obj := document and document.getObject(name):
        shown = Gui.getDocument(document_name)
        for group in _groups_above(obj):
            shown.toggleTreeItem(group, _EXPAND)
        shown.scrollToTreeItem(obj.ViewObject)


class _Checker:
    """Marks results soon after an edit, so that the tree and the 3D card need no recompute."""

    def __init__(self) -> None:
        self.timer = QtCore.QTimer(singleShot=True, interval=CHECK_DELAY)
        self.timer.timeout.connect(self.check)

    def slotChangedObject(self, obj: Any, name: str = "") -> None:
        if not self.timer.isActive():
            self.timer.start()
        if name == "Visibility" and not obj.Document.Restoring:  # its paint is on what shows
            for account in filter(Account.holds, obj.Document.findObjects(Account.BASE, "Account")):
                _redraw_soon(account)

    slotDeletedObject = slotChangedObject

    def check(self) -> None:
        for document in App.listDocuments().values():
            is_busy = document.Restoring or document.Recomputing or document.HasPendingTransaction
            # A command, a panel or a sketch is at work, perhaps between two cases of a study.
            if is_busy or App.getActiveTransaction():
                self.timer.start()
            else:
                check_results(document)


App.addDocumentObserver(_Checker())


def _show_one_result(result: Any) -> None:
    """Two would put their legends on top of each other."""
    if result.ViewObject.Visibility:
        for other in Result.all_in(result.Document):
            if other != result and other.ViewObject and other.ViewObject.Visibility:
                other.ViewObject.Visibility = False
    update_ghosts(result.Document)


def _redraw_soon(obj: Any) -> None:
    if not _stale:
        QtCore.QTimer.singleShot(0, _redraw_stale)
    _stale.add((obj.Document.Name, obj.Name))


def _redraw_stale() -> None:
    for document_name, name in list(_stale):
        document = App.listDocuments().get(document_name)
        if document and document.Restoring:
            QtCore.QTimer.singleShot(50, _redraw_stale)
            return
        _stale.discard((document_name, name))
        obj = document and document.getObject(name)
        if obj and isinstance(getattr(obj.ViewObject, "Proxy", None), View):
            obj.ViewObject.Proxy.redraw()
