"""What a solid lacks of each wall: its triangles are cut by the middle surface of that wall."""

from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, Points
from thinwall_solvers.progress import checkpoint
from thinwall_solvers.section.curves import Curves

from .gross import Gross, Piece
from .loops import MADE_UP, Segments, clipped, closed, fitted
from .plates import Plate

# The cut lies this share of the thickness off the middle, where a drawing has no face.
OFF_MIDDLE = 1.37e-3
BISECTIONS = 26
# Where a straight edge of the solid is curved in x + is, it is followed in so many steps.
STEPS = 4
# An edge runs along the member up to this slope, and a face ends it from this share of its normal.
ALONG, ENDING = 0.05, 0.2
# A slanted cut is a cope if this share of an open section is left with a square end.
SQUARE_END = 0.2
# No mitre or fishmouth is longer than so many sizes of the section.
LONGEST_MITRE = 4
# What is narrower than this share of the thickness is a chip off an edge.
CHIP = 0.25
# In mm: the round-off of a drawing.
NOISE = 1e-3


@dataclass(frozen=True, eq=False)
class _Void:
    wall: int
    loop: Segments
    """In x + is."""


def find_openings(
    piece: Piece, gross: Gross, plates: list[Plate]
) -> tuple[list[tuple[int, Curves]], Ints]:
    """Each with its wall; and the faces of the solid that pass through a wall."""
    ends = [_End(piece, gross, plates, way) for way in (-1, 1)]
    voids, faces = [], []
    for wall in range(len(gross.walls.curves)):
        checkpoint()
        segments = _cut(piece, gross, wall)
        for end in ends:
            segments = end.squared(segments)
        widths = [float(gross.midlines(x).length[wall]) for x in (0.0, gross.length)]
        window = np.array([0, gross.length, gross.length + 1j * widths[1], 1j * widths[0]])
        chains = clipped(_without_slivers(segments, gross, wall, widths), window).chains()
        loops = closed([own for own in chains if not _is_joint(own, piece, gross, wall)], window)
        faces += [loop.face for loop in loops]
        chip = CHIP * min(gross.walls.thickness[wall], *widths)
        voids += [
            _Void(wall, loop)
            for loop in loops
            if min(np.ptp(loop.start.real), np.ptp(loop.start.imag)) > chip
        ]
    for end in ends:
        own = [void for void in voids if end.touches(void.loop)]
        if own and not end.is_coped([void.loop for void in own]):
            voids = [void for void in voids if void not in own]
    openings = [(void.wall, fitted(void.loop, piece.tolerance)) for void in voids]
    openings.sort(key=lambda own: (own[0], round(own[1].start.real.min(), 3)))
    return openings, np.unique(np.concatenate([np.zeros(0, int), *faces]))


def _cut(piece: Piece, gross: Gross, wall: int) -> Segments:
    """Where the surface of the solid passes through a wall, with what is missing on the left."""
    mesh, thickness = piece.mesh, gross.walls.thickness[wall]

    def mapped(points: Floats) -> tuple[Points, Floats]:
        x, across = gross.line.coordinates(points)
        own = gross.on_wall(wall, x, across)
        return x + 1j * own.real, own.imag - OFF_MIDDLE * thickness

    height = gross.on_wall(wall, piece.x, piece.across).imag - OFF_MIDDLE * thickness
    is_above = (height > 0)[mesh.triangles]
    cut = np.flatnonzero(is_above.any(axis=1) & ~is_above.all(axis=1))
    step = np.roll(is_above[cut], -1, axis=1).astype(int) - is_above[cut]
    side = np.array([step.argmax(axis=1), step.argmin(axis=1)])
    a, b = mesh.triangles[cut, side], mesh.triangles[cut, (side + 1) % 3]
    # Neighbors cut the same side of their triangles, and must get the very same point.
    names = np.where(height[a] > 0, b * len(height) + a, a * len(height) + b)
    sides, number = np.unique(names.ravel(), return_inverse=True)
    under, over = np.divmod(sides, len(height))
    low, high, face = mesh.points[under], mesh.points[over], mesh.face[cut]
    sweep = gross.walls.curves.sweep[wall]
    if not (sweep or gross.line.sweep or gross.tapers):
        share = height[under] / (height[under] - height[over])
        first, last = mapped(low + share[:, None] * (high - low))[0][number.reshape(2, -1)]
        return Segments(first, last, face)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        is_over = mapped(middle)[1][:, None] > 0
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    first, last = low[number.reshape(2, -1)]
    shares = np.linspace(0, 1, STEPS + 1)[:, None, None]
    points, heights = mapped((first + shares * (last - first)).reshape(-1, 3))
    points, heights = points.reshape(STEPS + 1, -1), heights.reshape(STEPS + 1, -1)
    points[[0, -1]] = mapped(low)[0][number.reshape(2, -1)]
    # The surface goes on around a full circle, where it meets other faces and jumps by a turn.
    is_true = np.abs(heights).max(axis=0) < thickness / 2 + piece.tolerance
    steps = np.diff(points, axis=0)
    is_true &= (np.abs(steps.imag * gross.walls.curves.curvature[wall]) < np.pi / 2).all(axis=0)
    is_true &= (np.abs(steps.real * gross.line.sweep) < np.pi * gross.length).all(axis=0)
    own = points[:, is_true]
    return Segments(own[:-1].ravel(), own[1:].ravel(), np.tile(face[is_true], STEPS))


