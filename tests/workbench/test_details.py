"""Openings and stiffeners, as they are read from solids. The expected values are those drawn."""

import json
from math import pi

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature, forked, steel
from girders import V, bar, box, drill, extruded, fused, girder, profile, ribs, turned
from thinwall_solvers.section.curves import Curves
from thinwall_workbench.api.results import model_warnings
from thinwall_workbench.display.tables import worded
from thinwall_workbench.geometry import details
from thinwall_workbench.objects.analysis import Analysis
from thinwall_workbench.translate import model_of

WIDE = -99, 99
GIRDER_AREA = 2 * 180 * 14 + 586 * 8


def rolled(length=4000):
    return bar("I", length, h=300, b=150, tw=7, tf=10, r=15)


def tube():
    return bar("tube", 2000, d=100, t=4)


def hollow(length=2000):
    return bar("box", length, h=100, b=60, t=4, r=4, r_outer=8)


def member_of(shape, **options):
    return tw.make_member(feature(shape.Solids[0]), material=steel(), **options)


def model():
    return model_of(Analysis.inputs(tw.make_analysis("static")))


def read(shape):
    member_of(shape)
    return model()


def area(curves):
    return curves.swept_area().sum()


def open_area(found):
    return sum(area(own.outline) for own in found.openings)


def plate_areas(stiffener):
    return [area(Curves.polygon(own)) for own in stiffener.outlines]


def center(opening):
    """Of its box, in global axes."""
    middle, member = sum(opening.outline.extremes()) / 2, opening.member
    section = member.section.profile.flows.section
    curves = section.walls.curves
    point = curves.at(middle.imag / curves.length)[opening.wall] - section.constants.centroid
    return member.position(middle.real, point)


def warnings(**options):
    return " ".join(map(worded, model_warnings(tw.make_analysis("static", **options))))


def test_holes_keep_their_lines_and_arcs():
    slot = fused(box((1960, 2040), WIDE, (-19, 19)), [drill(1960, 19), drill(2040, 19)])
    corners = [(2800, 0), (2900, -170), (3100, -170), (3200, 0), (3100, 170), (2900, 170)]
    hexagon = extruded([(x, -20, z) for x, z in corners], (0, 40, 0))
    cuts = [drill(1000, 200, 30), slot, hexagon, box((4000, 4500), WIDE, (-100, 150))]
    found = read(girder().cut(cuts))
    outlines = [own.outline for own in found.openings]
    assert list(map(len, outlines)) == [2, 4, 6, 4]
    assert list(map(area, outlines)) == approx(
        [pi * 200**2, 80 * 38 + pi * 19**2, 300 * 340, 500 * 250], rel=1e-4
    )
    assert center(found.openings[0]) == approx([1000, 0, 30], abs=0.01)


def test_a_cope_takes_the_flange_and_its_share_of_the_web():
    found = read(turned(rolled().cut(box((0, 120), WIDE, (110, 200)))))
    assert sorted(area(own.outline) for own in found.openings) == approx([120 * 35, 9000, 9000])


def test_flanges_that_are_cut_flush_with_the_web_leave_no_sliver():
    cuts = [box((0, 120), y, (110, 200)) for y in ((3.5, 99), (-99, -3.5))]
    assert open_area(read(rolled().cut(cuts))) == approx(120 * 150)


def test_a_notch_goes_round_the_corners_of_a_cold_formed_shape():
    purlin = bar("lipped C", 3000, h=200, b=75, lip=20, t=2, r=3)
    notch = box((1000, 1100), WIDE, (60, 120))
    assert 2 * open_area(read(purlin.cut(notch))) == approx(purlin.common(notch).Volume, rel=2e-3)


def test_a_hole_through_a_tube_lies_in_two_walls_on_each_side():
    found = read(tube().cut(drill(500, 20)))
    z = 20 * np.sin(np.linspace(-pi / 2, pi / 2, 2001))
    unrolled = np.diff(48 * np.arcsin(z / 48)) @ (2 * np.sqrt(400 - ((z[1:] + z[:-1]) / 2) ** 2))
    assert open_area(found) == approx(2 * unrolled, rel=5e-3)


