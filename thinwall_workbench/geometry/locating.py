"""Find again what a link shows: by its place, where a number no longer tells."""

from itertools import product
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.errors import GeometryError

from . import links
from .sight import HIDDEN, Sight
from .sources import ELEMENT, Source, shape_of

# In mm, between two ways of placing one shape.
SAME_PLACE = 1e-5

_indexes: dict[tuple[str, str, str], tuple[list[str], Any]] = {}


def with_path(obj: Any, element: str, mark: Any = None) -> str:
    """The lasting name of what is named by its number in FreeCAD's shape of a link.

    `mark` is where its center was in the link's own axes, if that is known. What cannot be found
    keeps its name.
    """
    if "." in element or not links.is_assembly(obj):
        return element
    try:
        name = element or _only_element(obj)
        if not (match := ELEMENT.fullmatch(name)):
            return element
        found = None if mark is None else _element_at(obj, match[1], mark)
        if mark is None:
            source = Source.of(obj, name)
            found = _element_at(obj, match[1], source.placement.inverse().multVec(source.center))
        if found and match[1] in ("Solid", "Edge"):
            path = links.split(found)[0]
            is_only = len(Source.of(obj, path).elements(match[1])) == 1
            return path if is_only and (match[1] == "Solid" or not element) else found
    except GeometryError:
        return element
    return found or element


def _only_element(obj: Any) -> str:
    whole = Source.of(obj)
    kind = "Solid" if whole.elements("Solid") else "Edge"
    return f"{kind}1" if len(whole.elements(kind)) == 1 else ""


def _element_at(obj: Any, kind: str, point: Any) -> str | None:
    """Every member of a link asks, so the centers are kept for as long as they prove right."""
    key = obj.Document.Name, obj.Name, kind
    for is_fresh in (key not in _indexes, True):
        if is_fresh:
            _indexes.clear()
            _indexes[key] = _index(obj, kind)
        names, tree = _indexes[key]
        for k in sorted(tree.query_ball_point(tuple(point), SAME_PLACE)):
            try:
                if np.allclose(_own_center(Source.of(obj, names[k])), tuple(point), 0, SAME_PLACE):
                    return names[k]
            except GeometryError:
                continue
        if is_fresh:
            break
    return None


def _index(obj: Any, kind: str) -> tuple[list[str], Any]:
    """What shows comes first, and steps towards other shapes last."""
    leaves = sorted(Sight().leaves(obj), key=lambda own: (own.reason != "", own.reason != HIDDEN))
    wholes = [Source.of(obj, own.path) for own in leaves if shape_of(obj, own.path).Edges]
    sources = [
        whole.element_named(f"{kind}{k + 1}")
        for whole in wholes
        for k in range(len(whole.elements(kind)))
    ]
    centers = np.reshape(list(map(_own_center, sources)), (-1, 3))
    return [own.element for own in sources], cKDTree(centers)


def _own_center(source: Source) -> tuple[float, ...]:
    return tuple(source.placement.inverse().multVec(source.center))


def array_counts(obj: Any, path: str) -> list[int]:
    """The sizes of the arrays on a path, as far as it leads."""
    counts, walked = [], ""
    for step in path.split(".")[:-1]:
        if step.isdigit() and (holder := links.object_at(obj, walked)) is not None:
            counts.append(links.element_count(holder.getLinkedObject(True)))
        walked += f"{step}."
    return counts


def array_place(obj: Any, path: str) -> list[float] | None:
    """The matrix of the last array element on a path, in the link's own axes."""
    steps = path.split(".")
    last = max(k for k, step in enumerate(steps) if step.isdigit())
    element = ".".join([*steps[: last + 1], ""])
    if links.object_at(obj, element) is None:
        return None
    return list(obj.getSubObject(element, retType=4, transform=False).A)


def renumbered(obj: Any, path: str, place: list[float]) -> str | None:
    """The path to the element at that place, in arrays that have grown or shrunk."""
    steps, counts = path.split("."), iter(array_counts(obj, path))
    choices = [
        [str(k) for k in np.argsort(abs(np.arange(next(counts, 0)) - int(step)), kind="stable")]
        if step.isdigit()
        else [step]
        for step in steps
    ]
    for candidate in map(".".join, product(*choices)):
        now = array_place(obj, candidate)
        if now and max(abs(a - b) for a, b in zip(now, place, strict=True)) < SAME_PLACE:
            return candidate
    return None
