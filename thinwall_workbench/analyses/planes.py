"""The plane that a model lies in. Its points are x + iy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError, InputError

from ..geometry.axes import rows
from ..objects.analysis import Inputs
from ..objects.attached import Attached
from ..objects.layup import is_laminate
from ..objects.load import Load
from ..objects.member import SHELL, Member
from .frames import PLANE_NORMALS

FLAT = 1e-3


@dataclass(frozen=True, eq=False)
class Plane:
    origin: Floats
    axes: Floats
    """Its x, its y and its normal, as rows. A shell turns about y."""

    @property
    def normal(self) -> Floats:
        return self.axes[2]

    def flat(self, vector: Floats) -> complex:
        return complex(*self.axes[:2] @ vector)

    def point(self, point: Any) -> complex:
        return self.flat(np.array(tuple(point)) - self.origin)

    def spatial(self, vectors: Any) -> Floats:
        return np.stack([np.real(vectors), np.imag(vectors)], axis=-1) @ self.axes[:2]


def plane_of(model: Inputs, chosen: str) -> Plane:
    if not model.members:
        raise InputError("there are no members. Make a member first.")
    first = model.members[0]
    points = np.array(
        [
            [tuple(Member.line(m).at(share * m.Length.Value).Base) for share in (0, 0.3, 0.7, 1)]
            for m in model.members
        ]
    )
    size = float(np.linalg.norm(np.ptp(points.reshape(-1, 3), axis=0)))
    if first.Kind == SHELL:
        origin, up = np.array(tuple(first.RevolutionBase)), np.array(tuple(first.RevolutionAxis))
        out = points[0, 1] - origin - up * (up @ (points[0, 1] - origin))
        out /= np.linalg.norm(out)
        plane = Plane(origin, np.array([out, up, np.cross(out, up)]))
        for member, own in zip(model.members, points, strict=True):
            ends = [
                plane.point(member.RevolutionBase + member.RevolutionAxis * k).real
                for k in (0, size)
            ]
            if max(*np.abs(ends), -((own - origin) @ out).min()) > 1e-5 * size:
                raise GeometryError(
                    f"{member.Label} is not on the same side of the same axis as "
                    f"{first.Label}. Draw one meridian."
                )
    else:
        normal = (
            np.array(PLANE_NORMALS[chosen]) if chosen in PLANE_NORMALS else _normal(model, points)
        )
        normal = normal * np.sign(normal[np.abs(normal).argmax()])
        across = np.eye(3)[int(abs(normal[0]) > 0.9)]
        across = across - normal * (normal @ across)
        across /= np.linalg.norm(across)
        plane = Plane(points[0, 0], np.array([across, np.cross(normal, across), normal]))
    for member, own in zip(model.members, points, strict=True):
        if np.abs((own - plane.origin) @ plane.normal).max() > FLAT * size / 10:
            raise GeometryError(
                f"the model is not plane: {member.Label} leaves the plane. Choose members "
                "that lie in one."
            )
    return plane


def _normal(model: Inputs, points: Floats) -> Floats:
    """That of the members; if they are in line, of the loads; and else for weak-axis bending."""
    for member in model.members:
        if is_laminate(member.Section):
            return rows(member.Frame.Rotation)[1]
    first = model.members[0]
    directions = list(points.reshape(-1, 3) - points[0, 0])
    along = directions[3] / np.linalg.norm(directions[3])
    axes = rows(first.Frame.Rotation)
    for load in model.loads:
        for x in Attached.span(load):
            own = Load.components(load, x)[:6].reshape(2, 3) @ rows(
                Member.line(load.Member).at(x).Rotation
            )
            directions += [own[0], np.cross(own[1], along)]
    directions += [np.array(tuple(weight.Gravity)) for weight in model.weights]
    c = Member.profile_at(first, 0).constants
    directions.append(
        np.linalg.eigh([[c.Iz * (1 + 1e-6), c.Iyz], [c.Iyz, c.Iy]])[1][:, 0] @ axes[1:]
    )
    count = points.size // 3
    directions[:count] = sorted(
        directions[:count], key=lambda d: -np.linalg.norm(np.cross(along, d))
    )[:1]
    normal = next(
        n for d in directions if np.linalg.norm(n := np.cross(along, d)) > 2e-5 * np.linalg.norm(d)
    )
    return normal / np.linalg.norm(normal)
