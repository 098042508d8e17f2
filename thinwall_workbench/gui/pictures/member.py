"""A member's local axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...geometry.axes import rows
from ...objects.member import Member
from . import scene
from .section import in_space


def symbol_size(member: Any) -> float:
    size = Member.profile_at(Member.require(member), 0).size
    return max(0.6 * max(size.real, size.imag), member.Length.Value / 30)


def draw(obj: Any) -> Iterator[Any]:
    if obj.SectionOfSolid:
        yield _walls(obj)
    if obj.JoinNearby:  # one of many, whose axes would hide the model
        return
    size, origin = 1.6 * symbol_size(obj), np.zeros(3)
    parts = []
    for name, axis, color in zip(
        "xyz", np.eye(3), (scene.RED, scene.GREEN, scene.BLUE), strict=True
    ):
        parts.append(scene.arrow(origin, origin + size * axis, 0.2 * size, color))
        parts.append(scene.tag(name, origin + 1.2 * size * axis, color))
    yield scene.placed(Member.frame_at(obj, 0.3 * obj.Length.Value), parts)


def _walls(obj: Any) -> Any:
    """The section at three places, which should lie on the solid."""
    outlines = []
    for x in (share * obj.Length.Value for share in (0.1, 0.5, 0.9)):
        skin = Member.profile_at(obj, x).skin.with_sweep_below(0.3)
        frame = Member.frame_at(obj, x)
        outline = in_space(np.column_stack([skin.start, skin.end]))
        outlines.append(outline @ rows(frame.Rotation) + tuple(frame.Base))
    return scene.lines(np.vstack(outlines), scene.ORANGE)
