"""Where the members are cut into elements."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, log2

import numpy as np

from ..arrays import Flags, Floats, Ints, expand
from .model import Hinge
from .structure import Structure

# Places on a member closer than this share of its length share one node, to which they are linked
# rigidly. Elements are not halved below it either.
SHORTEST = 2.5e-4
# But very stiff springs along a member get elements down to this share.
FINEST = 1e-6
# An element follows exp(-x) closely over this range of x. From the second on, little is left.
DECAY_CUTS = (3.5, 10)
# A line load up to this degree bends an element into a polynomial that it has.
EXACT_DEGREE = 5


@dataclass(frozen=True, eq=False)
class Mesh:
    """Stations, sorted by member and then by distance. An element joins two in a row."""

    member: Ints
    x: Floats
    left: Ints
    """The station at which each element starts."""
    primary: Flags | None = None
    """The stations that things are attached to, by default all. Refinement adds only others, so
    it cannot part what one node holds."""

    @classmethod
    def of(cls, member: Ints, x: Floats, primary: Flags | None = None) -> "Mesh":
        return cls(member, x, np.flatnonzero(member[1:] == member[:-1]), primary)

    @cached_property
    def element_member(self) -> Ints:
        return self.member[self.left]

    @cached_property
    def element_length(self) -> Floats:
        return self.x[self.left + 1] - self.x[self.left]

    def nearest_station(self, member: Ints, x: Floats) -> Ints:
        """Of the primary ones."""
        own = np.arange(len(self.x)) if self.primary is None else np.flatnonzero(self.primary)
        spacing = 4 * self.x.max()
        along_all = self.member[own] * spacing + self.x[own]
        return own[np.searchsorted((along_all[1:] + along_all[:-1]) / 2, member * spacing + x)]

    def stations_of(self, hinges: Sequence[Hinge]) -> Ints:
        return self.nearest_station(
            np.array([h.member for h in hinges]), np.array([h.at for h in hinges])
        )

    def element_at(self, member: Ints | int, x: Floats) -> Ints:
        """At a station, the element that follows it; at the member's end, the last one."""
        owner, start = self.element_member, self.x[self.left]
        # Complex numbers sort by their real part first.
        after = np.searchsorted(owner + 1j * start, member + 1j * np.maximum(x, 0), side="right")
        return after - 1

    def halved(self, elements: Flags) -> "Mesh":
        left = self.left[elements]
        return self.cut(left, (self.x[left] + self.x[left + 1]) / 2)

    def cut(self, left: Ints, x: Floats) -> "Mesh":
        """With more stations, in ascending order, in the elements that start at `left`."""
        after = np.append(np.arange(len(self.x)), left)
        order = np.argsort(after, kind="stable")
        primary = np.zeros(len(after), dtype=bool)
        primary[: len(self.x)] = True if self.primary is None else self.primary
        return Mesh.of(self.member[after[order]], np.append(self.x, x)[order], primary[order])


def first_mesh(structure: Structure) -> Mesh:
    """A mesh that is fine enough for first-order statics.

    Between the primary stations the exact solution is a polynomial, plus exponentials that die out
    from them: of restrained warping, and of springs along the member.
    """
    mesh, members = _primary_mesh(structure), structure.members
    member, length = mesh.element_member, mesh.element_length
    warping = np.maximum(members.warping_length, SHORTEST * members.length / DECAY_CUTS[0])
    warping = np.where(members.ECw > 0, warping, np.inf)[member]
    bedding, pieces = _bedding_lengths(structure)[member], _polynomial_pieces(structure)[member]
    left, places = [], []
    is_coarse = (length > 5 * warping) | (length > 3 * bedding) | (pieces > 1)
    for k in np.flatnonzero(is_coarse & ~members.is_stub[member]):
        if length[k] > 3 * bedding[k]:
            cuts = _graded(length[k], min(bedding[k], warping[k]))
        else:
            cuts = _boundary_layer(length[k], warping[k])
        if pieces[k] > 1:
            ends = pairwise([0.0, *cuts, length[k]])
            counts = [(a, b, ceil(pieces[k] * (b - a) / length[k])) for a, b in ends]
            cuts = [a + (b - a) * i / n for a, b, n in counts for i in range(n)][1:]
        left += [mesh.left[k]] * len(cuts)
        places += cuts
    return mesh.cut(np.array(left), mesh.x[left] + places) if left else mesh


