"""A drawn section's inputs as one JSON text, which it stores and is solved from."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.laminate.walls import largest_coupling, wall_moduli
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing
from thinwall_solvers.section.profile import Profile, centerline_profile, outline_profile

from .. import units
from ..geometry.planar import PlacedDrawing
from ..geometry.tracking import LOST, new_names
from .layup import is_laminate, laminate_of
from .material import Material

# Maps from the name of an edge or a vertex.
ASSIGNMENTS = ("EdgeThickness", "EdgeMaterial", "Stringers", "Slits")


def outline_input(drawing: Drawing) -> dict[str, Any]:
    c = drawing.curves
    columns = c.start.real, c.start.imag, c.end.real, c.end.imag, c.sweep, c.source
    return {"curves": np.column_stack(columns).tolist(), "names": drawing.edge_names}


def centerline_input(obj: Any, placed: PlacedDrawing) -> dict[str, Any]:
    _follow_edits(obj, placed.landmarks)
    names = placed.drawing.edge_names
    if lost := sorted((obj.EdgeThickness.keys() | obj.EdgeMaterial.keys()) - set(names)):
        raise InputError(f"a value is given for {lost[0]}, but there is no such edge.")
    usual = obj.Thickness.Value
    made_of = [wall_material(obj, name) for name in names]
    thickness = [
        laminate_of(own).thickness
        if is_laminate(own)
        else units.read(obj.EdgeThickness.get(name, usual), units.LENGTH, name)
        for name, own in zip(names, made_of, strict=True)
    ]
    stringers = []
    for name, text in obj.Stringers.items():
        stringers.append([*_place(name, placed.landmarks), units.read(text, units.AREA, name)])
    return outline_input(placed.drawing) | {
        "thickness": thickness,
        "ratios": [wall_ratios(obj, own) for own in made_of],
        "slits": [_place(name, placed.landmarks) for name in obj.Slits],
        "stringers": stringers,
    }


def drawing_of(stored: dict[str, Any]) -> Drawing:
    y0, z0, y1, z1, sweep, edge = np.array(stored["curves"]).T
    return Drawing(Curves.between(y0 + 1j * z0, y1 + 1j * z1, sweep, edge), tuple(stored["names"]))


@lru_cache(maxsize=128)
def solved(text: str) -> Profile:
    stored = json.loads(text)
    if "thickness" not in stored:
        return outline_profile(drawing_of(stored))
    return centerline_profile(
        drawing_of(stored),
        np.array(stored["thickness"]),
        np.array(stored["ratios"]),
        [complex(y, z) for y, z in stored["slits"]],
        [(complex(y, z), area) for y, z, area in stored["stringers"]],
    )


def blended(first: Any, last: Any, share: float) -> Profile:
    """The section part of the way from one drawn section to another."""
    if not (first.Drawing and last.Drawing):
        raise InputError("a taper needs a drawing at both ends. Use drawn or standard sections.")
    return _blended(first.Drawing, last.Drawing, round(min(max(share, 0), 1), 12))


@lru_cache(maxsize=512)
def _blended(first: str, last: str, share: float) -> Profile:
    a, b = json.loads(first), json.loads(last)
    numbers = a.keys() - {"names"}
    if (
        a.keys() != b.keys()
        or any(np.shape(a[key]) != np.shape(b[key]) for key in numbers)
        or (np.abs(np.angle(drawing_of(a).curves.chord / drawing_of(b).curves.chord)).max() > 0.6)
    ):
        raise InputError(
            "its two sections are not drawn alike, edge for edge. Make the second from a copy of "
            "the first one's sketch, or use two standard sections of one family."
        )
    if share in (0, 1):
        return solved(last if share else first)
    mixed = {key: np.array(a[key]) + share * np.subtract(b[key], a[key]) for key in numbers}
    return solved(json.dumps(a | {key: values.tolist() for key, values in mixed.items()}))


def _follow_edits(obj: Any, landmarks: dict[str, complex]) -> None:
    now = {name: [point.real, point.imag] for name, point in landmarks.items()}
    renamed = new_names(json.loads(obj.Landmarks or "{}"), {k: np.array(v) for k, v in now.items()})
    if obj.Landmarks != json.dumps(now):
        obj.Landmarks = json.dumps(now)
    lost = []
    for assignment in ASSIGNMENTS:
        before = getattr(obj, assignment)
        after = {renamed.get(name, name): value for name, value in before.items()}
        if after != before:
            setattr(obj, assignment, after)
        lost += [name.lstrip(LOST) for name in after if name.startswith(LOST)]
    if lost:
        raise InputError(
            f"the sketch has changed, and what was {', '.join(sorted(set(lost)))} cannot be told "
            "from the rest. Open the section, and give those values again."
        )


def _place(name: str, landmarks: dict[str, complex]) -> list[float]:
    """Of a vertex, or of a point that is written as "y z"."""
    if name in landmarks:
        return [landmarks[name].real, landmarks[name].imag]
    if len(name.split()) != 2:
        raise InputError(f"there is no {name}. Give a vertex of the sketch, or a point (y, z).")
    return units.read_several(name.split(), 2, units.LENGTH, name)


def wall_material(obj: Any, edge: str) -> Any:
    """A material or a laminate; None for the section's own material."""
    if edge not in obj.EdgeMaterial:
        return obj.WallLayup
    own = next((item for item in obj.WallMaterials if item.Name == obj.EdgeMaterial[edge]), None)
    if own is None:
        raise InputError(f"the material of {edge} is gone. Open the section, and choose one.")
    return own if is_laminate(own) else Material.require(own)


def coupling_doubts(obj: Any) -> Iterator[str]:
    for layup in {
        item.Name: item for item in [obj.WallLayup, *obj.WallMaterials] if is_laminate(item)
    }.values():
        size, name = largest_coupling(laminate_of(layup))
        if size > 0.05:
            yield (
                f"{layup.Label} has a {name} coupling of {size:.0%}. Members leave out the motion "
                f"that it causes, and their stiffness may be off by about {size**2:.1%}."
            )


def wall_ratios(obj: Any, own: Any) -> list[float]:
    """E, G, density and the G of twisting, over those of the section's own material."""
    if own is None:
        return [1.0] * 4
    walls, reference = (
        wall_moduli(laminate_of(item))
        if is_laminate(item)
        else [
            Material.read(Material.require(item), name)
            for name in ("YoungsModulus", "ShearModulus", "Density", "ShearModulus")
        ]
        for item in (own, obj.Material)
    )
    return [value / (base or 1) for value, base in zip(walls, reference, strict=True)]
