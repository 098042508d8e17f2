"""An analysis, and the objects that it takes in."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any, ClassVar

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.model.codes import LIMIT_STATES

from .area_load import AreaLoad
from .assembly import Assembly
from .attached import Attached
from .carried import CarriedMass
from .cases import Combination, case_names, coverage_warnings
from .choosing import CHOSEN, Choosing
from .contacts import assembly_warnings
from .correction import Correction
from .edits import is_ours
from .hinge import Hinge
from .load import Load, SelfWeight
from .mass import Mass
from .member import Member
from .properties import Property, value_text
from .settlement import Settlement
from .stiffener import Stiffener
from .support import Support

OPTIONS = "Options"
FURTHER_OPTIONS = "Further options"
"""The group of the options that the fingerprint leaves to the stamp, where they are set."""
ONE, ALL, LISTED = "one", "all", "chosen"
BEAMS, SHELLS = "beam", "shell"
_SHELLS_CHOSEN = replace(CHOSEN, name="HasChosenShells", doc="Then no ShellMembers means none")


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
    settlements: list[Any] = field(default_factory=list)
    area_loads: list[Any] = field(default_factory=list)
    combinations: list[Any] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    """The names of all in the document, also of those that have no load here."""
    assembly: Any = None
    """If any of the members is joined by contact."""
    carried: list[Any] = field(default_factory=list)
    """The solids that are no members, as masses."""
    corrections: list[Any] = field(default_factory=list)
    stiffeners: list[Any] = field(default_factory=list)

    def unloaded(self) -> "Inputs":
        return replace(self, loads=[], weights=[], settlements=[], area_loads=[])

    @property
    def all_loads(self) -> list[Any]:
        return self.weights + self.loads + self.area_loads + self.settlements

    @property
    def objects(self) -> list[Any]:
        """All of them once, each after those that it depends on."""
        sections = [s for member in self.members for s in (member.Section, member.EndSection) if s]
        sections += filter(None, [self.section])
        sources = [source for section in sections for source in section.OutList]
        used = [member.Material for member in self.members] + [self.material]
        used += [obj.Material for obj in self.carried]
        used += (
            [ply for source in sources for ply in getattr(source, "Plies", ())] + sources + sections
        )
        used += self.members + self.supports + self.loads + self.hinges + self.masses + self.weights
        used += self.settlements + self.area_loads + self.combinations + [self.assembly]
        used += [*(obj.Assembly for obj in self.carried), *self.carried]
        used += self.corrections + self.stiffeners
        return list({obj.Name: obj for obj in used if obj and is_ours(obj)}.values())


class Analysis(Choosing):
    """Its kind adds properties in the group OPTIONS."""

    PROPERTIES = (
        Property("Kind", "String", "The kind of analysis", output=True),
        Property("Members", "LinkListGlobal", "The members to analyze; all if there are none here"),
        CHOSEN,
        _SHELLS_CHOSEN,
        Property(
            "Solves",
            (ONE, ALL, *LIMIT_STATES, LISTED),
            f'Which combinations; "{ONE}" is the text in Combination',
            detail=True,
        ),
        Property("Combinations", "LinkListGlobal", f'When Solves is "{LISTED}"', detail=True),
        Property("CombinationTexts", "StringList", "More, as 1.35 G + 1.5 Q", detail=True),
    )

    LISTS: ClassVar = Choosing.LISTS | {"ShellMembers": _SHELLS_CHOSEN}

    def update(self, obj: Any) -> Iterable[str]:
        if "Section" in obj.PropertiesList:
            return ()
        self.check_members(obj)
        self._check_shells(obj)
        return [*assembly_warnings(self.members(obj)), *self._combination_warnings(obj)]

    def _check_shells(self, obj: Any) -> None:
        if not self.has_shells(obj):
            return
        if obj.HasChosenShells and not obj.ShellMembers:
            raise InputError("it has no shell members left. Choose some, or choose the beam model.")
        analyzed = set(self.members(obj))
        for member in obj.ShellMembers:
            if Member.require(member) not in analyzed:
                raise InputError(
                    f"{member.Label} is to be a shell, but is not among its members. Add it to "
                    "them, or choose other shells."
                )

    @staticmethod
    def has_shells(obj: Any) -> bool:
        return getattr(obj, "Model", BEAMS) == SHELLS

    def _combination_warnings(self, obj: Any) -> Iterable[str]:
        combinations = self.combinations(obj)
        has_texts = obj.Solves == LISTED and obj.CombinationTexts
        if obj.Solves != ONE and not (combinations or has_texts):
            which = "" if obj.Solves == ALL else f"{obj.Solves} "
            return [f"There are no {which}combinations yet. Make, generate or choose some."]
        return coverage_warnings(obj.Document, combinations) if combinations else ()

    @classmethod
    def combinations(cls, obj: Any) -> list[Any]:
        """None for an analysis that solves the one in its text."""
        if obj.Solves in (ONE, LISTED):
            chosen = dict.fromkeys(obj.Combinations if obj.Solves == LISTED else ())
            return list(filter(Combination.holds, chosen))
        # Undo puts a deleted object back last, but with its ID.
        everyone = sorted(Combination.all_in(obj.Document), key=lambda own: own.ID)
        return [own for own in everyone if obj.Solves in (ALL, own.LimitState)]

    @classmethod
    def choose_combinations(cls, obj: Any, given: Any) -> None:
        """None, "all", a limit state, or one or more combinations or their names."""
        named = {own.Label: own for own in Combination.all_in(obj.Document)}
        words = (ALL, *LIMIT_STATES)
        if given is None:
            cls.write(obj, Solves=ONE, Combinations=[])
        elif isinstance(given, str) and (given in words or given not in named):
            cls.write(obj, Solves=one_of(given, words, "combinations"), Combinations=[])
        else:
            items = list(given) if isinstance(given, list | tuple) else [given]
            if not items:
                raise InputError('the list of combinations is empty. Give some, or "all".')
            if unknown := [own for own in items if isinstance(own, str) and own not in named]:
                raise InputError(
                    f"no combination is named {unknown[0]!r}. Make it, or give one of: "
                    f"{', '.join(named) or 'none'}."
                )
            chosen = [named[own] if isinstance(own, str) else own for own in items]
            chosen = [Combination.require(own, obj.Document) for own in chosen]
            cls.write(obj, Solves=LISTED, Combinations=chosen)

    def signature(self, obj: Any) -> list[Any]:
        options = sorted(
            name for name in obj.PropertiesList if obj.getGroupOfProperty(name) == OPTIONS
        )
        return [getattr(obj, name) for name in options]

    @classmethod
    def details(cls, obj: Any) -> dict[str, str]:
        further = {
            name: value_text(value)
            for name in obj.PropertiesList
            if obj.getGroupOfProperty(name) == FURTHER_OPTIONS
            and (value := getattr(obj, name))
            and (name, value) != ("Model", BEAMS)
        }
        return super().details(obj) | further

    @classmethod
    def inputs(cls, obj: Any) -> Inputs:
        if "Section" in obj.PropertiesList:
            return Inputs([], [], [], [], [], [], obj.Section, getattr(obj, "Material", None))
        members = cls.members(obj)
        names = {member.Name for member in members}

        # One that has lost its members stays in, to be reported instead of dropped.
        def is_in(own: list[Any]) -> bool:
            return not own or any(not Member.holds(m) or m.Name in names for m in own)

        def acting(kind: type[Attached]) -> list[Any]:
            return [item for item in kind.all_in(obj.Document) if is_in(kind.members(item))]

        supports = acting(Support)
        # A result may be restored, and ask, before its members are.
        by_contact = any(getattr(member, "JoinContact", False) for member in members)
        return Inputs(
            members,
            supports,
            acting(Load),
            acting(Hinge),
            acting(Mass),
            SelfWeight.all_in(obj.Document),
            settlements=[
                item
                for item in Settlement.all_in(obj.Document)
                if item.Support in supports or not Support.holds(item.Support)
            ],
            area_loads=[item for item in AreaLoad.all_in(obj.Document) if is_in(item.Members)],
            combinations=cls.combinations(obj),
            cases=case_names(obj.Document),
            assembly=Assembly.of(obj.Document) if by_contact else None,
            carried=CarriedMass.all_in(obj.Document),
            corrections=Correction.among(obj.Document, members),
            stiffeners=acting(Stiffener),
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
