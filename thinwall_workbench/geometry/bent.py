"""A solid that is one section turned about an axis."""

from math import pi
from typing import Any

import numpy as np

from .axes import Line, circle_of, unit
from .prism import Prism
from .surface import Surface

FIT = 2e-3


def find_bend(solid: Any, surface: Surface) -> Prism | None:
    normals, points, face_of = surface.normals, surface.points, surface.face
    circle = circle_of(max(solid.Edges, key=lambda edge: edge.Length))
    if circle is None:
        return None
    center, axis = circle
    tangents = np.cross(tuple(axis), points - tuple(center))
    along = np.einsum("ij,ij->i", normals, tangents) / np.linalg.norm(tangents, axis=1).clip(1e-9)
    faces = solid.Faces
    starts, ends = (
        sorted(
            (
                faces[k]
                for k in np.unique(face_of[sign * along > 1 - FIT**2])
                if faces[k].findPlane()
            ),
            key=lambda f: -f.Area,
        )
        for sign in (-1, 1)
    )
    if not (starts and ends) or abs(starts[0].Area / ends[0].Area - 1) > FIT:
        return None
    first, last = (face.CenterOfMass - center for face in (starts[0], ends[0]))
    first, last = (arm - axis * arm.dot(axis) for arm in (first, last))
    sweep = float(np.arctan2(first.cross(last).dot(axis), first.dot(last)) % (2 * pi))
    length = sweep * first.Length
    # Pappus: the volume is the section's area times the path of its centroid.
    if (
        length < 3 * starts[0].BoundBox.DiagonalLength
        or not 0.7 < solid.Volume / (starts[0].Area * length) < 1 + FIT
    ):
        return None
    line = Line.arc(starts[0].CenterOfMass, unit(axis.cross(first)), axis, length, sweep)
    is_plain = len(np.unique(face_of[np.abs(along) > FIT])) == 2
    doubts = () if is_plain else ("The solid has holes or notches, which the member leaves out.",)
    return Prism(line, starts[0], doubts)
