"""The account of a model's solids, and their mass."""

import FreeCAD as App
import numpy as np
import Part
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import feature
from tables import (
    FRAME,
    LEG,
    STEEL,
    TOP,
    G,
    about_mass,
    box,
    members,
    reopened,
    rows,
    table,
    table_shapes,
    top,
    total,
    weigh,
)


def test_tidy_frame_is_all_members_and_gets_no_warning():
    table()
    members()
    account = tw.show_account()
    assert account.VisibleVolume.Value == approx(FRAME)
    assert (account.MemberShare, account.MissingShare, account.TwiceShare) == approx((1, 0, 0))
    feet = tw.support_feet()
    result = weigh()
    assert total(result, feet) == approx(FRAME * STEEL * G)
    assert not about_mass(result)


def test_shares_add_up_and_a_copy_is_no_missing_mass(doc):
    bars, plate = table(), top()
    copies = feature(bars[0].Shape.copy(), "Copy"), feature(plate.Shape.copy(), "TopCopy")
    members()
    account = tw.show_account()
    assert account.MemberShare == approx(FRAME / (FRAME + TOP))
    assert account.MemberShare + account.ConnectionShare + account.LeftOutShare == approx(1)
    assert account.MissingShare == approx(TOP / (FRAME + TOP))
    assert [rows()[name][0] for name in ("Copy", "TopCopy")] == ["copy"] * 2
    plate.Visibility = False
    doc.recompute()
    assert account.MissingShare == approx(TOP / (FRAME + TOP))
    copies[0].Placement.Base = App.Vector(0, 3000, 0)
    doc.recompute()
    assert account.MissingShare == approx((TOP + LEG) / (FRAME + TOP + LEG))


def test_missing_mass_warns_only_where_mass_counts():
    table(), top()
    made = members()
    tw.support_feet()
    tw.make_load(made[4], 600, force=(0, 0, -100))
    assert not about_mass(tw.run(tw.make_analysis("static")))
    for result in (tw.run(tw.make_analysis("vibration")), weigh()):
        [text] = about_mass(result)
        assert f"{TOP / (FRAME + TOP):.0%} of the mass is missing: 113 kg" in text
        assert "7850 kg/m³" in text
        assert "Top" in text
    tw.carry_left_out(density=0)
    assert not about_mass(tw.run(result.Analysis))


def test_overlap_is_counted_twice():
    for k in range(3):  # a grillage whose bars pass through each other
        box((400, 40, 40), (0, 180 * k, 0))
        box((40, 400, 40), (180 * k, 0, 0))
    members()
    assert tw.show_account().TwiceShare == approx(9 * 40 / 2400, rel=0.02)
    tw.support_feet()
    [text] = about_mass(weigh())
    assert text.startswith(f"{9 * 40 / (2400 - 9 * 40):.0%} of the mass is counted twice")


def test_holes_are_stated_against_the_solid():
    holes = [Part.makeCylinder(10, 40, App.Vector(x, 20, 0)) for x in (200, 700)]
    feature(Part.makeBox(1000, 40, 40).cut(holes))
    members()
    cut = 2 * np.pi * 100 * 40
    assert tw.show_account().TwiceShare == approx(cut / (1.6e6 - cut))


def test_carried_top_weighs_where_it_is_and_follows_edits(doc, tmp_path):
    table()
    plate = box((700, 600, 20), (100, 0, 740), "Top")
    made = members()
    [feet] = tw.support_feet()
    carried = tw.carry_left_out(plate, density="500 kg/m^3")
    result, weight = weigh(), 700 * 600 * 20 * 500e-12 * G
    assert not about_mass(result)
    assert carried.Mass.getValueAs("kg").Value == approx(4.2)

    def on_far_legs():
        legs = [member for member in made[:4] if member.Start.x > 600]
        return sum(tw.reaction(result, feet, member=leg)["Fz"] for leg in legs)

    assert total(result, [feet]) == approx(FRAME * STEEL * G + weight)
    assert on_far_legs() - FRAME * STEEL * G / 2 == approx(weight * 430 / 1160, rel=1e-3)
    plate.Placement.Base = App.Vector(300, 0, 0)
    doc.recompute()
    assert result.OutOfDate
    result = tw.run(result.Analysis)
    assert on_far_legs() - FRAME * STEEL * G / 2 == approx(weight * 730 / 1160, rel=1e-3)
    name = result.Name
    again = reopened(doc, tmp_path)
    again.recompute()
    assert not again.getObject(name).OutOfDate


