"""The elastic and geometric stiffness of finite strips (Cheung, 1976), for waves exp(ikx):

    (K_0 + k K_1 + k² K_2 + k³ K_3 + k⁴ K_4) d = λ k² G d,    k = π / half-wavelength

A node translates along y, along z and, a quarter wave ahead, along x; and it rotates about x.
Across a strip the membrane displacements u and v are linear, and the deflection w is cubic. The
strains are those of a Kirchhoff plate: u_x, v_s, u_s + v_x, -w_xx, -w_ss and -2 w_xs. Laminates
that couple normal and shear strains make the matrices complex, and their waves skew.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Floats, gauss_rule
from ..linalg.band import BandStorage, band_ranks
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
        self.blocks = blocks
        graph = sparse.csr_matrix(
            (np.ones(len(strips.ends)), tuple(strips.ends.T)), (len(strips.nodes),) * 2
        )
        rank = band_ranks(graph + graph.T)
        self.places = (4 * rank[:, None] + np.arange(4)).ravel()
        own = self.places[self.unknowns]
        rows, columns = np.broadcast_arrays(own[:, :, None], own[:, None])
        self._storage = BandStorage(rows.ravel(), columns.ravel(), self.size)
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
        band = self._storage.pack(blocks.ravel()).astype(self.dtype, copy=False)
        band[0, self.places] += nodal.ravel()
        return band

    def _geometric_blocks(self, resultants: Floats) -> tuple[Floats, Floats]:
        """-∫ σ t (u² + v² + w²) ds of each strip, and that of the stringers by node."""
        strips = self.strips
        compression = (
            -(strips.unit_stresses @ resultants)
            @ np.array([1 - _AT, _AT])
            * strips.thickness[:, None]
        )
        weighted = self.motions * (compression * self.weights)[..., None]
        return (
            (weighted.swapaxes(-1, -2) @ self.motions).sum(axis=0),
            np.outer(-strips.lumps[:, 1:] @ resultants, (1, 1, 1, 0)),
        )

    def geometric(self, resultants: Floats) -> Any:
        """G for N, My, Mz and B, as a lower band. It is positive in compression."""
        return self._assembled(*self._geometric_blocks(resultants))

    def spread(self, values: Floats) -> Floats:
        """From [strip, end, ...] to the points of `motions`."""
        return np.einsum("se...,ep->sp...", values, np.array([1 - _AT, _AT]))

    def sheared(self, flows: Floats) -> Any:
        """Likewise S in the work k S of a shear flow in each strip."""
        weighted = self.motions[2] * (flows[:, None] * self.weights)[..., None]
        half = weighted.swapaxes(-1, -2) @ self.strips.shapes(_AT, 1)[2]
        return 1j * self._storage.pack((half - half.swapaxes(-1, -2)).ravel())

    def projected(self, basis: Floats) -> tuple[Any, Floats]:
        """K_0 to K_4, and G of unit N, My, Mz and B, for a basis [degree of freedom, shape]."""
        own = basis[self.unknowns]

        def project(blocks: Any, nodal: Floats) -> Any:
            strips = own.reshape(-1, basis.shape[1]).T @ (blocks @ own).reshape(-1, basis.shape[1])
            return strips + basis.T @ (nodal.reshape(-1, 1) * basis)

        stringers = self.strips.lumps[:, 0]
        return (
            np.array(
                [
                    project(blocks, np.outer(stringers, (0, 0, n == 2, 0)))
                    for n, blocks in enumerate(self.blocks)
                ]
            ),
            np.array([project(*self._geometric_blocks(unit)) for unit in np.eye(4)]),
        )

    def lowest(self, k: float, geometric: Any) -> tuple[float, Any, float]:
        """The lowest λ at the wave number k, its mode, and the share of the mode's strain energy
        that is stretching along the member."""
        stiffness = (self.powers @ k ** np.arange(5)).T
        factor, vector, energy = lowest_root(stiffness, k**2 * geometric, self.last + self.noise)
        self.last, mode = vector, vector[self.places]
        stretch = np.abs(k * self.along @ mode[self.unknowns][..., None]) ** 2
        return factor, mode, float(stretch.sum()) / energy
