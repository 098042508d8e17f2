"""Any region with straight and circular sides, as a few blocks.

It is triangulated, and the triangles are paired. One that is left over becomes three blocks. Where
a block would be flat or fold over, a free side is split or a point is added, and it starts again.
"""

from cmath import phase, rect
from functools import cache, lru_cache
from itertools import pairwise, product
from math import pi

import numpy as np
from numpy.polynomial import legendre

from ...arrays import Flags, Floats, Points, as_columns, cross
from ...section.curves import Curves
from ..mesh import lobatto_points
from .blocks import Blocks, Patch, square_points
from .delaunay import Side, Triangle, triangles_left_of
from .holes import BLUNTED, CUSP
from .quads import weld

# No corner of a block should be flatter than this, in radians.
FLATTEST = 0.87 * pi
# The sine between the two directions of a block: the least that is valid, and that is wished for.
VALID, FAIR = 1e-4, 0.15
# Rounds of repairs: until any valid blocks will do, and until there is no hope.
PATIENCE, ROUNDS = 3, 14
# Nor is there hope once the points are so many times those that were given.
GROWTH = 6
# Points are told apart to so many digits of the region's size.
DIGITS = 9

Cell = tuple[int, ...]


def fill(sides: Curves, is_free: Flags, seeds: Points) -> Patch | None:
    """The region lies on the left of its sides, of which the free ones may be split. The seeds are
    inner points, each with the room that it needs: [seed, 2]. None if no valid blocks are found.
    """
    origin = complex(sides.start.real.min(), sides.start.imag.min())
    scale = 2.0 ** np.round(np.log2(np.abs(sides.start - origin).max()) + 0.01)
    start, end = (sides.start - origin) / scale, (sides.end - origin) / scale
    rows = np.column_stack([as_columns(start), as_columns(end), sides.sweep, is_free])
    rows, inner = rows.round(DIGITS + 2), ((seeds - (origin, 0)) / scale).round(DIGITS + 2)
    patch = _filled(tuple(sorted(map(tuple, rows.tolist()))), tuple(map(tuple, inner.tolist())))
    if patch is None:
        return None
    blocks = Blocks(patch.blocks.corners * scale, patch.blocks.sweeps)
    return Patch(blocks, patch.halved * scale).moved(origin)


@lru_cache(maxsize=256)
def _filled(
    rows: tuple[tuple[float, ...], ...], seeds: tuple[tuple[complex, complex], ...]
) -> Patch | None:
    """Holes come in rows, so most regions have been seen before."""
    coarse, region, best = _Region(np.array(rows)), _Region(np.array(rows)), None
    for (point, room), own in product(seeds, (coarse, region)):
        own.add(point, room.real)
    if coarse.join_arcs() and (found := triangles_left_of(np.array(coarse.points), coarse.sweeps)):
        patch = coarse.patch(coarse.paired(found))[0]
        if not len(patch.halved) and least_sines(patch.blocks).min() > FAIR:
            return patch
    for attempt in range(ROUNDS):
        if len(region.points) > GROWTH * (len(rows) + 10):
            break
        triangles = triangles_left_of(np.array(region.points), region.sweeps)
        if triangles is None:
            if not region.split_arcs():
                break
            continue
        cells = region.paired(triangles)
        patch, owner = region.patch(cells)
        sines = np.ones(len(cells))
        np.minimum.at(sines, owner, least_sines(patch.blocks))
        if sines.min() > max(VALID, 1.5 * best[0] if best else 0):
            best = sines.min(), patch
        if best and attempt >= PATIENCE:
            break
        if not region.repair(cells, sines):
            break
    return best[1] if best else None


def least_sines(blocks: Blocks) -> Floats:
    """Of the angle between a block's two directions, as elements of a low and a high order have
    them. It has the sign of the Jacobian."""
    least = np.ones(len(blocks))
    for order in (3, 6):
        values, slopes = _shapes(order)
        nodes = blocks.at(square_points((lobatto_points(order) + 1) / 2))
        nodes = nodes.reshape(len(blocks), order + 1, order + 1)
        u, v = slopes @ nodes @ values.T, values @ nodes @ slopes.T
        least = np.minimum(least, (cross(u, v) / np.abs(u * v).clip(1e-300)).min(axis=(1, 2)))
    return least


@cache
def _shapes(order: int) -> tuple[Floats, Floats]:
    series, at = np.linalg.inv(legendre.legvander(lobatto_points(order), order)), lobatto_points(12)
    return legendre.legval(at, series).T, legendre.legval(at, legendre.legder(series)).T


def _sides_of(cell: Cell) -> list[Side]:
    return list(zip(cell, cell[1:] + cell[:1], strict=True))


