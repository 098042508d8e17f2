"""The volume of each member, A·L, against that of the solid which it stands for."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.arrays import Flags, Floats, Points, pairs_within
from thinwall_solvers.section.profile import Profile

from .assembly import Assembly, Solid
from .member import Member
from .solid_notes import key_of, key_of_source

# Points in a member, of which the share that lies in others is its overlap.
SAMPLES = 1024
# The most points that are tried in the box of a section, which thin walls hardly fill.
MOST_TRIED = 40_000
# A smaller share of a member is the round-off of its section.
ROUND_OFF = 1e-4


@dataclass(frozen=True, eq=False)
class MemberVolume:
    member: Any
    solids: list[Solid]
    volume: float
    """Its share of those solids."""
    modeled: float
    """A·L."""

    @property
    def missing(self) -> float:
        return _beyond_round_off(self.volume - self.modeled, self.volume)

    @property
    def surplus(self) -> float:
        return _beyond_round_off(self.modeled - self.volume, self.volume)


def member_volumes(assembly: Any) -> list[MemberVolume]:
    """The runs of a fused solid share what its leftovers leave of it, in proportion to A·L."""
    solids, by_solid = Assembly.solids(assembly), Assembly.members_by_solid(assembly)
    rest = {key: solid.volume for key, solid in solids.items()}
    for leftover in Assembly.all_leftovers(assembly):
        rest[key_of_source(leftover.source)] -= leftover.body.volume
    members = Member.all_in(assembly.Document)
    modeled = {member: volume_of(member) for member in members}
    sums = {key: sum(modeled[member] or 1 for member in own) for key, own in by_solid.items()}
    found = []
    for member in members:
        keys = [key for own in Member.solids_of(member) if (key := key_of(*own)) in solids]
        if keys:
            volume = sum(max(rest[key], 0) * (modeled[member] or 1) / sums[key] for key in keys)
            # A section that the user has given is meant to differ from the solid.
            own = modeled[member] if member.SectionOfSolid else volume
            found.append(MemberVolume(member, [solids[key] for key in keys], volume, own))
    return found


def volume_of(member: Any) -> float:
    """A·L, by Simpson's rule where it tapers; zero for a broken member."""
    if not (Member.is_whole(member) and member.Section):
        return 0.0
    length, areas = member.Length.Value, [member.Section.Area.Value]
    if member.EndSection:
        with suppress(ts.ThinWallError):
            middle = Member.profile_at(member, length / 2).constants.A
            areas += [middle] * 4 + [member.EndSection.Area.Value]
    return float(np.mean(areas)) * length


def drafts_of(members: Iterable[Any]) -> dict[Any, ts.Member]:
    """The geometry of those that are whole."""
    drafts, sections = {}, dict[Any, ts.Section]()
    for member in members:
        with suppress(ts.ThinWallError):
            drafts[member] = Member.drafted(member, sections)
    return drafts


def counted_twice(volumes: list[MemberVolume]) -> dict[Any, float]:
    """By member: what it has beyond its solid, or shares with the solid of another member.

    A coped end is both at once, so an overlap goes to the member with the larger surplus.
    """
    twice = {own.member: own.surplus for own in volumes}
    ranked = sorted(volumes, key=lambda own: own.surplus)
    drafts = drafts_of(own.member for own in ranked if own.member.SectionOfSolid)
    ranked = [own for own in ranked if own.member in drafts]
    bars = [drafts[own.member] for own in ranked]
    for k, earlier in _neighbors(bars).items():
        # The runs of one solid have their overlap in their surplus.
        if others := [bars[j] for j in earlier if ranked[j].solids != ranked[k].solids]:
            points = _points_in(bars[k])
            share = np.any([_holds(other, points) for other in others], axis=0).mean()
            twice[ranked[k].member] = max(ranked[k].surplus, float(share) * ranked[k].modeled)
    return twice


def size_of(member: ts.Member) -> float:
    size = member.section.profile.size
    return max(size.real, size.imag)


