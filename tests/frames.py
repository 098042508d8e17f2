"""Short ways to write solver frames."""

from thinwall_solvers.frame.model import (
    FREEDOMS,
    Frame,
    Hinge,
    LineLoad,
    Member,
    PointLoad,
    Support,
)
from thinwall_solvers.materials import Elastic
from thinwall_solvers.section.constants import Constants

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
