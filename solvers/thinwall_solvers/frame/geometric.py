"""The second-order energy of the first-order forces: the geometric stiffness.

Along a member, with Mys and Mzs taken about the shear center, it is the integral of

    N (v'² + w'²) / 2 + φ (Mys v'' + Mzs w'') + T (w' v'' - v' w'') / 2 + W φ'² / 2

where W = N r0² + My beta_z - Mz beta_y + B beta_w is Wagner's term. A force at (ay, az) from the
shear center adds (Fy ay + Fz az) φ² / 2 - Fx φ (az v' - ay w').
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .attachments import AXIAL_Y, AXIAL_Z, HEIGHT
from .element import DDV, DDW, DPHI, DV, DW, PHI, Energy
from .members import skew
from .statics import Equilibrium


@dataclass(frozen=True, eq=False)
class Prestress:
    """The coefficients of the energy above: [element, point]."""

    N: Floats
    Mys: Floats
    Mzs: Floats
    T: Floats
    W: Floats
    line_actions: Floats

    @classmethod
    def of(cls, state: Equilibrium) -> "Prestress":
        members, own = state.structure.members, state.mesh.element_member
        resultants = state.statics.resultants.values
        Mys, Mzs = _about_shear_center(resultants, members.shear_center[own, None])
        W = (resultants @ members.wagner[own, :, None])[..., 0]
        return cls(resultants[..., 0], Mys, Mzs, resultants[..., 3], W, state.line_actions)

    @property
    def energy(self) -> Energy:
        return [
            (DV, DV, self.N / 2),
            (DW, DW, self.N / 2),
            (PHI, DDV, self.Mys),
            (PHI, DDW, self.Mzs),
            (DW, DDV, self.T / 2),
            (DV, DDW, -self.T / 2),
            (DPHI, DPHI, self.W / 2),
            (PHI, PHI, self.line_actions[..., HEIGHT] / 2),
            (PHI, DV, -self.line_actions[..., AXIAL_Z]),
            (PHI, DW, self.line_actions[..., AXIAL_Y]),
        ]


def tie_stiffness(state: Equilibrium) -> Floats:
    """[tie, 7, 7]: the work of loads, reactions and end forces as their node turns.

    Along a straight member only the terms of load height are left after summing. At a corner the
    rest keeps the joint in equilibrium, for the node's rotation is a rotation vector θ:
    the lever to the shear center moves by θ × (θ × lever) / 2, and the slopes of the axis are
    v' = rz + rx ry / 2 and -w' = ry - rx rz / 2.
    """
    actions, freedoms = state.tie_actions, state.freedoms
    half = np.zeros((len(actions), 7, 7))
    half[:, 3:6, 3:6] = -skew(actions[:, :3]) @ skew(freedoms.lever) / 2
    Mys, Mzs = _about_shear_center(actions, state.structure.members.shear_center[freedoms.member])
    half[:, 3, 3] += actions[:, HEIGHT] / 2
    half[:, 3, 4] -= Mzs / 2 + actions[:, AXIAL_Y]
    half[:, 3, 5] += Mys / 2 - actions[:, AXIAL_Z]
    return half + half.swapaxes(1, 2)


def _about_shear_center(forces: Floats, center: Floats) -> tuple[Floats, Floats]:
    axial = forces[..., 0]
    return forces[..., 4] - axial * center[..., 2], forces[..., 5] + axial * center[..., 1]
