"""While a result shows, the user's solids turn to glass and members hide. No property changes."""

from collections.abc import Iterator
from typing import Any

import FreeCAD as App
from pivy import coin

from ...objects.assembly import Assembly
from ...objects.edits import is_ours
from ...objects.member import Member
from ...objects.result import Result
from ...objects.section import Section
from ..qt import QtCore
from . import scene
from .picture import picture_of

_NAME = "ThinWallGhost"


def update_ghosts(document: Any) -> None:
    ghosts = {obj.Name for result in Result.all_in(document) for obj in _in_the_way_of(result)}
    for obj in document.Objects:
        root = getattr(obj.ViewObject, "RootNode", None)
        if root is None:
            continue
        # Ours keep their pictures, which come first.
        place = 1 if picture_of(obj) else 0
        is_ghost = root.getNumChildren() > place and root.getChild(place).getName() == _NAME
        if is_ghost and obj.Name not in ghosts:
            root.removeChild(place)
        elif obj.Name in ghosts and not is_ghost:
            veil = hiding_veil() if is_ours(obj) else _glass()
            veil.setName(_NAME)
            root.insertChild(veil, place)


def _in_the_way_of(result: Any) -> Iterator[Any]:
    if result.Record and result.ViewObject and result.ViewObject.Visibility:
        for assembly in Assembly.all_in(result.Document):
            yield from assembly.Sources
        members = map(result.Document.getObject, Result.record(result).names.tolist())
        for member in filter(Member.holds, members):
            yield from [member, *(solid for solid, _ in Member.solids_of(member))]
            if Section.holds(member.Section):
                yield member.Section


def hiding_veil() -> Any:
    """Clips away all that follows it. A draw style would not keep FreeCAD from tinting that."""
    return scene.node("SoClipPlane", plane=coin.SbPlane(coin.SbVec3f(0, 0, 1), 1e12))


def _glass() -> Any:
    veil = scene.node("SoMaterial", diffuseColor=(0.85, 0.85, 0.85), transparency=0.85)
    veil.setOverride(True)
    return veil


class _Watch:
    def slotDeletedObject(self, obj: Any) -> None:
        if Result.holds(obj):
            name = obj.Document.Name
            QtCore.QTimer.singleShot(0, lambda: _update_if_open(name))


def _update_if_open(name: str) -> None:
    if document := App.listDocuments().get(name):
        update_ghosts(document)


App.addDocumentObserver(_Watch())
