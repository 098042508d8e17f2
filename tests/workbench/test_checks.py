"""Yielding and the walls, in every analysis that has forces."""

from itertools import pairwise
from math import pi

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


def test_slender_web_distorts_in_lateral_buckling():
    """Shell model: 694.7 kN m."""
    girder = forked(beam(welded_i(600, 200, 5, 25), 6000, steel()))
    for end, moment in (("start", -1e6), ("end", 1e6)):
        tw.make_load(girder, end, moment=(0, moment, 0))
    result = solve("buckling")
    assert result.DistortionalFactor == approx(694.7, 0.04)
    assert "distortional buckling comes first" in said(result)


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
