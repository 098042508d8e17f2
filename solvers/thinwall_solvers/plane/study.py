"""The path and the creep of a layout: which load can it carry, and for how long?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..errors import ConvergenceError, InputError, InstabilityError
from ..model.imperfections import adverse_side
from ..nonlinear.buckling import linear_buckling
from ..nonlinear.history import CreepHistory, follow_creep
from ..nonlinear.newton import Newton
from ..nonlinear.path import BIFURCATION, Path, StopCriteria, follow_path
from ..nonlinear.problem import largest_displacement
from ..progress import Cancelled, checkpoint
from .continuum import Continuum
from .layout import Layout
from .mesh import PlaneMesh, mesh_layout

STABLE, GROWING, COLLAPSE, UNFINISHED = "stable", "growing", "collapse", "unfinished"
CURVE_POINTS = 8
# A critical point up to this many times the linear buckling load belongs to that mode.
NEAR_LINEAR = 1.5
# A path has flattened once its displacement for a unit of load has grown this many times.
FLATTENED = 1.5


@dataclass(frozen=True)
class ModeImperfection:
    """A buckling mode as an imperfection. Bows are the members' own."""

    mode: int = 0
    size: float = 0.0


@dataclass(frozen=True)
class CreepOptions:
    duration: float = inf
    load_ratio: float = 0.0
    """Of the elastic critical load; zero takes the loads as they are."""
    deflection_limit: float = inf
    times: tuple[float, ...] = ()
    life: float = 0.0
    curve: bool = False


@dataclass(frozen=True, eq=False)
class CreepStudy:
    mesh: PlaneMesh
    creep: CreepHistory
    scale: float
    instantaneous_factor: float
    long_term_factor: float
    too_perfect: bool
    """It would branch off, but nothing makes it."""
    time_to_limit: float
    life_factor: float
    curve: list[tuple[float, float]]

    @property
    def verdict(self) -> str:
        if self.creep.critical_time < inf:
            return COLLAPSE
        if self.scale >= self.long_term_factor * (1 - 1e-6):
            return GROWING
        return UNFINISHED if self.creep.stop_reason else STABLE


def imperfect_mesh(layout: Layout, imperfection: ModeImperfection) -> PlaneMesh:
    """The mode is that of linear buckling, in which constant loads stay as the others grow."""
    mesh = mesh_layout(layout)
    if not imperfection.size:
        return mesh
    continuum = mesh.continuum
    newton = Newton(continuum)
    roots = linear_buckling(newton, imperfection.mode + 1)
    if len(roots.factors) <= imperfection.mode:
        raise InputError(
            "the loads have no such buckling mode to use as an imperfection. Give a bow."
        )
    vector, factor = roots.vectors[:, imperfection.mode], roots.factors[imperfection.mode]
    shape = continuum.linear_coordinates(vector)[: continuum.points.size]
    scale = np.hypot(shape[::2], shape[1::2]).max()
    scale *= np.sign(shape[np.argmax(np.abs(shape) > 0.7 * np.abs(shape).max())])
    loads = continuum.load_vector(
        newton.at_rest.unknowns, np.where(continuum.is_constant, 1.0, factor)
    )
    side = adverse_side(scale * (loads @ vector), imperfection.size)
    return mesh_layout(layout, side * imperfection.size * shape.reshape(-1, 2) / scale)


def solve_path(
    layout: Layout, imperfection: ModeImperfection, stops: StopCriteria, branch: bool
) -> tuple[PlaneMesh, Path]:
    mesh = imperfect_mesh(layout, imperfection)
    return mesh, follow_path(mesh.continuum, stops, branch)


