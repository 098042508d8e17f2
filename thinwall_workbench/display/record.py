"""What a result keeps of its solution, so that it can be drawn and probed without solving again."""

import io
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinwall_solvers.arrays import Floats, Ints, Points
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.mesh import Mesh

# Nearly all of a record's size. Of several combinations they are kept to seven digits.
_ALONG_MEMBERS = ("motions", "resultants", "lagging")
# These are only drawn. They are kept as whole steps, of which the largest in a state has so many.
_ON_THE_MESH, _STEPS = ("mesh_translations", "mesh_stresses"), 2**14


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
    """[state]: as they were at the run. What is shown comes from the result's Wording."""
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
    support_members: Ints = field(default_factory=_absent)
    support_distances: Floats = field(default_factory=_absent)
    """Along that member; -1 for a support along it, whose forces are summed about its middle."""
    lifted: Ints = field(default_factory=_absent)
    """The supports that have lifted off."""
    slack: Ints = field(default_factory=_absent)
    """The members that are slack."""
    member_stresses: Floats = field(default_factory=_absent)
    """[member, 3]: the peak stress, the stress ratio and its place. NaN stands for unknown."""
    member_deflections: Floats = field(default_factory=_absent)
    """[member, 3]: the deflection, its span, and whether that is a cantilever."""
    mesh_nodes: Floats = field(default_factory=_absent)
    """Only where members are solved as shells: [node, 3]."""
    mesh_elements: Ints = field(default_factory=_absent)
    """[element, i, j]: the nodes, at Lobatto points."""
    mesh_members: Ints = field(default_factory=_absent)
    """[element]"""
    mesh_translations: Floats = field(default_factory=_absent)
    """[state, node, 3] in global axes."""
    mesh_stresses: Floats = field(default_factory=_absent)
    """[state, element, i, j]: von Mises, if there are loads."""

    @property
    def has_finite_rotations(self) -> bool:
        return bool(self.bends.size)

    @cached_property
    def members(self) -> list[str]:
        """Their Names, in the order of the arrays by member."""
        return list(dict.fromkeys(self.names.tolist()))

    @cached_property
    def shell_members(self) -> list[str]:
        return [self.members[k] for k in np.unique(self.mesh_members)]

    @cached_property
    def piece_members(self) -> Ints:
        return np.cumsum(np.append(0, self.names[1:] != self.names[:-1]))

    @cached_property
    def member_lengths(self) -> Floats:
        return self.spans[np.diff(self.piece_members, append=-1) != 0, 1]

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
        piece, distance = self.locate_all(np.array([self.members.index(name)]), np.array([x]))
        return int(piece[0]), distance

    def locate_all(self, member: Ints, x: Floats) -> tuple[Ints, Floats]:
        # Complex numbers sort by their real part first.
        starts = self.piece_members + 1j * self.spans[:, 0]
        piece = np.searchsorted(starts, member + 1j * np.maximum(x, 0), side="right") - 1
        start, end = self.spans[piece].T
        return piece, ((x - start) * (self.lengths[piece] / (end - start))).clip(
            0, self.lengths[piece]
        )

    def along_member(self, piece: Ints, distance: Floats) -> Floats:
        start, end = self.spans[piece, 0], self.spans[piece, 1]
        return start + distance * ((end - start) / self.lengths[piece])

    def position(self, piece: Ints | int, x: Floats) -> Floats:
        return self.origins[piece] + np.asarray(x)[..., None] * self.axes[piece, 0]


def encode(records: Sequence[Record]) -> str:
    """One for each combination. A later one keeps only the fields that differ from the first."""
    arrays: dict[str, Any] = {}
    for name in (f.name for f in fields(Record)):
        first, *others = (getattr(record, name) for record in records)
        own = {f"{k}/{name}": x for k, x in enumerate(others, 1) if not np.array_equal(x, first)}
        own[name] = first
        if others and name in _ALONG_MEMBERS:
            own = {key: x.astype(np.float32) for key, x in own.items()}
        if name in _ON_THE_MESH:
            own = {k: x for key, whole in own.items() for k, x in _in_steps(key, whole).items()}
        arrays |= own
    buffer = io.BytesIO()
    np.savez_compressed(buffer, count=len(records), **arrays)
    return b64encode(buffer.getvalue()).decode()


def _in_steps(key: str, values: Floats) -> dict[str, Any]:
    """The states go last, where compression finds those that differ only in size."""
    if not values.size:
        return {key: values}
    step = np.abs(values).reshape(len(values), -1).max(axis=1) / _STEPS
    counts = np.moveaxis(values, 0, -1) / np.where(step > 0, step, 1)
    return {key: np.ascontiguousarray(counts.round(), np.int16), f"{key}/step": step}


@lru_cache(maxsize=4)
def decode(text: str) -> list[Record]:
    stored = dict(np.load(io.BytesIO(b64decode(text)), allow_pickle=False))
    arrays = {key: x.astype(float) if x.dtype == np.float32 else x for key, x in stored.items()}
    for key in (key for key in stored if f"{key}/step" in stored):
        arrays[key] = np.moveaxis(stored[key] * stored[f"{key}/step"].astype(np.float32), -1, 0)
    names = [f.name for f in fields(Record) if f.name in arrays]
    return [
        Record(**{name: arrays.get(f"{k}/{name}", arrays[name]) for name in names})
        for k in range(arrays.get("count", 1))
    ]
