"""The rows of nodes across the members of a mesh, and what lies between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, first_of_each, gauss_rule
from ..collocation import collocation
from ..laminate.plies import Laminate
from ..laminate.walls import wall_moduli
from ..model.model import Model
from .cut_section import CutSection
from .mesh import Plate, ShellMesh

# Places along a member that differ by less than this share of its length are the same.
SAME_PLACE = 1e-8


@dataclass(frozen=True, eq=False)
class Cut:
    x: float
    nodes: Ints
    section: CutSection
    origin: Floats
    """The centroid of the member's section, in global coordinates."""
    axes: Floats
    is_whole: bool
    """Else it crosses only some walls, as a flange beside a hole."""
    ends_slab: bool
    """It crosses no element."""

    @property
    def dofs(self) -> Ints:
        return (6 * self.nodes[:, None] + np.arange(6)).ravel()

    def position(self, point: complex) -> Floats:
        return self.origin + point.real * self.axes[1] + point.imag * self.axes[2]

    def in_global_axes(self, fields: Floats) -> Floats:
        """From [k, node, 6] to [k, dof]."""
        return (fields.reshape(-1, 3) @ self.axes).reshape(len(fields), -1)

    def face(self, point: complex, extent: complex) -> "Cut":
        nodes, section = self.section.face(point, extent)
        return Cut(self.x, self.nodes[nodes], section, self.origin, self.axes, False, False)


class Cuts:
    """`of` has those of each member, by its index, in order. A hinge has one on each side."""

    def __init__(self, model: Model, mesh: ShellMesh) -> None:
        self.model, self.mesh = model, mesh
        self._moduli = np.array([_moduli(plate) for plate in mesh.plates])
        self._sections: dict[bytes, CutSection] = {}
        self._rods = np.zeros(len(mesh.nodes))
        self._rods[mesh.rods.nodes] = np.reshape(mesh.rods.stiffness, (-1, 1))
        self.of = {k: list(self._along(k)) for k in np.unique(mesh.member).tolist()}

    def walls_of(self, member: int) -> Ints:
        """Its elements, without those of stiffeners."""
        return np.flatnonzero((self.mesh.member == member) & (self.mesh.wall >= 0))

    def _along(self, index: int) -> Iterator[Cut]:
        mesh, member, own = self.mesh, self.model.members[index], self.walls_of(index)
        tolerance, width = SAME_PLACE * member.length, mesh.order + 1

        def lines(values: Any) -> Any:
            return np.concatenate([values[own], values[own].swapaxes(1, 2)], 1).reshape(-1, width)

        x, element = lines(mesh.x), np.repeat(np.arange(len(own)), 2 * width)
        across = np.flatnonzero(np.ptp(x, axis=1) <= tolerance)
        across = across[np.argsort(x[across, 0], kind="stable")]
        x, element = x[across, 0], element[across]
        nodes, points = lines(mesh.elements)[across], lines(mesh.point)[across]
        low, high = mesh.x[own].min(axis=(1, 2)), mesh.x[own].max(axis=(1, 2))
        side = (x <= low[element] + tolerance) * 1 - (x >= high[element] - tolerance)
        bounds = np.append(np.flatnonzero(np.diff(x, prepend=-np.inf) > tolerance), len(x))
        stations = x[bounds[:-1]]
        crossed = np.searchsorted(np.sort(low), stations - tolerance)
        crossed -= np.searchsorted(np.sort(high), stations + tolerance)
        on_axis, all_axes = member.axis.point(stations), member.axis.axes(stations)
        has_hinges = any(hinge.member is member for hinge in self.model.connections.hinges)
        moduli = self._moduli[mesh.plate[own][element]]

        for k, (first, last) in enumerate(pairwise(bounds.tolist())):
            groups, axes = [np.arange(first, last)], all_axes[k]
            is_whole = np.count_nonzero(side[first:last] == 0) == crossed[k]
            if has_hinges and not crossed[k]:
                before, after = (groups[0][side[first:last] == way] for way in (-1, 1))
                if len(before) and len(after) and not np.isin(nodes[before], nodes[after]).any():
                    groups = [before, after]
            for rows in groups:
                rows = rows[first_of_each(np.minimum(nodes[rows, 1], nodes[rows, -2]))]
                used, at, segments = np.unique(nodes[rows], True, True)
                places = (mesh.nodes[used] - on_axis[k]) @ axes.T
                anchor = np.mean(points[rows].ravel()[at] - places[:, 1] - 1j * places[:, 2])
                shift = np.array([0, anchor.real, anchor.imag])
                section = self._section(
                    places + shift, segments.reshape(-1, width), moduli[rows], self._rods[used]
                )
                origin = on_axis[k] - shift @ axes
                yield Cut(float(stations[k]), used, section, origin, axes, is_whole, not crossed[k])

    def _section(self, places: Floats, segments: Ints, moduli: Floats, rods: Floats) -> CutSection:
        """Most cuts of a prism are alike, and share what is solved for them."""
        rounded = np.round(places / moduli[0, 2], 8) + 0.0
        key = b"".join(own.tobytes() for own in (rounded, segments, moduli, rods))
        if key not in self._sections:
            Et, Gt, thickness = moduli.T
            self._sections[key] = CutSection(places, segments, Et, Gt, thickness, rods)
        return self._sections[key]

    @cached_property
    def whole(self) -> dict[int, list[Cut]]:
        return {k: [cut for cut in own if cut.is_whole] for k, own in self.of.items()}

    @cached_property
    def bounds(self) -> dict[int, list[Cut]]:
        """Those that end slabs."""
        return {k: [cut for cut in own if cut.ends_slab] for k, own in self.of.items()}

    def nearest(self, member: int, x: float, side: int = -1) -> Cut:
        """Of the bounds. At a hinge, the one before it, or with a `side` of 1 that after it."""
        cuts = self.bounds[member][::-side]
        return cuts[int(np.argmin([abs(cut.x - x) for cut in cuts]))]


def _moduli(plate: Plate) -> tuple[float, float, float]:
    """E t, G t and t."""
    own = plate.material
    E, G = wall_moduli(own)[:2] if isinstance(own, Laminate) else (own.E, own.G)
    return E * plate.thickness, G * plate.thickness, plate.thickness


def runs(x: Floats, order: int) -> Iterator[slice]:
    """Parts ascending places into those of one element each; or else into pairs."""
    start, points = 0, collocation(order + 1).points
    while start < len(x) - 1:
        own = x[start : start + order + 1] - x[start]
        is_element = len(own) > order and np.abs(own - own[-1] * points).max() < 1e-5 * own[-1]
        step = order if is_element else 1
        if own[step] > 0:
            yield slice(start, start + step + 1)
        start += step


def quadrature(
    x: Floats, order: int, span: tuple[float, ...], degree: int = 1
) -> Iterator[tuple[slice, Floats, Floats]]:
    """For the consistent loads at the places x, of a load of this degree over a span: some of those
    places, Gauss points among them, and the weights [place, Gauss point]."""
    points, weights = gauss_rule((order + degree) // 2 + 1)
    for own in runs(x, order):
        first, last = x[own.start], x[own.stop - 1]
        # The outer places also take what lies beyond them, where an opening leaves no wall.
        start = span[0] if own.start == 0 else max(first, span[0])
        end = span[1] if own.stop == len(x) else min(last, span[1])
        if end > start:
            places = start + (end - start) * points
            rule = collocation(own.stop - own.start)
            shares = rule.interpolation((places - first) / (last - first))
            yield own, places, shares.T * weights * (end - start)
