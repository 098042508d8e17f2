from pytest import approx

import thinwall_workbench as tw
from cad import sketch
from thinwall_solvers.section.diagrams import QUANTITIES
from user import (
    choose,
    click,
    click_figure,
    double_click,
    field,
    named,
    press,
    screenshot,
    select,
    type_in,
)

FROM_ABOVE = (0, 0, -1)


def test_standard_section_to_walls_and_diagrams(doc):
    click("Standard section")
    choose("Family", "lipped C")
    type_in("Preset", "upe200")
    type_in("RootRadius", "13")
    screenshot("standard-section", FROM_ABOVE)
    press("Ok")
    [section] = named("Section")
    assert section.Area.Value == approx(2900, rel=0.003)
    double_click(section)
    screenshot("outline-section", FROM_ABOVE)
    press("Cancel")

    click("Section diagram")
    type_in("Tw", "0.2 kNm")
    for quantity in QUANTITIES:
        choose("Show", quantity)
        assert not field("Figure").pixmap().isNull()
        screenshot(f"diagram-{quantity}", FROM_ABOVE)
    press("Ok")
    click("Sketch the walls")
    press("Ok")
    assert named("Section")[1].WallCount == 3
    assert doc.UndoCount == 3


def test_picking_walls_and_corners():
    tw.make_material("S355")
    tw.make_material(E="70 GPa", nu=0.3).Label = "Alloy"
    select(sketch([(-50, -30), (50, -30), (50, 30), (-50, 30), (-50, -30)]))
    click("Section from centerlines")
    type_in("Thickness", "2")
    click_figure((0, 30))
    click_figure((0, -30))
    type_in("EdgeThickness", "6")
    choose("EdgeMaterial", "Alloy")
    screenshot("picked-walls", FROM_ABOVE)
    click_figure((50, 30))
    screenshot("picked-corner", FROM_ABOVE)
    field("Slits").click()
    type_in("Stringers", "80 mm2")
    press("Ok")
    [section] = named("Section")
    assert (section.Area.Value, section.CellCount) == approx((1200 / 3 + 240 + 80, 0))
