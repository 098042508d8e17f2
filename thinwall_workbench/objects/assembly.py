"""The solids that the members of a document were read from, with those that became none."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..geometry.bodies import Body, leftover_bodies, whole_body
from ..geometry.sources import Source
from ..units import LENGTH
from .base import Feature
from .member import Member
from .properties import Property

# In mm: more than the round-off of an export, and less than any clearance that is meant.
USUAL_GAP = 1.0


@dataclass(frozen=True, eq=False)
class Leftover:
    """A solid that is no member, or such a part of a fused one."""

    source: Source
    body: Body


class Assembly(Feature):
    PROPERTIES = (
        Property("Sources", "LinkListGlobal", "The objects whose solids were read"),
        Property("Gap", LENGTH, "Solids that are no further apart than this touch"),
    )

    def update(self, obj: Any) -> Iterable[str]:
        return ()

    @classmethod
    def of(cls, document: Any) -> Any:
        """The one that a document has, or None."""
        return next(iter(cls.all_in(document)), None)

    @classmethod
    def leftovers(cls, obj: Any) -> list[Leftover]:
        taken: dict[tuple[Any, str], set[int]] = {}
        for member in Member.all_in(obj.Document):
            if member.Axis:
                key = member.Axis[0], "".join(member.Axis[1][:1])
                taken.setdefault(key, set()).add(member.Run)
        found = []
        for source in (own for item in obj.Sources for own in Source.parts(item, "", "Solid")):
            runs = taken.get((source.obj, source.element), set())
            bodies = (
                [whole_body(source)] if not runs else leftover_bodies(source) if any(runs) else []
            )
            found += [Leftover(source, body) for body in bodies]
        return found