class _Region:
    def __init__(self, rows: Floats) -> None:
        ends = rows[:, :4].reshape(-1, 2)
        labels = weld(ends * 10.0**DIGITS / 10)
        points = np.zeros(labels.max() + 1, complex)
        points[labels] = ends @ (1, 1j)
        sides = [(a, b) for a, b in labels.reshape(-1, 2).tolist()]
        self.points: list[complex] = points.tolist()
        self.sweeps: dict[Side, float] = dict(zip(sides, rows[:, 4].tolist(), strict=True))
        self.free = {side for side, is_free in zip(sides, rows[:, 5], strict=True) if is_free}

    def sweep(self, side: Side) -> float:
        return self.sweeps.get(side, 0.0)

    def curves(self, sides: list[Side]) -> Curves:
        start, end = np.array(self.points)[np.array(sides).T]
        return Curves.between(start, end, np.array([self.sweep(side) for side in sides]))

    def leaving(self, side: Side, at_end: bool = False) -> complex:
        chord, half = self.points[side[1]] - self.points[side[0]], self.sweep(side) / 2
        return -chord * rect(1, half) if at_end else chord * rect(1, -half)

    def angles(self, cell: Cell) -> list[float]:
        """Between the tangents, at each corner."""
        p, sides = self.points, _sides_of(cell)
        return [
            phase((p[a] - p[b]) / (p[c] - p[b])) % (2 * pi)
            + (self.sweep((a, b)) + self.sweep((b, c))) / 2
            for (a, b), (_, c) in zip(sides[-1:] + sides[:-1], sides, strict=True)
        ]

    def paired(self, triangles: list[Triangle]) -> list[Cell]:
        """The squarest pairs first. Then a triangle that is left may take the partner of another,
        if that one finds a new one."""
        left = {side: k for k, own in enumerate(triangles) for side in _sides_of(own)}
        quads, options = {}, []
        for (a, b), k in left.items():
            if a < b and (a, b) not in self.sweeps:
                other = left[b, a]
                quad = (a, sum(triangles[other]) - a - b, b, sum(triangles[k]) - a - b)
                angles = self.angles(quad)
                if min(angles) > 0 and max(angles) < FLATTEST:
                    quads[k, other] = quads[other, k] = quad
                    options.append((round(max(angles), 6), k, other))
        partner: dict[int, int] = {}
        choices: list[list[int]] = [[] for _ in triangles]
        for _, k, other in sorted(options):
            choices[k].append(other)
            choices[other].append(k)
            if k not in partner and other not in partner:
                partner.update({k: other, other: k})

        def find_partner(k: int, tried: set[int]) -> bool:
            for other in choices[k]:
                if other not in tried and len(tried) < 100:
                    rival = partner.get(other)
                    tried |= {other} if rival is None else {other, rival}
                    if rival is None or find_partner(rival, tried):
                        partner.update({k: other, other: k})
                        return True
            return False

        for k in range(len(triangles)):
            if k not in partner:
                find_partner(k, {k})
        pairs: list[Cell] = [quads[pair] for pair in partner.items() if pair[0] < pair[1]]
        return pairs + [own for k, own in enumerate(triangles) if k not in partner]

    def patch(self, cells: list[Cell]) -> tuple[Patch, list[int]]:
        """And the cell of each block. The quadrilaterals come first."""
        sides = self.curves([side for cell in cells for side in _sides_of(cell)])
        count = sum(len(cell) == 4 for cell in cells)
        whole, odd = sides[: 4 * count], sides[4 * count :]
        corners, middles, half = (own.reshape(-1, 3) for own in (odd.start, odd.at(0.5), odd.sweep))
        center = np.tile((4 * middles - corners).mean(axis=1, keepdims=True) / 3, 3)
        thirds = Blocks(
            np.stack([corners, middles, center, np.roll(middles, 1, 1)], -1).reshape(-1, 4),
            np.stack([half, 0 * half, 0 * half, np.roll(half, 1, 1)], -1).reshape(-1, 4) / 2,
        )
        blocks = Blocks(whole.start.reshape(-1, 4), whole.sweep.reshape(-1, 4))
        owner = [k for k, cell in enumerate(cells) for _ in range(1 if k < count else 3)]
        return Patch(Blocks.joined([blocks, thirds]), odd.at(0.5)), owner

    def add(self, point: complex, room: float) -> bool:
        """An inner point, if it keeps this far from all else. No triangle fits between a point and
        an arc that bulges towards it, unless the point is beyond the tangents at its ends."""
        sides = self.curves(list(self.sweeps))
        bulge = -0.25 * sides.sweep * sides.length * [own not in self.free for own in self.sweeps]
        is_clear = min(abs(own - point) for own in self.points) > room and bool(
            (sides.distance(point) > np.maximum(room, bulge)).all()
        )
        self.points += [point] * is_clear
        return is_clear

    def split(self, side: Side, fraction: float = 0.5) -> bool:
        if side not in self.free:
            return False
        self.points.append(complex(self.curves([side]).at(fraction)[0]))
        sweep, new = self.sweeps.pop(side), len(self.points) - 1
        parts = {(side[0], new): sweep * fraction, (new, side[1]): sweep * (1 - fraction)}
        self.sweeps |= parts
        self.free = self.free - {side} | set(parts)
        return True

    def join_arcs(self) -> bool:
        """Make one side of each free arc of up to a half turn, such as the end of a slot. Whether
        there was any."""
        arcs = sorted(side for side in self.free if self.sweeps[side])
        following, ends = dict(arcs), [end for side in self.sweeps for end in side]
        circles = {}
        if arcs:
            curves = self.curves(arcs)
            centers = curves.start + 1j * curves.tangent(0.0) / curves.curvature
            circles = dict(zip(arcs, centers.tolist(), strict=True))
        inner = {
            b
            for a, b in arcs
            if b in following
            and ends.count(b) == 2
            and abs(circles[a, b] - circles[b, following[b]]) < 1e-6
        }
        dropped = []
        for run in [[a, b] for a, b in arcs if b in inner and a not in inner]:
            while run[-1] in inner:
                run.append(following[run[-1]])
            sides, whole = list(pairwise(run)), (run[0], run[-1])
            sweep = sum(map(self.sweep, sides))
            if abs(sweep) < 1.01 * pi and not {whole, whole[::-1]} & self.sweeps.keys():
                for side in sides:
                    del self.sweeps[side]
                self.sweeps[whole] = sweep
                dropped += run[1:-1]
        kept = [k for k in range(len(self.points)) if k not in dropped]
        number = {old: new for new, old in enumerate(kept)}
        self.points, self.free = [self.points[k] for k in kept], set()
        self.sweeps = {(number[a], number[b]): own for (a, b), own in self.sweeps.items()}
        return bool(dropped)

    def split_arcs(self) -> bool:
        """Those that stray furthest from their chords."""
        bulge = {side: abs(self.sweep(side) * self.leaving(side)) for side in sorted(self.free)}
        most = max(bulge.values(), default=0.0)
        return most > 0 and all(self.split(side) for side in bulge if bulge[side] > most / 3)

    def repair(self, cells: list[Cell], sines: Floats) -> bool:
        """Whether anything could be done."""
        curved = {side for side, sweep in self.sweeps.items() if abs(sweep) > 1e-6}
        changed, stuck = False, list[Side]()
        for cell, angles, sine in list(zip(cells, map(self.angles, cells), sines, strict=True)):
            sides, k = _sides_of(cell), int(np.argmax(angles))
            arcs = sorted(curved.intersection(sides), key=lambda own: -abs(self.sweep(own)))
            is_invalid = sine <= VALID
            changed |= (
                (is_invalid and self._blunt(sides, angles))
                or (is_invalid and any(map(self.split, arcs)))
                or (angles[k] > FLATTEST and self._open_corner(sides, k, angles[k]))
                or (
                    sine < FAIR
                    and any(self.split(own) for own in arcs if self.sweep(own) ** 2 > 0.1)
                )
            )
            stuck += arcs * bool(is_invalid)
        return (
            changed or sum(map(self._add_beside, stuck)) > 0 or (bool(stuck) and self.split_arcs())
        )

    def _blunt(self, sides: list[Side], angles: list[float]) -> bool:
        """No block fits where two outlines touch in a cusp, until a short arc there is straight."""
        for k, angle in enumerate(angles):
            pair = sides[k - 1], sides[k]
            if angle < CUSP / 4 and all(side in self.sweeps for side in pair):
                for side in self.free.intersection(pair):
                    if -1.5 * BLUNTED < self.sweeps[side] < 0:
                        self.sweeps[side] = 0.0
                        return True
        return False

    def _add_beside(self, side: Side) -> bool:
        arc = self.curves([side])
        return self._add_towards(complex(arc.at(0.5)[0]), complex(1j * arc.chord[0]))

    def _open_corner(self, sides: list[Side], k: int, angle: float) -> bool:
        """Give a flat corner one more side: to the foot on a free side, or to a new point."""
        corner, opposite = self.points[sides[k][0]], sides[(k + 1) % len(sides)]
        if len(sides) == 3 and opposite in self.free:
            fraction = float(self.curves([opposite]).fraction_nearest(corner)[0])
            return self.split(opposite, min(max(fraction, 0.05), 0.95))
        out, back = self.leaving(sides[k]), self.leaving(sides[k - 1], at_end=True)
        way = rect(max(abs(out), abs(back)), phase(out) + angle / 2)
        return self._add_towards(corner, way)

    def _add_towards(self, start: complex, way: complex) -> bool:
        steps = (share * way for share in (0.35, 0.15, 0.06))
        return any(self.add(start + step, 0.6 * abs(step)) for step in steps)
