"""What the solids of the members touch: each other, and the solids that became no members."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import Part

import thinwall_solvers as ts
from thinwall_solvers.errors import GeometryError
from thinwall_solvers.model.joints.solids import AXES_ONLY, Connector, Span, Touching
from thinwall_solvers.progress import checkpoint

from ..geometry.bodies import member_body
from ..geometry.contact.layout import Bar, Fitting, Layout
from ..geometry.sources import Source, label_of
from .assembly import USUAL_GAP, Assembly, Leftover
from .attached import Target
from .correction import JOINED, SEPARATE, Correction
from .hinge import Hinge
from .member import Member

# What a structure stands on, by the kind or the label of an object.
_GROUND = {"ground", "terrain", "soil", "site", "foundation", "foundations", "footing"}


def touching_of(members: Mapping[Any, ts.Member]) -> Touching:
    """What joins these members besides their axes. Their order gives their indices."""
    if len(members) < 2:
        return AXES_ONLY
    objects = list(members)
    document, index = objects[0].Document, {obj: k for k, obj in enumerate(objects)}
    pins = [obj for obj in Hinge.all_in(document) if obj.PinnedTo in index and obj.Member in index]
    said = [(obj.Member, obj.PinnedTo, JOINED) for obj in pins]
    said += [(obj.Member, obj.Other, obj.Kind) for obj in Correction.among(document, objects)]
    kinds = {(min(index[a], index[b]), max(index[a], index[b])): kind for a, b, kind in said}
    joined, separated = (
        tuple(pair for pair in kinds if kinds[pair] == kind) for kind in (JOINED, SEPARATE)
    )
    return replace(_by_contact(members), joined=joined, separated=separated)


def connectors(assembly: Any) -> list[Leftover]:
    """The small leftovers that touch two or more members, directly or in a chain."""
    leftovers = Assembly.leftovers(assembly)
    layout, _ = _layout_of(assembly, leftovers)
    return [leftovers[k] for k in layout.joints]


def carrier(assembly: Any, leftovers: list[Leftover] | None = None) -> dict[Leftover, list[Target]]:
    """For each leftover, the members that it touches, and from where to where.

    One that touches none has those of the nearest leftovers in a chain that do, if there are any.
    By default the `leftovers` are those that may connect members.
    """
    leftovers = Assembly.leftovers(assembly) if leftovers is None else leftovers
    layout, members = _layout_of(assembly, leftovers)
    return {
        own: [Target(members[k], start, end) for k, start, end in spans]
        for own, spans in zip(leftovers, layout.carriers(), strict=True)
    }


def assembly_warnings(members: list[Any]) -> list[str]:
    if sum(obj.JoinContact for obj in members) < 2 or Assembly.of(members[0].Document):
        return []
    return [
        "The assembly has been deleted, so gussets and plates join nothing, and solids touch "
        f"within {USUAL_GAP:g} mm. Undo that, or make the members again."
    ]


def _by_contact(members: Mapping[Any, ts.Member]) -> Touching:
    bars = _bars({obj: own for obj, own in members.items() if obj.JoinContact})
    if len(bars) < 2:
        return AXES_ONLY
    assembly = Assembly.of(next(iter(members)).Document)
    leftovers = Assembly.leftovers(assembly) if assembly else []
    found = _layout(assembly, [bars.get(obj) for obj in members], leftovers).touching
    fused, solids = defaultdict(list), set()
    for k, (obj, member) in enumerate(members.items()):
        if obj in bars and obj.Run:
            fused[Member.solids_of(obj)[0]].append(Span(k, 0, member.length))
        if obj in bars and not (obj.JoinNearby and obj.JoinDistance.Value):
            solids.add(k)
    wholes = tuple(Connector(label_of(*link), tuple(spans)) for link, spans in fused.items())
    return replace(found, solids=frozenset(solids), fused=wholes)


def _layout_of(assembly: Any, leftovers: list[Leftover]) -> tuple[Layout, list[Any]]:
    """With all members that have solids, however they are joined."""
    members, sections = {}, dict[Any, ts.Section]()
    for obj in Member.all_in(assembly.Document):
        with suppress(ts.ThinWallError):
            members[obj] = Member.drafted(obj, sections)
    bars = _bars(members)
    return _layout(assembly, list(bars.values()), leftovers), list(bars)


def _layout(assembly: Any, bars: list[Bar | None], leftovers: list[Leftover]) -> Layout:
    fittings = [Fitting(own.source.label, own.body.mesh, _is_ground(own)) for own in leftovers]
    return Layout.of(bars, fittings, max(assembly.Gap.Value, 0) if assembly else USUAL_GAP)


def _bars(members: Mapping[Any, ts.Member]) -> dict[Any, Bar]:
    """Of those that have solids. One that cannot be meshed is joined by its axis."""
    bars = {}
    for obj, member in members.items():
        checkpoint()
        with suppress(GeometryError, Part.OCCError, RuntimeError):
            pieces = [Source.of(*link) for link in Member.solids_of(obj)]
            if pieces and pieces[0].shape.countElement("Solid"):
                mesh = member_body(Source.joined(pieces), obj.Run).mesh
                if mesh.areas.any():
                    bars[obj] = Bar(member, mesh)
    return bars


def _is_ground(leftover: Leftover) -> bool:
    owner = leftover.source.owner or leftover.source.obj
    kinds = [str(getattr(owner, name, "")) for name in ("IfcType", "Role")]
    words = re.findall("[a-z]+", " ".join([owner.Label, *kinds]).lower())
    return not leftover.is_part and ("Space" in kinds or not _GROUND.isdisjoint(words))
