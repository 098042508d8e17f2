"""tests/documents/format-N holds the examples as that format saved them. They never change."""

import shutil
import subprocess

import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import ROOT
from example_values import comparisons
from thinwall_workbench.objects import migrations

FILES = sorted((ROOT / "tests/documents").glob("*/*.FCStd"))


def check(result):
    for _, _, expected, found, tolerance in comparisons(result.Analysis.Kind, result):
        assert found == approx(expected, rel=tolerance)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_saved_document_opens_whole(path, tmp_path):
    document = App.openDocument(str(shutil.copy(path, tmp_path)))
    check(document.Result)
    for obj in document.Objects:
        obj.touch()
    document.recompute()
    assert [obj.Name for obj in document.Objects if "Invalid" in obj.State] == []
    assert not document.Result.OutOfDate
    check(tw.run(document.Analysis))


def test_file_saved_without_the_addon_is_recovered(tmp_path):
    path = shutil.copy(ROOT / "tests/documents/format-1/buckling.FCStd", tmp_path)
    script = (
        "import sys; sys.modules['thinwall_workbench'] = None; d = "
        f"App.openDocument({str(path)!r}); "
        "print('faces', len(d.Result.Shape.Faces) > 0, d.Result.Proxy); d.save()"
    )
    output = subprocess.run(
        ["freecadcmd", "-c", script], capture_output=True, text=True, check=True
    )
    assert "faces True None" in output.stdout
    document = App.openDocument(str(path))
    assert document.Result.Proxy is not None
    check(document.Result)
    check(tw.run(document.Analysis))


def test_newer_format_is_refused_and_older_ones_are_migrated(monkeypatch):
    result = tw.make_example("static")
    monkeypatch.setattr(migrations, "MIGRATIONS", [lambda obj: setattr(obj, "Label", "Migrated")])
    migrations.migrate(result)
    assert (result.Label, result.FormatVersion) == ("Migrated", 2)
    with pytest.raises(tw.InputError, match="newer ThinWall"):
        tw.probe(result, result.Document.Member, 0)
