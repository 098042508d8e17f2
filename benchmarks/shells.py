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
from shell_cases import CASES, bar, column, forks, lipped, push
from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.discretize import FrameModel
from thinwall_solvers.shell.refinement import MAX_UNKNOWNS, Meshes
from thinwall_solvers.shell.solving import ShellFrame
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


def _near_the_limit() -> tuple[int, float, float]:
    """The longest channel that is taken. It is braced all along, so that its modes crowd."""

    def model(size: float) -> ts.Model:
        beam = bar(lipped(100, 80, 10, 2), size)
        held = [ts.Foundation(beam, fix="uy uz rx")]
        return ts.Model([beam], forks(beam), push(beam), foundations=held)

    taken, refused = 1e3, 1e6
    while refused > 1.02 * taken:
        tried = model(size := (taken * refused) ** 0.5)
        try:
            Meshes(tried, tried.members)
            taken = size
        except InputError:
            refused = size
    built = FrameModel(model(taken))
    frame = ShellFrame(built, built.frame, built.model.members)
    *_, finest = frame.meshes  # also where a coarser one would do
    frame.buckling_on(3)(finest, np.empty(0))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return 6 * len(finest.nodes), time.process_time(), peak


def memory() -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        unknowns, seconds, peak = pool.submit(_near_the_limit).result()
    print(f"{unknowns:,} of {MAX_UNKNOWNS:,} unknowns, 3 modes: {seconds:.0f} s, {peak:.2f} GB")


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
