"""The lowest positive roots of det(K + factor G) = 0, with none skipped.

K is positive definite; G is symmetric and of any sign.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from ..arrays import Floats, Ints, Matrix, to_dense
from ..errors import ConvergenceError
from .errors import NotPositiveDefinite
from .frontal import Cholesky, Dissection
from .lanczos import BLOCK, ROUND_OFF, Lanczos, RitzPairs

DENSE_LIMIT = 400
# Roots closer together than this ratio are one cluster, whose order is immaterial.
CLUSTER = 1e-4
# Round-off may set a Sturm count and a root this far apart, where stiffnesses differ a great deal.
WIDEST_CLUSTER = 5e-3
# The residual of a mode, as a share. The error of its root is about the square of that.
TOLERANCE = 1e-7
# A search takes so many steps of Lanczos before it tries a better shift, at most so many times.
STEPS, ROUNDS = 16, 40
# The first shift, as a share of a guess of the first root.
BELOW_GUESS = 0.95


@dataclass(frozen=True)
class Roots:
    factors: Floats
    vectors: Floats
    """One column a root, scaled to x^T K x = 1."""
    needed_shift: bool = False


class Pencil:
    """Raises NotPositiveDefinite if K is not."""

    def __init__(
        self,
        stiffness: Matrix,
        geometric: Matrix,
        layout: Callable[[], tuple[Ints, Floats]],
        factors: object = None,
    ) -> None:
        """`layout` gives the groups and the places of a Dissection. If K has been factored by
        fronts already, its `factors` save that work."""
        self.stiffness, self.geometric = stiffness, geometric
        self._is_small = stiffness.shape[0] <= DENSE_LIMIT or isinstance(stiffness, np.ndarray)
        if not self._is_small:
            if not isinstance(factors, Cholesky):
                factors = Dissection(stiffness, *layout(), geometric).cholesky(stiffness)
            self._factors = factors
            return
        self._lower, failed = lapack.dpotrf(to_dense(stiffness), lower=True)
        if failed:
            raise NotPositiveDefinite
        self._reduced = np.tril(lapack.dsygst(-to_dense(geometric), self._lower, lower=True)[0])

    def lowest(
        self,
        count: int,
        ceiling: float,
        sign: int = 1,
        guess: float = 0.0,
        tolerance: float = TOLERANCE,
        is_wanted: Callable[[Floats], bool] = lambda _: True,
        start: Floats | None = None,
    ) -> Roots:
        """Up to `count` roots below `ceiling`, with G times `sign`. A `guess` of the first one, as
        from a coarser mesh, only saves time, and so do estimates of the modes to `start` from,
        in fewer columns than a BLOCK. Roots that are not wanted, as those of a mesh that will be
        refined, get no Sturm count."""
        if not self._is_small:
            geometric = self.geometric if sign == 1 else sign * self.geometric
            search = _Search(self.stiffness, geometric, self._factors, count, ceiling, tolerance)
            return search.roots(guess, start, is_wanted)
        size = len(self._reduced)
        inverses, vectors, found, _, failed = lapack.dsyevx(
            sign * self._reduced, range="I", lower=True, il=max(size - count, 0) + 1, iu=size
        )
        if failed or found < min(count, size):  # a cluster that the range cuts through
            inverses, vectors = np.linalg.eigh(sign * self._reduced)
            found = size
        order = np.argsort(-inverses[:found])[:count]
        order = order[inverses[order] > max(1 / ceiling, 1e-13 * np.linalg.norm(self._reduced))]
        modes = blas.dtrsm(1.0, self._lower, vectors[:, order], lower=True, trans_a=1)
        return Roots(1 / inverses[order], modes)


class _Search:
    """For the largest eigenvalues 1 / (root - shift) of -L⁻¹ G L⁻ᵀ, with L Lᵀ = K + shift G.

    That L exists shows that no root is below the shift. Crowded roots separate near a shift, and
    so do roots that are dwarfed by those of the other sign.
    """

    def __init__(
        self,
        stiffness: Matrix,
        geometric: Matrix,
        factors: Cholesky,
        count: int,
        ceiling: float,
        tolerance: float,
    ) -> None:
        self.stiffness, self.geometric = stiffness, geometric
        self.unshifted = self.factors = factors
        self.count, self.ceiling, self.tolerance = count, ceiling, tolerance
        self.shift, self.is_counted, self.is_bisected = 0.0, bool(np.isinf(ceiling)), False
        self.inverses: Floats = np.empty(0)
        self.basis: Floats = np.empty((stiffness.shape[0], 0))

    def roots(
        self, guess: float, start: Floats | None, is_wanted: Callable[[Floats], bool]
    ) -> Roots:
        """Repeated on what is left, until a Sturm count agrees."""
        if self.count == 0 or self.geometric.nnz == 0:
            return Roots(self.inverses, self.basis)
        if 0 < guess < self.ceiling:
            self._shift_below(guess, (1 - BELOW_GUESS) * guess)
        cluster = CLUSTER
        for _ in range(self.count + 6):
            new, start = self._more(start), None
            if self.count == 0:
                return Roots(self.inverses, self.basis)
            good = new.converged | (new.errors <= self.tolerance * new.values)
            self.inverses = inverses = np.append(self.inverses, new.values[good])
            self.basis = np.hstack([self.basis, new.vectors[:, good]])
            positive = np.count_nonzero(inverses > ROUND_OFF * inverses.max(initial=0))
            order = np.argsort(-inverses)[:positive]
            roots, order = self.shift + 1 / inverses[order], order[: self.count]
            # A mass matrix may have fewer roots than were asked for.
            if len(roots) >= self.count or (
                len(roots) and new.converged and np.isinf(self.ceiling)
            ):
                # A search that finds only higher roots shows that the count was off.
                if new.converged and new.values[0] < inverses[order[-1]]:
                    cluster = min(4 * cluster, WIDEST_CLUSTER)
                check = roots[len(order) - 1] * (1 - cluster)
                found = np.count_nonzero(roots < check * (1 + cluster / 2))
                if not is_wanted(roots[: self.count]) or self._roots_below(check) <= found:
                    modes = self.factors.backward(self.basis[:, order])
                    modes /= np.sqrt((modes * (self.stiffness @ modes)).sum(axis=0))
                    return Roots(roots[: self.count], modes, self.shift > 0)
        raise ConvergenceError(
            "the lowest modes could not all be found. Ask for fewer modes, and check the model for "
            "members that are far shorter or stiffer than their neighbors."
        )

    def _more(self, like: Floats | None) -> RitzPairs:
        """The largest eigenvalues that have not been found yet."""
        lanczos = Lanczos(self._apply, self.basis, self.count, self._start(like))
        for _ in range(ROUNDS):
            pairs = lanczos.largest(self.count, self.tolerance, STEPS + self.count // 2)
            if not self.is_counted:
                self.is_counted = True
                below = np.count_nonzero(pairs.values * (self.ceiling - self.shift) > 1)
                if below < self.count:
                    self.count = min(self.count, self._roots_below(self.ceiling))
                    if self.count:
                        pairs = lanczos.largest(self.count, self.tolerance, 1)
            if pairs.converged or not self.count:
                break
            if self.inverses.size:
                continue
            # Some noise keeps a trace of the modes that the estimates lack.
            random = np.random.default_rng(0)
            start: Floats = pairs.vectors @ random.standard_normal((len(pairs.values), BLOCK))
            start += 0.01 * start.std() * random.standard_normal(start.shape)
            forces = self.geometric @ self.factors.backward(start)
            if self._shift_closer(pairs):
                start = self.factors.forward(forces)
                lanczos = Lanczos(self._apply, self.basis, self.count, start)
                pairs = lanczos.largest(self.count, self.tolerance, 1)
        return pairs

    def _start(self, like: Floats | None) -> Floats | None:
        """Random columns fill the block, and bring in the modes that the estimates lack."""
        if like is None:
            return None
        noise = np.random.default_rng(0).standard_normal((len(like), BLOCK - like.shape[1]))
        return np.hstack([self.factors.forward(self.geometric @ like), noise])

    def _apply(self, vectors: Floats) -> Floats:
        return self.factors.forward(-(self.geometric @ self.factors.backward(vectors)))

    def _shift_closer(self, pairs: RitzPairs) -> bool:
        """If that is worth a factorization."""
        largest, error, least = pairs.values[0], pairs.errors[0], pairs.values[-1]
        if largest <= error:
            if self.is_bisected or np.isinf(self.ceiling):
                return False
            self.is_bisected = True
            first = self._first_by_bisection()
            return self._shift_below(first, 0.01 * first)
        first = self.shift + 1 / largest
        spread = 1 / least - 1 / largest if least > 0 else np.inf
        margin = 1 / largest - 1 / (largest + error) + 0.1 * spread + CLUSTER * first
        if not self.shift and np.isfinite(self.ceiling):
            return self._shift_below(first, min(margin, first / 2))
        return margin < 0.25 / largest and self._shift_below(first, margin)

    def _shift_below(self, first: float, margin: float) -> bool:
        """Backs off until no root is below the shift. Returns whether it has risen."""
        if first - margin <= self.shift:
            return False
        cholesky = self.factors.dissection.cholesky
        self.factors = self.unshifted  # frees the memory of the last shift
        while (shift := first - margin) > self.shift:
            try:
                self.factors, self.shift = cholesky(*self._at(shift)), shift
                return True
            except NotPositiveDefinite:
                margin *= 4
        if self.shift:
            self.factors = cholesky(*self._at(self.shift))
        return False

    def _first_by_bisection(self) -> float:
        """From below, within a tenth."""
        stable, unstable = self.ceiling / 1e6, self.ceiling
        while self._roots_below(stable):
            stable, unstable = stable / 1e3, stable
        while unstable > 1.1 * stable:
            middle = float(np.sqrt(stable * unstable))
            stable, unstable = (stable, middle) if self._roots_below(middle) else (middle, unstable)
        return stable

    def _roots_below(self, factor: float) -> int:
        return self.factors.dissection.count_negative_eigenvalues(*self._at(factor))

    def _at(self, factor: float) -> tuple[Matrix, Matrix]:
        """K and factor G, which shares the indices of G."""
        G = sparse.csr_matrix(self.geometric)
        return self.stiffness, sparse.csr_matrix((factor * G.data, G.indices, G.indptr), G.shape)
