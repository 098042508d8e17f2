from math import pi

import numpy as np
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import line
from reference_cases import cases

COLUMNS = cases("columns")
FREEDOMS = {"u": "ux", "w": "uz", "rot": "ry"}


def build(inputs):
    """The members, each with the place where it starts."""
    material, members, start = tw.make_material(E=1000, nu=0.3), [], 0
    for segment in inputs.get("segments") or [{"to": inputs["L"], "EI": inputs["EI"]}]:
        section = tw.make_section(A=1e5, Iy=segment.get("EI", 2000) / 1000, Iz=1, J=1)
        kind = "rigid" if segment.get("rigid") else "beam"
        members.append(
            (
                start,
                tw.make_member(
                    line((start, 0, 0), (segment["to"], 0, 0)), section, material, kind=kind
                ),
            )
        )
        start = segment["to"]

    def place(x):
        start, member = next(pair for pair in members[::-1] if pair[0] < x or pair[0] == 0)
        return member, x - start

    for item in inputs["supports"]:
        tw.make_support(*place(item["x"]), " ".join(map(FREEDOMS.get, item["fix"])))
    for item in inputs.get("springs", []):
        tw.make_support(*place(item["x"]), springs={"ry": item["krot"]})
    for item in inputs.get("hinges", []):
        tw.make_hinge(*place(item["x"]), "ry", {"ry": item.get("k", 0)})
    for item in inputs["loads"]:
        tw.make_load(*place(item["x"]), (item["Fx"], 0, item.get("Fz", 0)))
    return place


@pytest.mark.parametrize(
    "name", [name for name, case in COLUMNS.items() if "factor" in case["expected"]]
)
def test_elastic_column(name):
    expected, tolerance = COLUMNS[name]["expected"], COLUMNS[name]["rel_tol"]
    place = build(COLUMNS[name]["inputs"])
    result = tw.run(tw.make_analysis("buckling", plane="XZ"))
    wanted = expected.get("factors") or [expected["factor"]]
    assert result.LoadFactors[: len(wanted)] == approx(wanted, rel=tolerance)
    if "mu" in expected:
        assert result.EffectiveLengthsY[0] / 4 == approx(expected["mu"], rel=tolerance)
    if "inflection_x_over_l" in expected:
        x = 4 * expected["inflection_x_over_l"] * (1 + 0.02 * np.array([-1, 0, 1]))
        slopes = [tw.probe(result, *place(at))["ry"] for at in x]
        assert slopes[0] == approx(slopes[2], rel=1e-6) != slopes[1]
    if "peak_x_over_l" in expected:
        peak, middle = (tw.probe(result, *place(4 * x)) for x in (expected["peak_x_over_l"], 0.5))
        assert (peak["ry"], middle["uz"] / peak["uz"]) == approx(
            (0, expected["w_mid_over_peak"]), abs=tolerance / 2
        )


def test_second_order_cantilever():
    case = COLUMNS["second-order-cantilever"]
    place = build(case["inputs"])
    first, second = (
        np.array([tw.probe(result, *place(4))["uz"], tw.probe(result, *place(0))["My"]])
        for result in (
            tw.run(tw.make_analysis(kind, plane="XZ")) for kind in ("static", "second order")
        )
    )
    assert [*second, *second / first] == approx(
        list(case["expected"].values()), rel=case["rel_tol"]
    )


def material_of(inputs):
    return tw.make_material(
        E=inputs["E"],
        nu=0.3,
        yield_strength=inputs["sigma_y"],
        proportional_limit=inputs["sigma_p"],
    )


def strut(inputs, section, length):
    member = tw.make_member(line((0, 0, 0), (length, 0, 0)), section, material_of(inputs))
    tw.make_support(member, "start", "pinned")
    tw.make_support(member, "end", "fork")
    tw.make_load(member, "end", (-inputs["compression"], 0, 0))
    return member


def check_size(case, trial):
    result = tw.run(tw.make_analysis("column check", required=case["inputs"]["safety_factor"]))
    [scale] = result.RequiredScales
    found = {
        "b": trial * scale,
        "slenderness": result.Slendernesses[0] / scale,
        "limit_slenderness": result.LimitSlendernesses[0],
    }
    assert found == approx({key: case["expected"][key] for key in found}, rel=case["rel_tol"])


@pytest.mark.parametrize("name", [name for name in COLUMNS if name.startswith("design-strut")])
def test_sizing_a_strut(name):
    inputs = COLUMNS[name]["inputs"]
    inertia = inputs["inertia_over_b4"] * 5**4
    strut(
        inputs,
        tw.make_section(A=inputs["area_over_b2"] * 25, Iy=inertia, Iz=inertia, J=inertia),
        inputs["length"],
    )
    check_size(COLUMNS[name], 5)


def test_sizing_for_two_planes():
    case = COLUMNS["design-two-planes"]
    section = tw.make_standard_section("rectangle", h=10, b=10 * case["expected"]["a_over_b"])
    tw.make_support(strut(case["inputs"], section, 1000), 500, "uz")
    first, second = tw.run(tw.make_analysis("buckling", modes=2)).LoadFactors
    assert first == approx(second, rel=case["rel_tol"])
    check_size(case, 10)


@pytest.mark.parametrize("plane", ["XY", None])
def test_truss_safety(plane):
    case = COLUMNS["truss-safety"]
    inputs = case["inputs"]
    expected = case["expected"]
    material = material_of(case["inputs"])
    bars = {}
    sections = {side: tw.make_standard_section("rectangle", h=side, b=side) for side in (7.5, 5)}
    for name in inputs["bars"]:
        axis = line(*((*inputs["nodes"][node], 0) for node in name))
        bars[name] = tw.make_member(
            axis, sections[7.5 if name in ("AF", "FG", "GH", "HE") else 5], material, kind="truss"
        )
    tw.make_support(bars["AB"], "start", "ux uy", axes="global")
    tw.make_support(bars["DE"], "end", "uy", axes="global")
    for name in () if plane else ("AB", "BF", "CG", "DH", "DE"):
        for end in ("start", "end"):
            tw.make_support(bars[name], end, "uz", axes="global")
    tw.make_load(bars["BC"], "end", (0, inputs["load"]["Fy"], 0))
    result = tw.run(tw.make_analysis("column check", plane=plane))
    rows = [inputs["bars"].index(name) for name in ("AF", "FG", "FC", "AB")]
    for values, key in (
        (result.AxialForces, "N"),
        (result.Capacities, "capacity"),
        (result.SafetyFactors, "safety"),
    ):
        assert [values[row] for row in rows] == approx(expected[key], rel=case["rel_tol"])
    assert result.SafetyFactor == approx(expected["truss_safety"], rel=case["rel_tol"])


def test_torsional_mode_and_the_straight_line():
    cross = tw.make_section(A=2400, Iy=4e6, Iz=4e6, J=28800)
    strut({"E": 210600, "sigma_y": 400, "sigma_p": 200, "compression": 1e5}, cross, 1500)
    ratio = (200 / (699840 / 2400)) ** 0.5
    result = tw.run(tw.make_analysis("column check", curve="line"))
    assert result.SafetyFactor == approx(2400 * (400 - 200 * ratio) / 1e5)
    assert result.Slendernesses == approx([pi * (210600 * 2400 / 699840) ** 0.5])
