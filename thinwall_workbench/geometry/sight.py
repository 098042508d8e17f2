"""Which objects show in the 3D view, and which are only steps towards others."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

import FreeCAD as App
import Part

from .links import (
    container_placement,
    has_children,
    is_body,
    is_folder,
    is_group,
    is_link,
    is_part,
    object_at,
)

HIDDEN = "is hidden"
# The properties by which a shape uses another one up.
_INPUTS = (
    "Base",
    "Tool",
    "Shapes",
    "Links",
    "BaseFeature",
    "Additions",
    "Subtractions",
    "Sections",
    "Spine",
    "Profile",
    "Sources",
)
# Draft's arrays have one of these.
_ARRAYS = "ArrayType", "PathObject", "PointObject"
# FreeCAD 1.1 renames OriginFeature to DatumElement, and derives Origin from the last.
_DATUMS = (
    "App::OriginFeature",
    "App::DatumElement",
    "Part::Datum",
    "App::Origin",
    "App::Placement",
    "App::LocalCoordinateSystem",
)
_OBJECT = re.compile(r'<(?:Object|ViewProvider) name="([^"]+)"')
_VISIBILITY = re.compile(r'<Property name="Visibility"[^>]*>\s*<Bool value="(\w+)"')
# In mm: how far below a face a point is taken for one of the material.
_DEPTH = 0.01


class Leaf(NamedTuple):
    """One shape of a link."""

    path: str
    obj: Any
    reason: str
    """Why it is left out, if it is."""


def is_datum(obj: Any) -> bool:
    return any(map(obj.isDerivedFrom, _DATUMS))


def is_layer(obj: Any) -> bool:
    """One of Draft's, which has a Group without being one."""
    return getattr(getattr(obj, "Proxy", None), "Type", None) == "Layer"


class Sight:
    """What shows at one moment. When `blind`, nothing counts as hidden."""

    def __init__(self, blind: bool = False) -> None:
        self.blind = blind
        self._held: dict[Any, set[Any]] = {}
        self._containers: dict[Any, set[Any]] = {}
        self._hiding: dict[Any, bool] = {}
        self._layers: dict[Any, list[Any]] = {}
        self._inputs: dict[Any, dict[Any, bool]] = {}

    def is_on(self, obj: Any) -> bool:
        """Its own switch, whatever it is in."""
        return self.blind or (obj.Visibility and _as_saved(obj.Document).get(obj.Name, True))

    def shows(self, obj: Any, within: set[Any]) -> bool:
        """The containers `within` are looked into, hidden or not."""
        return self.is_on(obj) and not any(map(self._hides, self.containers(obj) - within))

    def containers(self, obj: Any) -> set[Any]:
        """All groups, layers, Parts and Bodies around it."""
        if obj not in self._containers:
            users = {*obj.InList, *self._hidden_layers(obj.Document)}
            direct = {user for user in users if obj in self._contents(user)}
            self._containers[obj] = direct.union(*map(self.containers, direct))
        return self._containers[obj]

    def is_link_element(self, obj: Any) -> bool:
        """It shows only through its LinkGroup or its array."""
        return obj.isDerivedFrom("App::LinkElement") or any(
            user.isDerivedFrom("App::LinkGroup") for user in obj.InList
        )

    def leaves(self, obj: Any, path: str = "", reason: str = "") -> Iterator[Leaf]:
        """All the shapes that a link holds below a path, hidden or not."""
        holder = object_at(obj, path)
        target = holder.getLinkedObject(True)
        if not has_children(target):
            if not is_datum(target) and not hasattr(target, "ThinWallType"):
                yield Leaf(path, holder, reason)
            return
        within, held = {target} | self.containers(target), self._contents(target)
        for step in target.getSubObjects():
            child = object_at(obj, path + step)
            if child is None or (is_part(target) and is_folder(child)):
                continue  # a Part also holds what is in its groups
            if is_link(target):
                is_shown = self.blind or target.isElementVisible(step[:-1]) != 0
            elif self.is_link_element(child):
                continue
            else:
                is_shown = self.shows(child, within)
            user = self.user_of(child, held) if held else None
            own = step_towards(user) if user else "" if is_shown else HIDDEN
            yield from self.leaves(obj, path + step, reason or own)

    def user_of(self, obj: Any, among: set[Any]) -> Any:
        """The one of these that has used it up, unless that is hidden and this one shows."""
        return next(
            (
                user
                for user in dict.fromkeys(obj.InList)
                if user in among
                and self.uses_up(user, obj)
                and (not self.is_on(obj) or self._lives_on(user))
            ),
            None,
        )

    def uses_up(self, user: Any, obj: Any) -> bool:
        if user not in self._inputs:
            self._inputs[user] = _inputs_of(user)
        is_copy = self._inputs[user].get(obj)
        return is_copy is not None and (not is_copy or _takes_place_of(user, obj))

    def _lives_on(self, obj: Any) -> bool:
        """Whether it is switched on, or something is that was made from it."""
        return self.is_on(obj) or any(
            self.is_on(user) and not (hasattr(user, "ThinWallType") or is_group(user))
            for user in obj.InListRecursive
            if is_link(user) or user.isDerivedFrom("Part::Feature")
        )

    def _hidden_layers(self, document: Any) -> list[Any]:
        """In FreeCAD 1.0, what is on a layer does not know of it."""
        if document not in self._layers:
            scripted = document.findObjects("App::FeaturePython")
            self._layers[document] = [
                own for own in scripted if not own.Visibility and is_layer(own)
            ]
        return self._layers[document]

    def _contents(self, obj: Any) -> set[Any]:
        if obj not in self._held:
            holds = obj.hasExtension("App::GroupExtension") or (not is_link(obj) and is_layer(obj))
            self._held[obj] = set(obj.Group) if holds else set()
        return self._held[obj]

    def _hides(self, container: Any) -> bool:
        """The GUI hides a plain group by switching off what it holds, so whatever is on in there
        was shown again, and is drawn. Without the GUI, only the group's own switch changes."""
        if container not in self._hiding:
            saved = _saved_switches(container.Document, "GuiDocument.xml")
            was_passed_on = App.GuiUp or not saved.get(container.Name, True)
            self._hiding[container] = not self.is_on(container) and (
                is_part(container) or not was_passed_on
            )
        return self._hiding[container]


