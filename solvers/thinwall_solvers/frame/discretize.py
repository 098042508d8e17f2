"""A Model as a Frame of straight pieces."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.polynomial import Polynomial
from scipy.spatial.transform import Rotation

from ..arrays import Floats, gauss_rule
from ..model.attachments import Attachment, Foundation, LineMass, PointMass, Support
from ..model.features import UNCOUPLED, Capabilities, Feature
from ..model.imperfections import Bow
from ..model.loads import LineLoad, Load, PointLoad, SelfWeight, Settlement, Temperature
from ..model.member import Member
from ..model.model import Model
from ..model.names import PLANE_NORMALS
from ..model.pieces import Pieces
from ..model.thermal import free_strains
from . import model as frame
from .answers import solution_of
from .mesh import SHORTEST
from .second_order import Bow as PieceBow

CAPABILITIES = Capabilities(
    frozenset(Feature)
    - {Feature.SHELL_OF_REVOLUTION, Feature.LOAD_HISTORY, Feature.COUPLED_LAMINATE},
    UNCOUPLED,
)

Item = TypeVar("Item")


class FrameModel:
    """The frame has a member for each piece, and first the model's supports in their order."""

    def __init__(self, model: Model, allows_free_motions: bool = False) -> None:
        self.model, self.pieces = model, Pieces(model)
        self._members = tuple(map(self._member, range(len(self.pieces))))
        items = [*(item for load in model.loads for item in self._loads(load)), *self._masses()]

        def all_of(kind: type[Item]) -> tuple[Item, ...]:
            return tuple(item for item in items if isinstance(item, kind))

        self.frame = frame.Frame(
            self._members,
            tuple(map(self._support, [*model.supports, *(own for _, own in self.at_knots)])),
            all_of(frame.PointLoad),
            all_of(frame.LineLoad),
            tuple(
                self._bedding(item, index)
                for item in model.foundations
                for index in self.pieces.of[item.member]
            ),
            tuple(
                frame.Hinge(
                    hinge.name,
                    *self.pieces.locate(hinge.member, hinge.at),
                    (*hinge.released[:6], hinge.frees_warping),
                    hinge.springs,
                    hinge.continuous_warping,
                    whole=hinge.whole,
                )
                for hinge in model.connections.hinges
            ),
            all_of(frame.PointMass),
            tuple(self._joints()),
            plane_normal=PLANE_NORMALS.get(model.plane or ""),
            joins_touching=False,
            strains=all_of(frame.Strain),
            settlements=all_of(frame.Settlement),
            line_masses=all_of(frame.LineMass),
            allows_free_motions=allows_free_motions,
        )

    @cached_property
    def _centers(self) -> list[complex]:
        return [piece.member.stiffness_at(piece.knot)[1] for piece in self.pieces]

    @cached_property
    def tilts(self) -> dict[int, Floats]:
        """The axes of the pieces that follow the centroids of a haunch, as rows in the member's.
        As level steps, they would take the slope of that line as a torque."""
        found: dict[int, Floats] = {}
        for member, own in self.pieces.of.items():
            if member.is_haunched and member.is_centered and not self.model.plane:
                anchors, knots = zip(
                    *((self.pieces[k].anchor, self.pieces[k].knot) for k in own), strict=True
                )
                slopes = -np.gradient(anchors, knots)
                turns = 1j * slopes * np.arctan(np.abs(slopes)) / np.abs(slopes).clip(1e-300)
                vectors = np.column_stack([np.zeros(len(own)), turns.real, turns.imag])
                found |= dict(zip(own, Rotation.from_rotvec(-vectors).as_matrix(), strict=True))
        return found

    def _member(self, index: int) -> frame.Member:
        piece = self.pieces[index]
        member = piece.member
        constants, center = member.stiffness_at(piece.knot)
        mass = None if member.tension_only else member.mass_at(piece.knot)
        start, axes, anchor = piece.start, piece.axes, piece.anchor
        if index in self.tilts:
            axes, anchor = self.tilts[index] @ axes, 0j
            start = piece.position(piece.reach[0]) - piece.reach[0] * axes[0]
        return frame.Member(
            member.name,
            _triple(start),
            _triple(start + piece.length * axes[0]),
            _triple(axes[2]),
            constants,
            member.material.elastic,
            anchor - center,
            mass.about(center) if mass else None,
            member.kind,
            piece.taper,
            pins=self.model.connections.pins.get(self.model.index[member]),
            tension_only=member.tension_only,
            shear_flexibility=member.shear_flexibility_at(piece.knot)
            if self.model.shear_strain
            else (0, 0, 0),
            continues=index > self.pieces.of[member][0],
        )

    def _joints(self) -> Iterator[tuple[int, float, int, float]]:
        members, locate = self.model.members, self.pieces.locate
        for own in self.pieces.of.values():
            yield from ((k, self.pieces[k].length, k + 1, 0.0) for k in own[:-1])
        for joint in self.model.connections.joints:
            first = locate(members[joint.first], joint.first_x)
            yield (*first, *locate(members[joint.second], joint.second_x))

    def _on(self, item: Attachment, index: int) -> dict[str, Any]:
        piece, center = self.pieces[index], self._centers[index]
        point = None
        if item.on is not None or center:
            position = item.points(piece.knot)[0]
            # The centroid and the shear center stand for the whole section, which does not warp.
            is_whole = item.on in ("centroid", "shear center") or position == 0
            warping = None if is_whole else piece.section.profile.warping_at(position)
            arm = position - center
            x, y, z = self.tilts.get(index, np.eye(3))[:, 1:] @ (arm.real, arm.imag)
            point = frame.SectionPoint(complex(y, z), warping or 0.0, float(x))
        axes = tuple(map(_triple, piece.axes)) if index in self.tilts else "member"
        axes = axes if item.axes == "member" else item.axes
        return {
            "name": item.name,
            "member": index,
            "on": point,
            "global_axes": axes != "member",
            "skew": None if isinstance(axes, str) else axes,
        }

    def _bedding(self, item: Foundation, index: int) -> frame.Bedding:
        springs = np.divide(item.springs, self.pieces[index].stretch)
        return frame.Bedding(
            springs=tuple(springs.tolist()),
            fixed=item.fixed,
            by_supports=len(self.pieces.of[item.member]) > 1,
            **self._on(item, index),
        )

    def _at(self, item: Attachment) -> dict[str, Any]:
        index, distance = self.pieces.locate(item.member, item.places[0])
        return self._on(item, index) | {"at": distance}

    def _support(self, support: Support) -> frame.Support:
        fixed = self.model.connections.fixed.get(support, support.fixed)
        signs = tuple(sign * own for sign, own in zip(support.signs, fixed, strict=True))
        return frame.Support(fixed=fixed, springs=support.springs, signs=signs, **self._at(support))

    @cached_property
    def at_knots(self) -> list[tuple[int, Support]]:
        """For the foundations that fix an arc or a taper, by their number. Held all along each
        straight piece, it would lock at the steps between them."""
        found = []
        for number, item in enumerate(self.model.foundations):
            if any(item.fixed) and len(own := self.pieces.of[item.member]) > 1:
                # Beside a support of the same kind, the two would clamp it.
                taken = [
                    s.at
                    for s in self.model.supports
                    if s.member is item.member
                    if any(any(s.fixed[k : k + 3]) and any(item.fixed[k : k + 3]) for k in (0, 3))
                ]
                options: dict[str, Any] = {"on": item.on, "axes": item.axes, "name": item.name}
                for start, knot, end in (self.pieces[k].stations for k in own):
                    if not any(start <= x <= end for x in taken):
                        found.append((number, Support(item.member, knot, item.fix, **options)))
        return found

    def _masses(self) -> Iterator[frame.PointMass | frame.LineMass]:
        for item in self.model.masses:
            if isinstance(item, PointMass):
                yield frame.PointMass(mass=item.mass, **self._at(item))
                continue
            for index, span, shares in self._parts(item):
                size = item.mass / self.pieces[index].stretch
                polynomial: Any = tuple((Polynomial(item.polynomial) * size)(shares).coef)
                yield frame.LineMass(span=span, polynomial=polynomial, **self._on(item, index))
        for bar, joints in self._bar_joints.items():
            if mass := bar.mass_at(0):
                halves = np.diff([0, *(joints[1:] + joints[:-1]) / 2, bar.length])
                for x, length in zip(joints.tolist(), halves.tolist(), strict=True):
                    place = {"name": bar.name, "member": self.pieces.of[bar][0], "at": x}
                    yield frame.PointMass(
                        mass=mass.per_length * length, on=frame.SectionPoint(0j), **place
                    )

    def _parts(
        self, item: LineLoad | LineMass
    ) -> Iterator[tuple[int, tuple[float, float], Polynomial]]:
        """Each piece under it, its span there, and the share of its whole span along that one."""
        for index, a, b in self.pieces.covering(item.member, *item.span):
            piece, shares = (
                self.pieces[index],
                np.array([a - item.span[0], b - a]) / np.ptp(item.span),
            )
            yield index, (piece.distance(a), piece.distance(b)), Polynomial(shares)

    @cached_property
    def _bar_joints(self) -> dict[Member, Floats]:
        """Of each tension-only bar: the places at which it is held, in order."""
        model = self.model
        if not (bars := [member for member in model.members if member.tension_only]):
            return {}
        places = {
            bar: [*model.connections.pins.get(model.index[bar], (0, bar.length))] for bar in bars
        }
        held = [(support.member, support.at) for support in model.supports]
        for joint in model.connections.joints:
            held += [
                (model.members[joint.first], joint.first_x),
                (model.members[joint.second], joint.second_x),
            ]
        for member, x in held:
            if (
                member in places
                and np.abs(np.subtract(places[member], x)).min() > SHORTEST * member.length
            ):
                places[member].append(x)
        return {bar: np.sort(own) for bar, own in places.items()}

    def _loads(self, load: Load) -> Iterator[frame.Load]:
        group: dict[str, Any] = {"constant": load.constant, "case": load.case}
        common: dict[str, Any] = group | {"global_axes": True, "skew": None}
        if isinstance(load, PointLoad):
            forces = _seven(load.vectors(load.at), load.factor * load.bimoment)
            yield frame.PointLoad(forces=forces, **self._at(load) | common)
        elif isinstance(load, LineLoad) and load.member.tension_only:
            on = self._on(load, self.pieces.of[load.member][0]) | common
            for x, vectors in _at_joints(load, self._bar_joints[load.member]):
                yield frame.PointLoad(at=x, forces=_seven(vectors), **on)
        elif isinstance(load, LineLoad):
            for index, span, shares in self._parts(load):
                ends = load.span[0] + np.ptp(load.span) * shares(np.arange(2))
                first, last = (
                    _seven(load.linear_part(x) / self.pieces[index].stretch) for x in ends
                )
                yield frame.LineLoad(
                    at_start=first,
                    at_end=last,
                    span=span,
                    polynomial=load.polynomial and tuple(Polynomial(load.polynomial)(shares).coef),
                    **self._on(load, index) | common,
                )
        elif isinstance(load, SelfWeight):
            yield from self._weights(load, group)
        elif isinstance(load, Temperature):
            for index in self.pieces.of[load.member]:
                heating = self.pieces[index].knot, load.rise, complex(*load.gradient)
                axial, gradient = free_strains(load.member, *heating)
                gradient *= not load.member.tension_only
                yield frame.Strain(
                    member=index, axial=axial, gradient=gradient, factor=load.factor, **group
                )
        elif isinstance(load, Settlement):
            index = self.model.supports.index(load.support)
            yield frame.Settlement(support=index, motions=load.motions, factor=load.factor, **group)

    def _weights(self, load: SelfWeight, group: dict[str, Any]) -> Iterator[frame.Load]:
        pull = np.array([load.acceleration, np.zeros(3)])
        weighed, masses = self.model.weighed(load)
        for index in (k for member in weighed for k in self.pieces.of[member]):
            member = self.pieces[index].member
            if mass := self._members[index].mass:
                weight, on = _seven(mass.per_length * pull), frame.SectionPoint(mass.center)
                yield frame.LineLoad(
                    name=load.name,
                    member=index,
                    on=on,
                    at_start=weight,
                    at_end=weight,
                    global_axes=True,
                    **group,
                )
            elif mass := member.mass_at(0):
                masses.append(LineMass(member, mass.per_length, on=mass.center))
        for added in masses:
            yield from self._loads(load.on_mass(added))

    def bows(self, bows: Sequence[Bow]) -> Iterator[PieceBow]:
        for bow in (bow for bow in bows if not bow.member.tension_only):
            for index, a, b in self.pieces.covering(bow.member, *bow.span):
                first, last = np.interp((a, b), bow.span, bow.angles)
                piece = self.pieces[index]
                span = piece.distance(a), piece.distance(b)
                yield PieceBow(index, bow.amplitude, (first, last), span)

    solution = solution_of


def _at_joints(load: LineLoad, joints: Floats) -> Iterator[tuple[float, Floats]]:
    """A load on a bar that does not bend, shared among its joints by the lever rule."""
    points, weights = gauss_rule(len(load.polynomial) // 2 + 2)
    cuts, shared = (
        np.unique(np.append(load.span, joints).clip(*load.span)),
        np.zeros((len(joints), 2, 3)),
    )
    for start, end in pairwise(cuts):
        k = np.searchsorted(joints[1:-1], (start + end) / 2)
        for x, weight in zip(start + (end - start) * points, (end - start) * weights, strict=True):
            share = (x - joints[k]) / (joints[k + 1] - joints[k])
            shared[k : k + 2] += np.multiply.outer((1 - share, share), weight * load.vectors(x))
    return zip(joints.tolist(), shared, strict=True)


def _triple(vector: Floats) -> frame.Vector:
    x, y, z = vector.tolist()
    return x, y, z


def _seven(vectors: Floats, bimoment: float = 0.0) -> frame.Seven:
    return (*vectors.ravel().tolist(), bimoment)
