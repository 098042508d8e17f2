"""A form whose rows are bound to the properties of one object."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from thinwall_solvers.errors import ThinWallError

from ... import units
from ...objects.base import Feature, refresh, refresh_dependents
from ...objects.upkeep import keep_up
from ...units import Dimension
from ..qt import QtCore, QtGui, as_int, icon_path, sentence, tr
from .figure import FigureView


class Panel:
    def __init__(self, obj: Any) -> None:
        self.obj = obj
        self.document = obj.Document
        self.feature = type(obj.Proxy)
        self.form = QtGui.QWidget()
        self.form.setWindowTitle(obj.Label)
        self.form.setWindowIcon(QtGui.QIcon(icon_path(obj.ThinWallType)))
        self.rows = QtGui.QGridLayout(self.form)
        self.rows.setColumnStretch(1, 1)
        self.watchers: list[Callable[[], object]] = []
        self._unread: dict[Any, str] = {}
        self._error, self._closed = "", False
        self.build()
        self.messages()
        if "Invalid" in obj.State:
            self.apply(lambda: None)  # to learn why
        self.reload()
        App.addDocumentObserver(self)

    def build(self) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """What OK does, besides keeping the edits."""

    def closing(self) -> None:
        """What has to stop with the panel."""

    def warnings(self) -> list[str]:
        return self.obj.Warnings

    def apply(self, change: Callable[[], object]) -> None:
        if self._closed:
            return
        try:
            change()
            refresh(self.obj)
            refresh_dependents(self.obj)
            self._error = ""
        except ThinWallError as error:
            self._error = str(error)
        self.reload()

    def set(self, **values: Any) -> None:
        self.apply(lambda: self.feature.write(self.obj, **values))

    def reload(self) -> None:
        for watcher in self.watchers:
            watcher()

    def row(self, label: str, *widgets: Any, when: Callable[[], Any] = lambda: True) -> Any:
        holder = QtGui.QWidget()
        caption = QtGui.QLabel(label, wordWrap=len(label) > 14)
        layout = QtGui.QHBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in widgets:
            layout.addWidget(widget)
        number = self.rows.rowCount()
        self.rows.addWidget(caption, number, 0)
        self.rows.addWidget(holder, number, 1)
        self.watchers.append(lambda: [w.setVisible(bool(when())) for w in (caption, holder)])
        return caption

    def wide_row(self, widget: Any) -> None:
        self.rows.addWidget(widget, self.rows.rowCount(), 0, 1, 2)

    def words(self, name: str, get: Callable[[], str], put: Callable[[str], object]) -> Any:
        """A text field. What `put` refuses stays in it, to be corrected."""
        field = QtGui.QLineEdit(objectName=name)
        field.setMinimumWidth(60)

        def show() -> None:
            if field not in self._unread and not field.isModified():
                field.setText(get())
                field.setCursorPosition(0)

        def commit() -> None:
            if not field.isModified() or self._closed:
                return
            field.setModified(False)
            self._unread.pop(field, None)
            try:
                put(field.text())
            except ThinWallError as error:
                self._unread[field] = str(error)
                self.reload()
            else:
                self.apply(lambda: None)

        field.editingFinished.connect(commit)
        self.watchers.append(show)
        return field

    def number(
        self,
        name: str,
        dimension: Callable[[], Dimension],
        get: Callable[[], float],
        put: Callable[[float], object],
    ) -> Any:
        """A field that takes any unit. A bare number is in the unit that the field showed."""
        return self.words(
            name,
            lambda: units.show(get(), dimension(), 7),
            lambda text: put(
                units.read(text, dimension(), name, units.shown_unit(get(), dimension()))
            ),
        )

    def quantity(self, name: str) -> Any:
        known = self.feature.declared(name)
        field = self.number(
            name,
            lambda: known.kind,
            lambda: known.read(self.obj),
            lambda x: known.write(self.obj, x),
        )
        field.setToolTip(known.doc)
        return field

    def menu(
        self, name: str, items: Sequence[str], get: Callable[[], int], put: Callable[[int], object]
    ) -> Any:
        box = QtGui.QComboBox(objectName=name)
        box.addItems(list(items))
        box.setSizeAdjustPolicy(QtGui.QComboBox.AdjustToMinimumContentsLengthWithIcon)
        box.currentIndexChanged.connect(lambda index: self.apply(lambda: put(index)))
        self.watch(box, lambda: box.setCurrentIndex(get()))
        return box

    def choice(self, name: str) -> Any:
        items = self.obj.getEnumerationsOfProperty(name)
        box = self.menu(
            name, items, lambda: items.index(getattr(self.obj, name)),
            lambda index: setattr(self.obj, name, items[index]),
        )  # fmt: skip
        box.setToolTip(self.obj.getDocumentationOfProperty(name))
        return box

    def link(
        self,
        name: str,
        kind: type[Feature],
        optional: bool = False,
        then: Callable[[], object] = lambda: None,
    ) -> Any:
        targets = ([None] if optional else []) + kind.all_in(self.document)

        def take(index: int) -> None:
            setattr(self.obj, name, targets[index])
            then()

        return self.menu(
            name,
            [target.Label if target else "none" for target in targets],
            lambda: next((k for k, t in enumerate(targets) if t == getattr(self.obj, name)), -1),
            take,
        )

    def check(
        self, name: str, text: str, get: Callable[[], bool], put: Callable[[bool], object]
    ) -> Any:
        box = QtGui.QCheckBox(text, objectName=name)
        box.toggled.connect(lambda checked: self.apply(lambda: put(checked)))
        self.watch(box, lambda: box.setChecked(get()))
        return box

    def flag(self, name: str, text: str) -> Any:
        return self.check(
            name, text, lambda: getattr(self.obj, name), lambda on: setattr(self.obj, name, on)
        )

    def section_point(self, label: str, name: str) -> None:
        self.row(label, self.choice(name))
        fields = self.quantity(f"{name}Y"), self.quantity(f"{name}Z")
        self.row(tr("y, z"), *fields, when=lambda: getattr(self.obj, name) == "point")

    def text(self, html: Callable[[], str], name: str = "") -> Any:
        label = QtGui.QLabel(wordWrap=True, objectName=name)
        label.setTextFormat(QtCore.Qt.RichText)
        label.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.wide_row(label)
        self.watchers.append(lambda: label.setText(html()))
        return label

    def messages(self) -> None:
        """Errors and warnings go at the end, unless the panel has placed them."""
        if not self.form.findChild(QtGui.QLabel, "Messages"):
            self.text(self._message_html, "Messages")

    def figure(self, draw: Callable[[Any], object], **options: Any) -> Any:
        view = FigureView(draw, **options)
        self.wide_row(view)
        self.watchers.append(view.redraw)
        return view

    def grid(self, title: str, rows: Sequence[Sequence[str]]) -> None:
        """A table that scrolls. The first row is its header."""
        self.text(lambda: f"<b>{escape(title)}</b>")
        view = QtGui.QTableWidget(len(rows) - 1, len(rows[0]), objectName=title)
        view.setHorizontalHeaderLabels(list(rows[0]))
        view.verticalHeader().hide()
        view.setEditTriggers(QtGui.QAbstractItemView.NoEditTriggers)
        for number, row in enumerate(rows[1:]):
            for column, cell in enumerate(row):
                view.setItem(number, column, QtGui.QTableWidgetItem(cell))
        view.resizeColumnsToContents()
        view.resizeRowsToContents()
        view.setFixedHeight(
            view.horizontalHeader().sizeHint().height() + view.rowHeight(0) * min(len(rows), 9) + 4
        )
        self.wide_row(view)

    def watch(self, widget: Any, update: Callable[[], object]) -> None:
        """Keep a widget up to date, without that counting as an edit."""

        def quietly() -> None:
            widget.blockSignals(True)
            update()
            widget.blockSignals(False)

        self.watchers.append(quietly)

    def _message_html(self) -> str:
        errors = list(filter(None, [*self._unread.values(), self._error]))
        color, texts = ("#ffd9d4", errors) if errors else ("#fff2c4", self.warnings())
        style = f"background:{color}; color:#1a1a1a"
        return "".join(f'<p style="{style}">{escape(sentence(text))}</p>' for text in texts)

    def getStandardButtons(self) -> int:
        return as_int(QtGui.QDialogButtonBox.Ok | QtGui.QDialogButtonBox.Cancel)

    def accept(self) -> bool:
        for field in self.form.findChildren(QtGui.QLineEdit):
            if field.isModified():
                field.editingFinished.emit()
        if not self._unread:
            self.apply(self.finish)
        if self._unread or self._error:
            return False
        keep_up(self.document)
        self._close(abort=False)
        return True

    def reject(self) -> bool:
        self._close(abort=True)
        return True

    def slotDeletedDocument(self, document: Any) -> None:
        if not self._closed and document == self.document:
            self._close(abort=False)

    def slotDeletedObject(self, obj: Any) -> None:
        if not self._closed and obj == self.obj:
            self._close(abort=False)

    def _close(self, abort: bool) -> None:
        self._closed = True
        self.closing()
        # Later, since this may be running as an observer's slot.
        QtCore.QTimer.singleShot(0, lambda: App.removeDocumentObserver(self))
        App.closeActiveTransaction(abort)
        Gui.Control.closeDialog()


def table(rows: Sequence[Sequence[str]], header: bool = False) -> str:
    cells = [[escape(cell) for cell in row] for row in rows]
    if header:
        cells[0] = [f"<b>{cell}</b>" for cell in cells[0]]
    lines = (
        "".join(f'<td style="padding-right:8px; white-space:nowrap">{cell}</td>' for cell in row)
        for row in cells
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
