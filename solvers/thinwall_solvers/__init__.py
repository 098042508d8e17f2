"""Thin-walled sections and frames, with numpy and scipy alone, in any consistent units.

The names in `__all__` stay supported; docs/library.md describes them.

>>> steel, section = Material(210e3), Section.standard("I", h=300, b=150, tw=7.1, tf=10.7)
>>> beam = Member(Axis.line((0, 0, 0), (6000, 0, 0)), section, steel)
>>> supports = [Support(beam, "start", "pinned"), Support(beam, "end", "fork")]
>>> results = static(Model([beam], supports, [LineLoad(beam, (0, 0, -10))]))
>>> round(results.at(beam, 3000)["My"] / 1e6)
-45
"""

from .analyses.buckling import buckling
from .analyses.calculix import calculix_input
from .analyses.combinations import solve_combinations
from .analyses.second_order import second_order
from .analyses.static import static
from .analyses.vibration import vibration
from .errors import (
    ConvergenceError,
    GeometryError,
    InputError,
    InstabilityError,
    MechanismError,
    ThinWallError,
)
from .model.attachments import Foundation, Hinge, LineMass, PointMass, Support
from .model.axis import Axis
from .model.details import Stiffener
from .model.imperfections import Imperfections
from .model.loads import LineLoad, PointLoad, SelfWeight, Settlement, Temperature
from .model.material import Material
from .model.member import Member
from .model.model import Model
from .model.section import Section

__all__ = [
    "Axis",
    "ConvergenceError",
    "Foundation",
    "GeometryError",
    "Hinge",
    "Imperfections",
    "InputError",
    "InstabilityError",
    "LineLoad",
    "LineMass",
    "Material",
    "MechanismError",
    "Member",
    "Model",
    "PointLoad",
    "PointMass",
    "Section",
    "SelfWeight",
    "Settlement",
    "Stiffener",
    "Support",
    "Temperature",
    "ThinWallError",
    "buckling",
    "calculix_input",
    "second_order",
    "solve_combinations",
    "static",
    "vibration",
]
