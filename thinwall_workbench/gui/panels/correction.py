"""The panel of two members that the user has joined or separated."""

from html import escape

from ..qt import tr
from .panel import Panel


class CorrectionPanel(Panel):
    def build(self) -> None:
        members = filter(None, (self.obj.Member, self.obj.Other))
        names = escape(" and ".join(member.Label for member in members))
        self.text(lambda: names)
        self.row(tr("They are"), self.choice("Kind"))
        self.text(lambda: tr("Delete this to leave their joint to the geometry again."))
