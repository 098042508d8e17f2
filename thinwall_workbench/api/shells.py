"""make_shell."""

from typing import Any

from thinwall_solvers.errors import blamed_on
from thinwall_solvers.model.names import SHELL

from .. import units
from ..geometry.sources import Source
from ..objects.material import Material
from ..objects.member import Member
from ..units import Value
from .steps import make, reference, relabel, undo_step


def make_shell(meridian: Any, thickness: Value, material: Any) -> list[Any]:
    """A shell of revolution: one member for each line or arc of the `meridian`.

    A sketch turns about its vertical axis. Anything else turns about global Z or, if it lies in
    the XY plane, about Y.
    """
    with blamed_on("Shell"):
        obj, element = reference(meridian)
        values = {
            "Kind": SHELL,
            "Thickness": units.read(thickness, units.LENGTH, "thickness"),
            "Material": Material.require(material, obj.Document),
        }
        with undo_step(obj.Document, "Make shell"):
            return [
                relabel(
                    make(
                        Member,
                        obj.Document,
                        Axis=(obj, [edge.element] if edge.element else []),
                        **values,
                    ),
                    "Shell",
                )
                for edge in Source.parts(obj, element, "Edge")
            ]
