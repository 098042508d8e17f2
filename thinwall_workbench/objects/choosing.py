"""Objects that take some members, or else all."""

from typing import Any, ClassVar

import FreeCAD as App

from thinwall_solvers.errors import InputError

from .base import Feature
from .member import Member
from .properties import Property

CHOSEN = Property("HasChosen", "Bool", "Then no Members means none", output=True, hidden=True)


class Choosing(Feature):
    """An empty `Members` means all, unless it became empty by losing those that were chosen."""

    LISTS: ClassVar[dict[str, Property]] = {"Members": CHOSEN}
    """Its lists of members that work so, each with what tells that some were chosen."""

    @classmethod
    def members(cls, obj: Any) -> list[Any]:
        chosen = list(filter(Member.holds, dict.fromkeys(obj.Members)))
        return chosen if chosen or getattr(obj, CHOSEN.name, False) else Member.all_in(obj.Document)

    @classmethod
    def choose(cls, obj: Any, members: list[Any] | None) -> None:
        """None is all of them."""
        obj.Members, obj.HasChosen = members or [], members is not None

    def check_members(self, obj: Any) -> None:
        for member in obj.Members:
            Member.require(member)
        if obj.HasChosen and not obj.Members:
            raise InputError(
                "the members that were chosen for it are gone. Choose others, or delete it."
            )

    def onChanged(self, obj: Any, name: str) -> None:
        document = obj.Document
        if name in self.LISTS and not (document.Restoring or document.Transacting):
            is_losing = (obj, name) in _Watch.losing
            _Watch.losing.discard((obj, name))
            if hasattr(obj, self.LISTS[name].name) and not is_losing:
                setattr(obj, self.LISTS[name].name, bool(getattr(obj, name)))
            self.members_changed(obj, is_losing)

    def members_changed(self, obj: Any, by_deletion: bool) -> None:
        """Before it is computed again."""

    def onDocumentRestored(self, obj: Any) -> None:
        super().onDocumentRestored(obj)
        if obj.Members and not getattr(obj, CHOSEN.name, True):  # release 1 did not keep it
            obj.HasChosen = True


class _Watch:
    losing: ClassVar[set[tuple[Any, str]]] = set()
    """The objects and lists from which FreeCAD is about to take a deleted one."""

    def slotDeletedObject(self, obj: Any) -> None:
        if Member.holds(obj) and not obj.Document.Transacting:
            _Watch.losing = {
                (user, name)
                for user in obj.InList
                for name in getattr(getattr(user, "Proxy", None), "LISTS", ())
                if obj in getattr(user, name, ())
            }


App.addDocumentObserver(_Watch())