@pytest.mark.parametrize(
    "shape",
    [
        lambda: rolled().cut(
            extruded([(-1, -99, -151), (301, -99, 151), (-1, -99, 151)], (0, 200, 0))
        ),
        lambda: tube().cut(Part.makeCylinder(50, 200, V(0, 0, -99))),
    ],
    ids=["mitre", "fishmouth"],
)
def test_an_end_that_is_fitted_to_another_member_is_no_cope(shape):
    found = read(shape().cut(drill(700, 10)))
    assert found.openings
    assert all(np.ptp(own.places) == approx(20, abs=0.1) for own in found.openings)


def test_a_skewed_end_keeps_only_its_cope():
    skew = extruded([(-1, -76, -200), (80, 76, -200), (-1, 76, -200)], (0, 0, 400))
    found = read(rolled().cut([skew, box((0, 200), WIDE, (110, 200))]))
    assert open_area(found) == approx(200 * (150 + 35), rel=1e-3)


def test_copies_have_their_holes_where_they_show(doc, tmp_path):
    """An angle is mirrored by reversing it, and all share one section."""
    angle = bar("angle", 2000, h=100, b=65, t=6).cut(drill(300, 12, 20))
    at = Part.Vertex(V(300, -29.5, 20))
    link = doc.addObject("App::Link", "Link")
    link.setLink(feature(angle.Solids[0]))
    link.Placement = App.Placement(V(0, 900, 0), App.Rotation(V(1, 0, 0), 70))
    feature(angle.mirror(V(0, -300, 0), V(0, 1, 0)).Solids[0])
    turned(angle, shift=(0, 0, 3000)).exportStep(str(tmp_path / "angle.step"))
    feature(Part.read(str(tmp_path / "angle.step")))
    doc.recompute()
    expected = [
        at.Point,
        link.Placement.multVec(at.Point),
        V(300, -570.5, 20),
        turned(at, shift=(0, 0, 3000)).Point,
    ]
    assert len({own.Section for own in tw.make_members(material=steel())}) == 1
    centers = np.array([center(own) for own in model().openings])
    gaps = np.linalg.norm(centers[:, None] - np.array(expected), axis=2)
    assert (len(centers), gaps.min(axis=0).max()) == (4, approx(0, abs=0.05))


def test_holes_go_with_a_section_that_is_rolled_or_anchored():
    beam = member_of(girder().cut(drill(1000, 100, 50)))
    tw.edit_members(beam, roll=90, anchor="top")
    assert center(model().openings[0]) == approx([1000, 307 - 50, 0], abs=0.01)


def test_a_member_with_another_section_has_none():
    beam = member_of(fused(girder().cut(drill(1000, 100)), [ribs(2000)]))
    tw.edit_members(beam, section=tw.make_section(feature(profile("tube", d=100, t=4))))
    found = model()
    assert (found.openings, found.stiffeners) == ((), ())


def test_a_taper_with_a_hole_a_cope_and_stiffeners():
    deep, shallow = (profile("I", h=h, b=150, tw=8, tf=12).OuterWire for h in (600, 300))
    taper = Part.makeLoft([deep, shallow.translated(V(6000, 0, 0))], True, True)
    cuts = [drill(1000, 100), box((5800, 6000), WIDE, (80, 400))]
    found = read(fused(taper.cut(cuts), [box((2995, 3005), (0, 75), (-218, 218))]))
    [stiffener], [member] = found.stiffeners, found.members
    assert (member.length, member.end_section.profile.size) == approx((6000, 150 + 300j))
    assert (stiffener.at, *plate_areas(stiffener)) == approx((3000, 75 * 438), rel=1e-3)
    assert open_area(found) == approx(pi * 1e4 + 200 * (150 + 69 - 2.5), rel=3e-3)


