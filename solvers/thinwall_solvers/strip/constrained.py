"""Finite strips held to one kind of deformation: local, distortional, or a rigid section.

The kinds are those of generalized beam theory, as in the constrained strip method of Ádány and
Schafer. With no membrane shear and no stretching across the walls (Vlasov), the warping follows
from the motion in the plane, and the stiffness is about B + k² D + k⁴ C: bending across the walls,
twisting, and bending along the member. The eigenvectors of B and C are the section's own modes of
deformation. A mode is distortional if its C is mostly that of warping, and some wall slides in its
own plane. So no corner has to be found, and round ones are treated like sharp ones.
"""

from dataclasses import replace
from functools import cached_property
from math import exp, inf, pi
from typing import Any

import numpy as np
from scipy.linalg import eigh, null_space

from ..arrays import Floats, as_columns, dot, totals
from .matrices import Matrices
from .mesh import Strips

# A mode is global if less of its motion than this is left after taking out a rigid one.
RIGID = 0.1
# A mode of deformation is distortional if warping gives over this share of its C.
WARPING = 0.5
# And if a wall slides by this share of the largest translation. A round corner that merely turns
# warps too, but slides less.
SLIDING = 1 / 3
# The longest local modes are enough to tell at which half-wavelength the walls buckle.
LOCAL_MODES = 30
_STRETCHING_ACROSS, _BENDING_ACROSS = 1, 4


class PureCurve:
    """The signature curve within a few modes of deformation, on a geometric series of lengths."""

    def __init__(self, matrices: Matrices, modes: Floats, lengths: Floats) -> None:
        """`modes` is [degree of freedom, mode], with the warping for k = 1."""
        is_warping = np.arange(len(modes))[:, None] % 4 == 2
        powers, unit = matrices.projected(np.hstack([modes * ~is_warping, modes * is_warping]))
        k = pi / lengths[:, None, None]
        identity = np.eye(modes.shape[1])
        basis = np.concatenate([identity + 0 * k, identity * k], axis=1)
        stiffness = basis.swapaxes(1, 2) @ sum(K * k**n for n, K in enumerate(powers)) @ basis
        # With K = L Lᴴ, the eigenvalues of L⁻¹ k² G L⁻ᴴ are 1 / λ.
        left = (k * np.linalg.solve(np.linalg.cholesky(stiffness), basis.swapaxes(1, 2)))[:, None]
        self._unit = np.moveaxis(left @ unit @ left.conj().swapaxes(2, 3), 1, -1)
        self._positions = np.log(lengths)

    def _logarithms(self, resultants: Floats) -> Floats:
        """Of λ, which is huge where these modes cannot buckle."""
        roots = np.linalg.eigvalsh(self._unit @ resultants)
        return -np.log(np.where(roots[:, -1] > 1e-6 * np.abs(roots[:, 0]), roots[:, -1], 1e-300))

    def factor(self, resultants: Floats, length: float) -> float:
        found = np.exp(np.interp(np.log(length), self._positions, self._logarithms(resultants)))
        return float(found) if found < 1e100 else inf

    def critical_lengths(self, resultants: Floats) -> list[float]:
        """The half-wavelengths of the minima, lowest first, from parabolas through three points."""
        values = self._logarithms(resultants)
        before, at, after = values[:-2], values[1:-1], values[2:]
        minima = np.flatnonzero((before > at) & (at <= after))
        n = minima[at[minima].argsort()]
        steps = (before[n] - after[n]) / (before[n] - 2 * at[n] + after[n]) / 2
        return [exp(x) for x in self._positions[n + 1] + steps * np.diff(self._positions)[n]]


