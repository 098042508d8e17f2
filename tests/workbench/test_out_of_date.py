"""A result that no longer matches its model says so wherever it is read."""

import re
import shutil
import warnings

import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import CHANNEL, ROOT, forked, line, sketch
from thinwall_workbench.objects.analysis import Analysis

V = App.Vector
pytestmark = pytest.mark.filterwarnings("ignore:.*out of date")


@pytest.fixture
def result(doc):
    """Of two spans side by side, one with a load from a cell and one with a sketched section."""
    steel = tw.make_material("S355")
    axis = doc.addObject("Part::Line", "Axis")
    axis.X2, axis.Z2 = 6000, 0
    sheet = doc.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "=10 kN/m")
    sheet.setAlias("A1", "q")
    part = doc.addObject("App::Part", "Turned")
    part.Placement.Rotation = App.Rotation(V(0, 1, 0), 30)
    doc.recompute()
    section = tw.make_standard_section("I", h=300, b=150, tw=8, tf=10)
    member = forked(tw.make_member(axis, section, steel))
    tw.make_load(member, line=(0, 0, -10)).setExpression("LineZ", "-Sheet.q")
    forked(
        tw.make_member(line((0, 900, 0), (3e3, 900, 0)), tw.make_section(sketch(CHANNEL)), steel)
    )
    doc.recompute()
    return tw.run(tw.make_analysis("static"))


