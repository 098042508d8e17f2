"""The walls of a section as flat strips."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from ..arrays import Floats, Ints, Points, as_columns, cross, expand, totals
from ..section.constants import Constants
from ..section.stresses import normal_stresses
from ..section.thin import ThinSection

# At least so many strips span the section, and none spans more of an arc than this angle.
ACROSS_SECTION, ARC_STEP = 10, np.pi / 8
# In thicknesses. Narrower strips add nothing but round-off.
NARROWEST = 0.4
_LINEAR = np.array([[1, -1], [0, 1]]).T
_CUBIC = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]]).T
_DRAWN = np.linspace(0, 1, 4)
# A laminate turned over about the member's axis.
_TURNED = np.array([1, 1, -1, -1, -1, 1])


@dataclass(frozen=True, eq=False)
class Strips:
    nodes: Points
    """From the centroid."""
    ends: Ints
    stiffness: Floats
    """[strip, 6, 6]: ABD along the member, along the strip, and to its left."""
    thickness: Floats
    unit_stresses: Floats
    """[strip, end, 4] for unit N, My, Mz and B."""
    lumps: Floats
    """[node, 5]: a stringer's axial stiffness, and its forces for those four."""

    @cached_property
    def diameter(self) -> float:
        return float(np.abs(self.nodes - self.nodes[:, None]).max())

    @cached_property
    def has_folds(self) -> bool:
        """Unlike a round tube, whose distance from the centroid varies by less than a tenth."""
        radii = np.abs(self.nodes)
        return bool(np.ptp(radii) > 0.1 * radii.max())

    @cached_property
    def rigid_motions(self) -> Floats:
        """[degree of freedom, 3]: translations along y and z, and a rotation about the centroid."""
        motions = np.zeros((len(self.nodes), 4, 3))
        motions[:, 0, 0] = motions[:, 1, 1] = motions[:, 3, 2] = 1
        motions[:, :2, 2] = as_columns(1j * self.nodes)
        return motions.reshape(-1, 3)

    @cached_property
    def _rigid_fit(self) -> tuple[Floats, Floats]:
        """Weights of the translations in the plane, and the weighted rigid motions, orthonormal."""
        widths = totals(self.ends, np.abs(self.chords)[:, None] * np.ones(2))
        weights: Floats = np.kron(np.sqrt(widths), (1.0, 1.0, 0.0, 0.0))
        return weights, np.linalg.qr(weights[:, None] * self.rigid_motions)[0]

    def distortion(self, modes: Any) -> Any:
        """The share of each mode's translation in the plane that no rigid motion accounts for."""
        weights, rigid = self._rigid_fit
        motion = modes * weights
        rest = motion - motion @ rigid @ rigid.T
        return np.linalg.norm(rest, axis=-1) / np.linalg.norm(motion, axis=-1).clip(1e-300)

    @property
    def chords(self) -> Points:
        return self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]]

    @property
    def unknowns(self) -> Ints:
        """[strip, 8]: its degrees of freedom, uy, uz, ux and rx at each end."""
        return (4 * self.ends[..., None] + np.arange(4)).reshape(-1, 8)

    def shapes(self, at: Floats, order: int = 0) -> Floats:
        """[3, strip, point, 8]: a derivative by s of u along x, v along s and w to its left."""
        width = np.abs(self.chords)
        tangent = self.chords / width
        found = np.zeros((3, len(width), len(at), 2, 4))
        linear, cubic = (
            polynomial.polyval(at, polynomial.polyder(series, order)).T
            for series in (_LINEAR, _CUBIC)
        )
        found[0, ..., 2] = linear
        found[1, ..., :2] = (
            linear[..., None] * np.column_stack([tangent.real, tangent.imag])[:, None, None]
        )
        found[2, ..., :2] = (
            cubic[:, ::2, None] * np.column_stack([-tangent.imag, tangent.real])[:, None, None]
        )
        found[2, ..., 3] = cubic[:, 1::2] * width[:, None, None]
        return found.reshape(3, len(width), len(at), 8) / width[:, None, None] ** order

    def lines(self) -> Points:
        """[strip, point]: for drawing."""
        return self.nodes[self.ends[:, :1]] + self.chords[:, None] * _DRAWN

    def displacements(self, modes: Any) -> Any:
        """[mode, strip, point, 2]: along y and z at the points of `lines`, scaled to one."""
        _, across, out = np.einsum("cspi,msi->cmsp", self.shapes(_DRAWN), modes[:, self.unknowns])
        tangent = (self.chords / np.abs(self.chords))[:, None]
        found = np.stack(
            [
                across * tangent.real - out * tangent.imag,
                across * tangent.imag + out * tangent.real,
            ],
            axis=-1,
        )
        flat = found.reshape(len(modes), -1)
        return found / flat[range(len(modes)), np.abs(flat).argmax(axis=1)][:, None, None, None]


