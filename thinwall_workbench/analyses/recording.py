"""From a frame's solution to a record, and what every frame analysis says about its forces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats, Ints, Points, as_columns
from thinwall_solvers.frame import element
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.statics import Statics
from thinwall_solvers.section.profile import Profile
from thinwall_solvers.section.stresses import FROM_FRAME

from .. import units
from ..display.record import Record
from ..geometry import building
from ..geometry.axes import rows
from ..objects.material import Material
from ..objects.member import Member
from ..objects.segments import Segment
from ..units import show
from .frames import FrameModel
from .kind import Table


@dataclass(frozen=True)
class State:
    motion: Field
    load_factors: Sequence[float] | Floats
    caption: str


def record_of(
    model: FrameModel, loads: Sequence[Statics], states: Sequence[State], to_scale: bool
) -> Record:
    segments, mesh = model.segments, states[0].motion.mesh
    pieces = piece_geometry(segments)
    axes, origins = pieces["axes"], pieces["origins"]
    supports = model.frame.supports
    turn = _turn_to_tangent(model, states[0].motion)
    held = np.array([support.member for support in supports], dtype=int)
    to_global = np.array(
        [np.eye(3) if s.global_axes else axes[s.member] for s in supports]
    ).reshape(-1, 3, 3)
    reactions = np.array([load.reactions for load in loads]).reshape(len(loads), len(supports), 7)
    for part in (slice(0, 3), slice(3, 6)):
        reactions[..., part] = np.einsum("lsi,sij->lsj", reactions[..., part], to_global)
    resultants = np.array([_turned(load.resultants.values, turn) for load in loads]).reshape(
        len(loads), len(mesh.left), element.POINT_COUNT, 9
    )
    resultants[..., 8] = resultants[..., 3] - resultants[..., 7]
    return Record(
        **pieces,
        station_members=mesh.member,
        station_distances=mesh.x,
        motions=np.array([_turned(state.motion.values, turn) for state in states]),
        resultants=resultants,
        support_names=np.array([support.Name for support in model.supports], dtype=str),
        support_places=origins[held] + np.array([s.at for s in supports])[:, None] * axes[held, 0],
        reactions=reactions,
        load_factors=np.array([state.load_factors for state in states], dtype=float),
        captions=np.array([state.caption for state in states]),
        to_scale=np.array(to_scale),
    )


def piece_geometry(segments: list[Segment], shared: bool = True) -> dict[str, Any]:
    """The fields of a record that describe its pieces and their sections."""
    number = {profile: k for k, profile in enumerate(dict.fromkeys(s.profile for s in segments))}
    profiles = list(number) if shared else [segment.profile for segment in segments]
    skins = [_skin(profile) for profile in profiles]
    caps = [building.section_triangles(profile) for profile in profiles]
    return {
        "names": np.array([segment.member.Name for segment in segments]),
        "spans": np.array([segment.stations[::2] for segment in segments]),
        "origins": np.array([tuple(s.line.multVec(building.vector(-s.anchor))) for s in segments]),
        "axes": np.array([rows(segment.line.Rotation) for segment in segments]),
        "lengths": np.array([segment.length for segment in segments]),
        "sections": np.array(
            [number[s.profile] for s in segments] if shared else range(len(segments))
        ),
        "shear_centers": np.array([profile.constants.shear_center for profile in profiles]),
        "skin_points": np.concatenate([skin[0] for skin in skins]),
        "skin_runs": np.concatenate([skin[1] for skin in skins]),
        "skin_stresses": np.concatenate([skin[2] for skin in skins]),
        "skin_sections": np.repeat(range(len(skins)), [len(skin[0]) for skin in skins]),
        "caps": np.concatenate(caps),
        "cap_sections": np.repeat(range(len(caps)), [len(cap) for cap in caps]),
    }


def _turn_to_tangent(model: FrameModel, field: Field) -> Floats | None:
    """[element, point, 3]: the small turn from a straight piece to the arc that it stands for."""
    if not any(segment.member.Sweep.Value for segment in model.segments):
        return None
    lines = [Member.line(segment.member) for segment in model.segments]
    mesh = field.mesh
    curvature = np.array(
        [
            rows(line.start.Rotation) @ tuple(line.bend_axis) * line.sweep / line.length
            for line in lines
        ]
    )
    knots = np.array([segment.reach[0] for segment in model.segments])
    own = mesh.element_member
    beyond = (mesh.x[mesh.left] - knots[own])[:, None] + mesh.element_length[
        :, None
    ] * element.POINTS
    return beyond[..., None] * curvature[own, None]


def _turned(values: Floats, turn: Floats | None) -> Floats:
    if turn is None:
        return values
    turned = values.copy()
    for part in (slice(0, 3), slice(3, 6)):
        swing = np.cross(turn, values[..., part])
        turned[..., part] += np.cross(turn, swing) / 2 - swing
    return turned


@lru_cache(maxsize=128)
def _skin(profile: Profile) -> tuple[Points, Ints, Floats]:
    """Points in runs that end at corners, their run numbers, and their unit stresses."""
    skin = profile.skin.with_sweep_below(np.pi / 12)
    skin = skin.divided(np.ceil(8 * skin.length / abs(profile.size)).astype(int))
    smooth = (
        (skin.start[1:] == skin.end[:-1])
        & (np.abs(skin.tangent(0.0)[1:] - skin.tangent(1.0)[:-1]) < 0.3)
        & ((skin.sweep[1:] == 0) == (skin.sweep[:-1] == 0))
    )
    runs = [
        np.append(skin.start[run], skin.end[run[-1]])
        for run in np.split(np.arange(len(skin)), np.flatnonzero(~smooth) + 1)
    ]
    points = np.concatenate(runs)
    stresses = np.zeros((len(points), 8))
    if profile.solution:
        known = profile.stresses
        nearest = cKDTree(as_columns(known.points.ravel())).query(as_columns(points))[1]
        stresses = np.concatenate([known.normal, known.shear], axis=-1).reshape(-1, 8)[nearest]
    return points, np.repeat(range(len(runs)), list(map(len, runs))), stresses


@dataclass(frozen=True)
class Peak:
    stress: float
    """Von Mises. For a section from constants, that of the axial force alone."""
    member: Any
    x: float
    place: Floats


def stress_peaks(segments: list[Segment], record: Record, state: int) -> list[Peak]:
    """The worst point of each group of members that have one section and one material."""
    mesh = record.mesh
    fractions = np.linspace(0, 1, 101 if len(record.mesh.left) < 500 else 11)
    resultants = record.forces(state).sampled(len(fractions))[..., FROM_FRAME]
    groups: dict[tuple[Profile, str], list[int]] = {}
    for index, segment in enumerate(segments):
        groups.setdefault((segment.profile, segment.member.Material.Name), []).append(index)
    peaks = []
    for (profile, _), pieces in groups.items():
        own = np.flatnonzero(np.isin(mesh.element_member, pieces))
        loads = resultants[own].reshape(-1, 8)
        if (segment := segments[pieces[0]]).member.EndSection and len(pieces) == 1:
            # A step of a taper has the true section only at its knot.
            apart = np.abs(
                mesh.x[mesh.left[own], None]
                + mesh.element_length[own, None] * fractions
                - segment.reach[0]
            ).ravel()
            loads = loads * (apart <= apart.min() + 1e-9 * segment.length)[:, None]
        if profile.solution:
            stress, row, point = profile.stresses.worst(loads)
        else:
            row, point = int(np.abs(loads[:, 0]).argmax()), 0j
            stress = abs(loads[row, 0]) / profile.constants.A
        found = own[row // len(fractions)]
        piece = mesh.element_member[found]
        x = mesh.x[mesh.left[found]] + fractions[row % len(fractions)] * mesh.element_length[found]
        place = record.origins[piece] + (x, point.real, point.imag) @ record.axes[piece]
        along = float(np.interp(x, (0, record.lengths[piece]), record.spans[piece]))
        peaks.append(Peak(stress, segments[piece].member, along, place))
    return peaks


def frame_warnings(
    model: FrameModel, statics: Statics, peaks: list[Peak], load: str
) -> Iterator[str]:
    """`load` says in words at what load the peaks are."""
    yield from model.warnings
    if statics.part_count > 1:
        yield f"The members form {statics.part_count} structures that are not joined to each other."
    yield from yield_warnings(peaks, load)


def yield_warnings(peaks: list[Peak], load: str) -> Iterator[str]:
    strengths = [Material.read(peak.member.Material, "YieldStrength") or np.inf for peak in peaks]
    peak, strength = max(
        zip(peaks, strengths, strict=True), key=lambda pair: pair[0].stress / pair[1]
    )
    if peak.stress > strength:
        yield (
            f"At {load} the stress in {peak.member.Label} reaches "
            f"{show(peak.stress, units.STRESS)}, above its yield strength of "
            f"{show(strength, units.STRESS)}. This elastic result overrates it."
        )


def reaction_table(supports: list[Any], record: Record, state: int = 0) -> Table:
    forces, lever = record.support_forces(state), record.lengths.max()
    sizes = np.abs(forces) / lever ** np.array([0, 0, 0, 1, 1, 1, 2])
    dimensions = [units.FORCE] * 3 + [units.MOMENT] * 3 + [units.BIMOMENT]
    return [["Support", "Reaction", "In global axes"]] + [
        [
            supports[row].Label,
            ("Fx", "Fy", "Fz", "Mx", "My", "Mz", "B")[k],
            show(forces[row, k], dimensions[k]),
        ]
        for row, k in np.argwhere(sizes > 1e-7 * sizes.max(initial=0))
    ]
