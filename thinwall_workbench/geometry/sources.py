"""The user's shapes, as they are stored, in global coordinates. Nothing here recomputes them."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import Any

import FreeCAD as App
import numpy as np
import Part
from scipy.spatial import cKDTree

from thinwall_solvers.errors import GeometryError

from . import links
from .links import container_placement, split
from .sight import HIDDEN, Sight

ELEMENT = re.compile(r"(Vertex|Edge|Face|Shell|Solid)([0-9]+)")
# In mm: the round-off between solids that were drawn to touch.
SEAM = 1e-4
# Every member of a compound asks for all of it, so this many shapes are kept.
_KEPT = 4096

_wholes: dict[tuple[Any, str], tuple[Any, Any, "Source"]] = {}
_fused: dict[tuple[tuple[Any, str], ...], "Source"] = {}


@dataclass(frozen=True)
class Source:
    """An object, or one of its edges, faces or solids. Its shape is shared: copy it to move it."""

    obj: Any
    element: str
    """Such as "Solid2"; through a link it begins with a path, as in "Leg." or "Leg.Face3"."""
    shape: Any
    placement: Any
    """The object's own axes."""
    pieces: tuple["Source", ...] = ()
    """The solids of a bar that was drawn as several. `obj` and `element` name the first."""

    @classmethod
    def of(cls, obj: Any, element: str = "") -> "Source":
        path, name = split(element)
        return _whole(obj, path).element_named(name)

    @classmethod
    def parts(cls, obj: Any, element: str, kind: str, kept: Container[str] = ()) -> list["Source"]:
        """Each "Solid" or "Edge" of an object; only the one, if that is what `element` names.

        Of a link to a Part or of an array, those that show, or whose paths are `kept` though
        they may have been hidden since; or all, if there are none such.
        """
        path, name = split(element)
        if name.startswith(kind) or (kind == "Solid" and name.startswith("Shell")):
            return [cls.of(obj, element)]
        if kind == "Solid":
            path = links.shape_path(obj, element)
        holder = links.object_at(obj, path)
        if holder is None or not (links.is_link(obj) and links.has_children(holder)):
            return _whole(obj, path).divided(kind)
        leaves = [own for own in Sight().leaves(obj, path) if shape_of(obj, own.path).Edges]
        shown = [
            own for own in leaves if not own.reason or (own.reason == HIDDEN and own.path in kept)
        ]
        wanted = shown or [own for own in leaves if own.reason == HIDDEN]
        return [part for own in wanted for part in _whole(obj, own.path).divided(kind)]

    @classmethod
    def joined(cls, pieces: Sequence["Source"]) -> "Source":
        """Solids that touch, as one solid without the seams between them."""
        first = pieces[0]
        if len(pieces) == 1:
            return first
        key = tuple((own.obj, own.element) for own in pieces)
        known = _fused.get(key)
        if known is None or any(
            a.shape is not b.shape for a, b in zip(known.pieces, pieces, strict=True)
        ):
            known = cls(first.obj, first.element, _union(pieces), first.placement, tuple(pieces))
            _keep(_fused, key, known)
        return known

    def divided(self, kind: str) -> list["Source"]:
        if kind == "Solid" and self._is_lumped:
            kind = "Shell"
        count = len(self.elements(kind))
        names = [f"{kind}{k}" for k in range(1, count + 1)]
        return [self] if count == 1 else list(map(self.element_named, names))

    def elements(self, kind: str) -> list[Any]:
        """Its shapes of a kind. Each "Shell" comes as the solid that it bounds."""
        if kind not in self._elements:
            shapes = getattr(self.shape, "Vertexes" if kind == "Vertex" else f"{kind}s")
            self._elements[kind] = list(map(Part.Solid, shapes)) if kind == "Shell" else shapes
        return self._elements[kind]

    def centers(self, kind: str) -> Any:
        """A k-d tree of the centers of those."""
        if kind not in self._trees:
            names = (f"{kind}{k + 1}" for k in range(len(self.elements(kind))))
            self._trees[kind] = cKDTree([tuple(self.element_named(own).center) for own in names])
        return self._trees[kind]

    def element_named(self, name: str) -> "Source":
        if not name:
            return self
        if name not in self._named:
            try:
                if match := ELEMENT.fullmatch(name):
                    shape = self.elements(match[1])[int(match[2]) - 1] if int(match[2]) else None
                else:
                    shape = self.shape.getElement(name)
            except (Part.OCCError, ValueError, IndexError, RuntimeError):
                shape = None
            if shape is None or shape.isNull():
                raise GeometryError(f"{self.label} has no {name.lstrip('?')}. Select it again.")
            element = split(self.element)[0] + name
            self._named[name] = Source(self.obj, element, shape, self.placement)
        return self._named[name]

    @cached_property
    def _elements(self) -> dict[str, list[Any]]:
        return {}

    @cached_property
    def _trees(self) -> dict[str, Any]:
        return {}

    @cached_property
    def _named(self) -> dict[str, "Source"]:
        return {}

    @cached_property
    def _is_lumped(self) -> bool:
        """A2plus makes one solid of all the shells of a subassembly. A cavity faces inwards, or
        else a union has turned it inside out and it lies in the largest shell."""
        if not len(self.shape.Shells) > len(self.elements("Solid")) > 0:
            return False
        if any(shell.Volume <= 0 for shell in self.shape.Shells):
            return False
        *others, outer = sorted(self.elements("Shell"), key=lambda solid: solid.Volume)
        return not all(outer.isInside(own.Vertexes[0].Point, SEAM, False) for own in others)

    @property
    def solids(self) -> tuple["Source", ...]:
        """The single solids of the model that it stands for."""
        return self.pieces or ((self,) if self.shape.Solids else ())

    @cached_property
    def center(self) -> Any:
        """Of a vertex, an edge, a face or a solid."""
        return self.shape.Point if self.shape.ShapeType == "Vertex" else self.shape.CenterOfMass

    @cached_property
    def digest(self) -> str:
        """Of its vertices and the length of its edges, to 0.1 µm and in any order."""
        # The offset keeps the numbers of a drawing away from where they would round either way.
        points = np.round(np.array([(v.X, v.Y, v.Z) for v in self.shape.Vertexes]) + np.pi, 4)
        ordered = points[np.lexsort(points.T)] + 0.0
        return sha256(ordered.tobytes() + b"%.2f" % (self.shape.Length + np.pi)).hexdigest()[:12]

    @property
    def owner(self) -> Any:
        """The object at the end of its path, which has the material."""
        return links.object_at(self.obj, links.shape_path(self.obj, self.element))

    @property
    def label(self) -> str:
        return label_of(self.obj, self.element)


