"""The blocks of one piece: its walls with their openings, and its stiffeners."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Points, totals
from ...errors import InputError, blamed_on
from ...findings import Finding, Length
from . import openings
from .blocks import Patch
from .fillets import flats
from .grid import SAME_LINE, Demands, Line, Spacing, WallGrid
from .holes import SMALL, SPARSE, Hole, negligible
from .rows import Piece
from .sizes import ACROSS, TURN_ACROSS
from .stiffeners import CrossPlate

# The stress is singular where an outline turns by more than this, in radians. That matters to the
# wall if the opening is larger than this share of its width.
REENTRANT, LARGE = 1.2, 0.2


@dataclass(frozen=True, eq=False)
class Details:
    """The holes and the stiffeners of a piece."""

    demands: Demands

    @cached_property
    def panels(self) -> Floats:
        """For each wall, the width of the flat that it is a part of. An arc's is √(6 R t)."""
        walls = self.demands.piece.midlines.walls
        label, curvature = flats(walls), np.abs(walls.curves.curvature).clip(1e-300)
        width = totals(label, walls.curves.length)[label]
        return np.minimum(width, np.sqrt(6 * walls.thickness / curvature))

    @cached_property
    def _sorted_holes(self) -> tuple[list[Hole], list[Hole]]:
        """Those that are meshed, and those that are left out."""
        midlines, holes = self.demands.piece.midlines, []
        for opening in self.demands.openings:
            loop = opening.outline
            if not 0 <= opening.wall < midlines.count:
                raise InputError(
                    f"{opening.name} is in wall {opening.wall}, and {midlines.member.name} has "
                    f"{midlines.count}. Count them from 0."
                )
            if abs(loop.moved(-loop.start[0]).swept_area().sum()) < 1e-6 * midlines.thinnest**2:
                raise InputError(f"{opening.name} has no area. Give it a closed outline.")
            hole = Hole.of(opening, midlines)
            low, high = hole.box
            if high.imag > 0 and low.imag < midlines.width(hole.wall, hole.loop.start.real).max():
                holes.append(hole)
        is_small = negligible(holes, self.panels)
        kept, left = ([h for h, s in zip(holes, is_small, strict=True) if s == k] for k in (0, 1))
        return kept, left

    @property
    def holes(self) -> list[Hole]:
        return self._sorted_holes[0]

    @property
    def findings(self) -> list[Finding]:
        if not (left := self._sorted_holes[1]):
            return []
        text = (
            "The shell model of {member} leaves out {holes}, up to {size} across: each is below "
            f"{SMALL:.0%} of its wall's width, and they take less than {SPARSE:.1%} of the wall. "
            "The stresses beside them are not shown, so check the net section."
        )
        holes = "1 small hole" if len(left) == 1 else f"{len(left)} small holes"
        size = Length(max(max(own.size.real, own.size.imag) for own in left))
        return [
            Finding(text, member=self.demands.piece.midlines.member.name, holes=holes, size=size)
        ]

    @cached_property
    def plates(self) -> dict[int, CrossPlate]:
        """By face."""
        demands = self.demands
        return {
            -1 - k: CrossPlate(own, demands.piece.midlines, demands.cut_at(own.at))
            for k, own in demands.stiffeners.items()
        }

    @cached_property
    def bonded(self) -> Floats:
        """The cuts that a stiffener or the next member shares."""
        piece = self.demands.piece
        ends = np.array([piece.start, piece.end])[list(piece.spliced)]
        return np.append(ends, [own.x for own in self.plates.values()])

    @property
    def wanted_lines(self) -> list[Line]:
        midlines = self.demands.piece.midlines
        gaps = SAME_LINE * midlines.walls.thickness
        found = [(wall, at, gaps[wall]) for _, wall, at in self.demands.lines]
        for hole, x in ((hole, x) for x in self.bonded for hole in self.holes):
            fractions = openings.crossings(hole, x) / midlines.width(hole.wall, x)
            found += [(hole.wall, at, hole.tolerance / 2) for at in fractions]
        return found + [line for own in self.plates.values() for line in own.wanted_lines]

    @property
    def helpful_lines(self) -> list[Line]:
        """In a taper, a line of the wall does not follow a row of holes."""
        midlines, found = self.demands.piece.midlines, []
        for wall in sorted({hole.wall for hole in self.holes}):
            first, last = midlines.width(wall, np.array([0, midlines.member.length]))
            lines = openings.helpful_lines([hole for hole in self.holes if hole.wall == wall])
            found += [(wall, s / first, gap) for s, gap in lines if np.isclose(first, last)]
        return found


