"""What the path and creep analyses of a plane or axisymmetric model share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf, pi

import numpy as np

from ..arrays import Floats
from ..checks.review import Checks, review, state_findings
from ..checks.validity import thermal_findings
from ..errors import ConvergenceError, GeometryError, InputError, MechanismError, ThinWallError
from ..findings import Finding, listed
from ..frame.buckling import critical_factor
from ..frame.creep import Laws, long_term_factor
from ..frame.discretize import FrameModel
from ..frame.model import Frame
from ..frame.statics import solve_statics
from ..materials import KelvinChain
from ..model.imperfections import find_bows
from ..model.model import Model
from ..model.names import RIGID, SHELL, TRUSS
from ..nonlinear.history import Instant
from ..nonlinear.path import PathStep
from ..plane.discretize import PlaneModel
from ..plane.mesh import PlaneMesh
from ..plane.plane import Plane, departures, find_plane, set_aside
from ..progress import Cancelled
from ..results.balance import check_balance
from ..results.solution import Solution
from .gate import admit
from .imperfect import lowest_modes

AUTOMATIC, PLANE, AXISYMMETRIC, SPATIAL = "automatic", "plane", "axisymmetric", "spatial"
# Motion out of the plane counts once it is this share of the motion in it.
NOTABLE_MOTION = 0.02

States = Sequence[PathStep | Instant]


def plane_kind(model: Model, chosen: str) -> str:
    if chosen in (PLANE, AXISYMMETRIC):
        return chosen
    return AXISYMMETRIC if any(member.kind == SHELL for member in model.members) else PLANE


def plane_model(model: Model, analysis: str, bow: float | str) -> tuple[PlaneModel, list[Finding]]:
    """`analysis` is such as "plane path"."""
    if not model.loads:
        raise InputError("there is no load. Add one.")
    plane = find_plane(model)
    findings = admit(model, analysis, plane.normal)
    for reason in departures(model, plane):
        raise GeometryError(f"the model is not plane: {reason}")
    is_axisymmetric = plane_kind(model, AUTOMATIC) == AXISYMMETRIC
    modes = cache(lambda: [] if is_axisymmetric else lowest_modes(FrameModel(model), plane.normal))
    bows = [own for own in find_bows(model, bow, plane.normal, modes) if own.member.kind != TRUSS]
    if bow and not bows:
        findings.append(Finding("The bow has no effect, since only beams and shells bow here."))
    if is_axisymmetric and model.plane:
        findings.append(Finding("The plane has no effect, since the model is axisymmetric."))
    return PlaneModel(model, plane, bows), [*findings, *thermal_findings(model)]


@dataclass(frozen=True)
class Bracing:
    """What a linear analysis in space says about taking the model to be plane."""

    lateral_factor: float | None = inf
    """At which it buckles out of its plane, if that comes first. Zero if nothing holds it there,
    and None if it is not known."""
    stray_member: str = ""
    """One that the loads twist or move out of the plane."""
    long_term_factor: float = inf
    """As the lateral one, once creep has ended."""

    @classmethod
    def of(cls, model: Model, plane: Plane, in_time: bool = False) -> "Bracing":
        if model.plane or model.members[0].kind == SHELL:
            return cls()
        built = FrameModel(model)
        stray = ""
        try:
            stray = _stray_member(built, plane)
            free = critical_factor(built.frame)
            held = critical_factor(_held(built.frame, plane))
        except MechanismError:
            return cls(0.0)
        except Cancelled:
            raise
        except ThinWallError:
            return cls(None, stray)
        if free >= 0.99 * held:
            return cls(inf, stray)
        later = long_term_factor(built.frame, creep_laws(built)) if in_time else inf
        return cls(free, stray, later)

    def findings(self, highest_factor: float) -> Iterator[Finding]:
        lateral = self.lateral_factor
        if self.stray_member:
            yield Finding(
                "The loads also twist {member} or move it out of the plane. This result takes it "
                "to be braced; a second order analysis or the spatial creep model does not.",
                member=self.stray_member,
            )
        if lateral is None:
            yield Finding(
                "Buckling out of the plane could not be checked. Run a buckling analysis."
            )
        elif lateral == 0:
            yield Finding(
                "The supports do not hold it out of its plane. This result takes it to be braced."
            )
        elif lateral < highest_factor:
            yield Finding(
                "It buckles out of its plane first, at an elastic load factor of {factor}"
                + " and of {later} in the long term" * (self.long_term_factor < lateral)
                + ". This result takes it to be braced; a buckling analysis or the spatial creep "
                "model does not.",
                factor=lateral,
                later=self.long_term_factor,
            )


def creep_laws(built: FrameModel) -> Laws:
    """Of E and of G in each piece. A rigid member does not creep."""
    return tuple(
        (KelvinChain(own.E), KelvinChain(own.G))
        if piece.member.kind == RIGID
        else (own.creep, own.shear_creep)
        for piece in built.pieces
        for own in [piece.member.material]
    )


def _held(frame: Frame, plane: Plane) -> Frame:
    x, y, z = plane.normal.tolist()
    return replace(frame, plane_normal=(x, y, z))


def _stray_member(built: FrameModel, plane: Plane) -> str:
    motion = solve_statics(built.frame).motion
    own = motion.mesh.element_member
    normal = np.array([piece.axes @ plane.normal for piece in built.pieces])[own, None]
    radius = np.array([piece.section.constants.polar_radius for piece in built.pieces])[own, None]
    across = np.abs((motion.values[..., :3] * normal).sum(axis=2))
    stray = (across + radius * np.abs(motion.values[..., 3])).max(axis=1)
    noise = 1e-9 * radius.max()
    if stray.max() <= NOTABLE_MOTION * np.abs(motion.values[..., :3]).max() + noise:
        return ""
    return built.pieces[own[stray.argmax()]].member.name


def checked_steps(
    built: PlaneModel, mesh: PlaneMesh, states: States, judged: int, stop_reason: str, slack: float
) -> tuple[Solution, Checks, list[Finding]]:
    """With the checks of the state `judged`. `slack` is the size of the imperfections."""
    solution = built.solution(mesh, states)
    factors = states[judged].load_factors.tolist()
    try:
        check_balance(solution, judged, factors, deflected=True, slack=slack)
    except ConvergenceError:
        if member := set_aside(built.model, built.plane):
            raise GeometryError(
                f"the model is not plane: an anchor sets {member} aside of the other members. "
                "Use a second order analysis."
            ) from None
        raise
    checks = review(solution, judged)
    findings, in_time = stopped_early(stop_reason), isinstance(states[0], Instant)
    if built.layout.axisymmetric:
        findings.append(
            Finding(
                "Only axisymmetric shapes are followed. A real shell may buckle in waves around "
                "its axis, and imperfections lower its load a great deal."
            )
        )
    findings += state_findings(solution, checks, judged, f"step {judged + 1}")
    return solution, checks, [*findings, *_buckled_bars(built, mesh, solution, judged, in_time)]


def _buckled_bars(
    built: PlaneModel, mesh: PlaneMesh, solution: Solution, last: int, in_time: bool
) -> Iterator[Finding]:
    """A truss bar that nothing bends is one element, which stays straight under any force."""
    shares = {}
    for member, own in zip(built.model.members, mesh.members, strict=True):
        if own.member.kind == TRUSS:
            elements = np.isin(solution.mesh.element_member, solution.pieces.of[member])
            compression = -solution.resultants[: last + 1, elements, :, 0].min()
            E = member.material.creep.long_term if in_time else member.material.E
            EI = E * member.stiffness_at(0)[0].I2
            shares[member.name] = compression / (pi**2 * EI / member.length**2)
    if buckled := [name for name, share in shares.items() if share > 1]:
        yield Finding(
            "The force in {bars} reaches {share} times the {term}Euler load, but a truss bar stays "
            "straight here. Make it a beam with hinges to follow its buckling.",
            bars=listed(buckled),
            term="long-term " * in_time,
            share=max(shares.values()),
        )


def imperfection_size(built: PlaneModel, mode_size: float) -> float:
    bows = [abs(bow.amplitude) for member in built.layout.members for bow in member.bows]
    return max(bows, default=0.0) + abs(mode_size)


def stopped_early(reason: str) -> list[Finding]:
    text = "It stopped early, because {reason}. The steps up to there are kept."
    return [Finding(text, reason=reason)] if reason else []


def leading_displacement(mesh: PlaneMesh, states: States) -> Floats:
    """Of the point that moves farthest, along the direction in which it does."""
    moved = np.array([mesh.continuum.displacements(state.unknowns) @ (1, 1j) for state in states])
    state, node = np.unravel_index(np.abs(moved).argmax(), moved.shape)
    return (moved[:, node] * np.exp(-1j * np.angle(moved[state, node]))).real
