"""What plates on the midlines lack of an outline: the area and the J of fillets and overlaps."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ...arrays import Flags, Floats, Ints, Points, group_labels, totals
from ...model.section import Section
from ...section.thin import ThinSection
from ...section.walls import Walls
from ..plates import EDGE_LOSS, MAX_EDGE_LOSS

# The twisting stiffness of a wall is changed by a factor within these.
TWISTING = 0.5, 4.0
# Walls that turn by more than this, in radians, brace each other.
FOLD = 0.5


@dataclass(frozen=True, eq=False)
class Fit:
    walls: Walls
    areas: Floats
    """Of a rod at each node: a stringer, a fillet, or less than none where walls overlap."""
    twisting: Floats
    """See `Plate`."""
    miss: tuple[str, float] = ("A", 0.0)
    """The constant that is furthest off, and by what share."""
    is_drawn: bool = False
    """As centerlines."""


def fit_to_outline(walls: Walls, section: Section) -> Fit:
    areas = np.zeros(walls.node_count) if walls.lumped_areas is None else walls.lumped_areas
    is_drawn = isinstance(section.profile.solution, ThinSection)
    if is_drawn or section.laminate:
        return Fit(walls, areas, np.ones(len(walls.ends)), is_drawn=is_drawn)
    areas, misses = _rod_areas(walls, areas, section)
    twisting, misses["J"] = _twisting(walls, section)
    return Fit(walls, areas, twisting, max(misses.items(), key=lambda own: abs(own[1])))


def flats(walls: Walls) -> Ints:
    """A label for each wall, shared by those that run on into each other as one plate or arc."""
    ends, curves = walls.ends.ravel(), walls.curves
    order = np.argsort(ends, kind="stable")
    a, b = order[np.bincount(ends)[ends[order]] == 2].reshape(-1, 2).T
    leaving = np.column_stack([curves.tangent(0.0), -curves.tangent(1.0)]).ravel()
    is_bend = np.abs(curves.sweep) > FOLD
    smooth = (np.abs(leaving[a] + leaving[b]) < FOLD) & (is_bend[a // 2] == is_bend[b // 2])
    return group_labels(len(curves), a[smooth] // 2, b[smooth] // 2)


def free_edges(walls: Walls) -> Ints:
    return (np.bincount(walls.ends.ravel())[walls.ends] == 1).sum(axis=1)


def edges_per_width(walls: Walls) -> Floats:
    """See `Plate.free_edges`."""
    label = flats(walls)
    return (totals(label, 1.0 * free_edges(walls)) / totals(label, walls.curves.length))[label]


def _rod_areas(walls: Walls, areas: Floats, section: Section) -> tuple[Floats, dict[str, float]]:
    """A fillet lies off the node that gets its area, so that area cannot suit A, I1 and I2 all at
    once. The errors are shared out by least squares."""
    c = section.constants
    to_principal = np.exp(-1j * c.principal_angle)

    def moments(points: Points) -> Floats:
        own = (points - c.centroid) * to_principal
        y, z = own.real / c.I2**0.5, own.imag / c.I1**0.5
        one = np.full(own.shape, c.A**-0.5)
        return np.array([one * one, z * z, y * y, one * z, one * y, y * z])

    fraction, lengths = walls.curves.quadrature()
    points = walls.curves.at(fraction)
    offset = walls.curves.tangent(fraction) * (1j * walls.thickness / 12**0.5)
    plates = (moments(points + offset) + moments(points - offset)) * lengths * walls.thickness / 2
    rods = moments(walls.nodes)
    lack = (1, 1, 1, 0, 0, 0) - plates.sum(axis=(1, 2))
    areas, has_rod = areas.copy(), areas != 0
    if has_rod.any():
        areas[has_rod] += np.linalg.lstsq(rods[:, has_rod], lack - rods @ areas, rcond=0.05)[0]
    return areas, dict(zip(("A", "I1", "I2"), (rods @ areas - lack).tolist(), strict=False))


def _twisting(walls: Walls, section: Section) -> tuple[Floats, float]:
    """A fillet resists the turning of its junction. So does the twisting of an outstand, which
    turns with the junction in every mode, so the outstands get the fillets' share of J. A web
    would be stiffened against buckling by it. A closed section has no use for it."""
    assert section.profile.flows
    t, edges, J = walls.thickness, free_edges(walls), section.constants.J
    cells, label = section.profile.flows.J_cells, flats(walls)
    own, loss = t**3 * walls.curves.length, EDGE_LOSS * t * edges_per_width(walls)
    chosen: Flags = np.isin(label, label[edges > 0])
    if own[chosen].sum() < own.sum() / 4:
        chosen = ~walls.in_cell

    def miss(factor: float) -> float:
        f = np.where(chosen, factor, 1.0)
        return float(cells + (f * own) @ (1 - (loss * f**0.5).clip(max=MAX_EDGE_LOSS)) / 3) / J - 1

    low, high = TWISTING
    if cells > J / 2:
        factor = 1.0
    elif miss(low) * miss(high) < 0:
        factor = brentq(miss, low, high, xtol=1e-6)
    else:
        factor = min((low, 1.0, high), key=lambda own: abs(miss(own)))
    return np.where(chosen, factor, 1.0), miss(factor)
