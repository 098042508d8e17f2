"""Yielding and the walls, in every analysis that has forces."""

import re
from itertools import pairwise
from math import inf, pi

import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import column, forked, line, sketch, steel

E = 210e3
# A square box 200 × 200 × 2 by its centerlines buckles locally at 4 π² D / (b² t) A.
BOX_LOAD = 4 * pi**2 * E * 2**2 / (12 * 0.91 * 200**2) * 1600
OPTIONS = {
    "static": {},
    "second order": {},
    "buckling": {},
    "column check": {},
    "vibration": {"preload": True},
    "harmonic": {"frequencies": [1]},
    "path": {"max_factor": 1},
    "creep": {"model": "spatial"},
}


def solve(kind, **options):
    return tw.run(tw.make_analysis(kind, **options))


def said(result):
    return " ".join(result.Warnings).lower()


def box():
    return tw.make_section(sketch([(0, 0), (200, 0), (200, 200), (0, 200), (0, 0)]), 2)


def welded_i(h, b, t_web, t_flange, **materials):
    """`materials` may have a "web" and a "default"."""
    drawn = sketch([(0, 0), (0, h)], *([(-b / 2, z), (b / 2, z)] for z in (0, h)))
    name = next(f"Edge{k}" for k, e in enumerate(drawn.Shape.Edges, 1) if e.Length == h)
    by_edge = {name if key == "web" else key: own for key, own in materials.items()}
    return tw.make_section(drawn, {name: t_web, "default": t_flange}, materials=by_edge or None)


def beam(section, length, material):
    return tw.make_member(line((0, 0, 0), (length, 0, 0)), section, material)


@pytest.mark.parametrize("kind", OPTIONS)
def test_buckled_walls_are_told(kind):
    column(beam(box(), 1500, tw.make_material("S355")), -2e5)
    result = solve(kind, **OPTIONS[kind])
    assert "local buckling" in said(result)
    for name in {"LocalFactor", "SafetyFactor"} & set(result.PropertiesList):
        assert getattr(result, name) == approx(BOX_LOAD / 2e5, 0.01)


@pytest.mark.parametrize("kind", OPTIONS)
def test_weaker_web_yields_first(kind):
    """At 300 MPa in an S235 web between S460 flanges."""
    strong, weak = tw.make_material("S460"), tw.make_material("S235")
    column(beam(welded_i(100, 80, 10, 10, web=weak, default=strong), 1000, strong), 300 * 2600)
    result = solve(kind, **OPTIONS[kind])
    assert "yield strength of s235" in said(result)
    if kind == "column check":
        assert result.SafetyFactor == approx(235 / 300)


@pytest.mark.parametrize("kind", ["static", "second order", "buckling", "column check", "path"])
def test_ordinary_beam_gets_no_warning(kind):
    section = tw.make_standard_section("I", h=200, b=100, tw=5.6, tf=8.5, r=12)
    column(beam(section, 4000, tw.make_material("S355", proportional_limit=250)), -5e4)
    assert solve(kind, **OPTIONS[kind]).Warnings == []


def test_sizing_counts_the_walls():
    """The stress at which the walls buckle does not change with the scale, so their load grows as
    the area."""
    column(beam(box(), 1500, tw.make_material("S355")), -2e5)
    (scale,) = solve("column check", required=2).RequiredScales
    assert scale**2 * BOX_LOAD == approx(2 * 2e5, 0.02)


@pytest.mark.parametrize(("constant", "expected"), [(0.5, 0.5 * BOX_LOAD / 1e3), (2, 0)])
def test_walls_count_constant_loads(constant, expected):
    member = column(beam(box(), 3000, steel()))
    tw.make_load(member, "end", (-constant * BOX_LOAD, 0, 0), constant=True)
    assert solve("buckling").LocalFactor == approx(expected, 0.02)


def test_pretensioned_strut_fails_by_its_walls():
    member = column(beam(box(), 900, tw.make_material("S355")), -1e4)
    tw.make_load(member, "end", (3e4, 0, 0), constant=True)
    assert solve("column check").SafetyFactors == approx([(BOX_LOAD + 3e4) / 1e4], 0.01)


def test_steel_yields_beside_a_ply_that_fails():
    strip = tw.make_laminate("[90]4", tw.make_material("T300/5208"), 1, 25)
    column(tw.make_member(line((0, 900, 0), (500, 900, 0)), strip), 1e5)
    column(beam(box(), 3000, tw.make_material("S235")), 4e5)
    assert re.search("yield strength of s235.* a ply fails", said(solve("static")))


