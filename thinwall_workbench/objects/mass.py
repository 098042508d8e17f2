"""A point mass, which vibrates and has weight."""

from collections.abc import Iterable
from typing import Any

from thinwall_solvers.errors import require_positive

from ..units import MASS
from .attached import DISTANCE, MEMBER, ONE_PLACE, Attached
from .points import point_properties
from .properties import Property


class Mass(Attached):
    PROPERTIES = (
        MEMBER,
        ONE_PLACE,
        DISTANCE,
        *point_properties("On", "The point of the section that it is at"),
        Property("Mass", MASS, "The mass"),
    )

    def update(self, obj: Any) -> Iterable[str]:
        self.check_place(obj)
        require_positive(the_mass=self.read(obj, "Mass"))
        return ()
