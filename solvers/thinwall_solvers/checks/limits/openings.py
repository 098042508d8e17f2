"""Holes, copes and notches: their net section, their flexibility, and buckling beside them.

The walls above and below a hole are tees that bend as in a Vierendeel girder. A round hole counts
as a shorter rectangle, and a web post as a strut, after SCI P355. Copes follow Cheng and Yura.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Points, as_columns, dot
from ...model.details import Opening
from ...model.member import Member
from ...section.stresses import FROM_FRAME
from ...strip.panels import CLAMPING
from .beams import Beams, ThinWalls, critical_factor
from .limit import Cause, Limit, Quantity

# A hole within this share of the section's size, as for a bolt, is left out.
SMALL = 0.12
# Walls that are cut right through sever a flange if they have this share of the area.
SEVERED = 0.12
# Each wall is so many fibers.
FIBERS = 60
_SHEAR = FROM_FRAME[4:]


class Cut(NamedTuple):
    """What one opening takes of a wall, in shares of its width."""

    wall: int
    low: float
    high: float


class NetSection:
    def __init__(self, walls: ThinWalls, cuts: tuple[Cut, ...]) -> None:
        assert walls.section.profile.flows
        thin, panels = walls.section.profile.flows.section.walls, walls.flexibility.panels
        curves, edges = (
            thin.curves.moved(-walls.section.constants.centroid),
            np.linspace(0, 1, FIBERS + 1),
        )
        self.walls, self.remains = walls, np.ones((FIBERS, len(curves)))
        for wall, low, high in cuts:
            taken = np.diff(edges.clip(low, high)) * FIBERS
            self.remains[:, wall] = np.minimum(self.remains[:, wall], 1 - taken)
        self.points: Points = curves.at((edges[1:, None] + edges[:-1, None]) / 2)
        self._gross = curves.length * thin.thickness * thin.E / FIBERS * np.ones((FIBERS, 1))
        self._own_inertia = thin.thickness**2 / 12
        self.areas = self._gross * self.remains.clip(1e-6)
        twisting = curves.length * thin.thickness**3 * thin.G / 3
        self.lost_J = float((1 - self.remains.mean(axis=0)) @ twisting / twisting.sum())
        is_gone = self.remains.mean(axis=0) < 0.1
        self.is_severed = bool(self._gross[:, is_gone].sum() > SEVERED * self._gross.sum())
        # The deepest cut in a wall that partly remains.
        main = max(
            cuts, key=lambda c: (not is_gone[c.wall], (c.high - c.low) * curves.length[c.wall])
        )
        ends = curves[[main.wall] * 2].at(np.array([main.low, main.high]))
        self.middle, self.height = complex(ends.mean()), float(abs(ends[1] - ends[0]))
        self.panel = int(panels.distance(self.middle).argmin())
        self.is_hole = main.low > 0.01 and main.high < 0.99
        self.is_closed = bool(thin.in_cell[main.wall])
        self.thickness = float(thin.thickness[main.wall])
        self.edges = np.array(
            [own for own, at in zip(ends, main[1:], strict=True) if 0.01 < at < 0.99] or ends
        )
        """Those that the cut leaves free."""
        self.width = float(max(panels.width[self.panel], curves.length[main.wall]))
        self.direction = complex(curves.tangent((main.low + main.high) / 2)[main.wall])
        self.stems = np.array([main.low, 1 - main.high]) * curves.length[main.wall]
        if not self.is_hole:
            self.stems = self.stems.max(keepdims=True)

    def _compliance(self, areas: Floats) -> Floats:
        """The plane of stress (1, y, z) for unit N, My and Mz."""
        basis = np.column_stack([np.ones(areas.size), as_columns(self.points.ravel())])
        own = np.diag([0, 1, 1]) * (areas * self._own_inertia).sum()
        return np.linalg.solve((basis.T * areas.ravel()) @ basis + own, _MOMENTS)

    def stresses(self, points: Points) -> Floats:
        """[point, 3] for unit N, My and Mz."""
        return np.column_stack([np.ones(len(points)), as_columns(points)]) @ self._plane

    @cached_property
    def _plane(self) -> Floats:
        return self._compliance(self.areas)

    @cached_property
    def added_compliance(self) -> Floats:
        """[3, 3] of a unit length, for N, My and Mz."""
        return _MOMENTS.T @ (self._plane - self._compliance(self._gross)) / self.walls.material.E

    @cached_property
    def tees(self) -> tuple[float, Floats]:
        """The sum of their inertias, and the distance of each one's centroid from the hole."""
        along, inertia, levers = dot(self.direction, self.points - self.middle), 0.0, []
        for side in (along < 0, along >= 0):
            areas = self.areas * side
            center = float((areas * along).sum() / areas.sum())
            inertia += float((areas * (along - center) ** 2).sum())
            levers.append(abs(center) - self.height / 2)
        return inertia, np.array(levers)

    @cached_property
    def shear(self) -> Floats:
        """The shear force in the wall of the cut, for unit Vy, Vz, Tsv and Tw."""
        return self.walls.panel_flows[self.panel] * self.width

    @cached_property
    def twisting_compliance(self) -> float:
        """Of the end of the whole section, where what remains of it passes a torque in."""
        wall, fraction = self.walls.nearest_walls
        remains = self.remains[(fraction * FIBERS).astype(int).clip(max=FIBERS - 1), wall]
        flexibility = self.walls.flexibility
        return 2 * float(flexibility.local_compliance(flexibility.twisting(remains + 1e-6))[0, 0])


