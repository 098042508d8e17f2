"""The motions and the resultants of a beam that fit the cuts of a shell."""

from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from ..arrays import Floats, Ints, Points, gauss_rule
from ..collocation import collocation
from ..model.loads import LineLoad
from ..model.pieces import Pieces
from .cuts import SAME_PLACE, Cut, Cuts, runs

# The steps in which a load is summed between two cuts.
SPAN_STEPS = 16


class Fit:
    """Of one member, at the places x [element, point]. No element there spans a slab's end."""

    def __init__(self, cuts: Cuts, pieces: Pieces, index: int, x: Floats) -> None:
        self.cuts, self.mesh, self.index, self.x = cuts, cuts.mesh, index, x
        self.member = member = cuts.model.members[index]
        own = [pieces[k] for k in pieces.of[member]]
        self._knots = [piece.knot for piece in own]
        self._constants = [member.stiffness_at(knot)[0] for knot in self._knots]
        self._anchors = [piece.anchor for piece in own]

    def _between_knots(self, values: list[complex] | list[float], x: Floats) -> Points:
        return np.interp(x, self._knots, values)  # type: ignore[return-value]

    @cached_property
    def _shear_centers(self) -> Points:
        return self._between_knots([own.shear_center for own in self._constants], self.x)

    def motions(self, motions: Floats) -> Floats:
        """From [state, node, 6] to [state, element, point, 7]."""
        cuts = self.cuts.whole[self.index]
        means = np.array(
            [
                motions[:, cut.nodes].reshape(len(motions), -1)
                @ cut.in_global_axes(cut.section.means).T
                for cut in cuts
            ]
        )
        stations, middles = np.array([cut.x for cut in cuts]), self.x.mean(axis=1, keepdims=True)
        parts = list(runs(stations, self.mesh.order))
        inwards = self.x + 1e-6 * (middles - self.x)
        part = np.searchsorted([stations[own.start] for own in parts[1:]], inwards)
        found = np.empty((*self.x.shape, len(motions), 7))
        for k, own in enumerate(parts):
            start, length = stations[own.start], np.ptp(stations[own])
            share = (self.x[part == k] - start) / length
            weights = collocation(own.stop - own.start).interpolation(share)
            values = np.tensordot(weights, means[own], 1)
            if own.stop - own.start == 2:  # beside a hole, the rotations tell the curvature
                bulge = np.multiply.outer(
                    length * share * (1 - share) / 2, np.diff(means[own], axis=0)[0]
                )
                values[..., 1:3] += bulge[..., [5, 4]] * (-1, 1)
            found[part == k] = values
        found[..., 1] -= found[..., 3] * self._shear_centers.imag[..., None]
        found[..., 2] += found[..., 3] * self._shear_centers.real[..., None]
        return found.transpose(2, 0, 1, 3)

    def resultants(self, forces: Floats, motion: Floats) -> Floats:
        """[element, point, 9], from the forces on the shell's elements and the fitted motion."""
        bounds, walls = self.cuts.bounds[self.index], self.cuts.walls_of(self.index)
        stations = [cut.x for cut in bounds]
        slab = np.searchsorted(stations, self.mesh.x[walls].mean(axis=(1, 2))) - 1
        own_slab = np.searchsorted(stations[1:-1], self.x.mean(axis=1))
        offset, axes = -self._between_knots(self._anchors, self.x), self.member.axis.axes(self.x)
        centroids = self.member.axis.point(self.x) + offset.real[..., None] * axes[..., 1, :]
        centroids += offset.imag[..., None] * axes[..., 2, :]
        found = np.zeros((*self.x.shape, 9))
        for k in np.unique(own_slab).tolist():
            own, (first, last) = own_slab == k, bounds[k : k + 2]
            found[own, :, :7] = self._in_slab(first, last, walls[slab == k], forces, self.x[own])
            found[own, :, 3:6] -= np.cross(centroids[own] - first.origin, found[own, :, :3])
        for part in (slice(0, 3), slice(3, 6)):
            found[..., part] = np.einsum("epij,epj->epi", axes, found[..., part])
        _, Vy, Vz, T, _, _, B, Tsv, Tw = np.moveaxis(found, -1, 0)
        T -= self._shear_centers.real * Vz - self._shear_centers.imag * Vy
        Tsv[:] = T
        if self._constants[0].Cw:
            GJ = self.member.material.G * self._between_knots(
                [c.J for c in self._constants], self.x
            )
            rule, length = collocation(self.x.shape[1]), np.ptp(self.x, axis=1)[:, None]
            Tsv[:] = GJ * (motion[..., 3] @ rule.derivative.T) / length
            Tw[:] = T - Tsv
            rise = length * (Tw @ rule.integral_from_start.T)
            B += rise - rise[:, -1:] * rule.points
        else:
            B[:] = 0
        return found

    def of_simple_span(self, load: LineLoad, start: float, end: float) -> Floats:
        """[element, point, 9]: what a load adds between two places that it was lumped at."""
        x = np.linspace(start, end, SPAN_STEPS + 1)
        forces = np.array([load.vectors(own)[0] for own in x.tolist()])
        passed = cumulative_trapezoid(forces, x, axis=0, initial=0)
        areas = cumulative_trapezoid(passed, x, axis=0, initial=0)
        shears = areas[-1] / (end - start) - passed
        along = self.member.axis.axes((start + end) / 2)[0]
        moments = np.cross(np.outer((x - start) / (end - start), areas[-1]) - areas, along)
        own = np.abs(self.x.mean(axis=1) - (start + end) / 2) < (end - start) / 2
        found = np.zeros((*self.x.shape, 9))
        for part, values in ((slice(0, 3), shears), (slice(3, 6), moments)):
            axes = self.member.axis.axes(self.x[own])
            found[own, :, part] = np.einsum(
                "epij,epj->epi", axes, CubicSpline(x, values)(self.x[own])
            )
        return found

    def _in_slab(self, first: Cut, last: Cut, elements: Ints, forces: Floats, x: Floats) -> Floats:
        """[..., 7]: the global force, its moment about the first cut's origin, and the bimoment.

        The nodal forces F are those of the resultants R at the ends and of a load q between them:
        Σ F φ = R(1) φ(1) - R(0) φ(0) + ∫ q φ ds. Each polynomial φ up to the order of the elements
        gives an equation, and together they give both R and a polynomial q.
        """
        mesh, order = self.mesh, self.mesh.order
        nodes, own = mesh.elements[elements].ravel(), forces[elements].reshape(-1, 6)
        share = (mesh.x[elements].ravel() - first.x) / (last.x - first.x)
        wrenches = own.copy()
        wrenches[:, 3:] += np.cross(mesh.nodes[nodes] - first.origin, own[:, :3])
        points, weights = gauss_rule(order + 1)
        inside, ends = (legendre.legvander(2 * s - 1, order).T for s in (points, np.arange(2.0)))
        equations = np.hstack([ends * (-1, 1), (inside * weights) @ inside[:-2].T])
        work = legendre.legvander(2 * share - 1, order).T @ wrenches
        start, _, *load = np.linalg.solve(equations, work)
        places = (x - first.x) / (last.x - first.x)
        passed = legendre.legval(2 * places - 1, legendre.legint(load, lbnd=-1, scl=0.5))
        bimoments = []
        for cut, side in ((first, 1), (last, -1)):
            there = (
                np.abs(share - (side < 0)) * (last.x - first.x) <= SAME_PLACE * self.member.length
            )
            warping = cut.in_global_axes(cut.section.modes[6:]).reshape(-1, 6)
            slots = np.searchsorted(cut.nodes, nodes[there]).clip(max=len(cut.nodes) - 1)
            bimoments.append(side * (own[there] * warping[slots]).sum())
        bimoment = np.interp(places, (0, 1), bimoments)
        return np.concatenate([start - np.moveaxis(passed, 0, -1), bimoment[..., None]], axis=-1)
