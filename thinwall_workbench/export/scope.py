"""What a report covers: the inputs that its analyses have applied, and no others."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import thinwall_solvers as ts

from ..objects.analysis import Analysis, Inputs
from ..objects.area_load import AreaLoad
from ..objects.cases import Combination
from ..objects.factors import parse_factors
from ..objects.load import Load, SelfWeight
from ..objects.settlement import Settlement
from ..translate import model_of

_LOADS = "loads", "weights", "area_loads", "settlements"
_DYNAMIC = "vibration", "harmonic"


@dataclass(frozen=True, eq=False)
class Scope:
    analyses: Sequence[Any]

    @cached_property
    def applied(self) -> dict[Any, Inputs]:
        return {analysis: _applied(analysis) for analysis in self.analyses}

    @cached_property
    def inputs(self) -> Inputs:
        """Of all of the analyses, in the order in which they were made."""
        lists: dict[str, Any] = {
            known.name: _once(
                obj for own in self.applied.values() for obj in getattr(own, known.name)
            )
            for known in fields(Inputs)
            if known.name not in ("section", "material", "cases", "assembly")
        }
        return Inputs(
            **lists,
            cases=next((own.cases for own in self.applied.values() if own.cases), []),
            assembly=next((own.assembly for own in self.applied.values() if own.assembly), None),
        )

    @cached_property
    def objects(self) -> list[Any]:
        return _once(obj for own in self.applied.values() for obj in own.objects)

    @cached_property
    def components(self) -> dict[Any, dict[str, Any]]:
        """Of each load on members, those that act."""
        return {load: Load.applied(load) for load in self.inputs.loads}

    @cached_property
    def model(self) -> ts.Model:
        return model_of(self.inputs)

    @cached_property
    def members(self) -> set[Any]:
        return set(self.inputs.members)

    def has_kind(self, *kinds: str) -> bool:
        return any(analysis.Kind in kinds for analysis in self.analyses)

    def labels(self, members: Iterable[Any]) -> str:
        """Of those that are analyzed."""
        own = [member.Label for member in dict.fromkeys(members) if member in self.members]
        return "all" if len(own) == len(self.members) > 3 else ", ".join(own)


def _once(objects: Iterable[Any]) -> list[Any]:
    return sorted(set(objects), key=lambda obj: obj.ID)


def _applied(analysis: Any) -> Inputs:
    inputs = Analysis.inputs(analysis)
    sums = [Combination.factors(own, inputs.cases) for own in inputs.combinations]
    sums = sums or [parse_factors(getattr(analysis, "Combination", ""), inputs.cases)]
    if analysis.Kind == "vibration":
        inputs = inputs if analysis.Preload else replace(inputs, combinations=[])
        as_mass = parse_factors(getattr(analysis, "MassCombination", ""), inputs.cases)
        sums = sums * analysis.Preload + [as_mass] * bool(as_mass)
    cases = {case for factors in sums for case, factor in factors.items() if factor}
    members = set(inputs.members)

    def acts(obj: Any) -> bool:
        return (obj.Case in cases or not all(sums)) and _is_given(obj, members)

    loads: dict[str, Any] = {name: list(filter(acts, getattr(inputs, name))) for name in _LOADS}
    if not (loads["weights"] or analysis.Kind in _DYNAMIC):
        inputs = replace(inputs, masses=[], carried=[])
    return replace(inputs, **loads)


def members_with_mass(analysis: Any) -> list[Any]:
    """Those whose mass vibrates or weighs in it."""
    inputs = _applied(analysis)
    weighed = {member for obj in inputs.weights for member in SelfWeight.members(obj)}
    return [own for own in inputs.members if own in weighed or analysis.Kind in _DYNAMIC]


def _is_given(load: Any, members: set[Any]) -> bool:
    if SelfWeight.holds(load):
        return bool(load.Gravity.Length) and not members.isdisjoint(SelfWeight.members(load))
    if AreaLoad.holds(load):
        return bool(AreaLoad.pressure(load).any())
    if Settlement.holds(load):
        is_moved = any(own.member in members for own in Settlement.targets(load))
        return is_moved and any(Settlement.motions(load).values())
    modifiers = {"Polynomial", "Varying", "Projected", "Partial", "From", "To"}
    return bool(Load.applied(load).keys() - modifiers)
