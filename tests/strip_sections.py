"""Steel sections as finite strips."""

from dataclasses import replace

import numpy as np

from shapes import drawing, polyline, thin
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.section.profile import outline_profile
from thinwall_solvers.section.standard import example_dimensions, standard_loops
from thinwall_solvers.strip.mesh import strips_of


def _strips(section, constants, E):
    ply = Ply(E, E, E / 2.6, 0.3, E / 2.6, E / 2.6)
    ABD = np.array([Laminate((ply,), (0,), (t,)).ABD for t in section.walls.thickness])
    return strips_of(section, ABD, constants, E)


def centerlines(*paths, t, turn=1, E=210e3):
    section, _ = thin(*(polyline(*(turn * np.array(path, complex))) for path in paths), thickness=t)
    return _strips(section, section.constants, E)


def outline(family, E=210e3, **dimensions):
    """The strips, and the constants of the solid section."""
    loops = standard_loops(family, example_dimensions(family) | dimensions)
    profile = outline_profile(drawing(*loops))
    section = profile.flows.section
    constants = replace(profile.constants, Cw=section.constants.Cw)
    return _strips(section, constants, E), constants


def lipped(h, b, lip, t, **more):
    return centerlines([b + 1j * lip, b, 0, 1j * h, b + 1j * h, b + 1j * (h - lip)], t=t, **more)


def i_section(h, b, web, flange, **more):
    flanges = ([-b / 2 + z, b / 2 + z] for z in (0, 1j * h))
    return centerlines([0, 1j * h], *flanges, t=np.array([web, flange, flange]), **more)


def box(h, b, t, **more):
    return centerlines([0, b, b + 1j * h, 1j * h, 0], t=t, **more)


def sigma(t=1.5, **more):
    """A lipped channel with a stiffener in its web."""
    half = [65 + 18j, 65, 0, 85j]
    return centerlines([*half, 12 + 100j, *(np.conj(half[::-1]) + 200j)], t=t, **more)
