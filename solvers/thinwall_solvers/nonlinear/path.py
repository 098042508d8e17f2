"""Follow an equilibrium path by arc length, through limit points, snap-backs and bifurcations.

The path is the curve r(q, λ) = 0, where λ multiplies the loads that are not constant. A step goes
along the curve's tangent, and Newton's method returns to the curve within the plane across that
tangent (Riks, Int. J. Solids Struct. 15, 1979). Where the number of negative eigenvalues of the
tangent stiffness changes, there is a critical point: a limit point if λ turns there, and else a
bifurcation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InputError, InstabilityError
from ..progress import Cancelled, checkpoint
from .buckling import BUCKLED_ALREADY, linear_buckling, linear_response
from .newton import MAX_ITERATIONS, Iterate, Newton
from .problem import Problem, largest_displacement, largest_strain

LIMIT, BIFURCATION = "limit", "bifurcation"
MAX_STEPS, MAX_STRAIN = 600, 0.1
# In scaled arc length: the first step, and the one within which a critical point is placed.
FIRST_STEP, FINEST_STEP = 0.1, 2e-5
# The most that the path may turn in a step, in radians.
TURN = 0.1


@dataclass(frozen=True)
class StopCriteria:
    """Zero leaves a limit to the solver."""

    factor: float = 0.0
    displacement: float = 0.0
    critical_points: int = 4


@dataclass(frozen=True, eq=False)
class PathStep:
    factor: float
    """λ"""
    load_factors: Floats
    """Of each load: λ, or 1 for a constant one."""
    unknowns: Floats
    stresses: list[Floats]
    stable: bool
    critical: str = ""
    """LIMIT or BIFURCATION, at a critical point."""


@dataclass(frozen=True, eq=False)
class Path:
    steps: list[PathStep]
    stop_reason: str
    """Why it ended early; empty if it did not."""

    @property
    def critical_points(self) -> list[PathStep]:
        return [step for step in self.steps if step.critical]


@dataclass(frozen=True, eq=False)
class _Point:
    state: Iterate
    factor: float
    heading: Floats
    """The path's unit tangent: the unknowns, then the factor."""


class _Lost(Exception):
    pass


def follow_path(
    problem: Problem, stops: StopCriteria = StopCriteria(), branch: bool = False
) -> Path:
    """With `branch`, it leaves the primary path at the first bifurcation."""
    tracer, steps = _Tracer(problem), []
    # By default, far enough for a cantilever to turn over, and to thrice the first critical load.
    farthest = stops.displacement or 2.05 * problem.size
    highest = stops.factor or 30 * tracer.factor_scale
    try:
        for step in tracer.steps(stops.factor or inf, branch):
            steps.append(step)
            critical = [s.factor for s in steps if s.critical]
            displacement = largest_displacement(problem, step.unknowns)
            limit = 3.2 * abs(critical[0]) if critical and not stops.factor else highest
            checkpoint(max(displacement / farthest, abs(step.factor) / limit))
            if (
                displacement >= farthest
                or abs(step.factor) >= limit * (1 - 1e-9)
                or len(critical) >= stops.critical_points
            ):
                break
            if largest_strain(problem, step.stresses) > MAX_STRAIN:
                is_short = stops.factor or stops.displacement
                return Path(steps, f"the strain passed {MAX_STRAIN:.0%}" if is_short else "")
            if len(steps) >= MAX_STEPS:
                return Path(steps, f"it took {MAX_STEPS} steps")
    except _Lost:
        return Path(steps, "no equilibrium was found beyond the last step")
    except Cancelled:
        if not steps:
            raise
        return Path(steps, "it was cancelled")
    return Path(steps, "")


