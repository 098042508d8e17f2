"""A cross-section: from an outline, from centerlines, or from its constants."""

from collections.abc import Iterator
from functools import lru_cache
from math import degrees
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.section.centerlines import trace_walls
from thinwall_solvers.section.constants import Constants
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing
from thinwall_solvers.section.outline import trace_outline
from thinwall_solvers.section.thin import FLAT, solve_walls
from thinwall_solvers.section.torsion import solve_outline

from .. import units
from ..geometry import building
from ..geometry.axes import Z, drawing_rotation
from ..geometry.planar import PlacedDrawing, read_drawing
from ..geometry.prism import find_prism
from ..geometry.profile import Profile
from ..geometry.sources import linked_sources
from ..units import ANGLE, AREA, INERTIA, LENGTH, NUMBER, WARPING
from .base import Feature
from .properties import Property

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
        Property("Kind", (OUTLINE, CENTERLINES, CONSTANTS), "What the section is made from"),
        Property("Source", "LinkSubListGlobal", "The sketch, face, edges or solid"),
        Property("Thickness", LENGTH, "Of the centerlines that have none of their own"),
        Property("EdgeThickness", "Map", "Thicknesses of single edges, in mm"),
        Property("Slits", "VectorList", "Points (y, z, 0) of the drawing where a wall is cut"),
        *CONSTANT_PROPERTIES,
        Property("I1", INERTIA, "Major principal inertia", "Results", output=True),
        Property("I2", INERTIA, "Minor principal inertia", "Results", output=True),
        Property("PrincipalAngle", ANGLE, "From y to the major axis", "Results", output=True),
        Property("Centroid", "Vector", "In global coordinates", "Results", output=True),
        Property("ShearCenter", "Vector", "In global coordinates", "Results", output=True),
        Property("Width", LENGTH, "Overall size along y", "Results", output=True),
        Property("Height", LENGTH, "Overall size along z", "Results", output=True),
        Property("CellCount", "Integer", "Closed cells", "Results", output=True),
        Property("Plane", "Placement", "Its y and z are the drawing's", output=True, hidden=True),
        Property("Curves", "FloatList", "The drawing as last read", output=True, hidden=True),
        Property("EdgeNames", "StringList", "Of that drawing", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterator[str]:
        drawn = obj.Kind != CONSTANTS
        plane = App.Placement(App.Vector(), drawing_rotation(Z, App.Rotation()))
        if drawn:
            placed = _read_source(obj)
            plane, rows = placed.plane, _rows(obj, placed.drawing)
            _solve(obj.Kind, rows, _slits(obj), placed.drawing.edge_names)
            self.write(obj, Curves=list(rows), EdgeNames=list(placed.drawing.edge_names))
            yield from placed.warnings
        profile = self.profile(obj)
        c = profile.constants
        if drawn:
            self.write(obj, **constant_values(c))
        for known in CONSTANT_PROPERTIES:
            obj.setEditorMode(known.name, ["ReadOnly"] if drawn else [])
        for name in ("Thickness", "EdgeThickness", "Slits"):
            obj.setEditorMode(name, [] if obj.Kind == CENTERLINES else ["Hidden"])
        center = plane * App.Placement(building.vector(c.centroid), App.Rotation())
        self.write(
            obj,
            I1=c.I1,
            I2=c.I2,
            PrincipalAngle=degrees(c.principal_angle),
            Width=profile.size.real * drawn,
            Height=profile.size.imag * drawn,
            CellCount=profile.solution.cell_count if profile.solution else 0,
            Plane=plane,
            Centroid=center.Base,
            ShearCenter=center.multVec(building.vector(c.shear_center)),
        )
        obj.Shape = building.placed([profile.shape] if drawn else [], center)
        yield from profile.warnings

    def signature(self, obj: Any) -> list[Any]:
        if obj.Kind == CONSTANTS:
            return [known.read(obj) for known in CONSTANT_PROPERTIES]
        return [obj.Kind, np.round(obj.Curves, 6).tolist(), obj.Slits]

    @classmethod
    def profile(cls, obj: Any) -> Profile:
        """The section as it was last computed."""
        if obj.Kind != CONSTANTS:
            return _solve(obj.Kind, tuple(obj.Curves), _slits(obj), tuple(obj.EdgeNames))
        A, Iy, Iz, Iyz, J, Cw, ys, zs, *betas = (known.read(obj) for known in CONSTANT_PROPERTIES)
        return Profile(Constants(A, Iy, Iz, J, Cw, Iyz, 0j, complex(ys, zs), *betas))


def constant_values(c: Constants) -> dict[str, float]:
    center = c.shear_center
    values = (
        c.A,
        c.Iy,
        c.Iz,
        c.Iyz,
        c.J,
        c.Cw,
        center.real,
        center.imag,
        c.beta_y,
        c.beta_z,
        c.beta_w,
    )
    return {known.name: value for known, value in zip(CONSTANT_PROPERTIES, values, strict=True)}


def _read_source(obj: Any) -> PlacedDrawing:
    sources = linked_sources(obj.Source)
    if not sources:
        raise GeometryError("its sketch or solid is gone. Choose a new Source.")
    if not any(source.shape.Solids for source in sources):
        return read_drawing(sources)
    if len(sources) > 1 or obj.Kind == CENTERLINES:
        raise InputError("a solid gives its own outline. Choose it alone, and give no thickness.")
    return find_prism(sources[0]).section()


def _rows(obj: Any, drawing: Drawing) -> tuple[float, ...]:
    """Seven numbers a curve: its start, its end, its sweep, its edge and its thickness."""
    curves, thickness = drawing.curves, np.zeros(drawing.curves.source.max() + 1)
    if obj.Kind == CENTERLINES:
        own = {name: units.read(text, LENGTH, name) for name, text in obj.EdgeThickness.items()}
        for name in own.keys() - drawing.edge_names:
            raise InputError(f"a thickness is given for {name}, but there is no such edge.")
        usual = Section.read(obj, "Thickness")
        thickness = np.array([own.get(name, usual) for name in drawing.edge_names])
    columns = curves.start.real, curves.start.imag, curves.end.real, curves.end.imag, curves.sweep
    return tuple(
        np.column_stack([*columns, curves.source, thickness[curves.source]]).ravel().tolist()
    )


def _slits(obj: Any) -> tuple[complex, ...]:
    return tuple(complex(point.x, point.y) for point in obj.Slits)


@lru_cache(maxsize=64)
def _solve(
    kind: str, rows: tuple[float, ...], slits: tuple[complex, ...], names: tuple[str, ...]
) -> Profile:
    y0, z0, y1, z1, sweep, edge, wall_thickness = np.reshape(rows, (-1, 7)).T
    drawing = Drawing(Curves.between(y0 + 1j * z0, y1 + 1j * z1, sweep, edge), names)
    if kind == OUTLINE:
        solid = solve_outline(trace_outline(drawing))
        return Profile(solid.constants, solid, solid.outline.warnings)
    thickness = np.full(drawing.curves.source.max() + 1, wall_thickness[0])
    thickness[drawing.curves.source] = wall_thickness
    walls, warnings = trace_walls(drawing, thickness, slits)
    thin = solve_walls(walls)
    if 0.05 < thin.own_share <= FLAT:
        warnings += (
            f"The walls are thick: centerline theory puts I2 about {thin.own_share:.0%} low. "
            "Draw the outline for exact constants.",
        )
    return Profile(thin.constants, thin, warnings)
