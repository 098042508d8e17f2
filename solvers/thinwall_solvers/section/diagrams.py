"""Quantities to be drawn along the walls of a section."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Points, as_columns, dot
from ..errors import InputError
from .flows import ALONG, Flows
from .profile import Profile
from .stresses import STRESSES

WALL_QUANTITIES = (
    "warping",
    "shear flow",
    "static moment Sy",
    "static moment Sz",
    "sectorial moment",
)
QUANTITIES = (*(f"{name} stress" for name in STRESSES), *WALL_QUANTITIES)
_FRACTIONS = np.linspace(0, 1, 25)


@dataclass(frozen=True, eq=False)
class Diagram:
    """Arrays are [run, point], with points measured from the centroid."""

    points: Points
    tangents: Points
    values: Floats
    is_flow: bool
    """Its sign is then only a direction along the run."""
    peak: float
    peak_at: complex

    def ordinates(self, height: float) -> Points:
        """The far ends of the ordinates, on the side of each run that faces outwards."""
        normals = -1j * self.tangents
        side = np.where(
            dot(normals, self.points).mean(axis=1, keepdims=True) < -1e-6 * height, -1, 1
        )
        return self.points + side * normals * height * np.abs(self.values) / (abs(self.peak) or 1)

    def arrows(self, length: float) -> tuple[Points, Points]:
        """Tails and tips that show the direction of a flow, where it is large enough to matter."""
        marks = [6, 18]
        points, values = self.points[:, marks], self.values[:, marks]
        room = np.abs(self.points[:, :1] - self.points[:, -1:]) > length
        shown = room & (np.abs(values) > 0.05 * abs(self.peak))
        step = (0.25 * length * np.sign(values) * self.tangents[:, marks])[shown]
        return points[shown] - step, points[shown] + step


def diagram(profile: Profile, quantity: str, resultants: Floats) -> Diagram:
    """`resultants` follow STRESS_RESULTANTS."""
    flows = profile.flows
    if quantity not in WALL_QUANTITIES:
        return _stress_diagram(profile, QUANTITIES.index(quantity), resultants)
    if flows is None:
        raise InputError(f"the section has no walls to draw the {quantity} along. Choose a stress.")
    Vy, Vz, Tsv, Tw = resultants[4:]
    flow = (
        flows.of_shear(complex(Vy, Vz))
        + Tsv * flows.of_uniform_torque
        + Tw * flows.of_warping_torque
    )
    fields = flows.warping, flow, *flows.static_moments, flows.sectorial_moment
    values = (ALONG.interpolation(_FRACTIONS) @ fields[WALL_QUANTITIES.index(quantity)]).T
    points, tangents = _centerlines(profile, flows)
    at = np.abs(values).argmax()
    return Diagram(
        points,
        tangents,
        values,
        quantity != "warping",
        float(values.flat[at]),
        complex(points.flat[at]),
    )


def _centerlines(profile: Profile, flows: Flows) -> tuple[Points, Points]:
    curves = flows.section.walls.curves.moved(-profile.constants.centroid)
    return curves.at(_FRACTIONS[:, None]).T, curves.tangent(_FRACTIONS[:, None]).T


def _stress_diagram(profile: Profile, which: int, resultants: Floats) -> Diagram:
    """Along the walls, the larger of the stresses on their two faces; else along the skin."""
    stresses = profile.stresses
    values, (peak, peak_at) = stresses.under(resultants)[which], stresses.peaks(resultants)[which]
    if STRESSES[which] == "shear":
        values, peak = np.abs(values), abs(peak)
    if profile.flows is None or profile.is_stocky:
        return Diagram(stresses.points, stresses.tangents, values, False, peak, peak_at)
    points, tangents = _centerlines(profile, profile.flows)
    offset = 0.5j * tangents * profile.flows.section.walls.thickness[:, None]
    skin = cKDTree(as_columns(stresses.points[stresses.regular]))
    distance, nearest = skin.query(as_columns(np.array([points + offset, points - offset])), k=2)
    # Linear between the two nearest samples.
    shares = (distance[..., ::-1] + 1e-12) / (distance + 1e-12).sum(axis=-1, keepdims=True)
    left, right = (values[stresses.regular][nearest] * shares).sum(axis=-1)
    return Diagram(
        points, tangents, np.where(np.abs(left) > np.abs(right), left, right), False, peak, peak_at
    )
