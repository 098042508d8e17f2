"""What the estimates share: the thin-walled beams of a solution, by section, and their forces."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...collocation import collocation
from ...model.chains import joined_places
from ...model.material import Material
from ...model.member import Member
from ...model.names import BEAM, RIGID
from ...model.section import Section
from ...results.solution import Solution
from ...section.flows import ALONG
from ...section.stresses import FROM_FRAME
from ...strip.flexibility import Flexibility
from ...strip.matrices import Matrices
from ..walls import TAPER_STRIDE, wall_check
from .loads import WallLoad, wall_loads
from .spans import Spans, wall_point


@dataclass(frozen=True, eq=False)
class ThinWalls:
    """Of one section and material."""

    section: Section
    material: Material
    matrices: Matrices
    flexibility: Flexibility

    @cached_property
    def nearest_walls(self) -> tuple[Ints, Floats]:
        """For each strip its wall of the section, and the fraction along that of its middle."""
        assert self.section.profile.flows
        thin, strips = self.section.profile.flows.section, self.matrices.strips
        middles = strips.nodes[strips.ends].mean(axis=1)[:, None] + self.section.constants.centroid
        wall = thin.walls.curves.distance(middles).argmin(axis=1)
        return wall, thin.walls.curves[wall].fraction_nearest(middles[:, 0])

    @cached_property
    def strip_flows(self) -> Floats:
        """[strip, 4]: the shear flows of unit Vy, Vz, Tsv and Tw."""
        flows = self.section.profile.flows
        assert flows
        wall, fraction = self.nearest_walls
        unit = flows.of_shear(1), flows.of_shear(1j), flows.of_uniform_torque
        along = np.array([*unit, flows.of_warping_torque])[..., wall]
        way = self.matrices.strips.chords / flows.section.walls.curves[wall].tangent(fraction)
        return np.einsum("sp,rps,s->sr", ALONG.interpolation(fraction), along, np.sign(way.real))

    @cached_property
    def panel_flows(self) -> Floats:
        """Likewise the mean of each plate."""
        panels = self.flexibility.panels
        way = np.sign((panels.strips.chords / panels.tangent[panels.of_strip]).real)
        return np.column_stack([panels.mean(way * own) for own in self.strip_flows.T])


@lru_cache(maxsize=256)
def thin_walls(section: Section, material: Material) -> ThinWalls | None:
    check = wall_check(section, material)
    return (
        ThinWalls(section, material, check.matrices, Flexibility(check.strips)) if check else None
    )


class Beams:
    """Arrays are [element, point], as in the solution."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.model, mesh = solution, solution.model, solution.mesh
        self.along = collocation(solution.motions.shape[2])
        self.weights = mesh.element_length[:, None] * self.along.weights
        distance = mesh.x[mesh.left, None] + mesh.element_length[:, None] * self.along.points
        piece = mesh.element_member.repeat(distance.shape[1])
        self.x = solution.along_member(piece, distance.ravel()).reshape(distance.shape)
        owners = np.array([self.model.index[own.member] for own in solution.pieces])
        self.owner: Ints = owners[mesh.element_member]
        self._first = np.searchsorted(self.owner, np.arange(len(self.model.members) + 1))
        self._shells = set(solution.shells.mesh.member.tolist() if solution.shells else ())

    @cached_property
    def spans(self) -> Spans:
        return Spans(self.model)

    @cached_property
    def wall_loads(self) -> list[WallLoad]:
        return list(wall_loads(self.solution))

    @cached_property
    def bedded(self) -> dict[Member, complex]:
        """The members that are held on one wall all along, and where."""
        return {
            item.member: point
            for item in self.model.foundations
            if (point := wall_point(item, item.member.length / 2)) is not None
        }

    @cached_property
    def places(self) -> Floats:
        """Those of `Spans.place`."""
        start, next_ = np.array([self.spans.place(m, np.arange(2.0)) for m in self.model.members]).T
        return start[self.owner, None] + np.sign(next_ - start)[self.owner, None] * self.x

    @cached_property
    def chain(self) -> Ints:
        """Of each element."""
        return np.array([self.spans.chain[member] for member in self.model.members])[self.owner]

    @cached_property
    def corners(self) -> list[list[tuple[Member, float]]]:
        """The joints of just two beams, at an end of each."""
        members = self.model.members
        return [
            [(members[index], x) for index, x in places]
            for places in joined_places(self.model)
            if len(places) == 2
            and all(members[k].kind == BEAM and x in (0, members[k].length) for k, x in places)
        ]

    @cached_property
    def forces(self) -> Floats:
        """[2, element, point, 9]: the resultants that grow, and the constant ones."""
        growing, *constant = self.solution.resultants
        return np.array([growing, sum(constant, 0 * growing)])

    def elements(self, member: Member) -> slice:
        index = self.model.index[member]
        return slice(self._first[index], self._first[index + 1])

    def at(self, values: Floats, member: Member, x: Any) -> Floats:
        """[..., x, quantity] from [..., element, point, quantity]."""
        own = self.elements(member)
        starts, ends = self.x[own, 0], self.x[own, -1]
        x = np.clip(x, starts[0], ends[-1])
        k = np.searchsorted(starts, x, "right") - 1
        shares = self.along.interpolation((x - starts[k]) / (ends - starts)[k])
        return np.einsum("xp,...xpq->...xq", shares, values[..., own.start + k, :, :])

    @cached_property
    def _walls(self) -> list[ThinWalls | None]:
        """Of each piece. Some steps of a taper stand for those beside them."""
        pieces, found = self.solution.pieces, list[ThinWalls | None]()
        known: dict[tuple[int, int], ThinWalls | None] = {}
        for index, (member, own) in enumerate(pieces.of.items()):
            for rank in range(len(own)):
                nearest = own[min(round(rank / TAPER_STRIDE) * TAPER_STRIDE, len(own) - 1)]
                section = pieces[nearest].section
                if member.kind == RIGID or index in self._shells:
                    found.append(None)
                    continue
                if (key := (id(section), id(member.material))) not in known:
                    known[key] = thin_walls(section, member.material)
                found.append(known[key])
        return found

    def walls_at(self, member: Member, x: float) -> ThinWalls | None:
        return self._walls[self.solution.pieces.locate(member, x)[0]]

    @cached_property
    def groups(self) -> dict[ThinWalls, Ints]:
        """The elements of each section and material that has thin walls."""
        numbers = {walls: k for k, walls in enumerate(dict.fromkeys(self._walls))}
        number = np.array([numbers[own] for own in self._walls])[self.solution.mesh.element_member]
        return {walls: np.flatnonzero(number == k) for walls, k in numbers.items() if walls}

    def normal_energy(self) -> Floats:
        """[element]: twice that of the normal stresses that grow."""
        found = np.zeros(len(self.owner))
        for walls, elements in self.groups.items():
            strips = walls.flexibility.strips
            flows = strips.unit_stresses.mean(axis=1) * strips.thickness[:, None]
            compliance = np.abs(strips.chords) * np.linalg.inv(strips.stiffness)[:, 0, 0]
            density = (self.forces[0, elements][..., FROM_FRAME[:4]] @ flows.T) ** 2 @ compliance
            found[elements] = np.sum(density * self.weights[elements], axis=1)
        return found

    def largest_displacements(self) -> Floats:
        """[member]: of its walls across the axis, in the first state."""
        found = np.zeros(len(self.model.members))
        for walls, elements in self.groups.items():
            uy, uz, rx = np.moveaxis(self.solution.motions[0, elements, :, 1:4, None], 2, 0)
            levers = walls.flexibility.strips.nodes - walls.section.constants.shear_center
            moved = np.abs(uy + 1j * (uz + rx * levers)).max(axis=(1, 2))
            np.maximum.at(found, self.owner[elements], moved)
        return found


def critical_factor(growing: Floats, constant: Floats) -> Any:
    """The least λ ≥ 0 with Σ (constant + λ growing)² = 1, summed over the first axis."""
    a, b, c = (np.sum(own, axis=0) for own in (growing**2, growing * constant, constant**2))
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = (1 - c) / (b + np.sqrt(b**2 + a * (1 - c)))
    return np.where(c >= 1, 0.0, factor)
