"""Where members are joined, and where their hinges act."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, group_labels
from ..findings import Finding
from ..frame.contacts import Axis, find_contacts
from .attachments import Foundation, Hinge, Support
from .member import Member
from .names import TRUSS


@dataclass(frozen=True)
class Joint:
    """Places on two members that move as one. Any gap between them is a rigid offset."""

    first: int
    first_x: float
    second: int
    second_x: float


@dataclass(frozen=True, eq=False)
class Connections:
    joints: tuple[Joint, ...]
    hinges: tuple[Hinge, ...]
    """Each where it acts, which for an end that overruns a joint is at that joint."""
    pins: dict[int, tuple[float, float]]
    """For each truss bar, likewise the places of its ball joints."""
    parts: Ints
    """For each member, the separate structure that it belongs to."""
    findings: tuple[Finding, ...]


def connect(
    members: Sequence[Member], supports: Sequence[Support | Foundation], hinges: Sequence[Hinge]
) -> Connections:
    axes = []
    for member in members:
        sweep = member.axis.sweep
        places = np.linspace(0, member.length, 2 + int(sweep / 0.03) + bool(sweep))
        axes.append(Axis(member.axis.point(places), member.length, member.reach))
    joints = tuple(Joint(c.first, c.first_x, c.second, c.second_x) for c in find_contacts(axes))
    pairs = np.array([(joint.first, joint.second) for joint in joints], dtype=int).reshape(-1, 2)
    pins = {k: (0.0, member.length) for k, member in enumerate(members) if member.kind == TRUSS}
    return Connections(joints, tuple(hinges), pins, group_labels(len(members), *pairs.T), ())
