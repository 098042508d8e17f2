"""Raise the order of the elements, and then their number, until the answer has converged.

The estimate of the error is the change from the mesh before. That is mostly on the safe side, for
the error of elements of high order falls by more than half from one mesh to the next.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..findings import Finding, listed
from ..model.member import Member
from ..model.model import Model
from ..progress import span_of_work
from .element import Elements
from .mesh import ShellMesh
from .meshing import Layout
from .plates import plate_stiffness

# So many unknowns fit in 4 GB, at the usual order. A higher one couples more, and gets fewer.
MAX_UNKNOWNS = 150_000
TOLERANCE = 0.01
# Meshes below the usual order may agree by chance, so they get this share of the tolerance.
AT_FIRST = 0.25
# The order and the fineness of each mesh.
LEVELS = ((2, 1.0), (3, 1.0), (4, 1.0), (5, 1.0), (6, 1.0), (6, 1.5), (6, 2.25), (6, 3.4))
# A mesh of this order follows a buckle in the walls within the tolerance.
USUAL_ORDER = 4
# Of the shortest wave that could buckle, the radians that an element may have for each order. Real
# buckles are about twice as long as that wave.
RADIANS = 2.6

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Trial(Generic[Found]):
    """The answer on one mesh."""

    found: Found
    measures: Floats
    """The error is that of the first."""
    weights: Floats
    """By which the change of each counts against the tolerance."""
    hides_waves: bool = False


@dataclass(frozen=True, eq=False)
class Converged(Generic[Found]):
    found: Found
    error: float
    findings: tuple[Finding, ...]


class Meshes:
    """Those within the limit on unknowns. Refuses at once if one of the usual order is not."""

    def __init__(self, model: Model, members: Collection[Member]) -> None:
        self._model, self.members, self._layouts = model, members, dict[float, Layout]()
        # Around an opening, the first order would only agree with the next by chance.
        self.levels = LEVELS[any(own.member in members for own in model.openings) :]
        if (count := self._unknowns(USUAL_ORDER, LEVELS[0][1])) > MAX_UNKNOWNS:
            raise InputError(
                f"the shell model of {self.names} would have {count:,} unknowns or more, and the "
                f"limit is {MAX_UNKNOWNS:,}. Choose fewer shell members, or draw the part that "
                "matters as a member of its own. The rest stays beams."
            )

    @property
    def names(self) -> str:
        return listed(member.name for member in self.members)

    def _unknowns(self, order: int, fineness: float) -> int:
        if fineness not in self._layouts:
            self._layouts[fineness] = Layout(self._model, self.members, fineness)
        return self._layouts[fineness].unknowns(order, MAX_UNKNOWNS)

    def __iter__(self) -> Iterator[ShellMesh]:
        for order, fineness in self.levels:
            coupling = max((order + 2) / (USUAL_ORDER + 2), 1) ** 2
            if self._unknowns(order, fineness) * coupling > MAX_UNKNOWNS:
                return
            yield self._layouts[fineness].mesh(order)


def converge(
    meshes: Meshes, solve: Callable[[ShellMesh, Floats], Trial[Found]]
) -> Converged[Found]:
    """`solve` also gets the measures of the mesh before, if any."""
    before: Floats = np.empty(0)
    error, level, trial = 1.0, 0, None
    for level, mesh in enumerate(meshes):
        trial = None  # frees the memory of the mesh before
        with span_of_work(1 - 0.6**level, 1 - 0.6 ** (level + 1)):
            trial = solve(mesh, before)
        changes, before = _changes(before, trial.measures), trial.measures
        error = float(changes[:1].sum())
        worst = (changes[: len(trial.weights)] * trial.weights).max(initial=0)
        allowed = TOLERANCE * (AT_FIRST if mesh.order < USUAL_ORDER else 1)
        if level and worst <= allowed and not trial.hides_waves:
            return Converged(trial.found, error, mesh.findings)
    assert trial
    text = "The shell model of {members} has not converged: "
    if error > TOLERANCE:
        text += "its last refinement changed the answer by {change}%. "
    elif worst > allowed:
        text += "its last refinement still changed more than the main answer. "
    else:
        text += "its walls may buckle in waves that are too short for its mesh. "
    if level + 1 < len(meshes.levels):
        text += "The limit on unknowns allows no finer mesh. Choose fewer shell members."
    else:
        text += "Look for a load or a support on a single point, and spread it over a length."
    finding = Finding(text, members=meshes.names, change=float(f"{100 * error:.2g}"))
    return Converged(trial.found, error, (*mesh.findings, finding))


def _changes(before: Floats, after: Floats) -> Floats:
    """As shares. A root that only one of two meshes has counts in full."""
    changes, both = np.ones(max(len(before), len(after))), min(len(before), len(after))
    sizes = np.maximum(np.abs(before[:both]), np.abs(after[:both]))
    changes[:both] = np.abs(after[:both] - before[:both]) / np.where(sizes > 0, sizes, 1)
    return changes


def hides_waves(elements: Elements, forces: Floats) -> bool:
    """Whether some element is too long for the waves that its membrane forces [element, 3] could
    buckle. A mode that the mesh cannot form shows in no eigenvalue, so this asks the plate's
    equation instead: under a compression N, waves exp(ikx) are stable if D k² > N."""
    mesh = elements.mesh
    D = np.array([plate_stiffness(plate).diagonal()[3:5] for plate in mesh.plates])[mesh.plate]
    along, across = forces[:, :2].T / D.T
    shear = forces[:, 2] / np.sqrt(D.prod(axis=1))
    squares = np.hypot((along - across) / 2, shear) - (along + across) / 2
    places = mesh.nodes[mesh.elements]
    sides = [np.linalg.norm(np.diff(places, axis=k), axis=-1).sum(axis=k) for k in (1, 2)]
    longest = np.max(sides, axis=(0, 2))
    return bool((squares * longest**2 > (RADIANS * mesh.order) ** 2).any())
