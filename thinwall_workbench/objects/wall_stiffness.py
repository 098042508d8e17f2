"""The walls of a section as finite strips, each with the stiffness of its material or lay-up."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from thinwall_solvers.laminate.plies import Laminate
from thinwall_solvers.section.profile import Profile
from thinwall_solvers.strip.mesh import Strips, strips_of

from .layup import is_laminate, laminate_of
from .material import Material
from .section import CENTERLINES
from .section_input import wall_material


def section_strips(section: Any, material: Any, profile: Profile) -> Strips | None:
    """None if it has no thin walls."""
    if is_laminate(section) or profile.flows is None or profile.is_stocky:
        return None
    thin = profile.flows.section
    edges = [""] * len(thin.walls.ends)
    if section.Kind == CENTERLINES:
        edges = np.array(json.loads(section.Drawing)["names"])[thin.walls.curves.source].tolist()
    stiffness = []
    for edge, thickness in zip(edges, thin.walls.thickness.tolist(), strict=True):
        own = (edge and wall_material(section, edge)) or material
        stiffness.append(
            (
                laminate_of(own)
                if is_laminate(own)
                else Laminate((Material.ply(own),), (0,), (thickness,))
            ).ABD
        )
    constants = replace(profile.constants, Cw=thin.constants.Cw)
    return strips_of(thin, np.array(stiffness), constants, Material.elastic(material).E)


def wall_doubts(material: Any) -> Iterator[str]:
    ply = Material.ply(material)
    if ply.E2 == ply.E1 > 4 * ply.G12:
        yield (
            f"{material.Label} has no E2, so its walls are taken to be as stiff across as along. "
            "That overrates their local buckling."
        )
