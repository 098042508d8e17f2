"""From document objects to a plane frame or a shell of revolution.

A section becomes the rectangle with its area and its inertia in the plane.
"""

from dataclasses import dataclass
from math import pi, sqrt
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats, dot
from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.frame.model import BEAM
from thinwall_solvers.plane.layout import (
    Layout,
    Place,
    PlaneBow,
    PlaneHinge,
    PlaneLoad,
    PlaneMember,
    PlaneSupport,
)

from ..geometry.axes import rows
from ..objects.analysis import Inputs
from ..objects.attached import ALONG, Attached
from ..objects.creep_law import chain_of
from ..objects.joints import contacts_of
from ..objects.layup import is_laminate
from ..objects.load import Load
from ..objects.mass import Mass
from ..objects.material import Material
from ..objects.member import SHELL, Member
from ..objects.support import fixed_freedoms
from .frames import GRAVITY, load_factors
from .options import length_or_share
from .planes import FLAT, Plane, plane_of

PLANE_MODEL, AXISYMMETRIC = "plane", "axisymmetric"
SAMPLES = 129


@dataclass(frozen=True)
class PlaneModel:
    """A solver layout, with a strip for each of the objects' members."""

    layout: Layout
    plane: Plane
    objects: Inputs
    warnings: list[str]


def layout_of(model: Inputs, options: dict[str, Any], linear: bool = False) -> PlaneModel:
    """A `linear` analysis takes laminates, and needs no load."""
    shells = [member.Kind == SHELL for member in model.members]
    axisymmetric = {PLANE_MODEL: False, AXISYMMETRIC: True}.get(options["model"], any(shells))
    for member, is_shell in zip(model.members, shells, strict=True):
        if is_laminate(member.Section) and not linear:
            raise InputError(
                f"{member.Label} is a laminate, which this analysis does not take. Leave it out."
            )
        if is_shell != axisymmetric:
            raise InputError(
                f"{member.Label} is {'a' if is_shell else 'no'} shell of revolution. An "
                "axisymmetric model takes only shells, and a plane one none."
            )
    factors, warnings = load_factors(model, options["combination"])
    if not (factors or linear):
        raise InputError("there is no load. Add one.")
    builder = _Builder(model, plane_of(model, options["plane"]), options["bow"])
    layout = Layout(
        builder.strips,
        tuple(map(builder.hold, model.supports)),
        tuple(
            builder.load(obj, k) if Load.holds(obj) else builder.weight(obj, k)
            for obj, k in factors
        ),
        tuple(
            (
                builder.place(model.members[c.first], c.first_x),
                builder.place(model.members[c.second], c.second_x),
            )
            for c in contacts_of(model.members)
        ),
        tuple(filter(None, map(builder.hinge, model.hinges))),
        axisymmetric,
        masses=tuple(map(builder.mass, model.masses)),
    )
    return PlaneModel(layout, builder.plane, model, warnings)


def support_fields(model: PlaneModel, reactions: Floats) -> dict[str, Any]:
    """Those of a record, from the forces and moments [state, support, 3] in the plane."""
    supports, plane = model.objects.supports, model.plane
    places = [Member.frame_at(obj.Member, Attached.span(obj)[0]).Base for obj in supports]
    spatial = (
        reactions[..., :2] @ plane.axes[:2],
        reactions[..., 2:] * plane.normal,
        0 * reactions[..., :1],
    )
    return {
        "support_names": np.array([obj.Name for obj in supports], dtype=str),
        "support_places": np.array(list(map(tuple, places))).reshape(-1, 3),
        "reactions": np.concatenate(spatial, axis=-1),
    }


def mass_per_length(member: Any, x: float) -> float:
    if is_laminate(member.Section):
        return member.Section.Mass0
    return Member.profile_at(member, x).mass(Material.read(member.Material, "Density")).per_length


