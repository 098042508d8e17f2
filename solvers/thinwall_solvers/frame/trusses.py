"""What holds a truss bar against spinning about its axis.

A ball joint holds no rotation at all, so the bar needs a rule. A joint can take its torque if
something else holds the joint against rotating about the bar's axis.

- The bar follows its joints: at both pins it twists by the mean rotation of those that can take
  torque. So it does not restrain them, it buckles as on forks, and a torque on it reaches them in
  equal parts.
- A bar with another member fixed to it is fixed to those joints against twist, as by universal
  joints. So is one that a load twists, if only one joint can take that.
- If neither joint can take torque, and nothing fixed to the bar can, its pins are held against the
  ground. `reactions` checks that no real torque leaves that way.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, first_of_each
from .attachments import FORCES, transfers
from .freedoms import Freedoms
from .mesh import Mesh
from .structure import Structure

# A force within this many polar radii of the shear center acts on the section, as its weight does.
SECTION_REACH = 3.0
# A direction is loose if the squared cosines of all that holds it sum to less than this.
LOOSE = 1e-8
# A moment may have this share along the bar, from the rounding of its direction.
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Pins:
    """At each pin that is `held`, twist = Σ share × rotation of a joint about the bar's axis."""

    member: Ints
    """[bar]"""
    section: Ints
    """[bar, 2]"""
    held: Flags
    """[bar, 2]"""
    shares: Floats
    """[bar, pin, joint]. Those of a pin sum to 1, or to 0 if it is held against the ground."""
    loaded: Flags
    """[bar]: a load twists it."""

    @classmethod
    def of(
        cls, structure: Structure, mesh: Mesh, freedoms: Freedoms, grounded: Ints | None = None
    ) -> tuple["Pins", Ints, Floats]:
        """Also the loose rotations of the joints: a section at each, and the axis in its axes.

        A twisted bar that no joint can hold is left to spin, unless it is among `grounded`.
        """
        members, points = structure.members, freedoms.point_count
        # In a plane frame every section is held against twist already.
        member = np.flatnonzero(members.is_truss & (structure.in_plane is None))
        places = np.reshape([structure.frame.members[k].ball_joints for k in member], (-1, 2))
        leading = points + first_of_each(freedoms.station[points:])
        section = leading[mesh.nearest_station(member[:, None], places)]

        axes, loose = _loose_rotations(structure, freedoms)
        joint, along = freedoms.node[section], freedoms.link[section, 3, 3:6]
        cosines = np.einsum("bpi,bpik->bpk", along, axes[joint])
        takes = (cosines**2 * loose[joint]).sum(axis=2) < LOOSE
        loaded = _twisted_by_loads(structure)[member]
        twisted = loaded & ~takes.all(axis=1) | _twisted_by_members(structure, freedoms)[member]
        twisted &= ~np.isin(member, [] if grounded is None else grounded)
        mean = takes / np.maximum(takes.sum(axis=1, keepdims=True), 1)
        shares = np.where(twisted[:, None, None], np.eye(2) * takes[..., None], mean[:, None])
        pins = cls(member, section, takes | ~twisted[:, None], shares, loaded)

        node, which = np.nonzero(loose)
        at = (points + first_of_each(freedoms.node[points:]))[node]
        return pins, at, np.einsum("sij,sj->si", freedoms.link[at, 3:6, 3:6], axes[node, :, which])


def _loose_rotations(structure: Structure, freedoms: Freedoms) -> tuple[Floats, Flags]:
    """Three axes for each node, as columns, and those about which nothing holds it."""
    supports = np.arange(len(structure.fixed))
    ends = np.arange(freedoms.point_count, len(freedoms.node))
    sprung = freedoms.hinge_springs[ends, 3:] > 0
    sprung[structure.members.is_truss[freedoms.member[ends]], 0] = False
    by_ends = freedoms.link[ends, 3:6, 3:6] * (~freedoms.released[ends, 3:] | sprung)[..., None]
    fixed = (structure.fixed | (structure.springs > 0))[:, 3:6, None]
    by_supports = (
        structure.point_transfer[supports, 3:6, 3:6] @ freedoms.link[supports, 3:6, 3:6] * fixed
    )
    held = np.zeros((len(freedoms.node_places), 3, 3))
    rows = np.concatenate([by_ends, by_supports])
    np.add.at(held, freedoms.node[np.append(ends, supports)], rows.swapaxes(1, 2) @ rows)
    strengths, axes = np.linalg.eigh(held)
    return axes, strengths < LOOSE


def _twisted_by_loads(structure: Structure) -> Flags:
    """[member]: a load has more torque than a force on the section could have."""
    frame, members = structure.frame, structure.members
    given = [(load, load.forces) for load in frame.point_loads if members.is_truss[load.member]]
    lines = [load for load in frame.line_loads if members.is_truss[load.member]]
    loads = [load for load, _ in given] + lines + lines
    values = [f for _, f in given] + [q.at_start for q in lines] + [q.at_end for q in lines]
    member = np.array([load.member for load in loads], dtype=int)
    forces = (np.reshape(values, (-1, 1, 7)) @ transfers(loads, members)[..., FORCES])[:, 0]
    natural = SECTION_REACH * members.radius[member] * np.linalg.norm(forces[:, :3], axis=1)
    natural += ROUNDING * np.linalg.norm(forces[:, 3:6], axis=1)
    return np.isin(np.arange(len(members.length)), member[np.abs(forces[:, 3]) > natural])


def _twisted_by_members(structure: Structure, freedoms: Freedoms) -> Flags:
    """[member]: away from its pins, another member is joined to it by more than a ball joint."""
    ends = slice(freedoms.point_count, None)
    bends = (~freedoms.released[ends, 3:] | (freedoms.hinge_springs[ends, 3:] > 0)).any(axis=1)
    count = len(structure.members.length)
    node, member = np.divmod(
        np.unique((freedoms.node[ends] * count + freedoms.member[ends])[bends]), count
    )
    return np.isin(np.arange(count), member[np.bincount(node)[node] > 1])
