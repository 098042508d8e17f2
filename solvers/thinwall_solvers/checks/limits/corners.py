"""Corners at which two open sections meet end to end. The beam model keeps their shape there."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from math import atan2, radians, sin
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, dot
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from .beams import Beams, ThinWalls
from .distortion import Added
from .limit import Cause, Limit, Quantity

# Members that turn by less than this are in line.
IN_LINE = radians(3)
# A gentle kink is a bend at one place. From the second angle on, where the beam model frees the
# warping, each member has only its own end to distort, which is so many times softer.
KINK, CORNER, IN_A_CORNER = radians(20), radians(45), 5.0


class End(NamedTuple):
    member: Member
    x: float
    walls: ThinWalls
    angle: float
    inwards: complex
    """In its section: the side that the other member turns to."""


def _ends(beams: Beams, pair: list[tuple[Member, float]]) -> Iterator[End]:
    for (member, x), (other, y) in (pair, pair[::-1]):
        walls = beams.walls_at(member, x)
        if walls and not member.section.constants.Js and beams.walls_at(other, y):
            along, *across = member.axis.axes(x) @ other.axis.axes(y)[0] * (-1 if y else 1)
            turn = complex(*across)
            if abs(turn) > IN_LINE:
                angle = atan2(abs(turn), along if x else -along)
                yield End(member, x, walls, angle, complex(np.round(turn / abs(turn), 2)))


def at_corners(beams: Beams, resultants: Floats) -> Iterator[Added]:
    """Unless a stiffener does, the flanges have to turn their lateral moments into torque."""
    stiffened = defaultdict(list)
    for item in (*beams.model.stiffeners, *beams.model.supports):
        stiffened[item.member].append(item.places[0])
    for pair in beams.corners:
        reach = abs(pair[0][0].section.profile.size)
        if not any(abs(at - x) < reach for member, x in pair for at in stiffened[member]):
            for member, x, walls, angle, inwards in _ends(beams, pair):
                forces = beams.at(resultants, member, np.array([x]))[:, 0, FROM_FRAME[:4]]
                forces *= (0, abs(inwards.real), abs(inwards.imag), 1)
                energy = np.sum(forces @ _compliance(walls, inwards) * forces, axis=1)
                gain = np.interp(angle, (KINK, CORNER), (1, IN_A_CORNER))
                yield Cause.CORNER, member, x, gain * 2 * sin(angle / 2) ** 2 * energy


@lru_cache(maxsize=256)
def _compliance(walls: ThinWalls, inwards: complex) -> Floats:
    return walls.flexibility.local_compliance(walls.flexibility.in_bend(inwards)[0])


def corner_twists(beams: Beams) -> Iterator[Limit]:
    """The web of a corner takes the shear M / h over its depth h. At e from the shear center, as
    in a channel, that is a bimoment M e, which twists a member by up to M e / G J."""
    offsets = {}
    for walls in beams.groups:
        panels, center = walls.flexibility.panels, walls.section.constants.shear_center
        if (distance := panels.distance(center).min()) > panels.thickness.max():
            offsets[walls] = distance * center / (abs(center) or 1)
    if not any(offsets.values()):
        return
    moved = np.abs(beams.solution.motions[0][..., :3]).max()
    for pair in beams.corners:
        for member, x, walls, angle, inwards in _ends(beams, pair):
            if angle > CORNER and walls in offsets:
                My, Mz = beams.at(beams.forces, member, np.array([x]))[0, 0, 4:6]
                moment = dot(inwards, np.array(-Mz + 1j * My))
                bimoment = moment * (offsets[walls] / inwards).imag
                twist = float(abs(bimoment) / member.material.G / member.section.constants.J)
                if twist * min(own.length for own, _ in pair) > 2 * moved:
                    yield Limit(Cause.CORNER_TWIST, member, x, twist, Quantity.TWIST, governs=True)
