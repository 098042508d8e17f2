"""A result: the deformed walls in color, or a diagram along the members; and the reactions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pivy import coin

from thinwall_solvers.arrays import Floats

from ...display.deformed import Deformed, deform
from ...objects.result import DISPLACEMENT, SHOWN_STRESS, Result
from ...objects.solved import own_warnings
from ...units import LENGTH, STRESS, show
from . import scene
from .forces import draw_diagram, draw_reactions
from .legend import colors, legend

_FILL_LIGHTS = (1, 1, -1), (-1, -1, -1), (1, -1, 1), (-1, 1, 1)


def draw(obj: Any, phase: float = 1.0) -> Iterator[Any]:
    """`phase` scales the deformation, for animation."""
    if not obj.Record:
        return
    record = Result.record(obj)
    state = Result.state(obj)
    in_color = obj.Show in (DISPLACEMENT, SHOWN_STRESS)
    deformed = deform(record, state, obj.Scale * phase * in_color)
    patches = deformed.walls + deformed.caps
    values = np.concatenate(
        [(p.stress if obj.Show == SHOWN_STRESS else p.displacement).ravel() for p in patches]
    )
    largest, shares = values.max() * in_color, np.linspace(1, 0, 5)
    yield _surfaces(
        deformed, colors(values / largest) if largest else np.full((len(values), 3), 0.7)
    )
    yield scene.lines(deformed.outlines, scene.INK, 1)

    if not in_color:
        yield from draw_diagram(record, state, obj.Show, obj.Scale * phase)
        scale: tuple[str, list[str]] = f"Diagram of {obj.Show}", []
    elif obj.Show == SHOWN_STRESS:
        scale = "Von Mises stress", [show(largest * share, STRESS, 3) for share in shares]
    elif record.to_scale:
        scale = "Displacement", [show(largest * share, LENGTH, 3) for share in shares]
    else:
        scale = "Relative displacement", [f"{share:.2f}" for share in shares]
    if obj.ShowReactions:
        yield from draw_reactions(record, state)
    alerts = ["Out of date: run the analysis again."] if obj.OutOfDate else []
    if count := len(own_warnings(obj)):
        alerts.append(
            f"{count} warning{'s' if count > 1 else ''}: double-click the result to read."
        )
    summary = Result.caption(obj)
    if obj.Summary[: len(summary)] == summary:  # or else Mode has been set without a recompute
        summary = obj.Summary
    yield scene.overlay(legend(summary, alerts, scale[0], scale[1] if largest else []))


def _surfaces(deformed: Deformed, shades: Floats) -> Any:
    patches, indices, first = deformed.walls + deformed.caps, [], 0
    for number, patch in enumerate(patches):
        grid: Any = first + np.arange(patch.displacement.size).reshape(patch.displacement.shape)
        first += grid.size
        if number < len(deformed.walls):
            grid = np.stack(
                [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1
            ).reshape(-1, 4)
        indices.append(np.column_stack([grid, np.full(len(grid), -1)]).ravel())
    faces = coin.SoIndexedFaceSet()
    index = np.concatenate(indices)
    paint = coin.SoMaterial()
    faces.coordIndex.setValues(0, len(index), index.tolist())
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
