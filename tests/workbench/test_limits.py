"""The beam model's limits, as a user of the workbench meets them."""

import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import feature, forked, line
from girders import bar, box
from thinwall_workbench.analyses import readout
from thinwall_workbench.api.shed import shed

TITLE = "Limits of the beam model"


@pytest.mark.parametrize("kind", ["static", "buckling", "second order", "column check"])
def test_a_girder_in_shear_has_its_estimate_in_a_table_and_a_warning(kind):
    """CalculiX gives 652 kN for these midlines."""
    section = tw.make_standard_section("I", h=1225, b=350, tw=6, tf=25)
    girder = forked(
        tw.make_member(line((0, 0, 0), (4800, 0, 0)), section, tw.make_material("S355"))
    )
    tw.make_support(girder, 2400, fix="uy rx")
    tw.make_load(girder, 2400, force=(0, 0, -6e5))
    result = tw.run(tw.make_analysis(kind))
    (table,) = (own for own in readout.tables(result) if own.title == TITLE)
    cause, label, _, _, estimate, governs = table.rows[0]
    assert (cause, label, governs) == ("Shear buckling of a wall", girder.Label, "yes")
    assert estimate.value == approx(652 / 600, rel=0.05)
    assert sum("shear buckling" in text and "shell" in text for text in result.Warnings) == 1


def test_the_shed_is_not_sent_to_the_shell_model():
    shed()
    for kind, options in (("buckling", {"combination": {"G": 1.35, "S": 1.5}}), ("vibration", {})):
        warnings = tw.run(tw.make_analysis(kind, **options)).Warnings
        assert not [text for text in warnings if "shell" in text or "leaves out" in text]


def test_slotted_box_strut_is_sent_to_the_shell_model():
    solid = bar("box", 1500, h=100, b=100, t=2).cut(box((600, 900), (-99, 99), (-35, 35)))
    strut = tw.make_member(feature(solid), material=tw.make_material("S355"))
    tw.make_support(strut, "start", "pinned")
    tw.make_support(strut, "end", "fork")
    tw.make_load(strut, "end", force=(-150e3, 0, 0))
    warnings = tw.run(tw.make_analysis("buckling")).Warnings
    assert any("hole" in text and "shell model" in text for text in warnings)


def test_heated_pipe_bend_is_sent_to_the_shell_model():
    section, steel = tw.make_standard_section("tube", d=219, t=3), tw.make_material("S355")
    bend = feature(Part.makeCircle(1100, Vector(), Vector(0, 0, 1), 0, 90))
    pipe = tw.make_member(bend, section, steel)
    tw.make_support(pipe, "both ends", "pinned")
    tw.make_load(pipe, temperature=80)
    warnings = tw.run(tw.make_analysis("static")).Warnings
    assert any("bend" in text and "shell model" in text for text in warnings)
