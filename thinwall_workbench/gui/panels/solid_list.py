"""The rows of the account, by class. They are selected together with their solids."""

from collections.abc import Callable
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np
from scipy.spatial import cKDTree

from ...geometry.links import split
from ...geometry.sources import Source
from ...objects.account import CONNECTION, COPY, LEFT_OUT, MEMBER, Entry, Ledger
from ...objects.assembly import Solid
from ...objects.member import Member
from ...objects.spreading import surface_points
from .. import selection
from ..pictures import scene
from ..pictures.account import CARRIED, COLORS, class_of
from ..qt import QtCore, QtGui, as_int, tr

_TITLES = {
    MEMBER: tr("Members"),
    CONNECTION: tr("Connections"),
    CARRIED: tr("Carried"),
    LEFT_OUT: tr("Left out"),
    COPY: tr("Copies"),
}
# The list takes this share of the window's height, which leaves room for the rest of the panel.
HEIGHT = 0.2
_INDEX = QtCore.Qt.UserRole


class SolidList(QtGui.QTreeWidget):
    def __init__(self, document: Any, changed: Callable[[], object]) -> None:
        super().__init__(objectName="Solids", wordWrap=True, indentation=12)
        self.document, self.changed, self.ledger = document, changed, Ledger([])
        self._rows: list[Any] = []
        self._is_selecting = False
        self.setHeaderLabels([tr("Solid"), tr("Share"), tr("Why")])
        self.setSelectionMode(QtGui.QAbstractItemView.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        self.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Fixed)
        metrics = self.fontMetrics()
        self.setFixedHeight(max(int(HEIGHT * Gui.getMainWindow().height()), 7 * metrics.height()))
        self.setColumnWidth(0, metrics.size(0, "Connections (99) xxxx").width())
        self.setColumnWidth(1, metrics.size(0, "100.0%x").width())
        self.setColumnWidth(2, metrics.height())  # it stretches
        self.setItemDelegateForColumn(2, _Wrapped(self))
        self.setVerticalScrollMode(QtGui.QAbstractItemView.ScrollPerPixel)
        self.header().sectionResized.connect(lambda *_: self.scheduleDelayedItemsLayout())
        self.itemSelectionChanged.connect(self._select_solids)
        self._timer = QtCore.QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._select_rows)

    def fill(self, ledger: Ledger) -> None:
        if ledger is self.ledger:
            return
        chosen = {own.label for own in self.chosen()}
        groups = map(self.topLevelItem, range(self.topLevelItemCount()))
        was_open = {own.data(1, _INDEX): own.isExpanded() for own in groups}
        top = self.verticalScrollBar().value()
        self.blockSignals(True)
        self.clear()
        self.ledger, self._rows = ledger, [None] * len(ledger.entries)
        order = sorted(enumerate(ledger.entries), key=lambda pair: -pair[1].volume)
        for kind, title in _TITLES.items():
            if own := [(k, entry) for k, entry in order if class_of(entry) == kind]:
                group = self._row(self, f"{title} ({len(own)})", [entry for _, entry in own], "")
                group.setData(1, _INDEX, kind)
                group.setIcon(0, _swatch(COLORS.get(kind, scene.GRAY)))
                for k, entry in own:
                    row = self._rows[k] = self._row(group, entry.label, [entry], entry.reason)
                    row.setData(0, _INDEX, k)
                    row.setSelected(entry.label in chosen)
                group.setExpanded(was_open.get(kind, kind == LEFT_OUT))
        self.blockSignals(False)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)

    def _row(self, parent: Any, label: str, entries: list[Entry], reason: str) -> Any:
        share = self.ledger.share_of(own.volume for own in entries)
        text = "" if entries[0].kind == COPY else f"{share:.1%}"
        row = QtGui.QTreeWidgetItem(parent, [label, text, reason.removeprefix("is ")])
        row.setTextAlignment(1, QtCore.Qt.AlignRight | QtCore.Qt.AlignVCenter)
        row.setToolTip(0, label)
        row.setToolTip(2, reason)
        return row

    def chosen(self) -> list[Entry]:
        """A heading stands for all of its rows."""
        rows = (
            row
            for item in self.selectedItems()
            for row in ([item] if item.parent() else map(item.child, range(item.childCount())))
        )
        return [self.ledger.entries[k] for k in dict.fromkeys(own.data(0, _INDEX) for own in rows)]

    def _select_solids(self) -> None:
        self._is_selecting = True
        Gui.Selection.clearSelection()
        for entry in self.chosen():
            for pick in _picks_of(entry):
                Gui.Selection.addSelection(*pick)
        self._is_selecting = False
        self.changed()

    def follow_selection(self) -> None:
        """Soon, since FreeCAD tells of each pick on its own."""
        if not self._is_selecting:
            self._timer.start(0)

    def stop(self) -> None:
        self._timer.stop()

    def _select_rows(self) -> None:
        entries = self.ledger.entries
        meant = {
            id(entry)
            for (holder, element), point in selection.clicks().items()
            for obj in selection.contents(holder)
            for entry in _entries_at(entries, obj, element, point)
        }
        self.blockSignals(True)
        self.clearSelection()
        rows = [row for row, own in zip(self._rows, entries, strict=True) if id(own) in meant]
        for row in rows:
            row.setSelected(True)
        if rows:
            self.scrollToItem(rows[-1])
        self.blockSignals(False)
        self.changed()


