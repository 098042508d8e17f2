"""Short pieces that bear load are members, and cleats are not."""

import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import feature
from tables import members


def block(x, y, z):
    return Part.makeBox(x[1] - x[0], y[1] - y[0], z[1] - z[0], Vector(x[0], y[0], z[0]))


def column(height):
    gaps = [block((-176, 176), y, (0, height)) for y in ((-150, -7), (7, 150))]
    return block((-200, 200), (-150, 150), (0, height)).cut(gaps)


def beam(x, level):
    gaps = [block(x, y, (level - 186, level + 186)) for y in ((-90, -4), (4, 90))]
    return block(x, (-90, 90), (level - 200, level + 200)).cut(gaps)


AREA, INERTIA = 180 * 400 - 172 * 372, (180 * 400**3 - 172 * 372**3) / 12


@pytest.mark.parametrize("is_fused", [False, True])
@pytest.mark.parametrize("height", [1400, 4000])
def test_stub_of_a_column_tree_has_the_largest_moment(height, is_fused):
    level = height - 400
    plates = [block((x, x + 20), (-100, 100), (level - 250, level + 250)) for x in (900, 920)]
    tree = [column(height), beam((200, 900), level), plates[0]]
    for shape in [tree[0].fuse(tree[1:]).removeSplitter()] if is_fused else tree:
        feature(shape)
    feature(plates[1])
    feature(beam((940, 3200), level))
    post, *_, arm = made = sorted(members(), key=lambda own: own.End.x)
    assert len(made) == 3
    tw.make_support(post, "start", "fixed")
    tw.make_load(arm, "end", force=(0, 0, -5e4))
    stress = tw.run(tw.make_analysis("static")).MaxStress.getValueAs("MPa").Value
    assert stress == approx(5e4 * (3200 if is_fused else 3000) * 200 / INERTIA, rel=0.01)


@pytest.mark.parametrize("length", [700, 1400])
def test_deep_corbel_keeps_its_web(length):
    feature(column(4000).fuse(beam((200, 200 + length), 3600)).removeSplitter())
    areas = sorted(own.Section.Area.Value for own in members())
    assert areas == approx([AREA, 300 * 400 - 286 * 352])


def test_pedestal_is_a_member_and_a_cleat_is_not():
    def tube(low, high):
        outer, inner = (Part.makeCylinder(r, high - low, Vector(0, 0, low)) for r in (110, 104))
        return feature(outer.cut(inner))

    pedestal = tube(0, 300)
    feature(Part.makeCylinder(170, 40, Vector(0, 0, 300)))
    tube(340, 3000)
    angle = block((110, 240), (0, 130), (2000, 2200))
    feature(angle.cut(block((120, 240), (10, 130), (2000, 2200))))
    made = members()
    assert sorted(own.Length.Value for own in made) == approx([300, 2660])
    assert tw.take_solids(pedestal) == made[:1]
