"""The plane that a model lies in, and what would take it out of that plane."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, dot
from ..errors import GeometryError
from ..model.loads import LineLoad, PointLoad, Temperature
from ..model.member import Member
from ..model.model import Model
from ..model.names import BEAM, PLANE_NORMALS
from ..model.thermal import free_strains

# What is out of the plane by less than this share is in it.
FLAT = 1e-3
_SHARES = np.array([0, 0.3, 0.7, 1])


@dataclass(frozen=True, eq=False)
class Plane:
    """Its points are x + iy."""

    origin: Floats
    axes: Floats
    """Its x, its y and its normal, as rows. A shell turns about y."""

    @classmethod
    def across(cls, normal: Floats, origin: Floats) -> "Plane":
        normal = normal * np.sign(normal[np.abs(normal).argmax()])
        x = np.eye(3)[int(abs(normal[0]) > 0.9)]
        x = _unit(x - normal * (normal @ x))
        return cls(origin, np.array([x, np.cross(normal, x), normal]))

    @property
    def normal(self) -> Floats:
        return self.axes[2]

    def flat(self, vector: Floats) -> complex:
        return complex(*self.axes[:2] @ vector)

    def point(self, point: Floats) -> complex:
        return self.flat(point - self.origin)

    def spatial(self, vectors: Any) -> Floats:
        return np.stack([np.real(vectors), np.imag(vectors)], axis=-1) @ self.axes[:2]

    def left_of(self, member: Member) -> complex:
        """The direction to the left of a member, as y + iz of its section."""
        _, y, z = member.axis.start_axes @ self.normal
        return complex(z, -y)


def find_plane(model: Model) -> Plane:
    """The one that it is held in. Else that of the members; if they are in line, that of the
    loads or of its eccentricities; and else that of bending about the weak axis."""
    first = model.members[0]
    if first.revolution:
        return _meridian_plane(model)
    origin = first.axis.start
    if model.plane:
        return Plane.across(np.array(PLANE_NORMALS[model.plane]), origin)
    offsets = _points(model).reshape(-1, 3) - origin
    along = _unit(offsets[np.linalg.norm(offsets, axis=1).argmax()])
    aside = np.linalg.norm(np.cross(along, offsets), axis=1)
    if aside.max() > FLAT / 50 * np.abs(offsets @ along).max():
        return Plane.across(_unit(np.cross(along, offsets[aside.argmax()])), origin)
    directions = []
    for load in model.loads:
        if isinstance(load, PointLoad | LineLoad):
            for force, moment in map(load.vectors, np.linspace(load.places[0], load.places[-1], 4)):
                directions += [force, np.cross(moment, along)]
        elif isinstance(load, Temperature):
            strain, slope = free_strains(load.member, 0, load.rise, complex(*load.gradient))
            if abs(slope) * load.member.section.constants.polar_radius > FLAT * abs(strain):
                directions.append((0, slope.real, slope.imag) @ load.member.axis.start_axes)
    directions += [weight.acceleration for weight in model.weights]
    directions += _eccentricities(model)
    c = first.stiffness_at(0)[0]
    weakest = np.linalg.eigh([[c.Iz * (1 + 1e-6), c.Iyz], [c.Iyz, c.Iy]])[1][:, 0]
    directions.append(weakest @ first.axis.start_axes[1:])
    normals = ((np.cross(along, d), np.linalg.norm(d)) for d in directions)
    normal = next(n for n, size in normals if np.linalg.norm(n) > FLAT / 50 * size)
    return Plane.across(_unit(normal), origin)


def _eccentricities(model: Model) -> list[Floats]:
    """From the first centroid, to the others and to where supports hold the sections axially."""
    start = model.members[0].position(0)
    points = [member.position(x) for member in model.members for x in (0, member.length)]
    axial = (own for own in model.supports if own.fixed[0])
    points += [own.member.position(own.at, own.points(own.at)[0]) for own in axial]
    along = model.members[0].axis.start_axes[0]
    least = FLAT * model.members[0].section.constants.polar_radius
    arms = (point - start - along * (along @ (point - start)) for point in points)
    return [arm for arm in arms if np.linalg.norm(arm) > 10 * least]


def set_aside(model: Model, plane: Plane) -> str:
    """A member whose anchor puts its centroid beside the plane of the first one's, if any."""
    start = model.members[0].position(0)
    for member in model.members:
        offsets = [(member.position(x) - start) @ plane.normal for x in (0, member.length)]
        if np.abs(offsets).max() > FLAT * member.section.constants.polar_radius:
            return member.name
    return ""


