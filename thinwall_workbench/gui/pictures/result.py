"""A result: the walls in color, or a diagram along the members; and the reactions."""

from collections import defaultdict
from collections.abc import Iterator
from math import isnan
from typing import Any

import numpy as np
from pivy import coin

from thinwall_solvers.arrays import Floats

from ...analyses import readout
from ...display.deformed import Deformed, Patch, deform
from ...objects.result import DISPLACEMENT, SHOWN_STRESS, STRESS_RATIO, Result
from ...objects.solved import own_warnings
from ...units import LENGTH, STRESS, show
from . import scene
from .forces import MINOR_VALUE, MOST_EQUAL, draw_diagram, draw_reactions
from .labels import Label, Rank
from .legend import colors, scale_card, summary_card
from .picture import Body

_FILL_LIGHTS = (1, 1, -1), (-1, -1, -1), (1, -1, 1), (-1, 1, 1)
_PLAIN = 0.7, 0.7, 0.7
# With more members, each is so thin on the screen that its edges would hide its color.
OUTLINED_MEMBERS = 6
# The label of a peak is this share of its member's size away, so as not to hide it.
ASIDE = 0.06
# The top of the scale is kept for ratios above one.
_RATIO_TICKS, _SHARE_OF_ONE = ["over 1", "1", "0.75", "0.5", "0.25", "0"], 0.8


def draw(obj: Any, phase: float = 1.0) -> Iterator[Any]:
    """`phase` scales the deformation, for animation."""
    if not obj.Record:
        return
    record, rows = Result.record(obj), readout.member_rows(obj)
    is_deformed = obj.Show in (DISPLACEMENT, SHOWN_STRESS)
    deformed = deform(record, Result.state(obj), obj.Scale * phase * is_deformed)
    patches = deformed.walls + deformed.caps
    if is_deformed:
        shades, quantity, ticks = _contours(obj, patches)
        yield from _peak_label(obj, deformed.shells)
    elif obj.Show == STRESS_RATIO:
        shades, quantity, ticks = _ratios(rows, patches), "Stress / yield strength", _RATIO_TICKS
    else:
        shades, ticks = [np.broadcast_to(_PLAIN, p.points.shape) for p in patches], []
        unit = yield from draw_diagram(obj, obj.Scale * phase)
        quantity = f"{'Envelope' if Result.is_envelope(obj) else 'Diagram'} of {obj.Show} ({unit})"

    bodies = {body.member: body for body in _bodies(deformed, shades)}
    slack = [] if Result.is_envelope(obj) else [row.name for row in rows if row.slack]
    yield from bodies.values()
    yield scene.group(*_lighting(), *(b.surface for b in bodies.values() if b.member not in slack))
    if len(bodies) <= OUTLINED_MEMBERS and not slack:
        yield scene.lines(deformed.outlines, scene.INK, 1)
    elif folds := [line for shell in deformed.shells for line in shell.edges]:
        yield scene.lines(folds, scene.INK, 1)
    for name in slack:
        ends = bodies[name].edges[0][0], bodies[name].edges[-1][-1]
        yield scene.dashes(*ends, scene.WHITE)
        yield Label("slack", np.array([0.3, 0.7]) @ ends, scene.GRAY, Rank.DETAIL)
    if obj.Show == STRESS_RATIO:
        yield from _ratio_labels(rows, bodies)
    if obj.ShowReactions:
        yield from draw_reactions(obj)

    summary = Result.caption(obj) + [deformed.scale_text] * bool(is_deformed and record.to_scale)
    yield summary_card(summary, _alerts(obj), quantity)
    if ticks:
        yield scale_card(ticks)


def _contours(obj: Any, patches: list[Patch]) -> tuple[list[Floats], str, list[str]]:
    """The colors of the patches, what they stand for, and the ticks of their scale."""
    values = [_colored(obj, patch) for patch in patches]
    largest, shares = max(own.max(initial=0) for own in values), np.linspace(1, 0, 5)
    if obj.Show == SHOWN_STRESS:
        quantity, ticks = "Von Mises stress", [show(largest * x, STRESS, 3) for x in shares]
    elif Result.record(obj).to_scale:
        quantity, ticks = "Displacement", [show(largest * x, LENGTH, 3) for x in shares]
    else:
        quantity, ticks = "Relative displacement", [f"{share:.2f}" for share in shares]
    if not largest:
        return [np.broadcast_to(_PLAIN, p.points.shape) for p in patches], quantity, []
    shades = colors(np.concatenate([own.ravel() for own in values]) / largest)
    return np.split(shades, np.cumsum([own.size for own in values])[:-1]), quantity, ticks


