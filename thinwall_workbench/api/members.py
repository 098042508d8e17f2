"""make_member."""

from typing import Any

from .. import units
from ..analyses.options import choice
from ..geometry.sources import Source
from ..objects.base import blamed_on
from ..objects.material import Material
from ..objects.member import KINDS, Member
from ..objects.points import point_values
from ..objects.section import Section
from ..units import Value
from .sections import make_section
from .steps import make, reference, undo_step


def make_member(
    axis: Any,
    section: Any = None,
    material: Any = None,
    roll: Value = 0,
    *,
    anchor: Any = None,
    kind: str = "beam",
    end_section: Any = None,
) -> Any:
    """A member on a line or an arc with a `section`, or from a prismatic solid, which has its own.

    `axis` is an object or (object, "Edge2"). `anchor` is the point of the section that lies on
    the line: "centroid", "shear center", "top", "bottom" or (y, z) from the centroid. `kind` is
    "beam", "truss" or "rigid". With an `end_section` it tapers.
    """
    with blamed_on("Member"):
        obj, element = reference(axis)
        document = obj.Document
        material = material or (section.Material if Section.holds(section) else None)
        values = point_values("Anchor", anchor) | {
            "Axis": (obj, [element] if element else []),
            "Material": Material.require(material, document),
            "Kind": choice(kind, KINDS, "the kind"),
            "EndSection": end_section and Section.require(end_section, document),
            "Roll": units.read(roll, units.ANGLE, "roll"),
        }
        with undo_step(document, "Make member"):
            if section is None and Source.of(obj, element).shape.Solids:
                section = make_section((obj, element))
            return make(Member, document, Section=Section.require(section, document), **values)
