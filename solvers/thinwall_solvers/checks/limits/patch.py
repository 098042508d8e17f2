"""Buckling of a web under loads and reactions on its edge.

The force that buckles it is k π² D / h, as in EN 1993-1-5, section 6. The coefficient k goes from
that of hinged edges to that of clamped ones with the stiffness of the flanges, and grows with the
loaded length. The normal stress and the shear of the web join in on a sphere.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from math import pi

import numpy as np

from ...arrays import Floats, cross, dot
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from ...strip.panels import CLAMPING
from .beams import Beams, ThinWalls, critical_factor
from .limit import Cause, Limit
from .loads import WallLoad
from .spans import NEAR

# For hinged and for clamped edges: k of a force that the web's shear takes away, and what each
# loaded length of one depth adds to it.
POINT, SPREAD = np.array([2.0, 6.4]), np.array([1.9, 5.5])
# What is left of k between two opposite forces, at a free end, and with a free edge.
PINCHED, AT_END, OUTSTAND = 0.45, 0.4, 0.25
# Below this share of its critical force, a load takes little off the critical normal stress.
NOTABLE_LOAD = 0.3


def web_buckling(beams: Beams, ceiling: float) -> Iterator[Limit]:
    by_member = defaultdict(list)
    for load in beams.wall_loads:
        by_member[load.member].append(load)
    for member, own in by_member.items():
        webs = defaultdict(list)
        for load in own:
            if walls := beams.walls_at(member, load.middle):
                panels = walls.flexibility.panels
                severity = np.abs(_forces(walls, load)).sum(axis=0) / panels.orthotropy[0]
                if severity.any():
                    webs[walls, int((severity * panels.width).argmax())].append(load)
        for (walls, panel), worst in webs.items():
            yield from _of_web(beams, member, walls, panel, worst, own, ceiling)


def _forces(walls: ThinWalls, load: WallLoad) -> Floats:
    """[2, panel]: its growing and its constant part, as if it were at its largest all along."""
    found = np.zeros((2, len(walls.flexibility.panels.width)))
    for part, sizes in enumerate(load.amounts[..., :2] @ (1, 1j)):
        if force := complex(sizes[np.abs(sizes).argmax()]) * (load.end - load.start or 1):
            way = force / abs(force)
            way = complex(round(way.real, 3), round(way.imag, 3))
            found[part] = abs(force) * _pressing(walls, load.point, way)
    return found


@lru_cache(maxsize=1024)
def _pressing(walls: ThinWalls, point: complex, direction: complex) -> Floats:
    """How much a unit force compresses each plate, signed by its way along it. The plates share it
    by the lever rule, and only the part of each that lies ahead of the point is compressed."""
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
    return np.sign(cosine) * shares * np.where(cosine > 0, 1 - ahead, ahead).clip(0, 1) ** 2


def _of_web(
    beams: Beams,
    member: Member,
    walls: ThinWalls,
    panel: int,
    under: list[WallLoad],
    loads: list[WallLoad],
    ceiling: float,
) -> Iterator[Limit]:
    """Under some of the member's loads, with all that are beside them."""
    panels = walls.flexibility.panels
    D, stretch, twisting = (values[panel] for values in panels.orthotropy)
    depth = panels.width[panel] * stretch
    forces = np.array([_forces(walls, own)[:, panel] for own in loads]).T
    starts, ends = np.array([(own.start, own.end) for own in loads]).T
    # The edge that is loaded counts most.
    edges = (0.7, 0.3) if forces.sum() > 0 else (0.3, 0.7)
    fixity = walls.flexibility.fixity(panel) @ edges
    point, spread = (k[0] + fixity**2 * (k[1] - k[0]) for k in (POINT, SPREAD))
    unit = pi**2 * D / depth * (0.6 + 0.4 * twisting) * OUTSTAND ** panels.is_free[panel].any()
    alone = np.abs(forces) / np.hypot(point, spread * (ends - starts) / depth) / unit
    is_one_patch = len(loads) == 1 and ends[0] - starts[0] > 2 * depth
    if (ceiling, 1) @ alone.sum(axis=1) < NOTABLE_LOAD * (1 if is_one_patch else AT_END * PINCHED):
        return

    places = [(at, own) for own in under for at in _middles(own, depth)]
    x = np.array([at for at, _ in places])
    held, free = beams.spans.clearances(member, x) / depth
    lengths = beams.spans.length_at(member, x)
    short = (depth / lengths[:, None]) ** 2
    k = np.hypot(point + 2 * short, (spread + 4 * short) * (ends - starts) / depth)
    k *= (AT_END + (1 - AT_END) * free[:, None]).clip(max=1)
    # A cut that keeps its shape takes the load beside it.
    k *= 1 + (0.2 / (held[:, None] - NEAR).clip(1e-9)) ** 2
    nearness = (1 - np.maximum(starts - x[:, None], x[:, None] - ends) / depth).clip(0, 1)
    sides = np.array([forces, -forces]).clip(0) @ (nearness / k / unit).T
    usage = sides.max(axis=0) + (1 / PINCHED - 1) * sides.min(axis=0)
    before, here, after = np.split(
        beams.at(beams.forces, member, np.concatenate([x - depth / 4, x, x + depth / 4])), 3, axis=1
    )
    normal = panels.compression_usage(panel, here[..., FROM_FRAME[:4]])
    # The mean of both sides leaves out the shear that the load itself causes, which k includes.
    shear = (before + after)[..., FROM_FRAME[4:]] / 2 @ walls.panel_flows[panel]
    others = np.array([normal, shear / panels.shear_capacity(panel, lengths)])
    factors = critical_factor(*np.stack([usage, *others / (1 + CLAMPING * fixity)], axis=1))
    factors[usage[1] + np.minimum(factors, ceiling) * usage[0] < NOTABLE_LOAD] = np.inf
    if factors.min() < ceiling:
        at, load = places[factors.argmin()]
        cause = Cause.BEARING if load.is_reaction else Cause.PATCH
        yield Limit(cause, member, at, float(factors.min()))


def _middles(load: WallLoad, depth: float) -> list[float]:
    """Of the buckles that may form under it."""
    if load.end - load.start <= depth:
        return [load.middle]
    return list(np.linspace(load.start + depth / 2, load.end - depth / 2, 7).tolist())
