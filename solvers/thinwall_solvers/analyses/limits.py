"""Which estimates of the beam model's limits each analysis gets, and when one may govern."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf, isnan
from typing import TypeVar

import numpy as np

from ..arrays import Floats, totals
from ..checks.limits.beams import Beams
from ..checks.limits.corners import at_corners, corner_twists
from ..checks.limits.distortion import Added, in_bends, under_loads
from ..checks.limits.flattening import flattening
from ..checks.limits.frequencies import distorted_frequencies
from ..checks.limits.limit import Cause, Limit, Quantity, limit_findings
from ..checks.limits.openings import Zone, added_energy, buckling_at, find_zones, net_stress
from ..checks.limits.patch import web_buckling
from ..checks.limits.restraints import restrained_buckling, softened
from ..checks.limits.shear import shear_buckling
from ..checks.limits.webs import distorted_factors
from ..checks.members import member_stresses
from ..checks.review import Checks
from ..checks.shear import NOTABLE
from ..checks.strains import Strained, strained
from ..errors import InputError, InstabilityError, MechanismError
from ..frame.buckling import solve_buckling
from ..frame.statics import solve_statics
from ..frame.vibration import solve_vibration
from ..model.loads import Temperature
from ..model.member import Member
from ..model.model import Model
from ..strip.check import ELASTIC_STRAIN
from .linear import solve_frame
from .results import Results

# Estimates are kept up to this many times the factor that governs, or the load.
REACH = 2.0
# Under a plain load, buckling is warned of below this factor.
NEAR_THE_LOAD = 1.25
# A cause within this ratio of the lowest may govern in its place.
NEXT_CAUSE = 1.4
# An elastic estimate is of no concern beyond so many times the load at first yield.
BEYOND_YIELD = 3.0
# The stress of a net section is listed if it yields, or is so many times the beam's largest.
NET_OVER_GROSS = 1.25
# A change of less than this share is not listed.
LISTED = 0.01
# A member's added energy is held against its own, or at least this share of the busiest one's.
BUSY = 0.25
# Unlike a box, an open section or a tube gives way only at the loaded wall, so it takes more.
DENT = 0.12
# Past the first few frequencies, it takes this loss to be warned of.
FIRST_FEW, IN_LATER_ONES = 3, 0.5
# The losses that are warned of, where they differ. Closed forms may be high, so they get a margin.
LOSSES = {Cause.CORNER: 0.15} | dict.fromkeys(
    (Cause.PATCH, Cause.BEARING, Cause.HOLE, Cause.COPE), -0.1
)

Found = TypeVar("Found", bound=Results)


def with_load_limits(found: Found, critical: float = inf) -> Found:
    """Of a state under its loads. `critical` is the factor that has amplified it."""
    if not (beams := Beams(found.solution)).groups:
        return found
    zones = find_zones(beams)
    limits = [*_under_load(found, beams, zones), *_displacements(beams, zones)]
    limits += corner_twists(beams)
    if critical < inf:  # the amplification is 1 / (1 - 1 / factor)
        for own in _softer_factors(beams, zones, critical):
            governs = own.estimate * (1 - 1 / critical) > (1 + NOTABLE) * (own.estimate - 1)
            limits.append(replace(own, governs=governs))
    else:
        limits += _near_the_load(restrained_buckling(beams, REACH), found)
        limits += _softer_displacements(beams, limits)
    return _with(found, limits)


def with_critical_limits(found: Found, factors: Sequence[float], safety: float = inf) -> Found:
    """Of buckling modes with these factors. What is far above a `safety` factor does not govern."""
    if not ((beams := Beams(found.solution)).groups and (checks := found.checks)):
        return found
    zones, lowest = find_zones(beams), min(*factors[:1], checks.wall_factor(), inf)
    elastic = ELASTIC_STRAIN * checks.peak.member.material.E / (checks.peak.stress or inf)
    limits = list(_buckling_of_walls(beams, zones, REACH * (lowest if lowest < inf else elastic)))
    if factors:
        limits += _softer_factors(beams, zones, factors[0])
        limits += _softer_modes(beams, zones, factors, Quantity.FACTOR)
    limits += _walls_on_decks(beams, checks)
    highest = min(REACH * safety, NEXT_CAUSE * min((own.estimate for own in limits), default=inf))
    limits = [
        replace(own, governs=own.estimate <= min(lowest * (1 - _notable(own)), highest))
        for own in limits
    ]
    limits += [
        Limit(Cause.LATERAL, mode.member, mode.x, mode.factor, governs=mode.factor <= lowest)
        for mode in checks.wall_modes()
        if mode.is_lateral
    ]
    limits = _within_elasticity(beams, limits)
    # The web's bending is a part of most other causes, so it governs only well below them.
    named = min((own.estimate for own in limits if own.governs), default=inf)
    highest = min(REACH * safety, named / NEXT_CAUSE)
    webs = [
        replace(own, governs=own.estimate <= min(lowest * (1 - NOTABLE), highest))
        for own in distorted_factors(beams, factors)
        if own.estimate < (1 - LISTED) * factors[0]
    ]
    return _with(found, [*limits, *_within_elasticity(beams, webs)])


def with_frequency_limits(found: Found, frequencies: list[float], rotary_inertia: bool) -> Found:
    if not ((beams := Beams(found.solution)).groups and frequencies):
        return found
    zones, is_loaded = find_zones(beams), bool(len(found.solution.resultants))
    limits = list(_softer_modes(beams, zones, frequencies, Quantity.FREQUENCY))
    for state, element, estimate in distorted_frequencies(beams, frequencies):
        member, x = beams.model.members[beams.owner[element]], float(beams.x[element].mean())
        limits.append(Limit(Cause.WALLS, member, x, estimate, Quantity.FREQUENCY, state + 1))
    before = frequencies
    for cause, model, places in softened(beams, zones):
        after = _frequencies(model, len(frequencies), rotary_inertia, is_loaded)
        for mode, (old, new) in enumerate(zip(before, after, strict=False), 1):
            if new < (1 - LISTED) * old:
                limits += [Limit(cause, *own, new, Quantity.FREQUENCY, mode) for own in places]
        before = after

    def loss(limit: Limit) -> float:
        return 1 - limit.estimate / frequencies[limit.mode - 1]

    limits = [
        replace(
            own, governs=loss(own) > (_notable(own) if own.mode <= FIRST_FEW else IN_LATER_ONES)
        )
        for own in limits
        if loss(own) > LISTED
    ]
    return _with(found, [*limits, *(_under_load(found, beams, zones) if is_loaded else ())])


def _with(found: Found, limits: list[Limit]) -> Found:
    if not limits:
        return found
    checks = replace(found.checks or Checks([], {}), limits=tuple(limits))
    return replace(found, checks=checks, findings=[*found.findings, *limit_findings(limits)])


def _notable(limit: Limit) -> float:
    return LOSSES.get(limit.cause, NOTABLE)


def _buckling_of_walls(beams: Beams, zones: list[Zone], ceiling: float) -> Iterator[Limit]:
    yield from shear_buckling(beams, ceiling)
    yield from web_buckling(beams, ceiling)
    yield from flattening(beams, ceiling)
    yield from (own for zone in zones if (own := buckling_at(beams, zone)).estimate < ceiling)


def _under_load(found: Results, beams: Beams, zones: list[Zone]) -> Iterator[Limit]:
    yield from _near_the_load(_buckling_of_walls(beams, zones, REACH), found)
    peak = found.checks.peak.stress if found.checks else 0.0
    for zone in zones:
        stress, strength = net_stress(beams, zone), zone.member.material.yield_strength or inf
        if stress.estimate > min(NET_OVER_GROSS * peak, strength):
            yield replace(stress, governs=stress.estimate > strength or strength == inf)


def _near_the_load(limits: Iterable[Limit], found: Results) -> Iterator[Limit]:
    """Walls that have buckled under normal stress alone have a warning of their own."""
    walls = found.checks.wall_factor() if found.checks else inf
    highest = (1 - NOTABLE) * walls if walls < 1 else NEAR_THE_LOAD
    return (replace(own, governs=own.estimate < highest) for own in limits)


def _within_elasticity(beams: Beams, limits: list[Limit]) -> list[Limit]:
    if not any(own.governs for own in limits):
        return limits
    solution = beams.solution
    stresses = member_stresses(solution, solution.growing_and_constant()[0])

    def is_elastic(limit: Limit) -> bool:
        stress, usage, _ = limit.estimate * stresses[beams.model.index[limit.member]]
        strain = stress / limit.member.material.E
        return bool(strain < ELASTIC_STRAIN if isnan(usage) else usage < BEYOND_YIELD)

    return [replace(own, governs=own.governs and is_elastic(own)) for own in limits]


def _added(beams: Beams, zones: list[Zone], resultants: Floats) -> Iterator[Added]:
    yield from in_bends(beams, resultants)
    for zone in zones:
        yield Cause.OPENINGS, zone.member, zone.middle, added_energy(beams, zone, resultants)


def _displacements(beams: Beams, zones: list[Zone]) -> Iterator[Limit]:
    """Chain by chain, since one member may sag far more while the frame hardly feels it."""
    alike = defaultdict(list)
    for own in (*_added(beams, zones, beams.forces[:1]), *under_loads(beams)):
        alike[own[0], beams.spans.chain[own[1]]].append(own)
    if alike:
        by_element = strained(beams.solution, [0]).energy[0]
        if any(isinstance(load, Temperature) for load in beams.model.loads):
            by_element = beams.normal_energy() + 1e-9 * by_element  # free expansion stores none
        energy = totals(beams.chain, by_element)
        energy = energy.clip(BUSY * energy.max())
    for (cause, chain), found in alike.items():
        if (share := float(sum(own[3][0] for own in found) / energy[chain])) > LISTED:
            for member, x in _main_places(found, 0):
                is_dent = cause == Cause.ECCENTRIC and _only_dents(beams, member, x)
                governs = share > (DENT if is_dent else NOTABLE)
                yield Limit(cause, member, x, 1 + share, Quantity.DISPLACEMENT, governs=governs)


def _only_dents(beams: Beams, member: Member, x: float) -> bool:
    """A box distorts as a whole, and so does a member on a deck."""
    walls = beams.walls_at(member, x)
    is_box = walls and walls.section.constants.Js and walls.flexibility.strips.has_folds
    return not (is_box or member in beams.bedded)


def _walls_on_decks(beams: Beams, checks: Checks) -> Iterator[Limit]:
    """A member that distorts all along gains stress in its free flange, as it gains energy."""
    if modes := [own for own in checks.wall_modes() if own.member in beams.bedded]:
        added = np.zeros(beams.chain.max() + 1)
        for _, member, _, energy in under_loads(beams):
            added[beams.spans.chain[member]] += energy[0]
        shares = added / totals(beams.chain, beams.normal_energy()).clip(1e-300)
        for mode in modes:
            if NOTABLE < (share := float(shares[beams.spans.chain[mode.member]])) < 1:
                yield Limit(Cause.ECCENTRIC, mode.member, mode.x, mode.factor / (1 + share))


def _softer_displacements(beams: Beams, limits: list[Limit]) -> list[Limit]:
    """A free flange swings out by more than the energy tells, so the model is solved again."""
    distorted = [
        own for own in limits if own.cause == Cause.ECCENTRIC and own.member in beams.bedded
    ]
    if all(own.governs for own in distorted):
        return []
    found = []
    for cause, model, places in softened(beams, []):
        if cause == Cause.RESTRAINED:
            try:
                softer = solve_frame(model, lambda own: own.solution([solve_statics(own.frame)]))
            except (InputError, MechanismError):
                return []
            before, after = (own.largest_displacements() for own in (beams, Beams(softer)))
            for member, x in places:
                index = model.index[member]
                share = (after - before)[index] / max(before[index], BUSY * before.max())
                if share > LISTED:
                    limit = Limit(cause, member, x, float(1 + share), Quantity.DISPLACEMENT)
                    found.append(replace(limit, governs=bool(share > NOTABLE)))
    return found


def _main_places(found: list[Added], state: int) -> Iterable[tuple[Member, float]]:
    """Of the members that add much, the place that adds most."""
    found, places = sorted(found, key=lambda own: -own[3][state]), dict[Member, float]()
    for _, member, x, energy in found:
        if energy[state] >= BUSY * found[0][3][state]:
            places.setdefault(member, x)
    return places.items()


def _softer_modes(
    beams: Beams, zones: list[Zone], roots: Sequence[float], quantity: Quantity
) -> Iterator[Limit]:
    """By Rayleigh's quotient, with the energy that distortion adds to each mode."""
    if not (zones or beams.corners or any(own.axis.sweep for own in beams.model.members)):
        return
    modes: Strained = strained(beams.solution, list(range(len(roots))))
    alike = defaultdict(list)
    for own in (*_added(beams, zones, modes.resultants), *at_corners(beams, modes.resultants)):
        alike[own[0]].append(own)
    is_factor = quantity == Quantity.FACTOR
    for cause, found in alike.items():
        shares = sum(own[3] for own in found) / modes.energy.sum(axis=1)
        lowered = np.array(roots) / (1 + shares) ** (1 if is_factor else 0.5)
        for state in [int(lowered.argmin())] if is_factor else range(len(roots)):
            if shares[state] > LISTED:
                for place in _main_places(found, state):
                    mode = 0 if is_factor else state + 1
                    yield Limit(cause, *place, float(lowered[state]), quantity, mode)


