"""The time that holes and stiffeners add to an analysis. Runs in freecadcmd."""

import time
from collections.abc import Callable

import FreeCAD as App
import Part

import thinwall_workbench as tw
from thinwall_workbench.objects.details import openings_and_stiffeners
from thinwall_workbench.objects.member import Member

V = App.Vector


def beam(length: float, holes: list[tuple[float, float]]) -> Part.Shape:
    flanges = [Part.makeBox(length, 150, 12, V(0, -75, z)) for z in (-150, 138)]
    shape = Part.makeBox(length, 8, 300, V(0, -4, -150)).fuse(flanges).removeSplitter()
    drills = [Part.makeCylinder(30, 20, V(x, -10, z), V(0, 1, 0)) for x, z in holes]
    return (shape.cut(drills) if drills else shape).Solids[0]


def seconds(run: Callable[[], object]) -> float:
    start = time.process_time()
    run()
    return time.process_time() - start


def measure(task: str, shapes: list[Part.Shape]) -> None:
    document = App.newDocument()
    for k, shape in enumerate(shapes):
        document.addObject("Part::Feature", f"Beam{k}").Shape = shape.translated(V(0, 500 * k, 0))
    making = seconds(lambda: tw.make_members(document))
    members = {obj: Member.drafted(obj) for obj in Member.all_in(document)}
    first, again = (seconds(lambda: openings_and_stiffeners(members, None)) for _ in range(2))
    print(f"| {task} | {making:.2f} s | {first:.3f} s | {again:.3f} s |", flush=True)
    App.closeDocument(document.Name)


print("| Solids | make_members | First analysis | Later ones |")
measure("A beam with 200 holes", [beam(12e3, [(99 + 59 * k, 70 * (-1) ** k) for k in range(200)])])
measure("500 plain beams", [beam(3000, [])] * 500)
measure("500 like beams with 4 holes", [beam(3000, [(600 * k, 0) for k in range(1, 5)])] * 500)
measure("100 unlike beams with a hole", [beam(3000, [(500 + 9 * k, 0)]) for k in range(100)])
