"""The stiffness, the inertia and the stresses of a plate, by first-order shear theory."""

import numpy as np
from scipy.linalg import block_diag

from ..arrays import Floats
from ..laminate import stresses
from ..laminate.plies import SHEAR_CORRECTION, Laminate
from ..model.material import Material
from .mesh import Plate

# A twisted Reissner-Mindlin plate is softer in a layer along each free edge, fold and simple
# support, a third of its thickness wide. The section's J has that already, through `twisting`,
# and a mesh would find it only slowly. A stiffness against the curl of the shear strains, which
# in an isotropic plate is zero outside such layers, leaves 1 / √(1 + this) of their effect.
EDGE_LAYER_STIFFNESS = 400.0


def edge_loss(material: Material | Laminate) -> float:
    """The width that a free edge costs a twisted plate, in thicknesses. Left to itself, the layer
    gives Saint-Venant's 0.63 for two edges."""
    return float(10 * (1 + _edge_layer_stiffness(material))) ** -0.5


def _edge_layer_stiffness(material: Material | Laminate) -> float:
    is_isotropic = not isinstance(material, Laminate) and not material.orthotropy
    return is_isotropic * EDGE_LAYER_STIFFNESS


def stack(plate: Plate) -> Laminate:
    """A plain wall is one ply."""
    if isinstance(plate.material, Laminate):
        return plate.material
    return Laminate((plate.material.ply,), (0.0,), (plate.thickness,))


def plate_stiffness(plate: Plate) -> Floats:
    """[9, 9]: for the strains, the curvatures, the transverse shear strains and their curl."""
    laminate = stack(plate)
    scale = np.sqrt([1, 1, 1, 1, 1, plate.twisting])
    ABD = laminate.ABD * np.outer(scale, scale)
    c, s = np.cos(np.radians(laminate.angles)), np.sin(np.radians(laminate.angles))
    turned = np.array([[c, s], [-s, c]])
    moduli = np.array([(ply.G13, ply.G23) for ply in laminate.plies]).T * laminate.thicknesses
    shear = SHEAR_CORRECTION * np.einsum("kap,kp,kbp->ab", turned, moduli, turned)
    return block_diag(ABD, shear, _edge_layer_stiffness(plate.material) * ABD[5, 5])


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
