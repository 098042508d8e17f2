"""A link to an edge, a face or a solid that stays with it, or says that it cannot."""

import json
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import GeometryError

from ..geometry.links import is_assembly, split
from ..geometry.locating import array_counts, array_place, renumbered, with_path
from ..geometry.prism import Prism
from ..geometry.solids import find_prism, find_prisms, numbered_prisms
from ..geometry.sources import ELEMENT, Source
from ..geometry.tracking import LOST, new_names

# A deletion shifts the numbers by few, so this many neighbors on each side give it away.
NEIGHBORS = 4


def followed(obj: Any, link_name: str) -> Source:
    """Keeps where the element and its neighbors were in the object's `Landmarks`.

    The Axis of a member comes with its FurtherSolids, as one solid.
    """
    target, elements = getattr(obj, link_name)
    name, stored = "".join(elements[:1]), json.loads(obj.Landmarks or "{}")
    is_axis = link_name == "Axis"
    further = pairs_of(getattr(obj, "FurtherSolids", [])) if is_axis else []
    source, marks = _follow(target, name, stored, link_name, keep_number=not is_axis)
    others, further_marks = _follow_all(further, stored.get("further", {}), link_name)
    if source.element != name:
        setattr(obj, link_name, (target, [source.element]))
    if is_axis:
        _relink(obj, "FurtherSolids", others)
    _note(obj, marks | ({"further": further_marks} if further else {}))
    return Source.joined([source, *others])


def followed_solids(section: Any) -> Source:
    """Likewise for the several solids of a bar that are the Source of a section."""
    stored = json.loads(section.Landmarks or "{}").get("further", {})
    sources, marks = _follow_all(pairs_of(section.Source), stored, "Source")
    _relink(section, "Source", sources)
    _note(section, {"further": marks})
    return Source.joined(sources)


def pairs_of(links: list[tuple[Any, Any]]) -> list[tuple[Any, str]]:
    """From the value of a LinkSubList property."""
    return [(obj, name) for obj, names in links for name in names or [""]]


def lasting_name(target: Any, name: str, landmarks: str = "") -> str:
    """Release 1 numbered what a link shows, and hiding changes those numbers."""
    return with_path(target, name, json.loads(landmarks or "{}").get("marks", {}).get(name))


def rewrite(obj: Any, **values: Any) -> None:
    """Say the same in other words, which calls for no recompute."""
    was_touched = "Touched" in obj.State
    for name, value in values.items():
        setattr(obj, name, value)
    if not was_touched:
        obj.purgeTouched()


def _relink(obj: Any, name: str, sources: list[Source]) -> None:
    pairs = [(own.obj, own.element) for own in sources]
    if pairs != pairs_of(getattr(obj, name, [])):
        setattr(obj, name, pairs)


def _note(obj: Any, marks: dict[str, Any]) -> None:
    text = json.dumps(marks) if marks else ""
    if text != obj.Landmarks:
        obj.Landmarks = text


def _follow_all(
    pairs: list[tuple[Any, str]], stored: dict[str, Any], link_name: str
) -> tuple[list[Source], dict[str, Any]]:
    found = [
        _follow(obj, name, stored.get(f"{obj.Name}.{name}", {}), link_name) for obj, name in pairs
    ]
    return [own for own, _ in found], {f"{own.obj.Name}.{own.element}": new for own, new in found}


def _follow(
    target: Any, element: str, stored: dict[str, Any], link_name: str, keep_number: bool = False
) -> tuple[Source, dict[str, Any]]:
    """The element as it is named now, and its new landmarks.

    With `keep_number`, a number in a link's shape stays while it is right: results depend on it.
    """
    if "." not in element and is_assembly(target):
        mark = stored.get("marks", {}).get(element)
        lasting = with_path(target, element, mark)
        if lasting != element and not (keep_number and lasting == with_path(target, element)):
            element, stored = lasting, {}
    path, name = split(element)
    marks: dict[str, Any] = {}
    if counts := array_counts(target, path):
        if stored.get("counts", counts) != counts and stored["place"]:
            moved = renumbered(target, path, stored["place"])
            if moved is None:
                raise _lost(target, f"element {path[:-1]}", link_name)
            path = moved
        marks = {"counts": counts, "place": array_place(target, path)}
    whole = Source.of(target, path)
    if match := ELEMENT.fullmatch(name):
        name, own = _follow_number(whole, match[1], int(match[2]), stored)
        if name.startswith(LOST):
            raise _lost(target, path + name[1:], link_name)
        marks |= own
    return whole.element_named(name), marks


