from math import pi

import FreeCAD as App
import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import CHANNEL, feature, fills_its_solid, forked, line, prism, sketch, snapshot, steel
from thinwall_solvers.progress import Cancelled, watched_by

ANGLE = [(0, 0), (80, 0), (80, 6), (6, 6), (6, 40), (0, 40), (0, 0)]


def tube(start, end, roll=0):
    span = Vector(*end) - Vector(*start)
    solid = Part.makeBox(40, 20, span.Length, Vector(-20, -10, 0)).cut(
        Part.makeBox(36, 16, span.Length, Vector(-18, -8, 0))
    )
    solid.rotate(Vector(), Vector(0, 0, 1), roll)
    solid.Placement = (
        App.Placement(Vector(*start), App.Rotation(Vector(0, 0, 1), span)) * solid.Placement
    )
    return Part.makeCompound([solid])


def test_final_shapes_of_every_kind(doc):
    import Arch
    import Draft

    def spread(obj, y):
        obj.Placement.Base.y = y
        return obj

    body = spread(doc.addObject("PartDesign::Body", "Body"), 1000)
    body.addObject(profile := sketch(CHANNEL))
    pad = body.newObject("PartDesign::Pad", "Pad")
    pad.Profile, pad.Length = profile, 1100
    extrusion = doc.addObject("Part::Extrusion", "Extrusion")
    extrusion.Base, extrusion.Solid, extrusion.Dir = sketch(CHANNEL), True, (0, 0, 1200)
    cut = spread(doc.addObject("Part::Cut", "Cut"), 2000)
    cut.Base = extrusion
    cut.Tool = feature(Part.makeCylinder(10, 300, Vector(-99, 73, 600), Vector(1, 0, 0)))
    sweep = spread(doc.addObject("Part::Sweep", "Sweep"), 3000)
    sweep.Sections = [feature(Part.Wire(sketch(CHANNEL).Shape.Edges))]
    sweep.Spine = line((0, 0, 0), (0, 0, 1300))
    sweep.Solid = True
    inner, outer = (spread(doc.addObject("App::Part", "Part"), 2000) for _ in range(2))
    inner.addObject(feature(prism(CHANNEL, 1400)))
    outer.addObject(inner)
    spread(doc.addObject("App::Link", "Link"), 5000).setLink(body)
    Draft.make_ortho_array(
        spread(feature(prism(CHANNEL, 1500)), 6000), v_x=Vector(900, 0, 0), n_x=2, n_y=1
    )
    spread(
        Arch.makeStructure(feature(Part.Face(Part.Wire(sketch(CHANNEL).Shape.Edges))), height=1600),
        7000,
    )
    Arch.makeWall(length=4000, width=200, height=2500).Label = "Wall"
    feature(Part.makeBox(4000, 3000, 200, Vector(0, 0, -900)), "Slab")
    feature(Part.makeCylinder(6, 60).fuse(Part.makeCylinder(11, 8)), "Bolt")
    feature(Part.makeCylinder(11, 8).cut(Part.makeCylinder(6, 8)), "Nut")
    for name in ("Twin", "Copy"):
        spread(feature(prism(CHANNEL, 1700), name), 8000)
    doc.recompute()

    members = tw.make_members(material=steel())
    found = sorted((round(m.Length.Value), round(m.Start.y - 73)) for m in members)
    assert found == [
        (1100, 1000),
        (1100, 5000),
        (1200, 2000),
        (1300, 3000),
        (1400, 4000),
        (1500, 6000),
        (1500, 6000),
        (1600, 7000),
        (1700, 8000),
    ]
    assert len({member.Section.Name for member in members}) == 1
    reasons = dict(members.skipped)
    for label, word in (
        ("Wall", "wall"),
        ("Slab", "plate"),
        ("Bolt", "bolt"),
        ("Nut", "fitting"),
        ("Copy", "same member"),
        ("Extrusion", "step"),
    ):
        assert word in reasons[label]
    with pytest.raises(tw.GeometryError, match="no new member"):
        tw.make_members()


def test_one_section_serves_turned_and_mirrored_solids_and_parts_when_one_changes(doc):
    plain = prism(ANGLE, 900)
    turn = App.Placement(Vector(0, 500, 0), App.Rotation(Vector(1, 2, 3), 70))
    shapes = (
        plain,
        plain.transformGeometry(turn.toMatrix()),
        plain.mirror(Vector(-400, 0, 0), Vector(1, 0, 0)),
    )
    solids = [feature(shape) for shape in shapes]
    members = tw.make_members(solids, material=steel())
    assert len({member.Section.Name for member in members}) == 1
    assert all(map(fills_its_solid, members))
    solids[0].Shape = prism(CHANNEL, 700)
    doc.recompute()
    assert [member.Section.Area.Value for member in members] == approx([780, 684, 684])
    assert all(map(fills_its_solid, members))
    assert members[1].Section == members[2].Section


