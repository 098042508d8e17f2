"""The panel of a result."""

import json
import time
from functools import partial
from html import escape
from math import pi, sin
from typing import Any

from ...figures.plots import axis_in_user_units, draw_plot, draw_strip_mode
from ...objects.result import Result
from ...objects.upkeep import check_results
from ..qt import QtCore, QtGui, tr
from .panel import Panel

STEPS_PER_UNIT = 20
PERIOD = 1.6


class ResultPanel(Panel):
    def build(self) -> None:
        self.obj.ViewObject.Visibility = True
        check_results(self.document)
        if "Touched" in self.obj.State:
            self.apply(lambda: None)
        captions = [caption.splitlines() for caption in Result.record(self.obj).captions.tolist()]
        titles = [
            next((line for line in lines if line.startswith("Mode")), lines[0])
            for lines in captions
        ]
        if Result.record(self.obj).step_values.size:
            steps = QtGui.QSlider(
                QtCore.Qt.Horizontal, objectName="Step", minimum=1, maximum=len(titles)
            )
            steps.valueChanged.connect(lambda step: self.set(Mode=step))
            self.watch(steps, lambda: steps.setValue(self.obj.Mode))
            self.row(tr("Step"), steps)
        elif len(titles) > 1:
            modes = self.menu(
                "Mode",
                titles,
                lambda: Result.state(self.obj),
                lambda k: setattr(self.obj, "Mode", k + 1),
            )
            self.row(tr("Mode"), modes)
        self.row(tr("Show"), self.choice("Show"))
        self.row("", self.flag("ShowReactions", tr("Reactions")))
        slider = QtGui.QSlider(QtCore.Qt.Horizontal, objectName="Scale")
        slider.setRange(-3 * STEPS_PER_UNIT, 3 * STEPS_PER_UNIT)
        slider.valueChanged.connect(lambda step: self.set(Scale=step / STEPS_PER_UNIT))
        self.watch(slider, lambda: slider.setValue(round(self.obj.Scale * STEPS_PER_UNIT)))
        self.row(tr("Scale"), slider)
        self._timer = QtCore.QTimer(self.form, interval=40)
        self._timer.timeout.connect(lambda: self._draw(sin(2 * pi * time.monotonic() / PERIOD)))
        play = QtGui.QPushButton(tr("Animate"), objectName="Animate", checkable=True)
        play.toggled.connect(lambda on: self._timer.start() if on else self._stop())
        self.row("", play)
        self.text(lambda: "<br>".join(map(escape, self.obj.Summary)))
        self.messages()
        record = Result.record(self.obj)
        for plot in json.loads(self.obj.Plots):
            if record.step_name.tolist() in ("length", "frequency"):
                self.figure(partial(self._draw_marked, plot), clicked=partial(self._pick, plot))
            else:
                self.figure(partial(draw_plot, plot=plot), height=220)
        if record.strip_modes.size:
            self.figure(lambda axes: draw_strip_mode(axes, record, Result.state(self.obj)))
        for title, rows in json.loads(self.obj.Tables).items():
            self.grid(title, rows)

    def _draw_marked(self, plot: dict[str, Any], axes: Any) -> None:
        draw_plot(axes, plot)
        axes.axvline(self._steps(plot)[Result.state(self.obj)], color="gray", lw=0.8)

    def _steps(self, plot: dict[str, Any]) -> Any:
        return Result.record(self.obj).step_values * axis_in_user_units(plot["x_label"])[1]

    def _pick(self, plot: dict[str, Any], point: complex) -> None:
        self.set(Mode=int(abs(self._steps(plot) - point.real).argmin()) + 1)

    def _draw(self, phase: float) -> None:
        self.obj.ViewObject.Proxy.redraw(phase=phase)

    def _stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._draw(1.0)

    def closing(self) -> None:
        self._stop()
