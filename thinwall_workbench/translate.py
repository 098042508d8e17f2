"""From document objects to the solvers' Model: the only code that reads them for solving."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf
from typing import Any

import thinwall_solvers as ts
from thinwall_solvers.errors import blamed_on
from thinwall_solvers.model import details, loads
from thinwall_solvers.model.names import SHELL, named_freedoms
from thinwall_solvers.model.section import WallMaterial

from .objects.analysis import Inputs
from .objects.area_load import AreaLoad
from .objects.attached import ALONG, Attached, Target
from .objects.carried import CarriedMass
from .objects.contacts import touching_of
from .objects.creep_law import TEST, chain_of, shear_chain_of, test_of
from .objects.details import openings_and_stiffeners
from .objects.hinge import Hinge
from .objects.layup import is_laminate, laminate_of
from .objects.load import Load, SelfWeight
from .objects.mass import Mass
from .objects.material import Material
from .objects.member import Member
from .objects.points import chosen_point
from .objects.section import Section
from .objects.section_input import wall_material
from .objects.settlement import Settlement
from .objects.stiffener import Stiffener
from .objects.support import SKEW, Support

# In mm/s².
STANDARD_GRAVITY = 9806.65


def model_of(inputs: Inputs, plane: str = "none", shear_strain: bool = False) -> ts.Model:
    """Its members are those of the inputs, in their order."""
    return _Translator(inputs).model(plane, shear_strain)


def point_supports(inputs: Inputs) -> list[tuple[Any, Any]]:
    """The object and the member of each of the model's supports."""
    return [(obj, own.member) for obj, own, _ in _restraints(inputs) if obj.At != ALONG]


def foundations(inputs: Inputs) -> list[tuple[Any, Any]]:
    """Likewise for those along a member."""
    return [(obj, own.member) for obj, own, _ in _restraints(inputs) if obj.At == ALONG]


def _restraints(inputs: Inputs) -> Iterator[tuple[Any, Target, Target]]:
    """Each with the target that stands for its node. A repeat only holds its own warping."""
    members = set(inputs.members)
    for obj in inputs.supports:
        targets = [own for own in Support.targets(obj) if own.member in members]
        repeats = Support.repeats(obj, targets)
        for own in targets:
            if own not in repeats or named_freedoms(obj.Fix)[6]:
                yield obj, own, repeats.get(own, own)


def material_of(obj: Any) -> ts.Material:
    ply = Material.ply(obj)
    material = ts.Material(
        ply.E1,
        nu=obj.PoissonRatio,
        G=ply.G12,
        density=ply.density,
        yield_strength=Material.read(obj, "YieldStrength"),
        proportional_limit=Material.read(obj, "ProportionalLimit"),
        thermal_expansion=obj.ThermalExpansion,
        kelvin=chain_of(obj).units,
        shear_kelvin=shear_chain_of(obj).units,
        tested_for=float(test_of(obj)[0].max()) if obj.Creep == TEST else inf,
        orthotropy=ply,
        name=obj.Label,
    )
    return material if obj.E2.Value or ply.strengths else replace(material, orthotropy=None)


def section_of(obj: Any) -> ts.Section:
    shape = Section.shape(obj)
    if is_laminate(obj):
        return ts.Section(shape, obj.Label, laminate=laminate_of(obj))
    if not (obj.Material and getattr(shape, "thickness", ())):
        return ts.Section(shape, obj.Label)
    walls = [wall_material(obj, edge) or obj.Material for edge in getattr(shape, "names", ())]
    known: dict[Any, WallMaterial] = {
        own: laminate_of(own) if is_laminate(own) else material_of(own) for own in set(walls)
    }
    return ts.Section(
        shape, obj.Label, tuple(map(known.__getitem__, walls)), material_of(obj.Material)
    )


