"""A straight member: an axis, a section and a material."""

from collections.abc import Iterator
from typing import Any

import FreeCAD as App
import Part

from thinwall_solvers.errors import GeometryError, InputError

from ..geometry import building
from ..geometry.axes import X, line_ends, line_rotation
from ..geometry.prism import find_prism
from ..geometry.sources import Source
from ..units import ANGLE, LENGTH
from .base import Feature
from .material import Material
from .points import point_properties, section_point
from .properties import Property
from .section import Section

STOCKY = 3


class Member(Feature):
    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property("Axis", "LinkSubGlobal", "A straight edge or a prismatic solid"),
        Property("Section", "LinkGlobal", "The cross-section"),
        Property("Material", "LinkGlobal", "The material"),
        Property("Roll", ANGLE, "A turn of the section about the member's x axis"),
        *point_properties("Anchor", "The point of the section that lies on the line"),
        Property("Length", LENGTH, "From start to end", "Results", output=True),
        Property("Start", "Vector", "In global coordinates", "Results", output=True),
        Property("End", "Vector", "In global coordinates", "Results", output=True),
        Property("Frame", "Placement", "Member axes at the first centroid", "Results", output=True),
    )

    def update(self, obj: Any) -> Iterator[str]:
        if not obj.Axis:
            raise GeometryError("its edge or solid is gone. Choose a new Axis.")
        Material.require(obj.Material)
        profile = Section.profile(Section.require(obj.Section))
        if (own := obj.Section.Material) and own != obj.Material:
            raise InputError(
                f"{obj.Section.Label} has walls of several materials, with constants that refer to "
                f"{own.Label}. Give the member that material."
            )
        source = Source.of(obj.Axis[0], *obj.Axis[1][:1])
        if source.shape.Solids:
            prism = find_prism(source)
            line, length = prism.plane, prism.length
            yield from (text for text in prism.warnings if text not in obj.Section.Warnings)
        else:
            start, end = line_ends(source)
            line, length = App.Placement(start, line_rotation(end - start)), (end - start).Length
        rolled = line * App.Placement(App.Vector(), App.Rotation(X, self.read(obj, "Roll")))
        frame = rolled * App.Placement(building.vector(-self.anchor(obj)), App.Rotation())
        span = X * length
        self.write(obj, Length=length, Start=line.Base, End=line.multVec(span), Frame=frame)

        axis = Part.makeLine(
            building.vector(self.anchor(obj)), building.vector(self.anchor(obj)) + span
        )
        # A solid shows the member already, and a second one in its place would flicker.
        drawn = profile.solution and not source.shape.Solids
        obj.Shape = building.placed(
            [axis, building.section_shape(profile).extrude(span)] if drawn else [axis], frame
        )
        if profile.solution and length < STOCKY * max(profile.size.real, profile.size.imag):
            yield (
                f"It is less than {STOCKY} times as long as its section is wide. Beam theory "
                "leaves out shear strain, and overrates its stiffness."
            )

    def signature(self, obj: Any) -> list[Any]:
        axes = [obj.Frame.multVec(App.Vector(*corner)) for corner in ((0, 0, 0), (0, 0, 1000))]
        return [obj.Section, obj.Material, obj.Start, obj.End, *axes]

    @classmethod
    def anchor(cls, obj: Any) -> complex:
        return section_point(obj, "Anchor", Section.profile(obj.Section)) or 0j