def test_spring_against_the_twist_of_one_flange_is_told():
    girder = forked(beam(welded_i(400, 200, 6, 14), 8000, steel()))
    tw.make_load(girder, line=(0, 0, 10))
    tw.make_support(girder, "along", springs={"uy": 100, "rx": 1e5}, on="top")
    assert "one flange" in said(solve("buckling"))


def test_plane_creep_tells_the_long_term_factor_out_of_its_plane():
    material = tw.make_material(E=E, nu=0.3, kelvin=[(E, E)])
    member = beam(tw.make_standard_section("rectangle", h=60, b=30), 3000, material)
    euler = pi**2 * E * 60 * 30**3 / 12 / 3000**2
    tw.make_load(column(member, -0.1 * euler), 1500, (0, 0, -1))
    tw.make_load(member, "end", (-0.4 * euler, 0, 0), constant=True)
    assert "factor of 6 and of 1 in the long term" in said(solve("creep"))


def test_strut_governs_among_beams_with_higher_stresses():
    """Shell model of the strut: 986 kN."""
    section, material = welded_i(600, 200, 5, 20), steel()
    for y in range(1000, 7000, 1000):
        girder = forked(tw.make_member(line((0, y, 0), (3000, y, 0)), section, material))
        tw.make_load(girder, 1500, (0, 2e4 + y, -1e5))
    column(beam(section, 3000, material), -1e6)
    assert solve("buckling").LocalFactor == approx(0.986, 0.04)


@pytest.mark.parametrize("count", [1, 6])
def test_column_in_pieces_keeps_its_distortional_mode(count):
    """Shell model: 119.4 kN."""
    corners = [(80, -40), (80, -50), (0, -50), (0, 50), (80, 50), (80, 40)]
    section, material = tw.make_section(sketch(corners), 2), steel()
    ends = pairwise((1200 * k / count, 0, 0) for k in range(count + 1))
    pieces = [tw.make_member(line(*own), section, material) for own in ends]
    tw.make_support(pieces[0], "start", "pinned")
    tw.make_support(pieces[-1], "end", "fork")
    tw.make_load(pieces[-1], "end", (-1e3, 0, 0))
    result = solve("buckling")
    assert result.DistortionalFactor == approx(119.4, 0.03)
    assert "shear strain" not in said(result)


def slender_girder(*moments):
    """In uniform bending, under the first moment and then constant ones, in kN m."""
    girder = forked(beam(welded_i(600, 200, 5, 25), 6000, steel()))
    for k, moment in enumerate(moments):
        for end, sign in (("start", -1), ("end", 1)):
            tw.make_load(girder, end, moment=(0, sign * 1e6 * moment, 0), constant=k > 0)


@pytest.mark.parametrize("kind", ["buckling", "second order", "column check"])
@pytest.mark.parametrize("constant", [0, 400])
def test_slender_web_distorts_in_lateral_buckling(kind, constant):
    """Shell model: 694.7 kN m. A post beside it has the first modes of the beam model."""
    slender_girder(100, *[constant] * bool(constant))
    rod = tw.make_standard_section("rectangle", h=20, b=20)
    post = tw.make_member(line((0, 900, 0), (1000, 900, 0)), rod, steel())
    column(post, -(pi**2) * E * 20**4 / 12 / 1e6 / (7.2 - constant / 100))
    for member in (post, post.Document.Member):
        member.Material.YieldStrength = "900 MPa"
    factor = solve(kind).DistortionalFactor
    assert constant + 100 * factor == approx(694.7, 0.04)


def test_member_that_only_follows_a_mode_does_not_distort():
    section, material = tw.make_standard_section("box", h=100, b=100, t=5), steel()
    corners = (0, 0, 0), (0, 0, 3000), (2000, 0, 3000), (2000, 0, 0)
    left, _, right = (tw.make_member(line(*ends), section, material) for ends in pairwise(corners))
    tw.make_support(left, "start", "fixed")
    tw.make_support(right, "end", "fixed")
    tw.make_load(left, "end", (0, 0, -1e5))
    assert solve("buckling").DistortionalFactor == inf


