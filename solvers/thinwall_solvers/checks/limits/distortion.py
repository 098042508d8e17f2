"""The energy that a state gains as its sections distort: in bends, and under loads on one wall.

Between two cuts that keep their shape, the loads that distort are a series of sines, and each term
meets the compliance of its half-wavelength. By Castigliano's theorem, the share of that energy in
the beam's own is the share by which its flexibility grows.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import pi
from typing import TypeAlias

import numpy as np

from ...arrays import Floats, gauss_rule
from ...model.loads import LineLoad, PointLoad
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from .beams import NEAR, Beams, ThinWalls, wall_point
from .limit import Cause

# Terms of the series, for each span.
TERMS = np.arange(1, 25)
_AT, _WEIGHTS = gauss_rule(24)

Added: TypeAlias = tuple[Cause, Member, float, Floats]
"""At a place of a member, twice the energy of each state."""


@dataclass(frozen=True, eq=False)
class Distorting:
    """Loads at some places of a member, as amounts [state, place, load] of a few unit loads."""

    member: Member
    x: Floats
    amounts: Floats
    point: complex = 0j


def in_bends(beams: Beams, resultants: Floats) -> Iterator[Added]:
    """The normal stresses of an arc press its walls towards the neutral axis. That flattens a tube
    (von Kármán), curls flanges (Bleich), and twists those that bend sideways."""
    alike = defaultdict(list)
    for member in beams.model.members:
        if member.axis.sweep and (walls := beams.walls_at(member, member.length / 2)):
            _, about_y, about_z = member.axis.curvature
            own, bend = beams.elements(member), complex(about_z, -about_y)
            amounts = resultants[:, own][..., FROM_FRAME[:4]] * beams.weights[own, :, None]
            loads = Distorting(member, beams.x[own].ravel(), amounts.reshape(len(amounts), -1, 4))
            alike[walls, complex(f"{bend.real:.3e}{bend.imag:+.3e}j")].append(loads)
    for (walls, bend), found in alike.items():
        unit, stiffening = walls.flexibility.in_bend(bend / abs(bend))
        compliance = _Compliance(walls, abs(bend) * unit, abs(bend) ** 2 * stiffening)
        yield from _series(beams, Cause.BEND, found, compliance)


def under_loads(beams: Beams) -> Iterator[Added]:
    """Of the one state of a static solution."""
    alike = defaultdict(list)
    for loads in _on_walls(beams):
        if walls := beams.walls_at(loads.member, float(loads.x.mean())):
            alike[walls].append(loads)
    for walls, found in alike.items():
        points = {point: k for k, point in enumerate(dict.fromkeys(own.point for own in found))}
        unit = np.hstack([walls.flexibility.at_point(point) for point in points])
        spread = []
        for own in found:
            amounts = np.zeros((1, len(own.x), len(points), 3))
            amounts[:, :, points[own.point]] = own.amounts
            spread.append(Distorting(own.member, own.x, amounts.reshape(1, len(own.x), -1)))
        yield from _series(beams, Cause.ECCENTRIC, spread, _Compliance(walls, unit))


def _on_walls(beams: Beams) -> Iterator[Distorting]:
    """Fy, Fz and Mx of the loads and the reactions that act on one wall."""
    model, bedded = beams.model, {}
    for item in model.foundations:
        if (point := wall_point(item, item.member.length / 2)) is not None:
            bedded[item.member] = point
    for member, point in bedded.items():  # the loads and its reactions together, by equilibrium
        own = beams.elements(member)
        rates = -beams.along.derivative @ beams.forces[0, own, :, 1:4]
        Fy, Fz, Mx = (rates * beams.along.weights[:, None]).reshape(-1, 3).T
        lever = point - member.section.constants.shear_center
        amounts: Floats = np.column_stack([Fy, Fz, Mx - lever.real * Fz + lever.imag * Fy])
        yield Distorting(member, beams.x[own].ravel(), amounts[None], point)
    for load in model.loads:
        if isinstance(load, PointLoad) or (
            isinstance(load, LineLoad) and load.member not in bedded
        ):
            start, end = load.places[0], load.places[-1]
            if (point := wall_point(load, (start + end) / 2)) is not None:
                given: Floats = np.linspace(start, end, 1 if start == end else 3)
                amounts = np.array([_in_section(load.member, x, load.vectors(x)) for x in given])
                if start < end:
                    given = start + (end - start) * _AT
                    amounts = (end - start) * _PARABOLA @ amounts
                yield Distorting(load.member, given, amounts[None], point)
    for support, forces in zip(model.supports, beams.solution.support_forces(0), strict=True):
        if (point := wall_point(support, support.at)) is not None:
            amounts = _in_section(support.member, support.at, forces[:6].reshape(2, 3))
            yield Distorting(support.member, np.array([support.at]), amounts[None, None], point)


# From the values at the ends and the middle to the shares of the Gauss points.
_PARABOLA = _WEIGHTS[:, None] * np.vander(_AT, 3) @ np.linalg.inv(np.vander([0, 0.5, 1]))


def _in_section(member: Member, x: float, vectors: Floats) -> Floats:
    return (vectors @ member.axis.axes(x).T).ravel()[1:4]


class _Compliance:
    """Of some unit loads. It is solved in steps of the half-wavelength, as they are needed."""

    def __init__(self, walls: ThinWalls, unit: Floats, stiffening: Floats | float = 0.0) -> None:
        self._waves = walls.flexibility.waves
        self._at = lru_cache(maxsize=None)(
            lambda step: walls.flexibility.compliance(unit, float(self._waves[step]), stiffening)
        )

    def energy(self, amounts: Floats, k: Floats) -> Floats:
        """[state, term] for amounts [state, term, load] with the wave numbers k."""
        steps = np.interp(np.log(k), np.log(self._waves), np.arange(len(self._waves)))
        below = steps.astype(int).clip(max=len(self._waves) - 2)
        found = np.zeros((2, *amounts.shape[:2]))
        for step in np.unique(below).tolist():
            own = amounts[:, below == step]
            for side in (0, 1):
                found[side][:, below == step] = np.sum(own @ self._at(step + side) * own, axis=2)
        return found[0].clip(0) ** (1 - steps + below) * found[1].clip(0) ** (steps - below)


def _series(
    beams: Beams, cause: Cause, found: list[Distorting], compliance: _Compliance
) -> Iterator[Added]:
    spans = beams.spans
    span, along = spans.locate(np.concatenate([spans.place(own.member, own.x) for own in found]))
    amounts = np.concatenate([own.amounts for own in found], axis=1)
    source = np.repeat(np.arange(len(found)), [len(own.x) for own in found])
    x, order = np.concatenate([own.x for own in found]), np.argsort(span, kind="stable")
    used, first, number = np.unique(span[order], return_index=True, return_inverse=True)
    # A free end is the crest of each wave.
    is_free, lengths = ~spans.is_held[used], spans.lengths[used, None]
    k = pi * (TERMS - is_free.sum(axis=1, keepdims=True) / 2) / lengths
    waves = np.sin(k[number] * along[order, None] + pi / 2 * is_free[number, :1])
    terms = np.stack(
        [np.add.reduceat(amounts[:, order] * own[:, None], first, 1) for own in waves.T], 2
    )
    energy = compliance.energy(terms.reshape(len(terms), k.size, -1), k.ravel().clip(1e-300))
    energy = np.sum(energy.reshape(-1, *k.shape) * np.where(k > 0, 2, 1) / lengths, axis=2)
    size = np.abs(amounts[:, order] / np.abs(amounts).max(axis=(0, 1)).clip(1e-300)).sum(
        axis=(0, 2)
    )
    largest = np.lexsort((-size * np.abs(waves[:, 0]), number))[first]
    for row, own in zip(order[largest].tolist(), energy.T, strict=True):
        yield cause, found[source[row]].member, float(x[row]), own


def at_corners(beams: Beams, resultants: Floats) -> Iterator[Added]:
    """Where two open sections meet end to end in the plane of their webs, the flanges have to turn
    their lateral moments into torque, unless a stiffener does."""
    model, stiffened = beams.model, defaultdict(list)
    for item in (*model.stiffeners, *model.supports):
        stiffened[item.member].append(item.places[0])
    for places in (own for pair in beams.corners for own in (pair, pair[::-1])):
        (member, x), (other, y) = places
        reach = abs(member.section.profile.size)
        if any(abs(at - own) < reach for m, own in places for at in stiffened[m]):
            continue
        walls = beams.walls_at(member, x)
        if not walls or member.section.constants.Js or not beams.walls_at(other, y):
            continue
        onwards = member.axis.axes(x) @ other.axis.axes(y)[0] * (1 if 2 * y < other.length else -1)
        cosine, turn = onwards[0] * (1 if 2 * x > member.length else -1), complex(*onwards[1:])
        if abs(turn) > NEAR and cosine > -0.9:
            inwards = complex(np.round(turn / abs(turn), 2))
            forces = beams.at(resultants, member, np.array([x]))[:, 0, FROM_FRAME[:4]]
            forces *= (0, abs(inwards.real), abs(inwards.imag), 1)
            energy = np.sum(forces @ _corner_compliance(walls, inwards) * forces, axis=1)
            yield Cause.CORNER, member, x, (1 - cosine) * energy


@lru_cache(maxsize=256)
def _corner_compliance(walls: ThinWalls, inwards: complex) -> Floats:
    return walls.flexibility.local_compliance(walls.flexibility.in_bend(inwards)[0])
