"""200 random frames in space against OpenSeesPy: displacements, member forces and reactions.

They have rolled sections, hinges, truss bars, rigid offsets, springs, and point and line loads.
OpenSees is given each member as two elements. Sections have no warping, which its element lacks.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import openseespy.opensees as ops

import thinwall_solvers as ts

COUNT, TOLERANCE = 200, 1e-6
STEEL = ts.Material(210e3, G=81e3)
FREEDOMS = "ux", "uy", "uz", "rx", "ry", "rz"
FORCES = "N", "Vy", "Vz", "T", "My", "Mz"
# Tags of nodes: joints count from 1, and the other kinds from these.
MIDDLE, GROUND = 1000, 2000


@dataclass(frozen=True)
class Bar:
    ends: tuple[int, int]
    member: ts.Member
    is_hinged: bool
    """At its start, about y and z."""
    line: np.ndarray
    point: np.ndarray
    """A force and a moment at its middle. Both loads are in member axes."""


@dataclass(frozen=True)
class Frame:
    joints: np.ndarray
    bars: list[Bar]
    supports: dict[int, ts.Support]


def random_bar(
    random: np.random.Generator, joints: np.ndarray, ends: tuple[int, int], is_brace: bool
) -> Bar:
    kind = random.choice(["beam", "hinged", "truss"]) if is_brace else "beam"
    Iy, Iz, J = 10 ** random.uniform((6, 5.5, 5), (8, 7, 7))
    section = ts.Section.from_constants(A=random.uniform(500, 6000), Iy=Iy, Iz=Iz, J=J)
    axis = ts.Axis.line(*joints[list(ends)], roll=random.uniform(0, 360))
    is_offset = kind == "beam" and random.random() < 0.3
    member = ts.Member(
        axis,
        section,
        STEEL,
        kind="truss" if kind == "truss" else "beam",
        anchor=random.uniform(-80, 80, 2) if is_offset else None,
    )
    line = random.normal(size=3) * (random.random() < 0.6)
    point = random.normal(size=6) * np.repeat([2e3, 5e5 * (kind != "truss")], 3)
    return Bar(ends, member, kind == "hinged", line, point)


def random_frame(seed: int) -> Frame:
    """A tree of beams on a clamp, so it is stable, with more braces and supports."""
    random = np.random.default_rng(seed)
    joints = random.uniform(0, 6000, (random.integers(3, 13), 3))
    tree = [(int(random.integers(k)), k) for k in range(1, len(joints))]
    others = [pair for pair in combinations(range(len(joints)), 2) if pair not in tree]
    braces = [pair for pair in others if random.random() < 2 / len(joints)]
    bars = [random_bar(random, joints, pair, pair in braces) for pair in tree + braces]
    supports = {}
    for k in range(len(joints)):
        springs = dict(
            zip(FREEDOMS, 10 ** random.uniform(1, 4, 6) * np.repeat([1, 1e6], 3), strict=True)
        )
        options = [{"fix": "fixed"}, {"fix": "ux uy uz"}, {"fix": "uz"}, {"springs": springs}]
        if (choice := random.integers(8) if k else 0) < len(options):
            member = bars[max(k - 1, 0)].member
            place = {"at": "end" if k else "start", "on": member.anchor or "centroid"}
            supports[k] = ts.Support(member, axes="global", **place, **options[choice])
    return Frame(joints, bars, supports)


def thinwall(frame: Frame) -> list[np.ndarray]:
    """The motions and the forces just after the middle of each bar, and the reactions."""
    loads: list[ts.PointLoad | ts.LineLoad] = []
    for bar in frame.bars:
        own = bar.member
        loads.append(ts.LineLoad(own, bar.line, axes="member"))
        loads.append(ts.PointLoad(own, own.length / 2, bar.point[:3], bar.point[3:], axes="member"))
    hinges = [ts.Hinge(bar.member, "start") for bar in frame.bars if bar.is_hinged]
    members = [bar.member for bar in frame.bars]
    results = ts.static(ts.Model(members, list(frame.supports.values()), loads, hinges=hinges))
    middles = [results.at(member, member.length / 2) for member in members]
    return [
        np.array([[own[name] for name in FREEDOMS] for own in middles]),
        np.array([[own[name] for name in FORCES] for own in middles]),
        np.array([list(results.reaction(own).values())[:6] for own in frame.supports.values()]),
    ]


def add_bar(number: int, bar: Bar) -> None:
    member, c = bar.member, bar.member.section.constants
    axes, is_truss = member.axis.start_axes, member.kind == "truss"
    offset = (member.position(0) - member.axis.start).tolist()
    ops.node(MIDDLE + number, *member.position(member.length / 2))
    nodes = bar.ends[0] + 1, MIDDLE + number, bar.ends[1] + 1
    for half in (0, 1):
        tag, offsets = 2 * number + half + 1, [offset, [0.0] * 3][:: 1 - 2 * half]
        ops.geomTransf("Linear", tag, *axes[2], "-jntOffset", *offsets[0], *offsets[1])
        release = half + 1 if is_truss or (bar.is_hinged and not half) else 0
        constants = c.A, STEEL.E, STEEL.G, 1e-3 if is_truss else c.J, c.Iy, c.Iz
        releases = "-releasey", release, "-releasez", release
        ops.element("elasticBeamColumn", tag, *nodes[half : half + 2], *constants, tag, *releases)
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", *bar.line[[1, 2, 0]])
    ops.load(MIDDLE + number, *(bar.point.reshape(2, 3) @ axes).ravel())


def add_support(joint: int, place: np.ndarray, support: ts.Support) -> int:
    """Returns the node that has its reactions."""
    if support.fix:
        ops.fix(joint + 1, *map(int, support.fixed[:6]))
        return joint + 1
    tag = GROUND + 10 * joint
    ops.node(tag, *place)
    ops.fix(tag, *[1] * 6)
    for k in range(6):
        ops.uniaxialMaterial("Elastic", tag + k, support.springs[k])
    ops.element(
        "zeroLength", tag, tag, joint + 1, "-mat", *range(tag, tag + 6), "-dir", *range(1, 7)
    )
    return tag


def opensees(frame: Frame) -> list[np.ndarray]:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for k, place in enumerate(frame.joints):
        ops.node(k + 1, *place)
    for number, bar in enumerate(frame.bars):
        add_bar(number, bar)
    held = [add_support(k, frame.joints[k], support) for k, support in frame.supports.items()]
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.reactions()
    motions = [
        (np.reshape(ops.nodeDisp(MIDDLE + k), (2, 3)) @ bar.member.axis.start_axes.T).ravel()
        for k, bar in enumerate(frame.bars)
    ]
    forces = [ops.eleResponse(2 * k + 2, "localForce")[:6] for k in range(len(frame.bars))]
    return [np.array(motions), -np.array(forces), np.array(list(map(ops.nodeReaction, held)))]


def differences(frame: Frame) -> list[float]:
    """Each as a share of the largest value, with a metre as the lever of rotations and moments."""
    ours, theirs = thinwall(frame), opensees(frame)
    # The spin of a truss bar between its ball joints is a convention.
    for motions in (ours[0], theirs[0]):
        motions[[bar.member.kind == "truss" for bar in frame.bars], 3] = 0
    units = [np.repeat([1, lever], 3) for lever in (1e3, 1e-3, 1e-3)]
    return [
        float(np.abs((a - b) * unit).max() / np.abs(b * unit).max())
        for a, b, unit in zip(ours, theirs, units, strict=True)
    ]


def main() -> None:
    frames = list(map(random_frame, range(COUNT)))
    found = np.array(list(map(differences, frames)))
    print(f"{COUNT} random frames, with {sum(len(frame.bars) for frame in frames)} members in all")
    for name, column in zip(("displacements", "member forces", "reactions"), found.T, strict=True):
        print(f"Largest difference in {name}: {column.max():.1e}, in frame {column.argmax()}")
    np.testing.assert_array_less(found, TOLERANCE)


if __name__ == "__main__":
    main()
