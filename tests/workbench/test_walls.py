from math import pi

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import line, sketch
from reference_cases import SECTIONS, check_section
from shapes import reference_walls
from thinwall_solvers.section.standard import FAMILIES, example_dimensions

CHANNEL = [(75, 100), (0, 100), (0, -100), (75, -100)]


def vector(point):
    return App.Vector(point.real, point.imag)


def edge_at(drawn, point):
    distances = [edge.distToShape(Part.Vertex(vector(point)))[0] for edge in drawn.Shape.Edges]
    return f"Edge{np.argmin(distances) + 1}"


@pytest.mark.parametrize("name", SECTIONS)
def test_reference_section_from_a_sketch(name):
    walls = reference_walls(SECTIONS[name]["inputs"])
    curves = walls.curves
    drawn = sketch(
        geometry=[
            Part.ArcOfCircle(*map(vector, points))
            if sweep
            else Part.LineSegment(*map(vector, points[::2]))
            for *points, sweep in zip(
                curves.start, curves.at(0.5), curves.end, curves.sweep, strict=True
            )
        ][::-1]
    )
    edges = [edge_at(drawn, point) for point in curves.at(0.5)]
    materials = {
        edge: tw.make_material(E=210e3 * E, G=80e3 * G)
        for edge, E, G in zip([*edges, "default"], [*walls.E, 1], [*walls.G, 1], strict=True)
        if E != 1 or edge == "default"
    }
    section = tw.make_section(
        drawn,
        dict(zip(edges, walls.thickness, strict=True)),
        materials=materials,
        stringers={(at.real, at.imag): area for at, area in walls.lumps},
        slits=[(50, 0)] * (name == "slit-tube"),
    )
    names = {"A": "Area", "Ixx": "Iy", "Iyy": "Iz", "Ixy": "Iyz", "angle_deg": "PrincipalAngle"}
    names |= {"Cw_secondary": "CwSecondary", "cells": "CellCount", "J_all_walls": "ThinWallJ"}
    names |= {"mu": "Mu"} | {same: same for same in ("I1", "I2", "J", "Cw", "Ic")}
    found = {key: float(getattr(section, name)) for key, name in names.items()}
    found |= {
        "centroid": tuple(section.Centroid)[:2],
        "shear_centre": tuple(section.ShearCenter)[:2],
    }
    beta = complex(section.BetaY, section.BetaZ) * np.exp(-1j * np.radians(found["angle_deg"]))
    rows = tw.section_walls(section, points=2)
    omega = {
        complex(y, z): w for r in rows for y, z, w in zip(r["y"], r["z"], r["omega"], strict=True)
    }
    if name != "slit-tube":
        found["omega"] = [omega[min(omega, key=lambda at: abs(at - node))] for node in walls.nodes]
    check_section(SECTIONS[name], found | {"beta_1": beta.imag, "beta_2": beta.real})
    assert section.Warnings == []


def test_spline_centerline():
    spline = Part.BSplineCurve()
    spline.interpolate(
        [vector(50 * np.exp(1j * angle)) for angle in np.linspace(-pi / 2, pi / 2, 41)]
    )
    section = tw.make_section(sketch(geometry=[spline]), 2)
    assert section.Cw.Value == approx((pi**3 / 12 - 8 / pi) * 2 * 50**5, rel=1e-3)


def test_values_follow_their_edges_when_the_sketch_is_numbered_anew(doc):
    drawn = sketch([(75, 80), *CHANNEL])
    section = tw.make_section(drawn, {"Edge3": 5, "default": 8}, stringers={"Vertex5": 100})
    drawn.delGeometry(0)
    doc.recompute()
    assert section.Area.Value == approx(200 * 5 + 150 * 8 + 100)
    assert list(section.Stringers) == ["Vertex4"]

    drawn.Geometry = sketch([(y, 2 * z) for y, z in CHANNEL]).Geometry
    doc.recompute()
    assert section.Area.Value == approx(400 * 5 + 150 * 8 + 100)

    drawn.Geometry = sketch([(0, 0), (0, 50), (30, 50)]).Geometry
    doc.recompute()
    assert "Invalid" in section.State
    assert "what was Edge2, Vertex4 cannot be told" in section.Warnings[0]


