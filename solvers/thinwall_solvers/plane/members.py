"""A member as a row of eight-node elements, one deep; a truss bar as one element of two nodes.

3---6---2   left           The sections at the ends of a span are rigid, and hang on
7       5   axis   x ->    their stations. Between them the nodes are free.
0---4---1   right
"""

from dataclasses import dataclass, replace
from math import ceil, pi, radians, sqrt

import numpy as np

from ..arrays import Floats, Ints, group_labels, totals
from ..errors import GeometryError
from ..frame.members import RIGID_RATIO
from ..materials import KelvinChain
from ..model.names import RIGID, TRUSS
from .elements import Block, bars, solids
from .joints import AFTER, BEFORE, Joints
from .layout import Layout, PlaneMember
from .nodes import Nodes

# Elements along the longest run, and the fewest along any. See `element_counts`.
ALONG_LONGEST, ALONG_ANY = 32, 8
MOST_ALONG_MEMBER = 4000
# The most that an element may turn, and that the members of a run may kink.
ARC_STEP, KINK = radians(3), radians(10)
# A shell's bending dies out within about √(R t), of which an element is at most this share.
EDGE_ZONE = 0.4


@dataclass(frozen=True, eq=False)
class MemberMesh:
    member: PlaneMember
    """As it is solved: a truss bar that bends is a beam, and a rigid member has its stiffness."""
    x: Floats
    """[element, 3]: its start, middle and end."""
    nodes: Ints
    """[element, 3, 2]: on the right and the left there, whose mean is the axis. A bar has just
    its two ends for them."""
    cells: Ints
    """[element, node], as in this module's header."""

    def block(self, points: Floats, axisymmetric: bool) -> Block:
        member = self.member
        if member.kind == TRUSS:
            if self.cells[0, 0] == self.cells[0, 1]:
                raise GeometryError(f"both ends of {member.name} are at one joint. Delete it.")
            x = member.length * (np.arange(ALONG_LONGEST) + 0.5) / ALONG_LONGEST
            areas = member.sampled(member.depths, x) * member.sampled(member.widths, x)
            return bars(points, self.cells, member.material, float(1 / np.mean(1 / areas)))
        width = None if axisymmetric else member.sampled(member.widths, self.x[:, 1])
        shear = None if axisymmetric else member.shear_share * member.shear_ratio
        try:
            block = solids(
                points, self.cells, member.material, member.nu, width, aligned=True, shear=shear
            )
        except GeometryError:
            raise GeometryError(
                f"{member.name} is deeper than its bend allows. Use a larger radius, or a "
                "smaller imperfection."
            ) from None
        return block if axisymmetric else replace(block, dilation=np.array([1.0, 0, 0]))


def rigid_stiffness(layout: Layout) -> tuple[float, float]:
    """EA / L and EI / L of what is rigid: RIGID_RATIO times those of the stiffest section, over
    the size of the layout. So they are the same however short a link or a piece is.

    If only springs give way, they take that section's place, or round-off would drown them.
    """
    size, flexible = layout.size, [member for member in layout.members if member.kind != RIGID]
    springs = [hinge.spring for hinge in layout.hinges]
    for support in layout.supports:
        springs += [support.rotation_spring, *(k * size**2 for _, k in support.springs)]
    if not flexible and any(springs):
        depth = max(max(member.depths) for member in layout.members)
        return RIGID_RATIO * max(springs) * 12 / depth**2, RIGID_RATIO * max(springs)
    axial, bending = 0.0, 0.0
    for member in flexible or layout.members:
        depth = max(member.depths)
        EA = member.material.E * depth * (size if layout.axisymmetric else max(member.widths))
        axial, bending = max(axial, EA), max(bending, EA * depth**2 / 12)
    return RIGID_RATIO * axial / size, RIGID_RATIO * bending / size


def with_rigid_sections(layout: Layout) -> Layout:
    """Each rigid member gets the rectangle and the modulus that give it the rigid stiffness."""
    axial, bending = rigid_stiffness(layout)

    def stiffened(member: PlaneMember) -> PlaneMember:
        radius = member.length / max(abs(member.sweep), 1e-12)
        depth = min(sqrt(12 * bending / axial), radius)
        E = 12 * bending * member.length / depth**4
        return replace(
            member,
            depths=(depth,),
            widths=(depth,),
            material=KelvinChain(E),
            nu=0.0,
            shear_ratio=0.5,
        )

    members = tuple(stiffened(m) if m.kind == RIGID else m for m in layout.members)
    return replace(layout, members=members)


