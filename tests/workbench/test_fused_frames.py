"""Frames that are one solid: which bars are found in them, and what is not taken for one."""

import shutil
from itertools import pairwise
from math import cos, hypot, pi, radians, sin

import FreeCAD as App
import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import ROOT, feature, snapshot, steel
from thinwall_solvers.progress import Cancelled, watched_by
from thinwall_workbench.geometry import survey
from thinwall_workbench.objects.member import Member


def box(x, y, z):
    return Part.makeBox(x[1] - x[0], y[1] - y[0], z[1] - z[0], Vector(x[0], y[0], z[0]))


def along(face, start, end):
    span = Vector(*end) - Vector(*start)
    frame = App.Placement(Vector(*start), App.Rotation(Vector(0, 0, 1), span))
    return face.transformed(frame.toMatrix()).extrude(span)


def ring(d, t=0):
    wires = [Part.Wire(Part.makeCircle(r)) for r in {d / 2, d / 2 - t}]
    return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces[0]


def square(a, t=0):
    wires = [Part.makePlane(b, b, Vector(-b, -b, 0) / 2).OuterWire for b in {a, a - 2 * t}]
    return Part.makeFace(wires, "Part::FaceMakerBullseye").Faces[0]


def bent(face, radius, *corners):
    """Swept along a polyline whose corners are rounded."""
    points, edges = [Vector(*corner) for corner in corners], []
    last = points[0]
    for corner, ahead in pairwise(points[1:]):
        u, v = (corner - last).normalize(), (ahead - corner).normalize()
        half = u.getAngle(v) / 2
        first, second = (corner + w * (radius * sin(half) / cos(half)) for w in (-u, v))
        middle = corner + (v - u).normalize() * (radius / cos(half) - radius)
        edges += [Part.makeLine(last, first), Part.Arc(first, middle, second).toShape()]
        last = second
    frame = App.Placement(points[0], App.Rotation(Vector(0, 0, 1), points[1] - points[0]))
    path = Part.Wire([*edges, Part.makeLine(last, points[-1])])
    return path.makePipe(face.transformed(frame.toMatrix())).Solids[0]


def read(*solids, fuse=True, refine=True):
    if fuse and solids[1:]:
        union = solids[0].fuse(list(solids[1:]))
        solids = (union.removeSplitter() if refine else union).Solids
        assert len(solids) == 1
    askew = App.Placement(Vector(900, -40, 70), App.Rotation(Vector(1, 2, 3), 40)).toMatrix()
    for solid in solids:
        feature(solid.transformed(askew, True))
    return tw.make_members(material=steel())


def lengths(members):
    return sorted(member.Length.Value for member in members)


def areas(members):
    return sorted({round(member.Section.Area.Value, 2) for member in members})


def parts():
    return tw.show_joints().PartCount


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("width", [300, 600])
def test_ladder(width, refine):
    stiles = [box((0, 60), (y - 5, y + 5), (0, 3000)) for y in (0, width)]
    rungs = [along(square(25), (30, 0, z), (30, width, z)) for z in range(100, 3000, 100)]
    members = read(*stiles, *rungs, refine=refine)
    assert lengths(members) == approx([width] * 29 + [3000] * 2)
    assert (areas(members), parts()) == ([600, 625], 1)


@pytest.mark.parametrize(("size", "bar", "depth"), [(240, 20, 20), (1100, 20, 20), (3000, 38, 140)])
def test_flat_frame_of_any_size(size, bar, depth):
    inner = (bar, size - bar)
    frame = box((0, size), (0, size), (0, depth)).cut(box(inner, inner, (0, depth)))
    members = read(frame.Solids[0])
    assert (lengths(members), areas(members)) == (approx([size - bar] * 4), [bar * depth])


def test_slice_of_a_profile_still_gives_its_section():
    assert tw.make_section(
        feature(along(square(200, 8), (0, 0, 0), (0, 0, 5)))
    ).Area.Value == approx(200**2 - 184**2)


@pytest.mark.parametrize("face", [square(40, 2), square(40)], ids=["hollow", "solid"])
def test_rails_under_a_fused_top(face):
    corners = [(0, 0), (1500, 0), (1500, 700), (0, 700)]
    legs = [along(face, (*p, 0), (*p, 800)) for p in corners]
    rails = [along(face, (20, y, 780), (1480, y, 780)) for y in (0, 700)]
    rails += [along(face, (x, 20, 780), (x, 680, 780)) for x in (0, 1500)]
    members = read(*legs, *rails, box((-60, 1560), (-60, 760), (800, 806)))
    assert lengths(members) == approx([700] * 2 + [780] * 4 + [1500] * 2)
    assert (areas(members), parts()) == ([round(face.Area, 2)], 1)


