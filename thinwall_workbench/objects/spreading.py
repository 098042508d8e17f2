"""The mass of a solid, spread over the members that bear it.

Each part of the solid goes to the nearest place that it bears on. The shares are then tilted until
their center is the solid's, as the lever rule would. What is left of the difference, such as the
height of a top above its rails, is an offset of the masses from the axes.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import cKDTree
from scipy.special import logsumexp, softmax

import thinwall_solvers as ts
from thinwall_solvers.arrays import Floats, totals

from ..geometry.leftovers import Body
from .attached import Target
from .member import BARS
from .volumes import locate, size_of, spread_evenly

# Points on a solid that stand for its mass, and probes on each stretch that they can go to.
SAMPLES, PROBES = 4096, 5
# A stretch that bears is divided into up to so many, each with its own mass per length.
STRETCHES = 8
# The mass goes to the members whose axes are no further away than the nearest, times this.
NEARLY_AS_NEAR = 1.5
# An offset is tried only in a direction in which this share of the mass can take one.
LEAST_MOVABLE = 0.2


class Share(NamedTuple):
    """At a point if it starts where it ends."""

    member: Any
    start: float
    end: float
    mass: float
    offset: complex = 0j
    """From the centroid."""


class Spreader:
    def __init__(self, members: Mapping[Any, ts.Member]) -> None:
        self.members = members
        stations = [
            (obj, x)
            for obj, member in members.items()
            for x in np.linspace(
                0, member.length, 2 + min(int(member.length / size_of(member)), 99)
            )
        ]
        self.owners, self.x = [obj for obj, _ in stations], np.array([x for _, x in stations])
        self.stations = cKDTree([members[obj].axis.point(x) for obj, x in stations])

    def shares(self, body: Body, mass: float, touched: list[Target]) -> list[Share]:
        samples = surface_points(body)
        touched = [own for own in touched if own.member in self.members] or self._nearest(samples)
        # A bar that is pinned at its ends bears nothing if a beam can.
        touched = [own for own in touched if own.member.Kind not in BARS] or touched
        cells = [cell for own in touched for cell in self._divided(own, body, len(touched) == 1)]
        along = (np.arange(PROBES) + 0.5) / PROBES
        probes = np.array(
            [[self.members[m].position(a + s * (b - a)) for s in along] for m, a, b in cells]
        )
        nearest = cKDTree(probes.reshape(-1, 3)).query(samples)[1] // PROBES
        weights = totals(nearest, np.ones(len(samples)), len(cells)) + 1e-3
        points, size = probes.mean(axis=1), max(size_of(self.members[own.member]) for own in cells)
        weights = _tilted(weights / weights.sum(), points - body.center, size)
        weights = np.where(weights > 1e-6, weights, 0)
        weights /= weights.sum()
        offsets = self._offsets(cells, weights, body.center - weights @ points)
        return [
            Share(*cell, mass * float(weight), offset)
            for cell, weight, offset in zip(cells, weights, offsets, strict=True)
            if weight
        ]

    def _nearest(self, samples: Floats) -> list[Target]:
        gaps, found = self.stations.query(samples)
        places: dict[Any, list[float]] = {}
        for k in np.unique(found[gaps <= NEARLY_AS_NEAR * gaps.min()]):
            places.setdefault(self.owners[k], []).append(float(self.x[k]))
        return [Target(member, min(own), max(own)) for member, own in places.items()]

    def _divided(self, touched: Target, body: Body, is_alone: bool) -> list[Target]:
        obj, member = touched.member, self.members[touched.member]
        start, end = np.clip(sorted(touched[1:]), 0, member.length).tolist()
        size = size_of(member)
        if end - start < min(2 * size, member.length / 2):
            x = (start + end) / 2
            if is_alone:  # under its center, since no offset can be along the member
                x = float(locate(member.axis, body.center[None])[0][0])
                x = min(max(x, start - size, 0), end + size, member.length)
            return [Target(obj, x, x)]
        count = int(np.clip((end - start) / (2 * size), 2, STRETCHES))
        ends = np.linspace(start, end, count + 1).tolist()
        return [Target(obj, ends[k], ends[k + 1]) for k in range(count)]

    def _offsets(self, cells: list[Target], weights: Floats, missed: Floats) -> list[complex]:
        """The least ones, across each member, whose mean is what the center is missed by."""
        across = np.array(
            [self.members[m].axis.axes((a + b) / 2)[1:] * (m.Kind not in BARS) for m, a, b in cells]
        )
        movable, directions = np.linalg.eigh(np.einsum("c,cki,ckj->ij", weights, across, across))
        kept = movable > LEAST_MOVABLE
        shift = directions[:, kept] @ (missed @ directions[:, kept] / movable[kept])
        return [complex(y, z) for y, z in (across @ shift).round(4)]


def surface_points(body: Body) -> Floats:
    """Evenly over its surface, which for plates and walls is where their mass is."""
    mesh = body.mesh
    if not mesh.areas.sum():
        return body.center[None]
    pick, u, v = spread_evenly(SAMPLES, 3).T
    bounds = np.cumsum(mesh.areas)
    a, b, c = mesh.corners[np.searchsorted(bounds, pick * bounds[-1])].transpose(1, 0, 2)
    return a + np.sqrt(u)[:, None] * (b - a + v[:, None] * (c - b))


def _tilted(weights: Floats, arms: Floats, size: float) -> Floats:
    """w exp(λ · arm), the least change by entropy that leaves no mean arm.

    Only in the directions in which the places lie further apart than a section is wide.
    """
    spread = arms - weights @ arms
    variances, directions = np.linalg.eigh(spread.T @ spread / len(arms))
    kept = variances > max((size / 2) ** 2, 1e-3 * variances.max())
    if not kept.any():
        return weights
    arms, logs = arms @ directions[:, kept] / np.sqrt(variances[kept]), np.log(weights)

    def dual(tilt: Floats) -> tuple[float, Floats]:
        # The penalty keeps the tilt finite where the center overhangs all of the places.
        penalty, own = 1e-7 * tilt, logs + arms @ tilt
        return logsumexp(own) + penalty @ tilt / 2, softmax(own) @ arms + penalty

    tilt = minimize(dual, np.zeros(kept.sum()), jac=True, tol=1e-9).x
    return softmax(logs + arms @ tilt)
