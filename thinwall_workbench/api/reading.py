"""What comes before any reading of a result, a study or a section."""

import warnings
from typing import Any

import FreeCAD as App

from ..objects.edits import Key, key_of
from ..objects.solved import sign_of
from ..objects.upkeep import check_results
from ..objects.upstream import catch_up, source_warnings, upstream

_told: dict[Key, str] = {}
"""What the console has been told of each, so that a loop does not fill it."""


def warn_if_out_of_date(obj: Any) -> None:
    """Call it from the function that the user calls, whose caller Python will then name."""
    if check_results(obj.Document):
        _told.clear()
    if not obj.OutOfDate or not (sign := sign_of(obj)):
        return
    text = f"{obj.Label}: {sign}"
    if _told.get(key_of(obj)) != obj.Fingerprint:
        _told[key_of(obj)] = obj.Fingerprint
        App.Console.PrintWarning(f"ThinWall: {text}\n")
    warnings.warn(text, stacklevel=3)


def follow_edits(section: Any) -> None:
    """Bring it up to date, and warn of a drawing that only a recompute can. Call it likewise."""
    catch_up(upstream([section]))
    for text in source_warnings([section]):
        warnings.warn(text, stacklevel=3)
