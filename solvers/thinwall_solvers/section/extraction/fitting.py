"""A ribbon as a few lines and arcs."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Flags, Floats, Points

# In wall thicknesses: how far the centerline may stray, and how much the thickness may vary.
STRAY, VARIATION = 0.03, 0.15


@dataclass
class Wall:
    start: complex
    end: complex
    sweep: float
    thickness: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start) / float(np.sinc(self.sweep / (2 * np.pi)))

    @property
    def heading(self) -> complex:
        """At its end."""
        chord = self.end - self.start
        return chord / abs(chord) * complex(np.exp(0.5j * self.sweep))

    def flip(self) -> None:
        self.start, self.end, self.sweep = self.end, self.start, -self.sweep


def fit_walls(middle: Points, thickness: Floats, at_vertex: Flags) -> list[Wall]:
    """Walls end where drawn curves do, and run on through those ends while one curve still fits."""

    def fit(first: int, last: int) -> Wall | None:
        return _fit(middle[first : last + 1], thickness[first : last + 1])

    def fitting_breaks(first: int, last: int) -> list[int]:
        if fit(first, last):
            return [last]
        half = (first + last) // 2
        return fitting_breaks(first, half) + fitting_breaks(half, last)

    # Two ends that face each other across the wall make one break.
    vertices, final = [0], len(middle) - 1
    for k in np.flatnonzero(at_vertex).tolist():
        if (
            min(abs(middle[k] - middle[vertices[-1]]), abs(middle[k] - middle[-1]))
            > 0.1 * thickness[k]
        ):
            vertices.append(k)
    breaks = [k for span in pairwise([*vertices, final]) for k in fitting_breaks(*span)]
    walls: list[Wall] = []
    first = previous = 0
    for last in breaks:
        if walls and (longer := fit(first, last)):
            walls[-1] = longer
        elif wall := fit(previous, last):
            walls.append(wall)
            first = previous
        previous = last
    return walls


def _fit(points: Points, thickness: Floats) -> Wall | None:
    start, end = complex(points[0]), complex(points[-1])
    steps = np.abs(np.diff(points))
    mean = float((thickness[1:] + thickness[:-1]) @ steps / (2 * steps.sum()))
    if len(points) == 2:
        return Wall(start, end, 0.0, mean)
    if np.ptp(thickness) > VARIATION * mean or abs(end - start) < 0.5 * steps.sum():
        return None
    local = (points - start) / (end - start)
    tolerance = STRAY * mean / abs(end - start)
    if np.abs(local.imag).max() < min(tolerance / 3, 0.02):
        return Wall(start, end, 0.0, mean)
    # The circles through 0 and 1 are Im p = k (|p|² - Re p), with k = tan(sweep / 2).
    power = np.abs(local) ** 2 - local.real
    half_sweep = np.arctan2(power @ local.imag, power @ power)
    miss = np.cos(half_sweep) * local.imag - np.sin(half_sweep) * power
    if np.abs(miss).max() < tolerance and abs(half_sweep) < 0.9:
        return Wall(start, end, 2 * float(half_sweep), mean)
    return None
