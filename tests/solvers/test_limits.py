"""The estimates of what the beam model leaves out.

Values with no formula are of CalculiX 2.20 shell models (S8R), with the walls at their midlines.
"""

from dataclasses import replace
from itertools import pairwise
from math import cos, pi, sin, sqrt

import numpy as np
import pytest
from pytest import approx

import thinwall_solvers as ts
from thinwall_solvers.analyses.column_check import column_check
from thinwall_solvers.checks.limits.limit import Cause, Quantity
from thinwall_solvers.laminate.plies import Ply
from thinwall_solvers.model.details import Opening, Stiffener
from thinwall_solvers.section.curves import Curves

E = 210e3
STEEL = ts.Material(E, density=7.85e-9)
S355 = replace(STEEL, yield_strength=355)


def i_section(h, b, web, flange):
    flanges = [((-b / 2, z), (b / 2, z), flange) for z in (h / 2, -h / 2)]
    return ts.Section.centerlines(((0, -h / 2), (0, h / 2), web), *flanges)


def folded(points, t):
    return ts.Section.centerlines(*((a, b, t) for a, b in pairwise(points)))


def box(h, b, t):
    return folded([(0, -h / 2), (b, -h / 2), (b, h / 2), (0, h / 2), (0, -h / 2)], t)


def beam(section, length, material=STEEL, y=0, **more):
    return ts.Member(ts.Axis.line((0, y, 0), (length, y, 0)), section, material, **more)


def forks(member, on=None):
    return [ts.Support(member, "start", "pinned", on=on), ts.Support(member, "end", "fork", on=on)]


def central(member, force=1e3, **more):
    return [ts.PointLoad(member, member.length / 2, (0, 0, -force), **more)]


def hogging(member, M=1e6):
    return [ts.PointLoad(member, at, moment=(0, k * M, 0)) for at, k in (("start", -1), ("end", 1))]


def braced(member, force=1e3, **more):
    supports = [*forks(member), ts.Support(member, member.length / 2, "uy rx")]
    return ts.Model([member], supports, central(member, force), **more)


def girder(force=1e3, **more):
    return braced(beam(i_section(1200, 350, 6, 25), 4800, **more), force)


def patch():
    member = beam(i_section(600, 200, 5, 15), 3000)
    braces = [ts.Support(member, 1500, "uy", on=(0, z)) for z in (300, -300)]
    load = ts.LineLoad(member, (0, 0, -5), span=(1400, 1600), on=(0, 300))
    return ts.Model([member], forks(member) + braces, [load])


def bearing():
    member = beam(i_section(930, 330, 4.8, 15), 5060)
    held = [ts.Support(member, at, "uy", on=(0, 465)) for at in ("start", "end")]
    supports = [*forks(member, (0, -465)), *held, ts.Support(member, 2530, "uy rx")]
    return ts.Model([member], supports, central(member))


def seated():
    member = beam(i_section(400, 180, 8.6, 13.5), 5000)
    return ts.Model([member], forks(member, (0, -200)), central(member))


def under_a_slab(M=1e6):
    member = beam(i_section(600, 200, 10, 16), 8000)
    slab = ts.Foundation(member, {"uy": 1e4, "rx": 1e9}, on=(0, 300))
    return ts.Model([member], forks(member), hogging(member, M), foundations=[slab])


def walls_of(member):
    """The index of the web, which runs upwards, and those of the top flange."""
    curves = member.section.profile.flows.section.walls.curves
    (web,) = np.flatnonzero(curves.chord.imag > 1)
    return int(web), np.flatnonzero(curves.at(0.5).imag > 1).tolist()


def rectangle(x0, x1, s0, s1):
    return Curves.polygon([x0 + 1j * s0, x1 + 1j * s0, x1 + 1j * s1, x0 + 1j * s1])