# From N, My and Mz to ∫σ (1, y, z) dA.
_MOMENTS = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_net_section = lru_cache(maxsize=256)(NetSection)


@dataclass(frozen=True, eq=False)
class Zone:
    """A stretch of a member with openings side by side."""

    member: Member
    start: float
    end: float
    net: NetSection
    rounding: float
    """The diameter of a circle that has as much missing from its corners."""
    post: float = np.inf
    """The clear distance to the next hole."""

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def length(self) -> float:
        """Of the rectangle that bends the tees as much."""
        return self.end - self.start - 0.55 * self.rounding

    @property
    def pitch(self) -> float:
        return self.end - self.start + self.post


def find_zones(beams: Beams) -> list[Zone]:
    by_member, zones = defaultdict(list), list[Zone]()
    for opening in beams.model.openings:
        by_member[opening.member].append(_measured(opening))
    for member, measured in by_member.items():
        size = SMALL * abs(member.section.profile.size)
        rows: list[list[tuple[float, float, Cut, float, float]]] = []
        for own in sorted(measured):
            start, end, cut, height, _ = own
            if min(end - start, height) > 0 and (
                max(end - start, height) > size or cut.high - cut.low > 0.5
            ):
                is_beside = rows and start < max(other[1] for other in rows[-1]) - 0.01 * size
                rows[-1:] = [[*rows[-1], own]] if is_beside else [*rows[-1:], [own]]
        spans = [(row[0][0], max(own[1] for own in row)) for row in rows]
        posts = [b[0] - a[1] for a, b in pairwise(spans)] + [np.inf]
        for row, (start, end), post in zip(rows, spans, posts, strict=False):
            if walls := beams.walls_at(member, (start + end) / 2):
                net = _net_section(walls, tuple(sorted({own[2] for own in row})))
                rounding = max(row, key=lambda own: own[3])[4] * net.is_hole
                zones.append(Zone(member, start, end, net, rounding, max(post, 0.0)))
    return zones


def _measured(opening: Opening) -> tuple[float, float, Cut, float, float]:
    """Its start, its end, its cut, its height, and its rounding."""
    outline = opening.outline
    low, high = outline.extremes()
    flows = opening.member.section_at(max(min(low.real, opening.member.length), 0)).profile.flows
    width = float(flows.section.walls.curves.length[opening.wall]) if flows else np.inf
    shares = [round(min(max(s / width, 0.0), 1.0), 3) for s in (low.imag, high.imag)]
    size = high - low
    corners = size.real * size.imag - abs(outline.moved(-low).swept_area().sum())
    rounding = min(sqrt(max(corners, 0) / (1 - pi / 4)), size.real, size.imag)
    start, end = max(low.real, 0.0), min(high.real, opening.member.length)
    return start, end, Cut(opening.wall, *shares), min(size.imag, width), rounding


def added_energy(beams: Beams, zone: Zone, resultants: Floats) -> Floats:
    """Twice the complementary energy that it adds to each state [state, element, point, 9]."""
    net, material = zone.net, zone.net.walls.material
    forces = beams.at(resultants, zone.member, np.linspace(zone.start, zone.end, 7)[1::2])
    plane = forces[..., [0, 4, 5]]
    # The stresses take a while to spread back over the walls.
    length = min(zone.length + 0.4 * net.height, zone.pitch)
    energy = length * np.einsum("sxi,ij,sxj->sx", plane, net.added_compliance, plane)
    if not (net.is_closed or net.is_severed):
        GJ = material.G * net.walls.section.constants.J
        energy += zone.length * net.lost_J / (1 - net.lost_J) / GJ * forces[..., 7] ** 2
    return (energy + _shear_compliance(zone) * (forces[..., _SHEAR] @ net.shear) ** 2).mean(axis=1)


def _shear_compliance(zone: Zone) -> float:
    net = zone.net
    Et, _, Gt = net.walls.flexibility.panels.stiffness[net.panel, :3]
    left = max(net.width - net.height + 0.2 * zone.rounding, 2 * net.thickness)
    compliance = (zone.end - zone.start) / Gt * (1 / left - 1 / net.width)
    if net.is_hole:
        # The tees are not quite clamped, and the web beside them shears too.
        span = zone.length + 0.4 * net.stems.mean()
        compliance += span**3 / (12 * net.walls.material.E * net.tees[0])
        height, post = net.height - 0.1 * zone.rounding, zone.post + 0.2 * zone.rounding
        if zone.post < net.height:
            Et = net.walls.flexibility.panels.stiffness[net.panel, 1]
            own = height / Gt * (1.2 / post - 1.2 / zone.pitch) + (height / post) ** 3 / Et
            compliance += own * (zone.pitch / net.width) ** 2
    return float(compliance)


