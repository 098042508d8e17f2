"""A Model's shell members as a mesh with constraints, springs, loads and masses on its dofs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..arrays import Floats, Ints, totals
from ..collocation import collocation
from ..frame.discretize import CAPABILITIES as FRAME
from ..model.attachments import Attachment, Foundation, LineMass, PointMass, Support
from ..model.features import Capabilities, Feature
from ..model.loads import LineLoad, Load, PointLoad, SelfWeight, Settlement, Temperature
from ..model.member import Member
from ..model.model import Model
from ..model.names import PLANE_NORMALS
from ..model.pieces import Pieces
from ..model.thermal import expansions
from ..progress import checkpoint
from .attachments import Attached
from .cuts import Cut, Cuts, quadrature, runs
from .grips import Forms, Grip, motions, stiffened
from .mesh import ShellMesh
from .plates import plate_inertia
from .rows import Entry, Rows

CAPABILITIES = Capabilities(FRAME.takes | {Feature.COUPLED_LAMINATE})
"""Of a frame with shells in it. What only a beam can be stays one."""


@dataclass(frozen=True, eq=False)
class Joint:
    """A place of a shell member that moves with a section of the frame."""

    member: int
    x: float
    side: int
    """At a hinge, -1 for the part before it and 1 for the part after."""
    center: Floats
    """The shear center of that section, in global coordinates."""


@dataclass(frozen=True, eq=False)
class Loads:
    forces: Floats
    """[dof]"""
    factors: Floats
    """Of the rows of `ShellModel.loads`, which are part of those forces."""
    free_strain: Floats | None
    """[element, i, j]"""
    settlements: Floats
    """[row]: the values of `ShellModel.constraints`."""


class ShellModel:
    """The dofs are six for each node, and then masters: the motions of cuts that keep their shape.

    `constraints` are rows that are zero, or have the value of a settlement. `springs` and `masses`
    have a size for each row. `ties` has the seven freedoms of each of the joints that are `tied`,
    in global axes. What `is_at_joint` is left to the frame. `fixed` overrides what supports fix.
    """

    def __init__(
        self,
        model: Model,
        mesh: ShellMesh,
        pieces: Pieces | None = None,
        joints: Sequence[Joint] = (),
        fixed: Mapping[Support, tuple[bool, ...]] | None = None,
        is_at_joint: Callable[[Member, float], bool] = lambda *_: False,
    ) -> None:
        self.model, self.mesh, self.pieces = model, mesh, pieces or Pieces(model)
        self.cuts, self._is_at_joint = Cuts(model, mesh), is_at_joint
        self._fixed = model.connections.fixed if fixed is None else fixed
        self.masters: list[Cut] = []
        """For each master dof, its cut."""
        self._held: list[Entry] = []
        self._springs: list[Entry] = []
        self._is_tied = np.zeros(len(mesh.nodes), dtype=bool)
        ties = {k: forms for k, joint in enumerate(joints) if (forms := self._tie(joint))}
        for support in filter(self.has, model.supports):
            self._support(support)
        for foundation in filter(self.has, model.foundations):
            checkpoint()
            self._foundation(foundation)
        self._plane()
        self.count = 6 * len(mesh.nodes) + len(self.masters)
        self.tied = list(ties)
        self.ties = Rows.of([Entry(forms) for forms in ties.values()], self.count)
        self.constraints = Rows.of(self._held, self.count)
        self.springs = Rows.of(self._springs, self.count)

    def has(self, item: Attachment) -> bool:
        """Whether it acts on the shell, and not on the frame."""
        is_shell = self.model.index[item.member] in self.cuts.of
        return is_shell and (
            len(item.places) > 1 or not self._is_at_joint(item.member, *item.places)
        )

    def _attached(self, item: Attachment) -> Attached:
        return Attached(item, self.cuts, self.pieces)

    def _cut_at(self, item: Attachment) -> Cut:
        return self.cuts.nearest(self.model.index[item.member], item.places[0])

    def _new_dofs(self, cut: Cut, count: int) -> Ints:
        self.masters += [cut] * count
        return 6 * len(self.mesh.nodes) + len(self.masters) - count + np.arange(count)

    def _tie(self, joint: Joint) -> Forms | None:
        """None for the second of two members that share the cut."""
        cut = self.cuts.nearest(joint.member, joint.x, joint.side)
        if self._is_tied[cut.nodes].all():
            return None
        self._is_tied[cut.nodes] = True
        grip, rigid = stiffened(cut, cut, (1, 1j), self._new_dofs, is_plane=True, contracts=True)
        self._held.append(Entry(rigid))
        return motions(cut, grip, grip, grip, grip, [joint.center] * 2)

    def _support(self, support: Support) -> None:
        fixed = np.array(self._fixed.get(support, support.fixed))
        forms, *shape = self._attached(support).held_at(
            self._cut_at(support), fixed, self._new_dofs
        )
        self._held += map(Entry, shape)
        self._hold(support, forms, np.flatnonzero(fixed), 1.0)

    def _hold(self, item: Support | Foundation, forms: Forms, fixed: Ints, length: float) -> None:
        if len(fixed):
            self._held.append(Entry(forms[fixed], item, freedoms=fixed))
        if len(sprung := np.flatnonzero(item.springs)):
            sizes = length * np.take(item.springs, sprung)
            self._springs.append(Entry(forms[sprung], item, sizes, sprung))

    def _foundation(self, item: Foundation) -> None:
        attached, fixed = self._attached(item), np.flatnonzero(item.fixed)
        lengths = self._shared(attached.sites, item.places, lambda x: np.ones((len(x), 1)))
        holds_twist = any(item.fixed[3:6]) or any(item.springs[3:6])
        for cut, length in zip(attached.sites, lengths[:, 0].tolist(), strict=True):
            # Held at a joint as well as beside it, the joint would be clamped.
            own = fixed[: 0 if self._is_tied[cut.nodes].all() else None]
            self._hold(item, attached.held_along(cut, holds_twist), own, length)

    def _plane(self) -> None:
        """The mean motion of each cut stays in the plane of the analysis, and does not twist."""
        if not self.model.plane:
            return
        held = np.zeros((2, 7))
        held[0, :3] = PLANE_NORMALS[self.model.plane]
        for cut in (cut for own in self.cuts.whole.values() for cut in own):
            if not self._is_tied[cut.nodes].all():
                grip, held[1, 3:6] = Grip.mean(cut), cut.axes[0]
                forms = motions(cut, grip, grip, grip, grip, [cut.origin] * 2)
                self._held.append(Entry(forms.combined(held), self.model.plane))

    def _shared(
        self,
        sites: list[Cut],
        span: tuple[float, ...],
        density: Callable[[Floats], Floats],
        degree: int = 1,
    ) -> Floats:
        """[site, k]: the consistent shares of what is spread over a span as [x, k]."""
        parts = list(quadrature(np.array([cut.x for cut in sites]), self.mesh.order, span, degree))
        values = [weights @ density(x) for _, x, weights in parts]
        shares = np.zeros((len(sites), values[0].shape[1]))
        for (own, *_), value in zip(parts, values, strict=True):
            shares[own] += value
        return shares

    @cached_property
    def masses(self) -> Rows:
        """Those that were added to the members."""
        entries = []
        for item in filter(self.has, self.model.masses):
            attached = self._attached(item)
            sites = [(self._cut_at(item), 1.0)]
            if isinstance(item, LineMass):
                sites = list(zip(attached.sites, self._lengths(item, attached), strict=True))
            entries += [
                Entry(attached.carried(cut)[np.arange(3)], item, item.mass * size)
                for cut, size in sites
                if size
            ]
        return Rows.of(entries, self.count)

    def _lengths(self, item: LineMass, attached: Attached) -> list[float]:
        def density(x: Floats) -> Floats:
            return polyval((x[:, None] - item.span[0]) / np.ptp(item.span), item.polynomial)

        return self._shared(attached.sites, item.span, density, len(item.polynomial))[:, 0].tolist()

    @cached_property
    def loads(self) -> Rows:
        """The nodal forces of all loads but the weight of the walls."""
        entries = [Entry(forms, load) for load in self.model.loads for forms in self._forces(load)]
        return Rows.of(entries, self.count)

    def _forces(self, load: Load) -> Iterator[Forms]:
        checkpoint()
        if isinstance(load, SelfWeight):
            masses: list[PointMass | LineMass] = self.model.weighed(load)[1]
            for mass in masses:
                yield from self._forces(load.on_mass(mass))
        elif isinstance(load, PointLoad) and self.has(load):
            forces = np.append(load.vectors(load.at), load.factor * load.bimoment)
            yield self._attached(load).carried(self._cut_at(load)).combined(forces[None])
        elif isinstance(load, LineLoad) and self.has(load):
            attached = self._attached(load)
            shares = self._shared(
                attached.sites,
                load.span,
                lambda x: np.array([load.vectors(own).ravel() for own in x.tolist()]),
                1 + len(load.polynomial),
            )
            for cut, forces in zip(attached.sites, np.pad(shares, ((0, 0), (0, 1))), strict=True):
                if forces.any():
                    yield attached.carried(cut, on_wall=True).combined(forces[None])

    def bridged(self, loads: Loads, member: Member) -> Iterator[tuple[LineLoad, float, float]]:
        """The stretches of line loads that act only at their two ends, as beside an opening."""
        for load in self.model.loads:
            if not (isinstance(load, LineLoad) and load.member is member):
                continue
            if loads.factors[self.loads.of_owner(load)].any():
                x = np.array([cut.x for cut in self._attached(load).sites])
                for start, end in (x[own] for own in runs(x, self.mesh.order) if len(x[own]) == 2):
                    if load.span[0] < (start + end) / 2 < load.span[1]:
                        yield load, start, end

    @cached_property
    def nodal_masses(self) -> dict[Member, Floats]:
        """[node]: of the walls, stiffeners and rods of each member."""
        mesh, rule = self.mesh, collocation(self.mesh.order + 1)
        places, rods = mesh.nodes[mesh.elements], mesh.rods
        first = np.einsum("ai,eijk->eajk", rule.derivative, places)
        areas = np.linalg.norm(np.cross(first, rule.derivative @ places), axis=-1)
        per_area = np.array([plate_inertia(plate)[0] for plate in mesh.plates])[mesh.plate]
        walls = areas * np.outer(rule.weights, rule.weights) * per_area[:, None, None]
        lengths = np.linalg.norm(rule.derivative @ mesh.nodes[rods.nodes], axis=-1) * rule.weights
        count = len(mesh.nodes)
        return {
            self.model.members[k]: totals(
                mesh.elements[mesh.member == k], walls[mesh.member == k], count
            )
            + totals(
                rods.nodes[rods.member == k],
                (rods.mass[:, None] * lengths)[rods.member == k],
                count,
            )
            for k in self.cuts.of
        }

    def under(self, loads: Sequence[Load]) -> Loads:
        """Some of the model's."""
        factors, settlements = np.zeros(len(self.loads)), np.zeros(len(self.constraints))
        weights, strain = np.zeros((len(self.mesh.nodes), 6)), np.zeros(self.mesh.x.shape)
        for load in loads:
            factors[self.loads.of_owner(load)] = self.loads.sizes[self.loads.of_owner(load)]
            if isinstance(load, SelfWeight):
                for member in self.model.weighed(load)[0]:
                    if member in self.nodal_masses:
                        weights[:, :3] += np.outer(self.nodal_masses[member], load.acceleration)
            elif isinstance(load, Temperature) and self.has(load):
                own = self.cuts.walls_of(self.model.index[load.member])
                strain[own] += self._free_strain(load, own)
            elif isinstance(load, Settlement):
                own = self.constraints.of_owner(load.support)
                given = np.take(load.motions, self.constraints.freedoms[own])
                settlements[own] += load.factor * given
        forces = self.loads.matrix.T @ factors
        forces[: weights.size] += weights.ravel()
        return Loads(forces, factors, strain if strain.any() else None, settlements)

    def _free_strain(self, load: Temperature, elements: Ints) -> Floats:
        """Along the fibers only, so that a cut which keeps its shape is not stressed.

        An arc would then open instead of growing. So all of its fibers get the same elongation.
        """
        member, points = load.member, self.mesh.point[elements]
        expansion = expansions(member)
        rise = load.rise + load.gradient[0] * points.real + load.gradient[1] * points.imag
        _, about_y, about_z = member.axis.curvature / member.stretch_at(0)
        stretch = 1 + about_y * points.imag - about_z * points.real
        own = expansion[self.mesh.wall[elements] % len(expansion), None, None]
        return load.factor * own * rise / stretch
