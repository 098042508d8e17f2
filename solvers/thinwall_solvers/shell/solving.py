"""Statics, buckling and vibration of a frame with shells in it.

The beam model of the whole frame goes first. It costs little, refuses mechanisms in its own words,
and tells which motions are free.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Matrix
from ..errors import InputError
from ..findings import Finding, Length
from ..frame.buckling import largest_strain, prestress
from ..frame.discretization import Discretization, QuadraticForm
from ..frame.discretize import FrameModel
from ..frame.inertia import element_masses, negative_mass
from ..frame.loading import Loading
from ..frame.mesh import first_mesh
from ..frame.model import Frame
from ..frame.one_way import OneWay
from ..frame.pencil import BUCKLED_BY_CONSTANT_LOADS, Freed, FreePencil, split_motions
from ..frame.refinement import (
    CROWDED,
    HUGE_FACTOR,
    MAX_MODES,
    Problem,
    hides_short_waves,
    refined,
    too_coarse,
)
from ..frame.statics import Equilibrium, equilibrium, with_gaps
from ..frame.structure import Structure
from ..linalg.errors import NotPositiveDefinite
from ..linalg.lanczos import BLOCK
from ..model.member import Member
from .beams import Beams, with_stubs
from .hot_spots import StrainField
from .mesh import ShellMesh
from .refinement import (
    HIGHEST_ORDER,
    TOLERANCE,
    USUAL_ORDER,
    Before,
    Converged,
    Meshes,
    Trial,
    converge,
    wave_order,
)
from .system import State, System

# Beyond this strain a wall crimps in shear, in waves of any length, and roots mean nothing.
MAX_STRAIN = 0.2
# The change of a higher root counts by this share, and its short waves by this share of its load.
HIGHER_ROOTS, HIGHER_WAVES = 0.4, 0.6
# Short waves are looked for up to this strain, beyond which no material of walls is elastic.
ELASTIC_STRAIN = 0.02
# A root beyond that strain is of no use, and its change counts by this share.
BEYOND_ELASTICITY = 0.1
# The change of the greatest stress counts by this share, unless its strain is below the next.
PEAK_STRESS, NO_STRAIN = 0.2, 1e-6
# The residual of a mode. The error of its root is about the square of that.
RESIDUAL = 1e-3
# The beams are refined so often at most, since crowded modes of ever shorter waves never settle.
MAX_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Solved:
    system: System
    states: list[State]
    """In buckling, under the loads that grow and then under the constant ones."""
    roots: Floats
    shapes: Floats
    """[root, node, 6]"""
    coefficients: Floats
    """[root, element, coefficient], of the beams."""


class ShellFrame:
    """`frame` is that of `built`, or one for a state of its slack bars and lifted supports."""

    def __init__(self, built: FrameModel, frame: Frame, members: Collection[Member]) -> None:
        self.built, self.frame, self.members = built, frame, members
        self.meshes = Meshes(built.model, members)
        structure = Structure.of(frame)
        self.beam_model = OneWay(Discretization(structure, first_mesh(structure), enriched=False))
        self._stubs, self._rounds = with_stubs(built, frame, members), 0
        self._guess = 0.0
        self._modes: tuple[ShellMesh, Floats] | None = None

    def system(self, mesh: ShellMesh) -> System:
        return System(Beams(self.built, self._stubs, mesh.splices), mesh, self.beam_model)

    def _as_beams(self, constant: bool | None) -> Equilibrium:
        discrete = self.beam_model.discrete
        return equilibrium(discrete, with_gaps(self.beam_model, Loading.of(discrete, constant)))

    def static(self) -> Converged[Solved]:
        self._as_beams(None)
        peaks: list[float] = []
        places: list[tuple[int, float]] = []

        def solve(mesh: ShellMesh, _: Before) -> Trial[Solved]:
            state = (system := self.system(mesh)).solve()
            elements = system.elements
            moved = elements.rule.gauss.values @ state.motion[elements.nodes, :3]
            found = Solved(system, [state], np.empty(0), state.motion[None], np.empty(0))
            size = np.sqrt((elements.areas[..., None] * moved**2).sum())
            peak, place = self._peak(system, state)
            peaks.append(peak)
            places.append(place)
            weights = np.array([1, 1, PEAK_STRESS * (mesh.order < HIGHEST_ORDER)])
            return Trial(found, np.array([state.energy, size, peak]), weights, USUAL_ORDER)

        found = converge(self.meshes, solve)
        if len(peaks) < 2 or (growth := peaks[-1] / peaks[-2] - 1) * PEAK_STRESS <= TOLERANCE:
            return found
        finding = Finding(
            "The greatest stress, in {member} at {x}, is a local peak that grew by {growth}% in "
            "the last refinement. If it matters, spread the load or the support there, or add a "
            "stiffener. The other results do not depend on it.",
            member=self.built.model.members[places[-1][0]].name,
            x=Length(places[-1][1]),
            growth=round(100 * growth),
        )
        return replace(found, findings=(*found.findings, finding))

    def _peak(self, system: System, state: State) -> tuple[float, tuple[int, float]]:
        """The greatest stress, or else one that is surely over round-off; its member and its x."""
        mesh = system.mesh
        strains = system.elements.nodal_strains(state.motion, state.loads.free_strain)
        stresses = StrainField(mesh, strains).von_mises()
        at = np.unravel_index(stresses.argmax(), stresses.shape)
        least = NO_STRAIN * max(member.material.E for member in self.members)
        return max(float(stresses[at]), least), (int(mesh.member[at[0]]), float(mesh.x[at]))

    @cached_property
    def _sets(self) -> list[bool]:
        return [False, True] if any(load.constant for load in self.built.model.loads) else [False]

    def buckling(self, count: int) -> Converged[Solved]:
        return converge(self.meshes, self.buckling_on(count))

    def buckling_on(self, count: int) -> Callable[[ShellMesh, Before], Trial[Solved]]:
        """For any one mesh."""
        discrete, as_beams = self.beam_model.discrete, list(map(self._as_beams, self._sets))
        beam_strain = largest_strain(discrete, as_beams[0])
        split = self._split(lambda: [prestress(discrete, own) for own in as_beams])

        def solve(mesh: ShellMesh, before: Before) -> Trial[Solved]:
            system = self.system(mesh)
            states = [system.solve(constant) for constant in self._sets]
            (strain, growing), *constant = (_membrane(system, own) for own in states)
            strain = max(strain, beam_strain)
            posed = [system.geometric(own) for own in states]

            def measured(roots: Floats) -> tuple[Floats, Floats]:
                shares = np.where(roots * strain > ELASTIC_STRAIN, BEYOND_ELASTICITY, 1)
                return roots, shares * _weights(roots)

            found = self._roots(
                system,
                states,
                posed,
                MAX_STRAIN / strain,
                split,
                count,
                lambda roots: before.may_end(*measured(roots)),
            )
            if found is None:
                return solve(mesh, before)
            factor = np.inf
            if len(found.roots):
                factor = max(found.roots[0], HIGHER_WAVES * found.roots[-1])
            forces = min(factor, ELASTIC_STRAIN / strain) * growing + sum(f for _, f in constant)
            return Trial(found, *measured(found.roots), wave_order(system.elements, forces))

        return solve

    def vibration(self, count: int, rotary_inertia: bool, preload: bool) -> Converged[Solved]:
        def mass(discrete: Discretization) -> QuadraticForm:
            return negative_mass(discrete, element_masses(discrete, rotary_inertia))

        discrete, as_beams = self.beam_model.discrete, [self._as_beams(None)] if preload else []
        split = self._split(lambda: [mass(discrete), *(prestress(discrete, s) for s in as_beams)])

        def solve(mesh: ShellMesh, before: Before) -> Trial[Solved]:
            system = self.system(mesh)
            states, form = [system.solve()] if preload else [], mass(self._stubs)
            posed = [(system.negative_mass(form), form), *map(system.geometric, states)]

            def is_wanted(roots: Floats) -> bool:
                return before.may_end(np.sqrt(roots), _weights(roots))

            found = self._roots(system, states, posed, np.inf, split, count, is_wanted)
            if found is None:
                return solve(mesh, before)
            order = sum(wave_order(system.elements, _membrane(system, s)[1]) for s in states)
            return Trial(found, np.sqrt(found.roots), _weights(found.roots), order)

        return converge(self.meshes, solve)

    def _split(self, forms: Callable[[], list[QuadraticForm]]) -> tuple[Floats, Floats] | None:
        """The free motions of the beam model, as `split_motions` gives them."""
        discrete = self.beam_model.discrete
        return split_motions(discrete, [*map(discrete.matrix, forms())]) if discrete.free else None

    def _roots(
        self,
        system: System,
        states: list[State],
        posed: list[tuple[Matrix, QuadraticForm]],
        ceiling: float,
        split: tuple[Floats, Floats] | None,
        count: int,
        is_wanted: Callable[[Floats], bool],
    ) -> Solved | None:
        """Of K + C + λ S, where `posed` has S and perhaps C. None if the beams were too coarse."""
        if not 1 <= count <= MAX_MODES:
            raise InputError(f"{count} modes were asked for. Ask for 1 to {MAX_MODES}.")
        (scaled, form), held = posed[0], None
        stiffness, factors = system.stiffness, None
        if (lost := system.lost_stiffness()) is not None:
            stiffness = stiffness - lost
        if len(posed) > 1:
            held = posed[1][1]
            stiffness = stiffness + posed.pop()[0]
        elif lost is None:
            factors = system.factors
        freed = Freed(system.free, system.springs, *split) if system.free and split else None
        system.release()
        try:
            pencil = FreePencil(
                stiffness, scaled, lambda: system.layout, ceiling, bool(held), freed, factors
            )
        except NotPositiveDefinite:
            raise InputError(BUCKLED_BY_CONSTANT_LOADS) from None
        found = pencil.lowest(
            count,
            guess=self._guess,
            tolerance=RESIDUAL,
            is_wanted=is_wanted,
            start=system.vectors_like(*self._modes) if self._modes else None,
        )
        # A guess costs a factorization, which pays only where the roots are hard to find.
        self._guess = found.factors[0] if found.needed_shift else 0.0
        system.require_precision(pencil.stiffness, found.vectors)
        shapes, coefficients = system.expand(found.vectors)
        self._modes = (system.mesh, shapes) if 0 < len(shapes) < BLOCK else None

        stubs = self._stubs
        if not stubs.structure.members.is_stub.all():
            coarse = too_coarse(stubs, held, form, found.factors, coefficients)
            highest = found.factors[-1] if len(found.factors) == count else ceiling
            highest = min(highest, HUGE_FACTOR) * (1 - CROWDED)
            coarse |= hides_short_waves(stubs, Problem(form, held, ceiling, None), highest)
            coarse &= ~stubs.structure.members.is_stub[stubs.member]
            self._rounds += 1
            if self._rounds < MAX_ROUNDS and (finer := refined(stubs, coarse)):
                self._stubs = finer
                return None
        return Solved(system, states, found.factors, shapes, coefficients)


def _weights(roots: Floats) -> Floats:
    return np.where(np.arange(len(roots)), HIGHER_ROOTS, 1.0)


def _membrane(system: System, state: State) -> tuple[float, Floats]:
    """The largest strain of any element, and the membrane forces [element, 3]; both as means."""
    elements, mesh = system.elements, system.mesh
    strains = elements.strains(state.motion, state.loads.free_strain)
    shares = elements.areas / elements.areas.sum(axis=1, keepdims=True)
    thickness = np.array([plate.thickness for plate in mesh.plates])[mesh.plate, None]
    sizes = np.einsum("ep,epk->ek", shares, np.abs(strains[..., :6]))
    strain = float((sizes[:, :3] + thickness / 2 * sizes[:, 3:]).max())
    return strain, np.einsum("ep,epk->ek", shares, elements.stresses_of(strains)[..., :3])