def coped():
    member = beam(i_section(400, 140, 7, 10), 4000)
    web, top = walls_of(member)
    openings = [
        Opening(member, wall, rectangle(x, x + 300, 300 * (wall == web), 400))
        for x in (0, 3700)
        for wall in (web, *top)
    ]
    load = ts.LineLoad(member, (0, 0, -5), span=(1900, 2100), on=(0, 200))
    return ts.Model([member], forks(member), [load], openings=openings)


def cellular(diameter=400):
    member = beam(i_section(600, 180, 8, 14), 6000)
    circle = Curves.polygon(np.array([-0.5, 0.5]) * diameter + 300j, pi)
    holes = [Opening(member, walls_of(member)[0], circle.moved(500 * k)) for k in range(1, 12)]
    load, deck = ts.LineLoad(member, (0, 0, -1), on="top"), {"uy": 1e4}
    return ts.Model(
        [member],
        forks(member),
        [load],
        openings=holes,
        foundations=[ts.Foundation(member, deck, on="top")],
    )


def arch():
    points = [(5000 * sin(a), 0, 5000 * cos(a)) for a in (-pi / 4, 0, pi / 4)]
    member = ts.Member(ts.Axis.arc(*points), i_section(300, 150, 7, 10), STEEL)
    supports = [ts.Support(member, at, "fixed") for at in ("start", "end")]
    return ts.Model([member], supports, central(member))


def l_frame(section=None):
    corners, section = (
        [(0, 0, 0), (0, 0, 3000), (3000, 0, 3000)],
        section or i_section(300, 150, 7, 10),
    )
    post, arm = (ts.Member(ts.Axis.line(a, b), section, STEEL) for a, b in pairwise(corners))
    load = ts.PointLoad(arm, "end", (0, 0, -1e3))
    return ts.Model([post, arm], [ts.Support(post, "start", "fixed")], [load])


def glass_girder():
    glass = ts.Material(23e3, nu=0.23, G=3e3, orthotropy=Ply(23e3, 7e3, 3e3, 0.23, 3e3, 3e3))
    return braced(beam(i_section(820, 260, 5.6, 16.9), 3510, glass), 100)


def governing(results, quantity=Quantity.FACTOR):
    limits = results.checks.limits if results.checks else ()
    found = [own for own in limits if own.governs and own.quantity == quantity]
    return min(found, key=lambda own: own.severity, default=None)


def offers(results):
    return [own for own in results.findings if own.shell_members]


@pytest.mark.parametrize(
    ("build", "cause", "factor"),
    [
        (girder, Cause.SHEAR, 652.1),
        (glass_girder, Cause.SHEAR, 290.7),
        (patch, Cause.PATCH, 226.6),
        (bearing, Cause.BEARING, 111.1),
        (seated, Cause.SEAT, 157.6),
        (under_a_slab, Cause.RESTRAINED, 1189),
        (coped, Cause.COPED_END, 51.97),
        (cellular, Cause.HOLE, 110.0),
        (arch, Cause.BEND, 238.9),
    ],
)
def test_the_cause_that_governs_is_named_with_its_factor(build, cause, factor):
    found = ts.buckling(build())
    assert (governing(found).cause, governing(found).estimate) == (cause, approx(factor, rel=0.1))
    (offer,) = offers(found)
    assert cause.value in offer.text()
    assert offer.text().endswith("Check Member with the shell model.")


def test_lateral_distortion_offers_the_shell_model_in_its_one_warning():
    member = beam(i_section(600, 200, 5, 25), 6000)
    found = ts.buckling(ts.Model([member], forks(member), hogging(member)))
    assert governing(found).estimate == approx(694.7, rel=0.03)
    assert [own.shell_members for own in found.findings] == [("Member",)]


def cantilever(section, length, on=None, plate=False, material=STEEL):
    member = beam(section, length, material)
    return ts.Model(
        [member],
        [ts.Support(member, "start", "fixed")],
        [ts.PointLoad(member, "end", (0, 0, -1e4), on=on)],
        stiffeners=[Stiffener(member, "end", 8)] * plate,
    )


