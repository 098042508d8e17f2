"""Corrections of the joints. Each takes the place of any earlier one of the same two members."""

from typing import Any

from thinwall_solvers.errors import blamed_on

from ..objects.base import refresh
from ..objects.correction import JOINED, SEPARATE, Correction, require_two
from ..objects.hinge import Hinge
from .actions import make_hinge
from .steps import make, relabel, undo_step


def join_members(first: Any, second: Any) -> Any:
    """Join two members rigidly where they are nearest, or all along if they lie side by side.

    Deleting the object that is returned leaves the joint to the geometry again.
    """
    return _correct(first, second, JOINED, "Join")


def separate_members(first: Any, second: Any) -> Any:
    """Keep two members apart, though they touch. Deleting the object that is returned undoes it."""
    return _correct(first, second, SEPARATE, "Separate")


def pin_joint(first: Any, second: Any) -> Any:
    """Join the first member to the second by a pin, and return that hinge.

    Where the first runs through the joint and the second ends there, the hinge is on the second.
    """
    with blamed_on("Pin"):
        require_two(first, second)
        at, other = (Hinge.place_towards(*p)["At"] for p in ((first, second), (second, first)))
        if at == "distance" != other:
            first, second = second, first
        with undo_step(first.Document, "Pin joint"):
            _forget(first, second)
            hinge = make_hinge(first, "start")
            hinge.PinnedTo = second
            refresh(hinge)
            return relabel(hinge, f"Pin of {first.Label} to {second.Label}")


def _correct(first: Any, second: Any, kind: str, verb: str) -> Any:
    with blamed_on(f"{verb} members"):
        require_two(first, second)
        with undo_step(first.Document, f"{verb} members"):
            _forget(first, second)
            made = make(Correction, first.Document, Member=first, Other=second, Kind=kind)
            return relabel(made, f"{first.Label} and {second.Label}")


def _forget(first: Any, second: Any) -> None:
    for obj in set(first.InList) & set(second.InList):
        if Correction.holds(obj) or (Hinge.holds(obj) and obj.PinnedTo):
            obj.Document.removeObject(obj.Name)
