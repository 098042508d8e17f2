"""A member: an axis, a section that may taper, and a material."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laminate.constants import strip_constants, strip_shear_flexibility
from ..laminate.plies import Laminate
from ..section.constants import Constants, Mass
from . import arguments
from .arguments import Point, instance, normalized, one_of
from .axis import Axis
from .material import Material
from .names import BEAM, RIGID, SHELL, TENSION_ONLY, TRUSS
from .section import Section, WallMaterial, point_of

# An angle, or a share of a section's size, that changes no answer.
SLIGHT = 1e-3


@dataclass(frozen=True, eq=False)
class Member:
    axis: Axis
    section: Section
    material: Material
    _: KW_ONLY
    end_section: Section | None = None
    """Drawn edge for edge like the first, it makes the member taper."""
    kind: str = BEAM
    """A truss bar has ball joints. A shell's axis is its meridian, and its section a square as
    large as it is thick. "tension only" stands for a truss bar with the next field set."""
    tension_only: bool = False
    """It goes slack instead of taking compression, and passes distributed loads to its joints."""
    join_crossings: bool = False
    """Otherwise a truss bar passes the members that it crosses."""
    anchor: Point = None
    """The point of the section that lies on the axis; by default the centroid."""
    reach: float = 0.0
    """Two members are joined within the sum of their reaches; with none, only where the end of one
    lies on the axis of the other."""
    revolution: tuple[Floats, Floats] | None = None
    """Of a shell: a point of the axis that it turns about, and the direction."""
    name: str = "Member"

    def __post_init__(self) -> None:
        with normalized(self) as own:
            instance(self.axis, Axis, "axis")
            instance(self.section, Section, "section")
            instance(self.material, Material, "material")
            kinds = (SHELL,) if self.revolution else (BEAM, TRUSS, RIGID, TENSION_ONLY)
            kind = one_of(self.kind, kinds, "the kind")
            own["kind"] = TRUSS if kind == TENSION_ONLY else kind
            own["tension_only"] = kind == TENSION_ONLY or (self.tension_only and kind == TRUSS)
            own["anchor"] = arguments.point(self.anchor, "anchor")
            if arguments.number(self.reach, "reach") < 0:
                raise InputError("the distance for joints is negative. Give zero or more.")
            if self.kind in (TRUSS, RIGID) and (self.axis.sweep or self.end_section is not None):
                raise InputError(f"a {kind} member must be straight and prismatic. Make it a beam.")
            if self.section.reference not in (None, self.material):
                raise InputError(
                    f"{self.section.name} has walls of several materials, with constants that "
                    "refer to its reference material. Give the member that material."
                )
            if self.end_section is not None:
                self._require_alike(instance(self.end_section, Section, "end_section"))
            self.anchor_at(self.length)
            if min(self.stretch_at(0), self.stretch_at(self.length)) <= 0:
                raise InputError(
                    "its anchor puts the centroid beyond the center of its arc. Choose another "
                    "anchor, or a larger radius."
                )

    def _require_alike(self, last: Section) -> None:
        first = self.section
        if (first.laminate, first.edge_materials) != (last.laminate, last.edge_materials):
            raise InputError(
                f"{first.name} and {last.name} differ in their materials or plies, which cannot "
                "taper. Use members in a row."
            )

    @property
    def length(self) -> float:
        return self.axis.length

    @property
    def thickness(self) -> float:
        """Of a shell."""
        return float(np.sqrt(self.section.constants.A))

    @property
    def materials(self) -> list[WallMaterial]:
        """All that it is made of."""
        own = self.section.edge_materials or [self.section.laminate or self.material]
        return list(dict.fromkeys(own))

    @property
    def has_density(self) -> bool:
        parts = [own.plies if isinstance(own, Laminate) else [own] for own in self.materials]
        is_referred = bool(self.section.laminate or self.material.density)
        return is_referred and all(part.density for own in parts for part in own)

    def place(self, at: Any) -> float:
        """The distance from the start, for "start", "end" or a distance."""
        if isinstance(at, str):
            return self.length * (one_of(at, ("start", "end"), "the place") == "end")
        arguments.require_on_member(arguments.number(at, "the place"), self.length)
        return min(max(float(at), 0.0), self.length)

    def section_at(self, x: float) -> Section:
        if self.end_section is None:
            return self.section
        return self.section.blended(self.end_section, x / self.length)

    def anchor_at(self, x: float) -> complex:
        return point_of(self.section_at(x).profile, self.anchor)

    @property
    def is_haunched(self) -> bool:
        """It is open, and its centroids leave its axis at an angle."""
        if self.end_section is None or self.section.constants.Js:
            return False
        return abs(self.anchor_at(self.length) - self.anchor_at(0)) > SLIGHT * self.length

    @property
    def is_centered(self) -> bool:
        """Its shear center is its centroid."""
        sections = filter(None, (self.section, self.end_section))
        return all(abs(s.constants.shear_center) < SLIGHT * abs(s.profile.size) for s in sections)

    def position(self, x: float, point: complex = 0j) -> Floats:
        """In global coordinates, of a point of the section that is measured from the centroid."""
        offset = point - self.anchor_at(x)
        return self.axis.point(x) + (0, offset.real, offset.imag) @ self.axis.axes(x)

    def stretch_at(self, x: float) -> float:
        """The length of the line of centroids for a unit length of the axis: 1 ± e / R on an arc
        with an anchor."""
        if not self.axis.sweep:
            return 1.0
        anchor, (_, about_y, about_z) = self.anchor_at(x), self.axis.curvature
        return float(1 + about_z * anchor.real - about_y * anchor.imag)

    def mass_at(self, x: float) -> Mass | None:
        """Of a unit length of the line of centroids, which for a shell is a whole ring; None if a
        density is missing."""
        if not self.has_density:
            return None
        section = self.section_at(x)
        if section.laminate:
            return section.laminate.mass(section.width)
        if self.revolution:
            ring = 2 * np.pi * self.radius_at(x) * self.thickness
            return Mass(self.material.density * ring, 0.0, 0.0, 0.0, 0.0)
        return section.profile.mass(self.material.density)

    def stiffness_at(self, x: float) -> tuple[Constants, complex]:
        """The constants that give its stiffness with the moduli of its material, and the point
        that they are taken about. Only an unsymmetric laminate has that off the centroid."""
        section = self.section_at(x)
        if section.laminate is None:
            return section.constants, 0j
        return strip_constants(
            section.laminate, section.width, section.constants, self.material.elastic
        )

    def shear_flexibility_at(self, x: float) -> tuple[float, float, float]:
        """As `Profile.shear_flexibility`, for the G of its material. Zero if it is not known, or
        if the member does not bend."""
        section = self.section_at(x)
        if self.kind in (RIGID, SHELL) or self.tension_only:
            return 0.0, 0.0, 0.0
        if section.laminate:
            return strip_shear_flexibility(section.laminate, section.width, self.material.G)
        return section.profile.shear_flexibility

    def shear_area_at(self, x: float, direction: complex) -> float:
        """Along a unit y + iz; infinite where `shear_flexibility_at` is zero."""
        (cy, cz, cyz), y, z = self.shear_flexibility_at(x), direction.real, direction.imag
        return 1 / (cy * y * y + cz * z * z + 2 * cyz * y * z) if cy else np.inf

    def radius_at(self, x: float) -> float:
        """Of a shell."""
        assert self.revolution
        base, direction = self.revolution
        return float(np.linalg.norm(np.cross(self.axis.point(x) - base, direction)))
