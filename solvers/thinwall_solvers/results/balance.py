"""Loads against reactions: ΣF = 0 and Σ(r × F + M) = 0.

The loads are summed from the Model and not from a solver's input, so this also catches a load that
was lost or misplaced on its way there.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from ..arrays import Floats, gauss_rule
from ..errors import ConvergenceError
from ..frame.fields import Field
from ..model.loads import LineLoad, Load, PointLoad, Pressure, SelfWeight, Settlement, Temperature
from ..model.member import Member
from ..model.model import Model
from ..model.names import PLANE_NORMALS, REACTIONS
from .solution import Solution

# Of the sum of the sizes of all forces. The steps of arcs and tapers use up to a third of it.
TOLERANCE = 3e-3
# Exact for a polynomial load of degree eight times its lever; an arc gets that for each radian.
GAUSS_POINTS = 6
# What a temperature or a settlement may impose, to tell the size of their round-off.
LARGE_STRAIN = 0.01

Action = tuple[Member, float, complex, Floats]
"""A member, a place, a point of the section, and a global force and moment there as rows."""


@dataclass(frozen=True, eq=False)
class Balance:
    """Sums of forces, and of moments about the global origin: Fx Fy Fz Mx My Mz."""

    loads: Floats
    reactions: Floats


def check_balance(
    solution: Solution,
    state: int,
    factors: list[float],
    *,
    deflected: bool = False,
    slack: float = 0.0,
) -> Balance:
    """Raises if they do not match. `factors` has one for each load of the model.

    With `deflected`, forces act where they have moved to. `slack` is a length by which that place
    may be uncertain.
    """
    model, masses = solution.model, solution.shell_masses
    applied = [
        (member, x, point, factor * vectors)
        for load, factor in zip(model.loads, factors, strict=True)
        for member, x, point, vectors in (_actions(model, load, masses) if factor else ())
    ]
    held = [
        action
        for support, forces in zip(model.supports, solution.support_forces(state), strict=True)
        for action in _split(support.member, support.at, support.points(support.at), forces)
    ]
    origin = model.members[0].axis.start
    loads, reactions = (_about(origin, solution, state, own, deflected) for own in (applied, held))
    if len(solution.ground_forces):
        ground = solution.load_factors[state] @ solution.ground_forces
        reactions = np.vstack([reactions, _moved(ground, origin)])
    sizes = np.linalg.norm(np.vstack([loads, reactions]).reshape(-1, 2, 3), axis=2).sum(axis=0)
    force = max(sizes[0], sizes[1] / solution.size)
    allowed = np.repeat([force, force * solution.size], 3) * TOLERANCE
    if deflected:  # moments turn with their sections, by a rule that is itself of second order
        rotation = np.abs(solution.motions[state][..., 3:6]).max() * (not solution.finite_rotations)
        allowed[3:] += force * (slack + rotation * solution.size)
    sums = [_free_part(model, own.sum(axis=0)) for own in (loads, reactions)]
    if not (np.abs(sums[0] + sums[1]) <= allowed + _noise(solution, state)).all():
        k = int(np.argmax(np.abs(sums[0] + sums[1]) / allowed))
        raise ConvergenceError(
            f"the reactions do not balance the loads: in {REACTIONS[k]} they sum to "
            f"{sums[1][k]:.6g}, against {sums[0][k]:.6g}. Look for a part that is almost a "
            "mechanism; if there is none, please report this model."
        )
    return Balance(*(_moved(own, -origin) for own in sums))


def resultant(model: Model, loads: Iterable[Load]) -> Floats:
    """The sum of their forces, in global axes."""
    total = sum((own[3][0] for load in loads for own in _actions(model, load)), np.zeros(3))
    return _free_part(model, np.append(total, np.zeros(3)))[:3]


def _noise(solution: Solution, state: int) -> Floats:
    """Round-off, for a structure that is stressed without any load, as by a temperature."""
    inner = np.abs(solution.field(solution.load_factors[state]).values[..., :6]).max(axis=(0, 1))
    force = max(inner[:3].max(), inner[3:].max() / solution.size)
    stiffest = max(m.material.E * m.section.constants.A for m in solution.model.members)
    strain = float(solution.finite_rotations)
    if any(isinstance(load, Temperature | Settlement) for load in solution.model.loads):
        strain = max(strain, LARGE_STRAIN)
    return (1e-5 * force + 1e-9 * stiffest * strain) * np.repeat([1, solution.size], 3)


def _free_part(model: Model, total: Floats) -> Floats:
    """Without what a plane analysis, or the hoops of a shell, take up."""
    force, moment = total.reshape(2, 3)
    if revolution := model.members[0].revolution:
        return np.append(revolution[1] * (revolution[1] @ force), np.zeros(3))
    if model.plane:
        normal = np.array(PLANE_NORMALS[model.plane])
        return np.append(force * (1 - normal), moment * normal)
    return total


def _moved(total: Floats, origin: Floats) -> Floats:
    return np.append(total[:3], total[3:] - np.cross(origin, total[:3]))


def _about(
    origin: Floats, solution: Solution, state: int, actions: list[Action], deflected: bool
) -> Floats:
    """[action, 6]"""
    if not actions:
        return np.zeros((0, 6))
    places = np.array([member.position(x, point) for member, x, point, _ in actions])
    if deflected:
        places += _displacements(solution, state, actions)
    forces, moments = np.array([action[3] for action in actions]).swapaxes(0, 1)
    return np.hstack([forces, moments + np.cross(places - origin, forces)])


def _displacements(solution: Solution, state: int, actions: list[Action]) -> Floats:
    pieces, distances = map(
        np.array, zip(*(solution.pieces.locate(*action[:2]) for action in actions), strict=True)
    )
    motion = solution.motion(state)
    if solution.imperfection is not None:
        motion = Field(motion.mesh, motion.values + solution.imperfection)
    own = motion.at(pieces, distances)
    arms = np.array([(0, point.real, point.imag) for _, _, point, _ in actions])
    local = own[:, :3] + Rotation.from_rotvec(own[:, 3:6]).apply(arms) - arms
    # uy and uz are those of the shear center, which the twist turns the section about.
    centers = np.array([solution.pieces[k].section.constants.shear_center for k in pieces])
    local[:, 1:] += own[:, 3:4] * np.column_stack([centers.imag, -centers.real])
    return np.einsum("ai,aij->aj", local, [member.axis.axes(x) for member, x, _, _ in actions])


def _actions(
    model: Model, load: Load, shells: Mapping[Member, tuple[float, Floats]] | None = None
) -> Iterator[Action]:
    """`shells` is as `Solution.shell_masses`."""
    if isinstance(load, PointLoad):
        yield from _split(load.member, load.at, load.points(load.at), load.vectors(load.at))
    elif isinstance(load, LineLoad | Pressure):
        # A projected load has a kink where its arc runs along it.
        parts = 8 if load.member.axis.sweep and getattr(load, "projected", False) else 1
        for span in pairwise(np.linspace(load.places[0], load.places[1], parts + 1)):
            for x, weight in _quadrature(load.member, *span):
                yield from _split(load.member, x, load.points(x), weight * load.vectors(x))
    elif isinstance(load, SelfWeight):
        pull = np.array([load.acceleration, np.zeros(3)])
        members, masses = model.weighed(load)
        for member in members:
            if shells and member in shells:
                weight, center = shells[member][0] * pull[0], shells[member][1]
                yield (
                    member,
                    0,
                    0j,
                    np.array([weight, np.cross(center - member.position(0), weight)]),
                )
                continue
            is_prism = not (member.axis.sweep or member.end_section or member.revolution)
            middle = [(member.length / 2, member.length)]
            for x, share in middle if is_prism else _quadrature(member, 0, member.length):
                if mass := member.mass_at(x):
                    length = share * member.stretch_at(x)
                    yield member, x, mass.center, length * mass.per_length * pull
        for added in masses:
            yield from _actions(model, load.on_mass(added))


def _quadrature(member: Member, start: float, end: float) -> Iterator[tuple[float, float]]:
    points, weights = gauss_rule(GAUSS_POINTS * int(1 + abs(member.axis.sweep)))
    places, lengths = start + (end - start) * points, (end - start) * weights
    return zip(places.tolist(), lengths.tolist(), strict=True)


def _split(
    member: Member, x: float, points: tuple[complex, complex], values: Floats
) -> Iterator[Action]:
    """The axial part of a force acts at the first point, and the rest at the second."""
    vectors = np.ravel(values)[:6].reshape(2, 3)
    if points[0] != points[1]:
        along = member.axis.axes(x)[0]
        axial = np.array([along * (along @ vectors[0]), np.zeros(3)])
        yield member, x, points[0], axial
        vectors = vectors - axial
    yield member, x, points[1], vectors
