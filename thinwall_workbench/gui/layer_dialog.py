"""Asks for the section of each layer of a wireframe."""

from typing import Any

import FreeCADGui as Gui

from thinwall_solvers.progress import Cancelled

from ..geometry.layers import NO_LAYER
from ..geometry.presets import profile_presets
from .qt import QtCore, QtGui, tr


def ask_for_sections(layers: dict[str, Any], sections: list[Any], done: set[str]) -> dict[str, Any]:
    """By the names of the layers: a section, a designation or None, first as it is proposed.

    Those that are `done` have all of their members, and only show their section.
    """
    dialog = QtGui.QDialog(Gui.getMainWindow(), objectName="Layers")
    dialog.setWindowTitle(tr("Sections of the layers"))
    by_label = {tr("Leave out"): None, **{section.Label: section for section in sections}}
    designations = QtCore.QStringListModel([*by_label, *profile_presets()], dialog)
    rows = QtGui.QWidget()
    form, boxes = QtGui.QFormLayout(rows), {}
    for name, proposed in layers.items():
        box = boxes[name] = QtGui.QComboBox(objectName=f"Layer {name}", editable=True)
        box.addItems(list(by_label))
        box.setCompleter(QtGui.QCompleter(designations, box))
        box.completer().setCaseSensitivity(QtCore.Qt.CaseInsensitive)
        if proposed is not None:
            box.setCurrentText(getattr(proposed, "Label", proposed))
        if name in done:
            box.setEnabled(False)
            box.setToolTip(tr("It has its members. To change them, select them and click Member."))
        label = QtGui.QLabel(tr("On no layer") if name == NO_LAYER else name)
        label.setTextFormat(QtCore.Qt.PlainText)
        form.addRow(label, box)
    scroll = QtGui.QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QtGui.QFrame.NoFrame)
    scroll.setWidget(rows)
    buttons = QtGui.QDialogButtonBox(QtGui.QDialogButtonBox.Ok | QtGui.QDialogButtonBox.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    hint = QtGui.QLabel(tr("Choose a section for each layer, or type a name such as IPE200."))
    layout = QtGui.QVBoxLayout(dialog)
    for widget in (hint, scroll, buttons):
        layout.addWidget(widget)
    is_accepted = (getattr(dialog, "exec", None) or dialog.exec_)()
    texts = {name: box.currentText().strip() for name, box in boxes.items()}
    dialog.deleteLater()
    if not is_accepted:
        raise Cancelled
    return {name: by_label.get(text, text or None) for name, text in texts.items()}
