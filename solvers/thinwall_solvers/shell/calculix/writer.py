"""A System of quadratic elements, with all that acts on it, as the model of an input file.

Whatever is no shell has an energy that is a sum of squares, size × (form · dofs)² / 2. Each form
is tied by an equation to a bar of its own. It stretches that bar for a stiffness, moves all of it
for a mass, and sways its loaded tip for a geometric stiffness.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from ...arrays import Floats, Matrix, scatter
from ...frame.buckling import prestress
from ...frame.inertia import element_masses, negative_mass
from ..elimination import Elimination
from ..system import State, System
from .deck import Deck, address, line
from .nodes import rotations, translations
from .sections import add_rods, add_shells

# Terms below this share of the largest are round-off.
NOISE = 1e-12
# A geometric stiffness below this share of the loads times the section's size does not count.
SLIGHT = 1e-7
# The strain of a loaded bar. It would crush at the inverse of this factor.
BAR_STRAIN = 1e-4
# Its force over the largest load. It then sways so little that a preload does not stretch it.
BAR_FORCE = 1e6
# A spring moves by this share of what it holds, so that its own strain does not count in buckling.
SHRUNK = 0.01


class Writer:
    """Its unknowns are the translations of the nodes; for each node with a constrained rotation,
    what that differs by from the slopes around it; and the other dofs of the system."""

    def __init__(self, system: System, states: Sequence[State]) -> None:
        self.system, mesh = system, system.mesh
        self._count = 3 * len(mesh.nodes)
        self._size = min(own[0].section.size for own in system.shell.cuts.bounds.values())
        self._ends = mesh.nodes.min(axis=0) + np.outer([0, self._size], [1, 0, 0])
        used = np.setdiff1d(mesh.elements, mesh.elements[:, 1, 1])
        self.deck = deck = Deck(mesh.nodes, used)
        add_shells(deck, mesh)
        add_rods(deck, mesh)

        self._to_system, shears, lengths = self._unknowns()
        is_other = np.arange(len(lengths)) >= self._count + len(shears)
        solved = Elimination(system.rows @ self._to_system, lengths, is_other, system.yields)
        # A settlement is a share of one more dof, which each step moves.
        imposed = np.reshape([solved.imposed(own.imposed) for own in states], (-1, len(lengths)))
        self._from_free = sparse.hstack([solved.matrix, sparse.csr_matrix(imposed.T)], format="csr")
        self._dofs = np.append(solved.free, np.full(len(states), self._count))
        self._dofs[self._dofs >= self._count] = deck.scalars((self._dofs >= self._count).sum())
        self._settling = dict(zip(states, self._dofs[len(solved.free) :].tolist(), strict=True))
        deck.hold(np.array([dof for own, dof in self._settling.items() if not own.imposed.any()]))
        slaves = np.setdiff1d(np.arange(self._count), solved.free)
        deck.tie(slaves, self._from_free[slaves], self._dofs)

        strains = self._from_free[self._count : self._count + len(shears)]
        self._add_springs(strains, shears)
        springs = system.shell.springs
        self._add_springs(self._on_free(springs.matrix), springs.sizes)
        self._add_springs(*self._of_beams(system.beams.discrete.stiffness))

    def _unknowns(self) -> tuple[Matrix, Floats, Floats]:
        """From them to the system's dofs; the stiffness of each difference; and for each unknown a
        length that makes a displacement of it."""
        system, count = self.system, self._count
        moved, (turned, stiffness) = translations(system.mesh), rotations(system.mesh)
        held = np.unique(system.rows.indices)
        nodes = np.unique(held[(held < 2 * count) & (held % 6 > 2)] // 6)
        shears, axes = np.linalg.eigh(stiffness[nodes])
        own = np.arange(shears.size).reshape(-1, 3)
        differences = scatter(axes, 3 * nodes[:, None] + np.arange(3), own, (count, shears.size))
        on_nodes = sparse.bmat([[moved, None], [turned @ moved, differences]], format="csr")
        on_nodes = on_nodes[np.arange(2 * count).reshape(2, -1, 3).swapaxes(0, 1).ravel()]
        others = system.lengths[2 * count :]
        # With a short length, a constraint on a rotation is solved for its difference.
        short = min(plate.thickness for plate in system.mesh.plates) / 10
        lengths = np.concatenate([np.ones(count), np.full(shears.size, short), others])
        whole = sparse.block_diag([on_nodes, sparse.eye(len(others))], format="csr")
        return whole, shears.ravel(), lengths

    def _on_free(self, forms: Matrix, first: int = 0) -> Matrix:
        """From forms on the system's dofs, from the `first` on."""
        return forms @ self._to_system[first : first + forms.shape[1]] @ self._from_free

    def _of_beams(self, matrix: Matrix) -> tuple[Matrix, Floats]:
        """The forms and the sizes of a matrix of the frame."""
        dense = self.system.beams.restricted(matrix).toarray()
        lengths = self.system.lengths[self.system.shell.count :]
        sizes, vectors = np.linalg.eigh(dense / np.outer(lengths, lengths))
        kept = np.abs(sizes) > NOISE / 100 * np.abs(sizes).max(initial=0)
        forms = sparse.csr_matrix(vectors.T[kept] * lengths)
        return self._on_free(forms, self.system.shell.count), sizes[kept]

    def _tied(self, forms: Matrix, sizes: Floats) -> Iterator[tuple[Matrix, float]]:
        """Those that can move, each scaled to about `SHRUNK`, and so that its size is a power of
        ten. Then few materials serve them all."""
        largest = _largest(forms)
        for k in np.flatnonzero((largest > NOISE) & (sizes > 0)):
            size = 10.0 ** np.round(np.log10(sizes[k] * (largest[k] / SHRUNK) ** 2))
            yield forms[k] * np.sqrt(sizes[k] / size), float(size)

    def _add_springs(self, forms: Matrix, sizes: Floats) -> None:
        for form, stiffness in self._tied(forms, sizes):
            base, tip = self.deck.bar(self._ends, stiffness * self._size)
            self.deck.hold(np.append(base, tip[1:]))
            self.deck.tie(tip[:1], form, self._dofs)

    def add_masses(self, rotary_inertia: bool) -> None:
        masses, discrete = self.system.shell.masses, self.system.beams.discrete
        of_beams = -discrete.matrix(
            negative_mass(discrete, element_masses(discrete, rotary_inertia))
        )
        for terms in (self._on_free(masses.matrix), masses.sizes), self._of_beams(of_beams):
            for form, mass in self._tied(*terms):
                base, tip = self.deck.bar(self._ends, 1.0, mass / self._size)
                self.deck.hold(np.append(base[1:], tip[1:]))
                self.deck.tie(np.array([base[0], tip[0]]), sparse.vstack([form] * 2), self._dofs)

    def loads(self, state: State, scale: float, with_links: bool) -> list[str]:
        """The cards of a step."""
        on_unknowns = scale * (self._to_system.T @ state.forces)
        on_free = self._from_free[self._count :].T @ on_unknowns[self._count :]
        forces = np.zeros(max(self._count, self._dofs.max() + 1))
        forces[: self._count] = on_unknowns[: self._count]
        forces[self._dofs] += on_free
        forces[list(self._settling.values())] = 0
        loaded = np.flatnonzero(np.abs(forces) > NOISE * np.abs(forces).max())
        cards = [line(*address(dof), float(forces[dof])) for dof in loaded.tolist()]
        if links := list(self._links(state, scale)) if with_links else []:
            cards += "** Bars that give rigid links and beams their geometric stiffness", *links
        moves = [
            line(*address(dof), 1, scale * (own is state))
            for own, dof in self._settling.items()
            if own.imposed.any()
        ]
        return ["*CLOAD", *cards] * bool(cards) + ["*BOUNDARY", *moves] * bool(moves)

    def _links(self, state: State, scale: float) -> Iterator[str]:
        """A bar of length L under a tension N resists a sway with N / L."""
        system, size = self.system, self._size
        force = float(f"{scale * np.abs(np.append(state.forces, state.held)).max():.1g}") or 1.0
        terms = []
        for rows, forces in system.links(state):
            sizes, axes = np.linalg.eigh(rows.turning(forces))
            slots = np.arange(sizes.size).reshape(-1, 3)
            forms = scatter(axes.swapaxes(1, 2), slots, slots, (slots.size,) * 2) @ rows.rotations
            kept = scale * np.abs(sizes.ravel()) > SLIGHT * force * size
            terms.append((self._on_free(forms[kept]), sizes.ravel()[kept]))
        discrete = system.beams.discrete
        terms.append(self._of_beams(discrete.matrix(prestress(discrete, state.frame))))
        force *= BAR_FORCE
        for forms, sizes in terms:
            for k in np.flatnonzero(_largest(forms) > NOISE):
                base, tip = self.deck.bar(self._ends, force / BAR_STRAIN)
                self.deck.hold(np.append(base, tip[2]))
                sway = forms[k] * np.sqrt(scale * abs(sizes[k]) * size / force)
                self.deck.tie(tip[1:2], sway, self._dofs)
                yield line(*address(int(tip[0])), float(np.copysign(force, sizes[k])))


def _largest(forms: Matrix) -> Floats:
    entries, sizes = forms.tocoo(), np.zeros(forms.shape[0])
    np.maximum.at(sizes, entries.row, np.abs(entries.data))
    return sizes
