"""The middle surfaces of a member's walls."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy.optimize import linear_sum_assignment

from ...arrays import Flags, Floats, Ints, Points, cross
from ...errors import GeometryError, InputError, blamed_on
from ...findings import Finding
from ...model.member import Member
from ...model.names import BEAM, TRUSS
from ...model.section import Section
from ...section.curves import Curves
from ...section.walls import Walls
from ..mesh import lobatto_points
from .fillets import Fit, fit_to_outline

# A section that is smaller than so many thicknesses of its walls has no plates.
THIN = 3
# Shares by which the walls may miss a constant of their outline: with a warning, and at all.
DOUBTFUL, UNFIT = 0.03, 0.15
# The lips of a slit are parted by this share of their thickness.
SLIT = 0.1
# Along a taper, the centroid and the anchor follow polynomials of this degree.
TAPER_DEGREE = 4


@dataclass(frozen=True, eq=False)
class Midlines:
    """A point of a wall is x + is, or x and the fraction of the wall's width."""

    member: Member
    first: Fit
    last: Fit
    """Wall for wall and node for node as `first`."""

    @classmethod
    def of(cls, member: Member) -> "Midlines":
        with blamed_on(member.name):
            if member.kind not in (BEAM, TRUSS):
                raise InputError(
                    f"a {member.kind} member has no walls. Leave it out of the shell members."
                )
            first = _fit(member.section)
            if member.end_section is None:
                return cls(member, first, first)
            return cls(member, first, _in_order_of(first, _fit(member.end_section)))

    @property
    def walls(self) -> Walls:
        """At the start, as they were drawn."""
        return self.first.walls

    @property
    def count(self) -> int:
        return len(self.walls.curves)

    @cached_property
    def thinnest(self) -> float:
        return float(min(self.walls.thickness.min(), self.last.walls.thickness.min()))

    @property
    def findings(self) -> list[Finding]:
        name, miss = max(self.first.miss, self.last.miss, key=lambda own: abs(own[1]))
        text = (
            "As a shell, {member} has {miss} in {name}, since parts of its section are no thin "
            "walls. Compare with the beam model."
        )
        size = f"an error of {miss:+.0%}"
        return [Finding(text, member=self.member.name, miss=size, name=name)] * (
            abs(miss) > DOUBTFUL
        )

    def blend(self, first: Any, last: Any, x: Any) -> Any:
        return first + (last - first) * (x / self.member.length)

    def width(self, wall: Any, x: Any) -> Floats:
        return self.blend(self.walls.curves.length[wall], self.last.walls.curves.length[wall], x)

    def thickness(self, wall: Any, x: Any) -> Floats:
        return self.blend(self.walls.thickness[wall], self.last.walls.thickness[wall], x)

    def curves(self, x: float) -> Curves:
        """From the centroid."""
        a, b = self.walls.curves, self.last.walls.curves
        start, end = self.blend(a.start, b.start, x), self.blend(a.end, b.end, x)
        drawn = Curves.between(start, end, self.blend(a.sweep, b.sweep, x))
        return drawn.moved(-self._along(x)[0])

    def point(self, wall: Ints, x: Floats, fraction: Floats) -> Points:
        """From the centroid."""
        drawn = self.walls.curves[wall].at(fraction)
        if self.last is not self.first:
            drawn = self.blend(drawn, self.last.walls.curves[wall].at(fraction), x)
        return drawn - self._along(x)[0]

    def nearest(self, x: float, points: Any) -> tuple[Ints, Floats, Floats]:
        """For points of the section: the wall, the fraction of it, and the distance."""
        curves, points = self.curves(x), np.asarray(points)[..., None]
        fractions = curves.fraction_nearest(points)
        distances = np.abs(curves.at(fractions) - points)
        wall = distances.argmin(axis=-1)
        return wall, np.take_along_axis(fractions, wall[..., None], -1)[..., 0], distances.min(-1)

    def position(self, x: Any, point: Any) -> Floats:
        """[..., 3] in global axes."""
        offset, axes = np.asarray(point - self._along(x)[1])[..., None], self.member.axis.axes(x)
        across = offset.real * axes[..., 1, :] + offset.imag * axes[..., 2, :]
        return self.member.axis.point(x) + across

    @cached_property
    def faces_left(self) -> Flags:
        """Plies are stacked away from the centroid; on a wall in line with it, to +z or else +y."""
        curves = self.curves(0.0)
        tangent = curves.tangent(0.5)
        away = cross(tangent, curves.at(0.5)) / curves.size
        return np.where(np.abs(away) > 1e-6, away, tangent.real - 1e-3 * tangent.imag) > 0

    def _along(self, x: Any) -> Any:
        """The centroid in the drawing, and the anchor from there."""
        return polynomial.polyval(np.asarray(x) / self.member.length, self._series)

    @cached_property
    def _series(self) -> Any:
        member = self.member
        shares = (lobatto_points(TAPER_DEGREE) + 1) / 2 if member.end_section else np.zeros(1)
        values = [
            (member.section_at(x).constants.centroid, member.anchor_at(x))
            for x in shares * member.length
        ]
        return np.linalg.solve(np.vander(shares, increasing=True), np.array(values, complex))


