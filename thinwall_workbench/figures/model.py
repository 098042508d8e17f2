"""A result's deformed shape over its undeformed one, drawn without the 3D view."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from ..display.deformed import deform
from ..display.record import Record
from ..units import LENGTH, in_unit, shown_unit

# To the right, upwards, and towards the eye.
_VIEW = np.array([[0.866, 0.5, 0], [-0.211, 0.366, 0.906], [0.453, -0.785, 0.423]])


def draw_model(axes: Any, record: Record, state: int) -> None:
    deformed, faces, values = deform(record, state, 1.0), [], []
    for wall in deformed.walls:
        grid = np.dstack([wall.points @ _VIEW.T, wall.displacement])
        corners = np.stack(
            [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2
        ).reshape(-1, 4, 4)
        faces.append(corners[..., :3])
        values.append(corners[..., 3].mean(axis=1))
    quads, displacement = np.concatenate(faces), np.concatenate(values)
    order = np.argsort(quads[..., 2].mean(axis=1))
    unit = shown_unit(1, LENGTH)
    displacement = displacement * (
        in_unit(1, LENGTH, unit) if record.to_scale else 1 / (displacement.max() or 1)
    )
    surface = PolyCollection(
        quads[order, :, :2],
        array=displacement[order],
        cmap="turbo",
        edgecolors="face",
        linewidths=0.2,
    )
    outlines = [line @ _VIEW[:2].T for line in deform(record, state, 0.0).outlines]
    axes.add_collection(LineCollection(outlines, colors="#999999", linewidths=0.4, zorder=0))
    axes.add_collection(surface)
    axes.plot(*(record.support_places @ _VIEW[:2].T).T, "^", color="#21915a")
    axes.autoscale_view()
    axes.set(
        aspect="equal",
        title=deformed.scale_text if record.to_scale else "",
    )
    axes.set_axis_off()
    axes.figure.colorbar(
        surface,
        ax=axes,
        shrink=0.8,
        label=f"Displacement ({unit})" if record.to_scale else "Relative displacement",
    )
