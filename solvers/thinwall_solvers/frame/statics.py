"""First-order equilibrium of a frame."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..findings import Finding, listed
from . import element
from .attachments import FORCES
from .discretization import Discretization
from .element import ALONG, DPHI, MOTION, TO_MOTION
from .fields import Field
from .freedoms import POWERS_OF_LENGTH
from .loading import Loading
from .mesh import first_mesh
from .model import Frame
from .one_way import OneWay
from .reactions import bedding_reactions, implied_reactions, require_held
from .shapes import NODAL
from .structure import Structure

# Resultants below this share of those that the largest strain could give are round-off.
UNSTRESSED = 1e-10


@dataclass(frozen=True, eq=False)
class Statics:
    motion: Field
    resultants: Field
    """In the order of RESULTANTS."""
    reactions: Floats
    """[support, 7] in each support's axes, springs included."""
    part_count: int
    """How many separate structures the members form."""
    bedding_reactions: Floats = field(default_factory=lambda: np.zeros((0, 6)))
    """[bedding, 6]. This and the next two are global forces, and moments about the origin, that
    act on the frame."""
    unheld: Floats = field(default_factory=lambda: np.zeros(6))
    """The small moments that no support takes, but the ground: at joints of hinged ends alone, and
    at truss bars between such joints. They come from forces that pass a little off the joint."""
    plane_reactions: Floats = field(default_factory=lambda: np.zeros(6))
    """What keeps a plane frame in its plane."""
    findings: tuple[Finding, ...] = ()

    @classmethod
    def of(
        cls,
        discrete: Discretization,
        motion: Floats,
        resultants: Floats,
        reactions: Floats,
        unbalanced: Floats,
    ) -> "Statics":
        """`unbalanced` is K d - f on all nodal dofs."""
        return cls(
            Field(discrete.mesh, motion),
            Field(discrete.mesh, resultants),
            reactions,
            int(discrete.structure.joints.part.max()) + 1,
            bedding_reactions(discrete, motion),
            *implied_reactions(discrete, unbalanced, resultants),
            discrete.free.findings if discrete.free else (),
        )


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solved frame, with all that a stability analysis goes on from."""

    statics: Statics
    nodal: Floats
    bubble: Floats
    coefficients: Floats
    loading: Loading
    """With the reactions, and with what the elements do to their nodes."""


def solve_statics(frame: Frame) -> Statics:
    """Under all of the frame's loads. Raises MechanismError if it is not held."""
    return statics_solver(frame)(None)


def statics_solver(frame: Frame) -> Callable[[Mapping[str, float] | None], Statics]:
    """For any combination of the frame's load cases, with one factorization for them all."""
    structure = Structure.of(frame)
    discrete = Discretization(structure, first_mesh(structure), enriched=False)
    one_way = OneWay(discrete)
    return lambda cases: (
        equilibrium(discrete, with_gaps(one_way, Loading.of(discrete, cases=cases))).statics
    )


def with_gaps(one_way: OneWay, loading: Loading) -> Loading:
    """With the gaps that its loads open in slack bars and under supports that lift off."""
    if not one_way.count:
        return loading
    settled(one_way.discrete, loading, has_gaps=False)
    taut = equilibrium(one_way.discrete, loading).statics
    return one_way.opened(loading, one_way.gaps(taut.resultants.values, taut.reactions))


def equilibrium(
    discrete: Discretization, loading: Loading, check: bool = True, nodal: Floats | None = None
) -> Equilibrium:
    """Solve K d = f. The bubbles have a unit stiffness, so their amplitudes are their loads.

    With `check`, a load that works on a free motion, or would spin a truss bar, is refused. `nodal`
    is d, if that is known already.
    """
    members, (on_shapes, loads) = discrete.structure.members, shape_loads(discrete, loading)
    if nodal is None:
        nodal = discrete.solve_nodal(loads, settled(discrete, loading))
    bubble = on_shapes[:, NODAL:]
    amplitudes = discrete.end_motions(nodal)
    coefficients = discrete.shapes.coefficients(np.hstack([amplitudes, bubble]))
    motion = element.motion(coefficients, discrete.length)
    elastic = discrete.shapes.end_forces(amplitudes)
    unbalanced = discrete.internal_forces(nodal, elastic) - loads
    end_forces = elastic - on_shapes[:, :NODAL]
    reactions, loading = with_reactions(discrete, loading, nodal, unbalanced, end_forces, motion)
    noise = UNSTRESSED * imposed_strain(discrete, loading, motion) * members.strain_unit
    if check:
        if discrete.free:
            discrete.free.require_idle(nodal, loading.sections[:, :6], noise.max())
        require_held(discrete, unbalanced, loading)
    twist_rate = element.evaluate(coefficients, discrete.length, [DPHI])[..., 0]
    resultants = _resultants(discrete, -end_forces[:, None, :7], loading.lines, twist_rate)
    if noise.any():
        levers = members.extent ** np.array([0, 0, 0, 1, 1, 1, 2, 1, 1])
        resultants *= (np.abs(resultants) > noise[discrete.member, None, None] * levers).any()
    statics = Statics.of(discrete, motion, resultants, reactions, unbalanced)
    return Equilibrium(statics, nodal, bubble, coefficients, loading)


