"""The checks that any state with forces gets, whichever analysis found it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..findings import Finding, Length, Moment, Stress, listed
from ..model.material import Material
from ..results.solution import Forces, Solution
from .limits.limit import Limit
from .shells import wall_peaks
from .strength import Peak, find_peaks, shell_peaks
from .walls import WallBuckling, check_walls, stiffness_findings

# Linear and second-order theory take the cosine of a rotation for 1, which is 2% off at this one.
SMALL_ROTATION = 0.2
# Of the largest force times the model's size: a smaller moment is lost in the balance anyway.
NOTABLE_MOMENT = 1e-3


@dataclass(frozen=True, eq=False)
class Checks:
    peaks: list[Peak]
    walls: dict[str, list[WallBuckling] | None]
    """By the name of the section; None for one with no thin walls."""
    limits: tuple[Limit, ...] = ()
    """Estimates of what the beam model leaves out, where they are within reach."""

    @property
    def peak(self) -> Peak:
        return max(self.peaks, key=lambda peak: peak.stress)

    def wall_modes(self, kind: str = "") -> list[WallBuckling]:
        """The lowest first."""
        modes = [mode for own in self.walls.values() for mode in own or ()]
        return sorted((m for m in modes if kind in ("", m.kind)), key=lambda mode: mode.factor)

    def wall_factor(self, kind: str = "") -> float:
        return min((mode.factor for mode in self.wall_modes(kind)), default=inf)

    def with_wall_modes(self, modes: Iterable[WallBuckling]) -> "Checks":
        walls = dict(self.walls)
        for mode in modes:
            name = mode.member.section.name
            walls[name] = [*(walls.get(name) or ()), mode]
        return replace(self, walls=walls)


def review(solution: Solution, state: int, forces: Forces | None = None) -> Checks:
    """Of one state as it is: its stresses, and the walls that have buckled under it."""
    if solution.shell_stresses is not None:
        return Checks(shell_peaks(solution, state), {})
    forces = forces or solution.forces(state)
    peaks = find_peaks(solution, forces) + wall_peaks(solution, state)
    return Checks(peaks, check_walls(solution, forces, ceiling=1.0))


def review_with_margins(
    solution: Solution, state: int, growing: Forces, constant: Floats | None
) -> Checks:
    """The stresses of one state, and the factors on `growing` at which the walls buckle."""
    peaks = find_peaks(solution, solution.forces(state)) + wall_peaks(solution, state)
    return Checks(peaks, check_walls(solution, growing, constant))


def strength_findings(checks: Checks, when: str) -> Iterator[Finding]:
    """`when` says in words at what load the stresses are."""
    failed = [peak for peak in checks.peaks if peak.usage > 1]
    for is_plain in (True, False):
        if alike := [peak for peak in failed if _yields(peak) == is_plain]:
            yield from _failure_findings(alike, when)


def _yields(peak: Peak) -> bool:
    """Else it fails as plies do."""
    return isinstance(peak.material, Material) and not peak.material.ply.strengths


def _failure_findings(peaks: list[Peak], when: str) -> Iterator[Finding]:
    peak = max(peaks, key=lambda peak: peak.usage)
    others = {own.member for own in peaks} - {peak.member}
    more = f" So it does in {listed(sorted(member.name for member in others))}." if others else ""
    words = {"when": when, "member": peak.member.name, "more": more}
    if isinstance(made_of := peak.material, Material) and _yields(peak):
        yield Finding(
            "At {when} the stress in {member} reaches {stress}, above the yield strength of "
            "{material}, {strength}.{more} This elastic result overrates it.",
            stress=Stress(peak.stress),
            material=made_of.name,
            strength=Stress(made_of.yield_strength),
            **words,
        )
    else:
        yield Finding(
            "At {when} a ply fails in {member}, which carries {usage} times its load at first-ply "
            "failure.{more}",
            usage=peak.usage,
            **words,
        )


def wall_findings(checks: Checks, when: str) -> Iterator[Finding]:
    """If the walls have buckled under the forces that they were checked for."""
    for mode in checks.wall_modes()[:1]:
        if mode.factor < 1:
            yield Finding(
                "At {when} the walls of {member} have buckled: {kind} buckling starts at a factor "
                "of {factor}, at {x}. This result keeps the section rigid, and overrates it.",
                when=when,
                member=mode.member.name,
                kind=mode.kind,
                factor=mode.factor,
                x=Length(mode.x),
            )


def wall_stiffness_findings(solution: Solution, checks: Checks) -> Iterator[Finding]:
    for section, material in solution.pieces.alike:
        if checks.walls.get(section.name):
            yield from stiffness_findings(section, material)


def state_findings(solution: Solution, checks: Checks, state: int, when: str) -> Iterator[Finding]:
    """All that is doubtful about a state that the structure is meant to be in."""
    yield from strength_findings(checks, when)
    yield from wall_findings(checks, when)
    yield from wall_stiffness_findings(solution, checks)
    rotation = np.abs(solution.motions[state][..., 3:6]).max()
    if rotation > SMALL_ROTATION and not solution.finite_rotations:
        yield Finding(f"Rotations pass {SMALL_ROTATION} radians, which is beyond this theory.")
    if len(solution.unheld_moments):
        factors = solution.load_factors[state]
        moment = float(np.linalg.norm(factors @ solution.unheld_moments))
        force = np.abs(solution.field(factors).values[..., :3]).max()
        if moment > NOTABLE_MOMENT * force * solution.size:
            yield Finding(
                "Forces pass off the center of a joint that has only hinged ends. Their moment of "
                "{moment} reaches no member and no support. Draw the ends to one point.",
                moment=Moment(moment),
            )