def _primary_mesh(structure: Structure) -> Mesh:
    """Stations at the ends, joints, hinges, supports, loads and masses."""
    frame, members, joints = structure.frame, structure.members, structure.joints
    inside = np.abs(joints.x / members.length[joints.member] - 0.5) < 0.5 - SHORTEST / 2
    places = list(zip(joints.member[inside].tolist(), joints.x[inside].tolist(), strict=True))
    places += [(item.member, item.at) for item in structure.hinges + frame.points]
    places += [(q.member, x) for q in frame.line_loads + frame.line_masses for x in q.span or ()]
    lengths = members.length.tolist()
    divided: dict[int, list[float]] = {}
    for member, place in places:
        if 0 < place < lengths[member]:
            taken = divided.setdefault(member, [0.0, lengths[member]])
            slot = bisect(taken, place)
            if min(place - taken[slot - 1], taken[slot] - place) >= SHORTEST * lengths[member]:
                taken.insert(slot, place)
    counts = np.full(len(lengths), 2)
    counts[list(divided)] = list(map(len, divided.values()))
    owner, rank = expand(counts)
    x = members.length[owner] * rank
    x[counts[owner] > 2] = [
        x for _, taken in sorted(divided.items()) if len(taken) > 2 for x in taken
    ]
    return Mesh.of(owner, x)


def _bedding_lengths(structure: Structure) -> Floats:
    """For each member, about the shortest length 1 / λ of the solutions exp(-λ x) on its springs.

    EA u'' = k u gives λ = √(k / EA), and likewise for shear, twist, rotation and warping. In
    bending |λ| = (k / EI)^¼. Springs off the shear center couple these, so the rates are added.
    """
    m = structure.members
    if not structure.frame.beddings:
        return np.full(len(m.length), np.inf)
    ux, uy, uz, rx, ry, rz, warp = structure.bedding.diagonal(axis1=1, axis2=2).T
    determinant = m.EIy * m.EIz - m.EIyz**2
    along_y, along_z = m.EIy / determinant, m.EIz / determinant
    twist = np.sqrt(rx / m.GJ)
    per_ECw = 1 / np.where(m.ECw > 0, m.ECw, np.inf)
    # Warping stiffness takes over from GJ in short waves, unless it gives way in shear.
    twist = np.where((m.ECw > 0) & (m.GJs == 0), np.minimum(twist, (rx * per_ECw) ** 0.25), twist)
    rate = np.sqrt(ux / m.EA) + (uy * along_y + uz * along_z) ** 0.25 + twist
    rate += np.sqrt(
        uy / np.where(m.GAy > 0, m.GAy, np.inf) + uz / np.where(m.GAz > 0, m.GAz, np.inf)
    )
    rate += np.sqrt(rz * along_y + ry * along_z) + np.sqrt(warp * per_ECw)
    return np.maximum(1 / np.maximum(rate, 1e-300), FINEST * m.length)


def _polynomial_pieces(structure: Structure) -> Ints:
    """For each member, the elements that its line loads need between two primary stations."""
    pieces = np.ones(len(structure.members.length), dtype=int)
    for load in structure.frame.line_loads:
        degree = len(load.polynomial) - (load.at_start == load.at_end)
        if degree > EXACT_DEGREE:
            pieces[load.member] = max(pieces[load.member], degree)
    return pieces


def _boundary_layer(span: float, decay: float) -> list[float]:
    """Cuts that let the elements follow exp(-x / decay) from both ends of a span."""
    offsets = [multiple * decay for multiple in DECAY_CUTS if multiple * decay < 0.4 * span]
    middle = [span / 2] if 5 < span / decay < 25 else []
    return offsets + middle + [span - offset for offset in reversed(offsets)]


def _graded(span: float, decay: float) -> list[float]:
    """Cuts that double from both ends of a span, and so follow this decay and every slower one."""
    count = ceil(log2(span / (3 * decay)))
    offsets = [span / 2**power for power in range(count, 1, -1)]
    return [*offsets, span / 2, *(span - offset for offset in reversed(offsets))]
