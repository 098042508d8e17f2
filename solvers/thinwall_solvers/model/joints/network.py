"""The runs and the links between them, as a graph that tells how far apart two places are."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable
from heapq import heappop, heappush
from math import inf
from typing import TypeAlias

import numpy as np

from ...arrays import Flags, Floats, Ints, expand, group_labels
from .proximity import PARALLEL
from .runs import Runs, inner

Place: TypeAlias = tuple[int, float]
"""A run, and a distance along it."""


class Network:
    def __init__(self, runs: Runs) -> None:
        self.runs = runs
        self.length: list[float] = runs.length.tolist()
        self.depth: list[float] = runs.depth.tolist()
        self.noise: list[float] = np.minimum(runs.noise, runs.length / 4).tolist()
        self.stations: list[list[float]] = [[] for _ in self.length]
        """For each run, the places that have links, in order."""
        self.links: dict[Place, dict[Place, float]] = {}
        """From each of them to others, with the gap."""
        self.stitches: set[frozenset[Place]] = set()
        """The links between the first and the last of two runs that lie side by side."""

    def link(self, first: Place, second: Place, gap: float) -> None:
        is_exact = gap <= self.runs.resolution
        first, second = self._station(first, is_exact), self._station(second, is_exact)
        if first != second:
            self.links[first][second] = self.links[second][first] = 0.0 if is_exact else gap

    def _station(self, place: Place, is_exact: bool) -> Place:
        if place in self.links:
            return place
        k, s = place
        if 0 < s < self.length[k]:
            place = self.station_near(place, self.runs.resolution if is_exact else None)
        if place not in self.links:
            insort(self.stations[k], s)
            self.links[place] = {}
        return place

    def unlink(self, first: Place, second: Place) -> None:
        """Of two stations, or of places that were joined at them. One left unused is removed."""
        first, second = self.station_near(first), self.station_near(second)
        if second in self.links.get(first, ()):
            for one, other in ((first, second), (second, first)):
                del self.links[one][other]
                if not self.links[one]:
                    del self.links[one]
                    self.stations[one[0]].remove(one[1])

    def merge(self, station: Place, into: Place, within: float) -> None:
        """Move the links of a station to another place of its run, as rigid offsets. One is
        dropped if that place has a way round `within`."""
        for other, gap in list(self.links[station].items()):
            self.unlink(station, other)
            if not self.connects(into, other, within + gap):
                self.link(into, other, gap + abs(station[1] - into[1]))

    def station_near(self, place: Place, within: float | None = None) -> Place:
        """The nearest one within a distance, by default the noise; or else the place itself."""
        k, s = place
        within = self.noise[k] if within is None else within
        return k, min(self.between(k, s - within, s + within), key=lambda x: abs(x - s), default=s)

    def between(self, k: int, low: float, high: float) -> list[float]:
        own = self.stations[k]
        return own[bisect_left(own, low) : bisect_right(own, high)]

    def from_end(self, end: Place) -> list[Place]:
        """The stations in the half of a run that has this end, from the end inwards."""
        k, s = end
        slack = self.runs.resolution
        if s:
            return [(k, x) for x in self.between(k, s / 2 + slack, s)[::-1]]
        return [(k, x) for x in self.between(k, 0, self.length[k] / 2 - slack)]

    def end_zone(self, station: Place) -> float:
        """How far an end may overrun this joint: the depth of the deepest section there."""
        own = self.depth[station[0]]
        others = (self.depth[k] for k, _ in self.links.get(station, ()))
        return max(own, max(others, default=0)) + self.runs.resolution

    def is_joined(self, end: Place) -> bool:
        """Whether it is at a joint, or overruns one."""
        if end in self.links:
            return True
        k, s = end
        if not (own := self.stations[k]):
            return False
        last = own[-1] if s else own[0]
        overrun = abs(last - s) + self.runs.resolution
        return overrun < self.length[k] / 2 and abs(last - s) <= self.end_zone((k, last))

    def connects(self, start: Place, goal: Place, within: float, avoiding: int = -1) -> bool:
        """Whether runs and links lead from one place to another within a distance (Dijkstra)."""
        within += self.runs.resolution
        queue, best = [(0.0, start)], {start: 0.0}
        while queue:
            distance, (k, s) = heappop(queue)
            left = within - distance
            if k == goal[0] and abs(s - goal[1]) <= left:
                return True
            for x in self.between(k, s - left, s + left):
                here = distance + abs(x - s)
                for other, gap in self.links[k, x].items():
                    there = here + gap
                    if there <= within and there < best.get(other, inf) and other[0] != avoiding:
                        if other[0] == goal[0] and there + abs(other[1] - goal[1]) <= within:
                            return True
                        best[other] = there
                        heappush(queue, (there, other))
        return False

    def parts(self, more: Iterable[tuple[int, int]] = ()) -> Ints:
        """For each run the structure that it belongs to, if `more` pairs were linked too."""
        pairs = [(k, other) for (k, _), others in self.links.items() for other, _ in others]
        return group_labels(len(self.length), *np.array([*pairs, *more], int).reshape(-1, 2).T)

    def nodes(self) -> tuple[Ints, Floats, Ints]:
        """The run and the place of each station, and a label that those which move as one share."""
        number = {place: i for i, place in enumerate(self.links)}
        first = np.repeat(range(len(number)), [len(others) for others in self.links.values()])
        second = [number[other] for others in self.links.values() for other in others]
        k, s = np.array(list(number), dtype=float).reshape(-1, 2).T
        return k.astype(int), s, group_labels(len(number), first, np.array(second, dtype=int))


class Ends:
    """What leaves the ends of the runs: their own material, and that of all joined there."""

    def __init__(self, network: Network) -> None:
        self.runs = runs = network.runs
        k, s, node = network.nodes()
        count, at_end = len(runs.length), runs.is_end(k, s)
        # An end without a joint is a node of its own.
        self.node = len(node) + np.arange(2 * count).reshape(count, 2)
        self.node[k[at_end], (s[at_end] > 0).astype(int)] = node[at_end]
        through = runs.tangent(k[~at_end], s[~at_end])
        every = np.repeat(np.arange(count), 2)
        inwards = runs.inwards(every, np.outer(runs.length, (0, 1)).ravel())
        owner = np.concatenate([self.node.ravel(), node[~at_end], node[~at_end]])
        self.directions = np.vstack([inwards, through, -through])[np.argsort(owner)]
        self.counts = np.bincount(owner)

    def is_loose(self, k: Ints, s: Floats) -> Flags:
        return self.runs.is_end(k, s) & (self.counts[self.node[k, (s > 0).astype(int)]] == 1)

    def runs_through(self, k: Ints, s: Floats) -> Flags:
        """Whether anything goes straight on through the joints of these ends."""
        node = self.node[k, (s > 0).astype(int)]
        end, rank = expand(self.counts[node])
        leaving = self.directions[(np.cumsum(self.counts) - self.counts)[node[end]] + rank]
        is_opposed = self.narrowing(k[end], s[end], -leaving) > np.sqrt(1 - PARALLEL**2)
        return np.bincount(end[is_opposed], minlength=len(k)) > 0

    def narrowing(self, k: Ints, s: Floats, towards: Floats) -> Floats:
        """The steepest slope at which anything that leaves these ends goes in a direction."""
        node = self.node[k, (s > 0).astype(int)]
        pair, rank = expand(self.counts[node])
        leaving = self.directions[(np.cumsum(self.counts) - self.counts)[node[pair]] + rank]
        steepest = np.full(len(k), -1.0)
        np.maximum.at(steepest, pair, inner(leaving, towards[pair]))
        return steepest
