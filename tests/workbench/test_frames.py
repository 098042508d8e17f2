from math import pi, radians, sqrt

import FreeCAD as App
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import buckle, column, feature, forked, line, sketch, steel

E, G = 210e3, 210e3 / 2.6


def ipe():
    return tw.make_member(
        line((0, 0, 0), (6000, 0, 0)),
        tw.make_standard_section("IPE200", r=12),
        tw.make_material("S355"),
    )


def solve(kind="static", **options):
    return tw.run(tw.make_analysis(kind, **options))


def arc(radius, degrees, normal=(0, 0, 1)):
    return feature(Part.makeCircle(radius, App.Vector(), App.Vector(*normal), 0, degrees), "Arc")


def test_worst_stress_and_its_place():
    beam = forked(ipe())
    tw.make_load(beam, 2000, (0, 0, "-9 kN"))
    tw.make_load(beam, "end", ("10 kN", 0, 0))
    result = solve()
    assert result.MaxStress.getValueAs("MPa").Value == approx(
        12e6 / 194.32e3 + 1e4 / 2848.4, rel=1e-3
    )
    assert (result.MaxStressAt.x, result.MaxStressAt.z, result.MaxStressMember) == approx(
        (2000, -100, "Member"), abs=1e-6
    )


def test_torque_splits_into_uniform_and_warping():
    beam = ipe()
    tw.make_support(beam, "start", "fixed")
    tw.make_load(beam, "end", moment=(1e5, 0, 0))
    result, k = solve(), sqrt(G * 68570 / (E * 12.75e9))
    for x in (0, 700):
        found = tw.probe(result, beam, x)
        assert (found["Tw"], found["Tsv"] + found["Tw"]) == approx(
            (1e5 * 2.718282 ** (-k * x), 1e5), rel=2e-3
        )


def test_combination_of_cases_with_self_weight_and_a_mass(doc):
    beam = forked(ipe())
    tw.make_mass(beam, 3000, "100 kg")
    tw.make_self_weight(case="G")
    tw.make_load(beam, line=(0, 0, "-2 kN/m"), span=(0, "3 m"), case="snow")
    tw.make_load(beam, line=(0, 1, 0), case="wind")
    weight = 9.80665 * (100 + 7850e-9 * 2848.4 * 6000)
    for combination in ("1,35 G + 1.5*snow", {"G": 1.35, "snow": 1.5}):
        found = tw.reaction(solve(combination=combination), doc.Support)
        assert (found["Fz"], found["Fy"]) == approx(
            (1.35 * weight / 2 + 1.5 * 4500, 0), rel=1e-4, abs=1e-6
        )
    with pytest.raises(
        tw.InputError, match=r"no load is in the case 'Q'. The cases are: G, snow, wind"
    ):
        solve(combination="G + Q")


def test_constant_load_and_critical_values_by_member():
    beam = column(ipe())
    tw.make_load(beam, "end", ("-20 kN", 0, 0), constant=True)
    result, euler = buckle(), pi**2 * E * 1423700 / 6000**2
    assert result.LoadFactors == approx([euler / 1000 - 20], rel=1e-4)
    assert result.CriticalAxialForces + result.EffectiveLengthsZ == approx([euler, 6000], rel=1e-4)


@pytest.mark.parametrize("flaw", [{"bow_y": "L/300"}, {"bow_y": "2 cm"}, {"imperfection": 20}])
def test_imperfect_column(flaw):
    beam = column(ipe(), "-40 kN")
    result = solve("second order", **flaw)
    factor = pi**2 * E * 1423700 / 6000**2 / 4e4
    assert result.CriticalLoadFactor == approx(factor, rel=1e-4)
    assert abs(tw.probe(result, beam, 3000)["uy"]) == approx(20 / (factor - 1), rel=2e-4)


def test_second_order_above_the_critical_load_keeps_the_last_result(doc):
    column(ipe(), "-40 kN")
    result = solve("second order")
    doc.Load.ForceX = "-100 kN"
    with pytest.raises(tw.InstabilityError, match=r"critical factor is 0\.819"):
        tw.run(result.Analysis)
    assert result.CriticalLoadFactor > 2