class _Builder:
    def __init__(self, model: Inputs, plane: Plane, bow: str) -> None:
        self.model, self.plane = model, plane
        self.index = {member.Name: k for k, member in enumerate(model.members)}
        self.strips = tuple(self._strip(member, bow) for member in model.members)

    def _axes(self, member: Any, x: float) -> Floats:
        return rows(Member.line(member).at(x).Rotation)

    def _left_and_normal(self, member: Any) -> Floats:
        """[2, 2] in the section's y and z."""
        axes = self._axes(member, 0)
        return np.array([np.cross(self.plane.normal, axes[0]), self.plane.normal]) @ axes[1:].T

    def _strip(self, member: Any, bow: str) -> PlaneMember:
        line = Member.line(member)
        material = member.Material
        is_shell = member.Kind == SHELL
        depths, widths, turn = [], [], self._left_and_normal(member)
        for x in np.linspace(0, line.length, 17 if member.EndSection else 1):
            c = Member.profile_at(member, x).constants
            inertia = turn @ np.array([[c.Iz, c.Iyz], [c.Iyz, c.Iy]]) @ turn.T
            if member.Kind == BEAM and inertia[0, 1] ** 2 > FLAT * inertia[0, 0] * inertia[1, 1]:
                raise GeometryError(
                    "the model is not plane: no principal axis of the section of "
                    f"{member.Label} lies in the plane. Roll it so that one does."
                )
            depths.append(sqrt(12 * inertia[0, 0] / c.A))
            widths.append(c.A / depths[-1])
        return PlaneMember(
            member.Label,
            self.plane.point(Member.frame_at(member, 0).Base),
            self.plane.point(Member.frame_at(member, line.length).Base),
            line.sweep * float(np.sign(self.plane.normal @ tuple(line.bend_axis))),
            tuple(depths),
            tuple(widths),
            chain_of(material),
            material.PoissonRatio if is_shell else 0.0,
            BEAM if is_shell else member.Kind,
            (PlaneBow(0.0, line.length, length_or_share(bow, line.length)),)
            if member.Kind in (BEAM, SHELL)
            else (),
            Material.elastic(material).G / Material.elastic(material).E,
        )

    def place(self, member: Any, x: float, offset: float = 0.0) -> Place:
        index = self.index[member.Name]
        return Place(index, x * self.strips[index].length / member.Length.Value, offset)

    def _point_of(self, obj: Any, x: float) -> Place:
        point = Attached.point(obj, Member.profile_at(obj.Member, x))
        position = point.position if point and obj.Member.Kind != SHELL else 0j
        return self.place(
            obj.Member,
            x,
            float(self._left_and_normal(obj.Member)[0] @ (position.real, position.imag)),
        )

    def hold(self, obj: Any) -> PlaneSupport:
        if obj.At == ALONG:
            raise InputError(
                f"{obj.Label} acts along its member, which this analysis cannot model. Use "
                "springs at points."
            )
        x = Attached.span(obj)[0]
        fixed = fixed_freedoms(obj.Fix)
        springs = obj.Springs
        axes = np.eye(3) if obj.Axes == "global" else self._axes(obj.Member, x)
        shares = (axes @ self.plane.normal) ** 2
        directions = [self.plane.flat(axis) for axis in axes]
        return PlaneSupport(
            obj.Label,
            self._point_of(obj, x),
            tuple(
                d / abs(d)
                for d, held in zip(directions, fixed, strict=False)
                if held and abs(d) > FLAT
            ),
            bool(shares @ fixed[3:6] > FLAT**2),
            tuple((d, k) for d, k in zip(directions, springs, strict=False) if k),
            float(shares @ springs[3:6]),
        )

    def mass(self, obj: Any) -> tuple[Place, float]:
        return self._point_of(obj, Attached.span(obj)[0]), Mass.read(obj, "Mass")

    def hinge(self, obj: Any) -> PlaneHinge | None:
        x = Attached.span(obj)[0]
        released = np.array(fixed_freedoms(obj.Release))
        shares = (self._axes(obj.Member, x) @ self.plane.normal) ** 2
        if (1 - shares) @ released[:3] > FLAT:
            raise InputError(
                f"{obj.Label} lets its member slide, which this analysis cannot model. "
                "Release only rotations."
            )
        return (
            PlaneHinge(self.place(obj.Member, x), float(shares @ obj.Springs[3:6]))
            if shares @ released[3:6] > 1 - FLAT
            else None
        )

    def load(self, obj: Any, factor: float) -> PlaneLoad:
        (start, end), member = Attached.span(obj), obj.Member
        x = np.linspace(start, end, SAMPLES if obj.At == ALONG else 1)
        forces, moments = zip(*(self._in_plane(obj, at) for at in x), strict=True)
        first = self._point_of(obj, start)
        last = self._point_of(obj, end)
        history = Load.history(obj)
        if obj.At != ALONG:
            return PlaneLoad(
                ((first, factor * forces[0], factor * moments[0]),),
                history=history,
                constant=obj.Constant,
            )
        line = np.array(forces)
        if pressure := Load.read(obj, "Pressure"):
            curve, share = self.strips[first.member].curve, x[:, None] / member.Length.Value
            left = 1j * curve.tangent(share)[:, 0]
            inwards = -np.sign(dot(1j * curve.tangent(0.5), np.array(1 + 1e-6j)))
            line = line + pressure * inwards * left * 2 * pi * curve.at(share)[:, 0].real
        return PlaneLoad(
            lines=((first, last, tuple(factor * line)),) if line.any() else (),
            heating=(
                (first.member, factor * obj.Temperature * member.Material.ThermalExpansion, 0.0),
            )
            if obj.Temperature
            else (),
            history=history,
            constant=obj.Constant,
            line_moments=((first, last, tuple(factor * np.array(moments))),)
            if any(moments)
            else (),
        )

    def _in_plane(self, obj: Any, x: float) -> tuple[complex, float]:
        own = Load.components(obj, x)
        profile = Member.profile_at(obj.Member, x)
        force, moment = own[:6].reshape(2, 3) @ self._axes(obj.Member, x)
        size, normal = abs(profile.size), self.plane.normal
        stray = [force @ normal * size, abs(self.plane.flat(moment)), own[6] / size]
        if point := Attached.point(obj, profile):
            aside = complex(*self._left_and_normal(obj.Member)[1])
            levers = dot(
                np.array([point.position, point.position - profile.constants.shear_center]),
                np.array(aside),
            )
            stray += list(levers * (own[0], np.hypot(*own[1:3])) / 10)
        if np.abs(stray).max() > FLAT * (np.linalg.norm(force) * size + np.linalg.norm(moment)):
            remedy = (
                "A laminate is solved only in its x-z plane: turn the load or roll the member."
                if is_laminate(obj.Member.Section)
                else "Use a second order analysis."
            )
            raise GeometryError(
                f"the model is not plane: {obj.Label} twists its member or pushes it out of "
                f"the plane. {remedy}"
            )
        return self.plane.flat(force), float(moment @ normal)

    def weight(self, obj: Any, factor: float) -> PlaneLoad:
        gravity, lines = np.array(tuple(obj.Gravity)), []
        pull = factor * GRAVITY * self.plane.flat(gravity)
        is_shell = self.model.members[0].Kind == SHELL
        if (
            abs(gravity @ self.plane.normal) + is_shell * abs(self.plane.flat(gravity).real)
            > FLAT * obj.Gravity.Length
        ):
            raise GeometryError(
                f"{obj.Label} pulls across the {'axis' if is_shell else 'plane'} of the "
                "model. Turn its Gravity, or the model."
            )
        members = {m.Name: m for m in obj.Members or self.model.members if m.Name in self.index}
        for member in members.values():
            density = Material.read(member.Material, "Density")
            strip = self.strips[self.index[member.Name]]
            if not density:
                raise InputError(
                    f"{obj.Label} needs a density, and {member.Material.Label} has none. Give "
                    "it one."
                )
            if is_shell:
                masses = (
                    density
                    * strip.depths[0]
                    * 2
                    * pi
                    * strip.curve.at(np.linspace(0, 1, SAMPLES)[:, None])[:, 0].real
                )
            else:
                places = np.linspace(0, member.Length.Value, max(len(strip.depths), 2))
                masses = np.array([mass_per_length(member, x) for x in places])
            lines.append(
                (
                    self.place(member, 0),
                    self.place(member, member.Length.Value),
                    tuple(pull * masses),
                )
            )
        points = [
            (place, pull * mass, 0.0)
            for place, mass in (self.mass(m) for m in self.model.masses if m.Member.Name in members)
        ]
        return PlaneLoad(tuple(points), tuple(lines), constant=obj.Constant)
