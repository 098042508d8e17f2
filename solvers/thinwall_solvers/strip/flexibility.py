"""How far a section gives way in its own plane, beyond what a beam does.

A load p sin kx on the nodes moves a section that keeps its shape by d. What is left of it,
p - K d, is in balance, and distorts the section with the compliance (p - K d)ᵀ K⁻¹ (p - K d).
That covers the lozenging of a box, the bending of a web, and the flattening of a bend.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi
from typing import Any

import numpy as np
from scipy.linalg import block_diag, eigh, solve

from ..arrays import Floats, Points, as_columns, cross, dot, scatter, totals
from .matrices import Matrices
from .mesh import Strips
from .panels import Panels

# Half-wavelengths are solved in this ratio, from the longest, in diameters of the section.
STEP, LONGEST = 2**0.5, 64.0
# A load at one place is a sum of so many of them, down to a sixteenth of the diameter.
STEPS = 21
# A mode is the walls' own if more of its motion than this is left beside a rigid one.
OWN_MODE = 0.7


@dataclass(frozen=True, eq=False)
class Vibration:
    """Squares of circular frequencies, at one half-wavelength."""

    rigid: Floats
    """Of the modes in which a section that keeps its shape moves across the member."""
    distorted: Floats
    momenta: Floats
    """[3, mode]: M φ in uy, uz and rx about the centroid, for a unit modal mass."""
    own: float
    """Of the first mode of the walls alone."""

    def energies(self, motions: Floats, weights: Floats) -> Floats:
        """[element, mode]: ∫ m w² dx in each mode, of motions [element, point, 3]."""
        return np.einsum("epm,ep->em", (motions @ self.momenta) ** 2, weights)


class Flexibility:
    """Of one section and material. Loads are columns of forces on the degrees of freedom."""

    def __init__(self, strips: Strips) -> None:
        # Without Poisson's effect, keeping the shape takes no force.
        diagonal = 1 / np.diagonal(np.linalg.inv(strips.stiffness), axis1=1, axis2=2)
        diagonal[:, 4] = np.linalg.inv(np.linalg.inv(strips.stiffness)[:, 3:, 3:])[:, 1, 1]
        self.strips, self.panels = strips, Panels.of(strips)
        self._uncoupled = replace(strips, stiffness=diagonal[..., None] * np.eye(6))
        self.size = 4 * len(strips.nodes)
        self.waves = pi / (LONGEST * strips.diameter) * STEP ** np.arange(STEPS)
        self._fixities: dict[int, Floats] = {}

    @cached_property
    def _matrices(self) -> Matrices:
        return Matrices(self._uncoupled)

    def _assembled(self, blocks: Floats, strips: Any = slice(None)) -> Floats:
        own = self.strips.unknowns[strips]
        return np.asarray(scatter(blocks[strips], own, own, (self.size,) * 2, True), float)

    @cached_property
    def _powers(self) -> Floats:
        powers = np.array([self._assembled(blocks) for blocks in self._matrices.blocks])
        powers[2] += np.diag(np.outer(self.strips.lumps[:, 0], (0, 0, 1, 0)).ravel())
        return powers

    @cached_property
    def _rigid(self) -> Floats:
        """The motions of a section that keeps its shape, and warps freely."""
        return np.hstack([self.strips.rigid_motions, np.eye(self.size)[:, 2::4]])

    def _stiffness(self, k: float) -> Floats:
        return np.tensordot(k ** np.arange(5), self._powers, 1)

    def compliance(self, loads: Floats, k: float, stiffening: Floats | float = 0.0) -> Floats:
        """[load, load], for a unit of length."""
        rest, motions = self._distorted(loads, k, stiffening)
        return rest.T @ motions

    def _distorted(
        self, loads: Floats, k: float, stiffening: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """The part of the loads that is in balance, and its motions."""
        K, rigid = self._stiffness(k), self._rigid
        held = K @ rigid
        rest = loads - held @ np.linalg.solve(rigid.T @ held, rigid.T @ loads)
        return rest, np.linalg.solve(K + stiffening, rest)

    def tension_across(self, loads: Floats) -> Floats:
        """[strip, load]: the force along each strip that takes line loads to the shear flow."""
        motions = self._distorted(loads, pi / (8 * self.strips.diameter))[1]
        stretch = self.strips.shapes(np.zeros(1), 1)[1] @ motions[self.strips.unknowns]
        return self._uncoupled.stiffness[:, 1, 1, None] * stretch[:, 0]

    def local_compliance(self, loads: Floats) -> Floats:
        """Of loads at one place of a long member: the integral over all k, divided by π."""
        terms = np.array([k * self.compliance(loads, k) for k in self.waves])
        return (terms[0] + np.log(STEP) * terms.sum(axis=0)) / pi

    def at_point(self, point: complex) -> Floats:
        """Unit Fy, Fz and Mx at a point. The nearest plate passes forces to its edges, since its
        own dent is no distortion. The couple spreads over all the plates in line with it."""
        panels, nodes = self.panels, self.strips.nodes
        panel = self._face_at(point)
        share = (dot(panels.tangent, point - panels.start) / panels.width).clip(0, 1)[panel]
        shares = np.array([1 - share, share])
        if panels.is_free[panel].any():
            shares = 1.0 * ~panels.is_free[panel] if not panels.is_free[panel].all() else shares
        loads = np.zeros((len(nodes), 4, 3))
        loads[panels.edges[panel], 0, 0] = loads[panels.edges[panel], 1, 1] = shares
        couple = self._couple(panel)
        lever = point - shares @ nodes[panels.edges[panel]]
        return loads.reshape(-1, 3) + np.outer(couple, (-lever.imag, lever.real, 1))

    def _face_at(self, point: complex) -> int:
        """At a corner or a junction it is the flange, which lies across the way to the centroid."""
        panels = self.panels
        distance = panels.distance(point)
        near = np.flatnonzero(distance <= distance.min() + panels.thickness.max())
        if len(flat := near[~panels.is_curved[near]]):
            near = flat
        return int(
            near[np.abs(cross(panels.tangent[near], point + 0 * panels.start[near])).argmax()]
        )

    def _couple(self, panel: int) -> Floats:
        panels, strips = self.panels, self.strips
        if panels.is_curved[panel]:  # nothing bears on one facet of a tube
            forces = 1j * strips.nodes
        else:
            tangent = panels.tangent[panel]
            off = np.abs(cross(tangent, strips.nodes - panels.start[panel]))
            in_line = (off < panels.thickness[panel] / 10)[strips.ends].all(axis=1)
            widths = totals(strips.ends, (np.abs(strips.chords) * in_line).repeat(2))
            forces = 1j * widths * (strips.nodes - widths @ strips.nodes / widths.sum())
        return self._on_nodes(forces / cross(strips.nodes, forces).sum())

    def _on_nodes(self, forces: Points) -> Floats:
        return np.pad(as_columns(forces), ((0, 0), (0, 2))).ravel()

    def twisting(self, remains: Floats) -> Floats:
        """A unit couple, shared by the uniform torsion of what remains of each strip."""
        strips = self.strips
        shares = remains * np.abs(strips.chords) * strips.stiffness[:, 5, 5]
        couples = totals(strips.ends, shares.repeat(2) / (2 * shares.sum()))
        return np.outer(couples, (0, 0, 0, 1)).reshape(-1, 1)

    def _spread(self, values: Floats, direction: complex) -> Floats:
        """The load of [strip, end, load] for a unit of width, which acts in one direction."""
        matrices, strips = self._matrices, self.strips
        along = direction / (strips.chords / np.abs(strips.chords))
        _, across, out = matrices.motions
        motion = along.real[:, None, None] * across + along.imag[:, None, None] * out
        blocks = np.einsum("spi,sp,spl->sil", motion, matrices.weights, matrices.spread(values))
        loads = np.zeros((self.size, values.shape[-1]))
        np.add.at(loads, strips.unknowns, blocks)
        return loads

    def in_bend(self, inwards: complex) -> tuple[Floats, Floats]:
        """The radial loads of unit N, My, Mz and B at a unit curvature, and the stiffness of the
        fibers that are stretched as they move off their radius (von Kármán)."""
        strips = self.strips
        loads = self._spread(strips.unit_stresses * strips.thickness[:, None, None], inwards)
        EA = totals(strips.ends, (np.abs(strips.chords) * strips.stiffness[:, 0, 0] / 2).repeat(2))
        radial = block_diag(*[[inwards.real, inwards.imag, 0, 0]] * len(EA)) * np.sqrt(EA)[:, None]
        plane = np.column_stack([np.ones(len(EA)), as_columns(strips.nodes)]) * np.sqrt(EA)[:, None]
        rest = radial - plane @ np.linalg.lstsq(plane, radial, rcond=None)[0]
        return loads, rest.T @ rest

    def fixity(self, panel: int) -> Floats:
        """How far the other walls clamp each edge of a plate in a square buckle, from 0 to 1."""
        if panel not in self._fixities:
            panels = self.panels
            width, others = panels.width[panel], panels.of_strip != panel
            powers = (pi / width / panels.orthotropy[1][panel]) ** np.arange(5)
            K = self._assembled(np.tensordot(powers, self._matrices.blocks, 1), others)
            turns = 4 * panels.edges[panel] + 3
            K[turns, turns] += (own := 6 * panels.stiffness[panel, 4] / width)
            is_free = np.diag(K) > 0
            is_free[turns[:, None] - (1, 2, 3)] = False
            unit = np.eye(self.size)[is_free][:, turns]
            compliance = unit.T @ solve(K[np.ix_(is_free, is_free)], unit, assume_a="pos")
            self._fixities[panel] = 1 - own * np.diag(compliance)
        return self._fixities[panel]

    def vibration(self, k: float, masses: Floats) -> Vibration:
        """With the mass of each strip for a unit of area."""
        matrices = self._matrices
        weighted = matrices.motions * (masses[:, None] * matrices.weights)[..., None]
        M = self._assembled((weighted.swapaxes(-1, -2) @ matrices.motions).sum(axis=0))
        K, rigid = self._stiffness(k), self._rigid
        # Turned over, since the lowest roots have to be accurate.
        kept, shapes = eigh(inertia := rigid.T @ M @ rigid, rigid.T @ K @ rigid)
        free, modes = eigh(M, K, subset_by_index=(self.size - 6, self.size - 1))
        in_plane = np.flatnonzero(np.sum(shapes[:3] * (inertia[:3, :3] @ shapes[:3]), 0) > kept / 2)
        across = in_plane[:-4:-1]
        # The n-th root of the whole section is below the n-th of the rigid one.
        distorted = free[(across - len(kept)).clip(-6)].clip(kept[across])
        own = free[self.strips.distortion(modes.T) > OWN_MODE].max(initial=free[0])
        momenta = inertia[:3, :3] @ shapes[:3, across] / np.sqrt(kept[across])
        return Vibration(1 / kept[across], 1 / distorted, momenta, float(1 / own))
