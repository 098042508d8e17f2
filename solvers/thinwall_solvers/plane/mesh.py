"""Members as strips of eight-node elements, one deep: plane frames, arches and shells of
revolution.

Points of the plane are x + iy. Where something is attached or joined, the section stays straight
and rides on a hub, which has a displacement and an angle.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, radians, sqrt

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Points, as_columns, group_labels
from ..errors import InputError
from ..frame.model import RIGID, TRUSS
from ..materials import KelvinChain
from .continuum import Continuum, NodalLoad, RigidLinks
from .elements import Block, bars, solids
from .layout import Layout, Place, PlaneLoad, PlaneMember

ALONG_LONGEST, LEAST, ARC_STEP = 32, 8, radians(3)
RIGID_RATIO = 1e4


@dataclass(frozen=True, eq=False)
class MemberMesh:
    x: Floats
    """[element, 3]: its start, middle and end. A bar has just [2]."""
    nodes: Ints
    """[..., 2]: on the right and the left of each. A bar's are both on the axis."""


@dataclass(frozen=True, eq=False)
class PlaneMesh:
    continuum: Continuum
    members: list[MemberMesh]
    hubs: list[tuple[int, int]]
    """For each hold, its node and the index of its angle."""


def mesh_layout(layout: Layout, imperfection: Floats | None = None) -> PlaneMesh:
    """`imperfection` moves the nodes of the same mesh, free of stress."""
    return _Mesher(layout).meshed(imperfection)


