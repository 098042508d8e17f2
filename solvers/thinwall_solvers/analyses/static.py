"""First-order statics."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from ..checks.plies import PlyCheck, check_plies, worse_of
from ..checks.review import Checks, review, state_findings
from ..checks.shear import shear_findings
from ..checks.shells import wall_plies
from ..checks.validity import undrawn_findings
from ..findings import Finding, listed
from ..frame.discretize import FrameModel
from ..frame.statics import solve_statics, statics_solver
from ..frame.tangent import changes_state
from ..laminate.discretize import BoundaryModel
from ..laminate.response import solve_response
from ..model.model import Model
from ..results.balance import Balance, check_balance
from ..results.solution import Solution
from .gate import admit
from .limits import with_load_limits
from .linear import CLASSICAL, Combination, loaded, solve_frame, solve_linear, with_findings
from .results import Results
from .shells import Shells, choose, shell_statics


@dataclass(frozen=True, eq=False)
class StaticResults(Results):
    checks: Checks
    balance: Balance
    plies: PlyCheck | None
    """Of laminated strips and shells, if there are any."""

    @property
    def max_stress(self) -> float:
        """Von Mises."""
        return self.checks.peak.stress

    @property
    def max_displacement(self) -> float:
        """Of any point of the walls."""
        return self.solution.largest_displacement(0)


def static(
    model: Model, combination: Combination = None, *, theory: str = CLASSICAL, shells: Shells = ()
) -> StaticResults:
    """Equilibrium of the undeformed structure, under all loads or such as {"G": 1.35, "Q": 1.5}.

    The members in `shells` are meshed, and the rest stay beams.
    """
    members, chosen = choose(model, shells, theory)
    model, findings = loaded(model, combination, "static", members)
    if members:
        solution = solve_frame(model, lambda built: shell_statics(built, members))
        return with_findings(_checked(solution, None), chosen + findings)

    def in_space(built: FrameModel) -> StaticResults:
        solution = built.solution([solve_statics(built.frame)])
        has_plies = any(member.section.laminate for member in model.members)
        return _checked(solution, constant_part(built) if has_plies else None)

    def in_plane(built: BoundaryModel) -> StaticResults:
        held = [load for load in built.beams.layout.loads if load.constant]
        constant = built.solution([solve_response(built.beams, loads=held)]) if held else None
        return _checked(built.solution([solve_response(built.beams)]), constant)

    return with_findings(solve_linear(model, theory, in_space, in_plane), findings)


def static_solver(
    model: Model, cases: Iterable[str]
) -> Callable[[Mapping[str, float]], StaticResults]:
    """`static` for any combination of these load cases, on one mesh and with one factorization."""
    chosen = set(cases)
    admit(every := model.with_loads(load for load in model.loads if load.case in chosen), "static")
    built, solver = solve_frame(every, lambda own: (own, statics_solver(own.frame)))

    def solve(factors: Mapping[str, float]) -> StaticResults:
        combined, findings = loaded(model, factors, "static")
        solution = replace(built.solution([solver(factors)]), model=combined)
        return with_findings(_checked(solution, None), findings)

    return solve


def constant_part(built: FrameModel) -> Solution | None:
    if not any(load.constant for load in built.model.loads) or changes_state(built.frame):
        return None
    return built.solution([solve_statics(built.frame.scaled(0))])


def _checked(solution: Solution, constant: Solution | None) -> StaticResults:
    balance = check_balance(solution, 0, [1.0] * len(solution.model.loads))
    checks = review(solution, 0)
    findings = load_findings(solution, checks)
    plies = worse_of(check_plies(solution, constant), wall_plies(solution))
    return with_load_limits(StaticResults(solution, checks, findings, balance, plies))


def load_findings(solution: Solution, checks: Checks) -> list[Finding]:
    model = solution.model
    findings = list(state_findings(solution, checks, 0, "this load"))
    findings += shear_findings(solution, {0: "the displacements"})
    if (masses := [mass.name for mass in model.masses]) and not model.has_weight:
        text = "With no self-weight, {masses} puts no load on the structure."
        findings.append(Finding(text, masses=listed(masses)))
    if not model.loads:
        findings.append(Finding("There is no load."))
    return [*findings, *undrawn_findings(model.members)]
