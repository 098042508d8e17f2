"""Buckling of a web under loads and reactions on its edge.

The force that buckles it is k π² D / h, as in EN 1993-1-5, section 6. The coefficient k goes from
that of hinged edges to that of clamped ones with the stiffness of the flanges, and grows with the
loaded length. The normal stress and the shear of the web join in on a sphere.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import pi

import numpy as np

from ...arrays import Floats, cross, dot
from ...model.loads import LineLoad, PointLoad
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from .beams import NEAR, Beams, ThinWalls, critical_factor, wall_point
from .limit import Cause, Limit

# For hinged and for clamped edges: k of a force that the web's shear takes away, and what each
# loaded length of one depth adds to it.
POINT, SPREAD = np.array([2.0, 6.4]), np.array([1.9, 5.5])
# What is left of k between two opposite forces, at a free end, and with a free edge.
PINCHED, AT_END, OUTSTAND = 0.45, 0.4, 0.25
# Below this share of its critical force, a load takes little off the critical normal stress.
NOTABLE_LOAD = 0.3


@dataclass(frozen=True)
class Bearing:
    """Forces Fy + i Fz on one point of the section."""

    point: complex
    span: tuple[float, float]
    growing: complex
    constant: complex
    cause: Cause = Cause.PATCH


def web_buckling(beams: Beams, ceiling: float) -> Iterator[Limit]:
    by_member = defaultdict(list)
    for member, bearing in _bearings(beams):
        by_member[member].append(bearing)
    for member, bearings in by_member.items():
        if walls := beams.walls_at(member, member.length / 2):
            panels = walls.flexibility.panels
            D, stretch, _ = panels.orthotropy
            least = pi**2 * (D / stretch / panels.width).min() * OUTSTAND ** panels.is_free.any()
            total = sum(
                (ceiling * abs(own.growing) + abs(own.constant))
                / (1 + (own.span[1] - own.span[0]) / panels.strips.diameter / 2)
                for own in bearings
            )
            if total > NOTABLE_LOAD * least:
                found = [
                    own
                    for k in range(len(bearings))
                    for own in _at(beams, member, bearings, k, ceiling)
                ]
                yield from (own for own in found if own.estimate < ceiling)


def _bearings(beams: Beams) -> Iterator[tuple[Member, Bearing]]:
    for load in beams.model.loads:
        if isinstance(load, PointLoad | LineLoad):
            span, member = (load.places[0], load.places[-1]), load.member
            if (point := wall_point(load, sum(span) / 2)) is not None:
                places = {*span, sum(span) / 2}
                forces = [member.axis.axes(x)[1:] @ load.vectors(x)[0] for x in places]
                force = max((complex(*own) for own in forces), key=abs) * (span[1] - span[0] or 1)
                parts = (0j, force) if beams.is_constant(load) else (force, 0j)
                yield member, Bearing(point, span, *parts)
    for support, sets in zip(
        beams.model.supports, beams.solution.reactions.swapaxes(0, 1), strict=True
    ):
        if (point := wall_point(support, support.at)) is not None:
            growing, *held = sets[:, :3] @ support.member.axis.axes(support.at)[1:].T @ (1, 1j)
            span = support.at, support.at
            yield support.member, Bearing(point, span, growing, sum(held), Cause.BEARING)


@lru_cache(maxsize=1024)
def _webs(walls: ThinWalls, point: complex, direction: complex) -> tuple[Floats, Floats]:
    """What each plate takes of a unit force, by the lever rule, and the share of its width that
    lies ahead of the point and is compressed."""
    panels = walls.flexibility.panels
    cosine = dot(direction, panels.tangent)
    depth = panels.width * np.abs(cosine) * ~panels.is_curved
    is_web = (depth > 0.5 * depth.max()) & (np.abs(cosine) > 0.5)
    ahead = dot(panels.tangent, point - panels.start) / panels.width
    weights = is_web / (panels.distance(point) + 1e-3 * panels.thickness)
    across = cross(direction, panels.start + panels.chord / 2 - point)[is_web]
    if len(across) and (across.min() > 0 or across.max() < 0):
        weights *= weights == weights.max()
    shares = weights / (weights.sum() or 1) / np.where(is_web, np.abs(cosine), 1)
    return shares, np.where(cosine > 0, 1 - ahead, ahead).clip(0, 1)


def _at(
    beams: Beams, member: Member, bearings: list[Bearing], index: int, ceiling: float
) -> Iterator[Limit]:
    """Under one of them, with those beside it."""
    own = bearings[index]
    force, (start, end) = own.growing or own.constant, own.span
    if not (force and (walls := beams.walls_at(member, (start + end) / 2))):
        return
    direction, panels = complex(np.round(force / abs(force), 3)), walls.flexibility.panels
    shares, ahead = _webs(walls, own.point, direction)
    if not (shares * ahead).any():
        return
    panel = int((shares * ahead * panels.width / panels.orthotropy[0]).argmax())
    D, stretch, twisting = (values[panel] for values in panels.orthotropy)
    depth, spans = panels.width[panel] * stretch, beams.spans
    margin = min(depth, end - start) / 2
    x = np.linspace(start + margin, end - margin, 1 if end - start <= depth else 7)
    held, free = np.array([spans.clearances(member, at) for at in x]).T
    lengths = spans.lengths[spans.locate(spans.place(member, x))[0]]

    is_first_ahead = dot(direction, panels.tangent[panel]) < 0
    fixity = walls.flexibility.fixity(panel) @ ((0.3, 0.7) if is_first_ahead else (0.7, 0.3))
    k_point, k_spread = (np.interp(fixity**2, (0, 1), k) for k in (POINT, SPREAD))
    short = (depth / lengths) ** 2
    unit = pi**2 * D / depth * (0.6 + 0.4 * twisting) * OUTSTAND ** panels.is_free[panel].any()
    unit *= (AT_END + (1 - AT_END) * free / depth).clip(max=1)
    # A cut that keeps its shape takes the load beside it.
    unit *= 1 + (0.2 * depth / np.maximum(held - NEAR * depth, 1e-9 * depth)) ** 2
    sides = np.zeros((2, 2, len(x)))
    for other in bearings:
        length = (other.span[1] - other.span[0]) / depth
        k = np.hypot(k_point + 2 * short, (k_spread + 4 * short) * length)
        gap = np.maximum(other.span[0] - x, x - other.span[1]).clip(0) / depth
        for part, value in enumerate((other.growing, other.constant)):
            if value:
                way = complex(np.round(value / abs(value), 3))
                taken, ahead = (a[panel] for a in _webs(walls, other.point, way))
                usage = abs(value) * taken * ahead**2 * (1 - gap).clip(0) / (k * unit)
                sides[
                    part,
                    int(
                        dot(way, panels.tangent[panel]) * dot(direction, panels.tangent[panel]) < 0
                    ),
                ] += usage
    usage = sides.max(axis=1) + (1 / PINCHED - 1) * sides.min(axis=1)
    forces = beams.at(beams.forces, member, x)[..., FROM_FRAME[:4]]
    normal = panels.compression_usage(panel, forces) / (1 + 0.65 * fixity)
    # The mean of both sides leaves out the shear that the load itself causes, which k includes.
    beside = np.mean([beams.at(beams.forces, member, x + k * depth / 4) for k in (-1, 1)], axis=0)
    shear = beside[..., FROM_FRAME[4:]] @ walls.panel_flows[panel]
    shear /= panels.shear_capacity(panel, lengths) * (1 + 0.65 * fixity)
    factors = critical_factor(*np.stack([usage, normal, shear], axis=1))
    factors[usage[1] + np.minimum(factors, ceiling) * usage[0] < NOTABLE_LOAD] = np.inf
    yield Limit(own.cause, member, float(x[factors.argmin()]), float(factors.min()))
