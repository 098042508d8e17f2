"""Joints from the contact of solids. The values are those of statics, of beam tables, and of the
same frames drawn as lines."""

from math import pi

import FreeCAD as App
import numpy as np
import Part
import pytest
from FreeCAD import Vector as V
from pytest import approx

import thinwall_workbench as tw
from cad import feature, line, steel
from thinwall_workbench.analyses import readout
from thinwall_workbench.objects.assembly import Assembly
from thinwall_workbench.objects.contacts import carrier, connectors
from thinwall_workbench.objects.joints import Joints

E = 210e3
EI = E * 40**4 / 12
OBLIQUE = App.Placement(V(3e4, -2e4, 500), App.Rotation(V(1, 2, 3), 37))


def bar(start, end, w=40, t=0):
    a, b = V(*start), V(*end)
    shape = Part.makeBox(w, w, (b - a).Length, V(-w / 2, -w / 2, 0))
    if t:
        hole = Part.makeBox(w - 2 * t, w - 2 * t, (b - a).Length, V(t - w / 2, t - w / 2, 0))
        shape = shape.cut(hole).Solids[0]
    shape.Placement = App.Placement(a, App.Rotation(V(0, 0, 1), b - a))
    return shape


def tube(start, end, d, t):
    a, b = V(*start), V(*end)
    outer, inner = (Part.makeCylinder(r, (b - a).Length, a, b - a) for r in (d / 2, d / 2 - t))
    return outer.cut(inner).Solids[0]


def block(x, y, z):
    return Part.makeBox(x[1] - x[0], y[1] - y[0], z[1] - z[0], V(x[0], y[0], z[0]))


def members_of(*shapes, placement=None, **options):
    for shape in shapes:
        obj = feature(shape)
        obj.Placement = (placement or App.Placement()) * obj.Placement
    App.ActiveDocument.recompute()
    return tw.make_members(App.ActiveDocument, material=steel(), **options)


def end_at(member, point):
    return min(("start", "end"), key=lambda e: (getattr(member, e.title()) - V(*point)).Length)


def fix(member, point):
    return tw.make_support(member, end_at(member, point), "fixed")


def load(member, point, force):
    return tw.make_load(member, end_at(member, point), force)


def static(members=None):
    return tw.run(tw.make_analysis("static", members))


def parts():
    return tw.show_joints().PartCount


def joint_points():
    return sorted(tuple(np.round(tuple(point), 3)) for point in tw.show_joints().Points)


def said(obj, words):
    return [text for text in obj.Warnings if words in text]


POST = (0, 0, 0), (0, 0, 1000)
CHORD = tube((-500, 0, 0), (500, 0, 0), 60, 3)
PAIRS = {
    "butting": lambda gap: (bar(*POST), bar((20 + gap, 0, 500), (900, 0, 500))),
    "in a row": lambda gap: (bar(*POST), bar((0, 0, 1000 + gap), (0, 0, 1800))),
    "crossing faces": lambda gap: (bar(*POST), bar((-450, 40 + gap, 500), (450, 40 + gap, 500))),
    "crossing tubes": lambda gap: (CHORD, tube((0, -400, 50 + gap), (90, 400, 50 + gap), 40, 2)),
    "edge to edge": lambda gap: (
        bar(*POST),
        bar(*((40 + gap * 0.5**0.5,) * 2 + (z,) for z in (0, 900))),
    ),
    "nested": lambda gap: (bar(*POST, 60, 5), bar((0, 0, 200), (0, 0, 900), 50 - 2 * gap, 2)),
    "coped": lambda gap: (
        CHORD,
        tube((0, 0, 0), (300, 0, 600), 40, 2).cut(
            Part.makeCylinder(30 + gap, 1000, V(-500, 0, 0), V(1, 0, 0))
        ),
    ),
}


@pytest.mark.parametrize("placement", [None, OBLIQUE], ids=["square", "oblique"])
@pytest.mark.parametrize(("gap", "count"), [(0, 1), (0.9, 1), (1.3, 2)])
@pytest.mark.parametrize("pair", PAIRS)
def test_solids_are_joined_within_the_gap_and_not_beyond(pair, gap, count, placement):
    assert len(members_of(*PAIRS[pair](gap), placement=placement)) == 2
    assert parts() == count


def test_overlapping_solids_are_joined():
    members_of(bar(*POST, 100), bar((-400, 10, 500), (400, 10, 500), 20))
    assert parts() == 1


