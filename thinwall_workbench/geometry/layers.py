"""The layers of a wireframe, in each of the forms that FreeCAD's DXF readers give them.

Those are Draft layers, plain groups, and one compound for each layer, which has its name.
"""

import re
from typing import Any

from .links import is_group, is_link
from .sight import is_layer
from .sources import shape_of

NO_LAYER = ""


def layer_key(name: str) -> str:
    """FreeCAD writes "IPE 200" as "IPE_200", and "0" as "LAYER_0"."""
    return re.sub(r"[\W_]", "", re.sub(r"^(LAYER_(?=[0-9])|ENTITIES[ _])", "", name)).casefold()


def keys_of(obj: Any) -> list[str]:
    """FreeCAD numbers a label that is taken, such as that of a section which has a layer's name."""
    names = obj.Label, re.sub(r"0[0-9][0-9]$", "", obj.Label)
    is_renumbered = obj.Label.rstrip("0123456789") == obj.Name.rstrip("0123456789")
    return [layer_key(name) for name in (*names, *[obj.Name] * is_renumbered)]


class Layers:
    def __init__(self, document: Any) -> None:
        holders = [
            obj for obj in document.Objects if is_group(obj) or (is_layer(obj) and not is_link(obj))
        ]
        # What is in a group and on a layer goes by the layer.
        holders.sort(key=lambda obj: (is_layer(obj), -len(obj.Group)))
        self._holder = {child: holder for holder in holders for child in holder.Group}

    def around(self, obj: Any) -> list[Any]:
        """The object itself, then its layer, and the groups that this is in."""
        chain = [obj]
        while (holder := self._holder.get(chain[-1])) is not None and holder not in chain:
            chain.append(holder)
        return chain

    def name_of(self, obj: Any) -> str:
        """That of its own layer, to show to the user."""
        holder = self._holder.get(obj)
        if holder is not None and (is_layer(holder) or not is_layer_compound(obj)):
            return str(holder.Label)
        is_named = not re.fullmatch(r"(Shape|Line|Arc|Circle|Wire|Polyline)[0-9]*", obj.Label)
        return str(obj.Label) if is_named else NO_LAYER


def is_layer_compound(obj: Any) -> bool:
    shape = shape_of(obj)
    is_named = not re.fullmatch(r"(Shape|Compound)[0-9]*", obj.Label)
    return is_named and obj.TypeId == "Part::Feature" and shape.ShapeType == "Compound"