def _edge_stresses(beams: Beams, zone: Zone, points: Points) -> tuple[Floats, Floats]:
    """[2, x, point] on the net section at its start, middle and end, and the wall's shear."""
    half = zone.length / 2 * (1 - 1e-6)
    forces = beams.at(beams.forces, zone.member, zone.middle + half * np.array([-1, 0, 1]))
    return forces[..., [0, 4, 5]] @ zone.net.stresses(points).T, forces[
        ..., _SHEAR
    ] @ zone.net.shear


def net_stress(beams: Beams, zone: Zone) -> Limit:
    """Nominal, under all the loads, without the peaks at corners."""
    net = zone.net
    stress = np.abs(_edge_stresses(beams, zone, net.points[net.remains > 0.5])[0].sum(axis=0)).max(
        initial=0
    )
    if net.is_hole:
        normal, shear = (own.sum(axis=0) for own in _edge_stresses(beams, zone, net.edges))
        inertia, levers = net.tees
        bending = abs(shear[1]) * zone.length / 2 / inertia * levers
        stress = max(stress, (np.abs(normal[1]) + bending).max())
    return Limit(Cause.NET_SECTION, zone.member, zone.middle, float(stress), Quantity.STRESS)


def buckling_at(beams: Beams, zone: Zone) -> Limit:
    net, panels = zone.net, zone.net.walls.flexibility.panels
    normal, shear = _edge_stresses(beams, zone, net.edges)
    D, stretch, _ = (own[net.panel] for own in panels.orthotropy)
    plate, stems = pi**2 * D / net.thickness, net.stems.clip(net.thickness)
    if not net.is_hole:
        length, left = (zone.end - zone.start) / stretch, stems[0]
        k = 2.2 * (left / length) ** (1.65 if length < left else 1)
        critical = (
            plate / left**2 * max(k * min(2 * length / net.width, 1 + length / net.width), 0.6)
        )
        if len(net.edges) > 1:  # coped at both flanges
            critical = 2.2 * plate / length / left * 2
        factors = critical_factor(*(-normal / critical).clip(0)[:, None])
        return Limit(Cause.COPE, zone.member, zone.middle, float(factors.min()))
    # The stem of a tee is an outstand, which the web beside the hole holds at both ends.
    length = (zone.end - zone.start - 0.3 * zone.rounding) / stretch
    inertia, levers = net.tees
    bending = np.abs(shear[:, 1:2]) * zone.length / 4 / inertia * levers
    outstand = (bending - normal[:, 1]).clip(0) / (plate * (0.9 / stems**2 + 1.5 / length**2))
    factors = [critical_factor(*outstand[:, None]).min()]
    fixity = net.walls.flexibility.fixity(net.panel).mean()
    span = beams.spans.length_at(zone.member, zone.middle)
    whole = panels.shear_capacity(net.panel, span) * (1 + CLAMPING * fixity) * net.width
    size = sqrt(net.height * (zone.end - zone.start - 0.2 * zone.rounding))
    # Corners weaken the panel more than a round hole does, and so does a hole beside it.
    left = max(1 - (1.25 * net.height - 0.25 * zone.rounding) / net.width, 0.2)
    left *= min(0.8 + 0.1 * zone.post / net.height, 1) / max(size / net.height, 1) ** 1.5
    forces = beams.at(beams.forces, zone.member, np.array([zone.middle]))[..., FROM_FRAME[:4]]
    bent = panels.compression_usage(net.panel, forces) / (1 + CLAMPING * fixity)
    factors.append(critical_factor(*np.hstack([shear[:, 1:2] / (whole * left), bent])))
    if net.is_closed:  # what a slot leaves of a box are struts, whose walls buckle as well
        euler = pi**2 * net.walls.material.E * inertia / net.areas.sum() / length**2
        strut = (-normal[:, 1]).max(axis=1, keepdims=True).clip(0) / euler
        factors.append(critical_factor(*(strut + bent)))
    if zone.post < net.height:
        x = np.array([zone.end + zone.post / 2])
        in_post = (
            beams.at(beams.forces, zone.member, x)[..., _SHEAR] @ net.shear * zone.pitch / net.width
        )
        post_length = (0.7 - 0.2 * zone.rounding / net.height) * np.hypot(zone.post, net.height)
        post = max(zone.post, 0.1 * zone.rounding, net.thickness)
        factors.append(
            critical_factor(
                *in_post[:, None] / (0.91 * pi**2 * D / stretch * post / post_length**2)
            )[0]
        )
    return Limit(Cause.HOLE, zone.member, zone.middle, float(min(factors)))
