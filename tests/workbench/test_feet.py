"""One call that supports a frame where it rests on the ground."""

from itertools import pairwise

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature, line
from tables import (
    FRAME,
    LEG,
    RAIL,
    STEEL,
    G,
    box,
    members,
    table,
    total,
    weigh,
)
from thinwall_workbench.objects.attached import Attached
from thinwall_workbench.objects.feet import doubts_about
from thinwall_workbench.objects.member import Member


def supported(supports):
    places = [own for obj in supports for own in Attached.targets(obj)]
    points = (Member.line(member).at((a + b) / 2).Base for member, a, b in places)
    return sorted(tuple(round(x) for x in point) for point in points)


@pytest.mark.parametrize("turn", [0, -90, 180, 37])
def test_feet_of_unequal_length_are_found_whichever_way_is_down(turn):
    rotation = App.Rotation(App.Vector(1, 0, 0), turn)
    lengths = 700, 690, 550, 700
    hanger = box((40, 40, 250), (600, 0, 450))
    for obj in (*table(lengths), hanger):
        obj.Placement = App.Placement(App.Vector(), rotation)
    members()
    down = tuple(rotation.multVec(App.Vector(0, 0, -1)))
    tw.make_self_weight(gravity=down)
    feet = tw.support_feet()
    corners = [(x, y) for x in (20, 1180) for y in (20, 580)]
    ends = (App.Vector(*at, 700 - h) for at, h in zip(corners, lengths, strict=True))
    assert supported(feet) == sorted(tuple(map(round, rotation.multVec(p))) for p in ends)
    with pytest.raises(tw.InputError, match="already"):
        tw.support_feet()


def test_rope_is_no_leg():
    table()
    feature(Part.makeCylinder(5, 600, App.Vector(600, 20, 100)))
    rope = min(made := members(), key=lambda member: member.Section.Area)
    [feet] = tw.support_feet()
    assert [z for *_, z in supported([feet])] == [0] * 4
    [doubt] = doubts_about(made, Attached.targets(feet), np.array([0, 0, -1]))
    assert doubt.startswith(f"{rope.Label} is taken to hang")


def test_feet_on_base_plates_and_in_one_line():
    for x in (0, 1160):
        box((40, 40, 700), (x, 0, 0))
        box((120, 120, 8), (x - 40, -40, -8), "Plate")
    box((1200, 40, 40), (0, 0, 700))
    members()
    feet = tw.support_feet()
    assert (supported(feet), feet[0].Fix) == ([(20, 20, 0), (1180, 20, 0)], "fixed")
    assert total(weigh(), feet) == approx((2 * LEG + RAIL) * STEEL * G)


def test_frame_rests_on_its_bottom_rails():
    table()
    members()
    feet = tw.support_feet(down=(0, 0, 1))
    assert supported(feet) == [(x, y, 720) for x in (20, 1180) for y in (20, 580)]
    assert total(weigh((0, 0, 1)), feet) == approx(-FRAME * STEEL * G)


def test_rail_takes_the_moment_of_its_post_in_bending():
    for x in (0, 2000):
        box((40, 1200, 40), (x, -580, 0))
        box((40, 40, 1960), (x, 0, 40))
    box((2040, 40, 40), (0, 0, 2000))
    beam = max(members(), key=lambda member: min(member.Start.z, member.End.z))
    assert len(supported(tw.support_feet())) == 6
    tw.make_load(beam, beam.Length.Value / 2, force=(0, 100, 0), axes="global")
    stress = tw.run(tw.make_analysis("static")).MaxStress.getValueAs("MPa").Value
    assert stress == approx(50 * 2000 / (40**3 / 6), rel=0.03)


def test_rail_that_is_as_low_as_the_legs_bears_too():
    table()
    for y, level in ((0, 0), (560, 5)):
        box((1120, 40, 40), (40, y, level))
        box((40, 40, 660 - level), (580, y, 40 + level))
    members()
    assert [point for point in supported(tw.support_feet()) if point[0] == 600] == [(600, 20, 20)]


