"""From centerlines as people draw them to a graph of walls."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..arrays import Floats, Ints, Points, cross, first_of_each, group_labels
from ..errors import GeometryError, InputError
from .drawing import Drawing, place
from .network import Network, connect, nearby_pairs
from .walls import Walls

# In wall thicknesses: a gap up to HEALED is closed, and one up to AMBIGUOUS is refused.
HEALED, AMBIGUOUS = 0.1, 0.9
# A wider gap still gets a warning, up to this share of the section's size.
HARD_TO_SEE = 0.005


@dataclass(frozen=True, eq=False)
class _Gaps:
    """Nodes that come close to a curve which they are not joined to nearby; narrowest first."""

    node: Ints
    curve: Ints
    target: Points
    width: Floats
    thickness: Floats

    def describe(self, k: int, network: Network, drawing: Drawing) -> str:
        edges = drawing.name(
            [network.sources_at(self.node[k])[0], network.curves.source[self.curve[k]]]
        )
        return f"gap of {self.width[k]:.2g} at {place(self.target[k])}, by {edges}"


def trace_walls(
    drawing: Drawing, thickness: Floats, slits: Sequence[complex] = ()
) -> tuple[Walls, tuple[str, ...]]:
    """The walls, and warnings. `thickness` has one value for each edge of the drawing."""
    _require_sensible(thickness, drawing)
    network, doubled = connect(drawing.curves)
    warnings = []
    for _ in range(10):
        warnings += _judge_duplicates(doubled, thickness, drawing)
        gaps = _find_gaps(network, thickness, slits)
        tiny = np.flatnonzero(gaps.width <= HEALED * gaps.thickness)
        if len(tiny) == 0:
            break
        more = f", and {others} more like it" if (others := len(tiny) // 2 - 1) > 0 else ""
        warnings.append(
            f"Closed a {gaps.describe(tiny[0], network, drawing)}{more}. "
            "If the wall is really open there, declare a slit."
        )
        network, doubled = connect(network.with_nodes(_healed_nodes(network, gaps, tiny)))
    warnings += _judge_gaps(gaps, network, drawing)
    for slit in slits:
        network = _slit(network, slit, thickness)
    _require_connected(network, drawing)
    warnings += _overlaps(network, thickness, drawing)
    return Walls(network.curves, network.ends, thickness[network.curves.source]), tuple(warnings)


def with_stringers(walls: Walls, stringers: Sequence[tuple[complex, float]]) -> Walls:
    """Lump each area at the node that is at its point, which may have to be made."""
    areas = np.zeros(walls.node_count)
    for point, area in stringers:
        curves, distance = walls.curves, walls.curves.distance(point)
        wall, node = int(distance.argmin()), int(np.abs(walls.nodes - point).argmin())
        if distance[wall] > walls.thickness[wall]:
            raise GeometryError(f"the stringer at {place(point)} is on no wall. Move it onto one.")
        if abs(walls.nodes[node] - point) > distance[wall] + HEALED * walls.thickness[wall]:
            node, areas = len(areas), np.append(areas, 0)
            cut = _cut(Network(curves, walls.ends), wall, point, node, node)
            walls = Walls(
                cut.curves, cut.ends, np.insert(walls.thickness, wall, walls.thickness[wall])
            )
        areas[node] += area
        if areas[node] < -10 * walls.thickness.max() ** 2:
            raise InputError(
                f"the stringer at {place(point)} has an area of {area:g}. Give a positive one; a "
                "small negative one may take off what overlapping walls count twice."
            )
    return replace(walls, lumped_areas=areas) if stringers else walls


def _cut(network: Network, wall: int, point: complex, before: int, after: int) -> Network:
    """Split a curve near a point, and give the two new ends these node numbers."""
    curves = network.curves.split(np.array([wall]), network.curves.fraction_nearest(point)[[wall]])
    ends = np.insert(network.ends, wall, network.ends[wall], axis=0)
    ends[wall, 1], ends[wall + 1, 0] = before, after
    return Network(curves, ends)


def _require_sensible(thickness: Floats, drawing: Drawing) -> None:
    size = drawing.curves.size
    wrong = np.flatnonzero(~((thickness > 1e-7 * size) & (thickness < size)))
    if len(wrong):
        raise InputError(
            f"the thickness of {drawing.name(wrong)} is {thickness[wrong[0]]:g}. Give one greater "
            f"than zero and less than the section's size, {size:.4g}."
        )


def _judge_duplicates(doubled: Ints, thickness: Floats, drawing: Drawing) -> list[str]:
    if (unequal := doubled[~np.isclose(*thickness[doubled.T])]).size:
        raise GeometryError(
            f"{drawing.name(unequal[0])} overlap, and differ in thickness. Draw that wall once."
        )
    if len(doubled):
        return [f"{drawing.name(doubled.ravel())} overlap; each wall is counted once."]
    return []


def _find_gaps(network: Network, thickness: Floats, slits: Sequence[complex]) -> _Gaps:
    curves, ends, nodes = network.curves, network.ends, network.nodes
    wall_thickness, length = thickness[curves.source], curves.length
    faint = HARD_TO_SEE * curves.size
    # Among finely divided walls, only loose ends are worth a search beyond their own length.
    loose = (network.degree[ends] == 1).any(axis=1)
    reach = np.maximum(wall_thickness, faint)
    a, b = nearby_pairs(curves, np.where(loose, reach, np.minimum(reach, length)))
    own, curve = np.concatenate([a, a, b, b]), np.concatenate([b, b, a, a])
    node = np.concatenate([*ends[a].T, *ends[b].T])
    fraction = curves[curve].fraction_nearest(nodes[node])
    target = curves[curve].at(fraction)
    width = np.abs(target - nodes[node])
    mean = (wall_thickness[own] + wall_thickness[curve]) / 2
    limit = np.where(
        network.degree[node] == 1,
        np.maximum(mean, faint),
        np.minimum(HEALED * mean, length[own] / 2),
    )
    close = (width <= limit) & (ends[curve] != node[:, None]).all(axis=1)
    for slit in slits:
        close &= np.abs(nodes[node] - slit) > 2 * limit + mean
    close = np.flatnonzero(close)
    if len(close):
        graph = sparse.csr_matrix((length, tuple(ends.T)), shape=(len(nodes),) * 2)
        sources, row = np.unique(node[close], return_inverse=True)
        walked = dijkstra(graph, False, sources, limit=10 * width[close].max())
        to_target = np.abs(fraction[close, None] - (0, 1)) * length[curve[close], None]
        detour = (walked[row[:, None], ends[curve[close]]] + to_target).min(axis=1)
        close = close[detour > 5 * width[close]]
        close = close[np.argsort(width[close])]
        close = close[np.sort(first_of_each(node[close]))]
    return _Gaps(node[close], curve[close], target[close], width[close], mean[close])


def _healed_nodes(network: Network, gaps: _Gaps, tiny: Ints) -> Points:
    """Move each node onto its curve, or merge it with the curve's end if that is as near."""
    nodes, node, ends = network.nodes, gaps.node[tiny], network.ends[gaps.curve[tiny]]
    distance = np.abs(nodes[ends] - nodes[node, None])
    merge = distance.min(axis=1) <= HEALED * gaps.thickness[tiny]
    nearer_end = ends[range(len(ends)), distance.argmin(axis=1)]
    nodes[node[~merge]] = gaps.target[tiny][~merge]
    group = group_labels(len(nodes), node[merge], nearer_end[merge])
    return nodes[first_of_each(group)][group]


