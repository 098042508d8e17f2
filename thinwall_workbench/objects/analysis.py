"""An analysis, and the objects that it takes in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from .base import Feature
from .choosing import CHOSEN, Choosing
from .edits import is_ours
from .hinge import Hinge
from .load import Load, SelfWeight
from .mass import Mass
from .member import Member
from .properties import Property, value_text
from .support import Support

OPTIONS = "Options"


@dataclass(frozen=True)
class Inputs:
    """The document objects that an analysis reads."""

    members: list[Any]
    supports: list[Any]
    loads: list[Any]
    hinges: list[Any]
    masses: list[Any]
    weights: list[Any]
    section: Any = None
    material: Any = None
    """These two only for an analysis of one section."""

    def unloaded(self) -> "Inputs":
        return replace(self, loads=[], weights=[])

    @property
    def objects(self) -> list[Any]:
        """All of them once, each after those that it depends on."""
        sections = [s for member in self.members for s in (member.Section, member.EndSection) if s]
        sections += filter(None, [self.section])
        sources = [source for section in sections for source in section.OutList]
        used = [member.Material for member in self.members] + [self.material]
        used += (
            [ply for source in sources for ply in getattr(source, "Plies", ())] + sources + sections
        )
        used += self.members + self.supports + self.loads + self.hinges + self.masses + self.weights
        return list({obj.Name: obj for obj in used if obj and is_ours(obj)}.values())


class Analysis(Choosing):
    """Its kind adds properties in the group OPTIONS."""

    PROPERTIES = (
        Property("Kind", "String", "The kind of analysis", output=True),
        Property("Members", "LinkListGlobal", "The members to analyze; all if there are none here"),
        CHOSEN,
    )

    def update(self, obj: Any) -> Iterable[str]:
        if "Section" not in obj.PropertiesList:
            self.check_members(obj)
        return ()

    def signature(self, obj: Any) -> list[Any]:
        options = sorted(
            name for name in obj.PropertiesList if obj.getGroupOfProperty(name) == OPTIONS
        )
        return [getattr(obj, name) for name in options]

    @classmethod
    def inputs(cls, obj: Any) -> Inputs:
        if "Section" in obj.PropertiesList:
            return Inputs([], [], [], [], [], [], obj.Section, getattr(obj, "Material", None))
        members = cls.members(obj)
        names = {member.Name for member in members}

        # One that has lost its member stays in, to be reported instead of dropped.
        def acting(kind: type[Feature]) -> list[Any]:
            items = kind.all_in(obj.Document)
            return [
                item for item in items if not Member.holds(item.Member) or item.Member.Name in names
            ]

        return Inputs(
            members,
            acting(Support),
            acting(Load),
            acting(Hinge),
            acting(Mass),
            SelfWeight.all_in(obj.Document),
        )

    @classmethod
    def fingerprint(cls, obj: Any, order: Iterable[str] = ()) -> str:
        """Changes whenever solving again could give another result.

        `order` has the names of the inputs as they were solved: undo puts a deleted one back last.
        """
        rank = {name: k for k, name in enumerate(order)}
        objects = [obj, *sorted(cls.inputs(obj).objects, key=lambda item: rank.get(item.Name, 0))]
        state = [["Invalid" in item.State, *item.Proxy.signature(item)] for item in objects]
        return sha256(value_text(state).encode()).hexdigest()
