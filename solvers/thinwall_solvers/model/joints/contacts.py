"""Which of the places that are near each other are joined.

An end that lies on another run always is. Any other contact is a rigid link across a gap, and must
not bypass material that already connects the two places, which would lose its flexibility and its
forces. So a contact is made only where the gap is least, the most direct ones are made first, and
one is left out if the structure so far has a short way round (the greedy spanner of a graph).

A truss bar passes what it crosses. It is joined only at its own ends, and where others end on it.

Solids are joined where they touch. Their axes still choose the place if they are near enough, and
what is left without a short way round is linked at its contact.
"""

from itertools import pairwise

import numpy as np

from ...arrays import Flags, Floats, Ints
from .network import Ends, Network, Place
from .proximity import ALIGNED, PARALLEL, Pairs, common_normal, crossings
from .runs import Runs, inner
from .touches import Patches, Touches

# A link bypasses a way round that is up to this many times as long as the gap. Round a corner or
# a half circle that ratio is under 2; round the smallest cell of a ladder it is over 5.
DETOUR = 4.3
# An end that has its joint makes no other contact with what lies within this many reaches along the
# structure: that is the same joint. It spans a K joint with braces at 15°.
JOINT_SIZE = 8.3
# An end that falls short is joined to where it points, so that the link runs along its own axis,
# unless that is over this many times as far as the gap. The angle is then under about 15°.
FARTHEST_AIM = 3.9
# A gap narrows along a run if it does so by more than this slope, which is above drawing noise.
NARROWING = 1e-3
# Corrections that bring an aim from the tangent of an arc onto the arc.
AIM_STEPS = 12
# The order of contacts: where axes meet if extended; the same across a gusset; onto a run or a
# joint; between loose ends.
AIMED, GUSSETED, BESIDE, END_TO_END = range(4)
# Members side by side are linked a depth apart, but in no more than this many bays. Between n links
# they bend on their own, which adds about 2 / n² to the deflection of a simple span.
MOST_BAYS = 48


def join(runs: Runs, ends: Pairs, touches: Touches) -> Network:
    network, ends = Network(runs), touches.allowed(ends)
    touching = ends[ends.gap <= ends.noise]
    is_lap = (touching.sine < ALIGNED) & ~runs.is_end(touching.b, touching.t)
    is_lap &= touching.is_row(2 * touching.depth) & (touching.overlap > touching.noise)
    _join_touching(network, touching[~is_lap])
    laps = touching[is_lap]
    # A lap beside a column is made first, or its ends would seem loose and go to the column.
    is_clear = _has_nothing_within(laps, ends)
    _join_laps(network, laps[is_clear])
    if runs.may_cross.any():
        is_near = (ends.gap > ends.noise) & (ends.gap <= ends.reach + ends.noise)
        contacts, rank = _end_contacts(network, ends[is_near & (ends.reach > 0)])
        crossed = touches.allowed(crossings(runs))
        is_known = runs.is_end(crossed.a, crossed.s) | runs.is_end(crossed.b, crossed.t)
        crossed = crossed[~is_known | (crossed.gap > crossed.noise)]
        crossed = crossed[~_has_bar(crossed) | _at_loose_end(network, crossed)]
        rank = np.append(rank, np.full(len(crossed), AIMED))
        joint_size = np.append(JOINT_SIZE * contacts.reach, np.zeros(len(crossed)))
        contacts += crossed
        detour = np.maximum(DETOUR * contacts.gap, 2 * contacts.noise)
        if touches.given.connectors:
            aimed = _across_gussets(touches.through.places)
            contacts, rank = contacts + aimed, np.append(rank, np.full(len(aimed), GUSSETED))
            detour = np.append(detour, np.maximum(DETOUR * aimed.gap, aimed.depth))
            joint_size = np.append(joint_size, JOINT_SIZE * aimed.depth)
        _link(network, contacts, rank, detour, joint_size)
        _part_overruns(network, crossed)
        _part_bars(network, crossed[_has_bar(crossed)])
    _join_laps(network, laps[~is_clear])
    if touches.given.direct or touches.given.connectors or touches.given.joined:
        _join_the_rest(network, touches)
    return network


def _across_gussets(places: Pairs) -> Pairs:
    """From each end to its work point on a run that goes on through the joint."""
    runs = places.runs
    both = places + Pairs(runs, places.b, places.t, places.a, places.s)
    return both[runs.is_end(both.a, both.s) & ~runs.is_end(both.b, both.t)]


