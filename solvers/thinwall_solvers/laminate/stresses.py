"""Ply stresses and first-ply failure, from resultants per unit width.

N and M act along the beam, and Q through the thickness. Nxy and Mxy shear and twist the stack.
"""

import numpy as np

from ..arrays import Floats
from .plies import Laminate


def _per_resultant(laminate: Laminate, z: Floats) -> Floats:
    """[ply, place, 3, 4]: the strains at z[ply, place], for unit N, M, Nxy and Mxy."""
    bending = laminate.strains @ laminate.beam(1).compliance
    unit = np.hstack([bending, np.linalg.inv(laminate.ABD)[:, 2::3]])
    return unit[:3] + z[..., None, None] * unit[3:]


def heights(laminate: Laminate, count: int = 2) -> Floats:
    """[ply, place]"""
    return np.linspace(laminate.z[:-1], laminate.z[1:], count, axis=1)


def axial_stresses(laminate: Laminate, z: Floats) -> Floats:
    """[ply, place, 4]: along the beam, for unit N, M, Nxy and Mxy."""
    return (laminate.stiffness[:, None] @ _per_resultant(laminate, z))[:, :, 0]


def fiber_stresses(laminate: Laminate, z: Floats) -> Floats:
    """[ply, place, 3, 4]: along the fibers, across them and in shear, for the same four."""
    return laminate.fiber_stiffness[:, None] @ _per_resultant(laminate, z)


def interlaminar_shear(laminate: Laminate, z: Floats) -> Floats:
    """[ply, place] for a unit Q, from ∂τ/∂z = -∂σ/∂x. Each ply's places start and end on its
    faces."""
    rate = axial_stresses(laminate, z)[..., 1]
    within = -(rate + rate[:, :1]) / 2 * (z - z[:, :1])
    return within + (np.cumsum(within[:, -1]) - within[:, -1])[:, None]


def failure_ratios(laminate: Laminate, resultants: Floats) -> Floats:
    """[criterion, row, ply]: the load over that at which the ply fails, for rows of (N, M)
    or of all four."""
    unit = fiber_stresses(laminate, heights(laminate))[..., : resultants.shape[1]]
    return ratios_at(laminate, np.einsum("pfcn,rn->rpfc", unit, resultants))


def ratios_at(laminate: Laminate, in_fiber_axes: Floats) -> Floats:
    """[criterion, ..., ply] for the stresses [..., ply, face, 3].

    The criteria are maximum stress, and Tsai-Wu with F12 = -√(F11 F22) / 2.
    """
    s1, s2, s12 = np.moveaxis(in_fiber_axes, -1, 0).swapaxes(-1, -2)
    Xt, Xc, Yt, Yc, S = np.array([ply.strengths for ply in laminate.plies]).T
    separate = np.max([s1 / Xt, -s1 / Xc, s2 / Yt, -s2 / Yc, np.abs(s12) / S], axis=0)
    along, across = s1 / np.sqrt(Xt * Xc), s2 / np.sqrt(Yt * Yc)
    quadratic = along**2 - along * across + across**2 + (s12 / S) ** 2
    linear = s1 * (1 / Xt - 1 / Xc) + s2 * (1 / Yt - 1 / Yc)
    return np.array([separate, linear / 2 + np.sqrt(linear**2 / 4 + quadratic)]).max(axis=-2)
