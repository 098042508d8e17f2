"""make_laminate."""

from collections.abc import Mapping
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.model.arguments import one_of

from ..objects.layup import LAMINATE, REDUCTIONS
from ..objects.material import Material
from ..objects.section import Section
from ..units import LENGTH, Value, read
from .steps import make, references, relabel


def make_laminate(
    code: str, ply: Any, ply_thickness: Any = None, width: Any = None, *, reduction: str = "wide"
) -> Any:
    """A section from a stacking code such as "[0/±45/90]s", listed from -z to +z.

    For a code with names, such as "[0B/±60Gr]s", `ply` is {"B": boron, "Gr": graphite}.
    `ply_thickness` is one value, one for each ply, or likewise by name. `width` is a length, or a
    rectangular sketch or solid; a lay-up for walls needs none.
    `reduction` is "wide" or "narrow".
    """
    with blamed_on("Laminate"):
        plies = dict(ply) if isinstance(ply, Mapping) else {"": ply}
        if not isinstance(code, str) or not plies or ply_thickness is None:
            raise InputError('give a code such as "[0/90]s", a ply and its ply_thickness.')
        document = Material.require(next(iter(plies.values()))).Document
        values = _thickness_values(ply_thickness, list(plies)) | {
            "Stacking": code,
            "Plies": [Material.require(material, document) for material in plies.values()],
            "PlyNames": list(map(str, plies)),
            "Reduction": one_of(reduction, REDUCTIONS, "the reduction"),
        }
        if isinstance(width, App.DocumentObject | tuple | list):
            values["Source"] = references(width)
        else:
            values["LaminateWidth"] = read(width or 0, LENGTH, "width")
        return relabel(make(Section, document, Kind=LAMINATE, **values), "Laminate")


def _thickness_values(given: Value, names: list[str]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        several = given if isinstance(given, list | tuple) else [given]
        return {"PlyThickness": [read(value, LENGTH, "ply_thickness") for value in several]}
    if given.keys() != set(names):
        raise InputError(f"give a ply_thickness for each of: {', '.join(names)}.")
    named = {name: read(value, LENGTH, "ply_thickness") for name, value in given.items()}
    return {
        "PlyThickness": [named.get("", named[names[0]])],
        "NamedThickness": {name: repr(t) for name, t in named.items() if name},
    }
