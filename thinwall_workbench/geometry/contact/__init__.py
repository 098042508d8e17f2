"""Which bodies touch, and where.

`boxes` finds the pairs that may, at a cost that follows the number of bodies, and `triangles`
measures those. What has been measured is kept, so only what has moved costs time again.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from hashlib import blake2b
from typing import Any, TypeVar

import numpy as np

from thinwall_solvers.arrays import Floats, Ints
from thinwall_solvers.progress import checkpoint

from ..mesh import Mesh
from .boxes import Boxes
from .triangles import NearEdges, Skin, encloses

# So many more bodies than those in use are remembered.
SPARE = 2000

Found = TypeVar("Found")

_skins: dict[bytes, Skin] = {}
_measured: dict[tuple[Any, Skin, Skin, float], Any] = {}


class Bodies:
    """Each is known by its index."""

    def __init__(self, meshes: Sequence[Mesh]) -> None:
        if len(_skins) > 2 * len(meshes) + SPARE:
            _skins.clear()
            _measured.clear()
        self.skins = list(map(_skin, meshes))

    @cached_property
    def boxes(self) -> Boxes:
        return Boxes.joined([skin.box for skin in self.skins])

    def near(self, margins: Floats) -> tuple[Ints, Ints, Floats]:
        """The pairs i < j that may be within the larger of their margins, and the least that their
        gap can be."""
        return self.boxes.near(margins + 2 * np.array([skin.error for skin in self.skins]))

    def contact(self, i: int, j: int, gap: float) -> Floats:
        """[segment, end, 3]: the outline of where two bodies are within a gap, or overlap."""
        return _kept(_contact, self.skins[i], self.skins[j], gap)

    def clearance(self, i: int, j: int, most: float) -> tuple[Floats, float] | None:
        """The place where two bodies are nearest and their gap, unless that is over `most`."""
        return _kept(_clearance, self.skins[i], self.skins[j], most)


def _kept(measure: Callable[[Skin, Skin, float], Found], a: Skin, b: Skin, within: float) -> Found:
    key = measure, a, b, within
    if key not in _measured:
        checkpoint()
        _measured[key] = measure(a, b, within)
    return _measured[key]


def _contact(a: Skin, b: Skin, gap: float) -> Floats:
    """Of two surfaces, the nearest places include one on an edge."""
    within = gap + a.error + b.error
    both = NearEdges.of(a, b, within), NearEdges.of(b, a, within)
    if any(own.reaches(within) for own in both):
        return np.vstack([own.outline() for own in both])
    return a.edges if encloses(b, a) else b.edges if encloses(a, b) else a.edges[:0]


def _clearance(a: Skin, b: Skin, most: float) -> tuple[Floats, float] | None:
    # Far fewer triangles are near each other at a small distance.
    for within in (most / 8, most):
        both = NearEdges.of(a, b, within), NearEdges.of(b, a, within)
        gaps = np.concatenate([own.gaps() for own in both])
        if gaps.min(initial=np.inf) <= within:
            places = np.vstack([own.placed(own.pieces.mean(axis=1)) for own in both])
            return places[gaps.argmin()], float(gaps.min())
    return None


def _skin(mesh: Mesh) -> Skin:
    key = blake2b(mesh.points.tobytes(), digest_size=16).digest()
    if key not in _skins:
        checkpoint()
        _skins[key] = Skin.of(mesh)
    return _skins[key]
