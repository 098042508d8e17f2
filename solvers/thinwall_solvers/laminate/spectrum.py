"""Natural frequencies and buckling factors, counted as by Wittrick and Williams (1971).

The number of modes below a value is that of the elements with their ends clamped, plus that of
the negative eigenvalues of the stiffness. Between the elements' own modes each eigenvalue falls
steadily through zero, so every root has a bracket of its own, a repeated one too.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf, pi

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, dot
from ..errors import InputError, InstabilityError
from ..plane.layout import Place
from ..plane.mechanisms import rigid_motion_count
from ..progress import checkpoint
from .element import Element
from .response import BeamResponse, elements_of, scaling, solve_response, stiffness
from .spans import Beams, Spans

# A root that an element shares is found with the elements cut at one of these shares.
CUTS = (0.0, 0.381966, 0.2928932, 0.4533977)
AXIAL_STEPS = 40


@dataclass(frozen=True, eq=False)
class BeamMode:
    value: float
    """A circular frequency, or a load factor."""
    shape: BeamResponse


def natural_modes(beams: Beams, count: int, preload: bool = False) -> tuple[list[BeamMode], int]:
    """With the number of rigid motions, which are left out."""
    if not all(section.I0 for section in beams.sections):
        raise InputError("a member has no mass. Give every ply and material a density.")
    cuts, state = (_axial_cuts(beams), solve_response(beams)) if preload else ([], None)
    steps = Spans(beams, cuts)
    axial = cache(lambda spans: _axial_forces(spans, steps, state) if state else ())
    search = _Search(beams, cuts, lambda spans, omega: elements_of(spans, omega, axial(spans)))
    if preload and search.count(0.0):
        raise InstabilityError("the loads buckle it, so it has no frequencies. Lower them.")
    guess = min(
        (pi / member.length) ** 2 * (s.free_bending / s.I0) ** 0.5
        for member, s in zip(beams.layout.members, beams.sections, strict=True)
    )
    return search.modes(count, 0.77 * guess, inf), search.rigid


def buckling_modes(beams: Beams, count: int, sign: int = 1) -> list[BeamMode]:
    """Under the axial forces of first-order statics. With a `sign` of -1, the loads are
    reversed."""
    loads, cuts = beams.layout.loads, _axial_cuts(beams)
    if all(load.constant for load in loads):
        raise InputError(
            "there is no load to find a factor for. Add one that is not held constant."
        )
    states = [
        solve_response(beams, loads=[a for a in loads if a.constant == constant])
        for constant in (True, False)
    ]
    steps = Spans(beams, cuts)
    axial = cache(lambda spans: np.array([_axial_forces(spans, steps, state) for state in states]))
    search = _Search(
        beams, cuts, lambda spans, factor: elements_of(spans, 0, (1, sign * factor) @ axial(spans))
    )
    spans = search.variant(0)[0]
    held, growing = axial(spans) * [[1], [sign]]
    shear = np.array([span.section.S for span in spans.spans])
    if (held <= -shear).any() or search.count(0.0):
        raise InstabilityError("the loads that are held constant buckle it already. Lower them.")
    if not (pressed := growing < 0).any():
        return []
    euler = np.array(
        [
            beams.sections[s.member].free_bending
            * (pi / beams.layout.members[s.member].length) ** 2
            for s in spans.spans
        ]
    )
    ceiling = float(((shear + held)[pressed] / -growing[pressed]).min())
    return search.modes(
        count, 0.77 * min(float((euler[pressed] / -growing[pressed]).min()), ceiling), ceiling
    )


def _axial_forces(spans: Spans, steps: Spans, state: BeamResponse) -> Floats:
    """That in the middle of the step which each span lies in."""
    middles = [(own[:-1] + own[1:]) / 2 for own in steps.stations]
    known = [state.at(member, x)[:, 3:] for member, x in enumerate(middles)]
    forces = np.array(
        [
            known[s.member][np.searchsorted(steps.stations[s.member], (s.start + s.end) / 2) - 1]
            for s in spans.spans
        ]
    )
    noise = 1e-9 * np.abs(forces / (1, 1, max(own[-1] for own in spans.stations))).max()
    return forces[:, 0] * (np.abs(forces[:, 0]) > noise)


def _axial_cuts(beams: Beams) -> list[Place]:
    """An element has one axial force, so a force that varies is taken in steps."""
    cuts = []
    for load in beams.layout.loads:
        cuts += [place for place, _, _ in load.points]
        for first, last, values in load.lines:
            member = beams.layout.members[first.member]
            line = np.array(values)
            if (
                np.abs(dot(member.end - member.start, line)).max()
                > 1e-9 * member.length * np.abs(line).max()
            ):
                cuts += [
                    Place(first.member, x) for x in np.linspace(first.x, last.x, AXIAL_STEPS + 1)
                ]
    return cuts


class _Search:
    def __init__(
        self, beams: Beams, cuts: Sequence[Place], elements: Callable[[Spans, float], list[Element]]
    ) -> None:
        self.beams, self.cuts, self.elements = beams, cuts, elements
        self.variant = cache(self._variant)
        self.state = cache(self._state)
        self.clamped = cache(self._clamped)
        self.rigid = rigid_motion_count(self.variant(0)[0].joints)

    def _variant(self, variant: int) -> tuple[Spans, Floats]:
        more = (
            [
                Place(s.member, s.start + CUTS[variant] * (s.end - s.start))
                for s in self.variant(0)[0].spans
            ]
            if variant
            else []
        )
        spans = Spans(self.beams, [*self.cuts, *more])
        return spans, scaling(spans)

    def _state(self, variant: int, value: float) -> tuple[list[Element], Floats, Floats]:
        spans, scale = self.variant(variant)
        elements = self.elements(spans, value)
        matrix = stiffness(spans, elements) * np.outer(scale, scale)
        roots, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
        return elements, roots, scale[:, None] * vectors

    def _clamped(self, variant: int, value: float) -> int:
        return sum(element.clamped_count() for element in self.state(variant, value)[0])

    def count(self, value: float) -> int:
        return self.clamped(0, value) + int(np.sum(self.state(0, value)[1] < 0))

    def modes(self, count: int, guess: float, ceiling: float) -> list[BeamMode]:
        known = {0.0: self.rigid, guess: self.count(guess)}
        modes = list[BeamMode]()
        for index in range(self.rigid, self.rigid + count):
            checkpoint(len(modes) / count)
            while max(known.values()) <= index:
                value = min(1.9 * max(known), (max(known) + ceiling) / 2)
                known[value] = self.count(value)
            while True:
                high = min(value for value, below in known.items() if below > index)
                low = max(value for value in known if value < high)
                if low and (mode := self._between(index, low, high)):
                    modes.append(mode)
                    break
                middle = 0.513 * low + 0.487 * high
                if high - low < 1e-13 * high:
                    raise InstabilityError(
                        f"its mode {len(modes) + 1} cannot be told from the next. Ask for "
                        "fewer modes."
                    )
                known[middle] = self.count(middle)
            self.state.cache_clear()
        return modes

    def _between(self, index: int, low: float, high: float) -> BeamMode | None:
        for variant in range(len(CUTS) if high < 1.1 * low else 1):
            if (clamped := self.clamped(variant, low)) == self.clamped(variant, high):
                return self._root(variant, index - clamped, low, high)
        return None

    def _root(self, variant: int, rank: int, low: float, high: float) -> BeamMode | None:
        def eigenvalue(at: float) -> float:
            return float(self.state(variant, at)[1][rank])

        if not 0 <= rank < len(self.variant(variant)[1]) or eigenvalue(low) * eigenvalue(high) > 0:
            return None  # round-off has blurred the count, so the bracket must narrow
        value = brentq(eigenvalue, low, high, xtol=1e-13 * low)
        spans = self.variant(variant)[0]
        elements, _, vectors = self.state(variant, value)
        return BeamMode(
            value,
            BeamResponse(spans, elements, [[] for _ in elements], spans.free @ vectors[:, rank]),
        )