def _join_the_rest(network: Network, touches: Touches) -> None:
    """What touches, or what the user has joined, and the axes have not."""
    direct, joined = touches.direct, touches.joined
    for patches in (direct, joined):
        _join_side_by_side(network, patches[patches.is_side_by_side])
    _join_at_contacts(network, direct[~direct.is_side_by_side], bars_pass=True)
    _join_at_contacts(network, touches.through, bars_pass=False)
    places = joined[~joined.is_side_by_side].places
    detour = places.gap + DETOUR * places.depth
    _link(network, places, np.full(len(places), AIMED), detour, detour)
    for patches in (direct, joined):
        _carry_across(network, patches[patches.is_side_by_side])


def _carry_across(network: Network, patches: Patches) -> None:
    """A joint on one of two members side by side gets a link to the other. Between two links, its
    moment would bend a cover plate alone."""
    runs = network.runs
    for a, s, b, t in zip(patches.a, patches.s, patches.b, patches.t, strict=True):
        near = min(runs.width[a], runs.width[b]) / 2
        for own, span, other, limits in ((a, s, b, t), (b, t, a, s)):
            x = np.array(network.between(own, *span))
            k, beside = np.full(len(x), own), np.full(len(x), other)
            feet = runs.nearest(beside, runs.point(k, x)).clip(*limits)
            pairs = Pairs(runs, k, x, beside, _at_stations(network, beside, feet, near))
            for places, gap in zip(pairs.places(), pairs.gap.tolist(), strict=True):
                is_across = any(run == other for run, _ in network.links[places[0]])
                is_joint = any(
                    frozenset((places[0], end)) not in network.stitches
                    for end in network.links[places[0]]
                )
                if is_joint and not is_across and not network.connects(*places, gap + near):
                    network.link(*places, gap)


def _join_side_by_side(network: Network, patches: Patches) -> None:
    """At stations all along the contact, which use those that are there already."""
    runs = network.runs
    for i in np.lexsort([patches.facing.gap, -np.ptp(patches.shared, axis=1)]):
        (low, high), depth = patches.shared[i], patches.facing.depth[i]
        bays = int(np.clip(np.round((high - low) / depth), 1, MOST_BAYS))
        step = (high - low) / bays
        a, b = np.full(bays + 1, patches.a[i]), np.full(bays + 1, patches.b[i])
        s = _at_stations(network, a, np.linspace(low, high, bays + 1), step / 3)
        t = _at_stations(network, b, runs.nearest(b, runs.point(a, s)), step / 3)
        pairs = Pairs(runs, a, s, b, t)
        places, gaps = pairs.places(), pairs.gap.tolist()
        is_new = [not network.connects(*places[k], gaps[k] + step / 2) for k in range(bays + 1)]
        for k in np.flatnonzero(is_new).tolist():
            network.link(*places[k], gaps[k])
        network.stitches.update(frozenset(map(network.station_near, own)) for own in places[1:-1])


def _at_stations(network: Network, k: Ints, s: Floats, within: float) -> Floats:
    near = zip(k.tolist(), network.runs.snapped(k, s, within).tolist(), strict=True)
    return np.array([network.station_near(place, within)[1] for place in near])


def _join_at_contacts(network: Network, patches: Patches, bars_pass: bool) -> None:
    """An end that has its joint makes no second one; with `bars_pass`, none with a bar."""
    runs, places, both = network.runs, patches.places, np.array([patches.a, patches.b])
    is_end = ~np.isnan(patches.ends)
    is_joined = np.zeros_like(is_end)
    ends = zip(both[is_end].tolist(), patches.ends[is_end].tolist(), strict=True)
    is_joined[is_end] = list(map(network.is_joined, ends))
    is_passing = (runs.passes[both] & ~is_end).any(axis=0) & _has_bar(places)
    wanted = ~(bars_pass & is_passing) | (is_end & ~is_joined).any(axis=0)
    size = np.where(is_joined.any(axis=0), JOINT_SIZE, 1) * places.depth
    detour = (DETOUR * places.gap + size)[wanted]
    # Onto a run first, lest two ends be joined to each other and both to that.
    rank = np.where(is_end.all(axis=0), END_TO_END, AIMED)[wanted]
    _link(network, places[wanted], rank, detour, detour)