def imposed_strain(discrete: Discretization, loading: Loading, motion: Floats) -> float:
    """Its order of magnitude, if temperatures or settlements move the frame; and else zero."""
    if loading.straining is None:
        return 0.0
    members = discrete.structure.members
    free = np.abs(loading.straining[:, 0] / members.EA[discrete.member]).max()
    return float(max(free, np.abs(motion[..., :3]).max() / members.extent))


def settled(discrete: Discretization, loading: Loading, has_gaps: bool = True) -> Floats | None:
    """Nodal dofs with which the supports have settled. Two at one place may share a gap unequally,
    but must agree on a settlement."""
    structure, given = discrete.structure, loading.settlements
    if given is None or not given.any():
        return None
    nodal = discrete.settled(given)
    at_supports = discrete.freedoms.motions(nodal)[: len(given), :, None]
    reached = (structure.point_transfer[: len(given), :, FORCES] @ at_supports)[..., 0]
    lifted = np.array([support.has_lifted for support in structure.frame.supports])[:, None]
    scale = structure.members.extent ** POWERS_OF_LENGTH[:7]
    binding = structure.fixed | (given != 0) & ~lifted
    if has_gaps:
        binding &= np.equal([s.signs for s in structure.frame.supports], 0)
    missed = (np.abs(reached - given) * scale * binding).max(axis=1)
    if missed.max() > 0.01 * np.abs(given * scale).max():
        names = [
            structure.frame.supports[k].name for k in np.flatnonzero(missed > missed.max() / 9)
        ]
        raise InputError(
            f"{listed(names)}: one support there settles or lifts off in a direction in which "
            "another, or the plane of the analysis, holds it. Let one support alone hold that."
        )
    return nodal


def shape_loads(discrete: Discretization, loading: Loading) -> tuple[Floats, Floats]:
    """The line loads and free strains on each element's shapes, and all loads on the nodal dofs."""
    on_sections = loading.sections[:, FORCES].copy()
    on_shapes: Floats = np.zeros((len(discrete.member), discrete.shapes.basis.shape[2]))
    if loading.lines.any():
        forces, fields = loading.lines[..., FORCES] @ TO_MOTION.T, discrete.structure.members.fields
        on_shapes = discrete.shapes.loads(element.work(forces, discrete.length, MOTION, fields))
    if loading.straining is not None:
        on_shapes[:, :NODAL] += np.hstack([-loading.straining, loading.straining])
    on_sections[discrete.freedoms.point_count :] += on_shapes[:, :NODAL].reshape(-1, 7)
    return on_shapes, discrete.freedoms.loads(on_sections)


def with_reactions(
    discrete: Discretization,
    loading: Loading,
    nodal: Floats,
    unbalanced: Floats,
    end_forces: Floats,
    motion: Floats,
) -> tuple[Floats, Loading]:
    """The reactions of the supports, and the loading with all reactions and end forces added."""
    structure, freedoms = discrete.structure, discrete.freedoms
    count = len(structure.fixed)
    transfer = structure.point_transfer[:count]
    reactions = np.zeros((count, 7))
    reactions[structure.fixed] = discrete.constraints.reactions(unbalanced)[
        : np.count_nonzero(structure.fixed)
    ]
    if structure.springs.any():
        reactions -= (
            structure.springs
            * (transfer[..., FORCES] @ freedoms.motions(nodal)[:count, :, None])[..., 0]
        )
    sections, lines = loading.sections.copy(), loading.lines
    sections[:count] = (reactions[:, None] @ transfer)[:, 0]
    sections[freedoms.point_count :, FORCES] -= end_forces.reshape(-1, 7)
    if structure.frame.beddings:
        lines = lines - motion @ structure.bedding[discrete.member]
    return reactions, replace(loading, sections=sections, lines=lines)


def _resultants(
    discrete: Discretization, at_start: Floats, lines: Floats, twist_rate: Floats
) -> Floats:
    """Integrate the equations of equilibrium, which is more exact than differentiating:

    N' = -qx, Vy' = -qy, Vz' = -qz, T' = -mx, My' = Vz - my, Mz' = -Vy - mz, B' = Tw + 2 B h'/h.
    """
    members, own, length = (
        discrete.structure.members,
        discrete.member[:, None],
        discrete.length[:, None],
    )

    def integral(values: Floats) -> Floats:
        return length * (values @ ALONG.integral_from_start.T)

    found = np.empty((9, *twist_rate.shape))
    found[:7] = at_start.transpose(2, 0, 1)
    if lines.any():
        found[:7] -= integral(lines[..., FORCES].transpose(2, 0, 1))
    _, Vy, Vz, T, My, Mz, B, Tsv, Tw = found
    My += integral(Vz)
    Mz -= integral(Vy)
    Tsv[:] = np.where(members.ECw[own] > 0, members.GJ[own] * twist_rate, T)
    Tw[:] = T - Tsv
    # The force that works on the warping is -B. In a taper, B = -E Cw (...) also carries torque.
    B[:] = integral(Tw) - B
    if members.taper.any():
        grown = (
            np.eye(len(ALONG.points))
            - 2 * (members.taper[own] * length)[..., None] * ALONG.integral_from_start
        )
        B[:] = np.linalg.solve(grown, B[..., None])[..., 0]
    B *= members.ECw[own] > 0
    return np.ascontiguousarray(found.transpose(1, 2, 0))
