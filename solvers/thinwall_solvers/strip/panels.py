"""The flat plates of a section, each between two folds, junctions or free edges."""

from dataclasses import dataclass
from functools import cached_property
from math import inf, pi, radians

import numpy as np

from ..arrays import Flags, Floats, Ints, Points, cross, dot, group_labels, totals
from .mesh import Strips

# Strips that turn by less than this are in one plane; by less than the second, on a curve.
FLAT, CURVED = radians(0.5), radians(35)
# The facets of a curve differ in width by less than this ratio, unlike a wall and its corner.
FACETS = 3.0
# Clamped long edges add this share to the critical shear or bending stress of a plate.
CLAMPING = 0.65


@dataclass(frozen=True, eq=False)
class Panels:
    strips: Strips
    of_strip: Ints
    edges: Ints
    """[panel, 2]: nodes of the strips."""
    turn: Floats
    """The least angle to a plate, not far narrower, that alone continues it; else infinite."""

    @classmethod
    def of(cls, strips: Strips) -> "Panels":
        ends, chords = strips.ends.ravel(), strips.chords
        order = np.argsort(ends, kind="stable")
        a, b = order[np.bincount(ends)[ends[order]] == 2].reshape(-1, 2).T
        leaving = np.outer(chords, (1, -1)).ravel()
        angle = np.abs(np.angle(-leaving[a] / leaving[b]))
        is_flat, a, b = angle < FLAT, a // 2, b // 2
        label = group_labels(len(chords), a[is_flat], b[is_flat])
        edges = []
        for panel in range(label.max() + 1):
            nodes = strips.ends[label == panel].ravel()
            along = dot(strips.nodes[nodes], chords[label == panel][0])
            edges.append(nodes[[along.argmin(), along.argmax()]])
        turn = np.full(len(edges), inf)
        widths = totals(label, np.abs(chords))[label]
        for side, other in ((a, b), (b, a)):
            counts = ~is_flat & (widths[side] < FACETS * widths[other])
            np.minimum.at(turn, label[side[counts]], angle[counts])
        return cls(strips, label, np.array(edges), turn)

    @cached_property
    def start(self) -> Points:
        return self.strips.nodes[self.edges[:, 0]]

    @cached_property
    def chord(self) -> Points:
        return self.strips.nodes[self.edges[:, 1]] - self.start

    @cached_property
    def width(self) -> Floats:
        return np.abs(self.chord)

    @cached_property
    def tangent(self) -> Points:
        return self.chord / self.width

    @cached_property
    def is_free(self) -> Flags:
        """[panel, edge]"""
        return np.bincount(self.strips.ends.ravel())[self.edges] == 1

    @cached_property
    def is_curved(self) -> Flags:
        """One of the facets of a curve."""
        return self.turn < CURVED

    def mean(self, values: Floats) -> Floats:
        """Of a value of each strip."""
        return totals(self.of_strip, values * np.abs(self.strips.chords)) / self.width

    @cached_property
    def thickness(self) -> Floats:
        return self.mean(self.strips.thickness)

    @cached_property
    def stiffness(self) -> Floats:
        """[panel, 6]: the diagonal of ABD, with the walls free to stretch as they bend."""
        compliance = np.linalg.inv(self.strips.stiffness)
        membrane = 1 / np.diagonal(compliance, axis1=1, axis2=2)[:, :3]
        bending = np.diagonal(np.linalg.inv(compliance[:, 3:, 3:]), axis1=1, axis2=2)
        return 1 / np.column_stack([self.mean(1 / own) for own in (*membrane.T, *bending.T)])

    @cached_property
    def orthotropy(self) -> tuple[Floats, Floats, Floats]:
        """An orthotropic plate buckles as an isotropic one of the stiffness √(D11 D22) that is
        ⁴√(D11 / D22) times shorter. The third is (D12 + 2 D66) / √(D11 D22), which is then 1."""
        D11, D22, D66 = self.stiffness[:, 3:].T
        D = np.sqrt(D11 * D22)
        return D, (D11 / D22) ** 0.25, (self.mean(self.strips.stiffness[:, 3, 4]) + 2 * D66) / D

    @cached_property
    def unit_compression(self) -> Floats:
        """[panel, edge, 4]: force per width, for unit N, My, Mz and B."""
        strips = self.strips
        at_edge = strips.ends[:, :, None] == self.edges[self.of_strip][:, None]
        strip, end, edge = np.nonzero(at_edge)
        found = np.zeros((len(self.edges), 2, 4))
        found[self.of_strip[strip], edge] = -strips.unit_stresses[strip, end]
        return found * self.thickness[:, None, None]

    def compression_usage(self, panel: int, resultants: Floats) -> Floats:
        """N, My, Mz and B over those that buckle it with hinged edges, by EN 1993-1-5, 4.4."""
        least, most = np.moveaxis(np.sort(resultants @ self.unit_compression[panel].T), -1, 0)
        psi = np.clip(least / most.clip(1e-300 - 1e-3 * least.clip(max=0)), -3, 1)
        k = np.where(psi > 0, 8.2 / (1.05 + psi.clip(0)), 7.81 - 6.29 * psi + 9.78 * psi**2)
        if self.is_free[panel].any():
            k = 0.57 - 0.21 * psi + 0.07 * psi**2
        D, _, twisting = (own[panel] for own in self.orthotropy)
        return most.clip(0) / (k * (1 + twisting) / 2 * pi**2 * D / self.width[panel] ** 2)

    def shear_capacity(self, panel: int | slice, length: Floats | float = inf) -> Floats:
        """The flow that buckles a plate of this length with hinged edges (Timoshenko and Gere,
        with Seydel's terms for orthotropy). A facet has at most that of a long tube."""
        D, stretch, twisting = (own[panel] for own in self.orthotropy)
        width, is_free = self.width[panel], self.is_free[panel].any(axis=-1)
        across = width * stretch / length
        k = np.where(across < 1, 5.34 + 4 * across**2, 4 + 5.34 * across**2)
        k = (k - 4.6 * is_free * (across < 1) * (1 - across)) * (0.62 + 0.38 * twisting)
        plate = k * pi**2 * D / stretch / width**2
        radius = width / np.minimum(self.turn[panel], pi)
        tube = 1.5 * self.stiffness[panel, 0] ** 0.25 * self.stiffness[panel, 4] ** 0.75
        return np.where(self.is_curved[panel], np.minimum(plate, tube / radius**1.5), plate)

    def distance(self, point: complex) -> Floats:
        along = dot(self.tangent, point - self.start)
        beyond = along - along.clip(0, self.width)
        return np.hypot(beyond, cross(self.tangent, point - self.start))