def _judge_gaps(gaps: _Gaps, network: Network, drawing: Drawing) -> list[str]:
    remedy = "Join the edges or, if the wall is really open there, declare a slit."
    if (narrow := np.flatnonzero(gaps.width < AMBIGUOUS * gaps.thickness)).size:
        raise GeometryError(
            f"there is a {gaps.describe(narrow[0], network, drawing)}, narrower than the wall is "
            f"thick. {remedy}"
        )
    if len(gaps.node):
        return [f"The {gaps.describe(0, network, drawing)}, is taken as open. {remedy}"]
    return []


def _slit(network: Network, point: complex, thickness: Floats) -> Network:
    """Part the wall at the point, unless it is open there already."""
    curves = network.curves
    ends = network.ends.copy()
    nodes = network.nodes
    distance = curves.distance(point)
    wall = int(np.argmin(distance))
    reach = max(thickness[curves.source[wall]], HARD_TO_SEE * curves.size)
    if distance[wall] > reach:
        raise GeometryError(f"the slit at {place(point)} is on no wall. Move it, or remove it.")
    if (np.abs(nodes - point)[network.degree == 1] <= reach).any():
        return network
    node = int(np.argmin(np.abs(nodes - point)))
    if abs(nodes[node] - point) > distance[wall] + HEALED * reach:
        return _cut(network, wall, point, len(nodes), len(nodes) + 1)
    if network.degree[node] > 2:
        raise GeometryError(
            f"the slit at {place(point)} is on a junction. Move it onto the wall that it cuts."
        )
    ends.flat[np.argmax(ends == node)] = len(nodes)
    return Network(curves, ends)


def _require_connected(network: Network, drawing: Drawing) -> None:
    piece, source = network.pieces(), network.curves.source
    apart = piece != np.argmax(np.bincount(piece, network.curves.length))
    if apart.any():
        raise GeometryError(
            f"the walls are in separate pieces: nothing joins {drawing.name(source[apart])} to "
            f"{drawing.name(source[~apart])}. Extend the centerlines until they meet."
        )


def _overlaps(network: Network, thickness: Floats, drawing: Drawing) -> list[str]:
    """Parallel walls that lie closer than their thicknesses allow."""
    curves = network.curves
    wall_thickness = thickness[curves.source]
    i, j = nearby_pairs(curves, np.minimum(wall_thickness, 3 * curves.length))
    longer, middle = curves[i], curves[j].at(0.5)
    fraction = longer.fraction_nearest(middle)
    overlap = (
        (np.abs(fraction - 0.5) < 0.5)
        & (longer.distance(middle) < 0.45 * (wall_thickness[i] + wall_thickness[j]))
        & (np.abs(cross(longer.tangent(fraction), curves[j].tangent(0.5))) < 0.1)
    )
    if overlap.any():
        edges = drawing.name(curves.source[np.append(i[overlap], j[overlap])])
        return [f"The walls of {edges} overlap in thickness, and that material counts twice."]
    return []
