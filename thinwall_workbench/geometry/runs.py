"""The members of one solid that holds several: a sweep along a path, or a frame that was fused."""

from dataclasses import replace
from itertools import compress
from typing import Any

import FreeCAD as App
import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Flags, Floats

from .axes import Line, X
from .bars import SLENDER, find_bars
from .bent import find_arcs
from .cutting import change_of_section, exact_faces, exact_section
from .fittings import (
    HOOK,
    connection_plates,
    is_plate,
    load_bearing,
    typical_width,
    why_fastener,
)
from .mesh import DEFLECTION, MESH_ERROR
from .prism import Prism
from .run_ends import Run, to_their_joints
from .sources import Source
from .surface import Surface
from .traces import Trace

# The members' share of the volume. A lone bar must be most of its solid. A few slender ones may
# carry a heavy top, but pins on a block are no frame. More than the most would count it twice.
LONE_FILL, LEAST_FILL, LEGS_FILL, MOST_FILL = 0.5, 0.25, 0.02, 1.6
LEG_COUNT, LEG_SLENDERNESS = 3, 6
MAX_HOLE_CUTS = 24
ON_ITS_WEB = (
    "It is read without the plate that its web is fused to. If it has a flange that is flush with "
    "that plate, give it its true section."
)


def find_runs(source: Source, surface: Surface) -> tuple[list[Prism], list[Prism]]:
    """The members, and the plates and studs. None, unless those are a fair part of the solid."""
    arcs = find_arcs(surface)
    traces = find_bars(source, surface, with_stubs=bool(arcs))
    long_areas = [own.outline.area for own in traces if own.length > SLENDER * own.outline.width]
    long_areas += [arc.face.Area for arc in arcs if arc.is_slender]
    traces = [
        own
        for own in traces
        if own.length > own.outline.width or _is_among(own.outline.area, long_areas)
    ]
    rough = [(own.outline.area, own.outline.width, own.length) for own in traces]
    if not _is_enough([*rough, *map(_measures, arcs)], 0.9 * surface.mesh.volume):
        return [], []  # which spares cutting a machine part
    found = [run for own in traces if (run := _run_of(own, surface))]
    runs, arcs = _beams(found, arcs)
    others = [run.prism for run in found if run not in runs]
    prisms = [*(_with_holes(run, surface) for run in to_their_joints(runs, arcs)), *arcs]
    is_frame = _is_enough(list(map(_measures, prisms)), surface.mesh.volume)
    is_frame &= fill_of(prisms, surface) < MOST_FILL and any(own.is_slender for own in prisms)
    return (_in_order(prisms, surface.solid), others) if is_frame else ([], [])


def fill_of(prisms: list[Prism], surface: Surface) -> float:
    return sum(own.face.Area * own.line.length for own in prisms) / surface.mesh.volume


def _is_among(area: float, areas: list[float]) -> bool:
    return any(abs(area / other - 1) < MESH_ERROR for other in areas)


def _run_of(trace: Trace, surface: Surface) -> Run | None:
    seen, (low, high) = trace.seen, trace.ends
    face = exact_section(surface.faces, seen, trace.outline, trace.station, trace.plate)
    if face is None:
        return None
    start = face.CenterOfMass + seen.rotation.multVec(X) * (low.x - trace.station)
    line = Line(App.Placement(start, seen.rotation), trace.length)
    prism = Prism(line, face, (ON_ITS_WEB,) * _hangs_by_web(trace), material=(0, trace.length))
    return Run(prism, trace, low.x, (low, high))


def _hangs_by_web(trace: Trace) -> bool:
    """Its outline is open towards the plate, by as much as touches that."""
    outline = trace.outline
    opening = abs((outline.end - outline.start).sum())
    sides = outline.box[1] - outline.box[0]
    return bool(trace.plate and 0.01 < opening / min(sides.real, sides.imag) < 1 / 3)