class ConstrainedStrips:
    """`local` and `distortional` are the pure curves, or None if the section has no such mode."""

    def __init__(self, strips: Strips, lengths: Floats) -> None:
        self._matrices = Matrices(_relieved(strips, _STRETCHING_ACROSS))
        self._lengths = lengths
        modes, warping_share = self._modes_of_deformation()
        is_rigid = strips.distortion(modes.T) < RIGID / 2
        translations = modes[0::4] + 1j * modes[1::4]
        tangents = strips.chords / np.abs(strips.chords)
        sliding = np.abs(dot(tangents[:, None], translations[strips.ends[:, 0]])).max(axis=0)
        slides = sliding > SLIDING * np.abs(translations).max(axis=0)
        moves_folds = ~is_rigid & (warping_share > WARPING) & slides & strips.has_folds
        self._local = modes[:, ~is_rigid & ~moves_folds][:, :LOCAL_MODES]
        # A box cannot twist without shear, and has a lozenge mode instead. That is no buckling
        # mode of its own, so a section needs a fourth way to move its folds.
        has_mode = moves_folds.any() and (is_rigid | moves_folds).sum() > 3
        self.distortional = self._curve(modes[:, moves_folds]) if has_mode else None

    @cached_property
    def local(self) -> PureCurve | None:
        return self._curve(self._local) if self._local.size else None

    def _curve(self, modes: Floats) -> PureCurve:
        return PureCurve(self._matrices, modes, self._lengths)

    def _modes_of_deformation(self) -> tuple[Floats, Floats]:
        """[degree of freedom, mode], the longest first, and the share of warping in their C."""
        strips = self._matrices.strips
        count, chords = len(strips.ends), strips.chords
        rows, (first, second) = np.arange(count), strips.ends.T
        # Of each strip, v₂ - v₁ = 0 and u₂ - u₁ + k v b = 0, with k = 1 / diameter.
        constraints = np.zeros((2, count, len(strips.nodes), 4))
        for node, sign in ((first, -1), (second, 1)):
            constraints[0, rows, node, :2] = sign * as_columns(chords / np.abs(chords))
            constraints[1, rows, node, :2] = as_columns(chords) / strips.diameter / 2
            constraints[1, rows, node, 2] = sign
        # The warping has no axial force.
        axial = np.zeros((len(strips.nodes), 4))
        axial[:, 2] = strips.lumps[:, 0]
        halves = np.abs(chords) * strips.stiffness[:, 0, 0] / 2
        axial[:, 2] += totals(strips.ends, halves.repeat(2), len(axial))
        basis = null_space(
            np.vstack([constraints.reshape(2 * count, -1), axial.ravel() / axial.max()])
        )
        is_warping = np.arange(len(basis))[:, None] % 4 == 2
        in_plane, warping = basis * ~is_warping, basis * is_warping * strips.diameter
        B, *_, plate = self._matrices.projected(in_plane)[0].real
        membrane = self._matrices.projected(warping)[0][2].real
        # Turned over and shifted, since B is singular and the long modes have to be accurate.
        C = plate + membrane
        vectors = eigh(C, B + C * (pi / strips.diameter) ** 4)[1][:, ::-1]
        shares = [np.sum(vectors * (matrix @ vectors), axis=0) for matrix in (membrane, C)]
        return (in_plane + warping) @ vectors, shares[0] / shares[1].clip(1e-300)

    @cached_property
    def _rigid(self) -> tuple[Any, Floats]:
        strips = _relieved(self._matrices.strips, _BENDING_ACROSS)
        warping = np.eye(4 * len(strips.nodes))[:, 2::4]
        return Matrices(strips).projected(np.hstack([strips.rigid_motions, warping]))

    def rigid_factor(self, resultants: Floats, length: float) -> float:
        """λ of a section that keeps its shape. It warps freely, so shear strain is included."""
        (powers, unit), k = self._rigid, pi / length
        stiffness = np.tensordot(k ** np.arange(5), powers, 1)
        largest = eigh(k**2 * np.tensordot(resultants, unit, 1), stiffness, eigvals_only=True)[-1]
        return 1 / float(largest) if largest > 0 else inf


def _relieved(strips: Strips, strain: int) -> Strips:
    """With no stress for this strain, by static condensation.

    A constraint on a strain across the walls would otherwise give E / (1 - ν²) for E along them.
    """
    ABD, own = strips.stiffness, slice(strain, strain + 1)
    return replace(strips, stiffness=ABD - ABD[:, :, own] * ABD[:, own] / ABD[:, own, own])
