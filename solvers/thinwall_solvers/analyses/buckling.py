"""Linear buckling."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import inf, pi, sqrt

import numpy as np

from ..arrays import Floats
from ..checks.distortion import lateral_distortion, may_distort
from ..checks.limits.limit import Cause
from ..checks.review import Checks, review_with_margins, strength_findings, wall_stiffness_findings
from ..checks.shear import shear_findings
from ..checks.validity import undrawn_findings
from ..checks.walls import WallBuckling, check_walls
from ..findings import Finding, listed
from ..frame.buckling import Buckling, solve_buckling
from ..frame.discretize import FrameModel
from ..frame.fields import Field
from ..frame.model import Frame
from ..frame.statics import solve_statics
from ..frame.tangent import changes_state, tangent
from ..laminate.discretize import BoundaryModel
from ..laminate.response import solve_response
from ..laminate.spectrum import buckling_modes
from ..model.arguments import count
from ..model.member import Member
from ..model.model import Model
from ..model.names import RIGID
from ..results.balance import check_balance
from ..results.solution import Solution
from .limits import with_critical_limits
from .linear import (
    CLASSICAL,
    Combination,
    loaded,
    on_all_loads,
    solve_frame,
    solve_linear,
    with_a_growing_load,
    with_findings,
)
from .results import ModePlace, Results
from .shells import ShellModes, Shells, choose, shell_buckling

# Lateral distortion is looked for in so many modes, up to this many times the first factor.
DISTORTED_MODES, MOST_LOWERED = 10, 2.0


@dataclass(frozen=True)
class CriticalForces:
    """The largest of one member in a mode. Effective lengths refer to the section at its start."""

    compression: float
    moment: float
    effective_lengths: tuple[float, ...]
    """For bending about y and about z."""


@dataclass(frozen=True, eq=False)
class BucklingResults(Results):
    """Its states are the modes or, if there are none, one at rest under the loads."""

    checks: Checks
    load_factors: list[float]
    """Ascending; empty if the loads cannot buckle the structure."""
    mode_kinds: list[str]
    reversed_load_factors: list[float]
    """The shell model leaves them out."""
    _: KW_ONLY
    mode_places: Sequence[ModePlace] = ()
    """In the shell model."""
    long_term_factor: float | None = None
    """In the shell model, if a material creeps: the first factor once that has ended."""

    @property
    def local_factor(self) -> float:
        """At which walls buckle between their folds; infinite if none do."""
        return self._wall_factor("local")

    @property
    def distortional_factor(self) -> float:
        return self._wall_factor("distortional")

    def _wall_factor(self, kind: str) -> float:
        """That of the beams' walls, or of a mode of the shells."""
        modes = zip(self.load_factors, self.mode_kinds, strict=True)
        return min([self.checks.wall_factor(kind), *(x for x, own in modes if own == kind)])

    def participation(self, state: int = 0) -> dict[Member, float]:
        """The largest rotation of each member in a mode, as a share of that of any; most first."""
        solution = self.solution
        by_piece = np.zeros(len(solution.pieces))
        rotations = np.linalg.norm(solution.motions[state][..., 3:6], axis=-1).max(axis=1)
        np.maximum.at(by_piece, solution.mesh.element_member, rotations / (rotations.max() or 1))
        shares = {m: round(float(by_piece[own].max()), 3) for m, own in solution.pieces.of.items()}
        return dict(sorted(shares.items(), key=lambda pair: -pair[1]))

    def critical_forces(self, state: int = 0) -> dict[Member, CriticalForces]:
        solution = self.solution
        field, found = solution.field(solution.load_factors[state]), {}
        resultants = field.sampled(solution.sample_count)
        compression = -resultants[..., 0].min(axis=1)
        moment = np.hypot(resultants[..., 4], resultants[..., 5]).max(axis=1)
        noise = 1e-6 * max(np.abs(compression).max(), moment.max() / solution.size)
        by_piece = np.zeros((len(solution.pieces), 2))
        extremes = compression * (compression > noise), moment * (moment > noise * solution.size)
        np.maximum.at(by_piece, solution.mesh.element_member, np.column_stack(extremes))
        for member, pieces in solution.pieces.of.items():
            (N, M), c = by_piece[pieces].max(axis=0).tolist(), member.stiffness_at(0)[0]
            lengths = (pi * sqrt(member.material.E * I / N) if N else inf for I in (c.Iy, c.Iz))  # noqa: E741
            found[member] = CriticalForces(N, M, tuple(lengths))
        return found


