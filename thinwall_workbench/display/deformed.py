"""The deformed walls of a result, as grids of points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial.transform import Rotation

from thinwall_solvers.arrays import Floats, Ints, Points
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.section.stresses import FROM_FRAME, von_mises

from ..units import show
from .record import Record
from .shells import sheet_of

# At a Scale of one, the most that is drawn: a share of the model's size, and radians.
DRAWN_TRANSLATION, DRAWN_TWIST = 0.06, 0.6
# Likewise the slope of a shell, which keeps a buckle in proportion to its own width.
DRAWN_SLOPE = 0.6
ROWS_PER_ELEMENT, ROWS_OF_ONE_BEAM = 8, 41


@dataclass(frozen=True, eq=False)
class Patch:
    """A grid; or with one more index in front, the grids of a shell's elements."""

    points: Floats
    """[row, column, 3] in global coordinates."""
    displacement: Floats
    """[row, column]: the true displacement."""
    stress: Floats
    """[row, column]: von Mises."""
    member: str
    """Its Name."""
    folds: Floats | None = None
    """Of a shell, with its free edges: [line, point, 3]."""

    @property
    def quads(self) -> Ints:
        """[quad, 4]: its points, counted in their order."""
        grid = np.arange(self.displacement.size).reshape(self.displacement.shape)
        corners = grid[..., :-1, :-1], grid[..., :-1, 1:], grid[..., 1:, 1:], grid[..., 1:, :-1]
        return np.stack(corners, axis=-1).reshape(-1, 4)

    @property
    def edges(self) -> list[Floats]:
        return [self.points[:, 0]] if self.folds is None else list(self.folds)

    @property
    def coarse_grids(self) -> list[Floats]:
        """Of a shell, three rows and columns of each element."""
        if self.folds is None:
            return [self.points]
        kept = [0, self.points.shape[1] // 2, -1]
        return list(self.points[:, kept][:, :, kept])


@dataclass(frozen=True, eq=False)
class Deformed:
    walls: list[Patch]
    """Rows run along a beam, and a patch ends at each corner of its section. A shell is one."""
    caps: list[Patch]
    """A row is a triangle."""
    outlines: list[Floats]
    magnification: float

    @property
    def shells(self) -> list[Patch]:
        return [wall for wall in self.walls if wall.folds is not None]

    @property
    def scale_text(self) -> str:
        return scale_text(self.magnification)


def quads_of(walls: Sequence[Patch]) -> Ints:
    """Among the points of all of them."""
    firsts = np.cumsum([0, *(wall.displacement.size for wall in walls)])
    return np.concatenate([first + wall.quads for first, wall in zip(firsts, walls, strict=False)])


def stations(record: Record) -> list[Floats]:
    """Where each piece is drawn: fewer places each, the more pieces there are."""
    counts = np.bincount(record.mesh.element_member)
    least = max(ROWS_OF_ONE_BEAM // int(np.sqrt(len(counts) / 4) + 1), 5) | 1
    _, member, pieces = np.unique(record.names, return_inverse=True, return_counts=True)
    whole = pieces[member] == 1
    rows = np.where(whole, np.clip(ROWS_PER_ELEMENT * counts + 1, least, 8 * least), 3)
    return [
        np.linspace(0, length, count) for length, count in zip(record.lengths, rows, strict=True)
    ]


def deform(record: Record, state: int, scale: float) -> Deformed:
    if record.strip_modes.size:
        return _strip_mode(record, state, scale)
    motion = record.motion(state)
    forces = record.forces(state)
    places = stations(record)
    magnification = magnification_of(record, state, scale)
    if record.revolution.size:
        return _revolved(record, state, magnification)
    owner = np.repeat(range(len(places)), list(map(len, places)))
    splits = np.cumsum(list(map(len, places)))[:-1]
    motions, resultants = (
        np.split(field.at(owner, np.concatenate(places)), splits) for field in (motion, forces)
    )
    runs = [record.runs(section) for section in range(len(record.shear_centers))]
    walls, caps = list(_shells(record, state, magnification)), []
    outlines = [line for wall in walls for line in wall.edges]
    for piece in np.flatnonzero(~np.isin(record.piece_members, record.mesh_members)).tolist():
        section = record.sections[piece]
        x, own, center = places[piece], motions[piece], record.shear_centers[section]
        skin = np.concatenate(runs[section])
        points = np.append(record.skin_points[skin], record.caps[record.cap_sections == section])
        if record.has_finite_rotations:
            local = _displaced_finite(record, piece, x, points, magnification * own)
            displacement = np.linalg.norm(
                _displaced_finite(record, piece, x, points, own)
                - _displaced_finite(record, piece, x, points, 0 * own),
                axis=-1,
            )
        else:
            local = _displaced(points, center, magnification * own)
            displacement = _displacement(points, center, own)
        local[..., 0] += x[:, None]
        grid = record.origins[piece] + local @ record.axes[piece]
        loads, units = resultants[piece][:, FROM_FRAME], record.skin_stresses[skin].T
        stress = von_mises(loads[:, :4] @ units[:4], loads[:, 4:] @ units[4:])
        # Only a member's own two ends are closed and outlined.
        name = str(record.names[piece])
        outer = [
            row
            for row, other in ((0, piece - 1), (-1, piece + 1))
            if not 0 <= other < len(places) or record.names[other] != name
        ]
        for run in runs[section]:
            columns = run - skin[0]
            walls.append(
                Patch(grid[:, columns], displacement[:, columns], stress[:, columns], name)
            )
            outlines += [grid[:, columns[0]], *grid[outer][:, columns]]
        nearest = (
            np.abs(points[len(skin) :, None] - points[: len(skin)]).argmin(axis=1) if outer else []
        )
        cap = grid[outer, len(skin) :], displacement[outer, len(skin) :], stress[outer][:, nearest]
        caps.append(
            Patch(cap[0].reshape(-1, 3, 3), cap[1].reshape(-1, 3), cap[2].reshape(-1, 3), name)
        )
    return Deformed(walls, caps, outlines, magnification)


def _shells(record: Record, state: int, magnification: float) -> Iterator[Patch]:
    if not record.mesh_nodes.size:
        return
    sheet = sheet_of(record)
    moved, stress = sheet.translations(state), sheet.stresses(state)
    points, sizes = sheet.points + magnification * moved, np.linalg.norm(moved, axis=-1)
    for name in record.shell_members:
        own = np.flatnonzero(record.mesh_members == record.members.index(name))
        yield Patch(points[own], sizes[own], stress[own], name, sheet.edges(points, own))


def magnification_of(record: Record, state: int, scale: float) -> float:
    ends = np.vstack(
        [record.origins, record.position(np.arange(len(record.lengths)), record.lengths)]
    )
    allowed = DRAWN_TRANSLATION * np.linalg.norm(np.ptp(ends, axis=0))
    if record.has_finite_rotations:  # one scale for all steps, and never less than true size
        limit = min(1, np.linalg.norm(record.motions[..., :3], axis=-1).max() / allowed)
    else:
        limit = max(
            largest_displacement(record, state) / allowed,
            np.abs(record.motions[state][..., 3]).max() / DRAWN_TWIST,
        )
    if record.mesh_nodes.size:
        largest = np.linalg.norm(record.mesh_translations[state], axis=-1).max()
        limit = max(limit, largest / allowed, sheet_of(record).steepest_slope(state) / DRAWN_SLOPE)
    return float(scale / limit) if limit > 1e-12 else scale


def scale_text(magnification: float) -> str:
    times = show(magnification, digits=3)
    return "Drawn at true size" if times == "1" else f"Drawn {times} times true size"


@lru_cache(maxsize=8)
def largest_displacement(record: Record, state: int) -> float:
    """The largest displacement of any point on the skin of the members."""
    motions = record.motion(state).sampled(101 if len(record.mesh.left) < 500 else 11)
    owners = record.sections[record.mesh.element_member]
    return max(
        float(
            _displacement(
                record.skin_points[run], center, motions[owners == section].reshape(-1, 7)
            ).max()
        )
        for section, center in enumerate(record.shear_centers)
        for run in record.runs(section)
    )


def _axial(points: Points, motion: Floats) -> Floats:
    return motion[:, :1] + motion[:, 4:5] * points.imag - motion[:, 5:6] * points.real


def _displacement(points: Points, center: complex, motion: Floats) -> Floats:
    in_plane = motion[:, 1:2] + 1j * motion[:, 2:3] + 1j * motion[:, 3:4] * (points - center)
    return np.hypot(_axial(points, motion), np.abs(in_plane))


def _displaced(points: Points, center: complex, motion: Floats) -> Floats:
    """A finite rotation, so that a magnified twist keeps the shape of the section."""
    rotated = center + (points - center) * np.exp(1j * motion[:, 3:4])
    translated = rotated + motion[:, 1:2] + 1j * motion[:, 2:3]
    return np.stack([_axial(rotated, motion), translated.real, translated.imag], axis=-1)


def _displaced_finite(
    record: Record, piece: int, x: Floats, points: Points, motion: Floats
) -> Floats:
    """With finite rotations, including the small one from a straight piece to its arc."""
    first, last = record.bends[piece]
    bend = Rotation.from_rotvec(first + np.outer(x / record.lengths[piece], last - first))
    rotations = (bend * Rotation.from_rotvec(motion[:, 3:6])).as_matrix()
    section = np.column_stack([0 * points.real, points.real, points.imag])
    return bend.apply(motion[:, :3])[:, None] + section @ rotations.swapaxes(1, 2)


def _revolved(record: Record, state: int, magnification: float) -> Deformed:
    """The middle surface, with a quarter cut away."""
    base, axis = record.revolution
    rotations = Rotation.from_rotvec(np.outer(np.linspace(0, 1.5 * np.pi, 37), axis)).as_matrix()
    walls, around = [], np.ones(len(rotations))
    for name in dict.fromkeys(record.names.tolist()):
        rows: list[Floats] = []
        for piece in np.flatnonzero(record.names == name).tolist():
            edges = record.station_distances[record.station_members == piece]
            x = edges if len(edges) > 3 or not rows else edges[-1:]
            translation = (
                _displaced_finite(
                    record, piece, x, np.zeros(1, complex), record.motion(state).at(piece, x)
                )[:, 0]
                @ record.axes[piece]
            )
            stress = Field(record.mesh, record.shell_stresses[state]).at(piece, x)
            rows.append(
                np.column_stack(
                    [
                        record.position(piece, x) + magnification * translation,
                        np.linalg.norm(translation, axis=1),
                        stress,
                    ]
                )
            )
        meridian = np.vstack(rows)
        grid = base + np.einsum("aij,rj->rai", rotations, meridian[:, :3] - base)
        walls.append(Patch(grid, meridian[:, 3:4] * around, meridian[:, 4:] * around, name))
    outlines = [
        line
        for wall in walls
        for line in (*wall.points[[0, -1]], wall.points[:, 0], wall.points[:, -1])
    ]
    return Deformed(walls, [], outlines, magnification)


def _strip_mode(record: Record, state: int, scale: float) -> Deformed:
    """The middle surface of the walls, over a few half-waves of a strip mode."""
    half, size = record.step_values[state], record.lengths[0]
    waves = int(np.clip(np.ceil(2 * size / half), 1, 8))
    x = np.linspace(0, waves * half, 10 * waves + 11)
    translations = np.multiply.outer(
        -1j * np.exp(1j * np.pi * x / half), record.strip_modes[state]
    ).real @ (1, 1j)
    moved = record.strip_lines + translations * scale * min(DRAWN_TRANSLATION * size, 0.25 * half)
    local = np.stack(
        [np.broadcast_to(x[:, None, None], moved.shape), moved.real, moved.imag], axis=-1
    )
    grids = (record.origins[0] + local @ record.axes[0]).swapaxes(0, 1)
    walls = [
        Patch(grid, np.abs(translations[:, k]), np.zeros(grid.shape[:2]), record.members[0])
        for k, grid in enumerate(grids)
    ]
    return Deformed(walls, [], [grid[row] for grid in grids for row in (0, -1)], scale)
