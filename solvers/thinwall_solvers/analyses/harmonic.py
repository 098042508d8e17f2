"""The steady response to loads that vary as a sine in time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import pi
from typing import Any

import numpy as np

from ..checks.review import review, state_findings
from ..checks.shear import shear_findings
from ..checks.validity import restraint_findings
from ..errors import ConvergenceError, InputError, MechanismError
from ..findings import Finding, Length
from ..frame.discretize import FrameModel
from ..frame.harmonic import solve_harmonic
from ..frame.vibration import solve_vibration
from ..laminate.discretize import BoundaryModel
from ..laminate.response import BeamResponse, solve_response
from ..laminate.spectrum import natural_modes
from ..model.loads import SelfWeight, Settlement, Temperature
from ..model.model import Model
from ..progress import checkpoint
from ..results.solution import Solution
from .linear import CLASSICAL, Combination, loaded, solve_linear, with_findings
from .results import Results
from .vibration import massless, vibration

SWEEP = 121
# So many frequencies make a sweep, whose peak may be this many times too low without a warning.
LEAST_SWEEP, MISSED = 13, 1.05
# The usual sweep ends this far past the third mode: no round ratio, so no step meets a mode.
PAST_THIRD_MODE = 1.171
# The instants of a period at which the stresses are checked, which finds their peak within 2%.
PHASES = np.exp(2j * pi * np.arange(16) / 16)


@dataclass(frozen=True, eq=False)
class HarmonicResults(Results):
    """A state for each frequency, whose real part is the instant of its largest displacement."""

    frequencies: list[float]
    amplitudes: list[float]


def harmonic(
    model: Model,
    combination: Combination = None,
    *,
    frequencies: Sequence[float] = (),
    damping: float = 0.0,
    rotary_inertia: bool = True,
    theory: str = CLASSICAL,
) -> HarmonicResults:
    """`damping` is a ratio ζ, which multiplies every stiffness by 1 + 2iζ."""
    model, findings = loaded(model, combination, "harmonic")
    findings += restraint_findings(model)
    model = model.with_loads(
        load
        for load in model.loads
        if not (load.constant or isinstance(load, SelfWeight | Temperature | Settlement))
    )
    if not model.loads or not (model.masses or any(m.has_density for m in model.members)):
        raise InputError(
            "it needs a load that is not held constant, and a density or a mass. Give both."
        )
    if not 0 <= damping < 1:
        raise InputError("damping is a share of the critical one. Give such as 0.02.")

    def in_space(built: FrameModel) -> HarmonicResults:
        hertz = list(frequencies) or _sweep(
            solve_vibration(built.frame, 3, rotary_inertia).frequencies[-1]
        )
        responses = solve_harmonic(built.frame, hertz, damping, rotary_inertia)
        return _checked(built.solution(responses), hertz)

    def in_plane(built: BoundaryModel) -> HarmonicResults:
        hertz = list(frequencies) or _sweep(natural_modes(built.beams, 3)[0][-1].value / 2 / pi)
        responses: list[BeamResponse] = []
        for frequency in hertz:
            checkpoint(len(responses) / len(hertz))
            with np.errstate(all="ignore"):  # an overflow is refused below
                responses.append(solve_response(built.beams, 2 * pi * frequency, 2 * damping))
        with np.errstate(all="ignore"):
            return _checked(built.solution(responses), hertz)

    found = solve_linear(
        model, theory, in_space, in_plane, rotary_inertia=rotary_inertia, is_harmonic=True
    )
    if damping and len(found.frequencies) >= LEAST_SWEEP:
        findings += _missed_peaks(found, damping, rotary_inertia, theory)
    return with_findings(found, findings + massless(model))


def _missed_peaks(
    sweep: HarmonicResults, damping: float, rotary_inertia: bool, theory: str
) -> Iterator[Finding]:
    """A lightly damped resonance may be narrower than the steps of a sweep."""
    model, low, high = sweep.solution.model, min(sweep.frequencies), max(sweep.frequencies)
    options: dict[str, Any] = {"rotary_inertia": rotary_inertia, "theory": theory}
    try:
        natural = vibration(model, modes=LEAST_SWEEP - 1, **options).frequencies
    except (InputError, MechanismError):  # it has no modes of its own, which is warned of
        return
    if not (within := [hertz for hertz in natural if low < hertz < high]):
        return
    peaks = harmonic(model, frequencies=within, damping=damping, **options)
    if (amplitude := max(peaks.amplitudes)) > MISSED * max(sweep.amplitudes):
        yield Finding(
            "The steps pass over a resonance at {hertz} Hz, where the amplitude is {amplitude}. "
            "Add that to the frequencies.",
            hertz=within[peaks.amplitudes.index(amplitude)],
            amplitude=Length(amplitude),
        )
        yield from peaks.findings


def _sweep(third_mode: float) -> list[float]:
    return np.linspace(0, PAST_THIRD_MODE * third_mode, SWEEP + 1)[1:].tolist()


def _checked(solution: Solution, hertz: list[float]) -> HarmonicResults:
    if not (is_finite := np.isfinite(solution.motions).all(axis=(1, 2, 3))).all():
        raise ConvergenceError(
            f"at {hertz[is_finite.argmin()]:.4g} Hz the waves are too short for beam theory. Give "
            "lower frequencies."
        )
    radii = np.array([piece.section.constants.polar_radius for piece in solution.pieces])
    twists = solution.motions[..., 3:4] * radii[solution.mesh.element_member, None, None]
    translations = np.append(solution.motions[..., :3], twists, axis=-1).reshape(len(hertz), -1)
    largest = translations[range(len(hertz)), np.abs(translations).argmax(axis=1)]
    phase = np.exp(-0.5j * np.angle(largest**2))[:, None, None]
    solution = replace(
        solution,
        motions=solution.motions * phase[..., None],
        resultants=solution.resultants * phase[..., None],
        reactions=solution.reactions * phase,
    )
    if solution.foundation_reactions is not None:
        solution = replace(solution, foundation_reactions=solution.foundation_reactions * phase)
    amplitudes = [_amplitude(solution, state) for state in range(len(hertz))]
    worst = _most_stressed(solution)
    forces = solution.sampled(solution.load_factors[worst], 21)
    instants = replace(
        forces[np.tile(np.arange(len(forces.piece)), len(PHASES))],
        values=np.multiply.outer(PHASES, forces.values).real.reshape(-1, 9),
    )
    checks = review(solution, worst, instants)
    findings: list[Finding] = list(
        state_findings(solution, checks, worst, f"{hertz[worst]:.4g} Hz")
    )
    findings += shear_findings(solution, {worst: "the amplitude"})
    return HarmonicResults(solution, checks, findings, hertz, amplitudes)


def _amplitude(solution: Solution, state: int) -> float:
    """Of the translation of the axis, with what the twist adds at the section's corners."""
    motions, largest = solution.motion(state).sampled(41), 0.0
    for (section, _), pieces in solution.pieces.alike.items():
        own = motions[np.isin(solution.mesh.element_member, pieces)].reshape(-1, 7, 1)
        ux, uy, uz, rx = own.swapaxes(0, 1)[:4]
        arms = section.profile.hull - section.constants.shear_center
        squared = abs(ux) ** 2 + abs(uy - rx * arms.imag) ** 2 + abs(uz + rx * arms.real) ** 2
        largest = max(largest, float(np.sqrt(squared.max())))
    return largest


def _most_stressed(solution: Solution) -> int:
    """The state, judged by the stresses of a section with all of its area at its radii."""
    units = []
    for piece in solution.pieces:
        c, size = piece.section.constants, piece.section.profile.size / 2
        twist = c.J / np.sqrt(c.J / c.A)
        warping = c.Cw / (size.real * size.imag) or np.inf
        units.append([c.A, c.A, c.A, twist, c.Iy / size.imag, c.Iz / size.real, warping])
    stresses = (
        np.abs(solution.resultants[..., :7]) / np.array(units)[solution.mesh.element_member, None]
    )
    return int(stresses.sum(axis=-1).max(axis=(1, 2)).argmax())