@dataclass(frozen=True, eq=False)
class Surface:
    """A face is a wall, or -1 - k for stiffener k, whose plane is the section."""

    details: Details
    spacing: Spacing
    lines: list[Floats]

    @property
    def demands(self) -> Demands:
        return self.details.demands

    @property
    def piece(self) -> Piece:
        return self.demands.piece

    @property
    def findings(self) -> list[Finding]:
        return self.piece.midlines.findings + self.details.findings

    def _grids(self, stations: Floats) -> list[WallGrid]:
        width = self.piece.midlines.width
        return [WallGrid(stations, own, width(k, stations)) for k, own in enumerate(self.lines)]

    @cached_property
    def _framed(self) -> tuple[list[WallGrid], list[Hole]]:
        cuts = self.demands.cuts
        if not self.details.holes:
            return self._grids(self.spacing.filled(cuts, np.zeros(0))), []
        grids = self._grids(cuts)
        holes = [openings.on_lines(own, grids[own.wall]) for own in self.details.holes]
        grids = self._grids(openings.framing_stations(holes, grids, self.spacing))
        return grids, [openings.on_stations(own, grids[own.wall], cuts) for own in holes]

    @cached_property
    def _walls(self) -> list[tuple[Patch, Ints]]:
        grids, holes = self._framed
        found = []
        for wall, grid in enumerate(grids):
            if own := [hole for hole in holes if hole.wall == wall]:
                with blamed_on(self.piece.midlines.member.name):
                    found.append(
                        openings.cut_wall(grid, own, self.demands.cuts, self.details.bonded)
                    )
            else:
                found.append((Patch(grid.cells(), np.zeros(0, complex)), np.zeros(0, int)))
        return found

    @property
    def whole_cuts(self) -> Floats:
        broken = np.concatenate([own for _, own in self._walls])
        return np.delete(self._framed[0][0].stations, broken)

    @cached_property
    def patches(self) -> dict[int, Patch]:
        """By face."""
        plates = {face: own.patch(self.lines) for face, own in self.details.plates.items()}
        return {wall: patch for wall, (patch, _) in enumerate(self._walls)} | plates

    @property
    def singular_points(self) -> list[tuple[int, complex]]:
        """The re-entrant corners of large openings, with their walls."""
        grids, holes = self._framed
        found = []
        for hole in holes:
            if max(hole.size.real, hole.size.imag) > LARGE * self.details.panels[hole.wall]:
                corners = hole.loop.start[hole.turns > REENTRANT]
                fraction = corners.imag / grids[hole.wall].width(corners.real)
                found += [(hole.wall, own) for own in corners[np.abs(fraction - 0.5) < 0.499]]
        return found

    def least_elements(self) -> int:
        """Without building any. A hole may take elements away, but a small one adds four."""
        cuts = self.demands.cuts
        bays = sum(map(self.spacing.count, cuts[:-1], cuts[1:]))
        across = self.elements_across().min(axis=0)
        holes = self.details.holes
        across[[hole.wall for hole in holes]] = 0
        widths = self.piece.midlines.walls.curves.length
        inner = sum(own.box[0].imag > 0 and own.box[1].imag < widths[own.wall] for own in holes)
        return int(bays * across.sum() / (1.3 if holes else 1)) + 3 * inner

    def elements_across(self) -> Floats:
        """[end, wall]: at least."""
        walls, ends = np.arange(len(self.lines)), self.demands.cuts[[0, -1]]
        parts = [self._parts_across(walls, np.full(len(walls), x)) for x in ends]
        return np.ceil(np.array(parts) - 1e-3)

    def _parts_across(self, wall: Ints, x: Floats) -> Floats:
        """How many elements the whole width of a wall needs."""
        midlines = self.piece.midlines
        for_buckles = midlines.width(wall, x) / self.spacing.across(x)
        for_turn = np.abs(midlines.walls.curves.sweep[wall]) / TURN_ACROSS
        return np.maximum(for_buckles, for_turn * self.spacing.fineness)

    def wanted_parts(self, face: Ints, points: Points) -> Floats:
        """[quad, 4]: for sides, from their starts, middles and ends [quad, 4, 3]."""
        midlines, fineness = self.piece.midlines, self.spacing.fineness
        steps, is_wall = np.diff(points), face >= 0
        wanted = np.abs(steps).sum(axis=-1) * fineness / (ACROSS * midlines.walls.curves.size)
        wall, x, s = face[is_wall, None], points[is_wall].real, points[is_wall].imag
        shares = np.abs(np.diff(s / midlines.width(wall[..., None], x))).sum(axis=-1)
        wanted[is_wall] = shares * self._parts_across(wall, x[..., 1])
        if self.details.holes:  # elsewhere the stations have the right spacing
            along = np.abs(np.diff(x)).sum(axis=-1) / self.spacing.at(x[..., 1].ravel()).reshape(
                -1, 4
            )
            wanted[is_wall] = np.maximum(wanted[is_wall], along / 1.2)
        turn = 2 * np.abs(np.angle(steps[..., 1] / steps[..., 0]))
        return np.maximum(wanted, turn * fineness / (1.03 * TURN_ACROSS))

    def places(self, face: Ints, points: Points) -> tuple[Floats, Points]:
        """x and the point of the section, of points [quad, point] in the planes of their faces."""
        midlines, is_wall = self.piece.midlines, face >= 0
        x, found = points.real.copy(), points.copy()
        wall, along = face[is_wall, None], x[is_wall]
        found[is_wall] = midlines.point(
            wall, along, found[is_wall].imag / midlines.width(wall, along)
        )
        for k, plate in self.details.plates.items():
            x[face == k] = plate.x
        return x, found

    def on_walls(self, face: Ints, points: Points) -> tuple[Floats, Ints, Floats]:
        """Likewise x, the wall and the fraction of it. The wall is -1 inside a stiffener."""
        midlines = self.piece.midlines
        x, wall = points.real.copy(), np.repeat(face[:, None], points.shape[1], axis=1)
        fraction = points.imag / midlines.width(wall.clip(0), x * (wall >= 0))
        for k, plate in self.details.plates.items():
            if (own := face == k).any():
                nearest, fraction[own], distance = midlines.nearest(plate.x, points[own])
                x[own], wall[own] = (
                    plate.x,
                    np.where(distance < 1e-6 * midlines.thinnest, nearest, -1),
                )
        return x, wall, fraction
