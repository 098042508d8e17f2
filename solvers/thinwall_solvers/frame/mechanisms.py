"""Find the rigid-body motions that the supports leave free, and put them into words."""

import numpy as np

from ..arrays import Floats, Ints
from ..errors import MechanismError
from .attachments import FORCES, transfers
from .structure import Structure

RANK_TOLERANCE = 1e-6
_GLOBAL_AXES = np.eye(3)


def require_stable(structure: Structure) -> None:
    """Joints are rigid, so each connected part can only move as a whole."""
    members, part = structure.members, structure.joints.part
    member, x, restraints = _restraints(structure)
    for number in range(part.max() + 1):
        own, held = np.flatnonzero(part == number), part[member] == number
        origin = members.start[own[0]]
        size = np.abs(members.start[own] - origin).max() + members.length[own].max()
        links, _ = members.links(member[held], x[held], origin, _GLOBAL_AXES)
        rows = (restraints[held, None] @ links)[:, 0, :6] / (1, 1, 1, size, size, size)
        rows /= np.abs(rows).max(axis=1, keepdims=True, initial=1e-300)
        strengths, motions = np.linalg.eigh(rows.T @ rows)
        if strengths[0] < RANK_TOLERANCE**2:
            free = motions[:, strengths < RANK_TOLERANCE**2]
            raise MechanismError(_describe(structure, own, free, size))


def _restraints(structure: Structure) -> tuple[Ints, Floats, Floats]:
    """Each fixed or sprung freedom: its member, its place, and its row on the section's motion."""
    point, freedom = np.nonzero(structure.fixed | (structure.springs > 0))
    member, x = structure.point_member[point], structure.point_x[point]
    rows = structure.point_transfer[point, freedom, FORCES]
    if beddings := structure.frame.beddings:
        which, freedom = np.nonzero([bedding.springs for bedding in beddings])
        bedded = np.array([bedding.member for bedding in beddings])[which]
        along = transfers(beddings, structure.members)[which, freedom, FORCES]
        member = np.concatenate([member, bedded, bedded])
        x = np.concatenate([x, np.zeros(len(bedded)), structure.members.length[bedded]])
        rows = np.vstack([rows, along, along])
    return member, x, rows


def _describe(structure: Structure, own: Ints, free: Floats, size: float) -> str:
    """`free` holds orthonormal motions as columns: three shifts, then three turns times `size`."""
    names = [structure.frame.members[index].name for index in own]
    who = names[0]
    if len(names) > 1:
        who += (
            f", with {names[1] if len(names) == 2 else f'{len(names) - 1} members'} joined to it,"
        )
    if free.shape[1] == 6:
        return f"{who} has no support, and is joined to nothing that has one. Add supports."
    axes, start = structure.members.axes[own[0]], structure.members.start[own[0]]
    turns = np.linalg.svd(free[3:])
    if free.shape[1] > np.count_nonzero(turns[1] > 1e-4):
        direction, axis = _direction((free @ turns[2][-1])[:3], axes)
        how, remedy = f"slide along {direction}", f"Fix u{axis}" if axis else "Hold it that way"
        return f"{who} is a mechanism: it can {how}. {remedy} at a support."
    # Prefer a turn about one of the member's own axes, which is the easiest to picture.
    nearest = free[3:].T @ axes.T
    shift, turn = (free @ nearest[:, np.argmax(np.linalg.norm(nearest, axis=0))]).reshape(2, 3)
    direction, axis = _direction(turn, axes)
    pivot = _triple(start + size * np.cross(turn, shift) / (turn @ turn), 1e-6 * size)
    if axis == "x":
        how, remedy = "spin about its axis", "Fix rx at a support, as a fork does"
    else:
        how = f"swing about {direction} through the point {pivot}"
        remedy = "Add a support away from that point" + (f", or fix r{axis} there" if axis else "")
    return f"{who} is a mechanism: it can {how}. {remedy}."


def _direction(vector: Floats, axes: Floats) -> tuple[str, str]:
    """A direction in words, and the letter of the member axis that it is, if any."""
    unit = vector / np.linalg.norm(vector)
    for letter, axis in zip("xyz", axes, strict=True):
        if abs(axis @ unit) > 0.999:
            return ("its axis" if letter == "x" else f"its {letter} axis"), letter
    return f"the direction {_triple(unit * np.sign(unit[np.argmax(np.abs(unit))]), 1e-3)}", ""


def _triple(vector: Floats, noise: float) -> str:
    return f"({', '.join(f'{x:.5g}' for x in np.where(np.abs(vector) > noise, vector, 0))})"
