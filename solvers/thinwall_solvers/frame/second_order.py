"""Second-order statics: (K + G) d = f - G d0, with d0 the imperfection.

Motions are those that the loads add to the imperfection. Resultants are in the deformed section.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Floats, totals
from ..errors import ConvergenceError, InstabilityError
from ..linalg.frontal import Dissection, NotPositiveDefinite
from ..model.imperfections import adverse_side
from ..progress import checkpoint
from . import element
from .buckling import converge_buckling, prestress
from .discretization import Discretization, QuadraticForm
from .element import ALONG, DDPHI, DDV, DDW, DPHI, DSLIP, DU, POINTS, TERMS
from .fields import Field
from .freedoms import Freedoms
from .loading import Loading
from .model import Frame
from .modes import unit_shapes
from .refinement import Converged, refined, too_coarse
from .shapes import NODAL
from .statics import Equilibrium, Statics, equilibrium, shape_loads, with_reactions
from .structure import Structure

MAX_ITERATIONS = 60
# Shear forces are third derivatives, and need a finer mesh than the energy does.
SHEAR_MARGIN = 100


@dataclass(frozen=True)
class Bow:
    """amplitude × sin(angle) along y + iz, with the angle linear over a span of one member."""

    member: int
    amplitude: complex
    angles: tuple[float, float] = (0.0, np.pi)
    span: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Imperfection:
    bows: tuple[Bow, ...] = ()
    sway: Floats = field(default_factory=lambda: np.zeros((3, 3)))
    """Turns the position of each point into its translation."""
    mode: int = 0
    mode_amplitude: float = 0.0


@dataclass(frozen=True, eq=False)
class SecondOrder:
    statics: Statics
    critical_factor: float
    """On all loads, the constant ones too. Infinite if they cannot buckle the frame."""
    constant_statics: Statics | None
    """Under the constant loads alone, if there are both kinds."""
    first_mode: Field | None
    imperfection: Field
    """These three are on the mesh of `statics`."""


def solve_second_order(
    frame: Frame, imperfection: Imperfection = Imperfection(), iterate: bool = False
) -> SecondOrder:
    """With `iterate`, G is that of the second-order forces instead of the first-order ones."""
    buckling = converge_buckling(
        Structure.of(frame.all_growing()), imperfection.mode + 1, reverse=False
    )
    critical = float(buckling.factors[0]) if len(buckling.factors) else np.inf
    if critical <= 1 + 1e-6:
        raise InstabilityError(
            f"the loads are at or above the critical load: their critical factor is {critical:.4g}"
            ". Lower them, or stiffen the structure."
        )
    shape = mode_shape(frame, buckling, imperfection)
    discrete: Discretization | None = buckling.discrete
    if not buckling.discrete.enriched.all():
        discrete = Discretization(buckling.discrete.structure, buckling.discrete.mesh, check=False)
    while discrete is not None:
        loaded = Imperfect(discrete, imperfection, shape)
        state, form, energy = _solve(loaded, iterate)
        unit = SHEAR_MARGIN * state.coefficients[None] / np.sqrt(energy or 1)
        discrete = refined(discrete, too_coarse(discrete, None, form, np.ones(1), unit))
    modes = unit_shapes(buckling.discrete, buckling.coefficients[:1]) if critical < np.inf else ()
    mesh = loaded.discrete.mesh
    mode = Field(mesh, _resampled(modes[0], loaded.discrete)) if modes else None
    held = None
    if _has_both_kinds(frame):
        same_mesh = Discretization(Structure.of(frame), mesh, check=False)
        held = _solve(Imperfect(same_mesh, imperfection, shape, only_constant=True), iterate)[
            0
        ].statics
    return SecondOrder(state.statics, critical, held, mode, loaded.initial_shape)


def _has_both_kinds(frame: Frame) -> bool:
    return len({load.constant for load in frame.point_loads + frame.line_loads}) > 1


def mode_shape(frame: Frame, buckling: Converged[Any], imperfection: Imperfection) -> Field | None:
    """That of a buckling analysis, to the side that the loads, the bows and the sway move the
    frame to. `buckling` has the modes for all loads growing together."""
    if not imperfection.mode_amplitude:
        return None
    if _has_both_kinds(frame):
        buckling = converge_buckling(Structure.of(frame), imperfection.mode + 1, reverse=False)
    if imperfection.mode >= len(buckling.factors):
        raise InstabilityError(
            "the loads have no such buckling mode to use as an imperfection. Give a bow or a sway."
        )
    discrete, coefficients = buckling.discrete, buckling.coefficients[imperfection.mode]
    (shape,) = unit_shapes(discrete, coefficients[None])
    loaded = Imperfect(discrete, imperfection, None)
    # For a mode with x K x = 1, the work of the loads on it is its amplitude in their response.
    work = loaded.loads(prestress(discrete, loaded.first)) @ buckling.vectors[:, imperfection.mode]
    motion = work * element.motion(coefficients, discrete.length)
    moved = np.sum(motion * shape.values) / np.sum(shape.values**2)
    return Field(shape.mesh, shape.values * adverse_side(moved, imperfection.mode_amplitude))


def _places(discrete: Discretization) -> Floats:
    return discrete.mesh.x[discrete.mesh.left, None] + discrete.length[:, None] * POINTS


def _resampled(shape: Field, discrete: Discretization) -> Floats:
    """[element, point, 7], each from within its own element."""
    inside = _places(discrete) + 1e-9 * discrete.length[:, None] * (0.5 - POINTS)
    values = shape.at(np.repeat(discrete.member, len(POINTS)), inside.ravel())
    return values.reshape(*inside.shape, 7)


class Imperfect:
    """A meshed frame with its loads and its imperfection."""

    def __init__(
        self,
        discrete: Discretization,
        imperfection: Imperfection,
        shape: Field | None,
        only_constant: bool = False,
    ) -> None:
        self.discrete, self.loading = discrete, Loading.of(discrete, only_constant or None)
        self.first = equilibrium(discrete, self.loading)
        self.on_shapes, self.on_nodes = shape_loads(discrete, self.loading)
        self.initial, self.initial_at_sections = _imperfection(discrete, imperfection, shape)

    @property
    def initial_shape(self) -> Field:
        return Field(self.discrete.mesh, element.motion(self.initial, self.discrete.length))

    def _forces(
        self, form: QuadraticForm, coefficients: Floats, at_sections: Floats, creep_load: Any = 0
    ) -> tuple[Floats, Floats]:
        """Those of second order: on each element's shapes, and on the nodal dofs."""
        discrete, freedoms = self.discrete, self.discrete.freedoms
        own = discrete.shapes.loads(
            form.elements.gradient(coefficients, discrete.length) - creep_load
        )
        ends = np.vstack([np.zeros((freedoms.point_count, 7)), own[:, :NODAL].reshape(-1, 7)])
        return own, freedoms.loads(ends) + totals(
            freedoms.dofs, form.sections @ at_sections[..., None], freedoms.count
        )

    def loads(self, form: QuadraticForm) -> Floats:
        own, nodal = self._forces(form, self.initial, self.initial_at_sections)
        return self.discrete.reduce(self.on_nodes - nodal, (self.on_shapes - own)[:, NODAL:])

    def state(
        self, form: QuadraticForm, vector: Floats, crept: Floats | None = None, creep_load: Any = 0
    ) -> Equilibrium:
        """`crept` is the creep in extension and in shear, and `creep_load` the forces of both."""
        discrete, first = self.discrete, self.first
        (nodal,), (bubble,) = discrete.expand(vector[:, None])
        coefficients = discrete.coefficients(nodal, bubble)
        own, nodal_forces = self._forces(
            form,
            coefficients + self.initial,
            nodal[discrete.freedoms.dofs] + self.initial_at_sections,
            creep_load,
        )
        end_forces = (
            discrete.shapes.end_forces(discrete.end_motions(nodal))
            + (own - self.on_shapes)[:, :NODAL]
        )
        unbalanced = discrete.internal_forces(nodal) + nodal_forces - self.on_nodes
        motion = element.motion(coefficients, discrete.length)
        reactions, loading = with_reactions(
            discrete, self.loading, nodal, unbalanced, end_forces, motion
        )
        added = coefficients - first.coefficients
        stretched, sheared = (added, added) if crept is None else added - crept
        resultants = first.statics.resultants.values + _elastic_resultants(
            discrete, stretched, sheared
        )
        statics = Statics.of(discrete, motion, resultants, reactions, unbalanced)
        return Equilibrium(statics, nodal, bubble, coefficients, loading)


