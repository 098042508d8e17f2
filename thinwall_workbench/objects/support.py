"""A support: fixed freedoms and springs at one place, or springs all along a member."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.model.attachments import require_restraint
from thinwall_solvers.model.names import named_freedoms

from .. import units
from ..units import Dimension
from .attached import ALONG, ATTACHMENT, Attached
from .properties import Property

_POINT_SPRINGS = (
    Dimension("force per length", "N/mm", ("N/mm", "kN/mm")),
    Dimension("moment per radian", "N*mm", ("N·m/rad", "kN·m/rad")),
    Dimension("bimoment per rate of twist", "N*mm^3", ("N·m³", "kN·m³")),
)
_LINE_SPRINGS = (
    Dimension("force per length squared", "N/mm^2", ("N/mm²",)),
    Dimension("moment per radian and length", "N", ("N·m/rad/m", "kN·m/rad/m")),
    units.BIMOMENT,
)


class Support(Attached):
    PROPERTIES = (
        *ATTACHMENT,
        Property("Fix", "String", "pinned, fork, fixed, or any of ux uy uz rx ry rz warp"),
        Property("Springs", "FloatList", "For ux uy uz rx ry rz warp, in N, mm and radians"),
    )

    def update(self, obj: Any) -> Iterator[str]:
        fixed, springs = named_freedoms(obj.Fix), obj.Springs
        require_springs(springs)
        require_restraint(fixed, tuple(springs))
        if obj.At == ALONG and any(fixed):
            raise InputError("a support all along a member takes springs only. Give stiff ones.")
        holds = np.logical_or(fixed, springs)[:3]
        yield from self.check_point(obj, np.eye(3)[holds])


def require_springs(springs: list[float]) -> None:
    if len(springs) != 7 or not all(0 <= spring < inf for spring in springs):
        raise InputError("a spring is negative or missing. Give seven, each zero or more.")


def spring_dimension(freedom: int, along: bool) -> Dimension:
    return (_LINE_SPRINGS if along else _POINT_SPRINGS)[freedom // 3]
