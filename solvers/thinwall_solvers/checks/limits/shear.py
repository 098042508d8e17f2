"""Shear buckling of the walls, with their normal stress.

Closed forms for plates with hinged edges find the panels that are worst. Finite strips then solve
those, with the shear reduced by what the plate gains from being short.
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from ...arrays import Floats, Ints, first_of_each
from ...section.stresses import FROM_FRAME
from ...strip.shear import sheared_factor
from .beams import Beams, ThinWalls, critical_factor
from .limit import Cause, Limit

# Below this share of its critical flow, shear takes under 4% off the critical normal stress.
NOTABLE_SHEAR = 0.3
# A plate whose long edges are partly clamped gains less from being short, by this power.
CLAMPED_GAIN = 0.75
# A buckle feels the forces at these distances from its middle, in widths of the plate.
BUCKLE = np.array([-0.4, -0.2, 0, 0.2, 0.4])
# The resultants of a member that is drawn the other way, with the same z.
_REVERSED = np.array([1, 1, -1, 1, 1, -1, -1, 1, 1])
_NORMAL, _SHEAR = FROM_FRAME[:4], FROM_FRAME[4:]


def shear_buckling(beams: Beams, ceiling: float) -> Iterator[Limit]:
    """Of the members that may buckle so below this factor."""
    largest = np.abs(beams.forces[..., _SHEAR]).max(axis=2)
    for walls, elements in beams.groups.items():
        unit = np.abs(walls.panel_flows.T) / walls.flexibility.panels.shear_capacity(slice(None))
        usage = (ceiling * largest[0, elements] + largest[1, elements]) @ unit
        if len(near := elements[usage.max(axis=1) > NOTABLE_SHEAR]):
            for panel in _worst_panels(beams, walls, near, usage.max(axis=0)):
                yield from _of_panel(beams, walls, panel, near, ceiling)


def _worst_panels(beams: Beams, walls: ThinWalls, elements: Ints, bounds: Floats) -> set[int]:
    """That of the most shear, and that which its normal stress brings nearest to buckling."""
    panels, forces = walls.flexibility.panels, beams.forces[0, elements]
    candidates = np.flatnonzero(bounds > NOTABLE_SHEAR).tolist()
    shear = np.array([forces[..., _SHEAR] @ walls.panel_flows[k] for k in candidates]).T
    shear = (shear / panels.shear_capacity(slice(None))[candidates]) ** 2
    normal = np.array([panels.compression_usage(k, forces[..., _NORMAL]) for k in candidates]).T
    return {candidates[own.max(axis=(0, 1)).argmax()] for own in (shear, shear + normal**2)}


def _of_panel(
    beams: Beams, walls: ThinWalls, panel: int, elements: Ints, ceiling: float
) -> Iterator[Limit]:
    panels = walls.flexibility.panels
    width = panels.width[panel] * panels.orthotropy[1][panel]
    is_curved = panels.is_curved[panel]
    owner, x, lengths, forces = _buckles(
        beams, elements, panels.strips.diameter if is_curved else width
    )
    gain = panels.shear_capacity(panel, lengths) / panels.shear_capacity(panel)
    forces[..., _SHEAR] /= 1 if is_curved else gain[:, None] ** CLAMPED_GAIN
    shear = forces[..., _SHEAR] @ walls.panel_flows[panel] / panels.shear_capacity(panel)
    normal = panels.compression_usage(panel, forces[..., _NORMAL])
    rough = critical_factor(*np.stack([shear, normal], axis=1))
    in_shear = critical_factor(*shear[:, None])
    rough[np.minimum(rough, ceiling) < NOTABLE_SHEAR * in_shear] = inf
    if rough.min() == inf:
        return
    solved = {}
    for row in {int(rough.argmin()), int(np.where(rough < inf, in_shear, inf).argmin())}:
        longest = (
            lengths[row] / 2.5 if is_curved else min(2.5 * width, max(lengths[row], 1.3 * width))
        )
        waves = np.geomspace(min(width / 2, longest), longest, 12 if is_curved else 7)
        flows = forces[:, row, _SHEAR] @ walls.strip_flows.T
        solved[row] = sheared_factor(walls.matrices, forces[:, row, _NORMAL], flows, waves, ceiling)
    worst = min(solved, key=lambda row: solved[row])
    if solved[worst] == inf:
        return
    factors = solved[worst] * (rough / rough[worst]).clip(1) if rough[worst] else rough
    order = np.lexsort((np.arange(len(x)) != worst, factors))
    for row in order[first_of_each(owner[order])]:
        if factors[row] < ceiling:
            member = beams.model.members[owner[row]]
            yield Limit(Cause.SHEAR, member, float(x[row]), float(factors[row]))


def _buckles(beams: Beams, elements: Ints, size: float) -> tuple[Ints, Floats, Floats, Floats]:
    """Around each point, as far as its span allows: the member, the middle, the length of the span,
    and the mean forces [2, row, 9]."""
    spans, places = beams.spans, beams.places
    # Points move into their elements, so that each side of a jump keeps its value.
    places = places + 1e-6 * (places.mean(axis=1, keepdims=True) - places)
    own = places[elements]
    span, along = spans.locate(own.ravel())
    lengths = spans.lengths[span]
    reach = np.minimum(lengths, size)
    shift = along.clip(reach / 2, lengths - reach / 2) - along
    samples = (own.ravel() + shift)[:, None] + reach[:, None] * BUCKLE
    order = np.argsort(places, axis=None)
    way = np.sign(places[:, -1] - places[:, 0])
    forces = beams.forces * np.where(way[:, None, None] < 0, _REVERSED, 1)
    columns = forces.reshape(2, -1, 9)[:, order].swapaxes(1, 2)
    line = places.ravel()[order]
    mean = np.array([[np.interp(samples, line, c).mean(axis=1) for c in part] for part in columns])
    way, owner = (values[elements].repeat(places.shape[1]) for values in (way, beams.owner))
    mean = mean.swapaxes(1, 2) * np.where(way[:, None] < 0, _REVERSED, 1)
    ends = np.array([member.length for member in beams.model.members])[owner]
    return owner, (beams.x[elements].ravel() + way * shift).clip(0, ends), lengths, mean
