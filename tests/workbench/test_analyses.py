from math import pi

import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import CHANNEL, buckle, column, feature, forked, line, prism, sketch, steel
from reference_cases import BEAMS, FREEDOM_NAMES, SINGLE_MEMBER_BUCKLING, variants

I_CENTERLINES = [(-100, 200), (100, 200)], [(0, -200), (0, 200)], [(-100, -200), (100, -200)]


def i_beam(end=(6000, 0, 0), **options):
    section = tw.make_section(sketch(*I_CENTERLINES), {"default": 12, "Edge2": 8})
    return tw.make_member(
        line((0, 0, 0), end), section, tw.make_material(E=210e3, G=81e3), **options
    )


def reference_member(inputs):
    given = dict(inputs["section"])
    center = given.pop("ys", 0), given.pop("zs", 0)
    section = tw.make_section(Cw=given.pop("Iw"), shear_center=center, **given)
    material = tw.make_material(E=inputs["E"], G=inputs["G"])
    axis = line((0, 0, 0), App.Vector(2, -6, 3) * (inputs["L"] / 7))
    member = tw.make_member(axis, section, material, roll=25)
    tw.make_support(member, "start", "ux")
    for item in inputs["supports"]:
        tw.make_support(member, item["x"], " ".join(map(FREEDOM_NAMES.get, item["fix"])))
    for item in inputs.get("springs", []):
        tw.make_support(member, "along", springs={"uy": item["ky"]}, on=(0, item["z"]))
    for item in inputs["loads"]:
        F, M, q = ([item.get(letter + axis, 0) for axis in "xyz"] for letter in "FMq")
        on = (item.get("y", 0), item["z"]) if "z" in item else None
        if "x" in item:
            bimoment = F[0] * item.get("omega", 0)
            tw.make_load(member, item["x"], F, M, bimoment, on, axes="member")
        else:
            tw.make_load(member, line=q, on=on, axes="member")
    return member


@pytest.mark.parametrize("name", SINGLE_MEMBER_BUCKLING)
def test_reference_case(name):
    for inputs, expected in variants(BEAMS[name]):
        wanted = expected.get("factors") or [expected["factor"]]
        result = buckle(len(wanted), [reference_member(inputs)])
        assert result.LoadFactors == approx(wanted, rel=BEAMS[name]["rel_tol"])
        if "factor_reversed" in expected:
            wanted = [expected["factor_reversed"]]
            assert result.ReversedLoadFactors == approx(wanted, rel=BEAMS[name]["rel_tol"])


@pytest.mark.parametrize(("name", "point"), [("top", (0, 206)), ("bottom", (0, -206))])
def test_top_and_bottom_are_the_outer_faces(name, point):
    load = tw.make_load(beam := forked(i_beam()), line=(0, 0, "-1 kN/m"), on=name)
    named = buckle().LoadFactors
    load.On, load.OnZ = "point", point[1]
    assert buckle(members=beam).LoadFactors == approx(named)


@pytest.mark.parametrize(
    ("end", "roll", "y", "z"),
    [
        ((9, 0, 0), 0, (0, 1, 0), (0, 0, 1)),
        ((0, 9, 0), 0, (-1, 0, 0), (0, 0, 1)),
        ((0, 0, 9), 0, (0, 1, 0), (-1, 0, 0)),
        ((0, 0, -9), 0, (0, 1, 0), (1, 0, 0)),
        ((9, 0, 0), "90°", (0, 0, 1), (0, -1, 0)),
    ],
)
def test_member_axes(end, roll, y, z):
    turn = i_beam(end, roll=roll).Frame.Rotation
    assert tuple(turn.multVec(App.Vector(0, 1, 0))) == approx(y, abs=1e-12)
    assert tuple(turn.multVec(App.Vector(0, 0, 1))) == approx(z, abs=1e-12)


def test_anchor_puts_the_top_on_the_line():
    assert tuple(i_beam(anchor="top").Frame.Base) == approx((0, 0, -206))


def test_statics_and_probe():
    beam = forked(i_beam())
    tw.make_load(beam, line=(0, 0, "-2 kN/m"))
    result = tw.run(tw.make_analysis("static"))
    sag = 5 * 2 * 6000**4 / (384 * 210e3 * 234666667)
    middle = tw.probe(result, beam, "3 m")
    assert " ".join(middle) == "ux uy uz rx ry rz N Vy Vz T My Mz B Tsv Tw"
    assert (middle["uz"], middle["My"], result.MaxDisplacement.Value) == approx((-sag, -9e6, sag))
    assert tw.probe(result, beam, "end")["Vz"] == approx(6000)


def test_axial_force_on_a_flange_tip_brings_its_bimoment():
    beam = forked(i_beam())
    tw.make_load(beam, "end", (1000, 0, 0), on=(100, 200))
    at_end = tw.probe(tw.run(tw.make_analysis("static")), beam, "end")
    assert [at_end[key] for key in ("N", "My", "Mz", "B")] == approx([1e3, 2e5, -1e5, -2e7])


def test_mode_shape_and_its_resultants():
    beam = column(i_beam())
    result = buckle(2)
    quarter, middle = (tw.probe(result, beam, x, mode=2) for x in (1500, 3000))
    assert quarter["rx"] / middle["rx"] == approx(2**-0.5, rel=1e-4)
    assert middle["N"] == approx(-1000 * result.LoadFactors[1])
    assert result.Shape.BoundBox.YLength > 400


def test_member_in_tension_says_that_it_cannot_buckle():
    column(i_beam(), force="1 kN")
    result = buckle()
    assert (result.LoadFactors, result.Summary[0]) == ([], "No buckling")
    assert "cannot buckle" in result.Warnings[0]
    assert result.ReversedLoadFactors == approx([pi**2 * 210 * 16e6 / 6000**2])


def test_yield_before_buckling_is_warned_of():
    column(tw.make_member(feature(prism(CHANNEL, 900)), material=tw.make_material("S235")))
    assert any("above the yield strength of S235, 235 MPa" in text for text in buckle().Warnings)


def test_portal_frame_sways():
    section, material = tw.make_section(A=1e6, Iy=1e6, Iz=1e9, J=1e9), steel()
    corners = (0, 0, 0), (0, 0, 3000), (3000, 0, 3000), (3000, 0, 0)
    left, _, right = (
        tw.make_member(line(*corners[k : k + 2]), section, material) for k in range(3)
    )
    for leg, foot, head in ((left, "start", "end"), (right, "end", "start")):
        tw.make_support(leg, foot, "ux uy uz rx rz", axes="global")
        tw.make_load(leg, head, (0, 0, -1))
    # The root of u tan u = 6 is 1.349553.
    assert buckle().LoadFactors == approx([1.349553**2 * 210e3 * 1e6 / 3000**2], rel=5e-5)
