"""Buckling modes: their scale and their kind."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from . import element
from .element import DDV, DDW, DPHI, DV, DW, PHI
from .fields import Field
from .statics import Equilibrium

# A mode is pure when all else does less than this share of the work of the loads.
PURE = 0.005


@dataclass(frozen=True, eq=False)
class Mode:
    factor: float
    kind: str
    shape: Field
    """The largest shift, or twist times the polar radius, is about 1."""


def describe_modes(state: Equilibrium, factors: Floats, coefficients: Floats) -> tuple[Mode, ...]:
    """`coefficients` is [mode, element, SIZE], scaled to x K x = 1."""
    if len(factors) == 0:
        return ()
    motion = element.motion(coefficients, state.mesh.element_length)
    reach = motion[..., :4].copy()
    reach[..., 3] *= state.structure.members.radius[state.mesh.element_member, None]
    reach = reach.reshape(len(factors), -1)
    # The first peak, not the largest, sets the sign: round-off decides between equal peaks.
    size = np.abs(reach).max(axis=1)
    sign = np.sign(reach[range(len(reach)), np.argmax(np.abs(reach) > 0.9 * size[:, None], axis=1)])
    return tuple(
        Mode(factor, kind, Field(state.mesh, shape * scale))
        for factor, kind, shape, scale in zip(
            factors.tolist(), _kinds(state, factors, coefficients), motion, sign / size, strict=True
        )
    )


def _kinds(state: Equilibrium, factors: Floats, coefficients: Floats) -> list[str]:
    """Name each mode by which forces do the work that drives it; all of that work sums to 1."""
    members, own = state.structure.members, state.mesh.element_member[:, None]
    length, resultants = state.mesh.element_length, state.statics.resultants.values
    derivatives = element.evaluate(coefficients, length, (DV, DW, PHI, DPHI, DDV, DDW))
    dv, dw, phi, dphi, ddv, ddw = derivatives.transpose(3, 0, 1, 2)
    ys, zs = members.shear_center[own, 1], members.shear_center[own, 2]
    N, My, Mz = resultants[..., 0], resultants[..., 4], resultants[..., 5]
    densities = [
        N * (dv**2 + dw**2),
        N * (members.radius[own] * dphi) ** 2,
        2 * N * (zs * dv - ys * dw) * dphi,
        2 * phi * (My * ddv + Mz * ddw),
    ]
    work = -factors * (np.array(densities) @ element.WEIGHTS @ length)
    kinds = []
    for flexure, twist, offset, moments in work.T.tolist():
        if abs(twist) + abs(offset) + abs(moments) < PURE and flexure > 0.5:
            kinds.append("flexural")
        elif abs(flexure) + abs(offset) + abs(moments) < PURE and twist > 0.5:
            kinds.append("torsional")
        elif flexure + twist + offset > 0.5:
            kinds.append("flexural-torsional")
        else:
            kinds.append("lateral-torsional")
    return kinds
