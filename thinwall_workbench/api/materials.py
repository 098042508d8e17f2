"""make_material, and the presets."""

from typing import Any

from thinwall_solvers.errors import InputError

from .. import units
from ..analyses.options import choice
from ..objects.base import blamed_on
from ..objects.material import Material
from ..units import Value
from .steps import active_document, make, relabel, undo_step

PRESETS: dict[str, dict[str, Any]] = {
    f"S{strength}": {
        "YoungsModulus": 210_000.0,
        "PoissonRatio": 0.3,
        "Isotropic": True,
        "Density": 7.85e-9,
        "YieldStrength": strength,
        "Reference": "EN 1993-1-1, 3.2.6 and Table 3.1, for walls up to 40 mm",
    }
    for strength in (235, 275, 355, 460)
}


def make_material(
    preset: str | None = None,
    *,
    E: Value = None,
    G: Value = None,
    nu: Value = None,
    density: Value = None,
    yield_strength: Value = None,
    proportional_limit: Value = None,
) -> Any:
    """A material from a preset such as "S355", or from E with G or nu. Values override a preset."""
    with blamed_on("Material"):
        label = "Material" if preset is None else choice(preset, PRESETS, "the preset")
        if preset is None and (E is None or (G is None and nu is None)):
            raise InputError('give a preset such as "S355", or E together with G or nu.')
        values = {"PoissonRatio": 0.3, "Isotropic": True} | PRESETS.get(label, {})
        for keyword, name, dimension, given in (
            ("E", "YoungsModulus", units.MODULUS, E),
            ("G", "ShearModulus", units.MODULUS, G),
            ("nu", "PoissonRatio", units.NUMBER, nu),
            ("density", "Density", units.DENSITY, density),
            ("yield_strength", "YieldStrength", units.STRESS, yield_strength),
            ("proportional_limit", "ProportionalLimit", units.STRESS, proportional_limit),
        ):
            if given is not None:
                values |= {name: units.read(given, dimension, keyword), "Reference": ""}
        if G is not None:
            values["Isotropic"] = False
            if nu is None and 2 <= values["YoungsModulus"] / (values["ShearModulus"] or 1) <= 3:
                values["PoissonRatio"] = values["YoungsModulus"] / (2 * values["ShearModulus"]) - 1
    document = active_document()
    with undo_step(document, "Make material"):
        return relabel(make(Material, document, **values), label)
