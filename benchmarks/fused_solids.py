"""make_members on a welded chassis and on a machine part, beside release 1. Runs in freecadcmd.

Each side reads the same file in a process of its own, and release 1 is stopped after five minutes.
"""

import os
import subprocess
import tempfile
from itertools import pairwise, product
from pathlib import Path

import FreeCAD as App
import Part

import thinwall_workbench as tw

RELEASE_1, PATIENCE = "03902fd", 300
TIMED = """
import time, FreeCAD, Part, thinwall_workbench as tw
FreeCAD.newDocument().addObject("Part::Feature", "Solid").Shape = Part.read({path!r})
start = time.process_time()
try:
    count = len(tw.make_members())
except tw.GeometryError:
    count = 0
print("\\n@", time.process_time() - start, count)
"""


def chassis() -> Part.Shape:
    """Four rails, twenty tubes in five bulkheads, and 26 braces."""
    xs = [0, 520, 1100, 1650, 2200]
    corners = [(-300, 0), (300, 0), (300, 480), (-300, 480)]
    sides = list(pairwise([*corners, corners[0]]))
    tubes = [((-80, *p), (2280, *p), 38) for p in corners]
    tubes += [((x, *p), (x, *q), 25) for x, (p, q) in product(xs, sides)]
    tubes += [((a + 70, *p), (b - 70, *q), 20) for (a, b), (p, q) in product(pairwise(xs), sides)]
    for x, sign in product(xs, (-1, 1)):
        tubes.append(((x, 300 * sign - 130 * sign, 0), (x, 60 * sign, 480), 16))

    def union(wall: float) -> Part.Shape:
        rods = []
        for start, end, diameter in tubes:
            span = App.Vector(*end) - App.Vector(*start)
            rods.append(
                Part.makeCylinder(diameter / 2 - wall, span.Length, App.Vector(*start), span)
            )
        return rods[0].fuse(rods[1:])

    return union(0).cut(union(1.5)).Solids[0]


def machine_part() -> Part.Shape:
    """A block with pockets, bosses and counterbored holes."""
    cuts, bosses = [], []
    for i, k in product(range(20), range(14)):
        x, y = 12 + 20 * i, 12 + 20 * k
        cuts.append(Part.makeBox(7, 9, 40, App.Vector(x - 8, y - 8, 115 - (i * k) % 23)))
        cuts.append(Part.makeCylinder(1.5, 150, App.Vector(x + 5, y + 5, 20 + i + k)))
        bosses.append(Part.makeCylinder(3.5, 4 + (i + k) % 9, App.Vector(x + 5, y + 5, 120)))
    return Part.makeBox(410, 290, 120).fuse(bosses).cut(cuts).Solids[0]


def machine_bed() -> Part.Shape:
    """A long casting with steps, in which no section lasts."""
    steps = [
        Part.makeBox(5, 60 + 7 * k % 50, 50 + 11 * k % 60, App.Vector(5 * k, -(3 * k % 40), 0))
        for k in range(240)
    ]
    holes = [
        Part.makeCylinder(1.5, 30, App.Vector(2.5 + 5 * k, y, 0))
        for k in range(240)
        for y in (5, 15)
    ]
    return steps[0].fuse(steps[1:]).removeSplitter().cut(holes).Solids[0]


def timed(addon: Path, path: Path) -> tuple[float, str]:
    command = ["freecadcmd", "-c", TIMED.format(path=str(path)), "-M", str(addon)]
    try:
        printed = subprocess.run(
            command, capture_output=True, text=True, timeout=PATIENCE, cwd=addon, env=alone(addon)
        ).stdout
    except subprocess.TimeoutExpired:
        return PATIENCE, "stopped"
    seconds, count = printed.rpartition("@")[2].split()[:2]
    return float(seconds), f"{count} members"


def alone(addon: Path) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(addon / "solvers")}


with tempfile.TemporaryDirectory() as folder:
    ours, released = Path(tw.__file__).parents[1], Path(folder, "release")
    released.mkdir()
    archive = subprocess.check_output(["git", "-C", ours, "archive", RELEASE_1])
    subprocess.run(["tar", "-x", "-C", released], input=archive, check=True)
    for build in (chassis, machine_part, machine_bed):
        solid, path = build(), Path(folder, "solid.brep")
        solid.exportBrep(str(path))
        (new, found), (old, before) = timed(ours, path), timed(released, path)
        print(
            f"| {build.__name__}, {len(solid.Faces)} faces | {new:.1f} s, {found} | "
            f"{old:.1f} s, {before} | {old / new:.2g} |",
            flush=True,
        )
