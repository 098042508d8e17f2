"""What a result keeps of its solution, so that it can be drawn and probed without solving again."""

import io
from base64 import b64decode, b64encode
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinwall_solvers.arrays import Floats, Ints, Points
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.mesh import Mesh


def _absent() -> Any:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Record:
    """The field names are in the file format.

    A piece is one straight prism of a member. A state is one mode, or one deflected shape.
    """

    names: NDArray[np.str_]
    """[piece]: of its member."""
    spans: Floats
    """[piece, 2]: where it starts and ends along its member."""
    origins: Floats
    """[piece, 3]: the centroid at its start."""
    axes: Floats
    """[piece, 3, 3]"""
    lengths: Floats
    sections: Ints
    """[piece]: its index in the section arrays."""
    shear_centers: Points
    """[section]"""
    skin_points: Points
    """From the centroid, in runs that end at the section's corners."""
    skin_runs: Ints
    skin_sections: Ints
    skin_stresses: Floats
    """[point, 8]: four normal and four shear stresses, for unit STRESS_RESULTANTS."""
    caps: Points
    """[triangle, 3] that cover the sections."""
    cap_sections: Ints
    station_members: Ints
    station_distances: Floats
    motions: Floats
    """[state, element, point, 7]"""
    resultants: Floats
    """[load, element, point, 9]"""
    support_names: NDArray[np.str_]
    support_places: Floats
    reactions: Floats
    """[load, support, 7] in global axes."""
    load_factors: Floats
    """[state, load]"""
    captions: NDArray[np.str_]
    """[state]: lines of text, the first of which is a title."""
    to_scale: NDArray[np.bool_]
    """Whether the motions are real lengths, which those of a mode are not."""
    first_shown: Ints = field(default_factory=lambda: np.array(0))
    step_name: NDArray[np.str_] = field(default_factory=_absent)
    """Only where the states are steps in: "time", "factor", "frequency" or "length"."""
    step_values: Floats = field(default_factory=_absent)
    bends: Floats = field(default_factory=_absent)
    """[piece, 2, 3]: the rotation from its axes to the member's, at its start and its end."""
    lagging: Floats = field(default_factory=_absent)
    """[state, element, point, 7 + 9]: of a harmonic response, a quarter of a period later."""
    lagging_reactions: Floats = field(default_factory=_absent)
    strip_lines: Points = field(default_factory=_absent)
    """Only for a signature curve: [strip, point] from the centroid."""
    strip_modes: Points = field(default_factory=_absent)
    """[state, strip, point, 2]: the amplitudes along y and z of waves exp(ikx)."""
    revolution: Floats = field(default_factory=_absent)
    """Only for a shell: a point of its axis, and the direction."""
    shell_stresses: Floats = field(default_factory=_absent)
    """[state, element, point, 1]"""

    @property
    def has_finite_rotations(self) -> bool:
        return bool(self.bends.size)

    def encode(self) -> str:
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **{f.name: getattr(self, f.name) for f in fields(self)})
        return b64encode(buffer.getvalue()).decode()

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self.station_members, self.station_distances)

    def motion(self, state: int) -> Field:
        return Field(self.mesh, self.motions[state])

    def forces(self, state: int) -> Field:
        return Field(self.mesh, np.tensordot(self.load_factors[state], self.resultants, 1))

    def support_forces(self, state: int) -> Floats:
        return np.tensordot(self.load_factors[state], self.reactions, 1)

    def runs(self, section: int) -> list[Ints]:
        own = np.flatnonzero(self.skin_sections == section)
        return np.split(own, np.flatnonzero(np.diff(self.skin_runs[own])) + 1)

    def locate(self, name: str, x: float) -> tuple[int, Floats]:
        """The piece that holds a place of a member, and the distance along it."""
        own = np.flatnonzero(self.names == name)
        piece = int(own[np.searchsorted(self.spans[own[1:], 0], x, side="right")])
        return piece, np.interp([x], self.spans[piece], (0, self.lengths[piece]))

    def position(self, piece: Ints | int, x: Floats) -> Floats:
        return self.origins[piece] + np.asarray(x)[..., None] * self.axes[piece, 0]


@lru_cache(maxsize=4)
def decode(text: str) -> Record:
    arrays: Any = np.load(io.BytesIO(b64decode(text)), allow_pickle=False)
    return Record(**{f.name: arrays[f.name] for f in fields(Record) if f.name in arrays})