class _Wrapped(QtGui.QStyledItemDelegate):
    """A tree wraps its text, but does not make room for the further lines."""

    def sizeHint(self, option: Any, index: Any) -> Any:
        tree = self.parent()
        room = QtCore.QRect(0, 0, max(tree.columnWidth(index.column()) - 8, 50), 0)
        metrics, flags = tree.fontMetrics(), as_int(QtCore.Qt.TextWordWrap)
        size = metrics.boundingRect(room, flags, index.data() or " ").size()
        lines = round(size.height() / metrics.lineSpacing())
        return size + QtCore.QSize(0, lines + 1)  # it rounds each line up when it draws


def _picks_of(entry: Entry) -> list[tuple[Any, ...]]:
    """FreeCAD cannot select one solid of several, nor a run: its member or its faces stand in."""
    is_part = entry.leftover.is_part if entry.leftover else entry.member.Run
    if entry.member and (is_part or any(split(own.element)[1] for own in entry.sources)):
        return [(entry.member,)]
    return [
        (source.obj, split(source.element)[0] + name)
        for source in entry.sources
        for name in _faces_of(source)
    ]


def _faces_of(source: Source) -> list[str]:
    path, name = split(source.element)
    if not name:
        return [""]
    own = {face.hashCode() for face in source.shape.Faces[:50]}
    faces = Source.of(source.obj, path).elements("Face")
    return [f"Face{k}" for k, face in enumerate(faces, 1) if face.hashCode() in own] or [""]


def _entries_at(entries: list[Entry], obj: Any, element: str, point: Any) -> list[Entry]:
    if Member.holds(obj):
        return [own for own in entries if own.member == obj]
    path, name = split(element)
    found = [
        entry
        for entry in entries
        if any(own.obj == obj and _lead_alike(path, split(own.element)[0]) for own in entry.sources)
    ]
    if len(found) < 2 or not name:
        return found
    at = np.array(tuple(Source.of(obj, element).center if point is None else point))
    return [min(found, key=lambda entry: _distance(entry, at))]


def _lead_alike(one: str, other: str) -> bool:
    return one.startswith(other) or other.startswith(one)


def _distance(entry: Entry, point: Any) -> float:
    """Roughly, to its surface."""
    if entry.leftover:
        low, high = Solid.of(entry.sources[0]).bounds
        if (outside := np.linalg.norm(point - point.clip(low, high))) > 1:
            return 1e6 + float(outside)
        return float(cKDTree(surface_points(entry.leftover.body)).query(point)[0])
    member, at = entry.member, App.Vector(*point)
    if not Member.is_whole(member):
        return np.inf
    return max(Member.line(member).distance(at) - abs(Member.profile_at(member, 0).size) / 2, 0.0)


def _swatch(color: scene.Color) -> Any:
    picture = QtGui.QPixmap(12, 12)
    picture.fill(QtGui.QColor.fromRgbF(*color))
    return QtGui.QIcon(picture)
