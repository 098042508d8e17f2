"""A pasted load or support goes on the members that it was on.

FreeCAD copies all that an object depends on, which would put a second member inside the first.
Those copies are kept only if a member is selected, as it is when it was meant to be copied too.
"""

from contextlib import suppress
from typing import Any, ClassVar

import FreeCAD as App

from thinwall_solvers.errors import ThinWallError

from ..geometry.sources import shape_of
from ..objects.attached import Attached
from ..objects.base import Feature, refresh
from ..objects.edits import is_ours
from ..objects.member import Member
from ..objects.properties import value_text
from ..objects.support import Support
from ..objects.upkeep import keep_up

_COMMANDS = ("Paste", "Duplicate")
_LINKS = ("Member", "Others", "Starts", "Ends", "Members", "Support", "Picked", "Boundary")
_ON_MEMBERS = (
    "Support",
    "Hinge",
    "Stiffener",
    "Mass",
    "Load",
    "AreaLoad",
    "SelfWeight",
    "Settlement",
)


def register() -> None:
    App.addDocumentObserver(_Watch())


def _put_on_originals(pasted: list[Any], selected: list[Any]) -> None:
    document, new = pasted[0].Document, set(pasted)
    meant = [obj for obj in pasted if new.isdisjoint(obj.InList)]
    if not all(is_ours(obj) and obj.ThinWallType in _ON_MEMBERS for obj in meant):
        return
    needed = {own for obj in meant for name in _LINKS for own in _linked(getattr(obj, name, None))}
    types = {own.TypeId for own in needed & new}
    known = {
        _likeness(obj): obj for obj in document.Objects if obj.TypeId in types and obj not in new
    }
    originals = {own: known.get(_likeness(own)) for own in needed & new}
    if not all(originals.values()) or any(map(Member.holds, selected)):
        return
    for obj in meant:
        for name in filter(obj.PropertiesList.__contains__, _LINKS):
            setattr(obj, name, _replaced(getattr(obj, name), originals))
    for name in [obj.Name for obj in pasted if obj not in meant]:
        document.removeObject(name)
    Feature.gather(meant)
    for obj in meant:
        with suppress(ThinWallError):  # as the original, it reports that itself
            refresh(obj)
    keep_up(document)


def _linked(value: Any) -> list[Any]:
    items = value if isinstance(value, list | tuple) else [value]
    return [own for own in items if isinstance(own, App.DocumentObject)]


def _replaced(value: Any, originals: dict[Any, Any]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_replaced(own, originals) for own in value)
    return originals.get(value, value)


def _likeness(obj: Any) -> str:
    """The same for an object and its copy."""
    if Member.holds(obj):
        return value_text([obj.Start, obj.End, obj.Sweep])
    if Support.holds(obj):
        places = [(_likeness(member), at) for member, at in Attached.places(obj)]
        return value_text([places, obj.At, obj.Distance, obj.Fix])
    return obj.Name if is_ours(obj) else f"{obj.TypeId} {shape_of(obj).BoundBox}"


class _Watch:
    pasted: ClassVar[list[tuple[str, str]]] = []

    def slotCreatedObject(self, obj: Any) -> None:
        if (
            App.GuiUp
            and obj.Document.Importing
            and (App.getActiveTransaction() or [""])[0] in _COMMANDS
        ):
            self.pasted.append((obj.Document.Name, obj.Name))

    def slotBeforeCloseTransaction(self, is_aborted: bool) -> None:
        keys, self.pasted[:] = list(self.pasted), []
        if keys and not is_aborted:
            import FreeCADGui as Gui

            found = [App.getDocument(document).getObject(name) for document, name in keys]
            _put_on_originals(list(filter(None, found)), Gui.Selection.getSelection())
