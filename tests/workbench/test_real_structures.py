"""Whole structures by other people, against the figures that come with them."""

import json

import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import MODELS, open_model

INDEX = MODELS / "structures" / "index.json"
TRUTH = {
    entry["file"]: entry["truth"]
    for entry in (json.loads(INDEX.read_text(encoding="utf-8"))["models"] if INDEX.exists() else [])
}
# The volume that is given for these includes the plates or the top that they are fused with.
WITH_PLATES = (
    "pipe_bracket_angles.FCStd",
    "pipe_support_channels.FCStd",
    "table_fused_with_top.step",
)


def volume(members):
    return sum(member.Section.Area.Value * member.Length.Value for member in members)


def stands(members):
    feet = tw.support_feet()
    tw.make_self_weight()
    result = tw.run(tw.make_analysis("static"))
    weight = volume(members) * 7850e-12 * 9806.65
    # An arc weighs as its polygon of tangents, which is 1e-4 longer.
    return sum(tw.reaction(result, foot)["Fz"] for foot in feet) == approx(weight, rel=1e-4)


@pytest.mark.parametrize(
    "name", [name for name in TRUTH if name.split("_")[0] not in ("pallet", "screened")]
)
def test_structure(name):
    truth = TRUTH[name]
    members = tw.make_members(open_model(f"structures/{name}"), material=tw.make_material("S355"))
    account = tw.show_account()
    # The four bent rails count as one beam each.
    assert len(members) == truth["beam_count"] + 8 * name.startswith("bent")
    if name in WITH_PLATES:
        assert account.VisibleVolume.Value == approx(truth["visible_volume_mm3"], rel=1e-3)
        assert all(member.Length.Value > 400 for member in members)
    else:
        assert volume(members) == approx(truth["beam_volume_mm3"], rel=0.1)
    # The inner rails are 100 mm from the outer ones.
    assert tw.show_joints().PartCount == (truth["connected_parts"] or 2)
    assert stands(members)


def test_pallet_is_refused():
    with pytest.raises(tw.GeometryError, match="blocks between"):
        tw.make_members(open_model("structures/pallet_fused.step"))


def test_porch_without_the_trim_of_its_house():
    document = open_model("structures/screened_porch.FCStd")
    members = tw.make_members(document, material=tw.make_material("S355"))
    labels = [member.Axis[0].Label for member in members]
    assert sum("joist" in label for label in labels) == 22
    assert not [
        label
        for label in labels
        if label.startswith(("Gutter", "Flashing", "Extrusion", "Structure"))
    ]
    assert tw.show_joints().PartCount == 1
    assert stands(members)
    App.closeDocument(document.Name)