class _Mesher:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.extras = layout, 0
        self.points: list[complex] = []
        self.riders: list[tuple[int, int, int, int]] = []
        """Node, hub, angle and stretch; the last two count among the extras."""
        self.no_stretch = self._extra()
        places = (
            [h.place for h in layout.supports]
            + [p for pair in layout.joints for p in pair]
            + [hinge.place for hinge in layout.hinges]
        )
        places += [p for action in layout.loads for p, _, _ in action.points]
        places += [p for action in layout.loads for line in action.lines for p in line[:2]]
        self.stations = [self._stations(k, places) for k in range(len(layout.members))]
        self.first = np.cumsum([0, *map(len, self.stations)])
        pairs = np.array(
            [[self._station(p) for p in pair] for pair in layout.joints], dtype=int
        ).reshape(-1, 2)
        self.joint = group_labels(self.first[-1], *pairs.T)
        self.hub: dict[int, tuple[int, int]] = {}
        for hold in layout.supports:
            if hold.fixed:
                node, _ = self._hub(hold.place, self._at(hold.place))
                if (
                    abs(self.points[node] - self._at(hold.place))
                    > 1e-4 * layout.members[hold.place.member].length
                ):
                    raise InputError(
                        f"{hold.name} holds another point of a joint than a second support "
                        "does. Use one support there."
                    )
        self.hinges = {self._station(h.place): (self._extra(), h.spring) for h in layout.hinges}
        self.meshes, self.cells = zip(*map(self._mesh, range(len(layout.members))), strict=True)

    def _extra(self) -> int:
        self.extras += 1
        return self.extras - 1

    def _node(self, point: complex) -> int:
        self.points.append(complex(point))
        return len(self.points) - 1

    def _stations(self, index: int, places: list[Place]) -> Floats:
        strip, kept = self.layout.members[index], [0.0]
        for x in sorted(place.x for place in places if place.member == index):
            if min(x - kept[-1], strip.length - x) > 5e-4 * strip.length:
                kept.append(x)
        if strip.kind == TRUSS and len(kept) > 1:
            raise InputError(
                f"{strip.name} is a truss bar, and takes supports and loads only at its ends "
                "here. Make it a beam."
            )
        return np.array([*kept, strip.length])

    def _station(self, place: Place) -> int:
        return int(
            self.first[place.member] + np.abs(self.stations[place.member] - place.x).argmin()
        )

    def _frame(self, index: int, x: Floats) -> tuple[Points, Points]:
        """The axis and the normal to its left."""
        strip = self.layout.members[index]
        share = x[:, None] / strip.length
        axis, tangent = strip.curve.at(share)[:, 0], strip.curve.tangent(share)[:, 0]
        offset, slope = np.zeros((2, len(x)))
        for bow in strip.bows:
            rate = (bow.angles[1] - bow.angles[0]) / (bow.end - bow.start)
            angle, own = bow.angles[0] + rate * (x - bow.start), (bow.start <= x) & (x <= bow.end)
            offset[own] = bow.amplitude * np.sin(angle[own])
            slope[own] = bow.amplitude * rate * np.cos(angle[own])
        return axis + 1j * tangent * offset, 1j * tangent * np.exp(1j * slope)

    def _at(self, place: Place) -> complex:
        axis, normal = self._frame(place.member, np.array([place.x]))
        return complex(axis[0] + normal[0] * place.offset)

    def _hub(self, place: Place, point: complex | None = None) -> tuple[int, int]:
        joint = int(self.joint[self._station(place)])
        if joint not in self.hub:
            self.hub[joint] = (
                self._node(self._at(Place(place.member, place.x)) if point is None else point),
                self._extra(),
            )
        return self.hub[joint]

    def _rider(self, point: complex, hub: int, angle: int, stretches: bool = False) -> int:
        if abs(point - self.points[hub]) == 0:
            return hub
        self.riders.append(
            (self._node(point), hub, angle, self._extra() if stretches else self.no_stretch)
        )
        return self.riders[-1][0]

    def _section(self, place: Place, before: bool) -> list[int]:
        """The nodes to the right, on the axis and to the left, on one side of a station."""
        (hub, angle), station = self._hub(place), self._station(place)
        if station in self.hinges and (before or place.x == 0):
            angle = self.hinges[station][0]
        strip = self.layout.members[place.member]
        half = float(strip.sampled(strip.depths, np.array(place.x))) / 2
        return [
            self._rider(self._at(Place(place.member, place.x, side * half)), hub, angle, side != 0)
            for side in (-1, 0, 1)
        ]

    def _element_length(self, strip: PlaneMember) -> float:
        length = min(
            max(s.length for s in self.layout.members) / ALONG_LONGEST,
            strip.length / LEAST,
            strip.length * ARC_STEP / (abs(strip.sweep) or 1e-9),
        )
        if self.layout.axisymmetric:  # bending dies out within about sqrt(R t)
            radius = max(strip.start.real, strip.end.real, float(strip.curve.at(0.5)[0].real))
            length = min(length, 0.4 * sqrt(radius * min(strip.depths)))
        return (
            strip.length
            if strip.kind == RIGID
            else max(length / self.layout.fineness, strip.length / 4000)
        )

    def _mesh(self, index: int) -> tuple[MemberMesh, Ints]:
        strip = self.layout.members[index]
        if strip.kind == TRUSS:
            ends = np.array([self._hub(Place(index, x))[0] for x in self.stations[index]])
            return MemberMesh(self.stations[index], np.column_stack([ends, ends])), ends[None]
        all_x, sides, cells = [], [], []
        for a, b in pairwise(self.stations[index].tolist()):
            x = np.linspace(a, b, 2 * ceil((b - a) / self._element_length(strip) - 1e-9) + 1)
            axis, normal = self._frame(index, x)
            half = strip.sampled(strip.depths, x) / 2
            rows = [self._section(Place(index, a), before=False)]
            for k in range(1, len(x) - 1):
                right, left = (self._node(axis[k] + side * half[k] * normal[k]) for side in (-1, 1))
                rows.append([right, -1 if k % 2 else self._node(axis[k]), left])
            grid = np.array([*rows, self._section(Place(index, b), before=True)])
            first, middle, last = grid[:-1:2].T, grid[1::2].T, grid[2::2].T
            cells.append(
                np.column_stack(
                    [first[0], last[0], last[2], first[2], middle[0], last[1], middle[2], first[1]]
                )
            )
            all_x.append(np.stack([x[:-1:2], x[1::2], x[2::2]], axis=1))
            sides.append(np.stack([first[::2].T, middle[::2].T, last[::2].T], axis=1))
        return MemberMesh(np.concatenate(all_x), np.concatenate(sides)), np.concatenate(cells)

    def meshed(self, imperfection: Floats | None) -> PlaneMesh:
        layout = self.layout
        sprung = [self._rider(self._at(h.place), *self._hub(h.place)) for h in layout.supports]
        loaded = [[self._loaded(place) for place, _, _ in action.points] for action in layout.loads]
        points = np.array(self.points) + (0 if imperfection is None else imperfection @ (1, 1j))
        base, count = 2 * len(points), 2 * len(points) + self.extras
        node, hub, angle, stretch = np.array(self.riders, dtype=int).reshape(-1, 4).T
        arm = points[node] - points[hub]
        direction = arm / np.abs(arm).clip(1e-300)
        for mesh in self.meshes:
            for right, left in mesh.nodes.reshape(-1, 2).tolist() if len(node) else ():
                if right != left and (own := (node == right) | (node == left)).any():
                    direction[own] = (points[left] - points[right]) / abs(
                        points[left] - points[right]
                    )
        riders = (
            RigidLinks(node, hub, base + angle, base + stretch, arm, direction)
            if len(node)
            else None
        )

        springs = sparse.lil_matrix((count, count))
        for hold, at in zip(layout.supports, sprung, strict=True):
            for along, stiffness in hold.springs:
                springs[2 * at : 2 * at + 2, 2 * at : 2 * at + 2] += stiffness * np.outer(
                    (along.real, along.imag), (along.real, along.imag)
                )
            springs[(base + self._hub(hold.place)[1],) * 2] += hold.rotation_spring
        for station, (own_angle, stiffness) in self.hinges.items():
            pair = [base + own_angle, base + self.hub[int(self.joint[station])][1]]
            springs[np.ix_(pair, pair)] += stiffness * np.array([[1, -1], [-1, 1]])
        loads = tuple(
            self._load(action, ends, count, base)
            for action, ends in zip(layout.loads, loaded, strict=True)
        )
        columns = as_columns(points)
        blocks = tuple(
            self._block(strip, mesh, cells, columns)
            for strip, mesh, cells in zip(layout.members, self.meshes, self.cells, strict=True)
        )
        model = Continuum(
            columns,
            blocks,
            self._free(count, base, springs.diagonal()),
            loads,
            riders,
            springs.tocsr() if springs.nnz else None,
        )
        return PlaneMesh(
            model,
            list(self.meshes),
            [(hub, base + angle) for hub, angle in (self._hub(h.place) for h in layout.supports)],
        )

    def _loaded(self, place: Place) -> tuple[int, int]:
        hub, angle = self._hub(place)
        angle = self.hinges.get(self._station(place), (angle,))[0]
        return self._rider(self._at(place), hub, angle), angle

    def _block(self, strip: PlaneMember, mesh: MemberMesh, cells: Ints, points: Floats) -> Block:
        if strip.kind == TRUSS:
            return bars(points, cells, strip.material, strip.depths[0] * strip.widths[0])
        material = strip.material
        if strip.kind == RIGID:
            stiffest = max(
                s.material.E * s.widths[0] * s.depths[0] ** 3 for s in self.layout.members
            )
            material = KelvinChain(
                RIGID_RATIO * stiffest / (strip.widths[0] * strip.depths[0] ** 3)
            )
        width = None if self.layout.axisymmetric else strip.sampled(strip.widths, mesh.x[:, 1])
        return solids(points, cells, material, strip.nu, width)

    def _load(
        self, action: PlaneLoad, ends: list[tuple[int, int]], count: int, base: int
    ) -> NodalLoad:
        if action.line_moments:
            raise InputError("this analysis takes no distributed moments. Use concentrated ones.")
        nodal, forces = np.zeros(base // 2, dtype=complex), np.zeros(count)
        for (_, force, moment), (node, angle) in zip(action.points, ends, strict=True):
            nodal[node] += force
            forces[base + angle] += moment
        for start, end, values in action.lines:
            strip, mesh = self.layout.members[start.member], self.meshes[start.member]
            x, nodes = (
                (mesh.x[None, [0, 0, 1]], mesh.nodes[None, [0, 0, 1]])
                if strip.kind == TRUSS
                else (mesh.x, mesh.nodes)
            )
            own = (start.x <= x.mean(axis=1)) & (x.mean(axis=1) <= end.x)
            shares = (
                (x[own, 2:] - x[own, :1])
                * (np.array([3, 0, 3]) if strip.kind == TRUSS else np.array([1, 4, 1]))
                / 6
            )
            lumps = np.interp(x[own], np.linspace(start.x, end.x, len(values)), values) * shares
            left = 0.5 + start.offset / strip.sampled(strip.depths, x[own])
            np.add.at(nodal, nodes[own], lumps[..., None] * np.stack([1 - left, left], axis=-1))
        forces[:base] = as_columns(nodal).ravel()
        heating = [np.zeros((1, 1)) for _ in self.meshes if action.heating]
        for k, strain, curvature in action.heating:
            strip = self.layout.members[k]
            if strip.kind != TRUSS:
                depth = strip.sampled(strip.depths, self.meshes[k].x[:, 1:2])
                heating[k] = heating[k] + curvature * depth * np.array([-1, -1, 1, 1]) / sqrt(12)
            heating[k] = heating[k] + strain
        return NodalLoad(forces, tuple(heating), action.history, action.constant)

    def _free(self, count: int, base: int, sprung: Floats) -> sparse.csr_matrix:
        """A hub's shift is free along whatever its supports leave; angles that turn nothing are
        not."""
        is_free = np.ones(count, dtype=bool)
        is_free[base:] = sprung[base:] > 0
        for node, _, angle, stretch in self.riders:
            is_free[[2 * node, 2 * node + 1]], is_free[[base + angle, base + stretch]] = False, True
        is_free[base + self.no_stretch] = False
        held: dict[int, list[complex]] = {}
        for hold in self.layout.supports:
            node, angle = self._hub(hold.place)
            held.setdefault(node, []).extend(hold.fixed)
            is_free[base + angle] &= not hold.rotation_fixed
        for node, angle in self.hub.values() if self.layout.axisymmetric else ():
            if abs(self.points[node].real) < 1e-6 * self.layout.members[0].length:
                held.setdefault(node, []).append(1 + 0j)
                is_free[base + angle] = False
        free = sparse.identity(count, format="lil")
        for node, directions in held.items():
            if directions:
                free[2 * node : 2 * node + 2, 2 * node + 1] = [
                    [-directions[0].imag],
                    [directions[0].real],
                ]
                is_free[2 * node] = False
                is_free[2 * node + 1] = all(
                    abs((other / directions[0]).imag) < 1e-6 for other in directions
                )
        return free.tocsc()[:, is_free].tocsr()
