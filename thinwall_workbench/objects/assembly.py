"""The solids that the members of a document were read from, with those that became none."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import chain
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError, InputError

from ..geometry.bodies import leftover_bodies, member_body, whole_body
from ..geometry.leftovers import Body
from ..geometry.links import split
from ..geometry.mesh import Mesh
from ..geometry.prism import Prism
from ..geometry.solids import FAULTS, find_prisms
from ..geometry.sources import Source
from ..units import LENGTH
from .base import Feature
from .member import Member
from .properties import Property, value_text
from .solid_notes import Key, Notes, key_of

# In mm: more than the round-off of an export, and less than any clearance that is meant.
USUAL_GAP = 1.0
# Exact copies agree in volume, center and bounds within this share of their size.
SAME = 1e-4
# A run is a copy of a member whose axis is within this share of its depth.
ON_AXIS = 0.05
_ALL_OF_IT = -1
_DROPPED, _DELETED = "was dropped", "has lost its member"
_UNREAD = "is new or has changed: make the members again"


@dataclass(frozen=True, eq=False)
class Solid:
    source: Source
    volume: float
    center: Floats
    bounds: Floats
    """[low or high, 3]"""

    @classmethod
    def of(cls, source: Source) -> "Solid":
        shape, box = source.shape.Solids[0], source.shape.BoundBox
        volume, center = 0.0, box.Center
        with suppress(GeometryError, *FAULTS):
            volume, center = abs(shape.Volume), shape.CenterOfMass
        bounds = [(box.XMin, box.YMin, box.ZMin), (box.XMax, box.YMax, box.ZMax)]
        return cls(source, volume, np.array(tuple(center)), np.array(bounds))


@dataclass(frozen=True, eq=False)
class Leftover:
    """A solid that is no member, or such a part of a fused one."""

    source: Source
    body: Body
    reason: str = ""
    run: int = 0
    """Counted from 1, if it is a run of a fused solid that could be a member."""
    is_part: bool = False
    is_dropped: bool = False
    """The user has dropped it or deleted its member, so it connects nothing."""
    is_copy: bool = False
    """It lies in another solid, which counts in its place."""


@dataclass
class _Reading:
    digest: str
    solids: dict[Key, Solid]
    state: Any = None
    """What the leftovers were found from."""
    leftovers: list[Leftover] = field(default_factory=list)


_readings: dict[str, _Reading] = {}


class Assembly(Feature):
    PROPERTIES = (
        Property("Sources", "LinkListGlobal", "The objects whose solids were read"),
        Property("Gap", LENGTH, "Solids that are no further apart than this touch"),
        Property("Notes", "String", "Why each solid is no member", output=True, hidden=True),
        Property("Digest", "String", "Of the shapes of the solids", output=True, hidden=True),
        Property("Down", "Vector", "Where the feet were found", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterable[str]:
        if obj.Gap.Value < 0:
            raise InputError("the gap is negative. Give zero or more.")
        reading = _read(obj)
        notes = Notes.decode(obj.Notes).among(obj.Sources).followed(reading.solids.values())
        self.write(obj, Digest=reading.digest, Notes=notes.encode())
        return ()

    def signature(self, obj: Any) -> list[Any]:
        dropped = sorted(Notes.decode(obj.Notes).all_dropped())
        return [obj.Gap, obj.Digest, json.dumps(dropped)]

    @classmethod
    def of(cls, document: Any) -> Any:
        """The one that a document has, or None."""
        return next(iter(cls.all_in(document)), None)

    @classmethod
    def solids(cls, obj: Any) -> dict[Key, Solid]:
        """As they were when it was last computed, like the members."""
        return _reading(obj).solids

    @classmethod
    def members_by_solid(cls, obj: Any) -> dict[Key, list[Any]]:
        found = defaultdict(list)
        for member in Member.all_in(obj.Document):
            for holder, element in Member.solids_of(member):
                found[key_of(holder, element)].append(member)
        return dict(found)

    @classmethod
    def leftovers(cls, obj: Any) -> list[Leftover]:
        """Those that may connect members."""
        return [
            own
            for own in cls.all_leftovers(obj)
            if len(own.body.mesh) and not (own.is_dropped or own.is_copy)
        ]

    @classmethod
    def all_leftovers(cls, obj: Any) -> list[Leftover]:
        reading = _reading(obj)
        members = cls.members_by_solid(obj)
        taken = {key: set(map(_run_of, own)) for key, own in members.items()}
        if reading.state != (taken, obj.Notes):
            whole = list(filter(Member.is_whole, dict.fromkeys(chain(*members.values()))))
            found = _leftovers(reading.solids, taken, Notes.decode(obj.Notes), whole)
            reading.leftovers = list(found)
            reading.state = taken, obj.Notes
        return reading.leftovers


def _run_of(member: Any) -> int:
    """_ALL_OF_IT if it stands for whole solids: those of a bar, or one whose edge is its axis."""
    [(_, element), *further] = Member.solids_of(member)
    return _ALL_OF_IT if further or split(element)[1].startswith("Edge") else member.Run


def _reading(obj: Any) -> _Reading:
    known = _readings.get(obj.Document.Name)
    return known if known and known.digest == obj.Digest else _read(obj)


def _read(obj: Any) -> _Reading:
    solids, paths = {}, defaultdict(set)
    for name, element in Notes.decode(obj.Notes).notes:  # what a link hides later stays
        paths[name].add(split(element)[0])
    for holder in obj.Sources:
        with suppress(GeometryError):  # it has lost its shape, and its members say so
            for source in Source.parts(holder, "", "Solid", paths[holder.Name]):
                solids[key_of(holder, source.element)] = Solid.of(source)
    shapes = [
        [*key, own.volume, App.Vector(*own.center), own.source.placement.Rotation.Q]
        for key, own in sorted(solids.items())
    ]
    reading = _Reading(sha256(value_text(shapes).encode()).hexdigest()[:16], solids)
    known = _readings.get(obj.Document.Name)
    if known and known.digest == reading.digest and _holders(known) == _holders(reading):
        return known
    _readings[obj.Document.Name] = reading
    return reading


def _holders(reading: _Reading) -> list[Any]:
    return [own.source.obj for own in reading.solids.values()]


def _leftovers(
    solids: dict[Key, Solid], taken: dict[Key, set[int]], notes: Notes, members: list[Any]
) -> Iterator[Leftover]:
    copies = _copies(solids, taken, notes)
    for key, solid in solids.items():
        note, source = notes.get(key), solid.source
        if key in taken and _ALL_OF_IT not in taken[key]:
            with suppress(GeometryError, *FAULTS):  # then its members are broken, and say so
                yield from _parts(source, taken[key], note.dropped, members)
        elif key not in taken:
            is_dropped = bool(note.dropped or note.was_member)
            reason = _DROPPED if note.dropped else _DELETED if is_dropped else note.reason
            if key in copies and not note.is_copy:
                reason = "is a copy that lies in another solid"
            elif not reason or (note.is_copy and key not in copies and not is_dropped):
                reason = _UNREAD
            yield Leftover(
                source, body_of(solid), reason, is_dropped=is_dropped, is_copy=key in copies
            )


def _parts(
    source: Source, taken: set[int], dropped: list[int], members: list[Any]
) -> Iterator[Leftover]:
    for run, prism in enumerate([] if 0 in taken else find_prisms(source), 1):
        if run not in taken:
            twin = next((own for own in members if _lies_in(prism, own)), None)
            reason = _DROPPED if run in dropped else "is a run that has no member"
            reason = "is a copy of a run of another solid" if twin else reason
            body = member_body(source, run)
            yield Leftover(source, body, reason, run, True, is_dropped=True, is_copy=bool(twin))
    for body in leftover_bodies(source):
        yield Leftover(source, body, "is a plate or a block of a fused solid", is_part=True)


def _lies_in(prism: Prism, member: Any) -> bool:
    line, axis = prism.line, Member.line(member)
    points = (line.at(share * line.length).Base for share in (0.25, 0.5, 0.75))
    return all(axis.distance(point) < ON_AXIS * prism.depth for point in points)


def body_of(solid: Solid) -> Body:
    """One that cannot be meshed still has its volume."""
    with suppress(GeometryError, *FAULTS):
        return whole_body(solid.source)
    nothing = Mesh(np.zeros((0, 3)), np.zeros((0, 3), int), np.zeros(0, int))
    return Body(nothing, solid.volume, solid.center)


def _copies(solids: dict[Key, Solid], taken: dict[Key, set[int]], notes: Notes) -> set[Key]:
    """Exact ones, and those that the survey found for as long as they lie in another solid."""
    # Of two alike, the earlier one counts.
    keys = sorted(solids, key=lambda key: (key not in taken, notes.get(key).is_copy))
    bounds = np.array([solids[key].bounds for key in keys])
    volumes = np.array([solids[key].volume for key in keys])
    centers = np.array([solids[key].center for key in keys])
    found = set()
    for k, key in enumerate(keys):
        if key in taken:
            continue
        (low, high), others = bounds[k], bounds[:k]
        if notes.get(key).is_copy:
            common = (np.minimum(others[:, 1], high) - np.maximum(others[:, 0], low)).clip(0)
            holds = common.prod(axis=1) > 0.5 * (high - low).prod()
            holds &= volumes[:k] > 0.4 * volumes[k]
        else:
            slack = SAME * np.linalg.norm(high - low)
            holds = np.abs(volumes[:k] - volumes[k]) <= SAME * volumes[k]
            holds &= np.abs(centers[:k] - centers[k]).max(axis=1) <= slack
            # A box is taken from the triangles on the screen, if there are any.
            holds &= np.abs(others - bounds[k]).max(axis=(1, 2)) <= 100 * slack
        if holds.any():
            found.add(key)
    return found


class _Watch:
    def slotDeletedDocument(self, document: Any) -> None:
        _readings.pop(document.Name, None)


App.addDocumentObserver(_Watch())
