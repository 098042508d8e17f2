import FreeCAD as App
import Part
from pytest import approx

import thinwall_workbench as tw
from cad import feature, line
from user import (
    choose,
    click,
    double_click,
    field,
    named,
    press,
    screenshot,
    select,
    settle,
    type_in,
)


def portal():
    steel = tw.make_material("S355")
    slim, deep = (tw.make_standard_section("I", h=h, b=180, tw=8, tf=14) for h in (250, 500))
    legs = [
        tw.make_member(line((x, 0, 0), (x, 0, 4000)), slim, steel, end_section=deep)
        for x in (0, 8000)
    ]
    curve = Part.Arc(*(App.Vector(x, 0, z) for x, z in ((0, 4000), (4000, 5000), (8000, 4000))))
    rafter = tw.make_member(feature(curve.toShape(), "Arc"), deep, steel)
    for leg in legs:
        tw.make_support(leg, "start", "fixed")
    for obj in named("StandardShape") + named("Section"):
        obj.Visibility = False
    return legs, rafter


def test_every_frame_analysis_from_the_toolbar():
    legs, rafter = portal()
    select(rafter)
    click("Load")
    choose("At", "along")
    choose("Axes", "global")
    choose("On", "top")
    type_in("LineZ", "-8")
    field("Partial").click()
    type_in("To", "5 m")
    type_in("Case", "Q")
    press("Ok")
    click("Self-weight")
    type_in("Case", "G")
    press("Ok")
    click("Mass")
    choose("At", "distance")
    type_in("Distance", "6 m")
    press("Ok")
    select(legs[1])
    click("Hinge")
    field("rz").click()
    type_in("Spring ry", "500")
    screenshot("hinge")
    press("Ok")
    assert (named("Hinge")[0].Release, named("Hinge")[0].Springs[4]) == ("ry", 5e8)

    click("Second order analysis")
    type_in("Combination", "1.35 G + 1.5 Q")
    type_in("SwayX", "1/200")
    screenshot("second-order-options")
    press("Ok")
    [result] = named("Result")
    weight = sum(
        m.Length.Value * (m.Section.Area + (m.EndSection or m.Section).Area).Value / 2
        for m in named("Member")
    )
    total = sum(tw.reaction(result, support)["Fz"] for support in named("Support"))
    assert total == approx(1.35 * 9.80665 * (7850e-9 * weight + 100) + 1.5 * 8 * 5000, rel=1e-3)
    double_click(result)
    choose("Show", "stress")
    screenshot("stress")
    choose("Show", "My")
    field("ShowReactions").click()
    screenshot("moments", (0.3, 1, -0.2))
    press("Ok")

    for command in ("Vibration analysis", "Column check"):
        click(command)
        press("Ok")
        double_click(named("Result")[-1])
        field("Animate").click()
        settle(0.2)
        screenshot(command)
        press("Ok")
    assert named("Result")[-1].SafetyFactor > 1
