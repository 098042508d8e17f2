"""A coat of paint on each solid that shows, by what became of it. A click goes through."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from pivy import coin

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError

from ...geometry.bodies import member_body, whole_body
from ...geometry.mesh import DEFLECTION, LARGE, Mesh
from ...geometry.sight import Sight
from ...objects.account import CONNECTION, COPY, LEFT_OUT, MEMBER, Entry, Ledger
from ...objects.assembly import Assembly
from ..focus import focus_in
from . import scene

CARRIED, PICKED = "carried", "picked"
# Each lies in front of those before it, where they share a face.
COLORS = {
    LEFT_OUT: scene.ORANGE,
    CARRIED: scene.PURPLE,
    MEMBER: (0.3, 0.55, 0.92),
    CONNECTION: scene.GREEN,
    PICKED: scene.PINK,
}
# In steps of the depth buffer.
DEPTH_STEP = 3.0
# As a multiple of the mesh's deflection: enough to cover FreeCAD's own facets of a curved face.
THICKNESS = 1.5

_coats: WeakKeyDictionary[Mesh, tuple[Any, Any]] = WeakKeyDictionary()


def class_of(entry: Entry) -> str:
    return CARRIED if entry.kind == LEFT_OUT and entry.carrier else entry.kind


def draw(obj: Any) -> Iterator[Any]:
    if not obj.Visibility:
        return
    sight, coats = Sight(), defaultdict[str, list[Any]](list)
    for entry in Ledger.of(Assembly.of(obj.Document)).entries:
        paint = PICKED if _is_picked(entry, focus_in(obj.Document)) else class_of(entry)
        if paint == PICKED or (paint != COPY and sight.shows(entry.sources[0].obj, set())):
            coats[paint] += map(_coat, _meshes(entry))
    painted = [
        scene.group(
            scene.node("SoPolygonOffset", factor=-0.2 * rank, units=-DEPTH_STEP * rank),
            scene.material(color),
            *(faces for faces, _ in coats[paint]),
        )
        for rank, (paint, color) in enumerate(COLORS.items(), 1)
    ]
    front = len(COLORS) + 1
    edges = scene.group(
        scene.node("SoPolygonOffset", factor=-0.2 * front, units=-DEPTH_STEP * front),
        *(edges for own in coats.values() for _, edges in own),
    )
    hints = scene.node(
        "SoShapeHints", vertexOrdering=coin.SoShapeHints.COUNTERCLOCKWISE, creaseAngle=0.6
    )
    # What is picked may be buried, so its edges show through.
    through = scene.group(*(edges for _, edges in coats[PICKED]), kind="SoAnnotation")
    yield scene.group(scene.unpickable(), hints, *painted, edges, through)


def _is_picked(entry: Entry, focus: Any) -> bool:
    """The paint hides FreeCAD's own mark of a selection."""
    if focus.solids is not None:
        return entry.label in focus.solids
    if entry.member:
        return entry.member.Name in focus.members
    return entry.sources[0].obj.Name in focus.objects


def _meshes(entry: Entry) -> list[Mesh]:
    bodies = [entry.leftover.body] if entry.leftover else []
    with suppress(GeometryError):  # its member reports that
        if len(entry.sources) > 1 or (
            entry.member and not entry.member.SectionOfSolid and not entry.member.Run
        ):
            bodies = list(map(whole_body, entry.sources))
        elif entry.member:
            bodies = [member_body(entry.sources[0], entry.member.Run)]
    return [body.mesh for body in bodies if len(body.mesh)]


def _coat(mesh: Mesh) -> tuple[Any, Any]:
    """Its faces and their edges, a little outside the solid."""
    if mesh not in _coats:
        points = mesh.points + _normals(mesh) * THICKNESS * DEFLECTION * max(1, _size(mesh) / LARGE)
        faces, ends = coin.SoIndexedFaceSet(), np.full((len(mesh), 1), -1)
        indices = np.hstack([mesh.triangles, ends]).ravel().tolist()
        faces.coordIndex.setValues(0, len(indices), indices)
        sides = np.sort(mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        sides, counts = np.unique(
            np.column_stack([sides, mesh.face.repeat(3)]), axis=0, return_counts=True
        )
        borders = np.unique(sides[counts == 1, :2], axis=0)
        edges = scene.lines(points[borders], scene.INK, 1) if len(borders) else scene.group()
        _coats[mesh] = scene.group(scene.coordinates(points), faces), edges
    return _coats[mesh]


def _size(mesh: Mesh) -> float:
    return float(np.linalg.norm(np.ptp(mesh.points, axis=0)))


def _normals(mesh: Mesh) -> Floats:
    sums = np.zeros_like(mesh.points)
    np.add.at(sums, mesh.triangles, mesh.vector_areas[:, None])
    return sums / np.linalg.norm(sums, axis=1, keepdims=True).clip(1e-30)