class _Translator:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        # An area load is shared among all of its members, whichever are analyzed.
        everyone = dict.fromkeys(
            [*inputs.members, *(own for obj in inputs.area_loads for own in obj.Members)]
        )
        materials = {own: material_of(own) for own in {obj.Material for obj in everyone}}
        beams = [obj for obj in everyone if obj.Kind != SHELL]
        used = {own for obj in beams for own in (obj.Section, obj.EndSection) if own}
        sections = {own: section_of(own) for own in used}
        self.everyone = {
            obj: Member.in_model(obj, sections, materials[obj.Material]) for obj in everyone
        }
        self.members = {obj: self.everyone[obj] for obj in inputs.members}

    def model(self, plane: str, shear_strain: bool) -> ts.Model:
        inputs, restraints = self.inputs, list(_restraints(self.inputs))
        supports = {
            (obj, own): ts.Support(
                at=own.start,
                fix=obj.Fix if own == first else "warp",
                springs=obj.Springs if own == first else (),
                one_way=Support.one_way(obj) if own == first else "",
                **self._on(obj, own),
            )
            for obj, own, first in restraints
            if obj.At != ALONG
        }
        openings, stiffeners = openings_and_stiffeners(self.members, inputs.assembly)
        return ts.Model(
            tuple(self.members.values()),
            tuple(supports.values()),
            (
                *(load for pair in self._each(Load, inputs.loads) for load in self._loads(*pair)),
                *(load for obj in inputs.weights for load in self._weight(obj)),
                *(load for obj in inputs.area_loads for load in self._area_loads(obj)),
                *(load for obj in inputs.settlements for load in self._settlements(obj, supports)),
            ),
            foundations=tuple(
                ts.Foundation(springs=obj.Springs, fix=obj.Fix, **self._on(obj, own))
                for obj, own, _ in restraints
                if obj.At == ALONG
            ),
            hinges=tuple(
                ts.Hinge(
                    self.members[own.member],
                    own.start,
                    obj.Release,
                    obj.Springs,
                    continuous_warping=obj.ContinuousWarping,
                    to=self.members.get(obj.PinnedTo),
                    name=obj.Label,
                )
                for obj, own in self._each(Hinge, inputs.hinges)
                if not obj.PinnedTo or obj.PinnedTo in self.members
            ),
            masses=tuple(
                ts.LineMass(mass=Mass.amount(obj), **self._on(obj, own))
                if obj.At == ALONG
                else ts.PointMass(at=own.start, mass=Mass.amount(obj), **self._on(obj, own))
                for obj, own in self._masses()
            )
            + tuple(self._carried()),
            openings=tuple(openings),
            stiffeners=(*stiffeners, *self._stiffeners()),
            plane=None if plane == "none" else plane,
            shear_strain=shear_strain,
            cases=tuple(inputs.cases),
            touching=touching_of(self.members),
        )

    def _analyzed(self, targets: list[Target]) -> list[Target]:
        return [own for own in targets if own.member in self.members]

    def _each(self, kind: type[Attached], objects: list[Any]) -> Iterator[tuple[Any, Target]]:
        for obj in objects:
            targets = self._analyzed(kind.targets(obj))
            repeats = kind.repeats(obj, targets)
            yield from ((obj, own) for own in targets if own not in repeats)

    def _stiffeners(self) -> Iterator[details.Stiffener]:
        for obj, own in self._each(Stiffener, self.inputs.stiffeners):
            thickness = Stiffener.read(obj, "Thickness")
            yield details.Stiffener(self.members[own.member], own.start, thickness, name=obj.Label)

    def _masses(self) -> Iterator[tuple[Any, Target]]:
        """One at a shared node goes to a member that is weighed, or its weight would be lost."""
        weighed = Counter(own for obj in self.inputs.weights for own in SelfWeight.members(obj))
        for obj in self.inputs.masses:
            targets = self._analyzed(Mass.targets(obj))
            repeats, nodes = Mass.repeats(obj, targets), defaultdict(list)
            for own in sorted(targets, key=repeats.__contains__):
                nodes[repeats.get(own, own)].append(own)
            yield from ((obj, max(own, key=lambda t: weighed[t.member])) for own in nodes.values())

    def _carried(self) -> Iterator[ts.PointMass | ts.LineMass]:
        for obj in self.inputs.carried:
            for member, start, end, mass, offset in CarriedMass.shares(obj):
                if own := self.members.get(member):
                    common: dict[str, Any] = {"on": offset or None, "name": obj.Label}
                    yield (
                        ts.LineMass(own, mass / (end - start), span=(start, end), **common)
                        if end > start
                        else ts.PointMass(own, start, mass, **common)
                    )

    def _on(self, obj: Any, target: Target) -> dict[str, Any]:
        axes = getattr(obj, "Axes", "member")
        return {
            "member": self.members[target.member],
            "on": None if target.member.Kind == SHELL else chosen_point(obj, "On"),
            "axes": Support.directions(obj, *target[:2]) if axes == SKEW else axes,
            "name": obj.Label,
        }

    def _loads(self, obj: Any, target: Target) -> Iterator[loads.Load]:
        with blamed_on(obj.Label):
            common: dict[str, Any] = (
                self._on(obj, target) | _grouping(obj) | {"history": Load.history(obj)}
            )
        if obj.At != ALONG:
            yield ts.PointLoad(
                at=target.start,
                force=Load.vector(obj, "Force"),
                moment=Load.vector(obj, "Moment"),
                bimoment=Load.read(obj, "Bimoment"),
                **common,
            )
            return
        span, pressure = (target.start, target.end), Load.read(obj, "Pressure")
        line = ts.LineLoad(
            force=Load.vector(obj, "Line"),
            end_force=Load.vector(obj, "LineEnd") if obj.Varying else None,
            moment=Load.vector(obj, "LineMoment"),
            torque=Load.read(obj, "Torque"),
            span=span,
            polynomial=tuple(obj.Polynomial),
            projected=obj.Projected,
            **common,
        )
        if not (pressure or Load.is_heated(obj)) or any(
            line.vectors(x).any() for x in (*span, sum(span) / 2.1)
        ):
            yield line
        if pressure:
            yield loads.Pressure(pressure=pressure, span=span, polynomial=line.polynomial, **common)
        if Load.is_heated(obj):
            yield ts.Temperature(rise=obj.Temperature, gradient=Load.gradient(obj), **common)

    def _area_loads(self, obj: Any) -> Iterable[loads.Load]:
        with blamed_on(obj.Label):
            shares = AreaLoad.shares(obj, self.everyone, name=obj.Label, **_grouping(obj))
        analyzed = set(self.members.values())
        return [own for own in shares if own.member in analyzed]

    def _settlements(
        self, obj: Any, supports: dict[tuple[Any, Target], ts.Support]
    ) -> Iterator[ts.Settlement]:
        repeats = Support.repeats(obj.Support, self._analyzed(Support.targets(obj.Support)))
        moved = (repeats.get(own, own) for own in self._analyzed(Settlement.targets(obj)))
        for own in dict.fromkeys(moved):
            support = supports[obj.Support, own]
            yield ts.Settlement(support, Settlement.motions(obj), name=obj.Label, **_grouping(obj))

    def _weight(self, obj: Any) -> Iterator[ts.SelfWeight]:
        chosen = tuple(self.members[own] for own in SelfWeight.members(obj) if own in self.members)
        gravity = tuple(obj.Gravity * STANDARD_GRAVITY)
        if chosen:
            yield ts.SelfWeight(gravity, chosen, name=obj.Label, **_grouping(obj))


def _grouping(obj: Any) -> dict[str, Any]:
    return {"case": obj.Case, "constant": obj.Constant}