@lru_cache(maxsize=256)
def _fit(section: Section) -> Fit:
    profile = section.profile
    remedy = "Leave it a beam, or give it a thin-walled section."
    if profile.solution is None:
        raise InputError(f"{section.name} has constants only, and no walls to mesh. {remedy}")
    walls = profile.flows and profile.flows.section.walls
    if (
        walls
        and walls.cell_count == profile.solution.cell_count
        and walls.curves.size >= THIN * np.average(walls.thickness, weights=walls.curves.length)
        and not (section.laminate and section.width < section.laminate.thickness)
    ):
        fit = fit_to_outline(_with_open_slits(walls), section)
        if abs(fit.miss[1]) < UNFIT or profile.has_slender_walls:
            return fit
    raise InputError(f"{section.name} is too stocky for a shell: it has no thin walls. {remedy}")


def _with_open_slits(walls: Walls) -> Walls:
    """The mesh is joined wherever it touches, and the lips of a slit are drawn at one point."""
    nodes, curves = walls.nodes, walls.curves
    tips = np.flatnonzero(np.bincount(walls.ends.ravel()) == 1)
    touching = np.abs(nodes[tips, None] - nodes) < 1e-2 * walls.thickness.min()
    is_lip = np.isin(walls.ends, tips[touching.sum(axis=1) > 1])
    if not is_lip.any():
        return walls
    start, end = is_lip.T * np.minimum(SLIT / 2 * walls.thickness / curves.length, 0.1)
    sweep = curves.sweep * (1 - start - end)
    return replace(walls, curves=Curves(curves.at(start), curves.at(1 - end), sweep, curves.source))


def matching_walls(first: Walls, second: Walls, distances: Floats) -> tuple[Ints, Flags] | None:
    """For each wall of the first: its like in the second, and whether that runs the other way.
    `distances` is [wall, wall, way]. None if the walls are not connected alike."""
    if first.ends.shape != second.ends.shape or first.node_count != second.node_count:
        return None
    own, other = linear_sum_assignment(distances.min(axis=2))
    backwards = distances[own, other].argmin(axis=1) == 1
    ends = np.where(backwards[:, None], second.ends[other, ::-1], second.ends[other])
    pairs = np.unique(first.ends * first.node_count + ends)
    return (other, backwards) if len(pairs) == first.node_count else None


def _in_order_of(first: Fit, last: Fit) -> Fit:
    """The walls found in an outline come in any order. They are paired by where they lie in the
    box of their section, and by which way they run."""
    if first.walls.ends.shape == last.walls.ends.shape and first.is_drawn:
        turn = np.angle(first.walls.curves.chord / last.walls.curves.chord)
        if (first.walls.ends == last.walls.ends).all() and np.abs(turn).max() < 1:
            return last

    def marks(curves: Curves) -> Points:
        low, high = curves.extremes()
        points, size = curves.at(np.array([[0], [0.5], [1]])) - (low + high) / 2, high - low
        size += 0.01 * abs(size) * (1 + 1j)
        scaled = points.real / size.real + 1j * points.imag / size.imag
        return np.vstack([scaled, curves.tangent(0.5)]).T

    own, others = marks(first.walls.curves), last.walls.curves
    ways = np.stack([marks(others), marks(others.flipped())], axis=1)
    distances = (np.abs(own[:, None, None] - ways) ** 2).sum(axis=-1)
    if (match := matching_walls(first.walls, last.walls, distances)) is None:
        raise GeometryError(
            "the sections at its two ends have different walls, so it cannot be a shell. Draw "
            "both as centerlines, or leave it a beam."
        )
    other, backwards = match
    node = np.empty(first.walls.node_count, int)
    node[first.walls.ends] = np.where(
        backwards[:, None], last.walls.ends[other, ::-1], last.walls.ends[other]
    )
    walls = Walls(others[other].flipped(backwards), first.walls.ends, last.walls.thickness[other])
    return replace(last, walls=walls, areas=last.areas[node], twisting=last.twisting[other])
