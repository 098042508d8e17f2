"""The gross section swept along a member, which its solid is held against."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import ConvexHull

from thinwall_solvers.arrays import Flags, Floats, Points, as_columns, dot
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.definition import Definition
from thinwall_solvers.section.walls import Walls
from thinwall_solvers.shell.meshing.midlines import THIN

from ..axes import Line
from ..building import vector
from ..mesh import Mesh
from ..prism import Prism
from ..tapered import FIT

# So many points are held against all curves of a section at once.
_BATCH = 4096


@dataclass(frozen=True, eq=False)
class Gross:
    """Points of the section are measured from the line."""

    line: Line
    """It has the axes of the section."""
    first: Definition
    last: Definition
    """The same, unless it tapers."""

    @property
    def length(self) -> float:
        return self.line.length

    @property
    def tapers(self) -> bool:
        return self.last != self.first

    @cached_property
    def size(self) -> float:
        return max(abs(own.profile.size) for own in (self.first, self.last))

    @cached_property
    def walls(self) -> Walls:
        return _walls(self.first)

    @cached_property
    def _midlines(self) -> tuple[Curves, Curves]:
        first, last = (
            _walls(own).curves.moved(-own.profile.constants.centroid)
            for own in (self.first, self.last)
        )
        return first, _ordered_like(first, last) if self.tapers else first

    @cached_property
    def _skins(self) -> tuple[Curves, Curves]:
        first, last = (
            own.drawing.curves.moved(-own.profile.constants.centroid)
            for own in (self.first, self.last)
        )
        return first, last

    def midlines(self, x: Floats | float, walls: slice = slice(None)) -> Curves:
        """Of a taper there is a row of curves for each x."""
        first, last = self._midlines
        return self._between(first[walls], last[walls], x)

    def _between(self, first: Curves, last: Curves, x: Floats | float) -> Curves:
        if not self.tapers:
            return first
        share = np.asarray(x)[..., None] / self.length
        start, end = (
            a + share * (b - a) for a, b in ((first.start, last.start), (first.end, last.end))
        )
        return Curves(start, end, first.sweep, first.source)

    def position(self, x: float, across: complex) -> Floats:
        return np.array(tuple(self.line.at(x).multVec(vector(across))))

    def on_wall(self, wall: int, x: Floats, across: Points) -> Points:
        """s + id: along the wall from its start, and to the left of its middle surface."""
        curve = self.midlines(x, slice(wall, wall + 1))
        own = (across[:, None] - curve.at(0.5)) / curve.tangent(0.5)
        if curve.sweep.any():
            arm = 1 + 1j * curve.curvature * own
            own = (np.angle(arm) + 1j * (1 - np.abs(arm))) / curve.curvature
        return (own + curve.length / 2)[:, 0]

    def clearance(self, x: Floats, across: Points) -> Floats:
        """The distance from the skin; negative in the material."""
        found = [np.zeros(0)]
        for k in range(0, len(x), _BATCH):
            skin, points = self._between(*self._skins, x[k : k + _BATCH]), across[k : k + _BATCH]
            gaps = skin.distance(points[:, None]).min(axis=1)
            found.append(np.where(_is_enclosed(skin, points), -gaps, gaps))
        return np.concatenate(found)

    def beyond_hull(self, x: float, across: Points) -> Floats:
        """How far the points stand out of the convex outline of the section."""
        corners = self._between(*self._skins, x).at(np.linspace(0, 1, 13)[:, None]).ravel()
        sides = ConvexHull(as_columns(corners)).equations
        return (as_columns(across) @ sides[:, :2].T + sides[:, 2]).max(axis=1)


@dataclass(frozen=True, eq=False)
class Piece:
    """A solid, or what of it is near a member, in the coordinates of that member."""

    mesh: Mesh
    x: Floats
    across: Points
    """These two for each point of the mesh."""
    tolerance: float
    """How far its triangles may be from its faces, and those from the section of a taper."""
    along: Floats
    aside: Points
    """These two for the normal of each triangle: along the member, and in its section."""
    others: tuple[Prism, ...]
    """The members that it is fused with."""

    @classmethod
    def of(cls, mesh: Mesh, gross: Gross, others: tuple[Prism, ...] = ()) -> "Piece":
        line, tolerance = gross.line, max(1.5 * mesh.deflection, FIT * gross.size * gross.tapers)
        middles = mesh.corners.mean(axis=1)
        units = mesh.vector_areas / mesh.areas.clip(1e-12)[:, None]
        (x, across), (x_out, across_out) = map(line.coordinates, (middles, middles + 1e-3 * units))
        along, aside = x_out - x, across_out - across
        size = np.hypot(along, np.abs(aside)).clip(1e-12)
        return cls(
            mesh, *line.coordinates(mesh.points), tolerance, along / size, aside / size, others
        )

    def is_in_joint(self, points: Floats) -> Flags:
        """Whether they lie in another member of the solid."""
        held = np.zeros(len(points), dtype=bool)
        for other in self.others if len(points) else ():
            x = other.line.coordinates(points)[0]
            is_along = np.abs(x - other.line.length / 2) < other.line.length / 2 + other.size / 2
            held |= is_along & other.holds(points, 2 * self.tolerance, np.inf)
        return held


def has_walls(section: Definition) -> bool:
    """Whether thin walls can stand for it at all."""
    profile = section.profile
    if not (profile.flows and profile.solution):
        return False
    walls = profile.flows.section.walls
    is_thin = np.sum(walls.curves.length / walls.thickness) >= THIN
    return bool(is_thin and walls.cell_count == profile.solution.cell_count)


def _walls(section: Definition) -> Walls:
    flows = section.profile.flows
    assert flows
    return flows.section.walls


def _ordered_like(first: Curves, last: Curves) -> Curves:
    """The walls at the two ends of a taper are found apart, each in an order of its own."""
    if len(first) != len(last):
        raise ValueError("the walls of its two ends differ")

    def middles(curves: Curves) -> Points:
        low, high = curves.extremes()
        own, size = curves.at(0.5) - (low + high) / 2, high - low + 1e-6 * (1 + 1j) * curves.size
        return np.asarray(own.real / size.real + 1j * own.imag / size.imag)

    last = last[linear_sum_assignment(np.abs(middles(first)[:, None] - middles(last)))[1]]
    return last.flipped(dot(first.chord, last.chord) < 0)


def _is_enclosed(skin: Curves, points: Points) -> Flags:
    """By counting the curves that a ray crosses, as they may be in any order and direction."""
    # No corner of a drawing lies on a ray at this angle.
    a, b = ((ends - points[:, None]) * np.exp(-0.37j) for ends in (skin.start, skin.end))
    crosses = ((a.imag > 0) != (b.imag > 0)) & (((a.conj() * b).imag > 0) == (b.imag > 0))
    if not skin.all_straight:
        local = (points[:, None] - skin.start) / skin.tangent(0.0)
        in_circle = skin.sweep * (skin.curvature * np.abs(local) ** 2 - 2 * local.imag) < 0
        crosses ^= in_circle & ((a.conj() * b).imag * skin.sweep < 0)
    return crosses.sum(axis=1) % 2 == 1
