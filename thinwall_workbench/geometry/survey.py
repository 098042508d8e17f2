"""Which solids and edges of a model are its members, and why the rest are not."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thinwall_solvers.arrays import pairs_within
from thinwall_solvers.errors import GeometryError
from thinwall_solvers.progress import span_of_work

from .axes import Line, line_of
from .bodies import member_body, whole_body
from .bundles import bundled
from .fittings import (
    connection_plates,
    load_bearing,
    typical_width,
    why_building_part,
    why_by_name,
    why_fitting,
    why_no_beam,
    why_no_frame,
)
from .links import split
from .prism import Prism
from .solids import find_prisms, reading_of
from .sources import Source, label_of
from .trim import find_trim
from .visible import contents as _contents  # noqa: F401  (its released name)
from .visible import final_sources

# The seconds that one solid may take.
TIME_LIMIT = 60
WALLS = "is a wall", "is a roof"


@dataclass(frozen=True, eq=False)
class Candidate:
    source: Source
    line: Line
    prism: Prism | None = None
    run: int = 0
    """Counted from 1, if its solid holds several members."""


@dataclass(frozen=True, eq=False)
class LeftOut:
    """A solid that shows, and is no member."""

    source: Source
    reason: str
    is_copy: bool = False


@dataclass
class Survey:
    members: list[Candidate] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """Labels and reasons."""
    left_out: list[LeftOut] = field(default_factory=list)
    objects: list[Any] = field(default_factory=list)
    """Those whose solids were looked at."""

    def leave_out(self, source: Source, reason: str, is_copy: bool = False) -> None:
        self.skipped.append((source.label, reason))
        if source.shape.Solids:
            self.left_out.append(LeftOut(source, reason, is_copy))


def survey(picks: list[tuple[Any, str]], chosen: bool, take_edges: bool) -> Survey:
    """`chosen` picks are wanted even when hidden or used by others, unlike a whole document's."""
    found = Survey()
    shown = list(final_sources(picks, chosen, take_edges, found.skipped))
    found.objects = list(dict.fromkeys(source.obj for source in shown if source.solids))
    wanted = {obj for obj, _ in picks} if chosen else set()
    sources = bundled(_without_named(found, shown, wanted))
    beams = []
    for number, source in enumerate(sources):
        reason = ""
        try:
            with span_of_work(*(0.4 * (number + k) / len(sources) for k in (0, 1))):
                own = forced(source)
        except GeometryError as error:
            reason = str(error).removeprefix(source.label).strip().split(". ")[0]
        if not reason and own[0].run:
            reading = reading_of(source)
            reason = why_no_frame(reading.surface.mesh.volume, reading.leftovers)
        if reason:
            found.leave_out(source, reason)
        else:
            beams.append(own)
    _drop_fittings(found, beams)
    _drop_duplicates(found)
    _drop_trim(found, wanted)
    return found


def _without_named(found: Survey, sources: list[Source], wanted: set[Any]) -> list[Source]:
    """Walls, windows and bolts are told by their type or label, and listed once for each object."""
    kept, named = [], {}
    for source in sources:
        reason = why_building_part(source.owner) if source.solids else ""
        if source.solids and not reason and source.obj not in wanted:
            reason = why_by_name(source.owner)
        if reason:
            found.left_out.append(LeftOut(source, reason))
            named[label_of(source.obj, split(source.element)[0])] = reason
        else:
            kept.append(source)
    found.skipped += named.items()
    return kept


def forced(source: Source) -> list[Candidate]:
    """The members of an edge or a solid, whatever it looks like."""
    if not source.shape.Solids:
        return [Candidate(source, line_of(source))]
    prisms = find_prisms(source, TIME_LIMIT)
    is_divided = len(prisms) > 1 or reading_of(source).whole is not None
    return [Candidate(source, own.line, own, k) for k, own in enumerate(prisms, is_divided)]


