"""What follows every change to a model. Links alone would miss a load that was added or pasted."""

from contextlib import suppress
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import ThinWallError

from .account import Account
from .base import recover, refresh
from .carried import CarriedMass
from .edits import is_unchanged, watch
from .joints import Joints
from .member import Member
from .orphans import clear_orphans
from .result import Result
from .solid_sections import give_sections
from .study import Study
from .tree import tidy


def keep_up(document: Any) -> None:
    tidy(document)
    _follow_model(document)


def _follow_model(document: Any) -> None:
    for kind in (CarriedMass, Joints, Account):
        for obj in kind.all_in(document):
            try:
                refresh(obj)
            except ThinWallError as error:
                kind.write(obj, Warnings=[str(error)])
    check_results(document)


def check_results(document: Any) -> bool:
    """Set `OutOfDate` on results and studies. Does nothing, and says so, if nothing has changed."""
    if is_unchanged(document):
        return False
    watch(
        document,
        [
            source
            for kind in (Result, Study)
            for obj in kind.all_in(document)
            for source in kind().check(obj)
        ],
    )
    return True


def recover_open_documents() -> None:
    for document in App.listDocuments().values():
        _Watch().slotActivateDocument(document)


class _Watch:
    def slotActivateDocument(self, document: Any) -> None:
        if not document.Restoring:
            recover(document)

    def slotBeforeRecomputeDocument(self, document: Any) -> None:
        # Afterwards FreeCAD still holds a list of its objects, so none may be deleted then.
        if not document.Restoring:
            recover(document)
            clear_orphans(document)
            tidy(document)

    def slotRecomputedDocument(self, document: Any) -> None:
        for member in Member.all_in(document):
            if member.NeedsSection and "Invalid" not in member.State:
                with suppress(ThinWallError):  # the next run reports it
                    give_sections([member])
        _follow_model(document)

    def slotUndoDocument(self, document: Any) -> None:
        if App.getActiveTransaction() is None:  # or the check would become a step, and end redo
            check_results(document)

    slotRedoDocument = slotUndoDocument

    def slotStartSaveDocument(self, document: Any, path: str) -> None:
        clear_orphans(document)
        check_results(document)


App.addDocumentObserver(_Watch())
