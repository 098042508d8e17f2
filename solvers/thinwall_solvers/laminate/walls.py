"""A laminate as the wall of a thin-walled beam, free of force and moment across the wall."""

import numpy as np

from .plies import Laminate


def wall_moduli(laminate: Laminate) -> tuple[float, float, float, float]:
    """E, G in its plane, density, and G in twisting: those of a plain wall that is as stiff."""
    compliance, t = np.linalg.inv(laminate.ABD), laminate.thickness
    axial = np.linalg.inv(compliance[::3, ::3])[0, 0]
    shear = np.linalg.inv(compliance[2::3, 2::3])[0, 0]
    density = np.dot([ply.density for ply in laminate.plies], laminate.thicknesses)
    return (
        float(axial / t),
        float(shear / t),
        float(density / t),
        float(12 / compliance[5, 5] / t**3),
    )


def largest_coupling(laminate: Laminate, as_wall: bool = True) -> tuple[float, str]:
    """Of those that a beam leaves out: from zero to one, and its name."""
    compliance = np.linalg.inv(laminate.ABD)
    names = {
        (0, 2): "stretch-shear",
        (0, 3): "stretch-bend",
        (0, 5): "stretch-twist",
        (2, 3): "shear-bend",
        (2, 5): "shear-twist",
        (3, 5): "bend-twist",
    }
    return max(
        (float(abs(compliance[a, b]) / np.sqrt(compliance[a, a] * compliance[b, b])), name)
        for (a, b), name in names.items()
        if as_wall or name != "stretch-bend"
    )