def label_of(obj: Any, element: str) -> str:
    words, path = [obj.Label], ""
    *steps, name = element.split(".")
    for step in steps:
        path += f"{step}."
        child = None if step.isdigit() else links.object_at(obj, path)
        words.append(child.Label if child else step)
    return ".".join(filter(None, [*words, name]))


def shape_of(obj: Any, element: str = "") -> Any:
    """The whole shape at the end of the element's path, in the axes of the object's container."""
    return _placed(*_stored(obj, split(element)[0]))


def linked_sources(links: list[tuple[Any, Any]]) -> list[Source]:
    """From the value of a LinkSubList property."""
    return [Source.of(obj, element) for obj, elements in links for element in elements or [""]]


def _stored(obj: Any, path: str) -> tuple[Any, Any]:
    """A shape that FreeCAD keeps, and the matrix of a link that scales it, if one does."""
    if path or links.is_link(obj):
        target, matrix = links.target_at(obj, path)
        if target is None:
            return Part.Shape(), None
        if not links.is_rigid(matrix):
            return Part.getShape(target, transform=False), matrix
    return Part.getShape(obj, path), None


def _placed(shape: Any, matrix: Any) -> Any:
    """Closed shells, which some programs export in place of solids, count as solids."""
    if shape.isNull():
        return shape
    if matrix is not None:
        shape = links.scaled(shape, matrix)
    if shape.countElement("Solid") or not shape.Shells:
        return shape
    if not all(shell.isClosed() for shell in shape.Shells):
        return shape
    placement, shape.Placement = shape.Placement, App.Placement()
    solids = Part.makeCompound([Part.Solid(shell) for shell in shape.Shells])
    solids.Placement = placement
    return solids


def _whole(obj: Any, path: str) -> Source:
    if links.object_at(obj, path) is None:
        raise GeometryError(f"{obj.Label} no longer holds {path[:-1]}. Select it again.")
    stored, matrix = _stored(obj, path)
    around = container_placement(obj)
    own = links.link_placement(obj) if path or matrix is not None else stored.Placement
    state = [item.toMatrix().A for item in (around, own, stored.Placement)], matrix and matrix.A
    known = _wholes.get((obj, path))
    if known and not stored.isNull() and known[0].isPartner(stored) and known[1] == state:
        return known[2]
    shape = _placed(_stored(obj, path)[0], matrix)
    if shape.isNull() or not shape.countElement("Edge"):
        raise GeometryError(
            f"{label_of(obj, path)} has no edges. Choose a sketch, a face or a solid, and "
            "recompute the document if it is new."
        )
    shape.Placement = around * shape.Placement
    whole = Source(obj, path, shape, around * own)
    _keep(_wholes, (obj, path), (stored, state, whole))
    return whole


def _keep(cache: dict[Any, Any], key: Any, value: Any) -> None:
    cache.pop(key, None)
    if len(cache) >= _KEPT:
        del cache[next(iter(cache))]
    cache[key] = value


def _union(pieces: Sequence[Source]) -> Any:
    # Copies, since a fuzzy union may widen the tolerances of its arguments.
    first, *others = (own.shape.copy() for own in pieces)
    try:
        solids = first.fuse(others, SEAM).removeSplitter().Solids
    except (Part.OCCError, RuntimeError, ValueError):
        solids = []
    if len(solids) != 1:
        raise GeometryError(
            f"{pieces[0].label} and the other solids of its bar no longer make one piece. Move "
            "them together, or delete the member and make members of them again."
        )
    return solids[0]


class _Watch:
    def slotDeletedDocument(self, document: Any) -> None:
        _wholes.clear()
        _fused.clear()


App.addDocumentObserver(_Watch())
