"""Paths through links, and the shapes at their ends.

What a link shows of a Part or an array is named by its path, as in "Frame.2.Face3". FreeCAD's own
shape of such a link will not do: it is numbered anew whenever something in it is hidden.
"""

from typing import Any

import FreeCAD as App
import numpy as np
import Part


def split(element: str) -> tuple[str, str]:
    """The path, with its last dot, and the name of the face, edge, vertex or solid."""
    path, dot, name = element.rpartition(".")
    return path + dot, name


def is_link(obj: Any) -> bool:
    return bool(obj.hasExtension("App::LinkBaseExtension"))


def is_body(obj: Any) -> bool:
    return bool(obj.isDerivedFrom("PartDesign::Body"))


def is_group(obj: Any) -> bool:
    """Groups and Parts stand for what they hold, but a Body is one shape."""
    return obj.hasExtension("App::GroupExtension") and not is_body(obj)


def is_part(obj: Any) -> bool:
    """A container that places what it holds."""
    return bool(obj.hasExtension("App::GeoFeatureGroupExtension"))


def element_count(obj: Any) -> int:
    """Of a link array, FreeCAD's or Draft's; otherwise zero."""
    if not is_link(obj):
        return 0
    name = next((own for own in ("ElementCount", "Count") if own in obj.PropertiesList), None)
    return int(getattr(obj, name)) if name else 0


def has_children(obj: Any) -> bool:
    """Whether it shows other objects, or those of its target, instead of one shape."""
    target = obj.getLinkedObject(True)
    return bool(
        target.isDerivedFrom("App::LinkGroup")
        or element_count(target)
        or (is_group(target) and not target.isDerivedFrom("Part::Feature"))
    )


def is_assembly(obj: Any) -> bool:
    """A link whose shapes are named by their paths."""
    return is_link(obj) and has_children(obj)


def object_at(obj: Any, path: str) -> Any:
    """None if the path leads nowhere."""
    return obj.getSubObject(path, retType=1) if path else obj


def resolved(top: Any, subname: str) -> tuple[Any, str]:
    """The object and the element that a path of FreeCAD's selection means.

    A click on a Body or a link means it, not the feature inside.
    """
    chain, name = top.getSubObjectList(subname), split(subname)[1]
    steps = subname.split(".")[: len(chain) - 1]
    is_sketch = chain[-1].isDerivedFrom("Part::Part2DObject")
    first = next(
        (k for k, obj in enumerate(chain) if is_link(obj) or (is_body(obj) and not is_sketch)), None
    )
    if first is None:
        return chain[-1], name
    path, holder = "", chain[first].getLinkedObject(True)
    for k in range(first, len(steps)):
        child = chain[k + 1]
        if not has_children(holder):
            # An earlier feature of a Body numbers its faces otherwise than the Body does.
            if is_sketch or (name and chain[-1] != getattr(holder, "Tip", None)):
                path += "".join(f"{step}." for step in steps[k:])
            break
        if is_part(holder) and is_folder(child) and k + 2 < len(chain):
            continue  # a Part also holds what is in its groups
        is_named = element_count(holder) and not steps[k].isdigit()
        path += f"{holder.ElementList.index(child) if is_named else steps[k]}."
        holder = child.getLinkedObject(True)
    return chain[first], path + name


def is_folder(obj: Any) -> bool:
    """A group that does not place what it holds."""
    return is_group(obj) and not is_part(obj)


def shape_path(obj: Any, element: str) -> str:
    """As much of an element's path as leads to one whole shape, such as a Body."""
    path = ""
    for step in split(element)[0].split(".")[:-1]:
        holder = object_at(obj, path)
        if holder is None or not has_children(holder):
            break
        path += f"{step}."
    return path


def target_at(obj: Any, path: str) -> tuple[Any, Any]:
    """The object that is shown there, and the matrix that places its shape; or None twice."""
    child = object_at(obj, path)
    if child is None:
        return None, None
    return child.getLinkedObject(True, obj.getSubObject(path, retType=4), False)


def scales(matrix: Any) -> tuple[float, ...]:
    """Along its principal directions; negative if it mirrors."""
    linear = np.reshape(matrix.A, (4, 4))[:3, :3]
    return tuple(np.linalg.svd(linear, compute_uv=False) * np.sign(np.linalg.det(linear)))


def is_rigid(matrix: Any) -> bool:
    return all(abs(scale - 1) < 1e-9 for scale in scales(matrix))


def scaled(shape: Any, matrix: Any) -> Any:
    """FreeCAD turns a mirrored link into splines, which only an uneven scale calls for."""
    factors = scales(matrix)
    if np.ptp(factors) > 1e-9 * abs(factors[0]):
        return shape.transformGeometry(matrix)
    copy = shape.copy()
    copy.transformShape(matrix, True)
    return copy


def link_placement(obj: Any) -> Any:
    """That of FreeCAD's shape of it, without building that."""
    matrix = target_at(obj, "")[1]
    return App.Placement(matrix) if is_rigid(matrix) else Part.getShape(obj).Placement


def container_placement(obj: Any) -> Any:
    """The combined placement of the Parts and Bodies around an object."""
    placement = App.Placement()
    while (obj := obj.getParentGeoFeatureGroup()) is not None:
        placement = obj.Placement * placement
    return placement
