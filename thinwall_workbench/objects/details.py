"""The openings and stiffeners that members have in their solids."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import FreeCAD as App
import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.errors import ThinWallError
from thinwall_solvers.model.details import Opening, Stiffener
from thinwall_solvers.model.names import BEAM
from thinwall_solvers.progress import checkpoint
from thinwall_solvers.section.definition import Definition

from ..geometry.axes import X
from ..geometry.details import Details, details_of, is_plain
from ..geometry.details.gross import Gross
from ..geometry.details.plates import Plate
from ..geometry.solids import FAULTS
from ..geometry.sources import Source
from .member import Member
from .section import Section

UNREADABLE = (ThinWallError, *FAULTS)


def openings_and_stiffeners(
    members: Mapping[Any, ts.Member],
) -> tuple[list[Opening], list[Stiffener]]:
    """A solid that cannot be read gives none, and a warning says so."""
    openings: list[Opening] = []
    stiffeners: list[Stiffener] = []
    for obj, member in members.items():
        checkpoint()
        with suppress(*UNREADABLE):
            if found := read_details(obj):
                name = f"An opening in {member.name}"
                openings += [Opening(member, *own, name=name) for own in found.openings]
                stiffeners += _stiffeners(member, found.plates)
    return openings, stiffeners


def solid_of(obj: Any) -> Source | None:
    """If the member has the section of one."""
    if not (obj.SectionOfSolid and obj.Axis):
        return None
    source = Source.joined([Source.of(*link) for link in Member.solids_of(obj)])
    return source if source.shape.countElement("Solid") else None


def read_details(obj: Any) -> Details | None:
    """None for a member that has none to read."""
    source = solid_of(obj) if obj.Kind == BEAM else None
    if source is None or is_plain(source, obj.Run) or not (gross := _gross(obj)):
        return None
    return details_of(source, obj.Run, gross)


def _gross(obj: Any) -> Gross | None:
    """Where the solid is. A roll or an anchor then moves the details with the section."""
    first, last = (Section.shape(own) for own in (obj.Section, obj.EndSection or obj.Section))
    if obj.NeedsSection or not (isinstance(first, Definition) and isinstance(last, Definition)):
        return None
    if not all(own.profile.has_slender_walls and own.profile.flows for own in (first, last)):
        return None
    line, back = Member.line(obj), App.Rotation(X, -Member.read(obj, "Roll"))
    return Gross(replace(line, start=line.start * App.Placement(App.Vector(), back)), first, last)


def _stiffeners(member: ts.Member, plates: list[Plate]) -> Iterator[Stiffener]:
    """Plates at one place and of one thickness are one. An end plate is at the very end."""
    places, outlines = [0.0, member.length], defaultdict(list)
    for plate in sorted(plates, key=lambda own: own.x):
        at = min(places, key=lambda x: abs(x - plate.x))
        if abs(at - plate.x) > plate.thickness:
            places.append(at := float(np.clip(plate.x, 0, member.length)))
        outlines[at, round(plate.thickness, 4)].append(plate.outline)
    for (at, thickness), own in outlines.items():
        name = f"A stiffener of {member.name}"
        yield Stiffener(member, at, thickness, outlines=tuple(own), name=name)
