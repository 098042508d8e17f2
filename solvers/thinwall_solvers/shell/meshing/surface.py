"""The blocks of one piece: its walls with their openings, and its stiffeners."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Points
from ...findings import Finding
from .blocks import Patch
from .grid import SAME_LINE, Demands, Spacing, WallGrid
from .rows import Piece
from .sizes import ACROSS, TURN_ACROSS


def wanted_lines(demands: Demands) -> list[tuple[int, float, float]]:
    """Each a wall, a fraction of it, and how far off the line may be."""
    thickness = demands.piece.midlines.walls.thickness
    return [(wall, at, SAME_LINE * thickness[wall]) for _, wall, at in demands.lines]


@dataclass(frozen=True, eq=False)
class Surface:
    """A face is a wall, or -1 - k for stiffener k, whose plane is the section."""

    demands: Demands
    spacing: Spacing
    lines: list[Floats]

    @property
    def piece(self) -> Piece:
        return self.demands.piece

    @property
    def findings(self) -> list[Finding]:
        return self.piece.midlines.findings

    @cached_property
    def stations(self) -> Floats:
        return self.spacing.filled(self.demands.cuts, np.zeros(0))

    @property
    def whole_cuts(self) -> Floats:
        return self.stations

    @cached_property
    def patches(self) -> dict[int, Patch]:
        """By face."""
        found = {}
        for wall, lines in enumerate(self.lines):
            grid = WallGrid(self.stations, lines, self.piece.midlines.width(wall, self.stations))
            found[wall] = Patch(grid.cells(), np.zeros(0, complex))
        return found

    def least_elements(self) -> int:
        """Without building any."""
        bays = sum(map(self.spacing.count, self.demands.cuts[:-1], self.demands.cuts[1:]))
        walls = np.arange(len(self.lines))
        sides = [self.parts_across(walls, np.full(len(walls), x), 1.0) for x in self.demands.cuts]
        return bays * int(np.ceil(np.max(sides, axis=0) - 1e-3).sum())

    def parts_across(self, wall: Ints, x: Floats, share: Floats | float) -> Floats:
        """How many elements a share of a wall's width needs."""
        midlines = self.piece.midlines
        for_buckles = midlines.width(wall, x) / (ACROSS * self.spacing.buckle(x))
        for_turn = np.abs(midlines.walls.curves.sweep[wall]) / TURN_ACROSS
        return share * np.maximum(for_buckles, for_turn) * self.spacing.fineness

    def wanted_parts(self, face: Ints, points: Points) -> Floats:
        """[quad, 4]: for sides, from their starts, middles and ends [quad, 4, 3]."""
        midlines, wall = self.piece.midlines, face[:, None, None].clip(0)
        x = points.real
        shares = np.abs(np.diff(points.imag / midlines.width(wall, x))).sum(axis=-1)
        return self.parts_across(wall[..., 0], x[..., 1], shares)

    def places(self, face: Ints, points: Points) -> tuple[Floats, Points]:
        """x and the point of the section, of points [quad, point] in the planes of their faces."""
        midlines, wall, x = self.piece.midlines, face[:, None], points.real
        return x, midlines.point(wall, x, points.imag / midlines.width(wall, x))

    def on_walls(self, face: Ints, points: Points) -> tuple[Floats, Ints, Floats]:
        """Likewise x, the wall and the fraction of it. The wall is -1 inside a stiffener."""
        wall, x = np.broadcast_to(face[:, None], points.shape), points.real
        return x, wall, points.imag / self.piece.midlines.width(wall, x)
