"""What a beam does not see of a member: its openings and its stiffeners."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..arrays import Points
from ..errors import require_positive
from ..section.curves import Curves
from .arguments import number
from .attachments import Attachment


@dataclass(frozen=True, eq=False)
class Opening(Attachment):
    """What is cut out of one wall: a hole, or its share of a cope or a notch."""

    wall: int
    """Its index in `section.profile.flows.section.walls`."""
    outline: Curves
    """A loop of points x + is, with x along the axis and s along the wall from its start. It may
    touch and pass the edges of the wall."""

    @property
    def places(self) -> tuple[float, ...]:
        low, high = self.outline.extremes()
        return max(low.real, 0.0), min(high.real, self.member.length)


@dataclass(frozen=True, eq=False)
class Stiffener(Attachment):
    """A plate across the member, of its material: a pair of ribs, a diaphragm or an end plate."""

    at: Any
    thickness: float
    _: KW_ONLY
    outlines: tuple[Points, ...] = ()
    """The corners of each of its parts, from the centroid. By default it fills the convex outline
    of the walls."""
    holes: tuple[Points, ...] = ()
    """Likewise of what is cut out of those: a manhole, or the bore of a ring."""

    def _normalize(self, own: dict[str, Any]) -> None:
        require_positive(the_thickness=number(self.thickness, "thickness"))
