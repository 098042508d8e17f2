"""The loads of a frame, on its mesh."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..arrays import Floats, Ints, expand
from .attachments import LOAD_SIZE, transfers
from .discretization import Discretization
from .element import POINT_COUNT, POINTS, WEIGHTS
from .model import LineLoad


@dataclass(frozen=True, eq=False)
class Loading:
    """Generalized loads, as in `attachments`."""

    sections: Floats
    """[section, 10]"""
    lines: Floats
    """[element, point, 10]"""

    @classmethod
    def of(cls, discrete: Discretization, constant: bool | None = None) -> "Loading":
        """All loads, or only those that are, or are not, constant."""
        structure = discrete.structure
        frame, first = structure.frame, len(structure.fixed)
        sections = np.zeros((len(discrete.freedoms.node), LOAD_SIZE))
        lines = np.zeros((len(discrete.member), POINT_COUNT, LOAD_SIZE))
        if frame.point_loads:
            forces = np.array([load.forces for load in frame.point_loads])
            if constant is not None:
                forces = forces * [[load.constant == constant] for load in frame.point_loads]
            own = slice(first, first + len(forces))
            sections[own] = (forces[:, None] @ structure.point_transfer[own])[:, 0]
        if loads := [load for load in frame.line_loads if constant in (None, load.constant)]:
            _spread(discrete, loads, lines, sections[discrete.freedoms.point_count :])
        return cls(sections, lines)


def _spread(discrete: Discretization, loads: list[LineLoad], lines: Floats, ends: Floats) -> None:
    """Add line loads to those at the elements' points, or at their ends.

    A span whose end is too near a station to get its own is stretched to it. It keeps its sum, and
    a small distributed moment makes up for having moved it.
    """
    mesh, members = discrete.mesh, discrete.structure.members
    member = np.array([load.member for load in loads])
    span = np.array([load.span or (0, members.length[load.member]) for load in loads])
    linear = np.array([(load.at_start, load.at_end) for load in loads]) @ transfers(loads, members)
    polynomial = np.zeros((max(len(load.polynomial) for load in loads) or 1, len(loads), 1))
    for k, item in enumerate(loads):
        polynomial[: len(item.polynomial) or 1, k, 0] = item.polynomial or 1

    def intensity(load: Ints, s: Floats) -> Floats:
        """[load, point, 10] at the shares s [load, point] of the spans."""
        values = linear[load, :1] * (1 - s[..., None]) + linear[load, 1:] * s[..., None]
        return values * polyval(s, polynomial[:, load], tensor=False)[..., None]

    stations = mesh.nearest_station(member[:, None], span)
    first, last = stations.T
    given, covered = span @ (-1, 1), mesh.x[last] - mesh.x[first]
    moved = np.flatnonzero((span != mesh.x[stations]).any(axis=1))
    forces = intensity(moved, np.tile(POINTS, (len(moved), 1))) * given[moved, None, None]
    offset = (span - mesh.x[stations])[moved] @ [1 - POINTS, POINTS]
    moment = np.zeros((len(loads), LOAD_SIZE))
    moment[moved, 4] = -(offset * forces[..., 2]) @ WEIGHTS
    moment[moved, 5] = (offset * forces[..., 1]) @ WEIGHTS

    load, rank = expand(last - first)
    element = np.searchsorted(mesh.left, first[load] + rank)
    x = mesh.x[mesh.left[element], None] + discrete.length[element, None] * POINTS
    values = intensity(load, (x - mesh.x[first[load], None]) / covered[load, None])
    values = values * given[load, None, None] + moment[load, None]
    np.add.at(lines, element, values / covered[load, None, None])

    tiny = first[moved] == last[moved]
    section = np.searchsorted((mesh.left[:, None] + (0, 1)).ravel(), first[moved[tiny]])
    np.add.at(ends, section, WEIGHTS @ forces[tiny] + moment[moved[tiny]])
