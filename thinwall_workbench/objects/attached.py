"""What supports and loads share: a member, a place along it and a point of its section."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.frame.model import SectionPoint, require_on_member

from ..geometry.axes import rows
from ..units import LENGTH
from .base import Feature
from .member import Member
from .points import point_properties, section_point
from .properties import Property
from .section import Section

ALONG = "along"

ATTACHMENT = (
    Property("Member", "LinkGlobal", "The member that it acts on"),
    Property("At", ("start", "end", "distance", ALONG), "Where on the member, or all along it"),
    Property("Distance", LENGTH, 'From the start, when At is "distance"'),
    Property("Axes", ("member", "global"), "The axes that its components are in"),
    *point_properties(
        "On", "By default the centroid for what is axial, and else the shear center", "default"
    ),
)


class Attached(Feature):
    @classmethod
    def position(cls, obj: Any) -> float:
        length = obj.Member.Length.Value
        return {"end": length, "distance": obj.Distance.Value}.get(obj.At, 0.0)

    @classmethod
    def point(cls, obj: Any) -> SectionPoint | None:
        profile = Section.profile(obj.Member.Section)
        position = section_point(obj, "On", profile)
        if position is None:
            return None
        # The centroid and the shear center stand for the whole section, which does not warp.
        whole = obj.On in ("centroid", "shear center") or position == 0
        return SectionPoint(position, 0.0 if whole else profile.warping_at(position) or 0.0)

    @classmethod
    def to_member_axes(cls, obj: Any) -> Floats:
        return rows(obj.Member.Frame.Rotation) if obj.Axes == "global" else np.eye(3)

    def check_place(self, obj: Any, directions: Floats) -> Iterator[str]:
        """`directions` are those of its forces or restraints, as rows in its own axes."""
        member = Member.require(obj.Member)
        require_on_member(self.position(obj), member.Length.Value)
        point = self.point(obj)
        if point is None or obj.On in ("centroid", "shear center"):
            return
        directions = directions @ self.to_member_axes(obj).T
        axial = (np.abs(directions[:, 0]) > 1e-3 * np.linalg.norm(directions, axis=1)).any()
        on_material = Section.profile(member.Section).warping_at(point.position) is not None
        if axial and point.position and not on_material:
            yield (
                "Its axial force acts at a point that is on no drawn wall, so it is taken to bring "
                "no bimoment."
            )
        along, _, up = rows(member.Frame.Rotation)[:, 2]
        if obj.On != "point" and abs(along) < 0.9 and up < 0.1:
            yield (
                f'"{obj.On}" is measured along the z axis of {member.Label}, which does not point '
                "upwards. Check its place in the 3D view."
            )
