"""A structure with its loads."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..findings import Finding, listed
from .arguments import instance, number, one_of
from .attachments import Attachment, Foundation, Hinge, LineMass, PointMass, Support
from .details import Opening, Stiffener
from .joints import Connections, connect
from .joints.solids import AXES_ONLY, Touching
from .loads import Load, SelfWeight, Settlement
from .member import Member
from .names import PLANE_NORMALS

_KINDS = {
    "members": Member,
    "supports": Support,
    "loads": Load,
    "foundations": Foundation,
    "hinges": Hinge,
    "masses": PointMass,
    "openings": Opening,
    "stiffeners": Stiffener,
}


@dataclass(frozen=True, eq=False)
class Model:
    members: tuple[Member, ...]
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    _: KW_ONLY
    foundations: tuple[Foundation, ...] = ()
    hinges: tuple[Hinge, ...] = ()
    masses: tuple[PointMass | LineMass, ...] = ()
    openings: tuple[Opening, ...] = ()
    stiffeners: tuple[Stiffener, ...] = ()
    plane: str | None = None
    """"XY", "XZ" or "YZ" holds every section in that plane, and against twist."""
    cases: tuple[str, ...] = ()
    """Load cases that a combination may name, though they have no load."""
    shear_strain: bool = False
    """Beams follow Timoshenko's theory, with the shear areas of their sections."""
    touching: Touching = AXES_ONLY
    """What joins the members besides their axes."""

    def __post_init__(self) -> None:
        for key, kind in _KINDS.items():
            if not isinstance(given := getattr(self, key), Iterable):
                raise InputError(f"{key} is no list. Give a list of {kind.__name__}.")
            items = [
                item
                if kind is PointMass and isinstance(item, LineMass)
                else instance(item, kind, f"one of the {key}")
                for item in given
            ]
            vars(self)[key] = tuple(dict.fromkeys(items) if kind is Member else items)
        if not self.members:
            raise InputError("there are no members. Make a member first.")
        if self.plane is not None:
            vars(self)["plane"] = one_of(self.plane, PLANE_NORMALS, "the plane")
        owners = [(item.name, item.member) for item in self.attachments]
        owners += [(item.name, item.member) for item in self.openings + self.stiffeners]
        owners += [(weight.name, m) for weight in self.weights for m in weight.members or ()]
        for name, member in owners:
            if member not in self.index:
                raise InputError(f"{name} is on {member.name}, which is not in the model. Add it.")
        for load in self.loads:
            if isinstance(load, Settlement) and load.support not in self.supports:
                raise InputError(
                    f"{load.name} moves {load.support.name}, which is not in the model. Add it."
                )

    @cached_property
    def index(self) -> dict[Member, int]:
        return {member: k for k, member in enumerate(self.members)}

    @cached_property
    def connections(self) -> Connections:
        """The joints, and the hinges as they act at those."""
        return connect(self.members, self.supports + self.foundations, self.hinges, self.touching)

    @property
    def attachments(self) -> Iterator[Attachment]:
        yield from self.supports + self.foundations + self.hinges + self.masses
        yield from (load for load in self.loads if isinstance(load, Attachment))

    @property
    def weights(self) -> list[SelfWeight]:
        return [load for load in self.loads if isinstance(load, SelfWeight)]

    @cached_property
    def has_weight(self) -> bool:
        """In any load case, also one that a combination has left out."""
        return bool(self.weights)

    @cached_property
    def gravity(self) -> Floats:
        """That of the strongest self-weight in any case; a weaker one may be a sideways load."""
        pulls = [np.array(own.gravity) for own in self.weights]
        return max(pulls, key=lambda g: (g @ g, abs(g[2])), default=np.zeros(3))

    def weighed(self, weight: SelfWeight) -> tuple[list[Member], list[PointMass | LineMass]]:
        """The members and the masses that a self-weight acts on."""
        members = dict.fromkeys(self.members if weight.members is None else weight.members)
        for member in members:
            if not member.has_density:
                raise InputError(
                    f"{weight.name} needs a density, and a material of {member.name} has none. "
                    "Give it one."
                )
        return list(members), [
            mass for mass in self.masses if mass.weighs and mass.member in members
        ]

    def with_loads(self, loads: Iterable[Load]) -> "Model":
        """The same structure, whose joints need not be found again."""
        return self._with(loads=tuple(loads))

    def with_masses(self, more: Iterable[PointMass | LineMass]) -> "Model":
        return self._with(masses=(*self.masses, *more))

    def _with(self, **changes: Any) -> "Model":
        other = replace(self, **changes)
        vars(other).update(
            connections=self.connections, has_weight=self.has_weight, gravity=self.gravity
        )
        return other

    def scaled(self, factor: float) -> "Model":
        """With the loads that grow multiplied."""
        return self.with_loads(load if load.constant else load.times(factor) for load in self.loads)

    def combined(self, factors: Mapping[str, float] | None) -> tuple["Model", list[Finding]]:
        """Under the load cases named, each times its factor; under all loads if none is named."""
        cases = sorted({load.case for load in self.loads} - {""})
        if not factors:
            text = (
                "No combination is given, so the load cases {cases} are summed, each with a factor "
                "of 1. Give one if they do not act together."
            )
            return self, [Finding(text, cases=listed(cases))] if len(cases) > 1 else []
        if not isinstance(factors, Mapping):
            raise InputError('give the combination as {"G": 1.35, "Q": 1.5}.')
        for case, factor in factors.items():
            number(factor, f"the factor of {case}")
            if case not in cases and case not in self.cases:
                raise InputError(
                    f"no load is in the case {case!r}. The cases are: {', '.join(cases) or 'none'}."
                )
        left_out = dict.fromkeys(load.name for load in self.loads if not load.case)
        findings = [
            Finding("{load} is in no load case, so the combination leaves it out.", load=name)
            for name in left_out
        ]
        loads = [load.times(factors[load.case]) for load in self.loads if factors.get(load.case)]
        return self.with_loads(loads), findings
