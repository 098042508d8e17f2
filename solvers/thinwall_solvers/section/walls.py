"""A section as a graph of thin walls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, Points, group_labels, scatter, totals
from ..errors import GeometryError
from ..linalg.factorization import solve
from .curves import Curves

DENSE_NODES = 100


@dataclass(frozen=True, eq=False)
class Walls:
    """Walls connect only through the nodes that they share."""

    curves: Curves
    ends: Ints
    """[wall, 2]"""
    thickness: Floats
    E: Floats | float = 1.0
    """Young's modulus of each wall, over that of the member's material."""
    G: Floats | float = 1.0
    density: Floats | float = 1.0
    lumped_areas: Floats | None = None
    """At each node; they carry normal stress only."""

    @cached_property
    def node_count(self) -> int:
        return int(self.ends.max()) + 1

    @property
    def cell_count(self) -> int:
        return len(self.ends) - self.node_count + 1

    @property
    def wall_count(self) -> int:
        """Pieces that continue one line or one circle, alike and with no junction, count as one."""
        ends, curves = self.ends.ravel(), self.curves
        order = np.argsort(ends, kind="stable")
        a, b = order[np.bincount(ends)[ends[order]] == 2].reshape(-1, 2).T
        leaving = np.column_stack([curves.tangent(0.0), -curves.tangent(1.0)]).ravel()
        bend = np.outer(curves.curvature, (1, -1)).ravel() * curves.size
        same = (np.abs(leaving[a] + leaving[b]) < 0.02) & np.isclose(bend[a], -bend[b], 0.02, 1e-3)
        same &= np.isclose(self.thickness[a // 2], self.thickness[b // 2], 1e-3)
        return int(group_labels(len(curves), a[same] // 2, b[same] // 2).max()) + 1

    @cached_property
    def nodes(self) -> Points:
        nodes = np.empty(self.node_count, dtype=complex)
        nodes[self.ends[:, 0]], nodes[self.ends[:, 1]] = self.curves.start, self.curves.end
        return nodes

    @property
    def lumps(self) -> list[tuple[complex, float]]:
        areas = [] if self.lumped_areas is None else self.lumped_areas.tolist()
        return [(complex(self.nodes[node]), area) for node, area in enumerate(areas) if area]

    @cached_property
    def conductance(self) -> Floats:
        """The shear flow that a unit slip between a wall's two ends causes."""
        return self.G * self.thickness / self.curves.length

    def potentials(self, inflow: Floats) -> Floats:
        """The node values p for which the flows conductance (p_end - p_start) bring `inflow`."""
        count = self.node_count
        blocks = self.conductance[:, None, None] * np.array([[1, -1], [-1, 1]])
        blocks[0, 0, 0] *= 2  # grounds one node, which carries nothing, as the inflows sum to zero
        laplacian = scatter(blocks, self.ends, self.ends, (count, count), count <= DENSE_NODES)
        return solve(laplacian, inflow)

    def net_inflow(self, flows: Floats) -> Floats:
        """What flows from start to end of each wall bring to each node."""
        return totals(self.ends, flows[:, None] * (-1, 1))

    @cached_property
    def in_cell(self) -> Flags:
        """Each wall outside a spanning tree closes a cell, whose bit is passed towards the root."""
        neighbors: list[list[tuple[int, int]]] = [[] for _ in range(self.node_count)]
        for wall, (start, end) in enumerate(self.ends.tolist()):
            neighbors[start].append((end, wall))
            neighbors[end].append((start, wall))
        order, towards_root, cells = [0], {0: (0, -1)}, [0] * self.node_count
        for node in order:
            for other, wall in neighbors[node]:
                if other not in towards_root:
                    towards_root[other] = node, wall
                    order.append(other)
                elif wall != towards_root[node][1]:
                    cells[node] ^= 1 << wall
        if len(order) < self.node_count:
            raise GeometryError("the walls are not all connected. Join them.")
        in_cell = [True] * len(self.ends)
        for node in order[:0:-1]:
            parent, wall = towards_root[node]
            in_cell[wall] = cells[node] != 0
            cells[parent] ^= cells[node]
        return np.array(in_cell)
