"""The values of a section, as rows of text."""

from typing import Any

import FreeCAD as App

from ..objects.properties import Property
from ..objects.section import CONSTANT_PROPERTIES, Section
from ..units import Dimension, show

LISTED = 12

LABELS = {
    "PrincipalAngle": "Major axis from y",
    "ShearCenterY": "Shear center y",
    "ShearCenterZ": "Shear center z",
    "BetaY": "Wagner βy",
    "BetaZ": "Wagner βz",
    "BetaW": "Wagner βω",
}
_FURTHER = {
    "RadiusY": "Radius of gyration y",
    "RadiusZ": "Radius of gyration z",
    "ElasticModulusY": "Elastic modulus y",
    "ElasticModulusZ": "Elastic modulus z",
    "PlasticModulusY": "Plastic modulus y",
    "PlasticModulusZ": "Plastic modulus z",
    "ShearAreaY": "Shear area y",
    "ShearAreaZ": "Shear area z",
    "CwSecondary": "Secondary Cw",
    "Ic": "Benscoter's Ic",
    "Mu": "Benscoter's μ",
    "CellCount": "Cells",
    "WallCount": "Walls",
}


def section_rows(section: Any) -> list[tuple[str, str]]:
    names = [known.name for known in CONSTANT_PROPERTIES]
    names[4:4] = "I1", "I2", "PrincipalAngle"
    names += [name for name in _FURTHER if Section.read(section, name)]
    return [((LABELS | _FURTHER).get(name, name), _text(section, name)) for name in names]


def thin_wall_rows(section: Any) -> list[tuple[str, ...]]:
    """The true outline beside its walls, under a header."""
    rows = [
        (name, _text(section, name), _text(section, f"ThinWall{name}"))
        for name in ("Area", "J", "Cw")
    ]
    return [("", "Outline", "Thin walls"), *rows] if section.WallCount else [("It has no walls.",)]


def _text(section: Any, name: str) -> str:
    known = Section.declared(name)
    if not isinstance(known.kind, Dimension):
        return str(known.read(section))
    # What symmetry makes zero comes out as a trace of the mesh's error.
    noise = {"Iyz": 1e-6 * section.I1.Value, "BetaW": 1e-3, "PrincipalAngle": 1e-4, "Mu": 1e-7}
    floor = noise.get(name, 3e-4 * section.Radius1.Value * (name in LABELS))
    value = known.read(section)
    return show(value if abs(value) > floor else 0, known.kind)


def property_text(obj: Any, known: Property) -> str:
    value = known.read(obj)
    return show(value, known.kind, 6) if isinstance(known.kind, Dimension) else _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, App.Vector):
        value = [round(x, 6) for x in value]
    if isinstance(value, dict):
        value = [f"{key}: {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return f"({', '.join([*map(_plain, value[:LISTED]), *['…'] * (len(value) > LISTED)])})"
    return (
        show(value, digits=6) if isinstance(value, float) else str(getattr(value, "Label", value))
    )
