"""The response of a frame of boundary elements: at rest, or at one frequency."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InstabilityError, MechanismError
from ..plane.layout import PlaneLoad
from ..plane.mechanisms import require_stable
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

    def at(self, member: int, x: Floats, inside: Floats | None = None) -> Any:
        """[x, 6]: u, w, r, N, V and M. At a jump, on the side of `inside`; by default just
        after."""
        length = self.spans.stations[member][-1]
        inside = np.minimum(x + 1e-9 * length, (1 - 1e-9) * length) if inside is None else inside
        values = np.zeros((len(x), 6), self.unknowns.dtype)
        for k, span in enumerate(self.spans.spans):
            if (
                span.member == member
                and (own := (span.start <= inside) & (inside < span.end)).any()
            ):
                values[own] = self.elements[k].field(
                    *self._ends(k), self.loads[k], x[own] - span.start, inside[own] - span.start
                )
        return values

    def reactions(self) -> Any:
        """[support, 3]: the force, and the moment about the support's own point."""
        spans, joints = self.spans, self.spans.joints
        needed = _at_joints(spans, self.elements[0]) @ self.unknowns
        for k, span in enumerate(spans.spans):
            np.add.at(needed, span.unknowns, span.link.T @ self._ends(k)[1])
        found = np.zeros((len(joints.support_joints), 3), needed.dtype)
        for joint in set(joints.support_joints.tolist()):
            here, units, rows = np.flatnonzero(joints.support_joints == joint), [], []
            for number in here.tolist():
                own, motion = spans.support_motion(number)
                springs = self.elements[0].damping_factor * spans.support_springs(number)
                found[number] = -springs @ motion @ self.unknowns[own]
                units.append(spans.support_fixed(number) * (1, 1, joints.layout.size))
                rows.append(units[-1] @ motion)
            # Supports that fix the same motion share it equally.
            shares = np.linalg.pinv(np.vstack(rows).T) @ needed[own]
            np.add.at(found, here.repeat(list(map(len, units))), shares[:, None] * np.vstack(units))
        shifts = joints.support_shifts
        found[:, 2] += shifts.real * found[:, 1] - shifts.imag * found[:, 0]
        return found


def _at_joints(spans: Spans, element: Element) -> Any:
    """The dynamic stiffness of springs and point masses, at the frequency of an element."""
    return element.damping_factor * spans.springs - element.omega**2 * spans.masses


def elements_of(
    spans: Spans, omega: float = 0, axial: Sequence[float] | Floats = (), loss: float = 0
) -> list[Element]:
    checkpoint()
    return [
        Element(
            span.section,
            span.end - span.start,
            omega,
            axial[k] if len(axial) else 0,
            loss,
        )
        for k, span in enumerate(spans.spans)
    ]


def stiffness(spans: Spans, elements: list[Element]) -> Any:
    """On the free unknowns."""
    matrix = _at_joints(spans, elements[0])
    for span, element in zip(spans.spans, elements, strict=True):
        np.add.at(
            matrix,
            np.ix_(span.unknowns, span.unknowns),
            span.link.T @ element.stiffness() @ span.link,
        )
    return spans.free.T @ matrix @ spans.free


def scaling(spans: Spans) -> Floats:
    """What brings the static stiffness to a unit diagonal."""
    return 1 / np.sqrt(np.abs(stiffness(spans, elements_of(spans)).diagonal()).clip(1e-300))


def solve_response(
    beams: Beams, omega: float = 0, loss: float = 0, loads: Sequence[PlaneLoad] | None = None
) -> BeamResponse:
    """K(ω) q = the loads - the forces that would clamp the spans, with the stiffnesses multiplied
    by 1 + i `loss`. `loads` replace the layout's. At a frequency, inertia may hold a mechanism."""
    spans = Spans(beams)
    if not omega:
        require_stable(spans.joints)
    scale = scaling(spans)
    elements = elements_of(spans, omega, loss=loss)
    on_spans = spans.loads(beams.layout.loads if loads is None else loads)
    applied = np.zeros(spans.count, complex if loss else float)
    for span, element, own in zip(spans.spans, elements, on_spans, strict=True):
        np.add.at(applied, span.unknowns, -span.link.T @ element.clamped_forces(own))
    try:
        scaled = np.linalg.solve(
            stiffness(spans, elements) * np.outer(scale, scale), scale * (spans.free.T @ applied)
        )
    except np.linalg.LinAlgError:
        if not omega:
            raise MechanismError(
                "it is so nearly a mechanism that round-off hides its stiffness. Look for a spring "
                "that is almost zero, or add supports."
            ) from None
        raise InstabilityError(
            "it is driven at a natural frequency, without damping. Give some damping."
        ) from None
    return BeamResponse(spans, elements, on_spans, spans.free @ (scale * scaled))
