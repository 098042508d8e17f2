"""A cross-section: from an outline, from centerlines, or from its constants."""

import json
from collections.abc import Iterator
from functools import lru_cache
from math import degrees
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.model.section import profile_of
from thinwall_solvers.section.constants import Constants
from thinwall_solvers.section.definition import Definition
from thinwall_solvers.section.drawing import Drawing
from thinwall_solvers.section.profile import Profile

from ..geometry import building
from ..geometry.axes import Z, drawing_rotation
from ..geometry.links import is_assembly, split
from ..geometry.matching import Silhouette
from ..geometry.planar import PlacedDrawing, read_drawing
from ..geometry.prism import CUTS
from ..geometry.sources import linked_sources, shape_of
from ..units import ANGLE, AREA, INERTIA, LENGTH, NUMBER, WARPING
from .base import Feature
from .following import (
    followed_solids,
    forget_on_change,
    lasting_name,
    pairs_of,
    rewrite,
    section_prism,
)
from .layup import (
    LAMINATE,
    LAYUP_INPUTS,
    LAYUP_OUTPUTS,
    fit_to,
    laminate_of,
    layup_doubts,
    layup_values,
    rectangle_of,
)
from .material import Material
from .properties import Property
from .section_input import (
    ASSIGNMENTS,
    centerline_input,
    coupling_doubts,
    definition_of,
    outline_input,
)
from .section_outputs import FURTHER_PROPERTIES, MODULUS_TEXTS, further_values, show_moduli
from .standard_shape import StandardShape
from .wall_links import WALL_NAMES, follow_renaming, note_names

OUTLINE, CENTERLINES, CONSTANTS = "outline", "centerlines", "constants"

# Typed in for a section from constants, and computed for a drawn one.
CONSTANT_PROPERTIES = (
    Property("Area", AREA, "Area", "Constants"),
    Property("Iy", INERTIA, "Integral of z² about the centroid", "Constants"),
    Property("Iz", INERTIA, "Integral of y² about the centroid", "Constants"),
    Property("Iyz", INERTIA, "Integral of y z about the centroid", "Constants"),
    Property("J", INERTIA, "Saint-Venant torsion constant", "Constants"),
    Property("Cw", WARPING, "Warping constant", "Constants"),
    Property("ShearCenterY", LENGTH, "From the centroid", "Constants"),
    Property("ShearCenterZ", LENGTH, "From the centroid", "Constants"),
    Property("BetaY", LENGTH, "Wagner coefficient for bending about z", "Constants"),
    Property("BetaZ", LENGTH, "Wagner coefficient for bending about y", "Constants"),
    Property("BetaW", NUMBER, "Wagner coefficient for the bimoment", "Constants"),
)


