"""What a solid has to say about a member: its axis and its section."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Flags, Floats
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.drawing import Drawing

from .axes import Line
from .matching import Silhouette
from .planar import PlacedDrawing, flatten
from .slices import is_within

CUTS = MIDDLE, START, END = "middle", "start", "end"


@dataclass(frozen=True)
class Prism:
    line: Line
    """Through the centroids."""
    face: Any
    """The section, anywhere along a straight axis, or at the start of a curved one."""
    warnings: tuple[str, ...] = ()
    only_cut_away: bool = True
    """No part of the solid has a larger section."""
    taper: tuple[Curves, Curves] | None = None
    """The outlines at its two ends, curve for curve, if they differ. `face` is the middle one."""
    is_built_up: bool = False
    """Over most of its length it is separate chords, and the section is that at a batten."""
    material: tuple[float, float] | None = None
    """If it is only a part of its solid: from where to where, along the line."""
    plates: tuple[tuple[float, float], ...] = ()
    """Likewise for those of its stiffeners and end plates that were cut through."""

    @cached_property
    def section(self) -> PlacedDrawing:
        drawing = Drawing(flatten(self.face.Edges, self.line.start))
        doubts = ("The solid tapers, and this is its section at mid-length.",) if self.taper else ()
        return PlacedDrawing(drawing, self.line.at(self.line.length / 2), self.warnings + doubts)

    def section_at(self, cut: str) -> PlacedDrawing:
        if self.taper is None or cut == MIDDLE:
            return self.section
        curves, x = (self.taper[0], 0) if cut == START else (self.taper[1], self.line.length)
        return PlacedDrawing(Drawing(curves), self.line.at(x))

    @cached_property
    def silhouettes(self) -> dict[str, Silhouette]:
        """Of the one or two sections that its member needs, by their cut."""
        cuts = (START, END) if self.taper else (MIDDLE,)
        return {cut: Silhouette.of(self.section_at(cut).drawing.curves) for cut in cuts}

    @cached_property
    def _box(self) -> tuple[complex, complex, complex]:
        """The turn to the axes of its smallest box, and the corners in those."""
        curves = self.section.drawing.curves
        fractions, weights = curves.quadrature()
        turn = np.exp(-0.5j * np.angle(np.sum(curves.at(fractions) ** 2 * weights)))
        # A square has no principal axes.
        longest = curves.chord[np.argmax(np.abs(curves.chord) * (curves.sweep == 0))]
        boxes = (
            (t, *Curves(curves.start * t, curves.end * t, curves.sweep, curves.source).extremes())
            for t in (1, turn, np.exp(-1j * np.angle(longest)))
        )
        return min(boxes, key=lambda box: (box[2] - box[1]).real * (box[2] - box[1]).imag)

    @property
    def _sides(self) -> list[float]:
        size = self._box[2] - self._box[1]
        return sorted([size.real, size.imag])

    def has_profile_of(self, other: "Prism") -> bool:
        own, others = ((p.face.Area, p.face.Length) for p in (self, other))
        return bool(np.allclose(own, others, rtol=1e-3))

    def holds(self, points: Floats, aside: float, beyond: float) -> Flags:
        """Whether they are in the box around its material, within these margins."""
        x, across = self.line.coordinates(points)
        (first, last), (turn, low, high) = self.material or (0, self.line.length), self._box
        return (
            is_within(across * turn, low, high, aside)
            & (first - beyond <= x)
            & (x <= last + beyond)
        )

    @property
    def width(self) -> float:
        return self._sides[1]

    @property
    def depth(self) -> float:
        return self._sides[0]

    @property
    def size(self) -> float:
        return float(np.hypot(self.width, self.depth))

    @cached_property
    def sphere(self) -> tuple[Floats, float]:
        """The center and the radius of one that holds it."""
        middle = self.line.at(self.line.length / 2).Base
        return np.array(tuple(middle)), self.line.length / 2 + self.size

    @property
    def is_slender(self) -> bool:
        return self.line.length > 3 * self.width
