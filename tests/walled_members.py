"""Members that buckle each in a way of its own. Most are those of the reference shell models."""

from itertools import pairwise

import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.model.details import Opening
from thinwall_solvers.section.curves import Curves

STEEL = ts.Material(210e3, density=7.85e-9)


def i_section(h, b, web, flange):
    flanges = [((-b / 2, z), (b / 2, z), flange) for z in (h / 2, -h / 2)]
    return ts.Section.centerlines(((0, -h / 2), (0, h / 2), web), *flanges)


def folded(t, *corners):
    return ts.Section.centerlines(*((a, b, t) for a, b in pairwise(corners)))


def lipped(h, b, lip, t):
    top = [(0, h / 2), (b, h / 2), (b, h / 2 - lip)]
    return folded(t, *((y, -z) for y, z in top[::-1]), *top)


def box(h, b, t):
    return folded(t, (0, 0), (b, 0), (b, h), (0, h), (0, 0))


def on_forks(section, length, material=STEEL, **where):
    beam = ts.Member(ts.Axis.line((0, 0, 0), (length, 0, 0)), section, material)
    ends = ("start", "pinned"), ("end", "fork")
    return beam, [ts.Support(beam, *end, **where) for end in ends]


def column(section, length, material=STEEL):
    beam, forks = on_forks(section, length, material)
    return ts.Model([beam], forks, [ts.PointLoad(beam, "end", (-1e3, 0, 0))])


def hogging(section, length, held=False):
    beam, forks = on_forks(section, length)
    ends = ("start", -1e6), ("end", 1e6)
    loads = [ts.PointLoad(beam, at, moment=(0, moment, 0)) for at, moment in ends]
    slab = [ts.Foundation(beam, {"uy": 1e4, "rx": 1e9}, on="top")] if held else []
    return ts.Model([beam], forks, loads, foundations=slab)


def girder():
    beam, forks = on_forks(i_section(1200, 350, 6, 25), 4800)
    brace = ts.Support(beam, 2400, "uy rx")
    return ts.Model([beam], [*forks, brace], [ts.PointLoad(beam, 2400, (0, 0, -1e3))])


def patch_load():
    beam, forks = on_forks(i_section(600, 200, 5, 15), 3000)
    braces = [ts.Support(beam, 1500, "uy", on=(0, z)) for z in (300, -300)]
    load = ts.LineLoad(beam, (0, 0, -5), span=(1400, 1600), on=(0, 300))
    return ts.Model([beam], forks + braces, [load])


def seated(web=8.6, length=5000):
    beam, seats = on_forks(i_section(400, 180, web, 13.5), length, on=(0, -200))
    return ts.Model([beam], seats, [ts.PointLoad(beam, length / 2, (0, 0, -1e3))])


def cellular(holes=11):
    beam, forks = on_forks(i_section(600, 180, 8, 14), 500 * holes + 500)
    centers = 500 * np.arange(1, holes + 1) + 300j
    return ts.Model(
        [beam],
        forks,
        [ts.LineLoad(beam, (0, 0, -1), on=(0, 300))],
        foundations=[ts.Foundation(beam, {"uy": 1e4}, on=(0, 300))],
        openings=[Opening(beam, 0, Curves.polygon([c + 200, c - 200], np.pi)) for c in centers],
    )


def coped(length=4000):
    beam, forks = on_forks(section := i_section(400, 140, 7, 10), length)
    curves = section.profile.flows.section.walls.curves
    lowest = {0: 300} | {k: -10 for k in range(1, 5) if curves.start[k].imag > 0}
    copes = [
        Opening(beam, wall, Curves.polygon([a + 1j * s, b + 1j * s, b + 500j, a + 500j]))
        for wall, s in lowest.items()
        for a, b in ((-10, 300), (length - 300, length + 10))
    ]
    load = ts.LineLoad(beam, (0, 0, -5), span=(length / 2 - 100, length / 2 + 100), on=(0, 200))
    return ts.Model([beam], forks, [load], openings=copes)
