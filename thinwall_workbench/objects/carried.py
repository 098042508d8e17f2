"""Solids that are no members, carried by the members as mass."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from thinwall_solvers.errors import InputError, UnitError

from .. import units
from ..geometry.cards import card_of
from ..units import DENSITY, MASS, show
from .assembly import Assembly, Leftover
from .attached import Target
from .base import Feature
from .contacts import carrier
from .material import Material
from .member import Member
from .properties import Property
from .solid_notes import Key, Notes, key_of_source
from .spreading import Share, Spreader
from .volumes import drafts_of, member_volumes, volume_of

OWN, OF_MATERIAL, GIVEN = "each solid", "material", "density"


class CarriedMass(Feature):
    PROPERTIES = (
        Property("Assembly", "LinkGlobal", "That of the solids", hidden=True),
        Property("CarriesAll", "Bool", "All that is no member, and that no other one carries"),
        Property("Chosen", "String", "Or else these solids", output=True, hidden=True),
        Property(
            "DensityOf",
            (OWN, OF_MATERIAL, GIVEN),
            "A solid with no material of its own gets the density of the members",
        ),
        Property("Material", "LinkGlobal", f'When DensityOf is "{OF_MATERIAL}"'),
        Property("Density", DENSITY, f'When DensityOf is "{GIVEN}"; zero if they stand alone'),
        Property("Mass", MASS, "What it adds to the members", "Results", output=True),
        Property("Solids", "StringList", "The labels of those carried", "Results", output=True),
    )

    def update(self, obj: Any) -> Iterator[str]:
        if not Assembly.holds(obj.Assembly):
            raise InputError("the assembly of its solids is gone. Delete it, and carry them again.")
        if obj.DensityOf == OF_MATERIAL and not Material.require(obj.Material).Density.Value:
            raise InputError(f"{obj.Material.Label} has no density. Give it one.")
        if self.read(obj, "Density") < 0:
            raise InputError("the density is negative. Give zero or more.")
        if not obj.CarriesAll:
            notes = Notes.decode(obj.Chosen).among(obj.Assembly.Sources)
            self.write(obj, Chosen=notes.followed(Assembly.solids(obj.Assembly).values()).encode())
        masses = self.masses(obj)
        total = sum(masses.values()) + sum(own.mass for own in self._made_up(obj))
        labels = list(dict.fromkeys(own.source.label for own in masses))
        self.write(obj, Mass=total, Solids=labels)
        if not (masses or obj.CarriesAll):
            yield "It carries nothing: its solids are gone, or have become members."
        elif obj.DensityOf == OWN and not all(masses.values()):
            yield "Neither its solids nor the members have a density. Give it one."

    def signature(self, obj: Any) -> list[Any]:
        return [*super().signature(obj), obj.Mass, *sorted(self.chosen(obj))]

    @classmethod
    def chosen(cls, obj: Any) -> set[Key]:
        notes = Notes.decode("" if obj.CarriesAll else obj.Chosen).notes
        return {key for key, note in notes.items() if note.is_chosen}

    @classmethod
    def choose(cls, obj: Any, keys: set[Key]) -> None:
        notes = Notes({}).followed(Assembly.solids(obj.Assembly).values())
        for key in keys:
            notes.get(key).is_chosen = True
        obj.Chosen = notes.encode()

    @classmethod
    def carriers(cls, assembly: Any) -> dict[Leftover, Any]:
        """Of each leftover that is carried, the one object that does so: the newest."""
        objects = sorted(cls.all_in(assembly.Document), key=lambda obj: obj.ID)
        general = cls.of_all(assembly.Document)
        chosen = {key: obj for obj in objects for key in cls.chosen(obj)}
        return {
            own: obj
            for own in (Assembly.all_leftovers(assembly) if objects else ())
            if (obj := chosen.get(key_of_source(own.source), general)) and not own.is_copy
        }

    @classmethod
    def of_all(cls, document: Any) -> Any:
        """The one that carries all the rest, or None."""
        general = [obj for obj in cls.all_in(document) if obj.CarriesAll]
        return max(general, key=lambda obj: obj.ID, default=None)

    @classmethod
    def masses(cls, obj: Any) -> dict[Leftover, float]:
        carried = [own for own, by in cls.carriers(obj.Assembly).items() if by == obj]
        if (density := cls.density(obj)) is None:
            densities = Densities(obj.Assembly)
            return {own: densities.of(own) * own.body.volume for own in carried}
        return {own: density * own.body.volume for own in carried}

    @classmethod
    def density(cls, obj: Any) -> float | None:
        """None if each solid has its own."""
        if obj.DensityOf == OWN:
            return None
        holder, kind = (obj.Material, Material) if obj.DensityOf == OF_MATERIAL else (obj, cls)
        return kind.read(holder, "Density") if holder else 0.0

    @classmethod
    def shares(cls, obj: Any) -> list[Share]:
        masses = {own: mass for own, mass in cls.masses(obj).items() if mass > 0}
        return [*chain(*spread(obj.Assembly, masses).values()), *cls._made_up(obj)]

    @classmethod
    def _made_up(cls, obj: Any) -> list[Share]:
        """What A·L misses of the members' own solids, such as lugs, goes evenly along them."""
        volumes = member_volumes(obj.Assembly) if obj == cls.of_all(obj.Document) else []
        return [
            Share(own.member, 0.0, own.member.Length.Value, mass)
            for own in volumes
            if (mass := own.missing * density_of(own.member)) and own.modeled
        ]

    @classmethod
    def density_text(cls, obj: Any) -> str:
        if obj.DensityOf == GIVEN:
            return show(cls.read(obj, "Density"), DENSITY)
        if obj.DensityOf == OF_MATERIAL:
            return f"that of {obj.Material.Label}" if obj.Material else "none"
        return Densities(obj.Assembly).text


