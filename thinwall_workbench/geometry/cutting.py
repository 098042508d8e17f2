"""Cuts through a solid, and the axes that they are seen in."""

from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.progress import checkpoint

from .axes import X, Z, drawing_rotation, inverse, parallel, rotation_from
from .slices import Outline, Projection
from .sources import Source


def section_rotation(source: Source, direction: Any) -> Any:
    """The axes of the sketch that the solid was made from, or else the solid's own."""
    made = source.obj.getLinkedObject(True)
    own = source.placement.Rotation
    # A PartDesign feature shares its sketch's coordinates; other objects are placed on top of them.
    if made.isDerivedFrom("PartDesign::Feature"):
        around = own.multiply(inverse(made.Placement.Rotation))
    else:
        around = own
    # Each solid of a linked Part would walk through all of that Part; sketches are fewer.
    is_large = "." in source.element
    if is_large:
        documents = App.listDocuments().values()
        bases = [base for doc in documents for base in doc.findObjects("Part::Part2DObject")]
    else:
        bases = [base for base in made.OutListRecursive if base.isDerivedFrom("Part::Part2DObject")]
    for base in sorted(bases, key=lambda obj: obj.ID):
        sketch = around.multiply(base.Placement.Rotation)
        if parallel(sketch.multVec(Z), direction) and (
            not is_large or made in base.InListRecursive
        ):
            own = sketch
            break
    axes = drawing_rotation(direction, own)
    return rotation_from(direction * np.sign(axes.multVec(X).dot(direction)), axes.multVec(Z))


def cut_faces(solid: Any, point: Any, normal: Any = X) -> list[Any]:
    checkpoint()
    try:
        wires = solid.slice(normal, point.dot(normal))
        return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces if wires else []
    except (Part.OCCError, RuntimeError, ValueError):
        return []


def exact_faces(faces: list[Any], seen: Projection, outline: Outline, x: float) -> list[Any]:
    """What an outline that was cut from the mesh stands for. Only its own faces are cut."""
    checkpoint()
    own = Part.makeCompound([faces[k] for k in np.unique(outline.face)])
    try:
        window = _window(seen, outline, x, 1 + 0.05 * outline.size)
        edges = own.section(window, True).Edges
        wires = [Part.Wire(chain) for chain in Part.sortEdges(edges)]
        wires = [wire for wire in wires if wire.isClosed()]
        return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces if wires else []
    except (Part.OCCError, RuntimeError, ValueError):
        return []


def exact_section(
    faces: list[Any], seen: Projection, outline: Outline, x: float, plate: Outline | None = None
) -> Any:
    """The face of an outline in one piece, or None. It may be a bar that lies on a `plate`."""
    found = exact_faces(faces, seen, plate or outline, x)
    if plate is not None:
        window = _window(seen, outline, x, 1, plate.direction)
        found = [part for face in found for part in face.common(window).Faces]
    face = min(found, key=lambda own: abs(own.Area - outline.area), default=None)
    return face if face and abs(face.Area / outline.area - 1) < 0.1 else None


def _window(
    seen: Projection, outline: Outline, x: float, margin: float, along: complex = 0j
) -> Any:
    """A rectangle around the outline. If that is open `along` a line, it ends on the line."""
    turn = along or outline.direction
    points = np.append(outline.start, outline.end) / turn
    low = complex(points.real.min(), points.imag.min()) - margin * (1 + 1j)
    high = complex(points.real.max(), points.imag.max()) + margin * (1 + 1j)
    levels = [low.imag, high.imag]
    if along:
        level = (outline.origin / turn).imag
        levels[int(level > (outline.centroid / turn).imag)] = level
    corners = [
        complex(y, levels[k])
        for y, k in zip((low.real, high.real, high.real, low.real), (0, 0, 1, 1), strict=True)
    ]
    return Part.Face(
        Part.makePolygon([App.Vector(*seen.point(x, own * turn)) for own in [*corners, corners[0]]])
    )


def change_of_section(usual: float, where: str, area: float) -> str:
    return (
        f"The section changes along the solid. The whole member is given the section of "
        f"{usual:.4g} mm², but {where} mm from the start the area is "
        f"{float(f'{area:.4g}'):g} mm²."
    )
