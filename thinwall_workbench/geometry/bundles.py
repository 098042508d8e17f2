"""Bars that were drawn as several touching solids: strips along their length, or short slices.

Solids are compared by their moments of inertia, which are cheap. Only those that look like one bar
are fused, and that proves whether they touch.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import Part
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats, Ints, group_labels, pairs_within
from thinwall_solvers.errors import GeometryError
from thinwall_solvers.progress import checkpoint

from .cards import card_of
from .sources import SEAM, Source

# A solid with more faces is no simple strip or slice.
MOST_FACES = 500
# A bar is at least this many times longer than wide, and a plate wider than thick.
BAR, PLATE = 4, 4
# Fewer solids than this are separate bars, unless they are plates.
MANY = 4
# Slices are shorter than a bar. Of twice as many, each may be this many times longer than wide.
LONGEST_SLICE = 12
# The share by which sizes differ and are still alike, and that of its box that a block fills.
ALIKE, FULL = 0.03, 0.95
# Strips whose joint section fills more than this of its box are a stack of timbers.
STACK = 0.8
# No point of a strip's section lies further from its centroid, in radii of gyration.
EXTENT = 3.5
# The sine of the angle up to which directions are parallel; holes and mitres tilt them.
PARALLEL = 0.01
# In mm: a profile this small is no assembly of bars, however short it is.
FINE = 100
# A slice's two neighbors are among so many of the nearest solids.
NEAREST = 12


@dataclass(frozen=True, eq=False)
class _Piece:
    source: Source
    volume: float
    center: Floats
    spread: Floats
    """[3, 3] such that u·spread·u is the square of a prism's length along u."""

    @cached_property
    def sides(self) -> Floats:
        """Those of the block with the same spread, the longest last."""
        return np.sqrt(np.linalg.eigvalsh(self.spread).clip(1e-12))

    @cached_property
    def axis(self) -> Floats:
        return np.linalg.eigh(self.spread)[1][:, 2]

    @property
    def is_block(self) -> bool:
        return bool(self.volume > FULL * self.sides.prod())

    @property
    def is_plate(self) -> bool:
        """A few holes do not matter."""
        is_flat = self.volume > STACK * self.sides.prod()
        return bool(is_flat and self.sides[1] >= (1 - ALIKE) * PLATE * self.sides[0])

    @cached_property
    def material(self) -> Any:
        owner = self.source.owner
        given = getattr(owner.getLinkedObject(True), "Material", None)
        return card_of(owner), getattr(given, "Name", None)

    def size_along(self, direction: Floats) -> float:
        return float(np.sqrt(abs(direction @ self.spread @ direction)))

    def across(self, direction: Floats) -> Floats:
        """The spread of its section."""
        projection = np.eye(3) - np.outer(direction, direction)
        return projection @ self.spread @ projection


def bundled(sources: list[Source]) -> list[Source]:
    """With one source in place of the solids of each such bar."""
    pieces = list(filter(None, map(_piece, sources))) if len(sources) > 1 else []
    bars: dict[int, Source] = {}
    for find in (_bars_of_strips, _bars_of_slices):
        free = [own for own in pieces if id(own.source) not in bars]
        for bar in find(free) if len(free) > 1 else ():
            bars |= dict.fromkeys(map(id, bar.pieces), bar)
    found = (bars.get(id(source), source) for source in sources)
    return list({id(source): source for source in found}.values())


def _piece(source: Source) -> _Piece | None:
    checkpoint()
    solids = source.shape.Solids
    if len(solids) != 1 or solids[0].countElement("Face") > MOST_FACES:
        return None
    try:
        volume, center = solids[0].Volume, np.array(tuple(solids[0].CenterOfMass))
        inertia = np.reshape(solids[0].MatrixOfInertia.A, (4, 4))[:3, :3]
    except (Part.OCCError, RuntimeError):
        return None
    if not (volume > 1e-9 and np.isfinite(inertia).all()):
        return None
    spread = 12 * (np.trace(inertia) / 2 * np.eye(3) - inertia) / volume
    return _Piece(source, volume, center, spread)