def purlin(family, r):
    member = beam(ts.Section.standard(family, h=200, b=65, lip=20, t=2, r=r), 5000)
    sheet = ts.Foundation(member, {"rx": 1000}, fix="uy", on="top")
    uplift = ts.LineLoad(member, (0, 0, 1), on="top")
    return ts.Model([member], forks(member), [uplift], foundations=[sheet])


@pytest.mark.parametrize(("on", "plate"), [(None, False), (None, True), ("top", False)])
def test_the_web_of_a_cantilever_bends_as_in_the_shell_model(on, plate):
    model = cantilever(i_section(585, 200, 6, 15), 4000, on, plate)
    found, shell = ts.buckling(model), ts.buckling(model, shells=model.members, modes=1)
    assert governing(found).cause == Cause.WEB
    assert 0.97 < governing(found).estimate / shell.load_factors[0] < (1.15 if on or plate else 1.4)
    assert [own.shell_members for own in offers(found)] == [("Member",)]


def test_the_bending_of_a_web_is_the_same_in_pieces_in_metres_and_backwards():
    whole = governing(ts.buckling(cantilever(i_section(585, 200, 6, 15), 4000, "top")))
    section, steel = i_section(0.585, 0.2, 0.006, 0.015), ts.Material(E * 1e6)
    tip, root = (
        ts.Member(ts.Axis.line((0, a, 0), (0, b, 0)), section, steel) for a, b in ((4, 3), (3, 0))
    )
    load = ts.PointLoad(tip, "start", (0, 0, -1e4), on="top")
    found = ts.buckling(ts.Model([root, tip], [ts.Support(root, "end", "fixed")], [load]))
    assert governing(found).estimate == approx(whole.estimate, rel=0.01)


def test_a_constant_load_takes_its_share_off_a_cantilever():
    model = cantilever(i_section(585, 200, 6, 15), 4000, "top")
    alone = governing(ts.buckling(model)).estimate
    held = replace(model.loads[0].times(alone / 2), constant=True)
    found = ts.buckling(model.with_loads([*model.loads, held]))
    assert governing(found).estimate == approx(alone / 2, rel=0.02)


@pytest.mark.parametrize("family", ["lipped Z", "lipped C"])
def test_rounded_corners_do_not_hide_the_distortion_of_a_purlin(family):
    sharp, rounded = (
        {own.cause: own.estimate for own in ts.buckling(purlin(family, r), modes=1).checks.limits}
        for r in (0, 3)
    )
    assert rounded[Cause.RESTRAINED] == approx(sharp[Cause.RESTRAINED], rel=0.03)
    assert offers(ts.static(purlin(family, 3)))


def test_a_long_square_tube_in_torsion_is_four_plates_in_shear():
    """Each lies between a hinged plate's 5.34 and a clamped one's 8.98, and near the first."""
    member = beam(box(200, 200, 1), 6000)
    supports = [ts.Support(member, "start", "pinned"), ts.Support(member, "end", "uy uz")]
    found = ts.buckling(
        ts.Model([member], supports, [ts.PointLoad(member, "end", moment=(1, 0, 0))])
    )
    k = governing(found).estimate / (2 * 200**2) / (pi**2 * E / 10.92 / 200**2)
    assert 5.34 < k < 6.4


def test_stiffeners_shorten_the_panels():
    """Panels of 0.4 depths have k near 37, where those of two depths have 10."""
    plain = girder()
    ribs = [Stiffener(plain.members[0], 480 * k, 12) for k in range(1, 10)]
    loaded = plain.with_loads(central(plain.members[0], 7e5))
    assert governing(ts.static(loaded)).estimate == approx(652.1 / 700, rel=0.05)
    assert not offers(ts.static(replace(loaded, stiffeners=ribs)))


def test_a_stiffener_takes_a_patch_load_and_holds_a_seat():
    for model, places, cause in ((patch(), [1500], Cause.PATCH), (seated(), [0, 5000], Cause.SEAT)):
        ribs = [Stiffener(model.members[0], x, 10) for x in places]
        limits = ts.buckling(replace(model, stiffeners=ribs)).checks.limits
        assert cause not in [own.cause for own in limits]


