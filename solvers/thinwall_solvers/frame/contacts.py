"""Where drawn axes meet, cross or nearly meet."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, pairs_within
from .joints import REACH

# Axes that differ by less than this sine are side by side or in line; they do not cross.
PARALLEL = 0.1


@dataclass(frozen=True, eq=False)
class Axis:
    points: Floats
    """[point, 3], evenly spaced."""
    length: float
    reach: float
    """Two axes join within the sum of their reaches; with none, only where an end is on a line."""


@dataclass(frozen=True)
class Contact:
    first: int
    first_x: float
    second: int
    second_x: float


def find_contacts(axes: list[Axis]) -> list[Contact]:
    counts = [len(axis.points) - 1 for axis in axes]
    owner = np.repeat(range(len(axes)), counts)
    rank = np.concatenate([np.arange(n) for n in counts])
    start, end = (
        np.vstack([axis.points[part] for axis in axes]) for part in (slice(-1), slice(1, None))
    )
    lengths, reaches = np.array([[axis.length, axis.reach] for axis in axes]).T
    step = (lengths / counts)[owner]
    is_first = rank == 0
    is_last = rank == np.array(counts)[owner] - 1
    middle, radius = (start + end) / 2, step / 2 + reaches[owner]
    a, b = pairs_within(middle, 2.001 * radius, middle)
    a, b = np.unique(np.sort([a, b], axis=0)[:, owner[a] != owner[b]], axis=1)
    s, t, gap, is_parallel = _closest(start[a], end[a], start[b], end[b])

    reach = reaches[owner[a]] + reaches[owner[b]]
    noise = REACH * np.maximum(lengths[owner[a]], lengths[owner[b]])
    # A chord falls short of its arc.
    noise = noise + 0.005 * np.maximum(*(step[k] * ~(is_first & is_last)[k] for k in (a, b)))
    at_end = [
        (is_first[k] & (x * step[k] <= noise)) | (is_last[k] & ((1 - x) * step[k] <= noise))
        for k, x in ((a, s), (b, t))
    ]
    offset = (start[b] + t[:, None] * (end - start)[b]) - (start[a] + s[:, None] * (end - start)[a])
    ahead = np.abs(np.einsum("ij,ij->i", offset, (end - start)[a])) / step[a]
    # Parallel axes join only end to end, and not when they lie side by side.
    in_row = (
        at_end[0]
        & at_end[1]
        & _point_apart(start, end, a, b)
        & (gap**2 - ahead**2 <= (reach / 2 + noise) ** 2)
    )
    joined = (gap <= reach + noise) & np.where(
        is_parallel, in_row, (reach > 0) | at_end[0] | at_end[1]
    )

    order = np.flatnonzero(joined)[np.argsort(gap[joined], kind="stable")]
    x, y = (rank[a] + s) * step[a], (rank[b] + t) * step[b]
    found: dict[tuple[int, int], list[Contact]] = {}
    for k in order:
        contact = Contact(int(owner[a[k]]), float(x[k]), int(owner[b[k]]), float(y[k]))
        near = 10 * (reach[k] + noise[k])
        known = found.setdefault((contact.first, contact.second), [])
        if all(abs(other.first_x - contact.first_x) > near for other in known):
            known.append(contact)
    return [contact for contacts in found.values() for contact in contacts]


def _point_apart(start: Floats, end: Floats, a: Ints, b: Ints) -> Floats:
    """Whether the middles are further apart than side by side ones could be."""
    half, middle = np.linalg.norm(end - start, axis=1) / 2, (start + end) / 2
    return np.linalg.norm(middle[a] - middle[b], axis=1) > 0.9 * (half[a] + half[b])


def _closest(
    p0: Floats, p1: Floats, q0: Floats, q1: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Of pairs of segments: the fractions at which to join, their least gap, and if parallel.

    An end that falls short is joined to where it points, if that is near, so that the offset runs
    along its own axis.
    """
    d, e, r = p1 - p0, q1 - q0, p0 - q0
    dd, ee, de, dr, er = (
        np.einsum("ij,ij->i", u, v) for u, v in ((d, d), (e, e), (d, e), (d, r), (e, r))
    )
    is_parallel = dd * ee - de**2 < PARALLEL**2 * dd * ee
    with np.errstate(all="ignore"):
        aimed = np.array([de * er - ee * dr, dd * er - de * dr]) / (dd * ee - de**2)
    s = np.where(is_parallel, (de / 2 - dr) / dd, aimed[0]).clip(0, 1)
    t = ((de * s + er) / ee).clip(0, 1)
    s = ((de * t - dr) / dd).clip(0, 1)

    def distance(s: Floats, t: Floats) -> Floats:
        return np.linalg.norm(r + s[:, None] * d - t[:, None] * e, axis=1)

    gap, aimed = distance(s, t), np.nan_to_num(aimed).clip(0, 1)
    s, t = np.where(~is_parallel & (distance(*aimed) <= 2.5 * gap), aimed, (s, t))
    return s, t, gap, is_parallel
