"""A diagram on a section: its stresses, shear flow, warping or static moments."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import Part

from thinwall_solvers.arrays import Floats
from thinwall_solvers.section import diagrams
from thinwall_solvers.section.stresses import STRESS_RESULTANTS

from .. import units
from ..geometry import building
from ..units import BIMOMENT, FORCE, MOMENT, STRESS
from .base import Feature
from .properties import Property
from .section import Section

# The largest ordinate, as a share of the section's size.
HEIGHT = 0.15

RESULTANT_PROPERTIES = tuple(
    Property(name, dimension, doc, "Resultants")
    for name, (dimension, doc) in zip(
        STRESS_RESULTANTS,
        (
            (FORCE, "Tension"),
            (MOMENT, "Puts +z in tension"),
            (MOMENT, "Puts +y in compression"),
            (BIMOMENT, "Bimoment"),
            (FORCE, "Through the shear center"),
            (FORCE, "Through the shear center"),
            (MOMENT, "Torque of uniform torsion"),
            (MOMENT, "Torque of warping"),
        ),
        strict=True,
    )
)
_PEAKS = {"MaxNormalStress": "with its sign", "MaxShearStress": "in size", "MaxStress": "von Mises"}
_DIMENSIONS = (
    *[STRESS] * 3,
    units.AREA,
    units.SHEAR_FLOW,
    units.VOLUME,
    units.VOLUME,
    units.INERTIA,
)


class Diagram(Feature):
    BASE = "Part::FeaturePython"
    PROPERTIES = (
        Property("Section", "LinkGlobal", "The section"),
        Property("Show", diagrams.QUANTITIES, "What to draw"),
        *RESULTANT_PROPERTIES,
        *(
            Property(name, STRESS, f"The largest, {doc}", "Results", True)
            for name, doc in _PEAKS.items()
        ),
        *(
            Property(f"{name}At", "Vector", "(y, z, 0) from the centroid", "Results", True)
            for name in _PEAKS
        ),
    )

    def update(self, obj: Any) -> Iterable[str]:
        profile = Section.profile(Section.require(obj.Section))
        drawn = self.diagram(obj)
        resultants = self.resultants(obj)
        for name, (value, at) in zip(_PEAKS, profile.stresses.peaks(resultants), strict=True):
            size = abs(value) if name == "MaxShearStress" else value
            self.write(obj, **{name: size, f"{name}At": (at.real, at.imag, 0)})
        far = drawn.ordinates(HEIGHT * abs(profile.size))
        wires = [
            Part.makePolygon([building.vector(point) for point in (base[0], *run, base[-1])])
            for base, run in zip(drawn.points, far, strict=True)
        ]
        obj.Shape = building.placed(wires, Section.centroid_placement(obj.Section))
        if not profile.constants.Cw and resultants[[3, 7]].any():
            return ["The section does not warp, so B and Tw cause no stress in it."]
        return []

    @classmethod
    def resultants(cls, obj: Any) -> Floats:
        return np.array([known.read(obj) for known in RESULTANT_PROPERTIES])

    @classmethod
    def diagram(cls, obj: Any) -> diagrams.Diagram:
        profile = Section.profile(Section.require(obj.Section))
        return diagrams.diagram(profile, obj.Show, cls.resultants(obj))

    @classmethod
    def caption(cls, obj: Any, drawn: diagrams.Diagram) -> str:
        dimension = _DIMENSIONS[diagrams.QUANTITIES.index(obj.Show)]
        return (
            f"{obj.Show}: {units.show(abs(drawn.peak) if drawn.is_flow else drawn.peak, dimension)}"
        )
