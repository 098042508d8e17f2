"""The openings and stiffeners that members have in their solids, or as separate plates."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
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

from ..geometry.axes import X, rows
from ..geometry.details import Details, details_of, is_plain, loose_plates
from ..geometry.details.gross import Gross, has_walls
from ..geometry.details.plates import ACROSS, Plate
from ..geometry.solids import FAULTS
from ..geometry.sources import Source
from .assembly import Assembly
from .member import Member
from .section import Section

UNREADABLE = (ThinWallError, *FAULTS)


def openings_and_stiffeners(
    members: Mapping[Any, ts.Member], assembly: Any
) -> tuple[list[Opening], list[Stiffener]]:
    """A solid that cannot be read gives none, and a warning says so."""
    openings: list[Opening] = []
    stiffeners: list[Stiffener] = []
    separate = separate_plates(members, assembly)
    for obj, member in members.items():
        checkpoint()
        plates = separate.get(obj, [])
        with suppress(*UNREADABLE):
            if found := read_details(obj):
                name = f"An opening in {member.name}"
                openings += [Opening(member, *own, name=name) for own in found.openings]
                plates = plates + found.plates
        stiffeners += _stiffeners(member, plates)
    return openings, stiffeners


def solid_of(obj: Any) -> Source | None:
    """If the member has the section of one."""
    if not (obj.SectionOfSolid and obj.Axis):
        return None
    source = Source.joined([Source.of(*link) for link in Member.solids_of(obj)])
    return source if source.shape.countElement("Solid") else None


def solid_digest(obj: Any) -> str:
    """It changes with any hole or stiffener, and reads none."""
    with suppress(*UNREADABLE):
        if obj.SectionOfSolid:
            return " ".join(Source.of(*link).digest for link in Member.solids_of(obj))
    return ""


def read_details(obj: Any) -> Details | None:
    """None for a member that has none to read."""
    source = solid_of(obj) if obj.Kind == BEAM else None
    if source is None or is_plain(source, obj.Run) or not (gross := _gross(obj)):
        return None
    return details_of(source, obj.Run, gross)


def separate_plates(members: Iterable[Any], assembly: Any) -> dict[Any, list[Plate]]:
    """Of the solids that are no members. One between two members goes to the first."""
    leftovers = Assembly.leftovers(assembly) if assembly else []
    bodies = [own.body for own in leftovers if not own.is_part]
    found: dict[Any, list[Plate]] = defaultdict(list)
    if not bodies:
        return {}
    centers, normals = np.array([(own.center, own.mesh.main_normal) for own in bodies]).swapaxes(
        0, 1
    )
    is_free = np.ones(len(bodies), dtype=bool)
    for obj in (own for own in members if own.SectionOfSolid and own.Kind == BEAM):
        line, size = Member.line(obj), abs(Section.profile(obj.Section).size)
        x, across = line.coordinates(centers)
        is_near = (np.abs(x - line.length / 2) < (line.length + size) / 2) & (np.abs(across) < size)
        for k in np.flatnonzero(is_near & is_free):
            with suppress(*UNREADABLE):  # it stays what the account says it is
                is_across = abs(rows(line.at(x[k]).Rotation)[0] @ normals[k]) > ACROSS
                if is_across and (gross := _gross(obj)):
                    plates = loose_plates(bodies[k], gross, max(assembly.Gap.Value, 0))
                    found[obj] += plates
                    is_free[k] = not plates
    return dict(found)


def _gross(obj: Any) -> Gross | None:
    """Where the solid is. A roll or an anchor then moves the details with the section."""
    first, last = (Section.shape(own) for own in (obj.Section, obj.EndSection or obj.Section))
    if obj.NeedsSection or not (isinstance(first, Definition) and isinstance(last, Definition)):
        return None
    if not (has_walls(first) and has_walls(last)):
        return None
    line, back = Member.line(obj), App.Rotation(X, -Member.read(obj, "Roll"))
    return Gross(replace(line, start=line.start * App.Placement(App.Vector(), back)), first, last)


def _stiffeners(member: ts.Member, plates: list[Plate]) -> Iterator[Stiffener]:
    """Plates at one place and of one thickness are one. An end plate is at the very end."""
    places, parts = [0.0, member.length], defaultdict(list)
    for plate in sorted(plates, key=lambda own: own.x):
        at = min(places, key=lambda x: abs(x - plate.x))
        if abs(at - plate.x) > plate.thickness:
            places.append(at := float(np.clip(plate.x, 0, member.length)))
        parts[at, round(plate.thickness, 4)].append(plate)
    for (at, thickness), own in parts.items():
        name = f"A stiffener of {member.name}"
        outlines = tuple(plate.outline for plate in own)
        holes = tuple(hole for plate in own for hole in plate.holes)
        yield Stiffener(member, at, thickness, outlines=outlines, holes=holes, name=name)
