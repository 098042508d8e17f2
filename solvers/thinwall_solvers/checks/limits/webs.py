"""A beam's buckling mode, with the sections free to distort as well.

By Ritz's method: the unknowns are the amplitude of the mode and, along a stretch of one section,
those of a few `Shapes` as cubic splines. Normal stress, shear, and the forces that loads send
across the walls all work on them, so the moment diagram, a free end and the stiffeners count.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import LinAlgError, eigh

from ...arrays import Floats, Ints, gauss_rule, totals
from ...model.attachments import Foundation, Support
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from ..strains import strained
from .beams import Beams, ThinWalls
from .limit import Cause, Limit
from .shapes import RIGID, Hold, Shapes, section_shapes
from .spans import wall_point

# Modes are tried up to this many times the first factor.
MOST_LOWERED = 2.0
# So many stretches of a mode are tried, if each has this share of the busiest one's twisting.
BUSIEST, TAKES_PART = 4, 0.1
# A mode with less of its energy in torsion than this share hardly bends a web.
TWISTS = 0.01
# In diameters of the section: the length of a spline's pieces. A stretch has at most so many.
PIECE, MOST_PIECES = 0.7, 32
# A stiffness that holds a shape, whose own is of the order of one.
HELD = 1e6
_AT, _WEIGHTS = gauss_rule(4)


class Loss(NamedTuple):
    size: float
    """The factor of the beam's mode over the lowered one, less 1."""
    share: float
    """That of the beam's mode in the energy."""
    member: Member
    x: float
    """Where the section distorts most."""


def distorted_factors(beams: Beams, factors: Sequence[float]) -> Iterator[Limit]:
    """Of the mode that comes lowest, for each stretch that takes much off it."""
    states = [k for k, own in enumerate(factors) if 0 < own < MOST_LOWERED * factors[0]]
    if not (states and (stretches := _stretches(beams))):
        return
    modes, found = strained(beams.solution, states), list[Limit]()
    rates = beams.solution.motions[states][..., 3] @ beams.along.derivative.T
    rates /= beams.solution.mesh.element_length[:, None]
    twisting = np.sum(modes.resultants[..., 3] * rates * beams.weights, axis=2)
    for state in states:
        energy = modes.energy[state].sum() + _in_springs(beams, state)
        by_member = totals(beams.owner, twisting[state], len(beams.model.members))
        shares = np.array([abs(by_member[own.indices].sum()) for own in stretches]) / energy
        if shares.max() < TWISTS:
            continue
        busy = np.argsort(-shares)[: min(BUSIEST, np.sum(shares > TAKES_PART * shares.max()))]
        losses = [stretches[k].loss(state, factors[state], energy) for k in busy]
        worst, *others = losses = sorted(losses, key=lambda own: -own.size)
        # Buckles of the walls alone do not add up.
        estimate = factors[state] / (1 + worst.size + sum(own.size * own.share for own in others))
        if not found or estimate < found[0].estimate:
            found = [
                Limit(Cause.WEB, own.member, own.x, estimate)
                for own in losses
                if own.size >= TAKES_PART * worst.size
            ]
    yield from found


def _stretches(beams: Beams) -> list["_Stretch"]:
    spans, decks = beams.spans, defaultdict[Member, list[Foundation]](list)
    for item in beams.model.foundations:
        decks[item.member].append(item)

    def kind(member: Member) -> tuple[object, ...]:
        middle, up = member.length / 2, tuple(member.axis.axes(0)[2].round(1))
        way = spans.chain[member], spans.links[member].forward, up
        return beams.walls_at(member, middle), _holds(decks[member], middle), way

    found = []
    straight = [member for member in beams.model.members if not member.axis.sweep]
    for _, group in groupby(
        sorted(straight, key=lambda own: spans.place(own, own.length / 2)), kind
    ):
        row = list(group)
        row = row if spans.links[row[0]].forward else row[::-1]
        walls = beams.walls_at(row[0], row[0].length / 2)
        if walls and not walls.section.constants.Js:
            found.append(_Stretch(beams, row, walls, decks[row[0]]))
    return found


def _holds(decks: list[Foundation], x: float) -> tuple[Hold, ...]:
    """Springs against twist are not among them, since those are often soft."""
    return tuple(
        (point, tuple(way.round(3)))
        for item in decks
        if (point := wall_point(item, x)) is not None
        for k, way in enumerate(_in_section(item, x))
        if way.any() and (item.fixed[k] or (k < 3 and item.springs[k]))
    )


def _in_section(item: Support | Foundation, x: float) -> Floats:
    """[6, 3]: the uy, uz and rx of the section in each of its freedoms."""
    return np.kron(np.eye(2), item.directions(x) @ item.member.axis.axes(x).T)[:, 1:4].round(9)


