"""A form whose rows are bound to the properties of one object, or of several alike."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from itertools import product
from typing import Any, TypeAlias

import FreeCAD as App
import FreeCADGui as Gui

from thinwall_solvers.errors import ThinWallError

from ... import units
from ...objects.base import Feature, refresh, refresh_dependents
from ...objects.upkeep import keep_up
from ...units import Dimension
from ..qt import QtCore, QtGui, as_int, icon_path, sentence, tr
from .figure import FigureView
from .widgets import Field, Heading, Menu, TickList, side_by_side

DOCK_WIDTH = 330  # pixels, for three numbers in a row
VARIES = "varies"
ERROR, WARNING = "#ffd9d4", "#fff2c4"
Condition: TypeAlias = Callable[[], Any] | None
"""Whether a row shows; None is always."""


class Panel:
    TITLE = ""
    """By default the object's label."""

    def __init__(self, obj: Any, *others: Any) -> None:
        self.obj, self.objects = obj, [obj, *others]
        self.document = obj.Document
        self.feature = type(obj.Proxy)
        self.form = QtGui.QWidget()
        self.form.setWindowTitle(self.title())
        self.form.setWindowIcon(QtGui.QIcon(icon_path(obj.ThinWallType)))
        self.rows = QtGui.QGridLayout(self.form)
        self.rows.setColumnStretch(1, 1)
        self.rows.setContentsMargins(2, 2, 2, 2)
        self.rows.setSpacing(3)
        self._is_unfolded: Condition = None
        self.watchers: list[Callable[[], object]] = []
        self._unread: dict[Any, str] = {}
        self._error, self._closed = "", False
        self.build()
        self.messages()
        if "Invalid" in obj.State:
            self.apply(lambda: None)  # to learn why
        self.reload()
        App.addDocumentObserver(self)

    def title(self) -> str:
        return self.TITLE or self.obj.Label

    def build(self) -> None:
        raise NotImplementedError

    def show(self) -> None:
        Gui.Control.showDialog(self)
        if (dock := self._around(QtGui.QDockWidget)) and dock.width() < DOCK_WIDTH:
            Gui.getMainWindow().resizeDocks([dock], [DOCK_WIDTH], QtCore.Qt.Horizontal)

    def _around(self, kind: type) -> Any:
        widget = self.form
        while widget and not isinstance(widget, kind):
            widget = widget.parentWidget()
        return widget

    def dismiss(self) -> None:
        Gui.Control.closeDialog()

    def finish(self) -> None:
        """What OK does, besides keeping the edits."""

    def closing(self) -> None:
        """What has to stop with the panel."""

    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for obj in self.objects for text in obj.Warnings))

    def apply(self, change: Callable[[], object]) -> None:
        if self._closed:
            return
        try:
            change()
            self.refresh()
            self._error = ""
        except ThinWallError as error:
            self._error = str(error)
        self.reload()

    def refresh(self) -> None:
        for obj in self.objects:
            refresh(obj)
        refresh_dependents(*self.objects)

    def read(self, name: str) -> Any:
        """None if the objects differ in it."""
        first, *others = (self.feature.read(obj, name) for obj in self.objects)
        return first if all(other == first for other in others) else None

    def write(self, **values: Any) -> None:
        declared = {known.name: known for known in self.feature.PROPERTIES}
        for obj, (name, value) in product(self.objects, values.items()):
            if name in declared:
                declared[name].write(obj, value)
            else:
                setattr(obj, name, value)

    def set(self, **values: Any) -> None:
        self.apply(lambda: self.write(**values))

    def reload(self) -> None:
        for watcher in self.watchers:
            watcher()

    def row(self, label: str, *widgets: Any, when: Condition = None) -> Any:
        caption, holder = QtGui.QLabel(label, wordWrap=len(label) > 22), side_by_side(*widgets)
        number = self.rows.rowCount()
        self.rows.addWidget(caption, number, 0)
        self.rows.addWidget(holder, number, 1)
        self._show_when(when, caption, holder)
        return caption

    def wide_row(self, *widgets: Any, when: Condition = None) -> None:
        holder = side_by_side(*widgets) if len(widgets) > 1 else widgets[0]
        self.rows.addWidget(holder, self.rows.rowCount(), 0, 1, 2)
        self._show_when(when, holder)

    def _show_when(self, when: Condition, *widgets: Any) -> None:
        if tests := [test for test in (self._is_unfolded, when) if test]:
            self.watchers.append(
                lambda: [widget.setVisible(all(test() for test in tests)) for widget in widgets]
            )

    @contextmanager
    def fold(
        self, title: str, is_open: Any = False, when: Callable[[], Any] = lambda: True
    ) -> Iterator[Any]:
        """The rows made inside are under a heading. Open it if they are in use."""
        heading = Heading(f"{title} fold", bool(is_open))
        heading.setText(title)
        heading.toggled.connect(lambda _: self.reload())
        self.wide_row(heading, when=when)
        self._is_unfolded = lambda: heading.isChecked() and when()
        yield heading
        self._is_unfolded = None

    def start_in(self, *fields: Any) -> None:
        """Typing goes to the first of them that shows."""
        timer = QtCore.QTimer(self.form, singleShot=True)
        timer.timeout.connect(
            lambda: [f.setFocus(QtCore.Qt.TabFocusReason) for f in fields[::-1] if f.isVisible()]
        )
        timer.start(0)

    def button(self, name: str, text: str, change: Callable[[], object]) -> Any:
        button = QtGui.QPushButton(text, objectName=name)
        button.clicked.connect(lambda: self.apply(change))
        return button

    def words(self, name: str, get: Callable[[], str], put: Callable[[str], object]) -> Any:
        """A text field. What `put` refuses stays in it, to be corrected."""
        field = Field(objectName=name)
        field.setMinimumWidth(50)

        def show() -> None:
            if field not in self._unread and not field.isModified() and field.text() != get():
                field.setText(get())
                field.setCursorPosition(0)

        def commit() -> None:
            if not field.isModified() or self._closed:
                return
            field.setModified(False)
            field.setCursorPosition(0)
            self._unread.pop(field, None)
            try:
                put(field.text())
            except ThinWallError as error:
                self._unread[field] = str(error)
                self.reload()
            else:
                self.apply(lambda: None)

        field.editingFinished.connect(commit)
        field.resized.connect(lambda: None if self._closed else show())
        self.watchers.append(show)
        return field

    def number(
        self,
        name: str,
        dimension: Callable[[], Dimension],
        get: Callable[[], float | None],
        put: Callable[[float], object],
    ) -> Any:
        """A field that takes any unit, and keeps to one. A bare number is in that one."""

        @cache
        def unit_of(own: Dimension) -> str:
            if own is units.MASS:
                return units.shown_unit(1e-3, own)  # that of a kilogram
            # Only times span too many sizes for the one unit that a zero gets.
            return units.shown_unit((own is units.TIME and get()) or 0, own)

        def text() -> str:
            if (value := get()) is None:
                return ""
            own = dimension()
            value = round(value, 6) if own in (units.LENGTH, units.ANGLE) else value
            size = units.in_unit(value, own, unit_of(own))
            # Decimals give way to the unit, down to four digits.
            fewest = min(max(4, len(f"{abs(size):.0f}")), 7)
            texts = [
                f"{units.show(size, digits=digits)} {unit_of(own)}".rstrip()
                for digits in range(7, fewest - 1, -1)
            ]
            return next(filter(field.fits, texts), texts[-1])

        field = self.words(
            name, text, lambda text: put(units.read(text, dimension(), name, unit_of(dimension())))
        )
        field.setPlaceholderText(VARIES * (len(self.objects) > 1))
        return field

    def quantity(self, name: str) -> Any:
        known = self.feature.declared(name)
        field = self.number(
            name, lambda: known.kind, lambda: self.read(name), lambda x: self.write(**{name: x})
        )
        field.setToolTip(known.doc)
        return field

    def vector_rows(self, label: str, fields: Sequence[Any], when: Condition = None) -> None:
        """Under their caption, since three don't fit beside it."""
        self.wide_row(QtGui.QLabel(label), when=when)
        self.wide_row(*fields, when=when)

    def components(self, name: str) -> list[Any]:
        """The fields of a property that is a vector of pure numbers."""

        def field(k: int) -> Any:
            def put(x: float) -> None:
                vector = App.Vector(self.read(name))
                vector[k] = x
                self.write(**{name: vector})

            return self.number(
                name + "XYZ"[k], lambda: units.NUMBER, lambda: self.read(name)[k], put
            )

        return [field(k) for k in range(3)]

    def menu(
        self, name: str, items: Sequence[str], get: Callable[[], int], put: Callable[[int], object]
    ) -> Any:
        box = Menu(name)
        box.addItems(list(items))
        box.setPlaceholderText(VARIES * (len(self.objects) > 1))
        box.currentIndexChanged.connect(lambda index: self.apply(lambda: put(index)))
        self.watch(box, lambda: box.setCurrentIndex(get()))
        return box

    def choice(self, name: str) -> Any:
        items = self.obj.getEnumerationsOfProperty(name)
        box = self.menu(
            name, items, lambda: self._index(name, items), lambda k: self.write(**{name: items[k]})
        )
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
            self.write(**{name: targets[index]})
            then()

        labels = [target.Label if target else "none" for target in targets]
        return self.menu(name, labels, lambda: self._index(name, targets), take)

    def _index(self, name: str, items: Sequence[Any]) -> int:
        values = {getattr(obj, name) for obj in self.objects}
        return next((k for k, item in enumerate(items) if values == {item}), -1)

    def ticks(
        self,
        name: str,
        choices: Callable[[], list[Any]],
        get: Callable[[], list[Any]],
        put: Callable[[list[Any]], object],
        text: Callable[[Any], str] = lambda obj: obj.Label,
    ) -> Any:
        """A list in which document objects are ticked."""
        box = TickList(name)

        def fill() -> None:
            listed, chosen = choices(), set(get())
            box.fill(list(map(text, listed)), [obj in chosen for obj in listed])

        def take() -> None:
            listed = choices()
            put([listed[k] for k in box.ticked()])

        box.itemChanged.connect(lambda _: self.apply(take))
        self.watch(box, fill)
        return box

    def check(
        self, name: str, text: str, get: Callable[[], bool], put: Callable[[bool], object]
    ) -> Any:
        box = QtGui.QCheckBox(text, objectName=name)
        box.toggled.connect(lambda checked: self.apply(lambda: put(checked)))
        self.watch(box, lambda: box.setChecked(get()))
        return box

    def flag(self, name: str, text: str) -> Any:
        return self.check(
            name,
            text,
            lambda: all(getattr(obj, name) for obj in self.objects),
            lambda on: self.write(**{name: on}),
        )

    def section_point(self, label: str, name: str) -> None:
        self.row(label, self.choice(name))
        fields = self.quantity(f"{name}Y"), self.quantity(f"{name}Z")
        self.row(tr("y, z"), *fields, when=lambda: getattr(self.obj, name) == "point")

    def text(self, html: Callable[[], str], name: str = "") -> Any:
        label = QtGui.QLabel(wordWrap=True, objectName=name)
        label.setTextFormat(QtCore.Qt.RichText)
        label.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.watchers.append(lambda: label.setText(html()))
        self.wide_row(label, when=label.text)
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
        errors = [*self._unread.values()]
        if self._error and not any(self._error.endswith(text) for text in errors):
            errors.append(self._error)
        return notices(errors, ERROR) or self.warning_html()

    def warning_html(self) -> str:
        return notices(self.warnings(), WARNING)

    def getStandardButtons(self) -> int:
        return as_int(QtGui.QDialogButtonBox.Ok | QtGui.QDialogButtonBox.Cancel)

    def accept(self) -> bool:
        for field in self.form.findChildren(QtGui.QLineEdit):
            if field.isModified():
                field.editingFinished.emit()
        if not self._unread:
            self.apply(self.finish)
        if self._unread or self._error:
            self._scroll_to_messages()
            return False
        keep_up(self.document)
        self._close(abort=False)
        return True

    def _scroll_to_messages(self) -> None:
        if area := self._around(QtGui.QScrollArea):
            QtGui.QApplication.processEvents(
                QtCore.QEventLoop.ExcludeUserInputEvents
            )  # lays it out
            area.ensureWidgetVisible(self.form.findChild(QtGui.QLabel, "Messages"))

    def reject(self) -> bool:
        self._close(abort=True)
        return True

    def slotDeletedDocument(self, document: Any) -> None:
        if not self._closed and document == self.document:
            self._close(abort=False)

    def slotDeletedObject(self, obj: Any) -> None:
        if not self._closed and obj in self.objects:
            self._close(abort=False)

    def _close(self, abort: bool) -> None:
        self._closed = True
        self.closing()
        # Later, since this may be running as an observer's slot.
        QtCore.QTimer.singleShot(0, lambda: App.removeDocumentObserver(self))
        App.closeActiveTransaction(abort)
        self.dismiss()


def notices(texts: Sequence[str], color: str, ending: str = "") -> str:
    """`ending` is HTML."""
    style = f"background:{color}; color:#1a1a1a"
    return "".join(f'<p style="{style}">{escape(sentence(text))}{ending}</p>' for text in texts)


def table(rows: Sequence[Sequence[str]], header: bool = False) -> str:
    cells = [[escape(cell) for cell in row] for row in rows]
    if header:
        cells[0] = [f"<b>{cell}</b>" for cell in cells[0]]
    lines = (
        "".join(f'<td style="padding-right:8px; white-space:nowrap">{cell}</td>' for cell in row)
        for row in cells
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
