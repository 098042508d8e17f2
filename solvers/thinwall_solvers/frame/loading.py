"""The loads of a frame, on its mesh."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, expand
from .attachments import transfers
from .discretization import Discretization
from .element import POINT_COUNT, POINTS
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
        sections = np.zeros((len(discrete.freedoms.node), 10))
        lines = np.zeros((len(discrete.member), POINT_COUNT, 10))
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
    """A span whose end is too near a station to get its own is stretched to it, keeping its sum."""
    mesh, members = discrete.mesh, discrete.structure.members
    member = np.array([load.member for load in loads])
    span = np.array([load.span or (0, members.length[load.member]) for load in loads])
    values_at_ends = np.array([(load.at_start, load.at_end) for load in loads]) @ transfers(
        loads, members
    )
    first, last = mesh.nearest_station(member[:, None], span).T
    given, covered = span @ (-1, 1), mesh.x[last] - mesh.x[first]
    load, rank = expand(last - first)
    element = np.searchsorted(mesh.left, first[load] + rank)
    x = mesh.x[mesh.left[element], None] + discrete.length[element, None] * POINTS
    fraction = ((x - mesh.x[first[load], None]) / covered[load, None])[..., None]
    values = values_at_ends[load, :1] * (1 - fraction) + values_at_ends[load, 1:] * fraction
    np.add.at(lines, element, values * (given[load] / covered[load])[:, None, None])

    tiny = np.flatnonzero(first == last)
    section = np.searchsorted((mesh.left[:, None] + (0, 1)).ravel(), first[tiny])
    np.add.at(ends, section, values_at_ends[tiny].mean(axis=1) * given[tiny, None])
