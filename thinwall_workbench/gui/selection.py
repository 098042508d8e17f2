"""What the user means by a selection."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from ..geometry.sources import Source
from ..objects.analysis import Analysis
from ..objects.base import Feature
from ..objects.member import Member


def picks() -> list[tuple[Any, str]]:
    """Objects and their elements. A click on a Body or a Link means it, not the feature inside."""
    found = []
    for entry in Gui.Selection.getSelectionEx("", 0):
        for path in entry.SubElementNames or [""]:
            chain = entry.Object.getSubObjectList(path)
            sketched = chain[-1].isDerivedFrom("Part::Part2DObject")
            whole = next(
                (obj for obj in chain if _stands_for_its_content(obj, sketched)), chain[-1]
            )
            pick = whole, path.rpartition(".")[2]
            if pick not in found:
                found.append(pick)
    return found


def _stands_for_its_content(obj: Any, sketched: bool) -> bool:
    return obj.isDerivedFrom("App::Link") or (
        obj.isDerivedFrom("PartDesign::Body") and not sketched
    )


def geometry() -> list[tuple[Any, str]]:
    return [(obj, element) for obj, element in picks() if not hasattr(obj, "ThinWallType")]


def selected(kind: type[Feature]) -> list[Any]:
    return list({obj.Name: obj for obj, _ in picks() if kind.holds(obj)}.values())


def members() -> list[Any]:
    """Those selected, also by way of their solid or edge; or else the only one that there is."""
    everyone, picked = Member.all_in(App.ActiveDocument), picks()
    meant = {obj.Name for obj in selected(Member)}
    meant |= {obj.Member.Name for obj, _ in picked if Member.holds(getattr(obj, "Member", None))}
    for obj, element in geometry():
        own = [m for m in everyone if m.Axis and m.Axis[0] == obj]
        if element and len(own) > 1:
            point = Source.of(obj, element).center
            own = [min(own, key=lambda member: Member.line(member).distance(point))]
        meant |= {member.Name for member in own}
    return [member for member in everyone if member.Name in meant or len(everyone) == 1]


def analyses() -> list[Any]:
    """Those selected, also by way of their result; or else all."""
    meant = {
        getattr(obj, "Analysis", obj).Name for obj, _ in picks() if getattr(obj, "Analysis", obj)
    }
    everyone = Analysis.all_in(App.ActiveDocument)
    return [analysis for analysis in everyone if analysis.Name in meant] or everyone
