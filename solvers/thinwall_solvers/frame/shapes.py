"""Each element's shapes, chosen so that its stiffness falls apart (static condensation).

Fourteen nodal shapes are its static responses to the motions of its ends. Their amplitudes are the
motion of its start, and then its deformation: the motion of its end, less what the start carries
there. The bubble shapes leave the ends at rest, and have a unit stiffness matrix. Statics then
needs only the nodal dofs, and an eigenproblem needs bubbles only where the nodal shapes fall short.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import lapack

from ..arrays import Flags, Floats, Ints
from ..errors import ConvergenceError
from .attachments import FORCES
from .element import (
    BEND_V,
    BEND_W,
    DDPHI,
    DPHI,
    DSLIP,
    DU,
    MOTION,
    SLIP,
    SV,
    SW,
    TERMS,
    TO_MOTION,
    Energy,
    Sum,
    V,
    W,
)
from .members import Members
from .structure import Structure

NODAL = 14
# So many elements at a time bound the memory of their full matrices.
CHUNK = 2000
# Up to this many elements, looking for equal ones takes longer than it saves.
FEW = 20
# With Cw = 0 every shape of twist can share one critical load. A trace of warping stiffness, which
# dies out within this share of an element and so is far below the tolerances, puts the smoothest
# first.
TRACE_OF_WARPING = 3e-6
# An element below this share of its section's radius gets no shear strain, which would drown in the
# round-off of its bending stiffness, and adds nothing.
SHORTEST_IN_SHEAR = 1e-3

# The coefficient that each nodal amplitude sets, its sign, and its power of the length.
_END_ROWS = np.array([TERMS * field + order + end for end in (0, 2) for field, order in MOTION[:7]])
_END_SIGN, _END_ORDER = np.tile(TO_MOTION.diagonal(), 2), np.tile([d.order for d in MOTION[:7]], 2)
# Each slip, with the freedom that it is part of.
_SLIPS = {SLIP.field: 6, SV.field: 5, SW.field: 4}
# Bubbles are easier to state by the values and slopes at both ends. This gives their coefficients.
_FROM_HERMITE = np.eye(TERMS)
_FROM_HERMITE[2, :2] = _FROM_HERMITE[3, 1] = -1


def rigid_transfer(length: Floats, warps: Flags) -> Floats:
    """[element, 7, 7]: how the end moves with the start, if nothing bends and the rate of twist
    stays as it is."""
    transfer = np.repeat(np.eye(7)[None], len(length), axis=0)
    transfer[:, 1, 5], transfer[:, 2, 4], transfer[:, 3, 6] = length, -length, length * warps
    return transfer


@dataclass(frozen=True, eq=False)
class Shapes:
    """Equal elements share one kind."""

    kind: Ints
    """[element]"""
    basis: Floats
    """[kind, coefficient, NODAL + bubble]"""
    active: Flags
    """[kind, bubble]: the bubble shapes that it has."""
    stiffness: Floats
    """[kind, NODAL, NODAL]"""
    transfer: Floats
    """[kind, 7, 7], from `rigid_transfer`."""

    @classmethod
    def of(cls, structure: Structure, member: Ints, length: Floats) -> "Shapes":
        first = kind = np.arange(len(member))
        if len(member) > FEW:
            key = structure.member_kind[member] + 1j * length.astype(np.float64).round(12)
            _, first, kind = np.unique(key, return_index=True, return_inverse=True)
        parts = [
            _condense(structure, member[first[k : k + CHUNK]], length[first[k : k + CHUNK]])
            for k in range(0, len(first), CHUNK)
        ]
        return cls(kind, *map(np.concatenate, zip(*parts, strict=True)))

    def coefficients(self, amplitudes: Floats) -> Floats:
        """From [..., element, NODAL + bubble] to [..., element, coefficient]."""
        return self._each(self.basis.swapaxes(1, 2), amplitudes)

    def loads(self, on_coefficients: Floats) -> Floats:
        """From forces on the coefficients to those on the start, the end and the bubbles."""
        return self._on_ends(self._each(self.basis, on_coefficients))

    def end_forces(self, amplitudes: Floats) -> Floats:
        """From the nodal amplitudes to the forces on the start and the end."""
        return self._on_ends(self._each(self.stiffness, amplitudes))

    def deformations(self, start: Floats, end: Floats) -> Floats:
        """From the motions of the ends, [..., element, 7] each."""
        return end - self._each(self.transfer.swapaxes(1, 2), start)

    def _on_ends(self, on_amplitudes: Floats) -> Floats:
        on_amplitudes[..., :7] -= self._each(self.transfer, on_amplitudes[..., 7:NODAL])
        return on_amplitudes

    def _each(self, matrices: Floats, vectors: Floats) -> Floats:
        if len(self.kind) <= FEW:
            return (vectors[..., None, :] @ matrices)[..., 0, :]
        result = np.empty((*vectors.shape[:-1], matrices.shape[2]), vectors.dtype)
        order = np.argsort(self.kind, kind="stable")
        for matrix, own in zip(
            matrices, np.split(order, np.cumsum(np.bincount(self.kind))), strict=False
        ):
            result[..., own, :] = vectors[..., own, :] @ matrix
        return result


def strain_energy(
    structure: Structure, member: Ints, length: Floats, is_part: bool = False
) -> Energy:
    """Vlasov's, with the slips of Benscoter and Timoshenko, and the springs along the member:

        ∫ [EA u'² + EIz θv'² + 2 EIyz θv' θw' + EIy θw'² + GAy sv² + 2 GAyz sv sw + GAz sw²
           + GJ φ'² + GJs slip² + ECw κ²] / 2 dx

    where κ = φ'' + slip' + 2 φ' h'/h. Its last term is the bending of flanges that spread apart
    (Kitipornchai and Trahair). If it `is_part` of a stiffness, a GJs of zero says nothing of slip.
    """
    members, own = structure.members, member[:, None]
    warping, spread = members.ECw[own], 2 * members.taper[own]
    trace = members.GJ[own] * (TRACE_OF_WARPING * length[:, None]) ** 2
    terms = [
        *stretching_and_bending(members, own),
        (DPHI, DPHI, (members.GJ[own] + warping * spread**2) / 2),
        (DDPHI, DDPHI, (warping + trace) / 2),
        (DDPHI, DPHI, warping * spread),
    ]
    if is_part or members.GJs.any():
        terms += [(SLIP, SLIP, members.GJs[own] / 2), (DSLIP, DSLIP, warping / 2)]
        terms += [(DDPHI, DSLIP, warping), (DPHI, DSLIP, warping * spread)]
    if structure.frame.beddings:
        springs = TO_MOTION @ structure.bedding[..., FORCES] @ TO_MOTION.T
        pairs = np.argwhere(springs.any(axis=0))
        terms += [(MOTION[i], MOTION[j], springs[own, i, j] / 2) for i, j in pairs]
    return Energy.of(len(member), terms, members.fields)


def stretching_and_bending(members: Members, own: Ints) -> list[tuple[Sum, Sum, Any]]:
    """Those terms of the strain energy, for the members `own`."""
    return [
        (DU, DU, members.EA[own] / 2),
        (BEND_V, BEND_V, members.EIz[own] / 2),
        (BEND_W, BEND_W, members.EIy[own] / 2),
        (BEND_V, BEND_W, members.EIyz[own]),
        (SV, SV, members.GAy[own] / 2),
        (SW, SW, members.GAz[own] / 2),
        (SV, SW, members.GAyz[own]),
    ]


def _condense(
    structure: Structure, member: Ints, length: Floats
) -> tuple[Floats, Flags, Floats, Floats]:
    """The arrays of Shapes. With Bᵀ K B = L Lᵀ for the raw bubbles B, the bubbles become B L⁻ᵀ, and
    the nodal shapes N become N - B Bᵀ K N, which is orthogonal to them in energy."""
    warps = structure.members.ECw[member, None] > 0
    bubble, active = _raw_bubbles(structure, member, length)
    nodal, count = np.zeros((*bubble.shape[:2], NODAL)), bubble.shape[2]
    nodal[:, _END_ROWS, range(NODAL)] = _END_SIGN * length[:, None] ** _END_ORDER
    nodal[:, :, 6::7] *= warps[:, None]
    stiffness = strain_energy(structure, member, length).hessian(length)
    own = bubble.swapaxes(1, 2) @ stiffness @ bubble
    own[:, range(count), range(count)] += ~active
    scale = own.diagonal(axis1=1, axis2=2)[:, None] ** -0.5
    try:
        lower = np.linalg.cholesky(own * scale * scale.swapaxes(1, 2))
    except np.linalg.LinAlgError:
        worst = np.argmin(np.linalg.eigvalsh(own * scale * scale.swapaxes(1, 2))[:, 0])
        raise ConvergenceError(
            f"{structure.frame.members[member[worst]].name}: round-off would spoil its stiffness. "
            "Check its length, its section's constants, and any springs along it."
        ) from None
    bubble = (bubble * scale) @ np.array([lapack.dtrtri(factor.T)[0] for factor in lower])
    nodal -= bubble @ (bubble.swapaxes(1, 2) @ (stiffness @ nodal))
    basis, transfer = np.concatenate([nodal, bubble], axis=2), rigid_transfer(length, warps[:, 0])
    stiffness = nodal.swapaxes(1, 2) @ stiffness @ nodal
    stubs = structure.members.is_stub[member]
    stiffness[stubs], active[stubs] = 0, False
    return basis, active, stiffness, transfer


def _raw_bubbles(structure: Structure, member: Ints, length: Floats) -> tuple[Floats, Flags]:
    """[element, coefficient, bubble], and those that each element has.

    There is one for each coefficient that no nodal shape sets. Last come the two rates of twist:
    without warping stiffness that rate may jump, so each element keeps its own.
    """
    members, fields = structure.members, structure.members.fields
    rows = np.append(np.setdiff1d(np.arange(fields * TERMS), _END_ROWS), _END_ROWS[[6, 13]])
    field, term = np.divmod(rows, TERMS)
    bubble = np.zeros((len(member), fields * TERMS, len(rows)))
    bubble[:, rows, range(len(rows))] = 1
    for slip, freedom in _SLIPS.items():
        if slip < fields:  # the slope makes up for a slip at an end, so the section stays at rest
            ends = np.flatnonzero((field == slip) & ((term == 0) | (term == 2)))
            bubble[:, _END_ROWS[[freedom, 7 + freedom]], ends] = -length[:, None]
    has = np.ones((len(member), fields), dtype=bool)
    has[:, SLIP.field] = members.GJs[member] > 0
    shears = (members.GAy[member] > 0) & (length > SHORTEST_IN_SHEAR * members.radius[member])
    has[:, SV.field :] = shears[:, None]
    active = has[:, field]
    active[:, -2:] = members.ECw[member, None] == 0
    if structure.in_plane is not None:
        _, y, z = structure.in_plane[member].T[..., None, None]
        along_y, along_z = np.isin(field, (V.field, SV.field)), np.isin(field, (W.field, SW.field))
        bubble[..., along_y] = y * bubble[..., along_y] + z * bubble[..., along_z]
        active &= along_y | (field == 0)
    by_field = (bubble * active[:, None]).reshape(len(member), fields, TERMS, -1)
    return (_FROM_HERMITE @ by_field).reshape(bubble.shape), active
