"""A section's centroid, shear center and principal axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats

from ...objects.section import CONSTANTS, Section
from . import scene


def in_space(points: Any) -> Floats:
    """Points of a section, in member axes."""
    points = np.asarray(points, dtype=complex)
    return np.stack([0 * points.real, points.real, points.imag], axis=-1)


def draw(obj: Any) -> Iterator[Any]:
    if obj.Kind == CONSTANTS or not obj.Curves:
        return
    profile = Section.profile(obj)
    c, size = profile.constants, abs(profile.size)
    major = 0.3 * size * np.exp(1j * c.principal_angle)
    axes = [in_space(c.centroid + np.array([-1, 1]) * half) for half in (major, 0.5j * major)]
    ring = c.centroid + c.shear_center + 0.02 * size * np.exp(2j * np.pi * np.linspace(0, 1, 17))
    marks = scene.lines(axes, scene.INK, 1), scene.lines([in_space(ring)], scene.ORANGE)
    yield scene.placed(obj.Plane, marks)