@pytest.mark.parametrize("how", ["revolved", "swept", "flat"])
def test_solid_bent_along_an_arc(how):
    points = [(0, 0), (60, 0), (60, 8), (0, 8), (0, 0)] if how == "flat" else CHANNEL
    face = Part.Face(Part.makePolygon([Vector(2000 + y, 0, z) for y, z in points]))
    path = Part.Wire(Part.makeCircle(2000, Vector(), Vector(0, 0, 1), 0, 70))
    solid = (
        path.makePipeShell([face.OuterWire], True, True)
        if how == "swept"
        else face.revolve(Vector(), Vector(0, 0, 1), 70)
    )
    [member] = tw.make_members(feature(solid), material=steel())
    assert (member.Sweep.Value, member.Length.Value * member.Section.Area.Value) == approx(
        (70, solid.Volume), rel=1e-4
    )
    assert fills_its_solid(member)


def test_fused_frame_is_not_taken_for_one_member():
    corner = feature(
        Part.makeBox(3000, 40, 40).fuse(Part.makeBox(40, 2000, 40)).fuse(Part.makeBox(40, 40, 900))
    )
    with pytest.raises(tw.GeometryError, match="not one beam, but 3"):
        tw.make_member(corner, material=steel())


def test_eccentric_joint_is_a_rigid_offset():
    post, arm = feature(tube((0, 0, 0), (0, 0, 1000))), feature(tube((25, 30, 900), (825, 30, 900)))
    members = tw.make_members([post, arm], material=steel(), gap=12)
    foot = tw.make_support(members[0], "start", "fixed")
    tw.make_load(members[1], "end", (0, 0, -10))
    found = tw.reaction(tw.run(tw.make_analysis("static")), foot)
    assert (found["Fz"], found["Mx"], found["My"]) == approx((10, 300, -8250))
    assert len(tw.show_joints().FreeEnds) == 2


@pytest.mark.parametrize(
    ("second", "tolerance", "parts"),
    [
        (((500, -400, 10), (500, 400, 10)), None, 1),
        (((500, 35, 0), (500, 900, 0)), None, 1),
        (((500, 35, 0), (500, 900, 0)), 5, 2),
        (((500, 90, 0), (500, 900, 0)), None, 2),
        (((500, 90, 0), (500, 900, 0)), "10 cm", 1),
        (((1010, 0, 3), (2000, 0, 3)), None, 1),
        (((0, 30, 0), (1000, 30, 0)), None, 2),
    ],
    ids=["crossing", "short", "tight", "far", "loose", "in a row", "side by side"],
)
def test_what_is_joined(second, tolerance, parts):
    section = tw.make_standard_section("box", h=40, b=20, t=2)
    tw.make_members(
        [line((0, 0, 0), (1000, 0, 0)), line(*second)], section, steel(), tolerance=tolerance
    )
    assert tw.show_joints().PartCount == parts


def test_draft_wire_and_arc_with_a_strut_on_the_arc(doc):
    import Draft

    section = tw.make_standard_section("tube", d=30, t=2)
    Draft.make_wire([Vector(-1000, 0, 0), Vector(0, -500, 0), Vector(1000, 0, 0)])
    Draft.make_circle(1000, face=False, startangle=0, endangle=180)
    line((0, -500, 0), (600, 800, 0))
    doc.recompute()
    members = tw.make_members(doc, section)
    assert sorted(member.Length.Value for member in members)[-1] == approx(1000 * pi)
    assert (len(members), tw.show_joints().PartCount, tw.show_joints().FreeEnds) == (4, 1, [])
    tw.make_support(members[0], "end", "fixed")
    tw.make_self_weight()
    assert "S355: No material was given" in tw.run(tw.make_analysis("static")).Warnings[-1]


def element_at(obj, kind, point):
    parts = getattr(obj.Shape, {"Vertex": "Vertexes"}.get(kind, f"{kind}s"))
    distances = [
        (getattr(part, "Point", None) or part.CenterOfMass).distanceToPoint(Vector(*point))
        for part in parts
    ]
    return obj, f"{kind}{distances.index(min(distances)) + 1}"