def test_cantilever_distorts_as_a_column_of_twice_its_length():
    section, material = tw.make_standard_section("lipped C", h=150, b=60, lip=15, t=1.5), steel()
    post = beam(section, 1000, material)
    tw.make_support(post, "start", "fixed")
    tw.make_load(post, "end", (-1e3, 0, 0))
    twice = column(tw.make_member(line((0, 900, 0), (2000, 900, 0)), section, material))
    first, second = (solve("buckling", members=[own]) for own in (post, twice))
    assert first.DistortionalFactor == approx(second.DistortionalFactor, 0.01)


def test_walls_of_a_bowed_column_count_the_bow_moment_of_a_constant_load():
    """The stresses are affine in the loads, as far as the amplification stays as it is."""
    member = column(beam(box(), 3000, steel()), -1e3)
    alone = solve("second order", bow_z=30).LocalFactor
    tw.make_load(member, "end", (-2e4, 0, 0), constant=True)
    assert solve("second order", bow_z=30).LocalFactor == approx(alone - 20, 0.01)


def test_creeping_walls_are_checked_in_the_long_term():
    material = tw.make_material(E=E, nu=0.3, kelvin=[(E / 2, E)])
    column(beam(box(), 1500, material), -BOX_LOAD / 1.5)
    assert re.search(r"long-term modulus.* factor of 0\.(49|5)", said(solve("creep")))


def test_creep_of_a_beam_column_has_the_euler_load():
    section = tw.make_standard_section("tube", d=100, t=4)
    member = column(beam(section, 4000, tw.make_material(E=E, nu=0.3, kelvin=[(E, E)])), -5e4)
    tw.make_load(member, line=(0, 0, -0.5))
    euler, result = pi**3 * E * (100**4 - 92**4) / 64 / 4000**2 / 5e4, solve("creep")
    assert (result.InstantaneousLoadFactor, result.LongTermLoadFactor) == approx(
        (euler, euler / 2), 0.01
    )


def test_walls_of_a_taper_limit_its_capacity():
    small = tw.make_section(sketch([(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]), 2)
    axis = line((0, 0, 0), (3000, 0, 0))
    column(tw.make_member(axis, small, tw.make_material("S355"), end_section=box()), -5e4)
    assert solve("column check").Capacities == approx([-BOX_LOAD], 0.01)


@pytest.mark.parametrize(("required", "words"), [(2, "together they give"), (6, "scaled alike")])
def test_sizes_of_a_stepped_column(required, words):
    material = tw.make_material("S355")
    lower, upper = (
        tw.make_member(
            line((x, 0, 0), (x + 2000, 0, 0)), tw.make_standard_section("tube", d=d, t=4), material
        )
        for x, d in ((0, 100), (2000, 80))
    )
    tw.make_support(lower, "start", "pinned")
    tw.make_support(upper, "end", "fork")
    tw.make_load(upper, "end", (-5e4, 0, 0))
    assert words in said(solve("column check", required=required))


def test_rigid_link_has_no_stress():
    member = beam(box(), 3000, tw.make_material("S355"))
    token = tw.make_standard_section("rectangle", h=2, b=2)
    link = tw.make_member(line((3000, 0, 0), (3100, 0, 0)), token, member.Material, kind="rigid")
    tw.make_support(member, "start", "fixed")
    tw.make_load(link, "end", (1e4, 0, 0))
    assert solve("static").MaxStress.getValueAs("MPa").Value == approx(1e4 / 1600)


def test_stub_is_told_that_shear_strain_is_left_out():
    column(beam(box(), 400, steel()))
    assert "shear strain" in said(solve("static"))


def test_plane_truss_bar_is_told_of_its_euler_load():
    rod = tw.make_standard_section("rectangle", h=10, b=10)
    column(tw.make_member(line((0, 0, 0), (1000, 0, 0)), rod, steel(), kind="truss"), -2e3)
    share = 2e3 / (pi**2 * E * 1e4 / 12 / 1e6)
    assert f"{share:.3f} times the euler load" in said(solve("path", max_factor=1))


def test_lost_load_is_an_error(monkeypatch):
    from thinwall_solvers.frame.discretize import FrameModel

    tw.make_load(column(beam(box(), 3000, tw.make_material("S355"))), 1000, (0, 0, -1e3))
    tw.make_self_weight()
    assert "Balance of loads and reactions" in solve("static").Tables
    monkeypatch.setattr(FrameModel, "_weights", lambda *_: ())
    with pytest.raises(tw.ConvergenceError, match="do not balance"):
        solve("static")
