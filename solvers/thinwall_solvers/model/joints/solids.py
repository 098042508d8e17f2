"""What is known of the joints beyond the axes: which solids touch, and what the user has said.

Members are named by their index in the model.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Span(NamedTuple):
    """From where to where something touches a member."""

    member: int
    start: float
    end: float


class Connector(NamedTuple):
    """A body that is no member."""

    name: str
    spans: tuple[Span, ...]


class Clearance(NamedTuple):
    """Solids that are near each other, and do not touch."""

    first: Span
    second: Span
    gap: float
    connector: str = ""
    """What the first is clear of, if that is not the second but a connector on it."""


@dataclass(frozen=True)
class Touching:
    solids: frozenset[int] = frozenset()
    """Of two of these members, the nearness of the axes alone makes no joint."""
    direct: tuple[tuple[Span, Span], ...] = ()
    connectors: tuple[Connector, ...] = ()
    """Gussets and the like: each is a joint."""
    spacers: tuple[Connector, ...] = ()
    """Small ones between members that are far apart. All join what is separate without them."""
    plates: tuple[Connector, ...] = ()
    """Larger ones. In this order, each joins only what is still separate."""
    fused: tuple[Connector, ...] = ()
    """Likewise the solids that hold several members."""
    clearances: tuple[Clearance, ...] = ()
    joined: tuple[tuple[int, int], ...] = ()
    separated: tuple[tuple[int, int], ...] = ()
    """These two by the user, whatever the geometry."""


AXES_ONLY = Touching()
