"""The shell model beside CalculiX, which must be installed as `ccx`.

Usage: python benchmarks/shells.py [speed] [length] [memory] [exports]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from multiprocessing import get_context
from typing import Any

import numpy as np

import calculix
import thinwall_solvers as ts
from shell_cases import CASES, STEEL, bar, column, ends, forks, lipped, push, tube
from thinwall_solvers.frame.refinement import MAX_MODES
from thinwall_solvers.shell import refinement
from timing import compare, cpu_seconds

ACCURACY = 0.01
PEERS = {
    "girder_shear": calculix.girder,
    "cellular_braced": calculix.cellular,
    "channel_pinned": calculix.channel,
}
EXPORTED = (
    *PEERS,
    "patch_load",
    "channel_fixed",
    "tension_flange_held",
    "seated_beam",
    "z_uplift",
    "gfrp_column",
    "tube_column",
    "coped",
    "tapered_top",
    "arch_lateral",
    "haunch_cantilever",
    "channel_vibration",
    "short_steel_sag",
)


def speed() -> None:
    """Our time is that of the whole call. That of CalculiX leaves out the meshing, and is for the
    first of ever finer meshes that is within 1% of its converged factor."""
    print("| Case | ThinWall | CalculiX | Ratio |\n|---|---|---|---|")
    for name, mesh_of in PEERS.items():
        solve, converged = CASES[name]
        for mesh in map(mesh_of, count(2)):
            deck = mesh.deck(round(converged / 1.5))
            if abs(error := calculix.answer(deck) / converged - 1) <= ACCURACY:
                break
            assert len(mesh) < 10_000, f"{name} does not converge"
        errors = f"{solve()[0] / converged - 1:+.1%}; {len(mesh)} S8R, {error:+.1%}"
        compare(f"{name} ({errors})", solve, partial(calculix.run, deck), rounds=3)


def length() -> None:
    print("| Lipped channel | Unknowns | Time | Ratio |\n|---|---|---|---|")
    times = []
    for own in (1200, 12_000):
        solve = partial(column, lipped(100, 80, 10, 2), own)
        unknowns = solve()[1].solution.shells.unknowns
        times.append(min(cpu_seconds(solve) for _ in range(3)))
        print(f"| {own} mm | {unknowns} | {times[-1]:.2f} s | {times[-1] / times[0]:.1f} |")


def _held(section: ts.Section, size: float) -> ts.Model:
    beam = bar(section, size)
    held = [ts.Foundation(beam, fix="uy uz rx")]
    return ts.Model([beam], forks(beam), push(beam), foundations=held)


def _bent(section: ts.Section, size: float) -> ts.Model:
    beam = ts.Member(ts.Axis.arc((0, 0, 0), (size / 2, size / 30, 0), (size, 0, 0)), section, STEEL)
    loads = [ts.PointLoad(beam, size / 2, (1e3,) * 3, constant=own) for own in (False, True)]
    return ts.Model([beam], ends(beam), loads)


# With their modes. Those of members that are held crowd, so that many would take very long.
HUNGRY = {
    "Wide curved tube, with constant loads": (partial(_bent, tube(1200, 3)), MAX_MODES),
    "Channel, held along its length": (partial(_held, lipped(100, 80, 10, 2)), 3),
    "Tube, held along its length": (partial(_held, tube(300, 3)), 3),
}


def _near_the_limit(name: str) -> tuple[int, float, float]:
    """The longest member that is taken, on its largest mesh."""
    refinement.LEVELS, refinement.MAX_STRETCH = ((refinement.USUAL_ORDER, 1.0),), 1.0
    (build, modes), taken, refused = HUNGRY[name], 1e3, 1e6
    while refused > 1.01 * taken:
        tried = build(size := (taken * refused) ** 0.5)
        try:
            refinement.Meshes(tried, tried.members)
            taken = size
        except ts.InputError:
            refused = size
    shells = ts.buckling(build(taken), modes=modes, shells="all").solution.shells
    assert shells
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return shells.unknowns, time.process_time(), peak


def memory() -> None:
    print("| Member | Modes | Unknowns | Time | Peak memory |\n|---|---|---|---|---|")
    for name, (_, modes) in HUNGRY.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            unknowns, seconds, peak = pool.submit(_near_the_limit, name).result()
        print(f"| {name} | {modes} | {unknowns:,} | {seconds:.0f} s | {peak:.2f} GB |", flush=True)


def _ours(found: Any) -> float:
    roots = getattr(found, "load_factors", None) or getattr(found, "frequencies", None)
    moved = found.solution.shells.motions[0, :, :3]
    return float(roots[0] if roots else np.linalg.norm(moved, axis=1).max())


def exports() -> None:
    print("| Case | ThinWall | Its export, in CalculiX | Difference |\n|---|---|---|---|")
    for name in EXPORTED:
        found = CASES[name][0]()[1]
        ours, theirs = _ours(found), calculix.answer(ts.calculix_input(found))
        print(f"| {name} | {ours:.4g} | {theirs:.4g} | {theirs / ours - 1:+.1%} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, length, memory, exports)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print()
