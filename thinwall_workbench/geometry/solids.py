"""The members that a solid stands for, found from its geometry alone."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.errors import GeometryError
from thinwall_solvers.findings import listed
from thinwall_solvers.progress import time_limit

from .axes import X, parallel
from .bent import find_bend, find_interrupted_bend
from .leftovers import Body, leftovers
from .notched import find_throat
from .prism import Prism
from .runs import fill_of, find_runs
from .sources import Source
from .straight import LEAST_FILL, find_exact, find_interrupted, is_plain
from .surface import Surface
from .tapered import find_taper

# In mm: no profile is wider than the first. Over the second, a short prism may be a flat frame, and
# over the third too if its walls are half as thick as it is long.
WIDEST_PROFILE, FLAT_FRAME, SMALLEST_FRAME = 1500, 500, 100
# A stub with holes that is this many times wider than long is a beam seen from its side.
FLATTEST_STUB = 8
# A leftover of this share of its solid is named in a warning.
NOTABLE = 0.05
# So is a slender one that is this many times as long as the smallest member is large.
BAR_LENGTH = 5
# A solid thinner than this, in mm, is an artifact of an export.
SLIVER = 0.02
# A solid of over so many faces that fills this share of the cube of its size is a machine part,
# which is not worth meshing.
INTRICATE, DENSEST = 500, 0.04
MOST_FACES = 30_000
MOST_KEPT = 5000
_FAULTY = "is a faulty solid"
# What OpenCASCADE and numpy raise for a faulty solid.
FAULTS = (
    Part.OCCError,
    App.Base.FreeCADError,
    ArithmeticError,
    IndexError,
    RuntimeError,
    ValueError,
)


@dataclass(eq=False)
class Reading:
    """What was found in one solid."""

    surface: Surface
    prisms: list[Prism] | None = None
    """None until they have been looked for, to the end."""
    fittings: list[Prism] = field(default_factory=list)
    """Plates and studs of a frame. Release 1 made members of them, which saved documents keep."""
    seconds_spent: float = 0.0
    is_faulty: bool = False
    whole: Prism | None = None
    """The solid as one member, where it is also a flat frame, or has battens or brackets."""
    bodies: dict[int, Body] = field(default_factory=dict)
    """Those of the members that have been asked for."""

    @cached_property
    def leftovers(self) -> list[Body]:
        prisms = [prism for prism in self.prisms or () if prism.material]
        return leftovers(self.surface.mesh, prisms) if prisms else []


_readings: dict[tuple[Any, ...], Reading | str] = {}
_last_seen: dict[tuple[Any, ...], tuple[Any, Reading | str]] = {}


def find_prism(source: Source, run: int = 0) -> Prism:
    """The one member that the solid is; or one of several, counted from 1."""
    prisms = numbered_prisms(source) if run else find_prisms(source)
    if not run and (whole := reading_of(source).whole):
        return whole
    if not run and len(prisms) > 1:
        raise GeometryError(
            f"{source.label} is not one beam, but {len(prisms)}. Use Members from the model, or "
            "make_members."
        )
    if run > len(prisms):
        raise GeometryError(f"{source.label} no longer holds this member. Make its members again.")
    return prisms[max(run - 1, 0)]


def numbered_prisms(source: Source) -> list[Prism]:
    """All that a run can stand for."""
    return [*find_prisms(source), *reading_of(source).fittings]


def find_prisms(source: Source, seconds: float = inf) -> list[Prism]:
    """A member that exists is never given a limit, so that it opens on any machine."""
    reading = reading_of(source)
    if reading.prisms is None and seconds > reading.seconds_spent:
        try:
            with time_limit(seconds):
                reading.prisms = _find(source, reading)
        except TimeoutError:
            reading.seconds_spent = seconds
        except FAULTS:
            reading.prisms, reading.is_faulty = [], True
    if reading.prisms:
        return reading.prisms
    reason = "is not one beam: it keeps no section along a line or an arc"
    if reading.prisms is None:
        reason = f"takes over {seconds:g} s to read"
    elif reading.is_faulty:
        reason = _FAULTY
    raise GeometryError(
        f"{source.label} {reason}. Draw its axis as a line, and give that a section."
    )


def reading_of(source: Source) -> Reading:
    """A member, its section, its joints and a survey all ask for the same solid."""
    solids = source.shape.Solids
    if len(solids) != 1:
        raise GeometryError(
            f"{source.label} holds {len(solids)} separate solids. Choose one of them, as "
            '(object, "Solid1"), or fuse them.'
        )
    solid = solids[0]
    name = source.obj.Document.Name, source.label, source.placement.toMatrix().A
    place = *name, solid.Placement.toMatrix().A
    # To measure a large solid takes long, so that is left for one that may have changed.
    if place not in _last_seen or not solid.isPartner(_last_seen[place][0]):
        if len(_last_seen) > MOST_KEPT or len(_readings) > MOST_KEPT:
            _last_seen.clear()
            _readings.clear()
        _last_seen[place] = solid, _remembered(solid, name)
    if isinstance(found := _last_seen[place][1], str):
        raise GeometryError(f"{source.label} {found}. Mend it, or draw its axis as a line.")
    return found


def _remembered(solid: Any, name: tuple[Any, ...]) -> Reading | str:
    """The reading, or why there is none."""
    try:
        corners = np.array([(v.X, v.Y, v.Z) for v in solid.Vertexes]).round(9)
        key = *name, solid.Length, hash(corners.tobytes())
        if key not in _readings:
            _readings[key] = _why_unreadable(solid) or Reading(Surface(solid))
    except FAULTS:
        return _FAULTY
    return _readings[key]


def _why_unreadable(solid: Any) -> str:
    count = len(solid.Faces)
    if count > MOST_FACES:
        return f"has {count:,} faces, and at most {MOST_FACES:,} are read"
    # Slivers have few faces, which are quickly measured.
    if count < 10 and not 2 * abs(solid.Volume) > SLIVER * solid.Area:
        return "is a sliver with no volume"
    return ""


def _find(source: Source, reading: Reading) -> list[Prism]:
    surface, solid = reading.surface, reading.surface.solid
    if len(surface.faces) > INTRICATE and solid.Volume > DENSEST * solid.BoundBox.DiagonalLength**3:
        return [exact] if (exact := find_exact(source, surface)) else []
    if bend := find_bend(surface):
        return [bend]
    exact = find_exact(source, surface)
    if exact and exact.is_slender:
        return [exact]
    straight = find_interrupted(source, surface, slender=True)
    # A drilled or notched flat bar is an exact prism too, across its thickness.
    if exact and not (straight and straight.is_slender and straight.only_cut_away):
        straight = None
    if straight and not straight.is_built_up and is_plain(straight, surface):
        return [straight]
    is_beam = straight is not None and straight.is_slender
    if not is_beam and (taper := find_taper(source, surface)) and taper.is_slender:
        return [taper]
    if exact and not straight and (throat := find_throat(source, surface)):
        return [throat]
    if exact and not _may_be_flat_frame(exact):
        return [straight or exact]
    straight = straight or exact
    runs, others = find_runs(source, surface)
    if not straight and len(runs) != 1 and (bend := find_interrupted_bend(surface)):
        return [bend]
    if exact and (_run_one_way(runs) or fill_of(runs, surface) < LEAST_FILL):
        runs = []
    is_built_up = straight is not None and straight.is_built_up
    if runs and (is_built_up or not (is_beam and _run_one_way(runs))):
        reading.prisms, reading.fittings = runs, others
        is_one = is_built_up or (exact is not None and exact.width <= WIDEST_PROFILE)
        if straight and (is_one or _is_main(straight, runs)):
            reading.whole = straight
        return [replace(runs[0], warnings=(*runs[0].warnings, *_left_out(reading))), *runs[1:]]
    straight = straight or find_interrupted(source, surface, slender=False)
    is_stub = straight and (exact or straight.width < FLATTEST_STUB * straight.line.length)
    return [straight] if straight and is_stub else []


def _may_be_flat_frame(prism: Prism) -> bool:
    """Bars that were fused in one plane look like a short piece of one very large profile."""
    thickness, length = 2 * prism.face.Area / prism.face.Length, prism.line.length
    least = SMALLEST_FRAME if thickness > length / 2 else FLAT_FRAME
    return prism.width > max(least, 3 * length)


def _is_main(straight: Prism, runs: list[Prism]) -> bool:
    """Whether it is one of the runs, and the rest are brackets on it."""
    least = 0.9 * straight.line.length
    return any(run.has_profile_of(straight) and run.line.length > least for run in runs)


def _run_one_way(runs: list[Prism]) -> bool:
    """Then they are parts of one straight beam, such as the strips between rows of holes."""
    axes = [run.line.start.Rotation.multVec(X) for run in runs]
    return all(
        not run.line.sweep and parallel(axis, axes[0]) for run, axis in zip(runs, axes, strict=True)
    )


def _left_out(reading: Reading) -> list[str]:
    def place(body: Body) -> str:
        return f"({', '.join(str(round(x)) for x in body.center)})"

    shortest = BAR_LENGTH * min(prism.size for prism in reading.prisms or ())
    if bars := [place(own) for own in reading.leftovers if own.is_bar(shortest)]:
        return [
            f"What looks like a bar near {listed(bars)} could not be read, so it adds no "
            "stiffness. If it bears load, draw its axis as a line, and give that a section."
        ]
    largest = max(reading.leftovers, key=lambda body: body.volume, default=None)
    if largest is None or largest.volume < NOTABLE * reading.surface.mesh.volume:
        return []
    return [
        f"The part of its solid near {place(largest)} is no beam, and is left out of the model."
    ]