def _bars_of_strips(pieces: list[_Piece]) -> Iterator[Source]:
    strips = [own for own in pieces if own.sides[2] > (1 - ALIKE) * BAR * own.sides[1]]
    if len(strips) < 2:
        return
    centers = np.array([own.center for own in strips])
    radii = np.array([2 * EXTENT * own.sides[1] / 12**0.5 + ALIKE * own.sides[2] for own in strips])
    near = {
        (min(pair), max(pair)) for pair in zip(*pairs_within(centers, radii, centers), strict=True)
    }
    pairs = [(strips[a], strips[b]) for a, b in sorted(near) if a != b]
    pairs = [pair for pair in pairs if _run_together(*pair)]
    for group, inner in _groups(strips, pairs):
        if _is_profile(group) and (bar := _fused(group)):
            yield bar
        elif len(group) > 2 and not _are_alike(group):
            # Some may only be near. To tell that takes longer than to fuse the rest.
            for part, _ in _groups(group, [pair for pair in inner if _touch(*pair)]):
                if len(part) < len(group) and _is_profile(part) and (bar := _fused(part)):
                    yield bar


def _run_together(a: _Piece, b: _Piece) -> bool:
    """Whether they lie side by side from end to end, near enough to touch."""
    length, offset = a.sides[2], b.center - a.center
    shift = offset @ a.axis
    gap = offset - shift * a.axis
    return bool(
        1 - (a.axis @ b.axis) ** 2 < PARALLEL**2
        and max(abs(shift), abs(b.sides[2] - length) / 2) < ALIKE * length
        and gap @ gap <= EXTENT / 12**0.5 * (a.size_along(gap) + b.size_along(gap)) + SEAM
        and a.material == b.material
    )


def _is_profile(group: list[_Piece]) -> bool:
    """Whether strips make one section, rather than being bars that lie side by side."""
    whole, axis = _combined(group), group[0].axis
    width = np.linalg.eigvalsh(whole.across(axis)).max() ** 0.5
    is_fine = len(group) >= 2 * MANY and width < FINE
    largest = max(own.volume for own in group)
    main = [own for own in group if own.volume > 0.1 * largest]  # without welds and fillets
    are_plates = len(main) > 1 and all(own.is_plate for own in main)
    # Flanges have the spread of a block that is √3 times as deep.
    shortest = 1 if is_fine else BAR / 3**0.5 if are_plates else BAR
    if whole.size_along(axis) < shortest * width or _are_alike(group):
        return False
    if are_plates:
        normals = np.array([np.linalg.eigh(own.spread)[1][:, 0] for own in main])
        return bool(abs(normals @ normals[0]).min() < 1 - ALIKE) and not _are_copies(main)
    is_stack = all(own.is_block for own in group) and (
        whole.volume > STACK * whole.sides.prod() or _are_congruent(group)
    )
    return len(group) >= MANY and not is_stack and sum(map(_is_hollow, group)) < len(group) / 2


def _are_alike(group: list[_Piece]) -> bool:
    """Like bars that are all turned the same way."""
    return all(_is_near(own.spread, group[0].spread, group[0].sides[1]) for own in group[1:])


def _are_copies(group: list[_Piece]) -> bool:
    """Whether two lie in each other, as a bar and its forgotten original do."""
    return any(
        np.linalg.norm(a.center - b.center) < a.sides[0] / 2
        and _is_near(a.spread, b.spread, a.sides[1])
        for k, a in enumerate(group)
        for b in group[:k]
    )


def _are_congruent(group: list[_Piece]) -> bool:
    return all(np.allclose(own.sides, group[0].sides, ALIKE) for own in group[1:])


def _is_near(first: Floats, second: Floats, size: float) -> bool:
    return bool(abs(first - second).max() < 2 * ALIKE * size**2)


def _is_hollow(piece: _Piece) -> bool:
    """A tube: a face across it has a hole."""
    return any(
        len(face.Wires) > 1 and abs(np.dot(tuple(face.normalAt(0, 0)), piece.axis)) > 0.5
        for face in piece.source.shape.Faces
    )


def _bars_of_slices(pieces: list[_Piece]) -> Iterator[Source]:
    if len(pieces) < MANY:
        return
    centers = np.array([own.center for own in pieces])
    spreads = np.array([own.spread for own in pieces])
    nearest = cKDTree(centers).query(centers, min(NEAREST + 1, len(pieces)))[1]
    ends = np.c_[np.arange(len(pieces)).repeat(nearest.shape[1]), nearest.ravel()]
    first, second = np.unique(np.sort(ends), axis=0).T
    steps = centers[second] - centers[first]
    squares = (steps**2).sum(1)
    # End to end, their centers are half of each one's length apart.
    halves = sum(
        np.sqrt(np.einsum("ki,kij,kj->k", steps, spreads[own], steps).clip(0)) / 2
        for own in (first, second)
    )
    abut = abs(halves - squares) < ALIKE * squares
    pairs = [(pieces[a], pieces[b]) for a, b in zip(first[abut], second[abut], strict=True)]
    rows = [row for row in _rows([pair for pair in pairs if _follow(*pair)]) if _is_sliced(row)]
    # Blocks that make rows both ways are a wall or a floor.
    uses = Counter(own for row in rows for own in row)
    order = {own: k for k, own in enumerate(pieces)}
    for row in rows:
        if all(uses[own] == 1 for own in row) and (
            bar := _fused(sorted(row, key=order.__getitem__))
        ):
            yield bar


