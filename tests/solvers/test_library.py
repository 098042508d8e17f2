"""The solver package as a script meets it."""

import doctest
import pkgutil
import re
from importlib import import_module
from math import pi, sqrt, tan
from pathlib import Path

import pytest
from pytest import approx

import thinwall_solvers as ts

MANUAL = Path(__file__).parents[2] / "docs/library.md"
STEEL = ts.Material(200e3, density=8e-9)
BAR = ts.Section.outline([(-10, -20), (10, -20), (10, 20), (-10, 20)])
EI, L = 200e3 * 40 * 20**3 / 12, 1000
POST = ts.Member(ts.Axis.line([0, 0, 0], [0, 0, L]), BAR, STEEL, name="Post")
CLAMP = ts.Support(POST, "start", "fixed")


def test_script_of_the_manual(capsys):
    (script,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.S)
    exec(script, {})
    assert capsys.readouterr().out.split() == re.findall(r"print\(.*  # (.*)", script)


def test_every_public_name_is_in_the_manual():
    assert set(ts.__all__) <= set(re.findall(r"\w+", MANUAL.read_text("utf-8")))


def test_examples_in_docstrings():
    names = [own.name for own in pkgutil.walk_packages(ts.__path__, "thinwall_solvers.")]
    runs = [doctest.testmod(import_module(name)) for name in ("thinwall_solvers", *names)]
    assert sum(run.failed for run in runs) == 0 < sum(run.attempted for run in runs)


def test_four_analyses_of_a_post():
    model = ts.Model([POST], [CLAMP], [ts.PointLoad(POST, "end", (0, 0, -1e3))])
    assert ts.static(model).max_stress == approx(1e3 / 800)
    assert ts.buckling(model).load_factors[0] == approx(pi**2 * EI / 4 / L**2 / 1e3, 1e-4)
    first = 1.875104**2 / (2 * pi * L**2) * sqrt(EI / (800 * 8e-9))
    assert ts.vibration(model, rotary_inertia=False).frequencies[0] == approx(first, 1e-4)
    swayed, k = ts.second_order(model, imperfections=ts.Imperfections(sway_y=0.01)), sqrt(1e3 / EI)
    assert swayed.reaction(CLAMP)["Mx"] == approx(1e3 * 0.01 * tan(k * L) / k, 1e-4)


def quarter_ring(radius, anchor):
    ends = [radius, 0, 0], [radius * sqrt(0.5), radius * sqrt(0.5), 0], [0, radius, 0]
    return ts.Member(ts.Axis.arc(*ends), BAR, STEEL, anchor=anchor)


@pytest.mark.parametrize("side", [-10, 10])
def test_an_anchored_arc_bends_and_weighs_as_its_line_of_centroids(side):
    ring, radius = quarter_ring(200, (side, 0)), 200 + side  # y points to the center
    clamp = ts.Support(ring, "start", "fixed")

    def solved(load):
        return ts.static(ts.Model([ring], [clamp], [load]))

    bent = solved(ts.PointLoad(ring, "end", (0, -1, 0)))
    flexibility = pi / 4 * (radius**3 / EI + radius / (200e3 * 800))
    assert abs(bent.at(ring, "end")["uy"]) == approx(flexibility, 1e-3)
    weight = solved(ts.SelfWeight((0, 0, -1e4))).reaction(clamp)["Fz"]
    assert weight == approx(8e-9 * 800 * 1e4 * radius * pi / 2, 1e-3)
    assert solved(ts.LineLoad(ring, (0, 0, -1))).reaction(clamp)["Fz"] == approx(100 * pi, 1e-3)


def test_a_slender_ring_is_in_hoop_tension_alone():
    ring = quarter_ring(20e3, "centroid")
    ends = [ts.Support(ring, at, "ux uz rx ry rz") for at in ("start", "end")]
    found = ts.static(ts.Model([ring], ends, [ts.LineLoad(ring, (0, -1, 0), axes="member")]))
    assert (found.max_stress, found.max_displacement) == approx((25, 25 / 200e3 * 20e3), 0.025)


def test_a_steep_taper_turns_by_the_integral_of_its_curvature():
    first, last = (ts.Section.standard("rectangle", h=h, b=50) for h in (300, 10))
    wedge = ts.Member(ts.Axis.line([0, 0, 0], [L, 0, 0]), first, STEEL, end_section=last)
    moment = ts.PointLoad(wedge, "end", moment=(0, 1e3, 0))
    found = ts.static(ts.Model([wedge], [ts.Support(wedge, "start", "fixed")], [moment]))
    rotation = 1e3 * 12 / (200e3 * 50) * L / 290 * (10**-2 - 300**-2) / 2
    assert found.at(wedge, "end")["ry"] == approx(rotation, 5e-3)


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: ts.PointLoad(POST, "end", (1, 2)), "PointLoad: force .* 3 numbers"),
        (lambda: ts.PointLoad(POST, 2 * L), "off the member"),
        (lambda: ts.Support(POST, 0, "glued"), "not a freedom"),
        (lambda: ts.Member(POST.axis, BAR, STEEL, kind="cable"), "beam, truss, rigid"),
        (lambda: ts.Member(POST.axis, STEEL, BAR), "Give a Section"),
        (lambda: quarter_ring(8, (-10, 0)), "beyond the center of its arc"),
        (lambda: ts.Section.standard("I", h=100), "has the dimensions"),
        (lambda: ts.Model(POST), "no list"),
        (lambda: ts.static([POST]), "Give a Model"),
        (lambda: ts.static(ts.Model([POST], [CLAMP]), {"G": 1}), "no load is in the case"),
        (lambda: ts.static(ts.Model([POST], [CLAMP])).at(POST, 0, mode=2), "no mode 2"),
    ],
)
def test_bad_arguments_are_named(make, text):
    with pytest.raises(ts.InputError, match=text):
        make()
