"""What supports, loads and masses mean on a shell. docs/shells.md has it in a table."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..model.attachments import Attachment, Support
from ..model.pieces import Pieces
from .cuts import Cut, Cuts
from .grips import Forms, Grip, motions, seven, stiffened

# A point is on a wall within its thickness and this share of the section, as beside a round corner.
REACH = 0.03
# A support keeps the shape of a cut in those directions of it that it holds by this cosine.
HELD = 0.5


class Attached:
    """One of them, on the cuts of its member."""

    def __init__(self, item: Attachment, cuts: Cuts, pieces: Pieces) -> None:
        self.item, self.member, self.cuts = item, item.member, cuts
        self.index = cuts.model.index[item.member]
        self._knots = [pieces[k].knot for k in pieces.of[item.member]]
        self._is_along = len(item.places) > 1
        self._extent = item.member.section.profile.size

    @cached_property
    def _points(self) -> Floats:
        """[knot, 2]. A taper has its sections solved at the knots only."""
        is_varying = self._is_along and self.member.end_section
        places = self._knots if is_varying else self.item.places[:1]
        return np.array([self.item.points(x) for x in places])

    def points(self, x: float) -> list[complex]:
        if len(self._points) == 1:
            return self._points[0].tolist()
        return [complex(np.interp(x, self._knots, own)) for own in self._points.T]

    @cached_property
    def is_local(self) -> bool:
        """The centroid and the shear center stand for the whole section."""
        return self.item.on not in (None, "centroid", "shear center") and bool(self._points.any())

    def _is_on_wall(self, cut: Cut, point: complex) -> bool:
        spot = cut.section.spot(point)
        thickness = cut.section.thickness[spot.segment]
        reach = thickness + REACH * abs(self._extent) if self.is_local else thickness / 2
        return bool(spot.distance <= reach)

    @cached_property
    def sites(self) -> list[Cut]:
        """Of what acts along the member: the whole cuts, and the others that have its point."""
        return [
            cut
            for cut in self.cuts.of[self.index]
            if cut.is_whole or (self.is_local and self._is_on_wall(cut, self.points(cut.x)[1]))
        ]

    def _across(self, cut: Cut, point: complex, whole: Grip, on_wall: bool) -> Grip:
        if (self.is_local or on_wall) and self._is_on_wall(cut, point):
            return Grip.at_spot(cut, point)
        return Grip.mean(cut, cut.face(point, self._extent)) if self.is_local else whole

    def _positions(self, cut: Cut) -> list[Floats]:
        if self._is_along:
            return [cut.position(point) for point in self.points(cut.x)]
        return [self.member.position(self.item.places[0], point) for point in self._points[0]]

    def carried(self, cut: Cut, on_wall: bool = False) -> Forms:
        """For a load or a mass, in global axes. With `on_wall`, a wall that passes through the
        shear center takes what acts there."""
        whole = Grip.mean(cut)
        across = self._across(cut, self.points(cut.x)[1], whole, on_wall)
        axial = across if self.is_local else whole
        return motions(cut, axial, across, whole, whole, self._positions(cut))

    def held_along(self, cut: Cut, holds_twist: bool) -> Forms:
        """For a foundation, in its own axes."""
        whole, point = Grip.mean(cut), self.points(cut.x)[1]
        across, twisting = self._across(cut, point, whole, on_wall=True), whole
        if self.is_local and holds_twist:
            twisting = Grip.mean(cut, cut.face(point, self._extent))
        forms = motions(cut, self._axial(whole), across, twisting, whole, self._positions(cut))
        return forms.combined(seven(self.item.directions(cut.x)))

    def _axial(self, whole: Grip) -> Grip:
        """With the warping at the point, which is part of its ux."""
        if not self.is_local:
            return whole
        section, point = whole.cut.section, self.points(whole.cut.x)[0]
        spot, rows = section.spot(point), whole.rows.copy()
        if spot.distance <= section.thickness[spot.segment]:
            rows[0] += spot.shares @ section.modes[6, section.segments[spot.segment], 0] * rows[6]
        return replace(whole, rows=rows)

    def held_at(
        self, cut: Cut, fixed: Flags, new_dofs: Callable[[Cut, int], Ints]
    ) -> Iterator[Forms]:
        """For a support: its freedoms in its own axes, and then what keeps the shape of the cut."""
        support = self.item
        assert isinstance(support, Support)
        directions, point = support.directions(support.at), self.points(cut.x)[1]
        local, acts = directions @ cut.axes.T, fixed | (np.array(support.springs) > 0)
        moving, turning = (local.T @ np.diag(acts[k : k + 3]) @ local for k in (0, 3))
        holds_twist = turning[0, 0] > HELD**2
        is_plane = bool(fixed[6] and np.sum(local[fixed[3:6], 1:] ** 2) > 2 - 1e-3)
        strengths, ways = np.linalg.eigh(moving[1:, 1:])
        held = [complex(*way) for way in ways.T[strengths > HELD**2]]
        whole = across = Grip.mean(cut)
        ties = []
        if self.is_local and not (is_plane and holds_twist and len(held) == 2):
            if holds_twist:
                face = cut.face(point, self._extent)
                normal = 1j * face.section.tangents.mean()
                is_normal = all(abs((way / normal).imag * abs(normal)) < 1e-3 for way in held)
                held = [normal / abs(normal)] if is_normal else [1, 1j]
                across, tie = stiffened(cut, face, held, new_dofs)
                ties.append(tie)
            else:
                across = self._across(cut, point, whole, on_wall=True)
            twisting = across if holds_twist else whole
        elif held or holds_twist or is_plane:
            held = [1, 1j] if len(held) == 2 or (holds_twist and not held) else held
            whole, tie = stiffened(cut, cut, held, new_dofs, is_plane=is_plane)
            if len(held) == 1 and not (holds_twist or is_plane):
                # Forces in one direction alone could reach a shear center only by bending walls.
                whole = Grip(cut, across.widened(whole.masters), whole.masters)
            across = twisting = whole
            ties.append(tie)
        else:
            twisting = whole
        forms = motions(cut, self._axial(whole), across, twisting, whole, self._positions(cut))
        if ties:
            forms = replace(forms, rotation=ties[0].rotation)
        yield forms.combined(seven(directions))
        yield from ties
