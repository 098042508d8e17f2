"""Plies, and the lay-up of a laminated section."""

from cmath import phase
from collections.abc import Iterator
from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np

from thinwall_solvers.arrays import dot
from thinwall_solvers.errors import GeometryError, InputError, require_positive
from thinwall_solvers.laminate.plies import Laminate
from thinwall_solvers.laminate.stacking import parse_stacking
from thinwall_solvers.section.curves import Curves

from ..units import LENGTH
from .material import Material
from .properties import Property

LAMINATE, NARROW = "laminate", "narrow"
REDUCTIONS = ("wide", NARROW)
LAYUP_INPUTS = (
    Property("Stacking", "String", "Such as [0/±45/90]s, from -z to +z", "Laminate"),
    Property("Plies", "LinkListGlobal", "The materials", "Laminate"),
    Property(
        "PlyNames", "StringList", "What the code calls each; one may have no name", "Laminate"
    ),
    Property("PlyThickness", "FloatList", "In mm: one, or one for each ply", "Laminate"),
    Property("NamedThickness", "Map", "In mm, for the plies of one name", "Laminate"),
    Property(
        "LaminateWidth",
        LENGTH,
        "Unless a Source gives it; zero if it is only for walls",
        "Laminate",
    ),
    Property("Reduction", REDUCTIONS, "Held across its width as a plate is, or free", "Laminate"),
)
_BEAM_VALUES = {
    "A11": "N",
    "B11": "N mm",
    "D11": "N mm²",
    "A55": "N",
    "Mass0": "t/mm",
    "Mass1": "t",
    "Mass2": "t mm",
}
LAYUP_OUTPUTS = (
    *(
        Property(name, "Float", f"Of the beam, in {unit}", "Laminate", True)
        for name, unit in _BEAM_VALUES.items()
    ),
    Property("ABD", "FloatList", "Per unit width, row by row, in N and mm", "Laminate", True),
    Property("PlyAngles", "FloatList", "From -z to +z", "Laminate", True),
)


def is_laminate(section: Any) -> bool:
    return getattr(section, "Kind", "") == LAMINATE


def laminate_of(obj: Any) -> Laminate:
    stack = parse_stacking(obj.Stacking)
    materials = dict(zip(obj.PlyNames, obj.Plies, strict=False))
    if len(obj.PlyNames) != len(obj.Plies):
        raise InputError("the material of a ply is gone. Open the laminate, and choose one.")
    if missing := sorted({name for _, name in stack} - materials.keys()):
        which = f"named {missing[0]}" if missing[0] else "without a name"
        raise InputError(f"there is no material for the plies {which}. Give one.")
    if len(obj.PlyThickness) not in (1, len(stack)):
        raise InputError(
            f"it has {len(stack)} plies and {len(obj.PlyThickness)} thicknesses. Give one, or "
            "one for each."
        )
    plies = {name: Material.ply(Material.require(material)) for name, material in materials.items()}
    usual = np.broadcast_to(obj.PlyThickness, len(stack)).tolist()
    named = obj.NamedThickness
    return Laminate(
        tuple(plies[name] for _, name in stack),
        tuple(angle for angle, _ in stack),
        tuple(float(named.get(name, t)) for (_, name), t in zip(stack, usual, strict=True)),
        obj.Reduction == NARROW,
    )


def rectangle_of(laminate: Laminate, width: float) -> Curves:
    require_positive(the_width=width)
    corner = complex(width, laminate.thickness) / 2
    return Curves.polygon([corner, -corner.conjugate(), -corner, corner.conjugate()])


def fit_to(laminate: Laminate, outline: Curves) -> tuple[float, float, list[str]]:
    """A drawn rectangle's width, the angle of that side in degrees, and any doubt."""
    if len(outline) == 4 and outline.all_straight:
        depth = outline.chord[np.abs(np.log(outline.length / laminate.thickness)).argmin()]
        across = outline.chord[
            np.abs(dot(depth, outline.chord)) < 1e-4 * abs(depth) * outline.length
        ]
        if len(across) == 2 and np.isclose(*np.abs(across)):
            doubt = (
                f"The plies are {laminate.thickness:g} mm thick in all, but the shape is "
                f"{abs(depth):g} mm."
            )
            angle = (degrees(phase(across[0])) + 89.999) % 180 - 89.999
            return (
                abs(across[0]),
                round(angle, 9),
                [] if np.isclose(abs(depth), laminate.thickness, 0.01) else [doubt],
            )
    raise GeometryError("a laminate's shape has to be a rectangle. Choose one, or type the width.")


def layup_values(laminate: Laminate, width: float) -> dict[str, Any]:
    beam = laminate.beam(width, first_order=True)
    return dict(zip(_BEAM_VALUES, vars(beam).values(), strict=True)) | {
        "ABD": laminate.ABD.ravel().tolist(),
        "PlyAngles": list(laminate.angles),
    }


def layup_doubts(laminate: Laminate) -> Iterator[str]:
    wide, narrow = (replace(laminate, narrow=is_narrow).beam(1) for is_narrow in (False, True))
    ratio = max(wide.free_bending / narrow.free_bending, wide.A / narrow.A)
    if ratio > 1.1:
        yield (
            f"The wide reduction is {ratio - 1:.0%} stiffer than the narrow one, and this uses the "
            f"{REDUCTIONS[laminate.narrow]} one. A strip much longer than it is wide follows "
            "the narrow one."
        )
