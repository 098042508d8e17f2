import Part
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import feature, line
from thinwall_workbench.gui.pictures.picture import picture_of
from user import choose, click, double_click, field, named, press, screenshot, select, wait_for


def portal():
    """Its beam is a plate girder with a hole."""
    steel = tw.make_material("S355")
    web = Part.makeBox(2400, 4, 600, Vector(0, -2, 1700))
    flanges = [Part.makeBox(2400, 200, 14, Vector(0, -100, z)) for z in (1693, 2293)]
    solid = (
        web.fuse(flanges)
        .removeSplitter()
        .cut(Part.makeCylinder(150, 20, Vector(600, -10, 2000), Vector(0, 1, 0)))
    )
    girder = tw.make_member(feature(solid.Solids[0]), material=steel)
    section = tw.make_standard_section("I", h=300, b=300, tw=11, tf=19)
    posts = [tw.make_member(line((x, 0, 0), (x, 0, 2000)), section, steel) for x in (0, 2400)]
    tw.make_support(posts, "start", "fixed")
    tw.make_load(girder, line=(0, 0, "-100 kN/m"), on="top")
    return girder, posts


def test_shell_check_from_a_member_or_its_warning(doc):
    girder, posts = portal()
    beams = tw.run(tw.make_analysis("buckling", modes=2))
    double_click(beams)
    screenshot("shell-offer")
    assert f"Check {girder.Label} as shell</a>" in field("Messages").text()
    field("Messages").linkActivated.emit("0")
    wait_for(lambda: len(named("Result")) == 2 and named("Result")[1].Visibility, 60)
    shells = named("Result")[1]
    assert (shells.Analysis.ShellMembers, beams.Visibility) == ([girder], False)
    assert shells.LoadFactors[0] < beams.LoadFactors[0]
    screenshot("shell-mode", (0.4, 1, -0.3))
    assert {body.member for body in picture_of(shells).bodies} == {m.Name for m in (girder, *posts)}
    assert shells.ModePlaces[0] in picture_of(shells).cards[0].text

    tw.run(tw.make_analysis("static")).Visibility = True
    select(girder)
    click("Check as shell")
    statics = named("Result")[-1]
    assert (statics.Analysis.Kind, statics.Analysis.Model) == ("static", "shell")
    assert tw.reaction(statics, doc.Support)["Fz"] == approx(240e3)
    double_click(statics)
    choose("Show", "stress")
    screenshot("shell-stress", (0.4, 1, -0.3))
    assert any(label.text.endswith("MPa") for label in picture_of(statics).labels)
    press("Ok")

    double_click(statics.Analysis)
    select(posts[0])
    field("TakeShells").click()
    screenshot("shell-panel", (0.4, 1, -0.3))
    assert statics.Analysis.ShellMembers == posts[:1]
    choose("Model", "beam")
    press("Ok")
    assert not hasattr(statics, "Unknowns")
