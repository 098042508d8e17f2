"""How far a section that was cut from a fused solid runs on, each way.

Rays along the axis just inside the outline tell where the section's material is there. Rays just
outside it tell where something else covers it, as at a joint.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, Ints, Points

from .mesh import DEFLECTION
from .slices import Outline, Projection

RAYS = 32
# Shares of the inner rays that are in material. Under the first the bar is cut through; with the
# second it has reached its centroid's end.
SEVERED, HALF = 0.2, 0.5
# Shares of the outer rays. With the first a bar has entered another, as at a flush T; with the
# second it is sunk in it.
ENTERED, SUNK = 0.45, 0.9
# In sizes of the section: the longest joint that a bar is sunk in, the longest mitre or cope, and
# the longest hole that takes half of it away.
LONGEST_JOINT, LONGEST_MITRE, LONGEST_HOLE = 4, 3, 0.75
# What covers a bar for less than this share of its size is a plate that it passes through.
STIFFENER = 0.15


@dataclass(frozen=True)
class End:
    x: float
    plain: float
    """The last place where the whole section stands free."""
    is_free: bool
    """Nothing meets it."""


@dataclass(frozen=True, eq=False)
class Trace:
    seen: Projection
    outline: Outline
    station: float
    """Where the outline was cut."""
    ends: tuple[End, End]
    plain_length: float
    inner: Points
    """Points in the section's material."""
    offset: float
    """How far the rays are from the outline."""
    plate: Outline | None = None
    """The whole piece of the cut, if this outline is a bar that lies on a plate."""

    @cached_property
    def length(self) -> float:
        return self.ends[1].x - self.ends[0].x

    def holds(self, points: Floats, margin: float) -> Flags:
        """Whether they are in the box around it."""
        x, across = self.seen.local(points)
        is_beside = (x >= self.ends[0].x - margin) & (x <= self.ends[1].x + margin)
        return is_beside & self.outline.is_in_box(across, margin)


def trace(seen: Projection, outline: Outline, station: float) -> Trace | None:
    thickness = 2 * outline.area / outline.lengths.sum()
    offset = min(thickness / 4, max(3 * DEFLECTION, outline.size / 100))
    inner, outer = _rays(outline, offset)
    if min(len(inner), len(outer)) < RAYS / 4:
        return None
    ray, x, sign = seen.crossings(np.append(inner, outer))
    ends, plain_length = [], 0.0
    for way in (-1, 1):
        ahead = np.flatnonzero(way * (x - station) > 0)
        ahead = ahead[np.argsort(way * x[ahead])]
        if not len(ahead):
            return None
        distance = way * (x[ahead] - station)
        end, plain = _end(outline, inner, len(outer), ray[ahead], distance, way * sign[ahead])
        ends.append(End(station + way * end.x, station + way * end.plain, end.is_free))
        plain_length += plain
    return Trace(seen, outline, station, (ends[0], ends[1]), plain_length, inner, offset)


def _rays(outline: Outline, offset: float) -> tuple[Points, Points]:
    """Evenly around the outer loop."""
    skin = outline[outline.loop_areas[outline.loop] > 0]
    skin = skin[np.argsort(np.angle((skin.start + skin.end) / 2 - outline.centroid))]
    passed = np.cumsum(skin.lengths)
    # An odd share keeps the rays off corners and off the diagonals of triangles.
    places = (np.arange(RAYS) + 1 / np.e) / RAYS * passed[-1]
    k = np.searchsorted(passed, places)
    along = (skin.end - skin.start)[k] / skin.lengths[k]
    points = skin.end[k] - (passed[k] - places) * along
    inner, outer = points + 1j * offset * along, points - 1j * offset * along
    return inner[outline.contains(inner)], outer[~outline.contains(outer)]


def _end(
    outline: Outline, inner: Points, outer_count: int, ray: Ints, x: Floats, sign: Floats
) -> tuple[End, float]:
    """From the crossings ahead, in order. Also gives the length that is plain up to there."""
    is_inner = ray < len(inner)
    fill = np.append(1, 1 + np.cumsum(sign * is_inner) / len(inner))
    cover = np.append(0, np.cumsum(sign * ~is_inner) / outer_count)
    # The steps between crossings; those of one face that round-off has spread count as one.
    is_step = np.append(True, np.diff(x, append=np.inf) > 1e-4 * outline.size)
    fill, cover, start = fill[is_step], cover[is_step], np.append(0, x)[is_step]
    stop = np.append(x, x[-1])[is_step]

    def lasts(state: Flags, sizes: float) -> Flags:
        return stop - np.maximum.accumulate(np.where(state, 0, stop)) > sizes * outline.size

    is_lost = (
        (fill < SEVERED) | lasts(fill < HALF, LONGEST_HOLE) | lasts(cover > SUNK, LONGEST_JOINT)
    )
    is_lost[-1] = True
    is_whole, is_bare = fill > 0.999, np.abs(cover) < 0.001
    plain = np.flatnonzero((is_whole & is_bare)[: is_lost.argmax()])
    last = plain[-1]
    is_gone = (fill < HALF) | lasts(cover > ENTERED, STIFFENER) | is_lost
    beyond = (
        last + np.flatnonzero((cover <= ENTERED)[last : last + is_gone[last:].argmax()])[-1] + 1
    )
    if (stop - start)[last:beyond][~is_whole[last:beyond]].sum() > LONGEST_MITRE * outline.size:
        beyond = last + (~is_whole)[last:].argmax()
    end = float(start[beyond])
    is_free = bool(is_bare[last:][start[last:] <= end + outline.size / 2].all())
    if is_free:
        leaving = is_inner & (sign < 0) & (x >= stop[last])
        end = _mitre(outline, inner, ray[leaving], x[leaving]) or end
    return End(end, float(stop[last]), is_free), float((stop - start)[plain].sum())


def _mitre(outline: Outline, inner: Points, ray: Ints, x: Floats) -> float | None:
    """Where the centroid ends, if all rays leave the material in one plane."""
    ray, first = np.unique(ray, return_index=True)
    if len(ray) < len(inner):
        return None
    arms = inner - outline.centroid
    terms = np.column_stack([np.ones(len(arms)), arms.real, arms.imag])
    plane = np.linalg.lstsq(terms, x[first], rcond=None)[0]
    return plane[0] if np.abs(terms @ plane - x[first]).max() < 1e-3 * outline.size else None
