"""A face in the XY plane that its dimensions drive: the source of a standard section."""

from collections.abc import Iterable
from typing import Any

import FreeCAD as App

from thinwall_solvers.section.standard import FAMILIES, example_dimensions, standard_loops

from ..geometry import building
from ..geometry.axes import Z, drawing_rotation
from ..units import LENGTH, NUMBER
from .base import Feature
from .properties import Property

# By keyword.
DIMENSIONS = {
    keyword: Property(name, NUMBER if keyword == "slope" else LENGTH, doc, "Dimensions")
    for keyword, name, doc in (
        ("h", "Height", "Height"),
        ("d", "Diameter", "Diameter"),
        ("b", "Width", "Width"),
        ("b2", "BottomWidth", "Bottom flange width"),
        ("lip", "Lip", "Lip"),
        ("t", "Thickness", "Thickness"),
        ("tw", "WebThickness", "Web thickness"),
        ("tf", "FlangeThickness", "Flange thickness"),
        ("tf2", "BottomThickness", "Bottom flange thickness"),
        ("r", "RootRadius", "Root or inner radius"),
        ("r_outer", "OuterRadius", "Outer radius"),
        ("r_toe", "ToeRadius", "Toe radius"),
        ("slope", "Slope", "Flange slope, %"),
    )
}


class StandardShape(Feature):
    BASE = "Part::FeaturePython"
    MOVABLE = True
    PROPERTIES = (Property("Family", tuple(FAMILIES), "The kind of shape"), *DIMENSIONS.values())

    def update(self, obj: Any) -> Iterable[str]:
        dimensions = self.dimensions(obj)
        for keyword, known in DIMENSIONS.items():
            obj.setEditorMode(known.name, [] if keyword in dimensions else ["Hidden"])
        face = building.face(standard_loops(obj.Family, dimensions))
        flat = App.Placement(App.Vector(), drawing_rotation(Z, App.Rotation()))
        shape = building.placed([face], flat)
        shape.Placement = obj.Placement
        obj.Shape = shape
        return ()

    @classmethod
    def dimensions(cls, obj: Any) -> dict[str, float]:
        return {
            keyword: DIMENSIONS[keyword].read(obj) for keyword in example_dimensions(obj.Family)
        }

    @classmethod
    def values(cls, family: str, dimensions: dict[str, float]) -> dict[str, Any]:
        return {"Family": family} | {
            known.name: dimensions.get(key, 0.0) for key, known in DIMENSIONS.items()
        }