def _direction(a: _Piece, b: _Piece) -> Floats:
    return (b.center - a.center) / np.linalg.norm(b.center - a.center)


def _follow(a: _Piece, b: _Piece) -> bool:
    """Whether they have one section, across the line between them."""
    along = _direction(a, b)
    width = np.trace(a.across(along)) ** 0.5
    areas = [own.volume / own.size_along(along) for own in (a, b)]
    # Two bars that meet at a corner would pass the other tests.
    slants = (np.cross(own.spread @ along, along) / np.trace(own.spread) for own in (a, b))
    return (
        all(np.linalg.norm(slant) < 3 * ALIKE for slant in slants)
        and abs(areas[0] / areas[1] - 1) < 3 * ALIKE
        and _is_near(a.across(along), b.across(along), width)
        and a.material == b.material
    )


def _rows(pairs: list[tuple[_Piece, _Piece]]) -> Iterator[list[_Piece]]:
    """The straight chains that these pairs make."""
    directions, at = [_direction(*pair) for pair in pairs], defaultdict(list)
    for k, pair in enumerate(pairs):
        for own in pair:
            at[own].append(k)
    joins = [
        (a, b)
        for meeting in at.values()
        for a in meeting
        for b in meeting
        if a < b and 1 - (directions[a] @ directions[b]) ** 2 < PARALLEL**2
    ]
    rows: dict[int, dict[_Piece, None]] = defaultdict(dict)
    for label, pair in zip(_labels(len(pairs), joins), pairs, strict=True):
        rows[label] |= dict.fromkeys(pair)
    return map(list, rows.values())


def _is_sliced(row: list[_Piece]) -> bool:
    if len(row) < MANY:
        return False
    along = _direction(*row[:2])
    lengths = [own.size_along(along) for own in row]
    depth, width = np.sqrt(np.linalg.eigvalsh(row[0].across(along))[1:].clip(0))
    length = float(np.median(lengths))
    are_boards = row[0].is_block and width > BAR * max(length, depth)  # side by side
    longest = LONGEST_SLICE if len(row) >= 2 * MANY else BAR
    return bool(length < longest * width and sum(lengths) > 3 * width and not are_boards)


def _groups(
    pieces: list[_Piece], pairs: list[tuple[_Piece, _Piece]]
) -> list[tuple[list[_Piece], list[tuple[_Piece, _Piece]]]]:
    """The sets of two or more that the pairs connect, each with its pairs."""
    number = {own: k for k, own in enumerate(pieces)}
    labels = _labels(len(pieces), [(number[a], number[b]) for a, b in pairs])
    found: dict[int, tuple[list[_Piece], list[Any]]] = defaultdict(lambda: ([], []))
    for own, label in zip(pieces, labels, strict=True):
        found[label][0].append(own)
    for pair in pairs:
        found[labels[number[pair[0]]]][1].append(pair)
    return [group for group in found.values() if group[1]]


def _labels(count: int, pairs: list[tuple[int, int]]) -> Ints:
    return group_labels(count, *np.reshape(pairs, (-1, 2)).astype(np.int64).T)


def _combined(group: list[_Piece]) -> _Piece:
    volumes = [own.volume for own in group]
    center = np.average([own.center for own in group], 0, volumes)
    spreads = [
        own.spread + 12 * np.outer(own.center - center, own.center - center) for own in group
    ]
    return _Piece(group[0].source, sum(volumes), center, np.average(spreads, 0, volumes))


def _touch(a: _Piece, b: _Piece) -> bool:
    checkpoint()
    try:
        return bool(a.source.shape.distToShape(b.source.shape)[0] <= SEAM)
    except (Part.OCCError, RuntimeError):
        return False


def _fused(group: list[_Piece]) -> Source | None:
    checkpoint()
    try:
        return Source.joined([own.source for own in group])
    except GeometryError:
        return None
