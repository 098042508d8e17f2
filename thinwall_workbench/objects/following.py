"""A link to an edge, a face or a solid that stays with it, or says that it cannot."""

import json
import re
from typing import Any

import numpy as np

from thinwall_solvers.errors import GeometryError

from ..geometry.prism import Prism
from ..geometry.solids import find_prism, find_prisms
from ..geometry.sources import Source
from ..geometry.tracking import LOST, new_names

# A deletion shifts the numbers by few, so this many neighbors on each side give it away.
NEIGHBORS = 4


def followed(obj: Any, link_name: str) -> Source:
    """Keeps where the element and its neighbors were in the object's `Landmarks`."""
    target, elements = getattr(obj, link_name)
    name = "".join(elements[:1])
    match = re.fullmatch(r"(Vertex|Edge|Face|Solid)([0-9]+)", name)
    if not match:
        return Source.of(target, name)
    whole, kind = Source.of(target), match[1]
    shapes = getattr(whole.shape, "Vertexes" if kind == "Vertex" else f"{kind}s")
    count, stored = len(shapes), json.loads(obj.Landmarks or "{}")
    to_own = whole.placement.inverse()

    def marks(numbers: range) -> dict[str, Any]:
        parts = {f"{kind}{k}": shapes[k - 1] for k in numbers if 1 <= k <= count}
        return {
            key: list(to_own.multVec(part.Point if kind == "Vertex" else part.CenterOfMass))
            for key, part in parts.items()
        }

    before, number = stored.get("marks", {}), int(match[2])
    own = marks(range(number, number + 1))
    if name in before and not (own and np.allclose(own[name], before[name], 0, 1e-7)):
        name = new_names(before, marks(range(1, count + 1)), same_count=count == stored["count"])[
            name
        ]
        if name.startswith(LOST):
            raise GeometryError(
                f"{target.Label} has changed, and what was its {name[1:]} is gone or cannot "
                "be told "
                f"from the rest. Choose its {link_name} again."
            )
        if name != elements[0]:
            setattr(obj, link_name, (target, [name]))
            number = int(name.removeprefix(kind))
    text = json.dumps(
        {"count": count, "marks": marks(range(number - NEIGHBORS, number + NEIGHBORS + 1))}
    )
    if text != obj.Landmarks:
        obj.Landmarks = text
    return whole.element_named(name)


def followed_prism(member: Any, source: Source) -> Prism:
    """Likewise for one of the several members in a solid, which `RunMarks` keeps track of."""
    if member.Run:
        to_own = source.placement.inverse()
        marks: dict[str, Any] = {
            f"Solid{k}": list(to_own.multVec(prism.line.at(prism.line.length / 2).Base))
            for k, prism in enumerate(find_prisms(source), 1)
        }
        name = f"Solid{member.Run}"
        name = new_names(json.loads(member.RunMarks or "{}"), marks).get(name, name)
        if name.startswith(LOST):
            raise GeometryError(
                f"{source.label} has changed, and this member is gone from it or cannot be told "
                "from the rest. Delete it, and make the members of that solid again."
            )
        if member.RunMarks != json.dumps(marks):
            member.Run = int(name.removeprefix("Solid"))
            member.RunMarks = json.dumps(marks)
    return find_prism(source, member.Run)


def forget_on_change(obj: Any, changed: str, link_name: str) -> None:
    """A link that was set anew means what it says."""
    document = obj.Document
    if (
        changed == link_name
        and not (document.Restoring or document.Transacting)
        and bool(getattr(obj, "Landmarks", None))
    ):
        obj.Landmarks = ""
