"""Second-order statics, with imperfections."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from ..checks.distortion import may_distort
from ..checks.plies import check_plies
from ..checks.review import review_with_margins
from ..errors import InputError
from ..findings import Finding
from ..frame.buckling import solve_buckling
from ..frame.discretize import FrameModel
from ..frame.element import POINTS, WEIGHTS
from ..frame.fields import Field
from ..frame.second_order import SecondOrder, solve_second_order
from ..frame.tangent import Overturning, changes_state
from ..model.imperfections import Imperfections
from ..model.model import Model
from ..results.balance import check_balance
from .buckling import distorted_modes, idle_supports
from .imperfect import TELLING_MODES, frame_imperfection
from .limits import with_load_limits
from .linear import (
    Combination,
    loaded,
    on_all_loads,
    solve_frame,
    with_a_growing_load,
    with_findings,
)
from .static import StaticResults, load_findings

# Below this critical factor, a small change of the loads changes the result tenfold as much.
SENSITIVE = 1.1
# Below this one the first mode is amplified by half, so an imperfection ought to contain it.
AMPLIFIED, LEAST_CONTENT = 3.0, 0.1
# An element with less than this share of the largest force counts as unloaded.
UNLOADED = 1e-3
# Modes this close, as those of a round tube, have no direction of their own, and count together.
EQUAL_MODES = 1.002


@dataclass(frozen=True, eq=False)
class SecondOrderResults(StaticResults):
    critical_factor: float
    """On the loads that grow, as in a buckling analysis. Infinite if they cannot buckle it."""
    critical_factor_of_all_loads: float


def second_order(
    model: Model,
    combination: Combination = None,
    *,
    imperfections: Imperfections = Imperfections(),
    iterate: bool = False,
) -> SecondOrderResults:
    """Equilibrium of the deflected, imperfect structure. Displacements count from that shape."""
    model, findings = loaded(model, combination, "second order")
    model, findings = with_a_growing_load(model, findings)
    return with_findings(
        solve_frame(model, lambda own: _solve(own, imperfections, iterate)), findings
    )


def _solve(built: FrameModel, imperfections: Imperfections, iterate: bool) -> SecondOrderResults:
    model = built.model
    imperfection, warnings = frame_imperfection(built, imperfections)
    found = solve_second_order(built.frame, imperfection, iterate)
    solution = built.solution([found.statics], imperfection=found.imperfection)
    balance = check_balance(solution, 0, [1.0] * len(model.loads), deflected=True)

    constant = built.solution([found.constant_statics]) if found.constant_statics else None
    forces = solution.forces(0)
    held = constant.values_at(forces) if constant else None
    growing = forces if held is None else forces.without(held)
    checks = review_with_margins(solution, 0, growing, held)
    has_constant_loads = any(load.constant for load in model.loads)
    if has_constant_loads and not constant and any(checks.walls.values()):
        text = "The constant loads alone buckle it, so the factors of the walls are on all loads."
        is_one_way = changes_state(built.frame)
        warnings.append(on_all_loads("the factors of the walls") if is_one_way else Finding(text))
    factor, constant_note = found.critical_factor, has_constant_loads
    try:
        if has_constant_loads or (factor < inf and may_distort(solution)):
            buckled = solve_buckling(built.frame, 1, reverse=False)
            factor = min((mode.factor for mode in buckled.modes), default=inf)
            checks = checks.with_wall_modes(distorted_modes(built, buckled))
    except Overturning as limit:
        factor = limit.factor
        warnings.append(Finding("With the constant loads held, {cause}", cause=str(limit)))
        constant_note = False
    except InputError:  # it takes the loads that grow to keep it stable
        factor = 0.0
    findings = [*_findings(found, factor, constant_note), *warnings]
    findings += idle_supports(built.frame, solution) if found.critical_factor < inf else []
    if imperfections and not imperfections.mode_size:
        findings += _missed_mode(built, found, solution.size)
    results = SecondOrderResults(
        solution,
        checks,
        [*findings, *load_findings(solution, checks)],
        balance,
        check_plies(solution, constant),
        factor,
        found.critical_factor,
    )
    return with_load_limits(results, factor)


def _findings(found: SecondOrder, factor: float, has_constant_loads: bool) -> Iterator[Finding]:
    if found.critical_factor < SENSITIVE:
        text = "The critical factor is only {factor}, so the result is very sensitive."
        yield Finding(text, factor=found.critical_factor)
    if (
        has_constant_loads
        and factor < inf
        and abs(found.critical_factor / (factor or 1e-9) - 1) > 0.01
    ):
        yield Finding(
            "With the constant loads held, it buckles at a factor of {growing} on the others. The "
            "critical load factor of {all} is that on all loads together.",
            growing=factor,
            all=found.critical_factor,
        )


def _missed_mode(built: FrameModel, found: SecondOrder, size: float) -> Iterator[Finding]:
    """Slopes are compared in the loaded members: the bow of an unloaded one amplifies nothing."""
    if not found.first_mode:
        return
    length, forces = found.imperfection.mesh.element_length, found.statics.resultants.values
    force = np.abs(forces[..., [0, 4, 5]] / (1, size, size)).max(axis=(1, 2))
    loaded = force > UNLOADED * force.max()
    mode, initial = (_slopes(field)[loaded] for field in (found.first_mode, found.imperfection))
    enough = LEAST_CONTENT * np.abs(initial).max(initial=0)
    if abs(found.mode_content) * np.abs(mode).max(initial=0) >= enough:
        return
    # Where it bends the way of the bows and passes through their nodes, they are the wrong ones.
    weights = (force * length)[loaded, None, None] * WEIGHTS[:, None]
    overlap = np.sum(weights * np.abs(mode * initial)) * np.abs(mode).max()
    if found.critical_factor >= AMPLIFIED and overlap <= 3 * enough * np.sum(weights * mode**2):
        return
    modes = solve_buckling(built.frame.all_growing(), TELLING_MODES, reverse=False).modes
    equal = [own.shape for own in modes if own.factor <= EQUAL_MODES * modes[0].factor]
    mesh, content = found.imperfection.mesh, np.zeros_like(initial)
    x = mesh.x[mesh.left, None] + length[:, None] * POINTS.clip(1e-9, 1 - 1e-9)
    for shape in equal if len(equal) > 1 else ():
        values = shape.at(np.repeat(mesh.element_member, len(POINTS)), x.ravel())
        other = values.reshape(*x.shape, 7)[loaded, :, 4:6]
        content += other * np.sum(weights * other * initial) / (np.sum(weights * other**2) or 1)
    if np.abs(content).max() < enough:
        yield Finding(
            "The bows and the sway hardly contain the first buckling mode, whose factor is "
            "{factor}, so that mode is not amplified. Give it as an imperfection too.",
            factor=found.critical_factor,
        )


def _slopes(field: Field) -> np.ndarray:
    return field.values[..., 4:6]
