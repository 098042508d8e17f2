"""Short ways to set up laminated beams for the solver."""

from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.laminate.spans import Beams
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.plane.layout import Layout, Place, PlaneMember, PlaneSupport

CARBON = Ply(138e3, 8960, 7100, 0.3, 7100, 3000, 1.58e-9, (1447, 1447, 51.7, 206, 93))


def stack(angles, thickness, ply=CARBON, narrow=False):
    count = len(angles)
    return Laminate((ply,) * count, tuple(angles), (thickness / count,) * count, narrow)


def beams(section, length, supports, actions=(), **more):
    """`supports` is {x: "u w rot"}."""
    strip = PlaneMember("Beam", 0j, complex(length), 0, (1,), (1,), KelvinChain(1))
    supports = tuple(
        PlaneSupport(
            "",
            Place(0, x),
            tuple(d for name, d in (("u", 1), ("w", 1j)) if name in fix.split()),
            "rot" in fix,
        )
        for x, fix in supports.items()
    )
    return Beams(Layout((strip,), supports, tuple(actions), **more), (section,), (1,))