def _in_springs(beams: Beams, state: int) -> float:
    """Twice the energy of a mode in those that act across the members, and against twist."""
    energy, motions = 0.0, beams.solution.motions[state]
    holders: list[Support | Foundation] = [*beams.model.supports, *beams.model.foundations]
    for item in holders:
        if any(item.springs):
            member, x, own = item.member, item.places[0], beams.elements(item.member)
            if isinstance(item, Support):
                moved, weights = beams.at(motions, member, np.array([x])), np.ones(1)
            else:
                moved, weights = motions[own].reshape(-1, 7), beams.weights[own].ravel()
            lever = item.points(x)[1] - member.section_at(x).constants.shear_center
            moved = moved[:, :6] + np.outer(moved[:, 3], (0, -lever.imag, lever.real, 0, 0, 0))
            turn = np.kron(np.eye(2), item.directions(x) @ member.axis.axes(x).T)
            energy += weights @ (moved @ turn.T) ** 2 @ item.springs[:6]
    return energy


@dataclass(frozen=True, eq=False)
class _Stretch:
    """Members in a row, with one section that faces one way. Places count from its start."""

    beams: Beams
    members: list[Member]
    walls: ThinWalls
    decks: list[Foundation]
    """Of the first member. Those of the others hold it alike."""

    @cached_property
    def indices(self) -> list[int]:
        return [self.beams.model.index[member] for member in self.members]

    @cached_property
    def shapes(self) -> Shapes:
        return section_shapes(self.walls, _holds(self.decks, self.members[0].length / 2))

    def shapes_at(self, x: float) -> Shapes:
        """They vary only along a taper, which is a stretch of its own."""
        first = self.members[0]
        if not (first.end_section and (walls := self.beams.walls_at(first, x))):
            return self.shapes
        if walls not in self._steps:
            self._steps[walls] = section_shapes(walls, _holds(self.decks, x)).like(self.shapes)
        return self._steps[walls]

    @cached_property
    def _steps(self) -> dict[ThinWalls, Shapes]:
        return {}

    @cached_property
    def starts(self) -> Floats:
        """Of each member, and the end of the last."""
        return np.cumsum([0, *(member.length for member in self.members)])

    @cached_property
    def start_of(self) -> dict[Member, float]:
        return dict(zip(self.members, self.starts.tolist(), strict=False))

    @cached_property
    def cuts(self) -> Floats:
        """Those that keep their shape. Unless it is free, an end is taken for one."""
        spans, first, length = self.beams.spans, self.members[0], self.starts[-1]
        held, free = (
            (own - spans.place(first, 0)) * (1 if spans.links[first].forward else -1)
            for own in (spans.cuts[spans.is_held], spans.cuts[~spans.is_held])
        )
        ends = [x for x in (0, length) if not np.any(np.abs(free - x) < 1e-3 * length)]
        return np.unique([*ends, *held[np.abs(held / length - 0.5) < 0.499]])

    @cached_property
    def knots(self) -> Floats:
        length = self.starts[-1]
        step = max(PIECE * self.walls.flexibility.strips.diameter, length / MOST_PIECES)
        ends = np.unique([0, length, *self.cuts])
        inner = [np.linspace(a, b, 3 + int((b - a) / step))[1:] for a, b in pairwise(ends)]
        return np.concatenate([[0], *inner])

    @cached_property
    def spline(self) -> BSpline:
        """Of each basis function. The curvature may jump at a cut."""
        inner = self.cuts[(self.cuts > 0) & (self.cuts < self.starts[-1])]
        knots = np.sort(np.concatenate([np.pad(self.knots, 3, "edge"), inner]))
        return BSpline(knots, np.eye(len(knots) - 4), 3)

    @cached_property
    def x(self) -> Floats:
        return (self.knots[:-1, None] + np.outer(np.diff(self.knots), _AT)).ravel()

    @cached_property
    def weights(self) -> Floats:
        return np.outer(np.diff(self.knots), _WEIGHTS).ravel()

    @cached_property
    def owner(self) -> Ints:
        return np.searchsorted(self.starts, self.x) - 1

    def _sampled(self, values: Floats) -> Floats:
        """[..., x, quantity] from [..., element, point, quantity]."""
        parts = [
            self.beams.at(values, member, self.x[self.owner == k] - self.starts[k])
            for k, member in enumerate(self.members)
        ]
        return np.concatenate(parts, axis=-2)

    @cached_property
    def stiffness(self) -> Floats:
        """[x, order, order, shape, shape], with the springs against twist."""
        found = np.array([self.shapes_at(x).elastic for x in self.x])
        for item in self.beams.model.foundations:
            middle = item.member.length / 2
            if item.member in self.start_of and (point := wall_point(item, middle)) is not None:
                turns = _in_section(item, middle)[3:] @ self.shapes.motions_at(point)
                is_own = self.owner == self.members.index(item.member)
                found[is_own, 0, 0] += turns.T * item.springs[3:6] @ turns
        return found

    @cached_property
    def geometric(self) -> Floats:
        """Likewise, for the forces that grow and for the constant ones."""
        forces = self._sampled(self.beams.forces)[..., FROM_FRAME]
        unit = np.array([self.shapes_at(x).geometric for x in self.x])
        found = np.einsum("lxr,xr...->lx...", forces, unit)
        # A load spreads on its way across the section.
        reach = max(self.walls.flexibility.strips.diameter, np.diff(self.knots).max()) / 2
        for load in self.beams.wall_loads:
            if load.member in self.start_of:
                start, end = self.start_of[load.member] + np.array([load.start, load.end])
                shares = (1 - np.maximum(start - self.x, self.x - end) / reach).clip(0, 1)
                shares *= (end - start or 1) / (shares @ self.weights)
                unit = np.tensordot(
                    load.amounts.mean(axis=1), self.shapes_at(load.middle).under_load(load.point), 1
                )
                found[:, :, 0, 0] += shares[:, None, None] * unit[:, None]
        return found

    @cached_property
    def splines(self) -> Floats:
        """[x, order, basis function]"""
        return np.stack([self.spline(self.x, order) for order in range(3)], axis=1)

    def _of_distortion(self, density: Floats) -> Floats:
        """The matrix of the unknowns [basis function, shape]."""
        own = density[..., RIGID:, RIGID:] * self.weights[:, None, None, None, None]
        half = np.einsum("xabij,xbn->xainj", own, self.splines, optimize=True)
        whole = np.tensordot(self.splines, half, ((0, 1), (0, 1)))
        return whole.reshape(len(whole) * own.shape[-1], -1)

    @cached_property
    def matrices(self) -> tuple[Floats, ...]:
        """The elastic one, with what holds the shapes, and the two geometric ones."""
        K, count = self._of_distortion(self.stiffness), self.shapes.nodal.shape[1] - RIGID
        held = [np.kron(self.spline(x), np.eye(count)) for x in self.cuts]
        for item in self.beams.model.supports:
            if item.member not in self.start_of:
                continue
            x = self.start_of[item.member] + item.at
            if (point := wall_point(item, item.at)) is not None:
                ways = _in_section(item, item.at)[np.add(item.fixed, item.springs)[:6] > 0]
                held.append(
                    np.kron(self.spline(x), ways @ self.shapes_at(x).motions_at(point)[:, RIGID:])
                )
            elif item.fixed[6]:
                held.append(np.kron(self.spline(x, 1), np.eye(count)))
        if held:
            rows = np.vstack(held)
            rows /= np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-300)
            K += HELD * K.diagonal().max() * rows.T @ rows
        return K, *map(self._of_distortion, self.geometric)

    def loss(self, state: int, factor: float, energy: float) -> Loss:
        """Of a mode with this factor, and twice this energy."""
        beams = self.beams
        motions = beams.solution.motions[state]
        rates = beams.along.derivative @ motions / beams.solution.mesh.element_length[:, None, None]
        orders = motions[..., 1:4], rates[..., 1:4], rates[..., [5, 4, 6]] * (1, -1, 1)
        mode = self._sampled(np.array(orders)) * self.weights[:, None] / np.sqrt(energy)

        def bordered(corner: float, density: Floats, inner: Floats) -> Floats:
            work = np.einsum("axi,xabij->xbj", mode, density[..., :RIGID, RIGID:])
            edge = np.tensordot(self.splines, work, ((0, 1), (0, 1))).reshape(1, -1)
            return np.block([[corner, edge], [edge.T, inner]])

        # The share of the mode's work that the constant forces do, by their part in the stresses.
        growing, constant = self._sampled(beams.forces)[..., FROM_FRAME[:4]] @ (
            self.walls.flexibility.strips.unit_stresses.reshape(-1, 4).T
        )
        whole = factor * growing + constant
        share = np.clip(np.vdot(constant, whole) / (np.vdot(whole, whole) or inf), -10, 0.9)
        K, G, G_constant = self.matrices
        held = bordered(1 - share, self.stiffness + self.geometric[1], K + G_constant)
        work = -factor * bordered((share - 1) / factor, self.geometric[0], G)
        try:
            (root,), shape = eigh(work, held, subset_by_index=[len(K)] * 2)
        except LinAlgError:  # constant forces buckle it; or else the shapes do not suit the section
            return Loss(inf if G_constant.any() else 0.0, 1.0, self.members[0], 0.0)
        sizes = self.splines[:, 0] @ shape[1:].reshape(self.splines.shape[2], -1)
        sizes = np.linalg.norm(sizes @ self.shapes.nodal[:, RIGID:].T, axis=1)
        k = self.owner[peak := sizes.argmax()]
        x = float(self.x[peak] - self.starts[k])
        return Loss(
            max(float(root) - 1, 0.0), float(held[0, 0] * shape[0, 0] ** 2), self.members[k], x
        )
