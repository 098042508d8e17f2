"""Free motions that no load works on, such as the spin of a bar.

A spring to the ground holds each of them. It takes no force, so it changes no result but the amount
of that motion, which it sets to zero.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from ..arrays import Floats, Ints, Matrix, scatter
from ..errors import MechanismError
from ..findings import Finding, listed
from ..linalg.nullspace import MAX_MOTIONS
from .freedoms import Freedoms
from .mechanisms import MOVES, UNSUPPORTED, Mechanism, describe, free_bodies
from .restraints import Restraints
from .structure import Structure

# A spring may take this share of the largest force, from the rounding of coordinates.
IDLE = 1e-6


@dataclass(frozen=True, eq=False)
class FreeMotions:
    structure: Structure
    freedoms: Freedoms
    bodies: Floats
    body: Ints
    """These two are from `free_bodies`."""
    springs: Matrix
    """[motion, dof]: R, whose stiffness is Rᵀ R."""
    stretches: Floats
    """[spring, motion]: R times each of the motions."""
    to_force: Floats
    """[spring]: from its stretch R d to its force, or to its moment over the frame's extent."""
    section: Ints
    rows: Floats
    """[spring, 7]: R on the motion of its `section`."""

    @classmethod
    def of(
        cls, structure: Structure, freedoms: Freedoms, restraints: Restraints
    ) -> "FreeMotions | None":
        bodies, body = free_bodies(structure, freedoms, restraints)
        if not (count := bodies.shape[2]):
            return None
        members, ends = structure.members, slice(freedoms.point_count, None)
        member = freedoms.member[ends]
        links, _ = members.links(member, freedoms.x[ends], members.start[0], np.eye(3))
        moved = links[:, :6, :6] / np.repeat([1, members.extent], 3) @ bodies[body]
        # The springs go where the motions are largest and most distinct.
        lengths = np.where(np.arange(6) < 3, 1, members.radius[member, None])
        sizes = (moved * lengths[..., None]).reshape(-1, count)
        triangle, order = linalg.qr(sizes.T, mode="r", pivoting=True)
        least = MOVES * members.radius.min() / members.extent
        if count >= min(MAX_MOTIONS, len(sizes) + 1) or abs(triangle[-1, count - 1]) < least:
            raise MechanismError(describe(structure, freedoms, bodies, body).refusal)
        end, freedom = np.divmod(order[:count], 6)
        rows, dofs = freedoms.link[ends][end, freedom], freedoms.dofs[ends][end]
        # As stiff as its member would be in tension, if that were as long as the frame.
        root = np.sqrt(members.strain_unit[member[end]] / members.extent)[:, None]
        root *= lengths[end, freedom, None]
        shape, index = (count, freedoms.count), np.arange(count)[:, None]
        springs = scatter((root * rows)[:, None], index, dofs, shape, freedoms.dense)
        to_force = root[:, 0] / np.where(freedom < 3, 1, members.extent)
        stretches, on_sections = root * moved[end, freedom], root * np.eye(7)[freedom]
        section = freedoms.point_count + end
        return cls(
            structure, freedoms, bodies, body, springs, stretches, to_force, section, on_sections
        )

    def require_idle(self, nodal: Floats, forces: Floats, noise: float) -> None:
        """Refuse loads that work on a motion. `forces` [section, 6] give their size."""
        stretch = self.springs @ nodal
        largest = np.abs(forces / np.repeat([1, self.structure.members.extent], 3)).max()
        if np.abs(self.to_force * stretch).max() > IDLE * largest + noise:
            raise MechanismError(self._along(self.stretches.T @ stretch[:, None]).refusal)

    def stretching(self, springs: Floats) -> Mechanism:
        """The motions that stretch the springs by these columns."""
        return self._along(np.linalg.solve(self.stretches, springs))

    def _along(self, amounts: Floats) -> Mechanism:
        chosen = self.bodies @ np.linalg.qr(amounts)[0]
        moving = self.body[np.argmax((chosen**2).sum(axis=(1, 2))[self.body])]
        if np.linalg.matrix_rank(self.bodies[moving], MOVES) == 6:
            chosen = self.bodies * (np.arange(len(chosen)) == moving)[:, None, None]
        return describe(self.structure, self.freedoms, chosen, self.body)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        first = describe(self.structure, self.freedoms, self.bodies, self.body)
        what = f"is free to {first.how}" if first.how else UNSUPPORTED
        text = "{who} {what}. No load works on that motion, so it is left out."
        member = self.freedoms.member[self.freedoms.point_count :]
        moves = np.abs(self.bodies).max(axis=(1, 2))[self.body] > MOVES
        if (count := len(self.stretches)) > (1 if first.how else 6):
            text += f" In all there are {count} free motions, of {{members}}."
        text += " The real structure needs holding there."
        names = listed(self.structure.frame.members[k].name for k in np.unique(member[moves]))
        return (Finding(text, who=first.who, what=what, members=names),)