def _without_slivers(segments: Segments, gross: Gross, wall: int, widths: list[float]) -> Segments:
    """An edge that runs along a tip, or flush with the wall that this one meets, moves out."""
    walls = gross.walls
    points = np.array([segments.start, segments.end])
    width = widths[0] + (widths[1] - widths[0]) * points.real / gross.length
    moved = points
    for node, gap, outside in zip(
        walls.ends[wall], (points.imag, width - points.imag), (-1.0, max(widths) + 1), strict=True
    ):
        meeting = walls.thickness[(walls.ends == node).any(axis=1)]
        margin = min(0.51 * meeting.max(), 0.49 * min(widths))
        is_along = np.abs(gap[1] - gap[0]) < 1e-3 * np.abs(points[1] - points[0])
        is_near = (gap.max(axis=0) < margin) & (gap.min(axis=0) > -NOISE)
        is_moved = np.isin(points, points[:, is_along & is_near])
        moved = np.where(is_moved, points.real + 1j * outside, moved)
    return Segments(moved[0], moved[1], segments.face)


def _is_joint(chain: Segments, piece: Piece, gross: Gross, wall: int) -> bool:
    """Whether it bounds the cavity of a member that this one is fused with."""
    if not piece.others:
        return False
    marks, places = np.append(chain.start[:: len(chain) // 8 + 1], chain.end[-1]), []
    for x, s in zip(marks.real.tolist(), marks.imag.tolist(), strict=True):
        curves = gross.midlines(x)
        places.append(gross.position(x, complex(curves.at(s / curves.length)[wall])))
    return bool(piece.is_in_joint(np.array(places)).all())


class _End:
    """The start of a member, which faces the way -1, or its end."""

    def __init__(self, piece: Piece, gross: Gross, plates: list[Plate], way: int) -> None:
        self.gross, self.way, self.x = gross, way, gross.length * (way > 0)
        mesh, outwards = piece.mesh, way * piece.along
        beyond = way * (piece.x - self.x)[mesh.triangles]
        is_near = beyond.max(axis=1) > -min(LONGEST_MITRE * gross.size, gross.length / 2)
        is_end: Flags = is_near & (outwards > ENDING)
        if piece.others:
            is_end &= np.abs(piece.across[mesh.triangles]).max(axis=1) < gross.size
        furthest = beyond[is_end].max(initial=-np.inf)
        is_tip = is_end & (beyond.max(axis=1) > furthest - piece.tolerance)
        is_square = is_tip & (np.ptp(beyond, axis=1) < piece.tolerance)
        area = (gross.last if way > 0 else gross.first).profile.constants.A
        self.square_share = float(mesh.areas[is_square].sum()) / area
        if self.square_share > SQUARE_END / 2:
            is_tip = is_square
        elif is_tip.any():  # a cope may have split a mitre into several faces
            k = np.flatnonzero(is_tip)[mesh.areas[is_tip].argmax()]
            off = (mesh.corners - mesh.corners[k, 0]) @ mesh.vector_areas[k] / mesh.areas[k]
            is_tip |= is_end & (np.abs(off).max(axis=1) < piece.tolerance)
        # The walls go on to an end plate's outer face, also where that plate is smaller.
        for plate in plates:
            if abs(plate.x - self.x) < plate.thickness:
                is_tip = is_tip | (is_end & (beyond.min(axis=1) > -plate.thickness - NOISE))
        self.faces = np.unique(mesh.face[is_tip])

    def squared(self, segments: Segments) -> Segments:
        """With the face that the solid ends in moved out of the member."""
        is_own = np.isin(segments.face, self.faces)
        is_own &= np.abs(segments.start.real - self.x) < self.gross.length / 2
        own, rest = segments[is_own], segments[~is_own]
        far = self.x + self.way
        heads, tails = (
            own.start[~np.isin(own.start, own.end)],
            own.end[~np.isin(own.end, own.start)],
        )
        links = Segments(
            np.append(heads, far + 1j * tails.imag),
            np.append(far + 1j * heads.imag, tails),
            np.full(len(heads) + len(tails), MADE_UP),
        )
        return Segments.joined(rest, links)

    def touches(self, loop: Segments) -> bool:
        return bool(np.abs(loop.start.real - self.x).min() < NOISE)

    def is_coped(self, loops: list[Segments]) -> bool:
        """Or else these are a mitre, a fishmouth or a gap, where the wall goes on to the joint."""
        gross, edges = self.gross, Segments.joined(*loops)
        if np.abs(edges.start.real - self.x).max() > LONGEST_MITRE * gross.size:
            return True
        if not gross.walls.cell_count and self.square_share > SQUARE_END:
            return True
        for loop in loops:
            for face in np.unique(loop.face[loop.face != MADE_UP]):
                own = loop[loop.face == face]
                chords = own.end - own.start
                run = np.abs(chords.real)
                is_along = np.abs(chords.imag) < ALONG * run
                if run[is_along].sum() > max(run.sum() / 2, 2 * gross.walls.thickness.min()):
                    return True
        return False
