"""A bar that was drawn as many touching solids is one member."""

import FreeCAD as App
import Part
import pytest

import thinwall_workbench as tw
from cad import feature, prism, steel
from thinwall_workbench.objects.member import Member

V = App.Vector
I_BEAM = [(-50, 0, 100, 8), (-3, 8, 6, 184), (-50, 192, 100, 8)]
I_AREA = 2 * 100 * 8 + 6 * 184


def strips(rectangles, length=2000, z=0):
    return [Part.makeBox(b, h, length, V(x, y, z)) for x, y, b, h in rectangles]


def t_slot(length=600):
    """A quarter of the core, a spoke and two lips, four times: 16 solids that overlap."""
    quarter = [
        [(2, 0), (4, 0), (4, 4), (0, 4), (0, 2)],
        [(3, 4), (4, 3), (10, 9), (9, 10)],
        [(8, 3), (10, 3), (10, 10), (8, 10)],
        [(3, 8), (10, 8), (10, 10), (3, 10)],
    ]
    solids = [prism([*points, points[0]], length) for points in quarter]
    return [own.copy().rotate(V(), V(0, 0, 1), 90 * k) for k in range(4) for own in solids]


# By quarters: the core, two lips less their corner, and the spoke between the core and the lips.
T_SLOT_AREA = 4 * (14 + 24 + 8)


def read(shapes, together=False):
    for shape in [Part.makeCompound(shapes)] if together else shapes:
        feature(shape)
    return tw.make_members(App.ActiveDocument, material=steel())


def sizes(members):
    return [(round(own.Length.Value, 3), round(own.Section.Area.Value, 3)) for own in members]


@pytest.mark.parametrize("together", [False, True])
def test_t_slot_bars_of_sixteen_solids(together):
    turn = App.Placement(V(5, 6, 7), App.Rotation(V(1, 2, 3), 37))
    beam = App.Placement(V(10, 0, 590), App.Rotation(V(0, 1, 0), 90))
    shapes = t_slot() + [own.transformed(beam.toMatrix()) for own in t_slot(400)]
    members = read([own.transformed(turn.toMatrix()) for own in shapes], together)
    assert sizes(members) == [(600, T_SLOT_AREA), (400, T_SLOT_AREA)]
    assert [len(Member.solids_of(own)) for own in members] == [16, 16]
    assert members[0].Section == members[1].Section
    assert (members.skipped, tw.show_joints().PartCount) == ([], 1)


def test_a_short_t_slot_is_not_sixteen_rods():
    assert sizes(read(t_slot(70))) == [(70, T_SLOT_AREA)]


def test_an_i_beam_of_three_plates_has_the_inertia_of_the_whole():
    [member] = read(strips(I_BEAM))
    assert member.Section.I1.Value == pytest.approx((100 * 200**3 - 94 * 184**3) / 12)


def test_beams_that_are_only_near_each_other_are_two():
    beside = [(x + 103, *rest) for x, *rest in I_BEAM]
    assert sizes(read(strips(I_BEAM + beside))) == [(2000, I_AREA)] * 2


@pytest.mark.parametrize(("count", "length"), [(16, 125), (50, 20), (12, 40), (5, 150)])
def test_slices_end_to_end(count, length):
    tube = Part.makeBox(40, 40, length).cut(Part.makeBox(36, 36, length, V(2, 2, 0)))
    members = read([tube.translated(V(0, 0, length * k)) for k in range(count)])
    assert sizes(members) == [(count * length, 304)]


@pytest.mark.parametrize(
    "shapes",
    [
        [Part.makeBox(40, 40, 1000, V(0, 0, 1000 * k)) for k in range(3)],
        [Part.makeBox(40, 40, 1000, V(0, 0, 1000 * k)) for k in range(9)],
        strips([(38 * k, 0, 38, 235) for k in range(3)]),
        strips([(38 * k, 0, 38, 184 + 51 * k) for k in range(2)]),
        strips([(140 * k, 0, 140, 25) for k in range(30)], 900),
        strips([(0, 0, 38, 89), (38, 0, 38, 89), (76, 0, 89, 38), (76, 38, 38, 89)]),
    ],
    ids=["three in a row", "bays", "tripled header", "unlike header", "deck", "corner studs"],
)
def test_ordinary_bars_stay_separate(shapes):
    assert len(read(shapes)) == len(shapes)


def test_plates_of_different_materials_stay_separate(doc):
    for shape, modulus in zip(strips(I_BEAM), (210, 70, 210), strict=True):
        obj = feature(shape)
        obj.addProperty("App::PropertyMap", "Material")
        obj.Material = {"YoungsModulus": f"{modulus} GPa", "PoissonRatio": "0.3"}
    assert len(tw.make_members(doc)) == 3


def test_it_follows_edits_and_saving(doc, tmp_path):
    [member] = read(strips(I_BEAM))
    plates = [obj for obj, _ in Member.solids_of(member)]
    for obj, shape in zip(plates, strips([*I_BEAM[:2], (-50, 192, 100, 12)], 2500), strict=True):
        obj.Shape = shape
    doc.recompute()
    doc.saveAs(str(tmp_path / "bar.FCStd"))
    App.closeDocument(doc.Name)
    doc = App.openDocument(str(tmp_path / "bar.FCStd"))
    doc.Member.touch()
    doc.recompute()
    assert sizes([doc.Member]) == [(2500, I_AREA + 400)]
    with pytest.raises(tw.GeometryError, match="already"):
        tw.make_members(doc)
    doc.getObject(Member.solids_of(doc.Member)[2][0].Name).Placement.Base.y = 50
    doc.recompute()
    assert "no longer make one piece" in doc.Section.Warnings[0]


def test_it_keeps_its_solids_when_their_compound_is_numbered_anew(doc):
    [member] = read(strips(I_BEAM), together=True)
    member.Axis[0].Shape = Part.makeCompound(strips([(500, 0, 40, 40), *I_BEAM]))
    doc.recompute()
    assert [name for _, name in Member.solids_of(member)] == ["Solid2", "Solid3", "Solid4"]
    assert (sizes([member]), member.Warnings) == ([(2000, I_AREA)], [])


def test_one_member_from_a_compound_and_then_from_another_solid(doc):
    member = tw.make_member(feature(Part.makeCompound(strips(I_BEAM))), material=steel())
    assert sizes([member]) == [(2000, I_AREA)]
    member.Axis = feature(Part.makeBox(40, 40, 900))
    doc.recompute()
    assert sizes([member]) == [(900, 1600)]


def test_short_plate_girder_keeps_its_web():
    plates = [(-125, 0, 250, 16), (-2.5, 16, 5, 800), (-125, 816, 250, 16)]
    [girder] = read(strips(plates, 4000))
    assert girder.Section.Area.Value == pytest.approx(2 * 250 * 16 + 5 * 800)
