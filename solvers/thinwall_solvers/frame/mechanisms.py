"""Find the rigid-body motions that the supports leave free, and put them into words."""

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Matrix, group_labels, scatter
from ..errors import MechanismError
from ..linalg.factorization import factorize
from .attachments import FORCES, transfers
from .freedoms import Freedoms
from .restraints import Restraints
from .structure import Structure

RANK_TOLERANCE = 2e-7
DENSE_BODIES = 50
_GLOBAL_AXES = np.eye(3)


def require_stable(structure: Structure, freedoms: Freedoms, restraints: Restraints) -> None:
    """What no hinge parts can only move as one rigid body, whose six freedoms must all be held."""
    members = structure.members
    ends = slice(freedoms.point_count, None)
    of_node, of_section = _bodies(structure, freedoms)
    count = int(max(of_node.max(), of_section.max())) + 1
    origin = members.start[0]
    size = np.abs(members.start - origin).max() + members.length.max()

    support, freedom = np.nonzero(structure.springs)
    hinged = np.flatnonzero(freedoms.released[ends].any(axis=1)) + freedoms.point_count
    hinge, kept = np.nonzero(~freedoms.released[hinged] | (freedoms.hinge_springs[hinged] > 0))
    bedded, bedding_rows = _bedding_rows(structure, freedoms)
    section = np.concatenate([hinged[hinge], restraints.section, support, bedded])
    rows = np.vstack(
        [
            np.eye(7)[kept],
            restraints.rows,
            structure.point_transfer[support, freedom, FORCES],
            bedding_rows,
        ]
    )
    links, _ = members.links(freedoms.member[section], freedoms.x[section], origin, _GLOBAL_AXES)
    rows = (rows[:, None] @ links)[:, 0, :6] / (1, 1, 1, size, size, size)
    rows /= np.abs(rows).max(axis=1, keepdims=True, initial=1e-300)
    body = of_section[section]
    held = slice(len(hinge), len(hinge) + len(restraints.section))
    body[held] = np.where(restraints.on_node, of_node[restraints.section], body[held])
    # A hinge holds its two sides to each other, and all the rest holds one body to the ground.
    other = np.where(np.arange(len(section)) < len(hinge), -1.0, 0.0)[:, None] * rows
    columns = (6 * np.column_stack([body, of_node[section]])[..., None] + np.arange(6)).reshape(
        -1, 12
    )
    blocks, numbers = np.hstack([rows, other])[:, None], np.arange(len(section))[:, None]
    free = _free_motions(
        scatter(blocks, numbers, columns, (len(section), 6 * count), count <= DENSE_BODIES)
    )
    if free.size:
        free = free.reshape(count, 6, -1)
        moving = of_section[ends][np.argmax((free**2).sum(axis=(1, 2))[of_section[ends]].round(6))]
        basis, strengths, _ = np.linalg.svd(free[moving], full_matrices=False)
        own = np.unique(freedoms.member[ends][of_section[ends] == moving])
        raise MechanismError(
            _describe(structure, own, basis[:, strengths > 1e-4 * strengths[0]], origin, size)
        )


def _bodies(structure: Structure, freedoms: Freedoms) -> tuple[Ints, Ints]:
    """For each section, the rigid body of its node and that of its section."""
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
    for bedding in structure.frame.beddings:
        own = ends[freedoms.member[ends] == bedding.member]
        held = transfers([bedding], structure.members)[0, np.flatnonzero(bedding.springs), FORCES]
        sections.append(np.repeat(own, len(held)))
        rows.append(np.tile(held, (len(own), 1)))
    return np.concatenate(sections), np.concatenate(rows)


def _free_motions(rows: Matrix) -> Floats:
    """Columns that span the null space or, for a large matrix, one vector in it."""
    if isinstance(rows, np.ndarray):
        strengths, motions = np.linalg.eigh(rows.T @ rows)
        doubtful = motions[:, strengths < 1e-8]
        return doubtful[:, np.linalg.norm(rows @ doubtful, axis=0) < RANK_TOLERANCE]
    factors = factorize(rows.T @ rows + 1e-14 * sparse.identity(rows.shape[1]))
    motion = np.random.default_rng(0).standard_normal(rows.shape[1])
    for _ in range(4):
        motion = factors.solve(motion)
        motion /= np.linalg.norm(motion)
    return motion[:, None][:, : int(np.linalg.norm(rows @ motion) < RANK_TOLERANCE)]


def _describe(structure: Structure, own: Ints, free: Floats, origin: Floats, size: float) -> str:
    """`free` holds orthonormal motions as columns: translations, then rotations times `size`."""
    names = [structure.frame.members[index].name for index in own]
    who = names[0]
    if len(names) > 1:
        who += (
            f", with {names[1] if len(names) == 2 else f'{len(names) - 1} members'} joined to it,"
        )
    if free.shape[1] == 6:
        return f"{who} has no support, and is joined to nothing that has one. Add supports."
    axes = structure.members.axes[own[0]]
    rotations = np.linalg.svd(free[3:])
    if free.shape[1] > np.count_nonzero(rotations[1] > 1e-4):
        direction, axis = _direction((free @ rotations[2][-1])[:3], axes)
        how, remedy = f"slide along {direction}", f"Fix u{axis}" if axis else "Hold it that way"
        return f"{who} is a mechanism: it can {how}. {remedy} at a support."
    # Prefer a rotation about one of the member's own axes, which is the easiest to picture.
    nearest = free[3:].T @ axes.T
    translation, rotation = (free @ nearest[:, np.argmax(np.linalg.norm(nearest, axis=0))]).reshape(
        2, 3
    )
    direction, axis = _direction(rotation, axes)
    on_axis = origin + size * np.cross(rotation, translation) / (rotation @ rotation)
    on_axis += (
        rotation * (rotation @ (structure.members.start[own[0]] - on_axis)) / (rotation @ rotation)
    )
    pivot = _triple(on_axis, 1e-6 * size)
    if axis == "x":
        how, remedy = "spin about its axis", "Fix rx at a support, as a fork does"
    else:
        how = f"swing about {direction} through the point {pivot}"
        remedy = "Add a support away from that point" + (f", or fix r{axis} there" if axis else "")
    if structure.hinges:
        remedy += ", or release less"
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
