"""Load arrows, whose tips are where the loads act. A moment has two heads, a bimoment three."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import units
from ...objects.attached import ALONG
from ...objects.load import Load
from . import scene
from .attached import offsets, stations
from .member import symbol_size


def draw(obj: Any) -> Iterator[Any]:
    size, along = symbol_size(obj.Member), obj.At == ALONG
    places, (axial, transverse), ends = stations(obj), offsets(obj), Load.components(obj)
    values = np.linspace(ends[0], ends[-1], len(places))
    force, moment = (units.LINE_FORCE, units.LINE_MOMENT) if along else (units.FORCE, units.MOMENT)
    if np.allclose(axial, transverse):
        kinds = [(values[:, :3], axial, force, 1)]
    else:
        kinds = [(values[:, :3] * (1, 0, 0), axial, force, 1)]
        kinds.append((values[:, :3] * (0, 1, 1), transverse, force, 1))
    kinds.append((values[:, 3:6], transverse, moment, 2))
    kinds.append((values[:, 6:] * (1, 0, 0), transverse, units.BIMOMENT, 3))

    parts = []
    for vectors, offset, dimension, heads in kinds:
        sizes = np.linalg.norm(vectors, axis=1)
        if sizes.max() <= 1e-9 * np.abs(values[:, :3]).max():
            continue
        tips = places + offset
        tails = tips - vectors / sizes.max() * size * (1.8 if along else 3)
        for tail, tip in zip(tails, tips, strict=True):
            if np.linalg.norm(tip - tail) > 0.01 * size:
                parts.append(
                    scene.arrow(tail, tip, size * (0.4 if along else 0.7), scene.RED, heads)
                )
        if along:
            parts.append(scene.lines([tails], scene.RED))
        k = np.argmax(sizes) if np.ptp(sizes) > 1e-9 * sizes.max() else len(sizes) // 2
        text = units.show(sizes[k], dimension)
        parts.append(scene.tag(text, tails[k] + 0.15 * (tails[k] - tips[k]), scene.RED))
    yield scene.placed(obj.Member.Frame, parts)
