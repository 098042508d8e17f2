"""The kind and the place of a mode of buckling or vibration.

A mode is global if its sections stay rigid. If they don't, it is local where the folds stay in
place, so that no wall moves in its own plane, and else distortional. The stresses that do most of
the work in a buckle tell shear from crushing under a load.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Floats, Ints, Points, dot, totals
from ..model.member import Member
from ..model.model import Model
from . import places
from .element import Elements

# A section is rigid if less than this share of the energy stretches and bends its walls across,
# and less than the next share of the squared motion is left by the best rigid one. A beam model is
# then about a tenth too stiff.
RIGID_ENERGY, RIGID_MOTION = 0.06, 0.1
# Folds stay in place if they move by less than this share of the largest motion. The second share
# holds for a tube, and for folds that a buckling wall only drags along.
FOLDS_AT_REST, LOOSELY_AT_REST = 0.25, 0.7
# They are dragged along if less than this share of the energy stretches the walls.
DRAGGED = 0.05
# Stresses across the member crush a wall if they do this share of the work.
CRUSHING = 0.3
# A global mode is pure if the rest is less than this share of its squared motion.
PURE = 0.01
# In sizes of the section: how far from a load a wall is crushed, or a section distorted.
CRUSHED_WITHIN, DISTORTED_WITHIN = 1.0, 0.25
# A wall is curved if its radius is less than so many thicknesses.
FLAT = 1e4


@dataclass(frozen=True)
class ModeName:
    kind: str
    """Of a global mode "flexural", "torsional", "flexural-torsional", "lateral-torsional" or, in
    vibration, "axial". Else "lateral-distortional", "distortional", "local" or "shear"."""
    member: Member
    x: float
    where: str
    """Such as "in the web, at a hole"; empty for a global mode."""
    energy: float
    """Twice that in the walls. With x K x = 1, the rest of 1 is in beams, springs and rods."""


def name_modes(
    model: Model, elements: Elements, motions: Floats, prestress: Floats | None = None
) -> list[ModeName]:
    """`motions` is [mode, node, 6]. For buckling, `prestress` is the motion [node, 6] under the
    loads, or their elastic strains, as `Elements.strains` gives them."""
    if prestress is not None and prestress.ndim == 2:
        prestress = elements.strains(prestress)
    forces = None if prestress is None else elements.stresses_of(prestress)[..., :3]
    sections: dict[int, _Sections] = {}
    names = []
    for motion in motions:
        strains = elements.strains(motion)
        energy = ((elements.stresses_of(strains) * strains).sum(axis=2) * elements.areas).sum(1)
        index = int(totals(elements.mesh.member, energy).argmax())
        if index not in sections:
            sections[index] = _Sections(model.members[index], index, elements)
        names.append(_Mode(model, sections[index], motion, strains, energy, forces).name())
    return names


class _Sections:
    """The Gauss points of a member's walls. Arrays are [element, point]."""

    def __init__(self, member: Member, index: int, elements: Elements) -> None:
        mesh, self.member, self.elements = elements.mesh, member, elements
        self.own = np.flatnonzero((mesh.member == index) & (mesh.wall >= 0))
        self.stiffeners = np.flatnonzero((mesh.member == index) & (mesh.wall < 0))
        self.surface = elements.surface[self.own]
        self.x, self.point = self.at_points(mesh.x[self.own]), self.at_points(mesh.point[self.own])
        self.axes = member.axis.axes(self.x)
        thickness = np.array([plate.thickness for plate in mesh.plates])[mesh.plate[self.own]]
        self.volume = self.surface.area * thickness[:, None]
        self.is_curved = np.abs(self.surface.curvature[:, 0, 1, 1]) * thickness > 1 / FLAT
        stations = mesh.stations.get(index, np.array([0, member.length]))
        slab = (np.searchsorted(stations, self.x.mean(axis=1)) - 1).clip(0, len(stations) - 2)
        along = 2 * (self.x - stations[slab, None]) / np.diff(stations)[slab, None] - 1
        self.slab: Ints = np.unique(slab, return_inverse=True)[1]
        self._basis = legendre.legvander(along, mesh.order)

    def at_points(self, values: Floats | Points) -> Any:
        return values.reshape(len(values), -1) @ self.elements.rule.gauss.values.T

    def mean(self, values: Floats | Points) -> Any:
        """Over the section at each point: between two cuts, the best polynomial in x."""
        sums = np.zeros((self.slab.max() + 1, self._basis.shape[2], 1), values.dtype)
        np.add.at(sums, self.slab, self._basis.swapaxes(1, 2) @ (self.volume * values)[..., None])
        return (self._basis @ (self._inverse_products @ sums)[self.slab])[..., 0]

    @cached_property
    def _inverse_products(self) -> Floats:
        sums = np.zeros((self.slab.max() + 1, *self._basis.shape[2:] * 2))
        np.add.at(
            sums, self.slab, self._basis.swapaxes(1, 2) @ (self.volume[..., None] * self._basis)
        )
        return np.linalg.pinv(sums, 1e-10)

    def squared(self, values: Floats | Points) -> float:
        return float((self.volume * np.abs(values) ** 2).sum())


