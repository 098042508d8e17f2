"""What the user has asked to see in a document. None of it is saved."""

from dataclasses import dataclass, field
from typing import Any

import FreeCAD as App


@dataclass
class Focus:
    case: str | None = ""
    """The load case that shows; None for no loads. If there is no such case, the first shows."""
    names: bool = False
    """Whether the members carry their names."""
    edited: str = ""
    """The Name of the object whose panel is open."""
    objects: set[str] = field(default_factory=set)
    """The Names of those selected or edited."""
    members: set[str] = field(default_factory=set)
    """The Names of the members selected, also by way of their lines or solids."""
    solids: set[str] | None = None
    """The labels of the rows that are selected in the account, while its panel has any."""
    has_changed: bool = True
    """Whether what shows has to be worked out again."""


_focus: dict[str, Focus] = {}


def focus_in(document: Any) -> Focus:
    return _focus.setdefault(document.Name, Focus())


def ask(document: Any, **wishes: Any) -> None:
    """Change fields of its focus. With none, note that the document itself has changed."""
    vars(focus_in(document)).update(wishes, has_changed=True)


def is_in_focus(obj: Any) -> bool:
    return obj.Name in focus_in(obj.Document).objects


def follow_panel(obj: Any, form: Any) -> None:
    focus = focus_in(obj.Document)
    ask(obj.Document, edited=obj.Name)
    name = obj.Name

    def closed() -> None:
        if focus.edited == name:
            focus.edited, focus.has_changed = "", True

    form.destroyed.connect(closed)


class _Watch:
    def slotDeletedDocument(self, document: Any) -> None:
        _focus.pop(document.Name, None)


App.addDocumentObserver(_Watch())
