"""A regular 3D frame with 5 m bays and 3.5 m storeys, built and solved: 960 and 10,101 members."""

import itertools
import resource
import time
from functools import partial

import numpy as np
import openseespy.opensees as ops
from Pynite import FEModel3D

from thinwall_solvers.frame.buckling import solve_buckling
from thinwall_solvers.frame.model import Frame, Member, PointLoad, PointMass, Support
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.frame.vibration import solve_vibration
from thinwall_solvers.materials import Elastic
from thinwall_solvers.section.constants import Constants
from timing import compare

E, G, AREA, INERTIA, J = 210e9, 81e9, 0.01, 1e-4, 1.5e-4
SWAY, GRAVITY, MASS = 1e4, 5e4, 5e3
Grid = tuple[dict[int, tuple[float, float, float]], list[tuple[int, int, bool]]]


def grid(bays: int, storeys: int) -> Grid:
    """Nodes by tag, with y up, and members (start, end, is a column)."""
    index = itertools.product(range(storeys + 1), range(bays + 1), range(bays + 1))
    tags = {key: n + 1 for n, key in enumerate(index)}
    members = []
    for (k, i, j), tag in tags.items():
        ends = [(k + 1, i, j)] + ([(k, i + 1, j), (k, i, j + 1)] if k else [])
        members += [(tag, tags[end], end[0] > k) for end in ends if end in tags]
    return {tag: (5.0 * i, 3.5 * k, 5.0 * j) for (k, i, j), tag in tags.items()}, members


def frame(model: Grid, with_masses: bool = False) -> Frame:
    nodes, links = model
    section = Constants(AREA, INERTIA, INERTIA, J)
    steel = Elastic(E, G)
    members = tuple(
        Member("Member", nodes[i], nodes[j], (0, 0, 1) if column else (0, 1, 0), section, steel)
        for i, j, column in links
    )
    columns = [k for k, (_, _, column) in enumerate(links) if column]
    feet = tuple(
        Support(name="Foot", member=k, at=0, fixed=(True,) * 7)
        for k in columns
        if members[k].start[1] == 0
    )
    if with_masses:
        return Frame(
            members,
            feet,
            masses=tuple(PointMass(name="Mass", member=k, at=3.5, mass=MASS) for k in columns),
        )
    forces = SWAY, -GRAVITY, 0, 0, 0, 0, 0
    return Frame(
        members,
        feet,
        tuple(
            PointLoad(name="Load", member=k, at=3.5, forces=forces, global_axes=True)
            for k in columns
        ),
    )


def thinwall_sway(model: Grid) -> float:
    last_column = max(k for k, link in enumerate(model[1]) if link[2])
    return -solve_statics(frame(model)).motion.at(last_column, np.array([3.5]))[0, 1]


def thinwall_modes(model: Grid) -> np.ndarray:
    return solve_vibration(frame(model, with_masses=True), 10).frequencies


def pynite_sway(model: Grid) -> float:
    nodes, members = model
    peer = FEModel3D()
    peer.add_material("steel", E, G, 0.3, 0.0)
    peer.add_section("tube", AREA, INERTIA, INERTIA, J)
    for tag, place in nodes.items():
        peer.add_node(str(tag), *place)
        if place[1] == 0:
            peer.def_support(str(tag), *[True] * 6)
        else:
            peer.add_node_load(str(tag), "FX", SWAY)
            peer.add_node_load(str(tag), "FY", -GRAVITY)
    for n, (i, j, _) in enumerate(members):
        peer.add_member(f"m{n}", str(i), str(j), "steel", "tube")
    peer.analyze_linear()
    return peer.nodes[str(len(nodes))].DX["Combo 1"]


def opensees(model: Grid, modes: bool = False) -> float | np.ndarray:
    nodes, members = model
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0, 1, 0)
    ops.geomTransf("Linear", 2, 0, 0, 1)
    for tag, place in nodes.items():
        ops.node(tag, *place)
    for n, (i, j, column) in enumerate(members):
        ops.element("elasticBeamColumn", n + 1, i, j, AREA, E, G, J, INERTIA, INERTIA, 1 + column)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, place in nodes.items():
        if place[1] == 0:
            ops.fix(tag, *[1] * 6)
        else:
            ops.load(tag, SWAY, -GRAVITY, 0.0, 0.0, 0.0, 0.0)
            ops.mass(tag, MASS, MASS, MASS, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if modes:
        return np.sqrt(ops.eigen(10)) / (2 * np.pi)
    ops.analyze(1)
    return ops.nodeDisp(len(nodes), 1)


def main() -> None:
    small, large = grid(5, 10), grid(12, 21)
    start = time.process_time()
    factor = solve_buckling(frame(large), 5).modes[0].factor
    print(
        f"5 buckling modes and 5 reversed, 10,101 members: {time.process_time() - start:.1f} "
        f"s (factor {factor:.4f})"
    )
    thinwall_modes(large)
    print(
        "Peak memory before any peer has run: "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB"
    )
    for task, ours, peer, model, rounds in (
        ("Statics, 960 members, beside PyniteFEA", thinwall_sway, pynite_sway, small, 5),
        ("Statics, 10,101 members, beside OpenSeesPy", thinwall_sway, opensees, large, 3),
        (
            "10 modes, 10,101 members, beside OpenSeesPy",
            thinwall_modes,
            partial(opensees, modes=True),
            large,
            3,
        ),
    ):
        np.testing.assert_allclose(ours(model), peer(model), rtol=1e-6)
        compare(task, partial(ours, model), partial(peer, model), rounds)
    compare(
        "Statics, 10,101 members, beside PyniteFEA",
        partial(thinwall_sway, large),
        partial(pynite_sway, large),
        1,
    )


if __name__ == "__main__":
    main()
