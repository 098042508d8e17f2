"""Natural frequencies and modes."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import pi, sqrt
from typing import Any

from ..checks.review import review, strength_findings, wall_findings
from ..checks.shear import shear_findings
from ..findings import Finding, listed
from ..frame.discretize import FrameModel
from ..frame.vibration import solve_vibration
from ..laminate.discretize import BoundaryModel
from ..laminate.response import solve_response
from ..laminate.spectrum import natural_modes
from ..model.arguments import count, instance
from ..model.masses import loads_as_masses
from ..model.model import Model
from ..results.balance import check_balance
from ..results.solution import Solution
from .limits import with_frequency_limits
from .linear import CLASSICAL, Combination, loaded, solve_frame, solve_linear, with_findings
from .results import ModePlace, Results
from .shells import Shells, choose, shell_vibration


@dataclass(frozen=True, eq=False)
class VibrationResults(Results):
    frequencies: list[float]
    """Ascending, in cycles per unit of time."""
    _: KW_ONLY
    mode_kinds: Sequence[str] = ()
    mode_places: Sequence[ModePlace] = ()
    """These two in the shell model."""


def vibration(
    model: Model,
    combination: Combination = None,
    *,
    modes: int = 6,
    rotary_inertia: bool = True,
    preload: bool = False,
    theory: str = CLASSICAL,
    mass_combination: Combination = None,
    gravity: Any = None,
    shells: Shells = (),
) -> VibrationResults:
    """With `preload`, the loads stiffen or soften the structure. Those of `mass_combination` add to
    its mass, by their weight under the acceleration `gravity`. The members in `shells` are meshed,
    and the rest stay beams."""
    count(modes, "modes")
    members, chosen = choose(model, shells, theory)
    more: list[Finding] = []
    if mass_combination:
        masses, more = loads_as_masses(
            instance(model, Model, "the model"), mass_combination, gravity
        )
        model = model.with_masses(masses)
    if preload:
        model, findings = loaded(model, combination, "vibration", members)
        if not model.loads:
            findings.append(Finding("There is no load, so preload has no effect."))
    else:
        model, findings = loaded(
            instance(model, Model, "the model").with_loads(()), None, "vibration", members
        )
        if combination:
            text = (
                "The combination has no effect: its loads count only with preload. "
                "For their mass, give a mass combination."
            )
            findings.append(Finding(text))

    def in_space(built: FrameModel) -> VibrationResults:
        found = solve_vibration(built.frame, modes, rotary_inertia, preload)
        loads = list(filter(None, [found.preload]))
        solution = built.solution(loads, found.shapes, [[1] * len(loads)] * len(found.shapes))
        return _checked(
            replace(solution, findings=()), found.frequencies.tolist(), found.free_motions
        )

    def in_plane(built: BoundaryModel) -> VibrationResults:
        found, rigid = natural_modes(built.beams, modes, preload)
        loads = [solve_response(built.beams)] if preload else []
        solution = built.solution(loads, [m.shape for m in found], [[1] * len(loads)] * len(found))
        return _checked(solution, [mode.value / 2 / pi for mode in found], rigid)

    def with_shells(built: FrameModel) -> VibrationResults:
        own = shell_vibration(built, members, modes, rotary_inertia, preload)
        found = _checked(
            own.solution, [sqrt(root) / 2 / pi for root in own.roots], own.free_motions
        )
        return replace(found, mode_kinds=own.kinds, mode_places=own.places)

    if members:
        found = with_findings(solve_frame(model, with_shells), chosen)
    else:
        found = solve_linear(
            model,
            theory,
            in_space,
            in_plane,
            roots=lambda own: own.frequencies,
            rotary_inertia=rotary_inertia,
        )
    if len(found.frequencies) < modes:
        findings.append(Finding(f"The masses have only {len(found.frequencies)} modes."))
    found = with_frequency_limits(found, found.frequencies, rotary_inertia)
    return with_findings(found, findings + more + massless(model))


def massless(model: Model) -> list[Finding]:
    names = sorted(member.name for member in model.members if not member.has_density)
    text = "With no density, {members} carries no mass of its own."
    return [Finding(text, members=listed(names))] if names else []


def _checked(solution: Solution, frequencies: list[float], free_motions: int) -> VibrationResults:
    names = {k: f"frequency {k + 1}" for k in range(len(frequencies))}
    checks, findings = None, list(shear_findings(solution, names, -0.5))
    if free_motions:
        ways = "1 way" if free_motions == 1 else f"{free_motions} ways"
        text = f"It is free to move in {ways}, at zero frequency, which the list leaves out."
        findings.append(Finding(text))
    if len(solution.resultants):
        check_balance(solution, 0, [1.0] * len(solution.model.loads))
        checks = review(solution, 0)
        findings = [
            *findings,
            *strength_findings(checks, "the preload"),
            *wall_findings(checks, "the preload"),
        ]
    return VibrationResults(solution, checks, findings, frequencies)
