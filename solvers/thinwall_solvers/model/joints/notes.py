"""What the user should know of the joints that contact and corrections have made."""

from collections.abc import Iterator

import numpy as np

from ...findings import Finding, Length, listed
from .contacts import DETOUR
from .network import Network
from .touches import Touches


def notes(network: Network, touches: Touches) -> Iterator[Finding]:
    if touches.given.direct or touches.given.joined:
        yield from _side_by_side(touches)
        yield from _long_links(touches)
    if touches.given.separated:
        yield from _still_joined(network, touches)


def _side_by_side(touches: Touches) -> Iterator[Finding]:
    runs = touches.runs
    pairs = sorted(
        sorted(runs.member_at(*place)[0].name for place in places)
        for patches in (touches.direct, touches.joined)
        for places in patches.facing[patches.is_side_by_side].places()
    )
    if pairs:
        others = [name for pair in pairs for name in pair if name not in pairs[0]]
        yield Finding(
            "{first} and {second} lie side by side, and are taken as glued or welded all along, so "
            "they bend as one. If they can slip on each other, separate the two members.{more}",
            first=pairs[0][0],
            second=pairs[0][1],
            more=f" The same holds for {listed(others)}." if others else "",
        )


def _long_links(touches: Touches) -> Iterator[Finding]:
    places = touches.joined.places
    places = places[places.gap > DETOUR * places.depth]
    if len(places):
        longest = int(np.argmax(places.gap))
        first, second = (touches.runs.member_at(*p)[0].name for p in places.places()[longest])
        yield Finding(
            "{first} is joined to {second} by a rigid link of {gap}, which stiffens the structure. "
            "Draw a member there if what joins them can bend.",
            first=first,
            second=second,
            gap=Length(places.gap[longest]),
        )


def _still_joined(network: Network, touches: Touches) -> Iterator[Finding]:
    runs = network.runs
    k, s, node = network.nodes()
    member = np.array([runs.to_member(k, s, side)[0] for side in (-1, 1)])
    for pair in touches.given.separated:
        first, second = (node[(member == own).any(axis=0)] for own in pair)
        there = np.unique(member[:, np.isin(node, np.intersect1d(first, second))])
        if others := [runs.members[own].name for own in there if own not in pair]:
            yield Finding(
                "{first} and {second} are separated, but both are joined to {others} at one place, "
                "so they still move as one. Separate one of them from that too.",
                first=runs.members[pair[0]].name,
                second=runs.members[pair[1]].name,
                others=listed(others),
            )
