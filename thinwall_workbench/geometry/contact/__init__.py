"""Which bodies touch, and where.

`boxes` finds the pairs that may, at a cost that follows the number of bodies, and `triangles`
measures those. What has been measured is kept, so only what has moved costs time again.
"""

from collections.abc import Sequence
from functools import cached_property
from hashlib import blake2b

import numpy as np

from thinwall_solvers.arrays import Floats, Ints
from thinwall_solvers.progress import checkpoint

from ..mesh import Mesh
from .boxes import Boxes
from .triangles import Skin, encloses, near_edges

# So many more bodies than those in use are remembered.
SPARE = 2000

_skins: dict[bytes, Skin] = {}
_measured: dict[tuple[Skin, Skin, float], tuple[Floats, float]] = {}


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
        return self._measure(i, j, gap)[0]

    def clearance(self, i: int, j: int, most: float) -> tuple[Floats, float] | None:
        """The place where two bodies are nearest and their gap, unless that is over `most`."""
        # Far fewer triangles are near each other at a small distance.
        for within in (most / 8, most):
            segments, gap = self._measure(i, j, within)
            if len(segments):
                return segments[0].mean(axis=0), gap
        return None

    def _measure(self, i: int, j: int, within: float) -> tuple[Floats, float]:
        key = self.skins[i], self.skins[j], within
        if key not in _measured:
            checkpoint()
            _measured[key] = _between(*key)
        return _measured[key]


def _between(a: Skin, b: Skin, within: float) -> tuple[Floats, float]:
    """The segments, nearest first, and the least gap. Of two surfaces, the nearest places include
    one on an edge."""
    within += a.error + b.error
    segments, gaps = map(
        np.concatenate, zip(near_edges(a, b, within), near_edges(b, a, within), strict=True)
    )
    if len(gaps):
        return segments[np.argsort(gaps)], float(gaps.min())
    inner = a if encloses(b, a) else b if encloses(a, b) else None
    return (inner.edges, 0.0) if inner else (segments, np.inf)


def _skin(mesh: Mesh) -> Skin:
    key = blake2b(mesh.points.tobytes(), digest_size=16).digest()
    if key not in _skins:
        checkpoint()
        _skins[key] = Skin.of(mesh)
    return _skins[key]
