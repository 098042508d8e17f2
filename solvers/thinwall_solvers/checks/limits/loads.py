"""The loads and the reactions that act on one wall, not on a whole cut."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...model.loads import LineLoad, PointLoad
from ...model.member import Member
from ...results.solution import Solution
from .spans import wall_point


@dataclass(frozen=True, eq=False)
class WallLoad:
    member: Member
    point: complex
    start: float
    end: float
    amounts: Floats
    """[2, place, 3]: the growing and the constant Fy, Fz and Mx. A line load has them for a unit of
    length, at its start, its middle and its end."""
    is_reaction: bool = False

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def wall_loads(solution: Solution) -> Iterator[WallLoad]:
    for load in solution.model.loads:
        if not isinstance(load, PointLoad | LineLoad):
            continue
        member, start, end = load.member, load.places[0], load.places[-1]
        if (point := wall_point(load, middle := (start + end) / 2)) is not None:
            amounts = np.zeros((2, 1 if start == end else 3, 3))
            places = (start, middle, end) if _varies(load) else (middle,)
            part = int(load.constant and len(solution.resultants) > 1)
            amounts[part] = [_in_section(member, x, load.vectors(x)) for x in places]
            yield WallLoad(member, point, start, end, amounts)
    for support, sets in zip(
        solution.model.supports, solution.reactions.swapaxes(0, 1), strict=True
    ):
        if (point := wall_point(support, x := support.at)) is not None:
            amounts = np.zeros((2, 1, 3))
            for part, forces in enumerate(sets):
                amounts[part] = _in_section(support.member, x, forces[:6].reshape(2, 3))
            yield WallLoad(support.member, point, x, x, amounts, is_reaction=True)


def _varies(load: PointLoad | LineLoad) -> bool:
    return isinstance(load, LineLoad) and bool(
        load.polynomial or load.end_force != load.force or load.member.axis.sweep
    )


def _in_section(member: Member, x: float, vectors: Floats) -> Floats:
    return (vectors @ member.axis.axes(x).T).ravel()[1:4]
