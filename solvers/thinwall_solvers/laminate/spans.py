"""A plane frame as boundary elements: one from each support, joint, hinge or mass to the next.

Each joint has three unknowns: its translations along the plane's x and y, and its counterclockwise
rotation. The rotations of the hinges follow.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial
from scipy.linalg import block_diag, null_space

from ..arrays import Floats, Ints, cross, dot
from ..errors import InputError
from ..model.names import TRUSS
from ..plane.joints import AFTER, BEFORE, SAME_POINT, Joints, with_pinned_beams
from ..plane.layout import Layout, Place, PlaneLoad
from .element import SpanLoad
from .plies import BeamSection

SAME_PLACE, MAX_DEGREE, MAX_SPANS = 1e-6, 8, 500
# Across its axis a span is at most so many times as stiff as one of the layout's size, or its
# round-off would drown the rest. The shear strain that this gives a sliver is as small.
MAX_STIFFNESS_RATIO = 1e8


@dataclass(frozen=True)
class Beams:
    layout: Layout
    sections: tuple[BeamSection, ...]
    sides: tuple[int, ...]
    """For each member: 1 if its +z is to its left, and else -1."""


@dataclass(frozen=True, eq=False)
class Span:
    member: int
    start: float
    end: float
    section: BeamSection
    unknowns: Ints
    link: Floats
    """[6, unknown]: from those to u, w and r at its ends."""


class Spans:
    def __init__(self, beams: Beams, cuts: Sequence[Place] = ()) -> None:
        self.beams = beams
        members = tuple(replace(m, bows=()) if m.bows else m for m in beams.layout.members)
        bars = [k for k, member in enumerate(members) if member.kind == TRUSS]
        layout = with_pinned_beams(replace(beams.layout, members=members), bars)
        more = [*(place for place, _ in layout.masses), *cuts]
        self.places = layout.attachments + more
        self.joints = joints = Joints(layout, more, [SAME_POINT * layout.size] * len(members))
        self.stations = joints.stations
        if len(joints.span_starts) > 2 * MAX_SPANS:
            raise InputError(f"it has over {MAX_SPANS} spans. Analyze a part of it.")
        self.count = 2 * joints.count + joints.rotation_count
        self.spans = [self._span(station) for station in joints.span_starts.tolist()]

        self.springs, self.masses = np.zeros((2, self.count, self.count))
        for first, second, spring in joints.hinge_springs:
            pair = [self._rotation(first), self._rotation(second)]
            self.springs[np.ix_(pair, pair)] += spring * np.array([[1, -1], [-1, 1]])
        for place, mass in layout.masses:
            unknowns, motion = self._motion(
                joints.station(place), joints.side(place), layout.point(place)
            )
            np.add.at(self.masses, np.ix_(unknowns, unknowns), mass * motion[:2].T @ motion[:2])
        for number in range(len(layout.supports)):
            own, motion = self.support_motion(number)
            self.springs[own, own] += motion.T @ self.support_springs(number) @ motion
        self.free = self._free()

    def support_motion(self, number: int) -> tuple[slice, Floats]:
        """The unknowns of its joint, and [3, 3] from them to its own translations and rotation."""
        joint = self.joints.support_joints[number]
        arm = self.joints.support_points[number] - self.joints.masters[joint]
        motion = np.array([[1, 0, -arm.imag], [0, 1, arm.real], [0, 0, 1]])
        return slice(3 * joint, 3 * joint + 3), motion

    def support_springs(self, number: int) -> Floats:
        """[3, 3], on its own motion."""
        support = self.beams.layout.supports[number]
        stiffness = np.diag([0.0, 0.0, support.rotation_spring])
        for d, spring in support.springs:
            stiffness[:2, :2] += spring * np.outer((d.real, d.imag), (d.real, d.imag))
        return stiffness

    def support_fixed(self, number: int) -> Floats:
        """[fixed, 3]: the parts of its own motion that are zero."""
        support = self.beams.layout.supports[number]
        rows = [(d.real, d.imag, 0.0) for d in support.fixed] + [(0, 0, 1)] * support.rotation_fixed
        return np.array(rows, dtype=float).reshape(-1, 3)

    def _free(self) -> Floats:
        """Joint by joint, so that no unknown mixes the motions of several."""
        joints = self.joints
        held = [np.eye(3)[2:] * still for still in joints.is_pin | joints.is_clamped]
        for number, joint in enumerate(joints.support_joints):
            rows = self.support_fixed(number) @ self.support_motion(number)[1]
            held[joint] = np.vstack([held[joint], rows])
        blocks = []
        for rows in held:
            loose = np.abs(rows).max(axis=0) < 1e-9
            tied = null_space(rows[:, ~loose], 1e-9) if not loose.all() else np.zeros((0, 0))
            blocks.append(np.hstack([np.eye(3)[:, loose], np.eye(3)[:, ~loose] @ tied]))
        return block_diag(*blocks, np.eye(joints.rotation_count - joints.count))

    def _rotation(self, number: int) -> int:
        """Its place among the unknowns."""
        count = self.joints.count
        return 3 * number + 2 if number < count else 2 * count + number

    def _motion(self, station: int, side: int, point: complex) -> tuple[list[int], Floats]:
        """Four unknowns, and [3, 4] from them to the translations and the rotation of a point of
        the member: the joint turns the arm to the pivot, and the member that from there."""
        joints = self.joints
        joint, pivot = joints.joint[station], joints.pivots[station]
        a, b = pivot - joints.masters[joint], point - pivot
        own = self._rotation(joints.rotations[station, side])
        motion = np.array([[1, 0, -a.imag, -b.imag], [0, 1, a.real, b.real], [0, 0, 0, 1]])
        return [3 * joint, 3 * joint + 1, 3 * joint + 2, own], motion

    def direction(self, member: int) -> complex:
        own = self.beams.layout.members[member]
        return (own.end - own.start) / own.length

    def _span(self, station: int) -> Span:
        k, layout = int(self.joints.member[station]), self.joints.layout
        start, end = self.stations[k][station - self.joints.first[k] :][:2]
        along, up = self.direction(k), self.beams.sides[k]
        to_own_axes = np.array(
            [[along.real, along.imag, 0], [-up * along.imag, up * along.real, 0], [0, 0, -up]]
        )
        first, at_start = self._motion(station, AFTER, layout.members[k].start + along * start)
        last, at_end = self._motion(station + 1, BEFORE, layout.members[k].start + along * end)
        link = np.zeros((6, 8))
        link[:3, :4], link[3:, 4:] = to_own_axes @ at_start, to_own_axes @ at_end
        section, length = self.beams.sections[k], end - start
        if (layout.size / length) ** 3 > MAX_STIFFNESS_RATIO:
            stiffest = MAX_STIFFNESS_RATIO * 12 * section.free_bending / layout.size**3
            section = replace(section, S=min(section.S, stiffest * length))
        return Span(k, start, end, section, np.array(first + last), link)

    def loads(self, loads: Sequence[PlaneLoad]) -> list[list[SpanLoad]]:
        """By span. One at a node goes to the span that it stays on if there is a hinge."""
        found: list[list[SpanLoad]] = [[] for _ in self.spans]
        for load in loads:
            for place, force, moment in load.points:
                tolerance = SAME_PLACE * self.beams.layout.members[place.member].length
                k, span = next(
                    (k, s)
                    for k, s in enumerate(self.spans)
                    if s.member == place.member and place.x <= s.end + tolerance
                )
                x = float(np.clip(place.x, span.start, span.end)) - span.start
                found[k].append(SpanLoad(x, x, self._local(place, [force], [moment])))
            lines = [
                (a, b, self._local(a, values, [0] * len(values))) for a, b, values in load.lines
            ]
            lines += [
                (a, b, self._local(a, [0] * len(values), values))
                for a, b, values in load.line_moments
            ]
            for first, last, values in lines:
                for k, span in enumerate(self.spans):
                    a = max(first.x, span.start)
                    b = min(last.x, span.end)
                    if span.member == first.member and a < b:
                        shares = (
                            np.linspace(first.x, last.x, len(values)),
                            np.linspace(a, b, len(values)),
                        )
                        found[k].append(
                            SpanLoad(a - span.start, b - span.start, _polynomial(values, *shares))
                        )
        return found

    def _local(self, place: Place, forces: Sequence[complex], moments: Sequence[float]) -> Floats:
        along = self.direction(place.member)
        side = self.beams.sides[place.member]
        given = np.array(forces, complex)
        axial = dot(along, given)
        return np.column_stack(
            [axial, side * cross(along, given), side * (place.offset * axial - np.array(moments))]
        )


def _polynomial(values: Floats, x: Floats, part: Floats) -> Floats:
    """The lowest one through the values at x, in the share of the way along `part`."""
    for degree in range(MAX_DEGREE + 1):
        shares = np.linspace(0, 1, len(x))
        series = polynomial.polyfit(shares, values, degree)
        if (
            np.abs(polynomial.polyval(shares, series).T - values).max()
            <= 1e-11 * np.abs(values).max()
        ):
            on_part = polynomial.polyval((part - x[0]) / (x[-1] - x[0]), series).T
            return polynomial.polyfit(shares, on_part, degree)
    raise InputError(f"a load is no polynomial of degree {MAX_DEGREE} or less. Give it in parts.")
