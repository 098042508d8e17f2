"""Total-Lagrangian elements, all of one kind at once: Green strain, second Piola-Kirchhoff
stress (Guimarães Júnior, 2006)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, gauss_rule
from ..errors import GeometryError
from ..materials import KelvinChain

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]
_POWERS = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (1, 2), (2, 2)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)]


def _reference(node_count: int, reduced: bool) -> tuple[Floats, Floats, Floats]:
    """Shape functions [point, node], their slopes [point, node, 2], and the weights."""
    line, weights = gauss_rule((2 if node_count == 4 else 3) - reduced)
    points = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    weights = np.outer(weights, weights).ravel()
    if node_count == 6 and reduced:
        points = np.array([(1, 1), (4, 1), (1, 4)]) / 6
        weights = np.full(3, 1 / 6)
    elif node_count == 6:  # the square, collapsed
        weights, points[:, 0] = weights * (1 - points[:, 1]), points[:, 0] * (1 - points[:, 1])
    nodes = np.array(_TRIANGLE if node_count == 6 else _SQUARE[:node_count])
    powers = np.array(_POWERS[:node_count])

    def monomials(at: Floats, lowered: Ints) -> Floats:
        return np.prod(at[:, None] ** (powers - lowered).clip(0), axis=2)

    inverse = np.linalg.inv(monomials(nodes, 0 * powers))
    slopes = [powers[:, k] * monomials(points, np.eye(2, dtype=int)[k]) @ inverse for k in (0, 1)]
    return monomials(points, 0 * powers) @ inverse, np.stack(slopes, axis=-1), weights


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one material. Arrays over quadrature points start with [element, point].

    Each strain is e = (Σ g_a g_b) / 2 + its linear part, where g = `gradient` times the element's
    displacements. That covers bars, plane stress and solids of revolution alike.
    """

    nodes: Ints
    gradient: Floats
    """[element, point, g, 2 × node]"""
    volume: Floats
    linear: Floats
    """[strain, g]"""
    quadratic: Floats
    """[strain, g, g]"""
    law: Floats
    """[strain, strain]: stress from strain, for a unit modulus."""
    dilation: Floats
    """[strain]: that of a unit thermal strain, in all directions or along a beam."""
    material: KelvinChain

    @cached_property
    def coordinates(self) -> Ints:
        return (2 * self.nodes[..., None] + (0, 1)).reshape(len(self.nodes), -1)

    @cached_property
    def _stacked(self) -> Floats:
        return self.gradient.reshape(len(self.nodes), -1, self.gradient.shape[-1])

    def gradients(self, displacements: Floats) -> Floats:
        return (self._stacked @ displacements[self.coordinates, None]).reshape(
            self.gradient.shape[:3]
        )

    def strain_rates(self, g: Floats) -> Floats:
        """[..., strain, g]: ∂e/∂g."""
        return self.linear + np.tensordot(g, self.quadratic, (2, 2))

    def strain(self, g: Floats) -> Floats:
        return np.einsum("eqsg,eqg->eqs", self.strain_rates(g / 2), g)

    def quadratic_strain(self, g: Floats) -> Floats:
        return self.strain(g) - g @ self.linear.T

    def forces(self, g: Floats, stress: Floats) -> Floats:
        """[element, 2 × node]: ∫ Bᵀ S dV, with B = ∂e/∂u."""
        conjugate = np.einsum(
            "eqs,eqsg->eqg", stress * self.volume[..., None], self.strain_rates(g)
        )
        return (conjugate.reshape(len(g), 1, -1) @ self._stacked)[:, 0]

    def tangent(self, g: Floats, stress: Floats, modulus: float) -> Floats:
        """[element, 2 × node, 2 × node]: ∫ (Bᵀ C B + S · ∂²e/∂u²) dV."""
        rates = self.strain_rates(g)
        moduli = rates.swapaxes(2, 3) @ (modulus * self.law @ rates) + np.tensordot(
            stress, self.quadratic, 1
        )
        weighted = (moduli * self.volume[..., None, None]) @ self.gradient
        return self._stacked.swapaxes(1, 2) @ weighted.reshape(self._stacked.shape)


