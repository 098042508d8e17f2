"""Bars that go slack, and supports that lift off.

Each has a gap: the length by which a bar's ends come closer without force, or the height to which
a support is left. A gap is an imposed strain or settlement of the frame in which all of them hold,
so one factorization serves any state. `linalg.complementarity` finds the gaps.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats, Matrix, first_of_each, scatter, to_dense, totals
from ..errors import MechanismError
from ..findings import listed
from ..linalg.complementarity import Unbounded, open_gaps
from .discretization import Discretization
from .loading import Loading

# A force below this share of the largest in the frame is none.
NO_FORCE = 1e-7
# A stiffness below this share of the terms that it is the difference of is none.
NO_STIFFNESS = 1e-14


class OneWay:
    """The gaps are those of the bars' spans, between their joints, and then of the supports."""

    def __init__(self, discrete: Discretization) -> None:
        self.discrete, structure, mesh = discrete, discrete.structure, discrete.mesh
        signs = np.array([s.signs for s in structure.frame.supports]).reshape(-1, 7)
        self.support, self.freedom = np.nonzero(signs)
        self.sign = signs[self.support, self.freedom]
        self.elements = np.flatnonzero(structure.members.tension_only[discrete.member])
        starts = np.ones(len(mesh.x), dtype=bool) if mesh.primary is None else mesh.primary
        self.span = np.cumsum(starts[mesh.left[self.elements]]).astype(int) - 1
        self.first = self.elements[first_of_each(self.span)]
        self.length = totals(self.span, discrete.length[self.elements])
        self.EA = structure.members.EA[discrete.member[self.first]]
        self.count = len(self.first) + len(self.support)

    def forces(self, resultants: Floats, reactions: Floats) -> tuple[Floats, Floats]:
        """Across each gap, and what is round-off in it."""
        extent = self.discrete.structure.members.extent
        levers = np.repeat([1, extent], 3)
        largest = max(
            np.abs(own[..., :6] / levers).max(initial=0) for own in (resultants, reactions)
        )
        pushes = self.sign * reactions[self.support, self.freedom]
        noise = NO_FORCE * largest * np.append(np.ones(len(self.first)), levers[self.freedom])
        return np.append(resultants[self.first, 0, 0], pushes), noise

    def gaps(
        self, resultants: Floats, reactions: Floats, stiffness: Floats | None = None
    ) -> Floats:
        """From the state in which all are closed. `stiffness` is by default that of first order."""
        stiffness = self.stiffness if stiffness is None else stiffness
        return self.gaps_under(*self.forces(resultants, reactions), stiffness)

    def gaps_under(self, forces: Floats, noise: Floats, stiffness: Floats) -> Floats:
        scale = self._scale
        forces, noise, stiffness = scale * forces, scale * noise, stiffness * scale * scale[:, None]
        if states := self.discrete.structure.frame.bar_states:
            slack, gaps = np.array(states.slack, dtype=bool), np.zeros(self.count)
            strengths, motions = np.linalg.eigh(stiffness[np.ix_(slack, slack)])
            strengths[np.abs(strengths) < self.floor[slack] @ motions**2] = np.inf
            gaps[slack] = -motions @ (forces[slack] @ motions / strengths)
            return scale * gaps
        try:
            return scale * open_gaps(stiffness, forces, noise, self.floor)
        except Unbounded as error:
            raise MechanismError(self._refusal(error.direction)) from None

    def opened(self, loading: Loading, gaps: Floats) -> Loading:
        strains = np.zeros((len(self.discrete.member), 3))
        strains[self.elements, 0] = -(gaps[: len(self.first)] / self.length)[self.span]
        return loading.imposing(self.discrete, strains, self._lifts @ gaps)

    @cached_property
    def elongations(self) -> Matrix:
        """[gap, dof]: that of each span; nothing for a support."""
        freedoms = self.discrete.freedoms
        rows, dofs = freedoms.element_links(self.elements)[:, 7:8], freedoms.element_dofs
        shape = self.count, freedoms.count
        return scatter(rows, self.span[:, None], dofs[self.elements], shape, freedoms.dense)

    @cached_property
    def springs(self) -> Floats:
        """[gap]: EA / l of each span."""
        return np.append(self.EA / self.length, np.zeros(len(self.support)))

    @cached_property
    def stiffness(self) -> Floats:
        """F: the forces across the gaps, for a unit opening of each."""
        free = self.discrete.constraints.free
        return self.condensed(self.discrete.whole_stiffness, free, self.discrete.solve)

    def condensed(self, whole: Matrix, free: Matrix, solve: Callable[[Floats], Floats]) -> Floats:
        """F for the stiffness `whole`, on all nodal dofs and any more; `solve` is on the `free`.

        With the lifts D and the elongations B, the dofs are d = free q + D g. Their energy is
        d K d / 2 + Σ k g (B d + g / 2), and q is eliminated from it.
        """
        more = ((0, whole.shape[0] - len(self._lifted)), (0, 0))
        lifted, pulls = (np.pad(own, more) for own in (self._lifted, self._pulls))
        loads = whole @ lifted + pulls
        own = lifted.T @ loads + pulls.T @ lifted + np.diag(self.springs)
        stiffness = own - (free.T @ loads).T @ solve(free.T @ loads)
        return (stiffness + stiffness.T) / 2

    @cached_property
    def _lifts(self) -> Floats:
        """[support, 7, gap]"""
        lifts = np.zeros((*self.discrete.structure.fixed.shape, self.count))
        lifts[self.support, self.freedom, np.arange(len(self.first), self.count)] = self.sign
        return lifts

    @cached_property
    def _lifted(self) -> Floats:
        return self.discrete.settled(self._lifts)

    @cached_property
    def _pulls(self) -> Floats:
        return to_dense(sparse.diags(self.springs) @ self.elongations).T

    @cached_property
    def _scale(self) -> Floats:
        """Brings the stiffness of each gap, with all else held, to about 1."""
        sizes = self.springs + self.discrete.whole_stiffness.diagonal() @ self._lifted**2
        return np.where(sizes > 0, sizes, np.inf) ** -0.5

    @cached_property
    def floor(self) -> Floats:
        """The round-off in F, as a share of each gap's stiffness with all else held."""
        whole, free = self.discrete.whole_stiffness, self.discrete.constraints.free
        moved = self._lifted - free @ self.discrete.solve(
            free.T @ (whole @ self._lifted + self._pulls)
        )
        return NO_STIFFNESS * (100 + whole.diagonal() @ moved**2 * self._scale**2)

    def _refusal(self, direction: Floats) -> str:
        frame, opens = self.discrete.structure.frame, direction > 1e-3 * direction.max()
        bars = self.discrete.member[self.first[opens[: len(self.first)]]]
        supports = self.support[opens[len(self.first) :]]
        causes = [f"{listed(frame.members[k].name for k in bars)} slack"] if len(bars) else []
        if len(supports):
            causes.append(f"{listed(frame.supports[k].name for k in supports)} lifted off")
        return (
            f"with {' and '.join(causes)}, it is a mechanism under these loads. "
            "Add a brace or a support that acts the other way, or more weight."
        )
