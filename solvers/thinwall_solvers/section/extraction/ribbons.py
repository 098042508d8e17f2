"""Rows of chords across a wall, and the knots between them."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Ints, group_labels
from .chords import Chords


@dataclass(frozen=True, eq=False)
class Ribbon:
    chords: list[int]
    """In order. A closed ring ends with its first chord."""
    outer_triangles: tuple[int, int] | None
    """Those just before and after it; None for a ring."""
    inner_triangles: list[int]


def find_ribbons(chords: Chords) -> tuple[list[Ribbon], Ints]:
    """The ribbons, and for each triangle its knot, or -1 within a ribbon."""
    across = chords.across_wall.copy()
    while True:
        rows = _rows(chords, across)
        trimmed = [_trimmed(chords, row) for row in rows]
        if all(len(kept) == len(row.chords) for kept, row in zip(trimmed, rows, strict=True)):
            break
        across[:] = False
        for kept in trimmed:
            across[kept] = True
    inside = np.zeros(len(chords.triangle_area), dtype=bool)
    for row in rows:
        inside[row.inner_triangles] = True
    labels = group_labels(len(inside), *chords.triangles[~across].T)
    return rows, np.where(inside, -1, labels)


def _rows(chords: Chords, across: Flags) -> list[Ribbon]:
    count = len(chords.triangle_area)
    own: list[list[int]] = [[] for _ in range(count)]
    sides = chords.triangles.tolist()
    for chord in np.flatnonzero(across).tolist():
        for triangle in sides[chord]:
            own[triangle].append(chord)
    all_chords = np.bincount(chords.triangles.ravel(), minlength=count).tolist()
    passes = [len(crossing) == total == 2 for crossing, total in zip(own, all_chords, strict=True)]
    seen = set()

    def walk(chord: int, behind: int) -> Ribbon:
        row, inner, triangle = [chord], [], sum(sides[chord]) - behind
        while passes[triangle] and (len(row) == 1 or row[-1] != row[0]):
            inner.append(triangle)
            row.append(sum(own[triangle]) - row[-1])
            triangle = sum(sides[row[-1]]) - triangle
        seen.update(row)
        return Ribbon(row, None if passes[behind] else (behind, triangle), inner)

    starts = [(chord, t) for t in range(count) if not passes[t] for chord in own[t]]
    rings = np.flatnonzero(across)[np.argsort(~chords.at_vertex[across], kind="stable")]
    starts += [(chord, sides[chord][0]) for chord in rings.tolist()]
    return [walk(chord, behind) for chord, behind in starts if chord not in seen]


def _trimmed(chords: Chords, ribbon: Ribbon) -> list[int]:
    """Without the stubs that reach into a fillet; nothing if the whole is too short."""
    row = ribbon.chords
    if ribbon.outer_triangles is None:
        return row
    for _ in range(2):
        along = np.append(0, np.cumsum(np.abs(np.diff(chords.middle[row]))))
        thickness = chords.thickness[row]
        if along[-1] < 0.7 * max(float(np.median(thickness)), chords.usual_thickness):
            return []
        near = np.flatnonzero(
            chords.at_vertex[row] & (along < np.minimum(2 * thickness, along[-1] / 3))
        )
        flares = near[thickness[0] > 1.001 * thickness[near]]
        row = row[flares[0] if len(flares) else 0 :][::-1]
    return row
