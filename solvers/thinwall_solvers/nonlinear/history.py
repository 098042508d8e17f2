"""Creep in time, with automatic steps, up to the end of the time or of stability.

Collapse is the first instant at which the instantaneous tangent stiffness is no longer positive
definite. The stiffness that a time step feels is lower, and is never used for that test.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InstabilityError
from ..progress import Cancelled, checkpoint
from .newton import Iterate, Newton
from .path import MAX_STRAIN
from .problem import MaterialState, Problem, largest_strain

MAX_STEPS = 5000
# For a step: the error of the creep strain, and how far the motion may bend from a straight line.
TOLERANCE, BEND = 1e-4, 4e-3
# The share of the time within which a collapse is placed.
TIME_PRECISION = 4e-6


@dataclass(frozen=True, eq=False)
class Instant:
    time: float
    load_factors: Floats
    unknowns: Floats
    stresses: list[Floats]


@dataclass(frozen=True, eq=False)
class CreepHistory:
    instants: list[Instant]
    critical_time: float
    settled: bool
    """It came to rest, in a state that is stable in the long term."""
    stop_reason: str


@dataclass(frozen=True, eq=False)
class State:
    time: float
    loads: Floats
    equilibrium: Iterate
    """With the instantaneous tangent."""
    units: list[Floats]
    """By block, the strains of its Kelvin units: [unit, ...]."""


def _summed(units: list[Floats]) -> list[Floats]:
    return [strains.sum(axis=0) for strains in units]


class _Collapse(Exception):
    pass


def follow_creep(
    problem: Problem, scale: float = 1.0, duration: float = inf, times: Sequence[float] = ()
) -> CreepHistory:
    """The loads that are not constant are multiplied by `scale`. Steps end at each of `times`."""
    stepper, instants = Stepper(problem, scale), []
    try:
        for state in stepper.states(duration, times):
            instants.append(
                Instant(
                    state.time,
                    state.loads,
                    state.equilibrium.unknowns,
                    state.equilibrium.stresses,
                )
            )
            if largest_strain(problem, instants[-1].stresses) > MAX_STRAIN:
                return CreepHistory(instants, inf, False, f"the strain passed {MAX_STRAIN:.0%}")
            if len(instants) >= MAX_STEPS:
                return CreepHistory(instants, inf, False, f"it took {MAX_STEPS} steps")
    except _Collapse:
        return CreepHistory(instants, instants[-1].time, False, "")
    except Cancelled:
        if not instants:
            raise
        return CreepHistory(instants, inf, False, "it was cancelled")
    return CreepHistory(instants, inf, stepper.settled, "")


class Stepper:
    def __init__(self, problem: Problem, scale: float = 1.0) -> None:
        self.problem = problem
        self.newton = Newton(problem)
        self.settled = False
        self.scales = np.where(problem.is_constant, 1.0, scale)
        self.chains = problem.materials
        self.retardation = np.concatenate([chain.retardation_times for chain in self.chains])

    def loads_at(self, time: float, after_jump: bool) -> Floats:
        return self.scales * self.problem.load_factors_at(time, after_jump)

    def start(self) -> State:
        loads = self.loads_at(0, True)
        equilibrium = self.newton.apply_at_once(self.newton.at_rest, 0 * loads, loads)
        if equilibrium is None:
            raise InstabilityError(
                "the load is above the instantaneous critical load, so it fails at once. Lower it."
            )
        units: list[Floats] = [
            np.zeros((len(chain.units), *s.shape))
            for chain, s in zip(self.chains, equilibrium.stresses, strict=True)
        ]
        return State(0.0, loads, equilibrium, units)

    def advance(self, state: State, time: float, guess: Floats) -> State | None:
        """None if there is no stable equilibrium at that time nearby."""
        loads = self.loads_at(time, False)
        kept, before, after, moduli = zip(
            *(chain.step(time - state.time) for chain in self.chains), strict=True
        )
        # Each unit's new strain is kept × its old one + before × the old stress + after × the new
        # stress. The first two terms are known, and the last lowers the modulus.
        known = [
            (strains.T * a).T + np.multiply.outer(b, stress)
            for a, b, strains, stress in zip(
                kept, before, state.units, state.equilibrium.stresses, strict=True
            )
        ]
        found = self.newton.equilibrium(guess, loads, MaterialState(_summed(known), list(moduli)))
        if found is None or not found.is_stable:
            return None
        units: list[Floats] = [
            part + np.multiply.outer(b, stress)
            for part, b, stress in zip(known, after, found.stresses, strict=True)
        ]
        at_once = self.newton.iterate_at(found.unknowns, loads, MaterialState(_summed(units)))
        return State(time, loads, at_once, units) if at_once and at_once.is_stable else None

    def states(self, duration: float, times: Sequence[float]) -> Iterator[State]:
        changes = self.problem.load_times
        marks = sorted({*(time for time in (*changes, *times) if 0 < time < duration), duration})
        first_step = 1e-3 * min(self.retardation, default=marks[0] if marks[0] < inf else 1)
        state = self.start()
        previous = None
        step = first_step
        farthest = 0.0
        yield state
        for mark in marks:
            while state.time < mark:
                checkpoint(state.time / duration if duration < inf else None)
                if state.time >= changes[-1] and self._at_rest(state):
                    self.settled = self._stable_for_ever(state)
                    yield from (
                        State(t, state.loads, state.equilibrium, state.units)
                        for t in marks
                        if state.time < t < inf
                    )
                    return
                time = mark if state.time + 1.2 * step >= mark else state.time + step
                ahead = (time - state.time) / (state.time - previous.time) if previous else 0.0
                guess = (
                    state.equilibrium.unknowns * (1 + ahead)
                    - ahead * (previous or state).equilibrium.unknowns
                )
                new = self.advance(state, time, guess)
                farthest = max(farthest, self.newton.norm(state.equilibrium.unknowns))
                excess = (
                    self._excess(previous or state, state, new, ahead, guess, farthest)
                    if new
                    else inf
                )
                tiny = time - state.time <= TIME_PRECISION * (state.time + first_step)
                if tiny and excess > 30:
                    raise _Collapse
                step = (time - state.time) * (
                    0.3
                    if new is None
                    else float(np.clip(0.85 / max(excess, 1e-9) ** 0.5, 0.2, 2.5))
                )
                if new and (excess <= 1.5 or tiny):
                    previous, state = state, new
                    yield state
            loads = self.loads_at(mark, True)
            if (loads != state.loads).any():
                equilibrium = self.newton.apply_at_once(
                    state.equilibrium, state.loads, loads, MaterialState(_summed(state.units))
                )
                if equilibrium is None:
                    raise _Collapse
                state = State(mark, loads, equilibrium, state.units)
                yield state
            if mark in changes:
                previous, step = None, min(step, first_step)

    def _excess(
        self,
        previous: State,
        state: State,
        new: State,
        ahead: float,
        guess: Floats,
        farthest: float,
    ) -> float:
        """The step's errors over what is allowed."""
        error = size = 1e-300
        histories = zip(*(s.equilibrium.stresses for s in (previous, state, new)), strict=True)
        for chain, (first, second, third) in zip(self.chains, histories, strict=True):
            spent = (
                -np.expm1(-(new.time - state.time) / chain.retardation_times) @ chain.compliances
            )
            error = max(error, spent * np.abs(third - second - ahead * (second - first)).max() / 10)
            size = max(
                size, np.abs(third).max() / chain.E, *(np.abs(u).max(initial=0) for u in new.units)
            )
        scale = max(farthest, self.newton.norm(new.equilibrium.unknowns), 1e-12 * self.problem.size)
        bend = self.newton.norm(new.equilibrium.unknowns - guess) / scale if ahead else 0.0
        return float(max(error / size / TOLERANCE, bend / BEND))

    def _at_rest(self, state: State) -> bool:
        stresses = state.equilibrium.stresses
        lag = max(
            np.abs(np.multiply.outer(c.compliances, s) - u).max(initial=0)
            for c, s, u in zip(self.chains, stresses, state.units, strict=True)
        )
        return bool(lag <= 1e-6 * largest_strain(self.problem, stresses) + 1e-16)

    def _stable_for_ever(self, state: State) -> bool:
        relaxed = MaterialState(moduli=[chain.long_term for chain in self.chains])
        found = self.newton.iterate_at(state.equilibrium.unknowns, state.loads, relaxed)
        return bool(found and found.is_stable)
