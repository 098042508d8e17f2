"""A drawing: curves as the user made them, with the names that messages need."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..errors import GeometryError
from .curves import Curves

MAX_EDGES = 50_000


@dataclass(frozen=True, eq=False)
class Drawing:
    curves: Curves
    edge_names: tuple[str, ...] = ()
    """Indexed by `curves.source`; Edge1, Edge2, ... when empty."""

    def __post_init__(self) -> None:
        if len(self.curves) == 0:
            raise GeometryError("there are no edges. Draw the section first.")
        if len(self.curves) > MAX_EDGES:
            raise GeometryError(f"it has over {MAX_EDGES} lines and arcs. Simplify it.")
        if not np.isfinite(self.curves.chord + self.curves.sweep).all() or self.curves.size == 0:
            raise GeometryError("the edges have no finite size. Check their coordinates.")

    def name(self, sources: Iterable[int]) -> str:
        """The edges in words, such as "Edge1, Edge4 and Edge7"."""
        distinct = sorted(set(map(int, sources)))
        names = [self.edge_names[k] if self.edge_names else f"Edge{k + 1}" for k in distinct]
        if len(names) > 5:
            names[4:] = [f"{len(names) - 4} more"]
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def place(point: complex) -> str:
    return f"({round(point.real, 4) + 0.0:.7g}, {round(point.imag, 4) + 0.0:.7g})"
