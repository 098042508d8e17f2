"""The greatest stress in the walls, in a form that settles as the mesh is refined.

Under a point load, at a point support and in a sharp corner, the elastic stress has no limit. So
the strains at a peak are those of the linear field that best fits them within a few thicknesses,
on the same wall. That leaves the stresses of a beam as they are, at an edge or an end too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, gauss_rule
from ..model.section import WallMaterial
from .mesh import Plate, ShellMesh, lobatto_points
from .plates import largest_von_mises
from .shapes import lagrange, rule
from .surface import tangents

# In thicknesses. The weight of the fit falls smoothly to zero at this distance.
RADIUS = 3.0
# The fit takes so many points along each side of its part of an element.
POINTS = 10
# Peaks are fitted so many at a time, until no other could be higher by the next share.
BATCH, TOLERANCE = 24, 2e-3

Measure = Callable[[Plate, Floats], Floats]
"""From the strains [..., k] of a plate to a size [...], such as the von Mises stress."""


def by_material(mesh: ShellMesh) -> Iterator[tuple[int, WallMaterial, Ints]]:
    """The index of a member, one of its materials, and the elements of that."""
    materials = list(dict.fromkeys(plate.material for plate in mesh.plates))
    material = np.array([materials.index(plate.material) for plate in mesh.plates])[mesh.plate]
    for index, k in np.unique(np.column_stack([mesh.member, material]), axis=0).tolist():
        yield index, materials[k], np.flatnonzero((mesh.member == index) & (material == k))


@dataclass(frozen=True, eq=False)
class HotSpot:
    value: float
    at: tuple[int, int, int]
    """The element, and i and j of its node."""
    strains: Floats


@dataclass(frozen=True, eq=False)
class StrainField:
    mesh: ShellMesh
    strains: Floats
    """[element, i, j, k], in the axes of the wall."""

    def sizes(self, measure: Measure, elements: Ints) -> Floats:
        """[element, i, j] for these, as they are at the nodes."""
        return self._measured(measure, elements, self.strains[elements])

    def peak(self, measure: Measure, elements: Ints) -> HotSpot:
        """Among these. A fit counts only where it lowers the value at a node."""
        raw = self.sizes(measure, elements)
        order, best = np.argsort(-raw.ravel(), kind="stable"), None
        for start in range(0, raw.size, BATCH):
            own, i, j = np.unravel_index(order[start : start + BATCH], raw.shape)
            if best and raw[own[0], i[0], j[0]] <= best.value * (1 + TOLERANCE):
                break
            fitted = self._fitted(elements[own], i, j)
            values = self._measured(measure, elements[own], fitted)
            is_lower = values < raw[own, i, j]
            k = int(np.argmax(values := np.minimum(values, raw[own, i, j])))
            if best is None or values[k] > best.value:
                at = int(elements[own[k]]), int(i[k]), int(j[k])
                best = HotSpot(float(values[k]), at, fitted[k] if is_lower[k] else self.strains[at])
        assert best
        return best

    def von_mises(self) -> Floats:
        """[element, i, j], and nowhere above the peak of its member and material."""
        found = np.empty(self.mesh.elements.shape)
        for _, _, own in by_material(self.mesh):
            peak = self.peak(largest_von_mises, own).value
            found[own] = np.minimum(self.sizes(largest_von_mises, own), peak)
        return found

    def _measured(self, measure: Measure, elements: Ints, strains: Floats) -> Floats:
        found, plate = np.empty(strains.shape[:-1]), self.mesh.plate[elements]
        for index in np.unique(plate).tolist():
            found[plate == index] = measure(self.mesh.plates[index], strains[plate == index])
        return found

    def _fitted(self, element: Ints, i: Ints, j: Ints) -> Floats:
        """[spot, k]"""
        mesh, (low, high) = self.mesh, self._boxes
        center = mesh.nodes[mesh.elements[element, i, j]]
        radius = RADIUS * np.array([mesh.plates[own].thickness for own in mesh.plate[element]])
        spot, near = np.nonzero(
            (mesh.wall == mesh.wall[element, None]) & (mesh.member == mesh.member[element, None])
        )
        gaps = np.maximum(low[near] - center[spot], center[spot] - high[near]).max(axis=1)
        spot, near = spot[gaps < radius[spot]], near[gaps < radius[spot]]
        offsets, strains, areas = self._sampled(near, center[spot], radius[spot])
        weights = areas * (1 - (offsets**2).sum(axis=2)).clip(0) ** 2
        linear = np.concatenate([np.ones_like(offsets[..., :1]), offsets], axis=2)
        sums = np.zeros((len(element), 4, 4 + strains.shape[2]))
        products = (linear * weights[..., None]).swapaxes(1, 2) @ np.dstack([linear, strains])
        np.add.at(sums, spot, products)
        # A flat wall says nothing of the slope along its normal.
        normal = sums[..., :4] + 1e-7 * sums[:, :1, :1] * np.diag([0, 1, 1, 1])
        return np.linalg.solve(normal, sums[..., 4:])[:, 0]

    def _sampled(
        self, elements: Ints, centers: Floats, radii: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """At Gauss points of the part of each element that is near its center: the offsets from
        there in radii [element, point, 3], the strains, and the areas."""
        mesh, count, rows = self.mesh, len(elements), np.arange(len(elements))
        lobatto = lobatto_points(mesh.order)
        offsets = (mesh.nodes[mesh.elements[elements]] - centers[:, None, None]).reshape(
            count, -1, 3
        )
        offsets /= radii[:, None, None]
        nearest = (offsets**2).sum(axis=2).argmin(axis=1)
        base = tangents(rule(mesh.order).nodes, offsets)
        inverse = np.linalg.pinv(base[rows, nearest].swapaxes(1, 2))
        middle = lobatto[np.column_stack(np.divmod(nearest, len(lobatto)))]
        middle -= (inverse @ offsets[rows, nearest, :, None])[..., 0]
        reach = np.linalg.norm(inverse, axis=2)
        reach[reach < 1e-9] = 2  # along an edge that is collapsed to a point
        low, high = (middle - reach).clip(-1, 1), (middle + reach).clip(-1, 1)
        points, weights = gauss_rule(POINTS)
        places = low[..., None] + (high - low)[..., None] * points
        along, across = (
            lagrange(lobatto, places.ravel()).reshape(count, 2, POINTS, -1).swapaxes(0, 1)
        )
        jacobian = np.linalg.norm(np.cross(base[:, :, 0], base[:, :, 1]), axis=2, keepdims=True)
        nodal = np.dstack(
            [offsets, jacobian, self.strains[elements].reshape(*offsets.shape[:2], -1)]
        )
        values: Floats = (along @ nodal.reshape(count, len(lobatto), -1)).reshape(
            count, POINTS, len(lobatto), -1
        )
        values = (across[:, None] @ values).reshape(count, POINTS**2, -1)
        areas = np.abs(values[..., 3]) * np.kron(weights, weights) * (high - low).prod(1)[:, None]
        return values[..., :3], values[..., 4:], areas

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        places = self.mesh.nodes[self.mesh.elements]
        return places.min(axis=(1, 2)), places.max(axis=(1, 2))
