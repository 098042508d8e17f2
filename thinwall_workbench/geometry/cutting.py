"""Cuts through a solid, and the axes that they are seen in."""

from itertools import compress
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.progress import checkpoint

from .axes import X, Z, circle_of, drawing_rotation, inverse, parallel, rotation_from
from .slices import Outline, Projection
from .sources import Source

CHANGES = "The section changes along the solid.", "A cell is cut open", "The solid has holes"
"""How the warnings begin that tell of what a beam leaves out of its solid."""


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
        edges = [edge for wire in own.slice(seen.rotation.multVec(X), x) for edge in wire.Edges]
        # A face may pass the plane elsewhere too.
        middles = np.array([tuple(edge.discretize(3)[1]) for edge in edges]).reshape(-1, 3)
        is_own = outline.gaps(seen.local(middles)[1]).min(axis=1) < 3 * seen.mesh.deflection
        chains = Part.sortEdges([_plain(edge) for edge in compress(edges, is_own)])
        wires = [Part.Wire(chain) for chain in chains]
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
        window = _window(seen, outline, x, plate)
        found = [part for face in found for part in face.common(window).Faces]
    face = min(found, key=lambda own: abs(own.Area - outline.area), default=None)
    return face if face and abs(face.Area / outline.area - 1) < 0.1 else None


def _plain(edge: Any) -> Any:
    """The cut of a torus or of a spline face is a spline, even where it is a circle."""
    if edge.Curve.TypeId != "Part::GeomBSplineCurve" or not circle_of(edge):
        return edge
    if edge.isClosed():
        return Part.Circle(*edge.discretize(4)[:3]).toShape()
    return Part.Arc(*edge.discretize(3)).toShape()


def _window(seen: Projection, outline: Outline, x: float, plate: Outline) -> Any:
    """A rectangle around a bar on a plate, which ends on the line where its outline is open."""
    turn = plate.direction
    points = np.append(outline.start, outline.end) / turn
    # Beside a bar that is flush with it, the plate would come into the window.
    inside = (outline.origin / turn).imag
    inside += 0.01 * np.sign((outline.centroid / turn).imag - inside)
    beside = np.array([points.real.min() - 1, points.real.max() + 1]) + 1j * inside
    is_flush = plate.contains(beside * turn).any()
    margin = complex(not is_flush, 1)
    low = complex(points.real.min(), points.imag.min()) - margin
    high = complex(points.real.max(), points.imag.max()) + margin
    levels = [low.imag, high.imag]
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
