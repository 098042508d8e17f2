"""Raise the order of the elements, and then their number, until the answer has converged.

The estimate of the error is the change from the mesh before. That is mostly on the safe side, for
the error of elements of high order falls by more than half from one mesh to the next.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Generic, TypeVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..findings import Finding, listed
from ..model.attachments import Foundation, LineMass
from ..model.loads import LineLoad
from ..model.member import Member
from ..model.model import Model
from ..progress import span_of_work
from .element import Elements
from .mesh import ShellMesh
from .meshing import Layout, stretched
from .plates import plate_stiffness

# So many unknowns fit in 4 GB, at the usual order. A higher one couples more, and gets fewer.
MAX_UNKNOWNS = 150_000
# So does a member that is held along its length, if its cuts have more elements than this.
NARROW_CUT = 4
TOLERANCE = 0.01
# Meshes below the usual order may agree by chance, so they get this share of the tolerance.
AT_FIRST = 0.25
# The order and the fineness of each mesh.
LEVELS = ((2, 1.0), (3, 1.0), (4, 1.0), (5, 1.0), (6, 1.0), (6, 1.5), (6, 2.25), (6, 3.4))
# A mesh of this order follows a buckle in the walls within the tolerance.
USUAL_ORDER = 4
HIGHEST_ORDER = LEVELS[-1][0]
# Of the shortest wave that could buckle, the radians that an element may have for each order. Real
# buckles are about twice as long as that wave.
RADIANS = 2.6
# A mesh with more unknowns starts with longer elements, by up to this factor and in such steps.
FEW_UNKNOWNS, MAX_STRETCH, STEP = 20_000, 8.0, 1.25

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Trial(Generic[Found]):
    """The answer on one mesh."""

    found: Found
    measures: Floats
    """The error is that of the first."""
    weights: Floats
    """By which the change of each counts against the tolerance."""
    wave_order: float = 0.0
    """The order that its elements would need for the waves that could buckle."""


@dataclass(frozen=True, eq=False)
class Converged(Generic[Found]):
    found: Found
    error: float
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Level:
    index: int
    """In LEVELS."""
    stretch: float
    """Away from cuts and openings, the elements are so many times as long as usual."""

    @property
    def order(self) -> int:
        return LEVELS[self.index][0]


class Meshes:
    """Those within the limit on unknowns. Refuses at once if one of the usual order is not.

    Slender members start with long elements, and keep them unless their walls could buckle.
    """

    def __init__(self, model: Model, members: Collection[Member]) -> None:
        self._model, self.members = model, members
        self._layouts: dict[tuple[float, float], Layout] = {}
        usual = self._unknowns(USUAL_ORDER, LEVELS[0][1], 1.0)
        self.first = self._start(_worthwhile(min(usual / FEW_UNKNOWNS, MAX_STRETCH)), MAX_STRETCH)

    @property
    def names(self) -> str:
        return listed(member.name for member in self.members)

    def mesh(self, level: Level) -> ShellMesh:
        return self._layout(LEVELS[level.index][1], level.stretch).mesh(level.order)

    def after(self, level: Level, wave_order: float) -> Level | None:
        """The next one, given the order that the waves on this one need."""
        if level.stretch > 1 and wave_order > USUAL_ORDER + 1:
            wanted = _worthwhile(level.stretch * USUAL_ORDER / wave_order)
            if (shorter := self._start(wanted, 2 * wanted)).stretch * STEP <= level.stretch:
                return shorter
        # An order is of use if it may be the last, or the one before that.
        least = min(wave_order - 1, USUAL_ORDER)
        later = [Level(index, level.stretch) for index in range(level.index + 1, len(LEVELS))]
        fitting = list(takewhile(self._fits, _through(later, least)))
        return fitting[-1] if fitting else None

    def _start(self, stretch: float, longest: float) -> Level:
        """With that stretch, or with as much more as the limit needs."""
        fineness = LEVELS[0][1]
        while (count := self._unknowns(USUAL_ORDER, fineness, stretch)) > (
            limit := self.limit(USUAL_ORDER, fineness, stretch)
        ):
            if (stretch := stretch * STEP) > longest:
                why = ", as whole cuts are held or loaded along it" * (limit < MAX_UNKNOWNS)
                raise InputError(
                    f"the shell model of {self.names} would have {count:,} unknowns or more, and "
                    f"the limit is {limit:,}{why}. Choose fewer shell members, or draw the part "
                    "that matters as a member of its own. The rest stays beams."
                )
        if not any(own.member in self.members for own in self._model.openings):
            return Level(0, stretch)
        # Around an opening, low orders would only agree by chance.
        levels = _through([Level(k, stretch) for k in range(len(LEVELS))], USUAL_ORDER + 1)
        return list(takewhile(self._fits, levels))[-2:][0]

    def _fits(self, level: Level) -> bool:
        sizes = *LEVELS[level.index], level.stretch
        return self._unknowns(*sizes) <= self.limit(*sizes)

    def limit(self, order: int, fineness: float, stretch: float) -> int:
        """On unknowns. Those that are coupled to more others take more memory."""
        across = self._layout(fineness, stretch).elements_across
        coupled = max(own * _coupled_share(self._model, member) for member, own in across.items())
        by_order = max((order + 2) / (USUAL_ORDER + 2), 1) ** 2
        return int(MAX_UNKNOWNS / by_order / max(coupled / NARROW_CUT, 1))

    def _unknowns(self, order: int, fineness: float, stretch: float) -> int:
        return self._layout(fineness, stretch).unknowns(order, MAX_UNKNOWNS)

    def _layout(self, fineness: float, stretch: float) -> Layout:
        if (key := (fineness, stretch)) not in self._layouts:
            size = stretched(stretch) if stretch > 1 else None
            self._layouts[key] = Layout(self._model, self.members, fineness, size)
        return self._layouts[key]


def _coupled_share(model: Model, member: Member) -> float:
    """What acts along a member through the mean motion of its cuts couples all nodes of a cut. If
    it is rigid, it couples the cuts of an element to each other as well."""
    along = [
        own
        for own in model.attachments
        if isinstance(own, Foundation | LineLoad | LineMass) and own.member is member
    ]
    is_held = any(
        any(own.fixed) and (own.on in (None, "centroid", "shear center") or any(own.fixed[3:]))
        for own in along
        if isinstance(own, Foundation)
    )
    return 1.0 if is_held or model.plane else bool(along) / USUAL_ORDER


def _worthwhile(stretch: float) -> float:
    return stretch if stretch >= STEP**2 else 1.0


def _through(levels: list[Level], order: float) -> list[Level]:
    """Up to the first that has this order."""
    return levels[: sum(own.order < order for own in levels) + 1]


@dataclass(frozen=True, eq=False)
class Before:
    """What the meshes so far tell the solver of the next."""

    measures: Floats = field(default_factory=lambda: np.empty(0))
    is_last: bool = True
    """Whether no finer mesh can follow the next."""

    def worst_change(self, measures: Floats, weights: Floats) -> float:
        return float((_changes(self.measures, measures)[: len(weights)] * weights).max(initial=0))

    def may_end(self, measures: Floats, weights: Floats) -> bool:
        """Whether these may be the answer, and so are worth a check."""
        return self.is_last or self.worst_change(measures, weights) <= TOLERANCE


def converge(
    meshes: Meshes, solve: Callable[[ShellMesh, Before], Trial[Found]]
) -> Converged[Found]:
    measures: Floats = np.empty(0)
    level, is_first = meshes.first, True
    for done in count():
        trial, mesh = None, meshes.mesh(level)  # frees the memory of the mesh before
        before = Before(measures, not meshes.after(level, 0))
        with span_of_work(1 - 0.6**done, 1 - 0.6 ** (done + 1)):
            trial = solve(mesh, before)
        error = float(_changes(measures, trial.measures)[:1].sum())
        worst = before.worst_change(trial.measures, trial.weights)
        allowed = TOLERANCE * (AT_FIRST if mesh.order < USUAL_ORDER else 1)
        if not is_first and worst <= allowed and trial.wave_order <= mesh.order:
            return Converged(trial.found, error, mesh.findings)
        if not (finer := meshes.after(level, trial.wave_order)):
            break
        is_first = finer.stretch != level.stretch
        level, measures = finer, np.empty(0) if is_first else trial.measures
    assert trial
    text = "The shell model of {members} has not converged: "
    if error > TOLERANCE:
        text += "its last refinement changed the answer by {change}%. "
    elif worst > allowed:
        text += "its last refinement still changed more than the main answer. "
    else:
        text += "its walls may buckle in waves that are too short for its mesh. "
    if level.index + 1 < len(LEVELS):
        text += "The limit on unknowns allows no finer mesh. Choose fewer shell members, or "
        text += "draw the part that matters as a member of its own."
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


def wave_order(elements: Elements, forces: Floats) -> float:
    """The order that the elements need for the waves that their membrane forces [element, 3] could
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
    return float(np.sqrt((squares * longest**2).max(initial=0))) / RADIANS
