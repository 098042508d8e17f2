"""How the search for contacts grows from 100 solids to 1,000. Runs in freecadcmd."""

import time
from collections.abc import Callable

import FreeCAD as App
import Part

import thinwall_workbench as tw

OBLIQUE = App.Placement(App.Vector(), App.Rotation(App.Vector(1, 2, 3), 37))


def timed(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def seconds(count: int) -> tuple[float, float]:
    """For the joints of an oblique grid of round tubes, and for a recompute with nothing moved."""
    document = App.newDocument()
    tube = Part.makeCylinder(24, 2000).cut(Part.makeCylinder(21, 2000))
    for k in range(count):
        solid = document.addObject("Part::Feature", f"Tube{k}")
        solid.Shape = tube
        # Each size has its own place, so that it finds nothing measured.
        base = App.Vector(2000 * (k // 20), 2000 * (k // 2 % 10), count)
        turn = App.Rotation(App.Vector(0, 0, 1), App.Vector(k % 2, 1 - k % 2, 0))
        solid.Placement = OBLIQUE * App.Placement(base, turn)
    tw.make_members(document)
    document.recompute()
    spent = timed(tw.show_joints), timed(document.recompute)
    assert tw.show_joints().PartCount == 1
    App.closeDocument(document.Name)
    return spent


seconds(10)
for name, few, many in zip(("show_joints", "recompute"), seconds(100), seconds(1000), strict=True):
    print(f"{name}: {few:.2f} s for 100 solids, {many:.2f} s for 1,000, ratio {many / few:.1f}")