def solve_creep(
    layout: Layout, imperfection: ModeImperfection, options: CreepOptions
) -> CreepStudy:
    mesh = imperfect_mesh(layout, imperfection)
    is_perfect = not imperfection.size and not any(
        bow.amplitude for m in layout.members for bow in m.bows
    )
    continuum = mesh.continuum
    perfect = (
        continuum
        if is_perfect
        else mesh_layout(
            replace(layout, members=tuple(replace(s, bows=()) for s in layout.members))
        ).continuum
    )
    elastic, kind = _critical_factor(perfect)
    if options.load_ratio and elastic == inf:
        raise InputError(
            "these loads have no critical value to take a ratio of. Give the loads themselves."
        )
    scale = options.load_ratio * elastic if options.load_ratio else 1.0

    def lowest(perfect: Continuum, actual: Continuum, known: float | None = None) -> float:
        factor = _critical_factor(perfect)[0] if known is None else known
        if is_perfect:
            return factor
        try:
            path = follow_path(actual, StopCriteria(factor=min(factor, 1e300), critical_points=1))
        except InputError:  # nothing that grows stresses it
            return factor
        checkpoint()
        return min([factor, *(step.factor for step in path.critical_points)])

    def long_term_factor() -> float:
        try:
            return lowest(perfect.long_term(), continuum.long_term())
        except InstabilityError:  # the constant loads alone are too much in the end
            return 0.0

    instantaneous = lowest(perfect, continuum, elastic)
    if scale >= instantaneous and all(load.history.at(0, True) == 1 for load in continuum.loads):
        raise InstabilityError(
            f"the load is {scale / instantaneous:.4g} times the instantaneous critical load, "
            "so it fails at once. Lower it."
        )
    ratios = {round(block.material.long_term / block.material.E, 12) for block in continuum.blocks}
    is_uniform = (
        len(ratios) == 1
        and continuum.springs is None
        and not any(load.constant or load.free_strains for load in continuum.loads)
    )
    long_term = instantaneous * ratios.pop() if is_uniform else long_term_factor()
    creep = follow_creep(continuum, scale, options.duration, options.times)

    def time_to_failure(factor: float, duration: float) -> float:
        try:
            trial = follow_creep(continuum, factor, duration)
        except InstabilityError:
            return 0.0
        checkpoint()
        known_until = trial.instants[-1].time if trial.stop_reason else trial.critical_time
        return min(known_until, time_to_reach(continuum, trial, options.deflection_limit))

    life_factor, curve = 0.0, []
    try:
        if instantaneous < inf and options.life:
            life_factor = _largest(
                lambda f: time_to_failure(f, options.life) >= options.life, instantaneous
            )
        if instantaneous < inf and options.curve:
            for factor in np.linspace(long_term, instantaneous, CURVE_POINTS + 2)[1:-1].tolist():
                curve.append((factor, time_to_failure(factor, inf)))
    except Cancelled:
        creep = replace(creep, stop_reason="it was cancelled")
    too_perfect = is_perfect and (kind == BIFURCATION or not long_term) and scale > long_term
    reached = time_to_reach(
        continuum,
        creep,
        options.deflection_limit if options.deflection_limit < inf else continuum.size / 50,
    )
    return CreepStudy(
        mesh, creep, scale, instantaneous, long_term, too_perfect, reached, life_factor, curve
    )


def _largest(holds: Callable[[float], bool], ceiling: float) -> float:
    """The largest factor up to `ceiling` that holds, by bisection."""
    low, high = 0.0, ceiling
    while high - low > 1e-3 * high and high > 1e-6 * ceiling:
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def time_to_reach(continuum: Continuum, creep: CreepHistory, limit: float) -> float:
    largest = np.array([largest_displacement(continuum, i.unknowns) for i in creep.instants])
    return first_crossing(np.array([instant.time for instant in creep.instants]), largest, limit)


def first_crossing(x: Floats, y: Floats, level: float) -> float:
    """The x at which y first reaches the level; infinite if it never does."""
    k = int(np.argmax(y >= level))
    return (
        float(np.interp(level, y[max(k - 1, 0) : k + 1], x[max(k - 1, 0) : k + 1]))
        if y[k] >= level
        else inf
    )


def _critical_factor(continuum: Continuum) -> tuple[float, str]:
    """The first critical point of the path; infinite if it has none."""
    try:
        if near := _near_linear_buckling(continuum):
            return near
        path = follow_path(continuum, StopCriteria(critical_points=1))
    except InputError:  # nothing that grows stresses it
        return inf, ""
    points = path.critical_points
    checkpoint()
    if path.stop_reason and not points:
        raise ConvergenceError(
            f"its critical load was not found, because {path.stop_reason}. Run a path analysis to "
            "see where."
        )
    return (points[0].factor, points[0].critical) if points else (inf, "")


def _near_linear_buckling(continuum: Continuum) -> tuple[float, str] | None:
    """A column that its loads also bend has no critical point: its path only flattens. Its
    critical load is then that of linear buckling."""
    try:
        (linear,) = linear_buckling(Newton(continuum)).factors.tolist() or [inf]
    except InstabilityError:
        return None
    if linear == inf:
        return None
    path = follow_path(continuum, StopCriteria(NEAR_LINEAR * linear, critical_points=1))
    checkpoint()
    for point in path.critical_points[:1]:
        return point.factor, point.critical
    start, *steps = path.steps
    flexibility = [
        largest_displacement(continuum, step.unknowns - start.unknowns) / step.factor
        for step in steps
        if 0 < step.factor <= linear
    ]
    has_flattened = flexibility and max(flexibility) > FLATTENED * flexibility[0]
    return (linear, "") if has_flattened else None
