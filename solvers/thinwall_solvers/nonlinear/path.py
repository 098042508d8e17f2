"""Follow an equilibrium path by arc length, through limit points, snap-backs and bifurcations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import InputError, InstabilityError
from ..linalg.tangent import Factors
from ..plane.continuum import Continuum
from ..plane.linear import largest_strain, linear_buckling, linear_response
from ..progress import Cancelled, checkpoint
from .loading import apply_at_once
from .newton import MAX_ITERATIONS, SETTLED, Balanced, Newton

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
    load_factors: Floats
    unknowns: Floats
    stresses: list[Floats]
    stable: bool
    critical: str = ""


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
    state: Balanced
    factor: float
    heading: Floats
    """The unit tangent: the unknowns, then the factor."""


class _Lost(Exception):
    pass


def follow_path(
    model: Continuum, stops: StopCriteria = StopCriteria(), branch: bool = False
) -> Path:
    """With `branch`, it leaves the primary path at the first bifurcation."""
    tracer, steps = _Tracer(model), []
    farthest = stops.displacement or 2.05 * model.size
    highest = stops.factor or 30 * tracer.factor_scale
    try:
        for step in tracer.steps(stops.factor or inf, branch):
            steps.append(step)
            critical = [s.factor for s in steps if s.critical]
            travel = np.linalg.norm(model.displacements(step.unknowns), axis=1).max()
            limit = 3.2 * abs(critical[0]) if critical and not stops.factor else highest
            checkpoint(max(travel / farthest, abs(step.factor) / limit))
            if (
                travel >= farthest
                or abs(step.factor) >= limit * (1 - 1e-9)
                or len(critical) >= stops.critical_points
            ):
                break
            if largest_strain(tracer.newton, step.stresses) > MAX_STRAIN:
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
    def __init__(self, model: Continuum) -> None:
        self.model, self.newton = model, Newton(model)
        self.held = np.array([float(load.constant) for load in model.loads])
        self.growing = 1 - self.held
        linear, stresses = linear_response(self.newton, self.growing)
        strain = largest_strain(self.newton, stresses)
        travel = self.newton.norm(linear)
        if strain == 0:
            raise InputError(
                "no load that grows stresses the structure. Add one that is not held constant."
            )
        buckling = linear_buckling(self.newton, self.growing).factors
        self.factor_scale = float(
            min(*buckling, 0.02 * model.size / (travel or 1e-300), MAX_STRAIN / 10 / strain)
        )
        # A column hardly shortens before it buckles, so its own travel would be no measure.
        travel_scale = max(travel * self.factor_scale, 0.002 * model.size)
        self.metric = np.append(self.newton.weights / travel_scale**2, self.factor_scale**-2)
        self.longest = 0.02 * model.size / travel_scale

    def _loads(self, factor: float) -> Floats:
        return self.held + factor * self.growing

    def _dot(self, a: Floats, b: Floats) -> float:
        return float(self.metric @ (a * b))

    def _unit(self, vector: Floats) -> Floats:
        return vector / np.sqrt(self._dot(vector, vector))

    def _rate(self, state: Balanced, factor: float) -> Floats:
        return np.append(
            state.factors.solve(
                self.newton.load_direction(state, self._loads(factor), self.growing)
            ),
            1,
        )

    def _advance(self, point: _Point, length: float, normal: Floats) -> _Point | None:
        """Correct the prediction within the plane across `normal`."""
        place = np.append(point.state.unknowns, point.factor) + length * point.heading
        response = None
        for _ in range(MAX_ITERATIONS):
            checkpoint()
            response = self.model.respond(place[:-1], self._loads(place[-1]), last=response)
            try:
                state = Balanced(place[:-1], response, Factors(response.tangent, self.newton.band))
            except RuntimeError:
                return None
            rate = self._rate(state, place[-1])
            correction = np.append(-state.factors.solve(response.residual), 0)
            correction -= rate * (self._dot(correction, normal) / self._dot(rate, normal))
            size = np.sqrt(self._dot(correction, correction))
            if not size < 1e3 * (1 + length):
                return None
            share = np.clip(np.sqrt(self._dot(place, place)), 1e-3, 1)  # for very light loads
            if size < share * max(0.1 * SETTLED * (1 + length), 0.02 * FINEST_STEP):
                return _Point(
                    state,
                    float(place[-1]),
                    self._unit(rate * np.sign(self._dot(rate, point.heading))),
                )
            place = place + correction
        return None

    def _step(self, point: _Point, critical: str = "") -> PathStep:
        state = point.state
        return PathStep(
            point.factor,
            self._loads(point.factor),
            state.unknowns,
            state.response.stresses,
            not state.factors.negative_count,
            critical,
        )

    def steps(self, last_factor: float, branch: bool) -> Iterator[PathStep]:
        start = apply_at_once(self.newton, self.newton.at_rest, 0 * self.held, self.held)
        if start is None:
            raise InstabilityError(
                "the loads that are held constant buckle the structure by themselves. Lower them."
            )
        point = _Point(start, 0.0, self._unit(self._rate(start, 0)))
        length = FIRST_STEP
        suspect = 0.0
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
                and new.state.factors.negative_count != point.state.factors.negative_count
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
        chord = self._unit(
            np.append(new.state.unknowns - old.state.unknowns, new.factor - old.factor)
        )
        cosine = min(self._dot(old.heading, new.heading), self._dot(old.heading, chord))
        return float(np.arccos(np.clip(cosine, -1, 1)))

    def _branch_off(self, point: _Point) -> _Point:
        mode: Floats = np.random.default_rng(0).standard_normal(len(point.state.unknowns))
        for _ in range(3):
            mode = point.state.factors.solve(mode / np.linalg.norm(mode))
        across = np.append(
            mode * np.sign(mode[np.argmax(np.abs(mode) > 0.7 * np.abs(mode).max())]), 0
        )
        across = self._unit(across - point.heading * self._dot(across, point.heading))
        aside = replace(point, heading=across)
        for length in self.longest / 2 / 4.0 ** np.arange(5):
            if (new := self._advance(aside, length, across)) and self._turn(aside, new) < 5 * TURN:
                return new
        raise _Lost