def test_a_load_that_hangs_from_the_bottom_flange_buckles_no_web_beneath_it():
    model = patch()
    hung = model.with_loads([replace(model.loads[0], on=(0, -300))])
    assert governing(ts.buckling(hung)).cause == Cause.SHEAR


@pytest.mark.parametrize("unit", [1, 1e-3])
def test_pieces_drawn_both_ways_and_the_units_change_nothing(unit):
    section, steel = i_section(*np.multiply((1200, 350, 6, 25), unit)), ts.Material(E / unit**2)
    ends = [(0, 900), (2400, 900), (2400, 3000), (4800, 3000)]
    parts = [
        ts.Member(ts.Axis.line((0, a * unit, 0), (0, b * unit, 0)), section, steel) for a, b in ends
    ]
    supports = [
        ts.Support(parts[0], "start", "pinned"),
        ts.Support(parts[2], "start", "uy rx"),
        ts.Support(parts[3], "start", "fork"),
    ]
    found = ts.buckling(ts.Model(parts, supports, [ts.PointLoad(parts[2], "start", (0, 0, -1e3))]))
    assert governing(found).estimate == approx(652.1, rel=0.03)


@pytest.mark.parametrize(("build", "factor"), [(girder, 652.1), (patch, 226.6), (cellular, 110.0)])
def test_constant_loads_use_up_their_share(build, factor):
    model = build()
    held = [replace(own.times(0.4 * factor), constant=True) for own in model.loads]
    found = ts.buckling(model.with_loads([*model.loads, *held]))
    assert governing(found).estimate == approx(0.6 * factor, rel=0.17)


@pytest.mark.parametrize("analysis", [ts.static, ts.second_order, column_check, "preload"])
def test_every_analysis_with_forces_warns_near_the_load(analysis):
    solve = (lambda model: ts.vibration(model, preload=True)) if analysis == "preload" else analysis
    found = solve(girder(6e5, material=S355))
    assert governing(found).estimate == approx(652.1 / 600, rel=0.05)
    if analysis is not column_check:
        assert not governing(solve(girder(3e5, material=S355)))


@pytest.mark.parametrize("analysis", [ts.static, ts.second_order])
def test_restrained_distortion_is_told_under_a_plain_load(analysis):
    assert governing(analysis(under_a_slab(1.1e9))).estimate == approx(1189 / 1100, rel=0.1)
    assert not offers(analysis(under_a_slab(2e7)))


def test_one_warning_names_all_the_members_of_a_cause_and_no_shell():
    section = i_section(1200, 350, 6, 25)
    parts = [
        braced(beam(section, 4800, y=2000 * k, name=f"G{k}"), force)
        for k, force in enumerate((6e5, 7e5, 1e5))
    ]
    model = ts.Model(
        *(sum((getattr(own, key) for own in parts), ()) for key in ("members", "supports", "loads"))
    )
    assert [own.shell_members for own in offers(ts.static(model))] == [("G1", "G0")]
    found = ts.static(model, shells=[model.members[1]])
    assert [own.shell_members for own in offers(found)] == [("G0",)]


def test_a_long_tube_flattens_at_about_brazier_s_moment():
    member = beam(ts.Section.standard("tube", d=201, t=1), 10000)
    found = ts.buckling(ts.Model([member], forks(member), hogging(member, 1)), modes=1)
    assert governing(found).cause == Cause.FLATTENING
    assert governing(found).estimate == approx(0.987 * E * 100 / sqrt(0.91), rel=0.07)
    assert not offers(found)


