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
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from .beams import Beams, ThinWalls
from .limit import Cause

# Terms of the series, for each span.
TERMS = np.arange(1, 25)
_AT, _WEIGHTS = gauss_rule(32)
# From the values at the ends and the middle to the shares of those points.
_PARABOLA = _WEIGHTS[:, None] * np.vander(_AT, 3) @ np.linalg.inv(np.vander([0, 0.5, 1]))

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
    for own in _on_walls(beams):
        if walls := beams.walls_at(own.member, float(own.x[len(own.x) // 2])):
            alike[walls].append(own)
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
    bedded = beams.bedded
    for member, point in bedded.items():  # the loads and its reactions together, by equilibrium
        own = beams.elements(member)
        rates = -beams.along.derivative @ beams.forces[0, own, :, 1:4]
        Fy, Fz, Mx = (rates * beams.along.weights[:, None]).reshape(-1, 3).T
        lever = point - member.section.constants.shear_center
        amounts: Floats = np.column_stack([Fy, Fz, Mx - lever.real * Fz + lever.imag * Fy])
        yield Distorting(member, beams.x[own].ravel(), amounts[None], point)
    for load in beams.wall_loads:
        if load.start == load.end:
            yield Distorting(load.member, np.array([load.start]), load.amounts[:1], load.point)
        elif load.member not in bedded:
            length = load.end - load.start
            amounts = length * _PARABOLA @ load.amounts[:1]
            yield Distorting(load.member, load.start + length * _AT, amounts, load.point)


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
