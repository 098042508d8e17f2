"""What follows every change to a model. Links alone would miss a load that was added or pasted."""

from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import ThinWallError

from ..geometry.prism import find_prism
from .analysis import Analysis
from .base import recover, refresh, refresh_dependents
from .following import followed
from .joints import Joints
from .member import Member
from .result import Result
from .section import OUTLINE, Section
from .study import Study


def give_sections(members: list[Any]) -> None:
    """A member whose solid no longer has the profile of a shared section gets one that fits."""
    for member in members:
        if member.NeedsSection:
            own = find_prism(followed(member, "Axis")).silhouette
            section = Section.matching(Section.all_in(member.Document), own)
            if section is None:
                obj, elements = member.Axis
                section = Section.create(
                    member.Document, Kind=OUTLINE, Source=[(obj, "".join(elements[:1]))]
                )
                refresh(section)
            member.Section = section
            refresh(member)
            refresh_dependents(member)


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