def _meridian_plane(model: Model) -> Plane:
    first, points = model.members[0], _points(model)
    assert first.revolution
    origin, up = first.revolution
    out = _unit(points[0, 1] - origin - up * (up @ (points[0, 1] - origin)))
    plane, size = Plane(origin, np.array([out, up, np.cross(out, up)])), _size(points)
    for member, own in zip(model.members, points, strict=True):
        base, direction = member.revolution or first.revolution
        ends = [abs(plane.point(base + direction * k).real) for k in (0, size)]
        if max(*ends, -((own - origin) @ out).min()) > 1e-5 * size:
            raise GeometryError(
                f"{member.name} is not on the same side of the same axis as {first.name}. Draw "
                "one meridian."
            )
    return plane


def departures(model: Model, plane: Plane) -> Iterator[str]:
    """Each reason why it would not stay in the plane, with its remedy. A model that is held in a
    plane cannot twist, so then only its axes and the directions of its loads count."""
    points = _points(model)
    tolerance = FLAT / 10 * _size(points)
    for member, own in zip(model.members, points, strict=True):
        if np.abs((own - plane.origin) @ plane.normal).max() > tolerance:
            yield f"{member.name} leaves the plane. Choose members that lie in one."
        elif member.kind == BEAM and not model.plane and _bends_askew(member, plane):
            yield (
                f"no principal axis of the section of {member.name} lies in the plane. Roll it so "
                "that one does, or hold the model in a plane."
            )
    for load in model.loads:
        if isinstance(load, Temperature) and any(load.gradient):
            gradient = complex(*load.gradient) / plane.left_of(load.member)
            if abs(gradient.imag) > FLAT * abs(gradient):
                yield f"{load.name} bends its member out of the plane. Use a second order analysis."
        if isinstance(load, PointLoad | LineLoad) and _leaves(load, plane, bool(model.plane)):
            yield (
                f"{load.name} twists its member or pushes it out of the plane. Use a second order "
                "analysis."
            )
    for weight in model.weights:
        pull, is_shell = weight.acceleration, bool(model.members[0].revolution)
        stray = abs(pull @ plane.normal) + is_shell * abs(plane.flat(pull).real)
        if stray > FLAT * np.linalg.norm(pull):
            yield (
                f"{weight.name} pulls across the {'axis' if is_shell else 'plane'} of the model. "
                "Turn its gravity, or the model."
            )


def _bends_askew(member: Member, plane: Plane) -> bool:
    left = plane.left_of(member)
    for x in (0, member.length):
        c = member.stiffness_at(x)[0]
        within, across, skew = (c.inertia_about(left * 1j**turn) for turn in (1, 0, 0.5))
        if ((within + across) / 2 - skew) ** 2 > FLAT * within * across:
            return True
    return False


def _leaves(load: PointLoad | LineLoad, plane: Plane, is_held: bool) -> bool:
    member, aside = load.member, np.array(1j * plane.left_of(load.member))
    bimoment = load.factor * getattr(load, "bimoment", 0.0)
    for x in np.linspace(load.places[0], load.places[-1], 4):
        (force, moment), profile = load.vectors(x), member.section_at(x).profile
        size = abs(profile.size)
        stray = [force @ plane.normal * size, abs(plane.flat(moment)), bimoment / size]
        if load.on is not None and not is_held:
            own, point = member.axis.axes(x) @ force, load.points(x)[0]
            levers = dot(np.array([point, point - profile.constants.shear_center]), aside)
            stray += list(levers * (own[0], np.hypot(*own[1:])) / 10)
        if np.abs(stray).max() > FLAT * (np.linalg.norm(force) * size + np.linalg.norm(moment)):
            return True
    return False


def _points(model: Model) -> Floats:
    return np.array([member.axis.point(_SHARES * member.length) for member in model.members])


def _size(points: Floats) -> float:
    return float(np.linalg.norm(np.ptp(points.reshape(-1, 3), axis=0)))


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)
