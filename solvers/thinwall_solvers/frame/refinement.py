"""Which elements are too long for the buckling modes that were asked for."""

import numpy as np

from ..arrays import Flags, Floats, Matrix
from . import element
from .attachments import HEIGHT
from .geometric import Prestress
from .statics import Equilibrium

# An element gives the critical load of this much of a sine wave to one part in 100,000.
RADIANS_PER_ELEMENT = 7.0
# The share of a critical factor that may hang on the elements' two highest terms.
TAIL_TOLERANCE = 1e-4


def hides_short_waves(state: Equilibrium, stress: Prestress, factor: float) -> Flags:
    """Whether, at this factor, some point is unstable to waves too short for its element.

    A mode that the mesh cannot form never shows in the eigenvalues, so this asks the differential
    equations instead: is the energy of (v, w, φ) exp(ikx) positive?
    """
    members, own = state.structure.members, state.mesh.element_member[:, None]
    k = RADIANS_PER_ELEMENT / state.mesh.element_length[:, None]
    k2, N = k * k, factor * stress.N
    vv, ww = members.EIz[own] * k2 + N, members.EIy[own] * k2 + N
    vw, torque = members.EIyz[own] * k2, factor * stress.T * k
    twist = members.ECw[own] * k2 + members.GJ[own]
    twist = twist + factor * (stress.W + stress.line_actions[..., HEIGHT] / k2)
    bending = vv * ww - vw**2 - torque**2
    coupling = ww * stress.Mys**2 - 2 * vw * stress.Mys * stress.Mzs + vv * stress.Mzs**2
    return ((vv <= 0) | (bending <= 0) | (twist * bending <= factor**2 * coupling)).any(axis=1)


def leans_on_highest_terms(
    state: Equilibrium, element_geometric: Matrix, factors: Floats, coefficients: Floats
) -> Flags:
    """Dropping part d of a mode, x K x = 1, moves its factor by a share d (K + factor G) d."""
    count = len(state.mesh.left)
    tail = coefficients.reshape(count, element.SIZE, -1) * element.HIGHEST_TERMS[:, None]
    tail = tail.reshape(coefficients.shape)
    change = tail * (state.element_stiffness @ tail + factors * (element_geometric @ tail))
    change = np.abs(change.reshape(count, element.SIZE, -1).sum(axis=1))
    unsettled = change.sum(axis=0) > TAIL_TOLERANCE
    return (unsettled & (change > 0.2 * change.max(axis=0))).any(axis=1)