def test_column_on_a_wide_base_plate():
    [column] = read(
        along(square(60, 3), (0, 0, 0), (0, 0, 2500)), box((-150, 150), (-150, 150), (-12, 0))
    )
    assert (column.Length.Value, column.Section.Area.Value) == approx((2500, 684))


def test_warren_truss_with_a_shallow_tail():
    chords = [along(square(60, 4), (-100, 0, z), (4100, 0, z)) for z in (0, 500)]
    nodes = [(500 * k, 0, 500 * (k % 2)) for k in range(9)]
    braces = [along(ring(33, 3), a, b) for a, b in pairwise(nodes)]
    tail = along(square(30), (4000, 0, 0), (7000, 0, 500))
    top = along(square(60, 4), (4100, 0, 500), (7200, 0, 500))
    members = read(*chords, *braces, tail, top)
    assert lengths(members) == approx([hypot(500, 500)] * 8 + [hypot(3000, 500), 4200, 7300])
    assert parts() == 1


@pytest.mark.parametrize("radius", [25, 80])
@pytest.mark.parametrize("face", [ring(30, 2), square(30, 2)], ids=["round", "square"])
def test_hoop_with_tight_bends_and_a_branch(face, radius):
    hoop = bent(face, radius, (0, 0, 0), (0, 0, 900), (700, 0, 900), (700, 0, 900 - radius - 10))
    members = read(hoop, along(ring(20, 2), (350, 0, 900), (350, 600, 900)))
    bend = radius * pi / 2
    assert lengths(members) == approx(sorted([900 - radius, 700 - 2 * radius, 10, bend, bend, 600]))
    assert parts() == 1


@pytest.mark.parametrize("angle", [3, 10, 30, 120])
@pytest.mark.parametrize("face", [ring(30, 2), square(40)], ids=["tube", "bar"])
def test_mitred_kink(face, angle):
    tip = Vector(800 * sin(radians(angle)), 0, 1000 + 800 * cos(radians(angle)))
    path = Part.makePolygon([Vector(), Vector(0, 0, 1000), tip])
    outer, *inner = (path.makePipeShell([wire], True, False, 1) for wire in face.Wires)
    members = read((outer.cut(inner) if inner else outer).Solids[0])
    assert (lengths(members), parts()) == (approx([800, 1000]), 1)


def test_lapped_bars_are_not_counted_twice():
    lap = box((0, 1500), (0, 40), (0, 40)), box((900, 2400), (40, 80), (0, 40))
    members = read(*lap, box((0, 40), (0, 40), (40, 700)))
    volume = sum(member.Length.Value * member.Section.Area.Value for member in members)
    assert (volume, parts()) == (approx(1600 * (3000 + 660), rel=0.02), 1)


def test_cavity_that_is_inside_out():
    frame = along(ring(40, 2), (0, 0, 0), (0, 0, 900)).fuse(
        along(ring(30), (19, 0, 500), (900, 0, 500))
    )
    cavity = along(ring(26), (25, 0, 500), (890, 0, 500))
    members = read(Part.Solid(Part.makeCompound([frame.Shells[0], cavity.Shells[0]])))
    assert areas(members) == approx([pi * 28 * 2, pi * 38 * 2], abs=0.01)


def test_fittings_beside_members():
    beams = [along(square(100, 4), (0, y, 0), (3000, y, 0)) for y in (0, 1000)]
    fittings = {
        "U-bolt": bent(
            ring(10), 55, (500, -55.1, -90), (500, -55.1, 110), (500, 55.1, 110), (500, 55.1, -90)
        ),
        "pin": along(ring(12), (900, -80, 0), (900, 80, 0)),
        "hardly longer": box((0, 40), (50, 90), (-50, 50))
        .cut(box((4, 40), (54, 90), (-50, 50)))
        .Solids[0],
        "plate": box((0, 3000), (0, 600), (50, 54)),
    }
    members = read(*beams, *fittings.values(), fuse=False)
    reasons = [reason for _, reason in sorted(members.skipped)]
    assert len(members) == 2
    assert all(word in reason for word, reason in zip(fittings, reasons, strict=True))


def test_trim_is_told_by_its_label_unless_it_is_chosen():
    shapes = [feature(along(square(50, 2), (0, y, 0), (2000, y, 0))) for y in (0, 500, 1000)]
    for shape, label in zip(shapes, ("Gutter beam", "Bolted brace", "Eaves gutter 2"), strict=True):
        shape.Label = label
    members = tw.make_members(material=steel())
    assert members.skipped == [("Eaves gutter 2", "is trim: it is named as gutter")]
    assert len(tw.make_members(shapes[2], material=steel())) == 1