class _Mode:
    def __init__(
        self,
        model: Model,
        sections: _Sections,
        motion: Floats,
        strains: Floats,
        energy: Floats,
        forces: Floats | None,
    ) -> None:
        self.model, self.sections, self.strains, self.energy = model, sections, strains, energy
        self.elements, own = sections.elements, sections.own
        self.forces = None if forces is None else forces[own]
        self.nodal = motion[self.elements.nodes[own], :3]
        self.moved = self.elements.rule.gauss.values @ self.nodal
        self.along, y, z = np.einsum("epab,epb->aep", sections.axes, self.moved)
        self.across = y + 1j * z
        self.arm = sections.point - sections.mean(sections.point)
        self.shift = sections.mean(self.across)
        turning = sections.mean(dot(1j * self.arm, self.across - self.shift))
        self.twist = turning / sections.mean(np.abs(self.arm) ** 2).clip(1e-300)
        self.distortion = self.across - self.shift - 1j * self.arm * self.twist

    def name(self) -> ModeName:
        sections, mesh = self.sections, self.elements.mesh
        member, energy = sections.member, float(self.energy.sum())
        if self.energy[ribs := sections.stiffeners].sum() > self.energy[sections.own].sum():
            x = float(mesh.x[ribs[self.energy[ribs].argmax()]].mean())
            return ModeName("local", member, x, "in a stiffener", energy)
        kind, is_global = self._kind()
        sizes = np.abs(self.across if is_global else self.distortion)
        # The first of equal peaks, so that round-off does not choose.
        peak = np.where(sizes > 0.999 * sizes.max(), sections.x, np.inf).argmin()
        x, wall = float(sections.x.flat[peak]), int(mesh.wall[sections.own][peak // sizes.shape[1]])
        if is_global:
            return ModeName(kind, member, x, "", energy)
        if kind == "lateral-distortional":
            wall = int(totals(mesh.wall[sections.own], self._across_energy).argmax())
        where = f"in {places.part_of(member, wall, complex(sections.point.flat[peak]))}"
        cause = places.opening_near(self.model, member, wall, x)
        if not cause and self._work[1] > CRUSHING:
            cause = places.action_near(self.model, member, x, CRUSHED_WITHIN, spread=True)
        elif not cause and "distortional" in kind and self._is_concentrated(x):
            cause = places.action_near(self.model, member, x, DISTORTED_WITHIN, spread=False)
        return ModeName(kind, member, x, f"{where}, at {cause}" if cause else where, energy)

    def _kind(self) -> tuple[str, bool]:
        """And whether it is global."""
        sections = self.sections
        energy = self.energy[sections.own]
        motion = sections.squared(self.across) + sections.squared(self.along)
        distorted = sections.squared(self.distortion) / motion
        is_rigid = distorted < RIGID_MOTION
        if is_rigid and self._across_energy.sum() < RIGID_ENERGY * energy.sum():
            return self._global_kind(), True
        in_plane = np.abs((self.moved * sections.surface.axes[:, :, 1]).sum(axis=2)).max()
        in_plane /= np.abs(self.across).max()
        is_tube = energy[sections.is_curved].sum() > energy.sum() / 2
        is_dragged = self.forces is not None and self._stretching < DRAGGED * energy.sum()
        at_rest = LOOSELY_AT_REST if not is_rigid and (is_tube or is_dragged) else FOLDS_AT_REST
        if in_plane < at_rest:
            return "shear" if self._work[2] > max(self._work[:2]) else "local", False
        if not is_rigid:
            return "distortional", False
        kind = self._global_kind()
        if kind == "lateral-torsional":
            return "lateral-distortional", False
        # Walls that lag a little behind their folds leave a flexural mode what it is.
        if kind == "flexural" and self._across_energy.sum() < 2 * RIGID_ENERGY * energy.sum():
            return kind, True
        return "distortional", False

    def _global_kind(self) -> str:
        sections = self.sections
        if self.forces is None and self._is_axial:
            return "axial"
        member = sections.member
        constants = member.section_at(member.length / 2).constants
        center = constants.shear_center - constants.centroid - (sections.point - self.arm)
        flexure = sections.squared(self.shift + 1j * center * self.twist)
        twist = sections.squared((self.arm - center) * self.twist)
        if twist < PURE * flexure:
            return "flexural"
        if self.forces is not None and self._work_of_axial_force() < 0.5:
            return "lateral-torsional"
        return "torsional" if flexure < PURE * twist else "flexural-torsional"

    @property
    def _is_axial(self) -> bool:
        """A member that a swaying frame only carries along itself has its energy in bending."""
        sections, own = self.sections, self.sections.own
        if sections.squared(sections.mean(self.along)) <= sections.squared(self.across):
            return False
        stretch = sections.mean(self.strains[own][..., 0])
        energy = self.elements.moduli[own][:, :1, 0] * stretch**2 * sections.surface.area
        return bool(energy.sum() > self.energy[own].sum() / 4)

    @cached_property
    def _across_energy(self) -> Floats:
        """[element]: of N22 and M22, which a beam's walls are free of."""
        own = self.sections.own
        moduli = self.elements.moduli[own]
        stresses = (self.strains[own] @ moduli)[..., [1, 4]]
        density = (stresses**2 / moduli[:, None, [1, 4], [1, 4]]).sum(axis=2)
        return (density * self.sections.surface.area).sum(axis=1)

    @property
    def _stretching(self) -> float:
        """Twice the energy of the membrane strains."""
        own = self.sections.own
        strains = self.strains[own][..., :3]
        density = (strains @ self.elements.moduli[own][:, :3, :3] * strains).sum(axis=2)
        return float((density * self.sections.surface.area).sum())

    def _is_concentrated(self, x: float) -> bool:
        """The distortion is much greater here than along most of the member."""
        sections = self.sections
        density = totals(sections.slab, self._across_energy)
        density /= totals(sections.slab, sections.volume.sum(axis=1))
        mean = self._across_energy.sum() / sections.volume.sum()
        return bool(
            density[sections.slab[np.abs(sections.x - x).min(axis=1).argmin()]] > 2.5 * mean
        )

    @cached_property
    def _slopes(self) -> Floats:
        """[element, point, 3]: what N11, N22 and N12 work on, times the area."""
        surface = self.sections.surface
        rates = surface.inverse @ (self.elements.rule.gauss.slopes @ self.nodal[:, None])
        products = rates @ rates.swapaxes(2, 3)
        return products[..., [0, 1, 0], [0, 1, 1]] * (1, 1, 2) * surface.area[..., None]

    @cached_property
    def _work(self) -> Floats:
        """The shares of N11, N22 and N12."""
        if self.forces is None:
            return np.zeros(3)
        work = (self.forces * self._slopes).sum(axis=(0, 1))
        return work / (work.sum() or 1)

    def _work_of_axial_force(self) -> float:
        """As a share."""
        assert self.forces is not None
        thickness = self.sections.volume / self.sections.surface.area
        uniform = self.sections.mean(self.forces[..., 0] / thickness) * thickness
        return float(
            (uniform * self._slopes[..., 0]).sum() / ((self.forces * self._slopes).sum() or 1)
        )
