"""The single members of shells.json, as the library builds them, against CalculiX's answers.

Usage: python benchmarks/shell_cases.py [case ...]
"""

import sys
import time
from collections.abc import Callable
from itertools import pairwise
from math import cos, pi, radians, sin
from typing import Any

import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.laminate.plies import Ply
from thinwall_solvers.model.details import Opening
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.definition import Definition

STEEL = ts.Material(210e3, density=7.85e-9)
GFRP = ts.Material(23e3, nu=0.23, G=3e3, orthotropy=Ply(23e3, 7e3, 3e3, 0.23, 3e3, 3e3))
DOWN = (0, 0, -1e3)
Answer = tuple[float, Any]
CASES: dict[str, tuple[Callable[[], Answer], float]] = {}


def case(reference: float) -> Callable[[Callable[[], Answer]], None]:
    return lambda solve: CASES.update({solve.__name__: (solve, reference)})


def i_section(h: float, b: float, web: float, flange: float) -> ts.Section:
    flanges = [((-b / 2, z), (b / 2, z), flange) for z in (h / 2, -h / 2)]
    return ts.Section.centerlines(((0, -h / 2), (0, h / 2), web), *flanges)


def folded(points: list[tuple[float, float]], t: float) -> ts.Section:
    return ts.Section.centerlines(*((a, b, t) for a, b in pairwise(points)))


def lipped(h: float, b: float, lip: float, t: float, zed: bool = False) -> ts.Section:
    low, top = -b if zed else b, h / 2
    return folded([(low, lip - top), (low, -top), (0, -top), (0, top), (b, top), (b, top - lip)], t)


def box(h: float, b: float, t: float) -> ts.Section:
    corners = [(b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2), (-b / 2, -h / 2)]
    return folded([*corners, corners[0]], t)


def tube(radius: float, t: float) -> ts.Section:
    rows = [[radius, 0, -radius, 0, pi, 0], [-radius, 0, radius, 0, pi, 1]]
    shape = Definition.of({"curves": rows, "thickness": [t, t], "ratios": [[1.0] * 4] * 2})
    return ts.Section(shape)


def bar(section: ts.Section, length: float, material: Any = STEEL, **more: Any) -> ts.Member:
    return ts.Member(ts.Axis.line((0, 0, 0), (length, 0, 0)), section, material, **more)


def forks(beam: ts.Member, **more: Any) -> list[ts.Support]:
    return [ts.Support(beam, "start", "pinned", **more), ts.Support(beam, "end", "fork", **more)]


def ends(beam: ts.Member, fix: str = "fixed") -> list[ts.Support]:
    return [ts.Support(beam, at, fix) for at in ("start", "end")]


def hog(beam: ts.Member, moment: float = 1e6) -> list[ts.PointLoad]:
    return [ts.PointLoad(beam, at, moment=(0, moment * k, 0)) for at, k in ((0, -1), ("end", 1))]


def push(beam: ts.Member, force: float = 1e3) -> list[ts.PointLoad]:
    return [ts.PointLoad(beam, "end", (-force, 0, 0))]


def factor(*args: Any, **more: Any) -> Answer:
    found = ts.buckling(ts.Model(*args, **more), modes=1, shells="all")
    return found.load_factors[0], found


def column(section: ts.Section, length: float, force: float = 1e3, **more: Any) -> Answer:
    beam = bar(section, length, **more)
    return factor([beam], forks(beam), push(beam, force))


def node_motion(model: ts.Model, place: Any, freedom: int) -> Answer:
    found = ts.static(model, shells="all")
    shells = found.solution.shells
    node = np.linalg.norm(shells.mesh.nodes - place, axis=1).argmin()
    return abs(shells.motions[0, node, freedom]), found


def cut_out(beam: ts.Member, loop: Callable[[Callable[[float], float]], Curves]) -> list[Opening]:
    """Of the web. `loop` gets the function from z to the distance along that wall."""
    curves = beam.section.profile.flows.section.walls.curves
    wall = int(np.abs(curves.chord.imag).argmax())
    return [
        Opening(
            beam,
            wall,
            loop(lambda z: (z - curves.start[wall].imag) * np.sign(curves.chord[wall].imag)),
        )
    ]


@case(51.39)
def check_ltb() -> Answer:
    beam = bar(i_section(300, 150, 7, 10), 8000)
    return factor([beam], forks(beam), hog(beam))


@case(652.1)
def girder_shear() -> Answer:
    beam = bar(i_section(1200, 350, 6, 25), 4800)
    supports = [*forks(beam), ts.Support(beam, 2400, "uy rx")]
    return factor([beam], supports, [ts.PointLoad(beam, 2400, DOWN)])


