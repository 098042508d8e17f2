"""A few shapes in which an open section distorts, as in Schardt's generalized beam theory.

A shape with the amplitude d(x) moves the walls by V d in their plane and by W d out of it, and
warps them by U d'. No wall stretches across or shears. The first three are the rigid motions of the
shear center, so a beam's mode is a sum of those.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.linalg import block_diag, eigh, null_space, orthogonal_procrustes

from ...arrays import Floats, gauss_rule
from ...strip.mesh import Strips
from .beams import ThinWalls

RIGID, DISTORTING = 3, 5
_AT, _WEIGHTS = gauss_rule(4)

Hold = tuple[complex, tuple[float, ...]]
"""A point, and the Fy, Fz and Mx of a reaction there."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Twice an energy is the integral of its matrix [order, order, shape, shape] times those
    derivatives of the amplitudes."""

    walls: ThinWalls
    nodal: Floats
    """[degree of freedom, shape]"""
    elastic: Floats
    geometric: Floats
    """For each of STRESS_RESULTANTS. It is positive where that stiffens."""
    tilts: Floats
    """[strip, shape, shape]: ∫ W_s W_s ds, which a force across the member works on."""

    def like(self, other: "Shapes") -> "Shapes":
        """Mixed to turn the edges of the plates as those of another step of a taper do."""
        turns = [
            own.nodal[4 * own.walls.flexibility.panels.edges.ravel() + 3, RIGID:]
            for own in (self, other)
        ]
        if turns[0].shape != turns[1].shape:
            return other
        mix = block_diag(np.eye(RIGID), orthogonal_procrustes(*turns)[0])
        return replace(
            self,
            nodal=self.nodal @ mix,
            elastic=mix.T @ self.elastic @ mix,
            geometric=mix.T @ self.geometric @ mix,
            tilts=mix.T @ self.tilts @ mix,
        )

    def motions_at(self, point: complex) -> Floats:
        """[3, shape]: uy, uz and rx."""
        return self.walls.flexibility.at_point(point).T @ self.nodal

    def under_load(self, point: complex) -> Floats:
        """[3, shape, shape]: the geometric stiffness of unit Fy, Fz and Mx at a point."""
        return np.tensordot(_tension(self.walls, point).T, self.tilts, 1)


@lru_cache(maxsize=256)
def _tension(walls: ThinWalls, point: complex) -> Floats:
    return walls.flexibility.tension_across(walls.flexibility.at_point(point))


@lru_cache(maxsize=256)
def section_shapes(walls: ThinWalls, holds: tuple[Hold, ...]) -> Shapes:
    """Those that distort do no work on the reactions that hold the member all along."""
    strips, flexibility = walls.flexibility.strips, walls.flexibility
    basis, rigid, unheld = _inextensional(strips), strips.rigid_motions.copy(), RIGID
    center = walls.section.constants.shear_center
    rigid[:, 2] += rigid[:, :2] @ (center.imag, -center.real)
    if holds:
        reactions = np.array([flexibility.at_point(point) @ way for point, way in holds])
        basis = basis @ null_space(reactions @ basis, 1e-8)
        unheld = null_space(reactions @ rigid, 1e-8).shape[1]
    # The longest waves first: there, bending across holds as much energy as warping does.
    energy = _elastic(walls, basis)
    modes = eigh(energy[0, 0], energy[2, 2])[1][:, unheld : unheld + DISTORTING]
    nodal = np.hstack([_warped(strips, rigid), basis @ modes])

    weights = np.abs(strips.chords)[:, None] * _WEIGHTS
    (_, V, W), (_, _, Ws) = (strips.shapes(_AT, n) @ nodal[strips.unknowns] for n in (0, 1))
    forces = walls.matrices.spread(strips.unit_stresses) * strips.thickness[:, None, None]
    geometric = np.zeros((8, 3, 3, *nodal.shape[1:] * 2))
    for own in (V, W):
        geometric[:4, 1, 1] += np.einsum("spr,spi,spj->rij", forces * weights[..., None], own, own)
    across = nodal.reshape(len(strips.nodes), 4, -1)[:, :2]
    geometric[:4, 1, 1] += np.einsum("nr,nai,naj->rij", strips.lumps[:, 1:], across, across)
    sheared = np.tensordot(walls.strip_flows.T, np.einsum("sp,spi,spj->sij", weights, W, Ws), 1)
    geometric[4:, 1, 0], geometric[4:, 0, 1] = sheared, sheared.swapaxes(1, 2)
    tilts = np.einsum("sp,spi,spj->sij", weights, Ws, Ws)
    return Shapes(walls, nodal, _elastic(walls, nodal), geometric, tilts)


def _rates(strips: Strips) -> Floats:
    """[3, strip, degree of freedom]: u_s, v_s and v in the middle of each."""
    middle = np.array([0.5])
    own = np.concatenate([strips.shapes(middle, 1)[:2], strips.shapes(middle)[1:2]])
    return (own @ np.eye(4 * len(strips.nodes))[strips.unknowns])[:, :, 0]


def _inextensional(strips: Strips) -> Floats:
    stretch = _rates(strips)[1] * np.abs(strips.chords)[:, None]
    along = np.eye(stretch.shape[1])[2::4]
    return _warped(strips, null_space(np.vstack([stretch, along])))


def _warped(strips: Strips, motions: Floats) -> Floats:
    """With the warping that leaves no shear strain, and no axial force."""
    slope, _, across = _rates(strips)
    warping = -np.linalg.lstsq(slope[:, 2::4], across @ motions, rcond=None)[0]
    areas = np.abs(strips.chords) * strips.stiffness[:, 0, 0]
    found = motions.copy()
    found[2::4] = warping - areas @ warping[strips.ends].mean(axis=1) / areas.sum()
    return found


def _elastic(walls: ThinWalls, nodal: Floats) -> Floats:
    strips = walls.flexibility.strips
    (U, _, W), (_, _, Ws), (_, _, Wss) = (
        strips.shapes(_AT, order) @ nodal[strips.unknowns] for order in range(3)
    )
    compliance, widths = np.linalg.inv(strips.stiffness), np.abs(strips.chords)
    D = np.linalg.inv(compliance[:, 3:, 3:])

    def integral(modulus: Floats, first: Floats, second: Floats) -> Floats:
        return np.tensordot(
            np.outer(modulus * widths, _WEIGHTS)[..., None] * first, second, ((0, 1), (0, 1))
        )

    found = np.zeros((3, 3, *nodal.shape[1:] * 2))
    found[0, 0] = integral(D[:, 1, 1], Wss, Wss)
    found[1, 1] = integral(4 * D[:, 2, 2], Ws, Ws)
    found[2, 2] = integral(D[:, 0, 0], W, W) + integral(1 / compliance[:, 0, 0], U, U)
    found[2, 0] = integral(D[:, 0, 1], W, Wss)
    found[0, 2] = found[2, 0].T
    # What the walls lack of G J is in the fillets, which turn with the junctions.
    fillets = walls.material.G * walls.section.constants.J - 4 * D[:, 2, 2] @ widths
    if fillets > 0 and len(turns := nodal[3::4][np.bincount(strips.ends.ravel()) > 2]):
        found[1, 1] += fillets * turns.T @ turns / len(turns)
    return found
