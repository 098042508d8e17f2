"""How much warping passes from one member to the next at a joint.

Through a small kink the flanges run on, and so does their warping. At a sharp corner that depends
on the stiffeners, which are not known, so warping is taken as free. In between a spring joins the
two, and the answer changes smoothly with the angle. This is a rule of modelling, and no theory of
joints.

For a continuity t from 0 to 1, the spring is t / (1 - t) times as stiff against a bimoment as a
long member is, which is E Cw over the length in which its warping dies out.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, expand, group_labels
from .mesh import Mesh
from .structure import Structure

# Warping is continuous through a kink up to the first angle, and free from the second on.
KINK = np.radians([10, 45])
# A member that kinks by this much more than another at the same joint is a branch, and is free.
BRANCH = np.radians([2, 10])
# Warping crosses a jog or a rigid piece of this length, in polar radii of the section.
GAP = (0.25, 0.5)
# A spring for more continuity than this would only bring round-off.
CONTINUOUS = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class Warping:
    group: Ints
    """[station]: the stations of one group warp as one."""
    spring_stations: Ints
    """[spring, 2]"""
    springs: Floats

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh, node: Ints) -> "Warping":
        """`node` labels the stations that are joined."""
        members = structure.members
        if not (len(structure.joints.member) and members.ECw.any()):
            return cls(np.arange(len(node)), np.empty((0, 2), dtype=int), np.empty(0))
        pairs, continuity = _continuity(structure, mesh, node)
        partly = (continuity > 0) & (continuity <= CONTINUOUS)
        member, share = mesh.member[pairs[partly]], continuity[partly]
        stiffness = (members.ECw[member] / members.warping_length[member]).min(axis=1)
        group = group_labels(len(node), *pairs[continuity > CONTINUOUS].T)
        return cls(group, pairs[partly], stiffness * share / (1 - share))


def _continuity(structure: Structure, mesh: Mesh, node: Ints) -> tuple[Ints, Floats]:
    """Pairs of stations, and the continuity between them.

    An arm is an element as it leaves a joint. A member that runs through has two, so it does not
    matter whether it is drawn in one piece or in two.
    """
    members = structure.members
    station = (mesh.left[:, None] + (0, 1)).ravel()
    member = mesh.member[station]
    direction = members.axes[member, 0] * np.tile([1, -1], len(mesh.left))[:, None]
    joined = np.bincount(node)[node[station]] > 1
    arms = joined & (members.ECw[member] > 0) & ~members.is_truss[member]
    station, member, direction = station[arms], member[arms], direction[arms]

    def kinks(a: Ints, b: Ints) -> tuple[Floats, Floats]:
        """Of each pair of arms, and the least of each arm."""
        angle = np.arccos(np.clip(-(direction[a] * direction[b]).sum(axis=1), -1, 1))
        least = np.full(len(station), np.pi)
        np.minimum.at(least, np.append(a, b), np.tile(angle, 2))
        return angle, least

    a, b = _pairs_with_one_label(node[station])
    angle, least = kinks(a, b)
    continuity = np.ones(len(a))

    # A jog is a very short member that is in line with nothing. The arms at its ends meet.
    is_jog = members.length < GAP[1] * members.radius.max()
    is_jog[member[least <= KINK[0]]] = False
    if is_jog.any():
        left = mesh.left[is_jog[mesh.element_member]]
        place = group_labels(len(node), node[left], node[left + 1])[node[station]]
        c, d = _pairs_with_one_label(place)
        across = (node[station[c]] != node[station[d]]) & ~is_jog[member[c]] & ~is_jog[member[d]]
        c, d = c[across], d[across]
        point = members.start[member] + mesh.x[station, None] * members.axes[member, 0]
        radius = np.minimum(members.radius[member[c]], members.radius[member[d]])
        gap = np.linalg.norm(point[c] - point[d], axis=1) / radius
        near = gap < GAP[1]
        a, b = np.append(a, c[near]), np.append(b, d[near])
        continuity = np.append(continuity, np.interp(gap[near], GAP, (1, 0)))
        angle, least = kinks(a, b)

    continuity *= np.interp(angle, KINK, (1, 0))
    continuity *= np.interp(angle - np.minimum(least[a], least[b]), BRANCH, (1, 0))
    if told := [hinge for hinge in structure.hinges if hinge.continuous_warping]:
        here = np.isin(station, mesh.stations_of(told))
        continuity[(here[a] | here[b]) & (node[station[a]] == node[station[b]])] = 1
    return np.column_stack([station[a], station[b]]), continuity


def _pairs_with_one_label(labels: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(labels, kind="stable")
    later = np.searchsorted(labels[order], labels[order], side="right") - np.arange(len(order)) - 1
    first, rank = expand(later)
    return order[first], order[first + rank + 1]
