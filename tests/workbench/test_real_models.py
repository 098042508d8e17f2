import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import CATALOG, buckle, column, forked, line, open_model, steel

SECTIONS = {
    f"{model['file']}:{entry['object']}": (model["file"], entry)
    for model in CATALOG
    for entry in model["sections"]
}


def source_of(name):
    file, entry = SECTIONS[name]
    document = open_model(file)
    shapes = [obj for obj in document.Objects if obj.TypeId == "Part::Feature"]
    return document.getObject(entry["object"]) or shapes, entry


@pytest.mark.parametrize("name", SECTIONS)
def test_section(name):
    source, entry = source_of(name)
    section = tw.make_section(source)
    found = [section.Area.Value, section.I1.Value, section.I2.Value]
    assert found == approx([entry["A"], entry["Iy"], entry["Iz"]], rel=0.002)
    assert [section.J.Value, section.Cw.Value] == approx([entry["J"], entry["Cw"]], rel=0.01)
    near = 1e-3 * max(entry["size"])
    assert tuple(section.Centroid) == approx(entry["centroid"], abs=near)
    assert tuple(section.ShearCenter) == approx(entry["shear_centre"], abs=near)
    assert section.CellCount == entry["holes"]
    assert section.Shape.Area == approx(entry["A"], rel=0.002)


@pytest.mark.parametrize(
    "name", [n for n, (_, entry) in SECTIONS.items() if "axis_length" in entry]
)
def test_axis_of_solid(name):
    source, entry = source_of(name)
    member = tw.make_member(source, material=steel())
    along = App.Vector(*entry["axis_direction"])
    assert member.Length.Value == approx(entry["axis_length"])
    assert sorted([member.Start.dot(along), member.End.dot(along)]) == approx(
        entry["axis_range"], abs=1e-5
    )
    changes = [text for text in member.Section.Warnings if "section changes" in text]
    assert bool(changes) != entry["prismatic"]


ONE_THICKNESS = ("channel_", "lipped_sill", "hat_sloping", "bicycle")


@pytest.mark.parametrize("name", SECTIONS)
def test_walls_of_the_outline(name):
    source, entry = source_of(name)
    section = tw.make_section(source)
    is_t_slot = name.startswith(("tslot", "aluminium"))
    assert any("too stocky" in text for text in section.Warnings) == is_t_slot
    if is_t_slot:
        return
    assert section.ThinWallArea.Value == approx(entry["A"], rel=0.02)
    if name.startswith(ONE_THICKNESS):
        assert section.ThinWallJ.Value == approx(entry["J"], rel=0.03)
        # In a 12 x 16 x 1 tube, the corners add to Cw what no centerline theory has.
        if not name.endswith("Sketch004"):
            assert section.ThinWallCw.Value == approx(entry["Cw"], rel=0.03, abs=1)
    drawn = tw.make_centerline_section(section)
    assert drawn.CellCount == entry["holes"]
    assert drawn.Area.Value == approx(entry["A"], rel=0.02)
    assert (drawn.Centroid - section.Centroid).Length < 0.002 * max(entry["size"])


def test_channel_column():
    document = open_model("channel_146x60x3_body.FCStd")
    column(tw.make_member(document.Body, material=steel()))
    result = buckle(modes=2)
    assert result.LoadFactors == approx([103.4, 111.8], rel=0.01)
    assert result.ModeKinds == ["flexural", "flexural-torsional"]
    assert result.Summary[:2] == ["Mode 1: flexural buckling", "Critical load 103.4 kN"]
    assert result.Warnings == []


@pytest.mark.parametrize("direction", [(1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1), (-2, 3, 6)])
@pytest.mark.parametrize("source", ["Sketch", "Extrude"])
def test_ipe_under_uniform_moment(direction, source):
    section = tw.make_section(open_model("ipe200_extrusion.FCStd").getObject(source))
    start = App.Vector(100, -200, 300)
    axis = line(start, start + App.Vector(*direction).normalize() * 6000)
    beam = forked(tw.make_member(axis, section, steel()))
    tw.make_load(beam, at="start", moment=(0, "1 kN·m", 0), axes="member")
    tw.make_load(beam, at="end", moment=(0, "-1 kNm", 0), axes="member")
    result = buckle()
    assert result.LoadFactors == approx([22.67], rel=0.005)
    assert result.ModeKinds == ["lateral-torsional"]
