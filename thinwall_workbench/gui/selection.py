"""What the user means by a selection."""

from itertools import zip_longest
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from ..geometry.links import resolved, shape_path, split
from ..geometry.sight import is_layer
from ..geometry.sources import shape_of
from ..objects.analysis import Analysis
from ..objects.base import Feature


def clicks() -> dict[tuple[Any, str], Any]:
    """Objects and their elements, each with the point of its click in the 3D view, or None.

    A click on a Body or a Link means it, not the feature inside. Where a Link shows several
    objects, the element begins with the path to the one that was clicked.
    """
    found: dict[tuple[Any, str], Any] = {}
    for entry in Gui.Selection.getSelectionEx("", 0):
        points = getattr(entry, "PickedPoints", ())
        for path, point in zip_longest(entry.SubElementNames or [""], points):
            # What is selected without a click gets the origin.
            clicked = point if point is not None and point.Length else None
            found.setdefault(resolved(entry.Object, path), clicked)
    return found


def picks() -> list[tuple[Any, str]]:
    return list(clicks())


def contents(obj: Any) -> list[Any]:
    """What a plain group or a layer holds, or else the object itself."""
    if obj.TypeId != "App::DocumentObjectGroup" and not is_layer(obj):
        return [obj]
    return [item for child in obj.Group for item in contents(child)]


def geometry() -> list[tuple[Any, str]]:
    inside = dict.fromkeys((item, element) for obj, element in picks() for item in contents(obj))
    return [(obj, element) for obj, element in inside if not hasattr(obj, "ThinWallType")]


def whole_solids() -> list[tuple[Any, str]]:
    """A click on a solid lands on one of its faces or edges, but means all of it."""
    meant = (
        (obj, shape_path(obj, element) if shape_of(obj, element).Solids else element)
        for obj, element in geometry()
    )
    return list(dict.fromkeys(meant))


def drawing() -> list[tuple[Any, str]]:
    """Likewise, one edge of a sketch means the sketch."""
    picked = whole_solids()
    if len(picked) != 1:
        return picked
    path, name = split(picked[0][1])
    return [(picked[0][0], path)] if name.startswith("Edge") else picked


def of_kind(obj: Any, element: str, *kinds: str) -> list[str]:
    """As a link property takes it: the element if it is of these kinds, or else its whole shape."""
    meant = element if split(element)[1].startswith(kinds) else shape_path(obj, element)
    return [meant] if meant else []


def selected(kind: type[Feature]) -> list[Any]:
    return list({obj.Name: obj for obj, _ in picks() if kind.holds(obj)}.values())


def analyses() -> list[Any]:
    """Those selected, also by way of their result; or else all."""
    meant = {
        getattr(obj, "Analysis", obj).Name for obj, _ in picks() if getattr(obj, "Analysis", obj)
    }
    everyone = Analysis.all_in(App.ActiveDocument)
    return [analysis for analysis in everyone if analysis.Name in meant] or everyone