def _solve(loaded: Imperfect, iterate: bool) -> tuple[Equilibrium, QuadraticForm, float]:
    discrete, state = loaded.discrete, loaded.first
    for _ in range(MAX_ITERATIONS):
        checkpoint()
        form = prestress(discrete, state)
        matrix = discrete.stiffness + discrete.matrix(form)
        try:
            vector = Dissection(matrix, *discrete.layout).cholesky(matrix).solve(loaded.loads(form))
        except NotPositiveDefinite:
            break
        before, state = state.coefficients, loaded.state(form, vector)
        if (
            not iterate
            or np.abs(state.coefficients - before).max() <= 1e-7 * np.abs(state.coefficients).max()
        ):
            return state, form, float(vector @ (discrete.stiffness @ vector))
    raise ConvergenceError(
        "no equilibrium was found: with its second-order forces the structure is at or near its "
        "critical load. Lower the loads."
    )


def _imperfection(
    discrete: Discretization, given: Imperfection, shape: Field | None
) -> tuple[Floats, Floats]:
    """As the elements' coefficients, and as values of the sections' dofs."""
    members, member, freedoms = discrete.structure.members, discrete.member, discrete.freedoms
    x, axes = _places(discrete), members.axes[member]
    values = np.zeros((len(member), element.FIELDS, len(POINTS)))
    at_sections: Floats = np.zeros(freedoms.dofs.shape)
    # From the lowest corner, which changes no force but keeps the imperfect frame in its place.
    ends = np.vstack([members.start, members.start + members.axes[:, 0] * members.length[:, None]])
    origins = members.start[member] - ends.min(axis=0)
    values[:, :3] = axes @ given.sway @ (origins[..., None] + axes[:, 0, :, None] * x[:, None])
    middle = x.mean(axis=1)
    for bow in given.bows:
        start, end = bow.span or (0, members.length[bow.member])
        own = (member == bow.member) & (start <= middle) & (middle < end)
        angle = bow.angles[0] + (bow.angles[1] - bow.angles[0]) * (x[own] - start) / (end - start)
        values[own, 1:3] += [[bow.amplitude.real], [bow.amplitude.imag]] * np.sin(angle)[:, None]
    if shape:
        motion = given.mode_amplitude * _resampled(shape, discrete)
        values[:, :4] += motion[..., :4].swapaxes(1, 2)
        at_points = given.mode_amplitude * shape.at(freedoms.member, freedoms.x)
        ends = motion[:, [0, -1]].reshape(-1, 7)
        at_sections = _rotation_dofs(freedoms, at_points[: freedoms.point_count, 3:6], ends[:, 3:6])
    return element.fit(values).reshape(-1, element.FIELDS * TERMS), at_sections


