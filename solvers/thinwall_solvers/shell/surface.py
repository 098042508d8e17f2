"""The geometry of the middle surface, at the Gauss points of elements."""

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Floats, Ints
from ..errors import ConvergenceError
from .shapes import Grid, Rule


def unit(vectors: Floats) -> Floats:
    """Zero stays zero, as on an edge that is collapsed to a point."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def tangents(grid: Grid, nodes: Floats) -> Floats:
    """[element, point, 2, 3]: ∂x/∂ξ and ∂x/∂η, from the nodes [element, node, 3]."""
    return (grid.slopes.reshape(-1, nodes.shape[1]) @ nodes).reshape(len(nodes), -1, 2, 3)


def normals(tangents: Floats) -> Floats:
    return unit(np.cross(tangents[..., 0, :], tangents[..., 1, :]))


@dataclass(frozen=True, eq=False)
class Surface:
    """All arrays start with [element, point]. Axis 1 is along the fibers, and 3 is the normal."""

    axes: Floats
    """[3, 3]: a row for each."""
    jacobian: Floats
    area: Floats
    """That the point stands for."""
    inverse: Floats
    """[a, α]: ∂ξ_α/∂s_a, for the lengths s along the axes 1 and 2."""
    curvature: Floats
    """[a, b]: ∂n/∂s_a = -curvature[a, b] e_b."""

    @classmethod
    def of(cls, rule: Rule, nodes: Floats, fibers: Floats) -> "Surface":
        """Both are [element, node, 3]."""
        gauss, count = rule.gauss, nodes.shape[1]
        base = tangents(gauss, nodes)
        normal = normals(base)
        second = unit(np.cross(normal, gauss.values @ fibers))
        axes = np.stack([np.cross(second, normal), second, normal], axis=2)
        rates = base @ axes[:, :, :2].swapaxes(2, 3)
        jacobian = np.linalg.det(rates)
        if not (jacobian > 0).all():
            raise ConvergenceError(
                "an element of the shell mesh has no area. Look for walls or openings that "
                "leave a sliver, and remove it."
            )
        inverse = np.linalg.inv(rates)
        turns = (gauss.second.reshape(-1, count) @ nodes).reshape(len(nodes), -1, 4, 3)
        bends = (turns @ normal[..., None]).reshape(inverse.shape)
        curvature = inverse @ bends @ inverse.swapaxes(2, 3)
        return cls(axes, jacobian, jacobian * rule.weights, inverse, curvature)

    def __getitem__(self, elements: Ints | slice) -> "Surface":
        return Surface(*(getattr(self, field.name)[elements] for field in fields(self)))

    def shapes(self, rule: Rule) -> Floats:
        """[element, point, 3, node]: the shape functions, and their slopes along 1 and 2."""
        slopes = self.inverse @ rule.gauss.slopes
        values = np.broadcast_to(rule.gauss.values[:, None], slopes[:, :, :1].shape)
        return np.concatenate([values, slopes], axis=2)