def test_top_spreads_along_its_rails_and_vibrates():
    for y in (0, 560):
        box((3000, 40, 40), (0, y, 0))
    plate = box((3000, 1200, 10), (0, -300, 40), "Top")
    rails = members()
    for at, fix in (("start", "pinned"), ("end", "fork")):
        tw.make_support(rails, at, fix)
    tw.carry_left_out(plate, tw.make_material("C24"))
    mass, stiffness = 1600 * STEEL + 300 * 20 * 420e-12, 210e3 * 40**4 / 12
    sag = 5 * mass * G * 3000**4 / 384 / stiffness
    assert tw.probe(weigh(), rails[0], 1500)["uz"] == approx(-sag, rel=5e-3)
    first = np.pi / 2 / 3000**2 * np.sqrt(stiffness / mass)
    assert tw.run(tw.make_analysis("vibration")).Frequencies[0] == approx(first, rel=5e-3)


@pytest.mark.parametrize("gap", [0, 30])
def test_overhanging_solid_keeps_its_center_of_gravity(gap):
    box((1000, 40, 40))
    box((300, 400, 10), (500, 0, 40 + gap), "Shelf")
    [arm] = members()
    root = tw.make_support(arm, "start" if arm.Start.x < 1 else "end", "fixed")
    tw.carry_left_out()
    found, shelf = tw.reaction(weigh(), root), 1.2e6 * STEEL * G
    assert abs(found["Mx"]) == approx(shelf * 180, rel=1e-3)
    assert abs(found["My"]) == approx(shelf * 650 + 1.6e6 * STEEL * G * 500, rel=1e-3)


def test_chosen_solids_keep_their_density_beside_the_rest():
    table()
    plate, _ = top(), box((100, 100, 100), (500, 200, 760), "Block")
    members()
    timber, rest = tw.carry_left_out(plate, density="500 kg/m^3"), tw.carry_left_out()
    assert [own.Mass.getValueAs("kg").Value for own in (timber, rest)] == approx([7.2, 7.85])
    assert tw.show_account().MissingShare == 0


def test_bad_requests_change_nothing(doc):
    bars, plate = table(), top()
    members()
    before = doc.Objects
    for call, text in (
        (lambda: tw.carry_left_out(bars[0]), "is a member"),
        (lambda: tw.carry_left_out(plate, density=-1), "negative"),
        (lambda: tw.carry_left_out((plate, "Solid7")), "Solid7|no such solid"),
        (lambda: tw.support_feet(down=(0, 0, 0)), "zero"),
        (lambda: tw.support_feet(down=3), "down"),
    ):
        with pytest.raises(tw.ThinWallError, match=text):
            call()
        assert doc.Objects == before


def test_solid_that_is_added_later_is_read_though_no_member(doc):
    table()
    members()
    plate = top()
    assert "Top" not in rows()
    assert tw.make_members() == []
    assert "plate" in rows()["Top"][1]
    cut = doc.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = plate, box((50, 50, 50), (300, 300, 730), "Hole")
    doc.recompute()
    tw.make_members()
    assert tw.show_account().VisibleVolume.Value == approx(FRAME + TOP - 50 * 50 * 20)