def test_an_arc_with_a_hole_a_cope_and_stiffeners():
    def at(shape, angle):
        shape.rotate(V(0, 0, -5000), V(0, 1, 0), angle)
        return shape

    arch = profile("I", h=300, b=150, tw=8, tf=12).revolve(V(0, 0, -5000), V(0, 1, 0), 60)
    arch = arch.cut([at(drill(0, 80), 10), box((-1, 150), WIDE, (100, 200))])
    found = read(fused(arch, [at(box((-5, 5), (-75, 75), (-140, 140)), 30)]))
    hole = max(found.openings, key=lambda own: own.places)
    assert (found.members[0].length, len(found.openings)) == (approx(5000 * pi / 3), 4)
    assert (np.mean(hole.places), area(hole.outline)) == approx((5000 * pi / 18, pi * 6400), 1e-3)
    assert (found.stiffeners[0].at, found.stiffeners[0].thickness) == approx(
        (5000 * pi / 6, 10), 1e-3
    )


def test_runs_of_a_fused_frame_have_their_holes_and_not_their_joints():
    post = turned(hollow(1000), (0, 1, 0), -90, (500, 0, 50))
    others = [post, post.translated(V(1200, 0, 0)), hollow().translated(V(0, 0, 1100))]
    feature(fused(hollow().cut(drill(1200, 15)), others).Solids[0])
    assert len(tw.make_members(material=steel())) == 4
    found = model()
    assert sorted(center(own)[1] for own in found.openings) == approx([-28, 28], abs=0.01)
    assert (open_area(found), found.stiffeners) == (approx(2 * pi * 15**2, rel=1e-3), ())
    assert "Its solid" not in warnings(model="shell")


def test_stiffeners_reach_to_the_midlines_of_the_walls_that_they_are_welded_to():
    sniped = [(4, -263), (34, -293), (80, -293), (80, 293), (34, 293), (4, 263)]
    plates = [
        box((-20, 0), (-150, 150), (-400, 400)),
        ribs(1000, 12),
        box((1995, 2005), (0, 80), (-200, 293)),
        extruded([(2995, y, z) for y, z in sniped], (10, 0, 0)),
        box((3995, 4005), (4, 80), (-293, 293)),
        extruded(
            [(3989, 4, -293), (3995, 10, -293), (4005, 10, -293), (4011, 4, -293)], (0, 0, 586)
        ),
    ]
    stiffeners = read(fused(girder(), plates)).stiffeners
    assert [own.at for own in stiffeners] == approx([0, 1020, 2020, 3020, 4020])
    assert [own.thickness for own in stiffeners] == approx([20, 12, 10, 10, 10])
    assert [x for own in stiffeners for x in plate_areas(own)] == approx(
        [300 * 800, 90 * 600, 90 * 600, 80 * 500, 80 * 600 - 34 * 37, 80 * 600]
    )
    assert "Its solid" not in warnings(model="shell")


def test_a_diaphragm_inside_a_tube():
    [found] = read(fused(hollow(), [box((1000, 1006), (-28, 28), (-48, 48))])).stiffeners
    assert (found.at, *plate_areas(found)) == approx((1003, 56 * 96 - (4 - pi) * 36), rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "gross", "openings", "stiffeners"),
    [
        (
            lambda: fused(girder(3000), [ribs(x, 25) for x in range(50, 3000, 100)]),
            GIRDER_AREA,
            0,
            30,
        ),
        (
            lambda: fused(
                girder().cut([drill(260 + 456 * k, 215) for k in range(13)]),
                [box((x, x + 15), (-150, 150), (-400, 400)) for x in (-15, 6000)],
            ),
            GIRDER_AREA,
            13,
            2,
        ),
        (
            lambda: girder().cut(
                [box((x, x + 800), WIDE, (-180, 180)) for x in range(150, 6000, 980)]
            ),
            GIRDER_AREA,
            6,
            0,
        ),
        (
            lambda: hollow().cut(
                [box((x, x + 460), (0, 99), (-30, 30)) for x in range(30, 1900, 490)]
            ),
            100 * 60 - 92 * 52 - (4 - pi) * (64 - 16),
            4,
            0,
        ),
    ],
    ids=["many stiffeners", "close holes", "long openings", "slotted tube"],
)
def test_it_is_one_member_with_the_gross_section(shape, gross, openings, stiffeners):
    feature(shape().Solids[0])
    [beam] = tw.make_members(material=steel())
    found = model()
    assert beam.Section.Area.Value == approx(gross, rel=1e-5)
    assert (len(found.openings), len(found.stiffeners)) == (openings, stiffeners)


