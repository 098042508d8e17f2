"""What a result has to say of the solids of its members, as beams and as shells."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from thinwall_solvers.findings import listed

from ..display.tables import mark
from ..geometry.cutting import CHANGES
from ..geometry.details import Details, is_plain
from ..geometry.details.omissions import THINNER, Omission
from ..geometry.solids import find_prism
from ..units import LENGTH
from .details import UNREADABLE, read_details, solid_of
from .section import Section


def detail_warnings(members: list[Any], shells: list[Any]) -> list[str]:
    warnings, are_shells = [], set(shells)
    for obj in members:
        try:
            details = read_details(obj)
            if details and obj in are_shells:
                warnings += [f"{obj.Label}: {text}" for text in _left_out(details)]
        except UNREADABLE:
            if obj in are_shells or Section.profile(obj.Section).has_slender_walls:
                where = "the shell" if obj in are_shells else "the checks of its walls"
                warnings.append(
                    f"{obj.Label}: The holes and stiffeners of its solid cannot be read, and are "
                    f"left out of {where}. Try Check geometry and Refine shape on the solid."
                )
    return warnings


def settled_by_shells(members: list[Any], shells: list[Any]) -> set[tuple[Any, str]]:
    """The warnings of members and sections that a solid is no plain prism, which do not hold for
    shells: they have its holes and stiffeners, and a warning of their own for the rest."""
    if not shells:
        return set()
    are_shells, standing = set(shells), set()
    for obj in members:
        with suppress(*UNREADABLE):
            if (source := solid_of(obj)) and not (obj in are_shells and _is_read(obj)):
                standing |= {(obj.Section, text) for text in find_prism(source, obj.Run).warnings}
    read = [obj for obj in shells if obj.SectionOfSolid and _is_read(obj)]
    return {
        (holder, text)
        for obj in read
        for holder in (obj, obj.Section)
        for text in holder.Warnings
        if text.startswith(CHANGES)
    } - standing


def _is_read(obj: Any) -> bool:
    """Whether the shell will know all of its solid."""
    with suppress(*UNREADABLE):
        source = solid_of(obj)
        return bool(source and (is_plain(source, obj.Run) or read_details(obj)))
    return False


def _left_out(details: Details) -> Iterator[str]:
    by_kind = defaultdict(list)
    for omission in details.omissions:
        by_kind[omission.kind].append(omission)
    for kind, own in by_kind.items():
        outcome = (
            "The shell has the full thickness there, and is too stiff and too strong."
            if kind == THINNER
            else "The shell leaves that out."
        )
        yield f"Its solid has {kind} {listed(map(_place, own))}. {outcome}"


def _place(omission: Omission) -> str:
    point = omission.point
    start, end, y, z = (
        mark(round(x, 1), LENGTH) for x in (omission.start, omission.end, point.real, point.imag)
    )
    return f"from {start} to {end} (y = {y}, z = {z})"
