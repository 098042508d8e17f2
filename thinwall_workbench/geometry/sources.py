"""The user's shapes, as they are stored, in global coordinates. Nothing here recomputes them."""

from dataclasses import dataclass
from typing import Any

import FreeCAD as App
import Part

from thinwall_solvers.errors import GeometryError


@dataclass(frozen=True)
class Source:
    """An object, or one of its edges, faces or solids."""

    obj: Any
    element: str
    shape: Any
    placement: Any
    """The object's own axes."""
    pieces: tuple["Source", ...] = ()
    """The solids of a bar that was drawn as several. `obj` and `element` name the first."""

    @classmethod
    def of(cls, obj: Any, element: str = "") -> "Source":
        whole = shape_of(obj)
        if whole.isNull() or not whole.Edges:
            raise GeometryError(
                f"{obj.Label} has no edges. Choose a sketch, a face or a solid, and recompute the "
                "document if it is new."
            )
        whole.Placement = container_placement(obj) * whole.Placement
        return cls(obj, "", whole, whole.Placement).element_named(element)

    @classmethod
    def parts(cls, obj: Any, element: str, kind: str) -> list["Source"]:
        """Each "Solid" or "Edge" of an object; only the one, if that is what `element` names."""
        whole = cls.of(obj)
        shapes = getattr(whole.shape, f"{kind}s")
        if element.startswith(kind):
            return [whole.element_named(element)]
        if len(shapes) == 1:
            return [whole]
        return [cls(obj, f"{kind}{k}", shape, whole.placement) for k, shape in enumerate(shapes, 1)]

    def element_named(self, element: str) -> "Source":
        try:
            if element.startswith("Solid"):  # which FreeCAD 0.20 cannot look up by name
                shape = self.shape.Solids[int(element[5:]) - 1]
            else:
                shape = self.shape.getElement(element) if element else self.shape
        except (Part.OCCError, ValueError, IndexError, RuntimeError):
            shape = None
        if shape is None or shape.isNull():
            raise GeometryError(f"{self.obj.Label} has no {element.lstrip('?')}. Select it again.")
        return Source(self.obj, element, shape, self.placement)

    @property
    def solids(self) -> tuple["Source", ...]:
        """The single solids of the model that it stands for."""
        return self.pieces or ((self,) if self.shape.Solids else ())

    @property
    def center(self) -> Any:
        """Of a vertex, an edge or a face."""
        return self.shape.Point if self.shape.ShapeType == "Vertex" else self.shape.CenterOfMass

    @property
    def label(self) -> str:
        return f"{self.obj.Label}.{self.element}" if self.element else self.obj.Label


def shape_of(obj: Any) -> Any:
    """Closed shells, which some programs export in place of solids, count as solids."""
    shape = Part.getShape(obj)
    if shape.isNull() or shape.Solids or not shape.Shells:
        return shape
    if not all(shell.isClosed() for shell in shape.Shells):
        return shape
    placement, shape.Placement = shape.Placement, App.Placement()
    solids = Part.makeCompound([Part.Solid(shell) for shell in shape.Shells])
    solids.Placement = placement
    return solids


def container_placement(obj: Any) -> Any:
    """The combined placement of the Parts and Bodies around an object."""
    placement = App.Placement()
    while (obj := obj.getParentGeoFeatureGroup()) is not None:
        placement = obj.Placement * placement
    return placement


def linked_sources(links: list[tuple[Any, Any]]) -> list[Source]:
    """From the value of a LinkSubList property."""
    return [Source.of(obj, element) for obj, elements in links for element in elements or [""]]
