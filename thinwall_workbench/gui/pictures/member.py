"""A member's local axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...objects.member import Member
from ...objects.section import Section
from . import scene


def symbol_size(member: Any) -> float:
    size = Section.profile(Section.require(Member.require(member).Section)).size
    return max(0.6 * max(size.real, size.imag), member.Length.Value / 30)


def draw(obj: Any) -> Iterator[Any]:
    size, origin = 1.6 * symbol_size(obj), np.zeros(3)
    parts = []
    for name, axis, color in zip(
        "xyz", np.eye(3), (scene.RED, scene.GREEN, scene.BLUE), strict=True
    ):
        parts.append(scene.arrow(origin, origin + size * axis, 0.2 * size, color))
        parts.append(scene.tag(name, origin + 1.2 * size * axis, color))
    yield scene.placed(Member.frame_at(obj, 0.3 * obj.Length.Value), parts)
