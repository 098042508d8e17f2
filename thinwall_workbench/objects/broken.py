"""Members that cannot be computed, and so are in no joint and no analysis."""

from typing import Any

from thinwall_solvers.errors import GeometryError
from thinwall_solvers.findings import listed

from .following import followed, followed_prism
from .member import Member


def is_dead(member: Any) -> bool:
    """What it was read from is gone: its line, its solid, or its run of a fused one."""
    if not member.Axis:
        return True
    # FreeCAD passes over a member whose section fails, as that of a lost solid does.
    if not any("Invalid" in own.State for own in (member, member.Section) if own):
        return False
    try:
        source = followed(member, "Axis")
        if source.shape.Solids:
            followed_prism(member, source)
    except GeometryError:
        return True
    return False


def dead_members(document: Any) -> list[Any]:
    return list(filter(is_dead, Member.all_in(document)))


def broken_warnings(document: Any) -> list[str]:
    dead = dead_members(document)
    others = [own for own in Member.all_in(document) if "Invalid" in own.State and own not in dead]
    texts = (
        (dead, "Members whose solid or line is gone: {}. Remove them, or undo that edit."),
        (others, "Members with an error: {}. Open them to see why."),
    )
    return [text.format(listed(own.Label for own in members)) for members, text in texts if members]
