"""The deformed walls in color."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pivy import coin

from ...objects.deformed import Deformed
from ...objects.result import Result
from ...units import LENGTH, show
from . import scene
from .legend import colors, legend


def draw(obj: Any) -> Iterator[Any]:
    if not obj.Record:
        return
    deformed = Result.deformed(obj)
    largest = deformed.largest_travel
    yield _surfaces(deformed)
    edges = [edge for wall in deformed.walls for edge in (wall.points[:, 0], *wall.points[[0, -1]])]
    yield scene.lines(edges, scene.INK, 1)

    shares = np.linspace(1, 0, 5)
    if Result.record(obj).to_scale:
        scale = "Displacement", [show(largest * share, LENGTH, 3) for share in shares]
    else:
        scale = "Relative displacement", [f"{share:.2f}" for share in shares]
    alerts = ["Out of date: run the analysis again."] * obj.OutOfDate
    if count := len(obj.Warnings):
        alerts.append(f"{count} warning{'s' * (count > 1)}: double-click the result to read.")
    yield scene.overlay(legend(obj.Summary, alerts, *(scale if largest else ("", []))))


def _surfaces(deformed: Deformed) -> Any:
    patches, indices, first = deformed.walls + deformed.caps, [], 0
    for number, patch in enumerate(patches):
        grid: Any = first + np.arange(patch.travel.size).reshape(patch.travel.shape)
        first += grid.size
        if number < len(deformed.walls):
            grid = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
            grid = grid.reshape(-1, 4)
        indices.append(np.column_stack([grid, np.full(len(grid), -1)]).ravel())
    faces, index = coin.SoIndexedFaceSet(), np.concatenate(indices)
    faces.coordIndex.setValues(0, len(index), index.tolist())

    travel = np.concatenate([patch.travel.ravel() for patch in patches])
    paint = coin.SoMaterial()
    shades = colors(travel / (deformed.largest_travel or 1))
    paint.diffuseColor.setValues(0, len(shades), shades.tolist())
    # Light from every side as well, or walls seen at a slant would not match the legend.
    fill = [scene.node("SoDirectionalLight", direction=d, intensity=0.3) for d in _FILL_LIGHTS]
    return scene.group(
        scene.node(
            "SoShapeHints", vertexOrdering=coin.SoShapeHints.COUNTERCLOCKWISE, creaseAngle=0.6
        ),
        scene.node("SoPolygonOffset"),
        *fill,
        paint,
        scene.node("SoMaterialBinding", value=coin.SoMaterialBinding.PER_VERTEX_INDEXED),
        scene.coordinates(np.concatenate([patch.points.reshape(-1, 3) for patch in patches])),
        faces,
    )


_FILL_LIGHTS = (1, 1, -1), (-1, -1, -1), (1, -1, 1), (-1, 1, 1)