def test_picked_places_follow_the_solid(doc):
    box = doc.addObject("Part::Box", "Box")
    box.Length, box.Width, box.Height = 1000, 20, 60
    doc.recompute()
    member = tw.make_member(box, material=steel())
    wall = tw.make_support(member, element_at(box, "Face", (0, 10, 30)), "fixed")
    tw.make_load(member, element_at(box, "Vertex", (1000, 20, 60)), (0, 0, -100))
    snow = tw.make_load(member, element_at(box, "Face", (500, 10, 60)), line=(0, 0, -1))
    box.Length = 2000
    doc.recompute()
    found = tw.reaction(tw.run(tw.make_analysis("static")), wall)
    assert (found["Fz"], found["Mx"], found["My"]) == approx((2100, 1000, -2.2e6))
    assert (snow.OnZ.Value, wall.On) == (approx(30), "default")
    assert wall.Warnings == snow.Warnings == []
    bed = tw.make_support(member, element_at(box, "Face", (1000, 10, 0)), "uz")
    assert "only at the middle" in bed.Warnings[0]


def test_member_follows_its_edge_or_says_that_it_is_gone(doc):
    axes = sketch(*[[(0, y), (900 + y, y)] for y in (0, 300, 600, 900)])
    members = tw.make_members(axes, tw.make_standard_section("tube", d=30, t=2), steel())
    axes.delGeometry(1)
    axes.addGeometry(Part.LineSegment(Vector(0, -900, 0), Vector(50, -900, 0)))
    doc.recompute()
    assert ["Invalid" in member.State for member in members] == [False, True, False, False]
    assert [member.Length.Value for member in members] == approx([900, 1200, 1500, 1800])
    assert "Edge2" in members[1].Warnings[0]
    members[1].Axis = axes, ["Edge4"]
    doc.recompute()
    assert members[1].Length.Value == approx(50)


def test_member_follows_the_part_that_holds_its_solid(doc):
    holder = doc.addObject("App::Part", "Part")
    holder.addObject(feature(prism(CHANNEL, 900)))
    [member] = tw.make_members(holder, material=steel())
    doc.recompute()
    holder.Placement.Base.z = 500
    doc.recompute()
    assert member.Start.z == approx(500)


def test_cancel_leaves_nothing(doc):
    for k in range(5):
        feature(tube((0, 99 * k, 0), (900, 99 * k, 0)))
    before = snapshot(doc)
    with pytest.raises(Cancelled), watched_by(lambda done: (done or 0) < 0.7):
        tw.make_members()
    assert snapshot(doc) == before


@pytest.mark.parametrize("form", ["objects", "compound"])
def test_outline_with_slivers_and_gaps_as_from_a_dxf(form):
    edges = [
        Part.makeLine((0, 0, 0), (99.99, 0, 0)),
        Part.makeLine((100, 50, 0), (100, -0.008, 0)),
        Part.makeLine((100, 50, 0), (99.997, 50, 0)),
        Part.makeLine((99.993, 50, 0), (0, 50, 0)),
        Part.makeLine((0, 50.002, 0), (0, 0.001, 0)),
        Part.makeLine((30, 0, 0), (30.004, 0, 0)),
    ]
    section = tw.make_section(
        [feature(edge) for edge in edges]
        if form == "objects"
        else feature(Part.makeCompound(edges))
    )
    assert (section.Area.Value, section.Width.Value) == approx((5000, 100), rel=3e-4)
    assert "was closed" in section.Warnings[0]


def test_materials_from_freecad(doc):
    import ObjectsFem

    card = tw.make_material("Steel-S235JR")
    assert [float(x) for x in (card.YoungsModulus, card.YieldStrength, card.Density)] == approx(
        [210e6, 235e3, 7.8e-6]
    )
    solid, fem = feature(prism(CHANNEL, 900)), ObjectsFem.makeMaterialSolid(doc)
    fem.Material = {
        "Name": "Alloy",
        "YoungsModulus": "70 GPa",
        "PoissonRatio": "0.25",
        "Density": "2700 kg/m^3",
    }
    fem.References = [(solid, "Solid1")]
    assert forked(tw.make_member(solid)).Material.ShearModulus.Value == approx(28e6)
    assert tw.make_material("gl24h").ShearModulus.Value == approx(650e3)
    if hasattr(solid, "ShapeMaterial"):
        import Materials

        other = feature(prism(ANGLE, 900))
        other.ShapeMaterial = next(
            m for m in Materials.MaterialManager().Materials.values() if m.Name == "Steel-S235JR"
        )
        assert tw.make_member(other).Material.YoungsModulus.Value == approx(210e6)
