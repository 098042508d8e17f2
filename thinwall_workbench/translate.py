"""From document objects to the solvers' Model: the only code that reads them for solving."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Any

import thinwall_solvers as ts
from thinwall_solvers.errors import blamed_on
from thinwall_solvers.model import loads
from thinwall_solvers.model.names import SHELL
from thinwall_solvers.model.section import WallMaterial

from .objects.analysis import Inputs
from .objects.attached import ALONG, Attached
from .objects.creep_law import TEST, chain_of, shear_chain_of, test_of
from .objects.layup import is_laminate, laminate_of
from .objects.load import Load, SelfWeight
from .objects.mass import Mass
from .objects.material import Material
from .objects.member import Member
from .objects.points import chosen_point
from .objects.section import Section
from .objects.section_input import wall_material

# In mm/s².
STANDARD_GRAVITY = 9806.65


def model_of(inputs: Inputs, plane: str = "none") -> ts.Model:
    """Its members are those of the inputs, in their order, and so are its point supports."""
    return _Translator(inputs).model(plane)


def point_supports(inputs: Inputs) -> list[Any]:
    return [obj for obj in inputs.supports if obj.At != ALONG]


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
        materials = {own: material_of(own) for own in {obj.Material for obj in inputs.members}}
        beams = [obj for obj in inputs.members if obj.Kind != SHELL]
        used = {own for obj in beams for own in (obj.Section, obj.EndSection) if own}
        sections = {own: section_of(own) for own in used}
        self.members = {
            obj: Member.in_model(obj, sections, materials[obj.Material]) for obj in inputs.members
        }

    def model(self, plane: str) -> ts.Model:
        inputs = self.inputs
        return ts.Model(
            tuple(self.members.values()),
            tuple(
                ts.Support(at=_place(obj), fix=obj.Fix, springs=obj.Springs, **self._on(obj))
                for obj in point_supports(inputs)
            ),
            (
                *(own for obj in inputs.loads for own in self._loads(obj)),
                *(own for obj in inputs.weights for own in self._weight(obj)),
            ),
            foundations=tuple(
                ts.Foundation(springs=obj.Springs, **self._on(obj))
                for obj in inputs.supports
                if obj.At == ALONG
            ),
            hinges=tuple(
                ts.Hinge(
                    self.members[obj.Member],
                    _place(obj),
                    obj.Release,
                    obj.Springs,
                    continuous_warping=obj.ContinuousWarping,
                    name=obj.Label,
                )
                for obj in inputs.hinges
            ),
            masses=tuple(
                ts.PointMass(at=_place(obj), mass=Mass.read(obj, "Mass"), **self._on(obj))
                for obj in inputs.masses
            ),
            plane=None if plane == "none" else plane,
        )

    def _on(self, obj: Any) -> dict[str, Any]:
        return {
            "member": self.members[obj.Member],
            "on": None if obj.Member.Kind == SHELL else chosen_point(obj, "On"),
            "axes": getattr(obj, "Axes", "member"),
            "name": obj.Label,
        }

    def _loads(self, obj: Any) -> Iterator[loads.Load]:
        with blamed_on(obj.Label):
            common: dict[str, Any] = self._on(obj) | _grouping(obj) | {"history": Load.history(obj)}
        if obj.At != ALONG:
            yield ts.PointLoad(
                at=_place(obj),
                force=Load.vector(obj, "Force"),
                moment=Load.vector(obj, "Moment"),
                bimoment=Load.read(obj, "Bimoment"),
                **common,
            )
            return
        span, pressure = Attached.span(obj), Load.read(obj, "Pressure")
        line = ts.LineLoad(
            force=Load.vector(obj, "Line"),
            end_force=Load.vector(obj, "LineEnd") if obj.Varying else None,
            moment=Load.vector(obj, "LineMoment"),
            torque=Load.read(obj, "Torque"),
            span=span,
            polynomial=tuple(obj.Polynomial),
            **common,
        )
        if not (pressure or obj.Temperature) or any(
            line.vectors(x).any() for x in (*span, sum(span) / 2.1)
        ):
            yield line
        if pressure:
            yield loads.Pressure(pressure=pressure, span=span, polynomial=line.polynomial, **common)
        if obj.Temperature:
            yield loads.Temperature(rise=obj.Temperature, **common)

    def _weight(self, obj: Any) -> Iterator[ts.SelfWeight]:
        chosen = tuple(self.members[own] for own in SelfWeight.members(obj) if own in self.members)
        gravity = tuple(obj.Gravity * STANDARD_GRAVITY)
        if chosen:
            yield ts.SelfWeight(gravity, chosen, name=obj.Label, **_grouping(obj))


def _place(obj: Any) -> float:
    return Attached.span(obj)[0]


def _grouping(obj: Any) -> dict[str, Any]:
    return {"case": obj.Case, "constant": obj.Constant}
