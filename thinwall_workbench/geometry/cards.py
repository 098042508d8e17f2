"""Material values from FreeCAD: its cards, FEM and Arch materials, and a body's own material."""

from importlib import import_module
from pathlib import Path
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import InputError


def card_files() -> dict[str, Path]:
    """By name. The user's own come last, so they win."""
    folders = (
        Path(App.getResourceDir(), "Mod", "Material"),
        Path(App.getUserAppDataDir(), "Material"),
    )
    return {
        path.stem: path
        for folder in folders
        for path in sorted(folder.rglob("*.FCMat"))
        if "Appearance" not in path.parts
    }


def read_card(path: Path) -> dict[str, str]:
    try:
        return {**import_module("importFCMat").read(str(path)), "Name": path.stem}
    except Exception as error:  # each FreeCAD version fails in its own way
        raise InputError(f"the card {path} cannot be read ({error}). Check the file.") from None


def card_of(obj: Any) -> dict[str, str] | None:
    """That of a material object, or the one that a solid has been given; None if it has no E."""
    made = obj.getLinkedObject(True)
    holders = [
        made,
        *(
            user
            for user in obj.InList
            if any(ref[0] == obj for ref in getattr(user, "References", ()))
        ),
    ]
    cards = [getattr(holder, "Material", None) for holder in holders]
    cards = [getattr(card, "Material", card) for card in cards]
    if own := getattr(made, "ShapeMaterial", None):
        cards.append({**own.PhysicalProperties, "Name": own.Name})
    return next(
        (card for card in cards if isinstance(card, dict) and card.get("YoungsModulus")), None
    )
