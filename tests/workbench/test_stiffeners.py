import FreeCAD as App
import numpy as np
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature, forked, line, snapshot, steel
from girders import drill, fused, girder, profile, ribs
from thinwall_workbench.objects.analysis import Analysis
from thinwall_workbench.translate import model_of


def beams(*corners):
    section, material = tw.make_section(feature(profile("I", h=300, b=150, tw=7, tf=10))), steel()
    corners = corners or ((0, 0, 0), (4000, 0, 0))
    return [
        tw.make_member(line(corners[k], corners[k + 1]), section, material)
        for k in range(len(corners) - 1)
    ]


def plates():
    model = model_of(Analysis.inputs(tw.make_analysis("static")))
    return sorted((model.index[own.member], own.at) for own in model.stiffeners)


@pytest.mark.parametrize(
    ("at", "places"),
    [
        ("1.5 m", [1500]),
        ("both ends", [0, 4000]),
        (["end", "1 m", 2000, "start", 4000], [0, 1000, 2000, 4000]),
        (np.linspace(1000, 3000, 3), [1000, 2000, 3000]),
    ],
)
def test_places(at, places):
    stiffener = tw.make_stiffener(beams(), at, "0.5 in")
    assert plates() == [(0, x) for x in places]
    assert stiffener.Thickness.Value == approx(12.7)
    assert (stiffener.getParentGroup().Label, stiffener.Warnings) == ("Stiffeners", [])


def test_members_in_a_row_share_a_plate_and_those_at_a_corner_do_not():
    members = beams((0, 0, 0), (4000, 0, 0), (8000, 0, 0), (8000, 0, 3000))
    tw.make_stiffener(members, "both ends", 10)
    assert plates() == [(0, 0), (0, 4000), (1, 4000), (2, 0), (2, 3000)]


@pytest.mark.parametrize(
    ("at", "thickness", "words"),
    [
        ([1000, 5000], 10, "5000"),
        ("along", 10, "at places"),
        ([], 10, "empty"),
        (1000, None, "no thickness"),
        (1000, -1, "thickness"),
        (1000, "1 kN", "thickness"),
    ],
)
def test_bad_input_leaves_nothing_behind(doc, at, thickness, words):
    [beam] = beams()
    before = snapshot(doc)
    with pytest.raises(tw.ThinWallError, match=words):
        tw.make_stiffener(beam, at, thickness)
    assert snapshot(doc) == before


def test_it_needs_walls():
    [beam] = beams()
    tw.edit_members(beam, section=tw.make_section(feature(profile("rectangle", h=100, b=10))))
    with pytest.raises(tw.ThinWallError, match="no walls"):
        tw.make_stiffener(beam, 1000, 10)


def test_it_is_undone_saved_and_deleted_with_its_members(doc, tmp_path):
    doc.UndoMode = 1
    first, second = beams((0, 0, 0), (4000, 0, 0), (4000, 0, 3000))
    tw.make_stiffener([first, second], [500, 1500], 10)
    doc.undo()
    assert not doc.getObject("Stiffener")
    doc.redo()
    doc.saveAs(path := str(tmp_path / "frame.FCStd"))
    App.closeDocument(doc.Name)
    doc = App.openDocument(path)
    doc.removeObject("Member")
    assert plates() == [(0, 500), (0, 1500)]
    doc.removeObject("Member001")
    doc.recompute()
    assert not doc.getObject("Stiffener")


def test_results_and_reports_know_of_it(doc, tmp_path):
    solid = feature(fused(girder().cut(drill(1000, 100)), [ribs(4321)]).Solids[0])
    beam = forked(tw.make_member(solid, material=steel()))
    tw.make_load(beam, 3000, force=(0, 0, -1))
    stiffener = tw.make_stiffener(beam, [1500, 2750], 12)
    result = tw.run(tw.make_analysis("static"))
    tw.report(result, path := tmp_path / "report.html")
    html = path.read_text(encoding="utf-8")
    assert all(words in html for words in ("Also at", "2750", "in the solids", "4321"))
    stiffener.FurtherDistances = [2800.0]
    doc.recompute()
    assert result.OutOfDate