def test_near_miss_gives_the_clear_gap_and_its_remedies_work():
    post, arm = members_of(*PAIRS["butting"](3))
    fix(post, (0, 0, 0))
    load(arm, (900, 0, 500), (0, 0, -10))
    assert said(tw.show_joints(), "by 3 mm between the solids")
    with pytest.raises(tw.MechanismError, match="by 3 mm between the solids"):
        static()
    Assembly.of(post.Document).Gap = 3
    post.Document.recompute()
    assert (parts(), tw.show_joints().Warnings) == (1, [])


def test_tolerance_still_joins_axes():
    members_of(*PAIRS["butting"](3), tolerance=25)
    assert parts() == 1


def test_line_is_joined_to_a_solid_by_its_axis():
    members_of(bar(*POST))
    section = tw.make_standard_section("box", h=40, b=40, t=2)
    tw.make_members([line((30, 0, 500), (900, 0, 500))], section)
    assert parts() == 1


def test_stacked_bars_bend_as_one_until_they_are_separated():
    lower, upper = members_of(*(bar((0, 0, z), (2000, 0, z)) for z in (0, 40)))
    for member in (lower, upper):
        load(member, (2000, 0, 0), (0, 0, -50))
    fix(lower, (0, 0, 0))
    result = static()
    assert float(result.MaxDisplacement) == approx(100 * 2000**3 / (3 * 8 * EI), rel=3e-3)
    assert len(said(result, "glued or welded")) == 1
    tw.separate_members(lower, upper)
    assert result.OutOfDate
    fix(upper, (0, 0, 0))
    assert float(static().MaxDisplacement) == approx(100 * 2000**3 / (3 * 2 * EI), rel=1e-3)


def test_paired_legs_buckle_as_one_about_the_axis_between_them():
    legs = members_of(*(block((x, x + 20), (0, 80), (0, 2000)) for x in (0, 20)))
    for leg in legs:
        fix(leg, (0, 0, 0))
        load(leg, (0, 0, 2000), (0, 0, -500))
    factor = tw.run(tw.make_analysis("buckling")).LoadFactors[0]
    assert factor == approx(pi**2 * E * 80 * 40**3 / 12 / 4000**2 / 1e3, rel=1e-2)


def test_tube_in_a_tube_adds_its_stiffness():
    outer, _ = members_of(*(tube((0, 0, 0), (2000, 0, 0), *own) for own in ((60, 6), (48, 2))))
    fix(outer, (0, 0, 0))
    load(outer, (2000, 0, 0), (0, 0, -100))
    inertia = pi * (60**4 - 44**4) / 64
    assert float(static().MaxDisplacement) == approx(100 * 2000**3 / (3 * E * inertia), rel=1e-3)


def bracket(**options):
    """Two bars that stop short of a post, on gussets, and of each other, on a third."""
    return members_of(
        bar((0, 0, -200), (0, 0, 1700), 80),
        bar((100, 0, 1500), (1900, 0, 1500)),
        bar((120, 0, 90), (1840, 0, 1380)),
        block((-40, 200), (40, 46), (1420, 1580)).fuse(block((100, 200), (20, 40), (1480, 1520))),
        block((40, 240), (20, 26), (-40, 200)),
        block((1760, 2020), (20, 26), (1310, 1540)),
        **options,
    )


@pytest.mark.parametrize("release", ["truss", "hinges", "pins"])
def test_gussets_join_at_the_work_points_and_leave_the_ends_pinned(release):
    post, tie, strut = bracket()
    base = fix(post, (0, 0, -200))
    if release == "truss":
        tw.edit_members([tie, strut], kind="truss")
    elif release == "hinges":
        tw.make_hinge([tie, strut], "both ends")
    else:
        for pair in ((post, tie), (strut, post), (tie, strut)):
            tw.pin_joint(*pair)
    # Pulled along the tie, the post is a cantilever and the strut is idle.
    load(tie, (1900, 0, 1500), (1e3, 0, 0))
    result = tw.run(tw.make_analysis("static", plane="XZ"))
    assert tw.probe(result, tie, 900)["N"] == approx(1e3)
    for member in (tie, strut):
        forces = tw.probe(result, member, 300)
        assert (forces["My"], forces["Mz"]) == approx((0, 0), abs=1)
    assert abs(tw.reaction(result, base)["My"]) + abs(tw.reaction(result, base)["Mz"]) == approx(
        1.7e6
    )
    assert {point for point in joint_points() if not point[0]} == {(0, 0, 0), (0, 0, 1500)}


