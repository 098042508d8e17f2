"""Named points of a section, as three properties: the choice, and y and z for "point"."""

from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.section.profile import Profile

from .. import units
from ..units import LENGTH
from .properties import Property

NAMED_POINTS = ("centroid", "shear center", "top", "bottom")


def point_properties(name: str, doc: str, *first_choices: str) -> tuple[Property, ...]:
    return (
        Property(name, (*first_choices, *NAMED_POINTS, "point"), doc),
        Property(f"{name}Y", LENGTH, f'From the centroid, when {name} is "point"'),
        Property(f"{name}Z", LENGTH, f'From the centroid, when {name} is "point"'),
    )


def point_values(name: str, given: Any) -> dict[str, Any]:
    """The property values for a macro's argument."""
    if given is None:
        return {}
    if not isinstance(given, str):
        y, z = units.read_several(given, 2, LENGTH, name.lower())
        return {name: "point", f"{name}Y": y, f"{name}Z": z}
    choice = given.strip().lower().replace("centre", "center")
    if choice not in NAMED_POINTS:
        raise InputError(
            f"{name.lower()}={given!r} is not known. Give {', '.join(map(repr, NAMED_POINTS))} "
            "or a point (y, z)."
        )
    return {name: choice}


def section_point(obj: Any, name: str, profile: Profile) -> complex | None:
    """Measured from the centroid; None for the default."""
    choice = getattr(obj, name)
    if choice in ("top", "bottom"):
        if profile.solution is None:
            raise InputError(f"a section from constants has no {choice}. Give a point (y, z).")
        return profile.face_middle(1j if choice == "top" else -1j)
    typed = complex(getattr(obj, f"{name}Y").Value, getattr(obj, f"{name}Z").Value)
    return {"centroid": 0j, "shear center": profile.constants.shear_center, "point": typed}.get(
        choice
    )
