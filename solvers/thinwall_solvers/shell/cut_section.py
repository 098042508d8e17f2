"""The section that a row of nodes forms, and the motions of a beam that best fit theirs.

Each mean motion is the work of the beam stresses of a unit resultant. So its row, read as nodal
forces, spreads that resultant over the cut. The stresses are those of the walls that are there: in
a cope or through a hole they are not those of the member's section.
"""

from dataclasses import dataclass, field
from functools import cached_property
from math import cos, radians

import numpy as np

from ..arrays import Flags, Floats, Ints, Points, cross, dot, group_labels, scatter, totals
from ..collocation import collocation

# Walls that turn by less than this from a place are one flange or face with it.
FACE_ANGLE = radians(20)
# Warping below this share of the size squared is that of a round tube, and is round-off.
NO_WARPING = 1e-4
# A place this near to a node, as a share of its element's width, is at that node.
AT_NODE = 1e-6
_AXIAL = [0, 4, 5]
_ACROSS = [1, 2, 3]


@dataclass(frozen=True)
class Spot:
    """The place of the walls that is nearest to a point."""

    segment: int
    shares: Floats
    """Of the segment's nodes."""
    distance: float


@dataclass(frozen=True, eq=False)
class CutSection:
    """In member axes. Arrays by `segment` are for the edges of elements that lie in the cut."""

    places: Floats
    """[node, 3], from the centroid of the member's section."""
    segments: Ints
    """[segment, order + 1]"""
    Et: Floats
    Gt: Floats
    thickness: Floats
    rods: Floats
    """[node]: EA"""
    _spots: dict[complex, Spot] = field(default_factory=dict)
    _faces: dict[complex, tuple[Ints, "CutSection"]] = field(default_factory=dict)

    @cached_property
    def points(self) -> Points:
        return self.places[:, 1] + 1j * self.places[:, 2]

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.places, axis=0)))

    @cached_property
    def _slopes(self) -> Points:
        return self.points[self.segments] @ collocation(self.segments.shape[1]).derivative.T

    @cached_property
    def tangents(self) -> Points:
        """[segment, order + 1]"""
        return self._slopes / np.abs(self._slopes)

    @cached_property
    def _lengths(self) -> Floats:
        return np.abs(self._slopes) * collocation(self.segments.shape[1]).weights

    def _gathered(self, per_length: Floats | Points) -> Floats:
        """From values along the segments to their integrals at the nodes."""
        return totals(self.segments, np.real(per_length * self._lengths), len(self.places))

    @cached_property
    def _areas(self) -> Floats:
        return self._gathered(self.Et[:, None]) + self.rods

    @cached_property
    def _part(self) -> Ints:
        """[node]: a hole parts a cut."""
        first, second = self.segments[:, :-1].ravel(), self.segments[:, 1:].ravel()
        return group_labels(len(self.places), first, second)

    def _centered(self, values: Floats) -> Floats:
        """Less the mean of each part."""
        means = totals(self._part, self._areas * values) / totals(self._part, self._areas)
        return values - means[self._part]

    @cached_property
    def _gradients(self) -> Floats:
        """[segment, point, node]: d / ds."""
        return collocation(self.segments.shape[1]).derivative / np.abs(self._slopes)[..., None]

    @cached_property
    def _laplacian(self) -> Floats:
        """Of ∫ G t ψ'² ds. A node of each part is grounded, and carries nothing."""
        count, weights = len(self.places), self.Gt[:, None] * self._lengths
        blocks = self._gradients.swapaxes(1, 2) @ (weights[..., None] * self._gradients)
        matrix = scatter(blocks, self.segments, self.segments, (count, count), dense=True)
        grounded = np.unique(self._part, return_index=True)[1]
        matrix[grounded, grounded] *= 2
        return matrix

    @cached_property
    def _potentials(self) -> Floats:
        """[3, node]: ψ with (G t ψ')' = -E t y, and = -E t z; and the sectorial coordinate, for
        which ∫ G t (ω' - r)² is least, with r the distance to the tangent."""
        flows = self.Gt[:, None] * self._lengths * self._levers
        swept = np.einsum("sp,spn->sn", flows, self._gradients)
        sources: list[Floats] = [self._areas * self._centered(own) for own in self.places.T[1:]]
        sources.append(totals(self.segments, swept))
        return np.linalg.solve(self._laplacian, np.transpose(sources)).T

    @cached_property
    def _levers(self) -> Floats:
        return cross(self.points[self.segments], self.tangents)

    def _flow(self, potential: Floats) -> Floats:
        return self.Gt[:, None] * np.einsum("spn,sn->sp", self._gradients, potential[self.segments])

    @cached_property
    def modes(self) -> Floats:
        """[7, node, 6]: the rigid motions about the centroid, and a unit rate of twist."""
        modes = np.zeros((7, len(self.places), 6))
        modes[range(6), :, range(6)] = 1
        modes[3:6, :, :3] = np.cross(np.eye(3)[:, None], self.places)
        modes[6, :, 0] = -self._centered(self._potentials[2])
        modes[6, :, 4:] = -self.places[:, 1:]
        stresses = self._normal_stresses(modes[_AXIAL])
        amounts = np.linalg.solve(_work(stresses, modes[_AXIAL]), _work(stresses, modes[6:]))
        modes[6] -= np.tensordot(amounts[:, 0], modes[_AXIAL], 1)
        energy = _work(self._normal_stresses(modes[6:]), modes[6:]).item()
        modes[6] *= energy > self._areas.sum() * (NO_WARPING * self.size**2) ** 2
        return modes

    def _normal_stresses(self, modes: Floats) -> Floats:
        """The nodal forces of strains like these motions, with the bending of the walls."""
        forces = np.zeros_like(modes)
        forces[..., 0] = self._areas * modes[..., 0]
        for own, mode in zip(forces, modes, strict=True):
            turn = dot(self.tangents, (mode[:, 4] + 1j * mode[:, 5])[self.segments])
            moments = (self.Et * self.thickness**2 / 12)[:, None] * turn * self.tangents
            own[:, 4], own[:, 5] = self._gathered(moments), self._gathered(moments.imag)
        return forces

    def _shear_stresses(self) -> Floats:
        """[3, node, 6]: the nodal forces of two shear forces and a torque, each of any size."""
        forces, normals = np.zeros((3, len(self.places), 6)), 1j * self.tangents
        bending = (self.Et * self.thickness**2 / 12)[:, None]
        flows = [
            self._flow(potential) * self.tangents + bending * dot(way, normals) * normals
            for way, potential in zip((1 + 0j, 1j), self._potentials, strict=False)
        ]
        circulating = self.Gt[:, None] * self._levers - self._flow(self._potentials[2])
        cells = len(self.segments) * (self.segments.shape[1] - 1) - len(self.places)
        twisting = circulating if cells + self._part.max() + 1 else self._warping_flow()
        for own, flow in zip(forces, [*flows, twisting * self.tangents], strict=True):
            own[:, 1], own[:, 2] = self._gathered(flow), self._gathered(flow.imag)
        forces[2, :, 3] = self._gathered((self.Gt * self.thickness**2 / 3)[:, None])
        return forces

    def _warping_flow(self) -> Floats:
        """In an open section, of a twist that dies out within the section's size."""
        source = -self._areas * self._centered(self.modes[6, :, 0]) / self.size**2
        return self._flow(np.linalg.solve(self._laplacian, source))

    @cached_property
    def means(self) -> Floats:
        """[7, node, 6]: from the motions of the nodes to the amounts of the `modes`."""
        rows = np.zeros_like(self.modes)
        rows[[*_AXIAL, 6]] = self._normal_stresses(self.modes[[*_AXIAL, 6]])
        rows[_ACROSS] = self._shear_stresses()
        units = np.repeat([1, self.size], 3)
        work = _work(rows[:6], self.modes[:6]) / units
        sizes = np.abs(work).max(axis=1)
        inverse = np.linalg.inv(work / sizes[:, None]) / sizes / units[:, None]
        rows[:6] = np.tensordot(inverse, rows[:6], 1)
        rows[6] /= _work(rows[6:], self.modes[6:]).item() or 1
        return rows

    @cached_property
    def contractions(self) -> Floats:
        """[3, node, 6]: what Poisson's ratio does under N, My and Mz, with no mean motion.

        They are the conformal maps ζ, ζ² and i ζ² of the section's plane.
        """
        points, modes = self.points / self.size, np.zeros((3, len(self.places), 6))
        moved = np.array([points, points**2 / 2, 0.5j * points**2])
        modes[..., 1], modes[..., 2] = moved.real, moved.imag
        modes[1:, :, 3] = np.array([points.imag, points.real]) / self.size
        return modes - np.tensordot(_work(modes, self.means[_ACROSS]), self.modes[_ACROSS], 1)

    def _nearest(self, point: complex) -> tuple[Floats, Floats]:
        """On each segment: the shares of its nodes at the nearest place, and how far that is."""
        rule, points = collocation(self.segments.shape[1]), self.points[self.segments]
        fraction = np.full(len(points), 0.5)
        for _ in range(4):
            shares = rule.interpolation(fraction)
            slope = (shares * self._slopes).sum(axis=1)
            step = dot(slope, point - (shares * points).sum(axis=1)) / np.abs(slope) ** 2
            fraction = (fraction + step).clip(0, 1)
        shares = rule.interpolation(fraction)
        at_node: Flags = np.abs(fraction[:, None] - rule.points) < AT_NODE
        shares = np.where(at_node.any(axis=1, keepdims=True), at_node, shares)
        return shares, np.abs((shares * points).sum(axis=1) - point)

    def spot(self, point: complex) -> Spot:
        if point not in self._spots:
            shares, distance = self._nearest(point)
            k = int(distance.argmin())
            self._spots[point] = Spot(k, shares[k], float(distance[k]))
        return self._spots[point]

    def face(self, point: complex, extent: complex) -> tuple[Ints, "CutSection"]:
        """The flange or face at a point, and its nodes. Where walls meet, it is the one that faces
        away from the centroid of a section of this `extent`; in doubt, the flange."""
        if point not in self._faces:
            distance = self._nearest(point)[1]
            chords = np.diff(self.points[self.segments[:, [0, -1]]])[:, 0]
            along = chords / np.abs(chords)
            near = distance <= distance.min() + self.thickness.max() + 0.03 * abs(extent)
            outwards = complex(point.real / extent.real, 1.1 * point.imag / extent.imag)
            seed = np.argmax(near * (1 + np.abs(cross(outwards, along))) * _flatness(self.tangents))
            flat = np.abs(dot(along[seed], along)) > cos(FACE_ANGLE)
            label = group_labels(len(self.places), *self.segments[flat][:, [0, -1]].T)
            own = flat & (label[self.segments[:, 0]] == label[self.segments[seed, 0]])
            nodes, segments = np.unique(self.segments[own], return_inverse=True)
            self._faces[point] = (
                nodes,
                CutSection(
                    self.places[nodes],
                    segments.reshape(own.sum(), -1),
                    self.Et[own],
                    self.Gt[own],
                    self.thickness[own],
                    self.rods[nodes],
                ),
            )
        return self._faces[point]


def _flatness(tangents: Points) -> Floats:
    """So that a flat wall goes before the rounded corner at its end."""
    return np.where(np.abs(tangents[:, 0] - tangents[:, -1]) < 0.01, 1.0, 0.5)


def _work(forces: Floats, motions: Floats) -> Floats:
    return forces.reshape(len(forces), -1) @ motions.reshape(len(motions), -1).T