def test_block_with_pins_is_no_frame():
    pins = [along(ring(8), (x, y, 0), (x, y, 130)) for x in (50, 250) for y in (50, 150)]
    with pytest.raises(tw.GeometryError, match="no new member"):
        read(box((0, 300), (0, 200), (0, 80)), *pins)


def portal():
    return box((0, 900), (0, 40), (0, 900)).cut(box((40, 860), (0, 40), (0, 860))).Solids[0]


def test_solid_that_takes_too_long_is_skipped(monkeypatch):
    monkeypatch.setattr(survey, "TIME_LIMIT", 1e-9)
    feature(portal(), "Slow")
    with pytest.raises(tw.GeometryError, match="Slow takes over 1e-09 s to read"):
        tw.make_members(material=steel())
    monkeypatch.undo()
    assert len(tw.make_members(material=steel())) == 3


def test_cancel_within_a_solid(doc):
    feature(portal())
    material, shares = steel(), []
    before = snapshot(doc)

    def watcher(done):
        shares.extend([done] if done else [])
        return not shares

    with watched_by(watcher), pytest.raises(Cancelled):
        tw.make_members(material=material)
    assert 0 < shares[0] < 0.4
    assert snapshot(doc) == before
    assert len(tw.make_members(material=steel())) == 3


def test_members_that_release_1_made_keep_their_bars(tmp_path):
    """It took the base plate for one too, and numbered the runs otherwise."""
    doc = App.openDocument(shutil.copy(ROOT / "tests/documents/fused-of-format-1.FCStd", tmp_path))
    members = Member.all_in(doc)
    before = [
        (member.Section, member.Section.Area.Value, member.Length.Value) for member in members
    ]
    reaction = tw.reaction(tw.run(doc.Analysis), doc.Support)
    assert (reaction["Fz"], reaction["My"]) == approx((100, -100 * 520))
    for member, (section, area, length) in zip(members, before, strict=True):
        assert (member.Section, section.Area.Value) == (section, approx(area))
        assert member.Length.Value == approx(length, abs=5.01)  # half of the plate


def test_hairpin_whose_legs_are_square_to_its_chord():
    hairpin = bent(ring(20), 200, (0, 0, 0), (0, 0, 900), (400.002, 0, 900), (400.002, 0, 0))
    members = tw.make_members(feature(hairpin), material=tw.make_material("S355"))
    [feet] = tw.support_feet()
    tw.make_self_weight()
    weight = tw.reaction(tw.run(tw.make_analysis("static")), feet)["Fz"]
    assert weight == approx(100 * pi * (1400 + 200 * pi) * 7850e-12 * 9806.65, rel=1e-4)
    assert lengths(members)[-2:] == approx([700, 700])


def i_beam(start, end):
    half = [(75, -150), (75, -139), (3.5, -139), (3.5, 139), (75, 139), (75, 150)]
    points = [*half, *((-x, y) for x, y in half[::-1]), half[0]]
    return along(Part.Face(Part.makePolygon([Vector(y, x, 0) for x, y in points])), start, end)


I_BEAM = (150 * 300**3 - 143 * 278**3) / 12


@pytest.mark.parametrize("length", [400, 700, 1400])
def test_splice_plates_are_a_joint(length):
    plates = [
        box((2000 - length / 2, 2000 + length / 2), (-75, 75), (z, z + 12)) for z in (150, -162)
    ]
    for solid in i_beam((0, 0, 0), (1995, 0, 0)), i_beam((2005, 0, 0), (6000, 0, 0)), *plates:
        feature(solid)
    first, second = tw.make_members(material=steel())
    tw.make_support(first, "start", "fixed")
    tw.make_load(second, "end", (0, 0, -1000))
    sag = tw.run(tw.make_analysis("static")).MaxDisplacement.Value
    assert sag == approx(1000 * 6000**3 / (3 * 210e3 * I_BEAM), rel=0.01)


def test_bracket_on_a_long_cover_plate_bends_the_beam_and_not_the_plate():
    solids = i_beam((0, 0, 0), (3000, 0, 0)), box((0, 3000), (-75, 75), (150, 162))
    for solid in *solids, along(square(100), (2550, 0, 162), (2550, 0, 1162)):
        feature(solid)
    beam, _, post = tw.make_members(material=steel())
    tw.make_support(beam, "start", "fixed")
    tw.make_load(post, "end", (1000, 0, 0))
    assert tw.run(tw.make_analysis("static")).MaxStress.getValueAs("MPa").Value == approx(
        6e6 / 100**3, rel=1e-3
    )


