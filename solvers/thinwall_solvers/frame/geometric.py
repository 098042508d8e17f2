"""The second-order energy of a frame's forces: the geometric stiffness.

Along a member, with Mys and Mzs taken about the shear center, it is the integral of

    N (v'² + w'²) / 2 + φ (Mys v'' + Mzs w'') + T (w' v'' - v' w'') / 2 + W φ'² / 2

where W = N r0² + My beta_z - Mz beta_y + B beta_w is Wagner's term. A force at (ay, az) from the
shear center adds (Fy ay + Fz az) φ² / 2 - Fx φ (az v' - ay w').

With shear strain, normal stresses work on the slopes of the fibers, which gives Engesser's column.
The rest works on the rotations θv = v' + sv and θw = w' + sw, so the moments give

    φ (Mys θv' + Mzs θw') + (Mys φ' + Vz φ) sv + (Mzs φ' - Vy φ) sw

This is Vlasov's theory, as in L. Palermo Junior, Esforços de flexão e flexo-torção em teoria de
segunda ordem (University of São Paulo, 1985).
"""

import numpy as np

from ..arrays import Floats
from .attachments import AXIAL_Y, AXIAL_Z, HEIGHT
from .discretization import Discretization, QuadraticForm
from .element import BEND_V, BEND_W, DPHI, DV, DW, PHI, SV, SW, TURN_V, TURN_W, Energy, Sum
from .loading import Loading
from .members import skew


def geometric_stiffness(
    discrete: Discretization, resultants: Floats, loading: Loading
) -> QuadraticForm:
    """From resultants [element, point, 9], and a loading with its reactions and end forces."""
    members, own, lines = discrete.structure.members, discrete.member, loading.lines
    if members.tension_only.any():  # whatever part of its force this is, such a bar never buckles
        resultants, bars = resultants.copy(), members.tension_only[own]
        resultants[bars, :, 0] = resultants[bars, :, 0].clip(0)
    N, Vy, Vz, T = resultants[..., :4].transpose(2, 0, 1)
    Mys, Mzs = _about_shear_center(resultants, members.shear_center[own, None])
    W = (resultants[..., :7] @ members.wagner[own, :, None])[..., 0]
    terms: list[tuple[Sum, Sum, Floats]] = [
        (DV, DV, N / 2),
        (DW, DW, N / 2),
        (PHI, BEND_V, Mys),
        (PHI, BEND_W, Mzs),
        (DPHI, SV, Mys),
        (DPHI, SW, Mzs),
        (PHI, SV, Vz),
        (PHI, SW, -Vy),
        (TURN_W, BEND_V, T / 2),
        (TURN_V, BEND_W, -T / 2),
        (DPHI, DPHI, W / 2),
        (PHI, PHI, lines[..., HEIGHT] / 2),
        (PHI, TURN_V, -lines[..., AXIAL_Z]),
        (PHI, TURN_W, lines[..., AXIAL_Y]),
    ]
    energy = Energy.of(len(own), terms, members.fields)
    return QuadraticForm(energy, _section_stiffness(discrete, loading.sections))


def _section_stiffness(discrete: Discretization, loading: Floats) -> Floats:
    """The work of loads, reactions and end forces as their node rotates.

    Along a straight member only the terms of load height are left after summing. At a corner the
    rest keeps the joint in equilibrium, for the node's rotation is a rotation vector θ:
    the lever to the shear center moves by θ × (θ × lever) / 2, and the slopes of the axis are
    v' = rz + rx ry / 2 and -w' = ry - rx rz / 2.
    """
    freedoms = discrete.freedoms
    center = discrete.structure.members.shear_center[freedoms.member]
    Mys, Mzs = _about_shear_center(loading, center)
    own = np.zeros((len(loading), 3, 3))
    own[:, 0, 0] = loading[:, HEIGHT] / 2
    own[:, 0, 1] = -Mzs / 2 - loading[:, AXIAL_Y]
    own[:, 0, 2] = Mys / 2 - loading[:, AXIAL_Z]
    lever = -skew(loading[:, :3]) @ skew(freedoms.lever) / 2
    rotation = freedoms.link[:, 3:6]
    if not freedoms.released.any():
        half = rotation.swapaxes(1, 2) @ (own + lever) @ rotation
        return half + half.swapaxes(1, 2)
    # Across a hinge, the node and the section rotate apart; the axial force passes at the centroid.
    node_rotation = rotation * (np.arange(rotation.shape[2]) < 7)
    to_centroid = skew(loading[:, :3] * (1, 0, 0)) @ skew(center) / 2
    half = rotation.swapaxes(1, 2) @ (own - to_centroid) @ rotation
    half += node_rotation.swapaxes(1, 2) @ (lever + to_centroid) @ node_rotation
    half += node_rotation.swapaxes(1, 2) @ skew(loading[:, 3:6]) @ (rotation - node_rotation) / 2
    return half + half.swapaxes(1, 2)


def on_rigid_section(forces: Floats, center: Floats) -> Floats:
    """[section, 10]: the generalized loads of forces [section, 7] that act at the shear center, and
    whose moments work on the rotation vector itself."""
    Mys, Mzs = _about_shear_center(forces, center)
    return np.column_stack([forces, 0 * Mys, -Mzs / 2, Mys / 2])


def _about_shear_center(forces: Floats, center: Floats) -> tuple[Floats, Floats]:
    axial = forces[..., 0]
    return forces[..., 4] - axial * center[..., 2], forces[..., 5] + axial * center[..., 1]
