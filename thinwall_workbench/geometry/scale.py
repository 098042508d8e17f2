"""Whether a wireframe is in proportion to its sections, or was drawn in another unit."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats, Ints, group_labels, totals

from .axes import Line

# Spans over the size of their sections: outside the first pair a unit is in doubt, and a factor
# that brings them within the second explains it.
POSSIBLE, USUAL = (3, 300), (5, 100)
# By how much a drawing is too small that is in these units and was read as mm, likeliest first.
UNITS = {"meters": 1000, "inches": 25.4, "feet": 304.8, "centimeters": 10}
# Edges that turn by less than this cosine are one span, as those of a polygonal arch are.
IN_LINE = 0.9


@dataclass(frozen=True)
class Misfit:
    span: float
    """The median one, by length."""
    size: float
    """Of that span's section."""
    is_absurd: bool
    """The whole drawing is smaller than a section."""

    @property
    def is_too_small(self) -> bool:
        return self.span < POSSIBLE[0] * self.size

    @property
    def units(self) -> list[str]:
        """Those that would explain it, the likeliest first."""
        ratio, power = self.span / self.size, 1 if self.is_too_small else -1
        ratios = {name: ratio * factor**power for name, factor in UNITS.items()}
        fitting = [name for name, own in ratios.items() if USUAL[0] <= own <= USUAL[1]]
        middle = np.sqrt(np.prod(USUAL))
        return fitting[:2] or [min(ratios, key=lambda name: abs(np.log(ratios[name] / middle)))]


def misfit(lines: list[Line], sizes: Floats, may_be_slender: bool) -> Misfit | None:
    """`sizes` are those of the sections. A single edge is no drawing, and is taken as it is."""
    if len(lines) < 2:
        return None
    ends = np.array([[tuple(own.at(x).Base) for x in (0, own.length)] for own in lines])
    lengths = np.array([own.length for own in lines])
    extent = max(np.ptp(ends.reshape(-1, 3), axis=0).max(), lengths.max())
    labels = _spans(ends, 1e-5 * extent)
    spans = totals(labels, lengths)[labels]
    order = np.argsort(spans / sizes)
    median = order[np.searchsorted(lengths[order].cumsum(), lengths.sum() / 2)]
    ratio = spans[median] / sizes[median]
    # A dense grid of stocky members is large beside them, which a shrunken drawing seldom is.
    is_too_small = ratio < POSSIBLE[0] and extent < USUAL[1] * sizes[median]
    if not (is_too_small or (ratio > POSSIBLE[1] and not may_be_slender)):
        return None
    return Misfit(float(spans[median]), float(sizes[median]), bool(extent < sizes[median]))


def _spans(ends: Floats, tolerance: float) -> Ints:
    """A label for each edge; those that go on in line, with nothing else there, share it."""
    points = ends.reshape(-1, 3)
    first, second = cKDTree(points).query_pairs(tolerance, output_type="ndarray").T
    meetings = np.bincount(np.r_[first, second], minlength=len(points))
    inwards = (ends[:, ::-1] - ends).reshape(-1, 3)
    inwards /= np.linalg.norm(inwards, axis=1, keepdims=True).clip(1e-30)
    go_on = (meetings[first] == 1) & ((inwards[first] * inwards[second]).sum(1) < -IN_LINE)
    return group_labels(len(ends), first[go_on] // 2, second[go_on] // 2)
