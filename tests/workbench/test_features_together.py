"""Where two features meet, against closed forms."""

import re
from math import exp, pi, sqrt

import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import column, forked, line, sketch


def solve(kind, **options):
    return tw.run(tw.make_analysis(kind, **options))


def beam(section, length, material=None, z=0):
    return tw.make_member(line((0, 0, z), (length, 0, z)), section, material)


def channel():
    return tw.make_standard_section("channel", h=100, b=50, tw=2, tf=2)


def strip(length, z=0):
    return beam(tw.make_laminate("[0/90]s", tw.make_material("T300/5208"), 1, 25), length, z=z)


def test_laminate_hides_nothing_of_the_steel_beside_it():
    section = tw.make_standard_section("rectangle", h=40, b=20)
    tw.make_load(forked(beam(section, 2000, tw.make_material("S235"))), 1000, (0, 0, -5e3))
    forked(strip(100, z=500))
    assert "yield" in " ".join(solve("static").Warnings)
    sideways = pi / 2 / 2000**2 * sqrt(210e3 * 20**2 / 12 / 7.85e-9)
    assert solve("vibration").Frequencies[0] == approx(sideways, 1e-3)


def test_laminated_strut_in_every_analysis_of_stability():
    strut = column(strip(500), -100)
    euler = pi**2 * strut.Section.D11 / 500**2
    assert tw.probe(solve("buckling"), strut, 250)["N"] == approx(-euler)
    assert solve("column check").SafetyFactor == approx(euler / 100, 1e-3)
    added = tw.probe(solve("second order", bow_z=1), strut, 250)["uz"]
    assert added == approx(100 / (euler - 100), 1e-3)


def test_walls_expand_by_their_own_material():
    """The curvature is Δα ΔT A z / I of the flange that expands more."""
    usual, other = (tw.make_material(E=2e5, nu=0.3, thermal_expansion=a) for a in (1e-5, 2.3e-5))
    walls = sketch([(-50, 100), (50, 100)], [(0, 100), (0, 0)], [(-50, 0), (50, 0)])
    section = tw.make_section(walls, 10, materials={"Edge1": other, "default": usual})
    member = forked(beam(section, 3000, usual))
    tw.make_load(member, temperature=100)
    curvature = 1.3e-5 * 100 * 1000 * 50 / (2 * 1000 * 50**2 + 10 * 100**3 / 12)
    found = tw.probe(solve("path", max_factor=1, plane="XZ"), member, 1500)
    assert found["uz"] == approx(curvature * 3000**2 / 8, 0.01)


@pytest.mark.parametrize("kind", ["static", "creep"])
def test_self_weight_twists_a_channel(kind):
    material = tw.make_material("S355", kelvin=[("900 GPa", "900 GPa*years")])
    root = tw.make_support(beam(section := channel(), 1000, material), "start", "fixed")
    tw.make_self_weight()
    weight = section.Area.Value * 7.85e-9 * 9806.65 * 1000
    torque = tw.reaction(solve(kind), root)["Mx"]
    assert torque == approx(-weight * section.ShearCenterY.Value, 5e-3)


def test_box_creeps_in_space_as_its_material_does():
    material = tw.make_material(E=3000, nu=0.3, kelvin=[(3000, 3000)])
    member = beam(tw.make_standard_section("box", h=80, b=40, t=3), 1000, material)
    tw.make_support(member, "start", "fixed")
    tw.make_load(member, "end", moment=(100, 0, 0))
    result = solve("creep", duration=2)
    first, last = (tw.probe(result, member, 100, time=time)["rx"] for time in (0, 2))
    assert last / first == approx(2 - exp(-2), 2e-3)


def test_channel_resonates_with_twist_at_its_natural_frequencies():
    member = forked(beam(channel(), 3000, tw.make_material("S355")))
    tw.make_load(member, 1500, (0, 0, -1))
    coupled = solve("vibration", modes=2).Frequencies[1]
    light, heavy = (solve("harmonic", frequencies=[coupled], damping=z) for z in (0.001, 0.002))
    twists = [tw.probe(own, member, 1500, frequency=coupled)["rx"] for own in (light, heavy)]
    assert abs(twists[0] / twists[1]) == approx(2, 0.01)  # only at resonance


