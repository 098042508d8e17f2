"""The parts of one body's edges that are near the triangles of another."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Floats, Ints, totals
from thinwall_solvers.progress import checkpoint

from ..mesh import DEFLECTION, LARGE, Mesh
from .boxes import Boxes

# The mesher's single precision, as a share of a body's size.
ROUND_OFF = 1e-6
# Normals whose cosine is this near to one are those of one plane.
FLAT = 1e-8
# More pairs of an edge and a triangle than this are searched half by half.
MOST_PAIRS = 40_000
# Where bodies touch, one of so many pieces of their edges mostly shows it.
FIRST_TRIED = 32
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Skin:
    """The surface of a body, ready to be searched."""

    box: Boxes
    edges: Floats
    """[edge, end, 3], without those that only cut up a plane."""
    corners: Floats
    """[triangle, corner, 3], like all that follows in the axes of the box."""
    bounds: Floats
    """[triangle, low or high, 3]"""
    planes: Floats
    """[triangle, 4, 4]: the unit normal and the offset of its plane, then of its sides."""
    error: float
    """How far the triangles may be from the true surface."""

    @classmethod
    def of(cls, mesh: Mesh) -> "Skin":
        mesh = mesh if mesh.areas.all() else mesh[mesh.areas > 0]
        box = Boxes.around(mesh.points, mesh.corners[np.argmax(mesh.areas)])
        corners, size = box.local(mesh.corners), 2 * float(np.linalg.norm(box.half))
        sides = np.roll(corners, -1, axis=1) - corners
        normal = np.cross(sides[:, :1], sides[:, 1:2])
        normals = np.hstack([normal, np.cross(sides, normal)])
        normals /= np.linalg.norm(normals, axis=2, keepdims=True).clip(TINY)
        offsets = _inner(normals, corners[:, [0, 0, 1, 2]])
        return cls(
            box,
            _creases(mesh),
            corners,
            np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1),
            np.dstack([normals, offsets]),
            ROUND_OFF * size + _is_curved(mesh) * DEFLECTION * max(1, size / LARGE),
        )


def _creases(mesh: Mesh) -> Floats:
    ends = np.sort(np.dstack([mesh.triangles, np.roll(mesh.triangles, 1, axis=1)]).reshape(-1, 2))
    _, first, edge, uses = np.unique(
        ends @ (len(mesh.points), 1), return_index=True, return_inverse=True, return_counts=True
    )
    normals = np.repeat(mesh.vector_areas / mesh.areas[:, None], 3, axis=0)
    is_flat = (uses == 2) & (_size_of_sums(edge, normals) > 2 - FLAT)
    return mesh.points[ends[first[~is_flat]]]


def _is_curved(mesh: Mesh) -> bool:
    areas = totals(mesh.face, mesh.areas)
    return bool((_size_of_sums(mesh.face, mesh.vector_areas) < (1 - ROUND_OFF) * areas).any())


def _size_of_sums(labels: Ints, vectors: Floats) -> Floats:
    return np.linalg.norm([totals(labels, own) for own in vectors.T], axis=0)


@dataclass(frozen=True, eq=False)
class NearEdges:
    """The pieces of one body's edges that may be within a distance of the triangles of another.
    Beside a triangle's sides and corners, some are a little further."""

    other: Skin
    edges: Floats
    """[edge, end, 3], like the pieces in the axes of the other's box."""
    pieces: Floats
    edge: Ints
    triangle: Ints
    """Those of each piece."""

    @classmethod
    def of(cls, a: Skin, b: Skin, within: float) -> "NearEdges":
        edges = b.box.local(a.edges)
        edges, _ = _clipped(edges, np.dstack([edges, -edges]) - np.tile(b.box.half + within, 2))
        found: list[tuple[Floats, Ints, Ints]] = [(edges[:0], np.arange(0), np.arange(0))]
        for edge, triangle in _overlapping(edges, b.bounds, within):
            own, planes, bounds = edges[edge], b.planes[triangle], b.bounds[triangle]
            heights = own @ planes[..., :3].transpose(0, 2, 1) - planes[:, None, :, 3]
            # The bounds cut off the spike that a sharp triangle gets when its sides move outwards.
            outside = [heights, -heights[..., :1], bounds[:, :1] - own, own - bounds[:, 1:]]
            own, kept = _clipped(own, np.dstack(outside) - within)
            found.append((own, edge[kept], triangle[kept]))
        return cls(b, edges, *map(np.concatenate, zip(*found, strict=True)))

    def gaps(self, step: int = 1) -> Floats:
        """The true ones, of every so many pieces."""
        triangle, other = self.triangle[::step], self.other
        return _gaps(self.pieces[::step], other.corners[triangle], other.planes[triangle])

    def reaches(self, within: float) -> bool:
        steps = dict.fromkeys([1 + len(self.edge) // FIRST_TRIED, 1] * bool(len(self.edge)))
        return any(self.gaps(step).min() <= within for step in steps)

    def outline(self) -> Floats:
        """[segment, end, 3] in global axes: the pieces, with those that overlap taken as one."""
        start, along = self.edges[:, :1], self.edges[:, 1:] - self.edges[:, :1]
        own = along[self.edge]
        shares = _share(_inner(self.pieces - start[self.edge], own), _inner(own, own))
        # Two apart, the places of all edges sort as one.
        places = shares + 2 * self.edge[:, None]
        low, high = places[np.argsort(places[:, 0])].T
        first = np.flatnonzero(low > np.append(-1, np.maximum.accumulate(high))[:-1])
        places = np.column_stack([low[first], np.maximum.reduceat(high, first)])
        edge = (places[:, 0] // 2).astype(int)
        return self.placed(start[edge] + (places - 2 * edge[:, None])[..., None] * along[edge])

    def placed(self, points: Floats) -> Floats:
        return points @ self.other.box.axes + self.other.box.center


def encloses(outer: Skin, inner: Skin) -> bool:
    """For surfaces that do not meet: by the solid angle of one from a point of the other (Van
    Oosterom and Strackee)."""
    points = outer.box.local(inner.edges[:, 0])
    if not len(points) or (np.abs(points) > outer.box.half).any():
        return False
    arms = outer.corners - points[0]
    a, b, c = (arms / np.linalg.norm(arms, axis=2, keepdims=True)).transpose(1, 0, 2)
    halves = np.arctan2(_inner(a, np.cross(b, c)), 1 + _inner(a, b) + _inner(b, c) + _inner(c, a))
    return bool(abs(halves.sum()) > 1.5 * np.pi)


def _clipped(segments: Floats, heights: Floats) -> tuple[Floats, Ints]:
    """What is under all of some planes, from the heights [segment, end, plane], and of which."""
    kept = np.flatnonzero((np.minimum(heights[:, 0], heights[:, 1]) <= 0).all(axis=1))
    first, last = heights[kept, 0], heights[kept, 1]
    crossing = first / np.where(first == last, 1, first - last)
    low = np.where(first > 0, crossing, 0).max(axis=1)
    high = np.where(last > 0, crossing, 1).min(axis=1)
    kept, shares = kept[low <= high], np.column_stack([low, high])[low <= high]
    start, end = segments[kept, :1], segments[kept, 1:]
    return start + shares[..., None] * (end - start), kept


def _overlapping(edges: Floats, bounds: Floats, within: float) -> Iterator[tuple[Ints, Ints]]:
    """In batches, the pairs of an edge and a triangle whose bounds are within a distance."""
    low, high = edges.min(axis=1) - within, edges.max(axis=1) + within
    stack = [(np.arange(len(edges)), np.arange(len(bounds)))] * bool(len(edges))
    while stack:
        edge, triangle = stack.pop()
        own = bounds[triangle]
        is_near = (own[:, 0] <= high[edge].max(axis=0)) & (own[:, 1] >= low[edge].min(axis=0))
        triangle = triangle[is_near.all(axis=1)]
        if len(edge) > 1 and len(edge) * len(triangle) > MOST_PAIRS:
            checkpoint()
            middles = low[edge] + high[edge]
            order = np.argsort(middles[:, np.argmax(np.ptp(middles, axis=0))])
            stack += [(half, triangle) for half in np.array_split(edge[order], 2)]
            continue
        own, meets = bounds[triangle], np.ones((len(edge), len(triangle)), dtype=bool)
        for k in range(3):
            meets &= (own[:, 0, k] <= high[edge, k, None]) & (own[:, 1, k] >= low[edge, k, None])
        i, j = np.nonzero(meets)
        if len(i):
            yield edge[i], triangle[j]


def _gaps(segments: Floats, corners: Floats, planes: Floats) -> Floats:
    """Between each segment and its triangle: to the face, or else to one of the sides."""
    heights = segments @ planes[..., :3].transpose(0, 2, 1) - planes[:, None, :, 3]
    first, last = heights[:, 0], heights[:, 1]
    fall = first[:, :1] - last[:, :1]
    lowest = first + (first[:, :1] / np.where(fall == 0, 1, fall)).clip(0, 1) * (last - first)
    to_face = np.where((lowest[:, 1:] <= 0).all(axis=1), np.abs(lowest[:, 0]), np.inf)

    u, v = segments[:, 1:] - segments[:, :1], np.roll(corners, -1, axis=1) - corners
    w = corners - segments[:, :1]
    uu, uv, vv, uw, vw = (_inner(*pair) for pair in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    s = _share(uw * vv - vw * uv, uu * vv - uv**2)
    t = _share(s * uv - vw, vv)
    s = _share(t * uv + uw, uu)
    to_sides = np.linalg.norm(w + t[..., None] * v - s[..., None] * u, axis=2)
    return np.minimum(to_face, to_sides.min(axis=1))


def _share(part: Floats, whole: Floats) -> Floats:
    whole = whole.clip(TINY)
    return part.clip(0, whole) / whole


def _inner(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)
