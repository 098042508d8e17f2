"""A face or an edge that several bars of a fused frame share."""

import FreeCAD as App
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature
from tables import members, reopened
from thinwall_workbench.objects.attached import Attached
from thinwall_workbench.objects.member import Member

V = App.Vector
LINE = 0, 0, -1


def frame(middle=400, plate=False):
    boxes = [((40, 40, 740), (x, y, 0)) for x in (0, 1160) for y in (0, 560)]
    boxes += [((1200, 40, 40), (0, y, 700)) for y in (0, 560)]
    boxes += [((40, 600, 40), (x, 0, 700)) for x in (0, middle, 1160)]
    boxes += [((360, 520, 5), (40, 40, 735))] * plate
    first, *others = (Part.makeBox(*size, V(*at)) for size, at in boxes)
    return first.fuse(others).removeSplitter()


def bar_at(made, *point):
    return min(made, key=lambda own: Member.line(own).distance(V(*point)))


def element_at(obj, *point, kind="Face"):
    gaps = [own.distToShape(Part.Vertex(*point))[0] for own in getattr(obj.Shape, f"{kind}s")]
    return obj, f"{kind}{gaps.index(min(gaps)) + 1}"


def ends_of(obj):
    """Of the line on which it acts, in global coordinates."""
    [(member, *span)] = Attached.targets(obj)
    offset = V(0, obj.OnY.Value, obj.OnZ.Value)
    ends = (Member.frame_at(member, x).multVec(offset) for x in span)
    return sorted(tuple(round(x, 3) for x in end) for end in ends)


@pytest.mark.parametrize("plate", [False, True])
def test_shared_face_means_its_part_on_the_member(plate):
    fused = feature(frame(plate=plate), "Frame")
    made = members()
    top, front = element_at(fused, 420, 300, 740), element_at(fused, 800, 0, 720)
    middle, rail = bar_at(made, 420, 300, 720), bar_at(made, 800, 20, 720)
    assert ends_of(tw.make_load(middle, top, line=LINE)) == [(420, 20, 740), (420, 580, 740)]
    for face, place in ((top, (20, 740)), (front, (0, 720))):
        first, last = ends_of(tw.make_load(rail, face, line=LINE))
        assert first[1:] == last[1:] == place
        assert last[0] - first[0] == approx(rail.Length.Value)
    assert ends_of(tw.make_support(middle, top, "uz"))[0] == (420, 300, 740)
    with pytest.raises(tw.GeometryError, match="not on"):
        tw.make_load(bar_at(made, 800, 580, 720), front, line=LINE)
    for make in (tw.make_mass, tw.make_hinge):
        with pytest.raises(tw.InputError, match="Give a distance"):
            make(middle, top)


def test_face_is_not_on_a_bar_at_the_middle_of_those_that_share_it():
    bars = [Part.makeBox(40, 600, 40, V(x, 0, 0)) for x in (0, 200)]
    bars += [Part.makeBox(240, 40, 40, V(0, y, 0)) for y in (0, 560)]
    fused = feature(Part.makeBox(20, 600, 20, V(110, 0, 5)).fuse(bars).removeSplitter())
    with pytest.raises(tw.GeometryError, match="not on"):
        tw.make_load(bar_at(members(), 120, 300, 15), element_at(fused, 20, 300, 40), line=LINE)


def test_round_bars_and_angles_keep_to_their_own_part():
    outline = [(0, 0), (50, 0), (50, -5), (5, -5), (5, -50), (0, -50), (0, 0)]
    angle = Part.Face(Part.makePolygon([V(0, y, z) for y, z in outline])).extrude(V(1000, 0, 0))
    turned = angle.copy()
    turned.rotate(V(), V(0, 0, 1), 90)
    turned.translate(V(600, 0, 0))
    fused = feature(angle.fuse(turned).removeSplitter())
    pipes = [Part.makeCylinder(20, 1000, V(0, 0, 900), way) for way in (V(1, 0, 0), V(0, 0, 1))]
    pipes[1].translate(V(300, 0, 0))
    tee = feature(pipes[0].fuse(pipes[1]).removeSplitter())
    made = members()
    load = tw.make_load(bar_at(made, 900, 10, -10), element_at(fused, 900, 25, 0), line=LINE)
    assert ends_of(load) == [(0, 25, 0), (1000, 25, 0)]
    load = tw.make_load(bar_at(made, 300, 0, 1500), element_at(tee, 320, 0, 1500), line=LINE)
    assert ends_of(load)[1] == approx((300, 0, 1900), abs=0.01)


def test_loads_follow_a_bar_that_is_moved(doc, tmp_path):
    fused = feature(frame(), "Frame")
    middle = bar_at(members(), 420, 300, 720)
    picks = (
        element_at(fused, 420, 300, 740),
        element_at(fused, 440, 300, 720),
        element_at(fused, 440, 300, 740, kind="Edge"),
    )
    names = [tw.make_load(middle, own, line=LINE).Name for own in picks]
    doc = reopened(doc, tmp_path)
    for x in (800, 150):
        doc.Frame.Shape = frame(x)
        doc.recompute()
        loads = list(map(doc.getObject, names))
        assert all(own.isValid() for own in loads)
        places = [(x + 20, 20, 740), (x + 40, 40, 720), (x + 40, 40, 740)]
        assert [ends_of(own)[0] for own in loads] == places
