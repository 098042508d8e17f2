"""The safety factors of struts and ties, and the sizes that reach a required one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf, nan

import numpy as np

from ..arrays import Flags, Floats
from ..checks.column_curve import LINE, PARABOLA, ColumnCurve
from ..checks.columns import Bar, Columns, with_walls
from ..checks.members import buckle_as_columns, first_yield_factors, member_stresses
from ..checks.review import Checks, strength_findings, wall_stiffness_findings
from ..checks.shear import shear_findings
from ..checks.sizing import size_sections
from ..checks.strength import find_peaks
from ..checks.validity import undrawn_findings
from ..findings import Finding
from ..frame.discretize import FrameModel
from ..frame.tangent import changes_state, overturning
from ..model.arguments import one_of
from ..model.material import Material
from ..model.model import Model
from ..model.names import RIGID
from ..model.pieces import Piece
from ..results.solution import Solution
from .buckling import BucklingResults, frame_buckling
from .limits import with_critical_limits
from .linear import (
    Combination,
    loaded,
    on_all_loads,
    solve_frame,
    with_a_growing_load,
    with_findings,
)

# Bending is worth a warning once M / (A r) passes this share of N / A.
NOTABLE_BENDING = 0.1
# A member whose axial force makes less than this share of its stress is a beam.
MOSTLY_AXIAL = 0.5
# A stress ratio below this is round-off.
ROUND_OFF = 1e-9
AXIAL, BENT, LIGHT = "axial", "bent", "lightly loaded"


@dataclass(frozen=True, eq=False)
class MemberCheck:
    """Where the member's safety factor is least."""

    piece: Piece
    bar: Bar
    curve: ColumnCurve | None
    first_yield: float = nan
    """The factor at which its whole stress, of bending and torsion too, reaches its strength."""
    role: str = AXIAL
    """A BENT member is no safer than at first yield. Only a column has a slenderness."""

    @property
    def area(self) -> float:
        return self.piece.member.stiffness_at(self.piece.knot)[0].A

    @property
    def effective_length(self) -> float:
        """About the minor axis."""
        c = self.piece.member.stiffness_at(self.piece.knot)[0]
        return self.bar.slenderness * (c.I2 / c.A) ** 0.5


@dataclass(frozen=True, eq=False)
class ColumnResults(BucklingResults):
    members: list[MemberCheck]
    required_scales: dict[str, float]
    """By the name of the section. Zero for one that carries no axial force."""

    @property
    def safety_factor(self) -> float:
        """Also no more than the factors at which a beam, or any wall, buckles."""
        bars = (own.bar.safety_factor for own in self.members)
        return min(*bars, *self.load_factors[:1], self.checks.wall_factor())


def column_check(
    model: Model, combination: Combination = None, *, curve: str = PARABOLA, required: float = 0.0
) -> ColumnResults:
    """Given a `required` safety factor, each section is sized for it, one at a time."""
    model, findings = loaded(model, combination, "column check")
    model, findings = with_a_growing_load(model, findings)
    shape = one_of(curve, (PARABOLA, LINE), "the curve")
    return with_findings(solve_frame(model, lambda own: _solve(own, shape, required)), findings)


def _solve(built: FrameModel, shape: str, required: float) -> ColumnResults:
    if changes_state(built.frame):
        findings = [on_all_loads("the safety factors")]
        if limit := overturning(built.frame):
            findings.append(Finding("With the constant loads held, {cause}", cause=str(limit)))
        growing = built.model.with_loads(
            replace(load, constant=False) for load in built.model.loads
        )
        return with_findings(
            solve_frame(growing, lambda own: _solve(own, shape, required)), findings
        )
    columns = Columns(built, shape)
    found = columns.check()
    buckled = frame_buckling(built, found.buckling)
    solution, members = buckled.solution, []
    for member, pieces in built.pieces.of.items():
        k = min(pieces, key=lambda k: (found.bars[k].safety_factor, -abs(found.bars[k].force)))
        bar = with_walls(found, member, found.bars[k], buckled.checks.wall_modes())
        members.append(MemberCheck(built.pieces[k], bar, columns.curves[k]))
    members = list(_with_roles(members, buckled))
    scales, warnings = size_sections(columns, required) if required else ({}, [])
    peaks = find_peaks(solution, solution.sampled(np.ones(len(solution.resultants))))
    checks = Checks(peaks, buckled.checks.walls)
    results = ColumnResults(
        solution, checks, (), buckled.load_factors, buckled.mode_kinds, [], members, scales
    )
    results = replace(results, findings=[*buckled.findings, *_findings(results), *warnings])
    return with_critical_limits(results, results.load_factors, results.safety_factor)


