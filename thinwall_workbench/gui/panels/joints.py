"""The panel of the joints, which also lists what was left out of a model."""

from collections.abc import Sequence

from ...objects.base import refresh
from ...objects.member import Member
from ...units import LENGTH
from ..qt import tr
from .panel import Panel, table


class JointsPanel(Panel):
    def build(self) -> None:
        self.members = Member.all_in(self.document)
        self.text(self._counts)
        nearby = self.check(
            "JoinNearby",
            tr("Join axes that nearly meet"),
            self._nearby,
            lambda on: self._set_all(JoinNearby=on),
        )
        self.wide_row(nearby)
        distance = self.number(
            "JoinDistance",
            lambda: LENGTH,
            lambda: max((m.JoinDistance.Value for m in self.members), default=0),
            lambda x: self._set_all(JoinDistance=x),
        )
        self.row(tr("Within"), distance, when=self._nearby)
        self.text(
            lambda: (
                "Zero means the size of their sections. Green dots are joints, and red ones "
                "are free ends."
            )
        )

    def list_skipped(self, skipped: Sequence[tuple[str, str]]) -> None:
        if skipped:
            self.grid("Left out", [("Shape", "Because it"), *skipped])
            self.reload()

    def _nearby(self) -> bool:
        return any(member.JoinNearby for member in self.members)

    def _set_all(self, **values: object) -> None:
        for member in self.members:
            Member.write(member, **values)
            refresh(member)

    def _counts(self) -> str:
        sections = {member.Section.Name for member in self.members if member.Section}
        counts = {
            "Members": len(self.members),
            "Sections": len(sections),
            "Structures": self.obj.PartCount,
            "Free ends": len(self.obj.FreeEnds),
        }
        return table([(name, str(count)) for name, count in counts.items()])
