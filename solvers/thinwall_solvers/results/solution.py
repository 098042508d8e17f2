"""Displacements, resultants and reactions, in one form whichever solver found them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..findings import Finding
from ..frame.fields import Field
from ..frame.mesh import Mesh
from ..model.attachments import Support
from ..model.chains import joint_zones
from ..model.member import Member
from ..model.model import Model
from ..model.pieces import Pieces
from .shells import ShellStates

# Places of an element at which extremes are looked for, in a small model and in a large one.
FINE, COARSE, LARGE_MODEL = 101, 11, 500
# A force below this share of the largest is round-off.
NO_FORCE = 1e-6


@dataclass(frozen=True, eq=False)
class Forces:
    """Resultants at many places of the members."""

    piece: Ints
    distance: Floats
    """Along that piece."""
    ends_element: Flags
    """Where a value jumps, it is the one just before."""
    values: Floats
    """[place, 9] in the order of RESULTANTS."""

    def __getitem__(self, places: Any) -> "Forces":
        return Forces(*(column[places] for column in vars(self).values()))

    def without(self, values: Floats) -> "Forces":
        return replace(self, values=self.values - values)


@dataclass(frozen=True, eq=False)
class Solution:
    """A state is one mode, one step or one deflected shape. Its forces are a sum over the sets of
    loads that were solved for. Values along members are in member axes, and the mesh is on pieces.

    Those of a harmonic response are complex amplitudes.
    """

    model: Model
    pieces: Pieces
    mesh: Mesh
    motions: Any
    """[state, element, point, 7]"""
    resultants: Any
    """[load, element, point, 9]"""
    reactions: Any
    """[load, support, 7] in global axes."""
    load_factors: Floats
    """[state, load]"""
    ground_forces: Floats = field(default_factory=lambda: np.zeros((0, 6)))
    """[load, 6]: of all but the point supports, summed about the global origin; may be empty."""
    unheld_moments: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """[load, 3]: the part of those that holds pinned joints and truss bars against spinning."""
    imperfection: Floats | None = None
    """[element, point, 7]: the shape that the motions count from, where it is known."""
    finite_rotations: bool = False
    shell_stresses: Floats | None = None
    """[state, element, point, 1]: von Mises."""
    foundation_reactions: Floats | None = None
    """[load, foundation, 7] in global axes, summed about the middle of its member."""
    has_shear_strain: bool = False
    """By the theory of its solver, whatever the model asks for."""
    findings: tuple[Finding, ...] = ()
    """What the solver had to assume."""
    shells: ShellStates | None = None
    """Where members are shells, their motions and resultants above are those that fit the cuts."""
    shell_masses: dict[Member, tuple[float, Floats]] = field(default_factory=dict)
    """Of each of those, with its openings and stiffeners: the mass, and where its center is."""

    @cached_property
    def is_shell(self) -> Flags:
        """[piece]"""
        return np.array([piece.member in self.shell_masses for piece in self.pieces])

    def motion(self, state: int) -> Field:
        return Field(self.mesh, self.motions[state])

    def field(self, factors: Any) -> Field:
        """The resultants under a sum of the sets of loads."""
        return Field(self.mesh, np.tensordot(factors, self.resultants, 1))

    def support_forces(self, state: int) -> Any:
        return np.tensordot(self.load_factors[state], self.reactions, 1)

    def foundation_forces(self, state: int) -> Any:
        if self.foundation_reactions is None:
            return np.zeros((len(self.model.foundations), 7))
        return np.tensordot(self.load_factors[state], self.foundation_reactions, 1)

    @cached_property
    def slack(self) -> tuple[Member, ...]:
        """The tension-only bars that carry nothing in its first state."""
        bars = [member for member in self.model.members if member.tension_only]
        if not (bars and len(self.resultants)):
            return ()
        tension = np.zeros(len(self.pieces))
        np.maximum.at(
            tension, self.mesh.element_member, self.field(self.load_factors[0]).values[:, 0, 0].real
        )
        return tuple(bar for bar in bars if tension[self.pieces.of[bar][0]] <= self._no_force)

    @cached_property
    def lifted(self) -> tuple[Support, ...]:
        """Likewise the supports that act one way, and do not push."""
        found = []
        for support, forces in zip(self.model.supports, self.support_forces(0).real, strict=True):
            signs = np.multiply(support.signs, self.model.connections.fixed.get(support, True))
            own = forces[:6].reshape(2, 3) / [[1], [self.size]] @ support.directions(support.at).T
            if (
                support.one_way
                and (np.abs(own.ravel())[np.flatnonzero(signs)] <= self._no_force).any()
            ):
                found.append(support)
        return tuple(found)

    @cached_property
    def _no_force(self) -> float:
        forces = self.field(self.load_factors[0]).values[..., :6] / np.repeat([1, self.size], 3)
        return NO_FORCE * float(np.abs(forces).max())

    @property
    def sample_count(self) -> int:
        return FINE if len(self.mesh.left) < LARGE_MODEL else COARSE

    def forces(self, state: int) -> Forces:
        return self.sampled(self.load_factors[state])

    def growing_and_constant(self) -> tuple[Forces, Floats | None]:
        """Of a solution for the loads that grow and then, if there are any, the constant ones."""
        growing, *constant = map(self.sampled, np.eye(len(self.resultants)))
        return growing, constant[0].values if constant else None

    def values_at(self, places: Forces) -> Floats:
        """The resultants of its first state, where those of another solution were sampled."""
        inwards = np.where(places.ends_element, -1e-9, 1e-9) * self.mesh.x.max()
        return self._stressing(self.load_factors[0]).at(places.piece, places.distance + inwards)

    def sampled(self, factors: Any, count: int = 0) -> Forces:
        """At even steps along each element. A step of a taper has the true section only at its
        knot, so it is sampled there alone."""
        mesh, count = self.mesh, count or self.sample_count
        distance = mesh.x[mesh.left, None] + mesh.element_length[:, None] * np.linspace(0, 1, count)
        piece, field = np.repeat(mesh.element_member, count), self._stressing(factors)
        is_last = np.arange(len(piece)) % count == count - 1
        found = Forces(piece, distance.ravel(), is_last, field.sampled(count).reshape(-1, 9))
        if not len(steps := self._taper_steps):
            return found
        knots = np.array([self.pieces[k].reach[0] for k in steps])
        nudge = 1e-9 * np.array([self.pieces[k].length for k in steps])
        steps, knots = np.tile(steps, 2), np.append(knots - nudge, knots + nudge)
        found = found[~np.isin(piece, steps)]
        return Forces(
            np.append(found.piece, steps),
            np.append(found.distance, knots),
            np.append(found.ends_element, np.arange(len(steps)) < len(nudge)),
            np.vstack([found.values, field.at(steps, knots)]),
        )

    def _stressing(self, factors: Any) -> Field:
        """The resultants without the shear inside joints, which is no beam's shear stress."""
        field = self.field(factors)
        field.values[self._in_joints, :, 1:3] = 0
        return field

    @cached_property
    def _in_joints(self) -> Ints:
        """The elements there."""
        mesh, found = self.mesh, list[int]()
        if zones := joint_zones(self.model):
            x = self.along_member(mesh.element_member, mesh.x[mesh.left] + mesh.element_length / 2)
            for member, start, end in zones:
                pieces = self.pieces.of[member]
                own = range(*np.searchsorted(mesh.element_member, (pieces.start, pieces.stop)))
                found += [k for k in own if start < x[k] < end]
        return np.array(found, dtype=int)

    @cached_property
    def _taper_steps(self) -> Ints:
        return np.flatnonzero([bool(piece.member.end_section) for piece in self.pieces])

    def at(self, member: Member, x: float, state: int) -> tuple[Any, Any]:
        """The motion and the resultants just after a place."""
        piece, distance = self.pieces.locate(member, x)
        where = piece, np.array([distance])
        return self.motion(state).at(*where)[0], self.field(self.load_factors[state]).at(*where)[0]

    def along_member(self, piece: Ints, distance: Floats) -> Floats:
        """From distances along pieces to those along their members."""
        start, end, length = np.array([(*p.stations[::2], p.length) for p in self.pieces])[piece].T
        return start + (end - start) * distance / length

    def about_middle_planes(self) -> "Solution":
        """From a solution whose laminates are referred to their neutral planes."""
        offset = np.array([p.member.stiffness_at(p.knot)[1].imag for p in self.pieces])
        if not offset.any():
            return self
        offset = offset[self.mesh.element_member, None]
        motions, resultants = self.motions.copy(), self.resultants.copy()
        motions[..., 0] -= offset * motions[..., 4]
        resultants[..., 4] += offset * resultants[..., 0]
        return replace(self, motions=motions, resultants=resultants)

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the members."""
        ends = [piece.start + x * piece.axes[0] for piece in self.pieces for x in (0, piece.length)]
        return float(np.linalg.norm(np.ptp(ends, axis=0)))

    def largest_displacement(self, state: int) -> float:
        """Of any point on the skin of the members."""
        motions = self.motion(state).sampled(self.sample_count)
        largest, owner = 0.0, self.mesh.element_member
        if self.shells:
            largest = float(np.linalg.norm(self.shells.motions[state, :, :3], axis=1).max())
        for (section, _), pieces in self.pieces.alike.items():
            own = motions[np.isin(owner, pieces) & ~self.is_shell[owner]].reshape(-1, 7, 1)
            ux, uy, uz, rx, ry, rz, _ = own.swapaxes(0, 1)
            points = section.profile.hull
            across = uy + 1j * uz + 1j * rx * (points - section.constants.shear_center)
            along = ux + ry * points.imag - rz * points.real
            largest = max(largest, float(np.hypot(along, np.abs(across)).max(initial=0)))
        return largest
