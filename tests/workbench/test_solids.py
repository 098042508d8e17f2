"""Solids that are more than one plain prism: perforated, tapered, swept along a path, or fused."""

from math import pi

import FreeCAD as App
import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import CHANNEL, feature, fills_its_solid, prism, steel

E = 210e3
ASKEW = App.Placement(Vector(9000, -3000, 77), App.Rotation(Vector(1, 2, 3), 37))


def askew(shape):
    shape.Placement = ASKEW
    return feature(Part.makeCompound([shape]))


def i_outline(h, b=100, tw=6, tf=9, at=(0, 0, 0)):
    half = [(b, -h), (b, 2 * tf - h), (tw, 2 * tf - h), (tw, h - 2 * tf), (b, h - 2 * tf), (b, h)]
    points = [Vector(k * y / 2, k * z / 2, 0) + Vector(*at) for k in (1, -1) for y, z in half]
    return Part.makePolygon([*points, points[0]])


def swept(outline, *edges):
    return Part.Wire(list(edges)).makePipeShell([outline], True, False, 1)


def lengths(members):
    return sorted(member.Length.Value for member in members)


def test_closed_shell_counts_as_a_solid():
    [member] = tw.make_members(askew(prism(CHANNEL, 2000).Shells[0]))
    assert (member.Length.Value, member.Section.Area.Value) == approx((2000, 780))
    assert fills_its_solid(member)


@pytest.mark.parametrize(("radius", "stagger"), [(10.5, 0), (15, 46)])
def test_beam_that_is_perforated_all_along(radius, stagger):
    holes = [
        Part.makeCylinder(radius, 50, Vector(-25, 50 + stagger * (k % 2), 25 * k), Vector(1, 0, 0))
        for k in range(1, 40)
    ]
    member = tw.make_member(feature(prism(CHANNEL, 1000).cut(holes)), material=steel())
    assert (member.Length.Value, member.Section.Area.Value) == approx((1000, 780))
    assert "The section changes" in member.Section.Warnings[0]


def test_long_slot_in_a_tube_is_warned_of():
    tube = Part.makeCylinder(24, 2000).cut(Part.makeCylinder(21, 2000))
    slotted = feature(tube.cut(Part.makeBox(2, 40, 1500, Vector(-1, 0, 250))))
    assert "cut open between 250 and 1750" in tw.make_section(slotted).Warnings[1]


def test_conical_pole_bends_as_the_closed_form():
    pole = feature(Part.makeCone(100, 50, 6000))
    member = tw.make_member(pole, material=steel())
    tw.make_support(member, "start", "fixed")
    tw.make_load(member, "end", (1000, 0, 0))
    tip = tw.probe(tw.run(tw.make_analysis("static")), member, "end")
    # With the diameter halved at the tip, it bends twice as far as a cylinder.
    assert abs(complex(tip["uy"], tip["uz"])) == approx(
        2 * 1000 * 6000**3 / (3 * E * pi * 100**4 / 4), rel=2e-3
    )


@pytest.mark.parametrize("drop", [0, 100], ids=["symmetric", "flat top"])
def test_tapered_solid_gives_a_tapered_member_and_follows_edits(doc, drop):
    def loft(h):
        return Part.makeLoft([i_outline(200), i_outline(h, at=(0, -drop, 5000))], True, True)

    solid = askew(loft(400))
    [member] = tw.make_members(solid, material=steel())
    areas = sorted(section.Area.Value for section in (member.Section, member.EndSection))
    assert areas == approx([2892, 4092], rel=1e-3)
    assert (member.Warnings, member.Section.Warnings) == ([], [])
    assert "tapers" in tw.make_section(solid).Warnings[0]
    solid.Shape = loft(300)
    doc.recompute()
    assert member.Section.Area.Value + member.EndSection.Area.Value == approx(2892 + 3492, rel=1e-3)


def test_prism_that_is_made_to_taper_gets_two_sections(doc):
    solid = feature(Part.makeCylinder(100, 6000))
    member = tw.make_member(solid, material=steel())
    solid.Shape = Part.makeCone(100, 50, 6000)
    doc.recompute()
    assert (member.Section.Area.Value, member.EndSection.Area.Value) == approx(
        (1e4 * pi, 2500 * pi), rel=1e-4
    )


def test_twisted_solid_is_refused():
    end = i_outline(200, at=(0, 0, 5000))
    end.rotate(Vector(), Vector(0, 0, 1), 30)
    with pytest.raises(tw.GeometryError, match="not one beam"):
        tw.make_member(feature(Part.makeLoft([i_outline(200), end], True, True)), material=steel())


