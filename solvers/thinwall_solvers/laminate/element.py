"""The boundary element of one span.

The state y = (u, w, r, N, V, M) obeys y' = A y - load. Its fundamental solution G(x) is exp(A x)
on the waves that do not grow for x > 0, and -exp(A x) on the others for x < 0, so it never
overflows. The integral equation is

    y(x) = G(x) y(0) - G(x - L) y(L) - ∫ G(x - ξ) load(ξ) dξ.

Matrix exponentials stand in for the closed forms, so waves that merge (at rest, or at the shear
cut-off) need no cases of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log2, pi
from typing import Any

import numpy as np
from scipy import linalg
from scipy.special import comb

from ..arrays import Floats
from .plies import BeamSection


@dataclass(frozen=True, eq=False)
class SpanLoad:
    start: float
    end: float
    """The same for a concentrated load."""
    coefficients: Floats
    """[power, 3]: along u, w and r, in the share of the way from start to end."""


class Element:
    def __init__(
        self,
        section: BeamSection,
        length: float,
        omega: float = 0,
        axial: float = 0,
        loss: float = 0,
    ) -> None:
        """`axial` is a tension that is already there. Stiffnesses are multiplied by 1 + i
        `loss`."""
        self.section = section
        self.length = length
        self.omega = omega
        self.axial = axial
        self.loss = loss
        self.damping_factor: Any = 1 + 1j * loss if loss else 1.0
        s, D = section, section.free_bending
        wave = 1 / max(1 / length, (omega**2 * s.I0 / D) ** 0.25, (abs(axial) / D) ** 0.5)
        radius = (D / s.A) ** 0.5
        # The units of y in which the entries of A are alike, also where shear strain dominates.
        deflection = wave + D / s.S / wave
        self.scale = np.array([radius, deflection, 1, D / radius / wave, D / wave**2, D / wave])
        system = self._system() * self.scale / self.scale[:, None]
        roots = np.linalg.eigvals(system)
        self.wavenumber = float(np.abs(roots).max())
        edge = max(range(1, 6), key=lambda c: np.abs(roots.real * length - c).min()) / length
        count = int(np.sum(roots.real < edge))
        self.forward, self.waves = np.arange(6) < count, np.eye(6)
        self.decay = system
        if count < 6:
            first, basis, _ = linalg.schur(system, "complex", sort=lambda root: root.real < edge)
            last, others, _ = linalg.schur(system, "complex", sort=lambda root: root.real > edge)
            self.waves = np.hstack([basis[:, :count], others[:, : 6 - count]])
            self.decay = np.zeros((6, 6), complex)
            self.decay[:count, :count] = first[:count, :count]
            self.decay[count:, count:] = -last[: 6 - count, : 6 - count]
        self.shares = np.linalg.inv(self.waves)

    def _system(self) -> Any:
        """A, from the section's law, w' = Q / S - r, and the equilibrium of a slice:
        N' = -ω² (I0 u + I1 r), V' = -ω² I0 w and M' = Q - ω² (I1 u + I2 r), with V = Q + axial w'.
        """
        s, factor = self.section, self.damping_factor
        softness = 1 / s.S / factor
        system = np.zeros((6, 6), type(factor))
        stiffened = 1 / (1 + self.axial * softness)
        system[0:3:2, 3::2] = s.compliance / factor
        system[1, [2, 4]] = -stiffened, softness * stiffened
        system[3:, :3] = -(self.omega**2) * np.array(
            [[s.I0, 0, s.I1], [0, s.I0, 0], [s.I1, 0, s.I2]]
        )
        system[5, [2, 4]] += self.axial * stiffened, stiffened
        return system

    def _equations(self, lengths: Floats) -> tuple[Any, Any]:
        """H and G of H motions + G forces = loads, with each wave taken at the end that it runs
        to."""
        arriving = -_exponential(self.decay, lengths) @ self.shares
        start = np.where(self.forward[:, None], arriving, self.shares)
        end = np.where(self.forward[:, None], self.shares, arriving)
        return np.concatenate([start[..., :3], end[..., :3]], -1), np.concatenate(
            [-start[..., 3:], end[..., 3:]], -1
        )

    def _stiffnesses(self, lengths: Floats) -> Any:
        H, G = self._equations(lengths)
        motion, force = np.tile(self.scale[:3], 2), np.tile(self.scale[3:], 2)
        return self._value(-np.linalg.solve(G, H) * force[:, None] / motion)

    def _value(self, values: Any) -> Any:
        return values if self.loss else values.real

    def stiffness(self) -> Any:
        """[6, 6]: the forces on its ends from u, w and r there."""
        return self._stiffnesses(np.array([self.length]))[0]

    def clamped_count(self) -> int:
        """How many modes it has below this state with both ends clamped, by halving it."""
        s, halvings = self.section, 0
        loose = 1 - abs(s.B) / (s.A * s.D) ** 0.5
        for halvings in range(ceil(log2(1 + self.wavenumber * self.length)) + 40):
            # Poincaré's inequality bounds the lowest mode of a piece this short.
            reach = (self.length / 2**halvings / pi) ** 2
            inertia = (
                2
                * reach
                * max(s.I0 / (loose * s.A), s.I0 / s.S, (s.I2 + s.I0 * reach) / (loose * s.D))
            )
            if (
                self.omega**2 * inertia + max(-self.axial, 0) * (reach / s.free_bending + 1 / s.S)
                < 1
            ):
                break
        if not halvings:
            return 0
        levels = np.arange(halvings)
        pieces = self._stiffnesses(self.length / 2.0 ** (levels + 1))
        middles = (pieces[:, :3, :3] + pieces[:, 3:, 3:]) * np.outer(self.scale[:3], self.scale[:3])
        return int(np.sum(np.linalg.eigvalsh(middles) < 0, axis=1) @ 2**levels)

    def clamped_forces(self, loads: Sequence[SpanLoad]) -> Any:
        """The fixed-end forces: those on its ends that keep them still under these loads."""
        ends = np.array([0, self.length])
        waves = self._domain(loads, ends, np.array([-np.inf, np.inf]))
        _, G = self._equations(ends[1:])
        return self._value(
            np.linalg.solve(G[0], np.where(self.forward, waves[1], waves[0]))
            * np.tile(self.scale[3:], 2)
        )

    def field(
        self, motions: Any, forces: Any, loads: Sequence[SpanLoad], x: Floats, inside: Floats
    ) -> Any:
        """[x, 6]. At a concentrated load, it is the value on the side of `inside`."""
        start = self.shares @ (np.append(motions[:3], -forces[:3]) / self.scale) * self.forward
        end = self.shares @ (np.append(motions[3:], forces[3:]) / self.scale) * ~self.forward
        waves = _exponential(self.decay, x) @ start + self._domain(loads, x, inside)
        if not self.forward.all():
            waves = waves + _exponential(self.decay, self.length - x) @ end
        return self._value(waves @ self.waves.T * self.scale)

    def _domain(self, loads: Sequence[SpanLoad], x: Floats, inside: Floats) -> Any:
        """[x, wave]: the integral of the loads."""
        total = np.zeros((len(x), 6), complex)
        for load in loads:
            source = -self.shares[:, 3:] @ (load.coefficients / self.scale[3:]).T
            powers = np.arange(source.shape[1])
            mirrored = source @ (comb(powers[:, None], powers) * (-1.0) ** powers)
            extent = load.end - load.start
            for own, shares, beyond, reached in (
                (self.forward, source, x - load.start, inside > load.start),
                (~self.forward, -mirrored, load.end - x, inside < load.end),
            ):
                if own.any() and reached.any():
                    total[np.ix_(reached, own)] += _carried(
                        self.decay[np.ix_(own, own)], shares[own], extent, beyond[reached].clip(0)
                    )
        return total


def _carried(decay: Any, source: Any, extent: float, beyond: Floats) -> Any:
    """∫ exp(decay (x - ξ)) source(ξ / extent) dξ over the load, up to x = `beyond`."""
    count, terms = source.shape
    gathered = source[None, :, 0]
    if extent:
        size = np.abs(source).max() or 1.0
        joined = np.block(
            [
                [decay * extent, source / size],
                [np.zeros((terms, count)), np.diag(np.arange(1, terms), -1)],
            ]
        )
        gathered = (
            size * extent * _exponential(joined, np.minimum(beyond / extent, 1))[:, :count, count]
        )
    return (_exponential(decay, (beyond - extent).clip(0)) @ gathered[..., None])[..., 0]


def _exponential(matrix: Any, x: Floats) -> Any:
    """[x, n, n]. Reflected, since scipy's way with triangular matrices loses close eigenvalues."""
    mirror = np.eye(len(matrix)) - 2 / len(matrix)
    distinct, which = np.unique(x, return_inverse=True)
    return (mirror @ linalg.expm(distinct[:, None, None] * (mirror @ matrix @ mirror)) @ mirror)[
        which
    ]