def test_a_long_bend_has_von_karman_s_flexibility():
    points = [(1500 * sin(a), 1500 * cos(a), 0) for a in (0, 1.5, 3)]
    member = ts.Member(ts.Axis.arc(*points), ts.Section.standard("tube", d=102, t=2), STEEL)
    load = ts.PointLoad(member, "end", moment=(0, 0, 1e3))
    found = ts.static(ts.Model([member], [ts.Support(member, "start", "fixed")], [load]))
    factor = 1 + 9 / (1 + 12 * (2 * 1500 / 50**2) ** 2 / 0.91)
    assert governing(found, Quantity.DISPLACEMENT).estimate == approx(factor, rel=0.03)


def test_a_box_distorts_under_one_web_but_not_under_both_or_at_a_diaphragm():
    member = beam(box(300, 400, 4), 4000)
    left, right = (central(member, on=(y, 0)) for y in (-200, 200))
    model = ts.Model([member], forks(member), right)
    found = governing(ts.static(model), Quantity.DISPLACEMENT)
    assert found.estimate == approx(0.1466 / 0.07355, rel=0.1)
    assert not offers(ts.static(model.with_loads(left + right)))
    assert not offers(ts.static(replace(model, stiffeners=[Stiffener(member, 2000, 6)])))


def test_holes_add_deflection_and_stress_but_those_of_bolts_do_not():
    """The shell model sags 0.2155, and a beam with shear strain 0.148."""
    found = ts.static(replace(cellular(), shear_strain=True))
    assert governing(found, Quantity.DISPLACEMENT).estimate == approx(0.2155 / 0.148, rel=0.1)
    net = 4.5e6 * 300 / (found.solution.model.members[0].section.constants.Iy - 8 * 400**3 / 12)
    assert governing(found, Quantity.STRESS).estimate > net
    assert not offers(ts.static(cellular(22)))


def test_the_first_frequency_of_a_short_channel_is_distortional():
    lipped = folded([(70, -85), (70, -100), (0, -100), (0, 100), (70, 100), (70, 85)], 2)
    member = beam(lipped, 1200)
    found = governing(ts.vibration(ts.Model([member], forks(member))), Quantity.FREQUENCY)
    assert (found.mode, found.estimate) == (1, approx(82.93, rel=0.05))


def test_corners_are_told_without_the_shell_model():
    found = ts.buckling(model := l_frame())
    assert (governing(found).estimate, offers(found)) == (approx(19.08, rel=0.1), [])
    stiffened = replace(model, stiffeners=[Stiffener(model.members[0], "end", 10)])
    assert not governing(ts.buckling(stiffened))
    channel = folded([(75, 100), (0, 100), (0, -100), (75, -100)], 6)
    assert "corner of channels" in ts.static(l_frame(channel)).warnings[0]


def test_shear_strain_is_told_in_an_arc():
    """The shell model sags 13% more."""
    points = [(1e4 * sin(a), 1e4 * cos(a), 0) for a in (-pi / 12, 0, pi / 12)]
    member = ts.Member(ts.Axis.arc(*points), i_section(300, 150, 7, 10), STEEL)
    supports = [ts.Support(member, at, "fixed") for at in ("start", "end")]
    (finding,) = ts.static(ts.Model([member], supports, central(member))).findings
    assert float(finding.values["percent"]) == approx(13, abs=2)


@pytest.mark.parametrize(
    ("family", "sizes"),
    [
        ("I", {"h": 400, "b": 180, "tw": 8.6, "tf": 13.5, "r": 21}),
        ("I", {"h": 290, "b": 300, "tw": 8.5, "tf": 14, "r": 27}),
        ("channel", {"h": 200, "b": 75, "tw": 8.5, "tf": 11.5, "r": 11}),
        ("box", {"h": 200, "b": 100, "t": 6, "r": 6}),
    ],
)
def test_ordinary_beams_are_not_sent_to_the_shell_model(family, sizes):
    section = ts.Section.standard(family, **sizes)
    for depths in (12, 24):
        member = beam(section, depths * sizes["h"], S355)
        force = 1600 * section.constants.Iy / sizes["h"] / member.length
        model = ts.Model([member], forks(member), central(member, force, on="top"))
        for analysis in (ts.static, ts.buckling, ts.vibration):
            assert not offers(analysis(model))
