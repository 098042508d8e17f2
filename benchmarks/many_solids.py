"""How make_members grows from 100 solids to 1,000. Runs in freecadcmd."""

import time

import FreeCAD as App
import Part

import thinwall_workbench as tw


def seconds(count: int) -> float:
    document = App.newDocument()
    document.UndoMode = 1
    tube = Part.makeBox(2000, 40, 80).cut(Part.makeBox(2000, 34, 74, App.Vector(0, 3, 3)))
    for k in range(count):
        solid = document.addObject("Part::Feature", f"Tube{k}")
        solid.Shape = tube
        solid.Placement = App.Placement(
            App.Vector(2000 * (k // 20), 2000 * (k // 2 % 10), 0), App.Rotation(90 * (k % 2), 0, 0)
        )
    start = time.process_time()
    members, joints = tw.make_members(document), tw.show_joints()
    spent = time.process_time() - start
    assert (len(members), joints.PartCount) == (count, 1)
    App.closeDocument(document.Name)
    return spent


seconds(10)
few, many = seconds(100), seconds(1000)
print(f"make_members: {few:.2f} s for 100 solids, {many:.2f} s for 1,000, ratio {many / few:.1f}")
