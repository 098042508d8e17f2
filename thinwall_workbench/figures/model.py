"""A result's deformed shape over its undeformed one, drawn without the 3D view."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from ..display.deformed import DRAWN_TRANSLATION, Deformed, deform, quads_of
from ..display.record import Record
from ..units import LENGTH, in_unit, shown_unit
from .sheet import GREEN, GREY, OBLIQUE

# To the right, upwards, and towards the eye.
_VIEW = np.array([OBLIQUE.real, OBLIQUE.imag, np.cross(OBLIQUE.real, OBLIQUE.imag)])
# Beyond this many members, walls are too small to see and slow to draw.
MOST_WITH_WALLS = 12


def shows_shells_alone(record: Record) -> bool:
    """Without the frame around them, in which they would be too small."""
    return bool(record.shell_members) and len(record.members) > MOST_WITH_WALLS


def draw_model(axes: Any, record: Record, state: int) -> None:
    has_shells = record.revolution.size or record.shell_members
    is_frame = len(record.members) > MOST_WITH_WALLS and not has_shells
    colored, magnification = (_axes if is_frame else _walls)(axes, record, state)
    unit, values = shown_unit(1, LENGTH), colored.get_array()
    colored.set_array(
        values * (in_unit(1, LENGTH, unit) if record.to_scale else 1 / (values.max() or 1))
    )
    colored.set_clim(0, colored.get_array().max() or 1)
    axes.add_collection(colored)
    places = np.delete(record.support_places, np.flatnonzero(record.support_distances < 0), axis=0)
    if not shows_shells_alone(record):
        axes.plot(*(places @ _VIEW[:2].T).T, "^", color=GREEN)
    axes.autoscale_view()
    scale_text = Deformed([], [], [], magnification).scale_text
    axes.set(aspect="equal", title=scale_text if record.to_scale else "")
    axes.set_axis_off()
    axes.figure.colorbar(
        colored,
        ax=axes,
        shrink=0.8,
        label=f"Displacement{' of the axes' * is_frame} ({unit})"
        if record.to_scale
        else "Relative displacement",
    )


def _axes(axes: Any, record: Record, state: int) -> tuple[Any, float]:
    count = len(record.lengths)
    x = np.outer(record.lengths, np.linspace(0, 1, 13 if count < 500 else 5))
    piece = np.repeat(np.arange(count), x.shape[1])
    local = record.motion(state).at(piece, x.ravel())[:, :3].reshape(*x.shape, 3)
    points, moved = record.position(piece, x.ravel()).reshape(local.shape), local @ record.axes
    sizes = np.linalg.norm(moved, axis=2)
    drawn = DRAWN_TRANSLATION * np.linalg.norm(np.ptp(points, axis=(0, 1)))
    magnification = drawn / sizes.max() if sizes.max() > 1e-12 * drawn else 1.0
    magnification = max(magnification, record.has_finite_rotations)
    at_rest, lines = (own @ _VIEW[:2].T for own in (points, points + magnification * moved))
    axes.add_collection(LineCollection(at_rest[:, [0, -1]], colors=GREY, linewidths=0.4))
    segments = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, 2)
    values = np.maximum(sizes[:, :-1], sizes[:, 1:]).ravel()
    width = 1.6 if count < 500 else 0.7
    return LineCollection(segments, array=values, cmap="turbo", linewidths=width), magnification


def _walls(axes: Any, record: Record, state: int) -> tuple[Any, float]:
    deformed, at_rest = (deform(record, state, scale) for scale in (1.0, 0.0))
    walls, edges = deformed.walls, at_rest.outlines
    if shows_shells_alone(record):
        walls, edges = deformed.shells, [line for own in at_rest.shells for line in own.edges]
    corners = quads_of(walls)
    quads = np.concatenate([wall.points.reshape(-1, 3) for wall in walls])[corners] @ _VIEW.T
    displacement = np.concatenate([wall.displacement.ravel() for wall in walls])[corners].mean(1)
    order = np.argsort(quads[..., 2].mean(axis=1))
    surface = PolyCollection(
        quads[order, :, :2],
        array=displacement[order],
        cmap="turbo",
        edgecolors="face",
        linewidths=0.2,
    )
    outlines = [line @ _VIEW[:2].T for line in edges]
    axes.add_collection(LineCollection(outlines, colors=GREY, linewidths=0.4, zorder=0))
    return surface, deformed.magnification