def test_report_lists_the_account(tmp_path):
    table(), top()
    members()
    tw.support_feet()
    tw.carry_left_out(density="500 kg/m^3")
    tw.report(weigh(), path := tmp_path / "report.html")
    text = path.read_text(encoding="utf-8")
    for words in ("The visible solids", "is a plate", "Solids carried as mass", "500 kg/m³"):
        assert words in text


def test_top_of_a_fused_table_is_carried_with_the_whole_weight():
    first, *others = *table_shapes()[:4], Part.makeBox(1200, 600, 20, App.Vector(0, 0, 700))
    feature(first.fuse(others).removeSplitter(), "Table")
    members()
    account, whole = tw.show_account(), 4 * LEG + TOP
    assert account.MemberShare == approx(4 * LEG / whole, rel=0.03)
    feet = tw.support_feet(fix="fixed")
    tw.carry_left_out()
    assert total(weigh(), feet) == approx(whole * (1 + account.TwiceShare) * STEEL * G)
    assert account.TwiceShare < 0.01


def test_analysis_of_some_members_counts_what_they_bear():
    table(), top()
    box((40, 40, 700), (5000, 0, 0), "Post")
    post = members()[-1]
    tw.support_feet()
    assert not about_mass(tw.run(tw.make_analysis("vibration", [post])))


def test_solid_with_a_material_has_its_density(doc):
    table()
    plate = top()
    plate.addProperty("App::PropertyMap", "Material")
    plate.Material = {"Name": "Glass", "YoungsModulus": "70 GPa", "Density": "2500 kg/m^3"}
    members()
    tw.support_feet()
    [text] = about_mass(weigh())
    assert "missing: 36 kg" in text
    assert "no material" not in text
    assert tw.carry_left_out().Mass.getValueAs("kg").Value == approx(36)


def test_bent_bar_carries_a_plate_and_overlaps_a_straight_one():
    section = Part.Face(
        Part.makePolygon([(980, 0, 0), (1020, 0, 0), (1020, 0, 40), (980, 0, 40), (980, 0, 0)])
    )
    feature(section.revolve(App.Vector(), App.Vector(0, 0, 1), 180), "Bow")
    box((40, 1100, 40), (-20, 0, 0))
    box((200, 200, 10), (600, 600, 40), "Plate")
    made = members()
    account = tw.show_account()
    assert account.TwiceShare * account.VisibleVolume.Value == approx(40**3, rel=0.1)
    tw.make_support(next(own for own in made if own.Sweep.Value), "both ends", "fixed")
    bare = weigh()
    [support] = [own for own in bare.Document.Objects if own.Name == "Support"]
    before = tw.reaction(bare, support)["Fz"]
    tw.carry_left_out()
    assert total(tw.run(bare.Analysis), [support]) - before == approx(4e5 * STEEL * G, rel=1e-3)


def test_coped_tubes_count_twice_only_what_they_have_beyond_their_solids():
    def tube(start, direction, length):
        rods = [
            Part.makeCylinder(r, length, App.Vector(*start), App.Vector(*direction))
            for r in (20, 18)
        ]
        return rods[0].cut(rods[1])

    chord = feature(tube((0, 0, 0), (1, 0, 0), 1000))
    envelope = Part.makeCylinder(20.01, 1000, App.Vector(), App.Vector(1, 0, 0))
    branch = feature(tube((500, 0, 0), (0, 0, 1), 600).cut(envelope))
    modeled = sum(own.Length.Value for own in members()) * np.pi * (20**2 - 18**2)
    solids = chord.Shape.Volume + branch.Shape.Volume
    account = tw.show_account()
    assert account.TwiceShare - account.MissingShare == approx(modeled / solids - 1, abs=2e-3)


def test_sign_above_its_post_is_warned_of():
    box((80, 80, 3000))
    box((10, 900, 1200), (80, -410, 2900), "Sign")
    members()
    tw.support_feet()
    tw.carry_left_out()
    assert any(text.startswith("Sign reaches beyond") for text in weigh().Warnings)
