"""Support symbols: a cone holds a shift, a ring a turn, a square the warping; coils are springs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.frame.model import FREEDOMS

from ...objects.support import Support, fixed_freedoms
from . import scene
from .attached import offsets, stations
from .member import symbol_size
from .scene import GREEN, ORANGE


def draw(obj: Any) -> Iterator[Any]:
    size, fixed = symbol_size(obj.Member), fixed_freedoms(obj.Fix)
    axes, (axial, transverse) = Support.to_member_axes(obj).T, offsets(obj)
    places, parts = stations(obj), []
    for freedom, (is_fixed, spring) in enumerate(zip(fixed, obj.Springs, strict=False)):
        if not (is_fixed or spring):
            continue
        axis, a, b = np.roll(np.eye(3) if freedom == 6 else axes, -(freedom % 3), axis=0)
        is_axial = abs(axis[0]) > 0.999
        # Axial symbols point in from beyond the nearer end.
        inwards = -axis if axis[0] * (places[0, 0] - obj.Member.Length.Value / 2) > 1e-6 else axis
        for point in places + (axial if is_axial and freedom < 3 else transverse):
            if freedom >= 3:
                corners = 5 if freedom == 6 else 33
                radius = size * (1.5 if freedom == 6 else 1.1 if is_axial else 0.6)
                ring = point + radius * _circle(np.linspace(0, 1, corners) + 1 / 8, a, b)
                parts.append(scene.lines([ring], GREEN if is_fixed else ORANGE, 3))
            elif is_fixed:
                parts.append(scene.cone(point, inwards * size, 0.3 * size, GREEN))
            else:
                along = np.linspace(0, 1, 61)
                radius = 0.2 * size * np.minimum(1, 8 * np.minimum(along, 1 - along))[:, None]
                coil = (
                    point
                    - 1.4 * size * np.outer(along, inwards)
                    + radius * _circle(5 * along, a, b)
                )
                parts.append(scene.lines([coil], ORANGE))
    springs = [f"{name} spring" for name, k in zip(FREEDOMS, obj.Springs, strict=False) if k]
    text = ", ".join(filter(None, [obj.Fix, *springs]))
    parts.append(scene.tag(text, places.mean(axis=0) + transverse - (0, 0, 1.9 * size), GREEN))
    yield scene.placed(obj.Member.Frame, parts)


def _circle(turns: Floats, a: Floats, b: Floats) -> Floats:
    return np.outer(np.cos(2 * np.pi * turns), a) + np.outer(np.sin(2 * np.pi * turns), b)
