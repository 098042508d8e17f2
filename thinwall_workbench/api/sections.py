"""make_section."""

from collections.abc import Iterable, Mapping
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.section.constants import Constants

from .. import units
from ..objects.layup import is_laminate
from ..objects.material import Material
from ..objects.section import CENTERLINES, CONSTANTS, OUTLINE, Section, constant_values
from ..units import AREA, INERTIA, LENGTH, NUMBER, WARPING, Value
from .steps import active_document, make, references

_CONSTANTS = {"A": AREA, "Iy": INERTIA, "Iz": INERTIA, "Iyz": INERTIA, "J": INERTIA, "Cw": WARPING}
_CONSTANTS |= {"beta_y": LENGTH, "beta_z": LENGTH, "beta_w": NUMBER}


def make_section(
    source: Any = None,
    thickness: Any = None,
    *,
    materials: Mapping[str, Any] | None = None,
    stringers: Mapping[Any, Value] | None = None,
    slits: Any = (),
    **constants: Value,
) -> Any:
    """A section from an outline, from centerlines with a `thickness`, or from constants.

    `source` is a sketch, a face, a solid, (object, "Face3"), or a list of those that hold edges.
    `thickness` is one value or {"Edge3": 4, "default": 2}, and `materials` is like the latter.
    A laminate in place of a thickness gives the wall its lay-up, from the inside out.
    `stringers` gives areas at places, and `slits` lists places at which a wall is cut open; a place
    is "Vertex2" or a point (y, z) of the drawing.
    The constants are A, Iy, Iz, J and optionally Cw, Iyz, shear_center, beta_y, beta_z, beta_w.
    """
    with blamed_on("Section"):
        if thickness is None and (materials or stringers or slits):
            raise InputError(
                "materials, stringers and slits are for centerlines. Give a thickness."
            )
        if source is None and thickness is None:
            values = constant_values(_typed_constants(constants))
            return make(Section, active_document(), Kind=CONSTANTS, **values)
        if constants:
            raise InputError(f"a drawn section takes no {', '.join(constants)}. Leave that out.")
        links = references(source)
        document = links[0][0].Document
        if thickness is None:
            return make(Section, document, Kind=OUTLINE, Source=links)
        if not isinstance(stringers, Mapping | None) or not isinstance(materials, Mapping | None):
            raise InputError(
                'give stringers as {"Vertex2": 80}, and materials as {"Edge1": steel}.'
            )
        areas = {
            _place(at): repr(units.read(area, AREA, "stringer"))
            for at, area in (stringers or {}).items()
        }
        if isinstance(slits, str) or not isinstance(slits, Iterable):
            slits = [] if slits is None else [slits]
        cuts = dict.fromkeys(map(_place, slits), "slit")
        sizes = dict(thickness) if isinstance(thickness, Mapping) else {"default": thickness}
        layups = {edge: sizes.pop(edge) for edge in list(sizes) if is_laminate(sizes[edge])}
        if "default" in layups and (plain := sizes.keys() - dict(materials or {})):
            raise InputError(
                f"{', '.join(sorted(plain))} has a thickness beside a default laminate. Give "
                "it a material too."
            )
        walls = _thickness(sizes) | _materials(dict(materials or {}) | layups, document)
        return make(
            Section, document, Kind=CENTERLINES, Source=links, Stringers=areas, Slits=cuts, **walls
        )


def _place(given: Any) -> str:
    if isinstance(given, str):
        return given
    return " ".join(map(repr, units.read_several(given, 2, LENGTH, "a place")))


def _materials(named: dict[str, Any], document: Any) -> dict[str, Any]:
    if not named:
        return {}
    if "default" not in named and not all(map(is_laminate, named.values())):
        raise InputError('materials needs a "default", to which the constants will refer. Add one.')
    distinct = {
        (Section if is_laminate(item) else Material).require(item, document).Name: item
        for item in named.values()
    }
    usual = named.pop("default", None)
    reference = usual or next(iter(named.values()))
    return {
        "Material": reference.Plies[0] if is_laminate(reference) else reference,
        "WallLayup": usual if is_laminate(usual) else None,
        "EdgeMaterial": {str(edge): material.Name for edge, material in named.items()},
        "WallMaterials": list(distinct.values()),
    }


def _thickness(named: dict[str, Any]) -> dict[str, Any]:
    numbers = {str(edge): units.read(value, LENGTH, "thickness") for edge, value in named.items()}
    usual = numbers.pop("default", 0.0)
    return {"Thickness": usual, "EdgeThickness": {edge: repr(t) for edge, t in numbers.items()}}


def _typed_constants(given: dict[str, Value]) -> Constants:
    if missing := [name for name in ("A", "Iy", "Iz", "J") if name not in given]:
        raise InputError(f"give a sketch, a face or a solid, or else also {', '.join(missing)}.")
    center = units.read_several(given.pop("shear_center", (0, 0)), 2, LENGTH, "shear_center")
    if unknown := sorted(given.keys() - _CONSTANTS):
        raise InputError(
            f"{unknown[0]} is not a constant. Give {', '.join(_CONSTANTS)} or shear_center."
        )
    numbers = {name: units.read(value, _CONSTANTS[name], name) for name, value in given.items()}
    return Constants(shear_center=complex(*center), **numbers)