def is_flagged(result):
    """Every sign that `probe` gives, which must all agree."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tw.probe(result, result.Document.Member, 3000)
    listed = sum("out of date" in text for text in result.Warnings)
    assert len(caught) == listed == result.OutOfDate
    assert all(warning.filename == __file__ for warning in caught)
    return result.OutOfDate


def widen(outline):
    for index, (start, end) in {0: ((0, 0), (70, 0)), 1: ((70, 0), (60, 3))}.items():
        geometry = outline.Geometry
        geometry[index].StartPoint, geometry[index].EndPoint = V(*start), V(*end)
        outline.Geometry = geometry


EDITS = {
    "roll": lambda doc: setattr(doc.Member, "Roll", 90),
    "anchor": lambda doc: setattr(doc.Member, "Anchor", "top"),
    "dimension": lambda doc: setattr(doc.StandardShape, "Height", 400),
    "sketch": lambda doc: widen(doc.Sketch),
    "axis": lambda doc: setattr(doc.Axis, "X2", 7000),
    "placement": lambda doc: setattr(doc.Line, "Placement", App.Placement(V(0, 5, 0), V(1), 0)),
    "part": lambda doc: doc.Turned.addObject(doc.Line),
    "material": lambda doc: setattr(doc.ThinWallMaterial, "PoissonRatio", 0.2),
    "load": lambda doc: setattr(doc.Load, "LineY", "1 kN/m"),
    "copied load": lambda doc: doc.copyObject(doc.Load),
    "deleted load": lambda doc: doc.removeObject("Load"),
    "deleted support": lambda doc: (doc.copyObject(doc.Support), doc.removeObject("Support")),
    "option": lambda doc: setattr(doc.Analysis, "Plane", "XZ"),
    "members": lambda doc: setattr(doc.Analysis, "Members", [doc.Member]),
    "cell": lambda doc: doc.Sheet.set("A1", "=20 kN/m"),
    "expression": lambda doc: doc.Load.setExpression("LineZ", "-2 * Sheet.q"),
}


@pytest.mark.parametrize("recomputed", [False, True])
@pytest.mark.parametrize("edit", EDITS)
def test_edit_is_flagged_until_it_is_undone_or_solved(edit, recomputed, result, doc):
    assert not is_flagged(result)
    doc.UndoMode = 1
    doc.openTransaction("Edit")
    EDITS[edit](doc)
    if recomputed:
        doc.recompute()
    doc.commitTransaction()
    assert is_flagged(result)
    doc.undo()
    assert not result.OutOfDate
    assert not is_flagged(result)
    doc.redo()
    assert is_flagged(result)
    tw.run(doc.Analysis)
    assert not is_flagged(result)


@pytest.mark.parametrize("edit", ["roll", "sketch", "cell"])
def test_edit_without_a_recompute_is_flagged_after_reopening(edit, result, doc, tmp_path):
    EDITS[edit](doc)
    doc.saveAs(str(tmp_path / "saved.FCStd"))
    App.closeDocument(doc.Name)
    assert is_flagged(App.openDocument(str(tmp_path / "saved.FCStd")).Result)


def test_value_that_is_set_back_clears_the_sign(result, doc):
    for roll, cell in ((90, 10), (0, 10), (0, 20), (0, 10)):
        doc.Member.Roll = roll
        doc.Sheet.set("A1", f"={cell} kN/m")
        assert is_flagged(result) == ((roll, cell) != (0, 10))


def test_every_reader_gives_the_sign(result, doc, tmp_path):
    doc.Member.Roll = 90
    with pytest.warns(UserWarning, match="Static result: It is out of date"):
        assert tw.reaction(result, doc.Support)["Fz"] == approx(30e3)
    for name in ("a.csv", "a.vtk"):
        with pytest.warns(UserWarning, match="out of date"):
            assert "out of date" in tw.export(result, tmp_path / name).read_text("utf-8")
    assert "out of date" in tw.make_spreadsheet(result).cells.Content
    with pytest.raises(tw.InputError, match="has changed"):
        tw.report(result, tmp_path / "a.html")
    doc.Member.Roll = 0
    for name in ("a.csv", "a.vtk"):
        assert "out of date" not in tw.export(result, tmp_path / name).read_text("utf-8")


def test_loop_of_probes_does_not_compare_the_model_again(result, doc, monkeypatch):
    other = doc.addObject("Spreadsheet::Sheet", "Other")
    tw.probe(result, doc.Member, 0)
    monkeypatch.setattr(Analysis, "fingerprint", None)  # which would put it out of date
    for k in range(1, 4):
        other.set(f"A{k}", str(tw.probe(result, doc.Member, 1000 * k)["My"]))
        result.Scale = k
    assert not is_flagged(result)


def test_what_the_model_does_not_read_may_change(result, doc):
    doc.Sheet.set("C5", "a note")
    doc.Sketch.Label, doc.Sketch.Visibility, doc.Load.Label = "Outline", False, "Snow"
    tw.make_material("S235")
    assert not is_flagged(result)
    doc.recompute()
    assert not is_flagged(result)


def test_reading_leaves_an_edit_to_the_next_recompute(result, doc):
    doc.Sheet.set("B1", "=Section.Area")
    doc.recompute()
    for height, read in ((400, is_flagged), (500, lambda result: tw.run(result.Analysis))):
        doc.StandardShape.Height = height
        read(result)
        doc.recompute()
        assert doc.Sheet.B1.Value == approx(2 * 150 * 10 + (height - 20) * 8)


def test_section_is_read_as_it_has_been_edited(result, doc):
    doc.StandardShape.Height = 400
    assert tw.section_inertia(doc.Section)[0] == approx((150 * 400**3 - 142 * 380**3) / 12)
    widen(doc.Sketch)
    with pytest.warns(UserWarning, match="Sketch has been edited but not recomputed"):
        tw.section_walls(doc.Section001)


def test_axis_follows_its_part(result, doc):
    def rise():
        doc.recompute()
        return doc.Member.End.z

    doc.Turned.addObject(doc.Axis)
    assert (rise(), result.OutOfDate) == (approx(-3000), True)
    doc.Turned.removeObject(doc.Axis)
    assert (rise(), result.OutOfDate) == (approx(0), False)
    inner = doc.addObject("App::Part", "Inner")
    inner.addObject(doc.Axis)
    assert rise() == approx(0)
    doc.Turned.addObject(inner)
    assert rise() == approx(-3000)
    doc.removeObject("Turned")
    assert rise() == approx(0)


@pytest.mark.parametrize("kind", ["static", "buckling"])
@pytest.mark.parametrize("old", ["B1", "Girder"])
def test_renamed_member_has_one_name(kind, old, result, doc, tmp_path):
    doc.Member.Label, doc.Member001.Label = old, f"{old} left"
    result = tw.run(tw.make_analysis(kind, doc.Member if old == "Girder" else None))
    before = tw.export(result, tmp_path / "a.csv").read_text("utf-8")
    doc.Member.Label = "B2"
    after = tw.export(result, tmp_path / "a.csv").read_text("utf-8")
    assert before != after == re.sub(f"{old}(?! left)", "B2", before)
    assert not is_flagged(result)
    assert result.MaxStressMember != old if kind == "static" else result.MemberLabels[0] == "B2"


def test_label_that_could_be_a_number_is_flagged_instead(result, doc, tmp_path):
    doc.Member.Label = "1"
    result = tw.run(tw.make_analysis("buckling"))
    tables, doc.Member.Label = result.Tables, "B2"
    assert (is_flagged(result), result.Tables) == (True, tables)
    assert "B2 (was 1)" in tw.report(result, tmp_path / "a.html").read_text("utf-8")


def test_walls_that_swap_steels(doc):
    weak, strong = tw.make_material("S235"), tw.make_material("S460")
    walls = sketch([(60, 0), (0, 0), (0, 140), (60, 140)])
    section = tw.make_section(walls, 3, materials={"Edge1": weak, "default": strong})
    member = forked(tw.make_member(line((0, 0, 0), (3000, 0, 0)), section, strong))
    tw.make_load(member, line=(0, 0, -1))
    result = tw.run(tw.make_analysis("static"))
    section.EdgeMaterial = {"Edge2": weak.Name}
    assert is_flagged(result)


@pytest.mark.parametrize(
    ("name", "value"),
    [("Values", "1 GPa; 2 GPa"), ("Output", "MaxStress"), ("Parameter", "Density"), ("Roll", 90)],
)
def test_study_is_flagged(name, value, result, doc, tmp_path):
    study = tw.make_study(doc.Analysis, doc.ThinWallMaterial, "YoungsModulus", [2e5])
    assert "not been run" in tw.export(study, tmp_path / "a.csv").read_text("utf-8")
    own = tw.run_study(study).Warnings
    edited = doc.Member if name == "Roll" else study
    before = getattr(edited, name)
    setattr(edited, name, value)
    assert "out of date" in tw.export(study, tmp_path / "a.csv").read_text("utf-8")
    setattr(edited, name, before)
    doc.recompute()
    assert (study.OutOfDate, study.Warnings) == (False, own)


def test_result_of_release_1_is_current_until_it_is_edited(tmp_path):
    path = shutil.copy(ROOT / "tests/documents/format-1/static.FCStd", tmp_path)
    doc = App.openDocument(str(path))
    assert not is_flagged(doc.Result)
    doc.Member.Roll = 90
    assert is_flagged(doc.Result)


@pytest.mark.parametrize(("mode", "shown"), [(2, 2), (99, 3), (0, 1), (-7, 1)])
def test_exports_follow_the_mode(mode, shown, result, tmp_path):
    result = tw.run(tw.make_analysis("buckling", modes=3))
    files = []
    for result.Mode in (mode, shown):
        files.append([tw.export(result, tmp_path / n).read_bytes() for n in ("a.csv", "a.vtk")])
        assert f"Mode {shown}:" in tw.report(result, tmp_path / "a.html").read_text("utf-8")
        result.Document.recompute()
    assert files[0] == files[1]
    assert f"Mode {shown}:".encode() in files[0][0]


def test_export_of_a_damped_response_has_the_amplitudes_of_probe(tmp_path):
    result = tw.make_example("harmonic")
    member = result.Document.Member
    result.Mode = 1 + result.Amplitudes.index(max(result.Amplitudes))
    rows = tw.export(result, tmp_path / "a.csv").read_text("utf-8").splitlines()
    x, *values = map(float, rows[-8].split(",")[1:])
    assert values == approx(list(tw.probe(result, member, x, mode=result.Mode).values()))