def test_sweep_along_lines_and_an_arc():
    solid = swept(
        i_outline(60, 40, 3, 4),
        Part.makeLine((0, 0, 0), (0, 0, 900)),
        Part.Arc(Vector(0, 0, 900), Vector(500, 0, 1400), Vector(1000, 0, 900)).toShape(),
        Part.makeLine((1000, 0, 900), (1000, 0, 200)),
    )
    members = tw.make_members(askew(solid.removeSplitter()), material=steel())
    assert lengths(members) == approx([700, 900, 500 * pi])
    assert all(map(fills_its_solid, members))
    assert (len({m.Section.Name for m in members}), tw.show_joints().PartCount) == (1, 1)


def portal(height, span):
    corners = (0, 0, 0), (0, 0, height), (span, 0, height), (span, 0, 0)
    return swept(i_outline(200), *(Part.makeLine(*corners[k : k + 2]) for k in range(3)))


def test_mitred_sweep_is_one_frame_that_follows_edits(doc):
    solid = feature(portal(2000, 3000))
    members = tw.make_members(solid, material=tw.make_material("S355"))
    assert lengths(members) == approx([2000, 2000, 3000])
    foot = tw.make_support(next(m for m in members if m.Start.Length < 1), "start", "fixed")
    tw.make_self_weight()
    weight = tw.reaction(tw.run(tw.make_analysis("static")), foot)["Fz"]
    assert weight == approx(solid.Shape.Volume * 7850e-12 * 9806.65)
    solid.Shape = portal(3500, 2500)
    doc.recompute()
    assert lengths(members) == approx([2500, 3500, 3500])
    assert foot.Member.Start.Length == approx(0, abs=1e-6)
    solid.Shape = Part.Face(i_outline(200)).extrude(Vector(0, 0, 900))
    doc.recompute()
    assert all("Invalid" in member.State for member in members)


def test_fused_tubes_with_a_hole_and_a_base_plate():
    def tube(start, end):
        span = Vector(*end) - Vector(*start)
        outer, inner = (Part.makeBox(a, a, span.Length, Vector(-a, -a, 0) / 2) for a in (40, 36))
        solid = outer.cut(inner)
        solid.Placement = App.Placement(Vector(*start), App.Rotation(Vector(0, 0, 1), span))
        return solid

    rails = [tube((20, 0, z), (980, 0, z)) for z in (1000, 2000)]
    posts = [tube((x, 0, 0), (x, 0, 2020)) for x in (0, 1000)]
    frame = Part.makeBox(200, 200, 10, Vector(-100, -100, -10)).fuse(rails + posts)
    hole = Part.makeCylinder(6, 100, Vector(500, -50, 2000), Vector(0, 1, 0))
    members = tw.make_members(feature(frame.cut(hole)), material=steel())
    assert lengths(members) == approx([1000, 1000, 2000, 2000])
    assert (len({m.Section.Name for m in members}), tw.show_joints().PartCount) == (1, 1)
    said = " ".join(text for m in members for text in m.Warnings + m.Section.Warnings)
    assert "the area is 256" in said
    assert "is no beam, and is left out" in said


def test_frame_of_solid_bars_in_one_plane():
    frame = Part.makeBox(4000, 100, 2500).cut(Part.makeBox(3600, 100, 2300, Vector(200, 0, 0)))
    assert lengths(tw.make_members(feature(frame))) == approx([2400, 2400, 3800])


def test_ring_is_closed():
    outline = Part.Wire(Part.makeCircle(10, Vector(1000, 0, 0), Vector(0, 1, 0)))
    [ring] = tw.make_members(
        feature(Part.Face(outline).revolve(Vector(), Vector(0, 0, 1), 360)), material=steel()
    )
    tw.make_support(ring, "start", "fixed")
    opposite = ring.Length / 2
    tw.make_load(ring, opposite, tuple(ring.Start.normalize() * 10))
    found = tw.probe(tw.run(tw.make_analysis("static")), ring, opposite)
    shortening = (pi / 4 - 2 / pi) * 10 * 1000**3 / (E * pi * 10**4 / 4)
    assert abs(complex(found["uy"], found["uz"])) == approx(shortening, rel=2e-3)


def test_drilled_bar_ends_at_the_middle_of_its_mitre():
    side = Part.makePolygon([(0, 0, 0), (1000, 0, 0), (940, 0, 60), (0, 0, 60), (0, 0, 0)])
    holes = [
        Part.makeCylinder(4, 40, Vector(x, 0, 30), Vector(0, 1, 0)) for x in range(90, 900, 133)
    ]
    solid = Part.Face(side).extrude(Vector(0, 40, 0)).cut(holes)
    assert tw.make_member(askew(solid), material=steel()).Length.Value == approx(970)
