"""The equilibrium path of a plane frame or a shell of revolution, with large displacements."""

from dataclasses import dataclass

from ..findings import Finding
from ..model.model import Model
from ..nonlinear.path import BIFURCATION, StopCriteria
from ..plane.study import ModeImperfection, solve_path
from . import in_plane
from .imperfect import mode_findings
from .in_plane import AUTOMATIC, Bracing
from .linear import Combination
from .results import Results


@dataclass(frozen=True, eq=False)
class PathResults(Results):
    """Each list has an entry for each step."""

    load_factors: list[float]
    displacements: list[float]
    stable: list[bool]
    critical: list[str]
    """The kind of critical point, where the step is one."""
    judged: int
    """The step that was checked: the first critical point, or else the last."""


def path(
    model: Model,
    combination: Combination = None,
    *,
    kind: str = AUTOMATIC,
    stops: StopCriteria = StopCriteria(),
    branch: bool = False,
    bow: float | str = 0.0,
    mode: ModeImperfection = ModeImperfection(),
) -> PathResults:
    model, findings = model.combined(combination)
    built, more = in_plane.plane_model(model, f"{in_plane.plane_kind(model, kind)} path", bow)
    mesh, found = solve_path(built.layout, mode, stops, branch)
    steps = found.steps
    factors, critical = [step.factor for step in steps], [step.critical for step in steps]
    judged = next((k for k, own in enumerate(critical) if own), len(steps) - 1)
    size = in_plane.imperfection_size(built, mode.size)
    solution, checks, warnings = in_plane.checked_steps(
        built, mesh, steps, judged, found.stop_reason, size
    )
    findings = [*warnings, *findings, *more, *mode_findings(mode.size, mode.mode + 1)]
    if "cancelled" not in found.stop_reason:
        findings += Bracing.of(model, built.plane).findings(max(factors))
    if branch and BIFURCATION not in critical:
        findings.append(Finding("The path met no bifurcation, so there was no branch to follow."))
    displacements = in_plane.leading_displacement(mesh, steps).tolist()
    stable = [step.stable for step in steps]
    return PathResults(solution, checks, findings, factors, displacements, stable, critical, judged)