class Densities:
    """That of a solid's own material. With none: that of its own members, or of most members."""

    def __init__(self, assembly: Any) -> None:
        self.members = Assembly.members_by_solid(assembly)
        volumes = Counter[Any]()
        for member in Member.all_in(assembly.Document):
            if Material.holds(member.Material):
                volumes[member.Material] += int(volume_of(member))
        self.material = next((own for own, _ in volumes.most_common(1)), None)
        self.usual = Material.read(self.material, "Density") if self.material else 0.0

    def of(self, leftover: Leftover) -> float:
        if members := self.members.get(key_of_source(leftover.source)):
            return density_of(members[0])
        return own_density(leftover) or self.usual

    @property
    def text(self) -> str:
        return f"that of its material, or else {show(self.usual, DENSITY)} like the members"


def own_density(leftover: Leftover) -> float:
    if given := (card_of(leftover.source.owner) or card_of(leftover.source.obj) or {}).get(
        "Density"
    ):
        with suppress(UnitError):
            return units.read(given, DENSITY, "the density")
    return 0.0


def density_of(member: Any) -> float:
    return Material.read(member.Material, "Density") if Material.holds(member.Material) else 0.0


def spread(assembly: Any, masses: dict[Leftover, float]) -> dict[Leftover, list[Share]]:
    """Over the members that each touches, or else the nearest."""
    members = drafts_of(Member.all_in(assembly.Document)) if masses else {}
    if not members:
        return {}
    spreader, touched = Spreader(members), touched_by(assembly)
    return {
        own: spreader.shares(own.body, mass, touched.get(own, [])) for own, mass in masses.items()
    }


def touched_by(assembly: Any) -> dict[Leftover, list[Target]]:
    """Also by those that were dropped, which still lie where they are."""
    found = Assembly.all_leftovers(assembly)
    return carrier(assembly, [own for own in found if len(own.body.mesh) and not own.is_copy])