def _follow_number(
    whole: Source, kind: str, number: int, stored: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    count = len(whole.elements(kind))
    to_own = (whole.shape.Placement if whole.element else whole.placement).inverse()

    def marks(numbers: range) -> dict[str, Any]:
        names = (f"{kind}{k}" for k in numbers if 1 <= k <= count)
        return {key: list(to_own.multVec(whole.element_named(key).center)) for key in names}

    name, before = f"{kind}{number}", stored.get("marks", {})
    own = marks(range(number, number + 1))
    if name in before and not (own and np.allclose(own[name], before[name], 0, 1e-7)):
        now = _nearest(whole, kind, to_own, before) | marks(range(number, number + 1))
        found = new_names(before, now, same_count=count == stored["count"])[name]
        if found.startswith(LOST):
            return found, {}
        name, number = found, int(found.removeprefix(kind))
    return name, {"count": count, "marks": marks(range(number - NEIGHBORS, number + NEIGHBORS + 1))}


def _nearest(whole: Source, kind: str, to_own: Any, before: dict[str, Any]) -> dict[str, Any]:
    """The marks of those elements that now lie nearest to the old ones; no others can match."""
    if not whole.elements(kind):
        return {}
    points = [tuple(to_own.inverse().multVec(App.Vector(*mark))) for mark in before.values()]
    tree = whole.centers(kind)
    numbers = np.unique(tree.query(points, min(NEIGHBORS, tree.n))[1])
    return {f"{kind}{k + 1}": list(to_own.multVec(App.Vector(*tree.data[k]))) for k in numbers}


def _lost(target: Any, name: str, link_name: str) -> GeometryError:
    return GeometryError(
        f"{target.Label} has changed, and what was its {name} is gone or cannot be told from the "
        f"rest. Choose its {link_name} again."
    )


def followed_prism(member: Any, source: Source) -> Prism:
    """Likewise for one of the several members in a solid, which `RunMarks` keeps track of."""
    if member.Run and not _follow_run(member, source):
        raise GeometryError(
            f"{source.label} has changed, and this member is gone from it or cannot be told "
            "from the rest. Delete it, and make the members of that solid again."
        )
    return find_prism(source, member.Run)


def section_prism(section: Any, source: Source) -> Prism:
    """If its run is gone it takes another, since its members get new sections where they must."""
    if section.Run and not section.RunMarks:
        users = (own for own in section.InList if getattr(own, "Run", 0))
        section.RunMarks = next(
            (own.RunMarks for own in users if own.Axis and own.Axis[0] == source.obj), ""
        )
    if section.Run and not _follow_run(section, source):
        section.Run, section.RunMarks = min(section.Run, len(find_prisms(source))), ""
        _follow_run(section, source)
    return find_prism(source, section.Run)


def _follow_run(obj: Any, source: Source) -> bool:
    """Give it the number that its run has now, if that can be told."""
    prisms, to_own = numbered_prisms(source), source.placement.inverse()
    marks: dict[str, Any] = {
        f"Solid{k}": list(to_own.multVec(prism.line.at(prism.line.length / 2).Base))
        for k, prism in enumerate(prisms, 1)
    }
    old, before = f"Solid{obj.Run}", json.loads(obj.RunMarks or "{}")
    name = new_names(before, marks).get(old, old)
    if old in before and not (name in marks and np.allclose(marks[name], before[old])):
        # Runs that have only changed their lengths still have their old middles on their axes.
        on = {
            key: _run_at(source.placement.multVec(App.Vector(*p)), prisms)
            for key, p in before.items()
        }
        is_renumbered = 2 * sum(new not in (key, LOST) for key, new in on.items()) >= len(on)
        name = on[old] if is_renumbered or name.startswith(LOST) else name
    if name.startswith(LOST):
        return False
    if obj.RunMarks != json.dumps(marks):
        obj.Run, obj.RunMarks = int(name.removeprefix("Solid")), json.dumps(marks)
    return True


def _run_at(point: Any, prisms: list[Prism]) -> str:
    names = [
        f"Solid{k}"
        for k, own in enumerate(prisms, 1)
        if own.line.distance(point) < 1e-2 * own.size
        and abs(own.line.nearest(point) / own.line.length - 0.5) < 0.4
    ]
    return names[0] if len(names) == 1 else LOST


def forget_on_change(obj: Any, changed: str, link_name: str) -> None:
    """A link that was set anew means what it says."""
    document = obj.Document
    if changed == link_name and not (document.Restoring or document.Transacting):
        if getattr(obj, "Landmarks", None):
            obj.Landmarks = ""
        if link_name == "Axis" and getattr(obj, "FurtherSolids", None):
            obj.FurtherSolids = []
