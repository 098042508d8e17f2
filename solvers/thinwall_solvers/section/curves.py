"""Straight lines and circular arcs in the section plane, held in arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints, Points, cross, expand, gauss_rule


@dataclass(frozen=True, eq=False)
class Curves:
    start: Points
    end: Points
    sweep: Floats
    """The turn from start to end, counter-clockwise in radians; 0 for a line."""
    source: Ints
    """Where each curve came from: an index that all of its pieces inherit."""

    @classmethod
    def between(cls, start: Any, end: Any, sweep: Any = 0.0, source: Any = None) -> "Curves":
        start, end = np.asarray(start, dtype=complex), np.asarray(end, dtype=complex)
        source = np.arange(len(start)) if source is None else np.asarray(source, dtype=int)
        return cls(start, end, np.zeros(len(start)) + sweep, source)

    @classmethod
    def polygon(cls, corners: Any, sweep: Any = 0.0) -> "Curves":
        return cls.between(corners, np.roll(corners, -1), sweep)

    @classmethod
    def joined(cls, *parts: "Curves") -> "Curves":
        columns = zip(*((p.start, p.end, p.sweep, p.source) for p in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: Any) -> "Curves":
        return Curves(self.start[index], self.end[index], self.sweep[index], self.source[index])

    @cached_property
    def all_straight(self) -> bool:
        return not self.sweep.any()

    @cached_property
    def chord(self) -> Points:
        return self.end - self.start

    @cached_property
    def length(self) -> Floats:
        return np.abs(self.chord) / (1 if self.all_straight else _sinc(self.sweep / 2))

    @property
    def curvature(self) -> Floats:
        return self.sweep / self.length

    @property
    def size(self) -> float:
        """The largest distance from the middle of the drawing, doubled."""
        points = np.concatenate([self.start, self.end, self.at(0.5)])
        return float(2 * np.abs(points - points.mean()).max())

    def at(self, fraction: Any) -> Points:
        """Points at fractions of the length; the last axis of `fraction` runs over the curves."""
        if self.all_straight:
            return self.start + self.chord * fraction
        stretch = fraction * _sinc(self.sweep * fraction / 2) / _sinc(self.sweep / 2)
        return self.start + self.chord * stretch * np.exp(0.5j * self.sweep * (fraction - 1))

    def tangent(self, fraction: Any) -> Points:
        return self.chord / np.abs(self.chord) * np.exp(1j * self.sweep * (fraction - 0.5))

    def fraction_nearest(self, point: Any) -> Floats:
        """Where each curve comes closest to the point."""
        local = (point - self.at(0.5)) / self.tangent(0.5)
        curved = np.abs(self.sweep) > 1e-9
        turn = np.angle(1 + 1j * self.curvature * local)
        beyond_middle = np.where(
            curved, turn / np.where(curved, self.sweep, 1), local.real / self.length
        )
        return np.clip(0.5 + beyond_middle, 0, 1)

    def distance(self, point: Any) -> Floats:
        return np.abs(self.at(self.fraction_nearest(point)) - point)

    def swept_area(self, fraction: Any = 1.0) -> Floats:
        """The signed area that a ray from the origin sweeps along the curve."""
        if self.all_straight:
            return cross(self.start, self.end) * (fraction / 2)
        turn, length = self.sweep * fraction, self.length * fraction
        slight = np.abs(turn) < 1e-3
        bulge = np.where(slight, turn / 6, (turn - np.sin(turn)) / np.where(slight, 1, turn**2))
        return (cross(self.start, self.at(fraction)) + length**2 * bulge) / 2

    def quadrature(self) -> tuple[Floats, Floats]:
        """Fractions [point, 1] and length weights [point, curve], exact for section integrals."""
        fractions, weights = gauss_rule(3 if self.all_straight else 12)
        return fractions[:, None], weights[:, None] * self.length

    def extremes(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of the bounding box."""
        far = 1e9 * self.size * np.array([[1], [1j], [-1], [-1j]])
        points = np.vstack([self.at(self.fraction_nearest(far)), self.start, self.end])
        y, z = points.real, points.imag
        return complex(y.min(), z.min()), complex(y.max(), z.max())

    def moved(self, offset: complex) -> "Curves":
        return Curves(self.start + offset, self.end + offset, self.sweep, self.source)

    def flipped(self, which: Any = True) -> "Curves":
        start, end = np.where(which, self.end, self.start), np.where(which, self.start, self.end)
        return Curves(start, end, np.where(which, -self.sweep, self.sweep), self.source)

    def split(self, index: Ints, fraction: Floats) -> "Curves":
        """Cut curve index[k] at fraction[k]. The pieces keep the order of their curves."""
        owner = np.concatenate([np.arange(len(self)), index])
        begin = np.concatenate([np.zeros(len(self)), fraction])
        order = np.lexsort((begin, owner))
        owner, begin = owner[order], begin[order]
        last = np.append(owner[1:] != owner[:-1], True)
        whole = self[owner]
        start = whole.at(begin)
        share = np.where(last, 1.0, np.roll(begin, -1)) - begin
        end = np.where(last, whole.end, np.roll(start, -1))
        return Curves(start, end, whole.sweep * share, whole.source)

    def divided(self, pieces: Ints) -> "Curves":
        owner, rank = expand(pieces - 1)
        return self.split(owner, (rank + 1) / pieces[owner])

    def with_sweep_below(self, limit: float) -> "Curves":
        return self.divided(np.ceil(np.abs(self.sweep) / limit - 1e-6).clip(1).astype(int))

    def encloses(self, point: complex) -> bool:
        """Whether closed loops wind around the point."""
        return bool(self.enclosed(point))

    def enclosed(self, points: Any) -> Flags:
        """The same for each of many points."""
        point = np.asarray(points)[..., None]
        turn = np.angle((self.end - point) * np.conj(self.start - point))
        local = (point - self.start) / self.tangent(0.0)
        in_circle = self.sweep * (self.curvature * np.abs(local) ** 2 - 2 * local.imag) < 0
        behind_chord = in_circle & (turn * self.sweep < 0)
        return np.abs(np.sum(turn + 2 * np.pi * np.sign(self.sweep) * behind_chord, -1)) > np.pi


def _sinc(angle: Any) -> Floats:
    return np.sinc(angle / np.pi)
