"""A material, with all that any analysis asks of it."""

from dataclasses import KW_ONLY, dataclass
from math import inf

from ..errors import InputError, require_positive
from ..laminate.plies import Ply
from ..materials import Elastic, KelvinChain
from .arguments import normalized, number, numbers

Units = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Material:
    """Zero stands for a value that is not known. Without G, it is E / (2 + 2 nu)."""

    E: float
    _: KW_ONLY
    nu: float = 0.3
    G: float = 0.0
    density: float = 0.0
    yield_strength: float = 0.0
    proportional_limit: float = 0.0
    thermal_expansion: float = 0.0
    kelvin: Units = ()
    """The modulus and the viscosity of each Kelvin unit in series with E."""
    shear_kelvin: Units = ()
    """The same for G, which otherwise creeps in proportion to E."""
    tested_for: float = inf
    """How long the creep test lasted that the units were fitted to."""
    orthotropy: Ply | None = None
    """Its stiffness across the member and its strengths as a ply, unless it is isotropic."""
    name: str = "Material"

    def __post_init__(self) -> None:
        with normalized(self) as own:
            for key in ("E", "G", "density", "yield_strength", "proportional_limit"):
                if number(own[key], key) < 0:
                    raise InputError(f"{key} is negative. Give a positive value.")
            if not -1 < number(self.nu, "nu") <= (1 if self.orthotropy else 0.5):
                raise InputError(f"nu is {self.nu:g}. Give one above -1, and at most 0.5.")
            require_positive(E=self.E)
            number(self.thermal_expansion, "thermal_expansion")
            own["G"] = self.G or self.E / (2 + 2 * self.nu)
            for key in ("kelvin", "shear_kelvin"):
                own[key] = tuple(numbers(unit, 2, "a Kelvin unit") for unit in own[key])
                KelvinChain(self.E, own[key])

    @property
    def elastic(self) -> Elastic:
        return Elastic(self.E, self.G)

    @property
    def ply(self) -> Ply:
        G = self.G
        return self.orthotropy or Ply(self.E, self.E, G, self.nu, G, G, self.density)

    @property
    def creep(self) -> KelvinChain:
        return KelvinChain(self.E, self.kelvin)

    @property
    def shear_creep(self) -> KelvinChain:
        ratio = self.G / self.E
        alike = tuple((ratio * modulus, ratio * viscosity) for modulus, viscosity in self.kelvin)
        return KelvinChain(self.G, self.shear_kelvin or alike)