def test_separate_plates_between_the_walls_and_on_an_end():
    feature(girder())
    for y in (4, 90), (-90, -4):
        feature(box((1995, 2005), y, (-293, 293)), "Rib")
    feature(box((6000, 6020), (-100, 100), (-350, 350)), "Plate")
    feature(box((3000, 3010), (-90, 90), (307, 500)), "Lug")
    dropped = feature(box((3995, 4005), (4, 90), (-293, 293)), "Rib")
    assert len(tw.make_members(material=steel())) == 1
    tw.drop_solids(dropped)
    pair, end = model().stiffeners
    assert (pair.at, *plate_areas(pair)) == approx((2000, 54000, 54000))
    assert (end.at, end.thickness, *plate_areas(end)) == approx((6000, 20, 200 * 700))


def test_a_shell_is_told_what_it_leaves_out():
    extras = [
        box((1000, 3000), (4, 84), (100, 110)),
        ribs(1500),
        box((2000, 4000), (-70, 70), (307, 319)),
        drill(5500, 110, reach=40),
    ]
    found = read(
        fused(girder(), extras).cut([drill(5500, 100), box((200, 800), WIDE, (-320, -304))])
    )
    assert plate_areas(found.stiffeners[0]) == approx([54000, 54000])
    text = warnings(model="shell")
    for words in (
        "longitudinal stiffener from 1000 mm to 3000 mm",
        "a thicker wall from 2000 mm to 4000 mm",
        "around an opening from 5390 mm to 5610 mm",
        "thinner wall from 200 mm to 800 mm",
    ):
        assert words in text
    assert "Its solid" not in warnings()


def test_only_beams_are_warned_of_the_holes_that_they_leave_out():
    first, second = (
        member_of(girder().cut(drill(1000, r)).translated(V(0, 9 * r, 0))) for r in (100, 200)
    )
    assert warnings().count("section changes") == 2
    assert warnings(shell_members=[second]).count("section changes") == 1
    assert not warnings(shell_members=[first, second])


def test_a_solid_that_cannot_be_read_costs_only_its_details(monkeypatch):
    def fail(*_):
        raise Part.OCCError("failed")

    monkeypatch.setattr(details, "find_plates", fail)
    assert read(girder().cut(drill(1234, 56))).openings == ()
    assert "cannot be read" in warnings()
    assert "section changes" in warnings(model="shell")


@pytest.mark.parametrize("was_stamped", [True, False])
def test_a_result_goes_out_of_date_when_a_hole_moves(doc, tmp_path, was_stamped):
    beam = forked(member_of(girder().cut(drill(1000, 100))))
    tw.make_load(beam, 3000, force=(0, 0, -1))
    result = tw.run(tw.make_analysis("static"))
    if not was_stamped:
        stamp = json.loads(result.Stamp)
        result.Stamp = json.dumps({key: own for key, own in stamp.items() if key != "solids"})
    doc.saveAs(path := str(tmp_path / "beam.FCStd"))
    App.closeDocument(doc.Name)
    doc = App.openDocument(path)
    for x, is_stale in (1000, False), (1001, True):
        doc.getObject("Shape").Shape = girder().cut(drill(x, 100)).Solids[0]
        doc.recompute()
        assert doc.getObject("Result").OutOfDate == is_stale
