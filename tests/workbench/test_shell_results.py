"""The shell model in the workbench: its options, what a result keeps and draws, and its exports."""

import re
import shutil
from itertools import pairwise
from math import pi

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import ROOT, column, feature, forked, line, sketch
from example_values import comparisons
from girders import box, girder
from thinwall_workbench.api.shell_checks import offers_of
from thinwall_workbench.display.deformed import deform, quads_of
from thinwall_workbench.objects.result import Result

E, B, T = 210e3, 100, 1
SQUARE = [(0, 0), (B, 0), (B, B), (0, B), (0, 0)]
# Four simply supported plates, in kN.
LOCAL = 4 * pi**2 * E / 12 / 0.91 * (T / B) ** 2 * 4 * B * T / 1e3


def tubes(*places):
    section, steel = tw.make_section(sketch(SQUARE), T), tw.make_material("S355")
    ends = pairwise(places)
    return [tw.make_member(line((a, 0, 0), (b, 0, 0)), section, steel) for a, b in ends]


def row():
    """A short tube, and a long one that goes on from it."""
    short, long = tubes(0, 200, 1500)
    tw.make_support(short, "start", "pinned")
    tw.make_support(long, "end", "fork")
    tw.make_load(long, "end", ("-1 kN", 0, 0), case="G")
    return short, long


def area(walls):
    points = np.concatenate([wall.points.reshape(-1, 3) for wall in walls])[quads_of(walls)]
    diagonals = points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]
    return np.linalg.norm(np.cross(*diagonals), axis=1).sum() / 2


def test_local_mode_is_named_drawn_in_proportion_and_saved(doc, tmp_path):
    [tube] = map(column, tubes(0, 300))
    result = tw.run(tw.make_analysis("buckling", model="shell", modes=1))
    assert result.LocalFactor == result.LoadFactors[0]
    assert result.LoadFactors[0] == approx(LOCAL, rel=0.02)
    assert (result.ModeKinds, result.ModePlaces[0].split(" at ")[0]) == (["local"], tube.Label)
    assert (0 < result.EstimatedError < 0.01, result.Unknowns > 1000) == (True, True)
    rest, shown = (deform(Result.record(result), 0, scale) for scale in (0, 1))
    assert area(rest.walls) == approx(4 * B * 300)
    folds = np.linalg.norm(np.diff(rest.outlines, axis=1), axis=-1).sum()
    assert folds == approx(4 * 300 + 8 * B)
    moved = shown.walls[0].points - rest.walls[0].points
    assert 0.1 * B < np.abs(moved).max() < 0.3 * B

    doc.saveAs(str(tmp_path / "tube.FCStd"))
    opened = App.openDocument(str(shutil.copy(doc.FileName, tmp_path / "copy.FCStd")))
    opened.recompute()
    assert (opened.Result.OutOfDate, opened.Analysis.Model) == (False, "shell")
    assert len(opened.Result.Shape.Faces) > 10
    assert deform(Result.record(opened.Result), 0, 1).walls[0].points == approx(
        shown.walls[0].points
    )
    opened.Analysis.Model = "beam"
    opened.recompute()
    assert opened.Result.OutOfDate
    assert not hasattr(tw.run(opened.Analysis), "Unknowns")


def test_shell_among_beams_under_combinations(doc, tmp_path):
    short, long = row()
    analysis = tw.make_analysis("static", shell_members=short, combinations=["G", "3 G"])
    result, stress = tw.run(analysis), 1e3 / (4 * B * T)
    assert tw.envelope(result, short)["N"] == approx((-3e3, -1e3), rel=1e-4)
    assert tw.reaction(result, doc.Support, combination="3 G")["Fx"] == approx(3e3)
    for record, factor in zip(Result.records(result), (1, 3), strict=True):
        [shell] = (drawn := deform(record, 0, 1)).shells
        assert {wall.member for wall in drawn.walls if wall is not shell} == {long.Name}
        assert np.median(shell.stress) == approx(factor * stress, rel=0.01)
        shortening = -record.mesh_translations[0, :, 0].min()
        assert shortening == approx(factor * stress * 200 / E, rel=0.01)
    page = tw.report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"The chosen members ({short.Label}) are shells" in page
    assert "The others are thin-walled beams" in page
    vtk = tw.export(result, tmp_path / "walls.vtk").read_text()
    assert int(re.search(r"POLYGONS (\d+)", vtk)[1]) == len(quads_of(drawn.walls))
    result.Combination = "G"
    assert "Combination G." in tw.export(result, tmp_path / "g.inp").read_text()
    assert "Combination 3 G." in tw.export_calculix(analysis, tmp_path / "worst.inp").read_text()


def test_creep_plies_and_vibration_have_their_outputs(doc):
    [tube] = map(column, tubes(0, 200))
    shaken = tw.run(tw.make_analysis("vibration", model="shell", modes=2))
    assert (shaken.ModeKinds[0], len(shaken.ModePlaces)) == ("local", 2)
    tube.Material = tw.make_material(E="10 GPa", nu=0.3, kelvin=[("10 GPa", "100 GPa*years")])
    crept = tw.run(tw.make_analysis("buckling", model="shell", modes=1))
    assert crept.LongTermLoadFactor == approx(crept.LoadFactors[0] / 2, rel=1e-3)
    tube.Material = tw.make_material("T300/5208")
    plies = tw.run(tw.make_analysis("static", model="shell"))
    # Its fibers crush at 1500 MPa.
    assert plies.MaxStressFactor == approx(1500 * 4 * B * T / 1e3, rel=0.05)
    assert "Ply stresses" in plies.Tables