def test_column_goes_on_through_its_stiffeners():
    stiffeners = [box((-139, 139), (-75, 75), (z, z + 10)) for z in (2500, 3100)]
    haunch = box((150, 300), (-4, 4), (2400, 2900))
    members = read(
        i_beam((0, 0, 0), (0, 0, 3150)),
        i_beam((150, 0, 3000), (4000, 0, 3000)),
        haunch,
        *stiffeners,
    )
    assert lengths(members) == approx([3000, 4000])


def test_short_cover_plates_do_not_stiffen_the_whole_beam():
    plates = [box((1750, 4250), (-65, 65), (z, z + 15)) for z in (150, -165)]
    [beam] = read(i_beam((0, 0, 0), (6000, 0, 0)), *plates)
    assert beam.Section.I1.Value == approx(I_BEAM)
    assert "The section changes" in " ".join(beam.Section.Warnings)


@pytest.mark.parametrize("fuse", [False, True])
def test_flat_hoops_with_straps(fuse):
    hoops = [along(ring(700, 5), (0, 0, z), (0, 0, z + 50)) for z in (0, 950)]
    straps = [box((x, x + 5), (-20, 20), (0, 1000)) for x in (340.5, -345.5)]
    members = read(*hoops, *straps, fuse=fuse)
    assert lengths(members)[2:] == approx([695 * pi] * 2)
    assert parts() == 1


def test_tapered_ends_of_a_fused_chassis_are_in_the_account():
    side = Part.makePolygon(
        [Vector(x, 0, z) for x, z in ((0, 0), (2000, 0), (3000, 60), (3000, 100), (0, 100), (0, 0))]
    )
    rails = [
        Part.Face(side).translated(Vector(0, y, 0)).extrude(Vector(0, 50, 0)) for y in (0, 900)
    ]
    members = read(*rails, *(box((x, x + 50), (50, 900), (20, 80)) for x in (200, 1200)))
    account = tw.show_account()
    rest = (account.LeftOutShare + account.ConnectionShare) * account.VisibleVolume.Value
    in_rails = sum(lengths(members)[2:]) * 5000
    assert rest == approx(2 * 50 * (2000 * 100 + 1000 * 70) - in_rails, rel=0.15)


def test_tubes_that_are_flush_with_a_plate_stay_closed():
    rails = [along(square(40, 2), (-20, y, 0), (1520, y, 0)) for y in (0, 700)]
    rails += [along(square(40, 2), (x, 20, 0), (x, 680, 0)) for x in (0, 1500)]
    legs = [along(square(40, 2), (x, y, -700), (x, y, -20)) for x in (0, 1500) for y in (0, 700)]
    members = read(*rails, *legs, box((20, 1480), (20, 680), (15, 20)))
    assert (len(members), areas(members), parts()) == (8, [304], 1)


def test_stair_stringer_has_the_section_of_its_throat():
    steps = [
        point
        for k in range(12)
        for point in ((280 * k, 0, 210 * (k + 1)), (280 * (k + 1), 0, 210 * (k + 1)))
    ]
    outline = [(0, 0, 0), *steps, (3360, 0, 2520 - 150), (200, 0, 0), (0, 0, 0)]
    [stringer] = read(Part.Face(Part.makePolygon(outline)).extrude(Vector(0, 38, 0)).Solids[0])
    assert stringer.Section.Area.Value == approx(38 * 150 * 0.8, rel=1e-3)
    assert 3900 < stringer.Length.Value < 4200


@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("batten", ["stub", "plate"])
def test_battened_girder_is_its_chords(batten, fuse):
    chords = [along(square(60, 3), (0, 0, z), (4000, 0, z)) for z in (0, 160)]
    battens = [
        along(square(60, 3), (x, 0, 30), (x, 0, 130))
        if batten == "stub"
        else box((x - 40, x + 40), (30, 36), (-25, 185))
        for x in range(50, 4000, 487)
    ]
    members = read(*chords, *battens, fuse=fuse)
    assert (lengths(members)[-2:], parts()) == (approx([4000, 4000], rel=0.03), 1)
    assert max(member.Section.Area.Value for member in members) <= 684.01
    assert len(members) == 11


def test_gusset_on_a_web_joins_its_brace():
    gusset = box((-5, 5), (3.5, 300), (2000, 2300))
    tie = along(square(40, 3), (0, 200, 2150), (0, 2000, 2150))
    read(i_beam((0, 0, 0), (0, 0, 3000)), gusset, tie)
    joints = tw.show_joints()
    assert (joints.PartCount, joints.Warnings) == (1, [])
