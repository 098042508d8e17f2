"""Short ways to write solver frames."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from thinwall_solvers.frame.model import (
    Frame,
    Hinge,
    LineLoad,
    Member,
    PointLoad,
    Support,
)
from thinwall_solvers.materials import Elastic
from thinwall_solvers.model.names import FREEDOMS
from thinwall_solvers.section.constants import Constants, Mass

STEEL = Elastic(210000.0, 81000.0)
I_BEAM = Constants(A=8000, Iy=234666700, Iz=16e6, J=298666.7, Cw=64e10)
UNSYMMETRIC = Constants(
    A=6410, Iy=128.2e6, Iz=19.46e6, J=213700, Cw=1.019e11, shear_center=108.2 + 22j,
    beta_y=-490.4, beta_z=-43.7, beta_w=-3.6,
)  # fmt: skip
FORK, PINNED, FIXED = "uy uz rx", "ux uy uz rx", " ".join(FREEDOMS)


def seven(**values):
    return tuple(float(values.get(name, 0)) for name in FREEDOMS)


def support(at, fix, member=0, **more):
    fixed = tuple(name in fix.split() for name in FREEDOMS)
    return Support(name="Support", member=member, at=at, fixed=fixed, **more)


def load(at, member=0, on=None, global_axes=False, **forces):
    return PointLoad(
        name="Load", member=member, at=at, on=on, global_axes=global_axes, forces=seven(**forces)
    )


def uniform(member=0, on=None, **forces):
    return LineLoad(
        name="Line", member=member, on=on, at_start=seven(**forces), at_end=seven(**forces)
    )


def hinge(member, at, release, **springs):
    released = tuple(name in release.split() for name in FREEDOMS)
    return Hinge("Hinge", member, at, released, seven(**springs))


def bar(start, end, section=I_BEAM, name="Beam", z_axis=(0, 0, 1), material=STEEL, **more):
    return Member(name, tuple(start), tuple(end), tuple(z_axis), section, material, **more)


def beam(length, supports, loads, section=I_BEAM, material=STEEL, beddings=()):
    return Frame(
        (bar((0, 0, 0), (length, 0, 0), section, material=material),),
        tuple(supports),
        tuple(item for item in loads if isinstance(item, PointLoad)),
        tuple(item for item in loads if isinstance(item, LineLoad)),
        tuple(beddings),
    )


def forked(length, loads, section=I_BEAM):
    return beam(length, [support(0, PINNED), support(length, FORK)], loads, section)


def chain(points, section=I_BEAM, **more):
    return tuple(
        bar(a, b, section, f"Piece{k}", **more) for k, (a, b) in enumerate(pairwise(points))
    )


def with_mass(frame):
    return replace(
        frame, members=tuple(replace(m, mass=Mass.of(m.section, 7.85e-9)) for m in frame.members)
    )


def about_origin(frame, item, x, forces):
    """The global force and moment of what acts on a member, by plain statics."""
    member = frame.members[item.member]
    along = np.subtract(member.end, member.start) / member.length
    y = np.cross(member.z_axis, along)
    y /= np.linalg.norm(y)
    axes = np.array([along, y, np.cross(along, y)])
    force, moment = np.reshape(forces[:6], (2, 3)) @ (axes.T if item.global_axes else np.eye(3))
    points = (item.on.position,) * 2 if item.on else (0j, member.section.shear_center)
    for point, part in zip(points, (force * (1, 0, 0), force * (0, 1, 1)), strict=True):
        offset = point - member.anchor
        moment = moment + np.cross(axes @ member.start + (x, offset.real, offset.imag), part)
    return np.append(force @ axes, moment @ axes)


def imbalance(frame, statics):
    """Of all loads and reactions, in forces and moments, as a share of the loads."""
    loads = [about_origin(frame, p, p.at, p.forces) for p in frame.point_loads]
    for q in frame.line_loads:
        start, end = q.span or (0, frame.members[q.member].length)
        for point, weight in zip(*np.polynomial.legendre.leggauss(7), strict=True):
            s = (point + 1) / 2
            forces = np.multiply(q.at_start, 1 - s) + np.multiply(q.at_end, s)
            forces *= np.polyval(q.polynomial[::-1] or [1], s) * weight * (end - start) / 2
            loads.append(about_origin(frame, q, start + s * (end - start), forces))
    held = [
        about_origin(frame, item, item.at, forces)
        for item, forces in zip(frame.supports, statics.reactions, strict=True)
    ]
    held += [*statics.bedding_reactions, statics.unheld, statics.plane_reactions]
    unit = np.repeat([1, np.abs([m.start + m.end for m in frame.members]).max()], 3)
    return np.abs(np.sum(loads + held, axis=0) / unit).max() / np.abs(loads / unit).sum()
