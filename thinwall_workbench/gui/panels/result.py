"""The panel of a result."""

from html import escape

from ...objects.result import Result
from ...units import show
from ..qt import QtCore, QtGui
from .panel import Panel, table

STEPS_PER_UNIT = 20


class ResultPanel(Panel):
    def build(self) -> None:
        self.obj.ViewObject.Visibility = True
        titles = [caption.splitlines()[0] for caption in Result.record(self.obj).captions.tolist()]
        if len(titles) > 1:
            modes = self.menu(
                "Mode",
                titles,
                lambda: self.obj.Mode - 1,
                lambda k: setattr(self.obj, "Mode", k + 1),
            )
            self.row("Show", modes)
        slider = QtGui.QSlider(QtCore.Qt.Horizontal, objectName="Scale")
        slider.setRange(-3 * STEPS_PER_UNIT, 3 * STEPS_PER_UNIT)
        slider.valueChanged.connect(lambda step: self.set(Scale=step / STEPS_PER_UNIT))
        self.watch(slider, lambda: slider.setValue(round(self.obj.Scale * STEPS_PER_UNIT)))
        self.row("Scale", slider)
        self.text(lambda: "<br>".join(map(escape, self.obj.Summary)))
        if factors := getattr(self.obj, "LoadFactors", None):
            rows = [
                (str(number), show(factor), kind)
                for number, (factor, kind) in enumerate(
                    zip(factors, self.obj.ModeKinds, strict=True), 1
                )
            ]
            if self.obj.ReversedLoadFactors:
                rows.append(("", show(self.obj.ReversedLoadFactors[0]), "loads reversed"))
            self.text(lambda: table([("Mode", "Factor", "Kind"), *rows], header=True))

    def warnings(self) -> list[str]:
        outdated = ["The model has changed since this was solved. Run the analysis again."]
        return outdated * self.obj.OutOfDate + super().warnings()
