"""Find the rigid-body motions that the supports leave free, and put them into words."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, first_of_each, group_labels, scatter
from ..errors import MechanismError
from ..linalg.nullspace import free_motions
from .attachments import FORCES, transfers
from .freedoms import Freedoms
from .restraints import Restraints
from .structure import Structure

# A body takes part in a free motion if it moves by more than this share of it.
MOVES = 1e-4
# Up to this many bodies, dense matrices are faster.
DENSE_BODIES = 50
UNSUPPORTED = "has no support, and is joined to nothing that has one"


def require_stable(structure: Structure, freedoms: Freedoms, restraints: Restraints) -> None:
    """Refuse a mechanism, saying what moves and how."""
    free, body = free_bodies(structure, freedoms, restraints)
    if free.size:
        raise MechanismError(describe(structure, freedoms, free, body).refusal)


@dataclass(frozen=True)
class Mechanism:
    who: str
    how: str
    """Such as "slide along its axis"; empty if nothing holds it at all."""
    remedy: str

    @property
    def refusal(self) -> str:
        what = f"is a mechanism: it can {self.how}" if self.how else UNSUPPORTED
        return f"{self.who} {what}. {self.remedy}."


def describe(structure: Structure, freedoms: Freedoms, free: Floats, body: Ints) -> Mechanism:
    """The body that moves most in these motions of `free_bodies`."""
    moving = body[np.argmax((free**2).sum(axis=(1, 2))[body].round(6))]
    basis, strengths, _ = np.linalg.svd(free[moving], full_matrices=False)
    own = np.unique(freedoms.member[freedoms.point_count :][body == moving])
    return _in_words(structure, own, basis[:, strengths > MOVES * strengths[0]])


def spinning_members(structure: Structure, freedoms: Freedoms, restraints: Restraints) -> Ints:
    """Those that are free to rotate about their own axis."""
    free, body = free_bodies(structure, freedoms, restraints)
    member = freedoms.member[freedoms.point_count :]
    spin = np.einsum("si,sik->sk", structure.members.axes[member, 0], free[body, 3:])
    return np.unique(member[(np.abs(spin) > MOVES * np.abs(spin).max(initial=MOVES)).any(axis=1)])


def free_bodies(
    structure: Structure, freedoms: Freedoms, restraints: Restraints
) -> tuple[Floats, Ints]:
    """The free motions [body, 6, motion], and the body of each end of an element.

    What no hinge parts can only move as one rigid body: by a translation of the first member's
    start, and a rotation, here times the frame's extent. Each thing that holds gives one equation.
    """
    members, points = structure.members, freedoms.point_count
    of_node, of_section = _bodies(structure, freedoms)
    count = int(max(of_node.max(), of_section.max())) + 1

    hinged = points + np.flatnonzero(freedoms.released[points:].any(axis=1))
    hinge, kept = np.nonzero(~freedoms.released[hinged] | (freedoms.hinge_springs[hinged] > 0))
    hinge = hinged[hinge]
    # At a whole hinge, the end of one element and the start of the next share their own dofs.
    before = hinged[:-1][np.diff(freedoms.station[hinged]) == 0]
    same = freedoms.dofs[before, 7:] == freedoms.dofs[before + 1, 7:]
    whole, shared = np.nonzero(same & freedoms.released[before, : same.shape[1]])
    whole = before[whole]
    support, freedom = np.nonzero(structure.springs)
    bedded, bedding_rows = _bedding_rows(structure, freedoms)
    held = restraints.section
    pin, joint, share = restraints.followers()

    # Each equation has a first term: a row on the motion of one body at one section.
    first = [
        (held, np.where(restraints.on_node, of_node[held], of_section[held]), restraints.rows),
        (hinge, of_section[hinge], np.eye(7)[kept]),
        (whole, of_section[whole], np.eye(7)[shared]),
        (support, of_node[support], structure.point_transfer[support, freedom, FORCES]),
        (bedded, of_section[bedded], bedding_rows),
    ]
    # Those that hold bodies to each other, and not to the ground, have more.
    others = [
        (joint, of_node[joint], -share[:, None] * np.eye(7)[3]),
        (hinge, of_node[hinge], -np.eye(7)[kept]),
        (whole, of_section[whole + 1], -np.eye(7)[shared]),
    ]
    size = sum(len(term[0]) for term in first)
    equation = np.concatenate([np.arange(size), pin, len(held) + np.arange(len(kept) + len(whole))])
    section, body, rows = map(np.concatenate, zip(*first, *others, strict=True))
    links, _ = members.links(
        freedoms.member[section], freedoms.x[section], members.start[0], np.eye(3)
    )
    rows = (rows[:, None] @ links)[:, 0, :6] / np.repeat([1, members.extent], 3)
    rows /= np.abs(rows[:size]).max(axis=1, keepdims=True, initial=1e-300)[equation]
    columns, shape = 6 * body[:, None] + np.arange(6), (size, 6 * count)
    free = free_motions(
        scatter(rows[:, None], equation[:, None], columns, shape, count <= DENSE_BODIES)
    )
    return free.reshape(count, 6, free.shape[1]), of_section[points:]


def _bodies(structure: Structure, freedoms: Freedoms) -> tuple[Ints, Ints]:
    """For each section, the rigid body of its node and its own."""
    if not freedoms.released.any():
        return (structure.joints.part[freedoms.member],) * 2
    points, nodes = freedoms.point_count, len(freedoms.node_places)
    element = nodes + np.arange(len(freedoms.node) - points) // 2
    rigid = ~freedoms.released[points:].any(axis=1)
    body = group_labels(element[-1] + 1, freedoms.node[points:][rigid], element[rigid])
    return body[freedoms.node], body[np.append(freedoms.node[:points], element)]


def _bedding_rows(structure: Structure, freedoms: Freedoms) -> tuple[Ints, Floats]:
    """A bedding holds both ends of every element that it lies under."""
    sections, rows = [np.empty(0, dtype=int)], [np.empty((0, 7))]
    ends = np.arange(freedoms.point_count, len(freedoms.node))
    for bedding, springs in zip(structure.frame.beddings, structure.bedding_springs, strict=True):
        own = ends[freedoms.member[ends] == bedding.member]
        held = transfers([bedding], structure.members)[0, np.flatnonzero(springs), FORCES]
        sections.append(np.repeat(own, len(held)))
        rows.append(np.tile(held, (len(own), 1)))
    return np.concatenate(sections), np.concatenate(rows)


def _in_words(structure: Structure, own: Ints, free: Floats) -> Mechanism:
    """`free` has orthonormal motions as columns: translations, then rotations times the extent."""
    origin, size = structure.members.start[0], structure.members.extent
    pieces = structure.frame.members
    whole = np.cumsum([not piece.continues for piece in pieces])
    names = [pieces[index].name for index in own[first_of_each(whole[own])]]
    who = names[0]
    if len(names) > 1:
        who += (
            f", with {names[1] if len(names) == 2 else f'{len(names) - 1} members'} joined to it,"
        )
    if free.shape[1] == 6:
        return Mechanism(who, "", "Add supports")
    axes = structure.members.axes[own[0]]
    rotations = np.linalg.svd(free[3:])
    if free.shape[1] > np.count_nonzero(rotations[1] > MOVES):
        direction, axis = _direction((free @ rotations[2][-1])[:3], axes)
        how, remedy = f"slide along {direction}", f"Fix u{axis}" if axis else "Hold it that way"
        return Mechanism(who, how, f"{remedy} at a support")
    # Prefer a rotation about one of the member's own axes, which is the easiest to picture.
    nearest = free[3:].T @ axes.T
    motion = free @ nearest[:, np.argmax(np.linalg.norm(nearest, axis=0))]
    translation, rotation = (motion / np.linalg.norm(motion[3:])).reshape(2, 3)
    direction, axis = _direction(rotation, axes)
    on_axis = origin + size * np.cross(rotation, translation)
    on_axis += rotation * (rotation @ (structure.members.start[own[0]] - on_axis))
    pivot = _triple(on_axis, 1e-6 * size)
    if axis == "x":
        how, remedy = "spin about its axis", "Fix rx at a support, as a fork does"
    else:
        how = f"swing about {direction} through the point {pivot}"
        remedy = "Add a support away from that point" + (f", or fix r{axis} there" if axis else "")
    if structure.hinges:
        remedy += ", or release less"
    return Mechanism(who, how, remedy)


def _direction(vector: Floats, axes: Floats) -> tuple[str, str]:
    """A direction in words, and the letter of the member axis that it is, if any."""
    unit = vector / np.linalg.norm(vector)
    for letter, axis in zip("xyz", axes, strict=True):
        if abs(axis @ unit) > 0.999:
            return ("its axis" if letter == "x" else f"its {letter} axis"), letter
    return f"the direction {_triple(unit * np.sign(unit[np.argmax(np.abs(unit))]), 1e-3)}", ""


def _triple(vector: Floats, noise: float) -> str:
    return f"({', '.join(f'{x:.5g}' for x in np.where(np.abs(vector) > noise, vector, 0))})"
