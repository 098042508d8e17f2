"""First-order equilibrium of a frame."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from . import element
from .attachments import FORCES
from .discretization import Discretization
from .element import ALONG, DPHI, MOTION, TO_MOTION
from .fields import Field
from .loading import Loading
from .mesh import first_mesh
from .model import Frame
from .reactions import bedding_reactions, implied_reactions, require_held
from .shapes import NODAL
from .structure import Structure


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
    structure = Structure.of(frame)
    discrete = Discretization(structure, first_mesh(structure), enriched=False)
    return equilibrium(discrete, Loading.of(discrete)).statics


def equilibrium(discrete: Discretization, loading: Loading, check: bool = True) -> Equilibrium:
    """Solve K d = f. The bubbles have a unit stiffness, so their amplitudes are their loads.

    With `check`, a torque that would spin a truss bar is refused.
    """
    on_shapes, loads = shape_loads(discrete, loading)
    nodal, bubble = discrete.solve_nodal(loads), on_shapes[:, NODAL:]
    amplitudes = discrete.end_motions(nodal)
    coefficients = discrete.shapes.coefficients(np.hstack([amplitudes, bubble]))
    motion = element.motion(coefficients, discrete.length)
    elastic = discrete.shapes.end_forces(amplitudes)
    unbalanced = discrete.internal_forces(nodal, elastic) - loads
    end_forces = elastic - on_shapes[:, :NODAL]
    reactions, loading = with_reactions(discrete, loading, nodal, unbalanced, end_forces, motion)
    if check:
        require_held(discrete, unbalanced, loading)
    twist_rate = element.evaluate(coefficients, discrete.length, [DPHI])[..., 0]
    resultants = _resultants(discrete, -end_forces[:, None, :7], loading.lines, twist_rate)
    statics = Statics.of(discrete, motion, resultants, reactions, unbalanced)
    return Equilibrium(statics, nodal, bubble, coefficients, loading)


def shape_loads(discrete: Discretization, loading: Loading) -> tuple[Floats, Floats]:
    """The line loads on each element's shapes, and all loads on the nodal dofs."""
    on_sections = loading.sections[:, FORCES].copy()
    on_shapes: Floats = np.zeros((len(discrete.member), discrete.shapes.basis.shape[2]))
    if loading.lines.any():
        on_shapes = discrete.shapes.loads(
            element.work(loading.lines[..., FORCES] @ TO_MOTION.T, discrete.length, MOTION)
        )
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
    return reactions, Loading(sections, lines)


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
