"""The stiffness, the inertia and the stresses of a plate, by first-order shear theory."""

import numpy as np
from scipy.linalg import block_diag

from ..arrays import Floats
from ..laminate import stresses
from ..laminate.plies import SHEAR_CORRECTION, Laminate
from .mesh import Plate

# The twisting moment fades in a layer along a free edge, which costs a plate this many thicknesses
# of its width: Saint-Venant's 0.63 t for two edges.
EDGE_LOSS = 10**-0.5
# A mesh finds that layer only slowly, and finds false ones along folds. In an isotropic plate the
# shear strains have no curl outside such layers. So a stiffness against that curl, of this many
# times that of twisting, all but removes them, and the loss is taken off the twisting stiffness.
EDGE_LAYER_STIFFNESS = 400.0
# The loss is that of a wide plate, and is limited to this share in a narrow one.
MAX_EDGE_LOSS = 0.6


def stack(plate: Plate) -> Laminate:
    """A plain wall is one ply."""
    if isinstance(plate.material, Laminate):
        return plate.material
    return Laminate((plate.material.ply,), (0.0,), (plate.thickness,))


def has_plies(plate: Plate) -> bool:
    """To be checked: it is a laminate, or has the strengths of a ply."""
    return isinstance(plate.material, Laminate) or stack(plate).has_strengths


def plate_stiffness(plate: Plate) -> Floats:
    """[9, 9]: for the strains, the curvatures, the transverse shear strains and their curl."""
    laminate = stack(plate)
    is_isotropic = not isinstance(plate.material, Laminate) and not plate.material.orthotropy
    against_curl = is_isotropic * EDGE_LAYER_STIFFNESS
    removed = EDGE_LOSS * (1 - (1 + against_curl) ** -0.5) * np.sqrt(plate.twisting)
    loss = min(removed * plate.thickness * plate.free_edges, MAX_EDGE_LOSS)
    scale = np.sqrt([1, 1, 1, 1, 1, plate.twisting * (1 - loss)])
    ABD = laminate.ABD * np.outer(scale, scale)
    c, s = np.cos(np.radians(laminate.angles)), np.sin(np.radians(laminate.angles))
    turned = np.array([[c, s], [-s, c]])
    moduli = np.array([(ply.G13, ply.G23) for ply in laminate.plies]).T * laminate.thicknesses
    shear = SHEAR_CORRECTION * np.einsum("kap,kp,kbp->ab", turned, moduli, turned)
    return block_diag(ABD, shear, against_curl * ABD[5, 5])


def plate_inertia(plate: Plate) -> Floats:
    """∫ρ (1, z, z²) dz"""
    laminate, material = stack(plate), plate.material
    if isinstance(material, Laminate):
        return laminate.moments(np.array([ply.density for ply in laminate.plies]))
    return laminate.moments(np.array([material.density]))


def ply_stresses(plate: Plate, strains: Floats) -> Floats:
    """[..., ply, face, 3]: along the fibers, across them and in shear, for strains [..., k]."""
    laminate = stack(plate)
    unit = np.eye(6)[:3] + stresses.heights(laminate)[..., None, None] * np.eye(6)[3:]
    return np.tensordot(strains[..., :6], laminate.fiber_stiffness[:, None] @ unit, (-1, -1))


def largest_von_mises(plate: Plate, strains: Floats) -> Floats:
    """On the faces of the wall, or of its plies."""
    along, across, shear = np.moveaxis(ply_stresses(plate, strains), -1, 0)
    return np.sqrt(along**2 - along * across + across**2 + 3 * shear**2).max(axis=(-2, -1))