def solids(
    points: Floats,
    nodes: Ints,
    material: KelvinChain,
    nu: float,
    thickness: Floats | float | None,
    reduced: bool = True,
    *,
    aligned: bool = False,
    shear: float | None = None,
) -> Block:
    """Elements of 4, 6, 8 or 9 nodes: in plane stress or, with no thickness, about the axis x = 0.

    Strains are xx, yy, the engineering xy and, about an axis, the hoop strain. If `aligned`, y
    runs across each element, from its first side to its third, and x along it. `shear` is G / E in
    those axes, if it is not the isotropic one.
    """
    values, slopes, weights = _reference(nodes.shape[1], reduced)
    jacobian = np.einsum("eni,qnj->eqij", points[nodes], slopes)
    volume = np.linalg.det(jacobian) * weights
    if volume.min() <= 0:
        raise GeometryError("an element is turned inside out. Number its nodes counterclockwise.")
    spatial = (slopes @ np.linalg.inv(jacobian)).swapaxes(2, 3)
    size = 3 if thickness is not None else 4
    gradient = np.zeros((*volume.shape, size + 1, 2 * nodes.shape[1]))
    gradient[:, :, :2, ::2] = gradient[:, :, 2:4, 1::2] = spatial
    if aligned:  # ∇u turns into R ∇u Rᵀ
        y = jacobian[..., 1] / np.linalg.norm(jacobian[..., 1], axis=-1, keepdims=True)
        R = np.stack([y[..., ::-1] * (1, -1), y], axis=-2)
        both = np.einsum("eqik,eqjl->eqijkl", R, R).reshape(*volume.shape, 4, 4)
        gradient[:, :, :4] = both @ gradient[:, :, :4]
    # g is (∂u/∂x, ∂u/∂y, ∂v/∂x, ∂v/∂y, u/r), and the strain is Green's: (∇u + ∇uᵀ + ∇uᵀ ∇u) / 2.
    linear, quadratic = np.zeros((size, size + 1)), np.zeros((size, size + 1, size + 1))
    linear[[0, 1, 2, 2], [0, 3, 1, 2]] = 1
    quadratic[[0, 0, 1, 1, 2, 2, 2, 2], [0, 2, 1, 3, 0, 1, 2, 3], [0, 2, 1, 3, 1, 0, 3, 2]] = 1
    normal = np.arange(size) != 2
    compliance = np.diag(
        np.where(normal, 1 + nu, 1 / shear if shear else 2 + 2 * nu)
    ) - nu * np.outer(normal, normal)
    if thickness is None:
        radius = points[nodes, 0] @ values.T
        gradient[:, :, 4, ::2] = values / radius[..., None]
        linear[3, 4] = quadratic[3, 4, 4] = 1
        volume = volume * 2 * np.pi * radius
    else:
        volume = volume * np.reshape(thickness, (-1, 1))
    return Block(
        nodes,
        gradient,
        volume,
        linear,
        quadratic,
        np.linalg.inv(compliance),
        1.0 * normal,
        material,
    )


def bars(points: Floats, nodes: Ints, material: KelvinChain, area: Floats | float) -> Block:
    span = points[nodes[:, 1]] - points[nodes[:, 0]]
    length = np.linalg.norm(span, axis=1)
    axes = np.stack([span, span[:, ::-1] * (-1, 1)], axis=1) / length[:, None, None] ** 2
    gradient = np.concatenate([-axes, axes], axis=2)[:, None]
    return Block(
        nodes,
        gradient,
        (area * length)[:, None],
        np.eye(1, 2),
        np.eye(2)[None],
        np.eye(1),
        np.ones(1),
        material,
    )