def strips_of(section: ThinSection, stiffness: Floats, constants: Constants, E: float) -> Strips:
    """`stiffness` is [wall, 6, 6], with z pointing away from the centroid.

    A wall in line with the centroid faces +z, or else +y. `constants` give the stresses.
    """
    walls = section.walls
    curves = section.walls.curves.moved(-constants.centroid)
    slenderness = curves.length / walls.thickness
    turn = np.abs(curves.sweep)
    # A flat wall needs four strips for a buckle, none under 3 t wide. The chords of an arc stay
    # within t / 16 of it.
    counts = np.max(
        [
            ACROSS_SECTION * curves.length / curves.size,
            np.minimum(slenderness / 3, 4),
            turn / ARC_STEP,
            np.sqrt(2 * turn * slenderness),
        ],
        axis=0,
    )
    counts = np.ceil(counts - 1e-9).astype(int)
    wall, rank = expand(counts)
    shares = np.array([rank, rank + 1]) / counts[wall]
    inner = walls.node_count + np.arange(len(wall))
    ends = np.column_stack(
        [
            np.where(rank == 0, walls.ends[wall, 0], inner - 1),
            np.where(rank + 1 == counts[wall], walls.ends[wall, 1], inner),
        ]
    )
    points, warping = np.zeros(inner[-1] + 1, complex), np.zeros(inner[-1] + 1)
    for end, share in zip(ends.T, shares, strict=True):
        points[end] = curves[wall].at(share)
        slip = (section.torsion_flow / walls.conductance)[wall] * share
        warping[end] = (
            section.node_warping[walls.ends[wall, 0]]
            + 2 * section.around_shear_center[wall].swept_area(share)
            - slip
        )
    used, ends = np.unique(ends, return_inverse=True)
    group = _merged(points[used], ends.reshape(-1, 2), NARROWEST * walls.thickness[wall])
    ends, sizes = group[ends.reshape(-1, 2)], np.bincount(group)
    nodes: Any = (totals(group, points[used].real) + 1j * totals(group, points[used].imag)) / sizes
    unit = normal_stresses(constants, nodes, totals(group, warping[used]) / sizes)
    kept = ends[:, 0] != ends[:, 1]
    ends, wall = ends[kept], wall[kept]

    tangent = curves.tangent(0.5)
    away = cross(tangent, curves.at(0.5)) / curves.size
    away = np.where(np.abs(away) > 1e-6, away, tangent.real - 1e-3 * tangent.imag)
    signs = np.where(away[:, None] > 0, 1, _TURNED)
    areas = totals(
        group[: walls.node_count],
        np.zeros(walls.node_count) if walls.lumped_areas is None else walls.lumped_areas,
        len(nodes),
    )
    return Strips(
        nodes,
        ends,
        (stiffness * signs[:, None] * signs[..., None])[wall],
        walls.thickness[wall],
        unit[ends] * np.broadcast_to(walls.E, len(curves))[wall, None, None],
        areas[:, None] * np.column_stack([np.full(len(nodes), E), unit]),
    )


def _merged(points: Points, ends: Ints, least: Floats) -> Ints:
    """A label for each node, shared along runs of strips that are together too narrow."""
    group = np.arange(len(points))
    widths = np.abs(np.diff(points[ends])[:, 0])
    for strip in np.flatnonzero(widths < least):
        first, second = (group == label for label in group[ends[strip]])
        if abs(points[first].mean() - points[second].mean()) < least[strip]:
            group[second] = group[first][0]
    return np.unique(group, return_inverse=True)[1]