def _join_touching(network: Network, ends: Pairs) -> None:
    """Ends that lie on another run, exactly or but for noise."""
    runs = network.runs
    is_exact = ends.gap <= runs.resolution
    ends = ends.to(runs.snapped(ends.b, ends.t, ends.noise))
    exact, noisy = ends[is_exact], ends[~is_exact]
    # Two ends that meet have each found the other.
    exact = exact[(exact.a <= exact.b) | (exact.gap > 0) | ~runs.is_end(exact.b, exact.t)]
    for first, second in exact.places():
        network.link(first, second, 0.0)
    # Runs that part at a tangent stay within the noise for far longer than those at an angle.
    is_tangent = (noisy.sine < PARALLEL) & ~runs.is_end(noisy.b, noisy.t)
    joint_size = np.where(is_tangent, JOINT_SIZE * noisy.depth, 2 / PARALLEL * noisy.gap)
    _link(network, noisy, np.full(len(noisy), AIMED), DETOUR * noisy.gap, joint_size)


def _has_nothing_within(laps: Pairs, ends: Pairs) -> Flags:
    """Whether every third run that is near the end of a lap lies beyond the lap."""
    along = np.abs(inner(ends.offset, ends.runs.tangent(ends.a, ends.s))) - ends.noise
    nearest = [
        along[(ends.a == a) & (ends.s == s) & (ends.b != b)].min(initial=np.inf)
        for (a, s), (b, _) in laps.places()
    ]
    return np.array(nearest) > laps.overlap


def _join_laps(network: Network, ends: Pairs) -> None:
    """Two in a row that each overrun their joint get just one, so that a hinge there can act: in
    the middle of the lap, unless another member joins them within it."""
    runs, lap = ends.runs, ends.overlap
    s = np.abs(ends.s - lap / 2)
    middles = Pairs(runs, ends.a, s, ends.b, runs.nearest(ends.b, runs.point(ends.a, s)))
    detour = lap + 2 * ends.reach
    _link(network, middles, np.full(len(ends), AIMED), detour, detour)


def _link(network: Network, pairs: Pairs, rank: Ints, detour: Floats, joint_size: Floats) -> None:
    """By rank and then by gap, link the pairs that have no way round within `detour`, or from an
    end that has a joint, within `joint_size`. Ties are judged together, so order cannot matter."""
    order = np.lexsort([pairs.gap, rank])
    gaps = pairs.gap[order]
    is_next = (np.diff(rank[order]) > 0) | (np.diff(gaps) > network.runs.resolution)
    limits = np.column_stack([gaps, detour[order], joint_size[order]]).tolist()
    places = pairs[order].places()
    for low, high in pairwise([0, *(np.flatnonzero(is_next) + 1).tolist(), len(order)]):
        accepted: dict[tuple[Place, Place], float] = {}
        for (first, second), (gap, near, far) in zip(
            places[low:high], limits[low:high], strict=True
        ):
            if (second, first) in accepted:
                continue
            within = far if far > near and network.is_joined(first) else near
            if not network.connects(first, second, within):
                accepted[first, second] = gap
        for pair, gap in accepted.items():
            network.link(*pair, gap)


def _part_overruns(network: Network, crossed: Pairs) -> None:
    """Braces that are drawn through their chord may cross beside it. That is no joint of its own,
    and would bypass the gap between them."""
    runs = network.runs

    def overrun(k: Ints, s: Floats) -> Floats:
        return np.minimum(s, runs.length[k] - s)

    def hosts(place: Place) -> set[int]:
        """The runs that pass through the joints which the end beyond this place overruns."""
        k, s = place
        end = (k, network.length[k] * (s > network.length[k] / 2))
        if end in network.links:
            return set()
        return {
            host
            for station in network.from_end(end)
            if abs(station[1] - end[1]) <= network.end_zone(station)
            for host, t in network.links[station]
            if min(t, network.length[host] - t) > network.end_zone((host, t))
        }

    near_ends = np.maximum(overrun(crossed.a, crossed.s), overrun(crossed.b, crossed.t))
    for first, second in crossed[near_ends <= crossed.depth].places():
        if hosts(first) & hosts(second):
            network.unlink(first, second)


def _has_bar(crossed: Pairs) -> Flags:
    runs, both = crossed.runs, np.array([crossed.a, crossed.b])
    return runs.passes[both].any(axis=0) & ~runs.joins_crossings[both].any(axis=0)


def _overrunning(network: Network, places: tuple[Place, Place], depth: float) -> list[Place]:
    """The ends without a joint of their own that reach less than `depth` beyond a crossing."""
    ends = [(s, (k, network.length[k] * (s > network.length[k] / 2))) for k, s in places]
    within = depth + network.runs.resolution
    return [end for s, end in ends if abs(end[1] - s) <= within and end not in network.links]


