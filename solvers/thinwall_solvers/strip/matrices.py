"""Stiffnesses for waves exp(ikx) along the member (Cheung, 1976), as polynomials in k.

A node moves along y, along z and, a quarter wave ahead, along x; and it turns about x. Across a
strip the membrane motions are linear and the deflection is cubic. Laminates that couple normal
and shear strains make the matrices complex, and their waves skew.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..arrays import Floats, gauss_rule
from .mesh import Strips
from .pencil import lowest_root

_AT, _WEIGHTS = gauss_rule(4)


class Matrices:
    def __init__(self, strips: Strips) -> None:
        self.strips = strips
        self.size = 4 * len(strips.nodes)
        self.unknowns = strips.unknowns
        self.motions, slopes, bends = (strips.shapes(_AT, order) for order in range(3))
        self.weights = np.abs(strips.chords)[:, None] * _WEIGHTS
        along, across, out = self.motions
        # [power of k, strip, point, strain, 8]
        strains = np.zeros((3, *self.weights.shape, 6, 8), complex)
        strains[0, ..., 1, :] = slopes[1]
        strains[0, ..., 2, :] = 1j * slopes[0]
        strains[0, ..., 4, :] = -bends[2]
        strains[1, ..., 0, :] = -along
        strains[1, ..., 2, :] = 1j * across
        strains[1, ..., 5, :] = -2j * slopes[2]
        strains[2, ..., 3, :] = out
        stresses = (strips.stiffness[:, None] @ strains * self.weights[..., None, None]).reshape(
            3, -1, 24, 8
        )
        products = strains.reshape(3, 1, -1, 24, 8).conj().swapaxes(-1, -2) @ stresses
        blocks = np.array(
            [sum(products[a, n - a] for a in range(3) if 0 <= n - a < 3) for n in range(5)]
        )
        if (
            np.abs(strips.stiffness[:, [0, 1, 3, 4]][..., [2, 5]]).max()
            < 1e-12 * strips.stiffness.max()
        ):
            blocks = blocks.real
        graph = sparse.csr_matrix(
            (np.ones(len(strips.ends)), tuple(strips.ends.T)), (len(strips.nodes),) * 2
        )
        rank = np.argsort(reverse_cuthill_mckee((graph + graph.T).tocsr(), symmetric_mode=True))
        self.places = (4 * rank[:, None] + np.arange(4)).ravel()
        self.dtype = blocks.dtype
        self.powers = np.stack(
            [
                self._assembled(own, np.outer(strips.lumps[:, 0], (0, 0, n == 2, 0))).T
                for n, own in enumerate(blocks)
            ],
            axis=-1,
        )
        self.along = along * np.sqrt(self.weights * strips.stiffness[:, :1, 0])[..., None]
        # The noise gives every mode a share in the start, whatever the symmetry of the last one.
        self.last = self.noise = 1e-4 * np.random.default_rng(0).standard_normal(self.size).astype(
            self.dtype
        )

    def _assembled(self, blocks: Any, nodal: Floats) -> Any:
        """As a lower band."""
        own = self.places[self.unknowns]
        below, column = np.broadcast_arrays(own[:, :, None] - own[:, None], own[:, None])
        band = np.zeros((below.max() + 1, self.size), self.dtype, order="F")
        np.add.at(band, (below[below >= 0], column[below >= 0]), blocks[below >= 0])
        band[0, self.places] += nodal.ravel()
        return band

    def softening(self, resultants: Floats) -> Any:
        """To be multiplied by k², for N, My, Mz and B."""
        strips = self.strips
        flow = (
            -(strips.unit_stresses @ resultants)
            @ np.array([1 - _AT, _AT])
            * strips.thickness[:, None]
        )
        blocks = (
            (self.motions * (flow * self.weights)[..., None]).swapaxes(-1, -2) @ self.motions
        ).sum(axis=0)
        return self._assembled(blocks, np.outer(-strips.lumps[:, 1:] @ resultants, (1, 1, 1, 0)))

    def lowest(self, k: float, softening: Any, held: Any = None) -> tuple[float, Any, float]:
        """The factor, its mode, and the share of its energy that is stretching along the member."""
        stiffness = (self.powers @ k ** np.arange(5)).T
        if held is not None:
            stiffness = stiffness - k**2 * held
        factor, self.last, energy = lowest_root(stiffness, k**2 * softening, self.last + self.noise)
        mode = self.last[self.places]
        stretch = np.abs(k * self.along @ mode[self.unknowns][..., None]) ** 2
        return factor, mode, float(stretch.sum()) / energy
