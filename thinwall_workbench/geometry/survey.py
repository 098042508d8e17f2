"""Which solids and edges of a model are its members, and why the rest are not."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thinwall_solvers.arrays import pairs_within
from thinwall_solvers.errors import GeometryError
from thinwall_solvers.progress import checkpoint

from .axes import Line, line_of
from .bundles import bundled
from .prism import Prism
from .solids import find_prisms
from .sources import Source
from .visible import contents as _contents  # noqa: F401  (its released name)
from .visible import final_sources

# A section wider than this, in mm, is a plan of walls.
WIDEST = 2500


@dataclass(frozen=True, eq=False)
class Candidate:
    source: Source
    line: Line
    prism: Prism | None = None
    run: int = 0
    """Counted from 1, if its solid holds several members."""


@dataclass
class Survey:
    members: list[Candidate] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """Labels and reasons."""
    objects: list[Any] = field(default_factory=list)
    """Those whose solids were looked at."""


def survey(picks: list[tuple[Any, str]], chosen: bool, take_edges: bool) -> Survey:
    """`chosen` picks are wanted even when hidden or used by others, unlike a whole document's."""
    found = Survey()
    sources = bundled(list(final_sources(picks, chosen, take_edges, found.skipped)))
    found.objects = list(dict.fromkeys(own.obj for source in sources for own in source.solids))
    for number, source in enumerate(sources):
        checkpoint(0.4 * number / len(sources))
        try:
            prisms = find_prisms(source) if source.shape.Solids else []
            if not prisms:
                found.members.append(Candidate(source, line_of(source)))
            elif len(prisms) > 1:
                found.members += [Candidate(source, p.line, p, k) for k, p in enumerate(prisms, 1)]
            elif reason := _why_no_beam(prisms[0]):
                found.skipped.append((source.label, reason))
            else:
                found.members.append(Candidate(source, prisms[0].line, prisms[0]))
        except GeometryError as error:
            found.skipped.append(
                (source.label, str(error).removeprefix(source.label).strip().split(". ")[0])
            )
    stubs = {
        id(c) for c in found.members if c.prism and not c.run and c.line.length < 2 * c.prism.width
    }
    if len(stubs) < sum(c.prism is not None for c in found.members):
        found.skipped += [
            (c.source.label, "is a fitting: it is hardly longer than wide")
            for c in found.members
            if id(c) in stubs
        ]
        found.members = [c for c in found.members if id(c) not in stubs]
    _drop_duplicates(found)
    return found


def _why_no_beam(prism: Prism) -> str:
    is_full = len(prism.face.Wires) == 1 and prism.face.Area > 0.6 * prism.width * prism.depth
    slenderness = prism.line.length / prism.width
    if (is_full and (slenderness < 4 or prism.width > 0.4 * WIDEST)) or (
        prism.width > WIDEST and slenderness < 3
    ):
        return "is a plate, a wall or a block"
    if is_full and slenderness < 20 and not prism.only_cut_away:
        return "is a bolt or a pin"
    return ""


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
            if a.prism and b.prism and abs(a.prism.face.Area / b.prism.face.Area - 1) > 0.5:
                continue
            later = a.source.obj in b.source.obj.OutListRecursive
            dropped.setdefault(*((long, short) if later else (short, long)))
    found.skipped += [
        (members[k].source.label, f"is the same member as {members[kept].source.label}")
        for k, kept in dropped.items()
    ]
    found.members = [candidate for k, candidate in enumerate(members) if k not in dropped]
