"""A member's local axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...geometry.axes import rows
from ...objects.member import Member
from ...objects.section import Section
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
    skin = Section.profile(Section.require(obj.Section)).skin.with_sweep_below(0.3)
    outline = in_space(np.column_stack([skin.start, skin.end]))
    frames = (Member.frame_at(obj, share * obj.Length.Value) for share in (0.1, 0.5, 0.9))
    return scene.lines(
        np.vstack([outline @ rows(f.Rotation) + tuple(f.Base) for f in frames]), scene.ORANGE
    )
