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
    """Actions, as in `attachments`."""

    ties: Floats
    """[tie, 10]"""
    lines: Floats
    """[element, point, 10]"""

    @classmethod
    def of(cls, model: Discretization, constant: bool | None = None) -> "Loading":
        """All loads, or only those that are, or are not, constant."""
        structure = model.structure
        frame, first = structure.frame, len(structure.fixed)
        ties = np.zeros((len(model.freedoms.node), 10))
        lines = np.zeros((len(model.member), POINT_COUNT, 10))
        if frame.point_loads:
            forces = np.array([load.forces for load in frame.point_loads])
            if constant is not None:
                forces = forces * [[load.constant == constant] for load in frame.point_loads]
            own = slice(first, first + len(forces))
            ties[own] = (forces[:, None] @ structure.point_transfer[own])[:, 0]
        if loads := [load for load in frame.line_loads if constant in (None, load.constant)]:
            _spread(model, loads, lines, ties[model.freedoms.point_count :])
        return cls(ties, lines)


def _spread(model: Discretization, loads: list[LineLoad], lines: Floats, ends: Floats) -> None:
    """A span whose end is too near a station to get its own is stretched to it, keeping its sum."""
    mesh, members = model.mesh, model.structure.members
    member = np.array([load.member for load in loads])
    span = np.array([load.span or (0, members.length[load.member]) for load in loads])
    actions = np.array([(load.at_start, load.at_end) for load in loads]) @ transfers(loads, members)
    first, last = mesh.nearest_station(member[:, None], span).T
    given, covered = span @ (-1, 1), mesh.x[last] - mesh.x[first]
    load, rank = expand(last - first)
    element = np.searchsorted(mesh.left, first[load] + rank)
    x = mesh.x[mesh.left[element], None] + model.length[element, None] * POINTS
    fraction = ((x - mesh.x[first[load], None]) / covered[load, None])[..., None]
    values = actions[load, :1] * (1 - fraction) + actions[load, 1:] * fraction
    np.add.at(lines, element, values * (given[load] / covered[load])[:, None, None])

    tiny = np.flatnonzero(first == last)
    tie = np.searchsorted((mesh.left[:, None] + (0, 1)).ravel(), first[tiny])
    np.add.at(ends, tie, actions[tiny].mean(axis=1) * given[tiny, None])
