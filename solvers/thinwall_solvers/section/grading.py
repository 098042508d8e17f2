"""Points for a first mesh: as fine as the wall is thick at corners, and coarse along the walls."""

import numpy as np

from ..arrays import Floats, Ints, Points
from .curves import Curves
from .outline import following

# A parabola follows an arc of this sweep to one part in 50,000 of its radius.
MAX_SWEEP = np.pi / 10
# Distances from a corner at which its sides are cut, in clearances.
RINGS = np.array([0.15, 0.8, 2.5, 15])


def grade(boundary: Curves) -> tuple[Curves, Points]:
    """The boundary, cut into pieces, and some inner points."""
    boundary = boundary.with_sweep_below(MAX_SWEEP)
    after = following(boundary)
    before = np.argsort(after)
    leaving, length = boundary.tangent(0.0), boundary.length
    turn = np.angle(leaving / boundary.tangent(1.0)[before])
    reentrant = turn < -np.pi / 5
    clearance, corner, facing, foot = _surroundings(boundary, before)

    radii = clearance * RINGS[:, None]
    # The stress is singular in a reentrant corner, which alone gets the innermost ring.
    radii[0, ~reentrant] = np.inf
    reach = np.array([radii, radii[:, after]])
    fits = reach < 0.42 * length
    end, _, curve = np.nonzero(fits)
    fraction = np.abs(end - reach[fits] / length[curve])
    inner = boundary.start + 1j * leaving * np.exp(-0.5j * turn) * RINGS[0] * clearance

    # A junction also disturbs the far side of the wall that it stands on.
    spacing = np.concatenate([0.2 * reach[fits], 0.3 * clearance[corner]])
    curve, fraction = np.concatenate([curve, facing]), np.concatenate([fraction, foot])
    wanted = np.concatenate([np.ones(len(end), dtype=bool), turn[corner] < -0.01])
    cuts = _thinned(curve[wanted], fraction[wanted], (spacing / length[curve])[wanted])
    return boundary.split(*cuts), inner[fits[0, 0]]


def reentrant_corners(boundary: Curves) -> tuple[Points, Floats]:
    """The sharp ones, and how far each is from the nearest other face."""
    boundary = boundary.with_sweep_below(MAX_SWEEP)
    before = np.argsort(following(boundary))
    sharp = np.angle(boundary.tangent(0.0) / boundary.tangent(1.0)[before]) < -0.2
    return boundary.start[sharp], _surroundings(boundary, before)[0][sharp]


def _surroundings(boundary: Curves, before: Ints) -> tuple[Floats, Ints, Ints, Floats]:
    """The clearance from each corner to the nearest chord that does not meet it, and the feet
    that corners have on the lines close in front of them: corner, line and fraction."""
    chord, found = boundary.chord, []
    for corners in np.array_split(np.arange(len(boundary)), len(boundary) // 200 + 1):
        local = (boundary.start[corners, None] - boundary.start) / chord
        foot = local.real.clip(0, 1)
        distance = np.abs((local - foot) * chord)
        rows = np.arange(len(corners))
        distance[rows, corners] = distance[rows, before[corners]] = np.inf
        clearance = distance.min(axis=1)
        row, line = np.nonzero((distance < 4 * clearance[:, None]) & (local.imag > 0))
        found.append((clearance, corners[row], line, foot[row, line]))
    clearance, corner, line, foot = map(np.concatenate, zip(*found, strict=True))
    return clearance, corner, line, foot


def _thinned(curve: Ints, fraction: Floats, spacing: Floats) -> tuple[Ints, Floats]:
    """Drop the cuts that lie within their spacing of an end, or of the cut before."""
    order = np.lexsort((fraction, curve))
    curve, fraction, spacing = curve[order], fraction[order], spacing[order]
    previous = np.where(curve == np.roll(curve, 1), np.roll(fraction, 1), 0)
    previous[:1] = 0
    kept = np.minimum(fraction - previous, 1 - fraction) > spacing
    return curve[kept], fraction[kept]
