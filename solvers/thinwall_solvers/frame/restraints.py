"""All that is held: by the supports, and by what hinges or a plane analysis imply."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints
from .attachments import FORCES
from .freedoms import Freedoms
from .mesh import Mesh
from .structure import Structure
from .trusses import Pins

# What a restraint comes from. A joint of hinged ends alone can rotate without moving anything
# else, so it is held.
SUPPORT, PLANE, PIN, LOOSE_JOINT = range(4)


@dataclass(frozen=True, eq=False)
class Restraints:
    """Each holds row · motion of a section at zero, or that of a pin at what `pins` says.

    They are sorted by kind. The supports' are in the order of `Structure.fixed`.
    """

    kind: Ints
    section: Ints
    rows: Floats
    """[restraint, 7]"""
    pins: Pins | None
    """None in a frame without hinges."""

    @classmethod
    def of(
        cls, structure: Structure, mesh: Mesh, freedoms: Freedoms, grounded: Ints | None = None
    ) -> "Restraints":
        """`grounded` is as in `Pins.of`."""
        support, freedom = np.nonzero(structure.fixed)
        parts = [(SUPPORT, support, structure.point_transfer[support, freedom, FORCES])]
        if structure.in_plane is not None:
            ends = np.arange(freedoms.point_count, len(freedoms.node))
            across = structure.in_plane[freedoms.member[ends]]
            rows = np.zeros((len(ends), 4, 7))
            rows[:, 0, :3] = np.cross(across, (1, 0, 0))
            rows[:, 1, 3:6] = across
            rows[:, 2, 3] = rows[:, 3, 6] = 1
            parts.append((PLANE, np.repeat(ends, 4), rows.reshape(-1, 7)))
        pins = None
        if freedoms.released.any():
            pins, loose, axes = Pins.of(structure, mesh, freedoms, grounded)
            held = pins.section[pins.held]
            parts.append((PIN, held, np.tile(np.eye(7)[3], (len(held), 1))))
            parts.append((LOOSE_JOINT, loose, axes @ np.eye(7)[3:6]))
        kinds, sections, all_rows = zip(*parts, strict=True)
        kind = np.repeat(kinds, list(map(len, sections)))
        return cls(kind, np.concatenate(sections), np.concatenate(all_rows), pins)

    @property
    def on_node(self) -> Flags:
        """It holds the node's side of a hinge."""
        return (self.kind == SUPPORT) | (self.kind == LOOSE_JOINT)

    def followers(self) -> tuple[Ints, Ints, Floats]:
        """For each joint that a pin follows: the pin's restraint, the joint's section, a share."""
        if self.pins is None:
            return np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty(0)
        shares = self.pins.shares[self.pins.held]
        pin, joint = np.nonzero(shares)
        bar = np.nonzero(self.pins.held)[0][pin]
        restraint = np.flatnonzero(self.kind == PIN)[pin]
        return restraint, self.pins.section[bar, joint], shares[pin, joint]