def element_counts(joints: Joints) -> list[Ints]:
    """By member, for each of its spans.

    The mesh is sized by runs, which are spans in a row with no support, hinge, branch or kink
    between them. So it hardly depends on how many members a beam is drawn as.
    """
    layout = joints.layout
    lengths = [np.diff(x) for x in joints.stations]
    run = _runs(joints)
    run_lengths = totals(run, np.concatenate(lengths))[run]
    longest = max(run_lengths.max(), *(member.length for member in layout.members))
    loaded = {own[0].member for load in layout.loads for own in load.lines + load.line_moments}
    counts = []
    for k, (member, spans) in enumerate(zip(layout.members, lengths, strict=True)):
        turning = member.length * ARC_STEP / max(abs(member.sweep), 1e-12)
        # Along a stub shorter than its depth nothing happens that needs many elements.
        own_runs = run_lengths[joints.member[joints.span_starts] == k].clip(min(member.depths))
        for bow in member.bows:  # a half sine gets as many elements as a run
            if bow.amplitude and (angle := abs(bow.angles[1] - bow.angles[0])):
                half_wave = pi * (bow.end - bow.start) / angle
                own_runs = own_runs.clip(max=max(half_wave, min(member.depths)))
        size = np.minimum(own_runs / ALONG_ANY, min(longest / ALONG_LONGEST, turning))
        if layout.axisymmetric:
            radius = max(member.start.real, member.end.real, float(member.curve.at(0.5)[0].real))
            size = np.minimum(size, EDGE_ZONE * sqrt(max(radius, 0) * min(member.depths)))
        size = (size / layout.fineness).clip(member.length / MOST_ALONG_MEMBER)
        if member.kind == RIGID:
            # Its forces are read from its stresses, which follow a line load only in steps.
            steps = max(member.length / ALONG_ANY, min(member.depths)) if k in loaded else np.inf
            size = np.full(len(spans), min(5 * turning, steps))
        counts.append(np.array([max(ceil(n - 1e-9), 1) for n in spans / size]))
    return counts


def _runs(joints: Joints) -> Ints:
    """A label for each span."""
    layout, starts = joints.layout, joints.span_starts
    normals = np.concatenate(
        [m.sections(x)[1] for m, x in zip(layout.members, joints.stations, strict=True)]
    )
    station = np.append(starts, starts + 1)  # of each end of a span
    rotation = np.append(joints.rotations[starts, AFTER], joints.rotations[starts + 1, BEFORE])
    inwards, joint = np.append(normals[starts], -normals[starts + 1]), joints.joint[station]
    passes = np.bincount(joint) == 2
    passes[joint[rotation != joint]] = False
    passes[joints.support_joints] = False
    ends = np.flatnonzero(passes[joint])
    a, b = ends[np.argsort(joint[ends])].reshape(-1, 2).T
    in_line = np.abs(np.angle(-inwards[a] / inwards[b])) < KINK
    return group_labels(len(starts), a[in_line] % len(starts), b[in_line] % len(starts))


def mesh_member(nodes: Nodes, index: int, counts: Ints) -> MemberMesh:
    joints = nodes.joints
    member, first, stations = (
        joints.layout.members[index],
        joints.first[index],
        joints.stations[index],
    )
    if member.kind == TRUSS:
        a, b = nodes.pivot(first), nodes.pivot(first + 1)
        along = np.linspace(0, member.length, 3)[None]
        return MemberMesh(member, along, np.array([[(a, a), (a, b), (b, b)]]), np.array([(a, b)]))
    spans = [
        _mesh_span(
            nodes, member, first + k, np.linspace(stations[k], stations[k + 1], 2 * count + 1)
        )
        for k, count in enumerate(counts)
    ]
    x, grid = (np.concatenate(part) for part in zip(*spans, strict=True))
    cells = grid[:, [0, 2, 2, 0, 1, 2, 1, 0], [0, 0, 2, 2, 0, 1, 2, 1]]
    return MemberMesh(member, x, grid[..., ::2], cells)


def _mesh_span(nodes: Nodes, member: PlaneMember, station: int, x: Floats) -> tuple[Floats, Ints]:
    """From the ends and middles of its elements, x [element, 3] and the nodes [element, 3, right or
    axis or left]. An element has no node on the axis at its middle."""
    axis, normal = member.sections(x, within=x.mean())
    half = normal * member.sampled(member.depths, x) / 2
    right, left = axis - half, axis + half

    rows = [nodes.section(station, AFTER, (right[0], axis[0], left[0]))]
    rows += [
        [nodes.add(right[k]), -1 if k % 2 else nodes.add(axis[k]), nodes.add(left[k])]
        for k in range(1, len(x) - 1)
    ]
    rows.append(nodes.section(station + 1, BEFORE, (right[-1], axis[-1], left[-1])))
    elements = np.arange(0, len(x) - 1, 2)[:, None] + np.arange(3)
    return x[elements], np.array(rows)[elements]
