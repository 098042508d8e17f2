"""Support symbols: a cone holds a shift, a ring a turn, a square the warping; coils are springs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.model.names import FREEDOMS, named_freedoms

from ... import units
from ...objects.mass import Mass
from . import scene
from .attached import Spot, circle, spots
from .member import symbol_size
from .scene import GREEN, ORANGE


def draw(obj: Any) -> Iterator[Any]:
    size, places = symbol_size(obj.Member), list(spots(obj))
    for freedom, (is_fixed, spring) in enumerate(
        zip(named_freedoms(obj.Fix), obj.Springs, strict=False)
    ):
        if is_fixed or spring:
            yield from (_symbol(obj, spot, freedom, is_fixed, size) for spot in places)
    spot = places[len(places) // 2]
    down = np.array([0, 0, -1]) if abs(spot.axes[0, 2]) < 0.9 or spot.x == 0 else -spot.axes[2]
    yield scene.tag(_text(obj.Fix, obj.Springs), spot.transverse + 1.9 * size * down, GREEN)


def _symbol(obj: Any, spot: Spot, freedom: int, is_fixed: bool, size: float) -> Any:
    axes = spot.axes if freedom == 6 or obj.Axes == "member" else np.eye(3)
    axis, a, b = np.roll(axes, -(freedom % 3), axis=0)
    along = axis @ spot.axes[0]
    point = spot.axial if abs(along) > 0.999 and freedom < 3 else spot.transverse
    if freedom >= 3:
        radius = size * (1.5 if freedom == 6 else 1.1 if abs(along) > 0.999 else 0.6)
        ring = point + radius * circle(np.linspace(0, 1, 5 if freedom == 6 else 33) + 1 / 8, a, b)
        return scene.lines([ring], GREEN if is_fixed else ORANGE, 3)
    # Axial symbols point in from beyond the nearer end.
    inwards = -axis if along * (spot.x - obj.Member.Length.Value / 2) > 1e-6 else axis
    if is_fixed:
        return scene.cone(point, inwards * size, 0.3 * size, GREEN)
    share = np.linspace(0, 1, 61)
    radius = 0.2 * size * np.minimum(1, 8 * np.minimum(share, 1 - share))[:, None]
    return scene.lines(
        [point - 1.4 * size * np.outer(share, inwards) + radius * circle(5 * share, a, b)], ORANGE
    )


def _text(freedoms: str, springs: list[float]) -> str:
    sprung = [f"{name} spring" for name, k in zip(FREEDOMS, springs, strict=False) if k]
    return ", ".join(filter(None, [freedoms, *sprung]))


def draw_hinge(obj: Any) -> Iterator[Any]:
    size, [spot] = symbol_size(obj.Member), spots(obj)
    center = spot.axial + spot.axes[0] * size * (0.5 if spot.x == 0 else -0.5)
    yield scene.ball(center, 0.45 * size, (0.95, 0.95, 0.95))
    text = _text(obj.Release and f"free {obj.Release}", obj.Springs) or "warping continuous"
    yield scene.tag(text, center + 1.5 * size * spot.axes[2], scene.INK)


def draw_mass(obj: Any) -> Iterator[Any]:
    size, [spot] = symbol_size(obj.Member), spots(obj)
    yield scene.ball(spot.axial, 0.7 * size, (0.35, 0.37, 0.45))
    yield scene.tag(
        units.show(Mass.read(obj, "Mass"), units.MASS),
        spot.axial + 1.5 * size * spot.axes[2],
        scene.INK,
    )
