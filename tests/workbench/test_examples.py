import csv
import pickle
import re

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import ROOT, feature
from example_values import comparisons
from thinwall_workbench.analyses import KINDS
from thinwall_workbench.api.results import prepare

HOSTILE = "=1+1 <script>$x^{$"


@pytest.mark.parametrize("kind", KINDS)
def test_example_with_its_report_and_exports(kind, tmp_path):
    result = tw.make_example(kind)
    for _, _, expected, found, tolerance in comparisons(kind, result):
        assert found == approx(expected, rel=tolerance)
    for obj in result.Document.Objects:
        obj.Label = HOSTILE + obj.Name
    page = tw.report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("<script" not in page, "&lt;script&gt;" in page, page.count("data:image/png") > 1) == (
        True,
    ) * 3
    with tw.export(result, tmp_path / "table.csv").open(encoding="utf-8-sig") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    assert "POLYGONS" in tw.export(result, tmp_path / "walls.vtk").read_text()
    job = prepare(result.Analysis)
    copied = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job.solve))()))
    assert job.present(copied).record.captions[result.Mode - 1].splitlines()[0] == result.Summary[0]


def test_shed_is_in_balance_and_free_of_warnings():
    result = tw.make_example("shed")
    [(_, _, expected, found, tolerance)] = comparisons("shed", result)
    assert found == approx(expected, rel=tolerance)
    assert (len(result.MemberLabels), result.Warnings) == (30, [])
    assert result.MaxStressRatio < 1


def test_exported_numbers(tmp_path):
    result = tw.make_example("static")
    member = result.Document.Member
    member.Label = "=2+2"
    sheet, middle = tw.make_spreadsheet(result), tw.probe(result, member, 3000)
    row = next(k for k in range(1, 99) if sheet.getContents(f"B{k}") == "3000")
    assert (sheet.get(f"A{row}"), sheet.get(f"E{row}"), sheet.get(f"M{row}")) == (
        "=2+2",
        approx(middle["uz"]),
        approx(-45e6),
    )
    text = tw.export(result, tmp_path / "walls.vtk").read_text()
    shifts = np.array(text.split("displacement double")[1].split("SCALARS")[0].split(), float)
    assert shifts.min() == approx(middle["uz"])
    result.Document.Load.LineZ = "-1 N/mm"
    with pytest.raises(tw.InputError, match="Run the analysis again"):
        tw.report(result, tmp_path / "report.html")
    with pytest.raises(tw.InputError, match="cannot be written"):
        tw.export(result, tmp_path / "absent" / "table.csv")


def test_expressions_follow_a_result():
    result = tw.make_example("buckling")
    document, box = result.Document, result.Document.addObject("Part::Box")
    box.setExpression("Length", "Result.LoadFactors[0] * 1 mm")
    document.recompute()
    before = box.Length.Value
    document.getObject("Member").Material.YoungsModulus = "105 GPa"
    tw.run(result.Analysis)
    document.recompute()
    assert box.Length.Value == approx(before / 2)


def test_imperial_units():
    before = App.Units.getSchema()
    App.Units.setSchema(3)
    try:
        summary = " ".join(tw.make_example("static").Summary)
    finally:
        App.Units.setSchema(before)
    assert ("ksi" in summary, "118.1 in" in summary, "mm" in summary) == (True, True, False)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/account.md",
        "docs/macros.md",
        "docs/results.md",
        "docs/shells.md",
        "docs/tutorial.md",
    ],
)
def test_macros_of_the_manual(page, doc, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    feature(Part.makeBox(2000, 20, 40), "Body")
    names = {"App": App}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S
    ):
        exec(block, names)
        for promised in re.findall(r"print\(.*  # (.*)", block):
            assert promised in capsys.readouterr().out
    assert any(getattr(obj, "Summary", None) for obj in App.ActiveDocument.Objects)


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs/macros.md").read_text(encoding="utf-8")
    assert [name for name in tw.__all__ if name not in manual] == []


def test_arguments_of_the_wrong_kind_are_named():
    result = tw.make_example("static")
    with pytest.raises(tw.InputError, match="no file name"):
        tw.export(result, None)
    with pytest.raises(tw.InputError, match="whole number"):
        tw.section_walls(result.Document.Section, 2.5)
    with pytest.raises(tw.InputError, match="YoungsModulus"):
        tw.make_study(result.Analysis, result.Document.Member.Material, "YoungsModulus", None)