def test_chain_of_cleat_bolt_and_plate_is_one_joint():
    post, arm = members_of(
        bar(*POST),
        bar((100, 0, 800), (900, 0, 800)),
        block((20, 80), (30, 36), (770, 830)).fuse(block((20, 26), (0, 30), (770, 830))),
        Part.makeCylinder(5, 30, V(65, 15, 800), V(0, 1, 0)),
        block((50, 160), (20, 26), (780, 820)),
        block((-26, -20), (-20, 20), (100, 160)),
    )
    assembly = Assembly.of(post.Document)
    assert (parts(), len(connectors(assembly))) == (1, 3)
    carried = [[(t.member, round(t.end - t.start)) for t in o] for o in carrier(assembly).values()]
    # Each reaches a gap further, where the member goes on.
    assert carried == [[(post, 62)], [(post, 62), (arm, 61)], [(arm, 61)], [(post, 62)]]


def test_moved_or_deleted_gusset_puts_results_out_of_date():
    post, *_ = bracket()
    document = post.Document
    fix(post, (0, 0, -200))
    load(post, (0, 0, 1700), (10, 0, 0))
    result = static()
    document.recompute()
    assert not result.OutOfDate
    gusset = Assembly.of(document).Sources[-1]
    gusset.Placement = App.Placement(V(0, 50, 0), App.Rotation())
    document.recompute()
    assert result.OutOfDate
    tw.run(result.Analysis)
    document.removeObject(gusset.Name)
    document.recompute()
    assert result.OutOfDate


def test_without_the_assembly_solids_join_directly_and_results_warn():
    post, arm = members_of(*PAIRS["butting"](0))
    fix(post, (0, 0, 0))
    load(arm, (900, 0, 500), (0, 0, -10))
    post.Document.removeObject(Assembly.of(post.Document).Name)
    assert said(static(), "assembly has been deleted")


def portal():
    posts = [bar((x, 0, 0), (x, 0, 1020)) for x in (0, 1500)]
    return [*posts, bar((20, 0, 1000), (1480, 0, 1000))]


def sway(left, right):
    for post in (left, right):
        fix(post, (0, 0, 0))
    tw.make_load(left, 1000 if left.Start.z < 1 else 20, (100, 0, 0))
    return static()


def test_portal_is_as_stiff_as_its_lines_and_a_panel_adds_nothing():
    found = sway(*members_of(*portal(), block((-20, 1520), (20, 24), (100, 1000)))[:2])
    assert not said(found, "rigid")
    App.newDocument()
    ends = [((x, 0, 0), (x, 0, 1020)) for x in (0, 1500)] + [((20, 0, 1000), (1480, 0, 1000))]
    section = tw.make_standard_section("rectangle", h=40, b=40)
    drawn = sway(*tw.make_members([line(*own) for own in ends], section, steel())[:2])
    assert float(found.MaxDisplacement) == approx(float(drawn.MaxDisplacement), rel=1e-4)


def table(z):
    legs = [bar((x, y, 0), (x, y, 700)) for x in (0, 1000) for y in (0, 600)]
    return members_of(*legs, block((-100, 1100), (-100, 700), z))


def test_table_top_joins_its_legs_and_says_so():
    legs = table((700, 720))
    for leg in legs:
        fix(leg, (0, 0, 0))
        load(leg, (0, 0, 700), (10, 0, 0))
    result = static()
    assert parts() == 1 and len(said(result, "taken as rigid")) == 1
    assert float(result.MaxDisplacement) == approx(10 * 700**3 / (12 * EI), rel=1e-2)
    assert connectors(Assembly.of(legs[0].Document)) == []


@pytest.mark.parametrize("known_by", ["label", "supports"])
def test_ground_joins_nothing(known_by):
    legs = table((-20, 0))
    if known_by == "label":
        Assembly.of(legs[0].Document).Sources[-1].Label = "Ground_1"
    for leg in legs if known_by == "supports" else ():
        fix(leg, (0, 0, 0))
    assert parts() == 4


def test_solid_of_a_deleted_member_is_no_rigid_link():
    left, right, beam = members_of(*portal())
    left.Document.removeObject(beam.Name)
    assert Joints.parts(tw.show_joints()) == [[left], [right]]


def test_truss_bars_pass_each_other_though_they_touch():
    posts = [bar((x, 0, 0), (x, 0, 1200), 80) for x in (0, 1000)]
    braces = [bar((45, y, z), (955, y, 1200 - z), 20) for y, z in ((-10, 150), (10, 1050))]
    *_, first, second = members_of(*posts, *braces)
    count = len(tw.show_joints().Points)
    tw.edit_members([first, second], kind="truss")
    assert (count, len(tw.show_joints().Points)) == (10, 8)


