"""What holds a solved frame besides its supports, as global forces and moments about the origin."""

import numpy as np

from ..arrays import Floats, Ints, expand, totals
from ..errors import MechanismError
from .attachments import FORCES, transfers
from .discretization import Discretization
from .element import POINTS, WEIGHTS
from .loading import Loading
from .restraints import LOOSE_JOINT, PIN, PLANE, SUPPORT
from .trusses import SECTION_REACH

# The gap in a joint of hinged ends may be this share of a member's length, as in untidy drawings.
JOINT_GAP = 0.05
# Of the largest moment, or force times length: what is below this share is round-off.
ROUNDOFF = 1e-7
# Likewise, but so small that leaving it out upsets no balance.
NO_MOMENT = 1e-12


def bedding_reactions(discrete: Discretization, motion: Floats) -> Floats:
    """[bedding, 6]: -∫ k d dx, from the motion [element, point, 7]."""
    structure = discrete.structure
    total = np.zeros((len(structure.frame.beddings), 6))
    if beddings := structure.frame.beddings:
        member = np.array([bedding.member for bedding in beddings])
        first, last = np.searchsorted(discrete.member, [member, member + 1])
        bedding, rank = expand(last - first)
        element, length = first[bedding] + rank, discrete.length[first[bedding] + rank, None]
        transfer = transfers(beddings, structure.members)[bedding, :, FORCES]
        springs = structure.bedding_springs[bedding, None]
        forces = -(motion[element] @ transfer.swapaxes(1, 2) * springs) @ transfer
        forces[..., 3:6] += np.cross((1, 0, 0), forces[..., :3]) * (length * POINTS)[..., None]
        start = discrete.freedoms.point_count + 2 * element
        np.add.at(total, bedding, _about_origin(discrete, start, length * (WEIGHTS @ forces)))
    return total


def implied_reactions(
    discrete: Discretization, unbalanced: Floats, resultants: Floats
) -> tuple[Floats, Floats]:
    """The sums [6] of what holds loose joints and truss bars, and of what holds the plane."""
    restraints, structure = discrete.restraints, discrete.structure
    if restraints.kind.max(initial=SUPPORT) == SUPPORT:
        return np.zeros(6), np.zeros(6)
    forces = _ground_reactions(discrete, unbalanced)[:, None] * restraints.rows
    each = _about_origin(discrete, restraints.section, forces)
    implied = each[restraints.kind != SUPPORT].sum(axis=0)
    largest = np.abs(resultants[..., :6] * np.repeat([structure.members.extent, 1], 3)).max()
    moment = each[restraints.kind > PLANE, 3:].sum(axis=0)
    if (normal := structure.frame.plane_normal) is not None:
        moment = np.multiply(normal, moment @ normal)
    unheld = np.append(np.zeros(3), moment * (np.abs(moment).max() > NO_MOMENT * largest))
    return unheld, (implied - unheld) * (normal is not None)


def require_held(discrete: Discretization, unbalanced: Floats, loading: Loading) -> None:
    """Refuse a torque on a truss bar, or a moment on a loose joint, that only the ground takes.

    What forces cause by acting a little off the axis is let through, as `Statics.unheld`.
    `loading` has the reactions and the end forces in it.
    """
    restraints, freedoms, structure = discrete.restraints, discrete.freedoms, discrete.structure
    if (pins := restraints.pins) is None:
        return
    members, member = structure.members, freedoms.member
    ground, forces = _ground_reactions(discrete, unbalanced), loading.sections
    size = np.linalg.norm(forces[:, :3], axis=1)
    noise = ROUNDOFF * max((size * members.length[member]).max(), np.abs(forces[:, 3:6]).max())

    own = restraints.kind == PIN
    torque = totals(member[restraints.section[own]], ground[own], len(members.length))
    shear = np.zeros(len(members.length))
    np.maximum.at(shear, member, np.linalg.norm(forces[:, 1:3], axis=1))
    natural = 2 * SECTION_REACH * members.radius * shear
    natural[pins.member[pins.loaded]] = 0
    if (spinning := np.flatnonzero(np.abs(torque) > natural + noise)).size:
        raise MechanismError(
            f"{structure.frame.members[spinning[0]].name} is a mechanism: a torque acts on this "
            "truss bar, and neither of its joints can keep it from spinning about its axis. Fix rx "
            "at a support, or make it a beam."
        )

    own = restraints.kind == LOOSE_JOINT
    reach = SECTION_REACH * members.radius + JOINT_GAP * members.length
    natural = totals(freedoms.node, size * reach[member] + np.abs(forces[:, 3:6]).sum(axis=1))
    section = restraints.section[own]
    if (turning := section[np.abs(ground[own]) > natural[freedoms.node[section]] + noise]).size:
        raise MechanismError(
            f"{structure.frame.members[member[turning[0]]].name} is a mechanism: its joint at "
            f"{freedoms.x[turning[0]]:.7g} has only hinged ends, and they are so far apart that it "
            "would rotate. Draw them to one point, or release less."
        )


def _ground_reactions(discrete: Discretization, unbalanced: Floats) -> Floats:
    """Of each restraint. A pin that follows its joints passes its torque to them, and has none."""
    reactions = discrete.constraints.reactions(unbalanced)
    reactions[discrete.restraints.followers()[0]] = 0
    return reactions


def _about_origin(discrete: Discretization, section: Ints, forces: Floats) -> Floats:
    """From forces [k, 7] on these sections to [k, 6]."""
    freedoms, members = discrete.freedoms, discrete.structure.members
    links, _ = members.links(freedoms.member[section], freedoms.x[section], np.zeros(3), np.eye(3))
    return (forces[:, None] @ links)[:, 0, :6]