def _rotation_dofs(freedoms: Freedoms, at_points: Floats, at_ends: Floats) -> Floats:
    """[section, 7 or 13]: from the rotations of sections, those of their nodes and their hinges."""
    turn, first = freedoms.link[:, 3:6, 3:6], freedoms.point_count
    own = np.vstack([at_points, at_ends])
    dofs = np.zeros(freedoms.dofs.shape)
    dofs[:, 3:6] = (own[:, None] @ turn)[:, 0]
    if (hinged := freedoms.released[:, 3:6]).any():
        # A node turns with the ends of elements, as far as those are not released from it.
        held = turn[first:] * ~hinged[first:, :, None]
        normal = np.zeros((len(freedoms.node_places), 3, 3))
        right = np.zeros((len(normal), 3, 1))
        np.add.at(normal, freedoms.node[first:], held.swapaxes(1, 2) @ held)
        np.add.at(right, freedoms.node[first:], held.swapaxes(1, 2) @ at_ends[..., None])
        of_node = (np.linalg.pinv(normal, 1e-6) @ right)[freedoms.node]
        dofs[:, 3:6] = of_node[..., 0]
        dofs[:, 10:13] = (own - (turn @ of_node)[..., 0]) * hinged
    return dofs


def _elastic_resultants(discrete: Discretization, coefficients: Floats, in_shear: Floats) -> Floats:
    members, own = discrete.structure.members, discrete.member[:, None]
    strains = element.evaluate(coefficients, discrete.length, (DU, DDV, DDW, DPHI, DDPHI, DSLIP))
    du, ddv, ddw, dphi, ddphi, dslip = strains.transpose(2, 0, 1)
    My = -members.EIy[own] * ddw - members.EIyz[own] * ddv
    Mz = members.EIz[own] * ddv + members.EIyz[own] * ddw
    B = -members.ECw[own] * (ddphi + dslip + 2 * members.taper[own] * dphi)
    Vy, Vz, slope_of_B = np.array([-Mz, My, B]) @ ALONG.derivative.T / discrete.length[:, None]
    twist_rate = element.evaluate(in_shear, discrete.length, [DPHI])[..., 0]
    Tsv, Tw = members.GJ[own] * twist_rate, slope_of_B - 2 * members.taper[own] * B
    return np.stack([members.EA[own] * du, Vy, Vz, Tsv + Tw, My, Mz, B, Tsv, Tw], axis=-1)