def lines(*ends):
    section = tw.make_standard_section("rectangle", h=40, b=40)
    return tw.make_members([line(*own) for own in ends], section, steel())


def test_corrections_are_steps_that_replace_each_other_and_are_saved(tmp_path):
    document = App.ActiveDocument
    document.UndoMode = 1
    post, arm = lines(POST, ((100, 0, 500), (900, 0, 500)))
    joints, steps = tw.show_joints(), document.UndoCount
    assert joints.PartCount == 2
    tw.join_members(arm, post)
    assert (joints.PartCount, document.UndoCount) == (1, steps + 1)
    assert joint_points() == [(0, 0, 500), (100, 0, 500)]
    tw.separate_members(post, arm)
    assert joints.PartCount == 2
    document.undo()
    assert joints.PartCount == 1
    arm.Axis[0].Placement = App.Placement(V(0, 0, 200), App.Rotation())
    document.recompute()
    document.saveAs(str(tmp_path / "joined.FCStd"))
    App.closeDocument(document.Name)
    App.openDocument(str(tmp_path / "joined.FCStd")).recompute()
    assert joint_points() == [(0, 0, 700), (100, 0, 700)]


@pytest.mark.parametrize("correct", [tw.join_members, tw.separate_members, tw.pin_joint])
def test_correction_goes_with_either_member(correct):
    document = App.ActiveDocument
    post, arm, other = lines(POST, *(((0, 0, z), (900, 0, z)) for z in (300, 700)))
    names = [correct(arm, post).Name, correct(other, post).Name]
    for member, left in ((arm, [False, True]), (post, [False, False])):
        document.removeObject(member.Name)
        document.recompute()
        assert [bool(document.getObject(name)) for name in names] == left
    with pytest.raises(tw.InputError, match="given twice"):
        correct(other, other)


def test_lines_in_a_row_can_be_separated():
    first, second = lines(POST, ((0, 0, 1000), (0, 0, 1500)))
    tw.separate_members(second, first)
    assert Joints.parts(tw.show_joints()) == [[first], [second]]
    assert not said(tw.show_joints(), "misses")


def test_separation_that_a_third_member_defeats_is_told():
    first, second, third = lines(*(((0, 0, 0), end) for end in np.eye(3) * 900))
    tw.separate_members(first, second)
    assert said(tw.show_joints(), f"both are joined to {third.Label}")


def test_pinned_beam_leaves_two_cantilevers_and_joining_makes_it_rigid_again():
    left, right, beam = members_of(*portal())
    result = sway(left, right)
    rigid = float(result.MaxDisplacement)
    for post in (left, right):
        assert tw.pin_joint(beam, post).Member == beam
    assert result.OutOfDate
    tip = 50 * 1000**2 * (3 * 1020 - 1000) / (6 * EI)
    assert float(static().MaxDisplacement) == approx(tip, rel=2e-3)
    for post in (left, right):
        tw.join_members(post, beam)
    assert float(static().MaxDisplacement) == approx(rigid)


def test_joist_that_is_pinned_on_a_beam_stays_in_one_piece():
    beam, joist = members_of(bar((0, -500, 0), (0, 500, 0)), bar((-800, 0, 40), (400, 0, 40)))
    tw.make_support(beam, "both ends", "fixed")
    tail = tw.make_support(joist, end_at(joist, (-800, 0, 0)), "uz uy", axes="global")
    load(joist, (400, 0, 40), (0, 0, -100))
    tw.pin_joint(joist, beam)
    assert tw.reaction(static(), tail)["Fz"] == approx(-50)


@pytest.mark.parametrize("offset", [(0, 40), (40, 0)], ids=["stacked", "beside"])
def test_doubled_header_between_posts_is_one_span(offset):
    posts = [block((x, x + 100), (-20, 60), (-1000, 100)) for x in (-100, 2000)]
    headers = [bar((0, *own), (2000, *own)) for own in ((0, 0), offset)]
    *posts, _, second = members_of(*posts, *headers)
    for post in posts:
        fix(post, (0, 0, -1000))
    tw.make_load(second, line=(0, 0, -1))
    rows = readout.member_rows(static())[2:]
    assert [(row.span, row.is_cantilever) for row in rows] == [(approx(2000), False)] * 2
    clamped = 2000**4 / 384 / (EI * (8 if offset[1] else 2))
    assert all(clamped < row.deflection < 2 * clamped for row in rows)


