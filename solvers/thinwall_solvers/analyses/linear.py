"""Which solver a linear analysis takes.

The frame solver takes any structure in space. The boundary elements are exact, and have the
first-order shear theory, but only in the bending plane of straight members.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from ..checks.validity import haunch_findings, stocky_findings, thermal_findings
from ..errors import GeometryError, InputError, MechanismError
from ..findings import Finding, listed
from ..frame.discretize import FrameModel
from ..laminate.discretize import BoundaryModel, bending_departures, bending_plane
from ..model.arguments import instance, one_of
from ..model.member import Member
from ..model.model import Model
from .gate import admit, admit_with_shells, refusals
from .results import Results

CLASSICAL, FIRST_ORDER = "classical", "first order"
# The boundary elements' matrices are dense, so larger models go to the frame solver.
MOST_BOUNDARY_MEMBERS = 20
# Modes in space whose roots are this close to those in the plane are the same modes.
SAME_ROOT = 5e-3
_SHEAR_THEORY = "first order theory"

Combination: TypeAlias = Mapping[str, float] | None
Found = TypeVar("Found", bound=Results)
Solved = TypeVar("Solved")


def loaded(
    model: Model, combination: Combination, analysis: str, shells: Collection[Member] = ()
) -> tuple[Model, list[Finding]]:
    """The model under a combination, once it has passed the gate."""
    model, findings = instance(model, Model, "the model").combined(combination)
    findings += admit_with_shells(model, analysis, shells) if shells else admit(model, analysis)
    findings += haunch_findings(model, shells)
    return model, [*findings, *stocky_findings(model, shells), *thermal_findings(model, shells)]


def with_a_growing_load(model: Model, findings: list[Finding]) -> tuple[Model, list[Finding]]:
    if not model.loads or not all(load.constant for load in model.loads):
        return model, findings
    model = model.with_loads(replace(load, constant=False) for load in model.loads)
    return model, [*findings, Finding("All loads are constant, so the factors are on them all.")]


def on_all_loads(factors: str) -> Finding:
    return Finding(
        "Bars go slack or supports lift off as the loads grow beside the constant ones. So "
        f"{factors} are on all loads together."
    )


def solve_linear(
    model: Model,
    theory: str,
    in_space: Callable[[FrameModel], Found],
    in_plane: Callable[[BoundaryModel], Found],
    *,
    roots: Callable[[Found], list[float]] | None = None,
    rotary_inertia: bool = True,
    is_harmonic: bool = False,
) -> Found:
    """`roots` gives the eigenvalues of an answer that has modes, which may leave the plane."""
    laminates = [member for member in model.members if member.section.laminate]
    others = [member.name for member in model.members if not member.section.laminate]
    first_order = one_of(theory, (CLASSICAL, FIRST_ORDER), "the theory") == FIRST_ORDER
    findings = []
    if first_order and not (laminates or is_harmonic):
        raise InputError('the first order theory is for laminates. Choose "classical".')
    if first_order and others and not model.shear_strain:
        text = "With no plies, {members} follows the classical theory."
        findings.append(Finding(text, members=listed(others)))

    def boundary_elements() -> Found:
        return in_plane(BoundaryModel(model, bending_plane(model), first_order, rotary_inertia))

    if first_order and laminates:
        _require_plane(model)
        found = boundary_elements()
        if (roots or others) and not model.plane:
            findings.append(_only_in_plane("The first order theory solves", 'theory="classical"'))
        return with_findings(found, findings)
    is_exact = not others and len(laminates) <= MOST_BOUNDARY_MEMBERS and _is_plane(model)
    if is_exact and (model.plane or not roots):
        return boundary_elements()
    try:
        found = in_space(FrameModel(model))
    except MechanismError:
        if not ((laminates or is_harmonic) and _is_plane(model)):
            return with_findings(_with_free_motions(model, in_space), findings)
        if not model.plane:
            findings.append(_only_in_plane("It is not held in space, so this is", "more supports"))
        return with_findings(boundary_elements(), findings)
    if is_exact and roots and (spatial := roots(found)):
        exact = boundary_elements()
        if len(roots(exact)) == len(spatial) and np.allclose(roots(exact), spatial, SAME_ROOT, 0):
            return exact
    return with_findings(found, findings)


def solve_frame(model: Model, solve: Callable[[FrameModel], Solved]) -> Solved:
    """Free motions take time to look for, so that is done only once there is known to be one."""
    try:
        return solve(FrameModel(model))
    except MechanismError:
        return _with_free_motions(model, solve)


def _with_free_motions(model: Model, solve: Callable[[FrameModel], Solved]) -> Solved:
    try:
        return solve(FrameModel(model, allows_free_motions=True))
    except MechanismError as error:  # a joint that was missed is the likeliest cause
        if hint := model.connections.hint:
            error.args, error.hint = (f"{error} {hint}",), hint
        raise error from None


def with_findings(found: Found, findings: list[Finding]) -> Found:
    return replace(found, findings=[*found.findings, *findings])


def _only_in_plane(start: str, remedy: str) -> Finding:
    return Finding(
        f"{start} only its motion in the bending plane. It may twist, buckle or vibrate out of "
        f"that plane first: check with {remedy}, or give the plane if it is braced."
    )


def _is_plane(model: Model) -> bool:
    plane = bending_plane(model)
    is_taken = not refusals(model, _SHEAR_THEORY, plane.normal)
    return is_taken and not any(bending_departures(model, plane))


def _require_plane(model: Model) -> None:
    plane = bending_plane(model)
    admit(model, _SHEAR_THEORY, plane.normal)
    for reason in bending_departures(model, plane):
        raise GeometryError(
            f"the first order theory solves a laminate only in its x-z plane, but {reason} Or "
            'choose the "classical" theory.'
        )
