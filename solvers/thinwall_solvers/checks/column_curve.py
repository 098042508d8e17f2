"""The buckling stress of a column against its slenderness."""

from dataclasses import dataclass
from math import pi, sqrt

from ..errors import InputError, require_positive

PARABOLA, LINE = "parabola", "line"


@dataclass(frozen=True)
class ColumnCurve:
    """Euler's hyperbola down to the limit slenderness, then a parabola or a line to the yield."""

    E: float
    yield_strength: float
    proportional_limit: float
    shape: str = PARABOLA

    def __post_init__(self) -> None:
        require_positive(
            yield_strength=self.yield_strength, proportional_limit=self.proportional_limit
        )
        if self.proportional_limit > self.yield_strength:
            raise InputError("the proportional limit is above the yield strength. Lower it.")

    @property
    def limit_slenderness(self) -> float:
        return self.slenderness_of(self.proportional_limit)

    def slenderness_of(self, elastic_stress: float) -> float:
        return pi * sqrt(self.E / elastic_stress)

    def stress(self, slenderness: float) -> float:
        ratio = slenderness / self.limit_slenderness
        if ratio >= 1:
            return self.proportional_limit / ratio**2
        drop = ratio**2 if self.shape == PARABOLA else ratio
        return self.yield_strength - (self.yield_strength - self.proportional_limit) * drop