def test_end_that_rests_on_a_plate_which_joins_nothing_is_told():
    stud = bar((700, 0, 0), (700, 0, 980))
    left, right, _, stud = members_of(*portal(), stud, block((-99, 1599), (-400, 400), (-20, 0)))
    assert said(sway(left, right), f"An end of {stud.Label} touches only")


def test_hoop_is_joined_at_both_places_where_it_touches():
    members_of(Part.makeTorus(500, 15), tube((0, -700, 25), (0, 700, 25), 20, 2))
    assert [own for own in joint_points() if own[1]] == [
        (0, y, z) for y in (-500, 500) for z in (0, 25)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_ordinary_frame_has_the_joints_of_its_axes(seed):
    """Rails butt on posts, some off center, and braces are cut to fit into the corners."""
    random = np.random.default_rng(seed)
    width, height = random.uniform(900, 1500, 2)
    shapes = [bar((x, 0, 0), (x, 0, height + 30), 60, 3) for x in (0, width)]
    for z in (200, height):
        y = random.choice([0, 10])
        shapes.append(bar((30, y, z), (width - 30, y, z), 40, 2))
    room = block((30, width - 30), (-99, 99), (220, height - 20))
    top = width - random.choice([0, 300])
    shapes.append(tube((0, 0, 200), (top, 0, height), 30, 2).common(room).Solids[0])
    turn = App.Placement(V(), App.Rotation(V(*random.normal(size=3)), 50))
    members = members_of(*shapes, placement=turn)
    by_contact = joint_points()
    for member in members:
        member.JoinContact = False
    App.ActiveDocument.recompute()
    assert (len(members), parts(), joint_points()) == (5, 1, by_contact)


def test_report_lists_contact_and_corrections(tmp_path):
    left, right, beam = members_of(*portal())
    tw.pin_joint(beam, left)
    made = tw.separate_members(beam, right)
    tw.report(sway(left, right), str(tmp_path / "report.html"))
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(words in text for words in (made.Label, "separate", "Pinned to", "within 1 mm"))


def test_pair_of_bars_on_both_faces_of_a_gusset_is_joined_only_at_its_ends():
    pair = [bar((150, y, 650), (1000, y, 1500)) for y in (-23, 23)]
    members_of(bar(*POST), *pair, block((20, 300), (-3, 3), (500, 800)))
    assert set(joint_points()) == {(0, 0, 500), (150, -23, 650), (150, 23, 650)}


def test_splice_plate_joins_the_ends_that_face_each_other():
    row = bar(*POST), bar((0, 0, 1060), (0, 0, 2000))
    members_of(*row, block((20, 26), (-20, 20), (950, 1100)))
    assert joint_points() == [(0, 0, 1000), (0, 0, 1060)]


def test_floor_panel_does_not_tie_joists_together():
    joists = [bar((0, y, 0), (3000, y, 0), 100) for y in (0, 400, 800)]
    members = members_of(*joists, block((1200, 1800), (-50, 850), (50, 53)))
    tw.make_support(members, "start", "pinned")
    tw.make_support(members, "end", "fork")
    tw.make_load(members[1], 1500, (0, 0, -1000))
    result = tw.run(tw.make_analysis("static"))
    assert abs(tw.probe(result, members[1], 1500)["My"]) + abs(
        tw.probe(result, members[1], 1500)["Mz"]
    ) == approx(1000 * 3000 / 4)
    assert tw.show_account().ConnectionShare == 0


def test_long_brackets_all_hold_their_rail_and_are_warned_of():
    posts = [bar((x, 0, 0), (x, 0, 1000)) for x in (0, 1000)]
    brackets = [block((x - 4, x + 4), (20, 280), (800, 900)) for x in (0, 1000)]
    sill, rail = bar((20, 0, 100), (980, 0, 100)), bar((-20, 300, 850), (1020, 300, 850))
    members = members_of(*posts, sill, rail, *brackets)
    feet = [tw.make_support(post, "start", "fixed") for post in members[:2]]
    tw.make_load(members[3], 520, (0, 0, -1000))
    result = tw.run(tw.make_analysis("static"))
    assert [abs(tw.reaction(result, foot)["Mx"]) for foot in feet] == approx([150e3] * 2)
    assert "taken as rigid" in " ".join(result.Warnings)


def test_joist_that_just_misses_a_girder_is_warned_of():
    girders = [bar((x, -500, z), (x, 500, z)) for x, z in ((0, 0), (1500, -3), (3000, 0))]
    members_of(*girders, bar((-20, 0, 40), (3020, 0, 40)), bar((-20, 540, -3), (3020, 540, -3), 80))
    assert "by 3 mm between the solids" in " ".join(tw.show_joints().Warnings)