def _drop_fittings(found: Survey, beams: list[list[Candidate]]) -> None:
    """Most are told by the members beside them, so a model of nothing else keeps those."""
    prisms = [[own.prism for own in source if own.prism] for source in beams]
    reasons = [why_no_beam(own[0]) if len(own) == 1 else "" for own in prisms]
    kept = [own for source, why in zip(prisms, reasons, strict=True) if not why for own in source]
    usual, plates = typical_width(kept), connection_plates(kept)
    fittings = [
        why or (own and why_fitting(own, usual, plates)) or ""
        for own, why in zip(prisms, reasons, strict=True)
    ]
    proper = [
        own for source, why in zip(prisms, fittings, strict=True) if not why for own in source
    ]
    stubs = [own[0] for own, why in zip(prisms, fittings, strict=True) if why]
    bearing = load_bearing(stubs, proper)
    for own, reason in zip(beams, fittings if proper else reasons, strict=True):
        if reason and id(own[0].prism) not in bearing:
            found.leave_out(own[0].source, reason)
        else:
            found.members += own


def _drop_trim(found: Survey, wanted: set[Any]) -> None:
    walls, groups = [], set()
    for wall in (own.source for own in found.left_out if own.reason in WALLS):
        with suppress(GeometryError):
            walls.append(whole_body(wall).mesh)
            groups.add(wall.obj.getParentGroup())
    solids = [own for own in found.members if own.prism]
    if not (walls and solids):
        return
    bars = [(own.line, member_body(own.source, own.run).mesh) for own in solids]
    with_walls = [own.source.obj.getParentGroup() in groups for own in solids]
    trim = {id(solids[k].source): solids[k].source for k in find_trim(bars, walls, with_walls)}
    for key, source in trim.items():
        if source.obj not in wanted:
            found.leave_out(source, "is trim: it lies on a wall, and is no part of a frame")
            found.members = [own for own in found.members if id(own.source) != key]


def _may_be_copies(a: Prism, b: Prism) -> bool:
    """Not of very different sections, nor a tube in a tube."""
    inner, outer = sorted((a, b), key=lambda own: own.width)
    wall = 2 * outer.face.Area / outer.face.Length
    is_nested = len(outer.face.Wires) > 1 and inner.width < outer.width - wall
    return abs(a.face.Area / b.face.Area - 1) <= 0.5 and not is_nested


def _drop_duplicates(found: Survey) -> None:
    """Of members that mostly lie in each other, keep the one that was made from the other."""
    members = found.members
    if len(members) < 2:
        return
    lengths = np.array([c.line.length for c in members])
    points = np.array(
        [
            [tuple(c.line.at(share * c.line.length).Base) for share in (0.25, 0.5, 0.75)]
            for c in members
        ]
    )
    dropped: dict[int, int] = {}
    for long, short in zip(*pairs_within(points[:, 1], lengths / 2, points[:, 1]), strict=True):
        a, b = members[long], members[short]
        if (lengths[long].round(6), -long) <= (lengths[short].round(6), -short) or (
            a.prism is None
        ) != (b.prism is None):
            continue
        tolerance = 0.05 * a.prism.depth if a.prism else 1e-5 * lengths[long]
        if all(a.line.distance(point) < tolerance for point in points[short]):
            if a.prism and b.prism and not _may_be_copies(a.prism, b.prism):
                continue
            later = a.source.obj in b.source.obj.OutListRecursive
            dropped.setdefault(*((long, short) if later else (short, long)))
    found.members = [candidate for k, candidate in enumerate(members) if k not in dropped]
    listed = {id(candidate.source) for candidate in found.members}
    for k, kept in dropped.items():
        source, reason = members[k].source, f"is the same member as {members[kept].source.label}"
        if id(source) in listed:
            found.skipped.append((source.label, reason))
        else:
            found.leave_out(source, reason, is_copy=True)
            listed.add(id(source))
