"""What a result keeps of its solution, so that it can be drawn and probed without solving again."""

import io
from base64 import b64decode, b64encode
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinwall_solvers.arrays import Floats, Ints, Points
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.mesh import Mesh
from thinwall_solvers.section.curves import Curves


@dataclass(frozen=True, eq=False)
class Record:
    """A state is one mode, or the one deflected shape. The field names are in the file format."""

    names: NDArray[np.str_]
    """[member]"""
    origins: Floats
    """[member, 3]: the centroid at the start."""
    axes: Floats
    """[member, 3, 3]"""
    lengths: Floats
    sections: Ints
    """[member]: its index in the section arrays."""
    shear_centers: Points
    """[section]"""
    skin_ends: Points
    """[curve, 2], from the centroid."""
    skin_sweeps: Floats
    skin_sections: Ints
    caps: Points
    """[triangle, 3] that cover the sections."""
    cap_sections: Ints
    station_members: Ints
    station_distances: Floats
    motions: Floats
    """[state, element, point, 7]"""
    resultants: Floats
    """[element, point, 7] of the applied loads."""
    load_factors: Floats
    """[state]"""
    captions: NDArray[np.str_]
    """[state]: lines of text, the first of which is a title."""
    to_scale: NDArray[np.bool_]
    """Whether the motions are real lengths, which those of a mode are not."""

    def encode(self) -> str:
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **{f.name: getattr(self, f.name) for f in fields(self)})
        return b64encode(buffer.getvalue()).decode()

    def field(self, values: Floats) -> Field:
        return Field(Mesh.of(self.station_members, self.station_distances), values)

    def skin(self, section: int) -> Curves:
        own = self.skin_sections == section
        return Curves.between(self.skin_ends[own, 0], self.skin_ends[own, 1], self.skin_sweeps[own])


@lru_cache(maxsize=4)
def decode(text: str) -> Record:
    arrays: Any = np.load(io.BytesIO(b64decode(text)), allow_pickle=False)
    return Record(**{f.name: arrays[f.name] for f in fields(Record)})
