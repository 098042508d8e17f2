"""The shapes that the user sees in a model, and why the others are left out."""

from collections.abc import Iterator
from typing import Any

import Part

from .sources import Source, shape_of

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
_NO_BEAMS = (
    "wall",
    "slab",
    "window",
    "door",
    "roof",
    "stair",
    "foot",
    "foundation",
    "space",
    "site",
    "screw",
    "fastener",
)


def final_sources(
    picks: list[tuple[Any, str]], chosen: bool, take_edges: bool, skipped: list[tuple[str, str]]
) -> Iterator[Source]:
    wanted = {obj.Name for obj, _ in picks} if chosen else set()
    objects = {(obj.Name, element): obj for pick, element in picks for obj in contents(pick)}
    # A file that was made without the GUI opens with everything hidden.
    any_visible = any(
        obj.Visibility for obj in objects.values() if obj.isDerivedFrom("Part::Feature")
    )
    among = {name for name, _ in objects}
    for (name, element), obj in objects.items():
        shape = shape_of(obj)
        if hasattr(obj, "ThinWallType") or shape.isNull() or not shape.Edges:
            continue
        solid = bool(shape.Solids) and not element.startswith("Edge")
        user = next(
            (other for other in obj.InList if other.Name in among and _uses_up(other, obj)), None
        )
        if not solid and ((shape.Faces and not element) or not take_edges):
            reason = "has no solid; give a section to use its edges" if name in wanted else ""
        elif user:
            reason = f"is a step towards {user.Label}" if solid else ""
        elif name not in wanted and any_visible and not obj.Visibility:
            reason = "is hidden"
        elif name not in wanted and not solid and _is_outline(obj, shape):
            reason = "is a closed outline; select it to use its edges as axes"
        elif solid and (kind := _building_part(obj)):
            reason = f"is a {kind}"
        else:
            yield from Source.parts(obj, element, "Solid" if solid else "Edge")
            continue
        if reason:
            skipped.append((obj.Label, reason))


def contents(obj: Any) -> Iterator[Any]:
    """Groups and Parts stand for what they hold, but a Body is one shape."""
    holder = obj.getParentGeoFeatureGroup()
    if obj.hasExtension("App::GroupExtension") and not obj.isDerivedFrom("PartDesign::Body"):
        for child in obj.Group:
            yield from contents(child)
    elif (
        obj.isDerivedFrom("PartDesign::Feature")
        and holder
        and holder.isDerivedFrom("PartDesign::Body")
    ):
        yield holder
    elif (
        not obj.isDerivedFrom("App::LinkElement")
        and not obj.isDerivedFrom("App::OriginFeature")
        and not obj.isDerivedFrom("Part::Datum")
    ):
        yield obj


def _uses_up(user: Any, obj: Any) -> bool:
    if hasattr(user, "ThinWallType") or user.isDerivedFrom("App::Link"):
        return False
    if user.isDerivedFrom("PartDesign::Body") and obj in user.Group:
        return True
    values = [getattr(user, name) for name in _INPUTS if name in user.PropertiesList]
    inputs = [
        item for value in values for item in (value if isinstance(value, list | tuple) else [value])
    ]
    return (
        any(getattr(item, "Name", None) == obj.Name for item in inputs)
        and not Part.getShape(user).isNull()
    )


def _is_outline(obj: Any, shape: Any) -> bool:
    if any(getattr(user, "ThinWallType", "") == "Section" for user in obj.InList):
        return True
    return bool(shape.Wires) and sum(
        len(wire.Edges) for wire in shape.Wires if wire.isClosed()
    ) == len(shape.Edges)


def _building_part(obj: Any) -> str:
    made = obj.getLinkedObject(True)
    kinds = (
        getattr(made, "IfcType", ""),
        getattr(made, "Role", ""),
        type(getattr(made, "Proxy", None)).__name__,
    )
    return next((word for word in _NO_BEAMS if word in " ".join(map(str, kinds)).lower()), "")
