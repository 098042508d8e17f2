"""Where something acts on a member, in global coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats

from ...geometry.axes import rows
from ...objects.attached import ALONG, Attached
from ...objects.member import Member
from .section import in_space


@dataclass(frozen=True)
class Spot:
    x: float
    axes: Floats
    """The member's, as rows."""
    axial: Floats
    """The point that takes what is axial."""
    transverse: Floats


def spots(obj: Any) -> Iterator[Spot]:
    """One, or a row along the member."""
    member = Member.require(obj.Member)
    start, end = Attached.span(obj)
    count = max(3, round(12 * (end - start) / member.Length.Value) + 1) if obj.At == ALONG else 1
    for x in np.linspace(start, end, count).tolist():
        frame = Member.frame_at(member, x)
        profile = Member.profile_at(member, x)
        point = Attached.point(obj, profile) if hasattr(obj, "On") else None
        offsets = in_space([0, profile.constants.shear_center] if point is None else [point] * 2)
        axes = rows(frame.Rotation)
        yield Spot(x, axes, *(tuple(frame.Base) + offsets @ axes))


def circle(turns: Floats, a: Floats, b: Floats) -> Floats:
    return np.outer(np.cos(2 * np.pi * turns), a) + np.outer(np.sin(2 * np.pi * turns), b)
