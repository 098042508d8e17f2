"""Each element's shapes, chosen so that its stiffness falls apart.

Fourteen nodal shapes are its static responses to the motions of its ends. The bubble shapes leave
the ends at rest, and have a unit stiffness matrix. Statics then needs only the nodal dofs, and
an eigenproblem needs bubble ones only where the nodal shapes fall short.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..arrays import Flags, Floats, Ints
from .attachments import FORCES
from .element import DDPHI, DDV, DDW, DPHI, DSLIP, DU, MOTION, SIZE, SLIP, TERMS, TO_MOTION, Energy
from .structure import Structure

NODAL, BUBBLE = 14, 38
CHUNK = 2000

_END_ROWS = np.array([TERMS * field + order + end for end in (0, 2) for field, order in MOTION[:7]])
_END_SIGN, _END_ORDER = np.tile(TO_MOTION.diagonal(), 2), np.tile([d.order for d in MOTION[:7]], 2)
_BUBBLE_ROWS = np.array(
    [row for row in range(SIZE) if row not in _END_ROWS] + [*_END_ROWS[[6, 13]]]
)
_FIELD = _BUBBLE_ROWS // TERMS
_IS_TWIST_SLOPE = np.arange(BUBBLE) >= BUBBLE - 2
_SLIP_ENDS = np.flatnonzero(np.isin(_BUBBLE_ROWS, 4 * TERMS + np.array([0, 2])))


@dataclass(frozen=True, eq=False)
class Shapes:
    """Equal elements share one kind."""

    kind: Ints
    """[element]"""
    basis: Floats
    """[kind, SIZE, NODAL + BUBBLE]"""
    active: Flags
    """[kind, BUBBLE]: the bubble shapes that it has."""
    stiffness: Floats
    """[kind, NODAL, NODAL]"""

    @classmethod
    def of(cls, structure: Structure, member: Ints, length: Floats) -> "Shapes":
        first = kind = np.arange(len(member))
        if len(member) > 20:
            key = structure.member_kind[member] + 1j * length.astype(np.float64).round(12)
            _, first, kind = np.unique(key, return_index=True, return_inverse=True)
        parts = [
            _condense(structure, member[first[k : k + CHUNK]], length[first[k : k + CHUNK]])
            for k in range(0, len(first), CHUNK)
        ]
        return cls(kind, *map(np.concatenate, zip(*parts, strict=True)))

    def coefficients(self, amplitudes: Floats) -> Floats:
        """From [..., element, NODAL + BUBBLE] to [..., element, SIZE]."""
        return self._each(self.basis.swapaxes(1, 2), amplitudes)

    def loads(self, on_coefficients: Floats) -> Floats:
        return self._each(self.basis, on_coefficients)

    def end_forces(self, ends: Floats) -> Floats:
        return self._each(self.stiffness, ends)

    def _each(self, matrices: Floats, vectors: Floats) -> Floats:
        if len(self.kind) <= 20:
            return (vectors[..., None, :] @ matrices)[..., 0, :]
        result = np.empty((*vectors.shape[:-1], matrices.shape[2]))
        order = np.argsort(self.kind, kind="stable")
        for matrix, own in zip(
            matrices, np.split(order, np.cumsum(np.bincount(self.kind))), strict=False
        ):
            result[..., own, :] = vectors[..., own, :] @ matrix
        return result


def strain_energy(structure: Structure, member: Ints, length: Floats) -> Energy:
    """Warping strains the walls by ω (φ'' + slip' + 2 φ' h'/h): the last term is the bending of
    flanges that spread apart (Kitipornchai and Trahair)."""
    members, own = structure.members, member[:, None]
    warping, spread = members.ECw[own], 2 * members.taper[own]
    # With Cw = 0 every shape of twist can share one critical load. A trace of warping stiffness,
    # far below the tolerances, puts the smoothest first.
    trace = members.GJ[own] * (3e-6 * length[:, None]) ** 2
    terms = [
        (DU, DU, members.EA[own] / 2),
        (DDV, DDV, members.EIz[own] / 2),
        (DDW, DDW, members.EIy[own] / 2),
        (DDV, DDW, members.EIyz[own]),
        (DPHI, DPHI, (members.GJ[own] + warping * spread**2) / 2),
        (DDPHI, DDPHI, (warping + trace) / 2),
        (DDPHI, DPHI, warping * spread),
    ]
    if members.GJs.any():
        terms += [(SLIP, SLIP, members.GJs[own] / 2), (DSLIP, DSLIP, warping / 2)]
        terms += [(DDPHI, DSLIP, warping), (DPHI, DSLIP, warping * spread)]
    if structure.frame.beddings:
        springs = TO_MOTION @ structure.bedding[..., FORCES] @ TO_MOTION.T
        pairs = np.argwhere(springs.any(axis=0))
        terms += [(MOTION[i], MOTION[j], springs[own, i, j] / 2) for i, j in pairs]
    return Energy.of(len(member), terms)


def _condense(structure: Structure, member: Ints, length: Floats) -> tuple[Floats, Flags, Floats]:
    members, count = structure.members, len(member)
    warps, slips = members.ECw[member, None] > 0, members.GJs[member, None] > 0
    nodal, bubble = np.zeros((count, SIZE, NODAL)), np.zeros((count, SIZE, BUBBLE))
    nodal[:, _END_ROWS, range(NODAL)] = _END_SIGN * length[:, None] ** _END_ORDER
    nodal[:, :, 6::7] *= warps[:, None]
    # Without warping stiffness the rate of twist may jump, so each element keeps its own.
    active = np.where(_IS_TWIST_SLOPE, ~warps, (_FIELD != 4) | slips)
    bubble[:, _BUBBLE_ROWS, range(BUBBLE)] = 1
    bubble[:, _END_ROWS[[6, 13]], _SLIP_ENDS] = -length[:, None]
    if structure.in_plane is not None:
        active &= _FIELD < 2
        bending = np.flatnonzero(_FIELD == 1)
        for field in (1, 2):
            rows = _BUBBLE_ROWS[bending] + TERMS * (field - 1)
            bubble[:, rows, bending] = structure.in_plane[member, field, None]
    bubble *= active[:, None]

    stiffness = strain_energy(structure, member, length).hessian(length)
    own = bubble.swapaxes(1, 2) @ stiffness @ bubble
    own[:, range(BUBBLE), range(BUBBLE)] += ~active
    scale = own.diagonal(axis1=1, axis2=2)[:, None] ** -0.5
    lower = np.linalg.cholesky(own * scale * scale.swapaxes(1, 2))
    bubble = (bubble * scale) @ np.array([lapack.dtrtri(factor.T)[0] for factor in lower])
    nodal -= bubble @ (bubble.swapaxes(1, 2) @ (stiffness @ nodal))
    return np.concatenate([nodal, bubble], axis=2), active, nodal.swapaxes(1, 2) @ stiffness @ nodal