def locate(axis: ts.Axis, points: Floats) -> tuple[Floats, Points]:
    """How far along the axis each point is, also beyond its ends, and where in the section."""
    if not axis.sweep:
        x, y, z = axis.start_axes @ (points - axis.start).T
        return x, y + 1j * z
    radius, (along, *_) = axis.length / axis.sweep, axis.axes(axis.length / 2)
    inwards = np.cross(axis.bend_axis, along)
    arms = points - axis.point(axis.length / 2) - radius * inwards
    x = axis.length / 2 + abs(radius) * np.arctan2(arms @ along, -np.sign(radius) * arms @ inwards)
    _, y, z = np.einsum("pij,pj->ip", axis.axes(x), points - axis.point(x))
    return x, y + 1j * z


def spread_evenly(count: int, dimensions: int) -> Floats:
    """Points of the unit cube with no clusters: the additive recurrence of the golden ratios."""
    ratio = np.roots([1, *[0] * (dimensions - 1), -1, -1]).real.max()
    return (0.5 + np.outer(np.arange(1, count + 1), ratio ** -np.arange(1.0, dimensions + 1))) % 1


def _beyond_round_off(difference: float, volume: float) -> float:
    return difference if difference > ROUND_OFF * volume else 0.0


def _neighbors(bars: list[ts.Member]) -> dict[int, list[int]]:
    """For each, the earlier ones whose boxes meet its own."""
    found = defaultdict(list)
    if len(bars) > 1:
        boxes = np.array([_box(bar) for bar in bars])
        centers, sides = boxes.mean(axis=1), boxes[:, 1] - boxes[:, 0]
        a, b = pairs_within(centers, np.linalg.norm(sides, axis=1), centers)
        meet = (np.abs(centers[a] - centers[b]) < (sides[a] + sides[b]) / 2 - 1e-6).all(axis=1)
        for first, second in {(min(p), max(p)) for p in zip(a[meet], b[meet], strict=True)}:
            if first != second:
                found[int(second)].append(int(first))
    return found


def _box(bar: ts.Member) -> Floats:
    x, hull = np.linspace(0, bar.length, 17 if bar.axis.sweep else 2), _profile(bar).hull
    offsets = np.column_stack([0 * hull.real, hull.real, hull.imag]) @ bar.axis.axes(x)
    corners = (bar.axis.point(x)[:, None] + offsets).reshape(-1, 3)
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _profile(bar: ts.Member) -> Profile:
    return bar.section_at(bar.length / 2).profile


def _points_in(bar: ts.Member) -> Floats:
    x, fibers = (np.arange(SAMPLES) + 0.5) * bar.length / SAMPLES, _fibers(_profile(bar))
    offsets = np.column_stack([0 * x, fibers.real, fibers.imag])
    return bar.axis.point(x) + np.einsum("pi,pij->pj", offsets, bar.axis.axes(x))


@lru_cache(maxsize=256)
def _fibers(profile: Profile) -> Points:
    low, size = profile.skin.extremes()[0], profile.size
    count = min(int(SAMPLES * size.real * size.imag / profile.constants.A), MOST_TRIED)
    tried = low + spread_evenly(count, 2) @ np.array([size.real, 1j * size.imag])
    inside = tried[_encloses(profile, tried)]
    return np.resize(inside if len(inside) else [0j], SAMPLES)


def _holds(bar: ts.Member, points: Floats) -> Flags:
    profile, (x, across) = _profile(bar), locate(bar.axis, points)
    inside = (x > 0) & (x < bar.length) & (np.abs(across) < np.abs(profile.hull).max())
    if inside.any():
        inside[inside] = _encloses(profile, across[inside])
    return inside


def _encloses(profile: Profile, points: Points) -> Flags:
    """By whether a ray along y crosses the outline an odd number of times."""
    inside = np.zeros(len(points), bool)
    for start, end in np.array_split(_sides(profile), 1 + len(points) // SAMPLES, axis=1):
        a, b = start[:, None] - points, end[:, None] - points
        passes = (a.imag > 0) != (b.imag > 0)
        is_ahead = ((a.conj() * b).imag > 0) == (b.imag > a.imag)
        inside ^= (passes & is_ahead).sum(axis=0) % 2 == 1
    return inside


@lru_cache(maxsize=256)
def _sides(profile: Profile) -> Points:
    skin = profile.skin.with_sweep_below(0.3)
    return np.array([skin.start, skin.end])
