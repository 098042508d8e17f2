import random
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext, suppress
from math import isnan, pi

import pytest
import Sketcher
from pytest import approx

import thinwall_workbench as tw
from cad import column, sketch, steel
from thinwall_solvers.progress import watched_by
from thinwall_workbench import units
from thinwall_workbench.analyses.harmonic import frequencies_of
from thinwall_workbench.analyses.options import combination, length_or_share, ratio
from thinwall_workbench.geometry.tables import read_table


def euler(length, E=210e3):
    return pi**2 * E * 1e6 / length**2 / 1000


@pytest.fixture
def strut(doc):
    axis = sketch([(0, 0), (2000, 0)])
    axis.addConstraint(
        [Sketcher.Constraint("Coincident", 0, 1, -1, 1), Sketcher.Constraint("Horizontal", 0)]
    )
    axis.renameConstraint(axis.addConstraint(Sketcher.Constraint("Distance", 0, 2000)), "Span")
    doc.recompute()
    member = column(tw.make_member(axis, tw.make_section(A=1000, Iy=2e6, Iz=1e6, J=1e6), steel()))
    return axis, member, tw.make_analysis("buckling", modes=1)


@pytest.mark.parametrize("pool", [nullcontext, lambda: ProcessPoolExecutor(2)])
def test_critical_load_against_span(strut, pool):
    axis, member, analysis = strut
    result = tw.run(analysis)
    with pool() as executor:
        study = tw.run_study(tw.make_study(analysis, axis, "Span", ["1 m", -5, 3000.0]), executor)
    assert study.Results[::2] == approx([euler(1000), euler(3000)], rel=1e-3)
    assert (isnan(study.Results[1]), len(study.Warnings)) == (True, 1)
    assert (member.Length.Value, result.OutOfDate, study.OutOfDate) == (approx(2000), False, False)


def test_cancelling_keeps_the_cases_done_and_any_earlier_result(strut, tmp_path):
    _, member, analysis = strut
    study = tw.make_study(analysis, member.Material, "YoungsModulus", "100 GPa to 400 GPa in 4")
    with watched_by(lambda done: done < 0.5):
        tw.run_study(study)
    assert study.Results == approx([euler(2000, 1e5), euler(2000, 2e5)], rel=1e-3)
    assert "cancelled" in tw.export(study, tmp_path / "study.csv").read_text(encoding="utf-8")
    result = tw.run(analysis)
    member.Material.YoungsModulus = "70 GPa"
    with watched_by(lambda done: False), pytest.raises(tw.ThinWallError, match="cancelled"):
        tw.run(analysis)
    assert result.LoadFactors == approx([euler(2000)], rel=1e-3)
    with pytest.raises(tw.InputError, match="give one of: Span"):
        tw.make_study(analysis, strut[0], "Length", [1])


@pytest.mark.parametrize(
    "parse",
    [
        combination,
        ratio,
        length_or_share,
        frequencies_of,
        lambda text: read_table(text, units.TIME, units.NUMBER),
    ],
)
def test_parsers_take_any_text(parse):
    rng, parsed = random.Random(1), 0
    words = [*'0123 .,;/+-*\t\n"()[]%L\x00²٣', "1e999", "h", "to", "G", "Hz", "mm", "\r", "nan"]
    for _ in range(5000):
        with suppress(tw.ThinWallError):
            parse("".join(rng.choices(words, k=rng.randint(0, 7))))
            parsed += 1
    assert parsed > 500


@pytest.mark.parametrize("by_expression", [False, True])
def test_loose_sketch_is_put_back_and_warned_of(doc, by_expression):
    axis = sketch([(0, 0), (2000, 0), (2500, 1500)], [(0, 500), (900, 700)])
    axis.toggleConstruction(2)
    axis.addConstraint(Sketcher.Constraint("Coincident", 0, 2, 1, 1))
    axis.renameConstraint(axis.addConstraint(Sketcher.Constraint("Distance", 0, 2000)), "Span")
    target = axis, "Span"
    if by_expression:
        box = doc.addObject("Part::Box", "Box")
        box.Length = 2000
        axis.setExpression("Constraints.Span", "Box.Length")
        target = box, "Length"
    doc.recompute()
    first, second = tw.make_members(axis, tw.make_section(A=1000, Iy=2e6, Iz=1e6, J=1e6), steel())
    tw.make_support(first, "start", "fixed")
    tw.make_load(second, "end", (0, 0, -1000))
    result = tw.run(tw.make_analysis("static"))

    def drawn():
        return [x for line in axis.Geometry for x in (*line.StartPoint, *line.EndPoint)]

    before = drawn()
    study = tw.run_study(tw.make_study(result.Analysis, *target, [700, 9000, 2000, 3000]))
    assert drawn() == approx(before, abs=1e-9)
    assert study.Results[2] == approx(result.MaxDisplacement.Value)
    assert "not fully constrained" in study.Warnings[0]
    assert (len(axis.Constraints), axis.getConstruction(2), result.OutOfDate) == (2, True, False)
