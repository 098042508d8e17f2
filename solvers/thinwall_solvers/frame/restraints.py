"""All that is held at zero: the supports, and what a truss or a plane analysis implies."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints
from .attachments import FORCES
from .freedoms import Freedoms
from .model import TRUSS
from .structure import Structure


@dataclass(frozen=True, eq=False)
class Restraints:
    """The fixed freedoms of the supports come first, in the order of `Structure.fixed`."""

    section: Ints
    rows: Floats
    """[restraint, 7] on the motion of the section's section."""
    on_node: Flags
    """It holds the node's side of a hinge."""

    @classmethod
    def of(cls, structure: Structure, freedoms: Freedoms) -> "Restraints":
        support, freedom = np.nonzero(structure.fixed)
        parts = [(support, structure.point_transfer[support, freedom, FORCES], True)]
        ends = np.arange(freedoms.point_count, len(freedoms.node))
        if structure.in_plane is not None:
            across = structure.in_plane[freedoms.member[ends]]
            rows = np.zeros((len(ends), 4, 7))
            rows[:, 0, :3] = np.cross(across, (1, 0, 0))
            rows[:, 1, 3:6] = across
            rows[:, 2, 3] = rows[:, 3, 6] = 1
            parts.append((np.repeat(ends, 4), rows.reshape(-1, 7), False))
        if freedoms.released.any():
            is_bar = np.array([member.kind == TRUSS for member in structure.frame.members])
            balls = ends[is_bar[freedoms.member[ends]] & freedoms.released[ends, 3]]
            parts.append((balls, np.tile(np.eye(7)[3], (len(balls), 1)), False))
            parts.append((*_loose_rotations(structure, freedoms, ends), True))
        sections, all_rows, sides = zip(*parts, strict=True)
        return cls(
            np.concatenate(sections),
            np.concatenate(all_rows),
            np.repeat(sides, list(map(len, sections))),
        )


def _loose_rotations(structure: Structure, freedoms: Freedoms, ends: Ints) -> tuple[Ints, Floats]:
    """A joint of hinged ends alone can rotate without moving anything, so it is held."""
    supports = np.arange(len(structure.fixed))
    holding = ~freedoms.released[ends, 3:] | (freedoms.hinge_springs[ends, 3:] > 0)
    by_ends = freedoms.link[ends, 3:6, 3:6] * holding[..., None]
    fixed = (structure.fixed | (structure.springs > 0))[:, 3:6, None]
    by_supports = (
        structure.point_transfer[supports, 3:6, 3:6] @ freedoms.link[supports, 3:6, 3:6] * fixed
    )
    held = np.zeros((len(freedoms.node_places), 3, 3))
    rows = np.concatenate([by_ends, by_supports])
    np.add.at(held, freedoms.node[np.append(ends, supports)], rows.swapaxes(1, 2) @ rows)
    strengths, directions = np.linalg.eigh(held)
    node, which = np.nonzero(strengths < 1e-8)
    section = ends[np.unique(freedoms.node[ends], return_index=True)[1]][node]
    loose = np.zeros((len(node), 7))
    loose[:, 3:6] = (freedoms.link[section, 3:6, 3:6] @ directions[node, :, which][..., None])[
        ..., 0
    ]
    return section, loose
