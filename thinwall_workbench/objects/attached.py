"""What supports, loads, hinges and masses share: a member, a place on it, a point of its
section."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.frame.model import SectionPoint, require_on_member
from thinwall_solvers.section.profile import Profile

from ..geometry.axes import rows
from ..units import LENGTH
from .base import Feature
from .member import Member
from .points import point_properties, section_point
from .properties import Property

ALONG = "along"

MEMBER = Property("Member", "LinkGlobal", "The member that it acts on")
DISTANCE = Property("Distance", LENGTH, 'From the start, when At is "distance"')
ONE_PLACE = Property("At", ("start", "end", "distance"), "Where on the member")
ATTACHMENT = (
    MEMBER,
    Property("At", ("start", "end", "distance", ALONG), "Where on the member, or along it"),
    DISTANCE,
    Property("Axes", ("member", "global"), "The axes that its components are in"),
    *point_properties(
        "On", "By default the centroid for what is axial, and else the shear center", "default"
    ),
)


class Attached(Feature):
    @classmethod
    def span(cls, obj: Any) -> tuple[float, float]:
        """From where to where it acts; the same place twice if it is concentrated."""
        length = obj.Member.Length.Value
        if obj.At != ALONG:
            return ({"end": length, "distance": obj.Distance.Value}.get(obj.At, 0.0),) * 2
        return (obj.From.Value, obj.To.Value) if getattr(obj, "Partial", False) else (0.0, length)

    @classmethod
    def point(cls, obj: Any, profile: Profile) -> SectionPoint | None:
        position = section_point(obj, "On", profile)
        if position is None:
            return None
        # The centroid and the shear center stand for the whole section, which does not warp.
        whole = obj.On in ("centroid", "shear center") or position == 0
        return SectionPoint(position, 0.0 if whole else profile.warping_at(position) or 0.0)

    @classmethod
    def to_member_axes(cls, obj: Any, x: float) -> Floats:
        return rows(Member.line(obj.Member).at(x).Rotation) if obj.Axes == "global" else np.eye(3)

    def check_place(self, obj: Any) -> None:
        length = Member.require(obj.Member).Length.Value
        for x in self.span(obj):
            require_on_member(x, length)

    def check_point(self, obj: Any, directions: Floats) -> Iterator[str]:
        """`directions` are those of its forces or restraints, as rows in its own axes."""
        self.check_place(obj)
        x = sum(self.span(obj)) / 2
        profile = Member.profile_at(obj.Member, x)
        point = self.point(obj, profile)
        if point is None or obj.On in ("centroid", "shear center"):
            return
        directions = directions @ self.to_member_axes(obj, x).T
        axial = (np.abs(directions[:, 0]) > 1e-3 * np.linalg.norm(directions, axis=1)).any()
        if axial and point.position and profile.warping_at(point.position) is None:
            yield (
                "Its axial force acts at a point that is on no drawn wall, so it is taken to bring "
                "no bimoment."
            )
        along, _, up = rows(Member.line(obj.Member).at(x).Rotation)[:, 2]
        if obj.On != "point" and abs(along) < 0.9 and up < 0.1:
            yield (
                f'"{obj.On}" is measured along the z axis of {obj.Member.Label}, which does not '
                "point upwards. Check its place in the 3D view."
            )
