"""Keeps a section's `EdgeMaterial`, which holds the names of objects, right when it is pasted.

FreeCAD gives pasted and merged objects new names, and mends links but not text.
"""

import json
from contextlib import suppress
from typing import Any

import numpy as np

from thinwall_solvers.errors import ThinWallError

from ..geometry.tracking import LOST
from .properties import Property
from .section_input import wall_ratios

WALL_NAMES = Property(
    "WallMaterialNames", "StringList", "Their names when they were linked", output=True, hidden=True
)


def note_names(section: Any) -> None:
    if hasattr(section, WALL_NAMES.name):
        WALL_NAMES.write(section, [item.Name for item in section.WallMaterials])


def follow_renaming(section: Any) -> None:
    before, now = getattr(section, WALL_NAMES.name, []), section.WallMaterials
    renamed = {}
    if len(before) == len(now):
        renamed = {old: item.Name for old, item in zip(before, now, strict=True)}
    elif section.Document.Importing:
        # Either release 1 saved it, or it has come without all of its materials.
        renamed = dict.fromkeys(section.EdgeMaterial.values(), LOST)
        with suppress(ThinWallError, LookupError, ValueError):
            renamed |= {} if before else _recognized(section)
    mended = {edge: renamed.get(name, name) for edge, name in section.EdgeMaterial.items()}
    if mended != section.EdgeMaterial:
        section.EdgeMaterial = mended
    note_names(section)


def _recognized(section: Any) -> dict[str, str]:
    """The new names of those materials that their stiffness and density tell from the rest."""
    stored = json.loads(section.Drawing)
    of_edge = dict(zip(stored["names"], stored["ratios"], strict=True))
    wanted = {name: of_edge[edge] for edge, name in section.EdgeMaterial.items()}
    candidates = section.WallMaterials
    if len(candidates) > len(wanted):
        candidates = [own for own in candidates if own != (section.WallLayup or section.Material)]
    fits = {
        name: [own.Name for own in candidates if np.allclose(wall_ratios(section, own), values)]
        for name, values in wanted.items()
    }
    return {name: found[0] for name, found in fits.items() if len(found) == 1}
