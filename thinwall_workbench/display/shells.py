"""The members of a result that are shells, on the mesh that they were solved with."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from thinwall_solvers.arrays import Floats, Ints
from thinwall_solvers.shell.mesh import lobatto_points

from .record import Record

# Up to so many nodes, a point is drawn between each two, so that waves and holes look smooth.
FEW_NODES = 6000
# Neighbors whose normals have a smaller cosine meet in a fold.
FOLD_COSINE = 0.95


@dataclass(frozen=True, eq=False)
class Sheet:
    """Values on it are [element, row, column, ...], at the points that are drawn."""

    record: Record

    @cached_property
    def points(self) -> Floats:
        return self._drawn(self._corners)

    def translations(self, state: int) -> Floats:
        return self._drawn(self.record.mesh_translations[state][self.record.mesh_elements])

    def stresses(self, state: int) -> Floats:
        if not self.record.mesh_stresses.size:
            return np.zeros(self.points.shape[:3])
        known = self.record.mesh_stresses[state]
        # A polynomial through a sharp peak overshoots it.
        return self._drawn(known).clip(0, known.max(axis=(1, 2), keepdims=True))

    def steepest_slope(self, state: int) -> float:
        """Of the translations, from node to node: about the largest rotation of a wall."""
        moved, slopes = self.record.mesh_translations[state][self.record.mesh_elements], []
        for axis in (1, 2):
            rise, run = (_steps(own, axis) for own in (moved, self._corners))
            # Over a short step, the rounding of what is stored would count as a slope.
            slopes.append((rise / np.maximum(run, 0.1 * run.mean())).max())
        return float(max(slopes))

    def edges(self, points: Floats, elements: Ints) -> Floats:
        """[line, point, 3]: the folds and free edges of some elements, on all of these points."""
        return _sides(points[elements])[self._is_edge[elements]]

    @cached_property
    def _corners(self) -> Floats:
        return self.record.mesh_nodes[self.record.mesh_elements]

    @cached_property
    def _interpolation(self) -> Floats:
        count = self.record.mesh_elements.shape[1]
        if len(self.record.mesh_nodes) > FEW_NODES:
            return np.eye(count)
        nodes = lobatto_points(count - 1)
        places = np.interp(np.arange(2 * count - 1) / 2, np.arange(count), nodes)
        return BarycentricInterpolator(nodes, np.eye(count))(places)

    def _drawn(self, values: Floats) -> Floats:
        rule = self._interpolation
        return np.einsum("ai,bj,eij...->eab...", rule, rule, values, optimize=True)

    @cached_property
    def _is_edge(self) -> Ints:
        """[element, side]: each once for a member."""
        normals = np.cross(*np.gradient(self.points, axis=(1, 2)))
        normals = _sides(normals)[:, :, normals.shape[1] // 2].reshape(-1, 3)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        nodes = np.sort(_sides(self.record.mesh_elements), axis=2).reshape(len(normals), -1)
        _, first, side, count = np.unique(
            nodes, axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        side = side.ravel()
        other, members = first[side], np.repeat(self.record.mesh_members, 4)
        differs = np.abs((normals * normals[other]).sum(axis=1)) < FOLD_COSINE
        is_other = members != members[other]
        is_edge = ((count != 2) | (np.bincount(side, differs | is_other) > 0))[side]
        return (is_edge & (is_other | (other == np.arange(len(side))))).reshape(-1, 4)


@lru_cache(maxsize=4)
def sheet_of(record: Record) -> Sheet:
    return Sheet(record)


def _steps(values: Floats, axis: int) -> Floats:
    return np.linalg.norm(np.diff(values, axis=axis), axis=-1)


def _sides(grids: Floats | Ints) -> Floats:
    """From [element, row, column, ...] to [element, side, point, ...]."""
    return np.stack([grids[:, 0], grids[:, -1], grids[:, :, 0], grids[:, :, -1]], axis=1)