def test_frequency_of_a_beam():
    beam = forked(ipe())
    result = solve("vibration", modes=2, rotary_inertia=False)
    assert result.Frequencies[0] == approx(
        pi / 2 / 6000**2 * sqrt(E * 1423700 / (7.85e-9 * 2848.4)), rel=1e-4
    )
    assert abs(tw.probe(result, beam, 3000)["uy"]) == approx(1)


def test_quarter_circle_cantilever_bends_and_twists():
    beam = tw.make_member(arc(2000, 90), tw.make_section(A=1e3, Iy=1e6, Iz=2e6, J=5e5), steel())
    tw.make_support(beam, "start", "fixed")
    tw.make_load(beam, "end", (0, 0, 10))
    result = solve()
    assert tw.probe(result, beam, "end")["uz"] == approx(
        8e10 * (pi / 4 / (E * 1e6) + (3 * pi / 4 - 2) / (G * 5e5)), rel=5e-4
    )
    third = tw.probe(result, beam, 2000 * pi / 6)
    assert (abs(third["My"]), abs(third["T"])) == approx((2e4 * sqrt(0.75), 1e4), rel=5e-4)


@pytest.mark.parametrize("degrees", [20, 60, 120])
def test_arch_under_uniform_moment_is_timoshenkos(degrees):
    """With Vlasov's warping term."""
    R, Iz, J, Cw = 5000, 1e6, 7e4, 1.2e10
    beam = forked(
        tw.make_member(arc(R, degrees), tw.make_section(A=1e5, Iy=Iz, Iz=1e11, J=J, Cw=Cw), steel())
    )
    tw.make_load(beam, "start", moment=(0, 0, 1e6))
    tw.make_load(beam, "end", moment=(0, 0, -1e6))
    k = pi / (R * radians(degrees))
    bend, twist = E * Iz, G * J + E * Cw * k**2
    root = sqrt(((bend - twist) / (2 * R)) ** 2 + bend * twist * k**2)
    result = buckle()
    found = sorted(result.LoadFactors + result.ReversedLoadFactors)
    assert found == approx(
        [(root + sign * (bend + twist) / (2 * R)) / 1e6 for sign in (-1, 1)], rel=5e-3
    )


def i_section(depth):
    lines = [[(-75, z), (75, z)] for z in (-depth / 2, depth / 2)]
    return tw.make_section(
        sketch(*lines, [(0, -depth / 2), (0, depth / 2)]), {"default": 12, "Edge3": 8}
    )


def critical_end_moment(first, last):
    beam = tw.make_member(
        line((0, 0, 0), (8000, 0, 0)), i_section(first), steel(), end_section=i_section(last)
    )
    tw.make_load(forked(beam), "start", moment=(0, 1e6, 0))
    return buckle(members=beam).LoadFactors[0]


def test_tapered_beam_against_shells():
    """The values are from benchmarks/tapered_shells.py. Shells distort, and give about 2% less."""
    prismatic, *tapered = (
        critical_end_moment(*depths) for depths in ((400, 400), (600, 200), (200, 600))
    )
    assert [prismatic, *tapered] == approx([141.14, 156.04, 128.42], rel=0.03)
    assert [x / prismatic for x in tapered] == approx([156.04 / 141.14, 128.42 / 141.14], rel=0.01)


def test_tapered_cantilever_deflection_and_stress():
    root, tip = (tw.make_standard_section("rectangle", h=h, b=20) for h in (200, 100))
    beam = tw.make_member(line((0, 0, 0), (3000, 0, 0)), root, steel(), end_section=tip)
    tw.make_support(beam, "start", "fixed")
    tw.make_load(beam, "end", (0, 0, 1000))
    result = solve()
    assert tw.probe(result, beam, "end")["uz"] == approx(
        1000 * 3000**3 / (E * 20 * 100**3 / 12) * (0.693147 - 0.625), rel=1e-3
    )
    assert result.MaxStress.getValueAs("MPa").Value == approx(3e6 / (20 * 200**2 / 6), rel=1e-3)


def test_unlike_sections_make_no_taper():
    with pytest.raises(tw.InputError, match="not drawn alike"):
        tw.make_member(
            line((0, 0, 0), (3000, 0, 0)),
            i_section(99),
            steel(),
            end_section=tw.make_standard_section("IPE200"),
        )
