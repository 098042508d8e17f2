"""From the walls of members to a conforming mesh of quadrilaterals.

`midlines` gives each member its middle surfaces, and `rows` finds which members are one shell.
`grid` lays cuts and lines over the walls, at the spacing of `sizes`. The cells of that grid are
`blocks`. Those that `openings` cut into, and `stiffeners`, are split into blocks by `polygons`.
`quads` divides the blocks into elements, and `layout` gives those their nodes, for any order.
"""

from collections.abc import Iterable

from ...model.member import Member
from ...model.model import Model
from ..mesh import ShellMesh
from .layout import Layout
from .sizes import Size, stretched

__all__ = ["Layout", "Size", "mesh_members", "stretched"]


def mesh_members(
    model: Model, members: Iterable[Member], order: int, fineness: float = 1.0, size: Size = None
) -> ShellMesh:
    """See `Layout`, which also counts the unknowns first, and serves several orders."""
    return Layout(model, members, fineness, size).mesh(order)
