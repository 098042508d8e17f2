"""Where a support or a load acts, in its member's axes."""

from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats

from ...objects.attached import ALONG, Attached
from ...objects.section import Section
from .section import in_space


def stations(obj: Any) -> Floats:
    """[station, 3] on the centroidal axis: one, or a row along the member."""
    x = np.linspace(0, obj.Member.Length.Value, 13) if obj.At == ALONG else [Attached.position(obj)]
    return np.outer(x, (1, 0, 0))


def offsets(obj: Any) -> tuple[Floats, Floats]:
    """Of the point that takes what is axial, and of the one that takes the rest."""
    if point := Attached.point(obj):
        return in_space(point.position), in_space(point.position)
    return np.zeros(3), in_space(Section.profile(obj.Member.Section).constants.shear_center)