class _Tracer:
    """Arc length is scaled so that 1 is about where the structure stops being linear: at its
    buckling load, a displacement of 2% of its size, or a strain of 1%, whichever comes first."""

    def __init__(self, problem: Problem) -> None:
        self.newton = newton = Newton(problem)
        self.constant = 1.0 * problem.is_constant
        self.growing = 1 - self.constant
        start = newton.apply_at_once(newton.at_rest, 0 * self.constant, self.constant)
        if start is None:
            raise InstabilityError(BUCKLED_ALREADY)
        self.start = start
        linear, stresses = linear_response(newton, self.growing)
        strain, displacement = largest_strain(problem, stresses), newton.norm(linear)
        if strain == displacement == 0:
            raise InputError(
                "no load that grows stresses the structure. Add one that is not held constant."
            )
        try:
            buckling = linear_buckling(newton).factors
        except InstabilityError:  # bent by the constant loads, it stands beyond its buckling load
            buckling = linear_buckling(newton, with_constant_loads=False).factors
        self.factor_scale = float(
            min(
                *buckling,
                0.02 * problem.size / (displacement or 1e-300),
                MAX_STRAIN / 10 / (strain or 1e-300),
            )
        )
        # A column hardly shortens before it buckles, so its own displacement would be no measure.
        displacement_scale = max(displacement * self.factor_scale, 0.002 * problem.size)
        self.metric = np.append(problem.weights / displacement_scale**2, self.factor_scale**-2)
        self.longest = 0.02 * problem.size / displacement_scale

    def _loads(self, factor: float) -> Floats:
        return self.constant + factor * self.growing

    def _dot(self, a: Floats, b: Floats) -> float:
        return float(self.metric @ (a * b))

    def _unit(self, vector: Floats) -> Floats:
        return vector / np.sqrt(self._dot(vector, vector))

    def _rate(self, state: Iterate) -> Floats:
        """d(q, λ)/dλ"""
        return np.append(self.newton.rate(state, self.growing), 1)

    def _advance(self, point: _Point, length: float, normal: Floats) -> _Point | None:
        """Correct the prediction within the plane across `normal`."""
        place = np.append(point.state.unknowns, point.factor) + length * point.heading
        state = None
        for _ in range(MAX_ITERATIONS):
            state = self.newton.iterate_at(place[:-1], self._loads(place[-1]), last=state)
            if state is None:
                return None
            rate, correction = self._rate(state), np.append(state.correction, 0)
            correction -= rate * (self._dot(correction, normal) / self._dot(rate, normal))
            size = np.sqrt(self._dot(correction, correction))
            if not size < 1e3 * (1 + length):
                return None
            place = place + correction
            share = np.clip(np.sqrt(self._dot(place, place)), 1e-3, 1)  # for very light loads
            if size < share * max(1e-7 * (1 + length), 0.02 * FINEST_STEP):
                return _Point(
                    self.newton.converged(state, place[:-1], self._loads(place[-1])),
                    float(place[-1]),
                    self._unit(rate * np.sign(self._dot(rate, point.heading))),
                )
        return None

    def _step(self, point: _Point, critical: str = "") -> PathStep:
        state = point.state
        return PathStep(
            point.factor,
            self._loads(point.factor),
            state.unknowns,
            state.stresses,
            state.is_stable,
            critical,
        )

    def steps(self, last_factor: float, branch: bool) -> Iterator[PathStep]:
        point = _Point(self.start, 0.0, self._unit(self._rate(self.start)))
        length = FIRST_STEP
        suspect = 0.0  # the arc length ahead within which a critical point seems to lie
        yield self._step(point)
        while True:
            length = min(
                length,
                max(self.longest, FIRST_STEP),
                0.1
                * max(self.factor_scale, abs(point.factor))
                / max(abs(point.heading[-1]), 1e-300),
            )
            lands = point.factor + length * point.heading[-1] >= last_factor
            reach = (last_factor - point.factor) / point.heading[-1] if lands else length
            new = self._advance(
                point,
                reach,
                np.eye(1, len(self.metric), len(self.metric) - 1)[0] if lands else point.heading,
            )
            finest = reach <= FINEST_STEP * (1 + abs(point.factor) / self.factor_scale)
            turn = self._turn(point, new) if new else inf
            # A change of stability may be a critical point, or a jump to another branch. Shorter
            # steps close in on the first, and make the second go away.
            crossed = (
                new is not None
                and new.state.tangent.negative_count != point.state.tangent.negative_count
            )
            if new is None or (not finest and (crossed or turn > 1.5 * TURN)):
                if reach < FINEST_STEP / 100:
                    raise _Lost
                length, suspect = reach / 2, reach if crossed else 0.0
                continue
            kind = (LIMIT if new.heading[-1] * point.heading[-1] < 0 else BIFURCATION) * crossed
            if turn > 1.5 * TURN:  # so near a bifurcation, round-off sets the tangent
                new = replace(new, heading=point.heading)
                kind = kind and BIFURCATION
            suspect = 0.0 if crossed or finest else max(suspect - reach, 0)
            if not suspect:
                yield self._step(new, kind)
            point = new
            length = suspect / 2 or reach * float(np.clip(TURN / max(turn, 1e-9), 0.5, 3))
            if crossed:
                length = FIRST_STEP / 4
            if kind == BIFURCATION and branch:
                point, branch = self._branch_off(point), False
                yield self._step(point)

    def _turn(self, old: _Point, new: _Point) -> float:
        """The angle by which the tangent or the chord leaves the old tangent."""
        chord = self._unit(
            np.append(new.state.unknowns - old.state.unknowns, new.factor - old.factor)
        )
        cosine = min(self._dot(old.heading, new.heading), self._dot(old.heading, chord))
        return float(np.arccos(np.clip(cosine, -1, 1)))

    def _branch_off(self, point: _Point) -> _Point:
        """Step aside along the buckling mode, which inverse iteration finds."""
        mode: Floats = np.random.default_rng(0).standard_normal(len(point.state.unknowns))
        for _ in range(3):
            mode = point.state.tangent.solve(mode / np.linalg.norm(mode))
        across = np.append(
            mode * np.sign(mode[np.argmax(np.abs(mode) > 0.7 * np.abs(mode).max())]), 0
        )
        across = self._unit(across - point.heading * self._dot(across, point.heading))
        aside = replace(point, heading=across)
        for length in self.longest / 2 / 4.0 ** np.arange(5):
            if (new := self._advance(aside, length, across)) and self._turn(aside, new) < 5 * TURN:
                return new
        raise _Lost
