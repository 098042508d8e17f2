"""The deformed walls of a result, as grids of points."""

from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Floats, Points
from thinwall_solvers.section.curves import Curves

from .record import Record

# At a Scale of one, the largest motion drawn: a share of the model's size, and a twist in radians.
SHIFT, TWIST = 0.06, 0.6
ROWS_PER_ELEMENT, LEAST_ROWS = 8, 41


@dataclass(frozen=True, eq=False)
class Patch:
    points: Floats
    """[row, column, 3] in global coordinates."""
    travel: Floats
    """[row, column]: the true displacement."""


@dataclass(frozen=True, eq=False)
class Deformed:
    walls: list[Patch]
    """Rows run along the member. A patch ends at each corner of the section."""
    caps: list[Patch]
    """A row is a triangle."""
    magnification: float
    largest_travel: float


def deform(record: Record, state: int, scale: float) -> Deformed:
    field = record.field(record.motions[state])
    counts = np.bincount(field.mesh.element_member)
    least = max(LEAST_ROWS // int(np.sqrt(len(counts) / 20) + 1), 5)
    stations = [
        np.linspace(0, length, max(least, min(ROWS_PER_ELEMENT * count + 1, 8 * least)))
        for length, count in zip(record.lengths, counts, strict=True)
    ]
    motions = [field.at(member, x) for member, x in enumerate(stations)]
    runs = [_smooth_runs(record.skin(section)) for section in range(len(record.shear_centers))]
    largest = largest_travel(record, state)
    ends = np.vstack([record.origins, record.origins + record.axes[:, 0] * record.lengths[:, None]])
    limit = max(
        largest / (SHIFT * np.linalg.norm(np.ptp(ends, axis=0))),
        np.abs(field.values[..., 3]).max() / TWIST,
    )
    magnification = float(scale / limit) if limit > 1e-12 else scale

    def patch(member: int, rows: list[int] | slice, points: Points) -> Patch:
        x, motion = stations[member][rows], motions[member][rows]
        center = record.shear_centers[record.sections[member]]
        local = _moved(points, center, magnification * motion)
        local[..., 0] += x[:, None]
        travel = _travel(points, center, motion)
        return Patch(record.origins[member] + local @ record.axes[member], travel)

    walls, caps = [], []
    for member, section in enumerate(record.sections):
        walls += [patch(member, slice(None), run) for run in runs[section]]
        ends_of = patch(member, [0, -1], record.caps[record.cap_sections == section].ravel())
        caps.append(Patch(ends_of.points.reshape(-1, 3, 3), ends_of.travel.reshape(-1, 3)))
    return Deformed(walls, caps, magnification, largest)


def largest_travel(record: Record, state: int) -> float:
    """The largest displacement of any point on the skin of the members."""
    field = record.field(record.motions[state])
    motions, owners = field.sampled(), record.sections[field.mesh.element_member]
    return max(
        float(_travel(run, center, motions[owners == section].reshape(-1, 7)).max())
        for section, center in enumerate(record.shear_centers)
        for run in _smooth_runs(record.skin(section))
    )


def _axial(points: Points, motion: Floats) -> Floats:
    return motion[:, :1] + motion[:, 4:5] * points.imag - motion[:, 5:6] * points.real


def _travel(points: Points, center: complex, motion: Floats) -> Floats:
    in_plane = motion[:, 1:2] + 1j * motion[:, 2:3] + 1j * motion[:, 3:4] * (points - center)
    return np.hypot(_axial(points, motion), np.abs(in_plane))


def _moved(points: Points, center: complex, motion: Floats) -> Floats:
    """A finite turn, so that a magnified twist keeps the shape of the section."""
    turned = center + (points - center) * np.exp(1j * motion[:, 3:4])
    shifted = turned + motion[:, 1:2] + 1j * motion[:, 2:3]
    return np.stack([_axial(turned, motion), shifted.real, shifted.imag], axis=-1)


def _smooth_runs(skin: Curves) -> list[Points]:
    """Polylines that end at corners, and where a line meets an arc."""
    skin = skin.with_sweep_below(np.pi / 12)
    smooth = (
        (skin.start[1:] == skin.end[:-1])
        & (np.abs(skin.tangent(0.0)[1:] - skin.tangent(1.0)[:-1]) < 0.3)
        & ((skin.sweep[1:] == 0) == (skin.sweep[:-1] == 0))
    )
    pieces = np.split(np.arange(len(skin)), np.flatnonzero(~smooth) + 1)
    return [np.append(skin.start[piece], skin.end[piece[-1]]) for piece in pieces]