def _with_roles(members: list[MemberCheck], buckled: BucklingResults) -> Iterator[MemberCheck]:
    solution, mode = buckled.solution, "".join(buckled.mode_kinds[:1])
    whole, are_beams = _bending(solution, 1.0)
    least = min(own.bar.safety_factor for own in members)
    if len(solution.resultants) > 1 and least < inf:  # beside constant loads, the shares change
        are_beams |= _bending(solution, least)[1]
    lengths = np.array([own.effective_length or inf for own in members])
    are_columns = buckle_as_columns(solution.model, lengths, mode, are_beams)
    for k, first_yield in enumerate(first_yield_factors(solution).tolist()):
        bar = members[k].bar
        role = AXIAL if are_columns[k] or not bar.slenderness else LIGHT
        if are_beams[k] or (whole[k] > 1 and first_yield < 0.999 * bar.safety_factor):
            bar, role = replace(bar, safety_factor=min(bar.safety_factor, first_yield)), BENT
        bar = bar if are_columns[k] else replace(bar, slenderness=0.0)
        yield replace(members[k], bar=bar, first_yield=first_yield, role=role)


def _bending(solution: Solution, factor: float) -> tuple[Floats, Flags]:
    """The stress ratio of each member at this load factor, and whether it mainly bends."""
    everything = solution.sampled(np.array([factor, 1.0])[: len(solution.resultants)])
    axial = replace(everything, values=everything.values * np.eye(1, 9))
    whole, part = (member_stresses(solution, own)[:, 1] for own in (everything, axial))
    return whole, (part < MOSTLY_AXIAL * whole) & (whole > ROUND_OFF)


def _findings(results: ColumnResults) -> Iterator[Finding]:
    solution, checks = results.solution, results.checks
    for mode in checks.wall_modes()[:1]:
        if mode.factor <= 1.001 * results.safety_factor:
            yield Finding(
                "The walls of {member} govern: {kind} buckling starts at a factor of {factor}. Any "
                "strength that they keep after that is not counted.",
                member=mode.member.name,
                kind=mode.kind,
                factor=mode.factor,
            )
    yield from strength_findings(checks, "this load")
    yield from wall_stiffness_findings(solution, checks)
    yield from shear_findings(solution, {0: "the critical load"}, -1)
    yield from undrawn_findings(m for m in solution.model.members if m.kind != RIGID)
    for member in solution.model.members:
        for own in member.materials if member.kind != RIGID else ():
            if not (isinstance(own, Material) and own.proportional_limit):
                text = "{material} has no proportional limit, so half of its strength is taken."
                yield Finding(text, material=getattr(own, "name", member.section.name))
    if _bends(solution):
        yield Finding(
            "Members also bend. This check counts only their axial stress, and in those that "
            "mainly bend the first yield; not how the two interact, nor for sizing. Run a second "
            "order analysis too."
        )


def _bends(solution: Solution) -> bool:
    constants = [piece.section.constants for piece in solution.pieces]
    area, radius = np.array([(c.A, c.polar_radius) for c in constants])[
        solution.mesh.element_member
    ].T
    resultants = solution.resultants.sum(axis=0)
    axial = np.abs(resultants[..., 0]).max(axis=1)
    bending = np.hypot(resultants[..., 4], resultants[..., 5]).max(axis=1)
    return bool((bending / area / radius).max() > NOTABLE_BENDING * (axial / area).max())
