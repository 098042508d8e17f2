"""The largest eigenvalues of a symmetric operator, by block Lanczos with thick restarts (Wu and
Simon, SIAM J. Matrix Anal. Appl. 22, 2000).

scipy's ARPACK takes one vector at a time, which costs half as much as four do, misses the twin of
a double root, and gives no estimates before it has converged.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..arrays import Floats
from ..progress import checkpoint

BLOCK = 4
# Beside the wanted vectors, a restart keeps so many, and makes room for at least so many more.
SPARE, ROOM = 12, 48
# Of the largest eigenvalue: a smaller one is zero.
ROUND_OFF = 1e-13


@dataclass(frozen=True)
class RitzPairs:
    values: Floats
    """The largest first. The eigenvalue of the same rank is no smaller."""
    errors: Floats
    """An eigenvalue lies this near to each."""
    vectors: Floats
    converged: bool


class Lanczos:
    def __init__(
        self, operator: Callable[[Floats], Floats], known: Floats, count: int, start: Floats | None
    ) -> None:
        """It looks outside the span of the orthonormal columns `known`."""
        self._operator, self._known = operator, known
        size = len(known)
        self._random = np.random.default_rng(known.shape[1])
        room = min(count + SPARE + max(ROOM, count), size - known.shape[1])
        self._basis = np.empty((room, size))
        self._projection = np.zeros((room, room))
        self._used = 0
        block = self._random.standard_normal((BLOCK, size)) if start is None else start.T
        self._next = self._orthonormal(block)[0]

    def largest(self, count: int, tolerance: float, steps: int) -> RitzPairs:
        """Goes on for at most so many steps, until the errors are within that share."""
        for _ in range(steps):
            checkpoint()
            if self._used + 2 * BLOCK > len(self._basis):
                self._restart(min(count + SPARE, len(self._basis) - 2 * BLOCK))
            coupling = self._step()
            values, amounts = self._ritz()
            errors = np.linalg.norm(coupling @ amounts[-BLOCK:, :count], axis=0)
            allowed = np.maximum(tolerance * values[:count], ROUND_OFF * values[0])
            if converged := len(errors) == count and bool((errors <= allowed).all()):
                break
        vectors = (amounts[:, :count].T @ self._basis[: self._used]).T
        return RitzPairs(values[:count], errors, vectors, converged)

    def _step(self) -> Floats:
        """Returns how the next block is coupled to this one."""
        new = slice(self._used, self._used + BLOCK)
        self._basis[new], self._used = self._next, new.stop
        image = np.ascontiguousarray(self._operator(self._next.T).T)
        self._next, coupling, self._projection[new, : new.stop] = self._orthonormal(image)
        return coupling

    def _orthonormal(self, block: Floats) -> tuple[Floats, Floats, Floats]:
        """Q, R and H with block = H basis + Rᵀ Q, in rows. One pass leaves round-off, which is
        all there is once the basis holds all that the operator reaches."""
        basis, known = self._basis[: self._used], self._known
        along, upper = np.zeros((BLOCK, self._used)), np.eye(BLOCK)
        for _ in range(2):
            shares = block @ basis.T
            block = block - shares @ basis
            if known.size:
                block -= (block @ known) @ known.T
            if (empty := ~block.any(axis=1)).any():
                block[empty] = 1e-100 * self._random.standard_normal(block[empty].shape)
            columns, factor = linalg.qr(block.T, mode="economic", check_finite=False)
            block, along, upper = columns.T, along + upper.T @ shares, factor @ upper
        return block, upper, along

    def _ritz(self) -> tuple[Floats, Floats]:
        values, amounts = np.linalg.eigh(self._projection[: self._used, : self._used])
        return values[::-1], np.ascontiguousarray(amounts[:, ::-1])

    def _restart(self, kept: int) -> None:
        values, amounts = self._ritz()
        self._basis[:kept] = amounts[:, :kept].T @ self._basis[: self._used]
        self._projection[:kept, :kept], self._used = np.diag(values[:kept]), kept