def _softer_factors(beams: Beams, zones: list[Zone], factor: float) -> Iterator[Limit]:
    """By solving the beam model again, with the web's flexibility at its restraints."""
    for cause, model, places in softened(beams, zones):
        lowered, twists = _first_mode(model)
        if cause == Cause.COPED_END:  # the web that twists is also on its way to buckling
            local = min(buckling_at(beams, own).estimate for own in zones if own.net.is_severed)
            lowered /= 1 + lowered / local if 0 < lowered < REACH * local else 1
        if lowered < (1 - LISTED) * factor:
            most = max(twists.get(member, 1) for member, _ in places)
            for member, x in sorted(places, key=lambda own: -twists.get(own[0], 1)):
                if twists.get(member, 1) >= BUSY * most:
                    yield Limit(cause, member, x, lowered)
        factor = min(factor, lowered)


def _first_mode(model: Model) -> tuple[float, dict[Member, float]]:
    """Its factor, and the largest twist of each member in it."""
    try:
        built, found = solve_frame(
            model, lambda own: (own, solve_buckling(own.frame, 1, reverse=False))
        )
    except (InputError, InstabilityError, MechanismError):  # the constant loads buckle it
        return 0.0, {}
    if not found.modes:
        return inf, {}
    shape, twists = found.modes[0].shape, np.zeros(len(built.pieces))
    np.maximum.at(twists, shape.mesh.element_member, np.abs(shape.values[..., 3]).max(axis=1))
    return found.modes[0].factor, {m: twists[own].max() for m, own in built.pieces.of.items()}


def _frequencies(model: Model, count: int, rotary_inertia: bool, preload: bool) -> list[float]:
    try:
        found = solve_frame(
            model, lambda own: solve_vibration(own.frame, count, rotary_inertia, preload)
        )
    except (InputError, InstabilityError, MechanismError):  # the preload buckles it
        return [0.0]
    return list(found.frequencies.tolist())
