"""What supports, loads, hinges and masses share: a member, a place on it, a point of its
section."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError
from thinwall_solvers.model.arguments import require_on_member
from thinwall_solvers.model.section import point_of
from thinwall_solvers.section.profile import Profile

from ..geometry.axes import rows
from ..units import LENGTH
from .base import Feature
from .following import followed, forget_on_change
from .member import Member
from .points import chosen_point, point_properties
from .properties import Property

ALONG = "along"

MEMBER = Property("Member", "LinkGlobal", "The member that it acts on")
DISTANCE = Property("Distance", LENGTH, 'From the start, when At is "distance"')
ONE_PLACE = Property("At", ("start", "end", "distance"), "Where on the member")
ATTACHMENT = (
    MEMBER,
    Property(
        "Picked", "LinkSubGlobal", "A vertex, edge or face of the model, which sets the place"
    ),
    Property("Landmarks", "String", "Where that was", output=True, hidden=True),
    Property("WasPicked", "Bool", "To notice that it is gone", output=True, hidden=True),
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
    def point(cls, obj: Any, profile: Profile) -> complex | None:
        """Measured from the centroid; None for the default."""
        chosen = chosen_point(obj, "On")
        return None if chosen is None else point_of(profile, chosen)

    @classmethod
    def to_member_axes(cls, obj: Any, x: float) -> Floats:
        return rows(Member.line(obj.Member).at(x).Rotation) if obj.Axes == "global" else np.eye(3)

    def onChanged(self, obj: Any, name: str) -> None:
        forget_on_change(obj, name, "Picked")

    def follow_pick(self, obj: Any) -> Iterator[str]:
        """Take the place, the extent and the point of the section from what was picked."""
        if not obj.Picked:
            if obj.WasPicked:
                raise GeometryError(
                    "what it was placed on is gone. Open it, and give its place again."
                )
            return
        member = Member.require(obj.Member)
        picked = followed(obj, "Picked")
        line = Member.line(member)
        shape = picked.shape
        center = picked.center
        x = line.nearest(center)
        extent = [line.nearest(vertex.Point) for vertex in shape.Vertexes]
        offset = Member.frame_at(member, x).inverse().multVec(center)
        size = abs(Member.profile_at(member, x).size)
        if offset.Length > 3 * size + 1e-3 * line.length:
            raise GeometryError(
                f"what it is placed on is not on {member.Label}. Pick again, or choose the member."
            )
        # An end face stands for the whole section, and a point on the axis for the axis.
        whole = (
            shape.ShapeType == "Face"
            and shape.Area > 0.9 * Member.profile_at(member, x).constants.A
            and np.ptp(extent) < 1.5 * size
            and min(x, line.length - x) < size
        )
        on_axis = whole or line.distance(center) < 1e-6 * size
        values: dict[str, Any] = {"WasPicked": True, "Distance": x}
        values |= {} if on_axis else {"On": "point", "OnY": offset.y, "OnZ": offset.z}
        if obj.At != ALONG:
            values["At"] = "distance"
        elif hasattr(obj, "Partial") and np.ptp(extent) > 0:
            values |= {"Partial": True, "From": min(extent), "To": max(extent)}
        self.write(obj, **values)
        if obj.At != ALONG and np.ptp(extent) > 1.5 * size:
            yield (
                "It acts only at the middle of what it is placed on, which runs along the member. "
                "To spread it, give springs or a line load along the member."
            )
        elif obj.At == ALONG and np.ptp(self.span(obj)) > np.ptp(extent) + 1.5 * size:
            yield "It acts along the whole member, though what it is placed on is shorter."

    def check_place(self, obj: Any) -> None:
        length = Member.require(obj.Member).Length.Value
        for x in self.span(obj):
            require_on_member(x, length)

    def check_point(self, obj: Any, directions: Floats) -> Iterator[str]:
        """`directions` are those of its forces or restraints, as rows in its own axes."""
        yield from self.follow_pick(obj)
        self.check_place(obj)
        x = sum(self.span(obj)) / 2
        profile = Member.profile_at(obj.Member, x)
        point = self.point(obj, profile)
        if point is None or obj.On in ("centroid", "shear center"):
            return
        directions = directions @ self.to_member_axes(obj, x).T
        axial = (np.abs(directions[:, 0]) > 1e-3 * np.linalg.norm(directions, axis=1)).any()
        if axial and point and profile.warping_at(point) is None:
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
