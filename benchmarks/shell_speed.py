"""The first buckling factor of three members, meshing included, beside CalculiX.

CalculiX gets the coarsest of a series of meshes that is within 1% of its converged factor. Times
are of the CPU, with one thread. It needs `ccx`, and calculix_shells.py from ../shared/peers.

Usage: OMP_NUM_THREADS=1 python benchmarks/shell_speed.py
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import shell_cases as ours

PEER = Path(__file__).parents[2] / "shared/peers/calculix_shells.py"
REFINEMENTS = (1, 1.25, 1.5, 2, 2.34, 2.67, 3)
# The limits of CalculiX's series of meshes. That of the channel is extrapolated from 288 and 1152
# elements, as the square of their size.
CONVERGED = {"girder_shear": 652.1, "channel_pinned": 119.0, "cellular_braced": 110.0}


def timed(solve: Callable[[], float]) -> tuple[float, float]:
    start = sum(os.times()[:4])
    return solve(), sum(os.times()[:4]) - start


def girder(peer: Any, r: float) -> float:
    shell, depth = peer.Shell(r=r), peer.grid(-600, 6, 600, r=r)
    if len(depth) % 2 == 0:
        return np.inf  # it has no node at mid-depth
    shell.member(peer.i_walls(1200, 350, 6, 25), peer.grid(0, 12, 2400, 12, 4800, r=r))
    shell.forks(0, 4800)
    shell.pin((0, 0, 0), 1)
    shell.fix(lambda x, y, z: abs(x - 2400) < 0.01, (2,))
    shell.line_load(lambda z: (2400, 0, z), depth, (0, 0, -1e3 / 1200))
    return shell.buckle()


def channel(peer: Any, r: float) -> float:
    shell, walls = peer.Shell(r=r), peer.lipped(100, 80, 10, 2, ns=(1, 3, 4, 3, 1))
    shell.member(walls, peer.grid(0, 24, 1200, r=r))
    shell.forks(0, 1200)
    shell.pin((0, 0, 50), 1)
    for x, sign in ((0, -1), (1200, 1)):
        shell.end_load(walls, x, sign, N=-1e3)
    return shell.buckle()


def cellular(peer: Any, r: float) -> float:
    """Each hole lies in four patches, from its edge to those of its panel."""
    shell, flanges = peer.Shell(r=r), peer.i_walls(600, 180, 8, 14)[1:]
    sides, depth = peer.grid(0, 3, 1, r=r), peer.grid(-300, 3, 300, r=r)
    xs = [0.0]
    for start, end in ((0, 250), *((x, x + 500) for x in range(250, 5750, 500)), (5750, 6000)):
        if end - start < 500:
            own = peer.grid(start, 1.5, end, r=r)
            shell.patch(lambda x, z: (x, 0, z), own, depth, 8)
        else:
            own = [start + 500 * s for s in sides]
            corners = [250 - 300j, 250 + 300j, -250 + 300j, -250 - 300j]
            for k in range(4):
                around = partial(_around_hole, start + 250, corners[k - 1], corners[k])
                shell.patch(around, sides, peer.grid(0, 1.5, 1, r=r), 8)
        xs += own[1:]
    shell.member(flanges, xs)
    shell.forks(0, 6000)
    shell.pin((0, 0, 300), 1)
    shell.fix(lambda x, y, z: abs(y) < 0.01 and z > 299.9, (2,))
    shell.line_load(lambda x: (x, 0, 300), xs, (0, 0, -1))
    return shell.buckle()


def _around_hole(x: float, first: complex, last: complex, s: float, t: float) -> Any:
    inner = 200 * first / abs(first) * np.exp(1j * s * np.angle(last / first))
    point = inner + t * (first + s * (last - first) - inner)
    return x + point.real, 0, point.imag


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:  # the peer works beside its own file
        sys.path.insert(0, str(Path(shutil.copy(PEER, folder)).parent))
        peer = __import__(PEER.stem)
        pairs = ("girder_shear", girder), ("channel_pinned", channel), ("cellular_braced", cellular)
        for name, theirs in pairs:
            solve, converged = ours.CASES[name][0], CONVERGED[name]
            runs = [timed(lambda solve=solve: solve()[0]) for _ in range(3)]
            value, seconds = min(runs, key=lambda run: run[1])
            for r in REFINEMENTS:
                other, slow = timed(partial(theirs, peer, r))
                if other < 1.01 * converged:
                    break
            print(
                f"{name}: {value:.4g} in {seconds:.2f} s; CalculiX {other:.4g} in {slow:.2f} s; "
                f"{slow / seconds:.1f} times as fast"
            )
    short, long = (
        timed(lambda length=length: ours.column(ours.lipped(100, 80, 10, 2), length)[0])[1]
        for length in (1200, 12000)
    )
    print(f"The channel, ten times as long: {long / short:.1f} times the time")


if __name__ == "__main__":
    main()
