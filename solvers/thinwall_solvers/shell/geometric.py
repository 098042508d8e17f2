"""The geometric stiffness: twice the work of the resultants on the strains of second order,

    ∫ N_ab u,a · u,b + 2 M_ab u,a · w,b + 2 Q_a u,a · w + M_ab b_ab w · w  dA,

with the symbols of `strains` and the curvature b. The terms in M and Q make a rigid rotation turn
all the forces, and let a bar buckle under the moments that its walls carry by their own bending.
"""

import numpy as np

from ..arrays import Floats, Ints
from .shapes import Rule
from .strains import CURL, SHEAR
from .surface import Surface

TENSOR = np.array([[0, 2], [2, 1]])
# Elements that meet at a smaller angle, in radians, are one smooth wall.
FOLD_ANGLE = 0.2


def tangential(normals: Floats) -> Floats:
    """[..., 9]: the matrices I - n nᵀ, with which θ gives w · w."""
    return (np.eye(3) - normals[..., None] * normals[..., None, :]).reshape(*normals.shape[:-1], 9)


def of_membrane_forces(rule: Rule, surface: Surface, resultants: Floats) -> Floats:
    """[element, node, node]: the same for each of the three translations."""
    slopes = surface.inverse @ rule.gauss.slopes
    forces = (resultants[..., TENSOR] * surface.area[..., None, None]) @ slopes
    shape = len(slopes), -1, slopes.shape[-1]
    return slopes.reshape(shape).swapaxes(1, 2) @ forces.reshape(shape)


def of_moments(rule: Rule, surface: Surface, resultants: Floats) -> Floats:
    """[element, node, node, 3]: the arms a_ij of the work u_i · (θ_j × a_ij)."""
    shapes = surface.shapes(rule)
    values, slopes = shapes[:, :, 0], shapes[:, :, 1:]
    weighted = resultants * surface.area[..., None]
    # What resists the curl of γ is a twisting moment that differs between the two sides.
    M = weighted[..., 3 + TENSOR] + weighted[..., CURL, None, None] * [[0, -1], [1, 0]]
    Q = weighted[..., SHEAR, None]
    normal = surface.axes[:, :, 2]
    # The work is u,a · (θ,b × M_ab n + θ × (M_ab n,b + Q_a n)).
    on_value = Q * normal[:, :, None] - M @ surface.curvature @ surface.axes[:, :, :2]
    arms = (M @ slopes)[..., None] * normal[:, :, None, None]
    arms += values[:, :, None, :, None] * on_value[:, :, :, None]
    count, nodes = len(shapes), shapes.shape[-1]
    sums = slopes.reshape(count, -1, nodes).swapaxes(1, 2) @ arms.reshape(count, -1, 3 * nodes)
    return sums.reshape(count, nodes, nodes, 3)


def of_curved_walls(rule: Rule, surface: Surface, resultants: Floats) -> Floats:
    """[element, node, node, 9]: between θ and θ."""
    work = (resultants[..., 3 + TENSOR] * surface.curvature).sum(axis=(2, 3)) * surface.area
    return rule.products(work[..., None] * tangential(surface.axes[:, :, 2]))


def at_folds(nodes: Ints, normals: Floats, moments: Floats, count: int) -> Floats:
    """[node, 3, 3], from the normal and the moment [corner, 3] of each element at its `nodes`.

    A finite rotation θ turns the normal by a further (θ · n) n × θ / 2. The work of the moments on
    that cancels within a smooth wall, but not at a fold. A moment that is applied to a smooth wall
    is taken as forces on its two faces, which do the same work.
    """
    one = np.zeros((count, 3))
    one[nodes] = normals
    kinks = np.linalg.norm(np.cross(one[nodes], normals), axis=1)
    applied = np.zeros((count, 3))
    np.add.at(applied, nodes, moments)
    applied[nodes[kinks > FOLD_ANGLE]] = 0
    blocks = -one[:, :, None] * np.cross(applied, one)[:, None]
    np.add.at(blocks, nodes, normals[:, :, None] * np.cross(moments, normals)[:, None])
    return (blocks + blocks.swapaxes(1, 2)) / 2
