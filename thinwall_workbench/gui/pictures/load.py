"""Load arrows, whose tips are where the loads act. A moment has two heads, a bimoment three."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import units
from ...objects.attached import ALONG
from ...objects.load import Load, SelfWeight
from . import scene
from .attached import spots
from .member import symbol_size


def draw(obj: Any) -> Iterator[Any]:
    size = symbol_size(obj.Member)
    along = obj.At == ALONG
    places = list(spots(obj))
    values = np.array([Load.components(obj, spot.x) for spot in places])
    axes, axial, transverse = (
        np.array([getattr(spot, name) for spot in places])
        for name in ("axes", "axial", "transverse")
    )
    force, moment = (units.LINE_FORCE, units.LINE_MOMENT) if along else (units.FORCE, units.MOMENT)
    if np.allclose(axial, transverse, atol=0.01 * size):
        kinds = [(values[:, :3], axial, force, 1)]
    else:
        kinds = [
            (values[:, :3] * (1, 0, 0), axial, force, 1),
            (values[:, :3] * (0, 1, 1), transverse, force, 1),
        ]
    kinds += [
        (values[:, 3:6], transverse, moment, 2),
        (values[:, 6:] * (1, 0, 0), transverse, units.BIMOMENT, 3),
    ]

    for vectors, tips, dimension, heads in kinds:
        sizes = np.linalg.norm(vectors, axis=1)
        if sizes.max() <= 1e-9 * np.abs(values[:, :3]).max():
            continue
        tails = tips - np.einsum("si,sij->sj", vectors, axes) / sizes.max() * size * (
            1.8 if along else 3
        )
        for tail, tip in zip(tails, tips, strict=True):
            if np.linalg.norm(tip - tail) > 0.01 * size:
                yield scene.arrow(tail, tip, size * (0.4 if along else 0.7), scene.RED, heads)
        if along:
            yield scene.lines([tails], scene.RED)
        k = np.argmax(sizes) if np.ptp(sizes) > 1e-9 * sizes.max() else len(sizes) // 2
        text = (f"{obj.Case}: " if obj.Case else "") + units.show(sizes[k], dimension)
        yield scene.tag(text, tails[k] + 0.15 * (tails[k] - tips[k]), scene.RED)


def draw_self_weight(obj: Any) -> Iterator[Any]:
    members = SelfWeight.members(obj)
    if members and obj.Gravity.Length:
        size = symbol_size(members[0])
        pull = np.array(tuple(obj.Gravity)) / obj.Gravity.Length
        ends = np.array([tuple(end) for member in members for end in (member.Start, member.End)])
        tail = ends.max(axis=0) + 2 * size
        yield scene.arrow(tail, tail + 3 * size * pull, 0.7 * size, scene.RED)
        yield scene.tag("self-weight", tail - 0.5 * size * pull, scene.RED)
