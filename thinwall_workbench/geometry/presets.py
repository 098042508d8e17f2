"""FreeCAD's own profile presets, as families and dimensions. They have no radii."""

from functools import cache
from importlib import import_module

# By FreeCAD's profile class: our family, and what its numbers are.
_LAYOUTS = {
    "H": ("I", "b h tw tf"),
    "U": ("channel", "h b tw tf"),
    "T": ("tee", "b h tw tf"),
    "L": ("angle", "h b t"),
    "RH": ("box", "h b t"),
    "C": ("tube", "d t"),
    "R": ("rectangle", "b h"),
}


@cache
def profile_presets() -> dict[str, tuple[str, str, dict[str, float]]]:
    """By name: the series, the family and the dimensions."""
    presets = {}
    for _, series, name, kind, *numbers in import_module("ArchProfile").readPresets():
        family, keywords = _LAYOUTS.get(kind, ("", ""))
        if family and len(numbers) == len(keywords.split()):
            presets[name] = series, family, dict(zip(keywords.split(), numbers, strict=True))
    return presets


def find_preset(name: str) -> str | None:
    """Whatever the spaces and the case."""
    wanted = "".join(name.split()).lower()
    return next(
        (known for known in profile_presets() if "".join(known.split()).lower() == wanted), None
    )
