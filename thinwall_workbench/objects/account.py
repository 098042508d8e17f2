"""The account of a model's solids: what became members, what connects them, and what is left."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thinwall_solvers.findings import listed

from ..geometry.sources import Source
from ..units import DENSITY, LENGTH, MASS, NUMBER, VOLUME, show
from .assembly import Assembly, Leftover
from .base import Feature
from .broken import broken_warnings, is_dead
from .carried import CarriedMass, Densities, density_of, own_density, spread
from .contacts import connectors
from .labels import numbered
from .member import Member
from .properties import Property, value_text
from .volumes import counted_twice, drafts_of, member_volumes, volume_of

CLASSES = MEMBER, CONNECTION, LEFT_OUT, COPY = "member", "connection", "left out", "copy"
# Shares of the mass. The first moves a frequency by 2.5%. The second errs on the heavy side, and
# any frame that is drawn to the axes of its joints has some of it.
NOTABLY_MISSING, NOTABLY_TWICE = 0.05, 0.10


@dataclass(frozen=True, eq=False)
class Entry:
    label: str
    kind: str
    volume: float
    sources: list[Source]
    reason: str = ""
    member: Any = None
    leftover: Leftover | None = None
    carrier: Any = None
    """The object by which its mass is carried."""
    twice: float = 0.0
    """The volume that the model has once too often."""
    missing: float = 0.0
    """The volume whose mass the model lacks."""


@dataclass(frozen=True, eq=False)
class Ledger:
    entries: list[Entry]

    @classmethod
    def of(cls, assembly: Any) -> "Ledger":
        """The same one until something changes, since the picture and the panel ask often."""
        if not assembly:
            return _NOTHING
        if _last[:1] != [state := _state_of(assembly)]:
            _last[:] = state, cls(_named_apart(assembly))
        return _last[1]

    @property
    def volume(self) -> float:
        return sum(own.volume for own in self.entries if own.kind != COPY)

    def share_of(self, volumes: Iterable[float]) -> float:
        return sum(volumes) / (self.volume or 1)

    def share(self, kind: str) -> float:
        return self.share_of(own.volume for own in self.entries if own.kind == kind)

    @property
    def twice(self) -> float:
        return self.share_of(own.twice for own in self.entries)

    @property
    def missing(self) -> float:
        return self.share_of(own.missing for own in self.entries)

    @property
    def missing_from_members(self) -> float:
        return self.share_of(own.missing for own in self.entries if own.member)

    @property
    def carried(self) -> float:
        return self.share_of(own.volume for own in self.entries if own.carrier and own.leftover)


_NOTHING = Ledger([])
_last: list[Any] = []


def _state_of(assembly: Any) -> list[Any]:
    objects = [*Member.all_in(assembly.Document), *CarriedMass.all_in(assembly.Document)]
    inputs = [[*own.Proxy.signature(own), *own.Proxy.details(own).values()] for own in objects]
    sizes = [(volume_of(own), own.SectionOfSolid) for own in objects if Member.holds(own)]
    labels: list[Any] = [solid.source.label for solid in Assembly.solids(assembly).values()]
    labels += [(own.Label, "Invalid" in own.State) for own in objects]
    values = value_text([assembly.Gap, assembly.Digest, inputs])
    return [assembly, objects, Assembly.all_leftovers(assembly), sizes, labels, values]


def _output(name: str, kind: Any, doc: str, group: str = "Results") -> Property:
    return Property(name, kind, doc, group, output=True)


class Account(Feature):
    """It only shows. Nothing that is solved depends on it."""

    PROPERTIES = (
        _output("VisibleVolume", VOLUME, "Of the solids that were read, without copies"),
        _output("MemberShare", NUMBER, "Of that volume, what became members"),
        _output("ConnectionShare", NUMBER, "What connects members"),
        _output("LeftOutShare", NUMBER, "The rest"),
        _output("CarriedShare", NUMBER, "What is no member, and is carried as mass"),
        _output("MissingShare", NUMBER, "What has no mass in the model"),
        _output("TwiceShare", NUMBER, "What the members have beyond their solids, or in common"),
        _output("Solids", "StringList", "The label of each row", "Rows"),
        _output("Classes", "StringList", ", ".join(CLASSES), "Rows"),
        _output("Volumes", "FloatList", "In mm³", "Rows"),
        _output("Reasons", "StringList", "Why it is no member, or how its member differs", "Rows"),
    )

    def update(self, obj: Any) -> Iterable[str]:
        ledger = Ledger.of(Assembly.of(obj.Document))
        self.write(
            obj,
            VisibleVolume=ledger.volume,
            MemberShare=ledger.share(MEMBER),
            ConnectionShare=ledger.share(CONNECTION),
            LeftOutShare=ledger.share(LEFT_OUT),
            CarriedShare=ledger.carried,
            MissingShare=ledger.missing,
            TwiceShare=ledger.twice,
            Solids=[own.label for own in ledger.entries],
            Classes=[own.kind for own in ledger.entries],
            Volumes=[float(own.volume) for own in ledger.entries],
            Reasons=[own.reason for own in ledger.entries],
        )
        return broken_warnings(obj.Document)


def _named_apart(assembly: Any) -> list[Entry]:
    """No row has the name of another, nor that of a member which is not its own."""
    members = {own.Label for own in Member.all_in(assembly.Document)}
    entries: dict[str, Entry] = {}
    for own in (*_members(assembly), *_leftovers(assembly)):
        name = own.label + " (no member)" * (not own.member and own.label in members)
        label = numbered(name, entries.get)
        entries[label] = replace(own, label=label)
    return list(entries.values())


def _label_of(member: Any, sources: list[Source]) -> str:
    """Its own, as in results; with its solid, unless it is named after that."""
    if member.Label.startswith(sources[0].obj.Label):
        return member.Label
    more = f" and {len(sources) - 1} more" * (len(sources) > 1)
    return f"{member.Label} ({sources[0].label}{more})"


def _members(assembly: Any) -> Iterator[Entry]:
    volumes, carrier = member_volumes(assembly), CarriedMass.of_all(assembly.Document)
    twice = counted_twice(volumes)
    for own in volumes:
        member, sources = own.member, [solid.source for solid in own.solids]
        label = _label_of(member, sources)
        missing = 0.0 if carrier and own.modeled else own.missing
        differences = {"is counted twice": twice[member], "is missing": missing}
        reason = "; ".join(
            f"{part / own.volume:.0%} {text}"
            for text, part in differences.items()
            if part >= 0.005 * own.volume > 0
        )
        reason = "its solid is gone" if is_dead(member) else reason
        yield Entry(
            label, MEMBER, own.volume, sources, reason, member, twice=twice[member], missing=missing
        )


def _leftovers(assembly: Any) -> Iterator[Entry]:
    carriers, connecting = CarriedMass.carriers(assembly), set(connectors(assembly))
    parts: dict[str, int] = {}
    for own in Assembly.all_leftovers(assembly):
        label, carrier = own.source.label, carriers.get(own)
        if own.is_part:  # not by the number of its run, which would read like that of a member
            parts[label] = parts.get(label, 0) + 1
            label += f", part {parts[label]}"
        kind = COPY if own.is_copy else CONNECTION if own in connecting else LEFT_OUT
        missing = 0.0 if carrier or own.is_copy else own.body.volume
        yield Entry(
            label, kind, own.body.volume, [own.source], own.reason, None, own, carrier, 0.0, missing
        )


def mass_warnings(members: list[Any]) -> Iterator[str]:
    """For a result in which the mass of these members counts."""
    if not (assembly := members and Assembly.of(members[0].Document)):
        return
    chosen, densities = set(members), Densities(assembly)
    entries = Ledger.of(assembly).entries
    own = [entry for entry in entries if entry.member in chosen]
    twice = {entry.member: entry.twice * density_of(entry.member) for entry in own}
    short = {entry.member: entry.missing * density_of(entry.member) for entry in own}
    lost = {e.leftover: e.missing * densities.of(e.leftover) for e in entries if e.leftover}
    carried = {
        leftover: mass
        for obj in CarriedMass.all_in(assembly.Document)
        for leftover, mass in CarriedMass.masses(obj).items()
    }
    if len(chosen) < len(Member.all_in(assembly.Document)):
        lost, carried = (_borne_by(chosen, assembly, masses) for masses in (lost, carried))
    missing, surplus = sum(lost.values()) + sum(short.values()), sum(twice.values())
    modeled = sum(volume_of(member) * density_of(member) for member in members)
    whole = modeled + sum(carried.values()) + missing - surplus
    if missing > NOTABLY_MISSING * whole > 0:
        names = [(e.label, lost[e.leftover]) for e in entries if e.leftover in lost]
        names += [(member.Label, mass) for member, mass in short.items()]
        assumed = any(m and not (own.is_part or own_density(own)) for own, m in lost.items())
        basis = f", if solids with no material have {show(densities.usual, DENSITY)}" * assumed
        yield (
            f"{missing / whole:.0%} of the mass is missing: {show(missing, MASS, 3)} of "
            f"{show(whole, MASS, 3)}{basis}. Most of it is in {_largest(names)}. Carry what was "
            "left out as mass, in the panel of the joints or with carry_left_out."
        )
    heavy = {own: mass for own, mass in carried.items() if mass > NOTABLY_MISSING * whole > 0}
    if names := list(_misplaced(assembly, heavy)):
        yield (
            f"{listed(own for own, _ in names)} reaches beyond the end of what carries it, so its "
            f"mass acts up to {show(max(gap for _, gap in names), LENGTH, 3)} short of its center. "
            "Frequencies and sway are then on the unsafe side. Add a rigid member up to there."
        )
    if surplus > NOTABLY_TWICE * whole > 0:
        names = [(member.Label, mass) for member, mass in twice.items()]
        yield (
            f"{surplus / whole:.0%} of the mass is counted twice: {show(surplus, MASS, 3)} on top "
            f"of {show(whole, MASS, 3)}. Members overlap, or are fuller than their solids; most of "
            f"all {_largest(names)}. Drop those that are doubled, or allow for it."
        )


def _misplaced(assembly: Any, masses: dict[Leftover, float]) -> Iterator[tuple[str, float]]:
    """Those whose shares miss their center, since no offset can be along a member."""
    for own, shares in (spread(assembly, masses) if masses else {}).items():
        drafts = drafts_of(dict.fromkeys(share.member for share in shares))
        places = [drafts[s.member].position((s.start + s.end) / 2, s.offset) for s in shares]
        center = np.average(places, 0, [share.mass for share in shares])
        gap = float(np.linalg.norm(center - own.body.center))
        if gap > NOTABLY_MISSING * max(member.length for member in drafts.values()):
            yield own.source.label, gap


def _borne_by(
    members: set[Any], assembly: Any, masses: dict[Leftover, float]
) -> dict[Leftover, float]:
    shares = spread(assembly, {own: mass for own, mass in masses.items() if mass})
    return {own: sum(s.mass for s in parts if s.member in members) for own, parts in shares.items()}


def _largest(masses: list[tuple[str, float]]) -> str:
    ranked = sorted(masses, key=lambda pair: -pair[1])
    return listed(name for name, mass in ranked if mass > 0.1 * ranked[0][1])
