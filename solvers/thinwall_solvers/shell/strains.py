"""The strains of Naghdi's shell, from the translation u and the rotation θ of its middle surface.

With the normal n, which moves by w = θ × n, and commas for slopes along the axes e_1 and e_2:

    membrane    ε_ab = sym(e_a · u,b)
    bending     κ_ab = sym(e_a · w,b + n,a · u,b)
    shear       γ_a  = n · u,a + e_a · w
    drilling    ψ    = (e_2 · u,1 - e_1 · u,2) / 2 - θ · n

All vanish in a rigid motion, and only ψ feels the rotation about the normal. So that a thin shell
can bend without ε and γ, their components along ξ and η are interpolated from fewer points, as in
the MITC elements of Bucalem and Bathe (Int. J. Numer. Meth. Eng. 36, 1993).
"""

import numpy as np

from ..arrays import Flags, Floats
from .shapes import Rule
from .surface import Surface, normals, tangents

MEMBRANE, BENDING, SHEAR, CURL, DRILLING = slice(0, 3), slice(3, 6), slice(6, 8), 8, 9
STRAINS = 10
U, THETA = slice(0, 3), slice(3, 6)


def strain_matrices(rule: Rule, nodes: Floats, surface: Surface) -> Floats:
    """[element, point, strain, dof], with the dofs as [6, node]."""
    B = _from_displacements(rule, surface)
    assumed = _assumed(rule, nodes, surface)
    B[:, :, SHEAR.start : DRILLING] = assumed[:, :, 3:]
    tied = ~_is_flat_and_distorted(nodes, surface)
    B[tied, :, MEMBRANE] = assumed[tied, :, :3]
    return B


def _is_flat_and_distorted(nodes: Floats, surface: Surface) -> Flags:
    """These have no membrane locking, and with tied strains they would fail the patch test."""
    size = np.abs(nodes).max(axis=(1, 2))
    is_flat = np.abs(surface.curvature).max(axis=(1, 2, 3)) * size < 1e-6
    return is_flat & (np.ptp(surface.inverse, axis=1).max(axis=(1, 2)) * size > 1e-6)


def _from_displacements(rule: Rule, surface: Surface) -> Floats:
    e1, e2, n = np.moveaxis(surface.axes, 2, 0)
    b = surface.curvature[..., None]
    n1, n2 = np.moveaxis(-surface.curvature @ surface.axes[:, :, :2], 2, 0)
    # What multiplies the value of (u, θ), and its slopes along 1 and 2.
    terms = np.zeros((*surface.area.shape, STRAINS, 6, 3))
    value, by1, by2 = np.moveaxis(terms, (4, 2, 3), (0, 1, 4))
    by1[0, ..., U], by2[1, ..., U], by1[2, ..., U], by2[2, ..., U] = e1, e2, e2, e1
    by1[3, ..., U], by2[4, ..., U], by1[5, ..., U], by2[5, ..., U] = n1, n2, n2, n1
    by1[3, ..., THETA], by2[4, ..., THETA] = e2, -e1
    by1[5, ..., THETA], by2[5, ..., THETA] = -e1, e2
    value[3, ..., THETA], value[4, ..., THETA] = b[:, :, 0, 1] * n, -b[:, :, 0, 1] * n
    value[5, ..., THETA] = (b[:, :, 1, 1] - b[:, :, 0, 0]) * n
    by1[DRILLING, ..., U], by2[DRILLING, ..., U], value[DRILLING, ..., THETA] = e2 / 2, -e1 / 2, -n
    B = terms.reshape(*surface.area.shape, -1, 3) @ surface.shapes(rule)
    return B.reshape(*surface.area.shape, STRAINS, -1)


def _assumed(rule: Rule, nodes: Floats, surface: Surface) -> Floats:
    """[element, point, 6, dof]: the three ε, the two γ, and the curl of γ."""
    count, points = surface.area.shape
    covariant = np.zeros((count, points, 6, 6 * nodes.shape[1]))
    translations = covariant[..., : 3 * nodes.shape[1]]

    def spread(weights: Floats, tied: Floats) -> Floats:
        return weights @ tied.reshape(count, weights.shape[1], -1)

    for k in range(2):
        grid = rule.tying[k]
        base = tangents(grid, nodes)
        along, n, slope = base[:, :, k], normals(base), grid.slopes[:, None, k]
        turning = np.cross(n, along)[..., None] * grid.values[:, None]
        shear = np.concatenate([n[..., None] * slope, turning], axis=2)
        translations[:, :, k] = spread(rule.from_tying[k], along[..., None] * slope)
        covariant[:, :, 3 + k] = spread(rule.from_tying[k], shear)
        covariant[:, :, 5] += spread(rule.curl[k], shear)
    grid = rule.tying[2]
    between = tangents(grid, nodes).swapaxes(2, 3) @ grid.slopes[:, ::-1]
    translations[:, :, 2] = spread(rule.from_tying[2], between)

    (a, b), (c, d) = np.moveaxis(surface.inverse, (2, 3), (0, 1))
    to_axes = np.zeros((count, points, 6, 6))
    rows = [[a * a, b * b, a * b], [c * c, d * d, c * d], [2 * a * c, 2 * b * d, a * d + b * c]]
    to_axes[:, :, :3, :3] = np.moveaxis(np.array(rows), (0, 1), (2, 3))
    to_axes[:, :, 3:5, 3:5] = surface.inverse
    to_axes[:, :, 5, 5] = 1 / surface.jacobian
    return to_axes @ covariant
