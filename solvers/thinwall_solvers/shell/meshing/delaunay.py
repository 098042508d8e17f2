"""A Delaunay triangulation that keeps given sides whole, since a neighbor has them too."""

from collections import deque
from collections.abc import Collection

import numpy as np
from scipy.spatial import Delaunay

from ...arrays import Points, as_columns

Side = tuple[int, int]
Triangle = tuple[int, int, int]


def triangles_left_of(points: Points, sides: Collection[Side]) -> list[Triangle] | None:
    """Counter-clockwise. None if the sides cross, or do not close. Points outside are left out."""
    points = (points - points.mean()) / np.abs(points - points.mean()).max()
    # A far frame keeps straight runs of points off the hull, where they make flat triangles.
    mesh = _Mesh(np.append(points, 5 * np.exp(1j * (0.3 + np.pi / 2 * np.arange(4)))), sides)
    if missing := [side for side in sides if side not in mesh.apex]:
        if not all(map(mesh.recover, missing)):
            return None
        mesh.improve()
    found, seen, front = [], set[Side](), list(sides)
    while front:
        a, b = side = front.pop()
        if side not in seen:
            if (c := mesh.apex.get(side, len(points))) >= len(points):
                return None
            found.append((a, b, c))
            for own in (side, (b, c), (c, a)):
                seen.add(own)
                if own not in sides:
                    if own[::-1] in sides:
                        return None
                    front.append(own[::-1])
    return found


class _Mesh:
    def __init__(self, points: Points, sides: Collection[Side]) -> None:
        self.points: list[complex] = points.tolist()
        self.kept = {*sides, *(side[::-1] for side in sides)}
        self.apex: dict[Side, int] = {}
        """Of the triangle on the left of each side."""
        for triangle in Delaunay(as_columns(points)).simplices.tolist():
            self._add(*triangle)

    def _add(self, a: int, b: int, c: int) -> None:
        self.apex.update({(a, b): c, (b, c): a, (c, a): b})

    def _turn(self, a: int, b: int, c: int) -> int:
        p = self.points
        area = ((p[b] - p[a]).conjugate() * (p[c] - p[a])).imag
        return (area > 1e-12) - (area < -1e-12)

    def _cross(self, first: Side, second: Side) -> bool:
        return all(
            self._turn(*own, other[0]) * self._turn(*own, other[1]) < 0
            for own, other in ((first, second), (second, first))
        )

    def _flip(self, a: int, b: int) -> Side | None:
        c, d = self.apex[a, b], self.apex[b, a]
        if not self._cross((a, b), (c, d)):
            return None
        del self.apex[a, b], self.apex[b, a]
        self._add(a, d, c)
        self._add(b, c, d)
        return c, d

    def recover(self, side: Side) -> bool:
        """By Sloan's flips of the sides that cross it."""
        crossing = deque(own for own in self.apex if own[0] < own[1] and self._cross(own, side))
        if self.kept.intersection(crossing):
            return False
        for _ in range(10 * len(crossing) ** 2):
            if not crossing:
                break
            own = crossing.popleft()
            if self._cross(own := self._flip(*own) or own, side):
                crossing.append(own)
        return side in self.apex

    def improve(self) -> None:
        """By Lawson's flips, wherever the two angles that face a side exceed a half turn."""
        p, doubtful = self.points, list(self.apex)
        while doubtful:
            a, b = side = doubtful.pop()
            if side in self.kept or side not in self.apex or (b, a) not in self.apex:
                continue
            c, d = self.apex[a, b], self.apex[b, a]
            both = (p[b] - p[c]) / (p[a] - p[c]) * (p[a] - p[d]) / (p[b] - p[d])
            if both.imag < -1e-9 * abs(both) and self._flip(a, b):
                doubtful += [(a, d), (d, b), (b, c), (c, a)]
