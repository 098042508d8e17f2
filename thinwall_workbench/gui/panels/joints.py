"""The panel of a frame as it was read: the account of its solids, its joints, and its feet."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any

import FreeCADGui as Gui
import numpy as np

from thinwall_solvers.errors import InputError

from ...api.assembly import show_account
from ...api.corrections import drop, remove_dead_members, take
from ...api.feet import support_feet, usual_down
from ...api.joints import join_members, pin_joint, separate_members
from ...api.members import label_after_sources, show_joints
from ...api.steps import undo_step
from ...objects.account import Account, Entry, Ledger
from ...objects.assembly import Assembly
from ...objects.base import refresh
from ...objects.broken import broken_warnings, dead_members
from ...objects.carried import CarriedMass
from ...objects.joints import Joints
from ...objects.member import Member
from ...objects.solid_notes import Key, key_of_source
from ...objects.support import Support
from ...units import LENGTH, MASS, show
from .. import places
from ..focus import ask
from ..pictures.stage import shown_result
from ..qt import QtCore, QtGui, tr
from ..zooming import zoom_to
from .carrying import Carrying
from .panel import DOCK_WIDTH, ERROR, Panel, notices
from .solid_list import SolidList

_DOWN = {
    f"{sign}{name}": tuple(float(f"{sign}1") * axis)
    for name, axis in zip("zyx", np.eye(3)[::-1], strict=True)
    for sign in "-+"
}


class JointsPanel(Panel):
    TITLE = tr("Solids and joints")

    def __init__(self, obj: Any) -> None:
        """It also opens from the assembly and from its account."""
        self.assembly = Assembly.of(obj.Document)
        self.was_shown = any(own.Visibility for own in Account.all_in(obj.Document))
        with undo_step(obj.Document, self.TITLE):
            self.account = self.assembly and show_account()
            joints = obj if Joints.holds(obj) else show_joints()
        self.loose, self.feet = 0, list[Any]()
        self.down = usual_down(obj.Document)
        super().__init__(joints)
        if self.account:
            self.account.ViewObject.Visibility = True
        # Its colors would mix with those of the account, and it hides the joints.
        result = shown_result(obj.Document)
        self.result_name = result.Name if result else ""
        if result:
            result.ViewObject.Visibility = False
        Gui.Selection.addObserver(self)

    def build(self) -> None:
        self.text(self._counts, "Counts")
        self._broken_rows()
        self.solids = SolidList(self.document, self._selection_changed)
        if self.assembly:
            self._account_rows()
        else:
            self.solids.setParent(self.form)
            self.solids.hide()
        self._joint_rows()
        self._feet_rows()
        self._message_rows()

    def closing(self) -> None:
        Gui.Selection.removeObserver(self)
        self.solids.stop()
        ask(self.document, solids=None)
        for account in Account.all_in(self.document):
            account.ViewObject.Visibility = self.was_shown
        if result := self.document.getObject(self.result_name):
            result.ViewObject.Visibility = True

    def apply(self, change: Callable[[], object]) -> None:
        def step() -> None:
            with undo_step(self.document, self.TITLE):
                change()
                if self.assembly:
                    refresh(self.assembly)

        super().apply(step)

    def refresh(self) -> None:
        """The end of a step has found the joints and the account anew."""

    def _message_rows(self) -> None:
        """They scroll, since an untidy model has many."""
        label = QtGui.QLabel(wordWrap=True, objectName="Messages", textFormat=QtCore.Qt.RichText)
        area = QtGui.QScrollArea(widgetResizable=True, frameShape=QtGui.QFrame.NoFrame)
        area.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        area.setWidget(label)

        def fill() -> None:
            label.setText(self._message_html())
            needed = label.heightForWidth(DOCK_WIDTH - 70)
            area.setFixedHeight(min(max(needed, 0), self.solids.maximumHeight() * 2 // 3))

        self.watchers.append(fill)
        self.wide_row(area, when=label.text)

    def list_skipped(self, skipped: Sequence[tuple[str, str]]) -> None:
        """Those that are not in the account: what is hidden, used up, or no solid."""
        known = {source.label for own in self._ledger().entries for source in own.sources}
        if rest := [own for own in skipped if own[0] not in known]:
            with self.fold(f"{tr('Not read')} ({len(rest)})", is_open=not self.assembly):
                self.grid("Left out", [("Shape", "Because it"), *rest])
            self.reload()

    def addSelection(self, *_: Any) -> None:
        self.solids.follow_selection()

    removeSelection = setSelection = clearSelection = addSelection

    def slotDeletedObject(self, obj: Any) -> None:
        super().slotDeletedObject(obj)
        if not self._closed and obj in (self.assembly, self.account):
            self._close(abort=False)

    def _action(self, name: str, text: str, tip: str, act: Callable[[], object]) -> Any:
        button = self.button(name, text, act)
        button.setToolTip(tip)
        button.setMinimumWidth(40)
        return button

    def _broken_rows(self) -> None:
        self.text(lambda: notices(broken_warnings(self.document), ERROR), "Broken")
        tip = tr("Delete them, with the supports and loads that are on them alone")
        remove = partial(remove_dead_members, self.document)
        self.wide_row(
            self._action("RemoveDead", tr("Remove members whose solid is gone"), tip, remove),
            when=lambda: dead_members(self.document),
        )

    def _counts(self) -> str:
        members = set(Member.all_in(self.document)) - set(dead_members(self.document))
        counts = {
            "member": len(members),
            "section": len({member.Section for member in members if member.Section}),
            "structure": self.obj.PartCount,
            "free end": len(self.obj.FreeEnds),
        }
        return ", ".join(f"{count} {name}{'s' * (count != 1)}" for name, count in counts.items())

    # The solids

    def _account_rows(self) -> None:
        self.watchers.append(lambda: self.solids.fill(self._ledger()))
        self.wide_row(self.solids)
        self.text(self._about_solids, "About")
        self.wide_row(
            self._action("Take", tr("Take"), tr("Make members of the selected"), self._take),
            self._action("Drop", tr("Drop"), tr("Leave the selected out"), self._drop),
            self._action("Carry", tr("Carry"), tr("Carry the selected as mass"), self._carry),
        )
        self.carrying = Carrying(self, self.solids.chosen)

    def _ledger(self) -> Ledger:
        return Ledger.of(self.assembly)

    def _selection_changed(self) -> None:
        if self.account and not self._closed:
            ask(self.document, solids={own.label for own in self.solids.chosen()})
            self.reload()
            self.account.ViewObject.Proxy.redraw()

    def _about_solids(self) -> str:
        ledger, chosen = self.solids.ledger, self.solids.chosen()
        texts = [f"{ledger.missing:.1%} of the volume has no mass in the model"]
        if ledger.missing_from_members >= 5e-4:
            texts[0] += f" ({ledger.missing_from_members:.1%} of members)"
        texts[0] += f"; {ledger.twice:.1%} is counted twice."
        if carried := sum(CarriedMass.read(o, "Mass") for o in CarriedMass.all_in(self.document)):
            texts.append(f"{show(carried, MASS, 3)} is carried.")
        if len(chosen) == 1 and chosen[0].reason:
            [own] = chosen
            texts.append(f"<br><b>{escape(own.label)}</b>{':' * bool(own.member)}")
            texts.append(f"{escape(own.reason)}.")
        return " ".join(texts)

    def _chosen(self, verb: str, suits: Callable[[Entry], Any]) -> list[Entry]:
        if chosen := list(filter(suits, self.solids.chosen())):
            return chosen
        raise InputError(f"select the solids to {verb} first, in the list or in the 3D view.")

    def _take(self) -> None:
        runs: dict[Key, list[int]] = {}
        for own in filter(None, (e.leftover for e in self._chosen("take", lambda e: e.leftover))):
            if own.is_part and not own.run:
                raise InputError(f"a plate of {own.source.label} is no beam. Carry it as mass.")
            runs.setdefault(key_of_source(own.source), []).extend(filter(None, [own.run]))
        label_after_sources(take(self.assembly, runs))

    def _drop(self) -> None:
        chosen = self._chosen("drop", lambda own: not (own.leftover and own.leftover.is_part))
        others = [key_of_source(own.sources[0]) for own in chosen if own.leftover]
        drop(self.assembly, [own.member for own in chosen if own.member], others)

    def _carry(self) -> None:
        self.carrying.carry_chosen()

    # The joints

    def _joint_rows(self) -> None:
        with self.fold(tr("Joints"), is_open=True):
            self.wide_row(
                *(
                    self._action(name, text, tip, partial(self._correct, correct))
                    for name, text, tip, correct in (
                        ("Join", tr("Join"), tr("Join two selected members"), join_members),
                        ("Separate", tr("Separate"), tr("Keep two apart"), separate_members),
                        ("Pin", tr("Pin"), tr("Pin the first selected to the second"), pin_joint),
                    )
                )
            )
            jump = QtGui.QPushButton(objectName="NextPart", toolTip=tr("Select it, and zoom to it"))
            jump.clicked.connect(self._next_part)
            self.watchers.append(lambda: jump.setText(self._loose_text()))
            self.wide_row(jump, when=lambda: self.obj.PartCount > 1)
            if self.assembly:
                gap = self.number(
                    "Gap",
                    lambda: LENGTH,
                    lambda: Assembly.read(self.assembly, "Gap"),
                    lambda x: Assembly.write(self.assembly, Gap=x),
                )
                self.row(tr("Solids touch within"), gap)
            self._nearby_rows()

    def _nearby_rows(self) -> None:
        def members() -> list[Any]:
            return Member.all_in(self.document)

        def is_on() -> bool:
            return any(member.JoinNearby for member in members())

        def set_all(**values: object) -> None:
            for member in members():
                Member.write(member, **values)
                refresh(member)

        nearby = self.check(
            "JoinNearby", tr("Join axes within"), is_on, lambda on: set_all(JoinNearby=on)
        )
        distance = self.number(
            "JoinDistance",
            lambda: LENGTH,
            lambda: max((member.JoinDistance.Value for member in members()), default=0),
            lambda x: set_all(JoinDistance=x),
        )
        distance.setToolTip(tr("Zero means contact for solids, and for lines their sections' size"))
        self.watchers.append(lambda: distance.setEnabled(is_on()))
        self.wide_row(nearby, distance)

    def _correct(self, correct: Callable[[Any, Any], Any]) -> None:
        members = [own.member for own in self.solids.chosen() if own.member]
        picked = places.members_at(places.places())
        # The order of the picks counts, and members of lines have no rows.
        members = picked if len(members) != 2 or set(picked) == set(members) else members
        if len(members) != 2:
            raise InputError(f"select two members first, not {len(members)}.")
        correct(*members)

    def _loose_text(self) -> str:
        count = max(self.obj.PartCount - 1, 1)
        return f"{tr('Show loose part')} {self.loose % count + 1} {tr('of')} {count}"

    def _next_part(self) -> None:
        if not (loose := Joints.parts(self.obj)[1:]):
            return
        part, self.loose = loose[self.loose % len(loose)], self.loose + 1
        Gui.Selection.clearSelection()
        for member in part:
            Gui.Selection.addSelection(member)
        zoom_to(part)
        self.reload()

    # The feet

    def _feet_rows(self) -> None:
        directions = dict(_DOWN)
        if not any(np.allclose(self.down, own) for own in directions.values()):
            directions = {"gravity": self.down} | directions
        vectors = list(directions.values())
        down = self.menu(
            "Down",
            [f"{name} {tr('is down')}" for name in directions],
            lambda: int(np.argmax(np.array(vectors) @ self.down)),
            lambda k: setattr(self, "down", vectors[k]),
        )
        tip = tr("At the ends of the legs, on pads, or under the bottom rails")
        self.wide_row(self._action("SupportFeet", tr("Support all feet"), tip, self._support), down)
        self.text(self._about_feet, "Feet")

    def _support(self) -> None:
        """In place of those that this panel has made, perhaps for another direction."""
        for obj in self._own_feet():
            self.document.removeObject(obj.Name)
        self.feet = support_feet(down=self.down)

    def _own_feet(self) -> list[Any]:
        return [obj for obj in Support.all_in(self.document) if obj in self.feet]

    def _about_feet(self) -> str:
        counts = Counter[str]()
        for obj in self._own_feet():
            counts[f"Feet {obj.Fix}"] += len(Support.targets(obj))
        return " ".join(f"{kind}: {count}." for kind, count in counts.items())
