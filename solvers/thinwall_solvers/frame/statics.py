"""First-order equilibrium of a frame."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Matrix
from ..errors import ConvergenceError, InputError
from ..factorization import solve
from . import element
from .attachments import FORCES
from .constraints import Constraints
from .element import DDPHI, DDV, DDW, DPHI, DU, MOTION, MOTION_SIGN, POINTS, Energy
from .fields import Field
from .freedoms import Freedoms
from .mechanisms import require_stable
from .mesh import Mesh, first_mesh
from .model import Frame
from .structure import Structure

# The largest share of an energy that round-off may be, by a pessimistic estimate.
MAX_ROUNDOFF = 2e-3


@dataclass(frozen=True, eq=False)
class Statics:
    motion: Field
    resultants: Field
    reactions: Floats
    """[support, 7] in each support's axes, springs included."""
    part_count: int
    """How many separate structures the members form."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solved frame, with all that a stability analysis goes on from."""

    structure: Structure
    mesh: Mesh
    freedoms: Freedoms
    constraints: Constraints
    element_stiffness: Matrix
    stiffness: Matrix
    """On the free unknowns."""
    statics: Statics
    tie_actions: Floats
    """[tie, 10]: what acts on the nodes."""
    line_actions: Floats
    """[element, point, 10]"""


def solve_statics(frame: Frame) -> Statics:
    structure = checked_structure(frame)
    return equilibrium(structure, first_mesh(frame, structure.members, structure.joints)).statics


def checked_structure(frame: Frame) -> Structure:
    structure = Structure.of(frame)
    require_stable(structure)
    for load in frame.point_loads:
        if load.forces[6] and not structure.members.ECw[load.member]:
            raise InputError(
                f"{load.name}: {frame.members[load.member].name} has no warping stiffness, so it "
                "cannot carry a bimoment. Remove the bimoment, or give the section a Cw."
            )
    return structure


def equilibrium(structure: Structure, mesh: Mesh) -> Equilibrium:
    freedoms = Freedoms.of(structure, mesh)
    constraints = Constraints.of(structure, freedoms)
    member, length, free = mesh.element_member, mesh.element_length, constraints.free
    count = len(structure.point_x)
    transfer, unknowns = structure.point_transfer, freedoms.unknowns[:count]
    to_point = transfer[..., FORCES]
    from_unknowns = to_point @ freedoms.link[:count]

    element_stiffness = element.hessian(_strain_energy(structure, mesh), length, freedoms.dense)
    springs = to_point.swapaxes(1, 2) @ (structure.springs[..., None] * to_point)
    whole_stiffness = freedoms.assemble(element_stiffness, springs)
    line_actions = _line_actions(structure, mesh)
    element_loads = element.load_vectors(line_actions[..., FORCES], length).ravel()
    nodal_loads = (structure.point_forces[:, None] @ from_unknowns).ravel()
    loads = freedoms.to_coefficients.T @ element_loads
    loads += np.bincount(unknowns.ravel(), nodal_loads, freedoms.count)

    stiffness = free.T @ whole_stiffness @ free
    solution = solve(stiffness, free.T @ loads)
    require_precision(structure, stiffness, solution[:, None])
    solution = free @ solution
    coefficients = freedoms.to_coefficients @ solution
    motion = element.motion(coefficients.reshape(-1, element.SIZE), length)

    reactions = constraints.reactions(whole_stiffness @ solution - loads, count)
    reactions -= structure.springs * (from_unknowns @ solution[unknowns, None])[..., 0]
    line_actions -= motion @ structure.bedding[member]
    unbalanced = (element_stiffness @ coefficients - element_loads).reshape(-1, element.SIZE)
    end_forces = unbalanced[:, element.END_ROWS] * element.motion_scale(length)[:, None]
    tie_actions = np.zeros((len(freedoms.node), 10))
    tie_actions[:count] = ((structure.point_forces + reactions)[:, None] @ transfer)[:, 0]
    tie_actions[count:, FORCES] = -end_forces.reshape(-1, 7)
    resultants = _resultants(structure, mesh, -end_forces[:, :1], line_actions, motion)
    reactions, parts = reactions[: len(structure.frame.supports)], structure.joints.part.max() + 1
    statics = Statics(Field(mesh, motion), Field(mesh, resultants), reactions, int(parts))
    return Equilibrium(
        structure, mesh, freedoms, constraints, element_stiffness, stiffness, statics,
        tie_actions, line_actions,
    )  # fmt: skip


def require_precision(structure: Structure, stiffness: Matrix, vectors: Floats) -> None:
    """Refuse motions whose energy is the small difference of much larger terms."""
    noise = np.finfo(float).eps * stiffness.diagonal() @ vectors**2
    if not (noise <= MAX_ROUNDOFF * (vectors * (stiffness @ vectors)).sum(axis=0)).all():
        members = structure.members
        stiffest = structure.frame.members[np.argmax(members.EIy / members.length**3)]
        raise ConvergenceError(
            "round-off would spoil the result, because the stiffnesses lie too far apart. Look "
            "for a spring or a J that is almost zero, or for a very short member (the stiffest is "
            f"{stiffest.name})."
        )


def _strain_energy(structure: Structure, mesh: Mesh) -> Energy:
    members, own = structure.members, mesh.element_member[:, None]
    # With Cw = 0 every shape of twist can share one critical load. A trace of warping stiffness,
    # far below the tolerances, puts the smoothest first.
    trace = members.GJ[own] * (3e-6 * mesh.element_length[:, None]) ** 2
    energy = [
        (DU, DU, members.EA[own] / 2),
        (DDV, DDV, members.EIz[own] / 2),
        (DDW, DDW, members.EIy[own] / 2),
        (DDV, DDW, members.EIyz[own]),
        (DPHI, DPHI, members.GJ[own] / 2),
        (DDPHI, DDPHI, (members.ECw[own] + trace) / 2),
    ]
    if structure.frame.beddings:
        springs = structure.bedding[..., FORCES] * np.outer(MOTION_SIGN, MOTION_SIGN)
        pairs = np.argwhere(springs.any(axis=0))
        energy += [(MOTION[i], MOTION[j], springs[own, i, j] / 2) for i, j in pairs]
    return energy


def _line_actions(structure: Structure, mesh: Mesh) -> Floats:
    member = mesh.element_member
    x = mesh.x[mesh.left, None] + mesh.element_length[:, None] * POINTS
    fraction = (x / structure.members.length[member, None])[..., None]
    ends = structure.line_actions[member]
    return ends[:, :1] * (1 - fraction) + ends[:, 1:] * fraction


def _resultants(
    structure: Structure, mesh: Mesh, at_start: Floats, line_actions: Floats, motion: Floats
) -> Floats:
    """Integrate the equations of equilibrium, which is more exact than differentiating."""
    members, own = structure.members, mesh.element_member[:, None]
    length = mesh.element_length[:, None, None]
    resultants = at_start - length * (element.ALONG.integral_from_start @ line_actions[..., FORCES])
    slopes = resultants[..., [2, 1, 3]] * (1, -1, -1)
    slopes[..., 2] += members.GJ[own] * motion[..., 6]
    resultants[..., 4:] += length * (element.ALONG.integral_from_start @ slopes)
    # The force that works on the rate of twist is -B.
    resultants[..., 6] *= np.where(members.ECw[own] > 0, -1, 0)
    return resultants
