"""Where the sections of a model keep their shape."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np

from ...arrays import Flags, Floats
from ...model.attachments import Attachment, Support
from ...model.chains import find_chains
from ...model.member import Member
from ...model.model import Model
from ...model.section import Section, point_of
from ..walls import GENTLE_KINK

# Places within this share of a section's size are one.
NEAR = 0.05


def wall_point(item: Attachment, x: float) -> complex | None:
    """Where it acts on one wall; None if it acts on the whole cut."""
    if item.on in (None, "centroid", "shear center"):
        return None
    return _point(item.member.section_at(x), item.on)


@lru_cache(maxsize=256)
def _point(section: Section, on: Any) -> complex:
    return point_of(section.profile, on)


class Spans:
    """The stretches of each chain between the cuts that keep their shape: at a stiffener, a support
    of the whole section, or a joint with a member that does not just rest on it."""

    def __init__(self, model: Model) -> None:
        chains, places = find_chains(model, GENTLE_KINK), defaultdict(list)
        self.links = {link.member: link for chain in chains for link in chain.links}
        self.chain = {link.member: k for k, chain in enumerate(chains) for link in chain.links}
        for item in model.stiffeners:
            places[item.member].append(item.at)
        for support in model.supports:
            if wall_point(support, support.at) is None and _holds_shape(support):
                places[support.member].append(support.at)
        for joint in model.connections.joints:
            ends = [
                (model.members[joint.first], joint.first_x),
                (model.members[joint.second], joint.second_x),
            ]
            if not joint.is_stitch and self.chain[ends[0][0]] != self.chain[ends[1][0]]:
                for own, other in (ends, ends[::-1]):
                    if not _rests_on(own, other):
                        places[own[0]].append(own[1])
        starts, lengths, held = [], [], []
        self._origins = np.cumsum([0, *(2 * chain.length for chain in chains)]).tolist()
        for chain, origin in zip(chains, self._origins, strict=False):
            near = min(NEAR * abs(chain.links[0].member.section.profile.size), chain.length / 4)
            cuts = sorted(
                float(own.along_chain(x)) for own in chain.links for x in places[own.member]
            )
            ends_held = [any(abs(x - end) <= near for x in cuts) for end in (0, chain.length)]
            stations = [0.0]
            for x in cuts:
                if stations[-1] + near < x < chain.length - near:
                    stations.append(x)
            starts += [origin + x for x in stations]
            lengths += [b - a for a, b in zip(stations, [*stations[1:], chain.length], strict=True)]
            held += [ends_held[0], *[True] * (2 * len(stations) - 2), ends_held[1]]
        self._starts, self.lengths = np.array(starts), np.array(lengths)
        self.is_held: Flags = np.reshape(held, (-1, 2))
        """[span, end]; only the end of a chain may be free."""
        self.cuts: Floats = np.column_stack([self._starts, self._starts + self.lengths])
        """Likewise their places."""

    def place(self, member: Member, x: Any) -> Any:
        """On one line, along which all the chains lie."""
        return self._origins[self.chain[member]] + self.links[member].along_chain(x)

    def locate(self, places: Any) -> tuple[Any, Any]:
        """The span, and the distance from its start."""
        span = (
            np.searchsorted(self._starts, places + 1e-9 * self.lengths.min(), "right") - 1
        ).clip(0)
        return span, places - self._starts[span]

    def length_at(self, member: Member, x: Any) -> Any:
        return self.lengths[self.locate(self.place(member, x))[0]]

    def longest_waves(self, places: Floats) -> Floats:
        """Half-wavelengths. A free end is a crest, so its span counts twice."""
        span = self.locate(places)[0]
        return self.lengths[span] * (1 + ~self.is_held[span].all(axis=-1))

    def clearances(self, member: Member, x: Any) -> Floats:
        """The distances to the nearest cut that keeps its shape, and to the nearest free end."""
        span, along = self.locate(self.place(member, x))
        distances, held = np.abs([along, self.lengths[span] - along]), self.is_held[span].T
        return np.where([held, ~held], distances, np.inf).min(axis=1)


def _holds_shape(support: Support) -> bool:
    along = support.directions(support.at) @ support.member.axis.axes(support.at)[0]
    return bool((1 - along**2) @ support.fixed[:3] + along**2 @ support.fixed[3:6] > 0.5)


def _rests_on(own: tuple[Member, float], other: tuple[Member, float]) -> bool:
    """Whether the other passes outside the section, as a purlin does."""
    (member, x), size = own, own[0].section.profile.size
    if not (0 < x < member.length and (member.reach or other[0].reach or member.anchor)):
        return False
    _, y, z = member.axis.axes(x) @ (other[0].position(other[1]) - member.position(x))
    return bool(abs(y) > 0.6 * size.real or abs(z) > 0.6 * size.imag)
