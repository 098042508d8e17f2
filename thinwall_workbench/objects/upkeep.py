"""What follows every change to a model. Links alone would miss a load that was added or pasted."""

from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import ThinWallError

from .analysis import Analysis
from .base import recover, refresh
from .joints import Joints
from .member import Member
from .result import Result
from .solid_sections import give_sections
from .study import Study


def keep_up(document: Any) -> None:
    for joints in Joints.all_in(document):
        refresh(joints)
    for result in Result.all_in(document) + Study.all_in(document):
        try:
            current = result.Analysis and Analysis.fingerprint(result.Analysis)
        except ThinWallError:
            current = None
        Result.write(result, OutOfDate=current != result.Fingerprint)


def recover_open_documents() -> None:
    for document in App.listDocuments().values():
        _Watch().slotActivateDocument(document)


class _Watch:
    def slotActivateDocument(self, document: Any) -> None:
        if not document.Restoring:
            recover(document)

    slotBeforeRecomputeDocument = slotActivateDocument

    def slotRecomputedDocument(self, document: Any) -> None:
        give_sections(
            [member for member in Member.all_in(document) if "Invalid" not in member.State]
        )
        keep_up(document)


App.addDocumentObserver(_Watch())
