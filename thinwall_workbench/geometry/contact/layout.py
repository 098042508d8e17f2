"""From bodies that touch to the spans of the members, and to what joins them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.arrays import Floats, Ints, group_labels
from thinwall_solvers.model.joints.proximity import PARALLEL, common_normal
from thinwall_solvers.model.joints.runs import axes_of, norm
from thinwall_solvers.model.joints.solids import Clearance, Connector, Span, Touching

from ..mesh import Mesh
from . import Bodies

# A gusset is no longer than this many sizes of the largest section on it, nor than this share of
# the longest member. A table top is both.
SMALL, SHORT = 10, 0.5
# The axes of the members at one joint miss each other by no more than this many times the sum of
# their sizes.
MEETING = 1.25
# A gap at a crossing is a slip of the drawing up to this share of the smaller section, and in mm.
SLIP, WIDEST_SLIP = 0.2, 5.0
# What is this many times as large as all of the members together is the ground.
GROUND = 3
# A loose end or a loose part is measured against so many of the bodies nearest to it.
NEAREST = 2
# The end of an axis is within so many sizes of its section from what its solid nearly touches.
OVERHANG = 1.5
# The joints, the account and an analysis of some members may each ask for a layout of their own.
RECENT = 4

_recent: dict[tuple[Any, ...], "Layout"] = {}


class Bar(NamedTuple):
    member: ts.Member
    mesh: Mesh

    @property
    def state(self) -> tuple[Any, ...]:
        axis, size = self.member.axis, self.member.section.profile.size
        return (
            self.mesh,
            size,
            axis.length,
            *axis.start,
            *axis.start_axes[0],
            axis.sweep,
            *axis.bend_axis,
        )


class Fitting(NamedTuple):
    """A body that is no member."""

    name: str
    mesh: Mesh
    is_ground: bool


class Layout:
    """The bodies are numbered: first the bars that have solids, then the fittings."""

    def __init__(self, bars: Sequence[Bar | None], fittings: Sequence[Fitting], gap: float) -> None:
        self.index = [k for k, bar in enumerate(bars) if bar]
        self.bars, self.fittings, self.gap = list(filter(None, bars)), fittings, gap
        self.count = len(self.bars)
        self.number = [k for k, own in enumerate(fittings) if self.bars and own.mesh.areas.any()]
        """Of each of the other bodies, among the fittings."""
        meshes = [bar.mesh for bar in self.bars] + [fittings[k].mesh for k in self.number]
        self.bodies = Bodies(meshes)
        sizes = (bar.member.section.profile.size for bar in self.bars)
        self.size = np.array([max(size.real, size.imag) for size in sizes])
        self.spans: dict[int, list[Span]] = defaultdict(list)
        """For each body that is no bar, where it touches the bars."""
        self.direct: list[tuple[Span, Span]] = []
        self.neighbors: dict[int, set[int]] = defaultdict(set)
        if self.bars:
            self.lines = axes_of([bar.member for bar in self.bars])
            self._find_contacts()

    @classmethod
    def of(cls, bars: Sequence[Bar | None], fittings: Sequence[Fitting], gap: float) -> "Layout":
        """A recent one, if nothing has changed since."""
        key = *(bar and bar.state for bar in bars), *fittings, gap
        found = _recent.pop(key, None) or cls(bars, fittings, gap)
        _recent[key] = found
        if len(_recent) > RECENT:
            del _recent[next(iter(_recent))]
        return found

    @cached_property
    def _near(self) -> tuple[Ints, Ints, Floats]:
        margins = np.append(self.size, np.zeros(len(self.number))).clip(self.gap)
        return self.bodies.near(margins)

    def _find_contacts(self) -> None:
        """Outwards from the bars, so that what is far from all of them is never measured."""
        i, j, apart = self._near
        error = np.array([skin.error for skin in self.bodies.skins])
        candidates = defaultdict(list)
        for a, b in np.column_stack([i, j])[apart <= self.gap + error[i] + error[j]].tolist():
            candidates[a].append(b)
            candidates[b].append(a)
        queue, done = list(range(self.count)), set()
        for a in queue:
            done.add(a)
            for b in (b for b in candidates[a] if b not in done):
                if not len(segments := self.bodies.contact(min(a, b), max(a, b), self.gap)):
                    continue
                if b < self.count:
                    self.direct += [(p, q) for p, q in self._patches((a, b), segments)]
                elif a < self.count:
                    self.spans[b] += [span for (span,) in self._patches((a,), segments)]
                if b >= self.count and not self.neighbors[b]:
                    queue.append(b)
                self.neighbors[a].add(b)
                self.neighbors[b].add(a)

    def _patches(self, bars: Sequence[int], segments: Floats) -> Iterator[list[Span]]:
        """The span on each bar, of every place where they touch. A hoop may have several."""
        points = segments.reshape(-1, 3)
        along = [self.lines.nearest(np.full(len(points), k), points).reshape(-1, 2) for k in bars]
        label = np.zeros(len(segments), dtype=int)
        for k, x in zip(bars, along, strict=True):
            x.sort(axis=1)
            if self.lines.curvature[k]:  # a segment across the seam of a ring
                is_cut = (
                    np.ptp(x, axis=1) > 2 * norm(segments[:, 1] - segments[:, 0]) + self.size[k]
                )
                x[is_cut, 1] = x[is_cut, 0]
            order = np.argsort(x[:, 0])
            is_next = x[order[1:], 0] > np.maximum.accumulate(x[order[:-1], 1]) + self.size[k]
            label *= len(segments)
            label[order[1:]] += np.cumsum(is_next)
        for own in (label == value for value in np.unique(label)):
            yield [
                Span(k, float(x[own].min()), float(x[own].max()))
                for k, x in zip(bars, along, strict=True)
            ]

    @cached_property
    def _joining(self) -> list[int]:
        """The fittings that are reached from a bar, but for the ground."""
        reached = sorted(k for k, own in self.neighbors.items() if own and k >= self.count)
        largest = GROUND * self._extent(range(self.count)) if reached else 0
        reached = [k for k in reached if 2 * self.bodies.boxes.half[k, 0] < largest]
        return [k for k in reached if not self._fitting(k).is_ground]

    def _fitting(self, body: int) -> Fitting:
        return self.fittings[self.number[body - self.count]]

    def _extent(self, bodies: Iterable[int]) -> float:
        boxes, own = self.bodies.boxes, list(bodies)
        axes = boxes.axes[own[np.argmax(boxes.half[own, 0])]]
        reach = (np.abs(axes @ boxes.axes[own].transpose(0, 2, 1)) @ boxes.half[own, :, None])[
            ..., 0
        ]
        center = boxes.center[own] @ axes.T
        return float(((center + reach).max(axis=0) - (center - reach).min(axis=0)).max())

    def _bars_on(self, bodies: Iterable[int]) -> list[int]:
        return sorted({span.member for k in bodies for span in self.spans[k]})

    def _is_small(self, bodies: list[int]) -> bool:
        bars = self._bars_on(bodies) or slice(None)
        most = min(SMALL * self.size[bars].max(), SHORT * self.lines.length[bars].max())
        return self._extent(bodies) <= most

    def _chains(self, bodies: list[int]) -> list[list[int]]:
        """Those of them that hang together."""
        own = set(bodies)
        pairs = [(a, b) for a in bodies for b in self.neighbors[a] if b in own]
        label = group_labels(len(self.bodies.skins), *np.array(pairs, int).reshape(-1, 2).T)
        chains = defaultdict(list)
        for k in bodies:
            chains[label[k]].append(k)
        return list(chains.values())

    @cached_property
    def _small_chains(self) -> list[list[int]]:
        """Chains of small bodies. Many may add up to a floor, and then each counts alone, with
        those that touch it."""
        found = []
        for chain in self._chains([k for k in self._joining if self._is_small([k])]):
            if len(chain) == 1 or self._is_small(chain):
                found.append(chain)
                continue
            for k in chain:
                near = [k, *sorted(self.neighbors[k].intersection(chain))]
                found.append(near if self._is_small(near) else [k])
        return [chain for chain in found if len(self._bars_on(chain)) > 1]

    @cached_property
    def _small(self) -> list[list[int]]:
        """Those that are a joint. The rest, such as treads and floor panels, span between members,
        and would bend."""
        return [chain for chain in self._small_chains if self._meet(chain)]

    def _meet(self, chain: list[int]) -> bool:
        """Whether the axes of every two members on it pass each other closely, and near it."""
        k, low, high = np.array([span for body in chain for span in self.spans[body]]).T
        k, s = k.astype(int), (low + high) / 2
        i, j = np.nonzero(k[:, None] < k)
        points, tangents = self.lines.point(k, s), self.lines.tangent(k, s)
        offset, u, v = points[j] - points[i], tangents[i], tangents[j]
        reach = SMALL * self.size[k].max()
        ahead = common_normal(offset, u, v)[0] * (norm(np.cross(u, v)) >= PARALLEL)
        aside = norm(np.cross(offset - ahead.clip(-reach, reach)[:, None] * u, v))
        return bool((aside <= MEETING * (self.size[k[i]] + self.size[k[j]])).all())

    @property
    def joints(self) -> list[int]:
        """The fittings that make a joint."""
        return sorted({self.number[k - self.count] for chain in self._small for k in chain})

    def carriers(self) -> list[list[Span]]:
        """For each fitting its spans, or else those of the nearest fittings that have any."""
        found = {k: spans for k, spans in self.spans.items() if spans}
        front = set(found)
        while front:
            beyond = {b for a in front for b in self.neighbors[a] if b >= self.count} - found.keys()
            for b in beyond:
                found[b] = sorted({span for a in self.neighbors[b] & front for span in found[a]})
            front = beyond
        spans = {self.number[k - self.count]: own for k, own in found.items()}
        return [list(map(self._renumbered, spans.get(k, ()))) for k in range(len(self.fittings))]

    @cached_property
    def touching(self) -> Touching:
        chains = [chain for chain in self._chains(self._joining) if len(chain) > 1]
        small = {k for chain in self._small_chains for k in chain}
        spacers = [chain for chain in self._small_chains if chain not in self._small]
        large = [*([k] for k in self._joining if k not in small), *chains]
        return Touching(
            direct=tuple((self._renumbered(a), self._renumbered(b)) for a, b in self.direct),
            connectors=tuple(map(self._connector, self._small)),
            spacers=tuple(map(self._connector, spacers)),
            plates=tuple(self._connector(own) for own in large if len(self._bars_on(own)) > 1),
            clearances=tuple(self._clearances()),
        )

    def _connector(self, chain: list[int]) -> Connector:
        """Named after its largest body. Spans that overlap on one member are one."""
        merged: list[Span] = []
        for span in sorted(span for k in chain for span in self.spans[k]):
            last = merged[-1] if merged else None
            if last and last.member == span.member and span.start <= last.end + self.size[last[0]]:
                merged[-1] = last._replace(end=max(last.end, span.end))
            else:
                merged.append(span)
        largest = max(chain, key=lambda k: self.bodies.boxes.half[k, :2].prod())
        return Connector(self._fitting(largest).name, tuple(map(self._renumbered, merged)))

    def _renumbered(self, span: Span) -> Span:
        return span._replace(member=self.index[span.member])

    def _clearances(self) -> Iterator[Clearance]:
        """From each end that touches nothing, and from each loose part, to what is nearest."""
        limits = self._slips()
        for a, b in self._suspects():
            limits.pop((b, a), None)
            limits[a, b] = float(self.size[[k for k in (a, b) if k < self.count]].max())
        for (a, b), most in sorted(limits.items()):
            if not (found := self.bodies.clearance(min(a, b), max(a, b), most)):
                continue
            place, gap = np.array([[found[0]] * 2]), found[1]
            if b < self.count:
                first, second = next(self._patches((a, b), place))
                yield Clearance(self._renumbered(first), self._renumbered(second), gap)
            else:
                spans = next(self._patches((a,), place))[0], self.spans[b][0]
                first, second = map(self._renumbered, spans)
                yield Clearance(first, second, gap, self._fitting(b).name)

    def _slips(self) -> dict[tuple[int, int], float]:
        """Pairs of bars that may just miss each other as they cross, with the gap that counts."""
        i, j, apart = self._near
        i, j, apart = i[j < self.count], j[j < self.count], apart[j < self.count]
        most = np.minimum(SLIP * np.minimum(self.size[i], self.size[j]), WIDEST_SLIP)
        sine = norm(np.cross(self.lines.direction[i], self.lines.direction[j]))
        own = (apart <= most) & (most > self.gap) & (sine >= PARALLEL)
        pairs = zip(i[own].tolist(), j[own].tolist(), most[own].tolist(), strict=True)
        return {(a, b): limit for a, b, limit in pairs if b not in self.neighbors[a]}

    def _suspects(self) -> set[tuple[int, int]]:
        """Pairs of a bar and of a bar or a small body on one."""
        i, j, apart = self._near
        a, b, apart = np.append(i, j), np.append(j, i), np.tile(apart, 2)
        small = [k for k in self._joining if self.spans[k] and self._is_small([k])]
        wanted = (a < self.count) & ((b < self.count) | np.isin(b, small))
        wanted[wanted] = [
            q not in self.neighbors[p] for p, q in np.array([a, b]).T[wanted].tolist()
        ]
        a, b, apart = a[wanted], b[wanted], apart[wanted]

        joins = set(self._joining).union(range(self.count))
        pairs = [(p, q) for p in joins for q in self.neighbors[p] if q in joins]
        part = group_labels(len(self.bodies.skins), *np.array(pairs, int).reshape(-1, 2).T)
        is_loose = np.ones((2, self.count), dtype=bool)
        shared = (self.spans[k] for k in self._joining if len(self.neighbors[k]) > 1)
        for k, start, end in (span for spans in (*self.direct, *shared) for span in spans):
            is_loose[:, k] &= start > self.size[k], self.lines.length[k] - end > self.size[k]
        # Each with the group within which only the nearest count.
        groups = [(part[a] != part[b], part[a], apart)]
        for side in (0, 1):
            away = self.bodies.boxes.distance(b, self.lines.point(a, side * self.lines.length[a]))
            groups.append((is_loose[side, a] & (away <= OVERHANG * self.size[a]), a, away))
        found = set()
        for is_in, group, distance in groups:
            own = np.flatnonzero(is_in)[np.lexsort([distance[is_in], group[is_in]])]
            own = own[np.arange(len(own)) - np.searchsorted(group[own], group[own]) < NEAREST]
            found |= set(zip(a[own].tolist(), b[own].tolist(), strict=True))
        return {(p, q) for p, q in found if p < q or (q, p) not in found}