class Section(Feature):
    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property(
            "Kind", (OUTLINE, CENTERLINES, CONSTANTS, LAMINATE), "What the section is made from"
        ),
        Property("Source", "LinkSubListGlobal", "The sketch, face, edges or solid"),
        Property("Run", "Integer", "Which member, if the solid holds several", hidden=True),
        Property("RunMarks", "String", "Where those members were", output=True, hidden=True),
        Property("Cut", CUTS, "Where along a solid that tapers", hidden=True),
        Property("Thickness", LENGTH, "Of the centerlines that have none of their own"),
        Property("EdgeThickness", "Map", "Thicknesses of single edges, in mm"),
        Property(
            "Material", "LinkGlobal", "Of the other walls, if some have their own", detail=True
        ),
        Property("WallLayup", "LinkGlobal", "A laminate for those other walls", detail=True),
        Property(
            "EdgeMaterial",
            "Map",
            "The names of the materials or laminates of single edges",
            detail=True,
        ),
        Property("WallMaterials", "LinkListGlobal", "Those materials", hidden=True),
        WALL_NAMES,
        Property("Stringers", "Map", 'Lumped areas in mm², by vertex or by "y z"'),
        Property("Slits", "Map", 'Its keys are where a wall is cut: a vertex, or "y z"'),
        *CONSTANT_PROPERTIES,
        Property("I1", INERTIA, "Major principal inertia", "Results", output=True),
        Property("I2", INERTIA, "Minor principal inertia", "Results", output=True),
        Property("PrincipalAngle", ANGLE, "From y to the major axis", "Results", output=True),
        Property("Centroid", "Vector", "In global coordinates", "Results", output=True),
        Property("ShearCenter", "Vector", "In global coordinates", "Results", output=True),
        *FURTHER_PROPERTIES,
        *MODULUS_TEXTS,
        *LAYUP_INPUTS,
        *LAYUP_OUTPUTS,
        Property("Plane", "Placement", "Its y and z are the drawing's", output=True, hidden=True),
        Property("Drawing", "String", "The inputs as last read", output=True, hidden=True),
        Property("Landmarks", "String", "Where edges were", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterator[str]:
        if obj.Material:
            Material.require(obj.Material)
        drawn = obj.Kind != CONSTANTS
        plane = App.Placement(App.Vector(), drawing_rotation(Z, App.Rotation()))
        hidden = [] if obj.Kind == LAMINATE else ["Hidden"]
        for known in LAYUP_INPUTS + LAYUP_OUTPUTS:
            obj.setEditorMode(known.name, ["ReadOnly", *hidden] if known.output else hidden)
        if obj.Kind == LAMINATE:
            yield from self._update_layup(obj)
        elif drawn:
            placed = _read_source(obj)
            given = (
                outline_input(placed.drawing)
                if obj.Kind == OUTLINE
                else centerline_input(obj, placed)
            )
            plane, text = placed.plane, json.dumps(given)
            self.write(obj, **constant_values(definition_of(text).profile.constants), Drawing=text)
            yield from placed.warnings
            yield from coupling_doubts(obj)
        for known in CONSTANT_PROPERTIES:
            obj.setEditorMode(known.name, ["ReadOnly"] if drawn else [])
        for name in ("Thickness", "Material", "WallLayup", *ASSIGNMENTS):
            obj.setEditorMode(name, [] if obj.Kind == CENTERLINES else ["Hidden"])
        profile = self.profile(obj)
        c = profile.constants
        center = plane * App.Placement(building.vector(c.centroid), App.Rotation())
        self.write(
            obj,
            I1=c.I1,
            I2=c.I2,
            PrincipalAngle=degrees(c.principal_angle),
            Plane=plane,
            Centroid=center.Base,
            ShearCenter=center.multVec(building.vector(c.shear_center)),
            **further_values(profile),
        )
        show_moduli(obj)
        obj.Shape = building.placed([building.section_shape(profile)] if drawn else [], center)
        yield from profile.warnings
        for source in filter(StandardShape.holds, (link[0] for link in obj.Source)):
            yield from StandardShape.preset_doubts(source)
        if obj.Kind != LAMINATE and profile.is_stocky:
            yield (
                "It is too stocky for thin-wall theory. Its constants and stresses, which come "
                "from the true outline, hold; the walls and thin-wall values do not."
            )

    def _update_layup(self, obj: Any) -> Iterator[str]:
        laminate, width = laminate_of(obj), obj.LaminateWidth.Value
        if obj.Source:
            width, _, doubts = fit_to(laminate, _read_source(obj).drawing.curves)
            yield from doubts
        text = json.dumps(
            outline_input(Drawing(rectangle_of(laminate, width or 10 * laminate.thickness)))
        )
        self.write(
            obj,
            **constant_values(definition_of(text).profile.constants),
            **layup_values(laminate, width or 1),
            Drawing=text,
            LaminateWidth=width,
        )
        yield from layup_doubts(laminate)

    def signature(self, obj: Any) -> list[Any]:
        if obj.Kind == CONSTANTS:
            return [known.read(obj) for known in CONSTANT_PROPERTIES]
        if obj.Kind == LAMINATE:
            return [known.read(obj) for known in LAYUP_INPUTS]
        return list(json.loads(obj.Drawing, parse_float=lambda x: round(float(x), 6)).values())

    def onChanged(self, obj: Any, name: str) -> None:
        if name == "WallMaterials" and not obj.Document.Restoring:
            note_names(obj)
        if name == "Source" and '"further"' in getattr(obj, "Landmarks", ""):
            forget_on_change(obj, name, "Source")

    def onDocumentRestored(self, obj: Any) -> None:
        super().onDocumentRestored(obj)
        follow_renaming(obj)
        _name_by_path(obj)

    @classmethod
    def shape(cls, obj: Any) -> Definition | Constants:
        """The section as it was last computed."""
        if obj.Kind != CONSTANTS:
            if not obj.Drawing:
                raise GeometryError(f"{obj.Label} has no drawing. Give it a Source.")
            return definition_of(obj.Drawing)
        A, Iy, Iz, Iyz, J, Cw, ys, zs, *betas = (known.read(obj) for known in CONSTANT_PROPERTIES)
        return Constants(A, Iy, Iz, J, Cw, Iyz, 0j, complex(ys, zs), *betas)

    @classmethod
    def profile(cls, obj: Any) -> Profile:
        return profile_of(cls.shape(obj))

    @classmethod
    def turn_onto(cls, obj: Any, outline: Silhouette) -> tuple[float, bool] | None:
        """How this section lies on an outline, if they are one profile."""
        return (
            _silhouette(obj.Drawing).turn_onto(outline)
            if obj.Kind == OUTLINE and obj.Drawing
            else None
        )

    @classmethod
    def matching(cls, sections: list[Any], outline: Silhouette) -> Any:
        return next(
            (obj for obj in sections if "Invalid" not in obj.State and cls.turn_onto(obj, outline)),
            None,
        )

    @classmethod
    def centroid_placement(cls, obj: Any) -> Any:
        return App.Placement(obj.Centroid, obj.Plane.Rotation)


@lru_cache(maxsize=256)
def _silhouette(text: str) -> Silhouette:
    return Silhouette.of(definition_of(text).drawing.curves)


def constant_values(c: Constants) -> dict[str, float]:
    center, betas = c.shear_center, (c.beta_y, c.beta_z, c.beta_w)
    values = c.A, c.Iy, c.Iz, c.Iyz, c.J, c.Cw, center.real, center.imag, *betas
    return {known.name: value for known, value in zip(CONSTANT_PROPERTIES, values, strict=True)}


def _names_solid(target: Any, element: str) -> bool:
    name = split(element)[1]
    return name.startswith(("Solid", "Shell")) or (
        not name and bool(shape_of(target, element).Solids)
    )


def _name_by_path(obj: Any) -> None:
    """So that a solid of a link can be hidden."""
    pairs = pairs_of(obj.Source)
    if len(pairs) != 1 or "." in pairs[0][1] or not is_assembly(pairs[0][0]):
        return
    if _names_solid(*pairs[0]) and (lasting := lasting_name(*pairs[0])) != pairs[0][1]:
        rewrite(obj, Source=[(pairs[0][0], lasting)])


def _read_source(obj: Any) -> PlacedDrawing:
    _name_by_path(obj)
    pairs = pairs_of(obj.Source)
    if len(pairs) > 1 and obj.Kind != CENTERLINES and all(_names_solid(*own) for own in pairs):
        return section_prism(obj, followed_solids(obj)).section_at(obj.Cut)
    sources = linked_sources(obj.Source)
    if not sources:
        raise GeometryError("its sketch or solid is gone. Choose a new Source.")
    if not any(source.shape.Solids for source in sources):
        return read_drawing(sources)
    if len(sources) > 1 or obj.Kind == CENTERLINES:
        raise InputError("a solid gives its own outline. Choose it alone, and give no thickness.")
    return section_prism(obj, sources[0]).section_at(obj.Cut)
