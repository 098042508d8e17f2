"""How much shear strain would change a result that leaves it out."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..collocation import collocation
from ..findings import Finding, listed
from ..model.names import BEAM, RIGID
from ..results.solution import Solution
from .strains import strained

# A change of more than this share is warned of.
NOTABLE = 0.05


def shear_findings(
    solution: Solution, states: Mapping[int, str], power: float = 1
) -> Iterator[Finding]:
    """`states` names a quantity of each, which goes with the flexibility to this power."""
    model = solution.model
    if model.shear_strain:
        if undrawn := [
            m.section.name
            for m in model.members
            if m.kind == BEAM and not m.shear_flexibility_at(0)[0]
        ]:
            text = "With no drawing, {sections} has no shear area, and gets no shear strain."
            yield Finding(text, sections=listed(undrawn))
    elif not solution.has_shear_strain:
        shares, worst = _shear_shares(solution, list(states))
        for quantity, share, member in zip(states.values(), shares, worst, strict=True):
            if (change := abs((1 + share) ** power - 1)) > NOTABLE:
                yield Finding(
                    "Shear strain is left out. It would {change} {quantity} by about {percent}%, "
                    "most of it in {member}. Turn shear strain on.",
                    change="raise" if power > 0 else "lower",
                    quantity=quantity,
                    percent=f"{100 * change:.0f}",
                    member=member,
                )
                return


def _shear_shares(solution: Solution, states: list[int]) -> tuple[list[float], list[str]]:
    """For each state, ∫ V C V / G dx over twice its strain energy, and the member with the most.

    By Castigliano's theorem, that is the share by which its flexibility grows. The forces are taken
    from the motion, so that a mode has its own.
    """
    rows, restrained = (
        [],
        {item.member for item in solution.model.foundations if any(item.fixed[1:3])},
    )
    for piece in solution.pieces:
        member = piece.member
        # Along a taper the shear areas are taken to vary linearly.
        first, last = (
            np.array(member.shear_flexibility_at(x))
            for x in (0, member.length * bool(member.end_section))
        )
        share = piece.knot / member.length
        shear = first * last / (first * share + last * (1 - share) + 1e-300) / member.material.G
        # What a rigid restraint takes, it takes within a short length, and nothing moves.
        is_beam = member.kind != RIGID and member not in solution.shell_masses
        rows.append(shear * (is_beam and member not in restrained))
    own, length = solution.mesh.element_member, solution.mesh.element_length[:, None]
    cy, cz, cyz = np.array(rows)[own].T[..., None]
    shapes, weights = strained(solution, states), collocation(solution.motions.shape[2]).weights
    Vy, Vz = shapes.resultants[..., 1], shapes.resultants[..., 2]
    shear = (cy * Vy**2 + cz * Vz**2 + 2 * cyz * Vy * Vz) * length @ weights
    shares = shear.sum(axis=1) / shapes.energy.sum(axis=1)
    return shares.tolist(), [solution.pieces[k].member.name for k in own[shear.argmax(axis=1)]]