def step_towards(user: Any) -> str:
    return f"is a step towards {user.Label}"


def _inputs_of(user: Any) -> dict[Any, bool]:
    """The objects that it was made from, and whether it only copies them."""
    if hasattr(user, "ThinWallType") or user.isDerivedFrom("App::Link"):
        return {}
    names, found = user.PropertiesList, {}
    is_array = any(name in names for name in _ARRAYS)
    for name in (own for own in _INPUTS if own in names):
        value = getattr(user, name)
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, App.DocumentObject):
                found[item] = name == "BaseFeature" or (name == "Base" and is_array)
    if found and Part.getShape(user).isNull():
        found = {}
    return found | dict.fromkeys(user.Group if is_body(user) else (), False)


def _takes_place_of(copy: Any, original: Any) -> bool:
    """A clone or an array may stand elsewhere, and then its original is a part of its own."""
    shapes = [Part.getShape(obj) for obj in (copy, original)]
    for shape, obj in zip(shapes, (copy, original), strict=True):
        shape.Placement = container_placement(obj) * shape.Placement
    new, old = shapes
    if not old.Solids:
        middles = [edge.CenterOfMass for edge in old.Edges[:1]]
        return any(edge.CenterOfMass.isEqual(at, 1e-6) for at in middles for edge in new.Edges)
    points, solids = list(_inner_points(old.Solids[0])), new.Solids
    covered = sum(
        any(own.BoundBox.isInside(point) and own.isInside(point, 1e-7, False) for own in solids)
        for point in points
    )
    return 2 * covered >= len(points)


def _inner_points(solid: Any) -> Iterator[Any]:
    """Just below its largest faces, away from the middle, where copies may cross."""
    for face in sorted(solid.Faces, key=lambda own: -own.Area)[:3]:
        u0, u1, v0, v1 = face.ParameterRange
        for share in (0.23, 0.71):
            u, v = u0 + share * (u1 - u0), v0 + share * (v1 - v0)
            if face.isPartOfDomain(u, v):
                yield face.valueAt(u, v) - face.normalAt(u, v) * _DEPTH


def _as_saved(document: Any) -> dict[str, bool]:
    """Before FreeCAD 0.19 only the GUI saved what is hidden, and only the GUI restores that."""
    if App.GuiUp or _saved_switches(document, "Document.xml"):
        return {}
    return _saved_switches(document, "GuiDocument.xml")


def _saved_switches(document: Any, entry: str) -> dict[str, bool]:
    return _read_switches(document.FileName, document.LastModifiedDate, entry)


@lru_cache(maxsize=64)
def _read_switches(file: str, date: str, entry: str) -> dict[str, bool]:
    """By the names of the objects. The `date` tells the versions of a file apart."""
    try:
        with ZipFile(Path(file)) as archive:
            parts = _OBJECT.split(archive.read(entry).decode(errors="replace"))
    except (OSError, KeyError, BadZipFile):
        return {}
    found = zip(parts[1::2], map(_VISIBILITY.search, parts[2::2]), strict=True)
    return {name: match[1] == "true" for name, match in found if match}
