"""What was attached to a deleted member or support leaves it, or goes too if nothing is left.

That waits for the end of the undo step or the next recompute, so that a macro may still delete
those objects itself, or give them another member.
"""

from typing import Any

import FreeCAD as App

from .area_load import AreaLoad
from .attached import Attached
from .correction import Correction
from .edits import is_ours
from .hinge import Hinge
from .load import SelfWeight
from .member import Member
from .settlement import Settlement
from .support import Support

_bereaved: dict[str, set[str]] = {}
"""By document, the names of the objects that have lost a link."""


def clear_orphans(document: Any) -> None:
    while names := _bereaved.pop(document.Name, None):
        for obj in filter(None, map(document.getObject, sorted(names))):
            if _is_left_with_nothing(obj):
                document.removeObject(obj.Name)
            elif isinstance(obj.Proxy, Attached) and not obj.Member:
                obj.Member, *others = Attached.members(obj)
                obj.Others = others


def _is_left_with_nothing(obj: Any) -> bool:
    if Correction.holds(obj):
        return not (obj.Member and obj.Other)
    if Hinge.holds(obj) and obj.WasPinned and not obj.PinnedTo:
        return True
    if isinstance(getattr(obj, "Proxy", None), Attached):
        return not Attached.members(obj)
    if Settlement.holds(obj) and not obj.Support:
        return True
    chooses = any(kind.holds(obj) for kind in (SelfWeight, AreaLoad, Settlement))
    return chooses and obj.HasChosen and not obj.Members


class _Watch:
    def slotDeletedObject(self, obj: Any) -> None:
        if (Member.holds(obj) or Support.holds(obj)) and not obj.Document.Transacting:
            users = {user.Name for user in obj.InList if is_ours(user)}
            _bereaved.setdefault(obj.Document.Name, set()).update(users)

    def slotBeforeCloseTransaction(self, is_aborted: bool) -> None:
        for name in [] if is_aborted else list(_bereaved):
            clear_orphans(App.getDocument(name))

    def slotDeletedDocument(self, document: Any) -> None:
        _bereaved.pop(document.Name, None)


App.addDocumentObserver(_Watch())
