"""The panel of an analysis. OK runs it."""

from functools import partial
from typing import Any

from ...analyses import KINDS
from ...analyses.options import Option
from ...objects.analysis import Analysis
from ...objects.member import Member
from ...units import NUMBER, Dimension
from ..qt import QtCore, QtGui
from ..running import run_and_show
from .panel import Panel, table


class AnalysisPanel(Panel):
    def build(self) -> None:
        for option in KINDS[self.obj.Kind].options:
            self._option_row(option)
        members = Member.all_in(self.document)
        if not hasattr(self.obj, "Section"):
            if len(members) > 1 or not Analysis.members(self.obj):
                self._member_list(members)
            self.text(self._contents)
        self.text(lambda: "OK runs the analysis.")

    def _option_row(self, option: Option) -> None:
        known = option.ensured_on(self.obj)
        get = partial(known.read, self.obj)

        def put(value: Any) -> None:
            known.write(self.obj, option.checked(value))

        if option.target:
            self.row(known.doc, self.link(known.name, option.target))
        elif known.kind == "Bool":
            self.wide_row(self.flag(known.name, known.doc))
        elif isinstance(known.kind, tuple):
            self.row(known.doc, self.choice(known.name))
        elif known.kind == "String":
            self.row(known.doc, self.words(known.name, get, put))
        elif isinstance(dimension := known.kind, Dimension):
            self.row(known.doc, self.number(known.name, lambda: dimension, get, put))
        else:
            self.row(
                known.doc,
                self.number(
                    known.name, lambda: NUMBER, get, lambda x: put(int(x) if x.is_integer() else x)
                ),
            )

    def _member_list(self, members: list[Any]) -> None:
        box = QtGui.QListWidget(objectName="Members")
        chosen = Analysis.inputs(self.obj).members
        for member in members:
            item = QtGui.QListWidgetItem(member.Label, box)
            item.setCheckState(QtCore.Qt.Checked if member in chosen else QtCore.Qt.Unchecked)

        def take() -> None:
            ticked = [
                m for k, m in enumerate(members) if box.item(k).checkState() == QtCore.Qt.Checked
            ]
            self.apply(partial(Analysis.choose, self.obj, None if ticked == members else ticked))

        box.itemChanged.connect(take)
        self.wide_row(box)

    def _contents(self) -> str:
        model = Analysis.inputs(self.obj)
        counts = {
            "Members": model.members,
            "Supports": model.supports,
            "Loads": model.loads + model.weights,
        }
        return table([(name, str(len(items))) for name, items in counts.items()])

    def finish(self) -> None:
        run_and_show([self.obj])
