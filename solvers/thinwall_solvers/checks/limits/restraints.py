"""Restraints against twist that reach the section through its web.

The beam model holds the whole section. Here the web's own flexibility is put in series with each
such restraint, as in the U-frame of EN 1994-1-1, 6.4.2, to give a softer beam model. A cope becomes
a hinge in torsion, across which no bimoment passes.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf, pi
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ...model.attachments import Foundation, Hinge, Support
from ...model.loads import Settlement
from ...model.member import Member
from ...model.model import Model
from ...model.names import BEAM, FREEDOMS
from ...section.stresses import FROM_FRAME
from .beams import Beams, ThinWalls, critical_factor
from .limit import Cause, Limit
from .openings import Zone
from .spans import NEAR, wall_point

# A spring that the web softens by less than this share is left as it is.
SOFTER = 0.05
# The end of a member distorts so many times as much as its middle: between the 2 of a twisting
# flange and the 4 of a bending one.
AT_END = 2.6

Holder = TypeVar("Holder", Support, Foundation)
Place: TypeAlias = tuple[Member, float]


def softened(beams: Beams, zones: list[Zone]) -> Iterator[tuple[Cause, Model, list[Place]]]:
    """For each cause that it has: the model with that one and those before it, and the places."""
    model = beams.model
    if seats := _softer(beams, model.supports):
        loads = [
            replace(own, support=seats[own.support], motions=_without_twist(own))
            if isinstance(own, Settlement) and own.support in seats
            else own
            for own in model.loads
        ]
        supports = tuple(seats.get(own, own) for own in model.supports)
        model = replace(model, supports=supports, loads=tuple(loads))
        yield Cause.SEAT, model, [(own.member, own.at) for own in seats]
    if decks := _softer(beams, model.foundations):
        model = replace(model, foundations=tuple(decks.get(own, own) for own in model.foundations))
        yield Cause.RESTRAINED, model, [(own.member, own.member.length / 2) for own in decks]
    if copes := [
        _hinge(own)
        for own in zones
        if own.net.is_severed and own.member.kind == BEAM and not own.net.walls.section.constants.Js
    ]:
        model = replace(model, hinges=(*model.hinges, *copes))
        yield Cause.COPED_END, model, [(own.member, own.at) for own in copes]


def _without_twist(settlement: Settlement) -> tuple[float, ...]:
    return tuple(
        value * (name != "rx") for name, value in zip(FREEDOMS, settlement.motions, strict=True)
    )


def _softer(beams: Beams, holders: tuple[Holder, ...]) -> dict[Holder, Holder]:
    found = {}
    for item in holders:
        if changes := _in_series(beams, item):
            found[item] = replace(item, **changes)
    return found


def _in_series(beams: Beams, item: Support | Foundation) -> dict[str, Any]:
    """Its `fix` and `springs` with the web's flexibility, if that is notable."""
    member, x = item.member, sum(item.places) / len(item.places)
    if (point := wall_point(item, x)) is None or not (walls := beams.walls_at(member, x)):
        return {}
    along = np.abs(item.directions(x) @ member.axis.axes(x)[0])
    twist, springs = 3 + int(along.argmax()), list(item.springs)
    stiffness = inf if item.fixed[twist] else springs[twist]
    compliance = _web_compliance(beams, item, walls, point) if stiffness else 0.0
    if along.max() < 0.9 or not compliance or stiffness * compliance < SOFTER:
        return {}
    springs[twist] = 1 / (1 / stiffness + compliance)
    fixed = [name for k, name in enumerate(FREEDOMS) if item.fixed[k] and k != twist]
    return {"fix": " ".join(fixed), "springs": springs}


def _web_compliance(
    beams: Beams, item: Support | Foundation, walls: ThinWalls, point: complex
) -> float:
    if isinstance(item, Foundation):
        return _along(walls, point)
    held, free = beams.spans.clearances(item.member, item.at) / walls.flexibility.strips.diameter
    # Within about two depths, a stiffener takes a share of the torque, and an end has less web.
    gain = 1 + (AT_END - 1) * max(1 - free / 2, 0)
    return float(_at_one_place(walls, point) * gain * min(held / 2, 1) * (held > NEAR))


@lru_cache(maxsize=256)
def _at_one_place(walls: ThinWalls, point: complex) -> float:
    return float(walls.flexibility.local_compliance(walls.flexibility.at_point(point))[2, 2])


@lru_cache(maxsize=256)
def _along(walls: ThinWalls, point: complex) -> float:
    """At the half-wavelength of eight depths, near which a free flange buckles."""
    flexibility = walls.flexibility
    k = pi / (8 * flexibility.strips.diameter)
    return float(flexibility.compliance(flexibility.at_point(point), k)[2, 2])


def _hinge(zone: Zone) -> Hinge:
    member, net = zone.member, zone.net
    GJ = member.material.G * net.walls.section.constants.J * max(1 - net.lost_J, 1e-3)
    inner = [x for x in (zone.start, zone.end) if 1e-3 < x / member.length < 1 - 1e-3]
    compliance = (zone.end - zone.start) / GJ + len(inner) * net.twisting_compliance
    at = inner[0] if len(inner) == 1 else zone.middle
    return Hinge(member, at, "rx warp", {"rx": 1 / compliance})


def restrained_buckling(beams: Beams, ceiling: float) -> Iterator[Limit]:
    """Where there is no critical load to lower: that of a long member under its worst forces, which
    twists about the line of its restraint: (G J + 2 √(k E Cw)) / ∫ -σ r² dA about that line."""
    for item, softer in _softer(beams, beams.model.foundations).items():
        member, c, material = item.member, item.member.section.constants, item.member.material
        middle = member.length / 2
        walls, point = beams.walls_at(member, middle), wall_point(item, middle)
        given = inf if any(item.fixed[3:6]) else max(item.springs[3:6])
        if not walls or point is None or c.Js or max(softer.springs[3:6]) > given / 2:
            continue
        strips, lever = walls.flexibility.strips, point - c.shear_center
        Cw = c.Cw + abs(lever) ** 2 * c.inertia_about(lever / (abs(lever) or 1))
        k = max(softer.springs[3:6])
        wave = min(pi * (material.E * Cw / k) ** 0.25, member.length) or member.length
        stiffness = material.G * c.J + material.E * Cw * (pi / wave) ** 2 + k * (wave / pi) ** 2
        areas = np.abs(strips.chords) * strips.thickness / 2
        radii = np.abs(strips.nodes[strips.ends] - point) ** 2
        wagner = -np.einsum("s,se,ser->r", areas, radii, strips.unit_stresses)
        # A buckle feels the mean force of the middle half of its length.
        x = np.linspace(wave / 4, member.length - wave / 4, 17)
        samples = (x[:, None] + wave * np.linspace(-0.25, 0.25, 5)).ravel()
        usage = beams.at(beams.forces, member, samples)[..., FROM_FRAME[:4]] @ wagner / stiffness
        factors = critical_factor(*usage.reshape(2, 1, -1, 5).mean(axis=3).clip(0))
        if factors.min() < ceiling:
            yield Limit(Cause.RESTRAINED, member, float(x[factors.argmin()]), float(factors.min()))
