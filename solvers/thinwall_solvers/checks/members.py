"""Member by member: stress against the strength of each wall, and which ones are columns."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf, nan

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..model.chains import find_chains
from ..model.model import Model
from ..model.names import RIGID, TRUSS
from ..results.solution import Forces, Solution
from .deflection import KINK
from .strength import Peak, worst_by_owner

# Halvings of the bracket of a factor at first yield.
BISECTIONS = 16
# A stress below this share of the largest is round-off.
NOISE = 1e-9
# A column's effective length is at most so many times its length; or that ratio is at most so many
# times the least of any member, which alone counts for a beam.
LONGEST_COLUMN, NEAR_CRITICAL = 4, 2


def member_stresses(solution: Solution, forces: Forces, peaks: Iterable[Peak] = ()) -> Floats:
    """[member, 3]: the peak stress, the stress ratio, and the place of that ratio.

    NaN stands for what is not known: the stress of a rigid member, and the ratio without a strength
    or in a beam whose section has no drawing, since its stress is only that of the axial force.
    A member that is a shell takes its values from the `peaks` of the same state.
    """
    members, owner = solution.model.members, _owners(solution, forces)
    found = np.full((len(members), 3), -inf)
    for (section, material), pieces in solution.pieces.alike.items():
        own = np.flatnonzero(np.isin(forces.piece, pieces))
        own = own[np.argsort(owner[own], kind="stable")]
        index, number = np.unique(owner[own], return_inverse=True)
        for stress, row, usage in worst_by_owner(section, material, forces.values[own], number):
            is_worse = (usage > found[index, 1]) | (
                (usage == found[index, 1]) & (stress > found[index, 0])
            )
            found[index[is_worse], 1:] = np.column_stack([usage, own[row]])[is_worse]
            found[index, 0] = np.maximum(found[index, 0], stress)
    # A ply may be used up by shear alone, with no stress along the member.
    is_idle = (found[:, :2] <= NOISE * found[:, :2].max(axis=0).clip(0)).all(axis=1)
    found[is_idle, :2] = found[is_idle, :2].clip(max=0)
    rows = found[:, 2].astype(int)
    found[:, 2] = solution.along_member(forces.piece[rows], forces.distance[rows])
    for member, numbers in zip(members, found, strict=True):
        is_drawn = member.section.profile.solution or member.section.laminate
        if numbers[1] < 0 or not (is_drawn or member.kind == TRUSS):
            numbers[1] = nan
        if member.kind == RIGID:
            numbers[:] = nan
    in_shells = [peak for peak in peaks if peak.member in solution.shell_masses]
    for peak in sorted(in_shells, key=lambda own: (own.usage, own.stress)):
        numbers = found[solution.model.index[peak.member]]
        most = max(own.stress for own in in_shells if own.member is peak.member)
        numbers[:] = most, nan if np.isnan(numbers[1]) else peak.usage, peak.x
    return found


def first_yield_factors(solution: Solution) -> Floats:
    """For each member the factor on the loads that grow at which it first yields, or a ply fails;
    NaN if that is not known. The solution is one for those loads, and then the constant ones."""
    growing, constant = solution.growing_and_constant()
    rate = member_stresses(solution, growing)[:, 1].clip(1e-300)
    if constant is None:
        return 1 / rate
    used = member_stresses(solution, replace(growing, values=constant))[:, 1]
    # The stress ratio is a norm of the resultants, so the triangle inequality brackets the factor.
    low, high = (1 - used) / rate, (1 + used) / rate
    owner = _owners(solution, growing)
    for _ in range(BISECTIONS):
        middle = np.sqrt(np.nan_to_num(low).clip(0, 1e30) * np.nan_to_num(high).clip(0, 1e30))
        values = constant + middle[owner, None] * growing.values
        holds = member_stresses(solution, replace(growing, values=values))[:, 1] <= 1
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return low.clip(0)


def buckle_as_columns(
    model: Model, lengths: Floats, mode: str, are_beams: Flags | bool = False
) -> Flags:
    """Whether the effective length of each member, infinite without compression, says anything.

    That of a lightly loaded member only tells that others buckle first, and may be kilometers.
    """
    chains = find_chains(model, KINK)
    spans = {link.member: chain.length for chain in chains for link in chain.links}
    ratios = lengths / [spans[member] for member in model.members]
    critical = 0 if mode == "lateral-torsional" else NEAR_CRITICAL * ratios.min()
    longest = max(LONGEST_COLUMN, critical)
    return np.isfinite(ratios) & (ratios <= np.where(are_beams, critical, longest))


def _owners(solution: Solution, forces: Forces) -> Ints:
    return np.array([solution.model.index[piece.member] for piece in solution.pieces])[forces.piece]
