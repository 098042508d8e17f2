"""The user's word on whether two members are joined, whatever their geometry says."""

from collections.abc import Iterable
from typing import Any

from thinwall_solvers.errors import InputError

from .base import Feature
from .member import Member
from .properties import Property

JOINED, SEPARATE = "joined", "separate"


class Correction(Feature):
    PROPERTIES = (
        Property("Member", "LinkGlobal", "One of the two members"),
        Property("Other", "LinkGlobal", "The other"),
        Property("Kind", (JOINED, SEPARATE), "Joined rigidly where they are nearest, or nowhere"),
    )

    def update(self, obj: Any) -> Iterable[str]:
        require_two(obj.Member, obj.Other)
        return ()

    @classmethod
    def among(cls, document: Any, members: list[Any]) -> list[Any]:
        """Those between two of these members, the latest last."""
        own = set(members)
        found = [obj for obj in cls.all_in(document) if {obj.Member, obj.Other} <= own]
        return sorted(found, key=lambda obj: obj.ID)


def require_two(first: Any, second: Any) -> None:
    Member.require(second, Member.require(first).Document)
    if first == second:
        raise InputError(f"{first.Label} is given twice. Choose two different members.")