def _at_loose_end(network: Network, crossed: Pairs) -> Flags:
    """One of the two was meant to end there, and is drawn a little too long."""
    pairs = zip(crossed.places(), crossed.depth.tolist(), strict=True)
    return np.array([bool(_overrunning(network, *pair)) for pair in pairs], dtype=bool)


def _part_bars(network: Network, crossed: Pairs) -> None:
    """A beam that overruns its joint with another beam does not end on a bar that passes there."""
    passes = network.runs.passes

    def is_held(end: Place) -> bool:
        return not passes[end[0]] and any(
            not passes[other]
            for station in network.from_end(end)
            if abs(station[1] - end[1]) <= network.end_zone(station)
            for other, _ in network.links[station]
        )

    for places, depth in zip(crossed.places(), crossed.depth.tolist(), strict=True):
        if (ends := _overrunning(network, places, depth)) and all(map(is_held, ends)):
            network.unlink(*places)


def passed_by_bar(ends: Ends, near: Pairs) -> Flags:
    """Ends at a joint that a member runs through, and that a bar goes by at a distance."""
    runs = near.runs
    is_passing = runs.passes[near.b] & (
        np.minimum(near.t, runs.length[near.b] - near.t) > near.depth
    )
    is_passing[is_passing] = ends.runs_through(near.a[is_passing], near.s[is_passing])
    return is_passing


def _end_contacts(network: Network, near: Pairs) -> tuple[Pairs, Ints]:
    """The contacts that these ends could make across a gap, and the rank of each."""
    runs, ends = network.runs, Ends(network)
    near = near[~passed_by_bar(ends, near)]
    slope = ends.narrowing(near.a, near.s, near.offset / near.gap[:, None])
    is_parallel, is_loose = near.sine < PARALLEL, ends.is_loose(near.a, near.s)
    in_row = _in_row(near[is_parallel & (is_loose | (slope <= NARROWING))])
    # Side by side nothing is joined, but for a corner that points at the other run.
    is_corner = ~is_loose & (slope < -NARROWING)
    wanted = (slope <= NARROWING) & (~is_parallel | is_corner)
    near, is_loose = near[wanted], is_loose[wanted]

    ahead, t = _aim(near)
    aimed = near.to(runs.snapped(near.b, t, near.noise))
    takes_aim = is_loose & (aimed.gap <= FARTHEST_AIM * near.gap)
    lands = (t >= -near.noise) & (t <= runs.length[near.b] + near.noise)
    at_end = runs.is_end(near.b, near.t)
    is_direct = np.where(is_loose, lands & (takes_aim | ~at_end), ~at_end)
    # Otherwise the gap must be least at the other run's end too.
    narrows = ends.narrowing(near.b, near.t, -near.offset / near.gap[:, None]) > NARROWING
    # Where the axes meet behind this end, the other one aims at it.
    is_passed = is_loose & at_end & (ahead < -near.noise)
    wanted = (is_direct | ~(at_end & narrows)) & ~is_passed

    found = near.to(np.where(takes_aim, aimed.t, runs.snapped(near.b, near.t, near.noise)))
    is_pair = is_loose & ends.is_loose(found.b, found.t)
    rank = np.where(is_direct, AIMED, np.where(is_pair, END_TO_END, BESIDE))
    return found[wanted] + in_row, np.append(rank[wanted], np.full(len(in_row), AIMED))


def _in_row(parallel: Pairs) -> Pairs:
    """The ends that face each other, and are out of line by under half their reach."""
    facing = parallel.facing_end()
    is_near = (facing.gap <= facing.reach + facing.noise) & facing.is_row(facing.reach)
    return facing[is_near & (facing.aside <= facing.reach / 2 + facing.noise)]


def _aim(near: Pairs) -> tuple[Floats, Floats]:
    """How far ahead the tangent at each end passes the other run, extended, and at which place."""
    runs, t = near.runs, near.t
    start, outwards = runs.point(near.a, near.s), -runs.inwards(near.a, near.s)
    for _ in range(AIM_STEPS if runs.curvature[near.b].any() else 1):
        offset = runs.point(near.b, t) - start
        ahead, step = common_normal(offset, outwards, runs.tangent(near.b, t))
        t = t + step
    # An aim that misses an arc does not settle.
    t = np.where((runs.curvature[near.b] > 0) & (np.abs(step) > near.noise), near.t, t)
    return ahead, np.where(runs.is_ring[near.b], t % runs.length[near.b], t)