@case(226.6)
def patch_load() -> Answer:
    beam = bar(i_section(600, 200, 5, 15), 3000)
    supports = forks(beam) + [ts.Support(beam, 1500, "uy", on=(0, z)) for z in (300, -300)]
    return factor([beam], supports, [ts.LineLoad(beam, (0, 0, -5), span=(1400, 1600), on=(0, 300))])


@case(158.7)
def channel_fixed() -> Answer:
    beam = bar(lipped(100, 80, 10, 2), 800)
    supports = [ts.Support(beam, 0, "fixed"), ts.Support(beam, "end", "uy uz rx ry rz warp")]
    return factor([beam], supports, push(beam))


@case(119.4)
def channel_pinned() -> Answer:
    return column(lipped(100, 80, 10, 2), 1200)


@case(119.4)
def channel_in_pieces() -> Answer:
    section, places = lipped(100, 80, 10, 2), [(x, 0, 0) for x in range(0, 1201, 200)]
    row = [ts.Member(ts.Axis.line(*pair), section, STEEL) for pair in pairwise(places)]
    return factor(row, [forks(row[0])[0], forks(row[-1])[1]], push(row[-1]))


@case(694.7)
def slender_web() -> Answer:
    beam = bar(i_section(600, 200, 5, 25), 6000)
    return factor([beam], forks(beam), hog(beam))


@case(1189)
def tension_flange_held() -> Answer:
    beam = bar(i_section(600, 200, 10, 16), 8000)
    slab = ts.Foundation(beam, fix="uy rx", on=(0, 300))
    return factor([beam], forks(beam), hog(beam), foundations=[slab])


@case(157.6)
def seated_beam() -> Answer:
    beam = bar(i_section(400, 180, 8.6, 13.5), 5000)
    return factor([beam], forks(beam, on=(0, -200)), [ts.PointLoad(beam, 2500, DOWN)])


@case(47.54)
def z_uplift() -> Answer:
    beam = bar(lipped(200, 70, 20, 2, zed=True), 6000)
    sheet = ts.Foundation(beam, {"rx": 1000}, "uy", on=(0, 100))
    load = ts.LineLoad(beam, (0, 0, 0.1), on=(0, 100))
    return factor([beam], forks(beam), [load], foundations=[sheet])


@case(591.1)
def gfrp_column() -> Answer:
    return column(box(100, 100, 10), 1500, material=GFRP)


@case(93.2)
def gfrp_i_column() -> Answer:
    return column(i_section(200, 100, 10, 10), 2000, material=GFRP)


@case(0.004447)
def short_steel_sag() -> Answer:
    beam = bar(i_section(281, 300, 11, 19), 1800)
    model = ts.Model([beam], forks(beam), [ts.LineLoad(beam, (0, 0, -1))])
    return node_motion(model, (900, 0, 0), 2)


@case(314.0)
def angle_column() -> Answer:
    return column(folded([(100, 0), (0, 0), (0, 100)], 6), 1500)


@case(115.2)
def rhs_column() -> Answer:
    return column(box(200, 100, 2), 800)


@case(0.1466)
def box_eccentric() -> Answer:
    beam = bar(box(300, 400, 4), 4000)
    loads = [ts.PointLoad(beam, 2000, (0, 0, -1e3 / 6), on=(200, z)) for z in range(-125, 126, 50)]
    return node_motion(ts.Model([beam], forks(beam), loads), (2000, 200, 0), 2)


@case(218.0)
def tube_column() -> Answer:
    return column(tube(100, 2), 1500, 1e4)


@case(2.582)
def pipe_bend() -> Answer:
    through = 600 * sin(pi / 4), 600 * (1 - cos(pi / 4)), 0
    bend = ts.Member(ts.Axis.arc((0, 0, 0), through, (600, 600, 0)), tube(50, 2), STEEL)
    model = ts.Model(
        [bend],
        [ts.Support(bend, 0, "fixed")],
        [ts.PointLoad(bend, "end", (1e3, 0, 0))],
        stiffeners=[ts.Stiffener(bend, "end", 5)],
    )
    return node_motion(model, (600, 600, 50), 0)


@case(0.07529)
def curved_i() -> Answer:
    points = [(1e4 * sin(radians(a)), 1e4 * cos(radians(a)), 0) for a in (-15, 0, 15)]
    beam = ts.Member(ts.Axis.arc(*points), i_section(300, 150, 7, 10), STEEL)
    model = ts.Model([beam], ends(beam), [ts.PointLoad(beam, beam.length / 2, DOWN)])
    found = ts.static(model, shells="all")
    return -found.at(beam, beam.length / 2)["uz"], found


