"""Joints of last resort: through a large plate, or within one solid.

Nothing is known of the stiffness there, and a rigid diaphragm would be unsafe. So they join only
what would otherwise be separate structures: each contact of the smallest part to the nearest one of
another part, until there is one (as in Borůvka's spanning tree).
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...arrays import Flags, Floats, Ints, expand, totals
from ...findings import Finding, listed
from .contacts import JOINT_SIZE
from .network import Network, Place
from .runs import norm
from .solids import Connector
from .touches import LAP, Touches, on_runs

# A contact is searched for its nearest place in steps of a depth, but in no more than so many.
MOST_STEPS = 32

IN_PLATE = (
    "Only {names} holds {members} to the rest. It is no member, so it is taken as rigid there, and "
    "as stiffening nothing else. Model it with members, or separate them, if that is wrong."
)
ON_PLATE = (
    "An end of {members} touches only {names}, which is no member and holds nothing there. If it "
    "should, support that end or join it to a member."
)
IDLE = (
    "{names}: a solid that spans between members, such as {members}, but is no member, joins "
    "and stiffens nothing. Take it as a member if it carries load, or join the members."
)
IN_SOLID = (
    "No joint was found for {members} within the solid {names}, so a rigid link joins the nearest "
    "places. Check it with Joints."
)


def bridge(network: Network, touches: Touches, is_held: Callable[[Place], bool]) -> list[Finding]:
    """`is_held` tells where there is a support. There, a plate is the ground."""
    given, runs, findings = touches.given, network.runs, []
    if not (given.spacers or given.plates or given.fused):
        return []
    # What the user has separated must not be joined again by another way.
    part = network.parts((runs.run[a], runs.run[b]) for a, b in given.separated)
    idle: list[Connector] = []
    before, plates = part.copy(), (*given.spacers, *given.plates)
    for bodies, text in ((plates, IN_PLATE), (given.fused, IN_SOLID)):
        names, members = list[str](), list[str]()
        for number, body in enumerate(bodies):
            is_spacer = bodies is plates and number < len(given.spacers)
            own, count = before.copy() if is_spacer else part, len(names)
            for first, second, gap in _links(network, own, body, is_held, text == IN_SOLID):
                network.link(first, second, gap)
                part[part == part[second[0]]] = part[first[0]]
                names.append(body.name)
                members.append(runs.member_at(*first)[0].name)
            idle += [body] * (is_spacer and len(names) == count)
        if names:
            findings.append(Finding(text, names=listed(names), members=listed(members)))
    if idle:
        spanned = (runs.members[span.member].name for span in idle[0].spans)
        findings.append(
            Finding(IDLE, names=listed(own.name for own in idle), members=listed(spanned))
        )
    return [*findings, *_resting_ends(network, plates, is_held)]


def _resting_ends(
    network: Network, plates: Sequence[Connector], is_held: Callable[[Place], bool]
) -> Iterator[Finding]:
    """Of ends that touch only a plate, which has not been needed to join them."""
    runs, found = network.runs, []
    for plate in plates:
        run, spans = on_runs(runs, np.array(plate.spans, dtype=float))
        s = runs.snapped(run, spans.mean(axis=1), runs.depth[run])
        is_end = runs.is_end(run, s) & (np.ptp(spans, axis=1) <= LAP * runs.depth[run])
        ends = zip(run[is_end].tolist(), s[is_end].tolist(), strict=True)
        found += [(plate.name, end) for end in ends if not (network.is_joined(end) or is_held(end))]
    if found:
        members = listed(runs.member_at(*end)[0].name for _, end in found)
        yield Finding(ON_PLATE, names=listed(name for name, _ in found), members=members)


def _links(
    network: Network, part: Ints, body: Connector, is_held: Callable[[Place], bool], once: bool
) -> Iterator[tuple[Place, Place, float]]:
    """Renumbers the parts as it joins them. With `once`, a part gets only its shortest link."""
    runs = network.runs
    run, spans = on_runs(runs, np.array(body.spans, dtype=float))
    if not np.ptp(part[run]):
        return
    contact, s, is_outer = _stations(network, run, spans)
    k = run[contact]
    places, points = list(zip(k.tolist(), s.tolist(), strict=True)), runs.point(k, s)
    is_source = np.array([once or not is_held(place) for place in places]) & (is_outer | once)
    # Joists that each have their own two supports must not be tied together by their floor.
    ends = ((own, x) for own in run.tolist() for x in (0.0, network.length[own]))
    if not once and (np.bincount(part)[part[run]] == 1).all() and all(map(is_held, ends)):
        return
    is_open = np.ones(len(k), dtype=bool)
    while len(left := np.unique(part[k[is_open]])) > 1:
        smallest = left[np.argmin(totals(part, runs.length)[left].round(6))]
        is_own = part[k] == smallest
        own, others = np.flatnonzero(is_own & is_source), np.flatnonzero(~is_own)
        gaps = norm(points[own, None] - points[others])
        nearest, gaps = others[gaps.argmin(axis=1)], gaps.min(axis=1)
        chosen: list[int] = []
        for i in np.argsort(gaps, kind="stable")[: 1 if once else None].tolist():
            # Two links from one joint would tie two places of the other part together.
            within = JOINT_SIZE * runs.depth[k[own[i]]]
            near = (own[j] for j in chosen if norm(points[own[i]] - points[own[j]]) <= within)
            if not any(network.connects(places[own[i]], places[j], within) for j in near):
                chosen.append(i)
        yield from ((places[own[i]], places[nearest[i]], float(gaps[i])) for i in chosen)
        is_open[is_own] = len(chosen) > 0
        part[np.isin(part, part[k[nearest[chosen]]])] = smallest


def _stations(network: Network, run: Ints, spans: Floats) -> tuple[Ints, Floats, Flags]:
    """Places along the contacts: whose each is, where, and whether it is the first or last. A short
    contact has one, which at an end of the run is that end, so that a hinge there acts."""
    runs, size = network.runs, np.ptp(spans, axis=1)
    depth = runs.depth[run]
    steps = np.where(size > LAP * depth, np.ceil(size / depth).clip(1, MOST_STEPS), 0).astype(int)
    contact, rank = expand(steps + 1)
    share = np.where(steps[contact] > 0, rank / steps[contact].clip(1), 0.5)
    s = runs.snapped(run[contact], spans[contact, 0] + share * size[contact], depth[contact])
    near = zip(run[contact].tolist(), s.tolist(), (depth[contact] / 2).tolist(), strict=True)
    s = np.array([network.station_near((k, x), within)[1] for k, x, within in near])
    return contact, s, (rank == 0) | (rank == steps[contact])
