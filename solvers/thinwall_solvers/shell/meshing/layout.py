"""The elements of all shell members, before their order is chosen."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Points, cross, first_of_each, totals
from ...errors import GeometryError, InputError, require_positive
from ...findings import Finding
from ...model.member import Member
from ...model.model import Model
from ..mesh import Plate, ShellMesh, lobatto_points
from .blocks import Blocks, square_points
from .fillets import edges_per_width
from .grid import Spacing, demands_on, lines_of
from .midlines import Midlines
from .quads import CORNERS, MIDDLES, Quads, groups, weld
from .rods import rods_of
from .rows import find_rows
from .sizes import Size
from .surface import Details, Surface

# Points within this share of the thinnest wall's thickness are one node.
WELD = 1e-6
# Parts that openings cut loose are dropped, up to this share of the area.
ISLAND = 0.25
_SIDES = np.column_stack([CORNERS, MIDDLES, np.roll(CORNERS, -1)])


class Layout:
    """An element is about as long as a half-wave of a buckle in the walls, or else has the `size`
    that is given; `fineness` divides all lengths. Making a layout is cheap: elements are built
    when they are first asked for."""

    def __init__(
        self, model: Model, members: Iterable[Member], fineness: float = 1.0, size: Size = None
    ) -> None:
        require_positive(the_fineness=fineness)
        if not (size is None or callable(size) or size == inf):
            require_positive(the_size=size)
        shells = {}
        for member in members:
            if member not in model.index:
                raise InputError(
                    f"{member.name} is to be a shell, but is not in the model. Add it."
                )
            shells[model.index[member]] = Midlines.of(member)
        if not shells:
            raise InputError("no member is to be a shell. Choose one.")
        rows, self._splices = find_rows(model, dict(sorted(shells.items())))
        demands = demands_on(model, [piece for row in rows for piece in row])
        self._surfaces: list[Surface] = []
        self._frames: list[tuple[Midlines, float]] = []
        """For each surface: the first piece of its row, and where that row starts among all."""
        start = 0.0
        for row in rows:
            details = [Details(demands[piece]) for piece in row]
            wanted = [(own.demands.piece, own.wanted_lines) for own in details]
            wanted += [(own.demands.piece, own.helpful_lines) for own in details]
            lines = lines_of(row, wanted)
            for own, its in zip(details, lines, strict=True):
                self._surfaces.append(Surface(own, Spacing(own.demands, fineness, size), its))
                self._frames.append((row[0].midlines, start))
            start += 2 * sum(piece.end - piece.start for piece in row)
        self._weld = WELD * min(own.thinnest for own in shells.values())

    def unknowns(self, order: int, limit: float = inf) -> int:
        """Six for each node. Far above the `limit`, it is a lower bound that is found at once."""
        least = 6 * order**2 * self._least_elements
        if least > limit:
            return least
        corners, sides = self._topology
        return 6 * (corners + sides * (order - 1) + len(self._quads) * (order - 1) ** 2)

    @cached_property
    def elements_across(self) -> dict[Member, float]:
        """About how many the widest cut of each member has."""
        found: dict[Member, float] = {}
        for own in self._surfaces:
            member, count = own.piece.midlines.member, own.elements_across().sum(axis=1).max()
            found[member] = max(found.get(member, 0), count)
        return found

    def mesh(self, order: int) -> ShellMesh:
        if order < 1:
            raise InputError(f"the order is {order}. Give a whole number from 1.")
        quads, count = self._quads, order + 1
        local = square_points((lobatto_points(order) + 1) / 2)
        planar, face = quads.at(local), self._face[quads.block]
        x, point = np.empty(planar.shape), np.empty(planar.shape, complex)
        positions, fibers = np.empty((2, *planar.shape, 3))
        member, plate = np.empty((2, len(quads)), int)
        is_turned = np.zeros(len(quads), bool)
        plates: dict[Plate, int] = {}
        for surface, own in self._by_surface(quads.block):
            midlines = surface.piece.midlines
            x[own], point[own] = surface.places(face[own], planar[own])
            positions[own] = midlines.position(x[own], point[own])
            axes = midlines.member.axis.axes(x[own])
            fibers[own] = np.where(face[own, None, None] < 0, axes[..., 2, :], axes[..., 0, :])
            member[own] = surface.piece.index
            is_turned[own] = (face[own] >= 0) & ~midlines.faces_left[face[own].clip(0)]
            kinds, kind = _plates(surface, face[own], x[own].mean(axis=1))
            plate[own] = np.array([plates.setdefault(new, len(plates)) for new in kinds])[kind]
        on_side = np.isin(local.real, (0, 1)) | np.isin(local.imag, (0, 1))
        keys = quads.keys_of(quads.block, planar).reshape(-1, 3)
        elements = weld(keys, np.tile(on_side, len(quads))).reshape(planar.shape)
        nodes = positions.reshape(-1, 3)[first_of_each(elements.ravel())]
        parts = [
            (surface, face[own], planar[own], elements[own])
            for surface, own in self._by_surface(quads.block)
        ]

        def shaped(values: Any) -> Any:
            values = values.reshape(len(quads), count, count, *values.shape[2:]).copy()
            values[is_turned] = values[is_turned, :, ::-1]
            return values

        return ShellMesh(
            order,
            nodes,
            shaped(elements),
            shaped(fibers),
            tuple(plates),
            plate,
            member,
            face,
            shaped(x),
            shaped(point),
            rods_of(parts, order),
            self._stations,
            tuple(self._splices),
            self._findings,
        )

    @cached_property
    def _least_elements(self) -> int:
        return sum(own.least_elements() for own in self._surfaces)

    @property
    def _stations(self) -> dict[int, Floats]:
        found: dict[int, Floats] = {}
        for surface in self._surfaces:
            index = surface.piece.index
            found[index] = np.union1d(found.get(index, ()), surface.whole_cuts)
        return found

    @property
    def _findings(self) -> tuple[Finding, ...]:
        found = {own.text(): own for surface in self._surfaces for own in surface.findings}
        return tuple(found.values())

    @cached_property
    def _counts(self) -> list[tuple[int, int, int]]:
        return [
            (k, face, len(patch.blocks))
            for k, surface in enumerate(self._surfaces)
            for face, patch in surface.patches.items()
        ]

    @cached_property
    def _surface(self) -> Ints:
        """Of each block."""
        surface, _, count = np.array(self._counts).T
        return np.repeat(surface, count)

    @cached_property
    def _face(self) -> Ints:
        _, face, count = np.array(self._counts).T
        return np.repeat(face, count)

    def _by_surface(self, block: Ints) -> Iterator[tuple[Surface, Ints]]:
        for k, own in groups(self._surface[block]):
            yield self._surfaces[k], own

    def _keys_on(self, k: int, face: Ints, points: Points) -> Floats:
        """Places in the rows, made straight and prismatic and laid end to end with gaps."""
        surface, (first, start) = self._surfaces[k], self._frames[k]
        piece = surface.piece
        x, wall, fraction = surface.on_walls(face, points)
        own = first.walls.curves[piece.row_wall[wall]].at(piece.row_fraction(wall, fraction))
        own = np.where(wall < 0, points, own)
        along = np.where(wall < 0, face[:, None] * 100 * self._weld, start + piece.along_row(x))
        return np.stack([along, own.real, own.imag], axis=-1) / self._weld

    def _keys(self, block: Ints, points: Points) -> Floats:
        keys = np.empty((*points.shape, 3))
        for k, own in groups(self._surface[block]):
            keys[own] = self._keys_on(k, self._face[block[own]], points[own])
        return keys

    @cached_property
    def _quads(self) -> Quads:
        patches = [
            (k, face, patch)
            for k, surface in enumerate(self._surfaces)
            for face, patch in surface.patches.items()
        ]
        blocks = Blocks.joined([patch.blocks for *_, patch in patches])
        quads = Quads(
            blocks, self._keys, np.arange(len(blocks)), np.tile(CORNERS, (len(blocks), 1))
        )
        halved = [
            self._keys_on(k, np.array([face]), patch.halved[None])[0]
            for k, face, patch in patches
            if len(patch.halved)
        ]
        quads = quads.halved(np.concatenate([np.zeros((0, 3)), *halved]))
        if any(surface.details.holes for surface in self._surfaces):
            quads = self._without_islands(quads)
        sides, wanted = quads.at(_SIDES.ravel()).reshape(-1, 4, 3), np.empty((len(quads), 4))
        for surface, own in self._by_surface(quads.block):
            wanted[own] = surface.wanted_parts(self._face[quads.block[own]], sides[own])
        singular = [
            self._keys_on(k, np.array([wall]), np.array([[point]]))[0, 0]
            for k, surface in enumerate(self._surfaces)
            for wall, point in surface.singular_points
        ]
        return quads.divided(quads.counts(wanted)).graded(np.reshape(singular, (-1, 3)))

    def _without_islands(self, quads: Quads) -> Quads:
        """Of each row, the largest part is kept."""
        parts, corners = quads.parts(), quads.at(CORNERS)
        areas = cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        along = quads.keys(CORNERS)[..., 0]
        surface, is_wall = self._surface[quads.block], self._face[quads.block] >= 0
        starts = np.array([start for _, start in self._frames])
        kept = np.zeros(len(quads), bool)
        for _, own in groups(np.unique(starts, return_inverse=True)[1][surface]):
            shares = totals(parts[own], areas[own]) / areas[own].sum()
            kept[own] = parts[own] == shares.argmax()
            main, walls = own[kept[own] & is_wall[own]], own[is_wall[own]]
            if shares.max() < 1 - ISLAND or np.ptp(along[walls]) > np.ptp(along[main]) + 1:
                name = self._surfaces[surface[own[~kept[own]][0]]].piece.midlines.member.name
                raise GeometryError(
                    f"{name}: its openings cut it in two. Make a member of each part, or leave "
                    "some wall between them."
                )
        if len(empty := np.setdiff1d(np.arange(len(starts)), surface[kept])):
            name = self._surfaces[empty[0]].piece.midlines.member.name
            raise GeometryError(f"{name}: its openings leave nothing of it. Remove the member.")
        return quads[kept]

    @cached_property
    def _topology(self) -> tuple[int, int]:
        """The numbers of corners and of sides."""
        corners, sides = (self._quads.keys(own).reshape(-1, 3) for own in (CORNERS, MIDDLES))
        return int(weld(corners).max()) + 1, int(weld(sides).max()) + 1


def _plates(surface: Surface, face: Ints, x: Floats) -> tuple[list[Plate], Ints]:
    """The distinct ones, and which each element has."""
    midlines, wall = surface.piece.midlines, face.clip(0)
    member = midlines.member
    materials = member.section.wall_materials(member.material)
    thickness = midlines.thickness(wall, x)
    twisting = midlines.blend(midlines.first.twisting[wall], midlines.last.twisting[wall], x)
    edges = np.mean([edges_per_width(fit.walls) for fit in (midlines.first, midlines.last)], 0)
    rows, kind = np.unique(
        np.column_stack([face, thickness, twisting, edges[wall]]), axis=0, return_inverse=True
    )
    plates = [
        Plate(materials[int(own) % len(materials)], *map(_rounded, numbers))
        if own >= 0
        else Plate(member.material, surface.demands.stiffeners[-1 - int(own)].thickness)
        for own, *numbers in rows.tolist()
    ]
    return plates, kind.ravel()


def _rounded(value: float) -> float:
    """So that walls which differ by round-off share a plate."""
    return float(f"{value:.9g}")
