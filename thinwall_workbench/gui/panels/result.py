"""The panel of a result. Its tables and plots are in the dock."""

import time
from html import escape
from math import pi, sin
from typing import Any

from thinwall_solvers.findings import listed

from ...analyses import readout
from ...api.shell_checks import check_as_shell, offers_of
from ...objects.result import Result
from ...objects.upkeep import check_results
from ..qt import QtCore, QtGui, tr
from ..running import solve_and_show
from .panel import WARNING, Panel, notices
from .result_dock import result_dock

STEPS_PER_UNIT = 20
PERIOD = 1.6


class ResultPanel(Panel):
    def build(self) -> None:
        self.obj.ViewObject.Visibility = True
        check_results(self.document)
        if "Touched" in self.obj.State:
            self.apply(lambda: None)
        if len(combinations := combination_titles(self.obj)) > 1:
            names = self.obj.getEnumerationsOfProperty("Combination")
            menu = self.menu(
                "Combination",
                combinations,
                lambda: names.index(self.obj.Combination),
                lambda k: setattr(self.obj, "Combination", k),
            )
            self.row(tr("Combination"), menu)
        self._state_row()
        self.row(tr("Show"), self.choice("Show"))
        slider = QtGui.QSlider(QtCore.Qt.Horizontal, objectName="Scale")
        slider.setRange(-3 * STEPS_PER_UNIT, 3 * STEPS_PER_UNIT)
        slider.valueChanged.connect(lambda step: self.set(Scale=step / STEPS_PER_UNIT))
        self.watch(slider, lambda: slider.setValue(round(self.obj.Scale * STEPS_PER_UNIT)))
        self.row(tr("Scale"), slider)
        self.rows.addWidget(self.flag("ShowReactions", tr("Reactions")), self.rows.rowCount(), 0)
        self._timer = QtCore.QTimer(self.form, interval=40)
        self._timer.timeout.connect(lambda: self._draw(sin(2 * pi * time.monotonic() / PERIOD)))
        play = QtGui.QPushButton(tr("Animate"), objectName="Animate", checkable=True)
        play.toggled.connect(lambda on: self._timer.start() if on else self._stop())
        self.rows.addWidget(play, self.rows.rowCount() - 1, 1)
        self.messages()
        messages = self.form.findChild(QtGui.QLabel, "Messages")
        messages.setTextInteractionFlags(QtCore.Qt.TextBrowserInteraction)
        # Later, since the label goes with the panel.
        messages.linkActivated.connect(
            lambda link: QtCore.QTimer.singleShot(0, lambda: self._check_as_shell(int(link)))
        )
        self.text(lambda: "<br>".join(map(escape, Result.caption(self.obj))))
        result_dock().want(True, self.obj)
        result_dock().on_step = self.reload

    def _state_row(self) -> None:
        """Each combination has its own modes or steps."""

        def count() -> int:
            return len(Result.record(self.obj).captions)

        def show_steps() -> None:
            steps.setMaximum(count())
            steps.setValue(self.obj.Mode)

        def show_modes() -> None:
            titles = list(map(_title, Result.captions(self.obj)))
            if titles != [modes.itemText(k) for k in range(modes.count())]:
                modes.clear()
                modes.addItems(titles)
            modes.setCurrentIndex(Result.state(self.obj))

        if Result.record(self.obj).step_values.size:
            steps = QtGui.QSlider(QtCore.Qt.Horizontal, objectName="Step", minimum=1)
            steps.valueChanged.connect(lambda step: self.set(Mode=step))
            self.watch(steps, show_steps)
            self.row(tr("Step"), steps)
        else:
            modes = self.menu("Mode", [], lambda: -1, lambda k: setattr(self.obj, "Mode", k + 1))
            self.watch(modes, show_modes)
            self.row(tr("Mode"), modes, when=lambda: count() > 1)

    def warnings(self) -> list[str]:
        return readout.warnings(self.obj)

    def warning_html(self) -> str:
        links = {
            text: f' <a href="{k}" style="color:#0b4fb3">Check {escape(labels)} as shell</a>'
            for k, (text, members) in enumerate(offers_of(self.obj).items())
            for labels in [listed(member.Label for member in members)]
        }
        return "".join(notices([text], WARNING, links.get(text, "")) for text in self.warnings())

    def _check_as_shell(self, offer: int) -> None:
        members = list(offers_of(self.obj).values())[offer]
        self.apply(lambda: solve_and_show(lambda: check_as_shell(members, self.obj)))
        if not self._error:
            self.accept()

    def _draw(self, phase: float | None) -> None:
        self.obj.ViewObject.Proxy.redraw(phase)

    def _stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._draw(None)

    def closing(self) -> None:
        self._stop()
        result_dock().on_step = lambda: None


def _title(caption: str) -> str:
    lines = caption.splitlines()
    return next((line for line in lines if line.startswith("Mode")), lines[0])


def combination_titles(result: Any) -> list[str]:
    """For the choices of its Combination."""
    titles = {loading.name: loading.title for loading in readout.combinations(result)}
    return [titles.get(name, name) for name in result.getEnumerationsOfProperty("Combination")]
