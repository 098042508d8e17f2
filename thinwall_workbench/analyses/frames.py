"""From document objects to a solver frame."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError
from thinwall_solvers.frame import model as solver

from ..geometry.axes import X, Z, rows
from ..objects.analysis import Inputs
from ..objects.attached import ALONG, Attached
from ..objects.joints import contacts_of
from ..objects.layup import is_laminate
from ..objects.load import Load
from ..objects.mass import Mass
from ..objects.material import Material
from ..objects.member import SHELL
from ..objects.segments import Segment, segments_of
from ..objects.support import fixed_freedoms
from .options import combination

GRAVITY = 9806.65
PLANE_NORMALS = {"XY": (0.0, 0.0, 1.0), "XZ": (0.0, 1.0, 0.0), "YZ": (1.0, 0.0, 0.0)}


@dataclass(frozen=True)
class FrameModel:
    """A solver frame, with the objects that its members and supports came from."""

    frame: solver.Frame
    segments: list[Segment]
    supports: list[Any]
    factored_loads: list[tuple[Any, float]]
    warnings: list[str]

    def pieces(self) -> dict[str, list[int]]:
        """The solver's members, by the name of the object."""
        found: dict[str, list[int]] = {}
        for index, segment in enumerate(self.segments):
            found.setdefault(segment.member.Name, []).append(index)
        return found


def frame_of(model: Inputs, options: dict[str, Any], roughly: bool = False) -> FrameModel:
    """`roughly` leaves out temperatures, and takes a polynomial load as linear."""
    factors, warnings = load_factors(model, options.get("combination", ""))
    for member in model.members:
        if member.Kind == SHELL:
            raise InputError(
                f"{member.Label} is a shell. Leave it out, or use a path or creep analysis."
            )
        if is_laminate(member.Section):
            raise InputError(
                f"{member.Label} is a laminate, which only static, vibration, buckling and "
                "harmonic analyses take. Leave it out."
            )
    for obj in (obj for obj, _ in factors if Load.holds(obj) and obj.At == ALONG and not roughly):
        if obj.Temperature:
            raise InputError(
                f"{obj.Label} has a temperature, which only path and creep analyses take. "
                "Leave it out of the combination."
            )
        if len(obj.Polynomial) > 1:
            raise InputError(
                f"{obj.Label} is a polynomial, which this analysis takes only on laminates. "
                "Give it as linear parts."
            )
    builder = _Builder(model)
    frame = solver.Frame(
        members=tuple(builder.members),
        supports=tuple(builder.support(obj) for obj in model.supports if obj.At != ALONG),
        beddings=tuple(
            item for obj in model.supports if obj.At == ALONG for item in builder.beddings(obj)
        ),
        hinges=tuple(map(builder.hinge, model.hinges)),
        joints=tuple(builder.joints()),
        masses=tuple(map(builder.mass, model.masses)),
    )
    loads = [
        item
        for obj, factor in factors
        for item in (
            builder.loads(obj, factor) if Load.holds(obj) else builder.weights(obj, factor)
        )
    ]
    frame = replace(
        frame,
        point_loads=tuple(load for load in loads if isinstance(load, solver.PointLoad)),
        line_loads=tuple(load for load in loads if isinstance(load, solver.LineLoad)),
        plane_normal=PLANE_NORMALS.get(options.get("plane", "")),
    )
    return FrameModel(
        frame,
        builder.segments,
        [obj for obj in model.supports if obj.At != ALONG],
        factors,
        warnings,
    )


def load_factors(model: Inputs, text: str) -> tuple[list[tuple[Any, float]], list[str]]:
    loads, factors = model.loads + model.weights, combination(text)
    if not factors:
        return [(load, 1.0) for load in loads], []
    cases = sorted({load.Case for load in loads} - {""})
    if unknown := sorted(factors.keys() - cases):
        raise InputError(
            f"no load is in the case {unknown[0]!r}. The cases are: {', '.join(cases) or 'none'}."
        )
    warnings = [
        f"{load.Label} is in no load case, so the combination leaves it out."
        for load in loads
        if not load.Case
    ]
    return [(load, factors[load.Case]) for load in loads if factors.get(load.Case)], warnings


def _seven(values: Floats) -> solver.Seven:
    return tuple(values.tolist())


