"""What a solid has besides its gross section: openings, plates across it, and what is left.

All of it is read from the triangles of the solid, in the coordinates of the member.
"""

from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ..leftovers import Body
from ..mesh import Mesh
from ..prism import Prism
from ..solids import MOST_KEPT, Reading, find_prism, reading_of
from ..sources import Source
from .gross import Gross, Piece
from .omissions import Omission, find_omissions
from .openings import find_openings
from .plates import Plate, find_plates

_known: dict[tuple[Any, ...], "Details"] = {}
_loose: dict[tuple[Any, ...], list[Plate]] = {}


class Details:
    def __init__(self, piece: Piece, gross: Gross) -> None:
        self._piece, self._gross = piece, gross
        self.plates = find_plates(piece, gross)
        self.openings, self._through = find_openings(piece, gross, self.plates)

    @cached_property
    def omissions(self) -> list[Omission]:
        """Only a shell analysis asks."""
        return find_omissions(self._piece, self._gross, self.openings, self._through, self.plates)


def is_plain(source: Source, run: int) -> bool:
    """Whether it has a face for each edge of its section, and two ends."""
    prism, faces = find_prism(source, run), reading_of(source).surface.faces
    return not prism.warnings and len(faces) == prism.face.countElement("Edge") + 2


def details_of(source: Source, run: int, gross: Gross) -> Details:
    """Solids of one shape are read once, wherever they are."""
    reading, prism = reading_of(source), find_prism(source, run)
    key = _shape(reading, prism, gross), gross.first, gross.last
    if key not in _known:
        if len(_known) > MOST_KEPT:
            _known.clear()
        mesh = _near(reading.surface.mesh, prism) if prism.material else reading.surface.mesh
        others = _neighbors(reading, prism) if prism.material else ()
        _known[key] = Details(Piece.of(mesh, gross, others), gross)
    return _known[key]


def _shape(reading: Reading, prism: Prism, gross: Gross) -> tuple[Any, ...]:
    line = gross.line
    if prism.material:
        return reading, line.start.toMatrix().A, line.length
    x, across = line.coordinates(reading.surface.landmarks)
    points = np.round(np.array([x, across.real, across.imag]) + np.pi, 4)
    return (
        hash(points[:, np.lexsort(points)].tobytes()),
        round(line.length, 4),
        round(line.sweep, 7),
    )


def _near(mesh: Mesh, prism: Prism) -> Mesh:
    """The faces that come into the box around a run."""
    line = prism.line
    places = np.linspace(0, line.length, 13 if line.sweep else 2)
    points = np.array([tuple(line.at(x).Base) for x in places])
    low, high = mesh.boxes
    margin = prism.size + 0.02 * line.length * line.sweep
    is_near = (low < points.max(axis=0) + margin) & (high > points.min(axis=0) - margin)
    return mesh[np.isin(mesh.face, mesh.face[is_near.all(axis=1)])]


def _neighbors(reading: Reading, prism: Prism) -> tuple[Prism, ...]:
    others = [own for own in reading.prisms or () if own is not prism]
    if not others:
        return ()
    middle, radius = prism.sphere
    middles, radii = map(np.array, zip(*(own.sphere for own in others), strict=True))
    is_near = np.linalg.norm(middles - middle, axis=1) < radius + radii
    return tuple(compress(others, is_near))


def loose_plates(body: Body, gross: Gross, gap: float) -> list[Plate]:
    """What a separate solid is to a member, if it is a plate between its walls or on an end."""
    key = body, gross.line.start.toMatrix().A, gross.length, gross.first, gross.last, gap
    if key not in _loose:
        if len(_loose) > MOST_KEPT:
            _loose.clear()
        piece = Piece.of(body.mesh, gross)
        _loose[key] = [
            plate
            for plate in find_plates(piece, gross, gap)
            if np.ptp(piece.x) < np.ptp(plate.span) + plate.thickness
            and (plate.inside > 0.5 or min(plate.x, gross.length - plate.x) < plate.thickness)
        ]
    return _loose[key]