def test_cart_stands_on_its_legs_and_its_wheels():
    table((700, 700, 400, 400))
    for y in (-20, 600):
        feature(Part.makeCylinder(350, 20, App.Vector(1180, y, 350), App.Vector(0, 1, 0)), "Wheel")
    members()
    wheels = [(1180, y, 350) for y in (20, 580)]
    assert supported(tw.support_feet()) == [(20, 20, 0), (20, 580, 0), *wheels]


def test_rails_do_not_clamp_the_legs_on_them():
    table()
    for x in (0, 1160):
        box((40, 600, 40), (x, 0, -40))
    rail = max(members(), key=lambda own: own.Length)
    feet = tw.support_feet()
    tw.make_load(rail, 600, force=(200, 0, 0), axes="global")
    result = tw.run(tw.make_analysis("static"))
    assert [tw.reaction(result, own)["My"] for own in feet] == approx([0] * len(feet), abs=1)


def test_each_post_of_a_narrow_mast_has_a_foot():
    for x in (0, 200):
        box((40, 40, 1500), (x, 0, 0))
    for z in (0, 1460):
        box((160, 40, 40), (40, 0, z))
    members()
    assert len(supported(tw.support_feet())) == 2


def test_ring_on_the_ground_is_supported_all_round():
    halves = [
        Part.makeCircle(1000, App.Vector(), App.Vector(0, 0, 1), a, a + 180) for a in (0, 180)
    ]
    section = tw.make_standard_section("rectangle", b=40, h=40)
    tw.make_members(list(map(feature, halves)), section, tw.make_material("S355"))
    feet = tw.support_feet()
    assert len(supported(feet)) >= 8
    assert {own.Fix for own in feet} == {"ux uy uz"}


def test_frame_rests_on_the_casters_under_its_rails():
    table()
    spots = [(x, y) for x in (200, 1000) for y in (20, 580)]
    for x, y in spots:
        feature(Part.makeCylinder(18, 30, App.Vector(x, y, 740)), "Caster")
    members()
    assert supported(tw.support_feet(down=(0, 0, 1))) == [(x, y, 720) for x, y in spots]


def test_each_structure_gets_its_own_but_a_loose_bar_none():
    table()
    box((40, 40, 900), (3000, 0, 0), "Post")
    box((1000, 40, 40), (100, 300, 100), "Loose")
    members()
    found = {own.Fix: supported([own]) for own in tw.support_feet()}
    assert (len(found["pinned"]), found["fixed"], len(found)) == (4, [(3020, 20, 0)], 2)


def test_brace_shares_the_foot_of_its_leg_in_a_frame_of_lines():
    corners = [(0, 0), (3000, 0), (3000, 2000), (0, 2000)]
    lines = [line((*at, 0), (*at, 2500)) for at in corners]
    lines += [line((*a, 2500), (*b, 2500)) for a, b in pairwise([*corners, corners[0]])]
    lines.append(line((0, 0, 0), (3000, 0, 2500)))
    section = tw.make_standard_section("rectangle", b=60, h=60)
    tw.make_members(lines, section, tw.make_material("S355"))
    [feet] = tw.support_feet()
    assert {member.Axis[0].Name for member in Attached.members(feet)} == {o.Name for o in lines[:4]}
    assert feet.Warnings == []


@pytest.mark.parametrize("angle", [8, 20, 35, 42])
def test_stringer_stands_on_the_corner_of_its_end(angle):
    stringer = Part.makeBox(3000, 100, 200)
    stringer.rotate(App.Vector(), App.Vector(0, 1, 0), -angle)
    x, _, z = App.Rotation(App.Vector(0, 1, 0), -angle).multVec(App.Vector(2800, 0, 0))
    feature(stringer)
    box((50, 100, z + 30), (x, 0, 0))
    members()
    assert [point[2] <= 100 for point in supported(tw.support_feet())] == [True, True]