def test_sweep_that_steps_over_a_resonance_tells_its_amplitude():
    """By the first mode alone it is 2 P L³ / (π⁴ EI) / (2ζ)."""
    section = tw.make_standard_section("box", h=100, b=100, t=5)
    tw.make_load(forked(beam(section, 6000, tw.make_material("S355"))), 3000, (0, 0, 500))
    peak = 2 * 500 * 6000**3 / (pi**4 * 210e3 * section.Iy.Value) / 0.02
    first, second = solve("harmonic", frequencies="0 to 100", damping=0.01).Warnings
    assert float(re.search(r"amplitude is (\S+) mm", first)[1]) == approx(peak, 5e-3)
    assert "yield" in second


def test_amplitude_counts_the_twist():
    section = tw.make_standard_section("tube", d=100, t=5)
    member = beam(section, 1000, material := tw.make_material("S355"))
    tw.make_support(member, "start", "fixed")
    tw.make_load(member, "end", moment=(1e5, 0, 0))
    twist = 1e5 * 1000 / (material.ShearModulus.getValueAs("MPa").Value * section.J.Value)
    assert solve("harmonic", frequencies=[0]).Amplitudes == approx([50 * twist], 1e-3)


@pytest.mark.parametrize("is_laminate", [True, False])
def test_spring_is_damped_as_a_member_is(is_laminate):
    """At no frequency the amplitude is the static one over |1 + 2iζ|."""
    member = strip(500) if is_laminate else beam(channel(), 500, tw.make_material("S355"))
    tw.make_support(member, "start", "pinned")
    tw.make_support(member, "end", "uy rx", springs={"uz": 2})
    tw.make_load(member, "end", (0, 0, 1))
    assert solve("harmonic", frequencies=[0], damping=0.5).Amplitudes == approx([0.5 / sqrt(2)])


def test_path_takes_the_shear_modulus_of_timber():
    """Timoshenko's beam, with G = 650 and five sixths of the area."""
    section = tw.make_standard_section("rectangle", h=600, b=140)
    member = forked(beam(section, 6000, tw.make_material("GL24h")))
    tw.make_load(member, line=(0, 0, -10))
    sag = 50 * 6000**4 / 384 / 11500 / 2.52e9 + 10 * 6000**2 / 8 / (650 * 70000)
    assert tw.probe(solve("path", max_factor=1), member, 3000)["uz"] == approx(-sag, 0.02)


def test_path_takes_an_axial_line_load_on_top():
    """It is a distributed moment m, which moves the tip by m L³ / (3 EI)."""
    section = tw.make_standard_section("rectangle", h=40, b=20)
    member = beam(section, 3000, tw.make_material("S355"))
    tw.make_support(member, "start", "fixed")
    tw.make_load(member, line=(-0.001, 0, 0), on="top")
    tip = tw.probe(solve("path", max_factor=1, plane="XZ"), member, "end")["uz"]
    assert tip == approx(0.02 * 3000**3 / (210e3 * 20 * 40**3 / 4), 0.01)


def test_plane_truss_bar_bends_under_its_weight():
    section = tw.make_standard_section("rectangle", h=40, b=20)
    axis = line((0, 0, 0), (2000, 0, 0))
    bar = forked(tw.make_member(axis, section, tw.make_material("S355"), kind="truss"))
    tw.make_self_weight()
    moment = tw.probe(solve("path", max_factor=1), bar, 1000)["My"]
    assert moment == approx(-800 * 7.85e-9 * 9806.65 * 2000**2 / 8, 5e-3)


def test_path_gives_the_forces_of_an_anchored_taper_in_its_axes():
    first, last = (tw.make_standard_section("rectangle", h=h, b=50) for h in (300, 100))
    axis = line((0, 0, 0), (2000, 0, 0))
    wedge = tw.make_member(axis, first, tw.make_material("S355"), anchor="top", end_section=last)
    tw.make_support(wedge, "start", "fixed")
    tw.make_load(wedge, "end", (300, 0, -100))
    found = tw.probe(tw.run(tw.make_analysis("path", max_factor=1)), wedge, 1000)
    assert (found["N"], found["Vz"]) == approx((300, -100), 5e-3)
