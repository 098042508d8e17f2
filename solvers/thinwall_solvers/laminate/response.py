"""The response of a frame of boundary elements: at rest, or at one frequency."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InstabilityError, MechanismError
from ..plane.layout import PlaneLoad
from ..progress import checkpoint
from .element import Element, SpanLoad
from .spans import Beams, Spans


@dataclass(frozen=True, eq=False)
class BeamResponse:
    spans: Spans
    elements: list[Element]
    loads: list[list[SpanLoad]]
    unknowns: Any

    def _ends(self, k: int) -> tuple[Any, Any]:
        span, element = self.spans.spans[k], self.elements[k]
        motions = span.link @ self.unknowns[span.unknowns]
        return motions, element.stiffness() @ motions + element.clamped_forces(self.loads[k])

    def at(self, strip: int, x: Floats, inside: Floats | None = None) -> Any:
        """[x, 6]: u, w, r, N, V and M. At a jump, on the side of `inside`; by default just
        after."""
        length = self.spans.stations[strip][-1]
        inside = np.minimum(x + 1e-9 * length, (1 - 1e-9) * length) if inside is None else inside
        values = np.zeros((len(x), 6), self.unknowns.dtype)
        for k, span in enumerate(self.spans.spans):
            if span.member == strip and (own := (span.start <= inside) & (inside < span.end)).any():
                values[own] = self.elements[k].field(
                    *self._ends(k), self.loads[k], x[own] - span.start, inside[own] - span.start
                )
        return values

    def reactions(self) -> Any:
        """[hold, 3]: the force, and the moment about the point that is held."""
        spans, holds = self.spans, self.spans.beams.layout.supports
        needed = (spans.springs - self.elements[0].omega ** 2 * spans.masses) @ self.unknowns
        for k, span in enumerate(spans.spans):
            np.add.at(needed, span.unknowns, span.link.T @ self._ends(k)[1])
        rows = np.array([row for _, row in spans.fixed]).reshape(-1, spans.count)
        sizes = np.linalg.lstsq(rows.T, needed, rcond=None)[0] if len(rows) else np.zeros(0)
        found = []
        for number, hold in enumerate(holds):
            own = np.array([owner == number for owner, _ in spans.fixed], dtype=bool)
            nodal = sizes[own] @ rows[own] - spans.springs_of(number) @ self.unknowns
            units = np.array(
                [spans.row(hold.place, *motion) for motion in ((1, 0), (1j, 0), (0, 1))]
            )
            found.append(np.linalg.lstsq(units.T, nodal, rcond=None)[0])
        return np.array(found).reshape(-1, 3)


def elements_of(
    spans: Spans, omega: float = 0, axial: Sequence[float] | Floats = (), loss: float = 0
) -> list[Element]:
    checkpoint()
    return [
        Element(
            spans.beams.sections[span.member],
            span.end - span.start,
            omega,
            axial[k] if len(axial) else 0,
            loss,
        )
        for k, span in enumerate(spans.spans)
    ]


def stiffness(spans: Spans, elements: list[Element]) -> Any:
    """On the free unknowns."""
    matrix = spans.springs - elements[0].omega ** 2 * spans.masses + (0j if elements[0].loss else 0)
    for span, element in zip(spans.spans, elements, strict=True):
        np.add.at(
            matrix,
            np.ix_(span.unknowns, span.unknowns),
            span.link.T @ element.stiffness() @ span.link,
        )
    return spans.free.T @ matrix @ spans.free


def scaling(spans: Spans) -> tuple[Floats, int]:
    """What brings the static stiffness to a unit diagonal, and how many rigid motions it leaves."""
    matrix = stiffness(spans, elements_of(spans))
    scale = 1 / np.sqrt(np.abs(matrix.diagonal()).clip(1e-300))
    return scale, int(np.sum(np.linalg.eigvalsh(matrix * np.outer(scale, scale)) < 1e-12))


def solve_response(
    beams: Beams, omega: float = 0, loss: float = 0, actions: Sequence[PlaneLoad] | None = None
) -> BeamResponse:
    spans = Spans(beams)
    scale, rigid = scaling(spans)
    if rigid and not omega:
        raise MechanismError(
            "it can move freely in its plane. Add supports, with one that holds it along its axis."
        )
    elements = elements_of(spans, omega, loss=loss)
    loads = spans.loads(beams.layout.loads if actions is None else actions)
    applied = np.zeros(spans.count, complex if loss else float)
    for span, element, own in zip(spans.spans, elements, loads, strict=True):
        np.add.at(applied, span.unknowns, -span.link.T @ element.clamped_forces(own))
    try:
        scaled = np.linalg.solve(
            stiffness(spans, elements) * np.outer(scale, scale), scale * (spans.free.T @ applied)
        )
    except np.linalg.LinAlgError:
        raise InstabilityError(
            "it is driven at a natural frequency, without damping. Give some damping."
        ) from None
    return BeamResponse(spans, elements, loads, spans.free @ (scale * scaled))
