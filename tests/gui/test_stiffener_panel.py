from pytest import approx

import thinwall_workbench as tw
from cad import feature, line, steel
from girders import profile
from user import click, double_click, field, named, panel_fits, press, screenshot, select, type_in


def test_stiffeners_from_the_toolbar():
    drawing = feature(profile("I", h=600, b=200, tw=6, tf=15))
    beam = tw.make_member(line((0, 0, 0), (3000, 0, 0)), tw.make_section(drawing), steel())
    drawing.Visibility = beam.Section.Visibility = False
    select(beam)
    click("Stiffener")
    assert field("Thickness").text() == "15 mm"
    type_in("Thickness", "12")
    type_in("FurtherDistances", "1 m; 2000")
    assert panel_fits()
    screenshot("stiffener")
    press("Ok")
    [stiffener] = named("Stiffener")
    assert (stiffener.At, stiffener.Thickness.Value) == ("both ends", 12)
    double_click(stiffener)
    assert field("FurtherDistances").text() == "1000 mm; 2000 mm"
    type_in("FurtherDistances", "")
    press("Cancel")
    assert stiffener.FurtherDistances == approx([1000, 2000])
