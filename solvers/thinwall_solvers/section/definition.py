"""A drawn section as plain numbers, which it is solved from, stored as and blended by."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..errors import InputError
from .curves import Curves
from .drawing import Drawing
from .profile import Profile, centerline_profile, outline_profile

Rows = tuple[tuple[float, ...], ...]
_NUMBERS = ("curves", "thickness", "ratios", "slits", "stringers")
# An edge that turns by more than this, in radians, is another edge of the second drawing.
MAX_EDGE_TURN = 0.6


@dataclass(frozen=True)
class Definition:
    """An outline or, with thicknesses, centerlines."""

    curves: Rows
    """y and z of the start and of the end, the sweep, and the number of the edge."""
    names: tuple[str, ...] = ()
    thickness: tuple[float, ...] = ()
    """By edge, as are the ratios."""
    ratios: Rows = ()
    """E, G, density and the G of twisting, over those of the section's reference material."""
    slits: Rows = ()
    stringers: Rows = ()
    """y, z and the area."""

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Definition":
        return cls(**{key: _frozen(value) for key, value in given.items()})

    @staticmethod
    def rows_of(curves: Curves) -> list[list[float]]:
        ends = curves.start.real, curves.start.imag, curves.end.real, curves.end.imag
        return np.column_stack([*ends, curves.sweep, curves.source]).tolist()

    @cached_property
    def _hash(self) -> int:
        return hash((self.curves, self.thickness))

    def __hash__(self) -> int:
        return self._hash

    @property
    def drawing(self) -> Drawing:
        y0, z0, y1, z1, sweep, edge = np.array(self.curves).T
        return Drawing(Curves.between(y0 + 1j * z0, y1 + 1j * z1, sweep, edge), self.names)

    @property
    def profile(self) -> Profile:
        return _solved(self)

    def blended(self, last: "Definition", share: float) -> "Definition":
        """The section that lies this share of the way to another one."""
        return _blended(self, last, round(min(max(share, 0), 1), 12))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


@lru_cache(maxsize=512)
def _solved(given: Definition) -> Profile:
    if not given.thickness:
        return outline_profile(given.drawing)
    return centerline_profile(
        given.drawing,
        np.array(given.thickness),
        np.array(given.ratios),
        [complex(y, z) for y, z in given.slits],
        [(complex(y, z), area) for y, z, area in given.stringers],
    )


@lru_cache(maxsize=512)
def _blended(first: Definition, last: Definition, share: float) -> Definition:
    pairs = {key: (np.array(getattr(first, key)), np.array(getattr(last, key))) for key in _NUMBERS}
    if (
        any(a.shape != b.shape for a, b in pairs.values())
        or np.abs(np.angle(first.drawing.curves.chord / last.drawing.curves.chord)).max()
        > MAX_EDGE_TURN
    ):
        raise InputError(
            "its two sections are not drawn alike, edge for edge. Make the second from a copy of "
            "the first one's sketch, or use two standard sections of one family."
        )
    if share in (0, 1):
        return last if share else first
    mixed = {key: _frozen((a + share * (b - a)).tolist()) for key, (a, b) in pairs.items()}
    return replace(first, **mixed)
