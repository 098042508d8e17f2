"""Loose curves become a graph: ends are welded, junctions split and duplicates dropped."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import (
    Flags,
    Floats,
    Ints,
    Points,
    as_columns,
    dot,
    first_of_each,
    group_labels,
    pairs_within,
)
from .curves import Curves

# Points closer than this share of the drawing's size are one point.
WELD = 2e-6


@dataclass(frozen=True, eq=False)
class Network:
    curves: Curves
    ends: Ints
    """The nodes at the start and end of each curve, [curve, 2]."""

    @property
    def nodes(self) -> Points:
        nodes = np.zeros(self.ends.max() + 1, dtype=complex)
        nodes[self.ends] = np.column_stack([self.curves.start, self.curves.end])
        return nodes

    @property
    def degree(self) -> Ints:
        return np.bincount(self.ends.ravel())

    def __getitem__(self, index: Ints) -> "Network":
        ends = np.unique(self.ends[index].ravel(), return_inverse=True)[1]
        return Network(self.curves[index], ends.reshape(-1, 2))

    def pieces(self) -> Ints:
        """For each curve, the connected piece that holds it."""
        return group_labels(self.ends.max() + 1, *self.ends.T)[self.ends[:, 0]]

    def sources_at(self, node: int) -> Ints:
        return self.curves.source[(self.ends == node).any(axis=1)]

    def with_nodes(self, nodes: Points) -> Curves:
        return replace(self.curves, start=nodes[self.ends[:, 0]], end=nodes[self.ends[:, 1]])


def connect(curves: Curves, tolerance: float = 0.0) -> tuple[Network, Ints]:
    """The graph of the curves, and the pairs of sources that were drawn on top of each other."""
    network, middles = _overlaid(curves, tolerance)
    kept = first_of_each(middles)
    source = network.curves.source
    overlaps = np.column_stack([source[kept[middles]], source])
    return network[np.sort(kept)], np.delete(overlaps, kept, axis=0)


def split_by(curves: Curves, others: Curves, tolerance: float) -> Curves:
    """Cut wherever they meet the others, or each other."""
    index, fraction = _junctions(Curves.joined(curves, others), tolerance)
    pieces = curves.split(index[index < len(curves)], fraction[index < len(curves)])
    return pieces[np.abs(pieces.chord) > tolerance]


def times_drawn(curves: Curves) -> Ints:
    """For each curve of the graph that `connect` gives."""
    middles = _overlaid(curves)[1]
    return np.bincount(middles)[middles[np.sort(first_of_each(middles))]]


def _overlaid(curves: Curves, tolerance: float = 0.0) -> tuple[Network, Ints]:
    """The graph with its duplicates, and a label that those share."""
    tolerance = tolerance or WELD * curves.size
    # Quarter turns keep two arcs from sharing both their ends.
    curves = _weld(curves.with_sweep_below(np.pi / 2), tolerance).curves
    network = _weld(curves.split(*_junctions(curves, tolerance)), tolerance)
    return network, _clusters(network.curves.at(0.5), 2 * tolerance)


def nearby_pairs(curves: Curves, margin: Floats | float) -> tuple[Ints, Ints]:
    """Every pair of curves that may come within the margin of either, once, the longer first."""
    middles, length = curves.at(0.5), curves.length
    columns, radius = as_columns(middles), length / 2 + margin
    wider, other = pairs_within(columns, 2 * radius, columns)
    rank = np.argsort(np.argsort(radius))
    wider, other = wider[rank[wider] > rank[other]], other[rank[wider] > rank[other]]
    longer, shorter = np.where(length[wider] >= length[other], (wider, other), (other, wider))
    allowance = radius[shorter] + radius[longer] - length[longer] / 2
    near = curves[longer].distance(middles[shorter]) <= allowance
    return longer[near], shorter[near]


def _clusters(points: Points, tolerance: float) -> Ints:
    pairs = cKDTree(as_columns(points)).query_pairs(tolerance, output_type="ndarray")
    return group_labels(len(points), *pairs.T)


def _weld(curves: Curves, tolerance: float) -> Network:
    points = np.column_stack([curves.start, curves.end]).ravel()
    node = _clusters(points, tolerance)
    network = Network(curves, node.reshape(-1, 2))
    welded = replace(network, curves=network.with_nodes(points[first_of_each(node)]))
    return welded[np.flatnonzero(node[::2] != node[1::2])]


def _junctions(curves: Curves, tolerance: float) -> tuple[Ints, Floats]:
    """Where a curve is touched or crossed between its ends: its index and the fraction."""
    first, second = nearby_pairs(curves, tolerance)
    a, b = curves[first], curves[second]
    ends = np.array([a.start, a.end, b.start, b.end])
    meetings, grazing = _carrier_meetings(a, b, tolerance)
    points = np.vstack([ends, np.where(np.isfinite(meetings), meetings, a.start)])
    on_both = (a.distance(points) <= tolerance) & (b.distance(points) <= tolerance)
    # Curves that leave a common point along one tangent meet there and nowhere else.
    on_both[4:] &= ~(grazing & on_both[:4].any(axis=0))
    which, pair = np.nonzero(on_both)
    index = np.concatenate([first[pair], second[pair]])
    met = curves[index]
    fraction = met.fraction_nearest(np.tile(points[which, pair], 2))
    inner = np.minimum(fraction, 1 - fraction) * met.length > tolerance
    return index[inner], fraction[inner]


def _carrier_meetings(a: Curves, b: Curves, tolerance: float) -> tuple[Points, Flags]:
    """The two points where the whole lines or circles meet, and whether they merely graze.

    Seen from its start, `a` is k|p|^2 / 2 = Im p, and `b` is p = s + t u / (1 - i m u / 2).
    That leaves one quadratic in u, for lines (k or m = 0) and circles alike.
    """
    heading = a.tangent(0.0)
    s = (b.start - a.start) / heading
    t = b.tangent(0.0) / heading
    k = a.curvature
    m = b.curvature
    gradient = k * s - 1j
    constant = k * np.abs(s) ** 2 / 2 - s.imag
    linear = dot(gradient, t)
    square = constant * m**2 / 4 + k / 2 + m / 2 * dot(gradient, 1j * t)
    discriminant = linear**2 - 4 * square * constant
    grazing = np.abs(discriminant) <= 4 * np.abs(square) * tolerance + 1e-12
    root = np.sqrt(np.where(grazing, 0, discriminant).clip(0))
    half = -(linear + np.copysign(root, linear)) / 2
    with np.errstate(all="ignore"):
        u = np.array([half / square, np.where(grazing, half / square, constant / half)])
        return a.start + heading * (s + t * u / (1 - 0.5j * m * u)), grazing
