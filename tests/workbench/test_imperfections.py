"""Bows, sways and constant loads, however the structure lies and is drawn."""

from itertools import pairwise
from math import pi, sqrt, tan

import numpy as np
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import column, line

E, INERTIA = 210e3, (100**4 - 90**4) / 12
EULER = pi**2 * E * INERTIA / 4000**2


def solve(kind="second order", **options):
    return tw.run(tw.make_analysis(kind, **options))


def row(*points, flipped=()):
    section, steel = tw.make_standard_section("box", h=100, b=100, t=5), tw.make_material("S355")
    ends = [pair[:: -1 if k in flipped else 1] for k, pair in enumerate(pairwise(points))]
    return [tw.make_member(line(*pair), section, steel) for pair in ends]


@pytest.mark.parametrize(("up", "option"), [(2, "sway_x"), (1, "sway_x"), (0, "sway_y")])
def test_sway_of_a_post_along_any_axis(up, option):
    (post,) = row((0, 0, 0), 3000 * np.eye(3)[up])
    base = tw.make_support(post, "start", "fixed")
    tw.make_load(post, "end", (-1e5, 0, 0), axes="member")
    reaction, k = tw.reaction(solve(**{option: "1/200"}), base), sqrt(1e5 / E / INERTIA)
    moment = np.linalg.norm([reaction[name] for name in ("Mx", "My", "Mz")])
    assert moment == approx(1e5 / 200 * tan(3000 * k) / k, 1e-3)


@pytest.mark.parametrize("cuts", [(), (1500, 4000, 4100, 7000)])
@pytest.mark.parametrize("kind", ["second order", "path"])
def test_bow_over_an_inner_support_is_perrys(kind, cuts):
    pieces = row(*((x, 0, 0) for x in (0, *cuts, 8000)), flipped=(2, 3))
    tw.make_support(pieces[0], "start", "pinned")
    tw.make_support(pieces[1] if cuts else pieces[0], "end" if cuts else 4000, "uy uz")
    tw.make_support(pieces[-1], "end", "fork")
    tw.make_load(pieces[-1], "end", (-0.5 * EULER, 0, 0))
    bow = {"bow_z": "L/300"} if kind == "second order" else {"bow": "L/300", "max_factor": 1}
    found = tw.probe(solve(kind, plane="XZ", **bow), pieces[0], 1000)
    assert abs(found["My"]) == approx(0.5 * EULER * 4000 / 300 / 0.5 / sqrt(2), 0.01)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("second order", {"sway_y": "1/200", "plane": "XZ"}),
        ("second order", {"sway_x": "1/200"}),
        ("second order", {"bow_y": "L/300", "plane": "XZ"}),
        ("second order", {"imperfection_mode": 2}),
        ("vibration", {"combination": "G"}),
    ],
)
def test_option_without_effect_says_so(kind, options):
    tw.make_load(column(*row((0, 0, 0), (4000, 0, 0))), line=(0, 0, -1), case="G")
    assert "no effect" in " ".join(solve(kind, **options).Warnings)


def test_constant_load_is_held_in_every_analysis():
    strut = column(*row((0, 0, 0), (4000, 0, 0)), -0.1 * EULER)
    tw.make_load(strut, "end", (-0.4 * EULER, 0, 0), constant=True)
    second = solve()
    factors = [
        solve("buckling").LoadFactors[0],
        second.BucklingFactor,
        solve("path", critical_points=1).CriticalLoadFactors[0],
        solve("creep").InstantaneousLoadFactor,
        solve("creep", model="spatial").InstantaneousLoadFactor,
    ]
    assert factors == approx([6] * 5, 0.01)
    assert second.CriticalLoadFactor == approx(2, 1e-3)
    assert "constant" in " ".join(second.Warnings)
    # Above the proportional limit of 355 / 2, on the parabola.
    stress = 355 - 355**2 / 4 / (EULER / 1900)
    assert solve("column check").SafetyFactor == approx((1900 * stress / EULER - 0.4) / 0.1, 1e-3)
