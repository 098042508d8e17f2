"""A drawn section's inputs as one JSON text, which it stores and is solved from."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.laminate.walls import largest_coupling
from thinwall_solvers.model.section import modular_ratios
from thinwall_solvers.section.definition import Definition
from thinwall_solvers.section.drawing import Drawing

from .. import units
from ..geometry.planar import PlacedDrawing
from ..geometry.tracking import LOST, new_names
from .layup import is_laminate, laminate_of
from .material import Material

# Maps from the name of an edge or a vertex.
ASSIGNMENTS = ("EdgeThickness", "EdgeMaterial", "Stringers", "Slits")


def outline_input(drawing: Drawing) -> dict[str, Any]:
    return {"curves": Definition.rows_of(drawing.curves), "names": drawing.edge_names}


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


@lru_cache(maxsize=128)
def definition_of(text: str) -> Definition:
    return Definition.of(json.loads(text))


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
    wall = laminate_of(own) if is_laminate(own) else Material.elastic(Material.require(own))
    return modular_ratios(wall, Material.elastic(Material.require(obj.Material)))
