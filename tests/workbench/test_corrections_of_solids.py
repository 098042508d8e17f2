"""Solids that the user takes or drops."""

import FreeCAD as App
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature
from tables import (
    CROSS,
    FRAME,
    LEG,
    TOP,
    box,
    members,
    reopened,
    rows,
    table,
    table_shapes,
    top,
)
from thinwall_workbench.api.corrections import remove_dead_members
from thinwall_workbench.api.members import label_after_sources
from thinwall_workbench.objects.member import Member


def test_dropped_solid_stays_dropped_until_it_is_taken(doc, tmp_path):
    doc.UndoMode = 1
    bars = table()
    made = members()
    load = tw.make_load(made[7], 100, force=(0, 0, -1)).Name
    tw.drop_solids(bars[7])
    assert (len(Member.all_in(doc)), doc.getObject(load)) == (7, None)
    doc.undo()
    assert doc.getObject(load)
    doc.redo()
    doc = reopened(doc, tmp_path)
    with pytest.raises(tw.GeometryError, match="no new member"):
        tw.make_members()
    assert rows()["Bar007"] == ("left out", "was dropped")
    [member] = tw.take_solids(doc.Bar007)
    assert member.Length.Value == approx(520)
    assert tw.show_account().MemberShare == approx(1)


def test_drop_follows_its_solid_when_a_compound_is_renumbered(doc):
    shapes = table_shapes()
    compound = feature(Part.makeCompound(shapes), "Frame")
    members()
    tw.drop_solids((compound, "Solid8"))
    compound.Shape = Part.makeCompound([Part.makeBox(900, 40, 40, App.Vector(0, 2000, 0)), *shapes])
    doc.recompute()
    [new] = tw.make_members()
    assert new.Length.Value == approx(900)
    assert rows()["Frame.Solid9"] == ("left out", "was dropped")


def test_one_run_of_a_fused_solid_is_dropped_and_taken(doc):
    first, *others = table_shapes()
    fused = feature(first.fuse(others).removeSplitter(), "Frame")
    made = members()
    leg = next(own for own in made if abs(own.Start.z - own.End.z) > 600)
    run = leg.Run
    tw.drop_solids(leg)
    with pytest.raises(tw.GeometryError, match="no new member"):
        tw.make_members()
    account = tw.show_account()
    assert rows()["Frame, part 1"] == ("left out", "was dropped")
    assert account.MemberShare + account.LeftOutShare == approx(1)
    assert account.LeftOutShare == approx(LEG / FRAME, rel=0.06)  # it reaches into the joint
    assert [own.Run for own in tw.take_solids(fused)] == [run]


def test_stub_is_taken_in_spite_of_the_reason():
    table()
    stub = box((40, 40, 70), (500, 0, 740), "Stub")
    members()
    assert rows()["Stub"][0] == "left out"
    [member] = tw.take_solids(stub)
    assert member.Length.Value * member.Section.Area.Value == approx(40 * 40 * 70)
    assert rows()["Member008 (Stub)"][0] == "member"


def test_member_cannot_be_taken_twice():
    bars = table()
    made = members()
    assert tw.take_solids(bars[0]) == made[:1]
    assert len(tw.show_account().Solids) == len(made)


def test_bar_of_several_solids_is_dropped_and_taken_as_one():
    table()
    slices = [Part.makeBox(40, 40, 50, App.Vector(600, 0, 740 + 50 * k)) for k in range(6)]
    compound = feature(Part.makeCompound(slices), "Post")
    post = next(own for own in members() if own.Axis[0] == compound)
    assert rows()[f"{post.Label} (Post.Solid1 and 5 more)"][0] == "member"
    tw.drop_solids(post)
    assert tw.show_account().LeftOutShare == approx(480e3 / (FRAME + 480e3))
    [post] = tw.take_solids((compound, "Solid2"))
    assert post.Section.Area.Value == approx(1600)


def test_dropped_gusset_no_longer_joins():
    box((40, 40, 700)), box((600, 40, 40), (60, 0, 660))
    gusset = box((140, 5, 120), (0, 40, 580), "Gusset")
    members()
    joints = tw.show_joints()
    assert (rows()["Gusset"][0], joints.PartCount) == ("connection", 1)
    tw.drop_solids(gusset)
    assert (rows()["Gusset"], joints.PartCount) == (("left out", "was dropped"), 2)


def test_new_object_of_the_same_name_is_not_dropped(doc):
    bars = table()
    members()
    tw.drop_solids(bars[7])
    doc.removeObject(name := bars[7].Name)
    assert feature(table_shapes()[7], name).Name == name
    assert len(tw.make_members()) == 1


def test_solids_in_a_link_are_told_apart(doc):
    part, link = doc.addObject("App::Part", "Table"), doc.addObject("App::Link", "Shown")
    part.addObjects([*table(), plate := top()])
    link.LinkedObject, part.Visibility = part, False
    link.Placement.Base = App.Vector(5000, 0, 0)
    doc.recompute()
    members()
    tw.drop_solids((link, "Bar007."))
    carried = tw.carry_left_out((link, "Top."), density="500 kg/m^3")
    plate.Visibility = False
    link.Placement.Base = App.Vector(0, 3000, 0)
    doc.recompute()
    assert rows()["Shown.Bar007"] == ("left out", "was dropped")
    assert carried.Mass.getValueAs("kg").Value == approx(7.2)
    assert tw.show_account().MissingShare == approx(CROSS / (FRAME + TOP))


@pytest.mark.parametrize("deleted", [0, 7])
def test_member_of_a_deleted_solid_is_named_and_removed(doc, deleted):
    bars = table()
    dead = members()[deleted]
    load, account = tw.make_load(dead, 100, force=(0, 0, -1)).Name, tw.show_account()
    doc.removeObject(bars[deleted].Name)
    doc.recompute()
    [text] = account.Warnings
    assert f"is gone: {dead.Label}." in text
    remove_dead_members(doc)
    doc.recompute()
    assert (len(Member.all_in(doc)), doc.getObject(load), account.Warnings) == (7, None, [])
    assert all(obj.isValid() for obj in doc.Objects)


def test_member_of_a_run_that_is_gone_is_removed(doc):
    first, *others = table_shapes()
    fused = feature(first.fuse(others).removeSplitter(), "Frame")
    label_after_sources(members())
    fused.Shape = others[0].fuse(others[1:]).removeSplitter()
    doc.recompute()
    assert len(tw.show_account().Warnings) == 1
    remove_dead_members(doc)
    assert list(rows()) == [own.Label for own in Member.all_in(doc)]
    assert len(rows()) == 7


def test_a_name_means_one_leg_of_an_array(doc):
    master = box((40, 40, 700))
    legs = doc.addObject("App::Link", "Legs")
    legs.LinkedObject, legs.ShowElement, legs.ElementCount = master, False, 4
    places = range(0, 2000, 500)
    legs.PlacementList = [App.Placement(App.Vector(x, 0, 0), App.Rotation()) for x in places]
    master.Visibility = False
    doc.recompute()
    label_after_sources(made := members())
    names = [f"Legs.{round(own.Start.x / 500)}" for own in made]
    assert [own.Label for own in made] == list(rows()) == names
    tw.drop_solids(made[3])
    assert rows()["Legs.3"] == ("left out", "was dropped")
    made[2].Label = "Legs.3"
    assert [rows()[name][0] for name in ("Legs.3", "Legs.3 (no member)")] == ["member", "left out"]