def buckling(
    model: Model,
    combination: Combination = None,
    *,
    modes: int = 3,
    theory: str = CLASSICAL,
    shells: Shells = (),
) -> BucklingResults:
    """The factors on the loads that are not constant at which the perfect structure bifurcates.

    The members in `shells` are meshed, and the rest stay beams.
    """
    members, chosen = choose(model, shells, theory)
    model, findings = loaded(model, combination, "buckling", members)
    if combination:  # of a code's combinations, one has the permanent loads alone
        model, findings = with_a_growing_load(model, findings)
    count(modes, "modes")

    def in_space(built: FrameModel) -> BucklingResults:
        return frame_buckling(built, solve_buckling(built.frame, modes))

    if members:
        found = _of_shells(solve_frame(model, lambda own: shell_buckling(own, members, modes)))
    else:
        found = solve_linear(
            model, theory, in_space, lambda b: _in_plane(b, modes), roots=lambda r: r.load_factors
        )
    found = with_critical_limits(found, found.load_factors)
    return with_findings(found, [*_findings(found, modes), *chosen, *findings])


def _of_shells(found: ShellModes) -> BucklingResults:
    findings = []
    if (late := found.long_term_factor) is not None and late < 1 <= min(found.roots, default=inf):
        text = "Creep lowers the critical factor to {factor}, so it buckles in the long term."
        findings.append(Finding(text, factor=late))
    return BucklingResults(
        found.solution,
        _checked(found.solution, found.roots),
        findings,
        found.roots,
        found.kinds,
        [],
        mode_places=found.places,
        long_term_factor=late,
    )


def frame_buckling(built: FrameModel, found: Buckling) -> BucklingResults:
    solution, factors = _solution(built, found), [mode.factor for mode in found.modes]
    checks, findings = _checked(solution, factors), []
    if changes_state(built.frame):
        applied = built.solution([solve_statics(built.frame)])
        checks = replace(checks, walls=check_walls(applied, applied.forces(0)))
        findings = [on_all_loads("the factors of the walls")] * any(checks.walls.values())
    findings += idle_supports(built.frame, solution, factors[0]) if factors else []
    checks = checks.with_wall_modes(distorted_modes(built, found))
    kinds = [mode.kind for mode in found.modes]
    return BucklingResults(solution, checks, findings, factors, kinds, list(found.reversed_factors))


def idle_supports(frame: Frame, solution: Solution, factor: float = 1.0) -> Iterator[Finding]:
    """Those that act one way, and only touch at this factor."""
    if solution.lifted:
        states = zip(solution.model.supports, tangent(frame, factor).supports, strict=False)
        if idle := [s.name for s, state in states if s in solution.lifted and not state.has_lifted]:
            yield Finding(
                "{supports} bears no force, but is taken to hold. The structure may buckle away "
                "from it at a far lower load: check without it.",
                supports=listed(idle),
            )


def distorted_modes(built: FrameModel, found: Buckling) -> Iterator[WallBuckling]:
    """Lateral distortion may bring a higher mode below the first, so more are found if need be."""
    if not found.modes or not may_distort(solution := _solution(built, found)):
        return
    highest = MOST_LOWERED * found.modes[0].factor
    if len(found.modes) < DISTORTED_MODES and found.modes[-1].factor < highest:
        found = solve_buckling(built.frame, DISTORTED_MODES, reverse=False)
        solution = _solution(built, found)
    for state, mode in enumerate(found.modes):
        if mode.factor < highest:
            yield from lateral_distortion(solution, state)


