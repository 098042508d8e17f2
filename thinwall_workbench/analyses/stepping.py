"""What the path and creep analyses share: options, the record of their steps, and their doubts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.collocation import collocation
from thinwall_solvers.errors import MechanismError, ThinWallError
from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import Frame
from thinwall_solvers.nonlinear.history import Instant
from thinwall_solvers.nonlinear.path import PathStep
from thinwall_solvers.plane.mesh import PlaneMesh
from thinwall_solvers.plane.recovery import MemberResults, member_results, reactions
from thinwall_solvers.plane.study import ModeImperfection
from thinwall_solvers.progress import Cancelled

from ..display.record import Record
from ..geometry.axes import rows
from ..objects.member import Member
from ..objects.segments import Segment, segments_of
from ..units import LENGTH, show
from .frames import frame_of
from .layouts import AXISYMMETRIC, PLANE_MODEL, PlaneModel, support_fields
from .options import (
    COMBINATION,
    PLANE,
    Option,
    choice_option,
    count_option,
    length_or_share,
    number_option,
    text_option,
)
from .recording import Peak, piece_geometry, stress_peaks, yield_warnings

AUTOMATIC = "automatic"
IMPERFECTIONS = (
    text_option("bow", "Bow, as L/300", length_or_share),
    number_option("imperfection", "Size of a buckling mode", LENGTH, signed=True),
    count_option("imperfection_mode", "Which mode", 1, 10),
)
States = Sequence[PathStep | Instant]


def model_options(*more: str) -> tuple[Option, ...]:
    return (
        choice_option("model", "Model", AUTOMATIC, PLANE_MODEL, AXISYMMETRIC, *more),
        PLANE,
        COMBINATION,
    )


def flaw_of(options: dict[str, Any]) -> ModeImperfection:
    return ModeImperfection(options["imperfection_mode"] - 1, options["imperfection"])


def spatial_frame(model: PlaneModel, options: dict[str, Any]) -> Frame | None:
    """The same model in three dimensions, without its temperatures."""
    if model.layout.axisymmetric or options["plane"] != "none":
        return None
    return frame_of(model.objects, options, roughly=True).frame


def lateral_factor(frame: Frame | None, normal: Floats) -> float | None:
    """The factor at which it buckles out of its plane, if that is first. None if not known."""
    if frame is None:
        return inf
    try:
        free = critical_factor(frame)
        held = critical_factor(replace(frame, plane_normal=tuple(normal)))
    except MechanismError:
        return 0.0
    except Cancelled:
        raise
    except ThinWallError:
        return None
    return free if free < 0.99 * held else inf


def doubts(model: PlaneModel, lateral: float | None, factor: float, trouble: str) -> Iterator[str]:
    """`factor` is the highest that the plane result speaks of."""
    if trouble:
        yield f"It stopped early, because {trouble}. The steps up to there are kept."
    yield from model.warnings
    if model.layout.axisymmetric:
        yield (
            "Only axisymmetric shapes are followed. A real shell may buckle in waves around its "
            "axis, and imperfections lower its load a great deal."
        )
    elif lateral is None:
        yield "Buckling out of the plane could not be checked. Run a buckling analysis."
    elif lateral == 0:
        yield "The supports do not hold it out of its plane. This result takes it to be braced."
    elif lateral < factor:
        yield (
            f"It buckles out of its plane first, at an elastic load factor of {show(lateral)}. "
            "This result takes it to be braced; a buckling analysis or the spatial creep model "
            "does not."
        )


def travel_of(meshed: PlaneMesh, states: States) -> Floats:
    """Of the point that moves farthest, along the direction in which it does."""
    shifts = np.array(
        [meshed.continuum.displacements(state.unknowns) @ (1, 1j) for state in states]
    )
    state, node = np.unravel_index(np.abs(shifts).argmax(), shifts.shape)
    return (shifts[:, node] * np.exp(-1j * np.angle(shifts[state, node]))).real


def record_steps(
    model: PlaneModel,
    meshed: PlaneMesh,
    states: States,
    captions: list[str],
    name: str,
    values: list[float],
    judged: int,
) -> tuple[Record, list[str]]:
    """The record, and whether it yields in the state `judged`, which is shown first. `values` are
    times or factors."""
    members, plane = model.objects.members, model.plane
    strips = dict(
        zip((m.Name for m in members), member_results(model.layout, meshed, states), strict=True)
    )
    segments = [segment for member in members for segment in segments_of(member, ())]
    distances, fields, bends = zip(
        *(_on_piece(model, s, strips[s.member.Name]) for s in segments), strict=True
    )
    field = np.concatenate(fields, axis=1)
    forces = np.array([reactions(meshed, state) for state in states])
    record = Record(
        **piece_geometry(segments),
        station_members=np.repeat(range(len(segments)), list(map(len, distances))),
        station_distances=np.concatenate(distances),
        motions=field[..., :7],
        resultants=field[..., 7:16],
        **support_fields(model, forces),
        load_factors=np.eye(len(states)),
        captions=np.array(captions),
        to_scale=np.array(True),
        step_name=np.array(name),
        step_values=np.array(values),
        first_shown=np.array(judged),
        bends=np.array(bends),
    )
    if model.layout.axisymmetric:
        record = replace(
            record,
            revolution=np.array([plane.origin, plane.axes[1]]),
            shell_stresses=field[..., 16:],
        )
        peaks = [
            Peak(float(strips[m.Name].stress[judged].max()), m, 0.0, plane.origin) for m in members
        ]
    else:
        peaks = stress_peaks(segments, record, judged)
    return record, list(yield_warnings(peaks, f"step {judged + 1}"))


def _on_piece(
    model: PlaneModel, segment: Segment, along: MemberResults
) -> tuple[Floats, Floats, Floats]:
    """Its stations; [state, element, 3, motions + resultants + stress]; and its bends."""
    start, knot, end = segment.stations
    line = Member.line(segment.member)
    plane = model.plane
    known = along.x * line.length / along.x[-1, -1]
    inner = known[:, 0][
        (known[:, 0] > start + 1e-6 * line.length) & (known[:, 0] < end - 1e-6 * line.length)
    ]
    edges = np.array([start, *inner, end])
    x = np.linspace(edges[:-1], edges[1:], 3, axis=1)
    element = np.searchsorted(known[:, 0], x[:, 1]) - 1
    weights = collocation(3).interpolation(
        (x - known[element, :1]) / (known[element, 2:] - known[element, :1])
    )
    shift, turn, axial, shear, moment, stress = (
        np.einsum("epq,seq->sep", weights, values[:, element])
        for values in (
            along.displacement,
            along.rotation,
            along.axial,
            along.shear,
            along.moment,
            along.stress,
        )
    )
    axes = np.array([[rows(line.at(at).Rotation) for at in own] for own in x])
    normal, left = axes[0, 0] @ plane.normal, axes[0, 0] @ np.cross(plane.normal, axes[0, 0, 0])
    field = np.zeros((*turn.shape, 17))
    field[..., :3] = np.einsum("epij,sepj->sepi", axes, plane.spatial(shift))
    field[..., 3:6] = turn[..., None] * normal
    field[..., 7:10] = axial[..., None] * (1, 0, 0) + shear[..., None] * left
    field[..., 10:13], field[..., 16] = -moment[..., None] * normal, stress
    curvature = axes[0, 0] @ tuple(line.bend_axis) * line.sweep / line.length
    return (
        np.array([segment.distance(at) for at in edges]),
        field,
        np.outer([start - knot, end - knot], curvature),
    )