def test_member_takes_the_material_of_a_mixed_section():
    steel, other = tw.make_material("S355"), tw.make_material(E=70e3, nu=0.3)
    section = tw.make_section(sketch(CHANNEL), 5, materials={"Edge2": other, "default": steel})
    assert tw.make_member(line((0, 0, 0), (900, 0, 0)), section).Material == steel
    with pytest.raises(tw.InputError, match="refer to S355"):
        tw.make_member(line((0, 0, 0), (900, 0, 0)), section, other)


def test_stresses_and_their_place():
    section = tw.make_standard_section("tube", d=100, t=4)
    inertia = pi / 64 * (100**4 - 92**4)
    diagram = tw.make_diagram(section, My="-3 kN·m", Tsv="2 kN·m", N=1000)
    normal, shear = 3e6 * 50 / inertia + 1000 / (pi * 384), 2e6 * 25 / inertia
    assert (diagram.MaxNormalStress.Value, diagram.MaxShearStress.Value) == approx(
        (1e3 * normal, 1e3 * shear), rel=1e-3
    )
    assert diagram.MaxStress.Value == approx(1e3 * (normal**2 + 3 * shear**2) ** 0.5, rel=1e-3)
    assert diagram.MaxStressAt.y == approx(-50, rel=1e-3)


def test_shear_flow_and_static_moment_of_a_channel():
    web = tw.section_walls(tw.make_section(sketch(CHANNEL), 5), points=3)[1]
    flange, half = 75 * 5 * 100, 75 * 5 * 100 + 5 * 100**2 / 2
    assert web["Sy"] == approx([flange, half, flange])
    assert web["flow_Vz"][1] == approx(-half / (2 * flange * 100 + 5 * 200**3 / 12))


def test_inertia_about_other_axes():
    section = tw.make_standard_section("rectangle", h=60, b=20)
    assert tw.section_inertia(section, through=(10, 30)) == approx(
        (20 * 60**3 / 3, 60 * 20**3 / 3, 1200 * 300)
    )
    assert tw.section_inertia(section, 45) == approx((2e5, 2e5, 1.6e5))


def test_preset_with_a_root_radius_is_parametric(doc):
    section = tw.make_standard_section("ipe 200", r=12)
    assert (section.Label, section.WallCount) == ("IPE200", 5)
    assert (section.J.Value, section.PlasticModulusY.Value) == approx((68570, 220.6e3), rel=0.003)
    section.Source[0][0].Height = 300
    doc.recompute()
    assert section.Area.Value == approx(2848.4 + 560, rel=1e-4)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family(family):
    given = example_dimensions(family)
    section = tw.make_standard_section(family, **given)
    assert section.Height.Value == approx(given.get("h") or given["d"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tw.make_standard_section("IPE 201"), "not known. Give one of: IPE2"),
        (lambda: tw.make_standard_section("box", h=100), "also needs b, t"),
        (lambda: tw.make_standard_section("tube", d=9, t=1, h=2), "h is not known here"),
        (lambda: tw.make_diagram(tw.make_section(A=1, Iy=1, Iz=1, J=1), N=1), "no points"),
        (lambda: tw.make_section(sketch(CHANNEL), 2, stringers={(30, 0): 5}), "on no wall"),
        (lambda: tw.make_section(sketch(CHANNEL), 2, stringers={(0, 0): -99}), "area of -99"),
        (lambda: tw.make_section(sketch(CHANNEL), 2, slits=["Vertex9"]), "no Vertex9"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tw.ThinWallError, match=message):
        call()
