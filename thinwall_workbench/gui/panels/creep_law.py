"""The rows of the material panel that say how it creeps."""

from typing import Any

from thinwall_solvers.errors import ThinWallError

from ...figures.plots import draw_creep_law
from ...geometry.tables import table_text
from ...objects.creep_law import COLUMNS, KELVIN, NO_CREEP, PRONY, TEST, chain_of, test_of
from ..qt import QtGui, tr
from .panel import Panel

HINTS = {
    KELVIN: "One unit a line: modulus; viscosity. Such as 20 GPa; 40 GPa*years",
    PRONY: "One term a line: modulus; relaxation time. Such as 2 GPa; 30 days",
    TEST: "Paste or open time and strain, with a header such as Time (h); Strain (%)",
}


def creep_rows(panel: Panel) -> None:
    obj = panel.obj

    def creeps() -> bool:
        return obj.Creep in COLUMNS

    def open_file() -> None:
        if path := QtGui.QFileDialog.getOpenFileName(
            panel.form, "Creep data", "", "Tables (*.csv *.txt *.tsv);;All (*)"
        )[0]:
            panel.apply(lambda: editor.setPlainText(table_text(path)))

    def draw(axes: Any) -> None:
        try:
            if obj.Creep != NO_CREEP:
                draw_creep_law(axes, chain_of(obj), test_of(obj) if obj.Creep == TEST else None)
        except ThinWallError:  # which the panel's message tells
            axes.set_axis_off()

    panel.row(tr("Creep"), panel.choice("Creep"))
    panel.row(tr("Test stress"), panel.quantity("TestStress"), when=lambda: obj.Creep == TEST)
    panel.text(lambda: HINTS.get(obj.Creep, ""))
    editor = QtGui.QPlainTextEdit(obj.CreepTable, objectName="CreepTable", maximumHeight=110)
    editor.textChanged.connect(lambda: panel.set(CreepTable=editor.toPlainText()))
    button = QtGui.QPushButton(tr("Open a file…"), objectName="OpenTable")
    button.clicked.connect(open_file)
    panel.wide_row(editor)
    panel.wide_row(button)
    shear = panel.words(
        "ShearCreepTable",
        lambda: obj.ShearCreepTable.replace("\n", " | "),
        lambda text: setattr(obj, "ShearCreepTable", text.replace("|", "\n")),
    )
    shear.setToolTip(
        tr("Kelvin units of G, as 3 GPa; 9 GPa*years | ... Empty, it creeps as E does.")
    )
    panel.row(tr("Units in shear"), shear, when=creeps)
    panel.messages()
    widgets = editor, button, panel.figure(draw, height=200)
    panel.watchers.append(lambda: [widget.setVisible(creeps()) for widget in widgets])
