"""What Newton's method, the path and the time stepping need to know of a discretized structure.

Its state is a vector of unknowns q. Its loads each have a factor. Its material comes in blocks,
each with one Kelvin chain, whose stresses are arrays of any shape, scaled so that each entry is E
times an elastic strain. Equilibrium is r(q, load factors) = internal - external forces = 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Flags, Floats, Matrix
from ..materials import KelvinChain


@dataclass(frozen=True, eq=False)
class MaterialState:
    """By block, stress = modulus × (strain - thermal strain - creep strain)."""

    creep_strains: list[Floats] | None = None
    moduli: list[float] | None = None
    """By default the instantaneous ones."""


ELASTIC = MaterialState()


@dataclass(frozen=True, eq=False)
class Linearization:
    residual: Floats
    tangent: Matrix
    """∂r/∂q: sparse and symmetric."""
    stresses: list[Floats]
    kinematics: list[Floats]
    """Whatever the problem wants to see again at the next iterate."""


class Problem(Protocol):
    @property
    def size(self) -> float:
        """The structure's extent."""

    @property
    def weights(self) -> Floats:
        """For each unknown, such that Σ weight q² is a mean square displacement."""

    @property
    def materials(self) -> Sequence[KelvinChain]: ...

    @property
    def is_constant(self) -> Flags:
        """For each load, whether it stays as it is while the others grow."""

    @property
    def load_times(self) -> Sequence[float]:
        """In rising order from zero: where the history of a load bends or jumps."""

    def load_factors_at(self, time: float, after_jump: bool) -> Floats: ...

    def linearize(
        self,
        unknowns: Floats,
        load_factors: Floats,
        material: MaterialState = ELASTIC,
        last: Linearization | None = None,
    ) -> Linearization:
        """`last` is that of the iterate before."""

    def stresses(
        self, unknowns: Floats, load_factors: Floats, material: MaterialState = ELASTIC
    ) -> list[Floats]: ...

    def load_vector(self, unknowns: Floats, change: Floats) -> Floats:
        """By how much r falls at once when the load factors rise by `change`."""

    def displacements(self, unknowns: Floats) -> Floats:
        """[node, axis]"""

    def linear_stresses(self, unknowns: Floats, load_factors: Floats) -> list[Floats]:
        """By first-order theory."""

    def geometric_stiffness(self, stresses: list[Floats], load_factors: Floats) -> Matrix:
        """What these stresses and loads add to the tangent of the undeformed structure."""


def largest_strain(problem: Problem, stresses: list[Floats]) -> float:
    """Of the elastic ones."""
    pairs = zip(problem.materials, stresses, strict=True)
    return max(float(np.abs(stress).max()) / material.E for material, stress in pairs)


def largest_displacement(problem: Problem, unknowns: Floats) -> float:
    return float(np.linalg.norm(problem.displacements(unknowns), axis=1).max())
