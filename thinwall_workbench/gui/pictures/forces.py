"""Diagrams of resultants along the members, and reactions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.frame.element import POINT_COUNT
from thinwall_solvers.model.names import RESULTANTS

from ... import units
from ...display.record import Record
from . import scene

# The largest ordinate, as a share of the longest member.
HEIGHT = 0.15
# Up to this many members each get their own extremes labeled.
LABELED_MEMBERS = 12
_DIMENSIONS = (
    dict.fromkeys(RESULTANTS, units.MOMENT)
    | dict.fromkeys(("N", "Vy", "Vz"), units.FORCE)
    | {"B": units.BIMOMENT}
)


def draw_diagram(record: Record, state: int, name: str, scale: float) -> Iterator[Any]:
    """Bending moments are drawn on the side that is in tension."""
    mesh, field = record.mesh, record.forces(state)
    count = 2 * POINT_COUNT - 1 if len(mesh.left) < 30 else 5
    values = field.sampled(count)[..., RESULTANTS.index(name)]
    piece = mesh.element_member
    lever = record.spans.max()
    noise = 1e-7 * np.abs(field.values[..., :6] / (1, 1, 1, lever, lever, lever)).max()
    noise *= {units.FORCE: 1, units.MOMENT: lever}.get(_DIMENSIONS[name], lever**2)
    if np.abs(values).max() <= noise:
        return
    x = mesh.x[mesh.left, None] + mesh.element_length[:, None] * np.linspace(0, 1, count)
    side = {"Vy": (0, 1, 0), "Mz": (0, -1, 0)}.get(name, (0, 0, 1)) @ record.axes[piece]
    base = record.position(piece[:, None], x)
    tips = base + values[..., None] * side[:, None] * (
        scale * HEIGHT * lever / np.abs(values).max()
    )
    ordinates = np.stack([base, tips], axis=2)
    for which, color in ((values > noise, scene.RED), (values < -noise, scene.BLUE)):
        if which.any():
            yield scene.lines(ordinates[which], color, 1.5)
    yield scene.lines(tips, scene.INK, 2)

    names = record.names[piece]
    groups = (
        [names == one for one in set(names)]
        if len(set(names)) <= LABELED_MEMBERS
        else [names != ""]
    )
    for own in groups:
        found, places = values[own].ravel(), tips[own].reshape(-1, 3)
        for sign, color in ((1, scene.RED), (-1, scene.BLUE)):
            if (sign * found).max() > 0.02 * np.abs(values).max():
                # The middle of a stretch that is level at the extreme.
                top = np.flatnonzero(sign * found >= (1 - 1e-9) * (sign * found).max())
                yield scene.tag(
                    units.show(found[top[0]], _DIMENSIONS[name]), places[top[len(top) // 2]], color
                )


def draw_reactions(record: Record, state: int) -> Iterator[Any]:
    forces, lever = record.support_forces(state), record.spans.max()
    sizes = np.linalg.norm(forces[:, :6].reshape(-1, 2, 3), axis=2) / (1, lever)
    for support, kind in np.argwhere(sizes > 1e-6 * sizes.max(initial=0)):
        vector, tip = forces[support, 3 * kind : 3 * kind + 3], record.support_places[support]
        tail = tip - vector / np.linalg.norm(vector) * 0.17 * lever
        yield scene.arrow(tail, tip, 0.03 * lever, scene.PURPLE, 1 + kind)
        yield scene.tag(
            units.show(float(np.linalg.norm(vector)), (units.FORCE, units.MOMENT)[kind]),
            tail,
            scene.PURPLE,
        )