def _colored(obj: Any, patch: Patch) -> Floats:
    return patch.stress if obj.Show == SHOWN_STRESS else patch.displacement


def _peak_label(obj: Any, shells: list[Patch]) -> Iterator[Label]:
    """On a shell the largest value may be in a spot that is too small or hidden to be seen."""
    if shell := max(shells, key=lambda own: _colored(obj, own).max(), default=None):
        values, is_stress = _colored(obj, shell), obj.Show == SHOWN_STRESS
        text = show(values.max(), STRESS if is_stress else LENGTH, 3)
        text = text if is_stress or Result.record(obj).to_scale else "peak"
        if values.any():
            peak = shell.points.reshape(-1, 3)[values.argmax()]
            beside = peak + ASIDE * np.ptp(shell.points, axis=(0, 1, 2)).max() * np.ones(3)
            yield Label(text, beside, scene.INK, Rank.EXTREME, away=beside - peak, origin=peak)


def _ratios(rows: list[Any], patches: list[Patch]) -> list[Floats]:
    """A member with no ratio, for want of a yield strength or a drawn section, stays gray."""
    ratios = {row.name: row.stress_ratio for row in rows if not isnan(row.stress_ratio)}
    shares = np.array([1 if ratio > 1 else _SHARE_OF_ONE * ratio for ratio in ratios.values()])
    shades = dict(zip(ratios, colors(shares), strict=True))
    return [np.broadcast_to(shades.get(p.member, _PLAIN), p.points.shape) for p in patches]


def _ratio_labels(rows: list[Any], bodies: dict[str, Body]) -> Iterator[Label]:
    rated = [row for row in rows if not isnan(row.stress_ratio)]
    worst = max(rated, key=lambda row: row.stress_ratio, default=None)
    for row in rated:
        ratio, middle = row.stress_ratio, np.concatenate(bodies[row.name].edges).mean(axis=0)
        rank = Rank.VALUE if worst and ratio > MINOR_VALUE * worst.stress_ratio else Rank.MINOR
        color, rank = scene.RED if ratio > 1 else scene.INK, Rank.EXTREME if row is worst else rank
        yield Label(f"{ratio:.2f}", middle, color, rank, ratio, row.name, most=MOST_EQUAL)


def _alerts(obj: Any) -> list[str]:
    alerts = ["Out of date: run the analysis again."] if obj.OutOfDate else []
    if count := len(own_warnings(obj)):
        alerts.append(f"{count} warning{'s' if count > 1 else ''}: click here to read.")
    return alerts


def _bodies(deformed: Deformed, shades: list[Floats]) -> Iterator[Body]:
    patches, numbers = deformed.walls + deformed.caps, defaultdict(list)
    for number, patch in enumerate(patches):
        numbers[patch.member].append(number)
    for member, own in numbers.items():
        indices, first = [], 0
        for number in own:
            size, is_wall = patches[number].displacement.size, number < len(deformed.walls)
            corners = patches[number].quads if is_wall else np.arange(size).reshape(-1, 3)
            indices.append(np.column_stack([first + corners, np.full(len(corners), -1)]).ravel())
            first += size
        faces, paint, index = coin.SoIndexedFaceSet(), coin.SoMaterial(), np.concatenate(indices)
        faces.coordIndex.setValues(0, len(index), index.tolist())
        paint.diffuseColor.setValues(0, first, _stacked([shades[k] for k in own]).tolist())
        points = scene.coordinates(_stacked([patches[k].points for k in own]))
        edges = [line for k in own if k < len(deformed.walls) for line in patches[k].edges]
        yield Body(member, scene.group(paint, points, faces), edges)


def _stacked(grids: list[Floats]) -> Floats:
    return np.concatenate([grid.reshape(-1, 3) for grid in grids])


def _lighting() -> list[Any]:
    # Light from every side as well, or walls seen at a slant would not match the legend.
    fill = [scene.node("SoDirectionalLight", direction=d, intensity=0.3) for d in _FILL_LIGHTS]
    return [
        scene.node(
            "SoShapeHints", vertexOrdering=coin.SoShapeHints.COUNTERCLOCKWISE, creaseAngle=0.6
        ),
        scene.node("SoPolygonOffset"),
        *fill,
        scene.node("SoMaterialBinding", value=coin.SoMaterialBinding.PER_VERTEX_INDEXED),
    ]