def _solution(built: FrameModel, found: Buckling) -> Solution:
    loads = list(filter(None, [found.statics, found.constant_statics]))
    factors, rest = [mode.factor for mode in found.modes], found.statics.motion
    shapes = [mode.shape for mode in found.modes] or [Field(rest.mesh, 0 * rest.values)]
    return built.solution(loads, shapes, _load_factors(factors, len(loads)))


def _in_plane(built: BoundaryModel, count: int) -> BucklingResults:
    beams = built.beams
    found, reverse = (buckling_modes(beams, count, sign) for sign in (1, -1))
    sets = [[load for load in beams.layout.loads if load.constant == held] for held in (0, 1)]
    loads = [solve_response(beams, loads=own) for own in sets if own]
    shapes = [mode.shape for mode in found] or [solve_response(beams, loads=[])]
    factors = [mode.value for mode in found]
    solution = built.solution(loads, shapes, _load_factors(factors, len(loads)))
    kinds, reversed_factors = ["flexural"] * len(found), [mode.value for mode in reverse]
    return BucklingResults(
        solution, _checked(solution, factors), (), factors, kinds, reversed_factors
    )


def _load_factors(factors: Sequence[float], sets: int) -> Floats:
    return np.array([[factor, 1][:sets] for factor in factors or [1]], dtype=float)


def _checked(solution: Solution, factors: Sequence[float]) -> Checks:
    factor = factors[0] if factors else 1
    check_balance(solution, 0, [1 if load.constant else factor for load in solution.model.loads])
    return review_with_margins(solution, 0, *solution.growing_and_constant())


def _may_yield(member: Member, forces: CriticalForces) -> bool:
    """In bending, whatever its shape: some fiber lies a radius of gyration from the axis."""
    c, strength = member.section.constants, member.material.yield_strength
    stress = forces.compression / c.A + forces.moment / sqrt(c.A * c.I1)
    return member.kind != RIGID and forces.moment > 0 and stress > strength > 0


def _findings(found: BucklingResults, wanted: int) -> Iterator[Finding]:
    factors, solution = found.load_factors, found.solution
    for mode in found.checks.wall_modes()[:1]:
        if mode.factor < min(factors, default=inf):
            finding = Finding(
                "{kind} buckling comes first, at a factor of {factor}, in the walls of {member}. "
                "The modes here keep the section rigid; see the signature curve of {section}.",
                kind=mode.kind.capitalize(),
                factor=mode.factor,
                member=mode.member.name,
                section=mode.member.section.name,
            )
            lateral = [own for own in found.checks.limits if own.cause == Cause.LATERAL]
            names = [own.member.name for own in lateral if own.governs]
            yield finding.offering_shells(names) if names else finding
    if not factors:
        reverse = found.reversed_load_factors[:1]
        text = "It cannot buckle under these loads, however large they grow."
        text += " Reversed, they buckle it at a factor of {factor}." * len(reverse)
        yield Finding(text, factor=sum(reverse))
    elif factors[0] < 1:
        yield Finding("The applied loads are above the critical load.")
    if 0 < len(factors) < wanted:
        yield Finding(f"These loads have only {len(factors)} of the modes asked for.")
    yield from strength_findings(found.checks, "the critical load" if factors else "this load")
    yield from wall_stiffness_findings(solution, found.checks)
    yield from shear_findings(solution, {0: "the critical load"}, -1)
    undrawn = [m for m in solution.model.members if not m.section.profile.solution]
    forces = found.critical_forces() if undrawn else {}
    yield from undrawn_findings(m for m in undrawn if _may_yield(m, forces[m]))
    for member in solution.model.members:
        if member.stiffness_at(0)[1]:
            yield Finding(
                "The stack of {member} is unsymmetric, so it may bend from the start, well below "
                "this load.",
                member=member.name,
            )
