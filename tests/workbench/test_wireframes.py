"""Wireframes from DXF: their layers, their unit, and what is no axis in them."""

import contextlib

import FreeCAD as App
import Part
import pytest

import thinwall_workbench as tw
from cad import feature, line

V = App.Vector
COLUMNS = [((x, 0, 0), (x, 0, 3000)) for x in (0, 5000)]
BEAMS = [((0, 0, 3000), (5000, 0, 3000))]
GRID = [((-500, 0, -200), (5500, 0, -200))]


def imported(layers, how, folder):
    import Draft
    import Import

    document = App.ActiveDocument
    if how in ("group", "layer"):
        for name, lines in layers.items():
            is_group = how == "group"
            holder = (
                document.addObject("App::DocumentObjectGroup") if is_group else Draft.make_layer()
            )
            holder.Label, holder.Group = name, [line(*ends) for ends in lines]
        return document
    codes = [0, "SECTION", 2, "ENTITIES"]
    for name, lines in layers.items():
        for start, end in lines:
            pairs = zip((10, 20, 30, 11, 21, 31), (*start, *end), strict=True)
            codes += [0, "LINE", 8, name, *(item for pair in pairs for item in pair)]
    path = folder / "frame.dxf"
    path.write_text("".join(f"{code}\n" for code in [*codes, 0, "ENDSEC", 0, "EOF"]))
    options = App.ParamGet("User parameter:BaseApp/Preferences/Mod/Draft")
    options.SetBool("groupLayers", how == "blocks")
    with contextlib.suppress(SystemError):
        Import.readDXF(str(path), document.Name)
    options.RemBool("groupLayers")
    return document


def tube(d=100):
    return tw.make_standard_section("tube", d=d, t=4)


def portal(factor):
    for ends in COLUMNS + BEAMS:
        line(*(V(*end) * factor for end in ends))


@pytest.mark.parametrize("how", ["blocks", "group", "layer"])
def test_layers_choose_sections(how, tmp_path):
    doc = imported({"Steel columns": COLUMNS, "Beams": BEAMS, "Grid": GRID}, how, tmp_path)
    post = tube()
    members = tw.make_members(doc, {"steel columns": post, "Beams": "IPE 200"})
    assert sorted((own.Length.Value, own.Section == post) for own in members) == [
        (3000, True),
        (3000, True),
        (5000, False),
    ]
    assert [(name, "no section" in reason) for name, reason in members.skipped] == [("Grid", True)]
    assert (members.warnings, tw.show_joints().PartCount) == ([], 1)


@pytest.mark.parametrize("how", ["blocks", "group", "layer"])
def test_a_layer_that_is_named_after_a_section_gets_it(how, tmp_path):
    post = tube()
    post.Label = "Posts"
    doc = imported({"Posts": COLUMNS, "IPE 200": BEAMS, "0": GRID}, how, tmp_path)
    members = sorted(tw.make_members(doc), key=lambda own: own.Length.Value)
    assert [own.Section for own in members[:-1]] == [post, post]
    assert members[-1].Section.Area.Value == pytest.approx(2 * 100 * 8.5 + 183 * 5.6)


def test_the_reader_as_it_comes_keeps_layers_or_the_error_says_how_to(tmp_path):
    doc = imported({"Columns": COLUMNS, "Beams": BEAMS}, "default", tmp_path)
    sections = {"Columns": tube(), "Beams": tube(120)}
    if int(App.Version()[0]) >= 1:
        assert len(tw.make_members(doc, sections)) == 3
    else:
        with pytest.raises(tw.InputError, match="Group layers into blocks"):
            tw.make_members(doc, sections)


def test_an_unknown_layer_is_refused_and_nothing_is_made(tmp_path):
    doc = imported({"Columns": COLUMNS, "Beams": BEAMS}, "group", tmp_path)
    before = doc.Objects
    with pytest.raises(tw.InputError, match=r"no layer 'Colums'.*Columns, Beams"):
        tw.make_members(doc, {"Colums": "IPE200"})
    assert doc.Objects == before


def test_a_closed_polyline_on_a_layer_with_a_section_is_a_ring_beam(doc):
    corners = [V(0, 0, 0), V(4000, 0, 0), V(4000, 3000, 0), V(0, 3000, 0), V(0, 0, 0)]
    layer = doc.addObject("App::DocumentObjectGroup", "Ring")
    layer.addObject(feature(Part.makePolygon(corners)))
    assert len(tw.make_members(doc, {layer: tube()})) == 4


def test_lines_beside_solids_are_not_taken_unasked(doc, tmp_path):
    imported({"IPE200": BEAMS}, "group", tmp_path)
    feature(Part.makeBox(40, 40, 900))
    assert len(tw.make_members(doc)) == 1


def test_a_drawing_in_meters_is_refused(doc):
    portal(1e-3)
    section, before = tube(), doc.Objects
    with pytest.raises(tw.GeometryError, match=r"in meters, and was read as mm. Scale it by 1000"):
        tw.make_members(doc, section)
    assert doc.Objects == before


@pytest.mark.parametrize(
    ("factor", "remedy"), [(1 / 25.4, "by 25.4"), (25.4, "by 1/25.4"), (1000, "by 1/1000")]
)
def test_another_unit_is_warned_of_until_the_drawing_is_scaled(doc, factor, remedy):
    portal(factor)
    members = tw.make_members(doc, tube())
    assert f"Scale it {remedy}" in members.warnings[0]
    assert sum(remedy in text for own in members for text in own.Warnings) == 1
    for member, ends in zip(members, COLUMNS + BEAMS, strict=True):
        member.Axis[0].Shape = Part.makeLine(*ends)
    doc.recompute()
    assert not any(own.Warnings for own in members)


def test_a_finely_divided_beam_is_in_the_right_unit(doc):
    for k in range(40):
        line((100 * k, 0, 0), (100 * k + 100, 0, 0))
    assert tw.make_members(doc, tube(200)).warnings == []


def test_what_is_no_axis_is_skipped_with_a_reason(doc):
    import Draft

    portal(1)
    spline = Part.BSplineCurve()
    spline.interpolate([V(0, 900, 0), V(500, 1200, 0), V(900, 800, 0), V(1500, 1000, 300)])
    feature(spline.toShape(), "Spline")
    feature(Part.makeCircle(10, V(500, 0, 0), V(0, 0, 1), 0, 180), "Tiny")
    feature(Part.makeLine(V(9, 9, 9), V(9, 9, 9 + 5e-7)), "Dot")
    doc.addObject("App::Annotation", "Note")
    Draft.make_linear_dimension(V(), V(5000, 0, 0))
    members = tw.make_members(doc, tube())
    reasons = dict(members.skipped)
    assert len(members) == len([own for own in doc.Objects if own.Name.startswith("Member0")]) + 1
    assert (len(members), set(reasons)) == (3, {"Spline", "Tiny", "Dot", "Note", "Dimension"})
    assert "too small" in reasons["Tiny"]
