"""The second-order energy of a frame's forces: the geometric stiffness.

Along a member, with Mys and Mzs taken about the shear center, it is the integral of

    N (v'² + w'²) / 2 + φ (Mys v'' + Mzs w'') + T (w' v'' - v' w'') / 2 + W φ'² / 2

where W = N r0² + My beta_z - Mz beta_y + B beta_w is Wagner's term. A force at (ay, az) from the
shear center adds (Fy ay + Fz az) φ² / 2 - Fx φ (az v' - ay w').
"""

import numpy as np

from ..arrays import Floats
from .attachments import AXIAL_Y, AXIAL_Z, HEIGHT
from .discretization import Discretization, Form
from .element import DDV, DDW, DPHI, DV, DW, PHI, Energy
from .loading import Loading
from .members import skew


def geometric_form(model: Discretization, resultants: Floats, actions: Loading) -> Form:
    members, own, lines = model.structure.members, model.member, actions.lines
    N, T = resultants[..., 0], resultants[..., 3]
    Mys, Mzs = _about_shear_center(resultants, members.shear_center[own, None])
    W = (resultants[..., :7] @ members.wagner[own, :, None])[..., 0]
    terms = [
        (DV, DV, N / 2),
        (DW, DW, N / 2),
        (PHI, DDV, Mys),
        (PHI, DDW, Mzs),
        (DW, DDV, T / 2),
        (DV, DDW, -T / 2),
        (DPHI, DPHI, W / 2),
        (PHI, PHI, lines[..., HEIGHT] / 2),
        (PHI, DV, -lines[..., AXIAL_Z]),
        (PHI, DW, lines[..., AXIAL_Y]),
    ]
    return Form(Energy.of(len(own), terms), _tie_stiffness(model, actions.ties))


def _tie_stiffness(model: Discretization, actions: Floats) -> Floats:
    """The work of loads, reactions and end forces as their node turns.

    Along a straight member only the terms of load height are left after summing. At a corner the
    rest keeps the joint in equilibrium, for the node's rotation is a rotation vector θ:
    the lever to the shear center moves by θ × (θ × lever) / 2, and the slopes of the axis are
    v' = rz + rx ry / 2 and -w' = ry - rx rz / 2.
    """
    freedoms = model.freedoms
    center = model.structure.members.shear_center[freedoms.member]
    Mys, Mzs = _about_shear_center(actions, center)
    own = np.zeros((len(actions), 3, 3))
    own[:, 0, 0] = actions[:, HEIGHT] / 2
    own[:, 0, 1] = -Mzs / 2 - actions[:, AXIAL_Y]
    own[:, 0, 2] = Mys / 2 - actions[:, AXIAL_Z]
    lever = -skew(actions[:, :3]) @ skew(freedoms.lever) / 2
    turn = freedoms.link[:, 3:6]
    if not freedoms.released.any():
        half = turn.swapaxes(1, 2) @ (own + lever) @ turn
        return half + half.swapaxes(1, 2)
    # Across a hinge, the node and the section turn apart; the axial force passes at the centroid.
    node_turn = turn * (np.arange(turn.shape[2]) < 7)
    to_centroid = skew(actions[:, :3] * (1, 0, 0)) @ skew(center) / 2
    half = turn.swapaxes(1, 2) @ (own - to_centroid) @ turn
    half += node_turn.swapaxes(1, 2) @ (lever + to_centroid) @ node_turn
    half += node_turn.swapaxes(1, 2) @ skew(actions[:, 3:6]) @ (turn - node_turn) / 2
    return half + half.swapaxes(1, 2)


def _about_shear_center(forces: Floats, center: Floats) -> tuple[Floats, Floats]:
    axial = forces[..., 0]
    return forces[..., 4] - axial * center[..., 2], forces[..., 5] + axial * center[..., 1]