class _Builder:
    def __init__(self, model: Inputs) -> None:
        self.model = model
        places: dict[str, list[float]] = {member.Name: [] for member in model.members}
        for obj in model.supports + model.loads + model.hinges + model.masses:
            places[obj.Member.Name] += Attached.span(obj)
        self._contacts = [
            (model.members[c.first], c.first_x, model.members[c.second], c.second_x)
            for c in contacts_of(model.members)
        ]
        for first_member, x, second_member, y in self._contacts:
            places[first_member.Name].append(x)
            places[second_member.Name].append(y)
        self.segments: list[Segment] = []
        self._own: dict[str, range] = {}
        for member in model.members:
            first = len(self.segments)
            self.segments += segments_of(member, places[member.Name])
            self._own[member.Name] = range(first, len(self.segments))
        materials = {member.Material.Name: member.Material for member in model.members}
        self._elastic = {name: Material.elastic(material) for name, material in materials.items()}
        self._density = {
            name: Material.read(material, "Density") for name, material in materials.items()
        }
        self.members = [self._member(segment) for segment in self.segments]

    def _member(self, segment: Segment) -> solver.Member:
        obj, line = segment.member, segment.line
        density = self._density[obj.Material.Name]
        return solver.Member(
            name=obj.Label,
            start=tuple(line.Base),
            end=tuple(line.multVec(X * segment.length)),
            z_axis=tuple(line.Rotation.multVec(Z)),
            section=segment.profile.constants,
            material=self._elastic[obj.Material.Name],
            anchor=segment.anchor,
            mass=segment.profile.mass(density) if density else None,
            kind=obj.Kind,
            taper=segment.taper,
        )

    def _place(self, obj: Any) -> tuple[int, float]:
        return self._place_on(obj.Member, Attached.span(obj)[0])

    def joints(self) -> Iterator[tuple[int, float, int, float]]:
        for first, x, second, y in self._contacts:
            yield (*self._place_on(first, x), *self._place_on(second, y))

    def _place_on(self, member: Any, x: float) -> tuple[int, float]:
        own = self._own[member.Name]
        index = own[bisect([self.segments[k].stations[0] for k in own[1:]], x)]
        return index, self.segments[index].distance(x)

    def _common(self, obj: Any, index: int) -> dict[str, Any]:
        return {
            "name": obj.Label,
            "member": index,
            "on": Attached.point(obj, self.segments[index].profile),
        }

    def support(self, obj: Any) -> solver.Support:
        index, at = self._place(obj)
        return solver.Support(
            at=at,
            fixed=fixed_freedoms(obj.Fix),
            springs=tuple(obj.Springs),
            global_axes=obj.Axes == "global",
            **self._common(obj, index),
        )

    def beddings(self, obj: Any) -> Iterator[solver.Bedding]:
        for index in self._own[obj.Member.Name]:
            yield solver.Bedding(
                springs=tuple(obj.Springs),
                global_axes=obj.Axes == "global",
                **self._common(obj, index),
            )

    def hinge(self, obj: Any) -> solver.Hinge:
        return solver.Hinge(
            obj.Label,
            *self._place(obj),
            fixed_freedoms(obj.Release),
            tuple(obj.Springs),
            obj.ContinuousWarping,
        )

    def mass(self, obj: Any) -> solver.PointMass:
        index, at = self._place(obj)
        return solver.PointMass(at=at, mass=Mass.read(obj, "Mass"), **self._common(obj, index))

    def loads(self, obj: Any, factor: float) -> Iterator[solver.PointLoad | solver.LineLoad]:
        start, end = Attached.span(obj)

        def forces(index: int, x: float) -> solver.Seven:
            turn = rows(self.segments[index].line.Rotation) if obj.Axes == "global" else np.eye(3)
            return _seven(factor * Load.components(obj, x, turn))

        if obj.At != ALONG:
            index, at = self._place(obj)
            yield solver.PointLoad(
                at=at,
                forces=forces(index, start),
                constant=obj.Constant,
                **self._common(obj, index),
            )
            return
        for index in self._own[obj.Member.Name]:
            segment = self.segments[index]
            a = max(start, segment.stations[0])
            b = min(end, segment.stations[2])
            if a < b:
                span = segment.distance(a), segment.distance(b)
                yield solver.LineLoad(
                    at_start=forces(index, a),
                    at_end=forces(index, b),
                    span=span,
                    constant=obj.Constant,
                    **self._common(obj, index),
                )

    def weights(self, obj: Any, factor: float) -> Iterator[solver.PointLoad | solver.LineLoad]:
        pull = factor * GRAVITY * np.array([*obj.Gravity, 0, 0, 0, 0])
        names = dict.fromkeys(member.Name for member in obj.Members or self.model.members)
        for index in (k for name in names for k in self._own.get(name, ())):
            mass = self.members[index].mass
            if mass is None:
                material = self.segments[index].member.Material
                raise InputError(
                    f"{obj.Label} needs a density, and {material.Label} has none. Give it one."
                )
            weight = _seven(mass.per_length * pull)
            on = solver.SectionPoint(mass.center)
            yield solver.LineLoad(
                name=obj.Label,
                member=index,
                on=on,
                global_axes=True,
                at_start=weight,
                at_end=weight,
                constant=obj.Constant,
            )
        for point in (self.mass(item) for item in self.model.masses if item.Member.Name in names):
            yield solver.PointLoad(
                name=obj.Label,
                member=point.member,
                at=point.at,
                on=point.on,
                global_axes=True,
                forces=_seven(point.mass * pull),
                constant=obj.Constant,
            )