@case(51.97)
def coped() -> Answer:
    beam, openings = bar(i_section(400, 140, 7, 10), 4000), []
    curves = beam.section.profile.flows.section.walls.curves
    for a, b in ((-10, 300), (3700, 4010)):
        corners = ((a, 100), (b, 100), (b, 300), (a, 300))
        openings += cut_out(
            beam, lambda s, at=corners: Curves.polygon([x + 1j * s(z) for x, z in at])
        )
        whole = Curves.polygon([a - 10j, b - 10j, b + 200j, a + 200j])
        openings += [Opening(beam, k, whole) for k in np.flatnonzero(curves.at(0.5).imag > 199)]
    load = ts.LineLoad(beam, (0, 0, -5), span=(1900, 2100), on=(0, 200))
    return factor([beam], forks(beam), [load], openings=openings)


def cellular(is_braced: bool) -> ts.Model:
    beam, holes = bar(i_section(600, 180, 8, 14), 6000), []
    for x in range(500, 6000, 500):
        holes += cut_out(
            beam,
            lambda s, x=x: Curves.polygon(x + 1j * s(0) + np.array([200, -200]), np.full(2, pi)),
        )
    deck = [ts.Foundation(beam, fix="uy", on=(0, 300))] * is_braced
    load = ts.LineLoad(beam, (0, 0, -1), on=(0, 300))
    return ts.Model([beam], forks(beam), [load], foundations=deck, openings=holes)


@case(0.2155)
def cellular_sag() -> Answer:
    return node_motion(cellular(is_braced=False), (3000, 0, -300), 2)


@case(110.0)
def cellular_braced() -> Answer:
    found = ts.buckling(cellular(is_braced=True), modes=1, shells="all")
    return found.load_factors[0], found


@case(429.4)
def twist_brace() -> Answer:
    beam = bar(i_section(500, 200, 8, 14), 10000)
    supports = [*forks(beam), ts.Support(beam, 5000, "uy rx", on=(0, -250))]
    return factor([beam], supports, hog(beam, -1e6))


@case(82.93)
def channel_vibration() -> Answer:
    beam = bar(lipped(200, 70, 15, 2), 1200)
    found = ts.vibration(ts.Model([beam], forks(beam)), modes=1, shells="all")
    return found.frequencies[0], found


@case(68.01)
def tapered_top() -> Answer:
    beam = bar(i_section(450, 150, 8, 12), 6000, end_section=i_section(150, 150, 8, 12))
    return factor([beam], forks(beam), [ts.PointLoad(beam, 3000, DOWN, on=(0, 150))])


def arch(section: ts.Section) -> Answer:
    points = [(5000 * sin(a), 0, 5000 * cos(a)) for a in (-pi / 4, 0, pi / 4)]
    beam = ts.Member(ts.Axis.arc(*points), section, STEEL)
    return factor([beam], ends(beam), [ts.PointLoad(beam, beam.length / 2, DOWN)])


@case(238.9)
def arch_lateral() -> Answer:
    return arch(i_section(300, 150, 7, 10))


@case(108.2)
def arch_thick() -> Answer:
    return arch(i_section(300, 100, 14, 10))


@case(98.56)
def slender_strut() -> Answer:
    return column(i_section(600, 200, 5, 20), 3000, 1e4)


@case(0.5668)
def box_warping() -> Answer:
    beam = bar(box(400, 100, 5), 1500)
    model = ts.Model(
        [beam],
        [ts.Support(beam, 0, "fixed")],
        [ts.PointLoad(beam, "end", moment=(1e6, 0, 0))],
        stiffeners=[ts.Stiffener(beam, x, 5) for x in range(250, 1501, 250)],
    )
    sway, found = node_motion(model, (1500, 0, 200), 1)
    return 1e3 * sway / 200, found


@case(39.29)
def haunch_cantilever() -> Answer:
    root, tip = (i_section(h, 150, 10, 12) for h in (450, 200))
    beam = bar(root, 5000, end_section=tip, anchor="top")
    load, plate = ts.PointLoad(beam, "end", DOWN, on=(0, 100)), ts.Stiffener(beam, "end", 12)
    return factor([beam], [ts.Support(beam, 0, "fixed")], [load], stiffeners=[plate])


def main(names: list[str]) -> None:
    print("| Case | CalculiX | ThinWall | Deviation | Estimated error | Unknowns | Time, s |")
    print("|---" * 7 + "|")
    for name in names or CASES:
        solve, reference = CASES[name]
        start = time.process_time()
        value, found = solve()
        seconds, shells = time.process_time() - start, found.solution.shells
        cells = f"{reference:.4g} | {value:.4g} | {value / reference - 1:+.1%} | {shells.error:.2%}"
        print(f"| {name} | {cells} | {shells.unknowns} | {seconds:.2f} |", *found.warnings)


if __name__ == "__main__":
    main(sys.argv[1:])
