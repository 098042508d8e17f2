"""Stiffeners, as plates of their true thickness."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import units
from ...objects.member import Member
from . import scene
from .attached import rows_of_spots, set_label
from .labels import Rank
from .section import in_space

# A little larger than the section, so that a diaphragm shows outside its tube.
OVERSIZE = 1.02
_UP = np.array([0, 0, 1.0])


def draw(obj: Any) -> Iterator[Any]:
    thickness, faces, rims, tops = obj.Thickness.Value, [], [], []
    for [spot] in rows_of_spots(obj):
        hull = OVERSIZE * Member.profile_at(spot.member, spot.x).hull
        middle = spot.axial + in_space(np.append(hull, hull[0])) @ spot.axes
        back, front = (middle + way * thickness / 2 * spot.axes[0] for way in (-1, 1))
        rims += [back, front]
        faces += [back[1:], front[1:], *np.stack([back[:-1], back[1:], front[1:], front[:-1]], 1)]
        tops.append(middle[middle[:, 2].argmax()])
    yield scene.sheet(faces, scene.ORANGE, 0.15)
    yield scene.lines(rims, scene.INK, 1)
    yield set_label(f"t {units.show(thickness, units.LENGTH)}", tops, _UP, scene.INK, Rank.DETAIL)