def _beams(runs: list[Run], arcs: list[Prism]) -> tuple[list[Run], list[Prism]]:
    """Without plates, blocks and studs. A short piece stays if it has the profile of a long one."""
    prisms = [run.prism for run in runs]
    usual, plates = typical_width([*prisms, *arcs]), connection_plates(prisms)
    is_long = [
        own.line.length > SLENDER * own.width
        and not (is_plate(own) or id(own) in plates or why_fastener([own], usual))
        for own in prisms
    ]
    arcs = [arc for arc in arcs if why_fastener([arc], usual) != HOOK]
    profiles = [*compress(prisms, is_long), *arcs]
    tips = [arc.line.at(x).Base for arc in arcs for x in (0, arc.line.length)]

    stubs = [own for own, long in zip(prisms, is_long, strict=True) if not long]
    bearing = load_bearing(stubs, profiles)

    def is_piece(own: Prism) -> bool:
        if id(own) in bearing:
            return True
        return any(own.has_profile_of(other) for other in profiles) and (
            (own.line.length > own.width and not is_plate(own))
            or any(own.line.distance(tip) < own.depth / 10 for tip in tips)
        )

    kept = [run for run, long in zip(runs, is_long, strict=True) if long or is_piece(run.prism)]
    return kept, [
        arc for arc in arcs if arc.is_slender or any(arc.has_profile_of(own.prism) for own in kept)
    ]


def _measures(prism: Prism) -> tuple[float, float, float]:
    return prism.face.Area, prism.width, prism.line.length


def _is_enough(bars: list[tuple[float, float, float]], volume: float) -> bool:
    """Each has its area, its width and its length."""
    area, width, length = np.reshape(bars, (-1, 3)).T
    volumes, is_leg = area * length, length > LEG_SLENDERNESS * width
    has_legs = is_leg.sum() >= LEG_COUNT and volumes[is_leg].sum() > LEGS_FILL * volume
    return bool(has_legs or volumes.sum() > (LEAST_FILL if bars[1:] else LONE_FILL) * volume)


def _with_holes(run: Run, surface: Surface) -> Prism:
    """Cut where a face lies across the member and within it, and warn of the smallest section."""
    prism, seen, outline = run.prism, run.trace.seen, run.trace.outline
    margin, mesh = 2 * DEFLECTION, surface.mesh
    is_out = (~outline.is_in_box(seen.across, margin))[mesh.triangles].sum(axis=1, dtype=float)
    is_within = (mesh.face_ranges(is_out, is_out, len(surface.faces))[:, 1] == 0) & ~seen.is_along
    low, high = seen.face_spans[is_within].T
    step, is_flat = 0.01 * outline.size, high - low < 0.01 * outline.size
    places = np.concatenate([(low + high)[~is_flat] / 2, low[is_flat] - step, low[is_flat] + step])
    places = np.unique(places.round(6))
    reach = 0.6 * outline.size
    places = places[(run.ends[0].plain + reach < places) & (places < run.ends[1].plain - reach)]
    least, found = (1 - 1e-3) * outline.area, None
    for x in places[:: len(places) // MAX_HOLE_CUTS + 1].tolist():
        cut = seen.outline_at(x)
        is_inside: Flags = outline.is_in_box(cut.start, margin)
        own = cut[np.isin(cut.loop, cut.loop[is_inside])]
        # What reaches out of the box is a joint.
        if is_inside.any() and len(own.loop) == is_inside.sum() and own.area < least:
            least, found = own.area, (own, x)
    if found is None:
        return prism
    area = sum(face.Area for face in exact_faces(surface.faces, seen, *found)) or least
    if area > 0.999 * prism.face.Area:
        return prism
    where = f"at {found[1] - run.level:.5g}"
    return replace(prism, warnings=(change_of_section(prism.face.Area, where, area),))


def _in_order(prisms: list[Prism], solid: Any) -> list[Prism]:
    """By the first of the solid's vertices around their ends, which an edit of lengths keeps."""
    tree = cKDTree([(vertex.X, vertex.Y, vertex.Z) for vertex in solid.Vertexes])

    def rank(own: Prism) -> tuple[list[int], float]:
        tips: Floats = np.array([tuple(own.line.at(x).Base) for x in (0, own.line.length)])
        near = tree.query_ball_point(tips, 1.5 * own.size)
        return sorted(min(found, default=0) for found in near), -own.line.length

    return sorted(prisms, key=rank)
