"""The sections of members that are read from solids."""

from typing import Any

from thinwall_solvers.errors import ThinWallError

from ..geometry.prism import MIDDLE
from ..geometry.solids import find_prism
from ..geometry.sources import Source
from .base import refresh, refresh_dependents
from .following import followed
from .section import OUTLINE, Section


def sections_of_solid(source: Source, run: int, shared: list[Any]) -> dict[str, Any]:
    """The values for a member. A section is taken from `shared` if one fits, or else added."""
    sections = []
    for cut, outline in find_prism(source, run).silhouettes.items():
        section = Section.matching(shared, outline) if cut == MIDDLE else None
        if section is None:
            link = [(own.obj, own.element) for own in source.solids]
            section = Section.create(
                source.obj.Document, Kind=OUTLINE, Source=link, Run=run, Cut=cut
            )
            try:
                refresh(section)
            except ThinWallError:
                section.Document.removeObject(section.Name)
                raise
            shared.append(section)
        sections.append(section)
    return dict(zip(("Section", "EndSection"), sections, strict=False))


def give_sections(members: list[Any]) -> None:
    """A member whose solid no longer has the profile of a shared section gets one that fits."""
    for member in members:
        if member.NeedsSection:
            shared = Section.all_in(member.Document)
            values = sections_of_solid(followed(member, "Axis"), member.Run, shared)
            member.Section = values["Section"]
            member.EndSection = values.get("EndSection")
            refresh(member)
            refresh_dependents(member)


def replace_source(section: Any) -> None:
    """Its solid is gone, so it is read from that of a member which shares it.

    One that shows it the same way round is preferred, since the axes of the members then stay.
    """
    sources = [
        (followed(own, "Axis"), own.Run)
        for own in dict.fromkeys(section.InList)
        if getattr(own, "SectionOfSolid", False) and own.Section == section and not own.EndSection
    ]

    def is_unturned(pair: tuple[Source, int]) -> bool:
        outline = find_prism(*pair).silhouettes.get(MIDDLE)
        return outline is not None and Section.turn_onto(section, outline) == (0, False)

    if sources:
        source, run = next(filter(is_unturned, sources), sources[0])
        link = [(own.obj, own.element) for own in source.solids]
        Section.write(section, Source=link, Run=run, RunMarks="", Landmarks="")
        refresh(section)
        refresh_dependents(section)