def test_example():
    [(_, _, expected, found, tolerance)] = comparisons(
        "shell model", tw.make_example("shell model")
    )
    assert found == approx(expected, rel=tolerance)


def test_hole_is_drawn(doc):
    tube = Part.makeBox(400, 104, 104).cut(Part.makeBox(400, 96, 96, App.Vector(0, 4, 4)))
    hole = Part.makeCylinder(25, 20, App.Vector(200, 52, -10))
    member = tw.make_member(feature(tube.cut(hole).Solids[0]), material=tw.make_material("S355"))
    column(member)
    result = tw.run(tw.make_analysis("static", model="shell"))
    walls = deform(Result.record(result), 0, 0).walls
    assert 4 * 100 * 400 - area(walls) == approx(pi * 25**2, rel=0.02)


def test_check_repeats_an_analysis_beside_it(doc):
    short, _ = row()
    beams = tw.run(tw.make_analysis("buckling", modes=1, combination="2 G"))
    shells = tw.check_as_shell(short, beams)
    assert (shells.Analysis.ShellMembers, shells.Analysis.Combination) == ([short], "2 G")
    assert LOCAL / 2 < shells.LoadFactors[0] < 1.3 * LOCAL / 2
    assert (beams.OutOfDate, beams.Analysis.Model) == (False, "beam")
    names = [obj.Name for obj in doc.Objects]
    assert tw.check_as_shell([short], beams.Analysis) == shells
    assert [obj.Name for obj in doc.Objects] == names


def test_warning_offers_its_member_under_any_label(doc):
    walls = sketch([(0, -600), (0, 600)], *([(-175, z), (175, z)] for z in (-600, 600)))
    section = tw.make_section(walls, {"Edge1": 6, "Edge2": 25, "Edge3": 25})
    girder = forked(
        tw.make_member(line((0, 0, 0), (4800, 0, 0)), section, tw.make_material("S355"))
    )
    girder.Label = "Beam B7"
    tw.make_load(girder, 2400, (0, 0, "-1 kN"))
    result = tw.run(tw.make_analysis("buckling"))
    girder.Label = "Girder G1"
    doc.recompute()
    offers = offers_of(result)
    assert offers
    for text, members in offers.items():
        assert (text in result.Warnings, "Girder G1" in text, members) == (True, True, [girder])


def test_losing_its_shells_does_not_make_all_members_shells(doc):
    doc.UndoMode = 1
    short, long = row()
    analysis = tw.make_analysis("static", shell_members=[short])
    doc.openTransaction("Delete")
    doc.removeObject(short.Name)
    doc.commitTransaction()
    with pytest.raises(tw.InputError, match="no shell members left"):
        tw.run(analysis)
    doc.undo()
    assert Result.record(tw.run(analysis)).shell_members == ["Member"]
    analysis.Members = [long]
    with pytest.raises(tw.InputError, match="not among its members"):
        tw.run(analysis)


def test_refusals(doc, tmp_path):
    short, _ = row()
    for kind, options, words in (
        ("second order", {"model": "shell"}, "no shell model; static, buckling and vibration"),
        ("creep", {"shell_members": [short]}, "no shell model"),
        ("static", {"model": "beam", "shell_members": [short]}, 'Give model="shell"'),
        ("static", {"model": "shell", "shell_members": []}, "empty"),
        ("static", {"shell_members": [short.Section]}, "is not one"),
        ("static", {"model": "solid"}, "beam, shell"),
    ):
        with pytest.raises(tw.InputError, match=words):
            tw.make_analysis(kind, **options)
    with pytest.raises(tw.InputError, match="only a shell model"):
        tw.export_calculix(tw.make_analysis("static"), tmp_path / "beams.inp")


def test_older_analysis_gets_the_options_and_keeps_its_result(tmp_path):
    path = shutil.copy(ROOT / "tests/documents/format-1/buckling.FCStd", tmp_path)
    document = App.openDocument(str(path))
    tw.run_study(tw.make_study(document.Analysis, document.Analysis, "Modes", [1]))
    document.recompute()
    assert (document.Analysis.Model, document.Result.OutOfDate) == ("beam", False)


def test_line_load_over_a_cope_gives_the_forces_of_statics():
    coped = girder(1500).cut(box((0, 300), (-99, 99), (200, 400)))
    beam = tw.make_member(feature(coped), material=tw.make_material("S355"))
    tw.make_support(beam, "start", "pinned")
    tw.make_support(beam, "end", "fork")
    tw.make_load(beam, line=(0, 0, -100), on="top")
    result = tw.run(tw.make_analysis("static", model="shell"))
    for x in (0, 100, 200, 750):
        found = tw.probe(result, beam, x)
        assert found["Vz"] == approx(100 * (x - 750), abs=1)
        assert found["My"] == approx(50 * x * (x - 1500), abs=100)
