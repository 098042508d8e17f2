"""Joints as a macro meets them. The values are those of statics and of beam tables."""

from itertools import pairwise
from math import cos, pi, sin

import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import feature, line, steel

E = 210e3
BOX_I = (100**4 - 90**4) / 12


def box():
    return tw.make_standard_section("box", h=100, b=100, t=5)


def members(lines, **options):
    return tw.make_members([line(*ends) for ends in lines], box(), steel(), **options)


def static():
    return tw.run(tw.make_analysis("static"))


def test_column_of_twenty_lines_buckles_at_its_euler_load():
    pieces = members(pairwise((0, 0, z) for z in range(0, 2001, 100)))
    tw.make_support(pieces[0], "start", "fixed")
    tw.make_load(pieces[-1], "end", (0, 0, -1e3))
    factor = tw.run(tw.make_analysis("buckling")).LoadFactors[0]
    assert factor == approx(pi**2 * E * BOX_I / 4000**2 / 1e3, rel=1e-3)


@pytest.mark.parametrize("short", [80, 0.1, 0.01])
def test_short_piece_carries_the_moment(short):
    pieces = members(pairwise((x, 0, 0) for x in (0, 3000, 3000 + short, 6000)))
    tw.make_support(pieces[0], "start", "pinned")
    tw.make_support(pieces[2], "end", "fork")
    tw.make_load(pieces[0], "end", (0, 0, -1e3))
    assert tw.probe(static(), pieces[1], "start")["My"] == approx(-1.5e6, rel=1e-4)


def test_half_circle_of_chords_carries_its_crown_moment():
    corners = ((2000 * cos(pi * k / 36), 0, 2000 * sin(pi * k / 36)) for k in range(37))
    pieces = members(pairwise(corners))
    tw.make_support(pieces[0], "start", "pinned", axes="global")
    tw.make_support(pieces[-1], "end", "fork", axes="global")
    tw.make_load(pieces[18], "start", (0, 0, -1e4))
    assert abs(tw.probe(static(), pieces[18], "start")["My"]) == approx(1e4 * 2000 / 2)


def test_close_arms_do_not_stiffen_their_post():
    arms = [((0, 0, z), (500 * cos(z), 500 * sin(z), z)) for z in range(100, 3000, 290)]
    arms += [((0, 0, z + 60), (-x, -y, z + 60)) for _, (x, y, z) in arms]
    post = members([((0, 0, 0), (0, 0, 3000)), *arms])[0]
    tw.make_support(post, "start", "fixed")
    tw.make_load(post, "end", (1e3, 0, 0))
    assert abs(tw.probe(static(), post, "end")["uz"]) == approx(1e3 * 3000**3 / (3 * E * BOX_I))


def test_gap_of_a_k_joint_from_solids_carries_its_shear():
    def bar(radius, start, direction, length):
        return feature(Part.makeCylinder(radius, length, Vector(*start), Vector(*direction)))

    solids = [bar(50, (0, 0, 0), (1, 0, 0), 2000)]
    solids += [bar(20, (1000 + 75 * side, 0, 65), (side, 0, 2), 800) for side in (-1, 1)]
    chord, left, right = tw.make_members(solids, material=steel(), tolerance=160)
    for end in ("start", "end"):
        tw.make_support(chord, end, "pinned" if end == "start" else "fork")
    # Equal and opposite forces along Z, on the vertical through the middle of the gap.
    for brace, side in ((left, -1), (right, 1)):
        end = max(("Start", "End"), key=lambda name: getattr(brace, name).z)
        lever = getattr(brace, end).x - 1000
        tw.make_load(brace, end.lower(), (0, 0, side * 1e3), moment=(0, side * 1e3 * lever, 0))
    found = tw.probe(static(), chord, 1000)
    assert abs(complex(found["Vy"], found["Vz"])) == approx(1e3)


@pytest.mark.parametrize("kind", ["hinged", "truss"])
@pytest.mark.parametrize("analysis", ["static", "path"])
def test_overrunning_beam_is_simply_supported(kind, analysis):
    section, material = box(), steel()
    for x in (0, 4000):
        post = tw.make_member(line((x, 0, 0), (x, 0, 3000)), section, material)
        base = tw.make_support(post, "start", "fixed")
    beam = tw.make_member(line((-30, 0, 3000), (4030, 0, 3000)), section, material)
    if kind == "truss":
        beam.Kind = "truss"
        tw.make_load(post, "end", (-10, 0, 0))
        # The bar shares the force between two cantilevers, but for its own shortening.
        expected = 10 * 3000 / 2
    else:
        tw.make_hinge(beam, "start")
        tw.make_hinge(beam, "end")
        tw.make_load(beam, 2030, (0, 0, -10))
        expected = 0
    result = tw.run(tw.make_analysis(analysis, **({"max_factor": 1} if analysis == "path" else {})))
    assert tw.reaction(result, base)["My"] == approx(expected, abs=20)
    assert not any("hinge" in text or "joint" in text for text in result.Warnings)


def test_near_miss_is_told_in_the_result_and_by_the_joints():
    post, arm = members([((0, 0, 0), (0, 0, 2000)), ((5, 0, 900), (900, 0, 900))], tolerance=0)
    tw.make_support(post, "start", "fixed")
    tw.make_support(arm, "end", "fixed")
    tw.make_load(arm, "start", (0, 0, -10))
    for warnings in (static().Warnings, tw.show_joints().Warnings):
        assert any(f"misses {post.Label} by 5 mm" in text for text in warnings)


def test_joints_of_a_model_with_a_doubled_member_are_shown():
    section, material = box(), steel()
    for end in ((3000, 0, 0), (1000, 0, 0), (0, 900, 0)):
        tw.make_member(line((0, 0, 0), end), section, material)
    joints = tw.show_joints()
    assert (joints.PartCount, len(joints.FreeEnds)) == (1, 2)
    assert "lies inside" in joints.Warnings[0]
