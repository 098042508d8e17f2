import Part
from FreeCAD import Vector

import thinwall_workbench as tw
from cad import feature
from user import choose, double_click, press, screenshot


def test_correction_opens_and_can_be_turned_round():
    for z in (0, 40):
        feature(Part.makeBox(1500, 40, 40, Vector(0, 0, z)))
    made, joints = tw.separate_members(*tw.make_members()), tw.show_joints()
    assert joints.PartCount == 2
    double_click(made)
    choose("Kind", "joined")
    screenshot("correction")
    press("Ok")
    assert (made.Kind, joints.PartCount) == ("joined", 1)
